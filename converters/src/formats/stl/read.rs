//! Reads STL, and joins the corners that lie at the same position.

use scadkit_objects::Mesh;

use super::{HEADER_BYTES, TRIANGLE_BYTES};
use crate::shared::meshes::{Welder, distinct_corners, model_of};
use crate::shared::text::{finite, unexpected};
use crate::{Input, Note, Place, ReadError, ReadOptions, Reading, decode_text};

const BODY_START: usize = HEADER_BYTES + size_of::<u32>();

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let (mut meshes, note) = read_meshes(input.bytes)?;
    meshes.retain(|mesh| mesh.triangle_count() > 0);
    Ok(Reading { model: model_of(meshes, input, options)?, notes: note.into_iter().collect() })
}

/// Binary files often start with `solid` too, so their length and their zero bytes tell them apart.
fn read_meshes(bytes: &[u8]) -> Result<(Vec<Mesh>, Option<Note>), ReadError> {
    let invalid = |cause: String| Err(ReadError::invalid(Place::File, cause));
    let claimed = bytes.get(HEADER_BYTES..).and_then(<[u8]>::first_chunk).map(|n| u32::from_le_bytes(*n));
    let length_for = |triangles: u32| BODY_START as u64 + u64::from(triangles) * TRIANGLE_BYTES as u64;
    if claimed.map(length_for) != Some(bytes.len() as u64) {
        let start = decode_text(&bytes[..bytes.len().min(1024)]);
        let keyword = start.trim_start().get(..5);
        if keyword.is_some_and(|word| word.eq_ignore_ascii_case("solid")) && !start.contains('\0') {
            return Ok((read_text(&decode_text(bytes))?, None));
        }
    }
    let Some(count) = claimed else {
        return invalid("not STL: it does not start with `solid`, and is too short to be binary".to_owned());
    };
    let (needed, length) = (length_for(count), bytes.len());
    let Some((counted, rest)) = usize::try_from(needed).ok().and_then(|end| bytes.split_at_checked(end))
    else {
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
    Ok((vec![read_binary(body[BODY_START..].as_chunks().0)?], note.map(Note::new)))
}

/// Whether it starts with a normal of length 1, or with zeros for none.
fn has_normal(record: &[u8; TRIANGLE_BYTES]) -> bool {
    let normal = record.as_chunks().0.iter().take(3).map(|&bytes| f64::from(f32::from_le_bytes(bytes)));
    let square: f64 = normal.map(|it| it * it).sum();
    square == 0.0 || (square - 1.0).abs() < 0.01
}

fn read_binary(records: &[[u8; TRIANGLE_BYTES]]) -> Result<Mesh, ReadError> {
    let mut triangles = Triangles { welder: Welder::with_capacity(records.len() / 2), corners: Vec::new() };
    for (position, record) in records.iter().enumerate() {
        let numbers = record.as_chunks::<4>().0;
        let corner =
            |first: usize| std::array::from_fn(|i| f64::from(f32::from_le_bytes(numbers[first + i])));
        let corners = [corner(3), corner(6), corner(9)];
        if !corners.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
            let place = Place::Offset((BODY_START + position * TRIANGLE_BYTES) as u64);
            return Err(ReadError::invalid(place, "a triangle has a coordinate that is not a finite number"));
        }
        triangles.add(corners);
    }
    triangles.finish()
}

fn read_text(text: &str) -> Result<Vec<Mesh>, ReadError> {
    let mut words = Words { text, rest: text };
    let mut meshes = Vec::new();
    while !words.rest.trim_start().is_empty() {
        words.expect("solid")?;
        let name = words.name(&["facet normal", "endsolid"]);
        let mut mesh = read_solid(&mut words)?;
        if !name.is_empty() {
            mesh.base.members.insert("name", name);
        }
        meshes.push(mesh);
    }
    Ok(meshes)
}

fn read_solid(words: &mut Words<'_>) -> Result<Mesh, ReadError> {
    let mut triangles = Triangles::default();
    loop {
        let word = words.next();
        if word.eq_ignore_ascii_case("endsolid") {
            words.end_name();
            return triangles.finish();
        }
        if !word.eq_ignore_ascii_case("facet") {
            return Err(words.unexpected(word, "`facet` or `endsolid`"));
        }
        // The normal is often wrong or not a number; the order of the corners says the same.
        if !(0..5).any(|_| words.next().eq_ignore_ascii_case("outer")) {
            return Err(words.error("expected `outer loop` after the normal of the facet".to_owned()));
        }
        words.expect("loop")?;
        triangles.add([words.vertex()?, words.vertex()?, words.vertex()?]);
        words.expect("endloop")?;
        words.expect("endfacet")?;
    }
}

struct Words<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Words<'a> {
    /// The next word, which is empty at the end of the text.
    fn next(&mut self) -> &'a str {
        let start = self.rest.trim_start();
        let (word, rest) = start.split_at(start.find(char::is_whitespace).unwrap_or(start.len()));
        self.rest = rest;
        word
    }

    /// The rest of the line, up to a keyword if the whole file is on that line.
    fn name(&mut self, keywords: &[&str]) -> &'a str {
        let is_keyword = |at: usize| keywords.iter().any(|word| has_word_at(self.rest, at, word));
        let end = self.rest.char_indices().find(|&(at, character)| character == '\n' || is_keyword(at));
        let name;
        (name, self.rest) = self.rest.split_at(end.map_or(self.rest.len(), |(at, _)| at));
        name.trim()
    }

    /// Passes the name after `endsolid`, and stops before another solid on the same line.
    fn end_name(&mut self) {
        let start = self.rest;
        let name = self.name(&["facet normal"]);
        if !self.rest.is_empty() && !self.rest.starts_with('\n') {
            let next = (0..name.len()).find(|&at| has_word_at(name, at, "solid"));
            self.rest = &start.trim_start()[next.unwrap_or(0)..];
        }
    }

    fn expect(&mut self, keyword: &str) -> Result<(), ReadError> {
        let word = self.next();
        if word.eq_ignore_ascii_case(keyword) {
            Ok(())
        } else {
            Err(self.unexpected(word, &format!("`{keyword}`")))
        }
    }

    fn vertex(&mut self) -> Result<[f64; 3], ReadError> {
        self.expect("vertex")?;
        Ok([self.number()?, self.number()?, self.number()?])
    }

    fn number(&mut self) -> Result<f64, ReadError> {
        let word = self.next();
        finite(word).ok_or_else(|| self.unexpected(word, "a finite number"))
    }

    fn unexpected(&self, word: &str, expected: &str) -> ReadError {
        self.error(match word {
            "" => format!("expected {expected}, found the end of the file"),
            _ => unexpected(word, expected),
        })
    }

    fn error(&self, cause: String) -> ReadError {
        let read = &self.text[..self.text.len() - self.rest.len()];
        ReadError::invalid(Place::Line(read.trim_end().matches('\n').count() + 1), cause)
    }
}

fn has_word_at(text: &str, at: usize, word: &str) -> bool {
    let is_gap = |beside: Option<char>| beside.is_none_or(char::is_whitespace);
    text.get(at..at + word.len()).is_some_and(|found| found.eq_ignore_ascii_case(word))
        && is_gap(text[..at].chars().next_back())
        && is_gap(text[at + word.len()..].chars().next())
}

/// Builds a mesh that has each position once.
#[derive(Default)]
struct Triangles {
    welder: Welder,
    corners: Vec<[u32; 3]>,
}

impl Triangles {
    fn add(&mut self, triangle: [[f64; 3]; 3]) {
        self.corners
            .extend(distinct_corners(triangle).map(|it| it.map(|corner| self.welder.index_of(corner))));
    }

    fn finish(self) -> Result<Mesh, ReadError> {
        Mesh::from_triangles(self.welder.positions, self.corners)
            .map_err(|error| ReadError::invalid(Place::File, error))
    }
}
