//! Writes into a model what the bill of materials needs: which definitions are items, and which items have
//! no geometry.
//!
//! An item without geometry, such as glue, is no object of the model, because viewers and slicers reject empty
//! ones. It is an entry of plain data in the definition that holds it, or in the root.
//!
//! This file imports `tree` and, from this folder, `part`.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scadkit_objects::{DefinitionId, Members, Value};

use super::part::{PartIndex, PartItem, PartTable, Payload};
use crate::tree::{Call, Listing};

/// The quantity of each item, with the item that directly holds it, if there is one.
type Quantities = IndexMap<(PartIndex, Option<PartIndex>), i64>;

/// Adds the members that say how the definition of `call` is listed.
pub fn add_listing(call: &Call, members: &mut Members) {
    match &call.listing {
        Some(Listing::Stated(names)) => _ = members.insert(Listing::ITEM_PROPERTIES, names.clone()),
        Some(Listing::Marked | Listing::Label(_)) => {
            members.insert(Listing::ITEM_PROPERTIES, vec!["kind", "description"]);
            members.insert(Listing::KNOWN_BY_DESCRIPTION, true);
        }
        Some(Listing::Excluded) => _ = members.insert(Listing::NOT_ON_BOM, true),
        Some(Listing::Detail) => _ = members.insert(Listing::IS_DETAIL, true),
        None => {}
    }
}

/// Counts the items that get no instance.
pub struct Inventory<'a> {
    parts: &'a PartTable,
    has_items: bool,
    /// The result of [`Inventory::whole`] for each part.
    known: FxHashMap<PartIndex, Rc<Quantities>>,
}

impl<'a> Inventory<'a> {
    pub fn new(parts: &'a PartTable) -> Self {
        Inventory { parts, has_items: parts.iter().any(|it| it.call.is_item()), known: FxHashMap::default() }
    }

    /// Adds a member for the undrawn items among `items`, if there are any. `ids` tells which parts are drawn.
    pub fn add_undrawn(&mut self, items: &[PartItem], ids: &[Option<DefinitionId>], members: &mut Members) {
        let mut found = Quantities::new();
        if self.has_items {
            self.count(items, &|part| ids[part].is_some(), &mut found);
        }
        let entry = |((part, within), quantity): ((PartIndex, Option<PartIndex>), i64)| {
            let (call, mut entry) = (&self.parts[part].call, Members::new());
            entry.insert("name", call.origin.name.as_str());
            entry.insert("quantity", quantity);
            if let Some(within) = within {
                entry.insert("within", self.parts[within].call.origin.name.as_str());
            }
            let parameters = call.parameters.iter().map(|(name, value)| (name.clone(), value));
            entry.insert("parameters", Members::from_iter(parameters));
            add_listing(call, &mut entry);
            Value::Map(entry)
        };
        if !found.is_empty() {
            members.insert(Listing::UNDRAWN_ITEMS, Value::List(found.into_iter().map(entry).collect()));
        }
    }

    fn count(&mut self, items: &[PartItem], is_drawn: &dyn Fn(PartIndex) -> bool, found: &mut Quantities) {
        for item in items {
            let (part, inner) = match &item.content {
                Payload::Shape(..) => continue,
                Payload::Undrawn(part) => (Some(*part), &[][..]),
                Payload::Instance(part, hosted) => (Some(*part).filter(|&it| !is_drawn(it)), &hosted[..]),
                Payload::Element(_, inner) => (None, &inner[..]),
            };
            if let Some(part) = part {
                self.whole(part).iter().for_each(|(&key, &quantity)| add(found, key, quantity));
            }
            self.count(inner, is_drawn, found);
        }
    }

    /// All items in a part, and the part itself if it is one.
    fn whole(&mut self, part: PartIndex) -> Rc<Quantities> {
        if let Some(known) = self.known.get(&part) {
            return known.clone();
        }
        let (body, mut found) = (&self.parts[part], Quantities::new());
        self.count(&body.items, &|_| false, &mut found);
        if body.call.is_item() {
            for ((item, within), quantity) in std::mem::replace(&mut found, [((part, None), 1)].into()) {
                add(&mut found, (item, within.or(Some(part))), quantity);
            }
        }
        self.known.entry(part).or_insert(found.into()).clone()
    }
}

fn add(found: &mut Quantities, key: (PartIndex, Option<PartIndex>), quantity: i64) {
    let sum = found.entry(key).or_default();
    *sum = sum.saturating_add(quantity);
}
