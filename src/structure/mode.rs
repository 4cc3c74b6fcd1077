//! Defines [`Structure`], the choice that `--depth`, `--disjoint`, `--fuse` and `--flatten` make.
//!
//! This file imports nothing.

/// How much of its structure a model keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Structure {
    /// All definitions and instances are kept.
    #[default]
    Kept,
    /// This many levels of instances are kept. Deeper ones are fused to one mesh for each colour.
    Depth(usize),
    /// Each named part has a mesh for each colour. Where colours overlap, the later one gets the space.
    Disjoint,
    /// Everything is fused to one solid.
    Fused,
    /// Every mesh is copied to each of its places, with its transform baked in. Nothing is fused.
    Flat,
}
