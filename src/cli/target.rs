//! What an output is to hold.

use std::path::{Path, PathBuf};

use scadkit::Error;
use scadkit::converters::{Format, format_for_path, format_named};

use super::Failure;
use super::data::DataFormat;
use super::files::is_stream;

pub struct Target {
    pub path: PathBuf,
    /// For geometry.
    pub format: Option<&'static dyn Format>,
    /// For a field that is data.
    pub data_format: Option<DataFormat>,
}

impl Target {
    /// The format is the one named, or else that of the extension. `echo` is the lack of any.
    pub fn new(path: &Path, format_name: Option<&str>) -> Result<Target, Failure> {
        let format = format_name.map_or_else(|| format_for_path(path), format_named);
        let name = match (format, format_name.or_else(|| path.extension()?.to_str())) {
            (Some(format), _) => format.name().into(),
            (None, name) => name.unwrap_or_default().to_lowercase(),
        };
        let target = Target { path: path.into(), format, data_format: DataFormat::named(&name) };
        match format_name {
            _ if !target.is_echo() || name == "echo" => Ok(target),
            Some(name) => Err(Failure::Usage(format!("`{name}` is not a format that can be written"))),
            None if is_stream(path) => {
                Err(Failure::Usage("name the format of standard output with --to".into()))
            }
            None => Err(Error::UnknownFormat { path: path.into() }.into()),
        }
    }

    /// Whether it is for the script's messages.
    pub fn is_echo(&self) -> bool {
        self.format.is_none() && self.data_format.is_none()
    }
}
