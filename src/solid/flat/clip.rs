//! Adds the boolean operations to [`Area`]. The work is done by the Clipper wrapper that the drawing formats
//! use too.

use scadkit_converters::planar::clipper::{ClipType, Clipper, FillRule, OutOfRange};

use super::area::Area;
use crate::diagnostic::Fault;
use crate::tree::{Ring, signed_area};

/// The polygon operations for the 2D shapes of a script.
pub const CLIPPER: Clipper = Clipper { max_coordinate: (1u64 << 33) as f64 };

impl Area {
    /// The area that lies inside an odd number of the rings, whichever way they run.
    pub fn even_odd(rings: &[Ring]) -> Result<Area, Fault> {
        clip(ClipType::Union, FillRule::EvenOdd, rings, &[])
    }

    /// The area that the rings wind around, in either direction.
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

    /// The difference of this area and all `tools`.
    pub fn without(self, tools: impl Iterator<Item = Area>) -> Result<Area, Fault> {
        let tools: Vec<_> = tools.flat_map(|tool| tool.rings).collect();
        if tools.is_empty() {
            return Ok(self);
        }
        clip(ClipType::Difference, FillRule::NonZero, &self.rings, &tools)
    }

    /// The intersection of this area and `other`.
    pub fn within(&self, other: &Area) -> Result<Area, Fault> {
        clip(ClipType::Intersection, FillRule::NonZero, &self.rings, &other.rings)
    }

    /// This area with all its holes filled.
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

/// The error that a script gets for a coordinate outside the range of [`CLIPPER`].
pub fn too_large(OutOfRange { coordinate, limit }: OutOfRange) -> Fault {
    Fault::new(format!("this 2D shape reaches {coordinate:e}, past the limit of {limit:.1e}"))
}
