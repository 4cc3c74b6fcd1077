"""Installs outside programs, runs scadkit, and compares what the programs find with what is expected."""

import json
import math
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent.parent
WORK = PROJECT / "target" / "interop"
TIMEOUT_SECONDS = 300


@dataclass(frozen=True)
class Reader:
    """An outside library, and the command that reports on a file with it."""

    name: str
    command: list[str | Path]

    def read(self, file: Path) -> dict[str, object]:
        result = subprocess.run(
            [*self.command, file],
            check=True,
            stdout=subprocess.PIPE,
            timeout=TIMEOUT_SECONDS,
        )
        return dict(json.loads(result.stdout))


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def installed(name: str, install: Callable[[Path], None]) -> Path:
    """The folder of a library, made anew unless an earlier run finished it."""
    folder = WORK / name
    finished = folder / ".installed"
    if not finished.exists():
        print(f"installing {name}", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        install(folder)
        finished.touch()
    return folder


def python_with(name: str, *packages: str) -> Path:
    def install(folder: Path) -> None:
        run(sys.executable, "-m", "venv", folder)
        pip = (folder / "bin" / "python", "-m", "pip", "--disable-pip-version-check")
        run(*pip, "install", "--quiet", *packages)

    return installed(name, install) / "bin" / "python"


def npm_packages(name: str, *packages: str) -> Path:
    def install(folder: Path) -> None:
        quiet = ("--loglevel=error", "--no-audit", "--no-fund", "--ignore-scripts")
        run("npm", "install", *quiet, "--prefix", folder, *packages)

    return installed(name, install)


def node_reader(package: str, version: str, script: str) -> Reader:
    name = package.rpartition("/")[2]
    folder = npm_packages(f"{name}-{version}", f"{package}@{version}")
    # Node looks for packages beside the script that imports them.
    return Reader(f"{name} {version}", ["node", shutil.copy(HERE / script, folder)])


@cache
def scadkit() -> str:
    """The path of the binary."""
    if binary := os.environ.get("SCADKIT"):
        return binary
    cargo = ("cargo", "build", "--quiet", "--message-format=json-render-diagnostics", "--bin", "scadkit")
    messages = subprocess.run(cargo, check=True, cwd=PROJECT, stdout=subprocess.PIPE).stdout.splitlines()
    return next(str(it["executable"]) for it in map(json.loads, messages) if it.get("executable"))


def convert(script: Path, name: str, *options: str) -> Path:
    output = WORK / name
    output.parent.mkdir(parents=True, exist_ok=True)
    shutil.rmtree(output, ignore_errors=True)
    output.unlink(missing_ok=True)
    run(scadkit(), "convert", "--quiet", script, output, *options)
    return output


def agree(found: object, expected: object, tolerance: float, slack: float) -> bool:
    if isinstance(found, list) and isinstance(expected, list):
        return len(found) == len(expected) and all(
            agree(a, b, tolerance, slack) for a, b in zip(found, expected, strict=True)
        )
    if isinstance(found, int | float) and isinstance(expected, int | float):
        return math.isclose(found, expected, rel_tol=tolerance, abs_tol=slack)
    return found == expected


def check(reader: Reader, file: Path, expected: dict[str, object], tolerance: float = 1e-9) -> bool:
    return judge(f"{reader.name} reads {file.name}", reader.read(file), expected, tolerance)


def judge(
    case: str, found: dict[str, object], expected: dict[str, object], tolerance: float, slack: float = 1e-6
) -> bool:
    """Numbers may differ by the share `tolerance`, or by the amount `slack`."""
    faults = [
        f"  {name}: found {found.get(name)}, expected {value}"
        for name, value in expected.items()
        if not agree(found.get(name), value, tolerance, slack)
    ]
    verdict = "FAILED" if faults else "ok"
    print(f"{verdict}: {case}", *faults, sep="\n")
    return not faults
