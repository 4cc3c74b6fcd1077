//! Draws a model as a PNG picture, without a GPU or a display.

mod canvas;
mod view;

use nalgebra::{Point3, Vector3};
use scadkit_objects::{Color, Model};

use self::canvas::{Canvas, Corner};
use self::view::View;
use crate::shared::builtin::{Builtin, Reader, Writer};
use crate::shared::meshes::normals::shade;
use crate::shared::meshes::{BakedMesh, Feature, WorldMeshes, color_of, features, fractions};
use crate::{Note, Purpose, Sink, WriteError, WriteOptions};

/// The colour of what has none: a yellow, as OpenSCAD's users are used to.
const PLAIN: Color = Color::rgb(240, 200, 70);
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
    let [width, height] = options.image_size.unwrap_or([1024, 768]);
    match u64::from(width) * u64::from(height) {
        0 => return Err(WriteError::Unrepresentable("a picture needs a width and a height".to_owned())),
        pixels if pixels > MOST_PIXELS => {
            return Err(WriteError::Unrepresentable(format!("a picture has at most {MOST_PIXELS} pixels")));
        }
        _ => {}
    }
    let meshes = WorldMeshes::new(model, options)?;
    let view = View::new(options.camera, meshes, f64::from(width) / f64::from(height));
    let mut canvas = Canvas::new(width as usize, height as usize);
    let (opaque, mut translucent): (Vec<_>, Vec<_>) = meshes.iter().partition(is_opaque);
    let depth = |baked: &BakedMesh<'_>| view.seen(baked.transform.apply(baked.mesh.vertices()[0])).z;
    translucent.sort_by(|a, b| depth(a).total_cmp(&depth(b)));

    opaque.iter().try_for_each(|baked| draw(baked, &view, &mut canvas))?;
    canvas.draw_edges();
    translucent.iter().try_for_each(|baked| draw(baked, &view, &mut canvas))?;

    let mut encoder = png::Encoder::new(sink.main()?, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&canvas.pixels())?;
        writer.finish()
    });
    written.map_err(std::io::Error::from)?;
    let has_curves = features(model).contains(&Feature::Curves);
    Ok(Vec::from_iter(has_curves.then(|| Note::new("the picture does not show curves"))))
}

fn is_opaque(baked: &BakedMesh<'_>) -> bool {
    baked.material.is_none_or(|material| material.opacity >= 1.0)
}

fn draw(baked: &BakedMesh<'_>, view: &View, canvas: &mut Canvas) -> Result<(), WriteError> {
    let points: Vec<[f64; 3]> =
        baked.vertices().map(|it| it.map(|it| view.seen(it).into())).collect::<Result<_, _>>()?;
    let shaded = shade(&points, baked.triangles());
    let overall = baked.material.map_or(PLAIN, color_of);
    let corner = |index: u32| {
        let (vertex, normal) = shaded.vertices[index as usize];
        let [red, green, blue, _] = fractions(*baked.mesh.colors().get(vertex as usize).unwrap_or(&overall));
        Corner {
            position: Point3::from(points[vertex as usize]),
            normal,
            color: Vector3::new(red, green, blue),
        }
    };
    for triangle in &shaded.triangles {
        canvas.triangle(triangle.map(corner), fractions(overall)[3], view);
    }
    Ok(())
}
