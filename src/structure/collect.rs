//! Gives each shape to the call whose text contains it.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;

use super::colors::ColorSplitter;
use super::depth::Pruner;
use super::part::{PartBody, PartIndex, PartItem, PartTable, Payload};
use crate::syntax::ast::Modifier;
use crate::tree::{Call, Color, Kind, NodeId, Tree};

/// An item, and how many calls further out than the present one it belongs.
type OwnedItem = (u32, PartItem);

/// What a node inherits from those above it, up to the nearest call.
#[derive(Clone)]
struct Enclosing {
    matrix: Matrix4<f64>,
    owner: u32,
    /// Of nested colours, the outermost counts.
    color: Option<Color>,
    highlighted: bool,
}

impl Enclosing {
    fn new(color: Option<Color>) -> Enclosing {
        Enclosing { matrix: Matrix4::identity(), owner: 0, color, highlighted: false }
    }
}

pub struct Collector<'t> {
    pub tree: &'t mut Tree,
    pub parts: PartTable,
    colors: ColorSplitter,
    /// What each call in each colour comes to, as its caller sees it.
    calls: FxHashMap<(NodeId, Option<Color>), Rc<[OwnedItem]>>,
}

impl<'t> Collector<'t> {
    pub fn new(tree: &'t mut Tree) -> Self {
        Collector {
            tree,
            parts: PartTable::default(),
            colors: ColorSplitter::default(),
            calls: FxHashMap::default(),
        }
    }

    pub fn top_level(&mut self, root: NodeId) -> Vec<PartItem> {
        let mut found = vec![];
        self.collect(root, &Enclosing::new(None), &mut found);
        found.into_iter().map(|(_, item)| item).collect()
    }

    /// Everything as one shape, which has a colour if all of it has that one.
    pub fn fused(&mut self, root: NodeId) -> Vec<PartItem> {
        let color = match &*self.colors.of(self.tree, root) {
            [(color, _)] => color.clone(),
            _ => None,
        };
        vec![PartItem::new(Payload::Shape(root, color))]
    }

    fn collect(&mut self, id: NodeId, enclosing: &Enclosing, found: &mut Vec<OwnedItem>) {
        let place = |owner: u32, item: &PartItem| {
            (enclosing.owner + owner, item.inside(&enclosing.matrix, enclosing.highlighted))
        };
        let mut inner = enclosing.clone();
        match &self.tree[id].kind {
            _ if self.tree.traits(id).dimension.is_none() => return,
            _ if !self.tree.traits(id).has_structure => {
                let (owner, shapes) = (
                    self.tree.traits(id).first_owner,
                    self.colors.shapes(self.tree, id, enclosing.color.clone()),
                );
                return found.extend(shapes.iter().map(|shape| place(owner, shape)));
            }
            Kind::Call(call) => {
                let items = self.call(id, call.clone(), enclosing.color.clone());
                return found.extend(items.iter().map(|(owner, item)| place(*owner, item)));
            }
            Kind::Part(call) => {
                let (call, child) = (call.clone(), self.tree[id].children[0]);
                let items = self.colors.shapes(self.tree, child, enclosing.color.clone());
                let part = self.parts.insert_full(PartBody { call, items, is_named: true }).0;
                return found.push(place(0, &PartItem::new(Payload::Instance(part, vec![]))));
            }
            Kind::Element(element) => {
                let (element, child) = (element.clone(), self.tree[id].children[0]);
                let items = self.element_items(child, enclosing.color.clone());
                return found.push(place(0, &PartItem::new(Payload::Element(element, items))));
            }
            Kind::Transform(matrix) => inner.matrix *= **matrix,
            Kind::Color(color) => _ = inner.color.get_or_insert_with(|| color.clone()),
            Kind::Children => inner.owner += 1,
            Kind::Modified(modifier) => inner.highlighted |= *modifier == Modifier::Highlight,
            Kind::Group | Kind::Nothing | Kind::Shape(_) | Kind::Operation(_) => {}
        }
        for child in self.tree[id].children.clone() {
            self.collect(child, &inner, found);
        }
    }

    /// MaterialGroups show an element, and it hosts the calls of the user's own modules. If it has no shapes,
    /// those calls show it.
    fn element_items(&mut self, child: NodeId, color: Option<Color>) -> Vec<PartItem> {
        let mut found = vec![];
        self.collect(child, &Enclosing::new(color), &mut found);
        let in_library = |item: &PartItem| match item.content {
            Payload::Instance(part, _) => self.parts[part].call.origin.in_library,
            _ => false,
        };
        let found: Vec<_> = found.into_iter().map(|(_, item)| (in_library(&item), item)).collect();
        let has_shapes =
            found.iter().any(|(in_library, item)| *in_library || matches!(item.content, Payload::Shape(..)));

        let (mut pruner, mut items) = (Pruner::new(self.tree, &mut self.parts), vec![]);
        for (in_library, item) in found {
            match &item.content {
                Payload::Instance(part, hosted) if in_library || !has_shapes => {
                    items.extend(
                        pruner.prune(&[PartItem { content: Payload::Instance(*part, vec![]), ..item }], 0),
                    );
                    items.extend(hosted.iter().map(|hosted| hosted.inside(&item.matrix, item.highlighted)));
                }
                _ => items.push(item),
            }
        }
        items
    }

    fn call(&mut self, id: NodeId, call: Arc<Call>, color: Option<Color>) -> Rc<[OwnedItem]> {
        let key = (id, color);
        if let Some(known) = self.calls.get(&key) {
            return known.clone();
        }
        let mut found = vec![];
        self.collect(self.tree[id].children[0], &Enclosing::new(key.1.clone()), &mut found);

        let is_part = !call.origin.name.starts_with('_') && found.iter().any(|(owner, _)| *owner == 0);
        let (mut own, mut hosted, mut outer) = (vec![], vec![], vec![]);
        for (owner, item) in found {
            match (owner, &item.content) {
                (0, _) if is_part => own.push(item),
                (1, Payload::Instance(..) | Payload::Element(..)) if is_part => hosted.push(item),
                _ => outer.push((owner.saturating_sub(1), item)),
            }
        }
        if is_part {
            outer.insert(0, (0, PartItem::new(Payload::Instance(self.part(call, own), hosted))));
        }
        self.calls.entry(key).or_insert(outer.into()).clone()
    }

    fn part(&mut self, call: Arc<Call>, items: Vec<PartItem>) -> PartIndex {
        // Libraries build one part through a chain of modules, of which the user called the outermost.
        let items = match &items[..] {
            [only @ PartItem { content: Payload::Instance(inner, hosted), .. }]
                if call.origin.in_library && hosted.is_empty() && !self.parts[*inner].is_named =>
            {
                self.parts[*inner]
                    .items
                    .iter()
                    .map(|item| item.inside(&only.matrix, only.highlighted))
                    .collect()
            }
            _ => items,
        };
        self.parts.insert_full(PartBody { call, items, is_named: false }).0
    }
}
