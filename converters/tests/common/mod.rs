//! Models and shorthands for the tests, of which each file uses some.
#![allow(dead_code)]

use scadkit_converters::{Input, Note, ReadError, ReadOptions, WriteError, WriteOptions, format_named};
use scadkit_objects::{Mesh, Model, Units};

pub fn read(format: &str, bytes: impl AsRef<[u8]>) -> Result<Model, ReadError> {
    Ok(format_named(format).unwrap().read(Input::new(bytes.as_ref()), &ReadOptions::default())?.model)
}

/// The notes of reading a file.
pub fn notes(format: &str, bytes: impl AsRef<[u8]>) -> String {
    let reading = format_named(format).unwrap().read(Input::new(bytes.as_ref()), &ReadOptions::default());
    reading.unwrap().notes.iter().map(Note::to_string).collect::<Vec<_>>().join("\n")
}

pub fn write_with(
    format: &str,
    model: &Model,
    set: impl FnOnce(&mut WriteOptions),
) -> Result<(Vec<u8>, Vec<Note>), WriteError> {
    let (mut bytes, mut options) = (Vec::new(), WriteOptions::default());
    set(&mut options);
    let notes = format_named(format).unwrap().write(model, &mut bytes, &options)?;
    Ok((bytes, notes))
}

pub fn write(format: &str, model: &Model) -> Vec<u8> {
    write_with(format, model, |_| {}).unwrap().0
}

/// A tetrahedron at the origin, of volume 36.
pub fn wedge() -> Mesh {
    let vertices = vec![[0., 0., 0.], [6., 0., 0.], [0., 6., 0.], [0., 0., 6.]];
    Mesh::from_triangles(vertices, vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]).unwrap()
}

/// Each mesh at its place, in millimetres.
pub fn solids(model: &Model) -> Vec<Mesh> {
    let meshes = model.resolve(Units::Millimeters).meshes();
    meshes.map(|placed| placed.object.transformed(&placed.transform).unwrap()).collect()
}
