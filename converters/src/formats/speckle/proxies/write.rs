//! Turns block instances and the materials of objects into proxies.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::identify::Graph;
use super::{
    APPLICATION_ID, BLOCK_TYPE, BLOCK_UNITS, COLLECTION, DEFINITION, DEFINITION_ID, DEFINITION_LIST,
    INSTANCE, MATERIAL, MATERIAL_LIST, MAX_DEPTH, OBJECTS, ORIGINAL, STORE, STORE_MEMBER, TRANSFORM, VERSION,
    VERSION_MEMBER, is_listing, link, matrices, properties,
};
use crate::formats::speckle::adapt::{additions, units};
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::record::{Node, Record};
use crate::interface::notes::Losses;
use crate::{Note, WriteError, WriteOptions};

/// How many levels of nested instances Blender draws.
const BLENDER_DEPTH: i64 = 7;

/// Rewrites `records`, of which the first `definitions` are definitions.
pub fn from_blocks<'a>(
    records: Vec<Record<'a>>,
    root: usize,
    definitions: usize,
    options: &WriteOptions,
) -> Result<(Vec<Record<'a>>, Vec<Note>), WriteError> {
    let mut graph = Graph::new(records, root, definitions, &options.limits)?;
    units::state_inherited(&mut graph.records, root, options.speckle)?;
    let order = graph.leaves_first()?;
    let mut writer = Writer { graph, inline: options.inline, losses: Losses::default() };
    let depths = writer.depths(&order);
    writer.add_properties(&order);

    let (mut store, mut definitions, mut instances) = (Vec::new(), Vec::new(), Vec::new());
    for &record in &order {
        if writer.graph.is_definition(record) {
            store.extend(writer.convert_definition(record, depths[record]));
            definitions.push(record);
        } else if writer.convert_instance(record, &depths).is_some() {
            instances.push((record, depths[record]));
        } else if writer.graph.records[record].type_chain == names::COLLECTION {
            writer.graph.records[record].type_chain = COLLECTION.into();
        } else if writer.kind(record) == RecordKind::Mesh {
            empty_null_lists(&mut writer.graph.records[record]);
        }
    }
    matrices::adjust(&mut writer.graph.records, &instances);
    let materials = writer.extract_materials(&order);
    writer.finish_root(store, definitions, materials);

    let Writer { graph, mut losses, .. } = writer;
    if graph.renamed > 0 {
        losses.add_found(format_args!(
            "application ids that several objects share ({} are replaced)",
            graph.renamed
        ));
    }
    let mut notes = losses.notes("proxies cannot carry");
    if instances.iter().any(|&(_, around)| around >= BLENDER_DEPTH) {
        notes.push(Note::new(format!(
            "Blender shows only {BLENDER_DEPTH} levels of instances; --depth {BLENDER_DEPTH} fuses the deeper ones"
        )));
    }
    Ok((graph.records, notes))
}

/// Speckle 2 has null for a list that a mesh lacks, and Blender's connector fails on that.
fn empty_null_lists(mesh: &mut Record<'_>) {
    for (name, node) in &mut mesh.fields {
        if ["colors", "textureCoordinates", "vertexNormals"].contains(&&**name) && matches!(node, Node::Null)
        {
            *node = Node::List(Vec::new());
        }
    }
}

struct Writer<'a> {
    graph: Graph<'a>,
    inline: bool,
    losses: Losses,
}

impl<'a> Writer<'a> {
    fn kind(&self, record: usize) -> RecordKind {
        RecordKind::of(&self.graph.records[record].type_chain)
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

    /// Also names each instance after its definition, since that is the name that connectors show.
    fn add_properties(&mut self, order: &[usize]) {
        let mut is_element = vec![false; self.graph.records.len()];
        for &owner in order {
            let is_definition = self.graph.is_definition(owner);
            let record = &mut self.graph.records[owner];
            if is_definition && record.position("name").is_none() {
                let name = names::implied_name(|name| record.text(name));
                record.set("name", Node::Text(name.into()));
            }
            for (name, list) in &self.graph.records[owner].fields {
                if names::lists_drawn_objects(name, is_definition) {
                    list.listed_links().for_each(|link| is_element[link.record] = true);
                }
            }
        }
        for &position in order {
            let record = &self.graph.records[position];
            let (mut name, mut found) = (None, properties::parameters(record));
            if let Some((_, definition)) = self.graph.placed_by(position) {
                let definition = &self.graph.records[definition];
                name = definition.position("name").map(|position| definition.fields[position].1.clone());
                found.extend(
                    properties::members(record).into_iter().chain(properties::parameters(definition)),
                );
            } else if is_element[position] && self.kind(position) == RecordKind::Other {
                found.extend(properties::members(record));
            }
            let record = &mut self.graph.records[position];
            name.into_iter().for_each(|name| additions::add(record, "name", name));
            properties::add(record, found);
        }
    }

    fn retype(&mut self, record: usize, block: RecordKind, proxy: &'static str) {
        let record = &mut self.graph.records[record];
        let type_chain = std::mem::replace(&mut record.type_chain, proxy.into());
        if type_chain != block.usual_type() {
            record.set(BLOCK_TYPE, Node::Text(type_chain));
        }
    }

    /// Returns the contents, which have to be listed somewhere.
    fn convert_definition(&mut self, definition: usize, depth: i64) -> Vec<usize> {
        let contents_member = names::contents_member(&self.graph.records[definition].type_chain);
        let (mut lists, mut fields, mut place) = (Vec::new(), Vec::new(), None);
        for (name, node) in std::mem::take(&mut self.graph.records[definition].fields) {
            let holds_contents = (contents_member.contains(&&*name) || is_listing(&name))
                && node.is_list_of_links()
                && !node.listed_links().any(|link| self.graph.is_definition(link.record));
            if holds_contents {
                lists.push((name, node));
                place.get_or_insert(fields.len());
            } else {
                fields.push((name, node));
            }
        }
        // A server changes the order of the members, and that must not change the order of the contents.
        lists.sort_by(|first, second| {
            (is_listing(&first.0), &first.0).cmp(&(is_listing(&second.0), &second.0))
        });
        let contents: Vec<_> =
            lists.iter().flat_map(|(_, list)| list.listed_links()).map(|it| it.record).collect();
        let ids = contents.iter().map(|&member| Node::Text(self.graph.ensure_id(member).into()));
        fields.insert(place.unwrap_or(fields.len()), (OBJECTS.into(), Node::List(ids.collect())));

        let record = &mut self.graph.records[definition];
        record.fields = fields;
        record.fields.insert(record.position("name").unwrap_or(0), (MAX_DEPTH.into(), Node::Int(depth)));
        self.retype(definition, RecordKind::Definition, DEFINITION);
        contents
    }

    /// Returns `None` if the record is no instance.
    fn convert_instance(&mut self, instance: usize, depths: &[i64]) -> Option<()> {
        let (spelling, definition) = self.graph.placed_by(instance)?;
        let transform = self.graph.records[instance].field(TRANSFORM)?.as_link()?.record;
        self.graph.ensure_id(instance);
        self.name_original_definition(instance);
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
        record.set(TRANSFORM, matrix);
        if units.is_some() {
            additions::remove(record, "units");
        }
        if let Some(units) = units.filter(|units| units.as_str() != record.text("units")) {
            let own = record.text("units").map_or(Node::Null, |own| Node::Text(own.to_owned().into()));
            if matches!(own, Node::Null) {
                // Reading leaves no trace of it, so its place must not depend on one.
                record.remove("units");
            }
            record.set("units", units);
            record.set(BLOCK_UNITS, own);
        }
        self.retype(instance, RecordKind::Instance, INSTANCE);
        Some(())
    }

    /// A baked instance mentions its own definition. As a proxy, it does that by id.
    fn name_original_definition(&mut self, instance: usize) -> Option<()> {
        let Node::Map(original) = self.graph.records[instance].field(ORIGINAL)? else { return None };
        let (place, link) =
            original.iter().enumerate().find_map(|(place, it)| Some((place, it.1.as_link()?)))?;
        let id = self.graph.ensure_id(link.record);
        let record = &mut self.graph.records[instance];
        let Node::Map(mut original) = record.remove(ORIGINAL)? else { return None };
        original[place] = (DEFINITION_ID.into(), Node::Text(id.into()));
        record.set(ORIGINAL, Node::Map(original));
        Some(())
    }

    /// The name of the member that holds the material of a record, and that material.
    fn material_of(&self, record: usize) -> Option<(&'static str, usize)> {
        let (name, link) = self.graph.records[record].material()?;
        (self.kind(link.record) == RecordKind::Material).then_some((name, link.record))
    }

    /// Returns the proxies. A material stays on its object if the id of that would colour others too.
    fn extract_materials(&mut self, order: &[usize]) -> Vec<usize> {
        let can_use =
            |&record: &usize| !self.graph.is_definition(record) && self.kind(record) != RecordKind::Material;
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

    fn finish_root(&mut self, store: Vec<usize>, definitions: Vec<usize>, materials: Vec<usize>) {
        let (root, detached) = (self.graph.root, !self.inline);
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
        // The list of definitions has the unused ones too.
        root.remove(names::UNUSED);
        if let Some(store) = store {
            let is_list = |name: &&str| root.field(name).is_some_and(Node::is_list_of_links);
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
        additions::add(root, VERSION_MEMBER, Node::Int(VERSION));
        root.fields.extend(format.map(|format| (names::FORMAT.into(), format)));
    }
}
