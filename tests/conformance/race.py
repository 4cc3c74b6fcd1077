"""Time scadkit beside OpenSCAD on the solids of one suite, one process at a time."""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

import cases
from cases import Case
from solids import Tool, program


def seconds(case: Case, tools: list[Tool], args: argparse.Namespace) -> list[float]:
    """The median time of each tool. They run in turn, so that a busy spell hits both alike."""
    times: list[list[float]] = [[] for _ in tools]
    with tempfile.TemporaryDirectory() as scratch:
        script = case.script(args.corpus, Path(scratch))
        for tool, taken in [*zip(tools, times, strict=True)] * args.runs:
            start = time.perf_counter()
            outcome = tool.convert(script, Path(scratch, "out.stl"), case.define, args.limit)
            taken.append(time.perf_counter() - start)
            if outcome is None or outcome.code != 0:
                sys.exit(f"{tool.path.name} fails on {case.id}")
    return [statistics.median(taken) for taken in times]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scadkit", type=program, help="the binary to time")
    parser.add_argument("openscad", type=program, help="a development build with the Manifold back end")
    parser.add_argument("corpus", type=lambda name: Path(name).resolve(), help="the folder of the checkouts")
    parser.add_argument("--suite", default="projects", choices=cases.suites())
    parser.add_argument("--runs", type=int, default=1)
    parser.add_argument("--limit", type=float, default=120, help="seconds for one run")


def main(args: argparse.Namespace) -> int:
    tools = [Tool(args.openscad, True, args.corpus), Tool(args.scadkit, False, args.corpus)]
    timed = [(*seconds(case, tools, args), case.id) for case in cases.load(args.suite) if case.solid]
    timed.sort(key=lambda row: row[0] / row[1])
    for peer, ours, name in timed:
        print(f"{peer / ours:6.1f}x  {peer:7.3f} s  {ours:7.3f} s  {name}")
    mean = statistics.geometric_mean(peer / ours for peer, ours, _ in timed)
    peer, ours = (sum(row[column] for row in timed) for column in (0, 1))
    print(f"{len(timed)} cases: geometric mean {mean:.1f}x; in sum {peer:.1f} s and {ours:.1f} s")
    return 0
