//! Lists the parts of a model with their quantities.
//!
//! | file | job |
//! |---|---|
//! | `row` | the types of the result |
//! | `item` | reads and checks what a model says its things are |
//! | `survey` | finds what each definition holds, which tells parts from assemblies |
//! | `stretch` | finds how a placement changes the size of a piece |
//! | `count` | counts the pieces, and makes the rows |
//! | `bill` | words the rows for a page, which also gets the places that they count |

mod bill;
mod count;
mod item;
mod row;
mod stretch;
mod survey;

use scadkit_objects::Model;

use super::prepare::{ReportError, ReportOptions, with_prepared};
use crate::tree::Listing;
pub use bill::bill;
pub use row::{Bom, BomKind, BomRow};

/// Lists the definitions and the elements of a model, with their quantities through all nesting.
///
/// A definition that comes from a library counts as one piece, unless
/// [`library_internals`](ReportOptions::library_internals) is set. What is inside a thing with properties, such
/// as `kind` or `price`, is listed only if it has some too, or is a named part.
///
/// ```
/// use scadkit::report::{self, ReportOptions};
/// use scadkit::{Loader, Memory, Structure};
///
/// let script = "module peg() cube([1, 1, 5]);
///     module row() for (x = [0, 2, 4]) translate([x, 0]) peg();
///     for (y = [0, 9]) translate([0, y]) row();";
/// let model = Loader::new().world(Memory::default().file("a.scad", script)).open("a.scad")?.model(Structure::Kept)?;
///
/// let peg = &report::bom(&model, &ReportOptions::default())?.rows[0];
/// assert_eq!((peg.name.as_str(), peg.quantity, peg.size), ("peg", 6, [1.0, 1.0, 5.0]));
/// assert!(peg.within.contains("row"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the model exceeds a limit, or has malformed geometry without a display value, or if a property
/// has a wrong value.
pub fn bom(model: &Model, options: &ReportOptions) -> Result<Bom, ReportError> {
    with_prepared(model, options, |model| {
        let rows = count::rows(model, options)?.into_iter().map(|it| it.row).collect();
        Ok(Bom { units: model.units(), rows })
    })?
}

/// Whether the root of a model lists items without geometry. It then has a bill even if it draws nothing.
pub fn has_undrawn_items(model: &Model) -> bool {
    model.root().base().members.get(Listing::UNDRAWN_ITEMS).is_some()
}
