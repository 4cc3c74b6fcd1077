//! Builds the mesh of a `rotate_extrude`.
//!
//! Each corner of the profile travels along an arc around the Z axis, and each edge sweeps a band of quads. A
//! corner on the axis stays a single vertex, so a triangle with one side on the axis gives a cone. Less than
//! a full turn gets a cap at each end.

use scadkit_converters::Limits;
use scadkit_kernel::fill_rings;

use super::profile::numbered_edges;
use crate::degrees::{cos, sin};
use crate::diagnostic::Fault;
use crate::solid::flat::Area;
use crate::solid::triangles::TriangleList;
use crate::tree::Facets;

/// Turns `profile` through `angle` degrees, beginning at `start`. The profile must lie on one side of its Y
/// axis, which becomes the Z axis.
pub fn rotary(
    profile: &Area,
    start: f64,
    angle: f64,
    facets: &Facets,
    limits: &Limits,
) -> Result<TriangleList, Fault> {
    let points: Vec<_> = profile.points().collect();
    let farthest =
        points.iter().map(|point| point[0]).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let (steps, is_full_turn) = (facets.arc(farthest.abs(), angle), angle == 360.0);
    let copies = steps + u32::from(!is_full_turn);

    let mut surface = TriangleList::for_rings(copies.into(), points.len() as u64, limits)?;
    let turns: Vec<_> = (0..copies)
        .map(|copy| start + f64::from(copy) * angle / f64::from(steps))
        .map(|a| (cos(a), sin(a)))
        .collect();
    // Place the vertices of each corner, and note the first one and their number. A corner on the axis has
    // one.
    let orbit = |&[x, z]: &[f64; 2]| {
        let (first, count) = (surface.vertices.len() as u32, if x == 0.0 { 1 } else { copies });
        surface.vertices.extend(turns[..count as usize].iter().map(|(cos, sin)| [x * cos, x * sin, z]));
        (first, count)
    };
    let orbits: Vec<_> = points.iter().map(orbit).collect();
    let vertex = |point: usize, step: u32| orbits[point].0 + step % orbits[point].1;

    // Sweep each edge, and close the ends of a partial turn.
    for (from, to) in numbered_edges(profile.rings()).flat_map(|(_, edges)| edges) {
        for step in 0..steps {
            surface.add_quad([
                vertex(from, step),
                vertex(from, step + 1),
                vertex(to, step + 1),
                vertex(to, step),
            ]);
        }
    }
    if !is_full_turn {
        for [a, b, c] in fill_rings(profile.rings()) {
            surface.add_triangle([a, b, c].map(|point| vertex(point as usize, 0)));
            surface.add_triangle([a, c, b].map(|point| vertex(point as usize, steps)));
        }
    }
    // A profile on the left of the axis turns the surface inside out, and so does a negative angle.
    if (farthest < 0.0) != (angle < 0.0) {
        surface.flip();
    }
    Ok(surface)
}
