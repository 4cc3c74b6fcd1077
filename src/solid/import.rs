//! Converts a list of triangles to the kernel's polyhedron, which must be a closed solid that faces outward.
//!
//! A sound mesh is converted as it is, and one that is inside out is reversed. Any other mesh goes through
//! `repair` first. For example, a box without a lid is closed, with a warning, while a single square is an
//! error, because it encloses nothing.

use scadkit_kernel::Polyhedron;

use super::repair::{RELIABLE_BITS_SINGLE, close_holes, orient_consistently, weld_within};
use super::triangles::TriangleList;
use crate::diagnostic::Fault;

/// A solid is flat if it is on average thinner than this fraction of its largest coordinate.
const FLAT: f64 = 1e-12;

/// Converts `surface` for the kernel, and calls `warn` if it had to be changed.
pub fn import(surface: &TriangleList, warn: impl Fn(Fault)) -> Result<Polyhedron, Fault> {
    if let Some((polyhedron, was_inside_out)) = convert_outward(surface) {
        if was_inside_out {
            let hint = "list the corners of each face clockwise, as seen from outside";
            warn(Fault::new("this mesh is inside out, and has been turned").hint(hint.to_owned()));
        }
        return Ok(polyhedron);
    }
    // The mesh is not closed, so repair it. As a last resort, take the space that the triangles wind around.
    let mut mended = weld_within(surface, RELIABLE_BITS_SINGLE);
    let turned = orient_consistently(&mut mended);
    let holes = close_holes(&mut mended);
    let polyhedron = convert_outward(&mended)
        .map(|(polyhedron, _)| polyhedron)
        .or_else(|| Polyhedron::enclosed_by(&mended.to_kernel()));
    let Some(polyhedron) = polyhedron.filter(|it| !is_flat(it)) else {
        let hint =
            "every edge has to lie between exactly two faces, which run along it in opposite directions";
        return Err(Fault::new("this mesh encloses no solid, so it cannot be combined with others")
            .hint(hint.to_owned()));
    };
    warn(Fault::new(format!(
        "this mesh is not a closed solid, and has been mended (triangles turned: {turned}, holes closed: {holes})"
    )));
    Ok(polyhedron)
}

/// Converts a closed surface, and tells whether it had to be reversed to face outward.
fn convert_outward(surface: &TriangleList) -> Option<(Polyhedron, bool)> {
    let mut polyhedron = Polyhedron::from_triangles(surface.to_kernel())?;
    let is_inside_out = surface.signed_volume() < 0.0 && !is_flat(&polyhedron);
    if is_inside_out {
        polyhedron.invert();
    }
    Some((polyhedron, is_inside_out))
}

pub fn is_flat(polyhedron: &Polyhedron) -> bool {
    let magnitude = polyhedron.points().iter().map(|point| point.amax()).fold(0.0, f64::max);
    polyhedron.volume().abs() <= FLAT * magnitude * polyhedron.area()
}
