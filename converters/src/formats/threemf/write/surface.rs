//! A mesh as 3MF wants it: triangles of three distinct vertices, which neighbours share by index.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use petgraph::unionfind::UnionFind;
use scadkit_objects::{Bounds, Color, RenderMaterial, Transform};

use super::box_tree::BoxTree;
use crate::WriteError;
use crate::shared::meshes::{BakedMesh, Welder, color_of, distinct_corners};

pub(super) struct Surface<'a> {
    pub vertices: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// The colours of the corners of each triangle, if the mesh has vertex colours.
    pub corner_colors: Vec<[Color; 3]>,
    pub material: Option<&'a RenderMaterial>,
    pub shells: Vec<Shell>,
}

/// Triangles that are connected through their vertices. Both are positions in a [`Surface`].
#[derive(Default)]
pub(super) struct Shell {
    pub vertices: Vec<u32>,
    pub triangles: Vec<u32>,
    tree: OnceCell<BoxTree>,
}

impl<'a> Surface<'a> {
    /// A mesh that is closed keeps its indices, so that solids which touch stay apart. Any other is
    /// welded, since its vertices may be repeated only to give them several colours or normals.
    pub fn new(baked: &BakedMesh<'_>, material: Option<&'a RenderMaterial>) -> Result<Self, WriteError> {
        let mut vertices = baked.vertices().collect::<Result<Vec<_>, _>>()?;
        let mut renumbered = Vec::from_iter((0..).take(vertices.len()));
        if !edges_pair_up(baked) {
            let mut welder = Welder::default();
            renumbered = vertices.into_iter().map(|vertex| welder.index_of(vertex)).collect();
            vertices = welder.positions;
        }
        let (mut triangles, mut corner_colors, colors) = (Vec::new(), Vec::new(), baked.mesh.colors());
        for original in baked.triangles() {
            let Some(corners) = distinct_corners(original.map(|it| renumbered[it as usize])) else {
                continue;
            };
            triangles.push(corners);
            corner_colors.extend((!colors.is_empty()).then(|| original.map(|it| colors[it as usize])));
        }
        Ok(Self { shells: shells(vertices.len(), &triangles), vertices, triangles, corner_colors, material })
    }

    /// The colour of its material.
    pub fn color(&self) -> Option<Color> {
        self.material.map(color_of)
    }

    pub fn corners(&self, triangle: u32) -> [[f64; 3]; 3] {
        let [a, b, c] = self.triangles[triangle as usize];
        [self.vertices[a as usize], self.vertices[b as usize], self.vertices[c as usize]]
    }

    /// The box around some shells, after a transform.
    pub fn bounds(&self, shells: impl IntoIterator<Item = usize>, transform: &Transform) -> Option<Bounds> {
        let vertices = shells.into_iter().flat_map(|shell| &self.shells[shell].vertices);
        Bounds::around(vertices.map(|&vertex| transform.apply(self.vertices[vertex as usize])))
    }

    /// The tree of a shell's triangles. It is built on first use, and serves every placement.
    pub fn tree(&self, shell: usize) -> &BoxTree {
        let Shell { triangles, tree, .. } = &self.shells[shell];
        let boxed = |&triangle: &u32| Some((triangle, Bounds::around(self.corners(triangle))?));
        tree.get_or_init(|| BoxTree::new(triangles.iter().filter_map(boxed).collect()))
    }
}

/// The shells, in the order of their first triangles.
fn shells(vertices: usize, triangles: &[[u32; 3]]) -> Vec<Shell> {
    let mut sets = UnionFind::<u32>::new(vertices);
    for &[a, b, c] in triangles {
        sets.union(a, b);
        sets.union(a, c);
    }
    let sets = sets.into_labeling();
    let (mut shells, mut shell_of_set) = (Vec::new(), vec![None; vertices]);
    for (triangle, corners) in (0..).zip(triangles) {
        let shell = *shell_of_set[sets[corners[0] as usize] as usize].get_or_insert_with(|| {
            shells.push(Shell::default());
            shells.len() - 1
        });
        shells[shell].triangles.push(triangle);
    }
    for (vertex, set) in (0..).zip(sets) {
        if let Some(shell) = shell_of_set[set as usize] {
            shells[shell].vertices.push(vertex);
        }
    }
    shells
}

/// Whether each edge is run along as often one way as the other, going by indices where `Mesh::is_closed`
/// goes by positions. The hashes of the edges then cancel, which takes no memory to find out.
fn edges_pair_up(baked: &BakedMesh<'_>) -> bool {
    let hash = |edge: (u32, u32)| BuildHasherDefault::<DefaultHasher>::new().hash_one(edge);
    let edges = baked.mesh.faces().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)));
    let balance = edges.fold(0_u64, |sum, (&from, &to)| match from.cmp(&to) {
        Ordering::Less => sum.wrapping_add(hash((from, to))),
        Ordering::Greater => sum.wrapping_sub(hash((to, from))),
        Ordering::Equal => sum,
    });
    balance == 0
}
