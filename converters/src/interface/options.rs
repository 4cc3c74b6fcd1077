//! Options and limits. Start from `default()` and set the fields that matter.

use std::borrow::Cow;
use std::sync::Arc;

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
    /// Where a picture is taken from, and where a page first looks from. By default the model is framed.
    pub camera: Option<crate::Camera>,
    /// The width and height of a picture. The default is 1024 by 768 pixels.
    pub image_size: Option<[u32; 2]>,
    /// The lens and the colours of a picture.
    pub picture: crate::PictureStyle,
    /// The bill of materials that a page shows. Without one, the page has only the tree of parts.
    pub bill: Option<Arc<crate::Bill>>,
    /// One paint for all regions of an SVG file. By default each gets a hairline in its own colour.
    pub svg_paint: Option<SvgPaint>,
    /// What applies to 3MF only.
    pub three_mf: ThreeMfOptions,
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

/// How the regions of an SVG file are painted. The default is OpenSCAD's: a black stroke of 0.35 mm.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SvgPaint {
    /// Whether they are filled.
    pub has_fill: bool,
    /// The colour of the fill, as CSS spells it.
    pub fill: String,
    /// Whether their edges are drawn.
    pub has_stroke: bool,
    /// The colour of the edges, as CSS spells it.
    pub stroke: String,
    /// The width of the edges in millimetres.
    pub stroke_width: f64,
}

impl Default for SvgPaint {
    fn default() -> Self {
        Self {
            has_fill: false,
            fill: "white".into(),
            has_stroke: true,
            stroke: "black".into(),
            stroke_width: 0.35,
        }
    }
}

/// How to write 3MF.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ThreeMfOptions {
    /// The unit that the file states in place of the model's. No coordinate changes, so the size does.
    pub unit: Option<ThreeMfUnit>,
    /// How many decimals the coordinates of vertices get. By default none is lost.
    pub decimals: Option<usize>,
    /// Let faces refer to base materials, which slicers ignore, in place of colour groups.
    pub base_materials: bool,
    /// Names such as `Title` or `Rating`, with texts that take the place of the model's.
    pub metadata: Vec<(String, String)>,
    /// Leave out the title and all other metadata of the model as a whole.
    pub omits_metadata: bool,
}

/// One of the six units that 3MF has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ThreeMfUnit(pub(crate) &'static str);

impl ThreeMfUnit {
    /// The unit that 3MF calls `name`, such as `millimeter`.
    pub fn named(name: &str) -> Option<Self> {
        ["micron", "millimeter", "centimeter", "inch", "foot", "meter"]
            .into_iter()
            .find(|it| *it == name)
            .map(Self)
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
