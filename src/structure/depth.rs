//! Fuses the instances below some level into the shapes of the parts around them.

use rustc_hash::FxHashMap;

use super::part::{PartBody, PartIndex, PartItem, PartTable, Payload, group_shapes};
use crate::tree::Tree;

pub struct Pruner<'a> {
    tree: &'a mut Tree,
    parts: &'a mut PartTable,
    pruned: FxHashMap<(PartIndex, usize), PartIndex>,
    inlined: FxHashMap<PartIndex, Vec<PartItem>>,
}

impl<'a> Pruner<'a> {
    pub fn new(tree: &'a mut Tree, parts: &'a mut PartTable) -> Self {
        Pruner { tree, parts, pruned: FxHashMap::default(), inlined: FxHashMap::default() }
    }

    /// The items with at most `levels` of instances, and the named parts. What an instance or an
    /// element hosts is on its own level.
    pub fn prune(&mut self, items: &[PartItem], levels: usize) -> Vec<PartItem> {
        let mut kept = vec![];
        for item in items {
            let holding = |content| PartItem { content, ..*item };
            let inside = |inner: &PartItem| inner.inside(&item.matrix, item.highlighted);
            match (&item.content, levels.checked_sub(1)) {
                (Payload::Shape(..), _) => kept.push(item.clone()),
                (Payload::Instance(part, _), _) if self.parts[*part].is_named => kept.push(item.clone()),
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

    fn part(&mut self, id: PartIndex, levels: usize) -> PartIndex {
        if let Some(&known) = self.pruned.get(&(id, levels)) {
            return known;
        }
        let PartBody { call, items, .. } = &self.parts[id];
        let (call, items) = (call.clone(), items.clone());
        let items = self.prune(&items, levels);
        let pruned = self.parts.insert_full(PartBody { call, items, is_named: false }).0;
        *self.pruned.entry((id, levels)).or_insert(pruned)
    }

    /// One shape for each colour of a part, so that its union is made once for all its instances.
    fn inline(&mut self, id: PartIndex) -> &[PartItem] {
        if !self.inlined.contains_key(&id) {
            let items = self.prune(&self.parts[id].items.clone(), 0);
            let shape = |((color, highlighted), node)| PartItem {
                highlighted,
                ..PartItem::new(Payload::Shape(node, color))
            };
            let shapes = group_shapes(self.tree, &items).into_iter().map(shape);
            let named = items.iter().filter(|item| matches!(item.content, Payload::Instance(..))).cloned();
            self.inlined.insert(id, shapes.chain(named).collect());
        }
        &self.inlined[&id]
    }
}
