//! Unpacks the buffer views that are compressed with meshoptimizer.

use std::rc::Rc;

use meshoptimizer_rs::{Limits, Workspace, codec};

use crate::formats::gltf::container::Buffers;
use crate::formats::gltf::document::{Document, Meshopt};
use crate::interface::limits::Budget;
use crate::{Place, ReadError};

/// The codecs spend at least two bits on a run of 64 values, so nothing can grow by more than this.
const MOST_GROWTH: usize = 1_024;

/// Gives each compressed view a buffer of its own, so that accessors need not know of the compression.
pub(super) fn unpack_views(
    document: &mut Document,
    buffers: &mut Buffers<'_>,
    budget: &mut Budget,
) -> Result<(), ReadError> {
    for (index, view) in document.buffer_views.iter_mut().enumerate() {
        let Some(packed) = view.extensions.meshopt.take() else { continue };
        let place = || Place::Object(format!("buffer view {index}"));
        let size = packed.count.saturating_mul(packed.byte_stride);
        budget.spend(size as u64).map_err(|error| error.at(place()))?;
        let bytes = unpack(&packed, size, buffers).map_err(|cause| ReadError::invalid(place(), cause))?;
        (view.buffer, view.byte_offset) = (Some(buffers.len()), 0);
        buffers.push(Rc::new(bytes.into()));
    }
    Ok(())
}

fn unpack(packed: &Meshopt, size: usize, buffers: &Buffers<'_>) -> Result<Vec<u8>, String> {
    let &Meshopt { count, byte_stride: stride, .. } = packed;
    let buffer = buffers.get(packed.buffer).ok_or("its buffer does not exist")?;
    let source = buffer.get(packed.byte_offset..).and_then(|rest| rest.get(..packed.byte_length));
    let source = source.ok_or("it passes the end of its buffer")?;
    if size / MOST_GROWTH > source.len() {
        return Err(format!("its meshopt data is too short for {count} elements"));
    }

    let damaged = |cause| format!("its meshopt data is damaged: {cause}");
    let workspace = &mut Workspace::new(Limits { max_bytes: usize::MAX, max_work: u64::MAX });
    let mut bytes = match packed.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, source, workspace),
        "TRIANGLES" => codec::decode_index_buffer(count, stride, source, workspace),
        "INDICES" => codec::decode_index_sequence(count, stride, source, workspace),
        other => return Err(format!("{other:?} is not a mode of meshopt")),
    }
    .map_err(damaged)?;
    match packed.filter.as_deref() {
        None | Some("NONE") => Ok(()),
        Some("OCTAHEDRAL") => codec::decode_filter_oct(&mut bytes, count, stride, workspace),
        Some("QUATERNION") => codec::decode_filter_quat(&mut bytes, count, stride, workspace),
        Some("EXPONENTIAL") => codec::decode_filter_exp(&mut bytes, count, stride, workspace),
        Some("COLOR") => codec::decode_filter_color(&mut bytes, count, stride, workspace),
        Some(other) => return Err(format!("{other:?} is not a filter of meshopt")),
    }
    .map_err(damaged)?;
    Ok(bytes)
}
