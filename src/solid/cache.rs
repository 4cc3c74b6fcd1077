//! Keeps the results of jobs from one build to the next, for `view`, `--watch`, `--all-sets` and measured shapes.
//!
//! Each run of a script makes a new tree with new node ids, so a result is stored under a hash of its
//! subtree's contents. After an edit to the lid of a box, the subtree of the box has the same hash as before,
//! and only the lid is built again.

use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::Xxh3;

use super::geometry::Geometry;
use crate::tree::{NodeId, NodeKind, Shape, Tree};

/// A result is dropped once this many builds in a row have not had its subtree.
const KEPT_BUILDS: u64 = 4;

/// A hash of everything that determines the geometry of a subtree.
pub type Digest = u128;

/// Which result of a node is computed. A node can be needed, and cached, in several ways.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Task {
    /// The node's own geometry. For a node that only groups others, that is their union.
    Build,
    /// The same, for a node that is cut out of another. Its unions close the cracks that rounding opens.
    Cutter,
    /// The node's convex hull, which can be computed without the union of its parts.
    Hull,
}

/// The results of earlier builds. Several threads may use it at once.
#[derive(Default)]
pub struct Cache(Mutex<CacheState>);

#[derive(Default)]
struct CacheState {
    /// The number of builds that have begun.
    builds: u64,
    /// Each result, with the number of the last build whose tree had its subtree.
    entries: FxHashMap<(Digest, Task), (Arc<Geometry>, u64)>,
    /// The subtrees among the entries that a script has measured.
    measured: FxHashSet<Digest>,
    /// The number of measurements that are being planned.
    measuring: usize,
}

impl Cache {
    /// Returns the digests of `nodes`, which must include all their descendants, and drops the results that
    /// have gone unused for too long.
    pub(super) fn begin_build(
        &self,
        tree: &Tree,
        nodes: impl Iterator<Item = NodeId>,
    ) -> FxHashMap<NodeId, Digest> {
        let mut nodes: Vec<_> = nodes.collect();
        // Children have lower ids than their parents, so this order hashes them first.
        nodes.sort_unstable();
        let mut digests = FxHashMap::default();
        for id in nodes {
            digests.insert(id, digest(tree, id, &digests));
        }

        // Mark the results that this tree can use, and drop the stale ones.
        let CacheState { builds, entries, measured, measuring } = &mut *self.state();
        *builds += u64::from(*measuring == 0);
        for key in digests
            .values()
            .flat_map(|&digest| [Task::Build, Task::Cutter, Task::Hull].map(|task| (digest, task)))
        {
            entries.entry(key).and_modify(|(_, used)| *used = *builds);
        }
        if *measuring == 0 {
            entries.retain(|_, (_, used)| *used + KEPT_BUILDS > *builds);
            measured.retain(|&digest| entries.contains_key(&(digest, Task::Build)));
        }
        digests
    }

    /// Runs `plan` without counting it as a build, because a script may measure any number of shapes before
    /// its output needs the first.
    pub(super) fn without_ageing<T>(&self, plan: impl FnOnce() -> T) -> T {
        self.state().measuring += 1;
        let planned = plan();
        self.state().measuring -= 1;
        planned
    }

    pub(super) fn note_measured(&self, digest: Digest) {
        self.state().measured.insert(digest);
    }

    pub(super) fn is_measured(&self, digest: Digest) -> bool {
        self.state().measured.contains(&digest)
    }

    pub(super) fn get(&self, key: (Digest, Task)) -> Option<Arc<Geometry>> {
        let kept = self.state().entries.get(&key).map(|(geometry, _)| geometry.clone());
        kept.filter(|geometry| match &**geometry {
            Geometry::Solid(pieces) => pieces.iter().all(|piece| piece.mesh.reuse()),
            Geometry::Flat(_) => true,
        })
    }

    pub(super) fn insert(&self, key: (Digest, Task), geometry: Arc<Geometry>) {
        let state = &mut *self.state();
        state.entries.insert(key, (geometry, state.builds));
    }

    fn state(&self) -> MutexGuard<'_, CacheState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The digest of the node `id`, given those of its children.
fn digest(tree: &Tree, id: NodeId, known: &FxHashMap<NodeId, Digest>) -> Digest {
    let (node, mut hasher) = (&tree[id], TextHasher(Xxh3::new()));
    match (&node.kind, &node.children[..]) {
        (NodeKind::Shape(Shape::Polyhedron(polyhedron)), _) => {
            polyhedron.points.as_flattened().iter().for_each(|it| hasher.0.update(&it.to_le_bytes()));
            polyhedron.faces().for_each(|face| std::hash::Hash::hash(face, &mut hasher.0));
        }
        // `Debug` shows every field, and every number exactly.
        (kind @ (NodeKind::Shape(_) | NodeKind::Transform(_) | NodeKind::Operation(_)), _) => {
            _ = write!(hasher, "{kind:?}")
        }
        // Calls, colours and the like do not change geometry, so such a node has the digest of its child.
        (_, [only]) if tree.traits(id).dimension.is_some() => return known[only],
        _ => hasher.0.update(&[u8::from(tree.traits(id).dimension.is_some())]),
    }
    node.children.iter().for_each(|child| hasher.0.update(&known[child].to_le_bytes()));
    hasher.0.digest128()
}

/// Feeds formatted text to a hasher without building a string.
struct TextHasher(Xxh3);

impl Write for TextHasher {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0.update(text.as_bytes());
        Ok(())
    }
}
