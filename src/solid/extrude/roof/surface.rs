//! Collects the faces of a roof, and closes them to a mesh with a floor.
//!
//! Both methods join at most three faces in a node, as a rule, so the tip of a pyramid comes as several nodes
//! that are nearly one point. They are merged here.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::footprint::{Footprint, Point};
use crate::solid::triangles::TriangleList;
use crate::tree::Ring;
use scadkit_kernel::fill_rings;

/// The ends of a ridge are merged if it is shorter than this, in the unit box.
const SHORTEST_RIDGE: f64 = 1.0 / (1 << 20) as f64;

/// Faces, as loops of node numbers that run counter-clockwise when seen from above.
pub struct Surface {
    /// Points over the unit box. The first ones are the corners of the footprint.
    pub nodes: Vec<[f64; 3]>,
    /// The flat faces, each of which rises from an edge.
    pub slopes: Vec<Vec<usize>>,
    /// The parts of cones. The first node of each is the corner that it rises from.
    pub cones: Vec<Vec<usize>>,
}

impl Surface {
    pub fn over(footprint: &Footprint) -> Surface {
        let nodes = footprint.corners.iter().map(|corner| [corner.site.x, corner.site.y, 0.0]).collect();
        Surface { nodes, slopes: vec![], cones: vec![] }
    }

    pub fn add_node(&mut self, node: [f64; 3]) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn into_mesh(self, footprint: &Footprint) -> TriangleList {
        // Make a vertex for each corner, and for each group of merged nodes.
        let groups = self.merged_nodes(footprint.corners.len());
        let (mut mesh, mut vertex_of, mut plan) = (TriangleList::default(), vec![0; groups.len()], vec![]);
        for (index, &node) in self.nodes.iter().enumerate().filter(|&(index, _)| groups[index] == index) {
            vertex_of[index] = mesh.vertices.len() as u32;
            plan.push([node[0], node[1]]);
            mesh.vertices.push(match footprint.corners.get(index) {
                Some(corner) => [corner.position[0], corner.position[1], 0.0],
                None => footprint.to_model(node),
            });
        }
        let vertices = |face: &[usize]| face.iter().map(|&node| vertex_of[groups[node]]).collect::<Vec<_>>();

        // Triangulate the floor and the faces as they are seen from above.
        let floor: Vec<Ring> = footprint.rings.iter().map(|ring| plan[ring.clone()].to_vec()).collect();
        mesh.triangles = fill_rings(&floor);
        mesh.flip();
        for mut face in self.slopes.iter().flat_map(|slope| simple_loops(vertices(slope))) {
            clip_spikes(&mut face, &plan, &mut mesh);
            if let [a, b, c] = face[..] {
                mesh.add_triangle([a, b, c]);
                continue;
            }
            for triangle in fill_rings(&[face.iter().map(|&vertex| plan[vertex as usize]).collect()]) {
                mesh.add_triangle(triangle.map(|corner| face[corner as usize]));
            }
        }
        for face in self.cones.iter().flat_map(|cone| simple_loops(vertices(cone))) {
            face[1..].windows(2).for_each(|pair| mesh.add_triangle([face[0], pair[0], pair[1]]));
        }
        mesh
    }

    /// For each node, the one that stands for it. The first `corners` nodes stay as they are.
    fn merged_nodes(&self, corners: usize) -> Vec<usize> {
        let mut groups = UnionFind::new(self.nodes.len());
        for pair in self.slopes.iter().chain(&self.cones).flat_map(|face| face.windows(2)) {
            let (a, b) = (self.nodes[pair[0]], self.nodes[pair[1]]);
            if pair[0].min(pair[1]) >= corners && (a[0] - b[0]).hypot(a[1] - b[1]) < SHORTEST_RIDGE {
                groups.union(pair[0], pair[1]);
            }
        }
        groups.into_labeling()
    }
}

/// Makes a triangle of each spike of a face that has no width. Rounding may have crossed the two sides of one,
/// which would mislead the triangulation of the rest.
fn clip_spikes(face: &mut Vec<u32>, plan: &[[f64; 2]], mesh: &mut TriangleList) {
    let is_spike = |corners: [u32; 3]| {
        let [before, tip, after] = corners.map(|vertex| Point::from(plan[vertex as usize]));
        let (back, ahead) = (before - tip, after - tip);
        back.dot(&ahead) > 0.0 && back.perp(&ahead).abs() < SHORTEST_RIDGE * back.norm().max(ahead.norm())
    };
    while face.len() > 3 {
        let around = |at: usize| [at + face.len() - 1, at, at + 1].map(|index| face[index % face.len()]);
        let Some(tip) = (0..face.len()).find(|&at| is_spike(around(at))) else { return };
        mesh.add_triangle(around(tip));
        face.remove(tip);
    }
}

/// Splits a loop wherever it returns to a vertex, and drops the parts that enclose nothing.
fn simple_loops(face: Vec<u32>) -> Vec<Vec<u32>> {
    let (mut loops, mut path, mut places) = (vec![], vec![], FxHashMap::default());
    for vertex in face {
        if let Some(&place) = places.get(&vertex) {
            let detour = path.split_off(place);
            detour.iter().for_each(|vertex| _ = places.remove(vertex));
            loops.push(detour);
        }
        places.insert(vertex, path.len());
        path.push(vertex);
    }
    loops.push(path);
    loops.retain(|part| part.len() >= 3);
    loops
}
