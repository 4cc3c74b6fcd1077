//! Computes the union, difference, intersection and projection of solids, with as few and as small calls of
//! the kernel as the bounding boxes allow.
//!
//! The pieces of the operands are grouped into clusters that can touch, and each cluster is handled by
//! itself, in parallel. If a hole is subtracted from a row of ten separate blocks, only the block that the
//! hole meets goes to the kernel, and the other nine are passed on unchanged.

use std::borrow::Cow;

use rayon::prelude::*;
use scadkit_kernel::{KeptGaps, Leeway, Operation, Polyhedron};

use super::flat::Area;
use super::overlap::{self, TaggedPiece};
use super::piece::{Piece, bounds_of, polyhedron_of, precision_of};
use super::shared_mesh::SharedMesh;
use super::warnings::Warnings;
use crate::cancellation::Cancellation;
use crate::diagnostic::Fault;

/// A union joins whole layers of separate pieces if a cluster has at most this many layers. A denser cluster
/// is halved in space instead, so that neighbours merge first and their inner faces vanish early.
const MAX_LAYERS: usize = 8;

/// A solid is a list of pieces that do not touch each other.
type Solid = Vec<Piece>;

/// The boolean operations, with the place where they report the meshes that had to be repaired.
#[derive(Clone, Copy)]
pub struct Booleans<'a> {
    pub warnings: &'a Warnings,
    pub cancellation: &'a Cancellation,
    /// Whether a union keeps a crack that rounding has opened between two solids, as OpenSCAD does. It must not if
    /// the result is cut out of something, because the crack would then become a skin.
    pub keeps_cracks: bool,
}

impl Booleans<'_> {
    pub fn without_cracks(self) -> Self {
        Booleans { keeps_cracks: false, ..self }
    }

    pub fn union(self, mut solids: Vec<Solid>) -> Result<Solid, Fault> {
        solids.retain(|solid| !solid.is_empty());
        if solids.len() <= 1 {
            return Ok(solids.pop().unwrap_or_default());
        }
        self.union_of_members(overlap::members(solids))
    }

    /// Subtracts the union of `tools` from the union of `bases`.
    pub fn difference(self, bases: Vec<Solid>, mut tools: Vec<Solid>) -> Result<Solid, Fault> {
        let Some(reach) = bounds_of(&bases.concat()) else { return Ok(vec![]) };
        // Tools that miss the bases are dropped before any work is spent on their union.
        tools.iter_mut().for_each(|tool| tool.retain(|piece| overlap::touch(&piece.bounds, &reach)));
        let (base, tool) = rayon::join(|| self.union(bases), || self.without_cracks().union(tools));
        self.by_cluster(base?, tool?, Operation::Difference)
    }

    pub fn intersection(self, first: Solid, second: Solid) -> Result<Solid, Fault> {
        self.by_cluster(first, second, Operation::Intersection)
    }

    /// The shadow of the pieces on the XY plane or, with `cut`, their section by it. The pieces may overlap.
    pub fn project(self, pieces: &[Piece], cut: bool) -> Result<Area, Fault> {
        let outlines = in_order(pieces.par_iter().map(|piece| {
            let polyhedron = self.kernel(std::slice::from_ref(piece))?;
            let rings = if cut { polyhedron.section() } else { polyhedron.shadow() };
            Area::non_zero(&rings)
        }))?;
        Area::union(outlines)
    }

    /// The pieces as one polyhedron. Every call of the kernel begins here, so a cancelled job ends here.
    pub fn kernel(self, pieces: &[Piece]) -> Result<Cow<'_, Polyhedron>, Fault> {
        self.cancellation.check()?;
        polyhedron_of(pieces, self.warnings)
    }

    fn union_of_members(self, members: Vec<TaggedPiece>) -> Result<Solid, Fault> {
        let clusters = overlap::clusters(members).into_par_iter();
        Ok(in_order(clusters.map(|cluster| self.union_of_cluster(cluster)))?.concat())
    }

    fn union_of_cluster(self, mut cluster: Vec<TaggedPiece>) -> Result<Solid, Fault> {
        if let Some(layers) = overlap::layers(&mut cluster, MAX_LAYERS) {
            return self.union_of_layers(layers);
        }
        // The search for layers has sorted the cluster along an axis, so its halves are halves in space.
        let upper = cluster.split_off(cluster.len() / 2);
        let (lower, upper) = rayon::join(|| self.union_of_members(cluster), || self.union_of_members(upper));
        self.by_cluster(lower?, upper?, Operation::Union)
    }

    /// Joins the layers pairwise, in a binary tree.
    fn union_of_layers(self, mut layers: Vec<Solid>) -> Result<Solid, Fault> {
        if layers.len() <= 1 {
            return Ok(layers.pop().unwrap_or_default());
        }
        // Split into halves with about equally many edges, so that a large layer goes through few
        // booleans.
        let weight = |layer: &Solid| layer.iter().map(|piece| piece.mesh.size()).sum::<usize>();
        layers.sort_by_cached_key(weight);
        let total: usize = layers.iter().map(weight).sum();
        let imbalance =
            |&split: &usize| (2 * layers[..split].iter().map(weight).sum::<usize>()).abs_diff(total);
        let heavy = layers.split_off((1..layers.len()).min_by_key(imbalance).unwrap_or(1));
        let (light, heavy) = rayon::join(|| self.union_of_layers(layers), || self.union_of_layers(heavy));
        self.by_cluster(heavy?, light?, Operation::Union)
    }

    /// Applies `op` to each cluster of touching pieces. A cluster that has pieces of only one operand needs
    /// no call of the kernel.
    fn by_cluster(self, first: Solid, second: Solid, op: Operation) -> Result<Solid, Fault> {
        let results = overlap::clusters(overlap::members([first, second])).into_par_iter().map(|cluster| {
            let side = |side| {
                cluster.iter().filter(|member| member.0 == side).map(|member| member.1.clone()).collect()
            };
            let (first, second): (Solid, Solid) = (side(0), side(1));
            match op {
                _ if !first.is_empty() && !second.is_empty() => self.combine(&first, &second, op),
                Operation::Union => Ok([first, second].concat()),
                Operation::Difference => Ok(first),
                Operation::Intersection => Ok(vec![]),
            }
        });
        Ok(in_order(results)?.concat())
    }

    /// Makes one call of the kernel.
    fn combine(self, first: &[Piece], second: &[Piece], op: Operation) -> Result<Solid, Fault> {
        let precision = precision_of(first.iter().chain(second));
        let kept_gaps = match (self.keeps_cracks, precision.is_as_written) {
            (false, _) => KeptGaps::None,
            (true, true) => KeptGaps::All,
            (true, false) => KeptGaps::Certain,
        };
        let leeway = Leeway { slack: precision.slack, kept_gaps };
        let (first, second) = (self.kernel(first)?, self.kernel(second)?);
        let result = first.boolean_with(&second, op, leeway).or_else(|declined| {
            let failure =
                || Fault::new(format!("the geometry kernel cannot combine these shapes: {declined}"));
            first.reference_boolean(&second, op).ok_or_else(failure)
        })?;
        Ok(Piece::solid_of(SharedMesh::from_kernel(result, false).with(precision)))
    }
}

/// Collects parallel results. If several fail, the first in the list is returned, whichever failed first in
/// time.
pub fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T, Fault>>) -> Result<Vec<T>, Fault> {
    results.collect::<Vec<_>>().into_iter().collect()
}
