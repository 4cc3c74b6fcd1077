//! Finds out whether rounding to single precision damages a mesh.

use scadkit_objects::Units;

use crate::Note;
use crate::shared::meshes::BakedMesh;

/// A corner may move by this many millimetres, which no printer shows.
const HARMLESS_SHIFT: f64 = 0.01;
/// It may also move by this share of the longest edge of its triangle.
const HARMLESS_SHARE: f64 = 1e-3;

/// The furthest that a coordinate moves in a triangle that it distorts, in millimetres.
/// No coordinate of the mesh is greater than `reach`.
pub(super) fn damage(baked: &BakedMesh<'_>, reach: f32, units: Units) -> Option<f64> {
    let millimetres = units.factor_to(Units::Millimeters);
    if f64::from(reach * (f32::EPSILON / 2.0)) * millimetres <= HARMLESS_SHIFT {
        return None;
    }
    let harmful_shift = |triangle: [u32; 3]| {
        let corners = triangle.map(|index| baked.transform.apply(baked.mesh.vertices()[index as usize]));
        let shift =
            corners.as_flattened().iter().map(|&x| (f64::from(x as f32) - x).abs()).fold(0.0, f64::max);
        let length = |edge: usize| {
            let [x, y, z] = [0, 1, 2].map(|axis| corners[edge][axis] - corners[(edge + 1) % 3][axis]);
            x.hypot(y).hypot(z)
        };
        let longest = (0..3).map(length).fold(0.0, f64::max);
        (shift > longest * HARMLESS_SHARE && shift * millimetres > HARMLESS_SHIFT)
            .then_some(shift * millimetres)
    };
    baked.triangles().filter_map(harmful_shift).reduce(f64::max)
}

pub(super) fn note(shift: f64) -> Note {
    Note::new(format!(
        "STL has single precision, which distorts shapes this far from the origin: corners move by up to \
         {shift:.2} mm; move the model to the origin, or write PLY, OBJ or JSON, which have double precision"
    ))
}
