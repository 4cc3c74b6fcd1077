//! A closed mesh whose triangles name their surfaces.

use rustc_hash::FxHashMap;

use crate::geometry::{SAME_PLACE, Surface, V3};

/// Triangles lie in one plane if their corners are this near to it. That allows for a file in single precision.
pub(crate) const FLAT: f64 = 1e-5;

/// A closed mesh, with the surface that each triangle stands for.
#[derive(Clone, Debug, Default)]
pub struct LabelledMesh {
    /// The corners.
    pub vertices: Vec<V3>,
    /// The corners of each triangle, counter-clockwise as seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The position of each triangle's surface, or `None` until [`label_planes`](Self::label_planes) has run.
    pub labels: Vec<Option<u32>>,
    /// The surfaces. One may be listed more than once.
    pub surfaces: Vec<Surface>,
}

impl LabelledMesh {
    /// A mesh without any label.
    pub fn new(vertices: Vec<V3>, triangles: Vec<[u32; 3]>) -> LabelledMesh {
        LabelledMesh { vertices, labels: vec![None; triangles.len()], triangles, surfaces: vec![] }
    }

    /// Lists a surface, and returns its label.
    pub fn add_surface(&mut self, surface: Surface) -> u32 {
        self.surfaces.push(surface);
        self.surfaces.len() as u32 - 1
    }

    /// The corners of a triangle.
    pub fn corners(&self, triangle: usize) -> [V3; 3] {
        self.triangles[triangle].map(|corner| self.vertices[corner as usize])
    }

    /// The normal of a triangle, with the length of its area.
    pub fn area_vector(&self, triangle: usize) -> V3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(&(c - a)) / 2.0
    }

    /// For each halfedge, the one that runs the other way, or `None` if the mesh is open. Halfedge `3t + i` leaves
    /// corner `i` of triangle `t`.
    pub(crate) fn twins(&self) -> Option<Vec<usize>> {
        let (mut twins, mut unpaired) =
            (vec![0; 3 * self.triangles.len()], FxHashMap::<_, Vec<usize>>::default());
        for halfedge in 0..twins.len() {
            let [from, to] = self.ends(halfedge);
            match unpaired.get_mut(&[to, from]).and_then(Vec::pop) {
                Some(twin) => (twins[halfedge], twins[twin]) = (twin, halfedge),
                None => unpaired.entry([from, to]).or_default().push(halfedge),
            }
        }
        unpaired.values().all(Vec::is_empty).then_some(twins)
    }

    /// The vertices that a halfedge leaves and reaches.
    pub(crate) fn ends(&self, halfedge: usize) -> [usize; 2] {
        [halfedge % 3, (halfedge + 1) % 3].map(|corner| self.triangles[halfedge / 3][corner] as usize)
    }

    /// Gives each triangle without a label a plane, which it shares with the neighbours that lie in it.
    pub fn label_planes(&mut self) {
        self.label_planes_within(FLAT);
    }

    pub(crate) fn label_planes_within(&mut self, tolerance: f64) {
        let unlabelled = (0..self.triangles.len()).filter(|&triangle| self.labels[triangle].is_none());
        let mut seeds: Vec<_> = unlabelled.map(|triangle| (triangle, self.area_vector(triangle))).collect();
        let halfedges = seeds.iter().flat_map(|(triangle, _)| 3 * triangle..3 * triangle + 3);
        let beside: FxHashMap<_, _> = halfedges.map(|halfedge| (self.ends(halfedge), halfedge / 3)).collect();

        // The largest triangles have the most reliable normals, and take in the slivers beside them.
        seeds.sort_by(|a, b| b.1.norm_squared().total_cmp(&a.1.norm_squared()));
        for (seed, area) in seeds {
            if self.labels[seed].is_some() {
                continue;
            }
            let [a, b, c] = self.corners(seed);
            let any_normal = || (b - a + (c - a) * 0.5).cross(&V3::new(0.3, 0.5, 0.8)).try_normalize(0.0);
            let plane = Surface::plane(a, area.try_normalize(0.0).or_else(any_normal).unwrap_or(V3::z()));
            let (label, mut unvisited) = (Some(self.add_surface(plane)), vec![seed]);
            self.labels[seed] = label;
            while let Some(triangle) = unvisited.pop() {
                for halfedge in 3 * triangle..3 * triangle + 3 {
                    let [from, to] = self.ends(halfedge);
                    let Some(&next) = beside.get(&[to, from]).filter(|&&it| self.labels[it].is_none()) else {
                        continue;
                    };
                    if self.corners(next).iter().all(|&corner| plane.distance(corner).0.abs() <= tolerance) {
                        self.labels[next] = label;
                        unvisited.push(next);
                    }
                }
            }
        }
    }

    /// Gives surfaces that are the same one label. The result does not depend on the order of the surfaces.
    pub(crate) fn unify_surfaces(&mut self) {
        let (mut order, mut is_used) = (vec![], vec![false; self.surfaces.len()]);
        for &label in self.labels.iter().flatten() {
            if !std::mem::replace(&mut is_used[label as usize], true) {
                order.push((self.surfaces[label as usize].sort_key(), label));
            }
        }
        order.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut distinct, mut unified) = (Vec::<(f64, u32)>::new(), vec![0; self.surfaces.len()]);
        for (key, label) in order {
            let mut near = distinct.iter().rev().take_while(|known| key - known.0 <= SAME_PLACE);
            let same =
                near.find(|known| self.surfaces[known.1 as usize].is_same(&self.surfaces[label as usize]));
            unified[label as usize] = same.map_or(label, |known| known.1);
            if same.is_none() {
                distinct.push((key, label));
            }
        }
        self.labels.iter_mut().flatten().for_each(|label| *label = unified[*label as usize]);
    }
}
