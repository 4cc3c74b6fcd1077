//! The 2D content of a model, laid out for a writer.

use std::{fmt, ptr};

use indexmap::IndexMap;
use kurbo::{Point, Rect};
use rustc_hash::FxHashMap;
use scadkit_objects::{Color, Model, Object, Placed, Region, Units};

use super::area::{self, Island, OutOfRange, Ring};
use crate::{Limits, Note, WriteError};

/// Areas and heights below this are only rounding.
const NEGLIGIBLE: f64 = 1e-6;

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
        let (mut has_others, mut is_raised) = (false, false);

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
                    match Patch::new(region, &placed, &mut is_raised)? {
                        Some(patch) => parts.entry(part).or_default().push(patch),
                        None => has_others = true,
                    }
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
            (is_raised, "2D shapes outside the XY plane are drawn as seen from above"),
            (
                model.definitions_in_order().next().is_some(),
                "instances are written as copies, without parameters",
            ),
        ];
        let notes = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| Note::new(text));
        Ok(Self { parts, bounds, notes: notes.collect() })
    }

    /// Cuts from each patch what later ones cover, and tells whether there was any such.
    pub fn remove_overlaps(&mut self) -> Result<bool, WriteError> {
        let mut patches: Vec<_> = self.parts.values_mut().flatten().collect();
        let boxes: Vec<_> = patches.iter().map(|it| area::bounds(&it.rings).unwrap_or_default()).collect();
        let mut any_cut = false;
        for (index, later) in later_neighbours(&boxes).iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            let cutters = later.iter().flat_map(|&other| &patches[other].rings);
            let rest = area::difference(&patches[index].rings, cutters)?;
            let rest: Vec<_> = rest.into_iter().flat_map(Island::into_rings).collect();
            if total_area(&patches[index].rings) - total_area(&rest) > NEGLIGIBLE {
                patches[index].rings = rest;
                any_cut = true;
            }
        }
        Ok(any_cut)
    }
}

impl Patch {
    /// `None` if one of the region's curves is not a polyline.
    fn new(region: &Region, placed: &Placed, is_raised: &mut bool) -> Result<Option<Self>, OutOfRange> {
        let mut rings = Vec::new();
        for curve in std::iter::once(&region.outline).chain(&region.voids) {
            let Object::Polyline(curve) = &**curve else { return Ok(None) };
            let mut ring = Ring::new();
            for [x, y, z] in curve.points().iter().map(|&point| placed.transform.apply(point)) {
                *is_raised |= z.abs() > NEGLIGIBLE;
                ring.push(Point::new(area::in_range(x)?, area::in_range(y)?));
            }
            if (area::signed_area(&ring) > 0.0) != rings.is_empty() {
                ring.reverse();
            }
            rings.push(ring);
        }
        let material = placed.material.or_else(|| region.display.first()?.base().material.as_ref());
        let color = material.map(|it| Color { alpha: (it.opacity * 255.0).round() as u8, ..it.diffuse });
        Ok(Some(Self { rings, color }))
    }
}

impl From<OutOfRange> for WriteError {
    fn from(error: OutOfRange) -> Self {
        Self::Unrepresentable(error.to_string())
    }
}

fn total_area(rings: &[Ring]) -> f64 {
    rings.iter().map(|ring| area::signed_area(ring)).sum()
}

/// For each box, the later ones that it meets. Sweeps from left to right, so as not to try every pair.
fn later_neighbours(boxes: &[Rect]) -> Vec<Vec<usize>> {
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by(|&a, &b| boxes[a].x0.total_cmp(&boxes[b].x0));
    let mut neighbours = vec![Vec::new(); boxes.len()];
    for (rank, &a) in order.iter().enumerate() {
        let in_reach = order[rank + 1..].iter().take_while(|&&b| boxes[b].x0 < boxes[a].x1);
        for &b in in_reach.filter(|&&b| boxes[a].overlaps(boxes[b])) {
            neighbours[a.min(b)].push(a.max(b));
        }
    }
    neighbours
}

/// Displays a length to eight decimals, with no exponent and no needless zeros.
pub(crate) struct Decimal(pub f64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0.0 into 0.0.
        ((self.0 * 1e8).round() / 1e8 + 0.0).fmt(f)
    }
}
