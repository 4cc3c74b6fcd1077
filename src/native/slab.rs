//! Shapes floors, ceilings and roofs: an outline less its voids, with a thickness at right angles to it.

use nalgebra::Matrix4;
use scadkit_objects::Units;
use scadkit_objects::geometry::AnyCurve;

use super::error::SolidError;
use super::shaper::{Body, Shaper, Xyz};
use crate::tree::{NodeKind, Operation, Shape};

pub(super) struct Slab {
    pub outline: AnyCurve,
    pub voids: Vec<AnyCurve>,
    /// How far it reaches above its outline. It is negative for a slab that lies below.
    pub rise: f64,
    /// For a level outline: the line along which the slab climbs, and by how much for each unit of length.
    pub slope: Option<(AnyCurve, f64)>,
}

impl Shaper<'_> {
    pub(super) fn slab(&mut self, slab: &Slab, units: Units) -> Result<Body, SolidError> {
        let outline = self.outline(&slab.outline, "`outline`", units)?;
        let mut rings = vec![outline.project(&outline.points)];
        for (index, void) in slab.voids.iter().enumerate() {
            rings.push(outline.project(&self.outline(void, &format!("`voids[{index}]`"), units)?.points));
        }
        // Each void is subtracted on its own, so that voids may overlap each other and the rim.
        let polygon = |ring| self.add(NodeKind::Shape(Shape::Polygon([ring].into())), &[]);
        let areas: Vec<_> = rings.into_iter().map(polygon).collect();
        let area = self.add(NodeKind::Operation(Operation::Difference), &areas);

        let tilt = match &slab.slope {
            // An outline that is not level has its slope already.
            Some((line, slope)) if outline.normal == Xyz::z() => self.tilt(line, *slope, units)?,
            _ => Matrix4::identity(),
        };
        let frame = tilt * outline.frame() * Matrix4::new_translation(&(Xyz::z() * slab.rise.min(0.0)));
        let corners = outline.points.iter().flat_map(|&point| [point, point + outline.normal * slab.rise]);
        let corners = corners.map(|corner| (tilt * corner.push(1.0)).xyz()).collect();
        Ok(Body { node: self.extruded(area, slab.rise.abs(), frame), corners })
    }

    /// The shear that leaves the start of `line` in place, and lifts what lies further along it.
    fn tilt(&self, line: &AnyCurve, slope: f64, units: Units) -> Result<Matrix4<f64>, SolidError> {
        let line = self.path(line, "`slopeDirection`", units)?;
        let Some(uphill) = line.tangents[0].xy().try_normalize(0.0) else {
            return Err(SolidError::invalid("`slopeDirection`", "must not be upright"));
        };
        let (mut tilt, climb) = (Matrix4::identity(), uphill * slope);
        (tilt.m31, tilt.m32, tilt.m34) = (climb.x, climb.y, -climb.dot(&line.points[0].xy()));
        Ok(tilt)
    }
}
