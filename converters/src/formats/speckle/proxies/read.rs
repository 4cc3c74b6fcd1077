//! Turns the proxies of a file into block instances, and gives objects their materials.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    APPLICATION_ID, BAKED, BLOCK_TYPE, BLOCK_UNITS, COLLECTION, DEFINITION, DEFINITION_ID, DEFINITION_LIST,
    INSTANCE, MATERIAL_LIST, MAX_DEPTH, OBJECTS, ORIGINAL, STORE, TRANSFORM, VERSION_MEMBER, is_listing,
    link,
};
use crate::formats::speckle::adapt::additions;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::read::{Table, keep_unused};
use crate::formats::speckle::record::{Node, Record};
use crate::interface::limits::Budget;
use crate::{Limit, Limits, Note, ReadError};

/// Rewrites the proxies among the records that `root` leads to. Returns `None` if the file is not
/// in this form.
pub fn to_blocks(
    table: &mut Table<'_>,
    root: usize,
    reached: &[usize],
    limits: &Limits,
) -> Result<Option<Vec<Note>>, ReadError> {
    let of_kind =
        |kind| reached.iter().copied().filter(|&record| table.entries[record].kind == Some(kind)).collect();
    let [definitions, instances, materials]: [Vec<_>; 3] =
        [RecordKind::DefinitionProxy, RecordKind::InstanceProxy, RecordKind::MaterialProxy].map(of_kind);
    let is_marked = additions::is_added(&table.entries[root].record, VERSION_MEMBER);
    if definitions.is_empty() && instances.is_empty() && materials.is_empty() && !is_marked {
        return Ok(None);
    }

    let mut notes = apply_materials(table, &materials, reached)?;
    let membership = Membership::new(table, &definitions, reached)?;
    notes.extend(membership.note_on_missing());
    let mut budget = limits.budget(Limit::RepeatedValues);
    let contents = definitions.iter().map(|&definition| membership.contents(table, definition, &mut budget));
    let contents = contents.collect::<Result<Vec<_>, _>>()?;
    membership.unlist_members(table, reached);

    let mut by_id = FxHashMap::default();
    for (&definition, contents) in definitions.iter().zip(contents) {
        if let Some(id) = table.entries[definition].record.text(APPLICATION_ID)
            && let Some(other) = by_id.insert(id.to_owned(), definition)
            // A definition that a member mentions is in the file twice: in the root's list, and detached.
            && (table.entries[other].id.is_none() || table.entries[other].id != table.entries[definition].id)
        {
            let other = table.describe(other);
            return Err(table.error(definition, format_args!("{other} has the same `{APPLICATION_ID}`")));
        }
        convert_definition(table, definition, &contents);
    }
    let mut placed = FxHashSet::default();
    for instance in instances {
        placed.insert(convert_instance(table, instance, &by_id)?);
    }
    // A baked copy has served the other programs, and its instances have their own definition back.
    let is_kept = |&it: &usize| !placed.contains(&it) && table.entries[it].record.field(BAKED).is_none();
    let unused: Vec<_> = definitions.into_iter().filter(is_kept).collect();
    keep_unused(table, root, unused.into_iter());

    for &record in reached {
        let record = &mut table.entries[record].record;
        if record.type_chain == COLLECTION {
            record.type_chain = names::COLLECTION.into();
        }
    }
    let root = &mut table.entries[root].record;
    root.fields.retain(|(name, _)| ![DEFINITION_LIST, MATERIAL_LIST].contains(&name.trim_start_matches('@')));
    root.remove_version();
    Ok(Some(notes))
}

/// The application ids in the `objects` of a proxy.
fn named_objects<'t>(table: &'t Table<'_>, proxy: usize) -> Result<Vec<&'t str>, ReadError> {
    let ids = match table.entries[proxy].record.field(OBJECTS) {
        Some(Node::List(items)) => items.iter().map(Node::as_str).collect(),
        _ => None,
    };
    ids.ok_or_else(|| table.error(proxy, format_args!("`{OBJECTS}` is not a list of application ids")))
}

fn apply_materials(
    table: &mut Table<'_>,
    proxies: &[usize],
    reached: &[usize],
) -> Result<Vec<Note>, ReadError> {
    let mut materials = FxHashMap::default();
    for &proxy in proxies {
        let value = table.entries[proxy].record.field("value");
        let material = (value.and_then(|value| table.linked(value, RecordKind::Material)))
            .ok_or_else(|| table.error(proxy, "its `value` is not a material"))?;
        materials
            .extend(named_objects(table, proxy)?.into_iter().map(|id| (id.to_owned(), (material, false))));

        // The proxy dissolves, so the material takes what else it has.
        let own =
            table.entries[proxy].record.fields.iter().filter(|(name, _)| name != OBJECTS && name != "value");
        for (name, node) in own.filter(|(_, node)| !matches!(node, Node::Null)).cloned().collect::<Vec<_>>() {
            let material = &mut table.entries[material].record;
            match material.position(&name).map(|position| &mut material.fields[position].1) {
                Some(unset @ Node::Null) => *unset = node,
                Some(_) => {}
                None => material.fields.push((name, node)),
            }
        }
    }
    for &user in reached {
        let entry = &mut table.entries[user];
        let record = &mut entry.record;
        if matches!(
            entry.kind,
            Some(RecordKind::Material | RecordKind::MaterialProxy | RecordKind::DefinitionProxy)
        ) {
            continue;
        }
        if let Some((material, is_used)) = record.text(APPLICATION_ID).and_then(|id| materials.get_mut(id)) {
            *is_used = true;
            if record.material().is_none() {
                record.set(names::MATERIAL[0], link(*material, false));
            }
        }
    }
    // Connectors list objects here that they then fail to convert, and nothing that is drawn is lost.
    let missing: BTreeSet<_> =
        materials.iter().filter(|(_, (_, is_used))| !is_used).map(|(id, _)| id).collect();
    let note = missing.first().map(|first| {
        let count = missing.len();
        Note::new(format!(
            "material proxies name objects that are not in the file ({count}), such as {first:?}"
        ))
    });
    Ok(note.into_iter().collect())
}

/// Which objects belong to which definitions, by application id.
struct Membership(FxHashMap<String, Member>);

#[derive(Default)]
struct Member {
    definitions: FxHashSet<usize>,
    /// The objects that have the id: one, unless a connector made several of one.
    records: Vec<usize>,
}

impl Membership {
    fn new(table: &Table<'_>, definitions: &[usize], reached: &[usize]) -> Result<Self, ReadError> {
        let mut members = FxHashMap::<String, Member>::default();
        for &definition in definitions {
            for id in named_objects(table, definition)? {
                members.entry(id.to_owned()).or_default().definitions.insert(definition);
            }
        }
        let mut seen = FxHashSet::default();
        for record in reached.iter().flat_map(|&owner| table.entries[owner].record.elements()) {
            let entry = &table.entries[record];
            if let Some(id) = entry.record.text(APPLICATION_ID)
                && let Some(member) = members.get_mut(id)
                // An object can be in a file twice, once nested and once detached.
                && seen.insert((id, entry.id.as_deref().ok_or(record)))
            {
                member.records.push(record);
            }
        }
        Ok(Self(members))
    }

    /// Connectors list members that they then fail to convert, and Speckle's viewer draws the rest.
    fn note_on_missing(&self) -> Option<Note> {
        let missing = || self.0.iter().filter(|(_, member)| member.records.is_empty()).map(|(id, _)| id);
        let (first, count) = (missing().min()?, missing().count());
        Some(Note::new(format!(
            "definitions name members that are not in the file ({count}), such as {first:?}"
        )))
    }

    fn of(&self, record: &Record<'_>) -> Option<&Member> {
        self.0.get(record.text(APPLICATION_ID)?)
    }

    /// Whether `element` stays with `host`, because it is drawn wherever that is.
    fn stays(&self, host: &Record<'_>, element: &Record<'_>) -> bool {
        self.of(element).is_none_or(|element| {
            self.of(host).is_some_and(|host| host.definitions.is_subset(&element.definitions))
        })
    }

    /// The members of a definition, but for those that come with a host.
    fn contents(
        &self,
        table: &Table<'_>,
        definition: usize,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, ReadError> {
        let record = |position: usize| &table.entries[position].record;
        let ids = named_objects(table, definition)?;
        let mut hosted = FxHashMap::<&str, usize>::default();
        for &id in &ids {
            for host in self.0[id].records.iter().copied().map(record) {
                budget
                    .spend(1 + host.elements().count() as u64)
                    .map_err(|error| table.past_limit(definition, error))?;
                let staying = host.elements().map(record).filter(|element| self.stays(host, element));
                staying
                    .filter_map(|element| element.text(APPLICATION_ID))
                    .for_each(|id| *hosted.entry(id).or_default() += 1);
            }
        }
        let mut contents = Vec::new();
        for id in ids.into_iter().rev() {
            match hosted.get_mut(id) {
                Some(count @ 1..) => *count -= 1,
                _ => contents.extend(self.0[id].records.iter().rev()),
            }
        }
        contents.reverse();
        Ok(contents)
    }

    /// A member is not drawn where it is listed.
    fn unlist_members(&self, table: &mut Table<'_>, reached: &[usize]) {
        let is_store = |record: &Record<'_>| {
            RecordKind::of(&record.type_chain) == RecordKind::Collection
                && record.text("collectionType") == Some(STORE)
        };
        for &owner in reached {
            let host = &table.entries[owner].record;
            let leaves = |&element: &usize| {
                let element = &table.entries[element].record;
                let is_emptied =
                    || element.elements().all(|inner| self.of(&table.entries[inner].record).is_some());
                !self.stays(host, element) || (is_store(element) && is_emptied())
            };
            let leaving: FxHashSet<_> = host.elements().filter(leaves).collect();
            for (name, node) in &mut table.entries[owner].record.fields {
                if let (true, Node::List(items)) = (is_listing(name), node) {
                    items.retain(|item| item.as_link().is_none_or(|link| !leaving.contains(&link.record)));
                }
            }
        }
    }
}

/// Gives a proxy the type of its block.
fn retype(record: &mut Record<'_>, kind: RecordKind) {
    record.remove(MAX_DEPTH);
    record.type_chain = match record.remove(BLOCK_TYPE) {
        Some(Node::Text(type_chain)) => type_chain,
        _ if [INSTANCE, DEFINITION].contains(&&*record.type_chain) => kind.usual_type().into(),
        _ => {
            let subtypes = record.type_chain.split(':').filter(|name| ![INSTANCE, DEFINITION].contains(name));
            [kind.usual_type()].into_iter().chain(subtypes).collect::<Vec<_>>().join(":").into()
        }
    };
}

fn convert_definition(table: &mut Table<'_>, definition: usize, contents: &[usize]) {
    let entry = &mut table.entries[definition];
    retype(&mut entry.record, RecordKind::Definition);
    let name = names::contents_member(&entry.record.type_chain)[0];
    entry.record.replace(
        OBJECTS,
        name,
        Node::List(contents.iter().map(|&member| link(member, true)).collect()),
    );
    // What else it is, it stays: a Revit type, say.
    entry.kind = Some(if name == names::GEOMETRY[0] { RecordKind::Definition } else { RecordKind::Other });
}

/// Returns the definition that it places.
fn convert_instance(
    table: &mut Table<'_>,
    instance: usize,
    definitions: &FxHashMap<String, usize>,
) -> Result<usize, ReadError> {
    restore_original(&mut table.entries[instance].record);
    additions::remove(&mut table.entries[instance].record, "units");
    let record = &table.entries[instance].record;
    let id = record.text(DEFINITION_ID).ok_or_else(|| table.error(instance, "it has no `definitionId`"))?;
    let &definition = (definitions.get(id))
        .ok_or_else(|| table.error(instance, format_args!("its definition {id:?} is not in the file")))?;

    let entry = &table.entries[instance];
    let fields = entry.record.fields.iter().filter_map(|(name, node)| match &**name {
        TRANSFORM => Some((names::MATRIX[0].into(), node.clone())),
        "units" => Some((name.clone(), node.clone())),
        _ => None,
    });
    let transform = Record { type_chain: names::TRANSFORM.into(), fields: fields.collect() };
    let transform = table.nest(entry.id.clone(), transform);

    let entry = &mut table.entries[instance];
    entry.kind = Some(RecordKind::Instance);
    let record = &mut entry.record;
    retype(record, RecordKind::Instance);
    record.replace(DEFINITION_ID, names::DEFINITION[0], link(definition, true));
    record.set(TRANSFORM, Node::Link(transform));
    match record.remove(BLOCK_UNITS) {
        Some(Node::Null) => _ = record.remove("units"),
        Some(units) => record.set("units", units),
        None => {}
    }
    Ok(definition)
}

/// Puts back the definition and the matrix that the writer has replaced for other programs.
fn restore_original(proxy: &mut Record<'_>) {
    let Some(Node::Map(original)) = proxy.remove(ORIGINAL) else { return };
    for (name, node) in original {
        if let Some(&name) = [DEFINITION_ID, TRANSFORM].iter().find(|&&known| known == name) {
            proxy.set(name, node);
        }
    }
}
