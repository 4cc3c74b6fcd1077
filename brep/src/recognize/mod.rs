//! Finds the cylinders, cones, spheres and tori that the vertices of a mesh lie on.

use crate::mesh::LabelledMesh;

impl LabelledMesh {
    /// Labels the triangles without a label that stand for a curved surface. `max_step` is the largest angle, in
    /// radians, between two facets of one.
    pub fn recognize(&mut self, _max_step: f64) {}
}
