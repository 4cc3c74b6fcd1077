//! Unpacks a primitive that is compressed with Draco.

use indexmap::IndexMap;

use super::Reader;
use crate::formats::gltf::document::{Draco, Primitive};
use crate::{Place, ReadError};

/// A primitive as Draco gives it.
#[cfg_attr(not(feature = "draco"), allow(dead_code))]
pub(super) struct Unpacked {
    /// Three for each triangle.
    pub indices: Vec<usize>,
    /// For each name, how many components a vertex has, and those of all vertices.
    pub attributes: IndexMap<String, (usize, Vec<f32>)>,
}

#[cfg(feature = "draco")]
impl Reader<'_> {
    /// `None` if the primitive is to be read from its accessors.
    pub(super) fn unpack(
        &mut self,
        primitive: &Primitive,
        packed: &Draco,
        place: &Place,
    ) -> Result<Option<Unpacked>, ReadError> {
        use draco_core::{DecodeLimits, DecoderBuffer, ErrorKind, Mesh, MeshDecoder};

        use crate::Limit;

        let error = |cause: &str| ReadError::invalid(place.clone(), cause);
        let damaged = |cause: &str| error(&format!("its Draco data is damaged: {cause}"));
        let bytes = self.accessors.view(packed.buffer_view).map_err(error)?;
        // A few bytes can honestly describe a huge mesh, so only the limits bound its size.
        let numbers = self.limits.repeated_values.saturating_add(bytes.len() as u64);
        let ceilings = (DecodeLimits::default().with_max_faces(numbers / 3).with_max_points(numbers / 3))
            .with_max_decoded_bytes(numbers.saturating_mul(size_of::<f32>() as u64));
        let decode = || {
            let mut mesh = Mesh::new();
            let mut buffer = DecoderBuffer::new(bytes).with_limits(ceilings);
            MeshDecoder::new().decode(&mut buffer, &mut mesh).map(|()| mesh)
        };
        let mesh = match std::panic::catch_unwind(decode).map_err(|_| damaged("it cannot be decoded"))? {
            Err(cause) if cause.kind() == ErrorKind::LimitExceeded => {
                return Err(self.limits.passed(Limit::RepeatedValues).at(place.clone()));
            }
            decoded => decoded.map_err(|cause| damaged(cause.message()))?,
        };

        let mut spend =
            |numbers: usize| self.accessors.spend(numbers as u64).map_err(|it| it.at(place.clone()));
        spend(3 * mesh.num_faces())?;
        let mut attributes = IndexMap::new();
        for (name, &id) in
            packed.attributes.iter().filter(|(name, _)| primitive.attributes.contains_key(*name))
        {
            let attribute = mesh.attribute_by_unique_id(id);
            let attribute = attribute.ok_or_else(|| damaged(&format!("it lacks the attribute {name:?}")))?;
            let width = usize::from(attribute.num_components());
            spend(mesh.num_points().saturating_mul(width))?;
            attributes.insert(name.clone(), (width, attribute.read_f32s(mesh.num_points(), width)));
        }
        let indices = mesh.faces().as_flattened().iter().map(|point| point.0 as usize).collect();
        Ok(Some(Unpacked { indices, attributes }))
    }
}

#[cfg(not(feature = "draco"))]
impl Reader<'_> {
    /// `None` if the primitive is also stored without compression, and otherwise an error.
    pub(super) fn unpack(
        &mut self,
        primitive: &Primitive,
        _: &Draco,
        place: &Place,
    ) -> Result<Option<Unpacked>, ReadError> {
        let is_stored =
            |&index: &usize| self.document.accessors.get(index).is_some_and(|it| it.buffer_view.is_some());
        if primitive.attributes.values().chain(&primitive.indices).all(is_stored) {
            return Ok(None);
        }
        Err(ReadError::Unsupported(format!(
            "{place} needs KHR_draco_mesh_compression, and this build lacks the Cargo feature `draco`"
        )))
    }
}
