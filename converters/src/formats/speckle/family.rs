//! Families of instances, which the reader and the writer keep as one record.
//!
//! A large model is mostly instances that differ only in their matrix, and in the texts and numbers among their
//! members, such as a name. The first of such a family is its *prototype*, and has a record. The others are
//! *variants*, and keep only their own values. A link to a variant is a link to the prototype with a
//! [`VariantId`], so code that follows or rewrites records needs to know nothing of them.

use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;

/// A variant, by its position among those of the reader or the writer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariantId(NonZeroU32);

impl VariantId {
    /// Returns `None` if there are too many.
    pub fn new(index: usize) -> Option<Self> {
        NonZeroU32::new(u32::try_from(index + 1).ok()?).map(Self)
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// Gathers what the instances of a family have in common, to tell it from other families.
#[derive(Default)]
pub struct Fingerprint(Vec<u8>);

impl Fingerprint {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn add(&mut self, part: impl Hash) {
        part.hash(self);
    }

    pub fn family(&self) -> u128 {
        xxhash_rust::xxh3::xxh3_128(&self.0)
    }
}

impl Hasher for Fingerprint {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.family() as u64
    }
}
