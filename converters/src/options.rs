//! Options and limits. Start from `default()` and set the fields that matter.

use scadkit_objects::Units;

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The units of a file that states none. The default is millimetres.
    pub units: Option<Units>,
    /// What to refuse.
    pub limits: Limits,
}

/// How to write. A format ignores what does not apply to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Write text where the format is binary by default.
    pub ascii: bool,
    /// Write Speckle data as one nested tree, with nothing detached.
    pub inline: bool,
    /// The units of a format that cannot state any. The default is millimetres.
    pub units: Option<Units>,
    /// What to refuse.
    pub limits: Limits,
}

/// Sizes past which a conversion is refused. The defaults are far above real use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep lists and objects may lie inside each other in a file. Each level takes stack; the
    /// default fits in 2 MB.
    pub nesting: usize,
    /// How deep objects may lie inside each other once references are followed. Each definition starts
    /// afresh, so this does not limit the nesting of instances.
    pub object_depth: usize,
    /// How many triangles a format without instances may be given.
    pub triangles: u64,
    /// How many values may be added by repeating what is stored once, as an inline tree does.
    pub repeated_values: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { nesting: 256, object_depth: 1_024, triangles: 100_000_000, repeated_values: 100_000_000 }
    }
}
