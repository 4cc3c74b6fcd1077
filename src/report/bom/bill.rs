//! Words a bill of materials for a page.

use scadkit_converters::{Bill, BillRow, WriteOptions};
use scadkit_objects::{Model, Units};

use super::count::{self, CountedRow};
use super::row::Bom;
use crate::report::prepare::{ReportOptions, with_prepared};
use crate::report::text::{abbreviated, assignments, money, rounded, size};

/// Counts the [`bom`](super::bom()) of a model for the page that is written with `options`. A model that cannot be
/// counted is still worth a look, so a failure is no error, but the bill's [`problem`](Bill::problem).
///
/// ```
/// let bill = scadkit::report::bill(&scadkit::load("samples/shelf.scad")?, &Default::default());
/// assert_eq!((bill.rows[0].quantity, &*bill.rows[0].name), (16, "screw"));
/// # Ok::<(), scadkit::Error>(())
/// ```
pub fn bill(model: &Model, options: &WriteOptions) -> Bill {
    let options =
        ReportOptions { tolerance: options.tolerance, limits: options.limits, library_internals: false };
    let mut bill = Bill::default();
    match with_prepared(model, &options, |model| count::rows(model, &options)).flatten() {
        Ok(mut counted) => {
            counted.sort_by_key(|it| it.row.kind);
            bill.rows = counted.iter().map(|it| worded(it, model.units())).collect();
            let rows = counted.into_iter().map(|it| it.row).collect();
            bill.totals = Bom { units: model.units(), rows }.totals();
        }
        Err(error) => bill.problem = Some(error.to_string()),
    }
    let wholes = model.definitions_in_order().filter(|(_, it)| count::is_whole(it, &options));
    bill.wholes = wholes.map(|(id, _)| id).collect();
    bill
}

fn worded(CountedRow { row, pieces }: &CountedRow, units: Units) -> BillRow {
    let size = (row.size != [0.0; 3]).then(|| format!("{} {}", size(row.size), units.symbol()));
    let materials = Vec::from_iter(row.materials.iter().map(String::as_str)).join(", ");
    let parameters = abbreviated(&assignments(&row.other_parameters()));
    let summary = match row.description.is_empty() {
        true => [parameters, materials, size.unwrap_or_default()],
        false => [row.name.clone(), String::new(), size.unwrap_or_default()],
    };
    let stated_material = row.parameters.get("material").and_then(|it| it.as_str());
    let facts = [
        ("Made of", stated_material.filter(|it| row.materials.contains(*it)).map(String::from)),
        ("Mass", row.mass.map(|mass| format!("{} g", rounded(mass)))),
        ("Price", row.price.map(money)),
    ];

    let mut worded = BillRow::default();
    (worded.section, worded.quantity) = (row.kind.heading().into(), row.quantity);
    worded.name = if row.description.is_empty() { row.name.clone() } else { row.description.clone() };
    worded.summary = Vec::from_iter(summary.into_iter().filter(|it| !it.is_empty())).join(" · ");
    worded.facts = facts.into_iter().filter_map(|(label, text)| Some((label.into(), text?))).collect();
    worded.pieces = pieces.clone();
    worded
}
