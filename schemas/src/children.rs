//! Which of the objects inside another are drawn with it.
//!
//! Dynamic members can hold geometry that is part of the picture (a layer of an old file) or that
//! only describes their owner (the outline of a floor, the host of a door). As in Speckle's own
//! traversal, they are searched only where nothing else shows the owner.

use std::iter::Chain;
use std::sync::Arc;
use std::{slice, vec};

use crate::geometry::{Depiction, Geometry};
use crate::member::{LEVEL_PROXY, display_values, holds_display, objects_in};
use crate::{Definition, GeometryError, Members, Object, Units, Value};

const VIEW: &str = "Objects.BuiltElements.View";

pub(crate) type ChildIter<'a> = Chain<slice::Iter<'a, Arc<Object>>, vec::IntoIter<&'a Arc<Object>>>;

fn holds_hosted(member: &str) -> bool {
    matches!(member, "elements" | "@elements")
}

/// Which dynamic members are searched for objects to draw with their owner. Hosted elements are always drawn.
#[derive(Clone, Copy)]
enum Search {
    Nothing,
    DisplayValues,
    Everything,
}

impl Search {
    /// The search for an owner whose typed display value is `display`.
    fn beside(display: &[Arc<Object>], members: &Members) -> Self {
        let shows = |(name, value): (&str, &Value)| {
            let mut found = false;
            if holds_display(name) {
                value.for_each_leaf(&mut |leaf| found |= matches!(leaf, Value::Object(_)));
            }
            found
        };
        if !display.is_empty() {
            Self::Nothing
        } else if members.iter().any(shows) {
            Self::DisplayValues
        } else {
            Self::Everything
        }
    }

    fn covers(self, member: &str) -> bool {
        match self {
            Self::Nothing => false,
            Self::DisplayValues => holds_display(member),
            Self::Everything => !holds_hosted(member) && member != "bbox",
        }
    }

    fn draws(self, member: &str) -> bool {
        self.covers(member) || holds_hosted(member)
    }
}

fn objects_in_mut(members: &mut Members, search: Search) -> Vec<&mut Arc<Object>> {
    let mut found = Vec::new();
    for (_, value) in members.iter_mut().filter(|(name, _)| search.draws(name)) {
        value.collect_objects_mut(&mut found);
    }
    found
}

impl Object {
    /// The objects that are drawn with this one: its parts, then the elements that it hosts.
    /// The contents of an instance's definition are not among them.
    pub fn children(&self) -> impl Iterator<Item = &Arc<Object>> {
        self.parts().chain(self.hosted())
    }

    /// The same objects as [`children`](Self::children), to replace them.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Arc<Object>> {
        let search = self.search();
        let (typed, base): (Vec<_>, _) = match self {
            Self::Mesh(mesh) => (Vec::new(), &mut mesh.base),
            Self::Polyline(polyline) => (Vec::new(), &mut polyline.base),
            Self::Region(region) => {
                let curves = std::iter::once(&mut region.outline).chain(&mut region.voids);
                (region.display.iter_mut().chain(curves).collect(), &mut region.base)
            }
            Self::Collection(group) => (group.elements.iter_mut().collect(), &mut group.base),
            Self::Instance(instance) => (instance.hosted.iter_mut().collect(), &mut instance.base),
            Self::Element(element) => {
                (element.display.iter_mut().chain(&mut element.hosted).collect(), &mut element.base)
            }
        };
        typed.into_iter().chain(objects_in_mut(&mut base.members, search))
    }

    /// The elements that it hosts, which are the last of its [`children`](Self::children).
    pub fn hosted_elements(&self) -> impl Iterator<Item = &Arc<Object>> {
        self.hosted()
    }

    /// Whether it is an element that has nothing to show: no display value, and no more than points and
    /// curves in its members. The elements that it hosts do not count.
    pub fn lacks_display(&self) -> bool {
        let is_bare = |object: &Self| {
            matches!(object, Self::Element(_))
                && display_values(object).is_empty()
                && !matches!(Depiction::of(object), Some(Depiction::Surface | Depiction::Display))
        };
        let only_describes = |part: &Self| {
            matches!(part, Self::Polyline(_))
                || Depiction::of(part) == Some(Depiction::Curve)
                || is_bare(part)
        };
        is_bare(self) && self.parts().all(|part| only_describes(part))
    }

    /// The objects that make up this one, without the elements that it hosts.
    pub(crate) fn parts(&self) -> ChildIter<'_> {
        let search = self.search();
        let mut others = objects_in(&self.base().members, |name| search.covers(name));
        let listed = match self {
            Self::Region(region) => {
                others.push(&region.outline);
                others.extend(&region.voids);
                region.display.as_slice()
            }
            Self::Collection(collection) => &collection.elements,
            Self::Element(element) => &element.display,
            Self::Mesh(_) | Self::Polyline(_) | Self::Instance(_) => &[],
        };
        listed.iter().chain(others)
    }

    pub(crate) fn hosted(&self) -> ChildIter<'_> {
        let listed = match self {
            Self::Instance(instance) => instance.hosted.as_slice(),
            Self::Element(element) => &element.hosted,
            _ => &[],
        };
        listed.iter().chain(objects_in(&self.base().members, holds_hosted))
    }

    /// The objects in its members that are not drawn.
    pub(crate) fn attachments(&self) -> Vec<&Arc<Object>> {
        let search = self.search();
        objects_in(&self.base().members, |name| !search.draws(name))
    }

    /// The exact geometry that this object draws. If that is malformed but the object has a display
    /// value, the result is `None`, so that the display value is drawn instead.
    pub(crate) fn drawn_geometry(&self, units: Units) -> Result<Option<Geometry>, GeometryError> {
        match Depiction::of(self) {
            Some(Depiction::Points | Depiction::Curve | Depiction::Surface) => Geometry::of(self, units)
                .or_else(|error| if self.parts().next().is_some() { Ok(None) } else { Err(error) }),
            Some(Depiction::Nothing | Depiction::Display) | None => Ok(None),
        }
    }

    fn search(&self) -> Search {
        match self {
            Self::Collection(_) => Search::Everything,
            // A level proxy only describes a storey. If the storey has a shape, that is drawn where the scene
            // holds it.
            Self::Element(element) if element.base.is_a(LEVEL_PROXY) => Search::Nothing,
            // The points of a line or a camera are not shapes of their own.
            Self::Element(element)
                if element.display.is_empty()
                    && (Depiction::of(self).is_some() || element.base.is_a(VIEW)) =>
            {
                Search::DisplayValues
            }
            Self::Element(element) => Search::beside(&element.display, &element.base.members),
            Self::Mesh(_) | Self::Polyline(_) | Self::Region(_) | Self::Instance(_) => Search::Nothing,
        }
    }
}

impl Definition {
    /// The objects that an instance of it draws: its contents, and any that its members hold.
    pub fn children(&self) -> impl Iterator<Item = &Arc<Object>> {
        self.parts()
    }

    /// The same objects as [`children`](Self::children), to replace them.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Arc<Object>> {
        let search = self.search();
        self.contents.iter_mut().chain(objects_in_mut(&mut self.base.members, search))
    }

    pub(crate) fn parts(&self) -> ChildIter<'_> {
        let search = self.search();
        self.contents.iter().chain(objects_in(&self.base.members, |name| search.draws(name)))
    }

    /// The objects in its members that are not drawn.
    pub(crate) fn attachments(&self) -> Vec<&Arc<Object>> {
        let search = self.search();
        objects_in(&self.base.members, |name| !search.draws(name))
    }

    fn search(&self) -> Search {
        Search::beside(&self.contents, &self.base.members)
    }
}
