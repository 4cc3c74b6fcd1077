//! How Speckle stores the types that a model has fields for.

use super::Kind::{Any, Bool, Integer, Map, Number, Numbers, Object, Objects, Outline, Outlines, Text};
use super::Schema;

pub(super) fn schemas() -> Vec<Schema> {
    let name = ("name", Text, "Its name.");
    let parameters = ("parameters", Map, "The values that it was made from.");
    let material = ("renderMaterial", Object, "How it looks.");
    vec![
        Schema::of_members(
            "Objects.Geometry.Mesh",
            "A surface of flat faces.",
            &[
                ("vertices", Numbers, "Three coordinates for each vertex."),
                ("faces", Numbers, "For each face, the number of its corners and then their indices."),
                ("colors", Numbers, "An ARGB colour for each vertex."),
                ("vertexNormals", Numbers, "Three numbers for each vertex."),
                ("textureCoordinates", Numbers, "Two numbers for each vertex."),
                material,
            ],
        ),
        Schema::of_members(
            "Objects.Geometry.Polyline",
            "A chain of straight lines.",
            &[
                ("value", Numbers, "Three coordinates for each point."),
                ("closed", Bool, "Whether a line joins the last point to the first."),
            ],
        ),
        Schema::of_members(
            "Objects.Geometry.Region",
            "A flat shape.",
            &[
                ("boundary", Outline, "The curve around it."),
                ("innerLoops", Outlines, "The curves around its holes."),
                ("displayValue", Objects, "The meshes that fill it."),
            ],
        ),
        Schema::of_members(
            "Objects.Other.BlockDefinition",
            "Contents that instances place.",
            &[
                name,
                parameters,
                ("source", Map, "The file and the line that define it."),
                ("geometry", Objects, "Geometry, and instances of other definitions."),
            ],
        ),
        Schema::of_members(
            "Objects.Other.BlockInstance",
            "One placement of a block definition.",
            &[("definition", Object, "What it places."), ("transform", Object, "Where it places that.")],
        )
        .extending(<crate::elements::AnyInstance as super::ElementType>::schema()),
        Schema::of_members(
            "Objects.Other.Transform",
            "An affine transform.",
            &[("matrix", Numbers, "16 numbers, row by row.")],
        ),
        Schema::of_members(
            "Objects.Other.RenderMaterial",
            "How a surface looks.",
            &[
                name,
                ("diffuse", Integer, "The ARGB colour of the surface."),
                ("emissive", Integer, "The ARGB colour of the light that it gives off."),
                ("opacity", Number, "From 0, invisible, to 1."),
                ("metalness", Number, "From 0 to 1, a metal."),
                ("roughness", Number, "From 0, a mirror, to 1."),
            ],
        ),
        Schema::of_members(
            "Speckle.Core.Models.Collection",
            "A named group of objects.",
            &[
                name,
                parameters,
                ("collectionType", Text, "What sort of group it is."),
                ("elements", Objects, "What it groups."),
            ],
        ),
        Schema::of_members(
            "Speckle.Core.Models.DataChunk",
            "A piece of a long list.",
            &[("data", Any, "The items.")],
        ),
    ]
}
