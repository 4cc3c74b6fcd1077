//! Declares the options of `scadkit convert`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use scadkit::converters::{Format, Limits, Purpose, Slicer, SpeckleForm, WriteOptions};
use scadkit::objects::printing::METADATA;
use scadkit::objects::{Tolerance, Units};
use scadkit::{Document, Message, Structure};

use super::animation::AnimationOptions;
use super::picture::PictureOptions;
use super::summary::SummaryOptions;

#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// The format of the outputs, whatever their extensions; `bundle` is a folder
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<String>,
    /// The units of STEP, DXF, and formats that cannot state any: mm, cm, m, km, in, ft, us_ft, yd or mi [default: mm]
    #[arg(long)]
    units: Option<Units>,
    /// Write text where the format is binary by default
    #[arg(long)]
    pub ascii: bool,
    /// Write Speckle data as one nested tree
    #[arg(long)]
    inline: bool,
    /// How Speckle data has its instances [default: blocks]
    #[arg(long, value_name = "FORM")]
    speckle: Option<SpeckleName>,
    /// How far the facets of an exact curve or surface may stray from it [default: 0.1]
    #[arg(long, value_name = "MM", value_parser = tolerance)]
    tolerance: Option<Tolerance>,
    /// Write a file for each part() or top-level definition into the folder of the output; with --disjoint,
    /// for each of their colours
    #[arg(long)]
    pub split: bool,
    #[command(flatten)]
    pub printing: PrintingOptions,
    #[command(flatten)]
    pub shapes: ShapeOptions,
    #[command(flatten)]
    pub picture: PictureOptions,
}

/// The options that change shapes, whichever format gets them.
#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct ShapeOptions {
    /// Write the circles, arcs and cylinders that a script meant, in place of their facets; STEP always has them
    #[arg(long)]
    exact: bool,
    /// The least $fn that stands for a circle in exact shapes [default: 20]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(3..))]
    round_from: Option<u32>,
    /// The width of a cut: move each closed 2D outline away from its material by half of it
    #[arg(long, value_name = "MM", value_parser = kerf)]
    kerf: Option<f64>,
}

impl ShapeOptions {
    /// Whether `format` gets exact shapes.
    pub fn is_exact_for(&self, format: Option<&dyn Format>) -> bool {
        self.exact || format.is_some_and(|it| it.purpose() == Purpose::Cad)
    }

    /// A note on an option that changes nothing in `document`. `is_exact` tells if any output gets exact shapes.
    pub fn note_on_unused(&self, document: &Document, is_exact: bool) -> Option<Message> {
        let note = if !document.is_script() && (self.exact || self.round_from.is_some()) {
            "--exact and --round-from act only on scripts; a file keeps the curves and the facets that it has"
        } else if self.round_from.is_some() && !is_exact {
            "--round-from changes nothing without --exact or a STEP output"
        } else {
            return None;
        };
        Some(Message::Note(note.into()))
    }

    pub fn apply(&self, document: &mut Document, format: Option<&dyn Format>) {
        document.set_exact(self.is_exact_for(format));
        self.round_from.into_iter().for_each(|sides| document.set_round_from(sides));
        document.set_kerf(self.kerf.unwrap_or(0.0));
    }
}

fn kerf(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|width| (0.0..=1e6).contains(width))
        .ok_or("expected a width from 0 to 1000000 mm")
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SpeckleName {
    /// Block instances, as in Speckle 2
    Blocks,
    /// Instance proxies, as in Speckle 3
    Proxies,
}

impl From<SpeckleName> for SpeckleForm {
    fn from(name: SpeckleName) -> SpeckleForm {
        match name {
            SpeckleName::Blocks => SpeckleForm::Blocks,
            SpeckleName::Proxies => SpeckleForm::Proxies,
        }
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct PrintingOptions {
    /// The slicer that a 3MF file is laid out for [default: any]
    #[arg(long, value_name = "NAME")]
    slicer: Option<SlicerName>,
    /// Set the Title, Designer, Description, Copyright or LicenseTerms of the model
    #[arg(long, value_name = "NAME=TEXT", value_parser = metadata)]
    pub metadata: Vec<(&'static str, String)>,
    /// Give one of OpenSCAD's settings for 3MF or SVG; `scadkit --help-export` lists them
    #[arg(short = 'O', long = "export-setting", alias = "O", value_name = "SECTION/KEY=VALUE")]
    pub settings: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum SlicerName {
    /// Standard 3MF, whose parts and filaments BambuStudio and OrcaSlicer read
    Any,
    /// BambuStudio
    Bambu,
    /// OrcaSlicer
    Orca,
    /// PrusaSlicer
    Prusa,
}

impl From<SlicerName> for Slicer {
    fn from(name: SlicerName) -> Slicer {
        match name {
            SlicerName::Any => Slicer::Any,
            SlicerName::Bambu => Slicer::Bambu,
            SlicerName::Orca => Slicer::Orca,
            SlicerName::Prusa => Slicer::Prusa,
        }
    }
}

pub fn tolerance(text: &str) -> Result<Tolerance, &'static str> {
    text.parse().ok().and_then(|it| Tolerance::new(it, Units::Millimeters)).ok_or("expected a number above 0")
}

fn metadata(setting: &str) -> Result<(&'static str, String), String> {
    let known = |name: &str| METADATA.into_iter().find(|it| it.eq_ignore_ascii_case(name.trim()));
    let parsed = setting.split_once('=').and_then(|(name, text)| Some((known(name)?, text.into())));
    parsed.ok_or_else(|| format!("expected NAME=TEXT, with one of the names {}", METADATA.join(", ")))
}

impl OutputOptions {
    pub fn tolerance(&self) -> Tolerance {
        self.tolerance.unwrap_or_default()
    }

    pub fn for_writers(&self, limits: Limits) -> WriteOptions {
        let mut options = WriteOptions::default();
        (options.ascii, options.inline, options.units, options.limits) =
            (self.ascii, self.inline, self.units, limits);
        options.tolerance = self.tolerance();
        options.speckle = self.speckle.map_or(SpeckleForm::Blocks, Into::into);
        options.slicer = self.printing.slicer.map_or(Slicer::Any, Into::into);
        options
    }
}

#[derive(Args, Default)]
#[group(multiple = false)]
#[command(next_help_heading = "Structure")]
pub struct StructureOptions {
    /// Keep N levels of instances, and fuse what is deeper; 0 is the default from a script to 3MF, SVG and DXF
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Make one solid of everything; the default from a script to STL, OFF and PLY
    #[arg(long)]
    fuse: bool,
    /// Bake all transforms, and fuse nothing
    #[arg(long)]
    flatten: bool,
    /// Fuse each colour, and cut it out of the earlier ones, for printing with several materials
    #[arg(long)]
    disjoint: bool,
    /// OpenSCAD's command line sets this, since it makes one drawing of all colours and parts.
    #[arg(skip)]
    pub unites_drawings: bool,
}

impl StructureOptions {
    /// The structure that was asked for, or else the one that suits the document and the format.
    pub fn chosen_for(&self, document: &Document, format: &dyn Format) -> Structure {
        let is_united = self.unites_drawings && format.purpose() == Purpose::Cut && document.is_script();
        self.chosen().unwrap_or(if is_united { Structure::Fused } else { document.structure_for(format) })
    }

    pub fn chosen(&self) -> Option<Structure> {
        let flags = [
            (self.fuse, Structure::Fused),
            (self.flatten, Structure::Flat),
            (self.disjoint, Structure::Disjoint),
        ];
        self.depth.map(Structure::Depth).or(flags.into_iter().find_map(|(is_set, it)| is_set.then_some(it)))
    }
}

/// The options that OpenSCAD's form of the command line has too.
#[derive(Args, Default)]
#[command(next_help_heading = "Running")]
pub struct RunOptions {
    /// Write a rule for make that lists the files which were read
    #[arg(short = 'd', long = "deps", alias = "d", value_name = "FILE")]
    pub dependencies: Option<PathBuf>,
    /// Fail, and write nothing, if there is a warning
    #[arg(long)]
    pub hardwarnings: bool,
    #[command(flatten)]
    pub animation: AnimationOptions,
    #[command(flatten)]
    pub summary: SummaryOptions,
}
