//! Meshes, shared among all the places where they stand.

use std::sync::OnceLock;

use manifold_rust::manifold::Manifold;

use super::import::import;
use super::triangles::TriangleList;
use super::warnings::Warnings;
use crate::diagnostic::Fault;
use crate::syntax::Span;

pub struct SharedMesh {
    /// Its triangles, unless the kernel made it. They are passed through as they are if no boolean needs them.
    surface: Option<TriangleList>,
    kernel: OnceLock<Manifold>,
    pub is_convex: bool,
    /// Where the script made it.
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

    pub fn kernel(&self, warnings: &Warnings) -> Result<&Manifold, Fault> {
        if let (None, Some(surface)) = (self.kernel.get(), &self.surface) {
            // Not inside `get_or_init`: the kernel runs on the thread pool, whose threads must not block.
            let at = |fault| Fault { span: self.span, ..fault };
            let manifold = import(surface, |warning| warnings.push(at(warning))).map_err(at)?;
            return Ok(self.kernel.get_or_init(|| manifold));
        }
        Ok(self.kernel.get_or_init(Manifold::empty))
    }
}
