//! Replaces the exact curves and surfaces of a model with polylines and meshes.
//!
//! Each shape is tessellated once, finely enough for its largest placement. A circle that one instance
//! enlarges ten times is therefore tessellated to a tenth of the tolerance.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Counts, Model, ModelError, Walk};
use crate::geometry::{Curve, Geometry, in_place_of};
use crate::{GeometryError, Object, Units};

const MM: Units = Units::Millimeters;

/// How far a polyline or a mesh may stray from the curve or surface that it stands for. By default 0.1 mm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    millimeters: f64,
}

impl Tolerance {
    /// `None` unless `distance` is positive and finite.
    pub fn new(distance: f64, units: Units) -> Option<Self> {
        let millimeters = distance * units.factor_to(MM);
        (millimeters > 0.0 && millimeters.is_finite()).then_some(Self { millimeters })
    }

    /// The distance in `units`.
    pub fn distance(self, units: Units) -> f64 {
        self.millimeters * MM.factor_to(units)
    }
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { millimeters: 0.1 }
    }
}

impl Model {
    /// The same model with a polyline for each curve that is drawn, and a mesh for each box and surface.
    /// Instances are kept, and `tolerance` holds in the world, for the largest placement of each shape.
    /// It is free if there is nothing to do.
    ///
    /// # Errors
    /// If geometry is malformed and has no display value, or gives more than `max_triangles`; or if the
    /// model fails [`check_contents`](Self::check_contents) with that limit.
    pub fn tessellated(&self, tolerance: Tolerance, max_triangles: u64) -> Result<Cow<'_, Self>, ModelError> {
        self.check_contents(max_triangles)?;
        if self.counts().exact_shapes == 0 {
            return Ok(Cow::Borrowed(self));
        }
        let mut tessellator = Tessellator {
            largest: self.largest_placements(),
            tolerance,
            done: FxHashMap::default(),
            made: 0,
            limit: max_triangles,
        };
        let (mut root, mut definitions) = self.clone().into_parts();
        for (id, _) in self.definitions_in_order() {
            definitions[id].children_mut().try_for_each(|child| tessellator.replace(child))?;
        }
        tessellator.replace(&mut root)?;
        Self::new(root, definitions).map(Cow::Owned)
    }

    /// Finds the largest placement of each exact shape. A definition is searched once for each unit that it
    /// inherits, however often it is placed.
    fn largest_placements(&self) -> FxHashMap<*const Object, LargestPlacement> {
        let mut shapes = FxHashMap::<_, LargestPlacement>::default();
        let mut uses = vec![Vec::<LargestPlacement>::new(); self.definitions.len()];
        let mut visit = |walk: Walk<'_>, around: f64, uses: &mut [Vec<LargestPlacement>]| {
            for placed in walk.shallow() {
                let stretch = around * placed.transform.stretch() / placed.units.factor_to(MM);
                let placement = LargestPlacement { units: placed.units, stretch };
                if let Object::Instance(instance) = placed.object {
                    let known = &mut uses[instance.definition.index()];
                    match known.iter_mut().find(|known| known.units == placed.units) {
                        Some(known) => known.grow_to(placement),
                        None => known.push(placement),
                    }
                } else if Counts::of(placed.object).exact_shapes > 0 {
                    shapes.entry(std::ptr::from_ref(placed.object)).or_insert(placement).grow_to(placement);
                }
            }
        };
        visit(self.resolve(MM), 1.0, &mut uses);
        for (id, _) in self.definitions_in_order().rev() {
            for LargestPlacement { units, stretch } in std::mem::take(&mut uses[id.index()]) {
                visit(self.resolve_definition(id, MM).inheriting(units), stretch, &mut uses);
            }
        }
        shapes
    }
}

#[derive(Clone, Copy)]
struct LargestPlacement {
    units: Units,
    /// The most that the instances around it enlarge a length.
    stretch: f64,
}

impl LargestPlacement {
    fn grow_to(&mut self, other: Self) {
        if other.stretch * other.units.factor_to(self.units) > self.stretch {
            *self = other;
        }
    }
}

struct Tessellator {
    largest: FxHashMap<*const Object, LargestPlacement>,
    tolerance: Tolerance,
    /// The replacement of each object that has been handled, so that shared objects stay shared.
    done: FxHashMap<*const Object, Arc<Object>>,
    made: u64,
    limit: u64,
}

impl Tessellator {
    fn replace(&mut self, object: &mut Arc<Object>) -> Result<(), ModelError> {
        let original = Arc::as_ptr(object);
        if let Some(done) = self.done.get(&original) {
            *object = Arc::clone(done);
            return Ok(());
        }
        if let Some(flat) = self.flat_form(object)? {
            let Counts { triangles, points, .. } = Counts::of(&flat);
            self.made += triangles + points;
            if self.made > self.limit {
                return Err(ModelError::TooLarge { what: "triangles", count: self.made, limit: self.limit });
            }
            *object = Arc::new(flat);
        }
        if object.children().next().is_some() {
            Arc::make_mut(object).children_mut().try_for_each(|child| self.replace(child))?;
        }
        self.done.insert(original, Arc::clone(object));
        Ok(())
    }

    fn flat_form(&self, object: &Object) -> Result<Option<Object>, GeometryError> {
        let Some(&LargestPlacement { units, stretch }) = self.largest.get(&std::ptr::from_ref(object)) else {
            return Ok(None);
        };
        let tolerance = self.tolerance.distance(units) / stretch;
        let flat = match Object::drawn_geometry(object, units)? {
            Some(Geometry::Curve(curve)) => curve.tessellate(tolerance).map(Object::from),
            Some(Geometry::Surface(surface)) => surface.tessellate(tolerance).map(Object::from),
            Some(Geometry::Box(solid)) => solid.to_mesh().map(Object::from),
            _ => return Ok(None),
        };
        let mut flat = flat.map_err(|error| error.within(object))?;
        flat.base_mut().units = object.base().units;
        Ok(Some(in_place_of(object, flat)))
    }
}
