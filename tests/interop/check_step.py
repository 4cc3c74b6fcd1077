"""Has OpenCASCADE read the STEP files of scripts, and of solids that are built by hand."""

import json
import math
import struct
from dataclasses import dataclass
from pathlib import Path

from harness import HERE, WORK, Reader, check, convert, python_with
from step_scripts import PARTS, random_tree
from step_solids import PLACEMENTS, SOLIDS

OPENCASCADE_PACKAGE = "cadquery-ocp-novtk==8.0.1.1.0"

# OpenCASCADE's own volume of a curved solid is off by up to a third of this share.
TOLERANCE = 1e-4
# What a mesh with 120 sides to a turn may lack, where little is left of its shapes.
MESH_TOLERANCE = 1e-2
RANDOM_TREES = 16


@dataclass(frozen=True)
class Case:
    """A script in this folder, and any of the values that read_step.py prints. Every file must be valid."""

    script: str
    expected: dict[str, object]
    options: tuple[str, ...] = ()


RACK = {"volume": 2021, "bounds": [10, 20, 0, 85, 65, 14], "solids": 13, "faces": 72}
RACK_PLACEMENTS = {"rack body": 1, "plate": 3, "plate body": 3, "peg": 6}

CASES = [
    Case("rack.scad", {**RACK, "name": "rack", "placements": RACK_PLACEMENTS}),
    Case("rack.scad", {**RACK, "colors": ["#0000ffff", "#ff0000ff", "#ffff0080"]}, ("--units", "in")),
    Case("rack.scad", {**RACK, "placements": {}}, ("--flatten", "--units", "m")),
    Case(
        "tower.scad",
        {
            "bounds": [894, 0, 0, 1006, 220, 315],
            "placements": {
                "storey": 3,
                "storey body": 3,
                "wall": 6,
                "window": 9,
                "window body": 9,
                "bolt": 18,
            },
            "colors": ["#808080ff", "#87ceebff", "#c0c0c0ff", "#d2b48cff"],
        },
    ),
]


def check_scripts(reader: Reader) -> list[bool]:
    results = []
    for number, case in enumerate(CASES):
        script = HERE / case.script
        file = convert(script, f"{script.stem}-{number}.step", *case.options)
        results.append(check(reader, file, {"valid": True, **case.expected}, TOLERANCE))
    return results


def check_solids(reader: Reader) -> list[bool]:
    """Each solid in each placement, in a collection whose name needs every kind of escape."""
    results, growth = [], sum(factor for _, factor in PLACEMENTS.values())
    for name, solid in SOLIDS.items():
        title = f"{name}: l'écrou \\ 螺母"
        elements = [solid.placed(matrix) for matrix, _ in PLACEMENTS.values()]
        source = WORK / f"{name}.json"
        root = {"speckle_type": "Speckle.Core.Models.Collection", "name": title, "elements": elements}
        source.write_text(json.dumps(root), encoding="utf-8")
        faces = len(solid.faces) * len(elements)
        expected = {"valid": True, "name": title, "volume": solid.volume * growth, "faces": faces}
        results.append(check(reader, convert(source, f"{name}.step"), expected, TOLERANCE))
    return results


def check_parts(reader: Reader) -> list[bool]:
    results = []
    for name, (text, volume, faces) in PARTS.items():
        script = WORK / f"{name}.scad"
        script.write_text(text, encoding="utf-8")
        expected = {"valid": True, "volume": volume, "faces": faces}
        results.append(check(reader, convert(script, f"{name}.step", "--fuse"), expected, TOLERANCE))
    return results


def check_random_trees(reader: Reader) -> list[bool]:
    """Each must be valid, and have the volume of a mesh with many facets."""
    results = []
    for seed in range(RANDOM_TREES):
        script = WORK / f"tree-{seed}.scad"
        script.write_text(random_tree(seed), encoding="utf-8")
        volume = stl_volume(convert(script, f"tree-{seed}.stl", "-D", "$fn=120"))
        file = convert(script, f"tree-{seed}.step", "--fuse")
        results.append(check(reader, file, {"valid": True, "volume": volume}, MESH_TOLERANCE))
    return results


def stl_volume(path: Path) -> float:
    triangles = struct.iter_unpack("<12x9f2x", path.read_bytes()[84:])
    return (
        math.fsum(
            ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)
            for ax, ay, az, bx, by, bz, cx, cy, cz in triangles
        )
        / 6
    )


def check_step() -> list[bool]:
    reader = Reader("OpenCASCADE", [python_with("opencascade", OPENCASCADE_PACKAGE), HERE / "read_step.py"])
    return check_scripts(reader) + check_solids(reader) + check_parts(reader) + check_random_trees(reader)
