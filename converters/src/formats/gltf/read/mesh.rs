//! Reads the meshes of a glTF file, with their materials.

use std::sync::Arc;

use scadkit_objects::{Object, RenderMaterial};

use super::Reader;
use crate::formats::gltf::document::{Material, Primitive};
use crate::formats::gltf::{GENERATOR, linear, srgb};
use crate::shared::meshes::{Look, Patches, Welder, color_of, distinct_corners, material_of};
use crate::{Place, ReadError};

/// The primitives of one mesh.
#[derive(Default)]
struct Draft {
    /// Joins the vertices that glTF repeats for their normals, so that solids are closed again.
    welder: Welder,
    /// By material and primitive. Two solids of one material may overlap, so they stay two meshes.
    patches: Patches<(Option<usize>, usize)>,
}

impl Reader<'_> {
    pub(super) fn mesh(&mut self, index: usize) -> Result<Vec<Arc<Object>>, ReadError> {
        if let Some(known) = self.meshes.get(&index) {
            return Ok(known.clone());
        }
        let place = Place::Object(format!("mesh {index}"));
        let mesh = self.document.meshes.get(index);
        let mesh = mesh.ok_or_else(|| ReadError::invalid(place.clone(), "it does not exist"))?;
        let mut draft = Draft::default();
        for (position, primitive) in mesh.primitives.iter().enumerate() {
            self.primitive(primitive, position, &mut draft, &place)?;
        }
        let look = |(material, _): (Option<usize>, _)| Look {
            name: None,
            material: material.map(|index| self.materials[index].clone()).filter(|it| !is_plain(it)),
        };
        let meshes = draft
            .patches
            .into_meshes(&draft.welder.positions.into(), &mut self.losses, look)?
            .into_iter()
            .map(Into::into);
        Ok(self.meshes.entry(index).or_insert(meshes.collect()).clone())
    }

    fn primitive(
        &mut self,
        primitive: &Primitive,
        position: usize,
        draft: &mut Draft,
        place: &Place,
    ) -> Result<(), ReadError> {
        let error = |cause: &str| ReadError::invalid(place.clone(), cause);
        let Some(&positions) = primitive.attributes.get("POSITION") else { return Ok(()) };
        let positions = self.accessors.read::<3>(positions, 3)?;
        let order: Vec<usize> = match primitive.indices {
            Some(indices) => self.accessors.read(indices, 1)?.into_iter().map(|[it]| it as usize).collect(),
            None => (0..positions.len()).collect(),
        };
        if order.iter().any(|&index| index >= positions.len()) {
            return Err(error("a vertex index is out of range"));
        }
        let Some(triangles) = triangles(&order, primitive.mode) else {
            self.losses.add("points and lines");
            return Ok(());
        };
        for (attribute, what) in [("NORMAL", "vertex normals"), ("TEXCOORD_0", "texture coordinates")] {
            // The normals that we write are only worked out from the faces.
            if primitive.attributes.contains_key(attribute) && self.document.asset.generator != GENERATOR {
                self.losses.add(what);
            }
        }
        if !primitive.targets.is_empty() {
            self.losses.add("morph targets");
        }
        let material = primitive.material.map(|index| self.materials.get(index));
        let material =
            material.map(|found| found.ok_or_else(|| error("its material does not exist"))).transpose()?;
        let tint = material.map_or([1.0; 4], |it| linear(color_of(it)));
        let colors =
            primitive.attributes.get("COLOR_0").map_or(Ok(vec![]), |&it| self.accessors.read::<4>(it, 3))?;
        if !colors.is_empty() && colors.len() != positions.len() {
            return Err(error("it has not one colour for each vertex"));
        }

        for triangle in triangles {
            let z_up = triangle.map(|corner| positions[corner]).map(|[x, y, z]| [x, -z, y]);
            let shade =
                |&corner: &usize| colors.get(corner).map(|it| srgb([0, 1, 2, 3].map(|i| it[i] * tint[i])));
            if let Some(corners) = distinct_corners(z_up.map(|position| draft.welder.index_of(position))) {
                let shades: Vec<_> = triangle.iter().filter_map(shade).collect();
                draft.patches.add_shaded((primitive.material, position), &corners, &shades);
            }
        }
        Ok(())
    }
}

fn triangles(order: &[usize], mode: Option<u32>) -> Option<Vec<[usize; 3]>> {
    let runs = order.windows(3);
    match mode {
        None | Some(4) => Some(order.as_chunks().0.to_vec()),
        Some(5) => Some(runs.enumerate().map(|(i, run)| [run[0], run[1 + i % 2], run[2 - i % 2]]).collect()),
        Some(6) => Some(runs.map(|run| [run[1], run[2], order[0]]).collect()),
        _ => None,
    }
}

pub(super) fn material(source: &Material) -> RenderMaterial {
    let surface = &source.pbr_metallic_roughness;
    let mut color = surface.base_color_factor.unwrap_or([1.0; 4]);
    if source.alpha_mode.as_deref() != Some("BLEND") {
        color[3] = 1.0;
    }
    let mut material = material_of(Some(&*source.name).filter(|name| !name.is_empty()), srgb(color));
    let [red, green, blue] = source.emissive_factor;
    (material.opacity, material.emissive) = (color[3], srgb([red, green, blue, 1.0]));
    material.metalness = surface.metallic_factor.unwrap_or(1.0);
    material.roughness = surface.roughness_factor.unwrap_or(1.0);
    material
}

/// Whether it is what we write for a mesh that has no material.
fn is_plain(material: &RenderMaterial) -> bool {
    *material == material_of(None, RenderMaterial::default().diffuse)
}
