//! The `__closure` of each listed object: the objects that it leads to, each with the fewest references
//! on the way.
//!
//! Speckle's SDKs list all of them on every object. For a million instances of a definition with a
//! thousand objects in it, that would be a billion entries. Their readers need less: all objects on the
//! root, and on each other object those that it refers to itself. So closures are complete as long as that
//! is cheap, and otherwise hold the direct references only.

use std::borrow::Cow;

use crate::formats::speckle::order::leaves_first;

/// Complete closures may take this many entries for each object, and `SPARE_ENTRIES` more.
const ENTRIES_PER_OBJECT: usize = 4;
const SPARE_ENTRIES: usize = 4_096;

/// A listed object by its position, and how many references away it is.
pub type Entry = (u32, u32);

/// The references among the listed objects, of which the root is the first.
#[derive(Default)]
pub struct References {
    /// Sets of targets, one after another.
    targets: Vec<u32>,
    ends: Vec<usize>,
    /// Which of those sets each object refers to.
    sets: Vec<u32>,
}

impl References {
    /// Adds the next object, which refers to `targets`.
    pub fn push(&mut self, targets: &mut Vec<u32>) {
        targets.sort_unstable();
        targets.dedup();
        self.targets.append(targets);
        self.sets.push(self.ends.len() as u32);
        self.ends.push(self.targets.len());
    }

    /// Adds the next object, which refers to the same ones as `earlier`.
    pub fn push_like(&mut self, earlier: usize) {
        self.sets.push(self.sets[earlier]);
    }

    fn set_of(&self, object: usize) -> usize {
        self.sets[object] as usize
    }

    fn of(&self, object: usize) -> &[u32] {
        let set = self.set_of(object);
        &self.targets[set.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[set]]
    }
}

/// The closures of all objects but the root.
pub struct Closures {
    references: References,
    /// The closure for each set of targets, unless that is too much.
    complete: Option<Vec<Vec<Entry>>>,
}

impl Closures {
    pub fn new(references: References) -> Self {
        Self { complete: complete(&references), references }
    }

    pub fn of(&self, object: usize) -> Cow<'_, [Entry]> {
        match &self.complete {
            Some(closures) => Cow::Borrowed(&closures[self.references.set_of(object)]),
            None => self.references.of(object).iter().map(|&target| (target, 1)).collect(),
        }
    }
}

/// Gives up as soon as the entries pass their allowance.
fn complete(references: &References) -> Option<Vec<Vec<Entry>>> {
    let count = references.sets.len();
    let links =
        |object, links: &mut Vec<_>| links.extend(references.of(object).iter().map(|&it| it as usize));
    let mut allowance = ENTRIES_PER_OBJECT * count + SPARE_ENTRIES;
    let mut closures = vec![Vec::<Entry>::new(); references.ends.len()];
    for object in leaves_first(count, [0], links).ok()?.into_iter().filter(|&object| object > 0) {
        let (set, targets) = (references.set_of(object), references.of(object));
        let further = |target: u32| &closures[references.set_of(target as usize)];
        allowance = allowance.checked_sub(targets.iter().map(|&target| 1 + further(target).len()).sum())?;
        if closures[set].is_empty() {
            let mut closure = Vec::new();
            for &target in targets {
                let entries = [(target, 0)].into_iter().chain(further(target).iter().copied());
                closure.extend(entries.map(|(other, depth)| (other, depth + 1)));
            }
            closure.sort_unstable();
            closure.dedup_by_key(|(other, _)| *other);
            closures[set] = closure;
        }
    }
    Some(closures)
}
