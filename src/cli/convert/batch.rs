//! Collects all the files that a run writes, and puts them in place only when the last is ready.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

use indexmap::IndexSet;
use scadkit::converters::{Format, Note, Sink, WriteOptions};
use scadkit::{Error, Message, Model, Outputs};

use super::HeldFiles;
use crate::cli::files::{self, Files, is_stream};
use crate::cli::sets::holds_customizer_sets;
use crate::cli::stop::SCRATCH;
use crate::cli::text::{counted, one_line};
use crate::cli::{Console, Failure};

/// The closing line names the files if there are at most this many, and otherwise counts them.
const NAMED_FILES: usize = 3;

pub struct Batch<'a> {
    pub console: &'a Console,
    files: Outputs,
    stdout: Vec<u8>,
    /// If this is set, it gets the files in place of the disk.
    held: Option<HeldFiles>,
    start: Instant,
    paths: Vec<PathBuf>,
    notes: IndexSet<String>,
    /// This field counts the parts, instances and triangles written in each format, for the closing line.
    totals: indexmap::IndexMap<&'static str, [u64; 3]>,
}

impl<'a> Batch<'a> {
    pub fn new(console: &'a Console) -> Self {
        Batch {
            console,
            files: Outputs::with_scratch(SCRATCH.clone()),
            stdout: vec![],
            held: None,
            start: Instant::now(),
            paths: vec![],
            notes: IndexSet::new(),
            totals: Default::default(),
        }
    }

    /// Keeps the files for [`into_held`](Self::into_held).
    pub fn in_memory(self) -> Self {
        Batch { held: Some(HeldFiles::default()), ..self }
    }

    /// Returns the files that were kept in memory, and the notes on them.
    pub fn into_held(self) -> (HeldFiles, Vec<String>) {
        (self.held.unwrap_or_default(), self.notes.into_iter().collect())
    }

    /// Adds a note, which is printed once however many files it concerns.
    pub fn add_note(&mut self, note: impl Into<String>) {
        self.notes.insert(note.into());
    }

    pub fn add_folder(&mut self, path: &Path) {
        self.files.add_folder(path);
    }

    pub fn add_bytes(&mut self, bytes: &[u8], path: &Path) -> Result<(), Error> {
        self.paths.push(path.into());
        self.stage(bytes, path)
    }

    /// Adds a file that is about the others, so neither the closing line nor a rule for make names it.
    pub fn stage(&mut self, bytes: &[u8], path: &Path) -> Result<(), Error> {
        match &mut self.held {
            Some(held) => held.file(path.into()).extend_from_slice(bytes),
            None if is_stream(path) => self.stdout.extend_from_slice(bytes),
            None => self.files.add_bytes(bytes, path)?,
        }
        Ok(())
    }

    pub fn add_model(
        &mut self,
        model: &Model,
        path: &Path,
        format: &dyn Format,
        options: &WriteOptions,
    ) -> Result<(), Error> {
        let write = |sink: &mut dyn Sink| {
            scadkit::write_model(model, sink, format, options)
                .map_err(|cause| Error::Write { path: path.into(), cause })
        };
        let notes = match &mut self.held {
            Some(held) => write(&mut held.sink(path, format))?,
            None if is_stream(path) => write(&mut self.stdout)?,
            None => self.files.add_model(model, path, format, options)?,
        };
        self.notes.extend(notes.iter().map(Note::to_string));
        self.paths.push(path.into());
        let counts = [
            model.definitions_in_order().count().max(1) as u64,
            model.counts().instances,
            model.counts().triangles,
        ];
        let totals = self.totals.entry(format.name()).or_default();
        *totals = [0, 1, 2].map(|index| totals[index].saturating_add(counts[index]));
        Ok(())
    }

    /// Adds a file that tells make which files the others depend on.
    pub fn add_make_rule(&mut self, inputs: &Files, path: &Path) -> Result<(), Failure> {
        // make would read an unescaped `%` in a target as a pattern.
        let targets = self
            .paths
            .iter()
            .map(|path| for_make(path).map(|name| name.replace('%', "\\%")))
            .collect::<Result<Vec<_>, _>>()?;
        let needs = inputs.log().read.keys().map(|path| for_make(path)).collect::<Result<Vec<_>, _>>()?;
        let needs: String = needs.iter().map(|need| format!(" \\\n\t{need}")).collect();
        Ok(self.stage(format!("{}:{needs}\n", targets.join(" ")).as_bytes(), path)?)
    }

    /// Puts all files in place, and prints the closing line that says what was written.
    pub fn commit(self, inputs: &Files) -> Result<(), Failure> {
        let mut seen = HashSet::new();
        // The main file of a model is put in place after the files that it refers to.
        for target in self.files.targets().collect::<Vec<_>>().into_iter().rev() {
            if inputs.log().read.contains_key(target) {
                let problem = format!("`{}` is an input of this run, and would be lost", target.display());
                return Err(Failure::unsuitable(problem, "give the output another name"));
            }
            if holds_customizer_sets(target) {
                let problem = format!("`{}` holds Customizer sets, which would be lost", target.display());
                return Err(Failure::unsuitable(problem, "give the output another name"));
            }
            if !seen.insert(target) {
                return Err(Failure::Usage(format!("`{}` would be written twice", target.display())));
            }
        }
        let written = self.written();
        self.console.end();
        files::print(&self.stdout)?;
        let bytes = self.files.commit()? + self.stdout.len() as u64;
        self.notes.into_iter().for_each(|note| self.console.message(Message::Note(note)));
        if !self.totals.is_empty() || !self.paths.iter().all(|path| is_stream(path)) {
            let (size, time) = (indicatif::DecimalBytes(bytes), self.start.elapsed().as_secs_f64());
            self.console.status(&format!("wrote {} {size} in {time:.2} s", one_line(&written)));
        }
        Ok(())
    }

    fn written(&self) -> String {
        let name = |path: &PathBuf| {
            if is_stream(path) { "standard output".into() } else { path.display().to_string() }
        };
        let names = match self.paths.len() {
            ..=NAMED_FILES => self.paths.iter().map(name).collect::<Vec<_>>().join(", "),
            count => counted(count as u64, "file"),
        };
        let contents = self.totals.values().max().map(|&[parts, instances, triangles]| {
            format!(
                " {}, {}, {},",
                counted(parts, "part"),
                counted(instances, "instance"),
                counted(triangles, "triangle")
            )
        });
        format!("{names}:{}", contents.unwrap_or_default())
    }
}

fn for_make(path: &Path) -> Result<String, Failure> {
    let escape = |it: char| match it {
        '$' => Some("$$".into()),
        ' ' | '#' | ':' | '*' | '?' | '[' | '|' => Some(format!("\\{it}")),
        // A backslash cannot escape these characters, because make looks for them before it splits the names.
        '=' => Some("$(if ,,=)".into()),
        ';' => None,
        _ => (!it.is_control()).then(|| it.to_string()),
    };
    let name: Option<String> = path.to_string_lossy().chars().map(escape).collect();
    name.ok_or_else(|| Failure::plain(format!("make has no way to name the file {path:?}")))
}
