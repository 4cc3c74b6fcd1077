//! What 3MF objects a model needs.

use indexmap::IndexSet;
use scadkit_objects::{Color, DefinitionId, Model, RenderMaterial, Transform};

use crate::formats::threemf::UNITS;
use crate::shared::meshes::color_of;
use crate::shared::meshes::plan::{Placing, Plan, axis_lengths, split_translation};
use crate::{Limits, WriteError};

/// All of a material that 3MF holds: its name and its colour.
pub(super) type BaseMaterial<'a> = (&'a str, Color);

pub(super) fn base_material(material: &RenderMaterial) -> BaseMaterial<'_> {
    (&material.name, color_of(material))
}

pub(super) struct Inventory<'a> {
    pub unit_name: &'static str,
    pub materials: IndexSet<BaseMaterial<'a>>,
    pub objects: Plan<'a>,
}

impl<'a> Inventory<'a> {
    pub fn new(model: &'a Model, limits: &Limits) -> Result<Self, WriteError> {
        let (unit_name, units) =
            UNITS.into_iter().find(|&(_, units)| units == model.units()).unwrap_or(UNITS[0]);
        let components = Components { model, bakes_shear: model.check_expansion(limits.triangles).is_ok() };
        let objects = Plan::new(model, units, &components, limits)?;
        let materials = objects.meshes().filter_map(|baked| baked.material).map(base_material).collect();
        Ok(Self { unit_name, materials, objects })
    }
}

/// 3MF lets a component mirror and shear, but readers do not all follow: PrusaSlicer 2.5 distorts a
/// sheared object.
struct Components<'a> {
    model: &'a Model,
    /// Baking can multiply the objects, so a model that is too large for any slicer keeps its shear.
    bakes_shear: bool,
}

impl Placing for Components<'_> {
    fn split(&self, transform: Transform, definition: DefinitionId) -> (Transform, Transform) {
        /// Files often give a rotation with six digits.
        const ROUNDING: f64 = 1e-5;
        let is_skewed = axis_lengths(&transform, ROUNDING).is_none_or(|[x, y, z]| {
            // Uneven scaling shears the components that are turned.
            let is_uneven = (x - y).abs().max((x - z).abs()) > ROUNDING * x;
            is_uneven && self.model.definition_counts(definition).instances > 0
        });
        if is_skewed && self.bakes_shear {
            return split_translation(&transform);
        }
        let mirror = Transform::scaling([if transform.is_mirrored() { -1.0 } else { 1.0 }, 1.0, 1.0]);
        (transform * mirror, mirror)
    }
}
