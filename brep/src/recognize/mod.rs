//! Finds the cylinders, cones, spheres and tori that the vertices of a mesh lie on.
//!
//! A library that computes a rounded shape puts its points on the surface to double precision, in equal steps.
//! So a surface is guessed from a few facets, and kept only if the facets around them agree.
//!
//! | file | job |
//! |---|---|
//! | `facets` | the flat faces of the mesh, and which of them meet gently |
//! | `spheres` | finds spheres, however they are divided |
//! | `strips` | finds cylinders and cones, whose facets are turned copies of each other |
//! | `tori` | joins the strips that follow an arc |

mod facets;
mod spheres;
mod strips;
mod tori;

use self::facets::Facets;
use crate::mesh::LabelledMesh;

/// How far a vertex may lie from its surface. It allows for the rounding of 2D shapes.
const ON_SURFACE: f64 = 2e-7;
/// Angles that differ by less than this are equal.
const SAME_ANGLE: f64 = 2e-6;

impl LabelledMesh {
    /// Labels the triangles of an unlabelled mesh that stand for a curved surface. `max_step` is the largest angle,
    /// in radians, between two facets of one.
    pub fn recognize(&mut self, max_step: f64) {
        let Some(facets) = Facets::of(self, max_step + SAME_ANGLE) else { return };
        let mut found = vec![None; facets.all.len()];
        for (surface, members) in spheres::find(&facets) {
            let label = Some(self.add_surface(surface));
            members.into_iter().for_each(|facet| found[facet] = label);
        }
        let strips = strips::find(&facets, found.iter().map(Option::is_some).collect());
        for (strip, surface) in strips.iter().zip(tori::surfaces(&facets, &strips)) {
            let label = Some(self.add_surface(surface));
            strip.facets.iter().for_each(|&facet| found[facet] = label);
        }
        self.labels = facets.of_triangle.iter().map(|&facet| found[facet]).collect();
        self.unify_surfaces();
    }
}
