//! Decides what an output file holds: geometry, data, or a text about the script.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use scadkit::Error;
use scadkit::converters::{Format, format_for_path, format_named};

use crate::cli::Failure;
use crate::cli::data::DataFormat;
use crate::cli::files::is_stream;

/// The outputs that describe a script, and need no solid.
#[derive(Clone, Copy, PartialEq)]
pub enum ScriptText {
    /// The script's messages.
    Echo,
    Csg,
    /// The Customizer's parameters.
    Parameters,
}

pub struct Target {
    pub path: PathBuf,
    /// This format is used if the result is geometry.
    pub format: Option<&'static dyn Format>,
    /// This format is used if the selected field is data.
    pub data_format: Option<DataFormat>,
    /// A target with this has neither format.
    pub text: Option<ScriptText>,
}

impl Target {
    /// Takes the format that is named, or else that of the extension.
    pub fn new(path: &Path, format_name: Option<&str>) -> Result<Target, Failure> {
        let format = format_name.map_or_else(|| format_for_path(path), format_named);
        let name = match (format, format_name.or_else(|| path.extension()?.to_str())) {
            (Some(format), _) => format.name().into(),
            (None, name) => name.unwrap_or_default().to_lowercase(),
        };
        let text = match &*name {
            "echo" => Some(ScriptText::Echo),
            "csg" => Some(ScriptText::Csg),
            "param" => Some(ScriptText::Parameters),
            _ => None,
        };
        let target = Target { path: path.into(), format, data_format: DataFormat::named(&name), text };
        match format_name {
            _ if format.is_some() || target.data_format.is_some() || text.is_some() => Ok(target),
            _ if ["amf", "wrl", "pdf", "ast", "term", "nef3", "nefdbg", "pov"].contains(&&*name) => {
                Err(Failure::Usage(format!("scadkit does not write OpenSCAD's format `{name}`")))
            }
            Some(name) => Err(Failure::Usage(format!("`{name}` is not a format that can be written"))),
            None if is_stream(path) => {
                Err(Failure::Usage("name the format of standard output with --to, or on OpenSCAD's command line with --export-format".into()))
            }
            None => Err(Error::UnknownFormat { path: path.into() }.into()),
        }
    }

    pub fn stem(&self) -> Cow<'_, str> {
        self.path.file_stem().unwrap_or_default().to_string_lossy()
    }

    /// The target with `suffix` after its stem. Without one, even a name that has no stem stays as it is.
    pub fn with_suffix(&self, suffix: &str) -> Target {
        match suffix {
            "" => Target { path: self.path.clone(), ..*self },
            _ => self.with_stem(&format!("{}{suffix}", self.stem())),
        }
    }

    pub fn with_stem(&self, stem: &str) -> Target {
        let path =
            self.path.with_file_name(stem).with_added_extension(self.path.extension().unwrap_or_default());
        Target { path, ..*self }
    }

    /// Returns whether the output holds the script's messages.
    pub fn is_echo(&self) -> bool {
        self.text == Some(ScriptText::Echo)
    }

    pub fn has_format(&self, name: &str) -> bool {
        self.format.is_some_and(|format| format.name() == name)
    }
}
