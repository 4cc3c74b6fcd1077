"""Usage: read_meshes.py READER FILE. Prints, as JSON, what READER finds in FILE."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator

import lib3mf
import trimesh


def measures(mesh: trimesh.Trimesh) -> dict[str, object]:
    return {
        "closed": bool(mesh.is_watertight and mesh.is_winding_consistent),
        "volume": float(mesh.volume),
        "bounds": mesh.bounds.ravel().tolist(),
    }


def with_trimesh(file: str) -> dict[str, object]:
    mesh = trimesh.load_scene(file).to_mesh()
    if file.endswith((".glb", ".gltf")):
        mesh.merge_vertices(merge_norm=True)
        mesh.vertices = mesh.vertices[:, [0, 2, 1]] * [1000, -1000, 1000]
    return measures(mesh)


def with_openscad(file: str) -> dict[str, object]:
    rendered = f"{file}.off"
    subprocess.run([os.environ.get("OPENSCAD", "openscad"), "-q", "-o", rendered, file], check=True)
    return with_trimesh(rendered)


def each(iterator: lib3mf.MeshObjectIterator) -> Iterator[lib3mf.MeshObjectIterator]:
    while iterator.MoveNext():
        yield iterator


def with_lib3mf(file: str) -> dict[str, object]:
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(file)
    if reader.GetWarningCount():
        sys.exit(f"lib3mf warns: {reader.GetWarning(0)}")

    objects = [at.GetCurrentMeshObject() for at in each(model.GetMeshObjects())]
    colors = set()
    for mesh in objects:
        group, index, has_color = mesh.GetObjectLevelProperty()
        if has_color:
            color = model.GetColorGroupByID(group).GetColor(index)
            colors.add("#" + bytes(color).hex())

    merged = model.MergeToModel()
    whole = next(each(merged.GetMeshObjects())).GetCurrentMeshObject()
    vertices = [list(vertex.Coordinates) for vertex in whole.GetVertices()]
    triangles = [list(triangle.Indices) for triangle in whole.GetTriangleIndices()]
    return {
        **measures(trimesh.Trimesh(vertices, triangles, process=False)),
        "closed": all(mesh.IsManifoldAndOriented() for mesh in objects),
        "colors": sorted(colors),
    }


def with_prusa_slicer(file: str) -> dict[str, object]:
    command = ["prusa-slicer", "--info", file]
    info = subprocess.run(command, check=True, capture_output=True, text=True).stdout

    def values(name: str) -> list[str]:
        return re.findall(rf"^{name} = +(\S+)", info, re.MULTILINE)

    repairs = values("facets_reversed") + values("backwards_edges")
    return {
        "closed": set(values("manifold")) == {"yes"} and not repairs,
        "volume": sum(map(float, values("volume"))),
        "bounds": [
            extreme(map(float, values(f"{extreme.__name__}_{axis}")))
            for extreme in (min, max)
            for axis in "xyz"
        ],
    }


READERS = {
    "lib3mf": with_lib3mf,
    "openscad": with_openscad,
    "prusa-slicer": with_prusa_slicer,
    "trimesh": with_trimesh,
}

if __name__ == "__main__":
    print(json.dumps(READERS[sys.argv[1]](sys.argv[2])))
