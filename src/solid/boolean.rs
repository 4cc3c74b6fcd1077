//! Computes the union, difference, intersection and projection of solids, with as few and as small calls of
//! the kernel as the bounding boxes allow.
//!
//! The pieces of the operands are grouped into clusters that can touch, and each cluster is handled by
//! itself, in parallel. If a hole is subtracted from a row of ten separate blocks, only the block that the
//! hole meets goes to the kernel, and the other nine are passed on unchanged.

use std::borrow::Cow;

use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, OpType};
use rayon::prelude::*;

use super::compose::compose;
use super::flat::Area;
use super::overlap::{self, TaggedPiece};
use super::piece::{Piece, bounds_of};
use super::shared_mesh::SharedMesh;
use super::warnings::Warnings;
use crate::diagnostic::Fault;

/// A union joins whole layers of separate pieces if a cluster has at most this many layers. A denser cluster
/// is halved in space instead, so that neighbours merge first and their inner faces vanish early.
const MAX_LAYERS: usize = 8;

/// The kernel takes time that is quadratic in the number of holes in one triangle. A coarse solid that meets
/// more pieces than this is therefore refined into smaller triangles first.
const MANY_HOLES: usize = 400;
/// The number of holes that a cell of the refined solid should get.
const HOLES_PER_CELL: usize = 24;

/// A solid is a list of pieces that do not touch each other.
type Solid = Vec<Piece>;

/// The boolean operations, with the place where they report the meshes that had to be repaired.
#[derive(Clone, Copy)]
pub struct Booleans<'a> {
    pub warnings: &'a Warnings,
}

impl Booleans<'_> {
    pub fn union(self, mut solids: Vec<Solid>) -> Result<Solid, Fault> {
        solids.retain(|solid| !solid.is_empty());
        if solids.len() <= 1 {
            return Ok(solids.pop().unwrap_or_default());
        }
        solids.iter_mut().flatten().for_each(Piece::end_chain);
        self.union_of_members(overlap::members(solids))
    }

    /// Subtracts the union of `tools` from the union of `bases`.
    pub fn difference(self, bases: Vec<Solid>, mut tools: Vec<Solid>) -> Result<Solid, Fault> {
        let Some(reach) = bounds_of(&bases.concat()) else { return Ok(vec![]) };
        // Tools that miss the bases are dropped before any work is spent on their union.
        tools.iter_mut().for_each(|tool| tool.retain(|piece| overlap::touch(&piece.bounds, &reach)));
        let (base, tool) = rayon::join(|| self.union(bases), || self.union(tools));
        self.by_cluster(base?, tool?, OpType::Subtract)
    }

    pub fn intersection(self, first: Solid, second: Solid) -> Result<Solid, Fault> {
        self.by_cluster(first, second, OpType::Intersect)
    }

    /// The shadow of the pieces on the XY plane or, with `cut`, their section by it. The pieces may overlap.
    pub fn project(self, pieces: &[Piece], cut: bool) -> Result<Area, Fault> {
        let outlines = in_order(pieces.par_iter().map(|piece| {
            let manifold = piece.kernel(self.warnings)?;
            let section = if cut { manifold.slice(0.0) } else { manifold.project() };
            let rings = section
                .to_polygons()
                .into_iter()
                .map(|ring| ring.iter().map(|point| [point.x, point.y]).collect());
            Area::even_odd(&rings.collect::<Vec<_>>())
        }))?;
        Area::union(outlines)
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
        self.by_cluster(lower?, upper?, OpType::Add)
    }

    /// Joins the layers pairwise, in a binary tree.
    fn union_of_layers(self, mut layers: Vec<Solid>) -> Result<Solid, Fault> {
        if layers.len() <= 1 {
            return Ok(layers.pop().unwrap_or_default());
        }
        // Split into halves with about equally many triangles, so that a large layer goes through few
        // booleans.
        let weight = |layer: &Solid| layer.iter().map(|piece| piece.mesh.triangle_count()).sum::<usize>();
        layers.sort_by_cached_key(weight);
        let total: usize = layers.iter().map(weight).sum();
        let imbalance =
            |&split: &usize| (2 * layers[..split].iter().map(weight).sum::<usize>()).abs_diff(total);
        let heavy = layers.split_off((1..layers.len()).min_by_key(imbalance).unwrap_or(1));
        let (light, heavy) = rayon::join(|| self.union_of_layers(layers), || self.union_of_layers(heavy));
        self.by_cluster(heavy?, light?, OpType::Add)
    }

    /// Applies `op` to each cluster of touching pieces. A cluster that has pieces of only one operand needs
    /// no call of the kernel.
    fn by_cluster(self, first: Solid, second: Solid, op: OpType) -> Result<Solid, Fault> {
        let results = overlap::clusters(overlap::members([first, second])).into_par_iter().map(|cluster| {
            let side = |side| {
                cluster.iter().filter(|member| member.0 == side).map(|member| member.1.clone()).collect()
            };
            let (first, second): (Solid, Solid) = (side(0), side(1));
            match op {
                _ if !first.is_empty() && !second.is_empty() => self.combine(&first, &second, op),
                OpType::Add => Ok([first, second].concat()),
                OpType::Subtract => Ok(first),
                OpType::Intersect => Ok(vec![]),
            }
        });
        Ok(in_order(results)?.concat())
    }

    /// Makes one call of the kernel.
    fn combine(self, first: &[Piece], second: &[Piece], op: OpType) -> Result<Solid, Fault> {
        let (holes, size) = (second.len(), bounds_of(first).map_or([0.0; 3], |bounds| bounds.size()));
        let (first, second) = rayon::join(|| self.kernel(first), || self.kernel(second));
        let mut first = first?;
        if op != OpType::Intersect && holes > MANY_HOLES && holes > 4 * first.num_tri() {
            let cells = ((holes / HOLES_PER_CELL) as f64).sqrt();
            first = Cow::Owned(first.refine_to_length(size.into_iter().fold(0.0, f64::max) / cells));
        }
        let result = first.boolean(&*second?, op);
        match result.status() {
            Error::NoError => Ok(Piece::solid_of(SharedMesh::from_kernel(result, false))),
            status => Err(Fault::new(format!("the geometry kernel cannot combine these shapes: {status:?}"))),
        }
    }

    /// Joins pieces that do not touch into one mesh of the kernel. A piece that is scaled flat has no volume,
    /// and is left out.
    pub fn kernel(self, pieces: &[Piece]) -> Result<Cow<'_, Manifold>, Fault> {
        match pieces.iter().filter(|piece| piece.determinant() != 0.0).collect::<Vec<_>>()[..] {
            [only] => only.kernel(self.warnings),
            ref several => compose(several, self.warnings).map(Cow::Owned),
        }
    }
}

/// Collects parallel results. If several fail, the first in the list is returned, whichever failed first in
/// time.
pub fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T, Fault>>) -> Result<Vec<T>, Fault> {
    results.collect::<Vec<_>>().into_iter().collect()
}
