//! Carries the labels of triangles through the kernel.
//!
//! The kernel keeps a number for each face through its booleans. Here that number is a position in one list of all
//! surfaces of a build.

use std::sync::{Mutex, MutexGuard, PoisonError};

use indexmap::IndexSet;
use scadkit_brep::{LabelledMesh, Surface};
use scadkit_kernel::{Polyhedron, Triangles};

use crate::diagnostic::Fault;
use crate::solid::piece::Piece;
use crate::solid::precision::Precision;
use crate::solid::shared_mesh::SharedMesh;
use crate::source::Span;

/// The surfaces of one build, each with the place in the script that made it.
#[derive(Default)]
pub struct Labels(Mutex<Vec<(Surface, Option<Span>)>>);

impl Labels {
    /// Makes a solid for the kernel. Triangles without a label get planes.
    pub fn enter(
        &self,
        mut mesh: LabelledMesh,
        span: Option<Span>,
        is_convex: bool,
    ) -> Result<Vec<Piece>, Fault> {
        if mesh.triangles.is_empty() {
            return Ok(vec![]);
        }
        mesh.label_planes();
        let first = {
            let mut all = self.lock();
            all.extend(mesh.surfaces.iter().map(|&surface| (surface, span)));
            (all.len() - mesh.surfaces.len()) as u32
        };
        let labels = mesh.labels.iter().flatten().map(|&label| first + label).collect();
        match Polyhedron::from_triangles(Triangles { points: mesh.vertices, corners: mesh.triangles, labels })
        {
            Some(polyhedron) => {
                Ok(Piece::solid_of(SharedMesh::from_kernel(polyhedron, is_convex).with(Precision::GRID)))
            }
            None => Err(Fault { span, ..Fault::new("the surface of this shape is not closed") }),
        }
    }

    /// The mesh of a solid that the kernel has made of entered ones, and the place of each of its surfaces.
    pub fn mesh_of(&self, polyhedron: &Polyhedron) -> (LabelledMesh, Vec<Option<Span>>) {
        let Triangles { points, corners, labels } = polyhedron.triangles();
        let (mut mesh, mut used, all) = (LabelledMesh::new(points, corners), IndexSet::new(), self.lock());
        for (label, id) in mesh.labels.iter_mut().zip(labels) {
            *label = Some(id as usize).filter(|&id| id < all.len()).map(|id| used.insert_full(id).0 as u32);
        }
        let spans;
        (mesh.surfaces, spans) = used.iter().map(|&id| all[id]).unzip();
        (mesh, spans)
    }

    fn lock(&self) -> MutexGuard<'_, Vec<(Surface, Option<Span>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn unlabelled(polyhedron: &Polyhedron) -> LabelledMesh {
    let mesh = polyhedron.triangles();
    LabelledMesh::new(mesh.points, mesh.corners)
}
