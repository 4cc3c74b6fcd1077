"""Convert the cases to STEP, and have OpenCASCADE check each solid. Needs cadquery-ocp-novtk."""

from __future__ import annotations

import argparse
import re
import statistics
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import cases
from cases import Case
from solids import Tool, measure, program

sys.path.append(str(Path(__file__).resolve().parent.parent / "interop"))

SUITES = ["openscad-solids", "projects"]
FACETED = re.compile(r"([\d.]+)% of the area has no exact form")
# The header of a binary STL file, and one of its triangles.
STL_HEADER, STL_TRIANGLE = 84, 50
# A true circle has 32% more area than the pentagon that OpenSCAD makes of a small one, and a ball gains more.
MOST_VOLUME_RATIO = 2.0


@dataclass
class Result:
    fault: str | None = None
    exact_percent: float = 0.0


def judge(case: Case, args: argparse.Namespace) -> Result | None:
    """Converts and checks a case, or returns None if its mesh has too many triangles."""
    from read_step import report

    tool = Tool(args.scadkit, is_openscad=False, libraries=args.corpus)
    with tempfile.TemporaryDirectory() as scratch:
        script, stl, step = (
            case.script(args.corpus, Path(scratch)),
            Path(scratch, "a.stl"),
            Path(scratch, "a.step"),
        )
        tool.convert(script, stl, case.define, args.limit)
        mesh = measure(stl)
        if mesh is None or (stl.stat().st_size - STL_HEADER) / STL_TRIANGLE >= args.triangles:
            return None
        outcome = tool.convert(script, step, case.define, args.limit)
        if outcome is None or outcome.code != 0:
            return Result(" ".join(outcome.log.split())[-200:] if outcome else f"no result in {args.limit} s")
        found = report(str(step))
    if not found["valid"]:
        return Result("no valid solid")
    volume = float(str(found["volume"]))
    if not 1 / MOST_VOLUME_RATIO < volume / abs(mesh.volume) < MOST_VOLUME_RATIO:
        return Result(f"volume {volume:.7g}, where the mesh has {mesh.volume:.7g}")
    faceted = FACETED.search(outcome.log)
    return Result(exact_percent=100 - float(faceted[1]) if faceted else 100)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scadkit", type=program, help="the binary to test")
    parser.add_argument("corpus", type=lambda name: Path(name).resolve(), help="the folder of the checkouts")
    parser.add_argument("--suite", action="append", choices=cases.suites(), help="only this suite")
    parser.add_argument("--only", default="", help="only the cases whose id contains this")
    parser.add_argument("--triangles", type=int, default=20_000, help="only the cases with fewer than this")
    parser.add_argument("--limit", type=float, default=120, help="seconds for one run")
    parser.add_argument("--jobs", type=int, default=2)


def main(args: argparse.Namespace) -> int:
    failures = 0
    for suite in args.suite or SUITES:
        chosen, shares, tried = [it for it in cases.load(suite) if it.solid and args.only in it.id], [], 0
        with ProcessPoolExecutor(args.jobs) as pool:
            for case, result in zip(chosen, pool.map(judge, chosen, [args] * len(chosen)), strict=True):
                tried += result is not None
                if result and result.fault:
                    print(f"FAIL {case.id}: {result.fault}", flush=True)
                elif result:
                    shares.append(result.exact_percent)
        failures += tried - len(shares)
        mean, whole = statistics.fmean(shares or [0]), shares.count(100)
        print(
            f"{suite}: {len(shares)}/{tried} valid, {whole} wholly exact, {mean:.1f}% of the area on average"
        )
    return 1 if failures else 0
