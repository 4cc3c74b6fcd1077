//! Uses the crate `scadkit`. This file is never edited; `main.rs` says why.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::{fs, io};

use scadkit::converters::{
    Camera, Limit, Note, ReadError, ReadOptions, WriteError, WriteOptions, format_named,
};
use scadkit::objects::{Registry, Schema, Tolerance, Units, Value};
use scadkit::{
    Diagnostic, Dialect, Disk, Document, Error, Loader, Location, Memory, Message, Model, Outputs, Scratch,
    Structure, World,
};

use crate::{TRAY, assert_near, loader, model, volume};

#[test]
fn load_and_save() {
    fn is_shareable<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("tray.scad"), TRAY).unwrap();
    let model: Model = is_shareable(scadkit::load(path("tray.scad")).unwrap());
    let _: Vec<Note> = scadkit::save(&model, path("tray.json")).unwrap();
    assert_near(
        volume(
            &is_shareable(Loader::default())
                .open(path("tray.json"))
                .unwrap()
                .model(Structure::default())
                .unwrap(),
        ),
        115.0,
    );

    let unknown: Box<dyn std::error::Error + Send + Sync> =
        scadkit::save(&model, "a.unknown").unwrap_err().into();
    assert!(
        matches!(unknown.downcast_ref(), Some(Error::UnknownFormat { path }) if path == Path::new("a.unknown"))
    );
    let unwritten = scadkit::save(&model, path("no/a.stl"));
    assert!(matches!(unwritten, Err(Error::Write { path: _, cause: WriteError::Io(_) })));
    let missing = scadkit::load("missing.stl").unwrap_err();
    assert_eq!(missing.to_string(), "cannot read `missing.stl`: there is no such file");
    assert!(matches!(missing, Error::Read { path: _, cause: ReadError::Io(_) }));
}

#[test]
fn loader_options() {
    let tray = || loader(TRAY).keep_geometry().reuse_calls(false).tolerance(Tolerance::default()).clone();
    assert_near(volume(&model(tray().define("height = 10"))), 130.0);
    assert_near(volume(&model(tray().customize("height", "1"))), 103.0);
    assert_near(
        volume(&model(loader("cube($preview ? 2 : 1);").preview(true).dialect(Dialect::Classic))),
        8.0,
    );

    let mut options = ReadOptions::default();
    (options.units, options.limits.sides) = (Some(Units::Centimeters), 10);
    assert_near(volume(&model(loader("cube(1);").read_options(options.clone()))), 1000.0);
    let refused = loader("sphere(1, $fn = 11);").read_options(options).run("main.scad");
    assert_eq!(refused.err().unwrap().limit(), Some(Limit::Sides));

    let (sender, steps) = mpsc::channel::<(usize, usize)>();
    model(loader(TRAY).on_progress(move |done, total| _ = sender.send((done, total))));
    assert!(steps.try_iter().any(|(done, total)| done == total));

    let mut registry = Registry::standard();
    registry.register(Schema::new("Frozen.Kiosk", "A kiosk.").with_constructor("Frozen", "Shops")).unwrap();
    assert!(scadkit::script_library(&registry).contains("module Kiosk("));
    let kiosk = model(loader("use <scadkit.scad>\nKiosk() cube(1);").registry(registry));
    assert!(kiosk.resolve(Units::Millimeters).any(|placed| placed.object.base().is_a("Frozen.Kiosk")));
}

#[test]
fn documents() {
    let mut document: Document = loader(TRAY).run("main.scad").unwrap();
    assert!(document.is_script() && document.has_geometry() && !document.mentions_preview());
    assert_eq!(document.structure_for(format_named("stl").unwrap()), Structure::Fused);
    assert_eq!(document.structure_for(format_named("json").unwrap()), Structure::Kept);
    assert_eq!(document.split(Structure::Kept).unwrap().len(), 2);
    assert_eq!(document.model(Structure::Kept).unwrap().counts().instances, 4);
    for structure in [Structure::Depth(0), Structure::Disjoint, Structure::Fused, Structure::Flat] {
        assert_near(volume(&document.model(structure).unwrap()), 115.0);
    }
    let camera: Option<Camera> = loader("$vpd = 50; cube(1);").open("main.scad").unwrap().camera();
    assert!(camera.is_some());
    let selected = loader("lid = { width = 2 * 3; };").dialect(Dialect::OpenScad2).select("lid.width");
    let data: Option<Value> = selected.open("main.scad").unwrap().data();
    assert_eq!(data.unwrap().as_f64(), Some(6.0));

    let off = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";
    let mut read = loader(off).read("main.scad", format_named("off").unwrap()).unwrap();
    assert!(!read.is_script() && read.model(Structure::Kept).unwrap().counts().triangles == 1);
}

#[test]
fn messages_and_diagnostics() {
    let (sender, messages) = mpsc::channel();
    let listening = loader("echo(1);\n  cub(1);\nassert(false);").on_message(move |it| _ = sender.send(it));
    let Err(Error::Script(error)) = listening.open("main.scad") else { panic!("the script ran") };
    let error: Diagnostic = error.clone();
    assert!(error.limit().is_none() && error.to_ansi().len() > error.to_string().len());
    assert!(matches!(Error::from(error), Error::Script(_)));

    let messages = Vec::from_iter(messages.try_iter().filter(|it| !matches!(it, Message::Note(_))));
    let [Message::Echo(echo), Message::Warning(warning)] = &messages[..] else { panic!("{messages:?}") };
    let place: &Location = warning.location().unwrap();
    assert_eq!((echo.as_str(), place.file(), place.line(), place.column()), ("1", "main.scad", 2, 3));
    assert!(place.to_string().starts_with("main.scad:2"));
    assert!(warning.message().contains("cub") && warning.hints()[0].contains("cube"));
}

#[test]
fn worlds() {
    struct Cubes;
    impl World for Cubes {
        fn locate(&self, path: &Path) -> Option<PathBuf> {
            Some(path.into())
        }
        fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
            Ok("cube(2);".into())
        }
    }
    assert!(Cubes.list(Path::new(".")).is_none() && Cubes.library_folders().is_empty());
    assert!(Cubes.font_files("Arial").is_empty());
    assert_near(volume(&model(Loader::new().world(Cubes))), 8.0);

    let files =
        Memory::default().file("main.scad", "include <a.scad>").file("lib/a.scad", b"cube(3);".to_vec());
    assert_near(volume(&model(Loader::new().world(files.library_folder("lib")))), 27.0);

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.scad"), "cube(1);").unwrap();
    let disk = Disk::with_libraries([folder.path().to_owned()]).confined_to(folder.path()).unwrap();
    assert!(Loader::new().world(disk).open(folder.path().join("a.scad")).is_ok());
    assert!(Disk::default().locate(&folder.path().join("b.scad")).is_none());
}

#[test]
fn outputs() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut outputs = Outputs::new();
    outputs.add_folder(path("out"));
    let (stl, options) = (format_named("stl").unwrap(), WriteOptions::default());
    outputs.add_model(&model(loader("cube(1);")), path("out/a.stl"), stl, &options).unwrap();
    outputs.add_bytes(b"note", path("out/a.txt")).unwrap();
    assert_eq!(outputs.targets().count(), 2);
    assert_eq!(outputs.commit().unwrap(), 84 + 12 * 50 + 4u64);

    let scratch = Scratch::default();
    let mut abandoned = Outputs::with_scratch(scratch.clone());
    abandoned.add_bytes(b"note", path("b.txt")).unwrap();
    assert_eq!(scratch.abandon(|| fs::read_dir(&folder).unwrap().count()), 1);
}
