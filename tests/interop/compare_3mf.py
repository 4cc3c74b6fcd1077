"""Usage: compare_3mf.py SCADKIT FOLDER. Compares what scadkit and lib3mf find in each 3MF file of FOLDER.

It needs the packages lib3mf and numpy, and fails if a file differs and scadkit has no note for it.
lib3mf knows nothing of slicers, so the volumes that are not printed are measured along with the others.
"""

import json
import math
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import lib3mf
import numpy as np
from numpy.typing import ArrayLike, NDArray

Matrix = NDArray[np.float64]
Json = dict[str, Any]

CREDITS = ["Designer", "Description", "Copyright", "LicenseTerms"]
# lib3mf keeps coordinates in single precision.
TOLERANCE = 1e-4
# Each kind of difference, and words of a note that accounts for it.
EXCUSES = {"material": ["names of groups and materials"], "uuid": ["UUIDs and metadata of volumes"]}


@dataclass
class Findings:
    """The placed geometry of a file, and its facts as pairs of a kind and a text."""

    volume: float = 0.0
    triangles: int = 0
    corners: list[Matrix] = field(default_factory=list)
    facts: set[tuple[str, str]] = field(default_factory=set)

    def add_mesh(self, vertices: ArrayLike, triangles: ArrayLike, matrix: Matrix) -> None:
        points = np.reshape(vertices, (-1, 3)) @ matrix[:3, :3].T + matrix[:3, 3]
        placed = points[np.reshape(triangles, (-1, 3)).astype(int)]
        if len(placed):
            self.volume += float(np.linalg.det(placed).sum() / 6 * np.sign(np.linalg.det(matrix)))
            self.triangles += len(placed)
            self.corners += [placed.min(axis=(0, 1)), placed.max(axis=(0, 1))]

    def add(self, kind: str, text: str | None) -> None:
        if text:
            self.facts.add((kind, text))

    def bounds(self) -> Matrix:
        corners = self.corners or [np.zeros(3)]
        return np.array([np.min(corners, axis=0), np.max(corners, axis=0)])


def add_lib3mf_metadata(found: Findings, group: lib3mf.MetaDataGroup) -> None:
    for entry in map(group.GetMetaData, range(group.GetMetaDataCount())):
        if entry.GetValue() and entry.GetValue() != "scadkit":
            found.add("metadata", f"{entry.GetNameSpace()} {entry.GetName()}={entry.GetValue()}")


def add_lib3mf_colors(found: Findings, model: lib3mf.Model, mesh: lib3mf.MeshObject) -> None:
    used = {(it.ResourceID, index) for it in mesh.GetAllTriangleProperties() for index in it.PropertyIDs}
    for group, index in (pair for pair in used if pair[0]):
        kind = model.GetPropertyTypeByID(group)
        if kind == lib3mf.PropertyType.BaseMaterial:
            materials = model.GetBaseMaterialGroupByID(group)
            found.add("colour", bytes(materials.GetDisplayColor(index))[:3].hex())
            found.add("material", materials.GetName(index))
        elif kind == lib3mf.PropertyType.Colors:
            found.add("colour", bytes(model.GetColorGroupByID(group).GetColor(index))[:3].hex())


def matrix_of(transform: lib3mf.Transform) -> Matrix:
    return np.vstack([np.array([list(row) for row in transform.Fields]).T, [0, 0, 0, 1]])


def add_lib3mf_object(found: Findings, model: lib3mf.Model, item: lib3mf.Object, matrix: Matrix) -> None:
    found.add("name", item.GetName())
    found.add("part number", item.GetPartNumber())
    found.add("uuid", item.GetUUID()[1])
    add_lib3mf_metadata(found, item.GetMetaDataGroup())
    if item.IsMeshObject():
        vertices = [vertex.Coordinates[:] for vertex in item.GetVertices()]
        found.add_mesh(vertices, [triangle.Indices[:] for triangle in item.GetTriangleIndices()], matrix)
        add_lib3mf_colors(found, model, item)
    elif item.IsComponentsObject():
        for component in map(item.GetComponent, range(item.GetComponentCount())):
            found.add("uuid", component.GetUUID()[1])
            inner = matrix @ matrix_of(component.GetTransform())
            add_lib3mf_object(found, model, component.GetObjectResource(), inner)


def with_lib3mf(file: Path) -> Findings:
    found, model = Findings(), lib3mf.get_wrapper().CreateModel()
    model.QueryReader("3mf").ReadFromFile(str(file))
    scale = 0.001 if model.GetUnit() == lib3mf.ModelUnit.MicroMeter else 1.0
    add_lib3mf_metadata(found, model.GetMetaDataGroup())
    found.add("uuid", model.GetBuildUUID()[1])
    items = model.GetBuildItems()
    while items.MoveNext():
        item = items.GetCurrent()
        found.add("part number", item.GetPartNumber())
        found.add("uuid", item.GetUUID()[1])
        add_lib3mf_metadata(found, item.GetMetaDataGroup())
        matrix = np.diag([scale, scale, scale, 1]) @ matrix_of(item.GetObjectTransform())
        add_lib3mf_object(found, model, item.GetObjectResource(), matrix)

    # lib3mf makes up the UUIDs that a file lacks.
    with zipfile.ZipFile(file) as package:
        text = b"".join(package.read(part) for part in package.namelist() if part.endswith(".model")).lower()
    found.facts = {(kind, it) for kind, it in found.facts if kind != "uuid" or it.encode() in text}
    return found


def add_scadkit_object(found: Findings, node: Json, matrix: Matrix) -> None:
    found.add("name", node.get("name"))
    found.add("part number", node.get("partNumber"))
    found.add("uuid", node.get("uuid", node.get("buildUuid", "")).lower())
    for entry in node.get("metadata", []):
        prefix, _, name = entry["name"].rpartition(":")
        found.add("metadata", f"{entry.get('namespace', prefix)} {name}={entry['value']}")
    if material := node.get("renderMaterial"):
        found.add("material", material["name"])
    for color in set(node.get("colors") or ([material["diffuse"]] if material else [])):
        found.add("colour", f"{color & 0xFFFFFF:06x}")
    if "faces" in node:
        found.add_mesh(node["vertices"], np.reshape(node["faces"], (-1, 4))[:, 1:], matrix)
    if "definition" in node:
        inner = matrix @ np.reshape(node["transform"]["matrix"], (4, 4))
        add_scadkit_object(found, node["definition"], inner)
    for volume in node.get("slicerVolumes", []):
        found.add("name", volume["name"])
        found.add_mesh(volume["vertices"], volume["triangles"], matrix)
    for child in node.get("elements", []) + node.get("geometry", []):
        add_scadkit_object(found, child, matrix)


def with_scadkit(scadkit: str, file: Path) -> tuple[Findings | None, str]:
    """What it finds, unless it refuses the file, and its notes or its error."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "model.json")
        run = subprocess.run([scadkit, "convert", file, output, "--inline"], capture_output=True, text=True)
        if run.returncode:
            return None, run.stderr.strip()
        found, root = Findings(), json.loads(output.read_bytes())
    add_scadkit_object(found, root, np.identity(4))
    for name, text in [("Title", root["name"]), *((name, root.get(name)) for name in CREDITS)]:
        found.add("metadata", text and f" {name}={text}")
    return found, " ".join(line for line in run.stderr.splitlines() if not line.startswith("wrote"))


def differences(ours: Findings, theirs: Findings) -> list[tuple[str, str]]:
    size = float(np.abs(theirs.bounds()).max())
    measures = [
        ("triangles", ours.triangles, theirs.triangles, ours.triangles == theirs.triangles),
        ("volume", ours.volume, theirs.volume, math.isclose(ours.volume, theirs.volume, rel_tol=TOLERANCE)),
        (
            "bounds",
            ours.bounds(),
            theirs.bounds(),
            np.allclose(ours.bounds(), theirs.bounds(), 0, size * 1e-6),
        ),
    ]
    wrong = [(kind, f"{found} for {expected}") for kind, found, expected, agree in measures if not agree]
    return wrong + sorted(theirs.facts - ours.facts)


def verdict(scadkit: str, file: Path) -> tuple[str, str]:
    ours, messages = with_scadkit(scadkit, file)
    try:
        theirs = with_lib3mf(file)
    except lib3mf.ELib3MFException as error:
        return ("only lib3mf refuses", str(error)) if ours else ("both refuse", messages)
    if not ours:
        return "only scadkit refuses", messages
    found = differences(ours, theirs)
    silent = [it for it in found if not any(words in messages for words in EXCUSES.get(it[0], []))]
    if silent:
        return "differs silently", f"{silent[:5]} {messages}"
    return ("differs with a note" if found else "same"), messages


def main(scadkit: str, folder: str) -> None:
    counts: Counter[str] = Counter()
    for file in sorted(Path(folder).rglob("*.3mf")):
        kind, details = verdict(scadkit, file)
        counts[kind] += 1
        print(f"{kind}: {file.relative_to(folder)} {details}", flush=True)
    print(dict(counts))
    sys.exit(counts["differs silently"] > 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
