//! The code that the formats for 2D drawings share.
//!
//! | file | job |
//! |---|---|
//! | `planar/` | rings, facets and polygon clipping, which the `scadkit` crate uses too |
//! | `area` | fills the rings that a reader has found |
//! | `regions` | extracts the rings of a model's regions |
//! | `contour` | reduces curves to lines, conics and splines |
//! | `sheet` | lays out all regions and curves of a model for a writer |
//! | `layers` | sorts those into named and coloured layers |
//!
//! This file has what readers need besides: the budget for flattening curves, and the list of layers. The
//! folder may import `interface`, but neither `meshes` nor any format.

pub(crate) mod area;
pub(crate) mod contour;
pub(crate) mod layers;
pub mod planar;
pub(crate) mod regions;
pub(crate) mod sheet;

use std::sync::Arc;

use indexmap::IndexMap;
use scadkit_objects::{Collection, Object, Units};

use self::planar::Facets;
use crate::interface::limits::Budget;
use crate::{DrawingOptions, Limit, Limits, ReadError};

/// The start of the note in which a reader lists what it has ignored.
pub(crate) const LEFT_OUT: &str = "left out, as in OpenSCAD";

/// The member of a curve that has the width of its stroke, in the units of the curve.
pub(crate) const STROKE_WIDTH: &str = "strokeWidth";

/// The member of a region that is true if its file painted it. Any other region is written as a cut.
pub(crate) const FILLED: &str = "filled";

/// Decides into how many straight pieces each curve is cut, and keeps their total within the limit.
pub(crate) struct Flattener {
    facets: Facets,
    pieces: Budget,
}

impl Flattener {
    pub fn new(options: &DrawingOptions, limits: &Limits) -> Self {
        let facets = Facets {
            count: options.facets,
            min_angle: options.facet_angle,
            min_length: options.facet_length,
        };
        Self { facets, pieces: limits.budget(Limit::Triangles) }
    }

    /// The number of pieces for an arc that spans `degrees`.
    pub fn arc(&mut self, radius: f64, degrees: f64, at_least: u32) -> Result<u32, ReadError> {
        let per_turn = self.facets.sides_per_turn(radius);
        self.take(((per_turn * degrees.abs() / 360.0).ceil() as u32).max(at_least))
    }

    /// The number of pieces for a curve that has no radius, such as a Bézier curve.
    pub fn curve(&mut self, at_least: u32) -> Result<u32, ReadError> {
        let facets = self.facets.count;
        self.take(if facets.is_finite() { (facets as u32).max(at_least) } else { at_least })
    }

    /// Counts pieces whose number is already known.
    pub fn take(&mut self, pieces: u32) -> Result<u32, ReadError> {
        self.pieces.spend(pieces.into())?;
        Ok(pieces)
    }
}

/// The objects of a drawing, by the name of their layer.
#[derive(Default)]
pub(crate) struct DrawingLayers<'a>(IndexMap<&'a str, Vec<Arc<Object>>>);

impl<'a> DrawingLayers<'a> {
    pub fn add(&mut self, layer: &'a str, object: impl Into<Arc<Object>>) {
        self.0.entry(layer).or_default().push(object.into());
    }

    /// Makes a root that holds a collection for each named layer, and the objects of the unnamed layer
    /// directly.
    pub fn into_root(self, name: &str) -> Collection {
        let elements = self.0.into_iter().flat_map(|(layer, objects)| match layer {
            "" => objects,
            _ => vec![Collection::new(layer, objects).into()],
        });
        let mut root = Collection::new(name, elements.collect());
        root.base.units = Some(Units::Millimeters);
        root
    }
}
