//! Has the parts' shapes built, and puts the model together.

use std::sync::Arc;

use indexmap::IndexSet;
use nalgebra::Matrix4;
use scadkit_objects::{self as objects, Collection, Definition, DefinitionId, Definitions, Instance};
use scadkit_objects::{Element, Members, Model, Object, Registry, Source, Units};

use super::appearance::{base, shape_objects};
use super::collect::Collector;
use super::depth::Pruner;
use super::disjoint::cut_apart;
use super::mode::Structure;
use super::part::{Appearance, PartBody, PartItem, Payload, group_shapes};
use crate::diagnostic::Fault;
use crate::solid::Mesher;
use crate::tree::{Data, NodeId, Tree};

pub struct EvaluatedScript<'a> {
    pub root: NodeId,
    pub name: &'a str,
    pub parameters: &'a [(Arc<str>, Data)],
    pub units: Units,
    pub registry: Option<&'a Registry>,
}

/// The model, and the warnings from building its solids.
pub fn assemble(
    tree: &mut Tree,
    script: &EvaluatedScript,
    structure: Structure,
    mesher: &Mesher,
) -> Result<(Model, Vec<Fault>), Fault> {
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

    let mut assembler = Assembler {
        tree,
        script,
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
    let built =
        mesher.build(assembler.tree, &assembler.targets.iter().map(|(_, node)| *node).collect::<Vec<_>>())?;
    let shapes = assembler.targets.iter().zip(built.shapes);
    assembler.objects =
        shapes.map(|((appearance, _), shape)| shape_objects(shape, appearance, script.units)).collect();

    let mut definitions = Definitions::new();
    for (id, part) in parts.iter().enumerate() {
        if assembler.is_used[id] {
            assembler.ids[id] = assembler.definition(part)?.map(|definition| definitions.add(definition));
        }
    }
    let mut collection = Collection::new(script.name, assembler.contents(&top)?);
    collection.parameters = members(script.parameters);
    collection.base.units = Some(script.units);
    Ok((Model::new(collection, definitions)?, built.warnings))
}

struct Assembler<'a> {
    tree: &'a mut Tree,
    script: &'a EvaluatedScript<'a>,
    targets: IndexSet<(Appearance, NodeId)>,
    /// For each target.
    objects: Vec<Vec<Arc<Object>>>,
    /// For each part.
    is_used: Vec<bool>,
    /// For each part. One whose shapes all came out empty has no definition.
    ids: Vec<Option<DefinitionId>>,
}

impl Assembler<'_> {
    /// Notes the parts that `items` place, and the shapes that have to be built for them.
    fn plan(&mut self, items: &[PartItem], has_shapes: bool) {
        if has_shapes {
            self.targets.extend(group_shapes(self.tree, items));
        }
        for item in items {
            match &item.content {
                Payload::Instance(part, hosted) => {
                    self.is_used[*part] = true;
                    self.plan(hosted, false);
                }
                Payload::Element(_, inner) => self.plan(inner, true),
                Payload::Shape(..) => {}
            }
        }
    }

    fn definition(
        &mut self,
        PartBody { call, items, is_named }: &PartBody,
    ) -> Result<Option<Definition>, Fault> {
        let mut definition = Definition::new(&call.origin.name, self.contents(items)?);
        definition.parameters = members(&call.parameters);
        definition.source = Some(Source::new(&call.origin.file, call.origin.line as u32));
        definition.base.units = Some(self.script.units);
        for (flag, _) in [(Definition::IS_PART, *is_named), (Definition::IN_LIBRARY, call.origin.in_library)]
            .into_iter()
            .filter(|it| it.1)
        {
            definition.base.members.insert(flag, true);
        }
        Ok(Some(definition).filter(|definition| !definition.contents.is_empty()))
    }

    fn contents(&mut self, items: &[PartItem]) -> Result<Vec<Arc<Object>>, Fault> {
        let mut contents = self.shapes(items);
        self.add_placed(items, &Matrix4::identity(), false, &mut contents)?;
        Ok(contents)
    }

    fn shapes(&mut self, items: &[PartItem]) -> Vec<Arc<Object>> {
        let indices =
            group_shapes(self.tree, items).into_iter().filter_map(|it| self.targets.get_index_of(&it));
        indices.flat_map(|index| self.objects[index].iter().cloned()).collect()
    }

    /// Adds the instances and elements among `items`, which lie in `frame`.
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
                Payload::Shape(..) => {}
                Payload::Instance(part, hosted) => {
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
