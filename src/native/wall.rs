//! Shapes walls. A wall's plan is bounded by its curve, moved half the thickness to each side.

use nalgebra::{Matrix4, Vector2};
use scadkit_objects::Units;
use scadkit_objects::geometry::AnyCurve;

use super::error::SolidError;
use super::outline::{Outline, range};
use super::shaper::{Body, Path, ROUNDING, Shaper, Xyz};
use crate::tree::{NodeKind, Ring, Shape};

type Xy = Vector2<f64>;

/// A corner whose tip would lie further than this many half thicknesses from the curve is cut off.
const MITRE_LIMIT: f64 = 10.0;

/// An opening cuts a stretch of wall only if the cosine of the angle between the two is above this.
const FACING: f64 = 0.25;

pub(super) struct WallPlan {
    path: Path,
    half_thickness: f64,
}

impl Shaper<'_> {
    pub(super) fn wall_plan(
        &self,
        curve: &AnyCurve,
        thickness: f64,
        units: Units,
    ) -> Result<WallPlan, SolidError> {
        let mut path = self.path(curve, "`baseLine`", units)?;
        let [low, high] = range(path.points.iter().map(|point| point.z));
        if high - low > self.tolerance.distance(units) || path.edges().any(|(from, to)| from.xy() == to.xy())
        {
            return Err(SolidError::invalid(
                "`baseLine`",
                "must be level, with all its points at one height",
            ));
        }
        path.points.iter_mut().for_each(|point| point.z = low);
        Ok(WallPlan { path, half_thickness: thickness / 2.0 })
    }

    pub(super) fn wall(&mut self, plan: &WallPlan, height: f64) -> Body {
        // The plan is drawn around its first point, since 2D shapes are rounded in proportion to their reach.
        let origin = plan.path.points[0];
        let points: Vec<Xy> = plan.path.points.iter().map(|point| (point - origin).xy()).collect();
        let back: Vec<Xy> = points.iter().rev().copied().collect();
        let [start, end] = plan.path.tangents.map(|tangent| tangent.xy().normalize());
        let sides = [plan.right_side(&points, [start, end]), plan.right_side(&back, [-end, -start])];

        let foot = sides.iter().flatten().map(|&[x, y]| origin + Xyz::new(x, y, 0.0));
        let corners = foot.flat_map(|corner| [corner, corner + Xyz::z() * height]).collect();
        let rings = if plan.path.is_closed { sides.to_vec() } else { vec![sides.concat()] };
        let area = self.add(NodeKind::Shape(Shape::Outlines(rings.into())), &[]);
        Body { node: self.extruded(area, height, Matrix4::new_translation(&origin)), corners }
    }
}

impl WallPlan {
    /// The face of the wall to the right of `points`. `tangents` are the directions at the two ends.
    fn right_side(&self, points: &[Xy], tangents: [Xy; 2]) -> Ring {
        let (count, half) = (points.len(), self.half_thickness);
        let right = |along: Xy| Xy::new(along.y, -along.x).normalize() * half;
        let mut side = vec![];
        for (index, &point) in points.iter().enumerate() {
            if !self.path.is_closed && (index == 0 || index == count - 1) {
                side.push(point + right(tangents[usize::from(index > 0)]));
                continue;
            }
            let (before, after) =
                (point - points[(index + count - 1) % count], points[(index + 1) % count] - point);
            let mitre = (right(before) + right(after)) / (1.0 + before.normalize().dot(&after.normalize()));
            let is_inner = before.perp(&after) < 0.0;
            let fits = match is_inner {
                true => (mitre - right(before)).norm() <= before.norm().min(after.norm()) / 2.0,
                false => mitre.norm() <= MITRE_LIMIT * half,
            };
            match (fits, is_inner) {
                (true, _) => side.push(point + mitre),
                // The edges are too short for their faces to meet. The detour over the curve makes a loop
                // that lies inside the wall, where it is filled twice and so does no harm.
                (false, true) => side.extend([point + right(before), point, point + right(after)]),
                (false, false) => side.extend([point + right(before), point + right(after)]),
            }
        }
        side.into_iter().map(Into::into).collect()
    }

    /// The distances from the plane of `opening` between which it has to cut, to pass through the nearest
    /// stretch of the wall and no other. A window in one side of a room thus leaves the far side whole.
    pub fn depths(&self, opening: &Outline) -> Result<[f64; 2], SolidError> {
        if opening.normal.z > ROUNDING.sqrt() {
            let problem = "must stand upright in the wall, with points that are [x, y, z]";
            return Err(SolidError::invalid("the `outline` of an Opening", problem));
        }
        let [across, _] = opening.axes();
        let [left, right] = range(opening.points.iter().map(|point| across.dot(point)));
        let mut ends = vec![];
        for (from, to) in self.stretch_at(opening)? {
            // Each face is lengthened, to take in the tips of the corners.
            let step = (to - from).normalize() * self.half_thickness;
            for side in [Xyz::z().cross(&step), step.cross(&Xyz::z())] {
                let (from, to) = (from + side - step, to + side + step);
                let [low, high] = range(
                    [left, right].into_iter().map(|it| (it - across.dot(&from)) / across.dot(&(to - from))),
                );
                if low < 1.0 && high > 0.0 {
                    ends.extend([low.max(0.0), high.min(1.0)].map(|share| from.lerp(&to, share)));
                }
            }
        }
        if ends.is_empty() {
            return Err(SolidError::invalid(
                "the `outline` of an Opening",
                "lies beyond the end of the wall",
            ));
        }
        // The cut reaches a little past the faces, so that rounding leaves no skin over it.
        let ([near, far], margin) = (opening.depths(ends), self.half_thickness * 1e-5);
        Ok([near - margin, far + margin])
    }

    /// The edge that is nearest to `opening` among those that face it, and its neighbours as far as they run
    /// the same way.
    fn stretch_at(&self, opening: &Outline) -> Result<Vec<(Xyz, Xyz)>, SolidError> {
        let edges: Vec<_> = self.path.edges().collect();
        let (count, [across, _]) = (edges.len(), opening.axes());
        let middle = opening.points.iter().sum::<Xyz>() / opening.points.len() as f64;
        let facing = |index: usize| (edges[index].1 - edges[index].0).normalize().dot(&across);
        let distance = |index: usize| {
            let (from, to) = edges[index];
            let share = (middle - from).dot(&(to - from)) / (to - from).norm_squared();
            (from.lerp(&to, share.clamp(0.0, 1.0)) - middle).xy().norm()
        };
        let candidates = (0..count).filter(|&index| facing(index).abs() > FACING);
        let Some(nearest) = candidates.min_by(|&a, &b| distance(a).total_cmp(&distance(b))) else {
            return Err(SolidError::invalid(
                "the `outline` of an Opening",
                "lies across the wall, not along it",
            ));
        };
        let runs_on = |index: &usize| facing(*index) * facing(nearest).signum() > FACING;
        let [ahead, behind] = if self.path.is_closed { [count; 2] } else { [count - nearest, nearest + 1] };
        let forward = (0..ahead).map(|step| (nearest + step) % count).take_while(runs_on);
        let backward = (1..behind).map(|step| (nearest + count - step) % count).take_while(runs_on);
        Ok(forward.chain(backward).map(|index| edges[index]).collect())
    }
}
