"""Slices our 3MF with PrusaSlicer and checks the G-code. lib3mf reads every layout in its strict mode."""

import json
import re
import subprocess
from pathlib import Path

from harness import HERE, TIMEOUT_SECONDS, WORK, Reader, check, convert, judge

SLICERS = ("any", "bambu", "orca", "prusa")
SETTINGS = (
    "--nozzle-diameter=0.4,0.4,0.4",
    "--layer-height=0.25",
    "--first-layer-height=0.25",
    "--skirts=0",
)
# The corners of a box are numbered by their bits: 1 for X, 2 for Y and 4 for Z.
BOX_FACES = ((0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5))


def sliced(file: Path) -> dict[str, object]:
    """The height of the print, and the tools that extrude."""
    output = file.with_suffix(".gcode")
    output.unlink(missing_ok=True)
    command = ["prusa-slicer", "--export-gcode", *SETTINGS, "--output", str(output), str(file)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, timeout=TIMEOUT_SECONDS)
    tool, z, height, tools = 0, 0.0, 0.0, set()
    for line in output.read_text().splitlines():
        if re.fullmatch(r"T\d+", line):
            tool = int(line[1:])
        elif line.startswith(";Z:"):
            z = float(line[3:])
        elif re.match(r"G1 X\S+ Y\S+ E", line):
            height = max(height, z)
            tools.add(tool)
    return {"height": height, "tools": sorted(tools)}


def badge_with_negative_volume() -> Path:
    """The badge as Speckle data, with a volume that takes away its red square, and with a UUID."""
    badge = json.loads(convert(HERE / "slicer" / "badge.scad", "badge.json", "--inline").read_text())
    corners = [[x, y, z] for z in (2, 4) for y in (4, 16) for x in (4, 16)]
    volume = {
        "role": "negative",
        "vertices": [coordinate for corner in corners for coordinate in corner],
        "triangles": [index for a, b, c, d in BOX_FACES for index in (a, b, c, a, c, d)],
    }
    badge["slicerVolumes"] = [volume]
    badge["buildUuid"] = "00000000-0000-4000-8000-000000000001"
    badge["metadata"] = [
        {"name": "shop:shelf", "value": "7", "namespace": "urn:example:shop", "preserve": True},
        {"name": "License", "value": "CC0"},
    ]
    file = WORK / "badge-negative.json"
    file.write_text(json.dumps(badge))
    return file


def check_slicer(lib3mf: Reader) -> list[bool]:
    cases: list[tuple[Path, dict[str, object]]] = [
        (HERE / "slicer" / "badge.scad", {"height": 3, "tools": [0, 1, 2]}),
        (HERE / "slicer" / "parts.scad", {"height": 11, "tools": [0]}),
        (HERE / "slicer" / "overlap.scad", {"height": 2, "tools": [1]}),
        (badge_with_negative_volume(), {"height": 3, "tools": [0, 2]}),
    ]
    results = []
    for source, expected in cases:
        files = {it: convert(source, f"{source.stem}-{it}.3mf", "--slicer", it) for it in SLICERS}
        results += [check(lib3mf, file, {"closed": True}) for file in files.values()]
        case = f"PrusaSlicer slices {files['prusa'].name}"
        results.append(judge(case, sliced(files["prusa"]), expected, tolerance=0))
    return results
