//! Measures a model by its definitions, without expanding their instances.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;
use scadkit::Model;
use scadkit::objects::geometry::Geometry;
use scadkit::objects::{Bounds, DefinitionId, Object, Placed, Transform, Units};

use super::{Variant, material_label, variants, walk_of};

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
    /// Each definition in all the units that it is placed with.
    definitions: HashMap<DefinitionId, IndexMap<Units, Measures>>,
    budget: u64,
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut survey = Survey { model, definitions: HashMap::new(), budget: EXACT_BOUNDS_BUDGET };
        for variant @ (id, units) in variants(model) {
            let measures = survey.measure(walk_of(model, variant, model.units()).shallow());
            survey.definitions.entry(id).or_default().insert(units, measures);
        }
        survey
    }

    /// One of its variants.
    pub fn definition(&self, id: DefinitionId) -> &Measures {
        let variants = &self.definitions[&id];
        &variants[variants.len() - 1]
    }

    pub fn variant(&self, (id, units): Variant) -> &Measures {
        &self.definitions[&id][&units]
    }

    /// `objects` leave out what their instances place.
    pub fn measure(&mut self, objects: impl Iterator<Item = Placed<'a>>) -> Measures {
        let (mut all, mut is_flat, mut stored) = (Measures::default(), HashSet::new(), HashSet::new());
        for placed in objects {
            let mut bounds = own_bounds(&placed, &placed.transform);
            let inherits_material = match placed.object {
                Object::Mesh(mesh) => {
                    if stored.insert(std::ptr::from_ref(mesh)) {
                        all.stored_triangles += mesh.triangle_count() as u64;
                    }
                    if mesh.is_closed() {
                        all.volume += (mesh.volume() * placed.transform.determinant()).abs();
                    } else if !is_flat.contains(&std::ptr::from_ref(placed.object)) {
                        all.open_meshes.push(mesh.base.name().map(Into::into));
                    }
                    true
                }
                Object::Instance(instance) => {
                    // The definition was measured in the units of the model.
                    let variant = (instance.definition, placed.units);
                    let inner = self.variant(variant);
                    let transform = placed.transform
                        * Transform::scaling([self.model.units().factor_to(placed.units); 3]);
                    all.volume += inner.volume * transform.determinant().abs();
                    all.materials.extend(inner.materials.iter().cloned());
                    let inherits_material = inner.inherits_material;
                    bounds = self.placed_bounds(variant, &transform, &mut all.is_estimate);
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
        variant: Variant,
        transform: &Transform,
        is_estimate: &mut bool,
    ) -> Option<Bounds> {
        let (inner, counts) =
            (&self.definitions[&variant.0][&variant.1], self.model.definition_counts(variant.0));
        let rows = transform.to_rows();
        let keeps_axes =
            rows.chunks(4).take(3).all(|row| row[..3].iter().filter(|it| it.abs() > 1e-12).count() <= 1);
        if !keeps_axes
            && let Some(left) = self
                .budget
                .checked_sub(counts.objects.saturating_add(counts.triangles).saturating_add(counts.points))
        {
            self.budget = left;
            let walk = walk_of(self.model, variant, self.model.units());
            return walk.filter_map(|it| own_bounds(&it, &(*transform * it.transform))).reduce(Bounds::union);
        }
        *is_estimate |= inner.is_estimate || !keeps_axes;
        let Bounds { min, max, .. } = inner.bounds?;
        let corner =
            |index: usize| [0, 1, 2].map(|axis| if index >> axis & 1 == 0 { min[axis] } else { max[axis] });
        Bounds::around((0..8).map(|index| transform.apply(corner(index))))
    }
}

/// The box around an object without its children.
fn own_bounds(placed: &Placed, transform: &Transform) -> Option<Bounds> {
    Bounds::around(points(placed).iter().map(|&point| transform.apply(point)))
}

/// The corners of a mesh or a polyline, or loose points.
pub fn points<'a>(placed: &Placed<'a>) -> Cow<'a, [[f64; 3]]> {
    match placed.object {
        Object::Mesh(mesh) => mesh.vertices().into(),
        Object::Polyline(polyline) => polyline.points().into(),
        Object::Element(_) => match Geometry::of(placed.object, placed.units) {
            Ok(Some(Geometry::Point(point))) => vec![point.0].into(),
            Ok(Some(Geometry::Pointcloud(cloud))) => cloud.points().to_vec().into(),
            _ => Cow::default(),
        },
        _ => Cow::default(),
    }
}
