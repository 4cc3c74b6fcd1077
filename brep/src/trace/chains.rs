//! Finds the regions of a labelled mesh, and the chains of its edges that run between two of them.
//!
//! A chain ends at a corner, where a third region begins. The mesh of a cylinder has three regions, and two
//! chains without any corner.

use petgraph::unionfind::UnionFind;

use crate::geometry::V3;
use crate::mesh::LabelledMesh;

/// Connected triangles with one label.
pub struct Region {
    pub label: u32,
    /// Its area, which is negative if it looks against the normal of its surface.
    pub signed_area: f64,
    pub area: f64,
    /// The number of the connected piece of the mesh that it belongs to.
    pub component: usize,
    /// A point of it.
    pub sample: V3,
}

pub struct Regions {
    pub all: Vec<Region>,
    /// The position of each triangle's region.
    pub of_triangle: Vec<usize>,
}

impl Regions {
    pub fn of(mesh: &LabelledMesh, twins: &[usize]) -> Regions {
        let count = mesh.triangles.len();
        let (mut regions, mut components) = (UnionFind::new(count), UnionFind::new(count));
        for (triangle, beside) in twins.iter().enumerate().map(|(halfedge, twin)| (halfedge / 3, twin / 3)) {
            components.union(triangle, beside);
            if mesh.labels[triangle] == mesh.labels[beside] {
                regions.union(triangle, beside);
            }
        }
        let (mut all, mut numbers) = (vec![], vec![None; count]);
        let number = |triangle: usize| {
            let (label, sample) =
                (mesh.labels[triangle].unwrap_or(0), mesh.corners(triangle).iter().sum::<V3>() / 3.0);
            let region = *numbers[regions.find_mut(triangle)].get_or_insert_with(|| {
                all.push(Region {
                    label,
                    signed_area: 0.0,
                    area: 0.0,
                    component: components.find_mut(triangle),
                    sample,
                });
                all.len() - 1
            });
            all[region].area += mesh.area_vector(triangle).norm();
            all[region].signed_area +=
                mesh.area_vector(triangle).dot(&mesh.surfaces[label as usize].normal(sample));
            region
        };
        let of_triangle = (0..count).map(number).collect();
        Regions { all, of_triangle }
    }
}

/// Edges of the mesh that have the same two regions beside them.
#[derive(Clone)]
pub struct Chain {
    /// Its vertices. If it is closed, the first is also the last.
    pub vertices: Vec<usize>,
    /// The regions to its left and to its right, as seen from outside.
    pub regions: [usize; 2],
}

/// Every chain, in one of its two directions.
pub fn chains(mesh: &LabelledMesh, twins: &[usize], regions: &Regions) -> Vec<Chain> {
    let sides = |halfedge: usize| [halfedge, twins[halfedge]].map(|it| regions.of_triangle[it / 3]);
    let is_boundary = |&halfedge: &usize| sides(halfedge)[0] != sides(halfedge)[1];
    let mut degrees = vec![0; mesh.vertices.len()];
    (0..twins.len()).filter(is_boundary).for_each(|halfedge| degrees[mesh.ends(halfedge)[0]] += 1);

    // The boundary goes on at the first of its edges that is met by turning around the vertex, inside the region.
    let after = |halfedge: usize| halfedge - halfedge % 3 + (halfedge + 1) % 3;
    let next = |halfedge| {
        std::iter::successors(Some(after(halfedge)), |&it| Some(after(twins[it]))).find(is_boundary)
    };

    // Start at the corners. The edges that are then left form closed chains.
    let (mut chains, mut is_taken) = (vec![], vec![false; twins.len()]);
    for needs_corner in [true, false] {
        for first in (0..twins.len()).filter(is_boundary) {
            let start = mesh.ends(first)[0];
            if is_taken[first] || needs_corner && degrees[start] == 2 {
                continue;
            }
            let (mut chain, mut step) = (Chain { vertices: vec![start], regions: sides(first) }, Some(first));
            while let Some(halfedge) = step.filter(|&it| !is_taken[it]) {
                (is_taken[halfedge], is_taken[twins[halfedge]]) = (true, true);
                let reached = mesh.ends(halfedge)[1];
                chain.vertices.push(reached);
                step = (degrees[reached] == 2).then(|| next(halfedge)).flatten();
            }
            if !needs_corner {
                start_at_seam(&mut chain, mesh, regions);
            }
            chains.push(chain);
        }
    }
    chains
}

/// Starts a closed chain at the angle zero of its surface, where a CAD program will put the seam.
fn start_at_seam(chain: &mut Chain, mesh: &LabelledMesh, regions: &Regions) {
    let mut surfaces = chain.regions.iter().map(|&region| mesh.surfaces[regions.all[region].label as usize]);
    let Some(curved) = surfaces.find(|surface| !surface.is_flat()) else { return };
    chain.vertices.pop();
    let reach = |&index: &usize| curved.bearing(mesh.vertices[chain.vertices[index]]).x;
    let first = (0..chain.vertices.len()).max_by(|a, b| reach(a).total_cmp(&reach(b)));
    chain.vertices.rotate_left(first.unwrap_or(0));
    chain.vertices.extend_from_within(..1);
}
