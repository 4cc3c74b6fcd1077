//! Matches the references of a file with its listed objects once all have been read.
//!
//! Looking up each id as it comes would miss the processor's cache every time. Sorting both sides by the hash of
//! the id takes a tenth of that time, and keeps neither the text of an id nor an entry for a variant.

use crate::formats::speckle::family::VariantId;
use crate::formats::speckle::names;
use crate::formats::speckle::record::{Link, Record};

/// Two halves need less padding than one `u128`.
type Key = (u64, u64);

fn key(id: &str) -> Key {
    let hash = xxhash_rust::xxh3::xxh3_128(id.as_bytes());
    ((hash >> 64) as u64, hash as u64)
}

/// A record, or a variant of it.
type Target = (usize, Option<VariantId>);

#[derive(Default)]
pub struct Directory {
    /// Each with its number, which stands for the record in a detached link until that is resolved.
    references: Vec<(Key, usize)>,
    listed: Vec<(Key, Target)>,
}

impl Directory {
    pub fn refer_to(&mut self, id: &str) -> Link {
        let number = self.references.len();
        self.references.push((key(id), number));
        Link::new(number, true)
    }

    pub fn list(&mut self, id: &str, record: usize, variant: Option<VariantId>) {
        self.listed.push((key(id), (record, variant)));
    }

    /// A number that all detached links to one object share.
    pub fn identify(&self, link: Link) -> u128 {
        let ((high, low), _) = self.references[link.record];
        u128::from(high) << 64 | u128::from(low)
    }

    /// Turns the detached links of all records to their targets. Returns `None` if the file has to be read
    /// without a directory.
    pub fn resolve<'r, 'a: 'r>(
        self,
        records: impl ExactSizeIterator<Item = &'r mut Record<'a>>,
    ) -> Option<()> {
        let (targets, mut is_sound) = (self.targets(records.len())?, true);
        for (name, node) in records.flat_map(|record| &mut record.fields) {
            node.for_each_link_mut(&mut |link| {
                if link.detached {
                    (link.record, link.variant) = targets[link.record];
                    is_sound &= link.variant.is_none() || !reads_record(name);
                }
            });
        }
        is_sound.then_some(())
    }

    /// The target of each reference, unless an id is missing or repeated.
    fn targets(mut self, records: usize) -> Option<Vec<Target>> {
        self.references.sort_unstable_by_key(|&(key, _)| key);
        self.listed.sort_unstable_by_key(|&(key, _)| key);
        if self.listed.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }

        let mut targets = vec![(0, None); self.references.len()];
        let (mut references, mut is_loose) = (self.references.iter().peekable(), vec![false; records]);
        for &(key, target @ (record, _)) in &self.listed {
            is_loose[record] |= references.peek().is_none_or(|(wanted, _)| *wanted != key);
            while let Some(&(_, number)) = references.next_if(|(wanted, _)| *wanted == key) {
                targets[number] = target;
            }
        }
        // An instance that nothing refers to might be the root, or be counted in a note, so it needs a record.
        let has_loose_family =
            self.listed.iter().any(|&(_, (record, variant))| variant.is_some() && is_loose[record]);
        (references.next().is_none() && !has_loose_family).then_some(targets)
    }
}

/// Whether a member takes the record that it links to for something other than an object.
fn reads_record(member: &str) -> bool {
    [names::TRANSFORM_MEMBER, names::UNUSED].contains(&member) || names::DEFINITION.contains(&member)
}
