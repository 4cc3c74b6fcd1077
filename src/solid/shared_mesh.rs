//! Defines a mesh that all its placements share.
//!
//! A mesh starts either as a plain list of triangles, from a primitive or an extrusion, or as a result of the
//! kernel. A plain list is converted for the kernel only when an operation first needs that. So a flawed
//! polyhedron that touches nothing reaches the output unchanged.

use std::sync::OnceLock;

use manifold_rust::manifold::Manifold;

use super::import::import;
use super::triangles::TriangleList;
use super::warnings::Warnings;
use crate::diagnostic::Fault;
use crate::source::Span;

/// A mesh in its own coordinates.
pub struct SharedMesh {
    /// The plain triangles, or `None` if the kernel made the mesh.
    surface: Option<TriangleList>,
    /// The mesh in the kernel's form, once it exists.
    kernel: OnceLock<Manifold>,
    /// Whether the mesh is known to be convex. A Minkowski sum then need not decompose it.
    pub is_convex: bool,
    /// The place in the script that made the mesh, for messages about its flaws.
    span: Option<Span>,
}

impl SharedMesh {
    pub fn new(surface: TriangleList, is_convex: bool, span: Option<Span>) -> SharedMesh {
        SharedMesh { surface: Some(surface), kernel: OnceLock::new(), is_convex, span }
    }

    pub fn from_kernel(manifold: Manifold, is_convex: bool) -> SharedMesh {
        SharedMesh { surface: None, kernel: manifold.into(), is_convex, span: None }
    }

    pub fn is_from_kernel(&self) -> bool {
        self.surface.is_none()
    }

    fn made_by_kernel(&self) -> Option<&Manifold> {
        self.kernel.get().filter(|_| self.surface.is_none())
    }

    pub fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        let own = self.surface.iter().flat_map(|surface| surface.vertices.iter().copied());
        let made = self.made_by_kernel().into_iter().flat_map(|manifold| &manifold.as_impl().vert_pos);
        own.chain(made.map(|point| [point.x, point.y, point.z]))
    }

    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        let own = self.surface.iter().flat_map(|surface| surface.triangles.iter().copied());
        let made = self
            .made_by_kernel()
            .into_iter()
            .flat_map(|manifold| manifold.as_impl().halfedge.as_chunks::<3>().0);
        own.chain(made.map(|edges| edges.each_ref().map(|edge| edge.start_vert as u32)))
    }

    pub fn triangle_count(&self) -> usize {
        self.made_by_kernel()
            .map_or_else(|| self.surface.as_ref().map_or(0, |it| it.triangles.len()), Manifold::num_tri)
    }

    /// The mesh in the kernel's form. The first call converts it, and repairs it if necessary.
    pub fn kernel(&self, warnings: &Warnings) -> Result<&Manifold, Fault> {
        if let (None, Some(surface)) = (self.kernel.get(), &self.surface) {
            // The conversion stays outside `get_or_init`, because it uses the thread pool, whose threads must
            // not block.
            let at = |fault| Fault { span: self.span, ..fault };
            let manifold = import(surface, |warning| warnings.push(at(warning))).map_err(at)?;
            return Ok(self.kernel.get_or_init(|| manifold));
        }
        Ok(self.kernel.get_or_init(Manifold::empty))
    }
}
