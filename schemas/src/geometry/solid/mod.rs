//! Defines [`Solid`], a boundary representation: faces on exact surfaces, which meet in edges on exact curves.
//!
//! The parts refer to each other by their positions in the lists of the solid. A tube has two planes and two
//! cylinders as its faces, and four circles as its edges, each with one vertex. A face that goes all around
//! its surface has no seam.

mod check;
mod spline;
mod transform;

pub(super) use self::check::unsound;
use super::{
    Bounds, Circle, Ellipse, HasArea, HasBounds, HasVolume, Mesh, NurbsCurve, NurbsSurface, Plane, Vector,
};
use crate::{Object, Transform};

/// One or more bodies that are bounded by exact faces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// The ends of the edges.
    pub vertices: Vec<[f64; 3]>,
    /// The edges. Each is used twice, once in each direction.
    pub edges: Vec<Edge>,
    /// The faces. Each belongs to one shell.
    pub faces: Vec<Face>,
    /// The connected pieces of material.
    pub bodies: Vec<Body>,
    /// The mesh that shows it.
    pub display: Mesh,
}

impl Solid {
    /// The type of the elements that store a solid.
    pub const TYPE_NAME: &str = "Scadkit.Solid";

    /// Whether `object` stores a solid. This is cheap, since its faces are not read.
    pub fn is_stored_in(object: &Object) -> bool {
        matches!(object, Object::Element(element) if element.base.is_a(Self::TYPE_NAME))
    }
}

/// That of its display mesh.
impl HasArea for Solid {
    fn area(&self) -> f64 {
        self.display.area()
    }
}

/// That of its display mesh.
impl HasVolume for Solid {
    fn volume(&self) -> f64 {
        self.display.volume()
    }
}

/// Those of its display mesh.
impl HasBounds for Solid {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        self.display.bounds_after(transform)
    }
}

/// A connected piece of material. All its faces look away from the material, also those of a cavity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// The faces of its outer shell.
    pub shell: Vec<usize>,
    /// The faces of each cavity.
    pub cavities: Vec<Vec<usize>>,
}

impl Body {
    /// A body without cavities.
    pub fn new(shell: Vec<usize>) -> Self {
        Self { shell, cavities: Vec::new() }
    }
}

/// A connected part of a surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Face {
    /// What it lies on.
    pub surface: Surface,
    /// Whether it looks against the normal of its surface, as the wall of a hole does.
    pub is_reversed: bool,
    /// Its boundaries, none if it is a whole sphere or torus. Seen from outside, the face lies to the left of
    /// each. On a plane, the first is the outer one.
    pub loops: Vec<Vec<EdgeUse>>,
}

impl Face {
    /// A face from its parts.
    pub fn new(surface: Surface, is_reversed: bool, loops: Vec<Vec<EdgeUse>>) -> Self {
        Self { surface, is_reversed, loops }
    }
}

/// An edge as a step in a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EdgeUse {
    /// The position of the edge.
    pub edge: usize,
    /// Whether the loop runs from its end to its start.
    pub is_reversed: bool,
}

impl EdgeUse {
    /// A use from its parts.
    pub fn new(edge: usize, is_reversed: bool) -> Self {
        Self { edge, is_reversed }
    }
}

/// The part of a curve between two vertices. If they are the same, it is the whole of a closed curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The positions of its start and its end among the vertices.
    pub ends: [usize; 2],
    /// What it follows.
    pub curve: EdgeCurve,
}

impl Edge {
    /// An edge from its parts.
    pub fn new(ends: [usize; 2], curve: EdgeCurve) -> Self {
        Self { ends, curve }
    }
}

/// The curve of an edge, which runs from the start of the edge to its end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum EdgeCurve {
    /// The straight line between the two.
    Line,
    /// A circle, followed counter-clockwise around the normal of its plane.
    Circle(Circle),
    /// A whole ellipse, followed likewise.
    Ellipse(Ellipse),
    /// A spline that begins and ends with the edge.
    Spline(NurbsCurve),
}

/// What a face lies on. The normal of a plane is its own. Every other points outward: away from the axis, or
/// out of the ellipse or the tube.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Surface {
    /// A plane.
    Plane(Plane),
    /// The cylinder through a circle.
    Cylinder(Circle),
    /// The cone through a circle.
    Cone {
        /// One of its circles. The cone widens along the normal of this circle.
        section: Circle,
        /// The angle between its axis and its side, in radians, between 0 and a right angle.
        half_angle: f64,
    },
    /// The sphere that has this circle as its equator.
    Sphere(Circle),
    /// A ring.
    Torus {
        /// The circle through the middle of its tube.
        spine: Circle,
        /// The radius of the tube, which is less than that of the spine.
        radius: f64,
    },
    /// What an ellipse sweeps along the normal of its plane.
    Extrusion(Ellipse),
    /// What an ellipse, or a part of one, sweeps around an axis in its plane, which it does not cross.
    Revolution {
        /// The curve. It runs counter-clockwise if the axis points up and lies to its left.
        profile: Ellipse,
        /// A point of the axis.
        origin: [f64; 3],
        /// The direction of the axis, of length one.
        axis: Vector,
    },
    /// A rational spline, such as a sheared cone. Its normal is its own.
    Spline(NurbsSurface),
}
