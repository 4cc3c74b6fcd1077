//! Draws one entity other than an insert onto its layer, and lists what is lost on the way.

use indexmap::IndexMap;
use scadkit_objects::geometry::{Geometry, Point, Transformable};
use scadkit_objects::{Transform, Units};

use super::super::record::DxfRecord;
use super::curves::{self, Stroke};
use super::faces::{self, Face};
use super::fields::{Fault, Fields, Xyz};
use super::fills::{self, Fill};
use super::layer::{self, LayerContents};
use super::source::unescape;
use super::style::{Pen, Style, Tables};
use crate::interface::notes::Losses;
use crate::shared::drawing::Flattener;

const SOLID: &str = "SOLID";

/// Where and how an entity is drawn.
pub(super) struct Canvas<'a> {
    pub layer: &'a mut LayerContents,
    pub style: &'a Style,
    /// The style of the insert around the entity.
    pub insert: Option<&'a Style>,
    /// From the coordinates of the file to those of the layer's contents.
    pub transform: Transform,
    /// For a script, what cuts curves into lines.
    pub flattener: Option<&'a mut Flattener>,
    pub tables: &'a mut Tables,
    pub losses: &'a mut Losses,
}

impl Canvas<'_> {
    pub fn draw(&mut self, entity: &DxfRecord, vertices: &[DxfRecord]) -> Result<(), Fault> {
        let fields = Fields::of(entity);
        match entity.kind {
            "POINT" => {
                let point = Point(fields.point(10)?.into()).transformed(&self.transform)?;
                let mut object = Geometry::Point(point).to_object(Units::Millimeters);
                self.style.pen.paint(object.base_mut());
                self.layer.finished.push(object.into());
            }
            "SOLID" | "TRACE" => self.fill(fills::solid(fields)?, SOLID)?,
            "HATCH" => {
                if fields.get(70)? == Some(0.0) || fields.integer(450)? != 0 {
                    self.losses.add("the patterns and gradients of hatches (their areas are filled)");
                }
                self.fill(fills::hatch(fields)?, entity.name())?;
            }
            kind => {
                if let Some(faces) = faces::faces(entity, vertices)? {
                    self.surface(entity, faces)?;
                } else if let Some(stroke) = curves::stroke(entity, vertices)? {
                    if self.tables.is_dashed(entity, self.style) {
                        self.losses.add("dashes (the lines are whole)");
                    }
                    self.stroke(&stroke)?;
                } else {
                    self.losses.add_found(format_args!("{} entities", kind.escape_debug()));
                    return Ok(());
                }
            }
        }
        if fields.number(39)? != 0.0 {
            self.losses.add("the thickness of entities");
        }
        Ok(())
    }

    fn stroke(&mut self, stroke: &Stroke) -> Result<(), Fault> {
        let (transform, width) = (self.transform * stroke.frame, stroke.width());
        let scale = transform.matrix().fixed_view::<3, 1>(0, 0).norm();
        if let Some(flattener) = self.flattener.as_mut().filter(|_| width > 0.0) {
            let band = fills::band(stroke, flattener, scale)?;
            return self.fill(band, SOLID);
        }
        let mut path = stroke.path.transformed(&transform)?;
        if let Some(flattener) = &mut self.flattener {
            path = path.faceted(flattener)?;
        }
        if width > 0.0 {
            if stroke.widths.iter().flatten().any(|&other| other != width) {
                self.losses.add("the changing widths of polylines (each has its greatest)");
            }
            self.layer.finished.push(layer::curve(&path, self.style.pen, width * scale)?);
        } else {
            self.layer.paths.entry(self.style.pen).or_default().push(path);
        }
        Ok(())
    }

    fn fill(&mut self, fill: Fill, pattern: &str) -> Result<(), Fault> {
        let mut fill = fill.transformed(&self.transform)?;
        if let Some(flattener) = &mut self.flattener {
            let faceted = fill.boundaries.into_iter().map(|path| path.faceted(flattener));
            fill.boundaries = faceted.collect::<Result<_, _>>()?;
        }
        self.layer.fills.push((fill, Pen { weight: 0, ..self.style.pen }, unescape(pattern)));
        Ok(())
    }

    fn surface(&mut self, entity: &DxfRecord, faces: Vec<Face>) -> Result<(), Fault> {
        if entity.kind == "MESH" && Fields::of(entity).before(92).integer(91)? > 0 {
            self.losses.add("the smoothing of MESH entities");
        }
        let mut own = IndexMap::new();
        let meshes = if entity.kind == "3DFACE" { &mut self.layer.faces } else { &mut own };
        for Face { corners, painter } in faces {
            let painted = painter.map(|record| self.tables.style(record, self.insert)).transpose()?;
            let pen = Pen { weight: 0, ..painted.map_or(self.style.pen, |style| style.pen) };
            let placed = |corner: Xyz| Point(corner.into()).transformed(&self.transform);
            let mut corners = corners
                .into_iter()
                .map(|it| placed(it).map(|it| it.0.into()))
                .collect::<Result<Vec<_>, _>>()?;
            if self.transform.is_mirrored() {
                corners.reverse();
            }
            meshes.entry(pen).or_default().push(corners);
        }
        for (pen, polygons) in own {
            self.layer.finished.extend(layer::mesh(&polygons, pen, self.losses)?);
        }
        Ok(())
    }
}
