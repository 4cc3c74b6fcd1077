//! Lays out the 2D content of a model for the SVG and DXF writers.
//!
//! Instances are expanded, and each region is projected onto the XY plane and filed under the name of its
//! collection or definition. Four placements of `gasket` become four areas of the part `gasket`, which a
//! writer turns into one layer.

use std::{fmt, ptr};

use indexmap::IndexMap;
use kurbo::Rect;
use rustc_hash::FxHashMap;
use scadkit_objects::{Model, Object, RenderMaterial, Units};

use super::area::{self, CLIPPER};
use super::planar::clipper::OutOfRange;
use super::planar::{Ring, signed_area};
use super::regions::{display_material, is_raised, rings_of};
use crate::{Limits, Note, WriteError};

/// Every region of a model at its place, seen from above.
pub(crate) struct Sheet<'a> {
    /// The areas of each part, by the part's name. All instances of a definition belong to one part.
    pub parts: IndexMap<&'a str, Vec<FilledArea<'a>>>,
    pub bounds: Rect,
    pub notes: Vec<Note>,
}

/// An area of one material. Its outlines run counter-clockwise, and its holes clockwise.
pub(crate) struct FilledArea<'a> {
    pub rings: Vec<Ring>,
    pub material: Option<&'a RenderMaterial>,
}

impl<'a> Sheet<'a> {
    pub fn new(model: &'a Model, units: Units, limits: &Limits) -> Result<Self, WriteError> {
        model.check_expansion(limits.triangles)?;
        let mut parts = IndexMap::<_, Vec<_>>::new();
        let mut collection_of = FxHashMap::default();
        let (mut has_others, mut any_raised) = (false, false);

        // File each region under its collection, or else under its definition.
        let mut walk = model.resolve(units);
        while let Some(placed) = walk.next() {
            let part = (collection_of.get(&ptr::from_ref(placed.object)).copied())
                .or_else(|| placed.definition.map(|id| model.definitions()[id].name.as_str()))
                .unwrap_or("model");
            match placed.object {
                Object::Collection(collection) => {
                    let name = if collection.name.is_empty() { part } else { &collection.name };
                    collection_of.extend(collection.elements.iter().map(|it| (ptr::from_ref(&**it), name)));
                }
                Object::Region(region) => {
                    walk.skip_contents();
                    let Some(rings) = rings_of(region, placed.units, &placed.transform) else {
                        has_others = true;
                        continue;
                    };
                    any_raised |= is_raised(&rings);
                    let material = placed.material.map(|it| &**it).or(display_material(region));
                    parts.entry(part).or_default().push(FilledArea::new(&rings, material)?);
                }
                Object::Mesh(_) | Object::Polyline(_) => has_others = true,
                _ => {}
            }
        }

        let bounds =
            area::bounds(parts.values().flatten().flat_map(|patch| &patch.rings)).ok_or_else(|| {
                let problem = "the model has no 2D shapes; `projection()` makes them from 3D ones";
                WriteError::Unrepresentable(problem.to_owned())
            })?;
        // Tell the user what a drawing cannot show.
        let notes = [
            (has_others, "only 2D shapes are written; meshes and loose curves are left out"),
            (any_raised, "2D shapes outside the XY plane are drawn as seen from above"),
            (
                model.definitions_in_order().next().is_some(),
                "instances are written as copies, without parameters",
            ),
        ];
        let notes = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| Note::new(text));
        Ok(Self { parts, bounds, notes: notes.collect() })
    }
}

impl<'a> FilledArea<'a> {
    /// Projects and orients `curves`, of which the first is the outline and the others are holes.
    fn new(curves: &[Vec<[f64; 3]>], material: Option<&'a RenderMaterial>) -> Result<Self, OutOfRange> {
        let mut rings = Vec::new();
        for curve in curves {
            let point = |&[x, y, _]: &[f64; 3]| Ok([CLIPPER.check(x)?, CLIPPER.check(y)?]);
            let mut ring = curve.iter().map(point).collect::<Result<Ring, _>>()?;
            if (signed_area(&ring) > 0.0) != rings.is_empty() {
                ring.reverse();
            }
            rings.push(ring);
        }
        Ok(Self { rings, material })
    }
}

impl From<OutOfRange> for WriteError {
    fn from(error: OutOfRange) -> Self {
        Self::Unrepresentable(error.to_string())
    }
}

/// Displays a length to eight decimals, with no exponent and no needless zeros.
pub(crate) struct Decimal(pub f64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0.0 into 0.0.
        ((self.0 * 1e8).round() / 1e8 + 0.0).fmt(f)
    }
}
