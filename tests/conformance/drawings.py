"""Measures how far a cutter travels in a DXF file. An extrusion would hide the seams between shapes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from solids import Tool


def records(dxf: Path) -> Iterator[list[tuple[int, str]]]:
    """Yields the group codes and values of each record, from its type on."""
    lines = dxf.read_text("utf-8").splitlines()
    record: list[tuple[int, str]] = []
    for code, value in zip(map(int, lines[::2]), lines[1::2], strict=False):
        if code == 0 and record:
            yield record
            record = []
        record.append((code, value.strip()))


def cut_lengths(dxf: Path) -> dict[str, float]:
    """Sums the straight lines on each layer, which are all that a script gives. A missing file has none."""
    lengths: dict[str, float] = Counter()
    for record in records(dxf) if dxf.exists() else []:
        fields = dict(record)
        if fields.get(0) in ("LINE", "LWPOLYLINE"):
            xs, ys = ([float(it) for code, it in record if code in (axis, axis + 1)] for axis in (10, 20))
            points = list(zip(xs, ys, strict=True))
            points += points[: int(fields.get(70, 0)) & 1]
            lengths[fields[8]] += sum(map(math.dist, points, points[1:]))
    return lengths


def drawn_length(
    openscad: Tool, script: Path, dxf: Path, defines: Sequence[str], limit: float
) -> float | None:
    """Returns the cut length of OpenSCAD's drawing, or None if it makes none."""
    outcome = openscad.convert(script, dxf, defines, limit)
    return sum(cut_lengths(dxf).values()) if outcome and outcome.code == 0 else None


def cut_difference(
    want: float,
    scadkit: Tool,
    script: Path,
    dxf: Path,
    defines: Sequence[str],
    limit: float,
    tolerance: float,
) -> str | None:
    """Draws a script with both forms of the command line, and describes a length that is not `want`."""
    for form, tool in (("-o", scadkit.with_openscad_form()), ("convert", scadkit)):
        dxf.unlink(missing_ok=True)
        if tool.convert(script, dxf, defines, limit) is None:
            return f"no drawing in {limit} s"
        lengths = cut_lengths(dxf)
        got = sum(lengths.values())
        # `convert` keeps colours and parts apart, so their outlines may add to that of their union.
        may_be_longer = form == "convert" and len(lengths) > 1
        if not (abs(got - want) <= tolerance * want or (may_be_longer and got > want)):
            return f"cut length {got:.7g} with `{form}`, expected {want:.7g}"
    return None
