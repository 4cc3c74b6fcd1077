//! Defines [`Region`], a flat shape with holes. A script's 2D shapes become regions.

use std::sync::Arc;

use super::triangulate::Triangulator;
use super::{GeometryError, Mesh, Polyline};
use crate::{Base, Object};

/// A flat shape: an outline with voids in it. Its curves are drawn along with its display values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The closed curve around it.
    pub outline: Arc<Object>,
    /// The closed curves around its holes.
    pub voids: Vec<Arc<Object>>,
    /// The meshes that fill it.
    pub display: Vec<Arc<Object>>,
    /// The fields that every object has, such as its units and its dynamic members.
    pub base: Base,
}

impl Region {
    /// A region from its parts.
    pub fn new(outline: Arc<Object>, voids: Vec<Arc<Object>>, display: Vec<Arc<Object>>) -> Self {
        Self { outline, voids, display, base: Base::default() }
    }

    /// A polygon in the plane z = 0, filled with a mesh that faces up if `outline` is counter-clockwise.
    ///
    /// ```
    /// # use scadkit_objects::{Object, Region};
    /// let outline = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
    /// let hole = vec![[1.0, 1.0], [1.0, 2.0], [2.0, 2.0], [2.0, 1.0]];
    /// let washer = Region::from_polygon(&outline, &[hole])?;
    /// assert!(matches!(&*washer.display[0], Object::Mesh(mesh) if mesh.area() == 15.0));
    /// # Ok::<(), scadkit_objects::GeometryError>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is not finite, or a loop has fewer than three corners.
    pub fn from_polygon(outline: &[[f64; 2]], voids: &[Vec<[f64; 2]>]) -> Result<Self, GeometryError> {
        let mut points = Vec::new();
        let mut starts = Vec::new();
        let mut curves = Vec::new();
        for (face, corners) in std::iter::once(outline).chain(voids.iter().map(Vec::as_slice)).enumerate() {
            if corners.len() < 3 {
                return Err(GeometryError::TooFewCorners { face });
            }
            let corners: Vec<_> = corners.iter().map(|&[x, y]| [x, y, 0.0]).collect();
            starts.push(points.len());
            points.extend_from_slice(&corners);
            curves.push(Polyline::closed(corners)?.into());
        }
        let triangles = Triangulator::default().split(&points, &starts[1..]);
        let triangles = triangles.iter().map(|triangle| triangle.map(|corner| corner as u32)).collect();
        let fill = Mesh::from_triangles(points, triangles)?;
        Ok(Self::new(curves.remove(0), curves, vec![fill.into()]))
    }
}
