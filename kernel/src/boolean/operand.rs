//! Gathers what a boolean needs to know of one operand: the faces that are near the other, with their sides and bounds.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::outline::Bands;
use crate::aabb::{Aabb, Vector, greater, range};
use crate::groups::Groups;
use crate::polyhedron::{NONE, Polyhedron, Side};

/// The bit of an outcode that is set for a point above the box.
const ABOVE: u8 = 1 << 5;

pub struct Operand<'a> {
    pub solid: &'a Polyhedron,
    /// The vertices as the boolean sees them, which is slightly displaced.
    pub points: Cow<'a, [Vector]>,
    /// For each vertex, a bit for each side of the other operand's box that it is beyond.
    outcodes: Vec<u8>,
    /// The faces that meet the other operand's box, or are above it where a ray from there could hit them.
    pub faces: Vec<NearFace>,
    /// The positions in `faces` of those that meet the box.
    pub meeting: Vec<u32>,
    /// For each face of the solid, its position in `faces`, or `NONE`.
    positions: Vec<u32>,
    /// The sides of each of `faces`.
    pub sides: Groups<Side>,
    /// A height that is well above all of `faces`.
    pub ceiling: f64,
}

pub struct NearFace {
    /// The number of the face in the solid.
    pub number: u32,
    pub normal: Vector,
    /// A box that holds the face, however it is displaced.
    pub bounds: Aabb,
    /// The least and the greatest height of its corners along the normal. Rounding keeps them from being equal.
    pub slab: [f64; 2],
    /// An index of the sides, which a large face gets when it is first hit.
    pub bands: OnceLock<Box<Bands>>,
}

impl<'a> Operand<'a> {
    pub fn new(solid: &'a Polyhedron, other: &Aabb, reach: f64) -> Operand<'a> {
        let other = other.grown(2.0 * reach);
        let outcodes: Vec<u8> = solid.points.iter().map(|point| outcode(point, &other)).collect();
        // A face is beyond a side of the box if all its corners are.
        let mut face_codes = vec![u8::MAX; solid.faces.len()];
        for edge in &solid.edges {
            let code = outcodes[edge.from as usize] & outcodes[edge.to as usize];
            face_codes[edge.left as usize] &= code;
            face_codes[edge.right as usize] &= code;
        }
        let numbers: Vec<u32> =
            (0..).zip(&face_codes).filter(|(_, code)| **code & !ABOVE == 0).map(|it| it.0).collect();
        let mut positions = vec![NONE; solid.faces.len()];
        (0..).zip(&numbers).for_each(|(position, &number)| positions[number as usize] = position);
        let near_sides = solid.sides().map(|(face, side)| (positions[face as usize], side));
        let sides = Groups::new(numbers.len(), near_sides.filter(|&(position, _)| position != NONE));

        let near_face = |(position, &number): (u32, &u32)| {
            let corners = sides[position].iter().map(|side| solid.point(side[0]));
            let normal = solid.faces[number as usize].normal;
            let (bounds, slab) = (Aabb::around(corners.clone()).grown(reach), slab(&normal, corners));
            NearFace { number, normal, bounds, slab, bands: OnceLock::new() }
        };
        let faces: Vec<_> = (0..numbers.len() as u32).zip(&numbers).map(near_face).collect();
        let meeting =
            (0..).zip(&numbers).filter(|(_, it)| face_codes[**it as usize] == 0).map(|it| it.0).collect();
        let ceiling = faces.iter().map(|face| face.bounds.max.z).fold(f64::MIN, greater);
        Operand {
            solid,
            points: Cow::Borrowed(&solid.points),
            outcodes,
            faces,
            meeting,
            positions,
            sides,
            ceiling,
        }
    }

    /// Moves all vertices by `shift`, and some by a push of their own.
    pub fn displace(&mut self, shift: Vector, pushes: &[(u32, Vector)]) {
        if shift != Vector::zeros() {
            self.points = self.points.iter().map(|point| point + shift).collect();
        } else if pushes.is_empty() {
            return;
        }
        pushes.iter().for_each(|(vertex, push)| self.points.to_mut()[*vertex as usize] += push);
        for (position, face) in (0..).zip(&mut self.faces) {
            face.slab =
                slab(&face.normal, self.sides[position].iter().map(|side| self.points[side[0] as usize]));
        }
    }

    #[inline]
    pub fn point(&self, vertex: u32) -> Vector {
        self.points[vertex as usize]
    }

    #[inline]
    pub fn face(&self, position: u32) -> &NearFace {
        &self.faces[position as usize]
    }

    pub fn corners(&self, position: u32) -> impl Iterator<Item = Vector> {
        self.sides[position].iter().map(|side| self.point(side[0]))
    }

    /// The position in `faces` of a face of the solid, if it is there.
    #[inline]
    pub fn position(&self, face: u32) -> Option<u32> {
        Some(self.positions[face as usize]).filter(|&position| position != NONE)
    }

    /// Whether a vertex is outside the other operand's box.
    #[inline]
    pub fn is_far(&self, vertex: u32) -> bool {
        self.outcodes[vertex as usize] != 0
    }
}

impl NearFace {
    /// Whether the plane of this face passes through a box.
    #[inline]
    pub fn plane_meets(&self, bounds: &Aabb) -> bool {
        let twice_offset = self.normal.dot(&(bounds.min + bounds.max)) - (self.slab[0] + self.slab[1]);
        twice_offset.abs() <= self.normal.abs().dot(&bounds.size()) + (self.slab[1] - self.slab[0])
    }
}

#[inline]
fn outcode(point: &Vector, bounds: &Aabb) -> u8 {
    (0..3).fold(0, |code, axis| {
        code | u8::from(point[axis] < bounds.min[axis]) << axis
            | u8::from(point[axis] > bounds.max[axis]) << (axis + 3)
    })
}

#[inline]
fn slab(normal: &Vector, corners: impl Iterator<Item = Vector>) -> [f64; 2] {
    range(corners.map(|corner| normal.dot(&corner)))
}
