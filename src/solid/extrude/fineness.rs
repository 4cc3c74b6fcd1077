//! How finely a twisted or unevenly scaled extrusion is divided, upward and along its outline.

use nalgebra::{Matrix2, Vector2};

use crate::solid::flat::Area;
use crate::tree::{Facets, LinearExtrude, Ring, edges};

/// No slice twists by more than this.
const MAX_TWIST: f64 = 120.0;

/// Edges whose claims to another vertex are within this ratio get one together, which keeps symmetry.
const SAME_CLAIM: f64 = 0.999;

pub fn slices(profile: &Area, extrude: &LinearExtrude) -> u32 {
    let LinearExtrude { facets, scale: [scale_x, scale_y], direction: [_, _, height], .. } = *extrude;
    let farthest =
        |x: f64, y: f64| profile.points().map(|point| (point[0] * x).hypot(point[1] * y)).fold(0.0, f64::max);
    let (twist, is_even) = (extrude.twist.abs(), scale_x == scale_y);
    let along = |length: f64| (length.hypot(height) / facets.min_length).ceil();

    let for_twist = match farthest(1.0, 1.0) {
        radius if twist == 0.0 || radius < Facets::TINY || !facets.count.is_finite() => 0.0,
        _ if facets.count > 0.0 => (twist / 360.0 * facets.count).ceil(),
        radius => {
            let path =
                spiral_length(radius, if is_even { radius * scale_x } else { radius }, twist.to_radians());
            along(path).min((twist / facets.min_angle).ceil())
        }
    };
    let for_scale = match farthest(1.0 - scale_x, 1.0 - scale_y) {
        drift if is_even || drift < Facets::TINY || !facets.count.is_finite() => 0.0,
        _ if facets.count > 0.0 => facets.count,
        drift => along(drift),
    };
    for_twist.max(for_scale).max((twist / MAX_TWIST).ceil()).max(1.0) as u32
}

/// The length of an Archimedean spiral that goes from one radius to another in this angle.
fn spiral_length(from: f64, to: f64, angle: f64) -> f64 {
    if from == to {
        return from * angle;
    }
    let growth = (to - from).abs() / angle;
    let from_centre =
        |radius: f64| (radius * radius.hypot(growth) / growth + growth * (radius / growth).asinh()) / 2.0;
    (from_centre(to) - from_centre(from)).abs()
}

/// The ring with further corners along its edges.
pub fn divide_edges(ring: &Ring, extrude: &LinearExtrude, sections: &[Matrix2<f64>]) -> Ring {
    let is_ruled = extrude.twist == 0.0 && extrude.scale[0] == extrude.scale[1];
    let facets = extrude.facets;
    let (corners, min_length) = match extrude.segments {
        None if is_ruled => (0.0, None),
        Some(segments) => (f64::from(segments), None),
        None if facets.count > 0.0 && facets.count.is_finite() => (facets.count.floor(), None),
        None => ((360.0 / facets.min_angle).ceil(), Some(facets.min_length)),
    };
    if ring.len() as f64 >= corners || corners.is_nan() {
        return ring.clone();
    }
    let longest = |(from, to)| {
        let edge = Vector2::from(to) - Vector2::from(from);
        match extrude.scale {
            [x, y] if x == y => edge.norm() * x.max(1.0),
            _ => sections.iter().map(|section| (section * edge).norm()).fold(0.0, f64::max),
        }
    };
    let lengths: Vec<f64> = edges(ring).map(longest).collect();
    let by_length = min_length
        .map(|step| lengths.iter().map(|length| (length / step).ceil().max(1.0)).collect::<Vec<_>>());
    let parts = by_length
        .filter(|parts| parts.iter().sum::<f64>() < corners)
        .unwrap_or_else(|| apportion(&lengths, corners));
    let divided = edges(ring).zip(parts).flat_map(|((from, to), parts)| {
        let shares = (0..parts as u32).map(move |part| f64::from(part) / parts);
        shares.map(move |share| [0, 1].map(|axis| (1.0 - share) * from[axis] + share * to[axis]))
    });
    divided.collect()
}

/// Shares out at most `total` parts among the edges by Sainte-Laguë's method, after one for each.
fn apportion(lengths: &[f64], total: f64) -> Vec<f64> {
    let (mut parts, mut left) = (vec![1.0; lengths.len()], total - lengths.len() as f64);
    loop {
        let claim = |edge: usize| lengths[edge] / (parts[edge] + 0.5);
        let best = (0..parts.len()).map(claim).fold(0.0, f64::max);
        let winners: Vec<_> = (0..parts.len()).filter(|&edge| claim(edge) >= SAME_CLAIM * best).collect();
        left -= winners.len() as f64;
        if left < 0.0 || winners.is_empty() {
            return parts;
        }
        winners.into_iter().for_each(|edge| parts[edge] += 1.0);
    }
}
