"""Validates every object of a Speckle JSON file against schemas/json.

Prints the faults, and the types for which there is no schema.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from jsonschema import Draft202012Validator

SCHEMAS = Path(__file__).resolve().parents[2] / "schemas" / "json"
UNTYPED = {"Base", "reference"}


def load(path: Path) -> Draft202012Validator:
    schema = json.loads(path.read_text(encoding="utf-8"))
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def objects_in(value: object) -> Iterator[dict[str, object]]:
    if isinstance(value, dict):
        if value.get("speckle_type", "Base") not in UNTYPED:
            yield value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from objects_in(item)


def main() -> None:
    validators = [load(path) for path in sorted(SCHEMAS.glob("*.schema.json"))]
    faults: list[str] = []
    unknown: set[str] = set()
    for found in objects_in(json.loads(Path(sys.argv[1]).read_bytes())):
        chain = str(found["speckle_type"])
        fitting = [it for it in validators if it.is_valid({"speckle_type": chain})]
        if not fitting:
            unknown.add(chain)
        for validator in fitting:
            errors = validator.iter_errors(found)
            faults += (f"{chain} {it.json_path}: {it.message}" for it in errors)
    print(json.dumps({"faults": faults, "unknown": sorted(unknown)}))


if __name__ == "__main__":
    main()
