//! Walks a model lazily, and yields each drawn object with its world transform, units and material.
//!
//! The walk keeps a stack of the lists that it is in, and enters a definition each time that an instance
//! places it. A mesh in a definition with three instances is thus yielded three times, but never copied.

use std::sync::Arc;

use super::Model;
use crate::children::ChildIter;
use crate::geometry::HasBounds;
use crate::{
    Base, Bounds, DefinitionId, Definitions, Mesh, Object, Polyline, RenderMaterial, Transform, Units,
};

impl Model {
    /// Walks everything that is drawn, with lengths in `units`. Instances are expanded as the walk
    /// goes, so it can be very long: see [`check_expansion`](Self::check_expansion).
    pub fn resolve(&self, units: Units) -> Walk<'_> {
        self.resolve_objects(std::slice::from_ref(&self.root), units)
    }

    /// Walks some objects that use this model's definitions, in the coordinates that they lie in.
    /// They inherit the units of the model; [`Walk::inheriting`] changes that.
    pub fn resolve_objects<'a>(&'a self, objects: &'a [Arc<Object>], units: Units) -> Walk<'a> {
        let mut walk = Walk {
            definitions: &self.definitions,
            target: units,
            stack: Vec::new(),
            entered: 0,
            is_shallow: false,
        };
        walk.push(objects.iter().chain(Vec::new()), WalkContext::outermost(self.units()));
        walk
    }

    /// Walks the contents of one definition, in its own coordinates.
    pub fn resolve_definition(&self, id: DefinitionId, units: Units) -> Walk<'_> {
        let definition = &self.definitions[id];
        let context = WalkContext { definition: Some(id), ..WalkContext::outermost(self.units()) };
        let mut walk = self.resolve_objects(&[], units);
        walk.push(definition.parts(), context.inside(&definition.base));
        walk
    }
}

/// An object at one of the places where it is drawn.
#[derive(Debug)]
#[non_exhaustive]
pub struct Placed<'a, T = Object> {
    /// The object, as it is stored.
    pub object: &'a T,
    /// From the object's coordinates, in its own units, to the world, in the units of the walk.
    /// For an instance, these are the coordinates of its definition.
    pub transform: Transform,
    /// Its units, whether its own or inherited.
    pub units: Units,
    /// Its material, whether its own or inherited.
    pub material: Option<&'a Arc<RenderMaterial>>,
    /// The innermost definition that it is part of.
    pub definition: Option<DefinitionId>,
    /// How many instances are around it.
    pub depth: usize,
}

impl<'a> Placed<'a> {
    fn narrowed<T>(&self, object: &'a T) -> Placed<'a, T> {
        let Self { transform, units, material, definition, depth, .. } = *self;
        Placed { object, transform, units, material, definition, depth }
    }
}

/// The state that the objects of one list inherit from the objects around them.
#[derive(Clone, Copy, Debug)]
struct WalkContext<'a> {
    /// Acts on lengths in the units of the walk.
    world: Transform,
    units: Units,
    /// Whether `units` were stated within the walk.
    has_units: bool,
    material: Option<&'a Arc<RenderMaterial>>,
    definition: Option<DefinitionId>,
    depth: usize,
}

impl<'a> WalkContext<'a> {
    fn outermost(units: Units) -> Self {
        Self {
            world: Transform::identity(),
            units,
            has_units: false,
            material: None,
            definition: None,
            depth: 0,
        }
    }

    fn inside(self, base: &'a Base) -> Self {
        Self {
            units: base.units.unwrap_or(self.units),
            has_units: self.has_units || base.units.is_some(),
            material: base.material.as_ref().or(self.material),
            ..self
        }
    }
}

/// An iterator over placed objects, each before its children. Made by [`Model::resolve`].
#[derive(Debug)]
pub struct Walk<'a> {
    definitions: &'a Definitions,
    target: Units,
    stack: Vec<(ChildIter<'a>, WalkContext<'a>)>,
    /// The height of the stack below the children of the latest object.
    entered: usize,
    is_shallow: bool,
}

impl<'a> Walk<'a> {
    /// Sets the units of objects that neither have any nor find any within the walk.
    #[must_use]
    pub fn inheriting(mut self, units: Units) -> Self {
        for (_, context) in self.stack.iter_mut().filter(|(_, context)| !context.has_units) {
            context.units = units;
        }
        self
    }

    /// Leaves out what instances place, but not the elements that they host.
    #[must_use]
    pub fn shallow(self) -> Self {
        Self { is_shallow: true, ..self }
    }

    /// Leaves out the parts and the definition of the latest object, but not the elements that it hosts.
    pub fn skip_contents(&mut self) {
        self.stack.truncate(self.entered);
    }

    /// Only the meshes.
    pub fn meshes(self) -> impl Iterator<Item = Placed<'a, Mesh>> {
        self.filter_map(|placed| match placed.object {
            Object::Mesh(mesh) => Some(placed.narrowed(mesh)),
            _ => None,
        })
    }

    /// Only the polylines.
    pub fn polylines(self) -> impl Iterator<Item = Placed<'a, Polyline>> {
        self.filter_map(|placed| match placed.object {
            Object::Polyline(polyline) => Some(placed.narrowed(polyline)),
            _ => None,
        })
    }

    /// The box around all geometry, if there is any. Malformed geometry is passed over.
    pub fn bounds(mut self) -> Option<Bounds> {
        let boxes = std::iter::from_fn(|| {
            let Placed { object, transform, units, .. } = self.next()?;
            Some(match object {
                Object::Mesh(mesh) => mesh.bounds_after(&transform),
                Object::Polyline(polyline) => polyline.bounds_after(&transform),
                _ => Object::drawn_geometry(object, units).ok().flatten().and_then(|exact| {
                    self.skip_contents();
                    exact.bounds_after(&transform)
                }),
            })
        });
        boxes.flatten().reduce(Bounds::union)
    }

    fn push(&mut self, children: ChildIter<'a>, context: WalkContext<'a>) {
        if children.size_hint().0 > 0 {
            self.stack.push((children, context));
        }
    }

    fn enter(&mut self, object: &'a Object, around: WalkContext<'a>) -> Placed<'a> {
        let own = around.inside(object.base());
        // A hosted element is a thing of its own: it takes neither transform nor material from its host.
        self.push(object.hosted(), WalkContext { material: around.material, ..own });
        self.entered = self.stack.len();

        let inner = if let Object::Instance(instance) = object {
            let definition = &self.definitions[instance.definition];
            let local = instance.transform.with_units(instance.transform.units().unwrap_or(own.units));
            let inner = WalkContext {
                world: around.world * local.converted_to(self.target),
                definition: Some(instance.definition),
                depth: around.depth + 1,
                ..own.inside(&definition.base)
            };
            if !self.is_shallow {
                self.push(definition.parts(), inner);
            }
            inner
        } else {
            self.push(object.parts(), own);
            own
        };

        let transform = if inner.units == self.target {
            inner.world
        } else {
            inner.world * Transform::scaling([inner.units.factor_to(self.target); 3])
        };
        Placed {
            object,
            transform: transform.with_units(self.target),
            units: inner.units,
            material: own.material,
            definition: around.definition,
            depth: around.depth,
        }
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Placed<'a>;

    fn next(&mut self) -> Option<Placed<'a>> {
        loop {
            let (children, context) = self.stack.last_mut()?;
            if let Some(object) = children.next() {
                let context = *context;
                return Some(self.enter(object, context));
            }
            self.stack.pop();
        }
    }
}
