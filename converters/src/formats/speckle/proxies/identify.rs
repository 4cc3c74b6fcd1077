//! Gives application ids to definitions, their members and instances.
//!
//! Receivers keep one object for each id, and look for an id in one definition only. So an object that is
//! listed several times becomes as many objects, each with an id of its own.
//!
//! An id that has to be made is the same in every run, and changes as little as it can, so that a new
//! version of a model shares most objects with the last. That of a definition comes from its name and
//! parameters, and that of any other object from its content.

use rustc_hash::{FxHashMap, FxHashSet};

use super::APPLICATION_ID;
use crate::formats::speckle::hash::Hasher;
use crate::formats::speckle::names;
use crate::formats::speckle::order::canonical_order;
use crate::formats::speckle::record::{Extent, Node, Record};
use crate::interface::limits::Budget;
use crate::{Limit, Limits, WriteError};

/// The records of a model, with what is needed to name them.
pub struct Graph<'a> {
    /// The first are the definitions.
    pub records: Vec<Record<'a>>,
    pub root: usize,
    definitions: usize,
    /// What the id of each record is made from.
    seeds: Vec<u128>,
    /// How many objects have lost their own id.
    pub renamed: usize,
}

impl<'a> Graph<'a> {
    /// Gives ids to all definitions, members and instances.
    pub fn new(
        records: Vec<Record<'a>>,
        root: usize,
        definitions: usize,
        limits: &Limits,
    ) -> Result<Self, WriteError> {
        let mut graph = Self { seeds: vec![0; records.len()], records, root, definitions, renamed: 0 };
        graph.merge_equal_records()?;
        let order = graph.leaves_first()?;
        graph.identify_definitions(&order);
        let has_instances = graph.seed_instances(&order);
        graph.identify_objects(&order, &has_instances, limits.budget(Limit::RepeatedValues))?;
        Ok(graph)
    }

    pub fn is_definition(&self, record: usize) -> bool {
        record < self.definitions
    }

    /// The member in which an instance refers to its definition, and that definition.
    pub fn placed_by(&self, record: usize) -> Option<(&'static str, usize)> {
        self.records[record].placed_definition().filter(|&(_, placed)| self.is_definition(placed))
    }

    pub fn leaves_first(&self) -> Result<Vec<usize>, WriteError> {
        canonical_order(&self.records, self.root)
    }

    pub fn id(&self, record: usize) -> Option<&str> {
        self.records[record].text(APPLICATION_ID)
    }

    /// The id of a record. If it has none, it gets one that only equal records share.
    pub fn ensure_id(&mut self, record: usize) -> String {
        if self.id(record).is_none() {
            self.set_id(record, id_text(self.seeds[record]));
        }
        self.id(record).unwrap_or_default().to_owned()
    }

    fn set_id(&mut self, record: usize, id: String) {
        self.renamed += usize::from(self.id(record).is_some());
        // It goes first. Further back, its place among what the writer adds would change with each round trip.
        let record = &mut self.records[record];
        record.remove(APPLICATION_ID);
        record.fields.insert(0, (APPLICATION_ID.into(), Node::Text(id.into())));
    }

    /// Afterwards, the file no longer depends on which objects the model shared.
    fn merge_equal_records(&mut self) -> Result<(), WriteError> {
        let mut hasher = Hasher::for_ids();
        let mut first_with = FxHashMap::default();
        let mut merged = vec![0; self.records.len()];
        for record in self.leaves_first()? {
            for (_, node) in &mut self.records[record].fields {
                relink(node, &|linked| merged[linked]);
            }
            let hash = hasher.hash(&self.records[record], |link| self.seeds[link.record]);
            self.seeds[record] = hash;
            merged[record] = *first_with.entry((hash, self.is_definition(record))).or_insert(record);
        }
        Ok(())
    }

    fn identify_definitions(&mut self, order: &[usize]) {
        let definitions: Vec<_> = order.iter().copied().filter(|&it| self.is_definition(it)).collect();
        let mut hasher = Hasher::for_ids();
        for &definition in &definitions {
            let is_naming = |name: &str| ["name", "parameters", super::BAKED].contains(&name);
            let fields = self.records[definition].fields.iter().filter(|(name, _)| is_naming(name));
            self.seeds[definition] = hasher.hash_fields(names::BLOCK_DEFINITION, fields, |_| 0);
        }
        self.claim_ids(&definitions, FxHashSet::default());
        for definition in definitions {
            self.seeds[definition] = xxhash_rust::xxh3::xxh3_128(self.ensure_id(definition).as_bytes());
        }
    }

    /// Makes the seeds of instances, and of what holds them, depend on the ids of definitions and not on
    /// their contents. Returns which records those are.
    fn seed_instances(&mut self, order: &[usize]) -> Vec<bool> {
        let mut hasher = Hasher::for_ids();
        let mut has_instances = vec![false; self.records.len()];
        for &record in order.iter().filter(|&&record| record >= self.definitions) {
            let mut found = false;
            self.records[record].for_each_link(|link, _| {
                found |= self.is_definition(link.record) || has_instances[link.record]
            });
            if found {
                has_instances[record] = true;
                self.seeds[record] = hasher.hash(&self.records[record], |link| self.seeds[link.record]);
            }
        }
        has_instances
    }

    /// Makes each member and each instance a record of its own wherever it is listed, and names it.
    fn identify_objects(
        &mut self,
        order: &[usize],
        has_instances: &[bool],
        mut budget: Budget,
    ) -> Result<(), WriteError> {
        let mut uses = vec![0_usize; self.records.len()];
        order.iter().for_each(|&it| self.records[it].for_each_link(|link, _| uses[link.record] += 1));

        let (mut claimants, mut taken) = (Vec::new(), FxHashSet::default());
        let mut is_seen = vec![false; self.records.len()];
        // Each owner is listed just once by now. With it goes whether it is a copy, which shares what it lists.
        let starts = order.iter().copied().filter(|&it| self.is_definition(it) || it == self.root);
        let mut owners: Vec<_> = starts.map(|owner| (owner, false)).collect();
        while let Some((owner, is_copy)) = owners.pop() {
            let is_definition = self.is_definition(owner);
            let mut fields = std::mem::take(&mut self.records[owner].fields);
            let lists = fields.iter_mut().filter(|(name, _)| names::lists_drawn_objects(name, is_definition));
            let mut lists: Vec<_> = lists.collect();
            lists.sort_by(|first, second| first.0.cmp(&second.0));
            for link in lists.into_iter().flat_map(|(_, list)| list.listed_links_mut()) {
                let listed = link.record;
                if self.is_definition(listed) {
                    continue;
                }
                if !is_definition && !has_instances[listed] {
                    self.note_ids(listed, &mut is_seen, &mut taken);
                    continue;
                }
                let needs_copy = is_copy || uses[listed] > 1;
                if needs_copy {
                    budget.spend(self.records[listed].extent(|_| Extent::REFERENCE).values)?;
                    link.record = self.records.len();
                    self.records.push(self.records[listed].clone());
                    self.seeds.push(self.seeds[listed]);
                }
                if is_definition || self.placed_by(listed).is_some() {
                    claimants.push(link.record);
                } else {
                    taken.extend(self.id(listed).map(str::to_owned));
                }
                if has_instances[listed] {
                    owners.push((link.record, needs_copy));
                }
            }
            self.records[owner].fields = fields;
        }
        self.claim_ids(&claimants, taken);
        Ok(())
    }

    /// Adds the ids of an object outside of all definitions, and of its elements, to `taken`.
    fn note_ids(&self, record: usize, is_seen: &mut [bool], taken: &mut FxHashSet<String>) {
        let mut pending = vec![record];
        while let Some(record) = pending.pop() {
            if !std::mem::replace(&mut is_seen[record], true) {
                taken.extend(self.id(record).map(str::to_owned));
                pending.extend(self.records[record].elements());
            }
        }
    }

    /// Gives each of `records` an id that no other has and that is not `taken`. Those that have one go first.
    fn claim_ids(&mut self, records: &[usize], mut taken: FxHashSet<String>) {
        let mut keeps_id = |&record: &usize| self.id(record).is_some_and(|id| taken.insert(id.to_owned()));
        let unnamed: Vec<_> = records.iter().copied().filter(|record| !keeps_id(record)).collect();
        let mut counts = FxHashMap::<u128, u128>::default();
        for record in unnamed {
            let seed = self.seeds[record];
            let count = counts.entry(seed).or_default();
            // The count starts at 1, because `ensure_id` hands out the seed itself.
            let id = loop {
                *count += 1;
                let id = id_text(seed.wrapping_add(*count));
                if !taken.contains(&id) {
                    break id;
                }
            };
            self.set_id(record, id);
        }
    }
}

fn id_text(number: u128) -> String {
    format!("{number:032x}")
}

fn relink(node: &mut Node<'_>, target: &impl Fn(usize) -> usize) {
    match node {
        Node::Link(link) => link.record = target(link.record),
        Node::List(items) => items.iter_mut().for_each(|item| relink(item, target)),
        Node::Map(fields) => fields.iter_mut().for_each(|(_, node)| relink(node, target)),
        _ => {}
    }
}
