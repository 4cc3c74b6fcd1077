//! A folder to run the command in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use scadkit::Model;

pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn model(&self, name: &str) -> Model {
        scadkit::load(self.path(name)).unwrap()
    }

    pub fn names(&self, subfolder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(subfolder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scadkit"));
        command.args(arguments).current_dir(self.0.path()).env_remove("OPENSCADPATH");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// Runs a command that has to succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> Outcome {
        let outcome = self.run(arguments);
        assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
        outcome
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Outcome {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Outcome { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn assert_fails(&self, code: i32, message: &str) {
        assert!(self.code == Some(code) && self.stderr.contains(message), "{:?}: {}", self.code, self.stderr);
    }
}

pub fn sample(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").join(name).to_str().unwrap().into()
}

pub fn volume(model: &Model) -> f64 {
    let meshes = model.resolve(scadkit::objects::Units::Millimeters).meshes();
    meshes.map(|placed| placed.object.volume() * placed.transform.determinant().abs()).sum()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-5 * expected.abs(), "found {found}, expected {expected}");
}

/// How often each definition is placed, by name.
pub fn placements(model: &Model) -> Vec<(&str, u64)> {
    let mut all: Vec<_> =
        model.definitions_in_order().map(|(id, it)| (&*it.name, model.placements(id))).collect();
    all.sort();
    all
}

/// Two trays of three pegs each, 230 mm³ in all, and one of them mirrored.
pub const TRAYS: &str = r#"
height = 5;
module peg(h) color("red") cube([1, 1, h]);
module tray() { color("blue", 0.5) translate([0, 0, -1]) cube([10, 10, 1]); for (x = [1, 3, 5]) translate([x, 1]) peg(height); }
tray();
translate([30, 0]) mirror([1, 0, 0]) tray();
"#;
