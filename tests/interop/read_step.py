"""Prints, as JSON, what OpenCASCADE finds in a STEP file: its solids, and its assembly as XCAF has it."""

import json
import sys
from collections import Counter
from collections.abc import Iterator

from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.Quantity import Quantity_ColorRGBA
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator, TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE, TopAbs_ShapeEnum, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_ColorTool, XCAFDoc_ColorType, XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

# The reader heals a gap between an edge and a face by widening their tolerance. In millimetres.
WIDEST_GAP = 1e-3


def children(label: TDF_Label, at_any_depth: bool = False) -> Iterator[TDF_Label]:
    iterator = TDF_ChildIterator(label, at_any_depth)
    while iterator.More():
        yield iterator.Value()
        iterator.Next()


def name_of(label: TDF_Label) -> str:
    name = TDataStd_Name()
    label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return str(name.Get().ToExtString())


def placed_products(product: TDF_Label) -> Iterator[TDF_Label]:
    """The product of each occurrence, at any depth."""
    for occurrence in filter(XCAFDoc_ShapeTool.IsComponent_s, children(product)):
        XCAFDoc_ShapeTool.GetReferredShape_s(occurrence, used := TDF_Label())
        yield used
        yield from placed_products(used)


def colors(labels: Iterator[TDF_Label]) -> Iterator[str]:
    for label in labels:
        color = Quantity_ColorRGBA()
        if XCAFDoc_ColorTool.GetColor_s(label, XCAFDoc_ColorType.XCAFDoc_ColorSurf, color):
            yield Quantity_ColorRGBA.ColorToHex_s(color).ToCString().lower()


def subshapes(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> Iterator[TopoDS_Shape]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def volume(solid: TopoDS_Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid, properties, 1e-7)
    return float(properties.Mass())


def report(path: str) -> dict[str, object]:
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    if not STEPCAFControl_Reader().Perform(path, document):
        return {"valid": False}
    shapes = XCAFDoc_DocumentTool.ShapesLabel_s(document.Main())
    [root] = filter(XCAFDoc_ShapeTool.IsFree_s, children(shapes))
    shape = XCAFDoc_ShapeTool.GetShape_s(root)
    BRepBndLib.AddOptimal_s(shape, box := Bnd_Box(), False, False)
    volumes = [volume(solid) for solid in subshapes(shape, TopAbs_SOLID)]
    gap = ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1)
    return {
        "valid": BRepCheck_Analyzer(shape).IsValid() and gap <= WIDEST_GAP and min(volumes, default=0) > 0,
        "solids": len(volumes),
        "faces": sum(1 for _ in subshapes(shape, TopAbs_FACE)),
        "volume": sum(volumes),
        "bounds": [*box.CornerMin().Coord(), *box.CornerMax().Coord()],
        "name": name_of(root),
        "products": Counter(map(name_of, children(shapes))),
        "placements": Counter(map(name_of, placed_products(root))),
        "colors": sorted(set(colors(children(shapes, at_any_depth=True)))),
    }


if __name__ == "__main__":
    print(json.dumps(report(sys.argv[1])))
