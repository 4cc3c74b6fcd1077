//! Writes polylines and points as primitives.

use indexmap::IndexMap;
use scadkit_objects::{Color, RenderMaterial};

use super::materials::Surface;
use super::{Primitives, Writer, y_up};
use crate::WriteError;
use crate::formats::gltf::document::{Primitive, mode};
use crate::shared::meshes::plan::{BakedStroke, MaterialKey, Stroke};

/// The strokes that go into one primitive. A drawing has thousands, and viewers pay for each primitive.
#[derive(Default)]
struct Batch<'a> {
    material: Option<&'a RenderMaterial>,
    points: Vec<[f64; 3]>,
    colors: Vec<Color>,
    /// Two for each line.
    indices: Vec<u32>,
}

impl<'a> Writer<'a> {
    pub(super) fn strokes(
        &mut self,
        strokes: &[BakedStroke<'a>],
        primitives: &mut Primitives,
    ) -> Result<(), WriteError> {
        let mut batches = IndexMap::<_, Batch<'a>>::new();
        for BakedStroke { stroke, material, transform } in strokes {
            let mut points =
                Vec::from_iter(stroke.points().iter().map(|&point| y_up(transform.apply(point))));
            let count = points.len() as u32;
            let (mode, lines, colors) = match stroke {
                Stroke::Line(line) if count > 1 => {
                    (mode::LINES, count - u32::from(!line.is_closed()), &[][..])
                }
                Stroke::Points(cloud) if count > 0 => (mode::POINTS, 0, cloud.colors()),
                _ => continue,
            };
            let edges = (0..lines).map(|from| [from, (from + 1) % count]);
            let neighbours = (1..count).map(|to| [to - 1, to]);
            let origin = self.precision.localize(&mut points, neighbours, primitives.keys());
            primitives.entry(origin).or_default();

            let key = (origin, mode, material.map(MaterialKey::of), colors.is_empty());
            let batch =
                batches.entry(key).or_insert_with(|| Batch { material: *material, ..Batch::default() });
            let start = batch.points.len() as u32;
            batch.indices.extend(edges.flatten().map(|end| start + end));
            batch.points.extend(points);
            batch.colors.extend(colors);
        }

        for ((origin, mode, ..), batch) in batches {
            let mut primitive = Primitive { mode: Some(mode), ..Primitive::default() };
            primitive.attributes.insert("POSITION".into(), self.file.positions(batch.points.into_iter())?);
            primitive.indices = (mode == mode::LINES).then(|| self.file.indices(&batch.indices));
            let surface = Surface { material: batch.material, kept: None, coordinate_sets: 0 };
            self.paint(&mut primitive, &surface, &batch.colors, &|| false);
            primitives.entry(origin).or_default().push(primitive);
        }
        Ok(())
    }
}
