//! Builds the mesh of a `linear_extrude`.
//!
//! The mesh is a stack of sections, each a rotated and scaled copy of the profile. Quads join neighbouring
//! sections, and two caps close the ends. A square that is extruded in 3 slices has 4 sections, 16 vertices
//! and 12 quads.

use nalgebra::{Matrix2, Vector2, Vector3};
use scadkit_converters::Limits;
use scadkit_kernel::fill_rings;

use super::profile::numbered_edges;
use super::slices::slice_count;
use super::subdivide::Subdivision;
use crate::degrees::{cos, sin};
use crate::diagnostic::Fault;
use crate::solid::flat::Area;
use crate::solid::triangles::TriangleList;
use crate::tree::{LinearExtrude, signed_area};

/// Two diagonals whose lengths differ by less than this fraction count as equally long.
const SAME_LENGTH: f64 = 1e-5;

pub fn linear(profile: &Area, extrude: &LinearExtrude, limits: &Limits) -> Result<TriangleList, Fault> {
    let slices = extrude.slices.unwrap_or_else(|| slice_count(profile, extrude));
    // The size is checked before the edges are subdivided too, because that step already looks at every
    // slice.
    TriangleList::check_size(
        u64::from(slices) + 1,
        (profile.points().count() as u64).max(extrude.segments.unwrap_or(0).into()),
        limits,
    )?;
    let sections: Vec<_> =
        (0..=slices).map(|slice| section(extrude, f64::from(slice) / f64::from(slices))).collect();
    let subdivision = Subdivision::new(extrude, &sections);
    let rings: Vec<_> = profile.rings().iter().map(|ring| subdivision.apply(ring)).collect();
    let width = rings.iter().map(Vec::len).sum::<usize>();

    // Place the vertices, section by section.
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

    // Join each section to the next with a quad for each edge.
    let points: Vec<_> = rings.iter().flatten().map(|&point| Vector2::from(point)).collect();
    // A scale of zero collapses the top section, where the shorter diagonal could leave a flat fin.
    let collapsing_slice = extrude.scale.contains(&0.0).then(|| sections.len().wrapping_sub(2));
    for (ring, edges) in numbered_edges(&rings) {
        // A tie is decided by the sense of the twist along the ring, so that neighbouring quads agree.
        let twists_forward = (signed_area(ring) > 0.0) == (extrude.twist > 0.0);
        let on_tie = if twists_forward { Diagonal::Rising } else { Diagonal::Falling };
        for (slice, pair) in sections.windows(2).enumerate() {
            for (from, to) in edges.clone() {
                let shorter = Diagonal::shorter([points[from], points[to]], pair).unwrap_or(on_tie);
                let fold = if collapsing_slice == Some(slice) { shorter.other() } else { shorter };
                let quad = [from, to, to + width, from + width].map(|corner| (slice * width + corner) as u32);
                surface.add_quad(fold.align(quad));
            }
        }
    }

    // Close the bottom and the top.
    for [a, b, c] in fill_rings(&rings) {
        surface.add_triangle([a, c, b]);
        surface.add_triangle([a, b, c].map(|corner| corner + slices * width as u32));
    }
    Ok(if extrude.scale == [0.0; 2] { surface.welded(|x| x) } else { surface })
}

/// The linear map from the profile to its section at the fraction `share` of the height.
fn section(extrude: &LinearExtrude, share: f64) -> Matrix2<f64> {
    let [x, y] = extrude.scale.map(|scale| 1.0 - (1.0 - scale) * share);
    let (cos, sin) = (cos(-extrude.twist * share), sin(-extrude.twist * share));
    Matrix2::new(x * cos, -x * sin, y * sin, y * cos)
}

/// A diagonal of the quad that an edge sweeps between two sections. A twisted quad is not flat, so the
/// diagonal along which it is folded changes the solid.
#[derive(Clone, Copy)]
enum Diagonal {
    /// From the start of the lower edge to the end of the upper one.
    Rising,
    /// From the start of the upper edge to the end of the lower one.
    Falling,
}

impl Diagonal {
    /// The diagonal that is shorter as seen from above, or `None` if they are equally long. `sections` has
    /// the maps of the lower and the upper section.
    fn shorter([start, end]: [Vector2<f64>; 2], sections: &[Matrix2<f64>]) -> Option<Diagonal> {
        let rising = (sections[0] * start - sections[1] * end).norm();
        let falling = (sections[0] * end - sections[1] * start).norm();
        if (rising - falling).abs() <= SAME_LENGTH * rising.midpoint(falling) {
            return None;
        }
        Some(if rising < falling { Diagonal::Rising } else { Diagonal::Falling })
    }

    fn other(self) -> Diagonal {
        match self {
            Diagonal::Rising => Diagonal::Falling,
            Diagonal::Falling => Diagonal::Rising,
        }
    }

    /// Rotates the corners of a quad so that this diagonal joins the first and the third.
    fn align(self, [a, b, c, d]: [u32; 4]) -> [u32; 4] {
        match self {
            Diagonal::Rising => [a, b, c, d],
            Diagonal::Falling => [b, c, d, a],
        }
    }
}
