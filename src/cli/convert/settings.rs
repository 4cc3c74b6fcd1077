//! Reads OpenSCAD's `-O section/key=value`. Each setting is honoured, or gets a note.
//!
//! As in OpenSCAD, a setting that is unknown or has a bad value does not stop the run.

use std::sync::Arc;

use scadkit::Model;
use scadkit::converters::{SvgPaint, ThreeMfOptions, ThreeMfUnit};
use scadkit::objects::{Color, ModelError, Object, RenderMaterial};

use super::target::Target;

/// The colour of `color-mode=selected-only`, unless `color` gives another.
const USUAL_COLOR: Color = Color::rgb(0xf9, 0xd7, 0x2c);

/// What the settings ask for.
#[derive(Default)]
pub struct ExportSettings {
    pub three_mf: ThreeMfOptions,
    pub svg: Option<SvgPaint>,
    color_mode: ColorMode,
    color: Option<Color>,
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum ColorMode {
    #[default]
    Model,
    None,
    Selected,
}

struct Setting {
    /// The section and the key.
    name: &'static str,
    /// The values that it takes, with the default first.
    values: &'static str,
    /// Returns `None`, and changes nothing, for any other value.
    apply: fn(&mut ExportSettings, &str) -> Option<()>,
}

const TRUTH: &str = "true or false";
const TEXT: &str = "any text";

#[rustfmt::skip]
const SETTINGS: &[Setting] = &[
    Setting { name: "export-3mf/color-mode", values: "model, none or selected-only", apply: |it, value| {
        let modes = [("model", ColorMode::Model), ("none", ColorMode::None), ("selected-only", ColorMode::Selected)];
        set(&mut it.color_mode, modes.into_iter().find(|(name, _)| *name == value)?.1)
    } },
    Setting { name: "export-3mf/color", values: "#f9d72c or another CSS colour", apply: |it, value| {
        let svgtypes::Color { red, green, blue, .. } = value.parse().ok()?;
        set(&mut it.color, Some(Color::rgb(red, green, blue)))
    } },
    Setting { name: "export-3mf/unit", values: "millimeter, micron, centimeter, meter, inch or foot", apply: |it, value| {
        set(&mut it.three_mf.unit, Some(ThreeMfUnit::named(value)?))
    } },
    Setting { name: "export-3mf/material-type", values: "color or basematerial", apply: |it, value| match value {
        "color" => Some(()),
        "basematerial" => set(&mut it.three_mf.base_materials, true),
        _ => None,
    } },
    Setting { name: "export-3mf/decimal-precision", values: "a number of decimals from 1 to 16", apply: |it, value| {
        set(&mut it.three_mf.decimals, Some(value.parse().ok().filter(|count| (1..=16).contains(count))?))
    } },
    Setting { name: "export-3mf/add-meta-data", values: TRUTH, apply: |it, value| {
        set(&mut it.three_mf.omits_metadata, !truth(value)?)
    } },
    Setting { name: "export-3mf/meta-data-title", values: TEXT, apply: |it, text| it.label("Title", text) },
    Setting { name: "export-3mf/meta-data-designer", values: TEXT, apply: |it, text| it.label("Designer", text) },
    Setting { name: "export-3mf/meta-data-description", values: TEXT, apply: |it, text| it.label("Description", text) },
    Setting { name: "export-3mf/meta-data-copyright", values: TEXT, apply: |it, text| it.label("Copyright", text) },
    Setting { name: "export-3mf/meta-data-license-terms", values: TEXT, apply: |it, text| it.label("LicenseTerms", text) },
    Setting { name: "export-3mf/meta-data-rating", values: TEXT, apply: |it, text| it.label("Rating", text) },
    Setting { name: "export-svg/fill", values: "false or true", apply: |it, value| {
        truth(value).and_then(|truth| set(&mut it.paint().has_fill, truth))
    } },
    Setting { name: "export-svg/fill-color", values: "white or another CSS colour", apply: |it, value| {
        set(&mut it.paint().fill, value.into())
    } },
    Setting { name: "export-svg/stroke", values: TRUTH, apply: |it, value| {
        truth(value).and_then(|truth| set(&mut it.paint().has_stroke, truth))
    } },
    Setting { name: "export-svg/stroke-color", values: "black or another CSS colour", apply: |it, value| {
        set(&mut it.paint().stroke, value.into())
    } },
    Setting { name: "export-svg/stroke-width", values: "0.35 or another width from 0 to 999", apply: |it, value| {
        let width = value.parse().ok().filter(|width| (0.0..=999.0).contains(width))?;
        set(&mut it.paint().stroke_width, width)
    } },
];

fn set<T>(field: &mut T, value: T) -> Option<()> {
    *field = value;
    Some(())
}

fn truth(value: &str) -> Option<bool> {
    match value.trim() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// The text of `--help-export`.
pub fn help() -> String {
    let rows: String = SETTINGS.iter().map(|it| format!("  {:36}{}\n", it.name, it.values)).collect();
    format!("Settings for -O, as in `-O export-3mf/unit=inch`. A default comes first.\n\n{rows}")
}

impl ExportSettings {
    pub fn new(given: &[String], targets: &[&Target]) -> ExportSettings {
        let mut settings = ExportSettings::default();
        for text in given {
            if let Err(cause) = settings.add(text, targets) {
                settings.notes.push(format!("-O {text} is ignored: {cause}"));
            }
        }
        if settings.color.is_some() && settings.color_mode != ColorMode::Selected {
            settings
                .notes
                .push("-O export-3mf/color changes nothing without color-mode=selected-only".into());
        }
        if settings.three_mf.omits_metadata && !settings.three_mf.metadata.is_empty() {
            settings.notes.push("-O export-3mf/meta-data-… changes nothing with add-meta-data=false".into());
        }
        settings
    }

    fn add(&mut self, text: &str, targets: &[&Target]) -> Result<(), String> {
        let (name, value) = text.split_once('=').ok_or("expected SECTION/KEY=VALUE")?;
        let format = name.split('/').next().and_then(|section| section.strip_prefix("export-"));
        if let Some(format) = format.filter(|&it| !targets.iter().any(|target| target.has_format(it))) {
            return Err(format!("no output is {}", format.to_uppercase()));
        }
        let setting = SETTINGS.iter().find(|it| it.name == name).ok_or("--help-export lists the settings")?;
        (setting.apply)(self, value).ok_or_else(|| format!("expected {}", setting.values))
    }

    fn label(&mut self, name: &str, text: &str) -> Option<()> {
        self.three_mf.metadata.retain(|(known, _)| known != name);
        self.three_mf.metadata.extend((!text.is_empty()).then(|| (name.into(), text.into())));
        Some(())
    }

    fn paint(&mut self) -> &mut SvgPaint {
        self.svg.get_or_insert_default()
    }

    /// The model in one colour or in none, if `color-mode` asks for that.
    pub fn recolored(&self, model: &Model) -> Result<Option<Model>, ModelError> {
        let color = self.color.unwrap_or(USUAL_COLOR);
        let material = match self.color_mode {
            ColorMode::Model => return Ok(None),
            ColorMode::None => None,
            ColorMode::Selected => Some(Arc::new(RenderMaterial::new(color.to_string(), color))),
        };
        let (mut root, mut definitions) = model.clone().into_parts();
        for (id, _) in model.definitions().iter() {
            definitions[id].base.material = None;
            definitions[id].contents.iter_mut().for_each(|it| recolor(it, material.as_ref()));
        }
        recolor(&mut root, material.as_ref());
        Model::new(root, definitions).map(Some)
    }
}

fn recolor(object: &mut Arc<Object>, material: Option<&Arc<RenderMaterial>>) {
    let object = Arc::make_mut(object);
    object.base_mut().material = material.cloned();
    if let Object::Mesh(mesh) = object {
        mesh.set_colors(vec![]).expect("a mesh may have no vertex colours");
    }
    object.children_mut().for_each(|child| recolor(child, material));
}
