//! `rotate_extrude`.

use scadkit_converters::Limits;

use super::profile::{cap, numbered_edges};
use crate::degrees::{cos, sin};
use crate::diagnostic::Fault;
use crate::solid::flat::Area;
use crate::solid::triangles::TriangleList;
use crate::tree::Facets;

/// The profile lies on one side of the Y axis, which becomes the Z axis.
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
    // For each point: its first vertex, and how many it has. A point on the axis has one.
    let orbit = |&[x, z]: &[f64; 2]| {
        let (first, count) = (surface.vertices.len() as u32, if x == 0.0 { 1 } else { copies });
        surface.vertices.extend(turns[..count as usize].iter().map(|(cos, sin)| [x * cos, x * sin, z]));
        (first, count)
    };
    let orbits: Vec<_> = points.iter().map(orbit).collect();
    let vertex = |point: usize, step: u32| orbits[point].0 + step % orbits[point].1;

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
        for [a, b, c] in cap(profile.rings()) {
            surface.add_triangle([a, b, c].map(|point| vertex(point as usize, 0)));
            surface.add_triangle([a, c, b].map(|point| vertex(point as usize, steps)));
        }
    }
    if (farthest < 0.0) != (angle < 0.0) {
        surface.flip();
    }
    Ok(surface)
}
