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

#[test]
fn a_warning_comes_again_at_its_new_place_and_costs_no_other_solid() {
    use std::sync::{Arc, Mutex};

    use scadkit::{Loader, Memory, Message, Structure};

    // One face of the tetrahedron is turned the wrong way.
    let flawed = "polyhedron([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]], [[0, 1, 2], [0, 3, 1], [1, 3, 2], [0, 3, 2]]);";
    let sound =
        "module b() difference() { cube(9); for (x = [1 : 3]) translate([2 * x, 2, 2]) cube(x / 2); } b();";
    let told = Arc::new(Mutex::new((vec![], 0)));
    let (lines, steps) = (told.clone(), told.clone());
    let loader = Loader::new().keep_geometry().on_progress(move |_, total| steps.lock().unwrap().1 = total);
    let loader = loader.on_message(move |message| {
        let Message::Warning(warning) = message else { panic!("{message:?}") };
        lines.lock().unwrap().0.push(warning.location().unwrap().line());
    });
    let run = |script: String| {
        let files = Memory::default().file("a.scad", script);
        loader.clone().world(files).open("a.scad").unwrap().model(Structure::Kept).unwrap();
        std::mem::take(&mut *told.lock().unwrap())
    };
    // The mesh is kept before anything looks at its faces, and from a longer script.
    assert_eq!(run(format!("{}{flawed}", "\n".repeat(999))).0, [0; 0]);
    let cut = format!("difference() {{\n{flawed} cube(1); }} {sound}");
    assert_eq!(run(cut.clone()), (vec![1], 7));
    assert_eq!(run(format!("\n{cut}")), (vec![3], 4));
    assert_eq!(run(cut), (vec![2], 4));
}

#[test]
fn a_cancelled_run_ends_wherever_it_is() {
    use scadkit::{Cancellation, Loader, Memory, Structure};

    let endless = [
        "function f(n) = n == 0 ? 0 : f(n - 1) + f(n - 1); echo(f(99));",
        "module m(n) if (n > 0) { m(n - 1); m(n - 2) cube(1); } m(99);",
        "for (a = [0 : 9e5], b = [0 : 9e5]) if (a < 0) cube(1);",
        "echo([for (i = 0; true; i = i + 1) if (false) i]);",
    ];
    for script in endless {
        let cancellation = Cancellation::new();
        let loader = Loader::new().world(Memory::default().file("a.scad", format!("echo(); {script}")));
        let loader = loader.cancellation(cancellation.clone()).on_message(move |_| cancellation.cancel());
        assert_eq!(
            loader.open("a.scad").err().unwrap().to_string().lines().next(),
            Some("error: the run was cancelled")
        );
    }

    let cancellation = Cancellation::new();
    let loader =
        Loader::new().world(Memory::default().file("a.scad", "difference() { cube(2); sphere(1); }"));
    let loader = loader.cancellation(cancellation.clone()).on_progress(move |_, _| cancellation.cancel());
    let error = loader.open("a.scad").unwrap().model(Structure::Kept).unwrap_err();
    assert!(error.to_string().contains("the run was cancelled"));
}

#[test]
fn a_run_that_is_stuck_in_its_jobs_holds_up_no_other() {
    use std::sync::{Arc, RwLock, mpsc};

    use scadkit::{Cancellation, Loader, Memory, Structure};

    let cubes = format!("for (i = [1 : {}]) cube(i);", 2 * rayon::current_num_threads());
    let loader = Loader::new().world(Memory::default().file("a.scad", cubes).file("b.scad", "cube(2);"));
    let (gate, (arrive, arrivals)) = (Arc::new(RwLock::new(())), mpsc::channel());
    let (closed, waiting) = (gate.write().unwrap(), gate.clone());
    let stuck = loader.clone().cancellation(Cancellation::new()).on_progress(move |_, _| {
        _ = arrive.send(());
        drop(waiting.read());
    });
    let stuck = std::thread::spawn(move || stuck.open("a.scad").unwrap().model(Structure::Kept).is_ok());
    arrivals.iter().take(rayon::current_num_threads()).for_each(drop);

    assert_near(volume(&loader.open("b.scad").unwrap().model(Structure::Kept).unwrap()), 8.0);
    drop(closed);
    assert!(stuck.join().unwrap());
}
