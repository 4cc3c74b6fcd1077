//! Finds out from their bounding boxes which pieces can touch, by sweeping along one axis.
//!
//! The boxes that meet form a graph. [`clusters`] gives its connected components, which can be combined
//! independently. [`layers`] colours it greedily, so that each colour is a set of pieces that need no boolean
//! among them. A row of beads `a b c d`, each touching the next, is one cluster with the layers `a c` and `b
//! d`.

use petgraph::unionfind::UnionFind;
use scadkit_kernel::Leeway;
use scadkit_objects::Bounds;

use super::piece::Piece;

/// A piece with the number of the solid that it comes from. Pieces of one solid are known not to touch.
pub type TaggedPiece = (usize, Piece);

/// Tags each piece with the position of its solid in `solids`.
pub fn members(solids: impl IntoIterator<Item = Vec<Piece>>) -> Vec<TaggedPiece> {
    solids
        .into_iter()
        .enumerate()
        .flat_map(|(solid, pieces)| pieces.into_iter().map(move |piece| (solid, piece)))
        .collect()
}

/// The gap up to which two boxes still count as touching, which is the widest that the kernel ever takes as flush.
fn margin(bounds: &Bounds) -> f64 {
    Leeway { slack: f64::INFINITY, ..Leeway::default() }
        .tolerance(bounds.min.iter().chain(&bounds.max).fold(0.0, |size, x| x.abs().max(size)))
}

pub fn touch(a: &Bounds, b: &Bounds) -> bool {
    let margin = margin(a);
    (0..3).all(|axis| a.min[axis] <= b.max[axis] + margin && b.min[axis] <= a.max[axis] + margin)
}

/// Sorts the pieces along the axis on which their boxes overlap least, and returns that axis.
pub fn sort_along_spread(members: &mut [TaggedPiece]) -> usize {
    let Some(all) = members.iter().map(|(_, piece)| piece.bounds).reduce(Bounds::union) else { return 0 };
    let crowding = |axis: usize| {
        members.iter().map(|(_, piece)| piece.bounds.size()[axis]).sum::<f64>() / all.size()[axis]
    };
    let axis = (0..3)
        .map(|axis| (axis, crowding(axis).min(f64::MAX)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |it| it.0);
    members.sort_by(|a, b| a.1.bounds.min[axis].total_cmp(&b.1.bounds.min[axis]));
    axis
}

/// Sorts the pieces, and calls `visit` with the index of each and the indices of the earlier ones that it may
/// touch. The sweep stops and returns false as soon as `visit` returns false.
fn sweep(members: &mut [TaggedPiece], mut visit: impl FnMut(usize, &[usize]) -> bool) -> bool {
    let axis = sort_along_spread(members);
    let (mut open, mut touching): (Vec<usize>, Vec<usize>) = (vec![], vec![]);
    members.iter().enumerate().all(|(index, (solid, piece))| {
        // Forget the boxes that end before this one starts, and test the rest.
        let start = piece.bounds.min[axis] - margin(&piece.bounds);
        open.retain(|&other| members[other].1.bounds.max[axis] >= start);
        touching.clear();
        touching.extend(
            open.iter().filter(|&&other| {
                members[other].0 != *solid && touch(&piece.bounds, &members[other].1.bounds)
            }),
        );
        open.push(index);
        visit(index, &touching)
    })
}

/// Divides the pieces into groups such that no piece touches one of another group.
pub fn clusters(mut members: Vec<TaggedPiece>) -> Vec<Vec<TaggedPiece>> {
    let mut sets = UnionFind::new(members.len());
    sweep(&mut members, |index, touching| {
        touching.iter().for_each(|&other| _ = sets.union(index, other));
        true
    });
    let mut clusters: Vec<Vec<TaggedPiece>> = members.iter().map(|_| vec![]).collect();
    members.into_iter().zip(sets.into_labeling()).for_each(|(member, set)| clusters[set].push(member));
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

/// Divides the pieces into groups such that no two pieces of a group touch. Returns `None` if that takes more
/// than `most` groups.
pub fn layers(members: &mut [TaggedPiece], most: usize) -> Option<Vec<Vec<Piece>>> {
    let mut layer_of = Vec::with_capacity(members.len());
    let fits = sweep(members, |_, touching| {
        let free = (0..most).find(|&layer| touching.iter().all(|&other| layer_of[other] != layer));
        layer_of.extend(free);
        free.is_some()
    });
    fits.then(|| {
        let mut layers = vec![vec![]; layer_of.iter().max().map_or(0, |last| last + 1)];
        members.iter().zip(layer_of).for_each(|((_, piece), layer)| layers[layer].push(piece.clone()));
        layers
    })
}
