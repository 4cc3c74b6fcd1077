//! The 2D content of a model, laid out for a writer.

use std::{fmt, ptr};

use indexmap::IndexMap;
use kurbo::{Point, Rect};
use rustc_hash::FxHashMap;
use scadkit_objects::{Color, Model, Object, Units};

use super::area::{self, OutOfRange, Ring};
use super::regions::{display_material, is_raised, rings_of};
use crate::shared::meshes::color_of;
use crate::{Limits, Note, WriteError};

/// Every region of a model at its place, seen from above.
pub(crate) struct Sheet<'a> {
    /// By name. All instances of a definition are one part.
    pub parts: IndexMap<&'a str, Vec<Patch>>,
    pub bounds: Rect,
    pub notes: Vec<Note>,
}

/// An area of one colour. Outlines run counter-clockwise, holes clockwise.
pub(crate) struct Patch {
    pub rings: Vec<Ring>,
    pub color: Option<Color>,
}

impl<'a> Sheet<'a> {
    pub fn new(model: &'a Model, units: Units, limits: &Limits) -> Result<Self, WriteError> {
        model.check_expansion(limits.triangles)?;
        let mut parts = IndexMap::<_, Vec<_>>::new();
        let mut collection_of = FxHashMap::default();
        let (mut has_others, mut any_raised) = (false, false);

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
                    parts.entry(part).or_default().push(Patch::new(&rings, material.map(color_of))?);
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

impl Patch {
    /// The first of `curves` is the outline.
    fn new(curves: &[Vec<[f64; 3]>], color: Option<Color>) -> Result<Self, OutOfRange> {
        let mut rings = Vec::new();
        for curve in curves {
            let point = |&[x, y, _]: &[f64; 3]| Ok(Point::new(area::in_range(x)?, area::in_range(y)?));
            let mut ring = curve.iter().map(point).collect::<Result<Ring, _>>()?;
            if (area::signed_area(&ring) > 0.0) != rings.is_empty() {
                ring.reverse();
            }
            rings.push(ring);
        }
        Ok(Self { rings, color })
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
