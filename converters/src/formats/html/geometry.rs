//! Packs a mesh, a curve or a set of points as the viewer hands it to the GPU.

use scadkit_objects::{Bounds, Color, Mesh};
use serde::Serialize;
use xxhash_rust::xxh3::Xxh3;

use crate::WriteError;
use crate::shared::meshes::plan::Stroke;

/// Something to draw.
pub(super) enum Drawable<'a> {
    Mesh(&'a Mesh),
    Stroke(Stroke<'a>),
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
enum Primitive {
    Triangles,
    Lines,
    Points,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Geometry {
    /// A hash of the contents, by which the viewer knows what it has from an earlier scene.
    pub id: String,
    primitive: Primitive,
    /// The middle of its box. Positions are relative to this, so that single precision is enough anywhere.
    center: [f64; 3],
    size: [f64; 3],
    vertex_count: usize,
    index_count: usize,
    has_colors: bool,
    /// Only a closed mesh has one.
    volume: Option<f64>,
    area: f64,
    /// The positions as `f32`, the indices as `u32`, and any colours as RGBA.
    #[serde(skip)]
    pub bytes: Vec<u8>,
}

impl Geometry {
    pub fn new(drawable: &Drawable<'_>) -> Result<Self, WriteError> {
        match drawable {
            Drawable::Mesh(mesh) => {
                let triangles = mesh.triangles();
                let packed = Self::pack(
                    Primitive::Triangles,
                    mesh.vertices(),
                    triangles.as_flattened(),
                    mesh.colors(),
                )?;
                Ok(Self {
                    volume: mesh.is_closed().then(|| mesh.volume().abs()),
                    area: mesh.area(),
                    ..packed
                })
            }
            Drawable::Stroke(Stroke::Line(line)) => {
                let count = line.points().len() as u32;
                let segments = count.saturating_sub(u32::from(!line.is_closed()));
                let indices = Vec::from_iter((0..segments).flat_map(|start| [start, (start + 1) % count]));
                Self::pack(Primitive::Lines, line.points(), &indices, &[])
            }
            Drawable::Stroke(Stroke::Points(cloud)) => {
                let indices = Vec::from_iter(0..cloud.points().len() as u32);
                Self::pack(Primitive::Points, cloud.points(), &indices, cloud.colors())
            }
        }
    }

    fn pack(
        primitive: Primitive,
        points: &[[f64; 3]],
        indices: &[u32],
        colors: &[Color],
    ) -> Result<Self, WriteError> {
        let bounds = Bounds::around(points.iter().copied());
        let size = bounds.map_or([0.0; 3], |it| it.size());
        let center = bounds.map_or([0.0; 3], |it| [0, 1, 2].map(|axis| it.min[axis] + size[axis] / 2.0));
        if !size.iter().all(|&side| (side as f32).is_finite()) {
            return Err(WriteError::Unrepresentable("a shape is too large for a browser to draw".to_owned()));
        }
        let mut bytes = Vec::with_capacity(12 * points.len() + 4 * (indices.len() + colors.len()));
        let positions = points.iter().flat_map(|point| [0, 1, 2].map(|axis| point[axis] - center[axis]));
        bytes.extend(positions.flat_map(|it| (it as f32).to_le_bytes()));
        bytes.extend(indices.iter().flat_map(|it| it.to_le_bytes()));
        bytes.extend(colors.iter().copied().flat_map(rgba));

        let mut hasher = Xxh3::new();
        hasher.update(&[primitive as u8]);
        center.iter().chain(&size).for_each(|it| hasher.update(&it.to_le_bytes()));
        hasher.update(&bytes);
        Ok(Self {
            id: format!("{:016x}", hasher.digest()),
            primitive,
            center,
            size,
            vertex_count: points.len(),
            index_count: indices.len(),
            has_colors: !colors.is_empty(),
            volume: None,
            area: 0.0,
            bytes,
        })
    }
}

pub(super) fn rgba(Color { red, green, blue, alpha }: Color) -> [u8; 4] {
    [red, green, blue, alpha]
}
