//! Compares two models.
//!
//! The comparison takes a snapshot of the root and of each definition, pairs the old definitions with the
//! new ones, and compares each pair once. A change to a screw is thus reported once, however many screws
//! the model places.

mod change;
mod members;
mod nearby;
mod pairing;
mod snapshot;

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use scadkit_objects::{DefinitionId, Model, Transform};

pub use change::{Change, DefinitionRef, Dimensions, Owner, Paint, Pose, Subject};
use members::FlatMembers;
pub use members::{MemberChange, MemberValue};
use nearby::PointGrid;
use snapshot::{InstanceSnapshot, ModelSnapshot, Snapshot, TOLERANCE, paint_key, tolerance};

use super::prepare::{ReportError, ReportOptions, with_prepared};

/// Lists the differences between two models. The list is empty if they are equal but for their units, the
/// order of their objects, and rounding to single precision.
///
/// Removed and added definitions come first. The changes in the root follow, and then those in each
/// definition.
///
/// ```
/// use scadkit::report::{self, Change, ReportOptions};
/// use scadkit::{Loader, Memory, Structure};
///
/// let model = |script: &str| {
///     Loader::new().world(Memory::default().file("a.scad", script)).open("a.scad")?.model(Structure::Kept)
/// };
/// let old = model("module peg() cube(1); peg();")?;
/// let new = model("module peg() cube(1); translate([5, 0]) peg();")?;
///
/// let changes = report::diff(&old, &new, &ReportOptions::default())?;
/// assert_eq!(changes[0].to_string(), "moved instance of peg in the model: [0, 0, 0] → [5, 0, 0]");
/// assert!(matches!(&changes[..], [Change::InstanceMoved { definition, .. }] if definition.name == "peg"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If either model exceeds a limit, or has malformed geometry without a display value.
pub fn diff(old: &Model, new: &Model, options: &ReportOptions) -> Result<Vec<Change>, ReportError> {
    let old = &with_prepared(old, options, ModelSnapshot::new)?;
    let new = &with_prepared(new, options, ModelSnapshot::new)?;
    let pairs = &pairing::pair_definitions(&old.definitions, &new.definitions);
    let mut comparison = Comparison { old, new, pairs, changes: vec![] };
    comparison.unpaired_definitions();
    comparison.snapshots(&Owner::Root, &old.root, &new.root);
    for (id, snapshot) in old.definitions.iter().rev() {
        if let Some(id) = pairs.get(id) {
            comparison.snapshots(&Owner::Definition(new.reference(*id)), snapshot, &new.definitions[id]);
        }
    }
    Ok(comparison.changes)
}

struct Comparison<'a> {
    old: &'a ModelSnapshot,
    new: &'a ModelSnapshot,
    /// This map gives the new id for the old id of each definition that both models have.
    pairs: &'a HashMap<DefinitionId, DefinitionId>,
    changes: Vec<Change>,
}

/// A key that identifies a definition across both models.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Counterpart {
    /// The new model has the definition, under this id.
    New(DefinitionId),
    /// Only the old model has the definition, under this id.
    OldOnly(DefinitionId),
}

impl Comparison<'_> {
    fn unpaired_definitions(&mut self) {
        for (&id, snapshot) in self.old.definitions.iter().filter(|(id, _)| !self.pairs.contains_key(*id)) {
            let (definition, parameters) = (self.old.reference(id), snapshot.parameters.clone());
            self.changes.push(Change::DefinitionRemoved { definition, parameters });
        }
        let paired: HashSet<_> = self.pairs.values().collect();
        for (&id, snapshot) in self.new.definitions.iter().filter(|(id, _)| !paired.contains(id)) {
            let (definition, parameters) = (self.new.reference(id), snapshot.parameters.clone());
            self.changes.push(Change::DefinitionAdded { definition, parameters });
        }
    }

    fn snapshots(&mut self, owner: &Owner, old: &Snapshot, new: &Snapshot) {
        let members = old.flat_parameters.changes_to(&new.flat_parameters);
        if !members.is_empty() {
            self.changes.push(Change::ParametersChanged { owner: owner.clone(), members });
        }
        let is_reshaped = !old.has_geometry_of(new);
        if is_reshaped {
            let (old, new) = (old.dimensions(), new.dimensions());
            self.changes.push(Change::GeometryChanged { owner: owner.clone(), old, new });
        }
        let (old_paints, new_paints) = (old.paints(), new.paints());
        if !old.has_paints_of(new) && !old_paints.is_empty() && !new_paints.is_empty() {
            self.changes.push(Change::ColorsChanged {
                owner: owner.clone(),
                old: old_paints,
                new: new_paints,
            });
        } else if !is_reshaped && !old.is_painted_like(new) {
            self.changes.push(Change::ColorsMoved { owner: owner.clone() });
        }
        self.elements(owner, old, new);
        self.instances(owner, &old.instances, &new.instances);
    }

    fn elements(&mut self, owner: &Owner, old: &Snapshot, new: &Snapshot) {
        let mut by_subject = IndexMap::<&Subject, [Vec<&FlatMembers>; 2]>::new();
        for (side, snapshot) in [old, new].into_iter().enumerate() {
            for (subject, members) in &snapshot.elements {
                by_subject.entry(subject).or_default()[side].push(members);
            }
        }
        for (subject, [mut removed, mut added]) in by_subject {
            // Elements that both sides have cancel out.
            let mut surplus = HashMap::<_, isize>::new();
            removed.iter().for_each(|&members| *surplus.entry(members).or_default() += 1);
            added.iter().for_each(|&members| *surplus.entry(members).or_default() -= 1);
            for (side, sign) in [(&mut removed, 1), (&mut added, -1)] {
                side.retain(|members| {
                    let left = surplus.get_mut(members).filter(|left| left.signum() == sign);
                    left.map(|left| *left -= sign).is_some()
                });
            }
            // The remaining elements are paired in their order.
            for index in 0..removed.len().max(added.len()) {
                let (owner, subject) = (owner.clone(), subject.clone());
                self.changes.push(match (removed.get(index), added.get(index)) {
                    (Some(old), Some(new)) => {
                        Change::MembersChanged { owner, subject, members: old.changes_to(new) }
                    }
                    (Some(_), None) => Change::ElementRemoved { owner, subject },
                    (None, _) => Change::ElementAdded { owner, subject },
                });
            }
        }
    }

    fn instances(&mut self, owner: &Owner, old: &[InstanceSnapshot], new: &[InstanceSnapshot]) {
        let origin = |instance: &InstanceSnapshot| instance.transform.apply([0.0; 3]);
        let tolerance = tolerance(new.iter().map(origin));
        let grid = PointGrid::new(tolerance, new.iter().map(origin).zip(0..));

        // Each old instance is matched with a new one that has the same definition and transform.
        let mut is_matched = vec![false; new.len()];
        let mut unmatched = IndexMap::<Counterpart, [Vec<&InstanceSnapshot>; 2]>::new();
        for instance in old {
            let id = instance.definition;
            let key = self.pairs.get(&id).copied().map_or(Counterpart::OldOnly(id), Counterpart::New);
            let is_same = |&index: &usize| {
                !is_matched[index]
                    && key == Counterpart::New(new[index].definition)
                    && is_oriented_alike(&instance.transform, &new[index].transform)
            };
            let Some(index) = grid.at(origin(instance)).copied().find(is_same) else {
                unmatched.entry(key).or_default()[0].push(instance);
                continue;
            };
            is_matched[index] = true;
            if paint_key(instance.paint) != paint_key(new[index].paint) {
                self.changes.push(Change::InstanceRecolored {
                    owner: owner.clone(),
                    definition: self.new.reference(new[index].definition),
                    old: instance.paint,
                    new: new[index].paint,
                });
            }
        }
        for (instance, _) in new.iter().zip(is_matched).filter(|(_, is_matched)| !is_matched) {
            unmatched.entry(Counterpart::New(instance.definition)).or_default()[1].push(instance);
        }

        // The unmatched instances of each definition are paired in their order, and count as moved.
        let pose = |instance: &InstanceSnapshot| Box::new(Pose { transform: instance.transform, tolerance });
        for [removed, added] in unmatched.into_values() {
            self.changes.extend(removed.iter().zip(&added).map(|(old, new)| Change::InstanceMoved {
                owner: owner.clone(),
                definition: self.new.reference(new.definition),
                old: pose(old),
                new: pose(new),
            }));
            self.changes.extend(removed.iter().skip(added.len()).map(|old| Change::InstanceRemoved {
                owner: owner.clone(),
                definition: self.old.reference(old.definition),
                pose: pose(old),
            }));
            self.changes.extend(added.iter().skip(removed.len()).map(|new| Change::InstanceAdded {
                owner: owner.clone(),
                definition: self.new.reference(new.definition),
                pose: pose(new),
            }));
        }
    }
}

/// Returns whether two transforms turn and scale alike, but for rounding.
fn is_oriented_alike(a: &Transform, b: &Transform) -> bool {
    (a.matrix() - b.matrix()).fixed_view::<3, 3>(0, 0).amax() <= 10.0 * TOLERANCE
}
