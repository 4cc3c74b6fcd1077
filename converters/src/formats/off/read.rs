//! Reads OFF, as text or binary. The counts in the header only say when to stop.

use scadkit_objects::Color;

use super::source::{Binary, Paint, Source, Text};
use crate::interface::notes::Losses;
use crate::shared::meshes::{Flaws, Line, Lines, Look, Patches, Vertices, are_closed, model_of};
use crate::{Input, Place, ReadError, ReadOptions, Reading, decode_text};

/// How far into a binary file its keyword is looked for.
const HEAD_BYTES: usize = 4_096;

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let mut contents = OffMesh::default();
    match binary_header(input.bytes) {
        Some((layout, offset)) => contents.read(layout, &mut Binary { bytes: input.bytes, offset })?,
        None => {
            let text = decode_text(input.bytes);
            let mut lines = Lines::new(&text);
            let mut line = lines.expect("`OFF`")?;
            let layout = match Layout::parse(&mut line) {
                Some(layout) => layout,
                // The keyword is optional.
                None => line.clone().parse::<u32>("`OFF`").map(|_| Layout::default())?,
            };
            contents.read(layout, &mut Text { lines, line })?;
        }
    }
    let OffMesh { vertices, faces, mut losses, mut flaws, early_end } = contents;
    let model = if faces.is_empty() && vertices.len() > 0 && early_end.is_none() {
        model_of(vec![vertices.into_cloud(&mut losses)?], input, options)?
    } else {
        let meshes = faces.into_meshes(&vertices, &mut losses, Look::colored)?;
        if let Some(error) = early_end {
            if !are_closed(&meshes) {
                return Err(error);
            }
            let what = "the file has fewer faces than it counts; they make a closed surface, and are read";
            flaws.add(Place::File, what);
        }
        model_of(meshes, input, options)?
    };
    Ok(Reading { model, notes: flaws.notes(losses.not_read_from("OFF")) })
}

/// What each vertex has, as the keyword `[ST][C][N][4][n]OFF` says.
#[derive(Clone, Copy, Default)]
struct Layout {
    texture: bool,
    color: bool,
    normal: bool,
    homogeneous: bool,
    states_dimension: bool,
}

impl Layout {
    /// Takes the keyword off `line`, if it starts with one. Some writers put no space after it.
    fn parse(line: &mut Line<'_>) -> Option<Self> {
        let mut rest = line.clone();
        let (texture, color) = (rest.eat("ST"), rest.eat("C"));
        // Case is all that tells `NOFF` from `nOFF`.
        let normal = rest.clone().next()?.starts_with('N') && rest.eat("N");
        let color = color || rest.eat("C");
        let layout =
            Self { texture, color, normal, homogeneous: rest.eat("4"), states_dimension: rest.eat("n") };
        rest.eat("OFF").then(|| {
            *line = rest;
            layout
        })
    }
}

/// The layout of a binary file, and where its numbers start.
fn binary_header(bytes: &[u8]) -> Option<(Layout, usize)> {
    let mut offset = 0;
    for piece in bytes[..bytes.len().min(HEAD_BYTES)].split_inclusive(|&byte| byte == b'\n') {
        offset += piece.len();
        if let Some(mut line) = Lines::new(&decode_text(piece)).next() {
            return Layout::parse(&mut line).filter(|_| line.eat("BINARY")).map(|layout| (layout, offset));
        }
    }
    None
}

#[derive(Default)]
struct OffMesh {
    vertices: Vertices,
    faces: Patches<Option<Color>>,
    losses: Losses,
    flaws: Flaws,
    /// If the file ends between two faces, the error to give unless the surface is whole.
    early_end: Option<ReadError>,
}

impl OffMesh {
    fn read(&mut self, layout: Layout, source: &mut impl Source) -> Result<(), ReadError> {
        let dimension = if layout.states_dimension { source.header_number("the dimension")? } else { 3 };
        if !matches!(dimension, 2 | 3) {
            return Err(ReadError::Unsupported(format!(
                "the vertices have {dimension} dimensions, not 2 or 3"
            )));
        }
        let vertices = source.header_number("the number of vertices")?;
        let faces = source.header_number("the number of faces")?;
        // The number of edges, which nothing needs.
        source.skip(1)?;
        for vertex in 0..vertices {
            source.start("vertex", vertex, vertices)?;
            self.read_vertex(layout, dimension as usize, source)?;
        }
        let mut corners = Vec::new();
        for face in 0..faces {
            let may_end = source.is_at_end();
            match source.start("face", face, faces).and_then(|()| self.read_face(&mut corners, source)) {
                Err(error) if may_end => {
                    self.early_end = Some(error);
                    return Ok(());
                }
                result => result?,
            }
        }
        if !source.is_at_end() {
            let what = "the file goes on after all that it counts, and the rest is passed over; \
                if a part is missing, correct the counts";
            self.flaws.add(source.place(), what);
        }
        Ok(())
    }

    fn read_vertex(
        &mut self,
        layout: Layout,
        dimension: usize,
        source: &mut impl Source,
    ) -> Result<(), ReadError> {
        let mut position = [0.0; 3];
        for coordinate in &mut position[..dimension] {
            *coordinate = source.number()?;
        }
        if layout.homogeneous {
            let divisor = source.number()?;
            position = position.map(|coordinate| coordinate / divisor);
            if !position.iter().all(|coordinate| coordinate.is_finite()) {
                return Err(source.error("the vertex lies at infinity".to_owned()));
            }
        }
        if layout.normal {
            source.skip(dimension)?;
            self.losses.add("vertex normals");
        }
        let texture_numbers = if layout.texture { 2 } else { 0 };
        let color =
            if layout.color { self.color(source.vertex_paint(texture_numbers)?, source) } else { None };
        if layout.texture {
            source.skip(texture_numbers)?;
            self.losses.add("texture coordinates");
        }
        self.vertices.push(position, color);
        Ok(())
    }

    fn read_face(&mut self, corners: &mut Vec<u32>, source: &mut impl Source) -> Result<(), ReadError> {
        corners.clear();
        for _ in 0..source.integer("the number of corners")? {
            let (index, count) = (source.integer("the index of a vertex")?, self.vertices.len());
            if index as usize >= count {
                return Err(source.error(format!("the face uses vertex {index}, but there are only {count}")));
            }
            corners.push(index);
        }
        let color = self.color(source.face_paint()?, source);
        match corners.len() {
            3.. => self.faces.add(color, corners),
            _ => self.losses.add("points and lines"),
        }
        Ok(())
    }

    fn color(&mut self, paint: Paint, source: &impl Source) -> Option<Color> {
        match paint {
            Paint::Color(color) => return Some(color),
            Paint::ColorMapIndex => self.losses.add("colours from a colour map"),
            Paint::Unreadable => {
                self.flaws.add(source.place(), "a colour is not 1, 3 or 4 numbers, and is passed over")
            }
            Paint::Nothing => {}
        }
        None
    }
}
