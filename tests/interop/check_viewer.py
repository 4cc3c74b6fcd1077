"""Shows scripts in Speckle's viewer, in both forms, and compares what it draws with what scadkit reports."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import HERE, PROJECT, convert, judge, npm_packages, scadkit

VIEWER_VERSION = "2.28.0"
PACKAGES = (
    f"@speckle/viewer@{VIEWER_VERSION}",
    f"@speckle/objectloader2@{VIEWER_VERSION}",
    "esbuild@0.28.2",
    "playwright-core@1.66.1",
)
FORMS = ("blocks", "proxies")
TIMEOUT_SECONDS = 1200

# An edge of 29 degrees or more is sharp. The normals of one triangle then differ by at most twice that,
# where those of a smeared cube differ by over 90 degrees.
MOST_BEND = 58
# The viewer works in metres and in single precision.
BOUNDS_TOLERANCE = 0.005


def colors_of(script: Path) -> list[str]:
    """`inspect` only names the materials, so their numbers come from the OBJ writer."""
    library = convert(script, f"viewer/{script.stem}.obj").with_suffix(".mtl")
    text = library.read_text("utf-8") if library.exists() else ""
    materials = re.findall(r"^Kd (\S+) (\S+) (\S+)\nd (\S+)$", text, re.MULTILINE)
    return sorted({"#" + "".join(f"{round(255 * float(it)):02x}" for it in rgba) for rgba in materials})


def expectation(script: Path) -> dict[str, object]:
    command: list[str | Path] = [scadkit(), "inspect", "--quiet", "--json", script]
    report = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return {
        "errors": [],
        "triangles": report["triangles"]["placed"],
        "bounds": report["bounds"]["min"] + report["bounds"]["max"],
        "colors": colors_of(script),
        "smeared": False,
    }


def show(files: list[Path]) -> list[dict[str, object]]:
    """What the viewer draws of each file."""
    folder = npm_packages(f"viewer-{VIEWER_VERSION}", *PACKAGES)
    # Node looks for packages beside the script that imports them.
    for name in ("page.mjs", "show.mjs"):
        shutil.copy(HERE / "viewer" / name, folder)
    environment = {"CHROMIUM": shutil.which("chromium") or "chromium", **os.environ}
    command: list[str | Path] = ["node", folder / "show.mjs", *files]
    result = subprocess.run(
        command, check=True, env=environment, stdout=subprocess.PIPE, timeout=TIMEOUT_SECONDS
    )
    reports = [json.loads(line) for line in result.stdout.splitlines()]
    return [{**report, "smeared": report.get("bend", 0) > MOST_BEND} for report in reports]


def check_viewer() -> list[bool]:
    folders = (PROJECT / "samples", HERE / "viewer" / "scripts")
    cases: dict[Path, dict[str, object]] = {}
    for script in (script for folder in folders for script in sorted(folder.glob("*.scad"))):
        expected = expectation(script)
        for form in FORMS:
            cases[convert(script, f"viewer/{script.stem}-{form}.json", "--speckle", form)] = expected
    return [
        judge(f"viewer {VIEWER_VERSION} shows {file.name}", found, expected, 1e-6, BOUNDS_TOLERANCE)
        for (file, expected), found in zip(cases.items(), show(list(cases)), strict=True)
    ]
