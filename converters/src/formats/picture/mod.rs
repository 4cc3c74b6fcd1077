//! Writes a model as a PNG picture.

use scadkit_objects::Model;

use crate::shared::builtin::{Builtin, Reader, Writer};
use crate::shared::meshes::{WorldMeshes, require_faces};
use crate::shared::picture::{Picture, Stroke};
use crate::{Note, Purpose, Sink, Viewport, WriteError, WriteOptions};

const MOST_PIXELS: u64 = 1 << 25;

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["png"],
    description: "a shaded picture",
    purpose: Purpose::Exchange,
    reader: Reader::Refuses("a picture holds no model"),
    writer: Writer::Tessellated(write),
    owns_file: None,
};

fn write(model: &Model, sink: &mut dyn Sink, options: &WriteOptions) -> Result<Vec<Note>, WriteError> {
    // A camera that stands somewhere can look at nothing, as in the first frame of an animation.
    let is_placed = options.camera.is_some_and(|camera| Viewport::from(camera).distance > 0.0);
    if model.counts().curves == 0 && !is_placed {
        require_faces(model, "PNG")?;
    }
    let [width, height] = options.image_size.unwrap_or([1024, 768]);
    match u64::from(width) * u64::from(height) {
        0 => return Err(WriteError::Unrepresentable("a picture needs a width and a height".to_owned())),
        pixels if pixels > MOST_PIXELS => {
            return Err(WriteError::Unrepresentable(format!("a picture has at most {MOST_PIXELS} pixels")));
        }
        _ => {}
    }
    if options.picture.field_of_view.is_some_and(|angle| !(angle > 0.0 && angle < 180.0)) {
        return Err(WriteError::Unrepresentable(
            "the field of view, `$vpf`, must be between 0 and 180".to_owned(),
        ));
    }
    let meshes = Vec::from_iter(WorldMeshes::new(model, options)?.iter());
    let strokes = Stroke::all(model, options.units.unwrap_or_default());
    let picture =
        Picture { size: [width, height], density: 3, camera: options.camera, style: options.picture };
    picture.write_png(&meshes, &strokes, sink.main()?)?;
    let has_points = model.counts().point_sets > 0;
    Ok(Vec::from_iter(
        has_points.then(|| Note::new("the picture does not show points; PLY and glTF keep them")),
    ))
}
