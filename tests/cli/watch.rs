//! `--watch`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use crate::common::{Folder, assert_near, volume};

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn watching_follows_every_file_and_survives_errors() {
    let script = "include <size.scad> include <later.scad> cube(size); translate([50, 0]) cube(1);";
    let folder = Folder::with(&[("a.scad", script), ("size.scad", "size = 2;")]);
    let mut running = Running(
        folder.command(&["convert", "a.scad", "a.stl", "--watch"]).stderr(Stdio::piped()).spawn().unwrap(),
    );
    let mut lines = BufReader::new(running.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut next_run = || lines.by_ref().take_while(|line| !line.starts_with("watching")).collect::<String>();

    next_run();
    assert_near(volume(&folder.model("a.stl")), 9.0);
    folder.write("size.scad", "size = ;");
    assert!(next_run().contains("error"));
    assert_near(volume(&folder.model("a.stl")), 9.0);
    folder.write("size.scad", "size = 10;");
    next_run();
    assert_near(volume(&folder.model("a.stl")), 1001.0);
    folder.write("later.scad", "size = 3;");
    next_run();
    assert_near(volume(&folder.model("a.stl")), 28.0);
}

#[test]
fn kept_geometry_is_not_built_again() {
    use std::sync::{Arc, Mutex};

    let script = "difference() { cube(9); for (x = [1 : 3]) translate([2 * x, 2, 2]) cube(x / 2); } translate([20, 0]) cube(n);";
    let steps = Arc::new(Mutex::new(0));
    let counter = steps.clone();
    let loader =
        (scadkit::Loader::new().world(scadkit::Memory::default().file("a.scad", script)).keep_geometry())
            .on_progress(move |_, total| *counter.lock().unwrap() = total);
    let run = |size: &str| {
        let model =
            loader.clone().define(size).open("a.scad").unwrap().model(scadkit::Structure::Fused).unwrap();
        (volume(&model), *steps.lock().unwrap())
    };
    let (first, second) = (run("n = 2"), run("n = 3"));
    assert_near(second.0 - first.0, 19.0);
    assert_eq!((first.1, second.1), (7, 3));
}
