//! Records how a file laid out the members of an object, apart from their values.

use std::sync::Arc;

use indexmap::IndexMap;

/// Where a file keeps the value of a member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Storage {
    /// Wherever the writer sees fit.
    #[default]
    Unspecified,
    /// Inside the object.
    Inline,
    /// Its objects are stored apart and referred to.
    Detached,
    /// It is a list, stored apart in pieces.
    Chunked,
}

/// The spelling, order and storage of all members of an object, typed and dynamic, as a file had them.
///
/// Readers record it so that writers can give the object back as it came. Clones share their data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout(Arc<IndexMap<Arc<str>, Storage>>);

impl Layout {
    /// The position and the storage of the member `name`.
    pub fn find(&self, name: &str) -> Option<(usize, Storage)> {
        // Most objects have so few members that comparing their names takes less time than hashing one.
        if self.0.len() <= 16 {
            return self
                .iter()
                .enumerate()
                .find(|(_, (own, _))| *own == name)
                .map(|(position, it)| (position, it.1));
        }
        self.0.get_full(name).map(|(position, _, storage)| (position, *storage))
    }

    /// The members, in order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Storage)> {
        self.0.iter().map(|(name, storage)| (&**name, *storage))
    }
}

impl<N: Into<Arc<str>>> FromIterator<(N, Storage)> for Layout {
    fn from_iter<I: IntoIterator<Item = (N, Storage)>>(members: I) -> Self {
        Self(Arc::new(members.into_iter().map(|(name, storage)| (name.into(), storage)).collect()))
    }
}
