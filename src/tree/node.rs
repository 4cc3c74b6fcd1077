//! The kinds of node in the object tree. Arguments are checked and resolved before they get here.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use nalgebra::Matrix4;
use scadkit_objects::{Element, Mesh};

use super::{Dimension, Facets, Parameters, Ring};
use crate::syntax::ast::Modifier;
use crate::syntax::{Source, Span};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Gives no geometry, whatever its children are.
    Nothing,
    Shape(Shape),
    /// Children side by side, each keeping its structure.
    Group,
    Transform(Box<Matrix4<f64>>),
    Color(Color),
    Modified(Modifier),
    /// Makes one shape of its children.
    Operation(Operation),
    /// The body of a module, as one call evaluated it.
    Call(Arc<Call>),
    /// What the enclosing call was given as children: text of its caller.
    Children,
    /// `part()`: its child as one named, fused definition.
    Part(Arc<Call>),
    /// An element, which its child shows.
    Element(Arc<Element>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Cube {
        size: [f64; 3],
        center: bool,
    },
    Sphere {
        radius: f64,
        sides: u32,
    },
    Cylinder {
        height: f64,
        radii: [f64; 2],
        sides: u32,
        center: bool,
    },
    Polyhedron(Arc<Polyhedron>),
    Square {
        size: [f64; 2],
        center: bool,
    },
    Circle {
        radius: f64,
        sides: u32,
    },
    /// The area inside an odd number of these rings.
    Polygon(Arc<[Ring]>),
    /// The area that these rings wind around.
    Outlines(Arc<[Ring]>),
    /// No shape, though it still makes the group around it 2D or 3D.
    Empty(Dimension),
}

impl Shape {
    pub fn dimension(&self) -> Dimension {
        match self {
            Shape::Cube { .. } | Shape::Sphere { .. } | Shape::Cylinder { .. } | Shape::Polyhedron(_) => {
                Dimension::Solid
            }
            Shape::Square { .. } | Shape::Circle { .. } | Shape::Polygon(_) | Shape::Outlines(_) => {
                Dimension::Flat
            }
            Shape::Empty(dimension) => *dimension,
        }
    }
}

/// Faces run counter-clockwise, seen from outside.
#[derive(Debug, Default, PartialEq)]
pub struct Polyhedron {
    pub points: Vec<[f64; 3]>,
    corners: Vec<u32>,
    face_ends: Vec<usize>,
}

impl Polyhedron {
    pub fn new(points: Vec<[f64; 3]>) -> Polyhedron {
        Polyhedron { points, ..Polyhedron::default() }
    }

    pub fn add_face(&mut self, corners: impl IntoIterator<Item = u32>) {
        self.corners.extend(corners);
        self.face_ends.push(self.corners.len());
    }

    pub fn faces(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.face_ends);
        starts.zip(&self.face_ends).map(|(&start, &end)| &self.corners[start..end])
    }
}

impl From<&Mesh> for Polyhedron {
    fn from(mesh: &Mesh) -> Polyhedron {
        let mut polyhedron = Polyhedron::new(mesh.vertices().to_vec());
        mesh.faces().for_each(|face| polyhedron.add_face(face.iter().copied()));
        polyhedron
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Union,
    Difference,
    Intersection,
    Hull,
    Minkowski,
    Fill,
    Offset {
        distance: f64,
        corners: Corners,
    },
    Projection {
        cut: bool,
    },
    Resize(Resize),
    /// Scales its first child as a resize would scale the second.
    ResizeAlong(Resize),
    LinearExtrude(Box<LinearExtrude>),
    RotateExtrude {
        start: f64,
        angle: f64,
        facets: Facets,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Corners {
    Round { sides: u32 },
    Sharp,
    Chamfered,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resize {
    /// Zero leaves an axis alone, unless it is `automatic`.
    pub size: [f64; 3],
    pub automatic: [bool; 3],
}

#[derive(Clone, Debug, PartialEq)]
pub struct LinearExtrude {
    pub direction: [f64; 3],
    pub center: bool,
    pub twist: f64,
    pub scale: [f64; 2],
    pub slices: Option<u32>,
    pub segments: Option<u32>,
    pub facets: Facets,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Color {
    pub rgb: [u8; 3],
    /// From 0 to [`Color::OPAQUE`].
    pub alpha: u32,
    /// The name that the script gave it by.
    pub name: Option<Arc<str>>,
}

impl Color {
    pub const OPAQUE: u32 = 1_000_000;

    /// The alpha of an opacity from 0 to 1.
    pub fn alpha_of(opacity: f64) -> u32 {
        (opacity.clamp(0.0, 1.0) * f64::from(Color::OPAQUE)).round() as u32
    }
}

#[derive(Debug, PartialEq)]
pub struct Call {
    pub origin: Arc<Origin>,
    pub parameters: Parameters,
}

impl Origin {
    pub fn new(name: &str, source: &Source, span: Span) -> Origin {
        Origin {
            name: name.into(),
            file: source.name.clone(),
            line: source.line(span),
            in_library: source.in_library,
        }
    }
}

/// A module's name and where it is defined.
#[derive(Debug, PartialEq, Hash)]
pub struct Origin {
    pub name: String,
    pub file: String,
    pub line: usize,
    pub in_library: bool,
}

impl Operation {
    /// Whether it tells its children apart. The others work on their union.
    pub fn takes_several(&self) -> bool {
        use Operation::*;
        matches!(self, Difference | Intersection | Minkowski | ResizeAlong(_))
    }
}

impl Kind {
    pub fn empty(dimension: Dimension) -> Kind {
        Kind::Shape(Shape::Empty(dimension))
    }

    /// The dimension that its children must have, if only one will do.
    pub(super) fn takes(&self) -> Option<Dimension> {
        use Operation::*;
        match self {
            Kind::Operation(Offset { .. } | LinearExtrude(_) | RotateExtrude { .. }) => Some(Dimension::Flat),
            Kind::Operation(Projection { .. }) => Some(Dimension::Solid),
            _ => None,
        }
    }

    /// The dimension of its result, unless that is its children's.
    pub(super) fn gives(&self) -> Option<Dimension> {
        use Operation::*;
        match self {
            Kind::Shape(shape) => Some(shape.dimension()),
            Kind::Operation(Projection { .. }) => Some(Dimension::Flat),
            Kind::Operation(LinearExtrude(_) | RotateExtrude { .. }) => Some(Dimension::Solid),
            _ => None,
        }
    }
}

/// Hashes numbers so that those that are equal, 0 and -0 included, hash alike.
pub fn hash_numbers(numbers: &[f64], state: &mut impl Hasher) {
    for number in numbers {
        state.write_u64((number + 0.0).to_bits());
    }
}

/// Covers what commonly tells nodes apart; equality sees to the rest.
impl Hash for Kind {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Kind::Transform(matrix) => hash_numbers(matrix.as_slice(), state),
            Kind::Color(color) => color.hash(state),
            Kind::Call(call) | Kind::Part(call) => call.hash(state),
            Kind::Element(element) => format!("{element:?}").hash(state),
            Kind::Shape(Shape::Cube { size, .. }) => hash_numbers(size, state),
            Kind::Shape(Shape::Square { size, .. }) => hash_numbers(size, state),
            Kind::Shape(Shape::Sphere { radius, .. } | Shape::Circle { radius, .. }) => {
                hash_numbers(&[*radius], state)
            }
            Kind::Shape(Shape::Cylinder { height, radii, .. }) => {
                hash_numbers(&[*height, radii[0], radii[1]], state)
            }
            Kind::Shape(Shape::Polyhedron(polyhedron)) => {
                hash_numbers(polyhedron.points.as_flattened(), state)
            }
            Kind::Shape(Shape::Polygon(rings) | Shape::Outlines(rings)) => {
                rings.iter().for_each(|ring| hash_numbers(ring.as_flattened(), state));
            }
            Kind::Operation(Operation::Offset { distance, .. }) => hash_numbers(&[*distance], state),
            Kind::Operation(Operation::Resize(resize)) => hash_numbers(&resize.size, state),
            Kind::Operation(Operation::RotateExtrude { start, angle, .. }) => {
                hash_numbers(&[*start, *angle], state)
            }
            Kind::Operation(Operation::LinearExtrude(extrude)) => {
                hash_numbers(&[extrude.direction[2], extrude.twist, extrude.scale[0]], state);
            }
            _ => {}
        }
    }
}

impl Hash for Call {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.origin.name.hash(state);
        self.parameters.iter().for_each(|(_, value)| value.hash(state));
    }
}
