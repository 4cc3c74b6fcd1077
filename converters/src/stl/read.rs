//! Reads STL, and joins the corners that lie at the same position.

use rustc_hash::FxHashMap;
use scadkit_objects::{Mesh, Model};

use super::{HEADER_BYTES, TRIANGLE_BYTES};
use crate::meshes::model_of;
use crate::{Input, Place, ReadError, ReadOptions, decode_text};

const BODY_START: usize = HEADER_BYTES + size_of::<u32>();

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Model, ReadError> {
    let meshes = read_meshes(input.bytes)?.into_iter().filter(|mesh| mesh.triangle_count() > 0);
    model_of(meshes.collect(), input, options)
}

/// Binary files often start with `solid` too, so their length and their zero bytes tell them apart.
fn read_meshes(bytes: &[u8]) -> Result<Vec<Mesh>, ReadError> {
    let claimed = bytes.get(HEADER_BYTES..).and_then(<[u8]>::first_chunk).map(|n| u32::from_le_bytes(*n));
    let length_for = |triangles: u32| BODY_START as u64 + u64::from(triangles) * TRIANGLE_BYTES as u64;
    if claimed.map(length_for) != Some(bytes.len() as u64) {
        let start = decode_text(&bytes[..bytes.len().min(1024)]);
        let keyword = start.trim_start().get(..5);
        if keyword.is_some_and(|word| word.eq_ignore_ascii_case("solid")) && !start.contains('\0') {
            return read_text(&decode_text(bytes));
        }
    }
    let cause = match claimed {
        Some(count) if length_for(count) <= bytes.len() as u64 => {
            return Ok(vec![read_binary(&bytes[BODY_START..], count as usize)?]);
        }
        Some(count) => format!(
            "not ASCII STL, and as binary STL it is cut short: {count} triangles need {} bytes, but it has {}",
            length_for(count),
            bytes.len()
        ),
        None => "not STL: it does not start with `solid`, and is too short to be binary".to_owned(),
    };
    Err(ReadError::invalid(Place::File, cause))
}

fn read_binary(body: &[u8], count: usize) -> Result<Mesh, ReadError> {
    let mut welder = Welder::default();
    welder.index_at.reserve(count / 2);
    for (position, record) in body.as_chunks::<TRIANGLE_BYTES>().0.iter().take(count).enumerate() {
        let numbers = record.as_chunks::<4>().0;
        let corner =
            |first: usize| std::array::from_fn(|i| f64::from(f32::from_le_bytes(numbers[first + i])));
        let corners = [corner(3), corner(6), corner(9)];
        if !corners.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
            let place = Place::Offset((BODY_START + position * TRIANGLE_BYTES) as u64);
            return Err(ReadError::invalid(place, "a triangle has a coordinate that is not a finite number"));
        }
        welder.add(corners);
    }
    welder.finish()
}

fn read_text(text: &str) -> Result<Vec<Mesh>, ReadError> {
    let mut words = Words { text, rest: text };
    let mut meshes = Vec::new();
    while !words.rest.trim_start().is_empty() {
        words.expect("solid")?;
        let name = words.name();
        let mut mesh = read_solid(&mut words)?;
        if !name.is_empty() {
            mesh.base.members.insert("name", name);
        }
        meshes.push(mesh);
    }
    Ok(meshes)
}

fn read_solid(words: &mut Words<'_>) -> Result<Mesh, ReadError> {
    let mut welder = Welder::default();
    loop {
        let word = words.next();
        if word.eq_ignore_ascii_case("endsolid") {
            words.name();
            return welder.finish();
        }
        if !word.eq_ignore_ascii_case("facet") {
            return Err(words.unexpected(word, "`facet` or `endsolid`"));
        }
        // The normal is often wrong or not a number; the order of the corners says the same.
        if !(0..5).any(|_| words.next().eq_ignore_ascii_case("outer")) {
            return Err(words.error("expected `outer loop` after the normal of the facet".to_owned()));
        }
        words.expect("loop")?;
        welder.add([words.vertex()?, words.vertex()?, words.vertex()?]);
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

    /// The name of a solid: the rest of the line, up to a keyword if the whole file is on that line.
    fn name(&mut self) -> &'a str {
        let line = self.rest.split('\n').next().unwrap_or_default();
        let end = ["facet normal", "endsolid"].iter().filter_map(|keyword| line.find(keyword)).min();
        let (name, rest) = self.rest.split_at(end.unwrap_or(line.len()));
        self.rest = rest;
        name.trim()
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
        let number = word.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| self.unexpected(word, "a finite number"))
    }

    fn unexpected(&self, word: &str, expected: &str) -> ReadError {
        let shown: String = word.chars().take(40).collect();
        let found = if word.is_empty() { "the end of the file".to_owned() } else { format!("{shown:?}") };
        self.error(format!("expected {expected}, found {found}"))
    }

    fn error(&self, cause: String) -> ReadError {
        let read = &self.text[..self.text.len() - self.rest.len()];
        ReadError::invalid(Place::Line(read.trim_end().matches('\n').count() + 1), cause)
    }
}

/// Builds a mesh that has each position once.
#[derive(Default)]
struct Welder {
    index_at: FxHashMap<[u64; 3], u32>,
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
}

impl Welder {
    fn add(&mut self, corners: [[f64; 3]; 3]) {
        let [a, b, c] = corners;
        if a != b && b != c && c != a {
            let triangle = corners.map(|corner| self.index_of(corner));
            self.triangles.push(triangle);
        }
    }

    fn index_of(&mut self, corner: [f64; 3]) -> u32 {
        // Adding zero turns -0.0 into 0.0. The low bytes of a widened f32 are zero, which hashes badly.
        let corner = corner.map(|coordinate| coordinate + 0.0);
        let key = corner.map(|coordinate| coordinate.to_bits().swap_bytes());
        *self.index_at.entry(key).or_insert_with(|| {
            self.vertices.push(corner);
            (self.vertices.len() - 1) as u32
        })
    }

    fn finish(self) -> Result<Mesh, ReadError> {
        Mesh::from_triangles(self.vertices, self.triangles)
            .map_err(|error| ReadError::invalid(Place::File, error))
    }
}
