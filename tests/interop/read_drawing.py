"""Reports what an outside library finds in a drawing: ezdxf in a DXF file, and resvg in an SVG file.

With `--write`, ezdxf saves a drawing that has each kind of curve.
"""

import io
import json
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import ezdxf
import resvg_py
from ezdxf.entities import DXFGraphic
from ezdxf.math import Vec3
from PIL import Image

PRECISION = 1e-6
HAIRLINE = 0.025
# A hairline is then two pixels wide. resvg only approximates a thinner stroke.
PIXELS_PER_MM = 80


def expanded(entities: Iterable[DXFGraphic]) -> Iterator[DXFGraphic]:
    """Replaces inserts by their contents, and polylines by their lines and arcs."""
    for entity in entities:
        if entity.dxftype() in ("INSERT", "LWPOLYLINE", "POLYLINE"):
            yield from expanded(entity.virtual_entities())
        else:
            yield entity


def points_of(entity: DXFGraphic) -> list[Vec3]:
    if entity.dxftype() == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    return list(entity.flattening(PRECISION))


def read_dxf(file: Path) -> dict[str, object]:
    document = ezdxf.readfile(file)
    audit = document.audit()
    lengths: dict[str, float] = defaultdict(float)
    moments: dict[str, Vec3] = defaultdict(Vec3)
    colors: dict[str, str] = {}
    for entity in expanded(document.modelspace()):
        name, points = entity.dxf.layer, points_of(entity)
        for start, end in zip(points, points[1:], strict=False):
            lengths[name] += start.distance(end)
            moments[name] += start.lerp(end) * start.distance(end)
        layer = document.layers.get(name)
        colors[name] = f"{layer.color} #{bytes(layer.rgb or (0, 0, 0)).hex()}"
    names = sorted(lengths)
    return {
        "faults": [it.message for it in audit.errors + audit.fixes],
        "kinds": sorted(entity.dxftype() for entity in document.modelspace()),
        "layers": names,
        "colors": [colors[name] for name in names],
        "lengths": [lengths[name] for name in names],
        "centers": [list(moments[name] / lengths[name]) for name in names],
    }


def read_svg(file: Path) -> dict[str, object]:
    """Finds the length of the hairlines of each pure colour from the ink that they leave."""
    png = resvg_py.svg_to_bytes(svg_path=str(file), dpi=25.4 * PIXELS_PER_MM)
    picture = Image.open(io.BytesIO(bytes(png))).convert("RGBA")
    ink: dict[str, float] = defaultdict(float)
    for count, (*channels, alpha) in picture.getcolors(1 << 24) or []:
        if alpha:
            ink["#" + "".join("ff" if it > 127 else "00" for it in channels)] += count * alpha / 255
    size = [math.floor(side / PIXELS_PER_MM + 0.5) for side in picture.size]
    return {"size": size, **{color: pixels / PIXELS_PER_MM**2 / HAIRLINE for color, pixels in ink.items()}}


def write_curves(file: Path) -> None:
    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()

    def on(layer: str, **others: object) -> dict[str, object]:
        document.layers.add(layer)
        return {"layer": layer, **others}

    space.add_line((0, 0, 1), (3, 4, 13), on("line"))
    space.add_circle((20, 0, 50), 3, on("circle"))
    space.add_arc((-40, 0), 5, 300, 45, dxfattribs=on("mirrored", extrusion=(0, 0, -1)))
    space.add_arc((60, 0, 2), 5, 10, 200, dxfattribs=on("tilted", extrusion=(1, 2, 2)))
    space.add_ellipse((80, 0), (3, 4), 0.5, 1, 5, on("ellipse"))
    slot = [(0, 20, 0), (20, 20, 1), (20, 30, -0.2), (0, 30, 1)]
    space.add_lwpolyline(slot, "xyb", close=True, dxfattribs=on("slot"))
    space.add_polyline3d([(0, 40, 0), (5, 40, 0), (5, 45, 0), (5, 45, 5)], dxfattribs=on("bent"))
    controls = [(30, 40), (35, 50), (40, 35), (45, 50), (50, 40)]
    space.add_rational_spline(controls, [1, 2, 1, 0.5, 1], dxfattribs=on("spline"))
    document.blocks.new("quarter").add_arc((0, 0), 2, 0, 90, dxfattribs=on("stretched"))
    space.add_blockref("quarter", (70, 40), {"xscale": -3, "rotation": 30})
    document.saveas(file)


if __name__ == "__main__":
    path = Path(sys.argv[-1])
    if "--write" in sys.argv:
        write_curves(path)
    else:
        print(json.dumps(read_dxf(path) if path.suffix == ".dxf" else read_svg(path)))
