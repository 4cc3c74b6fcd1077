//! Defines a mesh that all its placements share.
//!
//! A mesh starts either as a plain list of triangles, from a primitive or an extrusion, or as a polyhedron from the
//! kernel. Each is converted to the other form only when that is first needed. So a flawed `polyhedron()` that touches
//! nothing reaches the output unchanged, and a result that only goes into the next boolean is never triangulated.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use scadkit_kernel::{Polyhedron, Vector};

use super::import::import;
use super::precision::Precision;
use super::triangles::TriangleList;
use super::warnings::Warnings;
use crate::diagnostic::Fault;
use crate::source::Span;

/// A mesh in its own coordinates.
pub struct SharedMesh {
    forms: Forms,
    /// Whether the mesh is known to be convex. A Minkowski sum then need not decompose it.
    pub is_convex: bool,
    pub precision: Precision,
    /// Whether converting it for the kernel has given a warning.
    is_flawed: AtomicBool,
    /// Whether it comes from an earlier build, whose script may have had another text.
    is_reused: AtomicBool,
}

enum Forms {
    /// `span` is the place in the script that made the triangles, for messages about their flaws.
    Plain {
        surface: TriangleList,
        span: Option<Span>,
        polyhedron: OnceLock<Polyhedron>,
    },
    Kernel {
        polyhedron: Polyhedron,
        surface: OnceLock<TriangleList>,
    },
}

impl SharedMesh {
    pub fn new(surface: TriangleList, is_convex: bool, span: Option<Span>) -> SharedMesh {
        SharedMesh::of(Forms::Plain { surface, span, polyhedron: OnceLock::new() }, is_convex)
    }

    pub fn from_kernel(polyhedron: Polyhedron, is_convex: bool) -> SharedMesh {
        SharedMesh::of(Forms::Kernel { polyhedron, surface: OnceLock::new() }, is_convex)
    }

    fn of(forms: Forms, is_convex: bool) -> SharedMesh {
        SharedMesh {
            forms,
            is_convex,
            precision: Precision::ROUNDED,
            is_flawed: false.into(),
            is_reused: false.into(),
        }
    }

    /// Prepares it for a later build, and tells whether that may use it. One that has been repaired must be made
    /// anew, so that its warning comes again.
    pub fn reuse(&self) -> bool {
        self.is_reused.store(true, Ordering::Relaxed);
        !self.is_flawed.load(Ordering::Relaxed)
    }

    pub fn with(self, precision: Precision) -> SharedMesh {
        SharedMesh { precision, ..self }
    }

    pub fn points(&self) -> impl Iterator<Item = Vector> {
        let (plain, kernel) = match &self.forms {
            Forms::Plain { surface, .. } => (&surface.vertices[..], &[][..]),
            Forms::Kernel { polyhedron, .. } => (&[][..], polyhedron.points()),
        };
        plain.iter().map(|&point| point.into()).chain(kernel.iter().copied())
    }

    /// The number of triangles or of edges, which is about how much work the mesh makes.
    pub fn size(&self) -> usize {
        match &self.forms {
            Forms::Plain { surface, .. } => surface.triangles.len(),
            Forms::Kernel { polyhedron, .. } => polyhedron.edge_count(),
        }
    }

    pub fn surface(&self) -> &TriangleList {
        match &self.forms {
            Forms::Plain { surface, .. } => surface,
            Forms::Kernel { polyhedron, surface } => surface.get().unwrap_or_else(|| {
                // The work stays outside `get_or_init`, because it uses the thread pool, whose threads must not block.
                let triangles = polyhedron.triangles().into();
                surface.get_or_init(|| triangles)
            }),
        }
    }

    /// The mesh in the kernel's form. The first call converts it, and repairs it if necessary.
    pub fn polyhedron(&self, warnings: &Warnings) -> Result<&Polyhedron, Fault> {
        let (surface, span, polyhedron) = match &self.forms {
            Forms::Plain { surface, span, polyhedron } => (surface, *span, polyhedron),
            Forms::Kernel { polyhedron, .. } => return Ok(polyhedron),
        };
        if let Some(polyhedron) = polyhedron.get() {
            return Ok(polyhedron);
        }
        let at = |fault| Fault { span: span.filter(|_| !self.is_reused.load(Ordering::Relaxed)), ..fault };
        let warn = |warning| {
            self.is_flawed.store(true, Ordering::Relaxed);
            warnings.push(at(warning));
        };
        let imported = import(surface, warn).map_err(at)?;
        Ok(polyhedron.get_or_init(|| imported))
    }
}
