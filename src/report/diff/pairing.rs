//! Pairs the definitions of two models, whose ids have nothing in common.
//!
//! Only definitions with the same name are paired, in four rounds that ask for less and less: equal
//! parameters, geometry and colours; equal parameters; equal geometry; and nothing more. So if `peg(h=5)`
//! and `peg(h=8)` become `peg(h=8)` and `peg(h=6)`, the first round pairs the two `peg(h=8)`, and the
//! last round finds that `h` has changed from 5 to 6.

use std::collections::{HashMap, VecDeque};

use indexmap::{IndexMap, IndexSet};
use scadkit_objects::DefinitionId;

use super::snapshot::Snapshot;

/// Returns the id in the new model of each old definition that has a counterpart there.
pub fn pair_definitions<'a>(
    before: &'a IndexMap<DefinitionId, Snapshot>,
    after: &'a IndexMap<DefinitionId, Snapshot>,
) -> HashMap<DefinitionId, DefinitionId> {
    type Test = fn(&Snapshot, &Snapshot) -> bool;
    // Each round says whether the parameters must be equal, and has a further test.
    let rounds: [(bool, Test); 4] = [
        (true, |a, b| a.has_geometry_of(b) && a.is_painted_like(b)),
        (true, |_, _| true),
        (false, |a, b| a.has_geometry_of(b)),
        (false, |_, _| true),
    ];
    let mut pairs = HashMap::new();
    for (by_parameters, is_alike) in rounds {
        let key = |it: &'a Snapshot| (&it.name, by_parameters.then_some(&it.flat_parameters));
        let (paired, mut unpaired) =
            (IndexSet::<_>::from_iter(pairs.values().copied()), HashMap::<_, VecDeque<_>>::new());
        for (&id, snapshot) in after.iter().filter(|(id, _)| !paired.contains(*id)) {
            unpaired.entry(key(snapshot)).or_default().push_back(id);
        }
        for (&id, snapshot) in before {
            if let Some(others) = unpaired.get_mut(&key(snapshot)).filter(|_| !pairs.contains_key(&id))
                && let Some(at) = others.iter().position(|other| is_alike(snapshot, &after[other]))
            {
                pairs.extend(others.remove(at).map(|other| (id, other)));
            }
        }
    }
    pairs
}
