//! Makes the model of a script from its object tree.
//!
//! The parts are found first. Then all their shapes go to `solid` in a single request, so that it can work in
//! parallel and share equal subtrees. Last, each part becomes a definition. For `for (x = [1:4])
//! translate([x, 0]) leg();` the result is one definition with one mesh, and a root with four instances of
//! it.
//!
//! This file imports `tree`, `solid`, `diagnostic` and, from this folder, `mode`, `part`, `collect`, `depth`,
//! `disjoint`, `appearance` and `inventory`.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use nalgebra::Matrix4;
use scadkit_objects::printing::METADATA;
use scadkit_objects::{self as objects, Collection, Definition, DefinitionId, Definitions, Instance};
use scadkit_objects::{Element, Members, Model, Object, Registry, Source, Units, Value};

use super::appearance::{base, shape_objects};
use super::collect::Collector;
use super::depth::Pruner;
use super::disjoint::cut_apart;
use super::inventory::{Inventory, add_listing};
use super::mode::Structure;
use super::part::{Appearance, PartBody, PartItem, Payload, group_shapes, in_order_of_use};
use crate::diagnostic::Fault;
use crate::solid::Mesher;
use crate::solid::exact::Exact;
use crate::tree::{Data, Dimension, NodeId, Tree};

/// What [`assemble`] needs to know about a script besides its tree.
#[derive(Clone, Copy)]
pub struct EvaluatedScript<'a> {
    /// The node that holds everything to be drawn.
    pub root: NodeId,
    /// The name for the root of the model.
    pub name: &'a str,
    /// The top-level variables of the main file.
    pub parameters: &'a [(Arc<str>, Data)],
    /// Whether each top-level statement is to be a part of its own.
    pub lazy_union: bool,
    /// The settings for exact shapes, or `None` for the facets that the script has.
    pub exact: Option<&'a Exact>,
    /// Whether each colour stands among the instances where it is first used, and not before them all.
    pub keeps_order: bool,
    /// The units of the script's lengths.
    pub units: Units,
    /// The element types that the script was run with, or `None` for the standard ones.
    pub registry: Option<&'a Registry>,
}

/// Returns the model of the script, and the warnings from building its solids.
pub fn assemble(
    tree: &mut Tree,
    script: &EvaluatedScript,
    structure: Structure,
    mesher: &Mesher,
) -> Result<(Model, Vec<Fault>), Fault> {
    // Find the parts, and the items of the top level.
    let mut collector = Collector::new(tree);
    let top = match structure {
        Structure::Kept | Structure::Flat => collector.top_level(script.root),
        Structure::Depth(levels) => {
            let items = collector.top_level(script.root);
            Pruner::new(collector.tree, &mut collector.parts).prune(&items, levels)
        }
        Structure::Disjoint => {
            mesher.check(collector.tree, script.root)?;
            cut_apart(collector.tree, &mut collector.parts, script.root)
        }
        Structure::Fused => collector.fused(script.root),
    };
    let Collector { tree, parts, .. } = collector;

    // List the shapes of all parts that are in use. A part comes after those that it places, so one pass from
    // the back reaches them all.
    let mut assembler = Assembler {
        tree,
        script,
        unites_colors: matches!(structure, Structure::Depth(_)),
        targets: IndexSet::new(),
        objects: vec![],
        is_used: vec![false; parts.len()],
        ids: vec![None; parts.len()],
    };
    assembler.plan(&top, true);
    for id in (0..parts.len()).rev() {
        if assembler.is_used[id] {
            assembler.plan(&parts[id].items, true);
        }
    }
    // Build those shapes.
    let nodes: Vec<_> = assembler.targets.iter().map(|(_, node)| *node).collect();
    let built = match script.exact {
        Some(exact) => exact.build(mesher, assembler.tree, &nodes)?,
        None => mesher.build(assembler.tree, &nodes)?,
    };
    let shapes = assembler.targets.iter().zip(built.shapes);
    assembler.objects =
        shapes.map(|((appearance, _), shape)| shape_objects(shape, appearance, script.units)).collect();

    // Make the definitions from the front, so that each instance finds the id of its definition.
    let (mut definitions, mut inventory) = (Definitions::new(), Inventory::new(&parts));
    for (id, part) in parts.iter().enumerate() {
        if assembler.is_used[id]
            && let Some(mut definition) = assembler.definition(part)?
        {
            add_listing(&part.call, &mut definition.base.members);
            inventory.add_undrawn(&part.items, &assembler.ids, &mut definition.base.members);
            assembler.ids[id] = Some(definitions.add(definition));
        }
    }
    let mut collection = Collection::new(script.name, assembler.contents(&top)?);
    collection.parameters = members(script.parameters);
    collection.base.units = Some(script.units);
    let is_metadata = |(name, value): &(&str, &Value)| METADATA.contains(name) && value.as_str().is_some();
    let metadata = collection.parameters.iter().filter(is_metadata);
    collection.base.members = metadata.map(|(name, value)| (name, value.clone())).collect();
    inventory.add_undrawn(&top, &assembler.ids, &mut collection.base.members);
    Ok((Model::new(collection, definitions)?, built.warnings))
}

/// Turns items into objects of the model.
struct Assembler<'a> {
    tree: &'a mut Tree,
    script: &'a EvaluatedScript<'a>,
    /// Whether 2D shapes of one colour are united, even if they differ in its name or in a `#`.
    unites_colors: bool,
    /// The distinct nodes that have to be built, each with its appearance.
    targets: IndexSet<(Appearance, NodeId)>,
    /// The objects that were built for each of the `targets`.
    objects: Vec<Vec<Arc<Object>>>,
    /// For each part, whether the top level places it, directly or through other parts.
    is_used: Vec<bool>,
    /// The definition of each part. A part has none if all its shapes came out empty.
    ids: Vec<Option<DefinitionId>>,
}

impl Assembler<'_> {
    /// Marks the parts that `items` place as used, and adds the shapes among `items` to the targets.
    /// `has_shapes` is false for the items that an instance hosts, since there are no shapes among them.
    fn plan(&mut self, items: &[PartItem], has_shapes: bool) {
        if has_shapes {
            let groups = self.groups(items);
            self.targets.extend(groups);
        }
        for item in items {
            match &item.content {
                Payload::Instance(part, hosted) => {
                    self.is_used[*part] = true;
                    self.plan(hosted, false);
                }
                Payload::Element(_, inner) => self.plan(inner, true),
                Payload::Shape(..) | Payload::Undrawn(_) => {}
            }
        }
    }

    /// The shapes among `items`, as one node for each appearance.
    fn groups(&mut self, items: &[PartItem]) -> Vec<(Appearance, NodeId)> {
        let groups = group_shapes(self.tree, items);
        let is_flat = |(_, node): &(_, NodeId)| self.tree.traits(*node).dimension == Some(Dimension::Flat);
        if !self.unites_colors || !groups.iter().all(is_flat) {
            return groups;
        }
        // A cutter sees only colours, and would cut along the seam between two such shapes.
        let mut by_color = IndexMap::<_, (Appearance, Vec<_>)>::new();
        for (appearance, node) in groups {
            let color = appearance.0.as_ref().map(|color| (color.rgb, color.alpha));
            by_color.entry(color).or_insert((appearance, vec![])).1.push(node);
        }
        by_color.into_values().map(|(appearance, nodes)| (appearance, self.tree.group(&nodes))).collect()
    }

    /// The definition of a part, or `None` if it would be empty.
    fn definition(
        &mut self,
        PartBody { call, items, is_named }: &PartBody,
    ) -> Result<Option<Definition>, Fault> {
        let mut definition = Definition::new(&call.origin.name, self.contents(items)?);
        definition.parameters = members(&call.parameters);
        definition.source =
            (call.origin.line > 0).then(|| Source::new(&call.origin.file, call.origin.line as u32));
        definition.base.units = Some(self.script.units);
        for (flag, _) in [(Definition::IS_PART, *is_named), (Definition::IN_LIBRARY, call.origin.in_library)]
            .into_iter()
            .filter(|it| it.1)
        {
            definition.base.members.insert(flag, true);
        }
        Ok(Some(definition).filter(|definition| !definition.contents.is_empty()))
    }

    /// The objects for `items`: the fused shapes, and the instances and elements.
    fn contents(&mut self, items: &[PartItem]) -> Result<Vec<Arc<Object>>, Fault> {
        let mut contents = vec![];
        for items in if self.script.keeps_order { in_order_of_use(items) } else { vec![items.to_vec()] } {
            contents.extend(self.shapes(&items));
            self.add_placed(&items, &Matrix4::identity(), false, &mut contents)?;
        }
        Ok(contents)
    }

    /// Looks up the objects that were built for the shapes among `items`.
    fn shapes(&mut self, items: &[PartItem]) -> Vec<Arc<Object>> {
        let indices = self.groups(items).into_iter().filter_map(|it| self.targets.get_index_of(&it));
        indices.flat_map(|index| self.objects[index].iter().cloned()).collect()
    }

    /// Adds the instances and elements among `items` to `contents`, with `frame` applied to their transforms.
    fn add_placed(
        &mut self,
        items: &[PartItem],
        frame: &Matrix4<f64>,
        highlighted: bool,
        contents: &mut Vec<Arc<Object>>,
    ) -> Result<(), Fault> {
        let units = self.script.units;
        for item in items {
            let (matrix, highlighted) = (frame * item.matrix, highlighted || item.highlighted);
            // Adding zero turns -0 into 0.
            let transform = objects::Transform::from(matrix.add_scalar(0.0)).with_units(units);
            match &item.content {
                Payload::Shape(..) | Payload::Undrawn(_) => {}
                Payload::Instance(part, hosted) => {
                    // An instance of an empty part is left out, and the items that it hosts take its place.
                    let Some(definition) = self.ids[*part] else {
                        self.add_placed(hosted, &matrix, highlighted, contents)?;
                        continue;
                    };
                    let mut instance = Instance::new(definition, transform);
                    instance.base = base(&(None, highlighted), units);
                    self.add_placed(hosted, &matrix, highlighted, &mut instance.hosted)?;
                    contents.push(instance.into());
                }
                Payload::Element(element, inner) => {
                    // An element has no transform of its own, so the transform is baked into it.
                    let mut element = Element::clone(element);
                    element.display = self.shapes(inner);
                    let registry = self.script.registry.cloned().unwrap_or_else(Registry::standard);
                    let mut element = registry.transformed(&element, &transform).map_err(Fault::of)?;
                    self.add_placed(inner, &matrix, highlighted, &mut element.hosted)?;
                    contents.push(element.into());
                }
            }
        }
        Ok(())
    }
}

fn members(data: &[(Arc<str>, Data)]) -> Members {
    data.iter().map(|(name, value)| (name.clone(), value)).collect()
}
