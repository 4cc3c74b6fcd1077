//! From a model to the rows of a bundle.
//!
//! A bundle passes little on from an object to those inside it, so each gets the units and the material
//! that it has within the scene or its definition.

mod groupings;
mod levels;
mod members;
mod objects;
mod proxies;
mod rooms;
mod rows;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_objects::{Base, Collection, DefinitionId, Members, Model, Object, RenderMaterial, Units};
use serde_json::Value as Json;

use self::levels::Levels;
use self::members::{Describer, for_each_object, is_property_of};
use self::proxies::ProxyList;
use self::rooms::Mention;
use self::rows::Tables;
use super::properties::Properties;
use crate::formats::speckle::names;
use crate::{Limit, Limits, Note, Sink, WriteError, WriteOptions};

pub fn write(model: &Model, sink: &mut dyn Sink, options: &WriteOptions) -> Result<Vec<Note>, WriteError> {
    // Rows are numbered with 32 bits.
    let mut limits = options.limits;
    limits.repeated_values = limits.repeated_values.min(i32::MAX as u64);
    let exact = (model.counts().exact_shapes > 0)
        .then_some("exact geometry, other than as polylines, meshes and properties");
    let model = options.tessellated(model)?;
    let mut writer = Writer {
        model: &model,
        limits,
        tables: Tables::new(),
        describer: Describer {
            losses: exact.into_iter().collect(),
            budget: limits.budget(Limit::RepeatedValues),
        },
        definitions: FxHashMap::default(),
        unfilled: VecDeque::new(),
        application_ids: FxHashMap::default(),
        namesakes: FxHashMap::default(),
        first_units: None,
        levels: Levels::new(&model),
        mentions: Vec::new(),
    };
    let lists = match &**model.root() {
        Object::Collection(root) => proxies::lists_of(&root.base),
        _ => Vec::new(),
    };
    writer.add_scene(&lists)?;
    writer.fill_definitions()?;
    writer.add_groupings(&lists)?;
    writer.add_rooms()?;
    writer.tables.save(sink)?;
    Ok(writer.describer.losses.notes("a bundle cannot carry"))
}

/// What an object gets from those around it.
#[derive(Clone, Copy)]
struct Inherited<'m> {
    units: Option<Units>,
    material: Option<&'m Arc<RenderMaterial>>,
}

impl<'m> Inherited<'m> {
    fn inside(self, base: &'m Base) -> Self {
        Self { units: base.units.or(self.units), material: base.material.as_ref().or(self.material) }
    }
}

/// The node that a list of objects belongs to.
#[derive(Clone, Copy)]
enum Owner {
    Container(Option<i32>),
    Definition(i32),
}

struct Writer<'m> {
    model: &'m Model,
    limits: Limits,
    tables: Tables,
    describer: Describer,
    definitions: FxHashMap<DefinitionId, i32>,
    unfilled: VecDeque<(DefinitionId, i32)>,
    /// The number of the object that has each id in the bundle.
    application_ids: FxHashMap<String, i32>,
    /// The objects that lost their id to an earlier one, by that id.
    namesakes: FxHashMap<&'m str, Vec<i32>>,
    /// Those of the first object that states any.
    first_units: Option<Units>,
    levels: Levels<'m>,
    mentions: Vec<Mention<'m>>,
}

impl<'m> Writer<'m> {
    fn add_scene(&mut self, lists: &[ProxyList<'m>]) -> Result<(), WriteError> {
        let root = self.model.root();
        let outermost = Inherited { units: Some(self.model.units()), material: None };
        let mut properties = Properties::new();
        let name = if let Object::Collection(collection) = &**root { collection.name.as_str() } else { "" };
        properties.insert("name".to_owned(), name.into());
        properties.insert("units".to_owned(), self.model.units().symbol().into());
        let Object::Collection(collection) = &**root else {
            self.tables.describe_model(&properties);
            return self.add_objects([&**root], Owner::Container(None), outermost);
        };
        let mut base = collection.base.clone();
        lists.iter().for_each(|list| _ = base.members.remove(list.member));
        properties.extend(self.describer.of_node(&base, root.children()));
        properties.extend(
            self.describer.parameters(&collection.parameters).map(|all| ("parameters".to_owned(), all)),
        );
        self.tables.describe_model(&properties);

        let mut pending = VecDeque::from([(&**root, None, outermost)]);
        while let Some((group, container, around)) = pending.pop_front() {
            let inside = around.inside(group.base());
            let mut objects = Vec::new();
            for (child, is_hosted) in children(group) {
                let inherited =
                    if is_hosted { Inherited { material: around.material, ..inside } } else { inside };
                match child {
                    Object::Collection(Collection { name, base, parameters, .. }) => {
                        let properties = self.node_properties(base, parameters, child.children());
                        let node = self.tables.container(name, container, "Collection", &properties);
                        pending.push_back((child, Some(node), inherited));
                    }
                    _ => objects.push((child, inherited)),
                }
            }
            self.check_size()?;
            for (object, inherited) in objects {
                self.add_objects([object], Owner::Container(container), inherited)?;
            }
        }
        Ok(())
    }

    fn fill_definitions(&mut self) -> Result<(), WriteError> {
        // In mixed units, those of a definition that states none depend on where it is placed.
        let units = (!self.model.has_mixed_units()).then(|| self.model.units());
        while let Some((id, node)) = self.unfilled.pop_front() {
            let definition = &self.model.definitions()[id];
            let inherited = Inherited { units, material: None }.inside(&definition.base);
            let is_property = is_property_of(&definition.base.members);
            let contents = definition.children().map(Arc::as_ref).filter(|child| !is_property(child));
            self.add_objects(contents, Owner::Definition(node), inherited)?;
        }
        Ok(())
    }

    /// Parameters go among the `properties`, where the objects that place a definition show them.
    fn node_properties(
        &mut self,
        base: &Base,
        parameters: &Members,
        drawn: impl Iterator<Item = &'m Arc<Object>>,
    ) -> Properties {
        let mut properties = self.describer.of_node(base, drawn);
        if let Some(parameters) = self.describer.parameters(parameters) {
            match properties.entry("properties").or_insert_with(|| Properties::new().into()) {
                Json::Object(inner) if !inner.contains_key("parameters") => {
                    inner.insert("parameters".to_owned(), parameters)
                }
                _ => properties.insert("parameters".to_owned(), parameters),
            };
        }
        properties
    }

    fn definition(&mut self, id: DefinitionId) -> i32 {
        if let Some(&node) = self.definitions.get(&id) {
            return node;
        }
        let definition = &self.model.definitions()[id];
        let mut properties =
            self.node_properties(&definition.base, &definition.parameters, definition.children());
        if let Some(source) = &definition.source {
            properties
                .insert("source".to_owned(), serde_json::json!({ "file": source.file, "line": source.line }));
        }
        let node = self.tables.definition(&definition.name, &properties);
        self.definitions.insert(id, node);
        self.unfilled.push_back((id, node));
        node
    }

    fn check_size(&mut self) -> Result<(), WriteError> {
        self.describer.budget.spend(0)?;
        Ok(self.limits.check(Limit::RepeatedValues, self.tables.size())?)
    }
}

/// What is drawn with an object, and whether it is hosted.
fn children(object: &Object) -> impl Iterator<Item = (&Object, bool)> {
    let mut hosted = match object {
        Object::Instance(instance) => instance.hosted.len(),
        Object::Element(element) => element.hosted.len(),
        _ => 0,
    };
    let lists = names::HOSTED.iter().filter_map(|name| object.base().members.get(name));
    lists.for_each(|list| for_each_object(list, &mut |_| hosted += 1));
    let parts = object.children().count().saturating_sub(hosted);
    let is_property = is_property_of(&object.base().members);
    let all = object.children().enumerate().map(move |(position, child)| (&**child, position >= parts));
    all.filter(move |(child, _)| !is_property(child))
}
