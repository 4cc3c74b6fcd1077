//! Flattens DXF entities into chains of straight lines, and places blocks.
//!
//! A block is flattened once, and each INSERT refers to it with a transform. A hundred inserts of a block
//! with one circle are stored as one chain and a hundred transforms, so their size can be checked before they
//! are expanded.

use std::f64::consts::TAU;
use std::rc::Rc;

use kurbo::{Affine, Point, Vec2};
use rustc_hash::FxHashMap;

use super::record::DxfRecord;
use super::snap::SnapGrid;
use crate::interface::limits::Budget;
use crate::interface::notes::Losses;
use crate::shared::drawing::Flattener;
use crate::{Limit, Limits, ReadError};

const CLOSED: u32 = 1;
/// The flags of a POLYLINE that is a surface.
const MESH: u32 = 16 | 64;
/// The flag of a VERTEX that is a control point of a spline, and does not lie on the curve.
const CONTROL_POINT: u32 = 16;

/// The lines that an entity or a block draws.
#[derive(Default)]
pub(super) struct Linework {
    chains: Vec<Vec<Point>>,
    inserts: Vec<(Rc<Linework>, Affine)>,
    /// The number of values that the lines would take with all inserts expanded.
    size: u64,
    /// How deeply the inserts nest.
    depth: u64,
    pub omissions: Losses,
}

impl Linework {
    /// Visits every chain of points, with the transform that places it.
    pub fn for_each_chain<E>(
        &self,
        transform: Affine,
        visit: &mut impl FnMut(&[Point], Affine) -> Result<(), E>,
    ) -> Result<(), E> {
        self.chains.iter().try_for_each(|chain| visit(chain, transform))?;
        self.inserts.iter().try_for_each(|(block, local)| block.for_each_chain(transform * *local, visit))
    }
}

/// Turns entities into [`Linework`], and keeps the blocks that have been defined so far.
pub(super) struct EntityFlattener<'a> {
    flattener: Flattener,
    limits: &'a Limits,
    /// A block can insert only earlier ones, as in OpenSCAD, so there are no cycles.
    blocks: FxHashMap<&'a str, Rc<Linework>>,
    repeated: Budget,
}

impl<'a> EntityFlattener<'a> {
    pub fn new(flattener: Flattener, limits: &'a Limits) -> Self {
        Self {
            flattener,
            limits,
            blocks: FxHashMap::default(),
            repeated: limits.budget(Limit::RepeatedValues),
        }
    }

    /// Defines a block from its BLOCK record and its entities. A unit of the file is `scale` millimetres.
    pub fn define(&mut self, records: &[DxfRecord<'a>], scale: f64) -> Result<(), ReadError> {
        let Some((block, contents)) = records.split_first() else { return Ok(()) };
        let mut linework = Linework::default();
        entities(contents).try_for_each(|entity| self.draw(entity, scale, &mut linework))?;
        if block.point(10)? != Point::ZERO {
            linework.omissions.add("the base points of blocks");
        }
        // Snap the ends together now, so that those which meet still do once an insert has enlarged the
        // block.
        let mut grid = SnapGrid::default();
        for point in linework.chains.iter_mut().flatten() {
            let node = grid.snap(Affine::scale(scale) * *point).map_err(|error| block.invalid(error))?;
            *point = Affine::scale(scale.recip()) * grid.point(node);
        }
        self.blocks.insert(block.name(), Rc::new(linework));
        Ok(())
    }

    /// Adds one of the [`entities`] to `linework`. A unit of the file is `scale` millimetres.
    pub fn draw(
        &mut self,
        records: &[DxfRecord],
        scale: f64,
        linework: &mut Linework,
    ) -> Result<(), ReadError> {
        let Some((entity, vertices)) = records.split_first() else { return Ok(()) };
        if matches!(entity.kind, "CIRCLE" | "ARC" | "ELLIPSE" | "LWPOLYLINE" | "POLYLINE" | "INSERT")
            && entity.number_or(230, 1.0)? < 1.0 - 1e-6
        {
            linework.omissions.add("extrusion directions, which mirror or tilt entities");
        }
        let chain = match entity.kind {
            "LINE" => vec![entity.point(10)?, entity.point(11)?],
            "LWPOLYLINE" => polyline(records, entity.points()?, linework)?,
            "POLYLINE" if entity.flags()? & MESH == 0 => polyline(records, corners(vertices)?, linework)?,
            "CIRCLE" | "ARC" | "ELLIPSE" => self.conic(entity, scale)?,
            "INSERT" => return self.insert(entity, linework),
            // These entities are no part of any outline.
            "DIMENSION" | "POINT" | "VIEWPORT" | "SEQEND" | "ENDBLK" => return Ok(()),
            "POLYLINE" => {
                linework.omissions.add("POLYLINE entities that are meshes");
                return Ok(());
            }
            kind => {
                linework.omissions.add_found(format_args!("{} entities", kind.escape_debug()));
                return Ok(());
            }
        };
        linework.size += 4 * chain.len() as u64;
        linework.chains.push(chain);
        Ok(())
    }

    /// The points along a circle, an arc or an ellipse.
    fn conic(&mut self, entity: &DxfRecord, scale: f64) -> Result<Vec<Point>, ReadError> {
        let (major, ratio, start, degrees) = if entity.kind == "ELLIPSE" {
            let (start, end) = (entity.number_or(41, 0.0)?, entity.number_or(42, TAU)?);
            (
                entity.point(11)?.to_vec2(),
                entity.number_or(40, 1.0)?,
                start,
                sweep(start, end, TAU) / TAU * 360.0,
            )
        } else {
            let (start, end) = (entity.number_or(50, 0.0)?, entity.number_or(51, 360.0)?);
            (Vec2::new(entity.number_or(40, 0.0)?, 0.0), 1.0, start.to_radians(), sweep(start, end, 360.0))
        };
        let (center, minor) = (entity.point(10)?, major.turn_90() * ratio);
        let pieces = self.flattener.arc(major.length() * scale, degrees, 1)?;
        let angles =
            (0..=pieces).map(|piece| start + degrees.to_radians() * f64::from(piece) / f64::from(pieces));
        Ok(angles.map(|angle| center + major * angle.cos() + minor * angle.sin()).collect())
    }

    fn insert(&mut self, insert: &DxfRecord, linework: &mut Linework) -> Result<(), ReadError> {
        let Some(block) = self.blocks.get(insert.name()) else {
            linework.omissions.add("inserts of blocks that are not defined before them");
            return Ok(());
        };
        if insert.number_or(70, 1.0)? > 1.0 || insert.number_or(71, 1.0)? > 1.0 {
            linework.omissions.add("all but the first copy in an array of inserts");
        }
        linework.omissions.include(&block.omissions);
        linework.depth = linework.depth.max(block.depth + 1);
        linework.size = linework.size.saturating_add(block.size).saturating_add(1);
        let checked = self.limits.check(Limit::Nesting, linework.depth).and(self.repeated.spend(block.size));
        checked.map_err(|error| error.at(insert.place()))?;

        let transform = Affine::scale_non_uniform(insert.number_or(41, 1.0)?, insert.number_or(42, 1.0)?)
            .then_rotate(insert.number_or(50, 0.0)?.to_radians())
            .then_translate(insert.point(10)?.to_vec2());
        linework.inserts.push((Rc::clone(block), transform));
        Ok(())
    }
}

/// Splits records into entities. Each is one record, and the vertices that follow it.
pub(super) fn entities<'r, 'a>(records: &'r [DxfRecord<'a>]) -> impl Iterator<Item = &'r [DxfRecord<'a>]> {
    records.chunk_by(|_, next| next.kind == "VERTEX")
}

fn corners(vertices: &[DxfRecord]) -> Result<Vec<Point>, ReadError> {
    let is_corner = |vertex: &&DxfRecord| !vertex.flags().is_ok_and(|flags| flags & CONTROL_POINT != 0);
    vertices.iter().filter(is_corner).map(|vertex| vertex.point(10)).collect()
}

fn polyline(
    records: &[DxfRecord],
    mut corners: Vec<Point>,
    linework: &mut Linework,
) -> Result<Vec<Point>, ReadError> {
    for bulge in records.iter().flat_map(|record| record.all(42)) {
        if bulge.number()? != 0.0 {
            linework.omissions.add("the bulges of polylines, whose arcs become straight");
        }
    }
    if records[0].flags()? & CLOSED != 0 {
        corners.extend(corners.first().copied());
    }
    Ok(corners)
}

/// The counter-clockwise angle from `start` to `end`, in units of which `turn` make a full circle.
fn sweep(start: f64, end: f64, turn: f64) -> f64 {
    if end < start { (end - start).rem_euclid(turn) } else { end - start }
}
