//! Spells the call that stands for a node in a CSG file, without its children.

use super::numbers::{Exact, USUAL_FACETS, facets, list, sides, vector};
use crate::number::Rounded;
use crate::tree::{
    Color, Corners, Dimension, LinearExtrude, NodeKind, Operation, Resize, Ring, RoofMethod, Shape,
};

pub const EMPTY_SQUARE: &str = "square(size = [0, 0], center = false)";

pub fn head(kind: &NodeKind) -> String {
    match kind {
        NodeKind::Shape(it) => shape(it),
        NodeKind::Operation(it) => operation(it),
        NodeKind::Transform(matrix) => {
            format!("multmatrix({})", list(matrix.row_iter().map(|row| list(row.iter().copied().map(Exact)))))
        }
        NodeKind::Color(color) => {
            let opacity = f64::from(color.alpha) / f64::from(Color::OPAQUE);
            let channels = color.rgb.map(|channel| f64::from(channel) / 255.0).into_iter().chain([opacity]);
            format!("color({})", list(channels.map(Rounded)))
        }
        _ => "group()".into(),
    }
}

pub fn polygon(ring: &Ring) -> String {
    format!("polygon(points = {}, paths = undef, convexity = 1)", list(ring.iter().map(|it| vector(it))))
}

fn shape(shape: &Shape) -> String {
    match *shape {
        Shape::Cube { size, center } => format!("cube(size = {}, center = {center})", vector(&size)),
        Shape::Square { size, center } => format!("square(size = {}, center = {center})", vector(&size)),
        Shape::Sphere { radius, sides: it } => {
            format!("sphere({}, r = {})", sides(it, radius), Exact(radius))
        }
        Shape::Circle { radius, sides: it } => {
            format!("circle({}, r = {})", sides(it, radius), Exact(radius))
        }
        Shape::Cylinder { height, radii, sides: it, center } => {
            let (sides, [r1, r2]) = (sides(it, radii[0].max(radii[1])), radii.map(Exact));
            format!("cylinder({sides}, h = {}, r1 = {r1}, r2 = {r2}, center = {center})", Exact(height))
        }
        Shape::Polyhedron(ref polyhedron) => {
            // Scripts list the corners of a face clockwise, and the tree counterclockwise.
            let faces = list(polyhedron.faces().map(|face| list(face.iter().rev())));
            let points = list(polyhedron.points.iter().map(|it| vector(it)));
            format!("polyhedron(points = {points}, faces = {faces}, convexity = 1)")
        }
        // The writer takes a shape of several rings apart, so these have one.
        Shape::Polygon(ref rings) | Shape::Outlines(ref rings) => {
            rings.first().map_or(EMPTY_SQUARE.into(), polygon)
        }
        Shape::Empty(Dimension::Flat) => EMPTY_SQUARE.into(),
        Shape::Empty(Dimension::Solid) => "cube(size = [0, 0, 0], center = false)".into(),
    }
}

fn operation(operation: &Operation) -> String {
    use Operation::*;
    let arguments = match *operation {
        Union | Difference | Intersection | Hull | Fill => String::new(),
        Minkowski => "convexity = 0".into(),
        Offset { distance, corners: Corners::Round { sides: it } } => {
            format!("r = {}, {}", Exact(distance), sides(it, distance.abs()))
        }
        Offset { distance, corners } => {
            let chamfer = corners == Corners::Chamfered;
            format!("delta = {}, chamfer = {chamfer}, {}", Exact(distance), facets(&USUAL_FACETS))
        }
        Projection { cut } => format!("cut = {cut}, convexity = 0"),
        Resize(ref it) | ResizeAlong(ref it) => resize(it),
        LinearExtrude(ref it) => linear_extrude(it),
        Roof(RoofMethod::Straight) => {
            format!("method = \"straight\", {}, convexity = 1", facets(&USUAL_FACETS))
        }
        Roof(RoofMethod::Voronoi(ref it)) => format!("method = \"voronoi\", {}, convexity = 1", facets(it)),
        RotateExtrude { start, angle, facets: ref it } => {
            format!("angle = {}, start = {}, convexity = 2, {}", Exact(angle), Exact(start), facets(it))
        }
    };
    format!("{}({arguments})", operation.name())
}

fn resize(Resize { size, automatic }: &Resize) -> String {
    let ([x, y, z], [a, b, c]) = (size.map(Exact), automatic.map(u8::from));
    format!("newsize = [{x},{y},{z}], auto = [{a},{b},{c}], convexity = 0")
}

fn linear_extrude(extrude: &LinearExtrude) -> String {
    let LinearExtrude { direction: [x, y, z], center, twist, scale, slices, segments, .. } = *extrude;
    let height = x.hypot(y).hypot(z);
    let arguments = [
        Some(format!("height = {}", Exact(height))),
        ([x, y] != [0.0; 2]).then(|| format!("v = {}", vector(&[x, y, z].map(|it| it / height)))),
        center.then(|| "center = true".into()),
        (twist != 0.0).then(|| format!("twist = {}", Exact(twist))),
        slices.map(|count| format!("slices = {count}")),
        segments.map(|count| format!("segments = {count}")),
        // FreeCAD fails on a scale that is one number.
        (scale != [1.0; 2]).then(|| format!("scale = {}", vector(&scale))),
        Some(facets(&extrude.facets)),
    ];
    Vec::from_iter(arguments.into_iter().flatten()).join(", ")
}
