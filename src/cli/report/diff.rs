//! `scadkit diff` prints a line for each difference between two models.

use std::path::PathBuf;

use clap::Args;
use scadkit::report::{self, Change, DefinitionRef, Owner};

use crate::cli::files::is_stream;
use crate::cli::input::InputOptions;
use crate::cli::text::{counted, one_line};
use crate::cli::{Console, Failure, files};

/// At most this many instances of one definition are listed as moved, removed or added in one owner.
/// The rest are only counted.
const LISTED: usize = 5;

/// Show what differs between two models; exit with 0 if nothing does, 1 if something does, 2 on an error
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit diff old.scad new.scad
  scadkit diff released.json shelf.scad")]
pub struct Diff {
    /// A script, or a model in any format that can be read
    old: PathBuf,
    /// Another, in any format
    new: PathBuf,
    #[command(flatten)]
    input_options: InputOptions,
}

impl Diff {
    /// Prints the differences, and returns whether the models are equal.
    pub fn run(&self, console: &Console) -> Result<bool, Failure> {
        if is_stream(&self.old) && is_stream(&self.new) {
            return Err(Failure::Usage("only one of the models can be standard input".into()));
        }
        let reader = self.input_options.reader(&[&self.old, &self.new], console)?;
        let old = self.input_options.model(&reader, &self.old, console)?;
        let new = self.input_options.model(&reader, &self.new, console)?;
        let changes = report::diff(&old, &new, &super::options())?;
        files::print(text(&changes).as_bytes())?;
        if changes.is_empty() {
            console.status("the models are equal");
        }
        Ok(changes.is_empty())
    }
}

fn text(changes: &[Change]) -> String {
    let mut lines = vec![];
    for run in changes.chunk_by(|a, b| series(a).is_some() && series(a) == series(b)) {
        lines.extend(run.iter().take(LISTED).map(Change::to_string));
        if let Some((verb, definition, owner)) = run.get(LISTED).and_then(series) {
            let more = counted((run.len() - LISTED) as u64, "more instance");
            lines.push(format!("{verb} {more} of {definition} in {owner}"));
        }
    }
    lines.iter().map(|line| format!("{}\n", one_line(line))).collect()
}

/// Returns what a change has in common with those that it may be counted with.
fn series(change: &Change) -> Option<(&'static str, &DefinitionRef, &Owner)> {
    match change {
        Change::InstanceMoved { definition, owner, .. } => Some(("moved", definition, owner)),
        Change::InstanceRemoved { definition, owner, .. } => Some(("removed", definition, owner)),
        Change::InstanceAdded { definition, owner, .. } => Some(("added", definition, owner)),
        _ => None,
    }
}
