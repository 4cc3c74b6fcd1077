//! M

/// How much of its structure a model keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Structure {
    /// All definitions and instances.
    #[default]
    Kept,
    /// So many levels of instances. What is deeper is fused, to one mesh for each colour.
    Depth(usize),
    /// A mesh for each named part and colour. Where colours overlap, the later one takes the place.
    Disjoint,
    /// One solid.
    Fused,
    /// Every mesh at each of its places, with its transform baked in. Nothing is fused.
    Flat,
}
