//! Turns block instances and the materials of objects into proxies.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::identify::{Graph, is_list_of_objects};
use super::{
    APPLICATION_ID, BLOCK_TYPE, BLOCK_UNITS, COLLECTION, DEFINITION, DEFINITION_ID, DEFINITION_LIST,
    INSTANCE, MATERIAL, MATERIAL_LIST, MAX_DEPTH, OBJECTS, STORE, STORE_MEMBER, VERSION, link, links_in,
};
use crate::limits::Budget;
use crate::notes::Losses;
use crate::speckle::names::{self, Kind};
use crate::speckle::record::{Node, Record};
use crate::{Limit, Note, WriteError, WriteOptions};

/// Rewrites `records`, of which the first `definitions` are definitions.
pub fn from_blocks<'a>(
    records: Vec<Record<'a>>,
    root: usize,
    definitions: usize,
    options: &WriteOptions,
) -> Result<(Vec<Record<'a>>, Vec<Note>), WriteError> {
    let mut graph = Graph::new(records, root, definitions)?;
    graph.identify_members()?;
    let order = graph.leaves_first()?;
    let listed = options.limits.budget(Limit::RepeatedValues);
    let mut writer = Writer { graph, inline: options.inline, listed, losses: Losses::default() };

    let depths = writer.depths(&order);
    let mut store = IndexSet::new();
    let definitions: Vec<_> =
        order.iter().copied().filter(|&record| writer.graph.is_definition(record)).collect();
    for &record in &order {
        if writer.graph.is_definition(record) {
            store.extend(writer.convert_definition(record, depths[record])?);
        } else if writer.kind(record) == Kind::Instance {
            writer.convert_instance(record, &depths);
        } else if writer.graph.records[record].type_chain == names::COLLECTION {
            writer.graph.records[record].type_chain = COLLECTION.into();
        }
    }
    let materials = writer.extract_materials(&order);
    writer.finish_root(store, definitions, materials);

    let Writer { graph, mut losses, .. } = writer;
    if graph.renamed > 0 {
        losses.add_found(format_args!(
            "application ids that several objects share ({} are replaced)",
            graph.renamed
        ));
    }
    Ok((graph.records, losses.notes("proxies cannot carry")))
}

struct Writer<'a> {
    graph: Graph<'a>,
    inline: bool,
    /// For the members that definitions list.
    listed: Budget,
    losses: Losses,
}

impl<'a> Writer<'a> {
    fn kind(&self, record: usize) -> Kind {
        Kind::of(&self.graph.records[record].type_chain)
    }

    fn add(&mut self, record: Record<'a>) -> usize {
        self.graph.records.push(record);
        self.graph.records.len() - 1
    }

    /// The most definitions around each record. Receivers build the deepest first.
    fn depths(&self, order: &[usize]) -> Vec<i64> {
        let mut depths = vec![0; self.graph.records.len()];
        for &record in order.iter().rev() {
            let inside = depths[record] + i64::from(self.graph.is_definition(record));
            self.graph.records[record]
                .for_each_link(|link, _| depths[link.record] = depths[link.record].max(inside));
        }
        depths
    }

    /// Moves aside the members whose names the form needs.
    fn reserve(&mut self, record: usize, reserved: &[&str]) {
        let record = &mut self.graph.records[record];
        for name in reserved {
            let Some(position) = record.position(name) else { continue };
            let mut free = format!("{name}_");
            while record.position(&free).is_some() {
                free.push('_');
            }
            record.fields[position].0 = free.into();
            self.losses.add_found(format_args!("a member named {name:?} (`_` is added)"));
        }
    }

    fn retype(&mut self, record: usize, block: Kind, proxy: &'static str) {
        let record = &mut self.graph.records[record];
        let type_chain = std::mem::replace(&mut record.type_chain, proxy.into());
        if type_chain != block.usual_type() {
            record.set(BLOCK_TYPE, Node::Text(type_chain));
        }
    }

    /// Returns the contents, which have to be listed somewhere.
    fn convert_definition(&mut self, definition: usize, depth: i64) -> Result<Vec<usize>, WriteError> {
        self.reserve(definition, &[OBJECTS, MAX_DEPTH, BLOCK_TYPE]);
        let (mut contents, mut fields, mut place) = (Vec::new(), Vec::new(), None);
        for (name, node) in std::mem::take(&mut self.graph.records[definition].fields) {
            let holds_contents = self.graph.holds_members(definition, &name)
                && is_list_of_objects(&node)
                && !links_in(&node).any(|record| self.graph.is_definition(record));
            if holds_contents {
                contents.extend(links_in(&node));
                place.get_or_insert(fields.len());
            } else {
                fields.push((name, node));
            }
        }

        // To other readers, a hosted element is part of a definition only if it is named too.
        let mut members = contents.clone();
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            next += 1;
            members.extend(
                self.graph.records[member].elements().filter(|&element| self.graph.id(element).is_some()),
            );
            self.listed.spend(1)?;
        }
        let ids = members.into_iter().map(|member| Node::Text(self.graph.ensure_id(member).into()));
        fields.insert(place.unwrap_or(fields.len()), (OBJECTS.into(), Node::List(ids.collect())));

        let record = &mut self.graph.records[definition];
        record.fields = fields;
        if record.position("name").is_none() {
            let name = names::implied_name(|name| record.text(name));
            record.set("name", Node::Text(name.into()));
        }
        record.fields.insert(record.position("name").unwrap_or(0), (MAX_DEPTH.into(), Node::Int(depth)));
        self.retype(definition, Kind::Definition, DEFINITION);
        Ok(contents)
    }

    fn convert_instance(&mut self, instance: usize, depths: &[i64]) {
        let record = &self.graph.records[instance];
        let linked = |name: &'static str| Some((name, record.field(name)?.as_link()?.record));
        let (Some((spelling, definition)), Some((_, transform))) =
            (names::DEFINITION.iter().copied().find_map(linked), linked("transform"))
        else {
            return;
        };
        self.graph.ensure_id(instance);
        self.reserve(instance, &[DEFINITION_ID, MAX_DEPTH, BLOCK_TYPE, BLOCK_UNITS]);
        let definition_id = self.graph.ensure_id(definition);

        let mut transform = self.graph.records[transform].clone();
        let matrix = names::MATRIX.iter().find_map(|name| transform.remove(name)).unwrap_or(Node::Null);
        let units = transform.remove("units").filter(|units| units.as_str().is_some());
        if transform.fields.iter().any(|(_, node)| !matches!(node, Node::Null)) {
            self.losses.add("the members of a transform");
        }

        let record = &mut self.graph.records[instance];
        record.replace(spelling, DEFINITION_ID, Node::Text(definition_id.into()));
        let after = record.position(DEFINITION_ID).map_or(0, |position| position + 1);
        record.fields.insert(after, (MAX_DEPTH.into(), Node::Int(depths[definition])));
        record.set("transform", matrix);
        if let Some(units) = units.filter(|units| units.as_str() != record.text("units")) {
            let own = record.text("units").map_or(Node::Null, |own| Node::Text(own.to_owned().into()));
            if matches!(own, Node::Null) {
                // Reading leaves no trace of it, so its place must not depend on one.
                record.remove("units");
            }
            record.set("units", units);
            record.set(BLOCK_UNITS, own);
        }
        self.retype(instance, Kind::Instance, INSTANCE);
    }

    /// The name of the member that holds the material of a record, and that material.
    fn material_of(&self, record: usize) -> Option<(&'static str, usize)> {
        names::MATERIAL.iter().find_map(|&name| {
            let material = self.graph.records[record].field(name)?.as_link()?.record;
            (self.kind(material) == Kind::Material).then_some((name, material))
        })
    }

    /// Returns the proxies. A material stays on its object if the id of that would colour others too.
    fn extract_materials(&mut self, order: &[usize]) -> Vec<usize> {
        let can_use =
            |&record: &usize| !self.graph.is_definition(record) && self.kind(record) != Kind::Material;
        let users: Vec<_> = order.iter().copied().filter(can_use).collect();
        let mut agreed = FxHashMap::default();
        for &user in &users {
            let material = self.material_of(user).map(|(_, material)| material);
            if material.is_some() || self.graph.id(user).is_some() {
                let so_far = agreed.entry(self.graph.ensure_id(user)).or_insert(material);
                so_far.take_if(|so_far| Some(*so_far) != material);
            }
        }

        let mut ids_by_material = IndexMap::<usize, IndexSet<String>>::new();
        for user in users {
            let Some((name, material)) = self.material_of(user) else { continue };
            let id = self.graph.ensure_id(user);
            if agreed[&id].is_some() {
                self.graph.records[user].remove(name);
                ids_by_material.entry(material).or_default().insert(id);
            }
        }
        let proxy = |(material, ids): (usize, IndexSet<String>)| {
            let mut proxy = Record { type_chain: MATERIAL.into(), fields: Vec::new() };
            if let Some(id) = self.graph.id(material) {
                proxy.set(APPLICATION_ID, Node::Text(id.to_owned().into()));
            }
            proxy.set(OBJECTS, Node::List(ids.into_iter().map(|id| Node::Text(id.into())).collect()));
            proxy.set("value", link(material, false));
            self.add(proxy)
        };
        ids_by_material.into_iter().map(proxy).collect()
    }

    fn finish_root(&mut self, store: IndexSet<usize>, definitions: Vec<usize>, materials: Vec<usize>) {
        let (root, detached) = (self.graph.root, !self.inline);
        self.reserve(root, &[DEFINITION_LIST, MATERIAL_LIST]);
        let store = (!store.is_empty()).then(|| {
            let mut collection = Record { type_chain: COLLECTION.into(), fields: Vec::new() };
            collection.set("name", Node::Text("definitions".into()));
            collection.set("collectionType", Node::Text(STORE.into()));
            collection.set(
                "elements",
                Node::List(store.into_iter().map(|member| link(member, detached)).collect()),
            );
            link(self.add(collection), detached)
        });

        let root = &mut self.graph.records[root];
        let format = root.remove(names::FORMAT);
        root.remove_version();
        if let Some(store) = store {
            let is_list = |name: &&str| root.field(name).is_some_and(is_list_of_objects);
            let name = names::ELEMENTS.iter().copied().find(is_list).unwrap_or(STORE_MEMBER);
            match root.position(name).map(|position| &mut root.fields[position].1) {
                Some(Node::List(elements)) => elements.push(store),
                _ => root.set(name, Node::List(vec![store])),
            }
        }
        for (name, proxies) in [(DEFINITION_LIST, definitions), (MATERIAL_LIST, materials)] {
            if !proxies.is_empty() {
                root.set(name, Node::List(proxies.into_iter().map(|proxy| link(proxy, false)).collect()));
            }
        }
        if root.position("version").is_none() {
            root.set("version", Node::Int(VERSION));
        }
        root.fields.extend(format.map(|format| (names::FORMAT.into(), format)));
    }
}
