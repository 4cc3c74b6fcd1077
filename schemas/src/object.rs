//! Defines [`Object`], which is anything that a model holds, and two of its kinds: collections and elements.

use std::sync::Arc;

use crate::{Base, Instance, Members, Mesh, Polyline, Region};

/// Anything that a model holds. Each kind converts into an `Object` or an `Arc<Object>` with `into()`.
///
/// A type that has no variant here is an [`Element`]. [`Geometry::of`](crate::geometry::Geometry::of) and
/// the views in [`elements`](crate::elements) read those of the Objects kit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Object {
    /// A surface of flat faces.
    Mesh(Mesh),
    /// A chain of straight lines.
    Polyline(Polyline),
    /// A flat shape.
    Region(Region),
    /// A named group.
    Collection(Collection),
    /// A placement of a definition.
    Instance(Instance),
    /// An object of any other type.
    Element(Element),
}

// With the two counts of its `Arc`, an object takes 256 bytes. Allocators would round any more up to 320, and a model
// can have millions of objects.
#[cfg(test)]
const _: () = assert!(size_of::<Object>() <= 240);

macro_rules! kinds {
    ($($kind:ident),*) => {
        impl Object {
            /// The part that all objects have.
            pub fn base(&self) -> &Base {
                match self {
                    $(Self::$kind(object) => &object.base,)*
                }
            }

            /// The part that all objects have, to change it.
            pub fn base_mut(&mut self) -> &mut Base {
                match self {
                    $(Self::$kind(object) => &mut object.base,)*
                }
            }
        }

        $(
            impl From<$kind> for Object {
                fn from(object: $kind) -> Self {
                    Self::$kind(object)
                }
            }

            impl From<$kind> for Arc<Object> {
                fn from(object: $kind) -> Self {
                    Arc::new(object.into())
                }
            }
        )*
    };
}

kinds!(Mesh, Polyline, Region, Collection, Instance, Element);

/// A named group of objects, such as a layer or the root of a model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Collection {
    /// Its name, which may be empty.
    pub name: String,
    /// The objects in the group.
    pub elements: Vec<Arc<Object>>,
    /// The values that it was made from: for a root, the top-level values of the script.
    pub parameters: Members,
    /// The fields that every object has, such as its units and its dynamic members.
    pub base: Base,
}

impl Collection {
    /// A group without parameters.
    pub fn new(name: impl Into<String>, elements: Vec<Arc<Object>>) -> Self {
        Self { name: name.into(), elements, ..Self::default() }
    }
}

/// An object known by its type chain and its members: a wall, say, or a type from another kit.
///
/// If it has display values, they stand for it. If not, any geometry in its members is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// The geometry that shows it.
    pub display: Vec<Arc<Object>>,
    /// The elements that it hosts.
    pub hosted: Vec<Arc<Object>>,
    /// The fields that every object has, such as its units and its dynamic members.
    pub base: Base,
}

impl Element {
    /// An element of the type `type_chain`, shown by `display`.
    pub fn new(type_chain: impl Into<Arc<str>>, display: Vec<Arc<Object>>) -> Self {
        let base = Base { type_chain: Some(type_chain.into()), ..Base::default() };
        Self { display, hosted: Vec::new(), base }
    }
}
