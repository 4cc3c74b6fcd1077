//! Options and limits. Start from `default()` and set the fields that matter.

use std::borrow::Cow;

use scadkit_objects::{Model, ModelError, Tolerance, Units};

use crate::Limits;

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The units of a file that states none. The default is millimetres.
    pub units: Option<Units>,
    /// What to refuse.
    pub limits: Limits,
    /// What applies to 2D drawings only.
    pub drawing: DrawingOptions,
}

/// How to read SVG and DXF: the parameters of OpenSCAD's `import`, with its defaults.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawingOptions {
    /// Read what a viewer or a CAD program shows, and not what OpenSCAD makes of the file.
    pub faithful: bool,
    /// Give the area that each stroke covers in place of its curve, as a script needs. Only if `faithful`.
    pub outline_strokes: bool,
    /// Read only the layer with this name.
    pub layer: Option<String>,
    /// Read only the SVG element with this id.
    pub id: Option<String>,
    /// How many units make an inch, where the size of an SVG page has no unit.
    pub dpi: f64,
    /// The point of a DXF file that becomes the origin.
    pub origin: [f64; 2],
    /// What to multiply the lengths of a DXF file by. With it, the units that the file states are ignored.
    pub scale: Option<f64>,
    /// Move the middle of the drawing to the origin.
    pub center: bool,
    /// `$fn`: the sides of a circle. Where it is zero, the next two decide.
    pub facets: f64,
    /// `$fa`: the least angle that a side of a circle spans, in degrees.
    pub facet_angle: f64,
    /// `$fs`: the least length of a side of a circle.
    pub facet_length: f64,
}

impl DrawingOptions {
    /// Reads a drawing as it looks, with 96 pixels to the inch. `scadkit convert` does so.
    pub fn faithful() -> Self {
        Self { faithful: true, dpi: 96.0, ..Self::default() }
    }
}

impl Default for DrawingOptions {
    fn default() -> Self {
        Self {
            faithful: false,
            outline_strokes: false,
            layer: None,
            id: None,
            dpi: 72.0,
            origin: [0.0; 2],
            scale: None,
            center: false,
            facets: 0.0,
            facet_angle: 12.0,
            facet_length: 2.0,
        }
    }
}

/// How to write. A format ignores what does not apply to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Write text where the format is binary by default.
    pub ascii: bool,
    /// Write Speckle data as one nested tree, with nothing detached.
    pub inline: bool,
    /// Where a picture is taken from. By default the model is framed.
    pub camera: Option<crate::Camera>,
    /// The width and height of a picture. The default is 1024 by 768 pixels.
    pub image_size: Option<[u32; 2]>,
    /// How Speckle data holds instances and materials.
    pub speckle: SpeckleForm,
    /// The slicer that a 3MF file is laid out for.
    pub slicer: Slicer,
    /// The units of a format that cannot state any. The default is millimetres.
    pub units: Option<Units>,
    /// How closely to follow curves and surfaces, in a format that has only lines and flat faces.
    pub tolerance: Tolerance,
    /// What to refuse.
    pub limits: Limits,
}

impl WriteOptions {
    /// `model` with nothing but polylines and meshes for its curves and surfaces.
    pub(crate) fn tessellated<'a>(&self, model: &'a Model) -> Result<Cow<'a, Model>, ModelError> {
        model.tessellated(self.tolerance, self.limits.triangles)
    }
}

/// The generations of Speckle's JSON. Reading tells them apart by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpeckleForm {
    /// Speckle 2: an instance refers to its definition, and an object holds its material.
    #[default]
    Blocks,
    /// Speckle 3: lists on the root name the members of definitions and the users of materials.
    Proxies,
}

/// The slicers that need a layout of their own in 3MF. Reading tells them apart by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slicer {
    /// Standard 3MF, with the names and filaments of the parts where BambuStudio and OrcaSlicer look for them.
    #[default]
    Any,
    /// BambuStudio.
    Bambu,
    /// OrcaSlicer.
    Orca,
    /// PrusaSlicer, which takes the parts of an object from ranges of its triangles.
    Prusa,
}
