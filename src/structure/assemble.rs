//! Has the parts' shapes built, and puts the model together.

use std::sync::Arc;

use indexmap::IndexSet;
use nalgebra::Matrix4;
use scadkit_objects::{self as objects, Base, Collection, Definition, DefinitionId, Definitions, Instance};
use scadkit_objects::{Element, Members, Model, Object, RenderMaterial, Source, Units};

use super::collect::Collector;
use super::depth::{Look, Pruner, fuse_shapes};
use super::disjoint::cut_apart;
use super::{Content, Item, Part, Structure};
use crate::diagnostic::Fault;
use crate::eval::Settings;
use crate::solid::{Builder, Shape};
use crate::tree::{Color, Data, NodeId, Tree};

/// The member that flags what `#` marks.
const HIGHLIGHTED: &str = "highlighted";

pub struct Root<'a> {
    pub node: NodeId,
    pub name: &'a str,
    pub parameters: &'a [(Arc<str>, Data)],
    /// What the script was run with.
    pub settings: &'a Settings,
}

/// The model, and the warnings from building its solids.
pub fn assemble(
    tree: &mut Tree,
    root: &Root,
    structure: Structure,
    builder: &Builder,
) -> Result<(Model, Vec<Fault>), Fault> {
    let mut collector = Collector::new(tree);
    let top = match structure {
        Structure::Kept | Structure::Flat => collector.top_level(root.node),
        Structure::Depth(levels) => {
            let items = collector.top_level(root.node);
            Pruner::new(&mut collector).prune(&items, levels)
        }
        Structure::Disjoint => {
            builder.check(collector.tree, root.node)?;
            cut_apart(&mut collector, root.node)
        }
        Structure::Fused => collector.fused(root.node),
    };
    let Collector { tree, parts, .. } = collector;

    let mut assembler = Assembler {
        tree,
        root,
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
    let built = builder
        .build(assembler.tree, &assembler.targets.iter().map(|(_, node)| *node).collect::<Vec<_>>())?;
    let shapes = assembler.targets.iter().zip(built.shapes);
    assembler.objects =
        shapes.map(|((look, _), shape)| shape_objects(shape, look, root.settings.units)).collect();

    let mut definitions = Definitions::new();
    for (id, part) in parts.iter().enumerate() {
        if assembler.is_used[id] {
            assembler.ids[id] = assembler.definition(part)?.map(|definition| definitions.add(definition));
        }
    }
    let mut collection = Collection::new(root.name, assembler.contents(&top)?);
    collection.parameters = members(root.parameters);
    collection.base.units = Some(root.settings.units);
    Ok((Model::new(collection, definitions)?, built.warnings))
}

struct Assembler<'a> {
    tree: &'a mut Tree,
    root: &'a Root<'a>,
    targets: IndexSet<(Look, NodeId)>,
    /// For each target.
    objects: Vec<Vec<Arc<Object>>>,
    /// For each part.
    is_used: Vec<bool>,
    /// For each part. One whose shapes all came out empty has no definition.
    ids: Vec<Option<DefinitionId>>,
}

impl Assembler<'_> {
    /// Notes the parts that `items` place, and the shapes that have to be built for them.
    fn plan(&mut self, items: &[Item], has_shapes: bool) {
        if has_shapes {
            self.targets.extend(fuse_shapes(self.tree, items));
        }
        for item in items {
            match &item.content {
                Content::Instance(part, hosted) => {
                    self.is_used[*part] = true;
                    self.plan(hosted, false);
                }
                Content::Element(_, inner) => self.plan(inner, true),
                Content::Shape(..) => {}
            }
        }
    }

    fn definition(&mut self, Part { call, items, is_named }: &Part) -> Result<Option<Definition>, Fault> {
        let mut definition = Definition::new(&call.origin.name, self.contents(items)?);
        definition.parameters = members(&call.parameters);
        definition.source = Some(Source::new(&call.origin.file, call.origin.line as u32));
        definition.base.units = Some(self.root.settings.units);
        for (flag, _) in [(Definition::IS_PART, *is_named), (Definition::IN_LIBRARY, call.origin.in_library)]
            .into_iter()
            .filter(|it| it.1)
        {
            definition.base.members.insert(flag, true);
        }
        Ok(Some(definition).filter(|definition| !definition.contents.is_empty()))
    }

    fn contents(&mut self, items: &[Item]) -> Result<Vec<Arc<Object>>, Fault> {
        let mut contents = self.shapes(items);
        self.add_placed(items, &Matrix4::identity(), false, &mut contents)?;
        Ok(contents)
    }

    fn shapes(&mut self, items: &[Item]) -> Vec<Arc<Object>> {
        let indices =
            fuse_shapes(self.tree, items).into_iter().filter_map(|it| self.targets.get_index_of(&it));
        indices.flat_map(|index| self.objects[index].iter().cloned()).collect()
    }

    /// Adds the instances and elements among `items`, which lie in `frame`.
    fn add_placed(
        &mut self,
        items: &[Item],
        frame: &Matrix4<f64>,
        highlighted: bool,
        contents: &mut Vec<Arc<Object>>,
    ) -> Result<(), Fault> {
        let units = self.root.settings.units;
        for item in items {
            let (matrix, highlighted) = (frame * item.matrix, highlighted || item.highlighted);
            // Adding zero turns -0 into 0.
            let transform = objects::Transform::from(matrix.add_scalar(0.0)).with_units(units);
            match &item.content {
                Content::Shape(..) => {}
                Content::Instance(part, hosted) => {
                    let Some(definition) = self.ids[*part] else {
                        self.add_placed(hosted, &matrix, highlighted, contents)?;
                        continue;
                    };
                    let mut instance = Instance::new(definition, transform);
                    instance.base = base(&(None, highlighted), units);
                    self.add_placed(hosted, &matrix, highlighted, &mut instance.hosted)?;
                    contents.push(instance.into());
                }
                Content::Element(element, inner) => {
                    let mut element = Element::clone(element);
                    element.display = self.shapes(inner);
                    let mut element =
                        self.root.settings.registry().transformed(&element, &transform).map_err(Fault::of)?;
                    self.add_placed(inner, &matrix, highlighted, &mut element.hosted)?;
                    contents.push(element.into());
                }
            }
        }
        Ok(())
    }
}

fn shape_objects(shape: Shape, look: &Look, units: Units) -> Vec<Arc<Object>> {
    let dressed = |mut object: Object| {
        *object.base_mut() = base(look, units);
        // Speckle's readers look for units and material on the mesh or curve itself.
        for child in object.children_mut() {
            *Arc::make_mut(child).base_mut() = base(look, units);
        }
        Arc::new(object)
    };
    match shape {
        Shape::Solid(mesh) => vec![dressed(mesh.into())],
        Shape::Flat(regions) => regions.into_iter().map(|region| dressed(region.into())).collect(),
        Shape::Empty => vec![],
    }
}

fn base((color, highlighted): &Look, units: Units) -> Base {
    let mut base = Base::default();
    (base.units, base.material) = (Some(units), color.as_ref().map(|color| Arc::new(material(color))));
    if *highlighted {
        base.members.insert(HIGHLIGHTED, true);
    }
    base
}

fn material(color: &Color) -> RenderMaterial {
    let diffuse = objects::Color::rgb(color.rgb[0], color.rgb[1], color.rgb[2]);
    let mut material =
        RenderMaterial::new(color.name.as_deref().map_or_else(|| diffuse.to_string(), String::from), diffuse);
    material.opacity = f64::from(color.alpha) / f64::from(Color::OPAQUE);
    material
}

fn members(data: &[(Arc<str>, Data)]) -> Members {
    data.iter().map(|(name, value)| (name.clone(), value)).collect()
}
