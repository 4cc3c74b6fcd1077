//! Defines [`Region`], a flat shape with holes. A script's 2D shapes become regions.

use std::sync::Arc;

use super::triangulate::Triangulator;
use super::{AnyCurve, Curve, Geometry, GeometryError, Mesh, Polyline, check_finite};
use crate::{Base, Object, Units};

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
        let raised = |corners: &[[f64; 2]]| corners.iter().map(|&[x, y]| [x, y, 0.0]).collect();
        let rings: Vec<Vec<_>> =
            std::iter::once(outline).chain(voids.iter().map(Vec::as_slice)).map(raised).collect();
        let fill = fill(&rings)?;
        let curves = rings.into_iter().map(|ring| Polyline::closed(ring).map(Into::into));
        let mut curves = curves.collect::<Result<Vec<_>, _>>()?;
        Ok(Self::new(curves.remove(0), curves, vec![fill.into()]))
    }

    /// A region that keeps its exact curves, which must be closed, lie in one plane and be in `units`. The mesh
    /// that fills it follows them within `tolerance`.
    ///
    /// # Errors
    /// If a curve cannot be tessellated, or gives fewer than three corners.
    pub fn from_curves(
        outline: AnyCurve,
        voids: Vec<AnyCurve>,
        units: Units,
        tolerance: f64,
    ) -> Result<Self, GeometryError> {
        let corners = |curve: &AnyCurve| Ok(curve.tessellate(tolerance)?.points().to_vec());
        let rings = std::iter::once(&outline).chain(&voids).map(corners);
        let fill = fill(&rings.collect::<Result<Vec<_>, GeometryError>>()?)?;
        let stored = |curve| Arc::new(Geometry::Curve(curve).to_object(units));
        Ok(Self::new(stored(outline), voids.into_iter().map(stored).collect(), vec![fill.into()]))
    }
}

/// The triangles that fill the first ring, without the others.
fn fill(rings: &[Vec<[f64; 3]>]) -> Result<Mesh, GeometryError> {
    let (mut points, mut starts) = (Vec::new(), Vec::new());
    for (face, corners) in rings.iter().enumerate() {
        if corners.len() < 3 {
            return Err(GeometryError::TooFewCorners { face });
        }
        starts.push(points.len());
        points.extend_from_slice(corners);
    }
    check_finite(&points)?;
    let triangles = Triangulator::default().split(&points, &starts[1..]);
    let triangles = triangles.iter().map(|triangle| triangle.map(|corner| corner as u32)).collect();
    Mesh::from_triangles(points, triangles)
}
