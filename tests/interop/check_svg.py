"""Compares what scadkit reads from SVG files with what Chromium shows of them.

Each file is read twice: by `convert`, and by a script with `import(…, faithful = true)`. Chromium
paints the regions and curves of each model on the file's page, at 96 pixels to the inch, and
compares them with its own picture of the file. So a wrong size or place differs, like a wrong shape
or colour. With a folder, as in `python3 tests/interop/check_svg.py FOLDER`, it checks the files there.
"""

import base64
import html
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import HERE, PROJECT, TIMEOUT_SECONDS, judge, scadkit

# The share of the painted pixels that may differ.
TOLERANCE = 0.005
FILES_PER_PAGE = 25

Json = dict[str, Any]
Point = tuple[float, float]


@dataclass(frozen=True)
class Outcome:
    """How one way of reading a file compares with the browser."""

    file: Path
    way: str
    notes: str
    difference: float
    difference_in_shape: float

    @property
    def agrees(self) -> bool:
        return self.difference <= TOLERANCE

    @property
    def differs_only_by_gradients(self) -> bool:
        """A region has one colour, so only its shape can agree with a gradient."""
        return "gradients" in self.notes and self.difference_in_shape <= TOLERANCE


def xy(point: Json) -> Point:
    return point["x"], point["y"]


def pairs(coordinates: list[float]) -> list[Point]:
    return list(zip(coordinates[0::3], coordinates[1::3], strict=True))


def conic(plane: Json, radii: Point, start: float, end: float) -> list[Point]:
    (x, y), (ux, uy), (vx, vy) = (xy(plane[name]) for name in ("origin", "xdir", "ydir"))
    angles = (start + (end - start) * step / 200 for step in range(201))
    offsets = ((radii[0] * math.cos(it), radii[1] * math.sin(it)) for it in angles)
    return [(x + a * ux + b * vx, y + a * uy + b * vy) for a, b in offsets]


def trace(curve: Json) -> Iterator[tuple[str, list[Point]]]:
    """The path commands of a curve. The first gives its start."""
    match curve["speckle_type"].rpartition(".")[2]:
        case "Polycurve":
            for segment in curve["segments"]:
                yield from trace(segment)
        case "Line":
            yield "L", [xy(curve["start"]), xy(curve["end"])]
        case "Polyline":
            points = pairs(curve["value"])
            yield "L", points + (points[:1] if curve["closed"] else [])
        case "Curve":
            points = pairs(curve["points"])
            yield from (("L", points[:1]), ("C", points[1:]))
        case "Circle" | "Arc":
            angles = curve.get("startAngle", 0), curve.get("endAngle", math.tau)
            yield "L", conic(curve["plane"], (curve["radius"],) * 2, *angles)
        case "Ellipse":
            span = curve.get("trimDomain") or curve["domain"]
            radii = curve["firstRadius"], curve["secondRadius"]
            yield "L", conic(curve["plane"], radii, span["start"], span["end"])
        case other:
            raise ValueError(f"{other} is not a curve")


def path_data(curve: Json) -> str:
    commands = list(trace(curve))
    start, end = commands[0][1][0], commands[-1][1][-1]
    written = (name + " ".join(f"{x:.6f},{y:.6f}" for x, y in points) for name, points in commands)
    return f"M{start[0]:.6f},{start[1]:.6f}{''.join(written)}{'Z' if math.dist(start, end) < 1e-6 else ''}"


def marks(item: Json) -> Iterator[Json]:
    """What to paint for an object of the model, in order."""
    if "elements" in item:
        for element in item["elements"]:
            yield from marks(element)
        return
    is_region = "boundary" in item
    material = (item["displayValue"][0] if is_region else item)["renderMaterial"]
    curves = [item["boundary"], *item["innerLoops"]] if is_region else [item]
    yield {
        "path": "".join(map(path_data, curves)),
        "color": f"#{material['diffuse'] & 0xFFFFFF:06x}",
        "opacity": material["opacity"],
        "width": item.get("strokeWidth"),
        "cap": item.get("strokeLinecap", "butt"),
        "join": item.get("strokeLinejoin", "miter"),
    }


def read(source: Path, folder: Path) -> tuple[list[Json], str]:
    """The marks of the model that scadkit makes of `source`, and its messages."""
    model = folder / "model.json"
    command: list[str | Path] = [scadkit(), "convert", source, model, "--inline"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, check=False)
    messages = [it for it in result.stderr.splitlines() if it.startswith(("note", "warning", "error"))]
    found = list(marks(json.loads(model.read_bytes()))) if result.returncode == 0 else []
    return found, " ".join(messages)


def with_our_fonts(folder: Path) -> dict[str, str]:
    """An environment in which the browser has the built-in fonts, and gives them the generic names."""
    generic = {"serif": "Serif", "sans-serif": "Sans", "monospace": "Mono"}
    aliases = "".join(
        f'<alias binding="same"><family>{name}</family>'
        f"<prefer><family>Liberation {ours}</family></prefer></alias>"
        for name, ours in generic.items()
    )
    fonts = html.escape(str(PROJECT / "src" / "text" / "fonts"))
    settings = folder / "fonts.conf"
    system = '<include ignore_missing="yes">/etc/fonts/fonts.conf</include>'
    settings.write_text(f"<fontconfig><dir>{fonts}</dir>{aliases}{system}</fontconfig>")
    return {**os.environ, "FONTCONFIG_FILE": str(settings)}


def differences(cases: list[Json], folder: Path) -> list[list[float]]:
    page = folder / "page.html"
    code = (HERE / "compare_svg.js").read_text()
    page.write_text(f"<body><script>const cases = {json.dumps(cases)}\n{code}</script>")
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or "chromium"
    flags = ("--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking")
    command = [chromium, *flags, f"--user-data-dir={folder}/profile", "--dump-dom", page.as_uri()]
    shown = subprocess.check_output(
        command, env=with_our_fonts(folder), stderr=subprocess.DEVNULL, text=True, timeout=TIMEOUT_SECONDS
    )
    return list(json.loads(html.unescape(re.sub("<[^>]*>", "", shown))))


def compare(files: list[Path]) -> list[Outcome]:
    with tempfile.TemporaryDirectory() as name:
        folder, cases, readings = Path(name), [], []
        script = folder / "import.scad"
        for file in files:
            script.write_text(f"import({json.dumps(str(file.resolve()))}, faithful = true);")
            for way, source in (("convert", file), ("import", script)):
                found, notes = read(source, folder)
                svg = base64.b64encode(file.read_bytes()).decode()
                cases.append({"svg": svg, "marks": found, "areDisjoint": way == "import"})
                readings.append((file, way, notes))
        compared = zip(readings, differences(cases, folder), strict=True)
        return [Outcome(*reading, *shares) for reading, shares in compared]


def check_svg() -> list[bool]:
    return [
        judge(
            f"Chromium shows {it.file.name} as {it.way} reads it",
            {"difference": it.difference},
            {"difference": 0},
            0,
            TOLERANCE,
        )
        for it in compare(sorted((HERE / "svg").glob("*.svg")))
    ]


def check_folder(folder: Path) -> bool:
    """Prints the files that differ. At least 97 in 100 must agree but for the colours of gradients,
    and none may differ without a note."""
    files = sorted(folder.glob("*.svg"))
    pages = (files[start : start + FILES_PER_PAGE] for start in range(0, len(files), FILES_PER_PAGE))
    outcomes = [outcome for page in pages for outcome in compare(page)]
    passes = bool(files)
    for way in ("convert", "import"):
        differing = [it for it in outcomes if it.way == way and not it.agrees]
        silent = sum(not it.notes for it in differing)
        for it in differing:
            print(f"{way}: {it.file.name}: {it.difference:.1%} differs; {it.notes or 'NO NOTE'}")
        flattened = sum(it.differs_only_by_gradients for it in differing)
        print(
            f"{way}: of {len(files)} files, {len(files) - len(differing)} agree, and {flattened} more "
            f"but for the colours of gradients; {silent} differ without a note"
        )
        passes &= silent == 0 and len(differing) - flattened <= 0.03 * len(files)
    return passes


if __name__ == "__main__":
    sys.exit(not (check_folder(Path(sys.argv[1])) if sys.argv[1:] else all(check_svg())))
