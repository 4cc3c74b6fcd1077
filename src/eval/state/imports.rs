//! Converts the model files that scripts import, and caches them so that none is converted twice.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use scadkit_converters::{DrawingOptions, Input, Limit, Note, ReadError, ReadOptions, Reading, format_named};
use scadkit_objects::{Bounds, Model};

use crate::eval::settings::Settings;
use crate::native::bare_elements;
use crate::text::DrawingFonts;
use crate::tree::NodeId;
use crate::world::{Neighbours, World};

/// The folder of the importing script, and the file name as that script wrote it.
pub type ImportKey = (PathBuf, String);

type ImportResult = Result<Rc<Imported>, Unreadable>;

/// The result of each import so far, failures included. One file may be read with several sets of options.
#[derive(Default)]
pub struct ImportCache(FxHashMap<ImportKey, Vec<(ImportRequest, ImportResult)>>);

impl ImportCache {
    pub fn get(&self, key: &ImportKey, request: &ImportRequest) -> Option<ImportResult> {
        self.0.get(key)?.iter().find(|(known, _)| known == request).map(|(_, result)| result.clone())
    }

    pub fn insert(&mut self, key: ImportKey, request: ImportRequest, result: ImportResult) {
        self.0.entry(key).or_default().push((request, result));
    }
}

/// The contents of an imported file.
pub struct Imported {
    pub model: Model,
    /// The model with its exact curves, if it has elements whose solids have to be made from those.
    pub exact: Option<Model>,
    pub notes: Vec<Note>,
    /// The node of the model's shapes, and the box around the solids that were made for its elements. They
    /// are made when a module first asks for them.
    pub node: OnceCell<(NodeId, Option<Bounds>)>,
}

/// The format and the options with which a file is to be read.
#[derive(PartialEq)]
pub struct ImportRequest {
    /// The name of the format, if the file has a known one.
    pub format: Option<&'static str>,
    pub drawing: DrawingOptions,
}

impl ImportRequest {
    pub fn dxf(drawing: DrawingOptions) -> ImportRequest {
        ImportRequest { format: Some("dxf"), drawing }
    }

    /// Reads `bytes`, the contents of the file at `path`, as a model of meshes and polylines.
    pub fn convert(&self, world: &dyn World, settings: &Settings, path: &Path, bytes: &[u8]) -> ImportResult {
        let format = (self.format.and_then(format_named))
            .filter(|format| format.can_read())
            .ok_or("its extension names no format that can be read".to_owned())?;
        let mut options = ReadOptions::default();
        (options.drawing, options.limits) = (self.drawing.clone(), settings.limits);
        let neighbours = Neighbours::of(world, path);
        let Reading { model, notes, .. } = format
            .read(Input::new(bytes).with_resolver(&neighbours).with_fonts(&DrawingFonts(world)), &options)?;
        let exact = (!bare_elements(&model).is_empty()).then(|| model.clone());
        let model = model.tessellated(settings.tolerance, options.limits.triangles);
        let model = model.map_err(ReadError::from)?.into_owned();
        model.check_expansion(options.limits.triangles).map_err(ReadError::from)?;
        Ok(Rc::new(Imported { model, exact, notes, node: OnceCell::new() }))
    }
}

/// The reason why a file that a script names cannot be used.
#[derive(Clone)]
pub struct Unreadable {
    pub problem: String,
    /// The limit that the file exceeds, if that is the reason.
    pub limit: Option<Limit>,
}

impl From<String> for Unreadable {
    fn from(problem: String) -> Self {
        Unreadable { problem, limit: None }
    }
}

impl From<ReadError> for Unreadable {
    fn from(error: ReadError) -> Self {
        Unreadable { problem: error.to_string(), limit: error.limit() }
    }
}
