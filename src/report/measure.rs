//! Measures a model without expanding its instances.
//!
//! Each definition is measured once, after those that it uses. An instance then adds the volume of its
//! definition, scaled by its determinant, and the transformed box of that definition. That box is exact
//! if the transform maps axes to axes. For any other transform the definition's points are visited, as
//! long as a budget lasts.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;
use scadkit_objects::geometry::{Geometry, Solid};
use scadkit_objects::{Bounds, Definition, DefinitionId, Model, Object, Placed, Transform, Units};

use super::variant::{Variant, variants, walk_of};

/// At most this many objects, triangles and points are visited to find the exact bounds of turned
/// instances. After that their boxes are turned instead, which overestimates the bounds.
const EXACT_BOUNDS_BUDGET: u64 = 50_000_000;

/// The measures of a model or of a definition, in the units of the model. [`inspect`](super::inspect())
/// has an example.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The sum of the volumes of all closed meshes, so overlaps count twice.
    pub volume: f64,
    /// The box around all geometry, if there is any.
    pub bounds: Option<Bounds>,
    /// Whether the bounds may be too wide, because there were too many turned instances to visit.
    pub bounds_are_estimated: bool,
    /// The names of the materials of all meshes. A material without a name is listed as `#rrggbb`.
    pub materials: BTreeSet<String>,
    /// Whether some mesh has no material, and so takes that of the instance around it.
    pub inherits_material: bool,
    /// The triangles of its own meshes, without those that its instances place.
    pub stored_triangles: u64,
    /// An entry for each of its own meshes that is not closed, with the name of the mesh if it has one.
    pub open_meshes: Vec<Option<String>>,
}

/// Holds the measures of all definitions, and uses them to measure objects that place those.
pub struct Measurer<'a> {
    model: &'a Model,
    /// Each definition has measures for all the units that it is placed with.
    definitions: HashMap<DefinitionId, IndexMap<Units, Measures>>,
    /// This much of [`EXACT_BOUNDS_BUDGET`] is left.
    budget: u64,
    /// Picks the definitions whose instances add nothing to what holds them.
    is_left_out: fn(&Definition) -> bool,
}

impl<'a> Measurer<'a> {
    pub fn new(model: &'a Model) -> Self {
        Measurer::without(model, |_| false)
    }

    /// Measures each definition without the instances of those that `is_left_out` picks.
    pub fn without(model: &'a Model, is_left_out: fn(&Definition) -> bool) -> Self {
        let mut measurer =
            Measurer { model, definitions: HashMap::new(), budget: EXACT_BOUNDS_BUDGET, is_left_out };
        for variant @ (id, units) in variants(model) {
            let measures = measurer.measure(walk_of(model, variant, model.units()).shallow());
            measurer.definitions.entry(id).or_default().insert(units, measures);
        }
        measurer
    }

    /// Returns the measures of a definition. If it has several variants, the last one stands for all.
    pub fn definition(&self, id: DefinitionId) -> &Measures {
        let variants = &self.definitions[&id];
        &variants[variants.len() - 1]
    }

    pub fn variant(&self, (id, units): Variant) -> &Measures {
        &self.definitions[&id][&units]
    }

    /// Returns the measures of a variant under a transform.
    pub fn transformed(&mut self, variant: Variant, transform: &Transform) -> Measures {
        let mut measures = self.variant(variant).clone();
        measures.volume *= transform.determinant().abs();
        measures.bounds = self.placed_bounds(variant, transform, &mut measures.bounds_are_estimated);
        measures
    }

    /// Measures the objects of a shallow walk, together with what their instances place.
    pub fn measure(&mut self, objects: impl Iterator<Item = Placed<'a>>) -> Measures {
        let (mut all, mut region_fills, mut stored) = (Measures::default(), HashSet::new(), HashSet::new());
        for placed in objects {
            let mut bounds = own_bounds(&placed, &placed.transform);
            let inherits_material = match placed.object {
                Object::Mesh(mesh) => {
                    if stored.insert(std::ptr::from_ref(mesh)) {
                        all.stored_triangles += mesh.triangle_count() as u64;
                    }
                    if mesh.is_closed() {
                        all.volume += (mesh.volume() * placed.transform.determinant()).abs();
                    } else if !region_fills.contains(&std::ptr::from_ref(placed.object)) {
                        all.open_meshes.push(mesh.base.name().map(Into::into));
                    }
                    true
                }
                object if self.leaves_out(object) => continue,
                Object::Instance(instance) => {
                    // The definition was measured in the units of the model, so the transform must not convert it again.
                    let variant = (instance.definition, placed.units);
                    let inner = self.variant(variant);
                    let transform = placed.transform
                        * Transform::scaling([self.model.units().factor_to(placed.units); 3]);
                    all.volume += inner.volume * transform.determinant().abs();
                    all.materials.extend(inner.materials.iter().cloned());
                    let inherits_material = inner.inherits_material;
                    bounds = self.placed_bounds(variant, &transform, &mut all.bounds_are_estimated);
                    inherits_material
                }
                Object::Region(region) => {
                    // The meshes that fill a region are open by nature, and are not reported as such.
                    region_fills.extend(region.display.iter().map(std::sync::Arc::as_ptr));
                    continue;
                }
                _ => false,
            };
            all.bounds = all.bounds.into_iter().chain(bounds).reduce(Bounds::union);
            all.materials.extend(placed.material.filter(|_| inherits_material).map(|it| it.label()));
            all.inherits_material |= inherits_material && placed.material.is_none();
        }
        all
    }

    fn leaves_out(&self, object: &Object) -> bool {
        matches!(object, Object::Instance(it) if (self.is_left_out)(&self.model.definitions()[it.definition]))
    }

    /// Returns the bounds of one instance, and sets `is_estimate` if they may be too wide.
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
            let mut all = walk_of(self.model, variant, self.model.units());
            let walk = std::iter::from_fn(|| {
                let placed = all.next()?;
                if self.leaves_out(placed.object) {
                    all.skip_contents();
                }
                Some(placed)
            });
            return walk.filter_map(|it| own_bounds(&it, &(*transform * it.transform))).reduce(Bounds::union);
        }
        *is_estimate |= inner.bounds_are_estimated || !keeps_axes;
        let Bounds { min, max, .. } = inner.bounds?;
        let corner =
            |index: usize| [0, 1, 2].map(|axis| if index >> axis & 1 == 0 { min[axis] } else { max[axis] });
        Bounds::around((0..8).map(|index| transform.apply(corner(index))))
    }
}

/// Returns the box around an object without its children.
fn own_bounds(placed: &Placed, transform: &Transform) -> Option<Bounds> {
    Bounds::around(points(placed).iter().map(|&point| transform.apply(point)))
}

/// Returns the corners of a mesh or a polyline, or the points of a point or a point cloud.
pub fn points<'a>(placed: &Placed<'a>) -> Cow<'a, [[f64; 3]]> {
    match placed.object {
        Object::Mesh(mesh) => mesh.vertices().into(),
        Object::Polyline(polyline) => polyline.points().into(),
        Object::Element(_) if !Solid::is_stored_in(placed.object) => {
            match Geometry::of(placed.object, placed.units) {
                Ok(Some(Geometry::Point(point))) => vec![point.0].into(),
                Ok(Some(Geometry::Pointcloud(cloud))) => cloud.points().to_vec().into(),
                _ => Cow::default(),
            }
        }
        _ => Cow::default(),
    }
}
