//! Where the JSON and the buffers of a glTF file are: in a GLB container, in the text, or beside it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Write;
use std::rc::Rc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::Gltf;
use super::document::{Buffer, Document};
use crate::interface::limits::Budget;
use crate::{Input, Limits, Place, ReadError, WriteError, decode_json};

const MAGIC: &[u8; 4] = b"glTF";
const JSON_CHUNK: &[u8; 4] = b"JSON";
const BINARY_CHUNK: &[u8; 4] = b"BIN\0";
const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

pub(super) type Buffers<'a> = Vec<Rc<Cow<'a, [u8]>>>;

/// The document, and the chunk of a GLB file that is its first buffer.
pub(super) fn open<'a>(bytes: &'a [u8], limits: &Limits) -> Result<(Document, Option<&'a [u8]>), ReadError> {
    let (json, binary) = match bytes.starts_with(MAGIC) {
        true => (chunk(bytes, JSON_CHUNK)?.unwrap_or_default(), chunk(bytes, BINARY_CHUNK)?),
        false => (bytes, None),
    };
    let document: Document = decode_json(json, limits).map_err(|error| match error {
        ReadError::Invalid { place, cause } => {
            ReadError::invalid(place, format_args!("this is not glTF: {cause}"))
        }
        other => other,
    })?;
    match document.asset.version.split('.').next() {
        Some("2") => Ok((document, binary)),
        Some("") => {
            Err(ReadError::invalid(Place::File, "this is not glTF: it has no `asset` with a version"))
        }
        _ => Err(ReadError::Unsupported(format!("the file is glTF {:?}, not 2", document.asset.version))),
    }
}

fn chunk<'a>(bytes: &'a [u8], kind: &[u8; 4]) -> Result<Option<&'a [u8]>, ReadError> {
    let mut offset = HEADER_BYTES;
    while offset != bytes.len() {
        let cut_short =
            || ReadError::invalid(Place::Offset(offset as u64), "the file ends within this chunk");
        let (length, rest) = bytes.get(offset..).and_then(<[u8]>::split_first_chunk).ok_or_else(cut_short)?;
        let (found, rest) = rest.split_first_chunk().ok_or_else(cut_short)?;
        let contents = rest.get(..u32::from_le_bytes(*length) as usize).ok_or_else(cut_short)?;
        if found == kind {
            return Ok(Some(contents));
        }
        offset += CHUNK_HEADER_BYTES + contents.len();
    }
    Ok(None)
}

/// The bytes that a `uri` holds or names.
pub(super) fn load(uri: &str, input: Input<'_>) -> Result<Vec<u8>, String> {
    match uri.strip_prefix("data:").map(|data| data.split_once(";base64,")) {
        Some(Some((_, text))) => BASE64_STANDARD.decode(text).map_err(|cause| cause.to_string()),
        Some(None) => Err("its data is not in base64".into()),
        None if uri.contains("://") => Err(format!("{uri:?} is not a file beside this one")),
        None => {
            let path = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
            input.resolver.read(&path).map_err(|cause| cause.to_string())
        }
    }
}

pub(super) fn buffers<'a>(
    document: &Document,
    binary: Option<&'a [u8]>,
    input: Input<'_>,
    budget: &mut Budget,
) -> Result<Buffers<'a>, ReadError> {
    // A buffer that only compressed views lie in is a fallback for other readers, and need not exist.
    let mut is_needed = HashMap::new();
    for view in &document.buffer_views {
        let packed = view.extensions.meshopt.as_ref();
        is_needed.entry(view.buffer).or_insert(false);
        is_needed.insert(packed.map(|packed| packed.buffer).or(view.buffer), true);
    }
    let contents = |index: usize, buffer: &Buffer| match &buffer.uri {
        _ if is_needed.get(&Some(index)) == Some(&false) => Ok(Cow::default()),
        Some(uri) => load(uri, input).map(Cow::from),
        None => binary.filter(|_| index == 0).map(Cow::from).ok_or_else(|| "it has no `uri`".into()),
    };
    let (mut buffers, mut first_with) = (Buffers::new(), HashMap::new());
    for (index, buffer) in document.buffers.iter().enumerate() {
        let first = buffer.uri.as_ref().map_or(index, |uri| *first_with.entry(uri).or_insert(index));
        if first < index {
            buffers.push(Rc::clone(&buffers[first]));
        } else {
            let error = |cause| ReadError::invalid(Place::Object(format!("buffer {index}")), cause);
            buffers.push(Rc::new(contents(index, buffer).map_err(error)?));
            budget.spend(buffers[index].len() as u64)?;
        }
    }
    Ok(buffers)
}

/// Writes one file. `data` is the only buffer, and a multiple of four bytes long.
pub(super) fn write(
    out: &mut impl Write,
    form: Gltf,
    mut document: Document,
    data: &[u8],
) -> Result<(), WriteError> {
    if !data.is_empty() {
        let embedded = || format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(data));
        document.buffers.push(Buffer { byte_length: data.len(), uri: (form == Gltf::Json).then(embedded) });
    }
    let mut json = serde_json::to_vec(&document).map_err(std::io::Error::from)?;
    if form == Gltf::Json {
        return Ok(out.write_all(&json)?);
    }

    json.resize(json.len().next_multiple_of(4), b' ');
    let chunks = [(JSON_CHUNK, &json[..]), (BINARY_CHUNK, data)].into_iter().filter(|(_, it)| !it.is_empty());
    let length = HEADER_BYTES + chunks.clone().map(|(_, it)| CHUNK_HEADER_BYTES + it.len()).sum::<usize>();
    let length = u32::try_from(length).map_err(|_| {
        WriteError::Unrepresentable(format!("GLB holds 4 GB, and the model has {length} bytes"))
    })?;
    out.write_all([*MAGIC, 2_u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
    for (kind, contents) in chunks {
        out.write_all([(contents.len() as u32).to_le_bytes(), *kind].as_flattened())?;
        out.write_all(contents)?;
    }
    Ok(())
}
