//! Finds the parts of a script, by giving each shape to the call whose text contains it.
//!
//! ```text
//! module raise() translate([0, 0, 5]) children();
//! module post() raise() cube(1);
//! post();
//! ```
//!
//! The cube is evaluated inside `raise`, but it is written in `post`, which therefore owns it and becomes a
//! part. `raise` owns nothing, and leaves only its transform behind.
//!
//! To tell this, the walk gives each item an owner distance: the number of calls that lie between the item
//! and the call that owns it. Entering `children()` adds one. When the walk returns from a call, that call
//! takes the items with distance zero, and passes the others up with one less.
//!
//! This file imports `tree`, the modifiers of `syntax` and, from this folder, `part`, `colors`, `depth` and
//! `items`.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;

use super::colors::ColorSplitter;
use super::depth::Pruner;
use super::items::{as_detail, drop_repeats, labelled, reshaped, undrawn};
use super::part::{PartBody, PartIndex, PartItem, PartTable, Payload};
use crate::syntax::ast::Modifier;
use crate::tree::{Call, Color, NodeId, NodeKind, Operation, Tree};

/// An item with its owner distance. At zero, the call that is being walked owns the item.
type OwnedItem = (u32, PartItem);

/// The state that a node inherits from its ancestors, up to the nearest call.
#[derive(Clone)]
struct Enclosing {
    matrix: Matrix4<f64>,
    /// The number of `children()` nodes that were entered since that call.
    owner: u32,
    /// The outermost colour, which overrides those inside it. It is inherited across calls too.
    color: Option<Color>,
    highlighted: bool,
}

impl Enclosing {
    fn new(color: Option<Color>) -> Enclosing {
        Enclosing { matrix: Matrix4::identity(), owner: 0, color, highlighted: false }
    }
}

/// Walks the object tree, and fills the table of parts.
pub struct Collector<'t> {
    pub tree: &'t mut Tree,
    pub parts: PartTable,
    colors: ColorSplitter,
    /// The items that each call yields to its caller, for each enclosing colour. A call that occurs many
    /// times is walked only once.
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

    /// The items of the script's top level. The parts that they place are added to the table.
    pub fn top_level(&mut self, root: NodeId) -> Vec<PartItem> {
        self.all_items(root, None)
    }

    /// The whole tree as a single shape. That shape has a colour only if all of it has the same one.
    pub fn fused(&mut self, root: NodeId) -> Vec<PartItem> {
        let color = match &*self.colors.of(self.tree, root) {
            [(color, _)] => color.clone(),
            _ => None,
        };
        vec![PartItem::new(Payload::Shape(root, color))]
    }

    /// Adds the items of the subtree `id` to `found`.
    fn collect(&mut self, id: NodeId, enclosing: &Enclosing, found: &mut Vec<OwnedItem>) {
        let place = |owner: u32, item: &PartItem| {
            (enclosing.owner + owner, item.lifted(&enclosing.matrix, enclosing.highlighted))
        };
        let mut inner = enclosing.clone();
        let traits = *self.tree.traits(id);
        match &self.tree[id].kind {
            _ if traits.dimension.is_none() && !traits.has_items => return,
            // A subtree without structure needs no walk: all of it is shapes with one owner.
            _ if !traits.has_structure && !traits.has_items => {
                let (owner, shapes) = (
                    self.tree.traits(id).first_owner,
                    self.colors.shapes(self.tree, id, enclosing.color.clone()),
                );
                return found.extend(shapes.iter().map(|shape| place(owner, shape)));
            }
            NodeKind::Call(call) => {
                let items = self.call(id, call.clone(), enclosing.color.clone());
                return found.extend(items.iter().map(|(owner, item)| place(*owner, item)));
            }
            NodeKind::Part(call) => {
                let (call, child) = (call.clone(), self.tree[id].children[0]);
                let part = self.named_part(call, child, enclosing.color.clone());
                return found.push(place(0, &PartItem::new(Payload::Instance(part, vec![]))));
            }
            NodeKind::Element(element) => {
                let (element, child) = (element.clone(), self.tree[id].children[0]);
                let items = self.element_items(child, enclosing.color.clone());
                return found.push(place(0, &PartItem::new(Payload::Element(element, items))));
            }
            NodeKind::Nothing | NodeKind::Modified(Modifier::Background) => {
                let items = self.counted(&self.tree[id].children.clone(), None);
                return found.extend(items.iter().map(|(owner, item)| place(*owner, item)));
            }
            // A union or a `render` leaves the items in it whole, so they keep their shapes.
            NodeKind::Operation(Operation::Union)
                if !self.tree[id].children.iter().any(|&child| self.tree.traits(child).has_names) => {}
            NodeKind::Operation(_) => {
                let items = self.operation(id, enclosing.color.clone());
                return found.extend(items.iter().map(|(owner, item)| place(*owner, item)));
            }
            // The remaining kinds make no item, and only change what their children inherit.
            NodeKind::Transform(matrix) => inner.matrix *= **matrix,
            NodeKind::Color(color) => _ = inner.color.get_or_insert_with(|| color.clone()),
            NodeKind::Children => inner.owner += 1,
            NodeKind::Modified(modifier) => inner.highlighted |= *modifier == Modifier::Highlight,
            NodeKind::Group | NodeKind::Shape(_) => {}
        }
        for child in self.tree[id].children.clone() {
            self.collect(child, &inner, found);
        }
    }

    /// The items of the subtree `id`, whoever owns them.
    fn all_items(&mut self, id: NodeId, color: Option<Color>) -> Vec<PartItem> {
        self.owned_items(id, color).into_iter().map(|(_, item)| item).collect()
    }

    /// The items of the subtree `id`, with each piece once. Marks count every time, as they do in NopSCADlib.
    fn owned_items(&mut self, id: NodeId, color: Option<Color>) -> Vec<OwnedItem> {
        let mut found = vec![];
        self.collect(id, &Enclosing::new(color), &mut found);
        if !self.tree.traits(id).has_marks {
            drop_repeats(&mut found);
        }
        found
    }

    /// What `nodes` add to the bill of materials, without their geometry. With the enclosing `color`, they are the
    /// same parts as where they are drawn.
    fn counted(&mut self, nodes: &[NodeId], color: Option<Color>) -> Vec<OwnedItem> {
        let mut found = vec![];
        for &node in nodes {
            if self.tree.traits(node).has_items {
                self.collect(node, &Enclosing::new(color.clone()), &mut found);
            }
        }
        let counted =
            |(owner, item): OwnedItem| undrawn(&self.parts, &item).into_iter().map(move |it| (owner, it));
        found.into_iter().flat_map(counted).collect()
    }

    /// The shapes of an operation that has listed things under it, and those things. If the operation only cuts,
    /// resizes or extrudes one of them, its result is the shape of that one.
    fn operation(&mut self, id: NodeId, color: Option<Color>) -> Vec<OwnedItem> {
        let (owner, operands) = (self.tree.traits(id).first_owner, self.tree[id].children.clone());
        let keeps_first = match &self.tree[id].kind {
            NodeKind::Operation(Operation::Difference | Operation::Intersection) => true,
            NodeKind::Operation(
                Operation::LinearExtrude(_)
                | Operation::RotateExtrude { .. }
                | Operation::Roof(_)
                | Operation::Resize(_)
                | Operation::Union,
            ) => operands.len() == 1,
            _ => false,
        };
        let (mut items, mut others) = (self.colors.shapes(self.tree, id, color.clone()), &operands[..]);
        if keeps_first && self.tree.traits(operands[0]).has_items {
            let first = self.all_items(operands[0], None);
            if let Some(item) = reshaped(&mut self.parts, &first, &items) {
                (items, others) = (item, &operands[1..]);
            }
        }
        items.into_iter().map(|item| (owner, item)).chain(self.counted(others, color)).collect()
    }

    /// Adds what `part()` makes of `child` to the table. An assembly is not one piece, so it keeps its structure.
    /// Any other part keeps only the parts and items in it.
    fn named_part(&mut self, call: Arc<Call>, child: NodeId, color: Option<Color>) -> PartIndex {
        let (is_assembly, traits) = (call.is_assembly(), *self.tree.traits(child));
        let items = if is_assembly {
            self.all_items(child, color)
        } else if traits.has_items || traits.has_names || traits.has_roles {
            let items = self.all_items(child, color);
            let items = Pruner::new(self.tree, &mut self.parts).keeping_items().prune(&items, 0);
            items.into_iter().map(|item| as_detail(&mut self.parts, item)).collect()
        } else if child == Tree::EMPTY {
            vec![]
        } else {
            self.colors.shapes(self.tree, child, color)
        };
        self.parts.insert_full(PartBody { call, items, is_named: !is_assembly }).0
    }

    /// The items inside an element. Its shapes and its calls of library modules become its display value, and
    /// it hosts the calls of the user's own modules. If that leaves nothing to display, those calls become
    /// the display value too.
    fn element_items(&mut self, child: NodeId, color: Option<Color>) -> Vec<PartItem> {
        let mut found = vec![];
        self.collect(child, &Enclosing::new(color), &mut found);
        // Find out whether the element has anything to display.
        let in_library = |item: &PartItem| match item.content {
            Payload::Instance(part, _) => self.parts[part].call.origin.in_library,
            _ => false,
        };
        let found: Vec<_> = found.into_iter().map(|(_, item)| (in_library(&item), item)).collect();
        let has_shapes =
            found.iter().any(|(in_library, item)| *in_library || matches!(item.content, Payload::Shape(..)));

        // Inline the instances that belong to the display value. The element takes over what they host.
        let (mut pruner, mut items) = (Pruner::new(self.tree, &mut self.parts).keeping_items(), vec![]);
        for (in_library, item) in found {
            match &item.content {
                Payload::Instance(part, hosted) if in_library || !has_shapes => {
                    items.extend(
                        pruner.prune(&[PartItem { content: Payload::Instance(*part, vec![]), ..item }], 0),
                    );
                    items.extend(hosted.iter().map(|hosted| hosted.lifted(&item.matrix, item.highlighted)));
                }
                _ => items.push(item),
            }
        }
        items
    }

    /// The items that the call node `id` yields to its caller: an instance of its part, if it has one, and
    /// the items that belong further out.
    fn call(&mut self, id: NodeId, call: Arc<Call>, color: Option<Color>) -> Rc<[OwnedItem]> {
        let key = (id, color);
        if let Some(known) = self.calls.get(&key) {
            return known.clone();
        }
        let found = self.owned_items(self.tree[id].children[0], key.1.clone());

        // What has a listing holds all that is under it, even the children of the module around it.
        if call.listing.is_some() {
            let items = found.into_iter().map(|(_, item)| item).collect();
            let part = self.parts.insert_full(PartBody { call, items, is_named: false }).0;
            let instance = (0, PartItem::new(Payload::Instance(part, vec![])));
            return self.calls.entry(key).or_insert([instance].into()).clone();
        }
        // A call is a part if it owns something, unless its name starts with `_`.
        let is_part = !call.origin.name.starts_with('_') && found.iter().any(|(owner, _)| *owner == 0);
        // A part keeps its own items, and hosts the instances and elements that its caller gave it as
        // children. All other items go up to the caller.
        let (mut own, mut hosted, mut outer) = (vec![], vec![], vec![]);
        for (owner, item) in found {
            match (owner, &item.content) {
                (0, _) if is_part => own.push(item),
                (1, Payload::Instance(..) | Payload::Element(..)) if is_part => hosted.push(item),
                _ => outer.push((owner.saturating_sub(1), item)),
            }
        }
        if is_part {
            let call = labelled(&self.parts, call, &mut own);
            outer.insert(0, (0, PartItem::new(Payload::Instance(self.part(call, own), hosted))));
        }
        self.calls.entry(key).or_insert(outer.into()).clone()
    }

    /// Adds the part of a call to the table, unless an equal part is already there.
    fn part(&mut self, call: Arc<Call>, items: Vec<PartItem>) -> PartIndex {
        // Libraries often build one part through a chain of wrapper modules. A library part that holds
        // nothing but one instance takes over that instance's items, so the name that the user called
        // remains.
        let items = match &items[..] {
            [only @ PartItem { content: Payload::Instance(inner, hosted), .. }]
                if call.origin.in_library
                    && hosted.is_empty()
                    && !self.parts[*inner].is_named
                    && self.parts[*inner].call.listing.is_none() =>
            {
                self.parts[*inner]
                    .items
                    .iter()
                    .map(|item| item.lifted(&only.matrix, only.highlighted))
                    .collect()
            }
            _ => items,
        };
        self.parts.insert_full(PartBody { call, items, is_named: false }).0
    }
}
