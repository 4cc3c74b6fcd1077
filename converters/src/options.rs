//! Options and limits. Start from `default()` and set the fields that matter.

use std::borrow::Cow;

use scadkit_objects::{Model, ModelError, Tolerance, Units};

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

impl Default for DrawingOptions {
    fn default() -> Self {
        Self {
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

/// Sizes past which a conversion is refused. The defaults are far above real use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep lists and objects may lie inside each other in a file. Each level takes stack; the
    /// default fits in 2 MB.
    pub nesting: usize,
    /// How deep objects may lie inside each other once references are followed. Each definition starts
    /// afresh, so this does not limit the nesting of instances.
    pub object_depth: usize,
    /// How many triangles a format without instances may be given.
    pub triangles: u64,
    /// How many values may be added by repeating what is stored once, as an inline tree does.
    pub repeated_values: u64,
    /// How many bytes may be unpacked from a ZIP archive, such as a 3MF file.
    pub unpacked_bytes: u64,
    /// How deep the modules of a script may call each other.
    pub recursion: usize,
    /// How many tail calls in a row a function of a script may make.
    pub tail_calls: u64,
    /// How many elements a list of a script may have, and how many bytes a string.
    pub list_length: usize,
    /// How large `$fn` may be.
    pub sides: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            nesting: 256,
            object_depth: 1_024,
            triangles: 100_000_000,
            repeated_values: 100_000_000,
            unpacked_bytes: 8 << 30,
            // OpenSCAD runs out of stack at less than half of this.
            recursion: 20_000,
            // OpenSCAD stops at a tenth of this.
            tail_calls: 10_000_000,
            list_length: 30_000_000,
            sides: 10_000_000,
        }
    }
}
