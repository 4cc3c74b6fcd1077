//! Writes all meshes of a model, in place, as one STL solid.

use std::io::{self, Write};

use scadkit_objects::Model;

use super::{HEADER_BYTES, TRIANGLE_BYTES, order, precision};
use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::{BakedMesh, WorldMeshes, distinct_corners, require_faces, title};
use crate::{Note, Sink, WriteError, WriteOptions};

type Triangle = [[f32; 3]; 3];

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    require_faces(model, "STL")?;
    let meshes = WorldMeshes::new(model, options)?;

    // A first pass finds the count for the header, and any error before a byte is written.
    let (mut count, mut damage, mut points) = (0, None, Vec::new());
    for baked in meshes.iter() {
        round(&baked, &mut points);
        // The bits of a positive number sort as it does, with infinity and NaN last, and compare faster.
        let reach = points.as_flattened().iter().map(|coordinate| coordinate.abs().to_bits()).max();
        let reach = f32::from_bits(reach.unwrap_or(0));
        if !reach.is_finite() {
            return Err(WriteError::Unrepresentable("a coordinate is too large for STL".to_owned()));
        }
        damage = damage.into_iter().chain(precision::damage(&baked, reach, meshes.units)).reduce(f64::max);
        count += baked.triangles().filter_map(|triangle| corners(triangle, &points)).count() as u64;
    }

    let mut touches_itself = false;
    write_buffered(sink, |out| {
        if options.ascii {
            let name = solid_name(model);
            writeln!(out, "solid {name}")?;
            touches_itself = for_each_triangle(meshes, |triangle| write_facet(out, triangle))?;
            Ok(writeln!(out, "endsolid {name}")?)
        } else {
            let count = u32::try_from(count).map_err(|_| {
                WriteError::Unrepresentable(format!("binary STL cannot hold {count} triangles"))
            })?;
            write!(out, "{:HEADER_BYTES$}", format!("Binary STL from scadkit, in {}", meshes.units))?;
            out.write_all(&count.to_le_bytes())?;
            touches_itself = for_each_triangle(meshes, |triangle| write_record(out, triangle))?;
            Ok::<_, WriteError>(())
        }
    })?;
    let mut notes = Losses::of(model, &[]).not_kept_by("STL");
    match damage {
        Some(shift) => notes.push(precision::note(shift)),
        // Faces that rounding has pressed together may touch too, which is no news.
        None if touches_itself => notes.push(Note::new(
            "the solid touches itself along edges, where STL cannot say which faces belong together, so \
             other programs may find it faulty; 3MF can say so",
        )),
        None => {}
    }
    Ok(notes)
}

/// Fills `points` with the vertices as the file will have them: in world coordinates, and rounded.
fn round(baked: &BakedMesh<'_>, points: &mut Vec<[f32; 3]>) {
    // Adding zero turns -0.0 into 0.0, for readers that match corners by their bits.
    let rounded = |&vertex| baked.transform.apply(vertex).map(|coordinate| coordinate as f32 + 0.0);
    points.clear();
    points.extend(baked.mesh.vertices().iter().map(rounded));
}

/// Where two corners have merged, the remaining edges cancel, so the neighbours still meet without the
/// triangle. One that is merely flat has three edges that its neighbours need, and stays.
fn corners(triangle: [u32; 3], points: &[[f32; 3]]) -> Option<Triangle> {
    distinct_corners(triangle.map(|index| points[index as usize]))
}

/// Visits the triangles of the file in their order, and tells whether a solid touches itself along edges.
fn for_each_triangle(
    meshes: WorldMeshes<'_>,
    mut visit: impl FnMut(&Triangle) -> io::Result<()>,
) -> io::Result<bool> {
    let (mut points, mut touches_itself) = (Vec::new(), false);
    for baked in meshes.iter() {
        round(&baked, &mut points);
        let mut visit = |triangle| corners(triangle, &points).map_or(Ok(()), |it| visit(&it));
        match order::paired(&points, || baked.triangles()) {
            Some(ordered) => {
                touches_itself = true;
                ordered.into_iter().try_for_each(&mut visit)?;
            }
            None => baked.triangles().try_for_each(&mut visit)?,
        }
    }
    Ok(touches_itself)
}

fn write_record(out: &mut impl Write, triangle: &Triangle) -> io::Result<()> {
    let [a, b, c] = *triangle;
    let mut record = [0; TRIANGLE_BYTES];
    for (bytes, number) in record.as_chunks_mut().0.iter_mut().zip([normal(triangle), a, b, c].as_flattened())
    {
        *bytes = number.to_le_bytes();
    }
    out.write_all(&record)
}

fn write_facet(out: &mut impl Write, triangle: &Triangle) -> io::Result<()> {
    write_line(out, "  facet normal", normal(triangle))?;
    out.write_all(b"    outer loop\n")?;
    triangle.iter().try_for_each(|&corner| write_line(out, "      vertex", corner))?;
    out.write_all(b"    endloop\n  endfacet\n")
}

fn write_line(out: &mut impl Write, keyword: &str, numbers: [f32; 3]) -> io::Result<()> {
    out.write_all(keyword.as_bytes())?;
    let mut digits = zmij::Buffer::new();
    for number in numbers {
        out.write_all(b" ")?;
        out.write_all(digits.format(number).trim_end_matches(".0").as_bytes())?;
    }
    out.write_all(b"\n")
}

/// The unit normal, or zero for a triangle without area.
fn normal(&[a, b, c]: &Triangle) -> [f32; 3] {
    let edge = |to: [f32; 3]| [0, 1, 2].map(|axis| f64::from(to[axis]) - f64::from(a[axis]));
    let (u, v) = (edge(b), edge(c));
    let cross = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    let length = cross.iter().map(|x| x * x).sum::<f64>().sqrt();
    if length > 0.0 { cross.map(|x| (x / length) as f32 + 0.0) } else { [0.0; 3] }
}

/// The name of the root as a single ASCII word, which is all that some readers take.
fn solid_name(model: &Model) -> String {
    title(model).replace(|c: char| !c.is_ascii_graphic(), "_").replace("endsolid", "end_solid")
}
