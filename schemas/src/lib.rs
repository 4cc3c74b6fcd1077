//! The typed object model of scadkit, in the style of a Speckle kit.
//!
//! A [`Model`] is a root [`Object`] and the [`Definition`]s that its [`Instance`]s place. Objects are
//! plain data, shared through `Arc`. Each has a [`Base`] with what all of them have in common: units,
//! a material, and any number of dynamic [`Members`].
//!
//! ```
//! use scadkit_objects::{Collection, Definition, Definitions, Instance, Mesh, Model, Transform, Units};
//!
//! let corners = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
//! let tile = Mesh::from_triangles(corners, vec![[0, 1, 2]])?;
//!
//! let mut definitions = Definitions::new();
//! let tile = definitions.add(Definition::new("tile", vec![tile.into()]));
//! let row = (0..3).map(|x| Instance::new(tile, Transform::translation([f64::from(x), 0.0, 0.0])).into());
//! let model = Model::new(Collection::new("floor", row.collect()), definitions)?;
//!
//! assert_eq!(model.placements(tile), 3);
//! let last = model.resolve(Units::Millimeters).meshes().last().unwrap();
//! assert_eq!(last.transform.apply([1.0, 0.0, 0.0]), [3.0, 0.0, 0.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How the source is arranged
//!
//! A module may import those on its own line of this table and on the lines above.
//!
//! | modules | job |
//! |---|---|
//! | `units`, `transform`, `layout` | plain values |
//! | `value`, `base`, `material`, `object`, `instance`, `member`, `geometry` | the data types |
//! | `children`, `printing` | which objects are drawn with another; what a model tells a slicer |
//! | `schema`, `elements` | declared types, their constructors, and their typed views and builders |
//! | `model` | the whole model: checks, counts and walks |
//!
//! Two lines hold a cycle that cannot be removed. The data types are mutually recursive: an [`Object`] has a
//! [`Base`], whose members are [`Value`]s, which can hold objects again, and meshes, regions and materials
//! have a `Base` too. And `elements` declares its types with `schema`, while [`Registry::standard`] lists
//! those types and [`Kind::Level`] is read as one of them.

mod base;
mod children;
pub mod elements;
pub mod geometry;
mod instance;
mod layout;
mod material;
mod member;
mod model;
mod object;
pub mod printing;
mod schema;
mod transform;
mod units;
mod value;

pub use base::Base;
pub use geometry::{Bounds, GeometryError, Mesh, Polyline, Region};
pub use instance::{Definition, DefinitionId, Definitions, Instance, Source};
pub use layout::{Layout, Storage};
pub use material::{Color, RenderMaterial};
pub use member::{Kind, MemberError};
pub use model::{Counts, Model, ModelError, Placed, Tolerance, Walk};
/// The crate of the matrices that a [`Transform`] converts to and from.
pub use nalgebra;
pub use object::{Collection, Element, Object};
pub use schema::{
    AnyBuilder, AnyEditor, AnyElement, Buildable, ConstructError, Constructor, Deprecated, ElementType,
    Parameter, RegisterError, Registry, Schema,
};
#[doc(hidden)]
pub use schema::{view::read_as, write_as};
pub use transform::Transform;
pub use units::{Units, UnknownUnits};
pub use value::{Members, Value};
