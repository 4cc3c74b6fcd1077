//! Extracts the rings and the material of a model's regions, for the writers that draw outlines.

use scadkit_objects::{Object, Region, RenderMaterial, Transform, Units};

/// An area or a height below this is taken for a rounding error.
pub(crate) const NEGLIGIBLE: f64 = 1e-6;

/// The corners of a region in space: first those of its outline, then those of each hole.
pub(crate) type Rings = Vec<Vec<[f64; 3]>>;

/// The transformed rings of `region`, or `None` if one of its curves is not a polyline. `transform` acts on
/// lengths in `units`, which are those of the region.
pub(crate) fn rings_of(region: &Region, units: Units, transform: &Transform) -> Option<Rings> {
    let ring = |curve: &Object| {
        let Object::Polyline(curve) = curve else { return None };
        let factor = curve.base.units.map_or(1.0, |own| own.factor_to(units));
        Some(curve.points().iter().map(|point| transform.apply(point.map(|it| it * factor))).collect())
    };
    std::iter::once(&region.outline).chain(&region.voids).map(|curve| ring(curve)).collect()
}

/// Whether any corner lies outside the XY plane.
pub(crate) fn is_raised(rings: &[Vec<[f64; 3]>]) -> bool {
    rings.iter().flatten().any(|[_, _, z]| z.abs() > NEGLIGIBLE)
}

/// The material of the mesh that fills a region.
pub(crate) fn display_material(region: &Region) -> Option<&RenderMaterial> {
    region.display.first()?.base().material.as_deref()
}
