//! Decides which shapes belong to an item of the bill of materials, where a script does not enclose them.
//!
//! In `module nut() { vitamin("nut(): Nut"); cube(1); }` a label stands beside the shapes that it describes.
//! In `difference() { lid_stl(); hole(); }` an operation has made a new shape of an item.
//!
//! This file imports `tree` and, from this folder, `part`.

use std::cmp::Reverse;
use std::sync::Arc;

use nalgebra::Matrix4;
use rustc_hash::FxHashSet;

use super::part::{PartBody, PartIndex, PartItem, PartTable, Payload};
use crate::tree::{Call, Claim, Listing, Origin};

/// If a label among `own` describes the module, removes it, and returns `call` with its properties.
pub fn labelled(parts: &PartTable, call: Arc<Call>, own: &mut Vec<PartItem>) -> Arc<Call> {
    let placed = own.iter().enumerate().filter_map(|(position, item)| match item.content {
        Payload::Instance(part, _) => Some((position, &parts[part].call)),
        _ => None,
    });
    let labels = placed.clone().filter_map(|(position, call)| match call.listing {
        Some(Listing::Label(claim)) => Some((claim, position, call)),
        _ => None,
    });
    let Some((claim, position, label)) = labels.min_by_key(|label| Reverse(label.0)) else { return call };

    // Beside other items or the user's own modules, a bare description is an extra such as glue.
    let mut others = placed.filter(|other| other.0 != position).map(|other| other.1);
    if claim == Claim::Description
        && !call.origin.in_library
        && others.any(|other| other.is_item() || !other.origin.in_library)
    {
        return call;
    }
    let name = if claim == Claim::File { &label.origin.name } else { &call.origin.name };
    let origin = Origin { name: name.clone(), file: call.origin.file.clone(), ..*call.origin };
    let arguments =
        call.parameters.iter().filter(|(name, _)| label.parameters.iter().all(|it| it.0 != *name));
    let parameters = arguments.chain(&label.parameters).cloned().collect();
    own.remove(position);
    Arc::new(Call { origin: origin.into(), parameters, listing: Some(Listing::Marked) })
}

/// Marks `item` as a detail of the part around it, if it is a named part without properties.
pub fn as_detail(parts: &mut PartTable, item: PartItem) -> PartItem {
    let Payload::Instance(part, _) = item.content else { return item };
    let PartBody { call, items, is_named: true } = &parts[part] else { return item };
    if call.listing.is_some() {
        return item;
    }
    let call = Arc::new(Call { listing: Some(Listing::Detail), ..Call::clone(call) });
    let detail = parts.insert_full(PartBody { call, items: items.clone(), is_named: true }).0;
    PartItem { content: Payload::Instance(detail, vec![]), ..item }
}

/// Returns `item` without its geometry, so that the items in it are still counted.
pub fn undrawn(parts: &PartTable, item: &PartItem) -> Vec<PartItem> {
    let all = |inner: &[PartItem]| {
        inner.iter().flat_map(|it| undrawn(parts, &it.lifted(&item.matrix, false))).collect::<Vec<_>>()
    };
    match &item.content {
        Payload::Shape(..) => vec![],
        Payload::Undrawn(_) => vec![item.clone()],
        Payload::Instance(part, _) if is_label(parts, *part) => vec![item.clone()],
        Payload::Instance(part, hosted) => {
            [vec![PartItem { matrix: item.matrix, ..PartItem::new(Payload::Undrawn(*part)) }], all(hosted)]
                .concat()
        }
        Payload::Element(_, inner) => all(inner),
    }
}

/// Removes the undrawn parts that lie just where the same part is drawn, because they are that very piece.
///
/// BOSL2's `diff()` adds, subtracts and again adds a child that its tags cannot hide, such as a named object.
pub fn drop_repeats<Owner>(found: &mut Vec<(Owner, PartItem)>) {
    if !found.iter().any(|(_, item)| matches!(item.content, Payload::Undrawn(_))) {
        return;
    }
    let mut drawn = FxHashSet::default();
    found.iter().for_each(|(_, item)| add_places(item, &mut drawn));
    found.retain(|(_, item)| {
        !matches!(item.content, Payload::Undrawn(part) if drawn.contains(&place(part, &item.matrix)))
    });
}

/// A part with its transform, which is rounded because two routes to one place differ in the last digits.
type Place = (PartIndex, [i64; 16]);

fn place(part: PartIndex, matrix: &Matrix4<f64>) -> Place {
    (part, std::array::from_fn(|index| (matrix[index] * 1e6).round() as i64))
}

fn add_places(item: &PartItem, places: &mut FxHashSet<Place>) {
    if let Payload::Instance(part, hosted) = &item.content {
        places.insert(place(*part, &item.matrix));
        hosted.iter().for_each(|it| add_places(&it.lifted(&item.matrix, false), places));
    }
}

/// If `operand` draws one item and nothing else, returns that item with `shapes` as its geometry, together with
/// what else the operand counts.
pub fn reshaped(parts: &mut PartTable, operand: &[PartItem], shapes: &[PartItem]) -> Option<Vec<PartItem>> {
    let (mut drawn, mut counted): (Vec<_>, Vec<_>) =
        operand.iter().cloned().partition(|it| match it.content {
            Payload::Instance(part, _) => !is_label(parts, part),
            ref other => !matches!(other, Payload::Undrawn(_)),
        });
    let only = drawn.pop().filter(|_| drawn.is_empty())?;
    let Payload::Instance(part, hosted) = only.content else { return None };
    if !hosted.is_empty() {
        return None;
    }
    let (call, inner) = (parts[part].call.clone(), parts[part].items.clone());
    if call.listing.is_none() {
        return Some([reshaped(parts, &inner, shapes)?, counted].concat());
    }
    let items = shapes.iter().cloned().chain(inner.iter().flat_map(|it| undrawn(parts, it))).collect();
    let part = parts.insert_full(PartBody { call, items, is_named: false }).0;
    counted.push(PartItem::new(Payload::Instance(part, vec![])));
    Some(counted)
}

fn is_label(parts: &PartTable, part: PartIndex) -> bool {
    matches!(parts[part].call.listing, Some(Listing::Label(_)))
}
