//! Reads STL, and joins the corners that lie at the same position.

use scadkit_objects::Mesh;

use super::colors::Convention;
use super::{HEADER_BYTES, TRIANGLE_BYTES, text};
use crate::interface::notes::Losses;
use crate::shared::meshes::{Flaws, Look, Patches, Welder, are_closed, distinct_corners, model_of};
use crate::{Input, Note, Place, ReadError, ReadOptions, Reading, decode_text};

const BODY_START: usize = HEADER_BYTES + size_of::<u32>();

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let mut flaws = Flaws::default();
    let (mut meshes, note) = read_meshes(input.bytes, &mut flaws)?;
    meshes.retain(|mesh| mesh.triangle_count() > 0);
    Ok(Reading { model: model_of(meshes, input, options)?, notes: flaws.notes(Vec::from_iter(note)) })
}

/// Binary files often start with `solid` too, so their length and their zero bytes tell them apart.
fn read_meshes(bytes: &[u8], flaws: &mut Flaws) -> Result<(Vec<Mesh>, Option<Note>), ReadError> {
    let invalid = |cause: String| Err(ReadError::invalid(Place::File, cause));
    let claimed = bytes.get(HEADER_BYTES..).and_then(<[u8]>::first_chunk).map(|n| u32::from_le_bytes(*n));
    let length_for = |triangles: u32| BODY_START as u64 + u64::from(triangles) * TRIANGLE_BYTES as u64;
    if claimed.map(length_for) != Some(bytes.len() as u64) {
        let start = decode_text(&bytes[..bytes.len().min(1024)]);
        let is_padded = start.contains("endsolid") && start.contains("facet");
        let is_binary = start.contains('\0') && !is_padded;
        let keyword = start.trim_start().get(..5);
        if keyword.is_some_and(|word| word.eq_ignore_ascii_case("solid")) && !is_binary {
            return Ok((text::read(&decode_text(bytes), flaws)?, None));
        }
    }
    let Some(count) = claimed else {
        return invalid("not STL: it does not start with `solid`, and is too short to be binary".to_owned());
    };
    let (needed, length) = (length_for(count), bytes.len());
    let Some((counted, rest)) = usize::try_from(needed).ok().and_then(|end| bytes.split_at_checked(end))
    else {
        if bytes[BODY_START..].len().is_multiple_of(TRIANGLE_BYTES)
            && let Some(meshes) = read_binary(bytes, flaws).ok().filter(|meshes| are_closed(meshes))
        {
            let what =
                "the file has fewer triangles than it counts; they make a closed surface, and are read";
            flaws.add(Place::File, what);
            return Ok((meshes, None));
        }
        return invalid(format!(
            "not ASCII STL, and as binary STL it is cut short: {count} triangles need {needed} bytes, but it has {length}"
        ));
    };
    let (body, note) = match rest.as_chunks::<TRIANGLE_BYTES>() {
        _ if rest.len() < TRIANGLE_BYTES || rest.iter().all(|&byte| byte == 0) => (counted, None),
        // A program that streams its triangles may never come back to count them.
        (more, []) if count == 0 || more.iter().all(has_normal) => {
            let found = count as usize + more.len();
            (bytes, Some(format!("the STL file counts {count} triangles, but holds {found}; all are read")))
        }
        _ if count == 0 => return invalid("not ASCII STL, and as binary STL it has no triangles".to_owned()),
        _ => (
            counted,
            Some(format!("not read from the STL file: {} bytes after its {count} triangles", rest.len())),
        ),
    };
    Ok((read_binary(body, flaws)?, note.map(Note::new)))
}

/// Whether it starts with a normal of length 1, or with zeros for none.
fn has_normal(record: &[u8; TRIANGLE_BYTES]) -> bool {
    let normal = record.as_chunks().0.iter().take(3).map(|&bytes| f64::from(f32::from_le_bytes(bytes)));
    let square: f64 = normal.map(|it| it * it).sum();
    square == 0.0 || (square - 1.0).abs() < 0.01
}

fn read_binary(bytes: &[u8], flaws: &mut Flaws) -> Result<Vec<Mesh>, ReadError> {
    let records = bytes[BODY_START..].as_chunks::<TRIANGLE_BYTES>().0;
    let attribute = |&[.., low, high]: &[u8; TRIANGLE_BYTES]| u16::from_le_bytes([low, high]);
    let convention = Convention::of(&bytes[..HEADER_BYTES], records.iter().map(attribute));
    if matches!(convention, Convention::Unknown) {
        flaws.add(
            Place::File,
            "the spare bytes of the triangles hold no known form of colour, and are passed over",
        );
    }
    let is_plain = matches!(convention, Convention::NoColors | Convention::Unknown);
    let (mut welder, mut plain, mut colored) =
        (Welder::with_capacity(records.len() / 2), Vec::new(), Patches::default());
    for (position, record) in records.iter().enumerate() {
        let numbers = record.as_chunks::<4>().0;
        let corner =
            |first: usize| std::array::from_fn(|i| f64::from(f32::from_le_bytes(numbers[first + i])));
        let corners = [corner(3), corner(6), corner(9)];
        if !corners.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
            let place = Place::Offset((BODY_START + position * TRIANGLE_BYTES) as u64);
            return Err(ReadError::invalid(place, "a triangle has a coordinate that is not a finite number"));
        }
        match distinct_corners(corners).map(|it| it.map(|corner| welder.index_of(corner))) {
            Some(triangle) if is_plain => plain.push(triangle),
            Some(triangle) => colored.add(convention.color(attribute(record)), &triangle),
            None => {}
        }
    }
    if !is_plain {
        // Only names can be lost there, and these patches have none.
        return colored.into_meshes(&welder.positions.into(), &mut Losses::default(), Look::colored);
    }
    let mesh = Mesh::from_triangles(welder.positions, plain);
    Ok(vec![mesh.map_err(|error| ReadError::invalid(Place::File, error))?])
}
