//! THE FILES IN THIS FOLDER ARE NEVER EDITED.
//!
//! They use the public API, the command line and the script built-ins of release d8005cb, and they compile
//! and pass against that commit. If a change makes them fail, it would break a user's program, Makefile or
//! script: fix the change. Tests of anything newer belong in another folder.
//!
//! They leave room for additions, such as more formats, columns or members, and they do not depend on how
//! Speckle JSON is laid out.

// A later lint or deprecation must not force an edit.
#![allow(clippy::all, deprecated)]

mod builtins;
mod command_line;
mod converters;
mod library;
mod objects;

use scadkit::objects::Units;
use scadkit::{Loader, Memory, Model, Structure};

/// Three red pegs of 5 mm³ each stand on a blue plate of 100 mm³.
const TRAY: &str = r#"
height = 5;
module peg(h) color("red") cube([1, 1, h]);
module plate() color("blue") translate([0, 0, -1]) cube([10, 10, 1]);
plate();
for (x = [1, 3, 5]) translate([x, 1]) peg(height);
"#;

fn loader(script: &str) -> Loader {
    Loader::new().world(Memory::default().file("main.scad", script))
}

#[track_caller]
fn model(loader: Loader) -> Model {
    loader.open("main.scad").unwrap().model(Structure::Kept).unwrap()
}

fn volume(model: &Model) -> f64 {
    let meshes = model.resolve(Units::Millimeters).meshes();
    meshes.map(|placed| placed.object.volume() * placed.transform.determinant().abs()).sum()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-5 * expected.abs(), "found {found}, expected {expected}");
}
