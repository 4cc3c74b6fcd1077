"""Runs scadkit or OpenSCAD on a script, and measures the binary STL that comes out."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

FEATURES = ["object-function", "textmetrics", "import-function", "vector-swizzle"]
# Faces that touch exactly may or may not fuse.
AREA_TOLERANCE = 0.05


@dataclass
class Outcome:
    code: int
    log: str

    def echoes(self) -> list[str]:
        return [line for line in self.log.splitlines() if line.startswith("ECHO:")]


@dataclass
class Tool:
    path: Path
    is_openscad: bool

    def command(self, script: Path, target: Path, defines: list[str]) -> list[str]:
        flags = [flag for define in defines for flag in ("-D", define)]
        if not self.is_openscad:
            return [str(self.path), "convert", str(script), str(target), *flags]
        flags += [f"--enable={feature}" for feature in FEATURES]
        flags += ["--export-format=binstl"] if target.suffix == ".stl" else []
        return [str(self.path), str(script), "-o", str(target), *flags]

    def convert(self, script: Path, target: Path, defines: list[str], limit: float) -> Outcome | None:
        """None if it takes longer than `limit` seconds."""
        try:
            done = subprocess.run(self.command(script, target, defines), capture_output=True, timeout=limit)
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


def difference(want: Solid | None, got: Solid | None, tolerance: float) -> str | None:
    if want is None or got is None:
        return None if want is got else "no solid" if want else "a solid where OpenSCAD has none"
    if abs(got.volume - want.volume) > tolerance * abs(want.volume):
        return f"volume {got.volume:.7g}, expected {want.volume:.7g}"
    if np.abs(got.bounds - want.bounds).max() > tolerance * np.linalg.norm(want.bounds[1] - want.bounds[0]):
        return f"bounds {got.bounds.tolist()}, expected {want.bounds.tolist()}"
    if abs(got.area - want.area) > AREA_TOLERANCE * want.area:
        return f"area {got.area:.7g}, expected {want.area:.7g}"
    return "not closed" if want.closed and not got.closed else None
