//! Definitions, and the instances that place them.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use crate::{Base, Members, Object, Transform};

/// Contents that are stored once and placed any number of times.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Definition {
    /// Its name, which need not be unique.
    pub name: String,
    /// Geometry, and instances of other definitions.
    pub contents: Vec<Arc<Object>>,
    /// The values that it was made from.
    pub parameters: Members,
    /// Where a script defines it.
    pub source: Option<Source>,
    /// The fields that every object has, such as its units and its dynamic members.
    pub base: Base,
}

impl Definition {
    /// The member that is true if a script has made it with `part()`.
    pub const IS_PART: &str = "isPart";

    /// The member that is true if its module is in a library.
    pub const IN_LIBRARY: &str = "inLibrary";

    /// Whether a member such as [`IS_PART`](Self::IS_PART) is true.
    pub fn has_flag(&self, member: &str) -> bool {
        self.base.members.get(member) == Some(&true.into())
    }

    /// A definition without parameters or source.
    pub fn new(name: impl Into<String>, contents: Vec<Arc<Object>>) -> Self {
        Self { name: name.into(), contents, ..Self::default() }
    }
}

/// A place in a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// A relative path.
    pub file: String,
    /// Counted from 1.
    pub line: u32,
}

impl Source {
    /// The place at `line` of `file`.
    pub fn new(file: impl Into<String>, line: u32) -> Self {
        Self { file: file.into(), line }
    }
}

/// Names a definition within its [`Definitions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefinitionId(u32);

impl DefinitionId {
    /// How many definitions were added before this one.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The definitions of a model. Indexing panics on an id that is out of range.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Definitions(Vec<Definition>);

impl Definitions {
    /// No definitions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a definition. To get an id ahead of the contents, add an empty one and fill it later.
    pub fn add(&mut self, definition: Definition) -> DefinitionId {
        self.0.push(definition);
        DefinitionId((self.0.len() - 1) as u32)
    }

    /// The definition with this id.
    pub fn get(&self, id: DefinitionId) -> Option<&Definition> {
        self.0.get(id.index())
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// All of them, in the order of their addition.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (DefinitionId, &Definition)> {
        self.0.iter().enumerate().map(|(index, definition)| (DefinitionId(index as u32), definition))
    }
}

impl Index<DefinitionId> for Definitions {
    type Output = Definition;

    fn index(&self, id: DefinitionId) -> &Definition {
        &self.0[id.index()]
    }
}

impl IndexMut<DefinitionId> for Definitions {
    fn index_mut(&mut self, id: DefinitionId) -> &mut Definition {
        &mut self.0[id.index()]
    }
}

/// One placement of a definition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The definition that the instance places.
    pub definition: DefinitionId,
    /// The transform from the coordinates of the definition to those around the instance.
    pub transform: Transform,
    /// The elements that it hosts. They lie in the coordinates around it: `transform` does not move them.
    pub hosted: Vec<Arc<Object>>,
    /// The other members of the transform, where a file stored that as an object of its own.
    pub transform_base: Option<Box<Base>>,
    /// The fields that every object has, such as its units and its dynamic members.
    pub base: Base,
}

impl Instance {
    /// An instance that hosts nothing.
    pub fn new(definition: DefinitionId, transform: Transform) -> Self {
        Self { definition, transform, hosted: Vec::new(), transform_base: None, base: Base::default() }
    }
}
