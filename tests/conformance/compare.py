"""Compare scadkit with an OpenSCAD binary on every script in some folders.

Both convert each script to STL. The solids must agree in volume, bounds and area, ours must be closed
if OpenSCAD's is, and the `ECHO:` lines must be the same. A 2D result is extruded by 1, and
its cut length is compared too.
"""

from __future__ import annotations

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from drawings import cut_difference, cut_lengths
from solids import Outcome, Tool, difference, echo_difference, echoes, measure, program

SKIPPED = "skipped"


def extruded(tool: Tool, script: Path, stl: Path, peer: Tool, args: argparse.Namespace) -> Outcome | None:
    """Has `tool` draw a 2D script, and OpenSCAD make a solid of the drawing."""
    drawing, wrapper = stl.with_suffix(".dxf"), stl.with_suffix(".scad")
    outcome = tool.convert(script, drawing, args.define, args.limit)
    wrapper.write_text(f'linear_extrude(1) import("{drawing.name}");\n')
    peer.convert(wrapper, stl, [], args.limit)
    return outcome


def compare(script: Path, ours: Tool, peer: Tool, args: argparse.Namespace) -> str | None:
    """Describes what differs, or returns SKIPPED if OpenSCAD takes too long."""
    with tempfile.TemporaryDirectory() as name:
        want_file, got_file = Path(name, "peer.stl"), Path(name, "ours.stl")
        want = peer.convert(script, want_file, args.define, args.limit)
        if not want:
            return SKIPPED
        is_flat = "not a 3D object" in want.log
        if is_flat:
            extruded(peer, script, want_file, peer, args)
            got = extruded(ours.with_openscad_form(), script, got_file, peer, args)
        else:
            got = ours.convert(script, got_file, args.define, args.limit)
        if not got:
            return f"no result in {args.limit} s"
        if got.code not in (0, 1):
            return f"exit {got.code}: {got.log[-200:]}"
        fault = echo_difference(echoes(want.log), echoes(got.log))
        fault = fault or difference(measure(want_file), measure(got_file), args.tolerance)
        if fault or not is_flat:
            return fault
        length, drawing = sum(cut_lengths(want_file.with_suffix(".dxf")).values()), Path(name, "cut.dxf")
        return cut_difference(length, ours, script, drawing, args.define, args.limit, args.tolerance)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scadkit", type=program, help="the binary to test")
    parser.add_argument("openscad", type=program, help="a development build with the Manifold back end")
    parser.add_argument("paths", nargs="+", type=Path, help="scripts, or folders to search for them")
    parser.add_argument("-D", "--define", action="append", default=[], help="passed to both")
    parser.add_argument("--tolerance", type=float, default=0.002, help="for volume, bounds and cut length")
    parser.add_argument("--limit", type=float, default=20, help="seconds for one run")
    parser.add_argument("--jobs", type=int, default=2)


def main(args: argparse.Namespace) -> int:
    ours, peer = Tool(args.scadkit, is_openscad=False), Tool(args.openscad, is_openscad=True)
    scripts = [s.absolute() for p in args.paths for s in (sorted(p.rglob("*.scad")) if p.is_dir() else [p])]

    failed = skipped = 0
    with ThreadPoolExecutor(args.jobs) as pool:
        faults = pool.map(lambda script: compare(script, ours, peer, args), scripts)
        for script, fault in zip(scripts, faults, strict=True):
            if fault == SKIPPED:
                skipped += 1
            elif fault:
                failed += 1
                print(f"{script}: {fault}", flush=True)
    print(f"{len(scripts) - failed - skipped} passed, {failed} failed, {skipped} skipped")
    return 1 if failed else 0
