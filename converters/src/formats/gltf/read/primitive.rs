//! Reads the vertices of a primitive, unpacked and morphed, and the order in which they are drawn.

use super::Reader;
use super::accessor::component;
use super::draco::Unpacked;
use super::vertices::Vertices;
use crate::formats::gltf::document::{Material, Primitive};
use crate::formats::gltf::{AUTHORED_NORMALS, GENERATOR, flipped, srgb};
use crate::{Place, ReadError};

/// Where the attributes of one primitive come from.
struct Source<'p> {
    primitive: &'p Primitive,
    unpacked: Option<Unpacked>,
    weights: &'p [f64],
    place: &'p Place,
}

impl Source<'_> {
    fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        ReadError::invalid(self.place.clone(), cause)
    }
}

impl Reader<'_> {
    /// The vertices and their order. Their colours are those that `material` gives them.
    pub(super) fn vertices(
        &mut self,
        primitive: &Primitive,
        material: &Material,
        weights: &[f64],
        place: &Place,
    ) -> Result<(Vertices, Vec<u32>), ReadError> {
        let packed = primitive.extensions.draco.as_ref();
        let unpacked = packed.map(|packed| self.unpack(primitive, packed, place)).transpose()?.flatten();
        let source = &Source { primitive, unpacked, weights, place };
        let positions = self.attribute(source, "POSITION", 3)?;
        let count = positions.len();
        if count == 0 {
            self.losses.add("primitives without positions");
            return Ok(Default::default());
        }
        let order: Vec<usize> = match (&source.unpacked, primitive.indices) {
            (Some(unpacked), _) if !unpacked.indices.is_empty() => unpacked.indices.clone(),
            (None, Some(it)) => self.accessors.read(it, 1)?.into_iter().map(|[it]| it as usize).collect(),
            _ => (0..count).collect(),
        };
        if order.iter().any(|&index| index >= count) {
            return Err(source.error("a vertex index is out of range"));
        }

        let z_up = |[x, y, z]: [f64; 3]| [x + 0.0, -z + 0.0, y + 0.0];
        let mut vertices =
            Vertices { positions: positions.into_iter().map(z_up).collect(), ..Vertices::default() };
        if self.has_authored_normals(primitive) {
            vertices.normals = self.optional(source, "NORMAL", count)?.into_iter().map(z_up).collect();
        }
        if !vertices.normals.is_empty() {
            let tangents = self.optional(source, "TANGENT", count)?.into_iter();
            vertices.tangents = tangents.map(|[x, y, z, side]| [x, -z + 0.0, y, side]).collect();
        }
        loop {
            let set = self.optional(source, &format!("TEXCOORD_{}", vertices.coordinates.len()), count)?;
            if set.is_empty() {
                break;
            }
            vertices.coordinates.push(set.into_iter().map(flipped).collect());
        }
        let (colors, tint) = (self.attribute::<4>(source, "COLOR_0", 3)?, material.tint());
        if !colors.is_empty() && colors.len() != count {
            return Err(source.error("it has not one colour for each vertex"));
        }
        let shade = |color: [f64; 4]| {
            let [red, green, blue, alpha] = std::array::from_fn(|i| color[i] * tint[i]);
            srgb([red, green, blue, material.opacity(alpha)])
        };
        vertices.colors = colors.into_iter().map(shade).collect();

        self.note_unread_attributes(primitive, vertices.coordinates.len());
        Ok((vertices, order.into_iter().map(|index| index as u32).collect()))
    }

    /// The normals that we work out from the faces on writing would only split the vertices of a solid.
    fn has_authored_normals(&self, primitive: &Primitive) -> bool {
        let accessor = primitive.attributes.get("NORMAL").and_then(|&it| self.document.accessors.get(it));
        self.document.asset.generator != GENERATOR || accessor.is_some_and(|it| it.name == AUTHORED_NORMALS)
    }

    fn note_unread_attributes(&mut self, primitive: &Primitive, coordinate_sets: usize) {
        if !primitive.targets.is_empty() {
            self.losses.add("morph targets (their default weights are applied)");
        }
        for name in primitive.attributes.keys() {
            match name.split_once('_').unwrap_or((name, "")) {
                ("POSITION" | "NORMAL" | "TANGENT", "") | ("COLOR", "0") => {}
                ("TEXCOORD", set) if set.parse().is_ok_and(|set: usize| set < coordinate_sets) => {}
                ("JOINTS" | "WEIGHTS", _) => self.losses.add("skins"),
                _ => self.losses.add_found(format_args!("the attribute {name:?}")),
            }
        }
    }

    /// An attribute that the shape does not depend on. A damaged one is left out with a note.
    fn optional<const N: usize>(
        &mut self,
        source: &Source<'_>,
        name: &str,
        count: usize,
    ) -> Result<Vec<[f64; N]>, ReadError> {
        let is_sound = |it: &[[f64; N]]| it.len() == count && it.as_flattened().iter().all(|x| x.is_finite());
        match self.attribute(source, name, N) {
            Ok(elements) if elements.is_empty() || is_sound(&elements) => Ok(elements),
            Err(error) if error.limit().is_some() => Err(error),
            _ => {
                self.losses.add_found(format_args!("the damaged attribute {name:?} of {}", source.place));
                Ok(Vec::new())
            }
        }
    }

    /// The elements of an attribute with the morph targets applied, or none if the primitive lacks it.
    fn attribute<const N: usize>(
        &mut self,
        source: &Source<'_>,
        name: &str,
        least: usize,
    ) -> Result<Vec<[f64; N]>, ReadError> {
        let Some(&index) = source.primitive.attributes.get(name) else { return Ok(Vec::new()) };
        let mut elements = match source.unpacked.as_ref().and_then(|it| it.attributes.get(name)) {
            Some((width, _)) if !(least..=N).contains(width) => {
                return Err(source.error(format_args!("its attribute {name:?} has {width} components")));
            }
            Some((width, numbers)) => {
                let normalized = self.document.accessors.get(index).filter(|accessor| accessor.normalized);
                let largest = normalized.map(|it| component(it.component_type)).transpose();
                let largest = largest.map_err(|cause| source.error(cause))?.map(|(_, largest)| largest);
                let number = |&raw: &f32| largest.map_or(raw.into(), |it| (f64::from(raw) / it).max(-1.0));
                let element = |raw: &[f32]| std::array::from_fn(|i| raw.get(i).map_or(1.0, number));
                numbers.chunks(*width).map(element).collect()
            }
            None => self.accessors.read::<N>(index, least)?,
        };

        for (target, &weight) in source.primitive.targets.iter().zip(source.weights) {
            let Some(&index) = target.get(name).filter(|_| weight != 0.0) else { continue };
            let offsets = self.accessors.read::<N>(index, least.min(3))?;
            if offsets.len() != elements.len() {
                return Err(source.error("a morph target has not one offset for each vertex"));
            }
            let width = self.document.accessors[index].width().unwrap_or(N);
            for (element, offset) in elements.iter_mut().zip(offsets) {
                element.iter_mut().zip(&offset[..width]).for_each(|(number, by)| *number += weight * by);
            }
        }
        Ok(elements)
    }
}
