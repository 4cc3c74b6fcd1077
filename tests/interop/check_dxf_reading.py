"""Compares what scadkit reads from DXF files with what ezdxf draws. Needs ezdxf and Pillow.

Without an argument, it checks drawings that ezdxf writes, in text and binary and in several versions. With a
folder, it checks the DXF files in it. For each layer and colour it compares the length of the curves, the
length around the filled areas, the area of the 3D faces and the number of points; and the overall bounds.
"""

import json
import logging
import math
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import ezdxf
from dxf_drawings import write_drawings
from ezdxf import colors, path, recover, render, units
from ezdxf.addons.drawing.properties import RenderContext
from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.validator import is_valid_layer_name
from ezdxf.math import BoundingBox, BSpline, Matrix44, Vec3
from harness import TIMEOUT_SECONDS, scadkit

Json = dict[str, Any]
# A layer in capitals, and a colour.
Pen = tuple[str, str]

TOLERANCE = 1e-3
FOREGROUND = "foreground"
# Programs disagree on the last greys of the colour index. These are scadkit's.
GREYS = {250: 0x333333, 251: 0x5B5B5B, 252: 0x848484, 253: 0xADADAD, 254: 0xD6D6D6}
CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}


@dataclass
class Measures:
    """The totals of a drawing, by what is measured and by pen."""

    totals: Counter[tuple[str, Pen]] = field(default_factory=Counter)
    bounds: BoundingBox = field(default_factory=BoundingBox)
    seen: set[object] = field(default_factory=set)

    def add_line(self, what: str, pen: Pen, points: list[Vec3]) -> None:
        length = sum(a.distance(b) for a, b in pairwise(points))
        if length == 0:
            return
        self.totals[what, pen] += length
        self.bounds.extend(points)
        box = BoundingBox(points)
        shape = (what, pen, round(length, 2), box.extmin.round(2), box.extmax.round(2))
        if shape in self.seen:
            self.totals[f"repeated {what}", pen] += length
        self.seen.add(shape)

    def add_face(self, pen: Pen, corners: list[Vec3]) -> None:
        if len(set(corners)) > 2:
            fan = ((a - corners[0]).cross(b - corners[0]) for a, b in pairwise(corners))
            self.totals["faces", pen] += Vec3.sum(fan).magnitude / 2
            self.bounds.extend(corners)

    def add_point(self, pen: Pen, point: Vec3) -> None:
        self.totals["points", pen] += 1
        self.bounds.extend([point])


def flattened(outline: path.Path, matrix: Matrix44) -> list[Vec3]:
    return list(outline.transform(matrix).flattening(math.inf, segments=32))


def spline_points(spline: BSpline) -> list[Vec3]:
    knots = sorted(set(spline.knots()[spline.degree : spline.count + 1]))
    steps = [a + (b - a) * step / 48 for a, b in pairwise(knots) for step in range(48)]
    return list(spline.points([*steps, knots[-1]]))


def measure_entity(entity: DXFGraphic, pen: Pen, matrix: Matrix44, into: Measures) -> None:
    kind = entity.dxftype()
    if kind == "MESH" or (kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)):
        builder = render.MeshBuilder
        mesh = builder.from_mesh(entity) if kind == "MESH" else builder.from_polyface(entity)
        for face in mesh.faces_as_vertices():
            into.add_face(pen, list(matrix.transform_vertices(face)))
    elif kind == "3DFACE":
        into.add_face(pen, list(matrix.transform_vertices(entity.wcs_vertices())))
    elif kind == "POINT":
        into.add_point(pen, matrix.transform(entity.dxf.location))
    elif kind == "SPLINE":
        into.add_line(
            "curves", pen, list(matrix.transform_vertices(spline_points(entity.construction_tool())))
        )
    elif kind in CURVES:
        into.add_line("curves", pen, flattened(path.make_path(entity), matrix))
    elif kind in ("HATCH", "SOLID", "TRACE"):
        for outline in path.from_hatch(entity) if kind == "HATCH" else [path.make_path(entity)]:
            for part in outline.sub_paths():
                into.add_line("fills", pen, flattened(part, matrix))


def open_with_ezdxf(file: Path) -> Drawing:
    try:
        document = ezdxf.readfile(file)
    except (OSError, ezdxf.DXFError, AttributeError):
        document = recover.readfile(file)[0]
    # ezdxf gives a file without a header that of a new drawing, which is in metres.
    if b"$INSUNITS" not in file.read_bytes():
        document.units = 0
    return document


def measure_with_ezdxf(document: Drawing) -> Measures:
    # A layer without an entry has the default colour in a CAD program, but is white to ezdxf's renderer.
    for block in document.blocks:
        for name in {entity.dxf.layer for entity in block if entity.dxf.is_supported("layer")}:
            if name not in document.layers and is_valid_layer_name(name):
                document.layers.add(name)
    context, measures = RenderContext(document), Measures()
    context.set_current_layout(document.modelspace())
    # No drawing has this colour, so it tells the foreground from white.
    context.current_layout_properties.set_colors("#000000", "#fe01fd")

    def visit(entities: Iterable[DXFGraphic], matrix: Matrix44) -> None:
        for entity in entities:
            style = context.resolve_all(entity)
            if entity.dxftype() == "INSERT":
                layer = document.layers.get(style.layer) if style.layer in document.layers else None
                if entity.dxf.invisible or (layer and layer.is_frozen()) or entity.block() is None:
                    continue
                context.push_state(style)
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    visit(entity.block(), copy.matrix44() @ matrix)
                context.pop_state()
            elif style.is_visible:
                color = FOREGROUND if style.color[:7] == "#fe01fd" else style.color[:7]
                measure_entity(entity, (decode_dxf_unicode(style.layer).upper(), color), matrix, measures)

    unit = document.header.get("$INSUNITS", 0)
    scale = units.conversion_factor(unit, units.MM) if unit else 1
    visit(document.modelspace() or document.active_layout(), Matrix44.scale(scale))
    return measures


def xyz(point: Json) -> Vec3:
    return Vec3(point["x"], point["y"], point["z"])


def triples(numbers: list[float]) -> list[Vec3]:
    return [Vec3(numbers[index : index + 3]) for index in range(0, len(numbers), 3)]


def curve_points(curve: Json) -> list[Vec3]:
    """Points along a curve of Speckle's kit, from its exact members."""
    kind = curve["speckle_type"].rpartition(".")[2]
    if kind == "Line":
        return [xyz(curve["start"]), xyz(curve["end"])]
    if kind == "Polyline":
        points = triples(curve["value"])
        return points + points[:1] if curve["closed"] else points
    if kind == "Polycurve":
        return [point for segment in curve["segments"] for point in curve_points(segment)]
    if kind == "Curve":
        return spline_points(
            BSpline(triples(curve["points"]), curve["degree"] + 1, curve["knots"], curve["weights"])
        )
    trim = curve.get("trimDomain") or {
        "start": curve.get("startAngle", 0),
        "end": curve.get("endAngle", math.tau),
    }
    u = xyz(curve["plane"]["xdir"]) * curve.get("firstRadius", curve.get("radius"))
    v = xyz(curve["plane"]["ydir"]) * curve.get("secondRadius", curve.get("radius"))
    angles = (trim["start"] + (trim["end"] - trim["start"]) * step / 256 for step in range(257))
    return [xyz(curve["plane"]["origin"]) + u * math.cos(angle) + v * math.sin(angle) for angle in angles]


def measure_object(item: Json, layer: str, matrix: Matrix44, into: Measures) -> None:
    def pen_of(painted: Json) -> Pen:
        material = painted.get("renderMaterial")
        return layer, f"#{material['diffuse'] & 0xFFFFFF:06x}" if material else FOREGROUND

    kind = item["speckle_type"].rpartition(".")[2]
    if kind == "Collection":
        for element in item["elements"]:
            measure_object(element, item["name"].upper(), matrix, into)
    elif kind == "BlockInstance":
        local = Matrix44(item["transform"]["matrix"])
        local.transpose()
        for element in item["definition"]["geometry"]:
            measure_object(element, layer, local @ matrix, into)
    elif kind == "Region":
        for loop in [item["boundary"], *item["innerLoops"]]:
            points = list(matrix.transform_vertices(curve_points(loop)))
            into.add_line("fills" if "hatch" in item else "curves", pen_of(loop), points)
    elif kind == "Mesh":
        vertices, numbers = list(matrix.transform_vertices(triples(item["vertices"]))), iter(item["faces"])
        for count in numbers:
            into.add_face(pen_of(item), [vertices[next(numbers)] for _ in range(count)])
    elif kind == "Point":
        into.add_point(pen_of(item), matrix.transform(xyz(item)))
    else:
        into.add_line("curves", pen_of(item), list(matrix.transform_vertices(curve_points(item))))


def differences(found: Measures, expected: Measures, notes: str) -> list[str]:
    faults = []
    for what, pen in sorted({*found.totals, *expected.totals}):
        value, most = found.totals[what, pen], expected.totals[what, pen]
        least = most
        if what == "curves":
            # A loop that a hatch fills counts as a fill, and duplicates are left out with a note.
            least -= expected.totals["fills", pen]
            least -= expected.totals["repeated curves", pen] if "duplicates" in notes else 0
        elif what == "fills":
            least -= expected.totals["repeated fills", pen]
        if (
            not what.startswith("repeated")
            and not least - TOLERANCE * most <= value <= most * (1 + TOLERANCE) + 1e-9
        ):
            faults.append(f"{what} of {pen}: found {value:.6g}, expected {most:.6g}")
    if found.bounds.has_data and expected.bounds.has_data:
        slack = TOLERANCE * expected.bounds.size.magnitude + 1e-9
        if any(a.distance(b) > slack for a, b in zip(found.bounds, expected.bounds, strict=True)):
            faults.append(f"bounds: found {found.bounds}, expected {expected.bounds}")
    return faults


def compare(file: Path, output: Path) -> str:
    """Prints what differs, and returns the verdict."""
    try:
        expected = measure_with_ezdxf(open_with_ezdxf(file))
    except (ezdxf.DXFError, ValueError, IndexError, ZeroDivisionError) as error:
        print(f"not read by ezdxf: {file.name}: {error!r}")
        return "not read by ezdxf"
    command = [scadkit(), "convert", file, output, "--inline"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, check=False)
    notes = "\n".join(line for line in result.stderr.splitlines() if not line.startswith("wrote"))
    found = Measures()
    if result.returncode == 0:
        for element in json.loads(output.read_text())["elements"]:
            measure_object(element, "0", Matrix44(), found)
    faults = differences(found, expected, notes)
    if not faults and result.returncode == 0:
        return "agree" if expected.totals else "agree that nothing is drawn"
    verdict = "refused" if result.returncode else "differ with a note" if notes else "differ in silence"
    print(f"{verdict}: {file.name}", *faults[:5], *notes.splitlines(), sep="\n  ", flush=True)
    return verdict


def main() -> int:
    logging.disable()
    for number, grey in GREYS.items():
        colors.DXF_DEFAULT_COLORS[number] = grey
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1]) if sys.argv[1:] else write_drawings(Path(scratch))
        files = sorted(file for file in folder.iterdir() if file.suffix.lower() == ".dxf")
        verdicts = Counter(compare(file, Path(scratch) / "model.json") for file in files)
    is_ok = bool(files) and all(verdict.startswith("agree") for verdict in verdicts)
    print(f"{'ok' if is_ok else 'FAILED'}: ezdxf and scadkit read {len(files)} DXF files: {dict(verdicts)}")
    return 0 if is_ok else 1


if __name__ == "__main__":
    sys.exit(main())
