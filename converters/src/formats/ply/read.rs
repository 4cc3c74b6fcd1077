//! Reads the faces, triangle strips or points of a PLY file, with their colours.

use scadkit_objects::Color;

use super::body::Body;
use super::header::{Encoding, Header, binary_start};
use super::row::Row;
use crate::interface::notes::Losses;
use crate::shared::meshes::{Flaws, Lines, Look, Patches, Vertices, are_closed, distinct_corners, model_of};
use crate::{Input, Place, ReadError, ReadOptions, Reading, decode_text};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let body_start = binary_start(input.bytes);
    let text = decode_text(&input.bytes[..body_start.unwrap_or(input.bytes.len())]);
    let mut lines = Lines::new(&text);
    let header = Header::read(&mut lines)?;
    let mut body = match (header.encoding, body_start) {
        (Encoding::Text, _) => Body::Text { lines, line: None, row_lines: 0 },
        (Encoding::Binary { big_endian }, Some(offset)) => {
            Body::Binary { bytes: input.bytes, offset, big_endian }
        }
        _ => return Err(ReadError::invalid(Place::File, "the binary file has been saved as text")),
    };
    let mut contents = Contents::default();
    for place in &header.strays {
        contents.flaws.add(place.clone(), "the line means nothing in a PLY header, and is passed over");
    }
    let early_end = contents.read_rows(&header, &mut body)?;
    contents.check_rest(&header, &mut body)?;

    let Contents { vertices, patches, mut losses, mut flaws, .. } = contents;
    if patches.is_empty() && vertices.len() > 0 && early_end.is_none() {
        let model = model_of(vec![vertices.into_cloud(&mut losses)?], input, options)?;
        return Ok(Reading { model, notes: flaws.notes(losses.not_read_from("PLY")) });
    }
    let mut is_used = vec![false; vertices.len()];
    for corner in patches.corners() {
        if let Some(used) = is_used.get_mut(corner as usize) {
            *used = true;
        }
    }
    if is_used.contains(&false) {
        losses.add("vertices that no face uses");
    }
    let meshes = patches.into_meshes(&vertices, &mut losses, Look::colored)?;
    if let Some(error) = early_end {
        if !are_closed(&meshes) {
            return Err(error);
        }
        flaws.add(
            Place::File,
            "the file has fewer faces than it declares; they make a closed surface, and are read",
        );
    }
    Ok(Reading { model: model_of(meshes, input, options)?, notes: flaws.notes(losses.not_read_from("PLY")) })
}

#[derive(Default)]
struct Contents {
    vertices: Vertices,
    patches: Patches<Option<Color>>,
    losses: Losses,
    flaws: Flaws,
    has_surplus: bool,
    has_short_faces: bool,
}

impl Contents {
    /// If the file ends between two faces, returns the error to give unless the surface is whole.
    fn read_rows(
        &mut self,
        header: &Header<'_>,
        body: &mut Body<'_>,
    ) -> Result<Option<ReadError>, ReadError> {
        let vertex_count = header.elements.iter().find(|it| it.name == "vertex").map_or(0, |it| it.count);
        for element in &header.elements {
            let mut row = Row::new(element, &mut self.losses)?;
            for _ in 0..if element.properties.is_empty() { 0 } else { element.count } {
                let may_end = element.name == "face" && body.is_at_end();
                match row.read(body, &mut self.flaws) {
                    Err(error) if may_end => return Ok(Some(error)),
                    result => result?,
                }
                if body.end_row()? {
                    // The stray line may have been meant to declare a number in the middle.
                    if !header.strays.is_empty() {
                        return Err(body.error("the line has more numbers than the header declares"));
                    }
                    self.has_surplus = true;
                    let what = "the line has more numbers than the header declares; the last are passed over";
                    self.flaws.add(body.place(), what);
                }
                match element.name {
                    "vertex" => self.vertices.push(row.position, row.color()),
                    "face" => self.add_face(row.color(), &indices(&row.corners, vertex_count, body)?),
                    "tristrips" => {
                        for strip in row.corners.split(|&it| it == -1.0 || it == f64::from(u32::MAX)) {
                            self.add_strip(&indices(strip, vertex_count, body)?);
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(None)
    }

    fn add_face(&mut self, color: Option<Color>, corners: &[u32]) {
        if corners.len() < 3 {
            self.has_short_faces = true;
            self.losses.add("faces with fewer than three corners");
        } else {
            self.patches.add(color, corners);
        }
    }

    /// Every other triangle of a strip is listed backward. Those without area only join strips.
    fn add_strip(&mut self, strip: &[u32]) {
        for (position, it) in strip.windows(3).enumerate() {
            let triangle = if position % 2 == 0 { [it[0], it[1], it[2]] } else { [it[1], it[0], it[2]] };
            if let Some(triangle) = distinct_corners(triangle) {
                self.patches.add(None, &triangle);
            }
        }
    }

    /// What follows the last row is passed over, unless it shows that the header does not describe the rows.
    fn check_rest(&mut self, header: &Header<'_>, body: &mut Body<'_>) -> Result<(), ReadError> {
        let Some((place, words)) = body.rest() else { return Ok(()) };
        let is_vertex = header.elements.iter().any(|it| it.name == "vertex" && it.properties.len() == words);
        let is_doubtful = self.has_surplus || self.has_short_faces || !header.strays.is_empty();
        if is_doubtful || self.patches.is_empty() && !is_vertex {
            return Err(ReadError::invalid(place, "the file goes on after all that its header declares"));
        }
        let what = "the file goes on after all that its header declares, and the rest is passed over; \
            if a part is missing, correct the counts in the header";
        self.flaws.add(place, what);
        Ok(())
    }
}

fn indices(corners: &[f64], vertex_count: u64, body: &Body<'_>) -> Result<Vec<u32>, ReadError> {
    let index = |&corner: &f64| match corner.fract() == 0.0 && (0.0..vertex_count as f64).contains(&corner) {
        true => Ok(corner as u32),
        false => Err(body.error(format_args!("there is no vertex {corner}, only {vertex_count}"))),
    };
    corners.iter().map(index).collect()
}
