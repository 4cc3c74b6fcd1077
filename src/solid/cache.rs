//! Geometry that outlives its object tree, for a script that is run again and again.

use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3;

use super::geometry::Geometry;
use crate::tree::{Kind, NodeId, Shape, Tree};

/// For how many builds geometry is kept after the last one whose tree had it.
const KEPT_BUILDS: u64 = 4;

/// Stands for all that decides the geometry of a subtree.
pub type Digest = u128;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Task {
    /// Whatever the node's kind says; for a node that only holds others, their union.
    Build,
    /// The node's convex hull, which takes no union of its parts.
    Hull,
}

#[derive(Default)]
pub struct Cache(Mutex<CacheState>);

#[derive(Default)]
struct CacheState {
    builds: u64,
    /// With the last build that had it in its tree.
    entries: FxHashMap<(Digest, Task), (Arc<Geometry>, u64)>,
}

impl Cache {
    /// The digests of `nodes`, among which are all their descendants. Forgets what has long been unused.
    pub(super) fn begin_build(
        &self,
        tree: &Tree,
        nodes: impl Iterator<Item = NodeId>,
    ) -> FxHashMap<NodeId, Digest> {
        let mut nodes: Vec<_> = nodes.collect();
        // A node is made after its children.
        nodes.sort_unstable();
        let mut digests = FxHashMap::default();
        for id in nodes {
            digests.insert(id, digest(tree, id, &digests));
        }

        let CacheState { builds, entries } = &mut *self.state();
        *builds += 1;
        for key in digests.values().flat_map(|&digest| [(digest, Task::Build), (digest, Task::Hull)]) {
            entries.entry(key).and_modify(|(_, used)| *used = *builds);
        }
        entries.retain(|_, (_, used)| *used + KEPT_BUILDS > *builds);
        digests
    }

    pub(super) fn get(&self, key: (Digest, Task)) -> Option<Arc<Geometry>> {
        self.state().entries.get(&key).map(|(geometry, _)| geometry.clone())
    }

    pub(super) fn insert(&self, key: (Digest, Task), geometry: Arc<Geometry>) {
        let state = &mut *self.state();
        state.entries.insert(key, (geometry, state.builds));
    }

    fn state(&self) -> MutexGuard<'_, CacheState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn digest(tree: &Tree, id: NodeId, known: &FxHashMap<NodeId, Digest>) -> Digest {
    let (node, mut hasher) = (&tree[id], TextHasher(Xxh3::new()));
    match (&node.kind, &node.children[..]) {
        (Kind::Shape(Shape::Polyhedron(polyhedron)), _) => {
            polyhedron.points.as_flattened().iter().for_each(|it| hasher.0.update(&it.to_le_bytes()));
            polyhedron.faces().for_each(|face| std::hash::Hash::hash(face, &mut hasher.0));
        }
        // `Debug` shows every field, and every number exactly.
        (kind @ (Kind::Shape(_) | Kind::Transform(_) | Kind::Operation(_)), _) => {
            _ = write!(hasher, "{kind:?}")
        }
        (_, [only]) if tree.traits(id).dimension.is_some() => return known[only],
        _ => hasher.0.update(&[u8::from(tree.traits(id).dimension.is_some())]),
    }
    node.children.iter().for_each(|child| hasher.0.update(&known[child].to_le_bytes()));
    hasher.0.digest128()
}

struct TextHasher(Xxh3);

impl Write for TextHasher {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0.update(text.as_bytes());
        Ok(())
    }
}
