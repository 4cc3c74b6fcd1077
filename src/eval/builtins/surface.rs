//! The module `surface`, which makes a solid under a height map from a table of numbers or a PNG picture.
//!
//! A table of 3 × 2 numbers gives a top of two cells, each one unit wide, with walls down to a flat floor.

use std::sync::Arc;

use scadkit_converters::{Limit, Limits, decode_text};

use super::BuiltinModule;
use super::invocation::Invocation;
use crate::eval::state::{Outcome, Unreadable};
use crate::tree::{Dimension, NodeKind, Polyhedron, Shape};

pub const MODULES: &[BuiltinModule] =
    &[BuiltinModule::shape("surface", &["file", "center", "convexity"], &["invert", "timestamp"], surface)];

struct Heights {
    /// The rows of heights, from low Y to high Y. All rows are equally long.
    rows: Vec<Vec<f64>>,
    /// The height of the bottom face.
    floor: f64,
}

fn surface(call: &mut Invocation) -> Outcome<NodeKind> {
    let [file, center, _, invert] = call.arguments();
    let Some((_, bytes)) = call.read_file(file)? else { return Ok(NodeKind::empty(Dimension::Solid)) };
    let limits = &call.context.host.settings().limits;
    let heights = if bytes.starts_with(b"\x89PNG") {
        picture(&bytes, invert.is_true(), limits)
    } else {
        table(&decode_text(&bytes), limits)
    };
    let problem = match heights {
        Ok(heights) if heights.rows.len() > 1 && heights.rows[0].len() > 1 => {
            return Ok(NodeKind::Shape(Shape::Polyhedron(Arc::new(heights.solid(center.is_true())))));
        }
        Ok(_) => "it has fewer than two rows or columns".to_owned().into(),
        Err(problem) => problem,
    };
    call.unreadable(file, problem).map(|()| NodeKind::empty(Dimension::Solid))
}

fn check_size(width: usize, height: usize, limits: &Limits) -> Result<(), Unreadable> {
    limits.check(Limit::Vertices, (width as u64).saturating_mul(height as u64)).map_err(|error| Unreadable {
        problem: format!("{error}, and it has {width} × {height} points"),
        limit: Some(error.limit),
    })
}

/// Reads heights from text, with one row in each line. Short rows are padded with zeros.
fn table(text: &str, limits: &Limits) -> Result<Heights, Unreadable> {
    let lines = text
        .lines()
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty() && !line.starts_with(['#', '%']));
    let row = |(line, number): (&str, usize)| {
        let height = |word: &str| {
            word.parse().ok().filter(|it: &f64| it.is_finite()).ok_or_else(|| {
                let hint = if word.contains(',') {
                    "; heights have a decimal point, and spaces between them"
                } else {
                    ""
                };
                format!("`{}` in line {number} is not a number{hint}", word.escape_debug())
            })
        };
        line.split_whitespace().map(height).collect()
    };
    let mut rows: Vec<Vec<f64>> = lines.map(row).collect::<Result<_, String>>()?;
    let floor = rows.iter().flatten().fold(1.0, |lowest, &height| height.min(lowest)) - 1.0;
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    check_size(width, rows.len(), limits)?;
    rows.iter_mut().for_each(|row| row.resize(width, 0.0));
    Ok(Heights { rows, floor })
}

/// Reads heights from the luminance of a PNG picture, where black is 0 and white is 100.
fn picture(bytes: &[u8], invert: bool, limits: &Limits) -> Result<Heights, Unreadable> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let header = decoder.read_header_info().map_err(|error| error.to_string())?;
    check_size(header.width as usize, header.height as usize, limits)?;
    let mut reader = decoder.read_info().map_err(|error| error.to_string())?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut pixels).map_err(|error| error.to_string())?;
    let height = |pixel: &[u8]| {
        let [red, green, blue] = pixel.first_chunk().copied().unwrap_or([pixel[0]; 3]).map(f64::from);
        let luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        // Inverted heights run from about 0 down to -100, as in OpenSCAD.
        100.0 / 255.0 * if invert { 1.0 - luminance } else { luminance }
    };
    let lines = pixels[..frame.buffer_size()].chunks(frame.line_size).rev();
    let rows: Vec<Vec<_>> =
        lines.map(|line| line.chunks(frame.color_type.samples()).map(height).collect()).collect();
    Ok(Heights {
        floor: rows.iter().flatten().fold(f64::MAX, |lowest, &height| height.min(lowest)) - 1.0,
        rows,
    })
}

impl Heights {
    /// Builds the closed polyhedron.
    fn solid(&self, center: bool) -> Polyhedron {
        let (width, depth) = (self.rows[0].len(), self.rows.len());
        let [left, front] = [width, depth].map(|count| if center { (1.0 - count as f64) / 2.0 } else { 0.0 });
        let rows =
            self.rows.iter().zip(0..).flat_map(|(row, y)| row.iter().zip(0..).map(move |(&z, x)| (x, y, z)));
        let mut solid = Polyhedron::new(
            rows.map(|(x, y, z): (u32, u32, f64)| [left + f64::from(x), front + f64::from(y), z]).collect(),
        );
        let at = |x: usize, y: usize| (y * width + x) as u32;
        let add_point = |solid: &mut Polyhedron, point| {
            solid.points.push(point);
            solid.points.len() as u32 - 1
        };

        // Cover each cell with four triangles around its middle.
        for (x, y) in (1..depth).flat_map(|y| (1..width).map(move |x| (x, y))) {
            let cell = [at(x - 1, y - 1), at(x, y - 1), at(x, y), at(x - 1, y)];
            let middle = [0, 1, 2].map(|axis| {
                cell.iter().map(|&corner| solid.points[corner as usize][axis]).sum::<f64>() / 4.0
            });
            let middle = add_point(&mut solid, middle);
            (0..4).for_each(|side| solid.add_face([cell[side], cell[(side + 1) % 4], middle]));
        }

        // Walk counterclockwise around the edge of the top, and put a point on the floor below each point.
        let rim: Vec<_> = ((0..width - 1).map(|x| at(x, 0)))
            .chain((0..depth - 1).map(|y| at(width - 1, y)))
            .chain((1..width).rev().map(|x| at(x, depth - 1)))
            .chain((1..depth).rev().map(|y| at(0, y)))
            .collect();
        let foot = |&top: &u32| {
            let [x, y, _] = solid.points[top as usize];
            add_point(&mut solid, [x, y, self.floor])
        };
        let feet: Vec<_> = rim.iter().map(foot).collect();
        let middle = add_point(
            &mut solid,
            [left + (width - 1) as f64 / 2.0, front + (depth - 1) as f64 / 2.0, self.floor],
        );

        // Add a wall under each edge of the rim, and a triangle from its foot to the middle of the floor.
        for (from, to) in (0..rim.len()).map(|from| (from, (from + 1) % rim.len())) {
            solid.add_face([feet[from], feet[to], rim[to], rim[from]]);
            solid.add_face([feet[to], feet[from], middle]);
        }
        solid
    }
}
