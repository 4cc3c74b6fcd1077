//! Has the parts' shapes built, and puts the model together.

use std::sync::Arc;

use indexmap::IndexSet;
use nalgebra::Matrix4;
use scadkit_objects::{self as objects, Base, Collection, Definition, DefinitionId, Definitions, Instance};
use scadkit_objects::{Members, Model, Object, RenderMaterial, Source, Units, Value};

use super::collect::Collector;
use super::depth::{Look, Pruner, fuse_shapes};
use super::{Content, Item, PartId, Structure};
use crate::diagnostic::Fault;
use crate::solid::{self, Shape};
use crate::tree::{Color, Data, NodeId, Tree};

/// The member that flags what `#` marks.
const HIGHLIGHTED: &str = "highlighted";

pub struct Root<'a> {
    pub node: NodeId,
    pub name: &'a str,
    pub parameters: &'a [(Arc<str>, Data)],
    pub units: Units,
}

/// The model, and the warnings from building its solids.
pub fn assemble(tree: &mut Tree, root: &Root, structure: Structure) -> Result<(Model, Vec<Fault>), Fault> {
    let mut collector = Collector::new(tree);
    let top = match structure {
        Structure::Fused => collector.fused(root.node),
        Structure::Depth(levels) => {
            let items = collector.top_level(root.node);
            Pruner::new(&mut collector).prune(&items, levels)
        }
        Structure::Kept | Structure::Flat => collector.top_level(root.node),
    };
    let Collector { tree, parts, .. } = collector;

    let mut is_used = vec![false; parts.len()];
    mark_used(&top, &mut is_used);
    for id in (0..parts.len()).rev() {
        if is_used[id] {
            mark_used(&parts[id].items, &mut is_used);
        }
    }
    let used: Vec<PartId> = (0..parts.len()).filter(|&id| is_used[id]).collect();
    let own_shapes: Vec<_> = used.iter().map(|&id| fuse_shapes(tree, &parts[id].items)).collect();
    let top_shapes = fuse_shapes(tree, &top);
    let targets: IndexSet<_> = own_shapes.iter().flatten().chain(&top_shapes).cloned().collect();
    let built = solid::build(tree, &targets.iter().map(|(_, node)| *node).collect::<Vec<_>>())?;

    let objects =
        targets.iter().zip(built.shapes).map(|((look, _), shape)| shape_objects(shape, look, root.units));
    let mut assembler =
        Assembler { objects: objects.collect(), targets, ids: vec![None; parts.len()], units: root.units };
    let mut definitions = Definitions::new();
    for (id, shapes) in used.into_iter().zip(own_shapes) {
        let (call, contents) = (&parts[id].call, assembler.contents(&shapes, &parts[id].items));
        if !contents.is_empty() {
            let mut definition = Definition::new(&call.origin.name, contents);
            definition.parameters = members(&call.parameters);
            definition.source = Some(Source::new(&call.origin.file, call.origin.line as u32));
            definition.base.units = Some(root.units);
            assembler.ids[id] = Some(definitions.add(definition));
        }
    }
    let mut collection = Collection::new(root.name, assembler.contents(&top_shapes, &top));
    collection.parameters = members(root.parameters);
    collection.base.units = Some(root.units);
    let model = Model::new(collection, definitions).map_err(|error| Fault::new(error.to_string()))?;
    Ok((model, built.warnings))
}

fn mark_used(items: &[Item], is_used: &mut [bool]) {
    for item in items {
        if let Content::Instance(part, hosted) = &item.content {
            is_used[*part] = true;
            mark_used(hosted, is_used);
        }
    }
}

struct Assembler {
    targets: IndexSet<(Look, NodeId)>,
    /// For each target.
    objects: Vec<Vec<Arc<Object>>>,
    /// For each part. One whose shapes all came out empty has no definition.
    ids: Vec<Option<DefinitionId>>,
    units: Units,
}

impl Assembler {
    fn contents(&self, shapes: &[(Look, NodeId)], items: &[Item]) -> Vec<Arc<Object>> {
        let indices = shapes.iter().filter_map(|shape| self.targets.get_index_of(shape));
        let mut contents = indices.flat_map(|index| self.objects[index].iter().cloned()).collect();
        self.add_instances(items, &Matrix4::identity(), false, &mut contents);
        contents
    }

    fn add_instances(
        &self,
        items: &[Item],
        frame: &Matrix4<f64>,
        highlighted: bool,
        contents: &mut Vec<Arc<Object>>,
    ) {
        for item in items {
            let Content::Instance(part, hosted) = &item.content else { continue };
            let (matrix, highlighted) = (frame * item.matrix, highlighted || item.highlighted);
            let Some(definition) = self.ids[*part] else {
                self.add_instances(hosted, &matrix, highlighted, contents);
                continue;
            };
            // Adding zero turns -0 into 0.
            let transform = objects::Transform::from(matrix.add_scalar(0.0)).with_units(self.units);
            let mut instance = Instance::new(definition, transform);
            instance.base = base(&(None, highlighted), self.units);
            self.add_instances(hosted, &matrix, highlighted, &mut instance.hosted);
            contents.push(instance.into());
        }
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
    data.iter().map(|(name, value)| (name.clone(), value_of(value))).collect()
}

pub fn value_of(data: &Data) -> Value {
    match data {
        Data::Null => Value::Null,
        Data::Bool(truth) => (*truth).into(),
        Data::Number(number) if number.fract() == 0.0 && number.abs() < 2f64.powi(53) => {
            (*number as i64).into()
        }
        Data::Number(number) => (*number).into(),
        Data::Text(text) => text.as_str().into(),
        Data::List(items) => items.iter().map(value_of).collect::<Vec<_>>().into(),
        Data::Map(inner) => members(inner).into(),
    }
}
