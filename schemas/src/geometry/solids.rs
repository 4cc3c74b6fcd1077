//! Defines the exact solids: oriented boxes, and boundary representations (Breps).

use super::sampling::ROUNDING;
use super::traits::bounds_of;
use super::{
    Bounds, Geometry, GeometryError, HasArea, HasBounds, HasLength, HasVolume, Interval, Mesh, Plane,
    Transformable,
};
use crate::Transform;

/// A box along the axes of a plane: Speckle's `Box`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OrientedBox {
    /// Its origin and axes.
    pub plane: Plane,
    /// The interval that the box spans along each axis of its plane.
    pub sizes: [Interval; 3],
}

impl OrientedBox {
    /// Its six faces.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    pub fn to_mesh(&self) -> Result<Mesh, GeometryError> {
        let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        Mesh::from_faces(self.local_corners().to_vec(), faces)?.transformed(&self.plane.to_transform())
    }

    /// Each bit of a corner's index says whether it is at the high end of an axis.
    fn local_corners(&self) -> [[f64; 3]; 8] {
        let ends = self.sizes.map(|Interval { start, end }| [start.min(end), start.max(end)]);
        std::array::from_fn(|corner| std::array::from_fn(|axis| ends[axis][(corner >> axis) & 1]))
    }
}

impl HasArea for OrientedBox {
    fn area(&self) -> f64 {
        let [x, y, z] = self.sizes.map(|size| size.length());
        2.0 * (x * y + y * z + z * x)
    }
}

impl HasVolume for OrientedBox {
    fn volume(&self) -> f64 {
        self.sizes.iter().map(Interval::length).product()
    }
}

impl HasBounds for OrientedBox {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        bounds_of(&self.local_corners(), &(*transform * self.plane.to_transform()))
    }
}

impl Transformable for OrientedBox {
    /// A box, or a mesh if its corners are no longer square.
    type Output = Geometry;

    fn transformed(&self, transform: &Transform) -> Result<Geometry, GeometryError> {
        let edges = self.plane.axes.map(|axis| transform.linear() * axis);
        let is_square =
            |a: usize, b: usize| edges[a].dot(&edges[b]).abs() < ROUNDING * edges[a].norm() * edges[b].norm();
        if !(is_square(0, 1) && is_square(1, 2) && is_square(2, 0)) {
            return self.to_mesh()?.transformed(transform).map(Geometry::Mesh);
        }
        let mut plane = self.plane.transformed(transform)?;
        let mut sizes = std::array::from_fn(|axis| self.sizes[axis].scaled(edges[axis].norm()));
        // Most programs take the axes of a box to be right-handed.
        if plane.to_transform().is_mirrored() {
            plane.axes[2] = -plane.axes[2];
            let [.., Interval { start, end }]: [Interval; 3] = sizes;
            sizes[2] = Interval::new(-end, -start);
        }
        Ok(Self { plane, sizes }.into())
    }
}

/// A solid of trimmed surfaces, known by the meshes that show it.
///
/// Its exact faces and edges stay among the members of the object that it was read from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Brep {
    /// Its display value.
    pub meshes: Vec<Mesh>,
}

impl HasArea for Brep {
    fn area(&self) -> f64 {
        self.meshes.iter().map(Mesh::area).sum()
    }
}

impl HasVolume for Brep {
    fn volume(&self) -> f64 {
        // Each mesh may be a single open face, so all must be measured from one apex.
        let mut vertices = self.meshes.iter().flat_map(Mesh::vertices);
        vertices.next().map_or(0.0, |&apex| self.meshes.iter().map(|mesh| mesh.volume_from(apex)).sum())
    }
}

impl HasBounds for Brep {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        self.meshes.iter().filter_map(|mesh| mesh.bounds_after(transform)).reduce(Bounds::union)
    }
}

impl Transformable for Brep {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        Ok(Self {
            meshes: self.meshes.iter().map(|mesh| mesh.transformed(transform)).collect::<Result<_, _>>()?,
        })
    }
}
