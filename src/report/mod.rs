//! Reports on models as plain data: [`inspect()`] describes and measures one, [`bom()`] lists its parts, and
//! [`diff()`] compares two. The commands of the same names print these results.
//!
//! ```
//! use scadkit::report::{self, ReportOptions};
//!
//! let model = scadkit::load("samples/shelf.scad")?;
//! for row in report::bom(&model, &ReportOptions::default())?.rows {
//!     println!("{} × {}", row.quantity, row.name);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each report accepts any model. It tessellates exact curves and surfaces first, and visits a definition
//! once for all its instances, so its cost follows what the model stores and not what it places.

mod bom;
mod diff;
mod inspect;
mod label;
mod measure;
mod outline;
mod prepare;
pub mod text;
mod variant;

pub use bom::{Bom, BomKind, BomRow, bill, bom, has_undrawn_items};
pub use diff::{
    Change, DefinitionRef, Dimensions, MemberChange, MemberValue, Owner, Paint, Pose, Subject, diff,
};
pub use inspect::{DefinitionSummary, Inspection, inspect};
pub use label::ElementLabel;
pub use measure::Measures;
pub use outline::{OutlineItem, OutlineNode};
pub use prepare::{ReportError, ReportOptions};
