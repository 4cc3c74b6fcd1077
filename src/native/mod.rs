//! Gives an element the solid that its parameters describe, as a connector does when it converts a Speckle
//! object to a native one. `docs/kit.md` says where each solid lies.
//!
//! A solid is made of nodes of the object tree, so it serves a script and a file alike, and `solid` builds it
//! like any other shape.
//!
//! A file may import only the files above it in this table.
//!
//! | file | job |
//! |---|---|
//! | `error` | why an element has no solid |
//! | `shaper` | the state that all shapes share, and the checks of sizes and curves |
//! | `outline` | closed, flat curves |
//! | `slab` | floors, ceilings and roofs |
//! | `wall` | walls, and how deep an opening cuts into one |
//! | `sweep` | beams, columns, braces, pipes and ducts |
//! | `element` | chooses among those by type, and cuts the openings |
//! | `script` | decides whether an element in a script needs a solid |
//! | `model` | finds the elements of a model that need one |
//!
//! From outside this folder, they may import `tree`, `diagnostic`, `source`, `degrees`, the model's types and
//! the converters' limits.

mod element;
mod error;
mod model;
mod outline;
mod script;
mod shaper;
mod slab;
mod sweep;
mod wall;

pub use error::SolidError;
pub use model::{BareElement, bare_elements, check_solids, place_solids};
pub use script::with_solid;
pub use shaper::Shaper;
