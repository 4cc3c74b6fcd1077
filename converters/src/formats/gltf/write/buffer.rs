//! Appends numbers and images to the one buffer of a file, with the views and accessors that describe them.

use scadkit_objects::Bounds;

use super::too_large;
use crate::WriteError;
use crate::formats::gltf::document::{Accessor, BufferView, Document, FLOAT, UNSIGNED_INT};

const VERTEX_TARGET: u32 = 34962;
const INDEX_TARGET: u32 = 34963;

#[derive(Default)]
pub(super) struct File {
    pub document: Document,
    /// Always a multiple of four bytes long.
    pub data: Vec<u8>,
}

impl File {
    /// Adds the accessor of a `POSITION` attribute, which has to state its bounds.
    pub fn positions(&mut self, points: impl Iterator<Item = [f64; 3]> + Clone) -> Result<usize, WriteError> {
        let bounds = Bounds::around(points.clone().map(rounded));
        let bounds =
            bounds.filter(|it| it.size().iter().all(|size| size.is_finite())).ok_or_else(too_large)?;
        let index = self.attribute(points.map(rounded));
        let accessor = &mut self.document.accessors[index];
        (accessor.min, accessor.max) = (bounds.min.into(), bounds.max.into());
        Ok(index)
    }

    pub fn attribute<const N: usize>(&mut self, elements: impl Iterator<Item = [f64; N]>) -> usize {
        self.accessor(elements.flatten().map(|number| (number as f32).to_le_bytes()), FLOAT, N)
    }

    pub fn indices(&mut self, indices: &[u32]) -> usize {
        self.accessor(indices.iter().map(|index| index.to_le_bytes()), UNSIGNED_INT, 1)
    }

    /// Adds a view of bytes that no accessor reads.
    pub fn bytes(&mut self, bytes: &[u8]) -> usize {
        let start = self.data.len();
        self.data.extend_from_slice(bytes);
        let view = self.view_from(start, None);
        self.data.resize(self.data.len().next_multiple_of(4), 0);
        view
    }

    fn accessor(
        &mut self,
        components: impl Iterator<Item = [u8; 4]>,
        component_type: u32,
        width: usize,
    ) -> usize {
        let start = self.data.len();
        components.for_each(|bytes| self.data.extend_from_slice(&bytes));
        let (target, kind) =
            if width == 1 { (INDEX_TARGET, "SCALAR".into()) } else { (VERTEX_TARGET, format!("VEC{width}")) };
        let buffer_view = Some(self.view_from(start, Some(target)));
        let count = (self.data.len() - start) / (4 * width);
        let accessors = &mut self.document.accessors;
        accessors.push(Accessor { buffer_view, component_type, count, r#type: kind, ..Accessor::default() });
        accessors.len() - 1
    }

    fn view_from(&mut self, byte_offset: usize, target: Option<u32>) -> usize {
        let (views, byte_length) = (&mut self.document.buffer_views, self.data.len() - byte_offset);
        views.push(BufferView { buffer: Some(0), byte_offset, byte_length, target, ..BufferView::default() });
        views.len() - 1
    }
}

/// A point as single precision has it.
pub(super) fn rounded(point: [f64; 3]) -> [f64; 3] {
    point.map(|coordinate| f64::from(coordinate as f32) + 0.0)
}
