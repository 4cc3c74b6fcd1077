//! The flat faces of a mesh, and which of them meet at a gentle angle.

use super::{ON_SURFACE, SAME_ANGLE};
use crate::geometry::V3;
use crate::mesh::LabelledMesh;

#[derive(Clone, Default)]
pub struct Facet {
    /// Its outward normal.
    pub normal: V3,
    pub corners: Vec<V3>,
    /// The positions of those in the mesh.
    vertices: Vec<u32>,
    /// The facets beside it that turn away by no more than the largest step.
    pub gentle: Vec<usize>,
}

pub struct Facets {
    pub all: Vec<Facet>,
    /// The position of each triangle's facet.
    pub of_triangle: Vec<usize>,
    pub max_step: f64,
    /// The number of facets at each vertex.
    valences: Vec<usize>,
}

impl Facets {
    /// The facets of a mesh, or `None` if it is open.
    pub fn of(mesh: &LabelledMesh, max_step: f64) -> Option<Facets> {
        let (twins, mut flat) =
            (mesh.twins()?, LabelledMesh::new(mesh.vertices.clone(), mesh.triangles.clone()));
        flat.label_planes_within(ON_SURFACE / 10.0);
        let of_triangle: Vec<_> = flat.labels.iter().map(|label| label.unwrap_or(0) as usize).collect();

        let (mut all, mut corners) =
            (vec![Facet::default(); flat.surfaces.len()], vec![vec![]; flat.surfaces.len()]);
        for (triangle, &facet) in of_triangle.iter().enumerate() {
            all[facet].normal += mesh.area_vector(triangle);
            corners[facet].extend(mesh.triangles[triangle]);
        }
        let mut valences = vec![0; mesh.vertices.len()];
        for (facet, mut corners) in all.iter_mut().zip(corners) {
            corners.sort_unstable();
            corners.dedup();
            facet.corners = corners.iter().map(|&corner| mesh.vertices[corner as usize]).collect();
            corners.iter().for_each(|&corner| valences[corner as usize] += 1);
            facet.vertices = corners;
            facet.normal = facet.normal.try_normalize(0.0).unwrap_or_default();
        }
        for (facet, beside) in twins
            .iter()
            .enumerate()
            .map(|(halfedge, twin)| (of_triangle[halfedge / 3], of_triangle[twin / 3]))
        {
            let is_gentle = (SAME_ANGLE..=max_step).contains(&angle(all[facet].normal, all[beside].normal));
            if is_gentle && !all[facet].gentle.contains(&beside) {
                all[facet].gentle.push(beside);
            }
        }
        Some(Facets { all, of_triangle, max_step, valences })
    }

    /// Whether some vertex has only these facets around it.
    pub fn surround_vertex(&self, facets: &[usize]) -> bool {
        let mut vertices: Vec<_> = facets.iter().flat_map(|&facet| &self.all[facet].vertices).collect();
        vertices.sort_unstable();
        vertices.chunk_by(|a, b| a == b).any(|same| same.len() == self.valences[*same[0] as usize])
    }

    /// `seed`, and the facets that `fits` accepts and that are reached from it over gentle edges.
    pub fn grow(&self, seed: usize, fits: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut grown, mut next) = (indexmap::IndexSet::from([seed]), 0);
        while let Some(&facet) = grown.get_index(next) {
            let new: Vec<_> =
                self.all[facet].gentle.iter().filter(|&it| !grown.contains(it) && fits(*it)).collect();
            grown.extend(new);
            next += 1;
        }
        grown.into_iter().collect()
    }
}

/// The angle between two directions. Unlike an arc cosine, it is exact for small ones.
pub fn angle(a: V3, b: V3) -> f64 {
    a.cross(&b).norm().atan2(a.dot(&b))
}
