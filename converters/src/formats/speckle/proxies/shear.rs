//! Bakes sheared placements. Blender splits a matrix into a move, a turn and a scaling, and loses the rest.
//!
//! A sheared instance becomes a plain move of a baked copy of its definition. It keeps its own definition
//! and matrix in `scadkitOriginal`, so the reader gets the instance back and drops the copy. Instances
//! inside the copy take on the shear, and are baked in turn. In a deep tree of instances that would multiply
//! the file, so past an allowance nothing is baked.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_objects::nalgebra::Matrix3;
use scadkit_objects::{
    Definition, DefinitionId, Definitions, Element, Instance, Members, Model, ModelError, Object, Registry,
    Transform, Value, Walk,
};

use super::{BAKED, ORIGINAL, TRANSFORM};
use crate::formats::speckle::names;
use crate::{Limits, Note, WriteError};

/// The cosine between two axes from which a matrix counts as sheared. Files in single precision, or with
/// six decimals, stay below it.
const SHEAR: f64 = 1e-5;

/// About how many values an object takes apart from its points.
const VALUES_PER_OBJECT: u64 = 256;

/// The baked copies may take this many times the values of the model itself, and `SPARE_VALUES` more.
const GROWTH: u64 = 16;
const SPARE_VALUES: u64 = 2_000_000;

/// The model without sheared instances, or `None` if it has none or baking them would take too much.
pub fn baked(model: &Model, limits: &Limits, notes: &mut Vec<Note>) -> Result<Option<Model>, WriteError> {
    model.check_contents(limits.triangles)?;
    let walks = || {
        let insides = model.definitions_in_order().map(|(id, _)| model.resolve_definition(id, model.units()));
        insides.chain([model.resolve(model.units())])
    };
    let mut objects = walks().flat_map(Walk::shallow);
    if !objects.any(|placed| matches!(placed.object, Object::Instance(it) if is_sheared(&it.transform))) {
        return Ok(None);
    }

    let (mut root, definitions) = model.clone().into_parts();
    let allowance = GROWTH.saturating_mul(walks().map(values).sum()).saturating_add(SPARE_VALUES);
    let mut baker = Baker {
        model,
        registry: Registry::standard(),
        definitions,
        copies: FxHashMap::default(),
        pending: model.definitions_in_order().map(|(id, _)| id).collect(),
        allowance: Some(allowance.min(limits.repeated_values)),
    };
    baker.replace(&mut root)?;
    while let Some(id) = baker.pending.pop() {
        let mut definition = std::mem::take(&mut baker.definitions[id]);
        definition.children_mut().try_for_each(|child| baker.replace(child))?;
        baker.definitions[id] = definition;
    }
    if baker.allowance.is_none() {
        notes.push(Note::new(
            "baking the sheared instances would multiply the file, so they are kept, and Blender will distort them; \
             --flatten bakes everything",
        ));
        return Ok(None);
    }
    Ok(Some(Model::new(root, baker.definitions)?))
}

/// About how many values the objects of a walk take, without what their instances place.
fn values(walk: Walk<'_>) -> u64 {
    let numbers = |object: &Object| match object {
        Object::Mesh(mesh) => 3 * mesh.vertices().len() + 4 * mesh.triangle_count(),
        Object::Polyline(polyline) => 3 * polyline.points().len(),
        _ => 0,
    };
    walk.shallow().map(|placed| VALUES_PER_OBJECT + numbers(placed.object) as u64).sum()
}

fn linear_part(transform: &Transform) -> Matrix3<f64> {
    transform.matrix().fixed_view::<3, 3>(0, 0).into_owned()
}

fn is_sheared(transform: &Transform) -> bool {
    let linear = linear_part(transform);
    [(0, 1), (1, 2), (2, 0)].into_iter().any(|(first, second)| {
        let (first, second) = (linear.column(first), linear.column(second));
        first.dot(&second).abs() > SHEAR * first.norm() * second.norm()
    })
}

struct Baker<'m> {
    model: &'m Model,
    registry: Registry,
    definitions: Definitions,
    /// The baked copy of a definition, for the bits of each matrix.
    copies: FxHashMap<(DefinitionId, [u64; 9]), DefinitionId>,
    /// The definitions that may still hold sheared instances.
    pending: Vec<DefinitionId>,
    /// How many values further copies may take, or `None` once that has been passed.
    allowance: Option<u64>,
}

impl Baker<'_> {
    fn replace(&mut self, object: &mut Arc<Object>) -> Result<(), WriteError> {
        if matches!(&**object, Object::Instance(instance) if is_sheared(&instance.transform))
            && let Object::Instance(instance) = Arc::make_mut(object)
        {
            self.straighten(instance)?;
        }
        if object.children().next().is_some() {
            Arc::make_mut(object).children_mut().try_for_each(|child| self.replace(child))?;
        }
        Ok(())
    }

    fn straighten(&mut self, instance: &mut Instance) -> Result<(), WriteError> {
        let Instance { definition, transform, .. } = *instance;
        let original = [
            (names::DEFINITION[0], Value::from(definition)),
            (TRANSFORM, transform.to_rows().to_vec().into()),
        ];
        instance.base.members.insert(ORIGINAL, Members::from_iter(original));
        instance.transform = Transform::translation(transform.apply([0.0; 3])).with_units(transform.units());

        let linear = linear_part(&transform);
        let key = (definition, std::array::from_fn(|entry| (linear[entry] + 0.0).to_bits()));
        instance.definition = match self.copies.get(&key) {
            Some(&copy) => copy,
            None => {
                let cost = || values(self.model.resolve_definition(definition, self.model.units()));
                self.allowance = self.allowance.and_then(|left| left.checked_sub(cost()));
                if self.allowance.is_none() {
                    return Ok(());
                }
                let copy = self.copy(definition, linear)?;
                let copy = self.definitions.add(copy);
                self.copies.insert(key, copy);
                self.pending.push(copy);
                copy
            }
        };
        Ok(())
    }

    fn copy(&self, id: DefinitionId, linear: Matrix3<f64>) -> Result<Definition, WriteError> {
        let mut copy = self.model.definitions()[id].clone();
        // The registry bakes whatever an element holds, so the contents travel in one.
        let mut carrier = Element::default();
        carrier.display = copy.children().cloned().collect();
        let carrier = self.registry.transformed(&carrier, &linear.to_homogeneous().into());
        for (child, baked) in copy.children_mut().zip(carrier.map_err(ModelError::from)?.display) {
            *child = baked;
            forget_application_ids(child);
        }
        copy.base.application_id = None;
        copy.base.members.insert(BAKED, linear.transpose().as_slice().to_vec());
        Ok(copy)
    }
}

/// The ids stay with the originals.
fn forget_application_ids(object: &mut Arc<Object>) {
    let object = Arc::make_mut(object);
    object.base_mut().application_id = None;
    object.children_mut().for_each(forget_application_ids);
}
