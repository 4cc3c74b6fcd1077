//! Builds the graph of a model's definitions, to find cycles, order the definitions, and count without
//! expanding any instance.
//!
//! The nodes are the definitions, the root, and every other object that is shared, because sharing through
//! `Arc` multiplies a model just as instances do. An edge is one use of its target. If the root places 4
//! wheels and a wheel places 30 spokes, one pass in topological order finds 120 placements of the spoke.

use std::sync::Arc;

use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Counts, ModelError};
use crate::{Base, DefinitionId, Definitions, Members, Object, Units, Value};

/// The facts about a model that its graph gives. All lists but `order` are indexed by definition.
#[derive(Clone, Debug)]
pub(super) struct Summary {
    pub order: Vec<DefinitionId>,
    pub placements: Vec<u64>,
    pub counts: Vec<Counts>,
    pub total: Counts,
    /// How many objects the root and the definitions hold, without what their instances place.
    pub listed_objects: u64,
    pub mixed_units: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Drawn,
    Mentioned,
}

pub(super) fn summarize(root: &Arc<Object>, definitions: &Definitions) -> Result<Summary, ModelError> {
    let mut builder = GraphBuilder {
        definitions,
        units: root.base().units.unwrap_or_default(),
        mixed_units: false,
        graph: DiGraph::new(),
        shared: FxHashMap::default(),
        pending: Vec::new(),
    };
    let root = builder.build(root)?;
    let GraphBuilder { mut graph, mixed_units, .. } = builder;
    let ids: Vec<_> = definitions.iter().map(|(id, _)| id).collect();

    let users_first = toposort(&graph, None).map_err(|_| {
        let on_cycle = find_cycle(&graph).into_iter().filter_map(|node| ids.get(node.index()));
        let mut names: Vec<_> = on_cycle.map(|&id| definitions[id].name.clone()).collect();
        names.extend(names.first().cloned());
        ModelError::Cycle(names)
    })?;

    // Count the placements from the root downward. A node that the root does not reach keeps `None`.
    let mut placements = vec![None::<u64>; graph.node_count()];
    placements[root.index()] = Some(1);
    for &user in &users_first {
        let Some(times) = placements[user.index()] else { continue };
        for edge in graph.edges(user) {
            let used = placements[edge.target().index()].get_or_insert(0);
            *used = used.saturating_add(if *edge.weight() == Use::Drawn { times } else { 0 });
        }
    }
    // Sum the counts from the leaves upward. The height of a node is the number of definitions on the longest
    // path down from it.
    let mut heights = vec![0; graph.node_count()];
    let mut listed: Vec<_> = graph.node_weights().map(|own| own.objects).collect();
    for &user in users_first.iter().rev() {
        let below = graph.neighbors(user).map(|used| heights[used.index()]).max().unwrap_or(0);
        heights[user.index()] = below + usize::from(user.index() < ids.len());
        let drawn = graph.edges(user).filter(|edge| *edge.weight() == Use::Drawn);
        let shared = drawn.clone().map(|edge| edge.target().index()).filter(|&used| used >= ids.len());
        listed[user.index()] =
            shared.map(|used| listed[used]).fold(listed[user.index()], u64::saturating_add);
        graph[user] = drawn.fold(graph[user], |sum, edge| sum.plus(graph[edge.target()]));
    }

    // Order the definitions by height. Unlike the topological order, that does not depend on which objects
    // happen to be shared.
    let mut order: Vec<_> = ids.iter().copied().filter(|id| placements[id.index()].is_some()).collect();
    order.sort_by_key(|id| heights[id.index()]);
    Ok(Summary {
        listed_objects: order
            .iter()
            .map(|id| listed[id.index()])
            .fold(listed[root.index()], u64::saturating_add),
        order,
        placements: placements[..ids.len()].iter().map(|times| times.unwrap_or(0)).collect(),
        counts: graph.node_weights().take(ids.len()).copied().collect(),
        total: graph[root],
        mixed_units,
    })
}

/// The nodes along one cycle, from the one with the lowest index.
fn find_cycle(graph: &DiGraph<Counts, Use>) -> Vec<NodeIndex> {
    let is_cyclic = |nodes: &Vec<NodeIndex>| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
    let component: FxHashSet<_> =
        kosaraju_scc(graph).into_iter().find(is_cyclic).into_iter().flatten().collect();

    // Within a strongly connected component, any walk comes back to a node that it has passed.
    let mut path = indexmap::IndexSet::new();
    let mut next = component.iter().min().copied();
    while let Some(node) = next {
        if let (start, false) = path.insert_full(node) {
            let mut cycle: Vec<_> = path.into_iter().skip(start).collect();
            let lowest = (0..cycle.len()).min_by_key(|&position| cycle[position]).unwrap_or(0);
            cycle.rotate_left(lowest);
            return cycle;
        }
        next = graph.neighbors(node).filter(|node| component.contains(node)).min();
    }
    Vec::new()
}

struct GraphBuilder<'a> {
    definitions: &'a Definitions,
    units: Units,
    mixed_units: bool,
    /// The weight of a node counts only what the node holds itself. The first nodes are the definitions, by
    /// index.
    graph: DiGraph<Counts, Use>,
    shared: FxHashMap<*const Object, NodeIndex>,
    /// Objects still to look into, each with the node that it is part of.
    pending: Vec<(&'a Object, NodeIndex, Use)>,
}

impl<'a> GraphBuilder<'a> {
    /// Fills the graph and returns the node of the root.
    fn build(&mut self, root: &'a Object) -> Result<NodeIndex, ModelError> {
        for _ in 0..self.definitions.len() {
            self.graph.add_node(Counts::default());
        }
        for (id, definition) in self.definitions.iter() {
            let node = NodeIndex::new(id.index());
            self.add_children(definition.children(), node, Use::Drawn);
            self.add_children(definition.attachments(), node, Use::Mentioned);
            self.add_base(&definition.base, node)?;
            self.add_parameters(&definition.parameters, node)?;
        }
        let root_node = self.graph.add_node(Counts::default());
        self.pending.push((root, root_node, Use::Drawn));
        while let Some((object, node, usage)) = self.pending.pop() {
            self.add_object(object, node, usage)?;
        }
        Ok(root_node)
    }

    fn add_object(&mut self, object: &'a Object, node: NodeIndex, usage: Use) -> Result<(), ModelError> {
        if usage == Use::Drawn {
            self.graph[node] = self.graph[node].plus(Counts::of(object));
        }
        match object {
            Object::Instance(instance) => {
                self.add_use(node, instance.definition, usage)?;
                if !instance.transform.is_affine() {
                    let definition = self.definitions[instance.definition].name.clone();
                    return Err(ModelError::BadTransform { definition });
                }
                self.note_units(instance.transform.units());
                if let Some(base) = &instance.transform_base {
                    self.add_parameters(&base.members, node)?;
                }
            }
            Object::Collection(collection) => self.add_parameters(&collection.parameters, node)?,
            _ => {}
        }
        self.add_children(object.children(), node, usage);
        self.add_children(object.attachments(), node, Use::Mentioned);
        self.add_base(object.base(), node)
    }

    fn add_children(
        &mut self,
        children: impl IntoIterator<Item = &'a Arc<Object>>,
        node: NodeIndex,
        usage: Use,
    ) {
        for child in children {
            if Arc::strong_count(child) == 1 {
                self.pending.push((child, node, usage));
                continue;
            }
            let shared = *self.shared.entry(Arc::as_ptr(child)).or_insert_with(|| {
                let shared = self.graph.add_node(Counts::default());
                self.pending.push((child, shared, Use::Drawn));
                shared
            });
            self.graph.add_edge(node, shared, usage);
        }
    }

    fn add_base(&mut self, base: &'a Base, node: NodeIndex) -> Result<(), ModelError> {
        self.note_units(base.units);
        if let Some(material) = &base.material {
            self.add_parameters(&material.base.members, node)?;
        }
        leaves(&base.members).into_iter().try_for_each(|leaf| match leaf {
            Value::Definition(id) => self.add_use(node, *id, Use::Mentioned),
            _ => Ok(()),
        })
    }

    /// Adds the objects and definitions that `parameters` mention, none of which is drawn.
    fn add_parameters(&mut self, parameters: &'a Members, node: NodeIndex) -> Result<(), ModelError> {
        for leaf in leaves(parameters) {
            match leaf {
                Value::Definition(id) => self.add_use(node, *id, Use::Mentioned)?,
                Value::Object(object) => self.add_children([object], node, Use::Mentioned),
                _ => {}
            }
        }
        Ok(())
    }

    fn add_use(&mut self, user: NodeIndex, id: DefinitionId, usage: Use) -> Result<(), ModelError> {
        self.definitions.get(id).ok_or(ModelError::MissingDefinition(id))?;
        self.graph.add_edge(user, NodeIndex::new(id.index()), usage);
        Ok(())
    }

    fn note_units(&mut self, units: Option<Units>) {
        self.mixed_units |= units.is_some_and(|units| units != self.units);
    }
}

/// The objects and definitions among `members`.
fn leaves(members: &Members) -> Vec<&Value> {
    let mut found = Vec::new();
    for (_, value) in members.iter() {
        value.for_each_leaf(&mut |leaf| {
            if matches!(leaf, Value::Object(_) | Value::Definition(_)) {
                found.push(leaf);
            }
        });
    }
    found
}
