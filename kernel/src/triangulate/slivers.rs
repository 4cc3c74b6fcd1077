//! Removes the triangles without an area, which a face needs where its outline touches itself.
//!
//! A *needle* has two corners at one place, and goes when those become one vertex. A *cap* has a corner on its opposite
//! side, and goes when the triangle across that side is split there.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::polyhedron::Side;
use crate::straighten::position_on;
use crate::triangles::Triangles;

/// Caps can lie side by side, and each round removes the outermost.
const ROUNDS: usize = 8;

/// Removes the triangles that are not wider than `tolerance`.
pub fn remove_slivers(mesh: &mut Triangles, tolerance: f64) {
    for _ in 0..ROUNDS {
        let is_sliver = |&triangle: &u32| {
            let [a, b, c] = mesh.positions(triangle);
            let size = (b - a).norm_squared() + (c - a).norm_squared();
            (b - a).cross(&(c - a)).norm_squared() <= tolerance * tolerance * size
        };
        let slivers: Vec<u32> = (0..mesh.corners.len() as u32).filter(is_sliver).collect();
        if slivers.is_empty()
            || !(weld_needles(mesh, &slivers, tolerance) || flip_caps(mesh, &slivers, tolerance))
        {
            return;
        }
        let is_kept = |&[a, b, c]: &[u32; 3]| a != b && b != c && c != a;
        (mesh.corners, mesh.labels) =
            mesh.corners.iter().zip(&mesh.labels).filter(|it| is_kept(it.0)).unzip();
    }
}

fn halfedges(triangles: &[u32]) -> impl Iterator<Item = u32> {
    triangles.iter().flat_map(|triangle| 3 * triangle..3 * triangle + 3)
}

fn weld_needles(mesh: &mut Triangles, slivers: &[u32], tolerance: f64) -> bool {
    let is_short =
        |&[from, to]: &Side| (mesh.points[from as usize] - mesh.points[to as usize]).norm() <= tolerance;
    let mut same = UnionFind::new(mesh.points.len());
    let welds =
        halfedges(slivers).map(|it| mesh.side(it)).filter(is_short).filter(|it| same.union(it[0], it[1]));
    let has_welds = welds.count() > 0;
    mesh.corners.as_flattened_mut().iter_mut().for_each(|corner| *corner = same.find_mut(*corner));
    has_welds
}

fn flip_caps(mesh: &mut Triangles, slivers: &[u32], tolerance: f64) -> bool {
    let cap = |halfedge: u32| {
        let (side, tip) = (mesh.side(halfedge), mesh.opposite(halfedge));
        position_on(side.map(|end| mesh.points[end as usize]), mesh.points[tip as usize], tolerance)?;
        Some((side, (halfedge as usize / 3, tip)))
    };
    let mut caps: FxHashMap<Side, _> = halfedges(slivers).filter_map(cap).collect();
    let count = caps.len();
    for triangle in (0..mesh.corners.len() as u32).filter(|it| slivers.binary_search(it).is_err()) {
        let split = halfedges(&[triangle]).find_map(|halfedge| {
            let [from, to] = mesh.side(halfedge);
            Some(([from, to, mesh.opposite(halfedge)], caps.remove(&[to, from])?))
        });
        if let Some(([from, to, far], (cap, tip))) = split {
            (mesh.corners[triangle as usize], mesh.corners[cap]) = ([from, tip, far], [tip, to, far]);
            mesh.labels[cap] = mesh.labels[triangle as usize];
        }
    }
    caps.len() < count
}
