//! The `__closure` of each listed object: the objects that it leads to, each with the fewest references
//! on the way.
//!
//! Speckle's SDKs list all of them on every object. For a million instances of a definition with a
//! thousand objects in it, that would be a billion entries. Their readers need less: all objects on the
//! root, and on each other object those that it refers to itself. So closures are complete as long as that
//! is cheap, and otherwise hold the direct references only.

use crate::formats::speckle::order::leaves_first;

/// Complete closures may take this many entries for each object, and `SPARE_ENTRIES` more.
const ENTRIES_PER_OBJECT: usize = 4;
const SPARE_ENTRIES: usize = 4_096;

/// A listed object by its position, and how many references away it is.
pub type Entry = (u32, u32);

/// The references among the listed objects, of which the root is the first.
#[derive(Default)]
pub struct References {
    /// The targets of all objects, one object after another.
    targets: Vec<u32>,
    ends: Vec<usize>,
}

impl References {
    /// Adds the next object, which refers to `targets`.
    pub fn push(&mut self, targets: &mut Vec<u32>) {
        targets.sort_unstable();
        targets.dedup();
        self.targets.append(targets);
        self.ends.push(self.targets.len());
    }

    fn of(&self, object: usize) -> &[u32] {
        &self.targets[object.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[object]]
    }
}

/// The closures of all objects but the root.
pub enum Closures {
    Complete(Vec<Vec<Entry>>),
    Direct(References),
}

impl Closures {
    pub fn new(references: References) -> Self {
        complete(&references).map_or(Self::Direct(references), Self::Complete)
    }

    pub fn of(&self, object: usize) -> Vec<Entry> {
        match self {
            Self::Complete(closures) => closures[object].clone(),
            Self::Direct(references) => references.of(object).iter().map(|&target| (target, 1)).collect(),
        }
    }
}

/// Gives up as soon as the entries pass their allowance.
fn complete(references: &References) -> Option<Vec<Vec<Entry>>> {
    let count = references.ends.len();
    let links =
        |object, links: &mut Vec<_>| links.extend(references.of(object).iter().map(|&it| it as usize));
    let mut allowance = ENTRIES_PER_OBJECT * count + SPARE_ENTRIES;
    let mut closures = vec![Vec::<Entry>::new(); count];
    for object in leaves_first(count, [0], links).ok()?.into_iter().filter(|&object| object > 0) {
        let mut closure = Vec::new();
        for &target in references.of(object) {
            let further = &closures[target as usize];
            allowance = allowance.checked_sub(1 + further.len())?;
            closure.extend([(target, 0)].iter().chain(further).map(|&(other, depth)| (other, depth + 1)));
        }
        closure.sort_unstable();
        closure.dedup_by_key(|(other, _)| *other);
        closures[object] = closure;
    }
    Some(closures)
}
