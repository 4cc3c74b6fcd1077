//! Defines the polyhedron, and the operations that only move or renumber its parts.

use nalgebra::{Matrix3, Matrix4};

use crate::aabb::{Aabb, Vector};
use crate::groups::Groups;

/// The number that stands for no vertex, edge or face.
pub(crate) const NONE: u32 = u32::MAX;

/// The surface of a solid, as flat faces of any shape. A plate with a hundred round holes has one face on top.
///
/// A face is simply all the edges that name it, in no order. There is one invariant: around any face, as many edges
/// arrive at a vertex as leave it. Merging two vertices, merging two faces or splitting an edge cannot break that, so
/// the surface stays closed however the arithmetic rounds.
#[derive(Clone, Debug, Default)]
pub struct Polyhedron {
    pub(crate) points: Vec<Vector>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) faces: Vec<Face>,
}

/// An edge between two vertices, with the faces on its left and right as seen from outside.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub left: u32,
    pub right: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    /// The unit vector that points out of the solid.
    pub normal: Vector,
    /// A number of the caller's choice, which all parts of the face keep.
    pub label: u32,
}

/// The start and the end of an edge, in the direction that runs counter-clockwise around one of its faces.
pub(crate) type Side = [u32; 2];

impl Edge {
    /// The same edge, described from its other end.
    pub fn reversed(self) -> Edge {
        Edge { from: self.to, to: self.from, left: self.right, right: self.left }
    }

    /// This edge on a surface that is turned inside out.
    pub fn inverted(self) -> Edge {
        Edge { from: self.to, to: self.from, ..self }
    }

    /// The edge as a side of each of its two faces.
    #[inline]
    pub fn sides(&self) -> [(u32, Side); 2] {
        [(self.left, [self.from, self.to]), (self.right, [self.to, self.from])]
    }

    #[inline]
    pub fn renumbered(self, mut vertex: impl FnMut(u32) -> u32, mut face: impl FnMut(u32) -> u32) -> Edge {
        Edge { from: vertex(self.from), to: vertex(self.to), left: face(self.left), right: face(self.right) }
    }

    /// Whether the edge has one vertex at both ends or one face on both sides, so that nothing changes without it.
    #[inline]
    pub fn is_void(&self) -> bool {
        self.from == self.to || self.left == self.right
    }
}

impl Polyhedron {
    /// The vertices.
    pub fn points(&self) -> &[Vector] {
        &self.points
    }

    /// The number of edges, which measures the work that an operation takes.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// The number of flat faces.
    pub fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// The enclosed volume. It is negative if the surface is inside out.
    pub fn volume(&self) -> f64 {
        let Some(&origin) = self.points.first() else { return 0.0 };
        let mut anchors = vec![Vector::zeros(); self.faces.len()];
        self.sides().for_each(|(face, [from, _])| anchors[face as usize] = self.point(from) - origin);
        let cone = |(face, [from, to]): (u32, Side)| {
            anchors[face as usize].dot(&(self.point(from) - origin).cross(&(self.point(to) - origin)))
        };
        self.sides().map(cone).sum::<f64>() / 6.0
    }

    /// The area of the surface.
    pub fn area(&self) -> f64 {
        let Some(&origin) = self.points.first() else { return 0.0 };
        let wedge = |(face, [from, to]): (u32, Side)| {
            self.faces[face as usize]
                .normal
                .dot(&(self.point(from) - origin).cross(&(self.point(to) - origin)))
        };
        self.sides().map(wedge).sum::<f64>() / 2.0
    }

    /// Turns the surface inside out.
    pub fn invert(&mut self) {
        self.edges.iter_mut().for_each(|edge| *edge = edge.inverted());
        self.faces.iter_mut().for_each(|face| face.normal = -face.normal);
    }

    /// Joins placed copies of polyhedra that do not touch. The transforms of each are applied one after another,
    /// and must not flatten space.
    pub fn compose(parts: &[(&Polyhedron, impl AsRef<[Matrix4<f64>]>)]) -> Polyhedron {
        let total = |count: fn(&Polyhedron) -> usize| parts.iter().map(|(part, _)| count(part)).sum();
        let mut whole = Polyhedron {
            points: Vec::with_capacity(total(|part| part.points.len())),
            edges: Vec::with_capacity(total(Polyhedron::edge_count)),
            faces: Vec::with_capacity(total(Polyhedron::face_count)),
        };
        parts.iter().for_each(|(part, transforms)| whole.append(part, transforms.as_ref()));
        whole
    }

    fn append(&mut self, part: &Polyhedron, transforms: &[Matrix4<f64>]) {
        let linear = transforms
            .iter()
            .fold(Matrix3::identity(), |inner, outer| outer.fixed_view::<3, 3>(0, 0) * inner);
        let (vertices, faces) = (self.points.len() as u32, self.faces.len() as u32);
        let handedness = linear.determinant().signum();
        self.points.extend_from_slice(&part.points);
        for matrix in transforms {
            self.points[vertices as usize..].iter_mut().for_each(|point| *point = place(matrix, point));
        }
        self.edges.extend(part.edges.iter().map(|edge| {
            let edge = edge.renumbered(|vertex| vertex + vertices, |face| face + faces);
            if handedness < 0.0 { edge.inverted() } else { edge }
        }));
        if linear == Matrix3::identity() {
            return self.faces.extend(&part.faces);
        }
        // Normals follow the cofactor matrix, which is a multiple of the inverse transpose.
        let linear = linear / linear.amax();
        let cofactors =
            [1, 2, 0].map(|at| linear.column(at).cross(&linear.column((at + 1) % 3)) * handedness);
        let cofactors = Matrix3::from_columns(&cofactors);
        self.faces.extend(
            part.faces.iter().map(|face| Face { normal: (cofactors * face.normal).normalize(), ..*face }),
        );
    }

    #[inline]
    pub(crate) fn point(&self, vertex: u32) -> Vector {
        self.points[vertex as usize]
    }

    pub(crate) fn bounds(&self) -> Aabb {
        Aabb::around(self.points.iter().copied())
    }

    /// The sides of all faces, each with the number of its face.
    pub(crate) fn sides(&self) -> impl Iterator<Item = (u32, Side)> + Clone {
        self.edges.iter().flat_map(Edge::sides)
    }

    pub(crate) fn sides_by_face(&self) -> Groups<Side> {
        Groups::new(self.faces.len(), self.sides())
    }

    /// Drops the vertices and faces that no edge names.
    pub(crate) fn drop_unused(&mut self) {
        let (mut vertices, mut faces) = (vec![NONE; self.points.len()], vec![NONE; self.faces.len()]);
        for edge in &self.edges {
            (vertices[edge.from as usize], vertices[edge.to as usize]) = (0, 0);
            (faces[edge.left as usize], faces[edge.right as usize]) = (0, 0);
        }
        keep_marked(&mut self.points, &mut vertices);
        keep_marked(&mut self.faces, &mut faces);
        for edge in &mut self.edges {
            *edge = edge.renumbered(|vertex| vertices[vertex as usize], |face| faces[face as usize]);
        }
    }
}

/// Applies an affine transform to a point.
#[inline]
pub fn place(matrix: &Matrix4<f64>, point: &Vector) -> Vector {
    let row = |at| {
        matrix[(at, 0)] * point.x + matrix[(at, 1)] * point.y + matrix[(at, 2)] * point.z + matrix[(at, 3)]
    };
    Vector::new(row(0), row(1), row(2))
}

/// Keeps the items whose number is not [`NONE`], and sets each such number to the new position of its item.
fn keep_marked<T: Copy>(items: &mut Vec<T>, numbers: &mut [u32]) {
    let mut kept = 0;
    for (old, number) in numbers.iter_mut().enumerate().filter(|(_, number)| **number != NONE) {
        (items[kept], *number) = (items[old], kept as u32);
        kept += 1;
    }
    items.truncate(kept);
    items.shrink_to_fit();
}
