"""Writes, with ezdxf, drawings that hold each kind of entity that scadkit reads."""

from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.render import forms

TILTED = {"extrusion": (1, 2, 3)}
MIRRORED = {"extrusion": (0, 0, -1)}


def add_classic_entities(document: Drawing) -> None:
    """Adds what release 12 has. Each case has a layer of its own, so that each is compared alone."""
    space = document.modelspace()
    # Programs disagree on the darkest pale shades, which some lighten for a black background.
    for number in (it for it in range(1, 256) if it < 100 or it % 10 not in (7, 9)):
        space.add_line((number, 0, 0), (number, 1, number / 9), {"layer": "index", "color": number})
    document.layers.add("Контур", color=30)
    document.layers.add("frozen").freeze()
    document.layers.add("off").off()
    for layer in ("Контур", "frozen", "off"):
        space.add_circle((0, 0), 5, {"layer": layer})
    space.add_arc((300, 4, 5), 6, 300, 40, dxfattribs={"layer": "arc", **TILTED})
    corners = [(0, 0, 0.4), (90, 0, -2), (90, 70, 0)]
    space.add_polyline2d(corners, "xyb", close=True, dxfattribs={"layer": "bulges", **MIRRORED})
    space.add_polyline3d([(0, 0, 0), (1, 2, 3), (4, 0, -60)], dxfattribs={"layer": "spatial"})
    space.add_solid([(0, 0), (4, 0), (0, 3), (5, 3)], {"layer": "solid"})
    space.add_3dface([(0, 0, 0), (4, 0, 1), (4, 3, 1), (0, 3, 0)], {"layer": "face"})
    space.add_point((1, 2, 3), {"layer": "point"})
    forms.cube().render_polyface(space, {"layer": "polyface"})
    grid = space.add_polymesh((3, 4), {"layer": "grid"})
    for row in range(3):
        for column in range(4):
            grid.set_mesh_vertex((row, column), (row, column, row * column))

    outer, inner = document.blocks.new("outer", (1, 2)), document.blocks.new("inner", (3, 0))
    inner.add_circle((0, 0), 1, {"color": 0})
    inner.add_line((0, 0), (5, 5))
    inner.add_line((0, 0), (7, 0), {"layer": "Контур"})
    outer.add_blockref("inner", (9, 9), {"rotation": 30, "color": 0})
    stretched = {"layer": "Контур", "color": 5, "xscale": -2, "yscale": 3, "rotation": 70}
    space.add_blockref("outer", (0, 400), stretched).grid((2, 3), (40, 50))
    space.add_blockref("outer", (0, -200, 7), {"layer": "insert", "color": 1, **TILTED})


def add_modern_entities(document: Drawing) -> None:
    space = document.modelspace()
    space.add_ellipse((5, 5), (3, 4), 0.3, 5, 2, {"layer": "ellipse", **MIRRORED})
    space.add_lwpolyline([(0, 0, 1), (9, 0, 0), (9, 9, 0)], "xyb", dxfattribs={"elevation": 300, **TILTED})
    points = [(0, 0), (10, 20), (25, -5), (30, 9), (50, 0)]
    space.add_spline(points, dxfattribs={"layer": "fit points"})
    steered = space.add_spline(points, dxfattribs={"layer": "tangents"})
    steered.dxf.start_tangent, steered.dxf.end_tangent = (0, -1, 0), (1, 0, 0)
    space.add_rational_spline(points, [1, 3, 1, 0.5, 1], dxfattribs={"layer": "weights"})
    forms.cylinder(7).render_mesh(space, {"layer": "mesh"})
    hatch = space.add_hatch(3, {"layer": "hatch"})
    hatch.paths.add_polyline_path([(-50, -50, 0.3), (50, -50, 0), (50, 50, 0), (-50, 50, 0)])
    edges = hatch.paths.add_edge_path()
    edges.add_arc((0, 0), 10, 0, 90, ccw=False)
    edges.add_line((10, 0), (0, 10))
    hatch.paths.add_edge_path().add_ellipse((0, -20), (8, 6), 0.5, 30, 200)


def write_drawings(folder: Path) -> Path:
    for version in ("R12", "R2000", "R2018"):
        document = ezdxf.new(version, units=ezdxf.units.IN)
        document.encoding = "cp1251"
        add_classic_entities(document)
        if version != "R12":
            add_modern_entities(document)
        for form in ("asc", "bin"):
            document.saveas(folder / f"{version}-{form}.dxf", fmt=form)
    return folder
