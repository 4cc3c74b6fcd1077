//! How finely a twisted or unevenly scaled extrusion is divided, upward and along its outline.

use crate::solid::flat::Area;
use crate::tree::{Facets, LinearExtrude};

/// No slice twists by more than this.
const MAX_TWIST: f64 = 120.0;

pub fn slice_count(profile: &Area, extrude: &LinearExtrude) -> u32 {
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
