//! Turns entities into straight lines, and places blocks.

use std::f64::consts::TAU;
use std::rc::Rc;

use kurbo::{Affine, Point, Vec2};
use rustc_hash::FxHashMap;

use super::join::Grid;
use super::record::Record;
use crate::interface::limits::Budget;
use crate::interface::notes::Losses;
use crate::shared::drawing::Facets;
use crate::{Limit, Limits, ReadError};

const CLOSED: u32 = 1;
/// The flags of a POLYLINE that is a surface.
const MESH: u32 = 16 | 64;
/// The flag of a VERTEX that steers a spline, and is not on it.
const CONTROL_POINT: u32 = 16;

/// What an entity or a block draws.
#[derive(Default)]
pub(super) struct Figure {
    chains: Vec<Vec<Point>>,
    inserts: Vec<(Rc<Figure>, Affine)>,
    /// How many values it has, with all inserts expanded.
    size: u64,
    /// How deep its inserts go.
    depth: u64,
    pub omissions: Losses,
}

impl Figure {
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

pub(super) struct Drafter<'a> {
    facets: Facets<'a>,
    limits: &'a Limits,
    /// A block can insert only earlier ones, as in OpenSCAD, so there are no cycles.
    blocks: FxHashMap<&'a str, Rc<Figure>>,
    repeated: Budget,
}

impl<'a> Drafter<'a> {
    pub fn new(facets: Facets<'a>, limits: &'a Limits) -> Self {
        Self { facets, limits, blocks: FxHashMap::default(), repeated: limits.budget(Limit::RepeatedValues) }
    }

    /// Adds a block, from its BLOCK record and its entities. One of its units is `scale` millimetres.
    pub fn define(&mut self, records: &[Record<'a>], scale: f64) -> Result<(), ReadError> {
        let Some((block, contents)) = records.split_first() else { return Ok(()) };
        let mut figure = Figure::default();
        entities(contents).try_for_each(|entity| self.draw(entity, scale, &mut figure))?;
        if block.point(10)? != Point::ZERO {
            figure.omissions.add("the base points of blocks");
        }
        // Ends that meet in the block must still meet once an insert has enlarged it.
        let mut grid = Grid::default();
        for point in figure.chains.iter_mut().flatten() {
            let node = grid.snap(Affine::scale(scale) * *point).map_err(|error| block.invalid(error))?;
            *point = Affine::scale(scale.recip()) * grid.point(node);
        }
        self.blocks.insert(block.name(), Rc::new(figure));
        Ok(())
    }

    /// Adds one of the [`entities`] to `figure`. One of its units is `scale` millimetres.
    pub fn draw(&mut self, records: &[Record], scale: f64, figure: &mut Figure) -> Result<(), ReadError> {
        let Some((entity, vertices)) = records.split_first() else { return Ok(()) };
        if matches!(entity.kind, "CIRCLE" | "ARC" | "ELLIPSE" | "LWPOLYLINE" | "POLYLINE" | "INSERT")
            && entity.number_or(230, 1.0)? < 1.0 - 1e-6
        {
            figure.omissions.add("extrusion directions, which mirror or tilt entities");
        }
        let chain = match entity.kind {
            "LINE" => vec![entity.point(10)?, entity.point(11)?],
            "LWPOLYLINE" => polyline(records, entity.points()?, figure)?,
            "POLYLINE" if entity.flags()? & MESH == 0 => polyline(records, corners(vertices)?, figure)?,
            "CIRCLE" | "ARC" | "ELLIPSE" => self.conic(entity, scale)?,
            "INSERT" => return self.insert(entity, figure),
            // These outline nothing.
            "DIMENSION" | "POINT" | "VIEWPORT" | "SEQEND" | "ENDBLK" => return Ok(()),
            "POLYLINE" => {
                figure.omissions.add("POLYLINE entities that are meshes");
                return Ok(());
            }
            kind => {
                figure.omissions.add_found(format_args!("{} entities", kind.escape_debug()));
                return Ok(());
            }
        };
        figure.size += 4 * chain.len() as u64;
        figure.chains.push(chain);
        Ok(())
    }

    fn conic(&mut self, entity: &Record, scale: f64) -> Result<Vec<Point>, ReadError> {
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
        let pieces = self.facets.arc(major.length() * scale, degrees, 1)?;
        let angles =
            (0..=pieces).map(|piece| start + degrees.to_radians() * f64::from(piece) / f64::from(pieces));
        Ok(angles.map(|angle| center + major * angle.cos() + minor * angle.sin()).collect())
    }

    fn insert(&mut self, insert: &Record, figure: &mut Figure) -> Result<(), ReadError> {
        let Some(block) = self.blocks.get(insert.name()) else {
            figure.omissions.add("inserts of blocks that are not defined before them");
            return Ok(());
        };
        if insert.number_or(70, 1.0)? > 1.0 || insert.number_or(71, 1.0)? > 1.0 {
            figure.omissions.add("all but the first copy in an array of inserts");
        }
        figure.omissions.include(&block.omissions);
        figure.depth = figure.depth.max(block.depth + 1);
        figure.size = figure.size.saturating_add(block.size).saturating_add(1);
        let checked = self.limits.check(Limit::Nesting, figure.depth).and(self.repeated.spend(block.size));
        checked.map_err(|error| error.at(insert.place()))?;

        let transform = Affine::scale_non_uniform(insert.number_or(41, 1.0)?, insert.number_or(42, 1.0)?)
            .then_rotate(insert.number_or(50, 0.0)?.to_radians())
            .then_translate(insert.point(10)?.to_vec2());
        figure.inserts.push((Rc::clone(block), transform));
        Ok(())
    }
}

/// Splits records into entities. Each is one record, and the vertices that follow it.
pub(super) fn entities<'r, 'a>(records: &'r [Record<'a>]) -> impl Iterator<Item = &'r [Record<'a>]> {
    records.chunk_by(|_, next| next.kind == "VERTEX")
}

fn corners(vertices: &[Record]) -> Result<Vec<Point>, ReadError> {
    let is_corner = |vertex: &&Record| !vertex.flags().is_ok_and(|flags| flags & CONTROL_POINT != 0);
    vertices.iter().filter(is_corner).map(|vertex| vertex.point(10)).collect()
}

fn polyline(
    records: &[Record],
    mut corners: Vec<Point>,
    figure: &mut Figure,
) -> Result<Vec<Point>, ReadError> {
    for bulge in records.iter().flat_map(|record| record.all(42)) {
        if bulge.number()? != 0.0 {
            figure.omissions.add("the bulges of polylines, whose arcs become straight");
        }
    }
    if records[0].flags()? & CLOSED != 0 {
        corners.extend(corners.first().copied());
    }
    Ok(corners)
}

/// How far it is counter-clockwise from one angle to another.
fn sweep(start: f64, end: f64, turn: f64) -> f64 {
    if end < start { (end - start).rem_euclid(turn) } else { end - start }
}
