"""Deserializes a file with specklepy, expands its instances, and reports as JSON."""

import json
import re
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from specklepy.logging import metrics
from specklepy.objects.base import Base
from specklepy.objects.geometry import Mesh

Numbers = Sequence[float]

DOCS = Path(__file__).resolve().parents[2] / "docs" / "interchange.md"
IDENTITY = [float(row == column) for row in range(4) for column in range(4)]
MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}


def snippet(function: str) -> Callable[[Path], Any]:
    """A function from the documentation, so that what it shows is what is checked."""
    blocks = re.findall(r"```python\n(.*?)```", DOCS.read_text("utf-8"), re.DOTALL)
    names: dict[str, Any] = {}
    exec(next(it for it in blocks if f"def {function}(" in it), names)  # noqa: S102
    return names[function]


def load(path: Path) -> Base:
    return snippet("open_json")(path)


def multiply(a: Numbers, b: Numbers) -> Numbers:
    return [
        sum(a[4 * row + k] * b[4 * k + column] for k in range(4)) for row in range(4) for column in range(4)
    ]


def determinant(a: Numbers, b: Numbers, c: Numbers) -> float:
    return sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3))


def volume_factor(matrix: Numbers) -> float:
    return determinant(matrix[0:3], matrix[4:7], matrix[8:11])


def matrix_of(transform: Base) -> Numbers:
    matrix = [entry / transform.matrix[15] for entry in transform.matrix]
    for translation in (3, 7, 11):
        matrix[translation] *= MILLIMETRES[transform.units]
    return matrix


def fan_triangles(codes: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    start = 0
    while start < len(codes):
        face = codes[start + 1 : start + 1 + codes[start]]
        yield from ((face[0], face[i - 1], face[i]) for i in range(2, len(face)))
        start += len(face) + 1


def listed(owner: Base, name: str) -> list[Base]:
    return getattr(owner, name, None) or getattr(owner, f"@{name}", None) or []


@dataclass
class Survey:
    """What has been found so far."""

    placements: Counter[str] = field(default_factory=Counter)
    parameters: dict[str, Any] = field(default_factory=dict)
    hosted: int = 0
    mirrored: int = 0
    colors: set[str] = field(default_factory=set)
    volume: float = 0
    points: list[Numbers] = field(default_factory=list)

    def visit(self, item: Base, world: Numbers) -> None:
        if isinstance(item, Mesh):
            self.add_mesh(item, world)
        elif definition := getattr(item, "definition", None):
            inner = multiply(world, matrix_of(item.transform))
            parameters = getattr(definition, "parameters", {})
            self.add_placement(getattr(definition, "name", ""), parameters)
            self.mirrored += volume_factor(inner) < 0
            self.hosted += len(listed(item, "elements"))
            self.visit(definition, inner)
        for name in ("geometry", "displayValue", "elements"):
            for child in listed(item, name):
                self.visit(child, world)

    def add_placement(self, name: str, parameters: object) -> None:
        self.placements[name] += 1
        if isinstance(parameters, dict) and parameters:
            self.parameters[name] = parameters

    def add_color(self, argb: int) -> None:
        self.colors.add(f"#{argb & 0xFFFFFF:06x}")

    def add_mesh(self, mesh: Mesh, world: Numbers) -> None:
        flat = [number * MILLIMETRES[mesh.units] for number in mesh.vertices]
        vertices = [flat[i : i + 3] for i in range(0, len(flat), 3)]
        for a, b, c in fan_triangles(mesh.faces):
            cone = determinant(vertices[a], vertices[b], vertices[c]) / 6
            self.volume += cone * abs(volume_factor(world))
        rows = (world[0:4], world[4:8], world[8:12])
        for x, y, z in vertices:
            self.points.append([a * x + b * y + c * z + d for a, b, c, d in rows])
        if material := getattr(mesh, "renderMaterial", None):
            self.add_color(material.diffuse)

    def report(self) -> dict[str, Any]:
        axes = list(zip(*self.points, strict=True))
        return {
            "placements": self.placements,
            "parameters": self.parameters,
            "hosted": self.hosted,
            "mirrored": self.mirrored,
            "colors": sorted(self.colors),
            "volume": self.volume,
            "bounds": [*map(min, axes), *map(max, axes)],
        }


if __name__ == "__main__":
    metrics.disable()
    # Since 2026.9, specklepy prefers its Parquet bundle to JSON, and says so.
    warnings.simplefilter("ignore", DeprecationWarning)
    survey = Survey()
    survey.visit(load(Path(sys.argv[1])), IDENTITY)
    print(json.dumps(survey.report()))
