//! Reads the numbers that an accessor describes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::formats::gltf::container::Buffers;
use crate::formats::gltf::document::{Accessor, Document, FLOAT, SparsePart, UNSIGNED_INT};
use crate::interface::limits::Budget;
use crate::shared::meshes::Scalar;
use crate::{LimitError, Place, ReadError};

pub(super) struct Accessors<'a> {
    pub document: &'a Document,
    buffers: Buffers<'a>,
    /// How many more numbers can be read before some must be repeats: at first, one for each byte.
    allowance: u64,
    /// For the numbers past that. Accessors can share bytes, or have none.
    budget: Budget,
}

/// Elements in a buffer view.
struct Run {
    view: usize,
    offset: usize,
    count: usize,
    component_type: u32,
    width: usize,
}

impl<'a> Accessors<'a> {
    pub fn new(document: &'a Document, buffers: Buffers<'a>, budget: Budget) -> Self {
        let distinct: FxHashMap<_, _> = buffers.iter().map(|it| (Rc::as_ptr(it), it.len() as u64)).collect();
        Self { document, allowance: distinct.values().sum(), buffers, budget }
    }

    /// Accounts for numbers that are about to be read.
    pub fn spend(&mut self, numbers: u64) -> Result<(), LimitError> {
        let covered = numbers.min(self.allowance);
        self.allowance -= covered;
        self.budget.spend(numbers - covered)
    }

    /// The bytes of a buffer view.
    pub fn view(&self, index: usize) -> Result<&[u8], &'static str> {
        let view = self.document.buffer_views.get(index).ok_or("its buffer view does not exist")?;
        let buffer =
            view.buffer.and_then(|index| self.buffers.get(index)).ok_or("its buffer does not exist")?;
        let bytes = buffer.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length));
        bytes.ok_or("its buffer view passes the end of the buffer")
    }

    /// The elements of an accessor, which must have at least `least` of their `N` components.
    /// The others are 1.
    pub fn read<const N: usize>(&mut self, index: usize, least: usize) -> Result<Vec<[f64; N]>, ReadError> {
        let place = || Place::Object(format!("accessor {index}"));
        let accessor = self.document.accessors.get(index);
        let accessor = accessor.ok_or_else(|| ReadError::invalid(place(), "it does not exist"))?;
        self.spend((accessor.count as u64).saturating_mul(N as u64)).map_err(|error| error.at(place()))?;
        self.elements(accessor, least).map_err(|cause| ReadError::invalid(place(), cause))
    }

    fn elements<const N: usize>(&self, accessor: &Accessor, least: usize) -> Result<Vec<[f64; N]>, String> {
        let &Accessor { count, component_type, normalized, byte_offset: offset, .. } = accessor;
        let width = (accessor.width().filter(|width| (least..=N).contains(width)))
            .ok_or_else(|| format!("its type is {:?}, where {N} components are needed", accessor.r#type))?;
        let mut elements = match accessor.buffer_view {
            Some(view) => self.run(&Run { view, offset, count, component_type, width }, normalized)?,
            // Zeros take no room in the file, so nothing else bounds their number.
            None if count > self.buffers.iter().map(|buffer| buffer.len()).sum() => {
                return Err(format!("it claims {count} elements, but has no buffer view"));
            }
            None => vec![std::array::from_fn(|component| f64::from(component >= width)); count],
        };
        if let Some(sparse) = &accessor.sparse {
            let run = |part: &SparsePart, component_type, width| Run {
                view: part.buffer_view,
                offset: part.byte_offset,
                count: sparse.count,
                component_type,
                width,
            };
            let indices = self.run(&run(&sparse.indices, sparse.indices.component_type, 1), false)?;
            let values = self.run(&run(&sparse.values, component_type, width), normalized)?;
            for ([index], value) in indices.into_iter().zip(values) {
                *elements.get_mut(index as usize).ok_or("a sparse index is out of range")? = value;
            }
        }
        Ok(elements)
    }

    fn run<const N: usize>(&self, run: &Run, normalized: bool) -> Result<Vec<[f64; N]>, String> {
        let (scalar, largest) = component(run.component_type)?;
        let bytes = self.view(run.view)?.get(run.offset..).ok_or("it starts after its buffer view")?;
        let view = &self.document.buffer_views[run.view];

        let size = run.width * scalar.size();
        let stride = view.byte_stride.unwrap_or(size).max(size);
        if run.count > bytes.chunks(stride).len() {
            return Err(format!("its buffer view is too short for {} elements", run.count));
        }
        let element = |bytes: &[u8]| {
            let mut element = [1.0; N];
            let components = bytes.get(..size).ok_or("its last element is cut short")?.chunks(scalar.size());
            for (number, bytes) in element.iter_mut().zip(components) {
                let raw = scalar.read(bytes, false);
                *number = if normalized { (raw / largest).max(-1.0) } else { raw };
            }
            Ok(element)
        };
        bytes.chunks(stride).take(run.count).map(element).collect()
    }
}

/// The kind of number that a component type stands for, and the value that is 1 when normalized.
pub(super) fn component(component_type: u32) -> Result<(Scalar, f64), String> {
    Ok(match component_type {
        5120 => (Scalar::I8, f64::from(i8::MAX)),
        5121 => (Scalar::U8, f64::from(u8::MAX)),
        5122 => (Scalar::I16, f64::from(i16::MAX)),
        5123 => (Scalar::U16, f64::from(u16::MAX)),
        UNSIGNED_INT => (Scalar::U32, f64::from(u32::MAX)),
        FLOAT => (Scalar::F32, 1.0),
        other => return Err(format!("{other} is not a component type")),
    })
}
