"""Reads the case lists, and produces the script of a case from the corpus."""

from __future__ import annotations

import json
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from solids import Solid

FOLDER = Path(__file__).parent / "cases"
LIBRARY = re.compile(r"^(?:include|use) *<.*?>", re.MULTILINE)


@dataclass
class Case:
    """One line of a case list. README.md explains the fields."""

    id: str
    file: str
    example: int | None = None
    test: str | None = None
    call: str | None = None
    define: list[str] = field(default_factory=list)
    flat: bool = False
    cut_length: float | None = None
    echo: list[str] = field(default_factory=list)
    fails: bool = False
    solid: Solid | None = None
    tolerance: float = 0.0
    no_skins: bool = False

    @staticmethod
    def parse(line: str) -> Case:
        fields = json.loads(line)
        if solid := fields.get("solid"):
            fields["solid"] = Solid(**{**solid, "bounds": np.reshape(solid["bounds"], (2, 3))})
        return Case(**fields)

    def script(self, corpus: Path, scratch: Path, extruded: bool = True) -> Path:
        """Returns the file to convert, which is written to `scratch` unless the corpus has it as it is."""
        path = corpus / self.file
        if self.example is not None:
            text = doc_examples(path)[self.example]
            head, body = "\n".join(LIBRARY.findall(text)), LIBRARY.sub("", text)
        elif self.test is not None:
            head, body = "", unit_tests(path)[self.test] + '\necho("finished");'
        elif self.call is not None:
            head, body = f"use <{path}>", self.call
        elif self.flat and extruded:
            head, body = "", f"include <{path}>"
        else:
            return path
        if self.flat and extruded:
            body = f"module _case() {{\n{body}\n}}\nlinear_extrude(1) _case();"
        path = scratch / "case.scad"
        path.write_text(f"{head}\n{body}\n", encoding="utf-8")
        return path


def suites() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.jsonl"))


def load(suite: str) -> list[Case]:
    return [Case.parse(line) for line in (FOLDER / f"{suite}.jsonl").read_text("utf-8").splitlines()]


def doc_examples(path: Path) -> list[str]:
    """Returns the `// Example:` blocks of a BOSL2 file, each as a whole script."""
    preamble: list[str] = []
    examples: list[list[str]] = []
    block: list[str] | None = None
    for line in path.read_text("utf-8").splitlines():
        if re.match(r"// (Includes|CommonCode):", line):
            block = preamble
        elif re.match(r"// Example(\(.*\))?:", line):
            examples.append(block := [])
        elif block is not None and line.startswith("//  "):
            block.append(line[2:].strip().removeprefix("--"))
        else:
            block = None
    return ["\n".join(preamble + body) for body in examples]


def unit_tests(path: Path) -> dict[str, str]:
    """Returns the scripts of a BOSL2 `.scadtest` file, by name."""
    tests = tomllib.loads(path.read_text("utf-8")).get("test", [])
    return {t["name"]: t["script"].replace("<../", "<BOSL2/") for t in tests}
