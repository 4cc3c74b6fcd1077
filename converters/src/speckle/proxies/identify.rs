//! Gives the members of definitions application ids that name nothing else.
//!
//! An id that has to be made is a hash of the content, so that it is the same in every run, and can be
//! shared only by objects that are equal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{APPLICATION_ID, is_listing, links_in};
use crate::WriteError;
use crate::speckle::hash::Hasher;
use crate::speckle::names;
use crate::speckle::order::writing_order;
use crate::speckle::record::{Node, Record};

/// The records of a model, no two of them equal.
pub struct Graph<'a> {
    /// The first are the definitions.
    pub records: Vec<Record<'a>>,
    pub root: usize,
    definitions: usize,
    hashes: Vec<u128>,
    /// How many objects have lost their own id.
    pub renamed: usize,
}

impl<'a> Graph<'a> {
    /// Merges equal records, so that the file does not depend on which objects were shared.
    pub fn new(records: Vec<Record<'a>>, root: usize, definitions: usize) -> Result<Self, WriteError> {
        let count = records.len();
        let mut graph = Self { records, root, definitions, hashes: vec![0; count], renamed: 0 };
        let mut hasher = Hasher::default();
        let mut first_with = FxHashMap::default();
        let mut merged = vec![0; count];
        for record in graph.leaves_first()? {
            for (_, node) in &mut graph.records[record].fields {
                relink(node, &|linked| merged[linked]);
            }
            let hash = hasher.hash(&graph.records[record], |linked| graph.hashes[linked]);
            graph.hashes[record] = hash;
            merged[record] = *first_with.entry((hash, graph.is_definition(record))).or_insert(record);
        }
        Ok(graph)
    }

    pub fn is_definition(&self, record: usize) -> bool {
        record < self.definitions
    }

    pub fn leaves_first(&self) -> Result<Vec<usize>, WriteError> {
        writing_order(&self.records, self.root)
    }

    pub fn id(&self, record: usize) -> Option<&str> {
        self.records[record].text(APPLICATION_ID)
    }

    /// The id of a record, which is made if it has none.
    pub fn ensure_id(&mut self, record: usize) -> String {
        if self.id(record).is_none() {
            self.make_id(record);
        }
        self.id(record).unwrap_or_default().to_owned()
    }

    fn make_id(&mut self, record: usize) {
        self.renamed += usize::from(self.id(record).is_some());
        let id = format!("{:032x}", self.hashes[record]);
        self.records[record].set(APPLICATION_ID, Node::Text(id.into()));
    }

    /// Keeps the id of a record unless it is among `taken`, and adds it to those.
    fn claim_id(&mut self, record: usize, taken: &mut FxHashSet<String>) {
        while !taken.insert(self.ensure_id(record)) {
            self.hashes[record] = self.hashes[record].wrapping_add(1);
            self.make_id(record);
        }
    }

    /// Whether the member `name` of `record` lists objects that are members wherever `record` is one.
    pub fn holds_members(&self, record: usize, name: &str) -> bool {
        let contents = || names::contents_member(&self.records[record].type_chain);
        is_listing(name) || (self.is_definition(record) && contents().contains(&name))
    }

    /// Gives ids to all definitions and members. An object that is both a member and drawn elsewhere
    /// becomes two.
    pub fn identify_members(&mut self) -> Result<(), WriteError> {
        let order = self.leaves_first()?;
        let count = self.records.len();
        let (mut is_member, mut is_free) = (vec![false; count], vec![false; count]);
        is_free[self.root] = true;
        let mut member_ids = FxHashSet::default();
        for &record in order.iter().rev() {
            let is_definition = self.is_definition(record);
            for (name, node) in &self.records[record].fields {
                if !self.holds_members(record, name) || !is_list_of_objects(node) {
                    node.for_each_link(0, &mut |link, _| is_free[link.record] = true);
                    continue;
                }
                for element in links_in(node).filter(|&element| !self.is_definition(element)) {
                    is_member[element] |= is_member[record] || is_definition;
                    if is_free[record] && !is_definition {
                        is_free[element] = true;
                        member_ids.extend(self.id(element).map(str::to_owned));
                    }
                }
            }
        }

        let mut definition_ids = FxHashSet::default();
        let mut as_member: Vec<_> = (0..count).collect();
        for record in order {
            if self.is_definition(record) {
                self.claim_id(record, &mut definition_ids);
            } else if is_member[record] {
                if is_free[record] {
                    as_member[record] = self.records.len();
                    self.records.push(self.records[record].clone());
                    self.hashes.push(!self.hashes[record]);
                }
                self.claim_id(as_member[record], &mut member_ids);
            } else {
                continue;
            }
            let record = as_member[record];
            let mut fields = std::mem::take(&mut self.records[record].fields);
            for (name, node) in &mut fields {
                if self.holds_members(record, name) && is_list_of_objects(node) {
                    relink(node, &|element| as_member[element]);
                }
            }
            self.records[record].fields = fields;
        }
        Ok(())
    }
}

pub fn is_list_of_objects(node: &Node<'_>) -> bool {
    node.list_len() == Some(links_in(node).count())
}

fn relink(node: &mut Node<'_>, target: &impl Fn(usize) -> usize) {
    match node {
        Node::Link(link) => link.record = target(link.record),
        Node::List(items) => items.iter_mut().for_each(|item| relink(item, target)),
        Node::Map(fields) => fields.iter_mut().for_each(|(_, node)| relink(node, target)),
        _ => {}
    }
}
