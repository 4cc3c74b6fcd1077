//! Gives each record and each variant its id, which is the hash of its content.

use rayon::prelude::*;
use serde::{Serialize, Serializer, ser};

use super::variants::{Expansion, Variant};
use crate::formats::speckle::family::VariantId;
use crate::formats::speckle::hash::Hasher;
use crate::formats::speckle::record::{Link, Record};

/// This many variants are worth a task for another thread.
const TASK: usize = 1 << 10;
/// This many are hashed before their ids are put in place.
const ROUND: usize = 1 << 16;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
// The alignment of a `u128` would add padding to each of a million entries in a list.
#[repr(Rust, packed(4))]
pub struct Id(u128);

impl std::fmt::Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:032x}", { self.0 })
    }
}

impl Serialize for Id {
    /// Gives the same text as `Display`, which would take a fifth of the time for writing an instance.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digit = |value: u8| if value < 10 { b'0' + value } else { b'a' - 10 + value };
        let mut digits = [[0; 2]; 16];
        for (pair, byte) in digits.iter_mut().zip(self.0.to_be_bytes()) {
            *pair = [digit(byte >> 4), digit(byte & 15)];
        }
        serializer.serialize_str(str::from_utf8(digits.as_flattened()).map_err(ser::Error::custom)?)
    }
}

#[derive(Clone, Copy, Default)]
struct VariantIds {
    instance: Id,
    transform: Id,
}

pub struct Ids {
    of_records: Vec<Id>,
    of_variants: Vec<VariantIds>,
}

impl Ids {
    /// `order` has each record after those that it links to.
    pub fn new<'a>(records: &[Record<'a>], variants: &[Variant<'a>], order: &[usize]) -> Self {
        let mut ids = Self {
            of_records: vec![Id::default(); records.len()],
            of_variants: vec![VariantIds::default(); variants.len()],
        };
        let (mut hasher, mut linked) = (Hasher::for_ids(), Vec::new());
        for &position in order {
            linked.clear();
            records[position].for_each_link(|link, _| linked.extend(link.variant));
            for round in linked.chunks(ROUND) {
                let hash = |task| ids.hash_variants(records, variants, task);
                let hashed: Vec<_> = if round.len() > TASK {
                    round.par_chunks(TASK).map(hash).collect()
                } else {
                    vec![hash(round)]
                };
                for (variant, hashed) in round.iter().zip(hashed.into_iter().flatten()) {
                    ids.of_variants[variant.index()] = hashed;
                }
            }
            ids.of_records[position] = Id(hasher.hash(&records[position], |link| ids.of(link).0));
        }
        ids
    }

    fn hash_variants<'a>(
        &self,
        records: &[Record<'a>],
        variants: &[Variant<'a>],
        chosen: &[VariantId],
    ) -> Vec<VariantIds> {
        let (mut hasher, mut expansion) = (Hasher::for_ids(), Expansion::default());
        let hash = |variant: &VariantId| {
            expansion.fill(records, variants[variant.index()]);
            let transform = Id(hasher.hash(&expansion.transform, |link| self.of(link).0));
            let identify = |link: Link| match link.record == expansion.transform_position {
                true => transform.0,
                false => self.of(link).0,
            };
            VariantIds { instance: Id(hasher.hash(&expansion.instance, identify)), transform }
        };
        chosen.iter().map(hash).collect()
    }

    pub fn of(&self, link: Link) -> Id {
        match link.variant {
            Some(variant) => self.of_variants[variant.index()].instance,
            None => self.of_records[link.record],
        }
    }

    pub fn of_transform(&self, variant: VariantId) -> Id {
        self.of_variants[variant.index()].transform
    }
}
