//! The files that the page offers. Each is made by running, in memory, the very command that the page shows for it.

use std::ffi::OsString;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use clap::Parser;
use scadkit::Loader;
use scadkit::converters::formats;
use serde_json::{Value as Json, json};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::input::ViewInput;
use crate::cli::convert::HeldFiles;
use crate::cli::sets::holds_customizer_sets;
use crate::cli::{Cli, Command, Failure};

/// A format that the page offers.
#[derive(Clone, Copy)]
pub struct Offer {
    pub id: &'static str,
    extension: &'static str,
    description: &'static str,
    options: &'static [&'static str],
}

const FOR_PRUSA: Offer = Offer {
    id: "3mf-prusa",
    extension: "3mf",
    description: "laid out for PrusaSlicer",
    options: &["--slicer=prusa"],
};

const FOR_SCRIPTS: [(&str, &str); 3] = [
    ("csg", "the script's shapes and operations"),
    ("param", "the Customizer's parameters"),
    ("echo", "the script's messages"),
];

pub struct Download {
    pub name: String,
    pub bytes: Vec<u8>,
    /// What the format could not carry.
    pub notes: Vec<String>,
}

pub fn offers(input: &ViewInput) -> Vec<Offer> {
    let models = formats().map(|format| (format.name(), format.description()));
    let all = models.chain(FOR_SCRIPTS.into_iter().filter(|_| input.is_script()));
    let offer = |(extension, description)| Offer { id: extension, extension, description, options: &[] };
    let mut offers = Vec::from_iter(all.map(offer).chain([FOR_PRUSA]));
    offers.sort_by_key(|offer| offer.id);
    offers
}

/// What a download is made from.
#[derive(Clone)]
pub struct Recipe {
    pub input: ViewInput,
    /// The values of the Customizer.
    pub assignments: Vec<String>,
    /// It has the solids of the model that is shown.
    pub loader: Loader,
}

impl Recipe {
    /// Describes each offer, with its command for `$preview` false and true.
    pub fn to_json(&self) -> Json {
        let describe = |offer: Offer| {
            let commands = [false, true].map(|is_preview| for_shell(&self.command(offer, is_preview)));
            json!({ "id": offer.id, "extension": offer.extension, "description": offer.description, "commands": commands })
        };
        offers(&self.input).into_iter().map(describe).collect()
    }

    pub fn make(&self, offer: Offer, is_preview: bool) -> Result<Download, Failure> {
        let parsed = Cli::try_parse_from(self.command(offer, is_preview));
        let Command::Convert(convert) = parsed.map_err(|error| Failure::Usage(error.to_string()))?.command
        else {
            unreachable!("the command is `convert`")
        };
        let (mut files, notes) = convert.run_in_memory(self.loader.clone())?;
        let output = &convert.outputs[0];
        let name = output.file_name().unwrap_or_default().to_string_lossy();
        if files.0.len() == 1
            && let Some(bytes) = files.0.swap_remove(output)
        {
            return Ok(Download { name: name.into(), bytes, notes });
        }
        // A browser saves one file at a time.
        let bytes =
            zipped(files).map_err(|error| Failure::plain(format!("cannot pack the files: {error}")))?;
        Ok(Download { name: format!("{name}.zip"), bytes, notes })
    }

    fn command(&self, offer: Offer, is_preview: bool) -> Vec<OsString> {
        let mut assignments = self.assignments.clone();
        assignments.extend((is_preview && self.input.is_script()).then(|| "$preview=true".into()));
        let paths = [self.input.path().into(), self.output(offer)].map(|path: PathBuf| {
            let looks_like_option = path.as_os_str().as_encoded_bytes().starts_with(b"-");
            if looks_like_option { Path::new(".").join(path).into() } else { path.into() }
        });
        let words = ["scadkit", "convert"].map(OsString::from).into_iter().chain(paths);
        words.chain(offer.options.iter().map(OsString::from)).chain(self.input.words(&assignments)).collect()
    }

    /// The name of the input with the format's extension, unless the command would then overwrite the input or its sets.
    fn output(&self, offer: Offer) -> PathBuf {
        let input = self.input.path();
        let mut stem = input.file_stem().unwrap_or("model".as_ref()).to_owned();
        let beside = input.with_extension(offer.extension);
        if beside == input || offer.extension == "json" && holds_customizer_sets(&beside) {
            stem.push("-converted");
        }
        PathBuf::from(stem).with_added_extension(offer.extension)
    }
}

/// Joins words as a POSIX shell would split them again.
fn for_shell(words: &[OsString]) -> String {
    let quoted = |word: &OsString| {
        let word = word.to_string_lossy();
        let is_plain = |it: char| it.is_ascii_alphanumeric() || "_-+=./:,".contains(it);
        if !word.is_empty() && word.chars().all(is_plain) {
            word.into()
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    };
    Vec::from_iter(words.iter().map(quoted)).join(" ")
}

fn zipped(files: HeldFiles) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(vec![]));
    for (path, bytes) in files.0 {
        archive.start_file_from_path(path, SimpleFileOptions::default().large_file(bytes.len() >> 31 > 0))?;
        archive.write_all(&bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
