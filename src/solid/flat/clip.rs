//! Booleans of areas. They work on the same integer grid as OpenSCAD's, so what touches there touches here.

use scadkit_converters::planar::clipper::{ClipType, Clipper, FillRule, OutOfRange};

use super::area::Area;
use crate::diagnostic::Fault;
use crate::tree::{Ring, signed_area};

/// The polygon operations for the 2D shapes of a script.
pub const CLIPPER: Clipper = Clipper { max_coordinate: (1u64 << 33) as f64 };

impl Area {
    /// What lies inside an odd number of the rings, whichever way they run.
    pub fn even_odd(rings: &[Ring]) -> Result<Area, Fault> {
        clip(ClipType::Union, FillRule::EvenOdd, rings, &[])
    }

    /// What the rings wind around, in either direction.
    pub fn non_zero<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Result<Area, Fault> {
        clip(ClipType::Union, FillRule::NonZero, rings, &[])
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
        clip(ClipType::Difference, FillRule::NonZero, &self.rings, &tools)
    }

    pub fn within(&self, other: &Area) -> Result<Area, Fault> {
        clip(ClipType::Intersection, FillRule::NonZero, &self.rings, &other.rings)
    }

    pub fn filled(&self) -> Result<Area, Fault> {
        Area::non_zero(self.rings.iter().filter(|ring| signed_area(ring) > 0.0))
    }
}

fn clip<'a>(
    operation: ClipType,
    rule: FillRule,
    subjects: impl IntoIterator<Item = &'a Ring>,
    clips: &[Ring],
) -> Result<Area, Fault> {
    Ok(Area { rings: CLIPPER.boolean(operation, rule, subjects, clips).map_err(too_large)? })
}

pub fn too_large(OutOfRange { coordinate, limit }: OutOfRange) -> Fault {
    Fault::new(format!("this 2D shape reaches {coordinate:e}, past the limit of {limit:.1e}"))
}
