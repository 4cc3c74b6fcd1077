//! Adds offsets and Minkowski sums to [`Figure`].
//!
//! Each segment is moved along its normals, and the gaps at the corners are joined. That raw outline crosses
//! itself, and the offset is the area that it winds around counter-clockwise.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation2;
use scadkit_brep::{Conic, V2};
use scadkit_converters::planar::clipper::FillRule;

use super::figure::{Affine, Arc, Figure, Outline, Segment};
use crate::diagnostic::Fault;
use crate::solid::flat::Area;

/// The sides of a full turn where a curve has no exact result, as the offset of an ellipse has none.
const FACETS: u32 = 120;

/// Segments that meet at a smaller angle than this are tangent.
const SMOOTH: f64 = 1e-6;

/// How the gap at a convex corner is closed.
#[derive(Clone, Copy)]
pub enum Join {
    Arc,
    /// With this many sides for a full turn.
    Polygon(u32),
    /// With a point, unless the outline turns by more than this angle. Then it gets an arc.
    Miter(f64),
    Chamfer,
}

impl Figure {
    /// Moves the boundary outward by `distance`, or inward if that is negative.
    pub fn offset(&self, distance: f64, join: Join) -> Result<Figure, Fault> {
        if distance == 0.0 {
            return Ok(self.clone());
        }
        let raw: Vec<_> = self.outlines.iter().map(|outline| raw_offset(outline, distance, join)).collect();
        Figure::enclosed(&raw, FillRule::Positive)
    }

    /// The Minkowski sum of this figure and `other`.
    pub fn minkowski(&self, other: &Figure) -> Result<Figure, Fault> {
        for (figure, disc) in [(self, other.as_disc()), (other, self.as_disc())] {
            if let Some(disc) = disc.filter(|_| !figure.is_empty()) {
                return figure.transformed(&Affine::shift(disc.center)).offset(disc.radii.x, Join::Arc);
            }
        }
        let [first, second] = [self, other].map(|it| Area::non_zero(&it.rings(FACETS)));
        let sum = first?.minkowski(&second?)?;
        Figure::recognized(sum.rings(), FillRule::NonZero, TAU / f64::from(FACETS - 1))
    }
}

fn raw_offset(outline: &[Segment], distance: f64, join: Join) -> Outline {
    let moved = |segment: &Segment, point: V2| {
        let direction = segment.direction(point);
        point + V2::new(direction.y, -direction.x) * distance
    };
    let mut raw = vec![];
    for (segment, next) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        let (start, end) = (moved(segment, segment.start), moved(segment, segment.end));
        match segment.arc {
            None => raw.push(Segment::line(start, end)),
            Some(Arc { conic, sweep }) if conic.is_circle() => {
                match conic.radii.x + distance * sweep.signum() {
                    radius if radius > 1e-7 => {
                        raw.push(Segment {
                            start,
                            end,
                            arc: Some(Arc { conic: Conic::circle(conic.center, radius), sweep }),
                        });
                    }
                    // The arc has shrunk past its centre, so all of its sector is covered.
                    _ => add_lines(&mut raw, [start, conic.center, end]),
                }
            }
            Some(_) => {
                let inner = segment.points(FACETS).into_iter().skip(1).map(|point| moved(segment, point));
                add_lines(&mut raw, [start].into_iter().chain(inner).chain([end]));
            }
        }

        let (corner, after) = (segment.end, moved(next, next.start));
        let directions = [segment.direction(corner), next.direction(next.start)];
        let mut turn = directions[0].perp(&directions[1]).atan2(directions[0].dot(&directions[1]));
        if turn.abs() > PI - SMOOTH {
            // At a cusp, the curvatures tell whether the material or the gap comes to a point.
            let bend = |it: &Segment| it.arc.map_or(0.0, |arc| arc.sweep.signum() / arc.conic.radii.x);
            turn = -PI.copysign(bend(segment) + bend(next));
        }
        if turn.abs() < SMOOTH {
            raw.last_mut().into_iter().for_each(|last| last.end = after);
        } else if turn * distance < 0.0 {
            // The two overlap. Going back through the corner keeps the winding right however short they are.
            add_lines(&mut raw, [end, corner, after]);
        } else {
            add_join(&mut raw, join, [end, corner, after], directions, turn);
        }
    }
    raw
}

fn add_join(raw: &mut Outline, join: Join, [from, corner, to]: [V2; 3], directions: [V2; 2], turn: f64) {
    let radius = (from - corner).norm();
    match join {
        Join::Miter(limit) if turn.abs() < limit => {
            add_lines(raw, [from, from + directions[0] * radius * (turn.abs() / 2.0).tan(), to]);
        }
        Join::Arc | Join::Miter(_) => {
            raw.push(Segment {
                start: from,
                end: to,
                arc: Some(Arc { conic: Conic::circle(corner, radius), sweep: turn }),
            });
        }
        Join::Chamfer => {
            let reach = radius * (turn.abs() / 4.0).tan();
            add_lines(raw, [from, from + directions[0] * reach, to - directions[1] * reach, to]);
        }
        Join::Polygon(sides) => {
            let step = TAU.copysign(turn) / f64::from(sides);
            let turned = |index: u32| corner + Rotation2::new(step * f64::from(index)) * (from - corner);
            add_lines(raw, (0..(turn / step - SMOOTH).ceil().max(1.0) as u32).map(turned).chain([to]));
        }
    }
}

fn add_lines(raw: &mut Outline, points: impl IntoIterator<Item = V2>) {
    let points = Vec::from_iter(points);
    raw.extend(
        points.windows(2).filter(|pair| pair[0] != pair[1]).map(|pair| Segment::line(pair[0], pair[1])),
    );
}
