//! Measures a model by its definitions, without expanding their instances.

use std::collections::{BTreeSet, HashMap};

use scadkit::Model;
use scadkit::objects::{Bounds, DefinitionId, Object, Placed, Transform};

use super::{material_label, shallow};

/// Up to this many objects and triangles in all are visited to find exact bounds. Past that, boxes
/// are placed, and a turned box is larger than its contents.
const EXACT_BOUNDS_BUDGET: u64 = 50_000_000;

/// In the units of the model.
#[derive(Clone, Default)]
pub struct Measures {
    /// The sum over all closed meshes, so that overlaps count twice.
    pub volume: f64,
    pub bounds: Option<Bounds>,
    /// Whether the bounds may be too wide.
    pub is_estimate: bool,
    pub materials: BTreeSet<String>,
    /// Whether a mesh has no material, and so takes that of an instance.
    pub inherits_material: bool,
    /// Those of its own meshes, without instances.
    pub stored_triangles: u64,
    pub open_meshes: Vec<Option<String>>,
}

pub struct Survey<'a> {
    model: &'a Model,
    definitions: HashMap<DefinitionId, Measures>,
    budget: u64,
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut survey = Survey { model, definitions: HashMap::new(), budget: EXACT_BOUNDS_BUDGET };
        for (id, _) in model.definitions_in_order() {
            let measures = survey.measure(shallow(model.resolve_definition(id, model.units())));
            survey.definitions.insert(id, measures);
        }
        survey
    }

    pub fn definition(&self, id: DefinitionId) -> &Measures {
        &self.definitions[&id]
    }

    /// `objects` leave out what their instances place.
    pub fn measure(&mut self, objects: impl Iterator<Item = Placed<'a>>) -> Measures {
        let (mut all, mut is_flat) = (Measures::default(), std::collections::HashSet::new());
        for placed in objects {
            let mut bounds = own_bounds(placed.object, &placed.transform);
            let inherits_material = match placed.object {
                Object::Mesh(mesh) => {
                    all.stored_triangles += mesh.triangle_count() as u64;
                    if mesh.is_closed() {
                        all.volume += (mesh.volume() * placed.transform.determinant()).abs();
                    } else if !is_flat.contains(&std::ptr::from_ref(placed.object)) {
                        all.open_meshes.push(mesh.base.name().map(Into::into));
                    }
                    true
                }
                Object::Instance(instance) => {
                    // The definition was measured in the units of the model.
                    let inner = &self.definitions[&instance.definition];
                    let stated = self.model.definitions()[instance.definition]
                        .base
                        .units
                        .unwrap_or(self.model.units());
                    let transform =
                        placed.transform * Transform::scaling([self.model.units().factor_to(stated); 3]);
                    all.volume += inner.volume * transform.determinant().abs();
                    all.materials.extend(inner.materials.iter().cloned());
                    let inherits_material = inner.inherits_material;
                    bounds = self.placed_bounds(instance.definition, &transform, &mut all.is_estimate);
                    inherits_material
                }
                Object::Region(region) => {
                    is_flat.extend(region.display.iter().map(std::sync::Arc::as_ptr));
                    continue;
                }
                _ => false,
            };
            all.bounds = all.bounds.into_iter().chain(bounds).reduce(Bounds::union);
            all.materials.extend(placed.material.filter(|_| inherits_material).map(|it| material_label(it)));
            all.inherits_material |= inherits_material && placed.material.is_none();
        }
        all
    }

    fn placed_bounds(
        &mut self,
        id: DefinitionId,
        transform: &Transform,
        is_estimate: &mut bool,
    ) -> Option<Bounds> {
        let (inner, counts) = (&self.definitions[&id], self.model.definition_counts(id));
        let rows = transform.to_rows();
        let keeps_axes =
            rows.chunks(4).take(3).all(|row| row[..3].iter().filter(|it| it.abs() > 1e-12).count() <= 1);
        if !keeps_axes
            && let Some(left) = self.budget.checked_sub(counts.objects.saturating_add(counts.triangles))
        {
            self.budget = left;
            let walk = self.model.resolve_definition(id, self.model.units());
            return walk
                .filter_map(|it| own_bounds(it.object, &(*transform * it.transform)))
                .reduce(Bounds::union);
        }
        *is_estimate |= inner.is_estimate || !keeps_axes;
        let Bounds { min, max, .. } = inner.bounds?;
        let corner =
            |index: usize| [0, 1, 2].map(|axis| if index >> axis & 1 == 0 { min[axis] } else { max[axis] });
        Bounds::around((0..8).map(|index| transform.apply(corner(index))))
    }
}

/// The box around an object without its children.
fn own_bounds(object: &Object, transform: &Transform) -> Option<Bounds> {
    Bounds::around(points(object).iter().map(|&point| transform.apply(point)))
}

pub fn points(object: &Object) -> &[[f64; 3]] {
    match object {
        Object::Mesh(mesh) => mesh.vertices(),
        Object::Polyline(polyline) => polyline.points(),
        _ => &[],
    }
}
