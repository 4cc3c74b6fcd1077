//! What the formats for 2D drawings have in common.

pub(crate) mod area;
pub(crate) mod regions;
pub(crate) mod sheet;

use std::f64::consts::TAU;
use std::sync::Arc;

use indexmap::IndexMap;
use scadkit_objects::{Collection, Object, Units};

use crate::interface::limits::Budget;
use crate::{DrawingOptions, Limit, Limits, ReadError};

/// How a reader's note on what it passes over begins.
pub(crate) const LEFT_OUT: &str = "left out, as in OpenSCAD";

/// Radii below this are points.
const TINY_RADIUS: f64 = 1.0 / (1 << 20) as f64;

/// Cuts curves into straight pieces, and keeps their total within the limit.
pub(crate) struct Facets<'a> {
    options: &'a DrawingOptions,
    pieces: Budget,
}

impl<'a> Facets<'a> {
    pub fn new(options: &'a DrawingOptions, limits: &Limits) -> Self {
        Self { options, pieces: limits.budget(Limit::Triangles) }
    }

    /// Into how many pieces to cut an arc.
    pub fn arc(&mut self, radius: f64, degrees: f64, at_least: u32) -> Result<u32, ReadError> {
        let DrawingOptions { facets, facet_angle, facet_length, .. } = *self.options;
        let per_turn = if radius < TINY_RADIUS || !facets.is_finite() {
            3.0
        } else if facets > 0.0 {
            facets.max(3.0).ceil()
        } else {
            (360.0 / facet_angle).min(radius * TAU / facet_length).max(5.0).ceil()
        };
        self.take(((per_turn * degrees.abs() / 360.0).ceil() as u32).max(at_least))
    }

    /// Into how many pieces to cut a curve that has no radius.
    pub fn curve(&mut self, at_least: u32) -> Result<u32, ReadError> {
        let facets = self.options.facets;
        self.take(if facets.is_finite() { (facets as u32).max(at_least) } else { at_least })
    }

    fn take(&mut self, pieces: u32) -> Result<u32, ReadError> {
        self.pieces.spend(pieces.into())?;
        Ok(pieces)
    }
}

/// The objects of a drawing, by the name of their layer.
#[derive(Default)]
pub(crate) struct Layers<'a>(IndexMap<&'a str, Vec<Arc<Object>>>);

impl<'a> Layers<'a> {
    pub fn add(&mut self, layer: &'a str, object: impl Into<Arc<Object>>) {
        self.0.entry(layer).or_default().push(object.into());
    }

    /// A collection for each layer, beside the objects whose layer has no name.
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
