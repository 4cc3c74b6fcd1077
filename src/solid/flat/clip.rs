//! Booleans of areas. They work on the same integer grid as OpenSCAD's, so what touches there touches here.

use clipper2_rust::{ClipType, Clipper64, FillRule, Paths64, Point64, simplify_path};

use super::Area;
use crate::diagnostic::Fault;
use crate::tree::{Ring, signed_area};

/// Grid steps in one unit.
pub const GRID: f64 = (1 << 27) as f64;

/// The largest coordinate that the grid has room for.
const MAX_COORDINATE: f64 = (1u64 << 33) as f64;

/// A corner within this many grid steps of a straight line is only rounding.
const STRAIGHT: f64 = 1.1415;

impl Area {
    /// What lies inside an odd number of the rings, whichever way they run.
    pub fn even_odd(rings: &[Ring]) -> Result<Area, Fault> {
        Ok(clip(ClipType::Union, FillRule::EvenOdd, &to_grid(rings)?, &vec![]))
    }

    /// What the rings wind around, in either direction.
    pub fn non_zero<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Result<Area, Fault> {
        Ok(clip(ClipType::Union, FillRule::NonZero, &to_grid(rings)?, &vec![]))
    }

    pub fn union(mut areas: Vec<Area>) -> Result<Area, Fault> {
        areas.retain(|area| !area.is_empty());
        if areas.len() <= 1 {
            return Ok(areas.pop().unwrap_or_default());
        }
        Area::non_zero(areas.iter().flat_map(Area::rings))
    }

    pub fn without(self, tools: impl Iterator<Item = Area>) -> Result<Area, Fault> {
        let tools: Vec<_> = tools.flat_map(|tool| tool.rings).collect();
        if tools.is_empty() {
            return Ok(self);
        }
        Ok(clip(ClipType::Difference, FillRule::NonZero, &to_grid(&self.rings)?, &to_grid(&tools)?))
    }

    pub fn within(&self, other: &Area) -> Result<Area, Fault> {
        Ok(clip(ClipType::Intersection, FillRule::NonZero, &to_grid(&self.rings)?, &to_grid(&other.rings)?))
    }

    pub fn filled(&self) -> Result<Area, Fault> {
        Area::non_zero(self.rings.iter().filter(|ring| signed_area(ring) > 0.0))
    }
}

fn clip(operation: ClipType, rule: FillRule, subjects: &Paths64, clips: &Paths64) -> Area {
    let (mut clipper, mut paths) = (Clipper64::new(), Paths64::new());
    clipper.set_preserve_collinear(false);
    clipper.add_subject(subjects);
    clipper.add_clip(clips);
    clipper.execute(operation, rule, &mut paths, None);
    from_grid(&paths)
}

pub fn check_range(coordinate: f64) -> Result<f64, Fault> {
    match coordinate.abs() <= MAX_COORDINATE {
        true => Ok(coordinate),
        false => Err(Fault::new(format!(
            "this 2D shape reaches {coordinate:e}, past the limit of {MAX_COORDINATE:.1e}"
        ))),
    }
}

pub fn to_grid<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Result<Paths64, Fault> {
    let snap = |coordinate: f64| check_range(coordinate).map(|it| (it * GRID).round() as i64);
    let point = |&[x, y]: &[f64; 2]| Ok(Point64::new(snap(x)?, snap(y)?));
    rings.into_iter().map(|ring| ring.iter().map(point).collect()).collect()
}

pub fn from_grid(paths: &Paths64) -> Area {
    let paths = paths.iter().map(|path| simplify_path(path, STRAIGHT, true)).filter(|path| path.len() >= 3);
    Area {
        rings: paths
            .map(|path| path.iter().map(|point| [point.x as f64 / GRID, point.y as f64 / GRID]).collect())
            .collect(),
    }
}
