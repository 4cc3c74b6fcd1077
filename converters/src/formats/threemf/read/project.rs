//! What a slicer adds to a package: the settings of its objects, and the colours of its filaments.

use std::collections::HashMap;

use scadkit_objects::Color;

use super::package::Package;
use super::properties::hex_color;
use super::settings::{self, ObjectSettings};
use crate::interface::notes::Losses;
use crate::{ReadError, decode_json, decode_text};

/// Where BambuStudio and OrcaSlicer, PrusaSlicer, and SuperSlicer describe their objects.
const MODEL_CONFIGS: [&str; 4] = [
    "Metadata/model_settings.config",
    "Metadata/Slic3r_PE_model.config",
    "Metadata/SuperSlicer_model.config",
    "Metadata/Slic3r_model.config",
];

/// Where the same slicers keep their print settings.
const PRINT_CONFIGS: [&str; 4] = [
    "Metadata/project_settings.config",
    "Metadata/Slic3r_PE.config",
    "Metadata/SuperSlicer.config",
    "Metadata/Slic3r.config",
];

/// The settings that list a colour for each filament. The first that has one for a filament counts.
const COLOR_SETTINGS: [&str; 2] = ["extruder_colour", "filament_colour"];

/// Words in the paths of parts that are not read, and what such a part holds.
const UNREAD_PARTS: [(&str, &str); 9] = [
    ("layer_config_ranges", "settings for ranges of layers"),
    ("layer_heights_profile", "variable layer heights"),
    ("custom_gcode_per_", "colour changes and G-code at set heights"),
    ("sla_support_points", "support points"),
    ("sla_drain_holes", "drain holes"),
    ("brim_ear_points", "brim ears"),
    ("print_profile.config", PRINT_SETTINGS),
    ("cura/", PRINT_SETTINGS),
    ("auxiliaries/", "attached files"),
];

pub(super) const PRINT_SETTINGS: &str = "print settings";

/// It is empty for a package that no slicer wrote.
#[derive(Default)]
pub(super) struct Project {
    /// By their ids in the root model part.
    pub objects: HashMap<u32, ObjectSettings>,
    pub filaments: Vec<Color>,
}

impl Project {
    pub fn read(package: &mut Package<'_>, losses: &mut Losses) -> Result<Self, ReadError> {
        let mut project = Self::default();
        if let Some(path) = PRINT_CONFIGS.into_iter().find(|path| package.find(path).is_ok()) {
            project.filaments = read_filaments(package, path, losses)?;
        }
        if let Some(path) = MODEL_CONFIGS.into_iter().find(|path| package.find(path).is_ok()) {
            project.objects = settings::read(package, path, losses)?;
        }
        for (word, what) in UNREAD_PARTS {
            if package.paths().any(|path| path.contains(word)) {
                losses.add(what);
            }
        }
        if is_sliced(package) {
            losses.add("G-code");
        }
        Ok(project)
    }

    /// Filaments are counted from 1.
    pub fn color_of(&self, filament: u32) -> Option<Color> {
        self.filaments.get(filament.checked_sub(1)? as usize).copied()
    }
}

pub(super) fn is_sliced(package: &Package<'_>) -> bool {
    package.paths().any(|path| path.ends_with(".gcode") || path.ends_with(".bgcode"))
}

fn read_filaments(
    package: &mut Package<'_>,
    path: &str,
    losses: &mut Losses,
) -> Result<Vec<Color>, ReadError> {
    let bytes = package.bytes(path)?;
    let text = decode_text(&bytes);
    let mut lists = Vec::new();
    if text.trim_start().starts_with('{') {
        match decode_json::<serde_json::Map<_, _>>(&bytes, &package.limits) {
            Ok(mut settings) => {
                // These slicers show only the colour of the filament, whatever that of the extruder is.
                if let Some(serde_json::Value::Array(list)) = settings.remove("filament_colour") {
                    lists.push(list.iter().map(|color| color.as_str().and_then(hex_color)).collect());
                }
                if !settings.is_empty() {
                    losses.add(PRINT_SETTINGS);
                }
            }
            Err(error) if error.limit().is_some() => return Err(error),
            Err(error) => losses.add_found(format_args!("the colours and settings in {path:?} ({error})")),
        }
    } else {
        // Each line is a comment of G-code, such as `; filament_colour = #FF8000;#0000FF`.
        let settings = text.lines().filter_map(|line| line.trim_start_matches(';').split_once('='));
        let mut settings: HashMap<_, _> = settings.map(|(key, value)| (key.trim(), value)).collect();
        let color = |text: &str| hex_color(text.trim().trim_matches('"'));
        let values = COLOR_SETTINGS.into_iter().filter_map(|key| settings.remove(key));
        lists.extend(values.map(|list| Vec::from_iter(list.split(';').map(color))));
        if !settings.is_empty() {
            losses.add(PRINT_SETTINGS);
        }
    }
    let color = |filament: usize| lists.iter().find_map(|list: &Vec<_>| *list.get(filament)?);
    Ok((0..).map_while(color).map(|color| Color { alpha: u8::MAX, ..color }).collect())
}
