//! Shapes beams, columns, braces, pipes and ducts: a section that is carried along a curve, centred on it,
//! and mitred at each corner.

use std::f64::consts::PI;

use nalgebra::{Rotation3, Unit};
use scadkit_converters::Limit;
use scadkit_objects::Units;

use super::error::SolidError;
use super::shaper::{Body, Path, ROUNDING, Shaper, Xyz};
use crate::degrees::{cos, sin};
use crate::tree::{Polyhedron, Ring};

/// The fewest sides of a round section, as of any circle of the kit.
const FEWEST_SIDES: f64 = 24.0;

pub(super) enum Section {
    /// `turn` is about the curve, in radians, and counter-clockwise as seen from above.
    Rectangle {
        width: f64,
        height: f64,
        turn: f64,
    },
    Round {
        diameter: f64,
    },
}

impl Shaper<'_> {
    /// Sweeps `section` along `path`, which messages call `member`.
    pub(super) fn sweep(
        &mut self,
        path: &Path,
        member: &str,
        section: &Section,
        units: Units,
    ) -> Result<Body, SolidError> {
        let directions: Vec<Xyz> = path.edges().map(|(from, to)| (to - from).normalize()).collect();
        let profile = self.profile(section, directions[0], units)?;
        let (sides, count, edges) = (profile.len(), path.points.len(), directions.len());
        self.limits.check(Limit::Triangles, 2 * sides as u64 * count as u64)?;

        // Each point gets the section of the edge that leaves it, projected onto the plane of the joint.
        let widths = width_directions(&directions, path.is_closed);
        let mut corners = Vec::with_capacity(sides * count);
        for (index, point) in path.points.iter().enumerate() {
            let (along, width) = (directions[index.min(edges - 1)], widths[index.min(edges - 1)]);
            let joint = match path.is_closed || (1..edges).contains(&index) {
                true => directions[(index + edges - 1) % edges] + along,
                false => path.tangents[usize::from(index > 0)],
            };
            corners.extend(profile.iter().map(|&[x, y]| {
                let offset = width * x + along.cross(&width) * y;
                point + offset - along * (offset.dot(&joint) / along.dot(&joint))
            }));
        }

        let mut solid = Polyhedron::new(corners.iter().map(|&corner| corner.into()).collect());
        for (edge, along) in directions.iter().enumerate() {
            let [from, to] = [edge, (edge + 1) % count].map(|ring| ring * sides);
            // Where two joints meet inside the section, the surface would turn inside out.
            if !(0..sides).all(|side| (corners[to + side] - corners[from + side]).dot(along) > 0.0) {
                let place: [f64; 3] = path.points[edge].into();
                return Err(SolidError::invalid(
                    member,
                    &format!("bends too tightly for its section after {place:?}"),
                ));
            }
            for side in 0..sides {
                let next = (side + 1) % sides;
                solid.add_face([from + side, from + next, to + next, to + side].map(|it| it as u32));
            }
        }
        if !path.is_closed {
            solid.add_face((0..sides as u32).rev());
            solid.add_face((edges * sides..count * sides).map(|it| it as u32));
        }
        Ok(Body { node: self.polyhedron(solid), corners })
    }

    /// The corners of a section, counter-clockwise around `along`.
    fn profile(&self, section: &Section, along: Xyz, units: Units) -> Result<Ring, SolidError> {
        Ok(match *section {
            Section::Rectangle { width, height, turn } => {
                let (x, y, (sin, cos)) = (width / 2.0, height / 2.0, (turn * along.z.signum()).sin_cos());
                [[-x, -y], [x, -y], [x, y], [-x, y]]
                    .map(|[x, y]| [x * cos - y * sin, x * sin + y * cos])
                    .into()
            }
            Section::Round { diameter } => {
                // A multiple of four sides puts a corner on each axis, so that the bounds are exact.
                let radius = diameter / 2.0;
                let sides = PI * (radius / (2.0 * self.tolerance.distance(units))).sqrt();
                let sides = (sides.max(FEWEST_SIDES) / 4.0).ceil() * 4.0;
                self.limits.check(Limit::Sides, sides as u64)?;
                let angles = (0..sides as u64).map(|side| 360.0 * side as f64 / sides);
                angles.map(|angle| [radius * cos(angle), radius * sin(angle)]).collect()
            }
        })
    }
}

/// The direction of the section's width on each edge. It starts level, or along X if the first edge is
/// upright, and turns no more than the curve makes it.
fn width_directions(directions: &[Xyz], is_closed: bool) -> Vec<Xyz> {
    // A reflection in the plane of the joint carries a section from one edge to the next.
    let carried =
        |width: Xyz, from: Xyz, to: Xyz| width - (from + to) * (width.dot(&to) / (1.0 + from.dot(&to)));
    let (first, count) = (directions[0], directions.len());
    let mut widths = vec![Xyz::z().cross(&first).try_normalize(ROUNDING).unwrap_or(Xyz::x())];
    for index in 1..count {
        widths.push(carried(widths[index - 1], directions[index - 1], directions[index]));
    }
    // A loop that is not flat brings the section back turned. Each edge then undoes its share of that.
    if is_closed {
        let back = carried(widths[count - 1], directions[count - 1], first);
        let twist = back.cross(&widths[0]).dot(&first).atan2(back.dot(&widths[0]));
        for (index, (width, &along)) in widths.iter_mut().zip(directions).enumerate() {
            let share = twist * index as f64 / count as f64;
            *width = Rotation3::from_axis_angle(&Unit::new_unchecked(along), share) * *width;
        }
    }
    widths
}
