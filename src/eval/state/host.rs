//! Everything that comes from outside the script: settings, files, fonts, random numbers and measurements.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::imports::ImportCache;
use super::random::Random;
use crate::diagnostic::Fault;
use crate::eval::settings::{Measure, Settings};
use crate::text::{Font, Fonts, Missing, Pattern};
use crate::tree::{Measurement, NodeId, Tree};
use crate::world::World;

/// The world and the settings of one run, with what has been read from the world so far.
pub struct Host<'w> {
    world: &'w dyn World,
    settings: &'w Settings,
    main_folder: PathBuf,
    fonts: Fonts,
    imports: ImportCache,
    random: Random,
    measure: &'w Measure,
    measured: FxHashMap<NodeId, Measurement>,
}

impl<'w> Host<'w> {
    pub fn new(world: &'w dyn World, settings: &'w Settings, measure: &'w Measure, main: &Path) -> Self {
        Host {
            world,
            settings,
            main_folder: main.parent().map(Path::to_owned).unwrap_or_default(),
            fonts: Fonts::default(),
            imports: ImportCache::default(),
            random: Random::default(),
            measure,
            measured: FxHashMap::default(),
        }
    }

    pub fn world(&self) -> &'w dyn World {
        self.world
    }

    #[inline(always)]
    pub fn settings(&self) -> &'w Settings {
        self.settings
    }

    /// Returns the folder of the main script.
    pub fn main_folder(&self) -> &Path {
        &self.main_folder
    }

    /// Makes the faces in a font file available, as `use <font.ttf>` does.
    pub fn use_font_file(&mut self, path: PathBuf) -> std::io::Result<()> {
        self.fonts.use_file(self.world, path)
    }

    /// Returns the best font for `pattern`, and what it lacks.
    pub fn find_font(&mut self, pattern: &Pattern) -> (Font, Option<Missing>) {
        self.fonts.find(self.world, pattern)
    }

    /// Measures the geometry under `node`. Only the first time does that take work, or give warnings.
    pub fn measure(&mut self, tree: &Tree, node: NodeId) -> Result<(Measurement, Vec<Fault>), Fault> {
        if let Some(known) = self.measured.get(&node) {
            return Ok((known.clone(), vec![]));
        }
        let (measurement, warnings) = (self.measure)(tree, node)?;
        self.measured.insert(node, measurement.clone());
        Ok((measurement, warnings))
    }

    pub fn imports(&mut self) -> &mut ImportCache {
        &mut self.imports
    }

    pub fn random(&mut self) -> &mut Random {
        &mut self.random
    }
}
