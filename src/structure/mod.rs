//! Decides which parts a model has, and where they are placed.
//!
//! [`Builder`] is the entry point. For a script, `assemble` turns the calls in the object tree into definitions and
//! instances. For a model that was read from a file, `restructure` fuses the levels that are not wanted. Either way, the
//! union of everything in the result is the same solid as before. `docs/structure.md` has the rules.
//!
//! A file may import only the files above it in this table.
//!
//! | file | job |
//! |---|---|
//! | `mode` | [`Structure`], the choice of how much structure to keep |
//! | `part` | parts and their items: the form of a script between its tree and its model |
//! | `colors` | splits a subtree into one node for each colour |
//! | `depth` | inlines the instances below a given depth |
//! | `items` | gives the items of the bill of materials their shapes |
//! | `collect` | finds the parts in the tree |
//! | `disjoint` | finds named parts and colours instead, and cuts them apart |
//! | `appearance` | gives built shapes their material and units |
//! | `inventory` | records the items in the model, with those that have no geometry |
//! | `assemble` | runs those steps for a script, has the shapes built, and makes the model |
//! | `complete` | gives the elements of a model that was read from a file their solids |
//! | `unused` | empties the definitions that a model no longer places, so that no file gets them |
//! | `fuse` | fuses the meshes of a model, material by material |
//! | `restructure` | limits the depth of a model that was read from a file |
//! | `statements` | makes a part of each top-level statement, for `lazy-union` |
//! | `roles` | makes slicer volumes of the parts that have a role |
//! | `calls` | inlines the calls that would change the order of a slicer's parts |
//! | `layers` | the layers of colour in a scope, and which is cut out of which |
//! | `overprint` | cuts a colour that is used again out of the colours between, for a slicer |
//! | `unprinted` | finds the colours and properties that do not reach a slicer |
//! | `negatives` | cuts negative volumes out of the meshes |
//! | `outlines` | reads closed curves and regions as figures |
//! | `holes` | decides which closed shapes of a drawing are holes |
//! | `kerf` | moves the outlines of 2D shapes, for the width of a cut |
//! | `unite` | unites the regions that lie side by side in a model |
//! | `remarks` | words the notes on what has stayed faceted |
//! | `split` | makes a model of each part or colour of a model |
//! | `build` | runs all those steps in order, for a script or a model |
//!
//! From outside this folder, they may import `tree`, `native`, `solid`, `diagnostic`, the spans and modifiers
//! of `syntax`, the model's types and the converters' limits. They never import `eval`.

mod appearance;
mod assemble;
mod build;
mod calls;
mod collect;
mod colors;
mod complete;
mod depth;
mod disjoint;
mod fuse;
mod holes;
mod inventory;
mod items;
mod kerf;
mod layers;
mod mode;
mod negatives;
mod outlines;
mod overprint;
mod part;
mod remarks;
mod restructure;
mod roles;
mod split;
mod statements;
mod unite;
mod unprinted;
mod unused;

pub use assemble::EvaluatedScript;
pub use build::{Builder, Recipient, metadata, with_members};
pub use complete::complete;
pub use fuse::{fused_volume, fused_volume_of};
pub use mode::Structure;
pub use remarks::faceting_notes;
pub use roles::subtract as without_roles;
pub use split::{split, split_colors, without_materials};
pub use unprinted::lost_colors;
