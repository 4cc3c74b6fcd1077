//! Carries the labels of triangles through the kernel.
//!
//! The kernel keeps a face id for each triangle through its booleans. Here that id is a position in one list of
//! all surfaces of a build.

use std::sync::{Mutex, MutexGuard, PoisonError};

use indexmap::IndexSet;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64};
use scadkit_brep::{LabelledMesh, Surface, V3};

use crate::diagnostic::Fault;
use crate::solid::piece::Piece;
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
            (all.len() - mesh.surfaces.len()) as u64
        };
        let manifold = Manifold::from_mesh_gl64(&MeshGL64 {
            num_prop: 3,
            vert_properties: mesh.vertices.iter().flat_map(|vertex| <[f64; 3]>::from(*vertex)).collect(),
            tri_verts: mesh.triangles.as_flattened().iter().map(|&corner| corner.into()).collect(),
            face_id: mesh.labels.iter().flatten().map(|&label| first + u64::from(label)).collect(),
            ..MeshGL64::default()
        });
        match manifold.status() {
            Error::NoError => Ok(Piece::solid_of(SharedMesh::from_kernel(manifold, is_convex))),
            status => Err(Fault {
                span,
                ..Fault::new(format!("the geometry kernel refuses this shape: {status:?}"))
            }),
        }
    }

    /// The mesh of a solid that the kernel has made of entered ones, and the place of each of its surfaces.
    pub fn mesh_of(&self, manifold: &Manifold) -> (LabelledMesh, Vec<Option<Span>>) {
        let (mut mesh, mut used, all) = (unlabelled(manifold), IndexSet::new(), self.lock());
        let ids = manifold.as_impl().mesh_relation.tri_ref.iter().map(|it| usize::try_from(it.face_id).ok());
        for (label, id) in mesh.labels.iter_mut().zip(ids) {
            *label = id.filter(|&id| id < all.len()).map(|id| used.insert_full(id).0 as u32);
        }
        let spans;
        (mesh.surfaces, spans) = used.iter().map(|&id| all[id]).unzip();
        (mesh, spans)
    }

    fn lock(&self) -> MutexGuard<'_, Vec<(Surface, Option<Span>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn unlabelled(manifold: &Manifold) -> LabelledMesh {
    let mesh = manifold.as_impl();
    let triangles =
        mesh.halfedge.as_chunks::<3>().0.iter().map(|edges| edges.each_ref().map(|it| it.start_vert as u32));
    LabelledMesh::new(mesh.vert_pos.iter().map(|it| V3::new(it.x, it.y, it.z)).collect(), triangles.collect())
}
