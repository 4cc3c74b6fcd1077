//! Boxes, surfaces, point clouds and Breps as Speckle stores them.

use std::sync::Arc;

use super::{Declared, Depiction, MemberReader, Stored, flat};
use crate::geometry::{Brep, GeometryError, Interval, Knots, NurbsSurface, OrientedBox, Pointcloud};
use crate::member::display_values;
use crate::{Color, Kind, Object, Units, Value};

impl Stored for OrientedBox {
    const TYPE_NAME: &'static str = "Objects.Geometry.Box";
    const DESCRIPTION: &'static str = "A box along the axes of a plane.";
    const DEPICTION: Depiction = Depiction::Surface;
    const MEMBERS: Declared = &[
        ("basePlane", Kind::Object, "Its origin and axes."),
        ("xSize", Kind::Object, "The interval that it spans along the X axis."),
        ("ySize", Kind::Object, "The interval that it spans along the Y axis."),
        ("zSize", Kind::Object, "The interval that it spans along the normal."),
    ];
    const VARIANTS: &'static [&'static str] = &["plane"];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let size = |name| reader.part::<Interval>(name).map(|size| size.scaled(reader.factor()));
        let plane = reader.part(reader.spelling("basePlane", "plane"))?;
        Ok(Self { plane, sizes: [size("xSize")?, size("ySize")?, size("zSize")?] })
    }

    fn values(&self, units: Units) -> Vec<Value> {
        std::iter::once(self.plane.nested(units)).chain(self.sizes.map(|size| size.nested(units))).collect()
    }
}

impl Stored for NurbsSurface {
    const TYPE_NAME: &'static str = "Objects.Geometry.Surface";
    const DESCRIPTION: &'static str = "An untrimmed NURBS surface.";
    const DEPICTION: Depiction = Depiction::Surface;
    const MEMBERS: Declared = &[
        (
            "pointData",
            Kind::Numbers,
            "Three coordinates and a weight for each control point, V running fastest.",
        ),
        ("rational", Kind::Bool, "Whether the weights differ."),
        ("degreeU", Kind::Integer, "The degree along U."),
        ("countU", Kind::Integer, "The number of control points along U."),
        ("knotsU", Kind::Numbers, "The knots along U."),
        ("domainU", Kind::Object, "The interval of U."),
        ("closedU", Kind::Bool, "Whether it closes along U."),
        ("degreeV", Kind::Integer, "The degree along V."),
        ("countV", Kind::Integer, "The number of control points along V."),
        ("knotsV", Kind::Numbers, "The knots along V."),
        ("domainV", Kind::Object, "The interval of V."),
        ("closedV", Kind::Bool, "Whether it closes along V."),
    ];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let knots =
            |degree, count, values| Knots::new(reader.get(degree)?, reader.get(count)?, reader.get(values)?);
        let split = |[x, y, z, weight]: [f64; 4]| ([x, y, z].map(|length| length * reader.factor()), weight);
        let (points, weights) = reader.groups("pointData")?.into_iter().map(split).unzip();
        Self::new(
            [knots("degreeU", "countU", "knotsU")?, knots("degreeV", "countV", "knotsV")?],
            points,
            weights,
        )
    }

    fn values(&self, units: Units) -> Vec<Value> {
        let weights = self.weights();
        let data = self.points().iter().zip(weights).flat_map(|(&[x, y, z], &weight)| [x, y, z, weight]);
        let mut values =
            vec![data.collect::<Vec<_>>().into(), weights.iter().any(|&it| it != weights[0]).into()];
        for (knots, closed) in self.knots().iter().zip(self.closed_directions()) {
            values.extend([knots.degree(), knots.count()].map(|number| Value::Int(number as i64)));
            values.extend([knots.values().to_vec().into(), knots.domain().nested(units), closed.into()]);
        }
        values
    }
}

impl Stored for Pointcloud {
    const TYPE_NAME: &'static str = "Objects.Geometry.Pointcloud";
    const DESCRIPTION: &'static str = "Loose points.";
    const DEPICTION: Depiction = Depiction::Points;
    const MEMBERS: Declared = &[
        ("points", Kind::Numbers, "Three coordinates for each point."),
        ("colors", Kind::Numbers, "An ARGB colour for each point."),
        ("sizes", Kind::Numbers, "How large to draw each point."),
    ];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        // Signed or not, the low 32 bits are the same.
        let colors = reader.list::<i64>("colors")?.into_iter().map(|argb| Color::from_argb(argb as u32));
        Self::new(reader.points("points")?, colors.collect(), reader.list("sizes")?)
    }

    fn values(&self, _: Units) -> Vec<Value> {
        let colors = self.colors().iter().map(|color| color.to_argb().cast_signed());
        vec![flat(self.points()), colors.collect::<Vec<_>>().into(), self.sizes().to_vec().into()]
    }
}

impl Stored for Brep {
    const TYPE_NAME: &'static str = "Objects.Geometry.Brep";
    const DESCRIPTION: &'static str = "A solid of trimmed surfaces.";
    const DEPICTION: Depiction = Depiction::Display;
    const MEMBERS: Declared = &[("displayValue", Kind::Any, "The meshes that show it.")];
    const VARIANTS: &'static [&'static str] = &[
        "Surfaces",
        "SurfacesValue",
        "Curve3D",
        "Curve3DValues",
        "Curve2D",
        "Curve2DValues",
        "Vertices",
        "VerticesValue",
        "Edges",
        "EdgesValue",
        "Loops",
        "LoopsValue",
        "Trims",
        "TrimsValue",
        "Faces",
        "FacesValue",
        "Orientation",
    ];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let mesh = |part: &Arc<Object>| match **part {
            Object::Mesh(ref mesh) => reader.inside(part)?.converted_mesh(mesh),
            _ => Err(reader.malformed("displayValue")),
        };
        Ok(Self { meshes: display_values(reader.object).into_iter().map(mesh).collect::<Result<_, _>>()? })
    }

    fn values(&self, _: Units) -> Vec<Value> {
        vec![self.meshes.iter().cloned().map(Arc::<Object>::from).collect::<Vec<_>>().into()]
    }
}
