//! Limits how deeply the parts of a script nest, by inlining the instances below a given level.
//!
//! If `cart` places `wheel`, and `wheel` places `spoke`, a limit of two levels keeps the instances of `cart`
//! and `wheel`. The shapes of the spokes become shapes of `wheel`. Parts that `part()` named stay instances
//! at any depth.
//!
//! This file imports `tree` and, from this folder, `part`.

use rustc_hash::FxHashMap;

use super::part::{PartBody, PartIndex, PartItem, PartTable, Payload, group_shapes, in_order_of_use};
use crate::tree::Tree;

/// Inlines instances, and adds the parts that result to the table.
pub struct Pruner<'a> {
    tree: &'a mut Tree,
    parts: &'a mut PartTable,
    /// Whether all that has a listing stays an instance too. Otherwise it is inlined, and only counted.
    keeps_items: bool,
    /// The result of [`Pruner::part`] for each part and number of levels.
    pruned: FxHashMap<(PartIndex, usize), PartIndex>,
    /// The result of [`Pruner::inline`] for each part.
    inlined: FxHashMap<PartIndex, Vec<PartItem>>,
}

impl<'a> Pruner<'a> {
    pub fn new(tree: &'a mut Tree, parts: &'a mut PartTable) -> Self {
        Pruner {
            tree,
            parts,
            keeps_items: false,
            pruned: FxHashMap::default(),
            inlined: FxHashMap::default(),
        }
    }

    pub fn keeping_items(self) -> Self {
        Pruner { keeps_items: true, ..self }
    }

    /// Returns `items` with at most `levels` levels of instances, apart from named parts. A hosted item
    /// counts as being on the same level as its host.
    pub fn prune(&mut self, items: &[PartItem], levels: usize) -> Vec<PartItem> {
        let mut kept = vec![];
        for item in items {
            let holding = |content| PartItem { content, ..*item };
            let inside = |inner: &PartItem| inner.lifted(&item.matrix, item.highlighted);
            // The second value is the number of levels left inside the item, or `None` if the item is too
            // deep.
            match (&item.content, levels.checked_sub(1)) {
                (Payload::Shape(..) | Payload::Undrawn(_), _) => kept.push(item.clone()),
                (Payload::Instance(part, hosted), _)
                    if self.keeps_items && self.parts[*part].call.listing.is_some() =>
                {
                    kept.push(holding(Payload::Instance(*part, vec![])));
                    kept.extend(self.prune(hosted, levels).iter().map(inside));
                }
                (Payload::Instance(part, _), _) if self.parts[*part].is_named => {
                    kept.push(holding(Payload::Instance(self.part(*part, 0), vec![])));
                }
                (Payload::Instance(part, hosted), Some(inner_levels)) => {
                    kept.push(holding(Payload::Instance(
                        self.part(*part, inner_levels),
                        self.prune(hosted, levels),
                    )));
                }
                (Payload::Instance(part, hosted), None) => {
                    let hosted = self.prune(hosted, 0);
                    kept.extend(self.inline(*part).iter().chain(&hosted).map(inside));
                }
                (Payload::Element(element, inner), Some(_)) => {
                    kept.push(holding(Payload::Element(element.clone(), self.prune(inner, levels))));
                }
                (Payload::Element(_, inner), None) => kept.extend(self.prune(inner, 0).iter().map(inside)),
            }
        }
        kept
    }

    /// A version of the part `id` that has at most `levels` levels of instances inside it.
    fn part(&mut self, id: PartIndex, levels: usize) -> PartIndex {
        if let Some(&known) = self.pruned.get(&(id, levels)) {
            return known;
        }
        let PartBody { call, items, is_named } = &self.parts[id];
        let (call, items, is_named) = (call.clone(), items.clone(), *is_named);
        let items = self.prune(&items, levels);
        let pruned = self.parts.insert_full(PartBody { call, items, is_named }).0;
        *self.pruned.entry((id, levels)).or_insert(pruned)
    }

    /// The items that replace an instance of the part `id`: one shape for each appearance, and the named
    /// parts inside it. All instances get the same nodes, so each union is computed only once.
    fn inline(&mut self, id: PartIndex) -> &[PartItem] {
        if !self.inlined.contains_key(&id) {
            let items = self.prune(&self.parts[id].items.clone(), 0);
            let shape = |((color, highlighted), node)| PartItem {
                highlighted,
                ..PartItem::new(Payload::Shape(node, color))
            };
            let mut inlined = vec![];
            for alike in in_order_of_use(&items) {
                inlined.extend(group_shapes(self.tree, &alike).into_iter().map(shape));
                inlined
                    .extend(alike.into_iter().filter(|item| matches!(item.content, Payload::Instance(..))));
            }

            // The part and the items that were fused into it are still counted, through a copy without shapes.
            let call = self.parts[id].call.clone();
            let items: Vec<_> =
                items.into_iter().filter(|it| matches!(it.content, Payload::Undrawn(_))).collect();
            if call.is_item() || !items.is_empty() {
                let counted = self.parts.insert_full(PartBody { call, items, is_named: false }).0;
                inlined.push(PartItem::new(Payload::Undrawn(counted)));
            }
            self.inlined.insert(id, inlined);
        }
        &self.inlined[&id]
    }
}
