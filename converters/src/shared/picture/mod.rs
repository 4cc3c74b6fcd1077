//! Draws meshes and curves as a PNG picture, without a GPU or a display.

mod canvas;
mod stroke;
mod view;

use std::io::{self, Write};

use nalgebra::{Point3, Vector3};
use scadkit_objects::Color;

use self::canvas::{Canvas, Corner};
pub(crate) use self::stroke::Stroke;
use self::view::View;
use crate::shared::meshes::normals::shade;
use crate::shared::meshes::{BakedMesh, color_of, fractions};
use crate::{Camera, PictureStyle, WriteError};

/// The colour of what has none: a yellow, as OpenSCAD's users are used to.
pub(crate) const PLAIN: Color = Color::rgb(240, 200, 70);
const WHITE: Color = Color::rgb(255, 255, 255);
const CLEAR: Color = Color::from_argb(0);

pub(crate) struct Picture {
    /// The width and the height in pixels.
    pub size: [u32; 2],
    /// The most samples along each side of a pixel.
    pub density: usize,
    pub camera: Option<Camera>,
    pub style: PictureStyle,
}

impl Picture {
    /// Draws `meshes`, each of which must have a face, and `strokes`.
    pub fn write_png(
        &self,
        meshes: &[BakedMesh<'_>],
        strokes: &[Stroke],
        out: impl Write,
    ) -> Result<(), WriteError> {
        let [width, height] = self.size;
        let vertices = meshes.iter().flat_map(|it| it.mesh.vertices().iter().map(|&v| it.transform.apply(v)));
        let points = vertices.chain(strokes.iter().flat_map(Stroke::extent));
        let view = View::new(self.camera, &self.style, points, f64::from(width) / f64::from(height));
        let PictureStyle { colors, transparent, .. } = self.style;
        let background = if transparent { [CLEAR; 2] } else { colors.map_or([WHITE; 2], |it| it.background) };
        let plain = colors.map_or(PLAIN, |it| if view.is_flat { it.flat } else { it.solid });
        let mut canvas = Canvas::new(width as usize, height as usize, self.density, background);
        let (opaque, mut translucent): (Vec<_>, Vec<_>) = meshes.iter().partition(|baked| is_opaque(baked));
        let depth = |baked: &BakedMesh<'_>| view.seen(baked.transform.apply(baked.mesh.vertices()[0])).z;
        translucent.sort_by(|a, b| depth(a).total_cmp(&depth(b)));

        opaque.iter().try_for_each(|baked| draw(baked, plain, &view, &mut canvas))?;
        canvas.draw_edges();
        strokes.iter().for_each(|stroke| stroke.draw(&view, height, &mut canvas));
        translucent.iter().try_for_each(|baked| draw(baked, plain, &view, &mut canvas))?;

        let mut encoder = png::Encoder::new(out, width, height);
        encoder.set_color(if transparent { png::ColorType::Rgba } else { png::ColorType::Rgb });
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(&canvas.pixels(transparent))?;
            writer.finish()
        });
        Ok(written.map_err(io::Error::from)?)
    }
}

fn is_opaque(baked: &BakedMesh<'_>) -> bool {
    baked.material.is_none_or(|material| material.opacity >= 1.0)
}

fn draw(baked: &BakedMesh<'_>, plain: Color, view: &View, canvas: &mut Canvas) -> Result<(), WriteError> {
    let points: Vec<[f64; 3]> =
        baked.vertices().map(|it| it.map(|it| view.seen(it).into())).collect::<Result<_, _>>()?;
    let shaded = shade(&points, baked.triangles());
    let overall = baked.material.map_or(plain, color_of);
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
