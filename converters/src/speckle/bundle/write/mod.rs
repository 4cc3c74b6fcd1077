//! From a model to the rows of a bundle.
//!
//! A bundle passes little on from an object to those inside it, so each gets the units and the material
//! that it has within the scene or its definition.

mod members;
mod rows;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_objects::{
    Base, Collection, DefinitionId, Instance, Members, Model, Object, RenderMaterial, Units, Value,
};
use serde_json::Value as Json;

use self::members::{Describer, for_each_object, is_property_of};
use self::rows::Tables;
use super::properties::Properties;
use super::sgeo;
use super::spec::{DATA_OBJECT, Relation, can_have_display};
use crate::speckle::names;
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
        application_ids: FxHashSet::default(),
    };
    writer.add_scene()?;
    writer.fill_definitions()?;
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

/// The number of the object that another is hosted by, or a part of.
#[derive(Clone, Copy)]
enum Parent {
    Host(i32),
    Whole(i32),
}

struct Writer<'m> {
    model: &'m Model,
    limits: Limits,
    tables: Tables,
    describer: Describer,
    definitions: FxHashMap<DefinitionId, i32>,
    unfilled: VecDeque<(DefinitionId, i32)>,
    application_ids: FxHashSet<String>,
}

impl<'m> Writer<'m> {
    fn add_scene(&mut self) -> Result<(), WriteError> {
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
        properties.extend(self.describer.of_node(&collection.base, root.children()));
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
                        let node = self.tables.container(name, container, &properties);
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

    /// Adds objects, each followed by those inside it.
    fn add_objects(
        &mut self,
        objects: impl IntoIterator<Item = &'m Object>,
        owner: Owner,
        inherited: Inherited<'m>,
    ) -> Result<(), WriteError> {
        let mut pending: Vec<_> = objects.into_iter().map(|object| (object, None, inherited)).collect();
        pending.reverse();
        let first = self.tables.next_object();
        while let Some((object, parent, around)) = pending.pop() {
            let own = around.inside(object.base());
            let number = self.add_object(object, own);
            let place = number - first;
            match owner {
                Owner::Definition(node) => self.tables.relate(Relation::DefinesMember, node, number, place),
                Owner::Container(Some(node)) => self.tables.relate(Relation::InCollection, number, node, 0),
                Owner::Container(None) => {}
            }
            match parent {
                Some(Parent::Host(host)) => self.tables.relate(Relation::HostedOn, number, host, 0),
                Some(Parent::Whole(whole)) => self.tables.relate(Relation::Subelement, whole, number, place),
                None => {}
            }

            let is_group = matches!(object, Object::Collection(_));
            let parent = Some(if is_group { Parent::Whole(number) } else { Parent::Host(number) });
            let (mut display, start) = (Vec::new(), pending.len());
            display.extend(is_drawable(object).then_some((object, own)));
            for (child, is_hosted) in children(object) {
                if is_hosted {
                    pending.push((child, parent, Inherited { material: around.material, ..own }));
                } else if !is_group && is_display_value(child, own) {
                    self.note_bare(child.base());
                    display.push((child, own.inside(child.base())));
                } else {
                    pending.push((child, parent, own));
                }
            }
            pending[start..].reverse();
            self.add_display(&display, number, owner, place);
            self.check_size()?;
        }
        Ok(())
    }

    fn add_object(&mut self, object: &'m Object, own: Inherited<'m>) -> i32 {
        let base = object.base();
        let stated = base.type_chain.as_deref();
        let mut properties = Properties::new();
        let type_chain = match object {
            Object::Mesh(_) => stated.unwrap_or(names::MESH),
            Object::Polyline(_) => stated.unwrap_or(names::POLYLINE),
            Object::Instance(_) => stated.unwrap_or(names::BLOCK_INSTANCE),
            Object::Collection(_) => stated.unwrap_or(names::COLLECTION),
            Object::Element(_) if stated.is_none_or(can_have_display) => stated.unwrap_or(names::BASE),
            _ => {
                self.describer.losses.add("regions, other than as their meshes and curves");
                DATA_OBJECT
            }
        };
        properties.insert(names::TYPE.to_owned(), type_chain.into());
        properties.extend(own.units.map(|units| ("units".to_owned(), units.symbol().into())));
        if let Object::Collection(Collection { name, parameters, .. }) = object {
            properties.insert("name".to_owned(), name.as_str().into());
            properties
                .extend(self.describer.parameters(parameters).map(|all| ("parameters".to_owned(), all)));
        }
        self.describer.add_members(&mut properties, &base.members, object.children());
        if let Object::Instance(instance) = object {
            // A viewer lists objects by name.
            properties
                .entry("name")
                .or_insert_with(|| self.model.definitions()[instance.definition].name.as_str().into());
        }

        let id = self.unique_id(base);
        let number = self.tables.object(&id, &properties);
        if let Some(material) = self.material(own) {
            self.tables.relate(Relation::ObjectHasMaterial, number, material, 0);
        }
        if let Object::Instance(instance) = object {
            let node = self.definition(instance.definition);
            self.tables.share_properties(node, number);
        }
        number
    }

    fn unique_id(&mut self, base: &Base) -> String {
        if let Some(id) = &base.application_id {
            if self.application_ids.insert(id.clone()) {
                return id.clone();
            }
            self.describer.losses.add("application ids that several objects share");
        }
        let mut id = format!("scadkit-{}", self.tables.next_object());
        while !self.application_ids.insert(id.clone()) {
            id.push('_');
        }
        id
    }

    /// Geometries come before placements, as they do on reading.
    fn add_display(
        &mut self,
        display: &[(&'m Object, Inherited<'m>)],
        object: i32,
        owner: Owner,
        place: i32,
    ) {
        let geometries: Vec<_> =
            display.iter().filter_map(|&(shown, own)| self.geometry(shown, own)).collect();
        for (position, geometry) in (0..).zip(geometries) {
            match owner {
                Owner::Definition(node) => self.tables.relate(Relation::Defines, node, geometry, place),
                Owner::Container(_) => self.tables.relate(Relation::Display, object, geometry, position),
            }
        }
        let instances = display.iter().filter_map(|&(shown, own)| match shown {
            Object::Instance(instance) => Some((instance, own.units)),
            _ => None,
        });
        for (position, (instance, units)) in (0..).zip(instances) {
            let placement = self.placement(instance, units);
            match owner {
                Owner::Definition(node) => {
                    self.tables.relate(Relation::DefinesInstance, node, placement, place);
                    self.tables.relate(Relation::Places, object, placement, 0);
                }
                Owner::Container(_) => {
                    self.tables.relate(Relation::DisplayInstance, object, placement, position)
                }
            }
        }
    }

    fn geometry(&mut self, object: &Object, own: Inherited<'m>) -> Option<i32> {
        let (label, blob) = match object {
            Object::Mesh(mesh) => ("mesh", sgeo::encode_mesh(mesh, own.units)),
            Object::Polyline(polyline) => ("polyline", sgeo::encode_polyline(polyline, own.units)),
            _ => return None,
        };
        let material = self.material(own);
        Some(self.tables.geometry(label, blob, material))
    }

    fn placement(&mut self, instance: &Instance, units: Option<Units>) -> i32 {
        instance.transform_base.iter().for_each(|base| self.note_bare(base));
        let definition = self.definition(instance.definition);
        self.tables
            .placement(definition, &instance.transform.with_units(instance.transform.units().or(units)))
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

    fn material(&mut self, own: Inherited<'m>) -> Option<i32> {
        let material = own.material?;
        let mut properties = self.describer.of_node(&material.base, std::iter::empty());
        properties.shift_remove(names::TYPE);
        Some(self.tables.material(material, properties))
    }

    /// Accounts for something that is stored without properties.
    fn note_bare(&mut self, base: &Base) {
        if base.application_id.is_some() || base.members.iter().any(|(_, value)| *value != Value::Null) {
            self.describer.losses.add("the members and application ids of display values and transforms");
        }
    }

    fn check_size(&mut self) -> Result<(), WriteError> {
        self.describer.budget.spend(0)?;
        Ok(self.limits.check(Limit::RepeatedValues, self.tables.size())?)
    }
}

fn is_drawable(object: &Object) -> bool {
    matches!(object, Object::Mesh(_) | Object::Polyline(_) | Object::Instance(_))
}

/// Whether a part of an object can do without being an object itself.
fn is_display_value(part: &Object, whole: Inherited<'_>) -> bool {
    let base = part.base();
    let is_plain = || base.material.is_none() && base.units.is_none_or(|units| Some(units) == whole.units);
    is_drawable(part)
        && part.children().next().is_none()
        && (!matches!(part, Object::Instance(_)) || is_plain())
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
