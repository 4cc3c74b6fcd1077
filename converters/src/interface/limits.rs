//! Sizes past which a conversion is refused.

use std::fmt;

/// Declares each limit once: as a field of [`Limits`], and as a [`Limit`] that names that field.
macro_rules! limits {
    ($($(#[doc = $doc:literal])* $variant:ident $name:literal $field:ident: $type:ty = $default:expr;)*) => {
        /// Sizes past which a conversion is refused. The defaults are far above real use.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Limits {
            $($(#[doc = $doc])* pub $field: $type,)*
        }

        impl Default for Limits {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl Limits {
            /// The value of one limit.
            pub fn get(&self, limit: Limit) -> u64 {
                match limit {
                    $(Limit::$variant => self.$field as u64,)*
                }
            }

            /// Sets one limit, to at most what its field can hold.
            pub fn set(&mut self, limit: Limit, value: u64) {
                match limit {
                    $(Limit::$variant => self.$field = value.min(<$type>::MAX as u64) as $type,)*
                }
            }
        }

        /// One of the [`Limits`]. It displays as words, such as `list length`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Limit {
            $($(#[doc = $doc])* $variant,)*
        }

        impl Limit {
            /// Every limit.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
        }

        impl fmt::Display for Limit {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $name,)*
                })
            }
        }
    };
}

limits! {
    /// How deep lists and objects may lie inside each other in a file. Each level takes stack; the
    /// default fits in 2 MB.
    Nesting "nesting" nesting: usize = 256;
    /// How deep objects may lie inside each other once references are followed. Each definition starts
    /// afresh, so this does not limit the nesting of instances.
    ObjectDepth "object depth" object_depth: usize = 1_024;
    /// How many triangles, points or objects may be made by expanding instances or dividing curves.
    Triangles "triangles" triangles: u64 = 100_000_000;
    /// How many values may be added by repeating what is stored once, as an inline tree does.
    RepeatedValues "repeated values" repeated_values: u64 = 100_000_000;
    /// How many bytes may be unpacked from a 3MF archive or a bundle, loaded as buffers of glTF, or
    /// received from a server.
    UnpackedBytes "unpacked bytes" unpacked_bytes: u64 = 8 << 30;
    /// How deep brackets, blocks, includes and chains of operators may nest in the text of a script.
    SourceNesting "source nesting" source_nesting: usize = 20_000;
    /// How deep the modules of a script may call each other. OpenSCAD gets less than half as far.
    Recursion "recursion" recursion: usize = 20_000;
    /// How many bytes of stack the calls of a script may take, which bounds the recursion of functions.
    StackBytes "stack bytes" stack_bytes: usize = 128 << 20;
    /// How many tail calls in a row a function of a script may make. OpenSCAD stops at a tenth.
    TailCalls "tail calls" tail_calls: u64 = 10_000_000;
    /// How many elements a list of a script may have, and how many bytes a string.
    ListLength "list length" list_length: usize = 30_000_000;
    /// A range of this many numbers is skipped with a warning, and a C-style loop fails after as many
    /// turns. The default is OpenSCAD's.
    RangeLength "range length" range_length: u32 = 1_000_000;
    /// How large `$fn` may be.
    Sides "sides" sides: u64 = 10_000_000;
    /// How many vertices one primitive, extrusion or text may have, and how many points a height map.
    Vertices "vertices" vertices: u32 = 25_000_000;
}

impl Limits {
    /// Checks a count against one limit.
    ///
    /// # Errors
    /// If the count is greater.
    pub fn check(&self, limit: Limit, count: u64) -> Result<(), LimitError> {
        if count > self.get(limit) { Err(self.passed(limit)) } else { Ok(()) }
    }

    /// The error for something that passes one limit.
    pub fn passed(&self, limit: Limit) -> LimitError {
        LimitError { limit, value: self.get(limit) }
    }

    pub(crate) fn budget(&self, limit: Limit) -> Budget {
        Budget { spent: 0, error: self.passed(limit) }
    }
}

/// A limit has been passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the limit on {limit} is {value}")]
#[non_exhaustive]
pub struct LimitError {
    /// Which one.
    pub limit: Limit,
    /// What it was set to.
    pub value: u64,
}

/// A running total that has to stay within a limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    spent: u64,
    error: LimitError,
}

impl Budget {
    pub fn spend(&mut self, amount: u64) -> Result<(), LimitError> {
        self.spent = self.spent.saturating_add(amount);
        if self.spent > self.error.value { Err(self.error) } else { Ok(()) }
    }
}
