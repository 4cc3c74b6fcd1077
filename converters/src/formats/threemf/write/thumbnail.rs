//! Draws the small picture that file managers and sharing sites show for a package.

use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_objects::{Bounds, Mesh, Model, Transform};

use crate::WriteOptions;
use crate::shared::meshes::{BakedMesh, WorldMeshes, distinct_corners};
use crate::shared::picture::Picture;

const SIDE: u32 = 128;
/// A model with more triangles than this is simplified first.
const MOST_EXACT: u64 = 20_000;

/// The bytes of a PNG file, or `None` if there is nothing that can be drawn.
pub(super) fn draw(model: &Model, options: &WriteOptions) -> Option<Vec<u8>> {
    let mut meshes = Vec::from_iter(WorldMeshes::new(model, options).ok()?.iter());
    let simplified: Vec<_>;
    if model.counts().triangles > MOST_EXACT {
        let points = meshes.iter().flat_map(|baked| baked.vertices().flatten());
        let cell = Bounds::around(points)?.size().into_iter().fold(0.0, f64::max) / f64::from(SIDE);
        simplified = meshes.iter().filter_map(|baked| Some((*baked, simplify(baked, cell)?))).collect();
        let transform = Transform::identity();
        meshes = simplified.iter().map(|(baked, mesh)| BakedMesh { mesh, transform, ..*baked }).collect();
    }
    let mut png = Vec::new();
    let picture = Picture { size: [SIDE; 2], density: 2, camera: options.camera, style: Default::default() };
    (!meshes.is_empty() && picture.write_png(&meshes, &[], &mut png).is_ok()).then_some(png)
}

/// Joins the vertices in each cell of a grid, which is about as fine as the picture.
fn simplify(baked: &BakedMesh<'_>, cell: f64) -> Option<Mesh> {
    let (mut cells, mut vertices, mut colors) = (FxHashMap::default(), Vec::new(), Vec::new());
    let mut renumbered = Vec::new();
    for (position, vertex) in baked.vertices().enumerate() {
        let vertex @ [x, y, z] = vertex.ok()?;
        renumbered.push(
            *cells.entry(((x / cell) as i64, (y / cell) as i64, (z / cell) as i64)).or_insert_with(|| {
                colors.extend(baked.mesh.colors().get(position).copied());
                vertices.push(vertex);
                vertices.len() as u32 - 1
            }),
        );
    }
    let mut seen = FxHashSet::default();
    let triangles = baked.triangles().filter_map(|it| distinct_corners(it.map(|at| renumbered[at as usize])));
    let mut mesh = Mesh::from_triangles(vertices, triangles.filter(|&it| seen.insert(it)).collect()).ok()?;
    mesh.set_colors(colors).ok()?;
    (mesh.triangle_count() > 0).then_some(mesh)
}
