//! Defines [`Counts`], the size that a model would have with all its instances expanded.

use crate::Object;
use crate::geometry::{Depiction, stored_points};

/// How much there would be with all instances expanded. Each count stops at `u64::MAX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Objects of any kind.
    pub objects: u64,
    /// Instances.
    pub instances: u64,
    /// Meshes, those that fill regions included.
    pub meshes: u64,
    /// The triangles of the meshes.
    pub triangles: u64,
    /// Flat shapes.
    pub regions: u64,
    /// Curves, those around regions included.
    pub curves: u64,
    /// The points of curves and point clouds, and the control points of surfaces.
    pub points: u64,
    /// Loose points and point clouds.
    pub point_sets: u64,
    /// Boxes, surfaces, and curves other than polylines: what [`tessellated`](super::Model::tessellated)
    /// replaces. Until then, only their display values count as meshes or curves.
    pub exact_shapes: u64,
}

impl Counts {
    /// The counts of `object` alone, without its children.
    pub(super) fn of(object: &Object) -> Self {
        let one = Self { objects: 1, ..Self::default() };
        let with_points = || Self { points: stored_points(object) as u64, ..one };
        match object {
            Object::Mesh(mesh) => Self { meshes: 1, triangles: mesh.triangle_count() as u64, ..one },
            Object::Polyline(_) => Self { curves: 1, ..with_points() },
            Object::Region(_) => Self { regions: 1, ..one },
            Object::Instance(_) => Self { instances: 1, ..one },
            Object::Collection(_) | Object::Element(_) => match Depiction::of(object) {
                Some(Depiction::Points) => Self { point_sets: 1, ..with_points() },
                Some(Depiction::Curve | Depiction::Surface) => Self { exact_shapes: 1, ..with_points() },
                _ => one,
            },
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            objects: self.objects.saturating_add(other.objects),
            instances: self.instances.saturating_add(other.instances),
            meshes: self.meshes.saturating_add(other.meshes),
            triangles: self.triangles.saturating_add(other.triangles),
            regions: self.regions.saturating_add(other.regions),
            curves: self.curves.saturating_add(other.curves),
            points: self.points.saturating_add(other.points),
            point_sets: self.point_sets.saturating_add(other.point_sets),
            exact_shapes: self.exact_shapes.saturating_add(other.exact_shapes),
        }
    }
}
