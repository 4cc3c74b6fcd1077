//! Turns the table into a model, each record after those that it needs.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_objects::{
    Collection, Definition, DefinitionId, Definitions, Instance, Layout, Model, Object, RenderMaterial,
    Storage, Transform,
};

use super::fields::Fields;
use super::table::{Entry, Table};
use super::variants::Variants;
use super::{kinds, root, upgrade};
use crate::formats::speckle::FORMAT_VERSION;
use crate::formats::speckle::adapt::{additions, hosting};
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::order::leaves_first;
use crate::formats::speckle::proxies;
use crate::formats::speckle::record::{Extent, Link, Node};
use crate::interface::limits::Budget;
use crate::{Limit, Limits, Note, Place, ReadError, ReadOptions, Reading};

pub fn build(mut table: Table<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let root = root::find(&mut table);
    let root = root.ok_or_else(|| ReadError::invalid(Place::File, "the file holds no objects"))?;
    if check_version(&table, root)? == Some(1) {
        upgrade::mark_meshes_as_unsplit(&mut table);
    }
    let (reached, notes) = restore_blocks(&mut table, root, &options.limits)?;
    let variants = std::mem::take(&mut table.variants);
    let mut builder = Builder::new(&table, variants, options.limits);
    builder.count_copies_in_variants()?;
    builder.reserve_definitions(&reached);
    builder.build_all(&reached)?;

    let mut root = match builder.mentioned_definition(root) {
        Some(id) => Collection::new("", vec![Instance::new(id, Transform::identity()).into()]).into(),
        None => builder.object(root)?,
    };
    let Builder { definitions, objects, variants, .. } = builder;
    // Only with these lists gone is an object that is used once also owned once.
    drop((objects, variants));
    let base = Arc::make_mut(&mut root).base_mut();
    base.members.remove(names::FORMAT);
    base.members.remove(names::UNUSED);
    base.units = base.units.or(options.units);
    Ok(Reading { model: Model::new(root, definitions)?, notes })
}

/// Undoes what a writer has done for other programs, and leaves plain block instances. Returns the records
/// that the root then leads to.
fn restore_blocks(
    table: &mut Table<'_>,
    root: usize,
    limits: &Limits,
) -> Result<(Vec<usize>, Vec<Note>), ReadError> {
    let mut reached = reach(table, root)?;
    let mut notes = Vec::from_iter(note_on_unused(table, root, &reached));
    if !notes.is_empty() && !table.variants.is_empty() {
        return Err(ReadError::Unsupported("variants that are left out cannot be counted".into()));
    }
    if let Some(on_proxies) = proxies::to_blocks(table, root, &reached, limits)? {
        reached = reach(table, root)?;
        notes.extend(on_proxies);
    }
    for &record in &reached {
        additions::remove_all(&mut table.entries[record].record);
        if is_custom_instance(table, record) {
            table.entries[record].kind = Some(RecordKind::Instance);
        }
    }
    if hosting::return_to_hosts(table, &reached, limits)? {
        reached = reach(table, root)?;
    }
    Ok((reached, notes))
}

/// Kits derive instances of their own, and Speckle knows those by their members. One that has a display
/// value is shown by that.
fn is_custom_instance(table: &Table<'_>, record: usize) -> bool {
    let Entry { record, kind, .. } = &table.entries[record];
    let is_matrix = |node: &Node<'_>| node.list_len() == Some(16);
    let has_matrix = |transform: &Node<'_>| match transform.as_link() {
        Some(link) => {
            names::MATRIX.iter().filter_map(|it| table.entries[link.record].record.field(it)).any(is_matrix)
        }
        None => is_matrix(transform),
    };
    *kind == Some(RecordKind::Other)
        && record.placed_definition().is_some()
        && record.field("transform").is_some_and(has_matrix)
        && !names::DISPLAY_VALUE.iter().any(|name| record.field(name).and_then(Node::list_len) > Some(0))
}

/// The format of the file, if scadkit has written it.
fn check_version(table: &Table<'_>, root: usize) -> Result<Option<u64>, ReadError> {
    let Some(version) = table.entries[root].record.field(names::FORMAT) else { return Ok(None) };
    let supported = u64::from(FORMAT_VERSION);
    match version.as_i64().and_then(|version| u64::try_from(version).ok()) {
        Some(found) if found > supported => Err(ReadError::NewerFormat { found, supported }),
        Some(found) => Ok(Some(found)),
        None => Err(table.error(root, format_args!("`{}` is not a version number", names::FORMAT))),
    }
}

/// The records that the root leads to, nearest first. All of them exist and can be read.
fn reach(table: &Table<'_>, root: usize) -> Result<Vec<usize>, ReadError> {
    let mut seen = vec![false; table.entries.len()];
    seen[root] = true;
    let mut reached = vec![root];
    let mut next = 0;
    while let Some(&record) = reached.get(next) {
        next += 1;
        let entry = &table.entries[record];
        let known = reached.len();
        entry.record.for_each_link(|link, _| {
            if !std::mem::replace(&mut seen[link.record], true) {
                reached.push(link.record);
            }
        });
        let mut linked = reached[known..].iter().map(|&linked| &table.entries[linked]);
        if let Some(missing) = linked.find(|entry| entry.kind.is_none()) {
            let id = missing.id.as_deref().unwrap_or_default().escape_debug();
            return Err(table.error(record, format_args!("it refers to {id}, which is not in the file")));
        }
    }
    Ok(reached)
}

fn note_on_unused(table: &Table<'_>, root: usize, reached: &[usize]) -> Option<Note> {
    let reached = || reached.iter().map(|&record| &table.entries[record]);
    let listed = table.entries.iter().filter(|entry| entry.listed).count();
    let unused = listed - reached().filter(|entry| entry.listed).count();
    (unused > 0).then(|| {
        let root = table.describe(root);
        Note::new(format!(
            "the root is {root}, and does not lead to {unused} of the objects; they are left out"
        ))
    })
}

/// What has been made of the records so far. The lists go by the position of the record.
pub struct Builder<'t> {
    pub table: &'t Table<'t>,
    limits: Limits,
    definitions: Definitions,
    definition_ids: Vec<Option<DefinitionId>>,
    objects: Vec<Option<Arc<Object>>>,
    variants: Variants,
    materials: FxHashMap<usize, Arc<RenderMaterial>>,
    layouts: FxHashMap<Vec<(&'t str, Storage)>, Layout>,
    texts: FxHashMap<&'t str, Arc<str>>,
    copied: Vec<bool>,
    repeated: Budget,
}

impl<'t> Builder<'t> {
    fn new(table: &'t Table<'t>, variants: Variants, limits: Limits) -> Self {
        let count = table.entries.len();
        Self {
            table,
            limits,
            definitions: Definitions::new(),
            definition_ids: vec![None; count],
            objects: vec![None; count],
            variants,
            materials: FxHashMap::default(),
            layouts: FxHashMap::default(),
            texts: FxHashMap::default(),
            copied: vec![false; count],
            repeated: limits.budget(Limit::RepeatedValues),
        }
    }

    pub fn kind(&self, record: usize) -> RecordKind {
        self.table.entries[record].kind.unwrap_or(RecordKind::Other)
    }

    /// Gives each definition its id ahead of its contents, so that instances need not wait for those.
    /// A cycle among definitions then reaches the model, which names it.
    fn reserve_definitions(&mut self, reached: &[usize]) {
        // An unused definition may be of any type, so only this list tells that it is one.
        if let Some(unused) =
            reached.first().and_then(|&root| self.table.entries[root].record.field(names::UNUSED))
        {
            for link in unused.listed_links() {
                self.definition_ids[link.record]
                    .get_or_insert_with(|| self.definitions.add(Definition::default()));
            }
        }
        for &record in reached {
            let definition = match self.kind(record) {
                RecordKind::Definition => Some(record),
                RecordKind::Instance => self.placed_by(record),
                _ => None,
            };
            if let Some(definition) = definition {
                self.definition_ids[definition]
                    .get_or_insert_with(|| self.definitions.add(Definition::default()));
            }
        }
    }

    fn placed_by(&self, instance: usize) -> Option<usize> {
        let record = &self.table.entries[instance].record;
        record.link_in(names::DEFINITION).map(|(_, link)| link.record)
    }

    /// The definition that an instance places when it links to `record`.
    pub fn placed_definition(&self, record: usize) -> Option<DefinitionId> {
        self.definition_ids[record]
    }

    /// The definition that `record` is, unless it is also an object in its own right, such as a mesh.
    pub fn mentioned_definition(&self, record: usize) -> Option<DefinitionId> {
        self.definition_ids[record]
            .filter(|_| matches!(self.kind(record), RecordKind::Definition | RecordKind::Other))
    }

    fn build_all(&mut self, reached: &[usize]) -> Result<(), ReadError> {
        let table = self.table;
        let order = leaves_first(table.entries.len(), reached.iter().rev().copied(), |record, needed| {
            self.for_each_needed(record, |linked, _| needed.push(linked));
        })
        .map_err(|cycle| {
            let names: Vec<_> = cycle.iter().map(|&record| table.describe(record)).collect();
            ReadError::invalid(
                Place::File,
                format_args!("the references form a cycle: {}", names.join(" → ")),
            )
        })?;

        // Dropping or comparing objects takes stack for each level.
        let mut heights = vec![0; table.entries.len()];
        for record in order {
            let mut height = 0;
            self.for_each_needed(record, |linked, depth| height = height.max(heights[linked] + depth.max(1)));
            heights[record] = height;
            self.limits
                .check(Limit::ObjectDepth, height as u64)
                .map_err(|error| table.past_limit(record, error))?;
            self.build_one(record, height == 0)?;
        }
        Ok(())
    }

    fn for_each_needed(&self, record: usize, mut visit: impl FnMut(usize, usize)) {
        self.table.entries[record].record.for_each_link(|link, depth| {
            if self.mentioned_definition(link.record).is_none() {
                visit(link.record, depth);
            }
        });
    }

    fn build_one(&mut self, record: usize, is_leaf: bool) -> Result<(), ReadError> {
        if let Some(id) = self.mentioned_definition(record) {
            self.definitions[id] = kinds::definition(Fields::of(self, record))?;
        } else if let Some(id) = self.placed_definition(record) {
            let name = self.table.entries[record].record.field("name").and_then(Node::as_str);
            self.definitions[id] = Definition::new(name.unwrap_or_default(), vec![self.object(record)?]);
        } else if !(is_leaf
            && matches!(self.kind(record), RecordKind::Chunk | RecordKind::Transform | RecordKind::Material))
        {
            // Those three mostly dissolve into their owner, and become objects only on demand.
            self.object(record)?;
        }
        Ok(())
    }

    pub fn object(&mut self, record: usize) -> Result<Arc<Object>, ReadError> {
        if let Some(object) = &self.objects[record] {
            return Ok(Arc::clone(object));
        }
        let object = Arc::new(kinds::object(Fields::of(self, record))?);
        Ok(Arc::clone(self.objects[record].insert(object)))
    }

    /// The object or the variant that `link` leads to.
    pub fn linked_object(&mut self, link: Link) -> Result<Arc<Object>, ReadError> {
        let object = self.object(link.record)?;
        let Some(variant) = link.variant else { return Ok(object) };
        (self.variants.object(variant, &object, &self.table.entries[link.record].record))
            .ok_or_else(|| self.table.error(link.record, "a variant of it has no valid matrix"))
    }

    pub fn material(&mut self, record: usize) -> Result<Arc<RenderMaterial>, ReadError> {
        if let Some(material) = self.materials.get(&record) {
            return Ok(Arc::clone(material));
        }
        let material = Arc::new(kinds::material(Fields::of(self, record))?);
        self.materials.insert(record, Arc::clone(&material));
        Ok(material)
    }

    /// Accounts for a copy of the values of `record`. A small file can ask for very many.
    pub fn count_copy(&mut self, record: usize) -> Result<(), ReadError> {
        if std::mem::replace(&mut self.copied[record], true) {
            let values = self.table.entries[record].record.extent(|_| Extent::REFERENCE).values;
            self.repeated.spend(values).map_err(|error| self.table.past_limit(record, error))?;
        }
        Ok(())
    }

    /// Equal transforms count as copies of one. For those of variants, an upper bound takes the place of the count.
    fn count_copies_in_variants(&mut self) -> Result<(), ReadError> {
        if self.variants.is_empty() {
            return Ok(());
        }
        let entries = &self.table.entries;
        let size = |entry: &Entry<'_>| {
            let transform = entry.record.field(names::TRANSFORM_MEMBER)?.as_link()?;
            Some(entries[transform.record].record.extent(|_| Extent::REFERENCE).values)
        };
        let largest = entries.iter().filter_map(size).max().unwrap_or(0);
        let mut copies = self.variants.len();
        // The closer bound takes time, so it is only worked out if the limit is near.
        if largest.saturating_mul(copies as u64) > self.limits.repeated_values / 2 {
            copies = copies.min(self.variants.repeated_matrices() + entries.len());
        }
        Ok(self.repeated.spend(largest.saturating_mul(copies as u64))?)
    }

    pub fn shared_layout(&mut self, members: Vec<(&'t str, Storage)>) -> Layout {
        self.layouts.entry(members).or_insert_with_key(|members| members.iter().copied().collect()).clone()
    }

    pub fn shared_text(&mut self, text: &'t str) -> Arc<str> {
        Arc::clone(self.texts.entry(text).or_insert_with(|| text.into()))
    }
}
