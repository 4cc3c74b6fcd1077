"""Print the git commands that lay out the corpus, or run them."""

from __future__ import annotations

import argparse
import shlex
import subprocess
from pathlib import Path

# The results in cases/ were recorded at these commits. Each checkout has the name of its repository.
COMMITS = {
    "openscad/openscad": "e4fdec49730103274a4e21c2390b9a12882f01aa",
    "BelfrySCAD/BOSL2": "df336a2c28f31ffc6554d331d8323f48cbe7a04b",
    "nophead/NopSCADlib": "cae9cdd778cd33329cf3b817505d7b58353f5fb0",
    "prusa3d/Original-Prusa-i3": "529e5ad6892ce3b25015b7cca7f0481b8335a76c",
    "AndyLevesque/QuackWorks": "61231295ea08c302eff32051769113c48cbda255",
    "cfinke/LEGO.scad": "d717ca8e29dbb62f271bf351b35179060eaa744e",
    "chrisspen/gears": "50ee0acc2e7fbeb81dd92600d395ae4b32630de8",
    "scottbez1/splitflap": "fb789e07d63d959acb5d7a498dcf9eb2d6b21210",
    "jazwa/rackstack": "e6900b2e2ef80e6024e3034f009ff116ca03a2b3",
    "ostat/gridfinity_extended_openscad": "7b5afa69aba828242f664a264e416e742cbd687a",
    "openscad/MCAD": "4b4caeb5dad3301139541d039f14eac654f90487",
    "rcolyer/threads-scad": "4ae9aeb3b136f9858200f77a304b909a000ce3b4",
    "mrWheel/YAPP_Box": "f9400c419ef1dea7dc0b3607876989b4f3faa2b7",
}


def commands(corpus: Path, base: str) -> list[list[str]]:
    """Lists the commands, which fetch only the one commit of each repository and can be run again."""
    listed = []
    for repository, commit in COMMITS.items():
        folder = str(corpus / repository.split("/")[1])
        listed += [
            ["git", "init", "--quiet", folder],
            ["git", "-C", folder, "fetch", "--quiet", "--depth=1", f"{base}/{repository}", commit],
            ["git", "-C", folder, "checkout", "--quiet", "--detach", commit],
        ]
    return listed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", type=Path, help="the folder for the checkouts, outside the project")
    parser.add_argument("--run", action="store_true", help="run the commands as well as printing them")
    parser.add_argument("--base", default="https://github.com", help="the address of a mirror")


def main(args: argparse.Namespace) -> int:
    for command in commands(args.corpus, args.base):
        print(shlex.join(command), flush=True)
        if args.run and subprocess.run(command).returncode != 0:
            return 1
    return 0
