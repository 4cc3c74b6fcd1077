//! Defines the primitives, which are the leaves of the object tree. A round primitive already has its number
//! of sides, so `$fn`, `$fa` and `$fs` play no further part for it.

use std::sync::Arc;

use scadkit_converters::planar::{Facets, Ring};
use scadkit_objects::Mesh;

/// The number of sides of a circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sides {
    pub count: u32,
    /// Whether `$fn` set it. If not, the script meant a circle however few they are.
    pub is_chosen: bool,
}

impl Sides {
    pub fn of(facets: &Facets, radius: f64) -> Sides {
        Sides { count: facets.circle(radius), is_chosen: facets.count > 0.0 }
    }
}

/// Whether a shape is 2D or 3D.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dimension {
    Flat,
    Solid,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Cube {
        size: [f64; 3],
        center: bool,
    },
    Sphere {
        radius: f64,
        sides: Sides,
    },
    Cylinder {
        height: f64,
        radii: [f64; 2],
        sides: Sides,
        center: bool,
    },
    Polyhedron(Arc<Polyhedron>),
    Square {
        size: [f64; 2],
        center: bool,
    },
    Circle {
        radius: f64,
        sides: Sides,
    },
    /// The area inside an odd number of these rings.
    Polygon(Arc<[Ring]>),
    /// The area that these rings wind around.
    Outlines(Arc<[Ring]>),
    /// A primitive without geometry, such as `cube(0)`. It still makes the group around it 2D or 3D.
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

/// A mesh of polygonal faces, whose corners run counter-clockwise as seen from outside.
#[derive(Debug, Default, PartialEq)]
pub struct Polyhedron {
    pub points: Vec<[f64; 3]>,
    /// The point indices of all faces, one face after another.
    corners: Vec<u32>,
    /// The position in `corners` at which each face ends.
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

impl From<&Mesh> for Shape {
    fn from(mesh: &Mesh) -> Shape {
        let mut polyhedron = Polyhedron::new(mesh.vertices().to_vec());
        mesh.faces().for_each(|face| polyhedron.add_face(face.iter().copied()));
        Shape::Polyhedron(polyhedron.into())
    }
}
