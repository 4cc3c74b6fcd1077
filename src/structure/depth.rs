//! Fuses the instances below some level into the shapes of the parts around them.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::collect::Collector;
use super::{Content, Item, Part, PartId};
use crate::tree::{Color, NodeId, Tree};

pub struct Pruner<'a, 't> {
    collector: &'a mut Collector<'t>,
    pruned: FxHashMap<(PartId, usize), PartId>,
    dissolved: FxHashMap<PartId, Vec<Item>>,
}

impl<'a, 't> Pruner<'a, 't> {
    pub fn new(collector: &'a mut Collector<'t>) -> Self {
        Pruner { collector, pruned: FxHashMap::default(), dissolved: FxHashMap::default() }
    }

    /// The items with at most `levels` of instances, and the named parts. What an instance or an
    /// element hosts is on its own level.
    pub fn prune(&mut self, items: &[Item], levels: usize) -> Vec<Item> {
        let mut kept = vec![];
        for item in items {
            let holding = |content| Item { content, ..*item };
            let inside = |inner: &Item| inner.inside(&item.matrix, item.highlighted);
            match (&item.content, levels.checked_sub(1)) {
                (Content::Shape(..), _) => kept.push(item.clone()),
                (Content::Instance(part, _), _) if self.collector.parts[*part].is_named => {
                    kept.push(item.clone())
                }
                (Content::Instance(part, hosted), Some(inner_levels)) => {
                    kept.push(holding(Content::Instance(
                        self.part(*part, inner_levels),
                        self.prune(hosted, levels),
                    )));
                }
                (Content::Instance(part, hosted), None) => {
                    let hosted = self.prune(hosted, 0);
                    kept.extend(self.dissolve(*part).iter().chain(&hosted).map(inside));
                }
                (Content::Element(element, inner), Some(_)) => {
                    kept.push(holding(Content::Element(element.clone(), self.prune(inner, levels))));
                }
                (Content::Element(_, inner), None) => kept.extend(self.prune(inner, 0).iter().map(inside)),
            }
        }
        kept
    }

    fn part(&mut self, id: PartId, levels: usize) -> PartId {
        if let Some(&known) = self.pruned.get(&(id, levels)) {
            return known;
        }
        let Part { call, items, .. } = &self.collector.parts[id];
        let (call, items) = (call.clone(), items.clone());
        let items = self.prune(&items, levels);
        let pruned = self.collector.parts.insert_full(Part { call, items, is_named: false }).0;
        *self.pruned.entry((id, levels)).or_insert(pruned)
    }

    /// One shape for each colour of a part, so that its union is made once for all its instances.
    fn dissolve(&mut self, id: PartId) -> &[Item] {
        if !self.dissolved.contains_key(&id) {
            let items = self.prune(&self.collector.parts[id].items.clone(), 0);
            let shape =
                |((color, highlighted), node)| Item { highlighted, ..Item::new(Content::Shape(node, color)) };
            let shapes = fuse_shapes(self.collector.tree, &items).into_iter().map(shape);
            let named = items.iter().filter(|item| matches!(item.content, Content::Instance(..))).cloned();
            self.dissolved.insert(id, shapes.chain(named).collect());
        }
        &self.dissolved[&id]
    }
}

/// A colour, and whether `#` marks the shape.
pub type Look = (Option<Color>, bool);

/// The union of the shapes among `items`, for each look.
pub fn fuse_shapes(tree: &mut Tree, items: &[Item]) -> Vec<(Look, NodeId)> {
    let mut by_look = IndexMap::<_, Vec<_>>::new();
    for item in items {
        if let Content::Shape(node, color) = &item.content {
            by_look
                .entry((color.clone(), item.highlighted))
                .or_default()
                .push(tree.transformed(item.matrix, *node));
        }
    }
    by_look.into_iter().map(|(look, nodes)| (look, tree.group(&nodes))).collect()
}
