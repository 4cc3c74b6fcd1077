//! Finds the loose curves of a model, and draws each as a ribbon that faces the camera.

use nalgebra::{Point3, Vector3};
use scadkit_objects::{Color, Model, Object, Units};

use super::canvas::{Canvas, Corner};
use super::view::View;
use crate::shared::drawing::sheet::stroke_width;
use crate::shared::meshes::fractions;

/// The least width of a line in pixels.
const THINNEST: f64 = 1.5;
/// A line is drawn at this fraction of its distance, so that a face which it lies on does not hide it.
const LIFT: f64 = 0.998;

/// A polyline at its place. If it is closed, its first point is also its last.
pub(crate) struct Stroke {
    points: Vec<[f64; 3]>,
    color: Color,
    width: f64,
}

impl Stroke {
    /// The polylines of a model, without those that are the edges of regions.
    pub fn all(model: &Model, units: Units) -> Vec<Self> {
        let (mut strokes, mut walk) = (Vec::new(), model.resolve(units));
        while let Some(placed) = walk.next() {
            match placed.object {
                Object::Region(_) => walk.skip_contents(),
                Object::Polyline(line) => {
                    let points =
                        line.points().iter().chain(line.points().first().filter(|_| line.is_closed()));
                    strokes.push(Self {
                        points: points.map(|&point| placed.transform.apply(point)).collect(),
                        color: placed.material.map_or(Color::rgb(0, 0, 0), |material| material.diffuse),
                        width: stroke_width(&placed).unwrap_or(0.0),
                    });
                }
                _ => {}
            }
        }
        strokes
    }

    /// Points that a picture must show in order to show all of its width.
    pub(super) fn extent(&self) -> impl Iterator<Item = [f64; 3]> + Clone {
        let reach = self.width / 2.0;
        self.points.iter().flat_map(move |&[x, y, z]| [[x - reach, y - reach, z], [x + reach, y + reach, z]])
    }

    /// Draws it on a canvas that is `height` pixels high.
    pub(super) fn draw(&self, view: &View, height: u32, canvas: &mut Canvas) {
        let [red, green, blue, _] = fractions(self.color);
        let (normal, color) = (Vector3::z(), Vector3::new(red, green, blue));
        let corner = |center: Point3<f64>, direction: Vector3<f64>| {
            let pixel = 2.0 * view.half_height(&center) / f64::from(height);
            let position = center + direction * self.width.max(THINNEST * pixel) / 2.0;
            let position = position - view.ray(&position) * (1.0 - LIFT);
            Corner { position, normal, color }
        };
        let mut before: Option<Vector3<f64>> = None;
        // A closed line repeats its first piece, so that the bend before that is filled too.
        let again = self.points.get(..2).filter(|_| self.points.first() == self.points.last());
        for ends in self.points.windows(2).chain(again) {
            let (from, to) = (view.seen(ends[0]), view.seen(ends[1]));
            let Some(left) = (to - from).cross(&view.ray(&from)).try_normalize(0.0) else { continue };
            let [a, b, c, d] = [corner(from, -left), corner(to, -left), corner(to, left), corner(from, left)];
            canvas.triangle([a, b, c], 1.0, view);
            canvas.triangle([a, c, d], 1.0, view);
            // A bevel fills the wedge on the outside of the bend.
            if let Some(before) = before.replace(left) {
                let sides = if before.cross(&left).z > 0.0 { [-before, -left] } else { [left, before] };
                let wedge = [Vector3::zeros(), sides[0], sides[1]];
                canvas.triangle(wedge.map(|direction| corner(from, direction)), 1.0, view);
            }
        }
    }
}
