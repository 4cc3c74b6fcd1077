//! Chooses into how many slices a linear extrusion is cut if the script does not say.
//!
//! A twist and an uneven scale each ask for a number of slices, and the larger number wins. With `$fn`, a
//! twist gets its share of a full circle's sides: 90° at `$fn = 40` gives 10 slices. Without it, a slice
//! should turn by `$fa`, or carry the outermost corner a distance of `$fs`, whichever takes fewer slices.

use crate::solid::flat::Area;
use crate::tree::{Facets, LinearExtrude};

/// No slice twists by more than this many degrees.
const MAX_TWIST: f64 = 120.0;

pub fn slice_count(profile: &Area, extrude: &LinearExtrude) -> u32 {
    let LinearExtrude { facets, scale: [scale_x, scale_y], direction: [_, _, height], .. } = *extrude;
    let farthest =
        |x: f64, y: f64| profile.points().map(|point| (point[0] * x).hypot(point[1] * y)).fold(0.0, f64::max);
    let (twist, is_even) = (extrude.twist.abs(), scale_x == scale_y);
    // The slices for a corner that travels `length` sideways while it climbs the full height.
    let along = |length: f64| (length.hypot(height) / facets.min_length).ceil();

    // Seen from above, the outermost corner follows a circle, or a spiral if the profile is scaled evenly.
    let for_twist = match farthest(1.0, 1.0) {
        radius if twist == 0.0 || radius < Facets::TINY || !facets.count.is_finite() => 0.0,
        _ if facets.count > 0.0 => (twist / 360.0 * facets.count).ceil(),
        radius => {
            let path =
                spiral_length(radius, if is_even { radius * scale_x } else { radius }, twist.to_radians());
            along(path).min((twist / facets.min_angle).ceil())
        }
    };
    // An uneven scale bends the walls too. Its measure is the largest distance by which it moves a corner.
    let for_scale = match farthest(1.0 - scale_x, 1.0 - scale_y) {
        drift if is_even || drift < Facets::TINY || !facets.count.is_finite() => 0.0,
        _ if facets.count > 0.0 => facets.count,
        drift => along(drift),
    };
    for_twist.max(for_scale).max((twist / MAX_TWIST).ceil()).max(1.0) as u32
}

/// The length of an Archimedean spiral whose radius goes from `from` to `to` within `angle` radians.
fn spiral_length(from: f64, to: f64, angle: f64) -> f64 {
    if from == to {
        return from * angle;
    }
    let growth = (to - from).abs() / angle;
    let from_centre =
        |radius: f64| (radius * radius.hypot(growth) / growth + growth * (radius / growth).asinh()) / 2.0;
    (from_centre(to) - from_centre(from)).abs()
}
