//! `linear_extrude`.

use nalgebra::{Matrix2, Vector2, Vector3};
use scadkit_converters::Limits;

use super::fineness;
use super::profile::{cap, numbered_edges};
use crate::degrees::{cos, sin};
use crate::diagnostic::Fault;
use crate::solid::flat::Area;
use crate::solid::triangles::TriangleList;
use crate::tree::{LinearExtrude, signed_area};

/// Diagonals whose lengths differ by less than this share are equally long.
const SAME_LENGTH: f64 = 1e-5;

pub fn linear(profile: &Area, extrude: &LinearExtrude, limits: &Limits) -> Result<TriangleList, Fault> {
    let slices = extrude.slices.unwrap_or_else(|| fineness::slices(profile, extrude));
    // Checked before the edges are divided, too, as that looks at every slice.
    TriangleList::check_size(
        u64::from(slices) + 1,
        (profile.points().count() as u64).max(extrude.segments.unwrap_or(0).into()),
        limits,
    )?;
    let sections: Vec<_> =
        (0..=slices).map(|slice| section(extrude, f64::from(slice) / f64::from(slices))).collect();
    let rings: Vec<_> =
        profile.rings().iter().map(|ring| fineness::divide_edges(ring, extrude, &sections)).collect();
    let width = rings.iter().map(Vec::len).sum::<usize>();

    let mut surface = TriangleList::for_rings(sections.len() as u64, width as u64, limits)?;
    let direction = Vector3::from(extrude.direction);
    for (slice, section) in (0..).zip(&sections) {
        let share = f64::from(slice) / f64::from(slices) - if extrude.center { 0.5 } else { 0.0 };
        let points = rings
            .iter()
            .flatten()
            .map(|&point| (section * Vector2::from(point)).push(0.0) + direction * share);
        surface.vertices.extend(points.map(<[f64; 3]>::from));
    }

    let is_pinched = extrude.scale.contains(&0.0);
    let points: Vec<_> = rings.iter().flatten().map(|&point| Vector2::from(point)).collect();
    for (ring, edges) in numbered_edges(&rings) {
        let rises_if_equal = (signed_area(ring) > 0.0) == (extrude.twist > 0.0);
        for (slice, pair) in sections.windows(2).enumerate() {
            for (from, to) in edges.clone() {
                // A twisted quad is folded along its shorter diagonal.
                let rising = (pair[0] * points[from] - pair[1] * points[to]).norm();
                let falling = (pair[0] * points[to] - pair[1] * points[from]).norm();
                let are_equal = (rising - falling).abs() <= SAME_LENGTH * rising.midpoint(falling);
                let rises = if are_equal { rises_if_equal } else { rising < falling };
                let mut quad =
                    [from, to, to + width, from + width].map(|corner| (slice * width + corner) as u32);
                if rises == (is_pinched && slice + 2 == sections.len()) {
                    quad.rotate_left(1);
                }
                surface.add_quad(quad);
            }
        }
    }
    for [a, b, c] in cap(&rings) {
        surface.add_triangle([a, c, b]);
        surface.add_triangle([a, b, c].map(|corner| corner + slices * width as u32));
    }
    Ok(if extrude.scale == [0.0; 2] { surface.welded(|x| x) } else { surface })
}

/// What becomes of the profile at this share of the height.
fn section(extrude: &LinearExtrude, share: f64) -> Matrix2<f64> {
    let [x, y] = extrude.scale.map(|scale| 1.0 - (1.0 - scale) * share);
    let (cos, sin) = (cos(-extrude.twist * share), sin(-extrude.twist * share));
    Matrix2::new(x * cos, -x * sin, y * sin, y * cos)
}
