//! Decides which shells form one object. A slicer drops each object to the bed and may move it, so what
//! has to keep its place against something else belongs to the same object.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use scadkit_objects::printing::Role;
use scadkit_objects::{Bounds, Units};

use super::box_tree::BoxTree;
use super::contact::{Contact, PlacedShell};
use super::inventory::Inventory;
use super::scene::Scene;
use crate::Note;
use crate::interface::notes::Losses;

/// Surfaces that are closer than this, in millimetres, touch.
const TOLERANCE: f64 = 1e-3;

/// One object of a slicer.
pub(super) struct Group {
    /// For each of its leaves, the shells that it has of that leaf.
    pub members: BTreeMap<usize, Vec<usize>>,
    /// The innermost node around all that it prints.
    pub holder: usize,
    bounds: Bounds,
}

/// A shell of a leaf that is printed.
struct Body<'a> {
    leaf: usize,
    placed: PlacedShell<'a>,
    /// Whether it is neither a named mesh nor in a named part.
    is_loose: bool,
    is_separate: bool,
}

/// The objects, in the order of their first shells.
pub(super) fn group(scene: &Scene<'_>, inventory: &Inventory<'_>, notes: &mut Vec<Note>) -> Vec<Group> {
    let tolerance = TOLERANCE * Units::Millimeters.factor_to(inventory.units);
    let contact = Contact { tolerance, ignores_height: false };
    let bodies = bodies(scene, inventory);
    let mut sets = UnionFind::new(bodies.len());
    join_named(scene, &bodies, &mut sets);
    join_neighbours(&bodies, contact, &mut sets);
    join_raised(&bodies, tolerance, &mut sets);

    let mut groups = IndexMap::new();
    let mut group_of = Vec::new();
    for (body, set) in bodies.iter().zip(sets.into_labeling()) {
        let PlacedShell { shell, bounds, .. } = body.placed;
        let entry = groups.entry(set);
        group_of.push(entry.index());
        let (first, group) =
            entry.or_insert((body.leaf, Group { members: BTreeMap::new(), holder: 0, bounds }));
        if !group.members.contains_key(&body.leaf) {
            group.holder = scene.around(*first, body.leaf);
        }
        group.members.entry(body.leaf).or_default().push(shell);
        group.bounds = group.bounds.union(bounds);
    }
    let mut groups = Vec::from_iter(groups.into_values().map(|(_, group)| group));
    notes.extend(add_volumes(scene, inventory, &bodies, &group_of, contact, &mut groups));
    groups
}

fn bodies<'a>(scene: &'a Scene<'a>, inventory: &'a Inventory<'a>) -> Vec<Body<'a>> {
    let mut bodies = Vec::new();
    for (leaf, shape) in scene.leaves.iter().map(|it| it.shape).enumerate().filter(|it| it.1.role.is_none()) {
        let (node, surface) = (scene.holder(leaf), &inventory.surfaces[shape.surface]);
        let is_loose = node.whole.is_none() && !shape.is_named;
        let is_separate = node.whole.is_some_and(|whole| scene.nodes[whole].contents.is_separate);
        bodies.extend((0..surface.shells.len()).filter_map(|shell| {
            let bounds = surface.bounds([shell], &node.world)?;
            let placed = PlacedShell { surface, shell, transform: &node.world, bounds };
            Some(Body { leaf, placed, is_loose, is_separate })
        }));
    }
    bodies
}

/// Joins the shells of each named part and each named mesh.
fn join_named(scene: &Scene<'_>, bodies: &[Body<'_>], sets: &mut UnionFind<usize>) {
    let (mut first_of_part, mut first_of_leaf) =
        (vec![None; scene.nodes.len()], vec![None; scene.leaves.len()]);
    for (position, body) in bodies.iter().enumerate().filter(|(_, body)| !body.is_loose) {
        let first = match scene.holder(body.leaf).whole {
            Some(part) => &mut first_of_part[part],
            None => &mut first_of_leaf[body.leaf],
        };
        sets.union(*first.get_or_insert(position), position);
    }
}

/// Joins what touches. Loose shells are joined if only their footprints do, since those may be the links of
/// a chain, or a solid and its cavity.
fn join_neighbours(bodies: &[Body<'_>], contact: Contact, sets: &mut UnionFind<usize>) {
    let joinable = || (0..).zip(bodies).filter(|(_, body)| !body.is_separate);
    let tree = BoxTree::new(joinable().map(|(position, body)| (position, body.placed.bounds)).collect());
    for (position, body) in joinable() {
        let reach = Contact { ignores_height: body.is_loose, ..contact };
        let near = tree.find(|bounds| reach.between_boxes(bounds, &body.placed.bounds));
        for (a, b) in near.filter(|&other| other < position).map(|other| (position as usize, other as usize))
        {
            let (other, placed) = (&bodies[b], &body.placed);
            let contact = Contact { ignores_height: body.is_loose && other.is_loose, ..contact };
            if sets.find_mut(a) != sets.find_mut(b)
                && contact.between_boxes(&placed.bounds, &other.placed.bounds)
                && contact.between_shells(placed, &other.placed)
            {
                sets.union(a, b);
            }
        }
    }
}

/// Joins all shells of a loose mesh if their objects begin at different heights.
fn join_raised(bodies: &[Body<'_>], tolerance: f64, sets: &mut UnionFind<usize>) {
    let labels = sets.clone().into_labeling();
    let mut bottoms = vec![f64::INFINITY; bodies.len()];
    for (body, &set) in bodies.iter().zip(&labels) {
        bottoms[set] = bottoms[set].min(body.placed.bounds.min[2]);
    }
    let mut first = 0;
    for shells in bodies.chunk_by(|a, b| a.leaf == b.leaf) {
        let others = first + 1..first + shells.len();
        if others.clone().any(|other| (bottoms[labels[other]] - bottoms[labels[first]]).abs() > tolerance) {
            others.for_each(|other| _ = sets.union(first, other));
        }
        first += shells.len();
    }
}

/// Gives each volume to the objects that it acts on.
fn add_volumes(
    scene: &Scene<'_>,
    inventory: &Inventory<'_>,
    bodies: &[Body<'_>],
    group_of: &[usize],
    contact: Contact,
    groups: &mut [Group],
) -> Vec<Note> {
    let (mut idle, mut too_wide) = (Losses::default(), Losses::default());
    let tree =
        BoxTree::new((0..).zip(bodies).map(|(position, body)| (position, body.placed.bounds)).collect());
    for (leaf, shape) in scene.leaves.iter().map(|it| it.shape).enumerate().filter(|it| it.1.role.is_some()) {
        let (node, surface) = (scene.holder(leaf), &inventory.surfaces[shape.surface]);
        let Some(bounds) = surface.bounds(0..surface.shells.len(), &node.world) else { continue };
        let [start, end] =
            [node.leaves.start, node.leaves.end].map(|at| bodies.partition_point(|it| it.leaf < at));
        let mut targets = IndexSet::<usize>::from_iter(group_of[start..end].iter().copied());
        let own = (start..end).find(|&body| scene.holder(bodies[body].leaf).whole == node.whole);
        let own = node.whole.and(own).map(|body| group_of[body]);
        targets.retain(|&group| own == Some(group) || contact.between_boxes(&groups[group].bounds, &bounds));
        if targets.is_empty() {
            idle.add_found(format_args!("{:?}", shape.name));
        }
        // A slicer cuts a negative volume out of the whole object, which may be more than its part.
        let overlap = Contact { tolerance: -contact.tolerance, ..contact };
        let cut = tree.find(|it| shape.role == Some(Role::Negative) && overlap.between_boxes(it, &bounds));
        for body in cut.map(|body| body as usize).filter(|body| !(start..end).contains(body)) {
            if shape.is_subtracted {
                targets.swap_remove(&group_of[body]);
            } else if targets.contains(&group_of[body]) {
                too_wide.add_found(format_args!("{:?}", shape.name));
            }
        }
        for group in targets {
            groups[group].members.insert(leaf, (0..surface.shells.len()).collect());
        }
    }
    let mut notes = idle.notes("these volumes meet no object, and are left out");
    notes.extend(
        too_wide.notes("a slicer may also cut these negative volumes out of the parts that touch their own"),
    );
    notes
}
