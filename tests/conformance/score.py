"""Score scadkit against the results that were recorded with OpenSCAD."""

from __future__ import annotations

import argparse
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cases
from cases import Case
from drawings import cut_difference, drawn_length
from solids import AREA_TOLERANCE, Tool, difference, echo_difference, echoes, measure, program

# More area than this, relative to OpenSCAD's, suggests that a wall of no thickness was left.
SKIN_RATIO = 1.002


def judge(case: Case, args: argparse.Namespace) -> str | None:
    """Runs a case, and describes what is wrong with its result."""
    tool = Tool(args.scadkit, is_openscad=False, libraries=args.corpus)
    with tempfile.TemporaryDirectory() as scratch:
        source, defines = case.script(args.corpus, Path(scratch)), case.define
        if args.show:
            print(source.read_text("utf-8", errors="replace"))
        for suffix in [*filter(None, [args.via]), "stl"] if case.solid else ["echo"]:
            target = Path(scratch, f"out.{suffix}")
            outcome = tool.convert(source, target, defines, args.limit)
            if outcome is None:
                return f"no result in {args.limit} s"
            if outcome.code not in ((0, 1) if case.fails else (0,)):
                return f"exit {outcome.code}: {' '.join(outcome.log.split())[-200:]}"
            source, defines = target, []
        if not source.exists() and not case.fails:
            return "no output file"
        if case.solid:
            fault = solid_fault(case, source, is_direct=not args.via)
            if case.flat and not args.via:
                return fault or cut_fault(case, tool, Path(scratch), args)
            return fault
        assert outcome is not None
        log = source.read_text("utf-8", errors="replace") if source.exists() else outcome.log
        return echo_fault(case, log, outcome.code)


def solid_fault(case: Case, stl: Path, is_direct: bool) -> str | None:
    want, got = case.solid, measure(stl)
    if fault := difference(want, got, case.tolerance, AREA_TOLERANCE if is_direct else 1.0):
        return fault
    if want and got and case.no_skins and is_direct and got.area > SKIN_RATIO * want.area:
        return f"area {got.area:.7g} is over {want.area:.7g}, which suggests a wall of no thickness"
    return None


def cut_fault(case: Case, tool: Tool, scratch: Path, args: argparse.Namespace) -> str | None:
    assert case.solid is not None
    script = case.script(args.corpus, scratch, extruded=False)
    # The recorded solid is 1 high, so the area of its walls is the length of OpenSCAD's outlines.
    want = case.cut_length or case.solid.area - 2 * case.solid.volume
    if args.openscad:
        peer = Tool(args.openscad, is_openscad=True, libraries=args.corpus)
        drawn = drawn_length(peer, script, scratch / "peer.dxf", case.define, args.limit)
        if drawn is None:
            return "this OpenSCAD makes no drawing"
        want = drawn
    return cut_difference(want, tool, script, scratch / "out.dxf", case.define, args.limit, case.tolerance)


def echo_fault(case: Case, log: str, code: int) -> str | None:
    if fault := echo_difference(case.echo, echoes(log)):
        return fault
    failed = code == 1 or bool(re.search(r"^ERROR:", log, re.MULTILINE))
    if failed != case.fails:
        return "the script raised an error" if failed else "the script should have failed"
    return None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scadkit", type=program, help="the binary to test")
    parser.add_argument("corpus", type=lambda name: Path(name).resolve(), help="the folder of the checkouts")
    parser.add_argument("--suite", action="append", choices=cases.suites(), help="only this suite")
    parser.add_argument("--via", help="convert to this format first, and measure what comes back")
    parser.add_argument("--only", default="", help="only the cases whose id contains this")
    parser.add_argument("--flat", action="store_true", help="only the 2D cases")
    parser.add_argument("--openscad", type=program, help="take cut lengths from this binary, not the records")
    parser.add_argument("--every", type=int, default=1, help="only every Nth case")
    parser.add_argument("--show", action="store_true", help="print the script of each case")
    parser.add_argument("--limit", type=float, default=60, help="seconds for one run")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--need", type=float, default=100, help="the percentage that each suite must pass")


def choose(suite: str, args: argparse.Namespace) -> list[Case]:
    chosen = [case for case in cases.load(suite) if args.only in case.id and (case.solid or not args.via)]
    return [case for case in chosen if case.flat or not args.flat][:: args.every]


def main(args: argparse.Namespace) -> int:
    suites = {suite: chosen for suite in args.suite or cases.suites() if (chosen := choose(suite, args))}
    if not suites:
        sys.exit("no case matches")
    for case in (case for chosen in suites.values() for case in chosen):
        if not (args.corpus / case.file).is_file():
            sys.exit(f"{args.corpus} lacks {case.file}; `run corpus FOLDER --run` lays out the corpus")

    scores, is_enough = [], True
    for suite, chosen in suites.items():
        passed = 0
        with ThreadPoolExecutor(args.jobs) as pool:
            for case, fault in zip(chosen, pool.map(lambda case: judge(case, args), chosen), strict=True):
                passed += fault is None
                if fault:
                    print(f"FAIL {case.id}: {fault}", flush=True)
        scores.append(f"{suite} {passed}/{len(chosen)}")
        is_enough &= 100 * passed >= args.need * len(chosen)
    print(", ".join(scores))
    return 0 if is_enough else 1
