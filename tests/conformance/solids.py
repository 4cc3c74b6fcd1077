"""Runs scadkit or OpenSCAD on a script, and measures the binary STL that comes out."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

import numpy as np

FEATURES = ["object-function", "textmetrics", "import-function", "vector-swizzle"]
# Faces that touch exactly may or may not fuse.
AREA_TOLERANCE = 0.05


def program(name: str) -> Path:
    """Finds a program as a shell does. argparse reports the error of one that is missing."""
    if path := shutil.which(name):
        return Path(path).absolute()
    raise ValueError(name)


@dataclass
class Outcome:
    code: int
    log: str


@dataclass
class Tool:
    path: Path
    is_openscad: bool
    libraries: Path | None = None
    # scadkit also takes OpenSCAD's command line, and then makes one drawing of all colours.
    has_openscad_form: bool = False

    def with_openscad_form(self) -> Tool:
        return replace(self, has_openscad_form=True)

    @cached_property
    def has_experiments(self) -> bool:
        """A development build of OpenSCAD has the option `--enable`, and a release refuses it."""
        done = subprocess.run([self.path, "--help"], capture_output=True, text=True)
        return "--enable" in done.stdout + done.stderr

    def command(self, script: Path, target: Path, defines: Sequence[str]) -> list[str]:
        flags = [flag for define in defines for flag in ("-D", define)]
        if self.has_openscad_form:
            return [str(self.path), str(script), "-o", str(target), *flags]
        if not self.is_openscad:
            # A script is fused for STL by default, but neither for STEP nor as a model that is read back.
            flags += [] if script.suffix == ".scad" and target.suffix != ".step" else ["--fuse"]
            return [str(self.path), "convert", str(script), str(target), *flags]
        flags += [f"--enable={feature}" for feature in FEATURES if self.has_experiments]
        flags += ["--export-format=binstl"] if target.suffix == ".stl" else []
        return [str(self.path), str(script), "-o", str(target), *flags]

    def convert(self, script: Path, target: Path, defines: Sequence[str], limit: float) -> Outcome | None:
        """Runs the tool, and returns None if it takes longer than `limit` seconds."""
        env = {**os.environ, "OPENSCADPATH": str(self.libraries)} if self.libraries else None
        command = self.command(script, target, defines)
        try:
            done = subprocess.run(command, capture_output=True, timeout=limit, env=env, cwd=target.parent)
        except subprocess.TimeoutExpired:
            return None
        return Outcome(done.returncode, done.stderr.decode(errors="replace"))


@dataclass
class Solid:
    volume: float
    area: float
    bounds: np.ndarray
    closed: bool


def measure(stl: Path) -> Solid | None:
    """Measures a binary STL file, and returns None if it is missing or empty."""
    if not stl.exists() or stl.stat().st_size <= 84:
        return None
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    corners = np.fromfile(stl, record, offset=84)["corners"].astype(float)
    points = corners.reshape(-1, 3) + 0.0
    a, b, c = (corners - points.mean(axis=0)).transpose(1, 0, 2)
    starts = np.unique(points.view("V24"), return_inverse=True)[1].reshape(-1, 3).astype(np.int64)
    ends = np.roll(starts, -1, axis=1)
    return Solid(
        volume=float((a * np.cross(b, c)).sum() / 6),
        area=float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2),
        bounds=np.array([points.min(axis=0), points.max(axis=0)]),
        closed=np.array_equal(np.sort(starts << 32 | ends, None), np.sort(ends << 32 | starts, None)),
    )


def difference(
    want: Solid | None, got: Solid | None, tolerance: float, area_tolerance: float = AREA_TOLERANCE
) -> str | None:
    """Describes the first measure that is out of tolerance. A measure that is not a number always is."""
    if want is None or got is None:
        return None if want is got else "no solid" if want else "a solid where OpenSCAD has none"
    if not abs(got.volume - want.volume) <= tolerance * abs(want.volume):
        return f"volume {got.volume:.7g}, expected {want.volume:.7g}"
    diagonal = np.linalg.norm(want.bounds[1] - want.bounds[0])
    if not np.abs(got.bounds - want.bounds).max() <= tolerance * diagonal:
        return f"bounds {got.bounds.tolist()}, expected {want.bounds.tolist()}"
    if not abs(got.area - want.area) <= area_tolerance * want.area:
        return f"area {got.area:.7g}, expected {want.area:.7g}"
    return "not closed" if want.closed and not got.closed else None


def echoes(log: str) -> list[str]:
    return [line for line in log.splitlines() if line.startswith("ECHO:")]


def echo_difference(want: Sequence[str], got: Sequence[str]) -> str | None:
    """Describes the first line that differs."""
    for theirs, ours in zip_longest(want, got):
        if theirs != ours:
            return f"{ours!r:.200}, expected {theirs!r:.200}"
    return None
