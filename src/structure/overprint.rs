//! Makes the later shape win in a slicer, even if its colour has been used before.
//!
//! ```text
//! color("white") face(); color("black") eye(); color("white") glint();
//! ```
//!
//! A slicer lets the later of two parts win, but all shapes of one colour are one part, which stands where
//! that colour is first used. So `glint` is cut out of `eye` here. A script that comes back to no colour keeps
//! its nodes.
//!
//! The top level and each node that stays an instance are a scope, with an order of colours of its own. The
//! shapes of a scope that are in no such instance are loose.
//!
//! This file imports `tree`, `solid`, `diagnostic` and, from this folder, `calls`, `colors` and `layers`.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scadkit_objects::printing::{EXTRUDER, SEPARATE};

use super::calls::{in_script_order, inlined};
use super::colors::ColorSplitter;
use super::layers::{Context, Layer, Tools};
use crate::diagnostic::Fault;
use crate::solid::Mesher;
use crate::tree::{Color, Dimension, NodeId, NodeKind, Operation, Tree};

/// Returns `root` with each later use of a colour cut out of what would cover it. `levels` levels of calls
/// stay instances.
pub fn overprint(tree: &mut Tree, root: NodeId, levels: usize, mesher: &Mesher) -> Result<NodeId, Fault> {
    let root = if levels == 0 { in_script_order(tree, root) } else { root };
    let (colors, scopes, loose) = Default::default();
    Overprinter { tree, mesher, colors, scopes, loose }.scope(root, levels, &None)
}

struct Overprinter<'a> {
    tree: &'a mut Tree,
    mesher: &'a Mesher<'a>,
    colors: ColorSplitter,
    scopes: Rewritten,
    /// Each subtree without its instances, if calls count as such and if they do not.
    loose: FxHashMap<(NodeId, bool), NodeId>,
}

/// The result for each node, with a count and the colour that it depends on.
type Rewritten = FxHashMap<(NodeId, usize, Option<Color>), NodeId>;

impl Overprinter<'_> {
    fn scope(&mut self, id: NodeId, levels: usize, color: &Option<Color>) -> Result<NodeId, Fault> {
        let key = (id, levels, color.clone());
        if let Some(&known) = self.scopes.get(&key) {
            return Ok(known);
        }
        let mut context = Context { ranks: Rc::default(), used: 0, levels, color: color.clone() };
        context.ranks =
            Rc::new(self.layers(&[id], &context).into_iter().map(|it| it.color).zip(0..).collect());
        let rewritten = self.rewrite(id, &context, &mut Rewritten::default())?;
        Ok(*self.scopes.entry(key).or_insert(rewritten))
    }

    /// Settles the overlaps among the shapes of one subtree.
    fn rewrite(&mut self, id: NodeId, context: &Context, known: &mut Rewritten) -> Result<NodeId, Fault> {
        let (traits, key) = (self.tree.traits(id), (id, context.used, context.color.clone()));
        let has_colors = traits.has_color && context.color.is_none();
        if traits.dimension != Some(Dimension::Solid) || !has_colors && !traits.has_names {
            return Ok(id);
        }
        if let Some(&known) = known.get(&key) {
            return Ok(known);
        }
        let (kind, mut children) = (self.tree[id].kind.clone(), self.tree[id].children.to_vec());
        match (&kind, self.levels_inside(id, context.levels)) {
            _ if kind.role().is_some() => {}
            (_, Some(levels)) => children[0] = self.scope(children[0], levels, &context.color)?,
            (NodeKind::Operation(operation), _) => {
                use Operation::{Difference, Intersection, Resize, Union};
                if matches!(operation, Union | Difference | Intersection | Resize(_)) {
                    // An operation fuses the parts in it, so they must not count as instances.
                    let fused = inlined(self.tree, children[0], |_| false);
                    let rewritten = self.rewrite(fused, context, known)?;
                    children[0] = if rewritten == fused { children[0] } else { rewritten };
                }
            }
            _ => children = self.overlay(&children, &context.inside(&kind), known)?,
        }
        let rewritten = self.tree.with_children(id, &children);
        Ok(*known.entry(key).or_insert(rewritten))
    }

    /// Settles the overlaps among siblings. Halving them keeps the number of operands from being quadratic.
    fn overlay(
        &mut self,
        ids: &[NodeId],
        context: &Context,
        known: &mut Rewritten,
    ) -> Result<Vec<NodeId>, Fault> {
        if ids.len() <= 1 {
            return ids.iter().map(|&id| self.rewrite(id, context, known)).collect();
        }
        let (first, second) = ids.split_at(ids.len() / 2);
        let between = self.after(first, context);
        let mut covered = self.overlay(first, context, known)?;
        let mut later = self.layers(second, context);
        later.retain(|layer| layer.rank < between.used);
        if !later.is_empty() {
            covered = self.cut_all(&covered, &later, Tools::Earlier, context)?;
        }
        Ok([covered, self.overlay(second, &between, known)?].concat())
    }

    fn cut_all(
        &mut self,
        ids: &[NodeId],
        later: &[Layer],
        tools: Tools,
        context: &Context,
    ) -> Result<Vec<NodeId>, Fault> {
        let is_loose = |&id: &NodeId| !self.has_instances(id, context.levels);
        let runs: Vec<_> =
            ids.chunk_by(|a, b| is_loose(a) && is_loose(b)).map(|it| (it, is_loose(&it[0]))).collect();
        let (mut left, mut context) = (vec![], context.clone());
        for (run, is_loose) in runs {
            match is_loose {
                true => left.extend(self.cut_loose(run, later, tools, &context)),
                false => left.push(self.cut_within(run[0], later, tools, &context)?),
            }
            if tools == Tools::Earlier {
                context = self.after(run, &context);
            }
        }
        Ok(left)
    }

    fn cut_loose(&mut self, ids: &[NodeId], later: &[Layer], tools: Tools, context: &Context) -> Vec<NodeId> {
        let layers = self.layers(ids, context);
        if !layers.iter().any(|layer| later.iter().any(|tool| tools.include(tool, layer))) {
            return ids.to_vec();
        }
        let cut = |layer: &Layer| {
            let tools = later.iter().filter(|tool| tools.include(tool, layer)).map(|tool| tool.node);
            let left = match Vec::from_iter([layer.node].into_iter().chain(tools))[..] {
                [whole] => whole,
                ref operands => self.tree.add(NodeKind::Operation(Operation::Difference), operands, None),
            };
            layer.color.clone().map_or(left, |color| self.tree.add(NodeKind::Color(color), &[left], None))
        };
        layers.iter().map(cut).collect()
    }

    /// Takes the cut down to the shapes of a subtree, since an operation around it would fuse its instances.
    fn cut_within(
        &mut self,
        id: NodeId,
        later: &[Layer],
        mut tools: Tools,
        context: &Context,
    ) -> Result<NodeId, Fault> {
        let (kind, children) = (self.tree[id].kind.clone(), self.tree[id].children.clone());
        let (mut later, mut inner) = (later.to_vec(), context.inside(&kind));
        if let Some(levels) = self.levels_inside(id, context.levels) {
            later.retain(|layer| layer.rank < context.used);
            inner.levels = levels;
            tools = if tools == Tools::Earlier { Tools::OtherColors } else { tools };
        }
        match &kind {
            NodeKind::Part(call) if call.role().is_some() || call.asks_for(SEPARATE) => return Ok(id),
            NodeKind::Part(call) if call.asks_for(EXTRUDER) => tools = Tools::All,
            NodeKind::Transform(matrix) => {
                let Some(inverse) = matrix.try_inverse() else { return Ok(id) };
                later.iter_mut().for_each(|layer| layer.node = self.tree.transformed(inverse, layer.node));
            }
            // Each placement is visited, so their number has to be within the limits.
            NodeKind::Group => self.mesher.check(self.tree, id)?,
            _ => {}
        }
        if later.is_empty() {
            return Ok(id);
        }
        let children = self.cut_all(&children, &later, tools, &inner)?;
        Ok(self.tree.with_children(id, &children))
    }

    /// The loose shapes of some siblings, in the order in which their colours are first used.
    fn layers(&mut self, ids: &[NodeId], context: &Context) -> Vec<Layer> {
        let loose: Vec<_> = ids.iter().map(|&id| self.loose(id, context.levels)).collect();
        let loose = self.tree.group(&loose);
        let groups = match &context.color {
            _ if self.tree.traits(loose).dimension.is_none() => vec![],
            Some(_) => vec![(context.color.clone(), loose)],
            None => self.colors.of(self.tree, loose).to_vec(),
        };
        let rank = |color: &Option<Color>| context.ranks.get(color).copied().unwrap_or_default();
        groups.into_iter().map(|(color, node)| Layer { rank: rank(&color), color, node }).collect()
    }

    /// The context of what follows `ids`.
    fn after(&mut self, ids: &[NodeId], context: &Context) -> Context {
        let used =
            self.layers(ids, context).iter().map(|layer| layer.rank + 1).fold(context.used, usize::max);
        Context { used, ..context.clone() }
    }

    fn loose(&mut self, id: NodeId, levels: usize) -> NodeId {
        if !self.has_instances(id, levels) {
            return id;
        }
        if self.levels_inside(id, levels).is_some() {
            return Tree::EMPTY;
        }
        if let Some(&known) = self.loose.get(&(id, levels > 0)) {
            return known;
        }
        let children: Vec<_> =
            self.tree[id].children.clone().iter().map(|&it| self.loose(it, levels)).collect();
        let loose = self.tree.with_children(id, &children);
        *self.loose.entry((id, levels > 0)).or_insert(loose)
    }

    fn has_instances(&self, id: NodeId, levels: usize) -> bool {
        let traits = self.tree.traits(id);
        traits.dimension.is_some()
            && (traits.has_names || traits.has_roles || levels > 0 && traits.has_structure)
    }

    /// If the node stays an instance, how many levels of calls do so inside it.
    fn levels_inside(&self, id: NodeId, levels: usize) -> Option<usize> {
        let node = &self.tree[id];
        match &node.kind {
            NodeKind::Part(call) if !call.is_assembly() => Some(0),
            NodeKind::Call(call)
                if call.origin.name.starts_with('_')
                    || self.tree.traits(node.children[0]).first_owner > 0 =>
            {
                None
            }
            NodeKind::Part(_) | NodeKind::Call(_) | NodeKind::Element(_) => levels.checked_sub(1),
            _ => None,
        }
    }
}
