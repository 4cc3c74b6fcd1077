//! Turns the primitives of a glTF mesh into meshes, polylines and point clouds.

use std::sync::Arc;

use scadkit_objects::geometry::{Geometry, Pointcloud};
use scadkit_objects::{GeometryError, Object, Polyline, Units, Value};

use super::solids::{Patch, meshes_of};
use super::vertices::Vertices;
use super::{MeshKey, Reader};
use crate::formats::gltf::document::{Material, mode};
use crate::shared::meshes::distinct_corners;
use crate::{Place, ReadError};

impl Reader<'_> {
    pub(super) fn mesh(&mut self, key: &MeshKey) -> Result<Vec<Arc<Object>>, ReadError> {
        if let Some(known) = self.meshes.get(key) {
            return Ok(known.clone());
        }
        let place = Place::Object(format!("mesh {}", key.0));
        let error = |cause: &dyn std::fmt::Display| ReadError::invalid(place.clone(), cause);
        let mesh = self.document.meshes.get(key.0).ok_or_else(|| error(&"it does not exist"))?;
        let of_node = Vec::from_iter(key.1.iter().copied().map(f64::from_bits));
        let weights = if of_node.is_empty() { &mesh.weights } else { &of_node };

        let (mut patches, mut strokes, untinted) = (Vec::new(), Vec::new(), Material::default());
        for primitive in &mesh.primitives {
            let material = primitive.material.map(|index| self.materials.get(index, &self.accessors));
            let material = material.transpose()?;
            let source = material.as_ref().map_or(&untinted, |material| &material.source);
            let (vertices, order) = self.vertices(primitive, source, weights, &place)?;
            let extras = Value::from(&primitive.extras);
            match primitive.mode.unwrap_or(mode::TRIANGLES) {
                mode @ mode::TRIANGLES..=mode::TRIANGLE_FAN => {
                    // Draco gives separate triangles, whatever they were before.
                    let is_unpacked = cfg!(feature = "draco") && primitive.extensions.draco.is_some();
                    let mut triangles = triangles(&order, if is_unpacked { mode::TRIANGLES } else { mode });
                    let position = |corner: u32| vertices.positions[corner as usize];
                    triangles.retain(|triangle| distinct_corners(triangle.map(position)).is_some());
                    if !triangles.is_empty() {
                        let vertices = vertices.welded(&mut triangles);
                        patches.push(Patch { vertices, triangles, material, extras });
                    }
                }
                mode @ mode::POINTS..=mode::LINE_STRIP => {
                    let has_colors = mode != mode::POINTS && !vertices.colors.is_empty();
                    let has_surface = !vertices.normals.is_empty() || !vertices.coordinates.is_empty();
                    if has_colors || has_surface || extras != Value::Null {
                        self.losses.add(
                            "details of lines and points: normals, textures, extras or colours along lines",
                        );
                    }
                    for mut stroke in strokes_of(&vertices, &order, mode).map_err(|cause| error(&cause))? {
                        stroke.base_mut().material = material.as_ref().and_then(|it| it.look.clone());
                        strokes.push(Arc::new(stroke));
                    }
                }
                other => return Err(error(&format_args!("{other} is not the mode of a primitive"))),
            }
        }
        let meshes = meshes_of(patches).map_err(|cause| error(&cause))?;
        let objects = meshes.into_iter().map(Into::into).chain(strokes).collect();
        Ok(self.meshes.entry(key.clone()).or_insert(objects).clone())
    }
}

fn triangles(order: &[u32], mode: u32) -> Vec<[u32; 3]> {
    let runs = order.windows(3);
    match mode {
        mode::TRIANGLE_STRIP => {
            runs.enumerate().map(|(i, it)| [it[0], it[1 + i % 2], it[2 - i % 2]]).collect()
        }
        mode::TRIANGLE_FAN => runs.map(|run| [run[1], run[2], order[0]]).collect(),
        _ => order.as_chunks().0.to_vec(),
    }
}

/// The point cloud or the polylines of a primitive. Lines that follow on from each other are one polyline.
fn strokes_of(vertices: &Vertices, order: &[u32], mode: u32) -> Result<Vec<Object>, GeometryError> {
    let Vertices { positions: mut points, colors, .. } = vertices.select(order);
    let mut chains: Vec<Vec<[f64; 3]>> = Vec::new();
    match mode {
        _ if points.is_empty() => {}
        mode::POINTS => {
            let cloud = Pointcloud::new(points, colors, Vec::new())?;
            return Ok(vec![Geometry::Pointcloud(cloud).to_object(Units::Meters)]);
        }
        mode::LINES => {
            for &[from, to] in points.as_chunks().0 {
                match chains.last_mut().filter(|chain| chain.last() == Some(&from)) {
                    Some(chain) => chain.push(to),
                    None => chains.push(vec![from, to]),
                }
            }
        }
        _ => {
            points.extend((mode == mode::LINE_LOOP).then_some(points[0]));
            chains.push(points);
        }
    }
    let polyline = |mut chain: Vec<[f64; 3]>| {
        if chain.len() > 3 && chain.first() == chain.last() {
            chain.pop();
            Polyline::closed(chain)
        } else {
            Polyline::open(chain)
        }
    };
    chains
        .into_iter()
        .filter(|chain| chain.len() > 1)
        .map(|chain| polyline(chain).map(Object::from))
        .collect()
}
