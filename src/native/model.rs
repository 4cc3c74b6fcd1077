//! Finds the elements of a model that have no display value, and shapes their solids.

use std::ptr;

use nalgebra::Matrix4;
use rustc_hash::FxHashSet;
use scadkit_converters::Limits;
use scadkit_objects::geometry::{Geometry, HasBounds};
use scadkit_objects::{Base, Bounds, Model, Object, Placed, Tolerance, Units};

use super::element::{has_solid, is_opening};
use super::error::SolidError;
use super::shaper::{Body, Shaper};
use crate::diagnostic::Fault;
use crate::tree::{NodeId, Tree};

/// An element that has no display value, and is of a type that has a solid.
pub struct BareElement<'m> {
    pub object: &'m Object,
    /// Its units, whether its own or inherited.
    pub units: Units,
    /// The name of the definition that lists it.
    definition: Option<&'m str>,
}

impl<'m> BareElement<'m> {
    fn of(object: &'m Object, units: Units, definition: Option<&'m str>) -> Option<Self> {
        (has_solid(object.base()) && object.lacks_display()).then_some(BareElement {
            object,
            units,
            definition,
        })
    }

    /// Adds its solid to the tree, in its own units.
    pub fn solid(&self, shaper: &mut Shaper) -> Result<NodeId, SolidError> {
        self.body(shaper).map(|body| body.node)
    }

    fn body(&self, shaper: &mut Shaper) -> Result<Body, SolidError> {
        let with_units = |object: &Object| -> Base {
            let mut base = object.base().clone();
            base.units.get_or_insert(self.units);
            base
        };
        let hosted = self.object.hosted_elements().filter(|it| is_opening(it.base()));
        let openings: Vec<_> = hosted.map(|opening| with_units(opening)).collect();
        let openings: Vec<_> = openings.iter().map(|opening| (Matrix4::identity(), opening)).collect();
        shaper.solid(&with_units(self.object), &openings)
    }

    /// The body for an output that needs it. An element that lacks a size may do without one if what it hosts
    /// shows it, as the panels of a curtain wall do.
    fn needed_body(&self, shaper: &mut Shaper) -> Result<Option<Body>, Fault> {
        let mut hosted = self.object.hosted_elements();
        match self.body(shaper) {
            Err(SolidError::Missing(_))
                if hosted.any(|it| !(is_opening(it.base()) && it.lacks_display())) =>
            {
                Ok(None)
            }
            Err(error) => Err(error.fault(&format!("{} has no solid", self.name()), shaper.span)),
            Ok(body) => Ok(Some(body)),
        }
    }

    /// Names it for a message, by its position if it has neither a name nor an id.
    pub fn name(&self) -> String {
        let base = self.object.base();
        let position = || {
            let mut parts = self.object.children();
            parts
                .find_map(|part| Geometry::of(part, self.units).ok()??.bounds())
                .map(|it| format!(" at {:?}", it.min))
        };
        let name = base.name().or(base.application_id.as_deref()).map(|name| format!(" {name:?}"));
        let within = self.definition.map(|name| format!(" in `{}`", name.escape_debug()));
        let kind = base.short_type().unwrap_or_default().escape_debug();
        format!("{kind}{}{}", name.or_else(position).unwrap_or_default(), within.unwrap_or_default())
    }
}

/// The bare elements that `model` draws. Each is listed once, however often it is placed.
pub fn bare_elements(model: &Model) -> Vec<BareElement<'_>> {
    let (mut found, mut seen, mut entered) = (vec![], FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![(&**model.root(), model.units(), None)];
    while let Some((object, units, within)) = pending.pop() {
        let units = object.base().units.unwrap_or(units);
        let (before, is_leaf) = (pending.len(), object.children().next().is_none());
        let bare = BareElement::of(object, units, within);
        if (bare.is_some() || !is_leaf) && !seen.insert(ptr::from_ref(object)) {
            continue;
        }
        found.extend(bare);
        if let Object::Instance(instance) = object
            && entered.insert(instance.definition)
        {
            let definition = &model.definitions()[instance.definition];
            let units = definition.base.units.unwrap_or(units);
            pending.extend(definition.children().map(|child| (&**child, units, Some(&*definition.name))));
        }
        pending.extend(object.children().map(|child| (&**child, units, within)));
        // The stack gives the last first, and messages should follow the order of the file.
        pending[before..].reverse();
    }
    found
}

/// Fails if an element of `model` has nothing to show, and its parameters give no solid either.
pub fn check_solids(model: &Model, tolerance: Tolerance, limits: &Limits) -> Result<(), Fault> {
    bare_elements(model).iter().try_for_each(|element| {
        element
            .needed_body(&mut Shaper { tree: &mut Tree::default(), limits, tolerance, span: None })
            .map(drop)
    })
}

/// Adds the solid of each bare element of `model` to the tree, and calls `place` with it wherever it is drawn.
/// Returns the box around those solids, in millimetres.
pub fn place_solids(
    shaper: &mut Shaper,
    model: &Model,
    mut place: impl FnMut(&mut Tree, NodeId, &Placed),
) -> Result<Option<Bounds>, Fault> {
    let mut boxes = vec![];
    for placed in model.resolve(Units::Millimeters) {
        let within = placed.definition.map(|id| &*model.definitions()[id].name);
        let Some(element) = BareElement::of(placed.object, placed.units, within) else { continue };
        if let Some(Body { node, corners }) = element.needed_body(shaper)? {
            boxes.extend(Bounds::around(corners.into_iter().map(|it| placed.transform.apply(it.into()))));
            place(shaper.tree, node, &placed);
        }
    }
    Ok(boxes.into_iter().reduce(Bounds::union))
}
