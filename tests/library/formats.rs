//! Tests a format that is defined outside the crate and added to a loader.

use std::error::Error as _;
use std::sync::mpsc;

use scadkit::converters::{
    Format, Input, Limit, Note, Place, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions,
};
use scadkit::objects::{Collection, Definitions, Polyline, Units};
use scadkit::{Error, Loader, Memory, Message, Model, Outputs, Structure};

/// A path along the X axis, stored as one number on each line.
#[derive(Clone, Copy, Debug)]
struct Stops {
    name: &'static str,
    extensions: &'static [&'static str],
    can_read: bool,
    is_folder: bool,
}

const STOPS: Stops = Stops { name: "stops", extensions: &["stops", "stp"], can_read: true, is_folder: false };

impl Format for Stops {
    fn name(&self) -> &'static str {
        self.name
    }

    fn description(&self) -> &'static str {
        "stops along a line"
    }

    fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    fn can_read(&self) -> bool {
        self.can_read
    }

    fn is_folder(&self) -> bool {
        self.is_folder
    }

    fn read(&self, input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
        let bytes = if self.is_folder { input.resolver.read("index")? } else { input.bytes.to_vec() };
        let mut points = vec![];
        for (index, line) in String::from_utf8_lossy(&bytes).lines().enumerate() {
            let invalid = |_| ReadError::Invalid { place: Place::Line(index + 1), cause: "no number".into() };
            points.push([line.parse().map_err(invalid)?, 0.0, 0.0]);
            options.limits.check(Limit::Triangles, points.len() as u64)?;
        }
        let path = Polyline::open(points).map_err(|error| ReadError::Model(error.into()))?;
        let root = Collection::new(input.name, vec![path.into()]);
        let mut reading = Reading::from(Model::new(root, Definitions::new())?);
        reading.notes.push(Note::new(format!("read as {}", self.name)));
        Ok(reading)
    }

    fn write(&self, model: &Model, sink: &mut dyn Sink, _: &WriteOptions) -> Result<Vec<Note>, WriteError> {
        let path = model.resolve(Units::Millimeters).polylines().next();
        for [x, ..] in path.ok_or(WriteError::Unrepresentable("there is no path".into()))?.object.points() {
            writeln!(sink.main()?, "{x}")?;
        }
        Ok(vec![])
    }
}

fn loader(path: &str, text: &str) -> Loader {
    Loader::new().world(Memory::default().file(path, text))
}

/// Opens a file of three stops, and returns the note that names the format which has read it.
fn reader_of(loader: Loader, path: &str) -> String {
    let (sender, messages) = mpsc::channel();
    let mut document = loader.on_message(move |message| _ = sender.send(message)).open(path).unwrap();
    assert_eq!(document.model(Structure::Kept).unwrap().counts().points, 3);
    let Ok(Message::Note(note)) = messages.try_recv() else { panic!("there is no note") };
    note
}

#[test]
fn open_finds_the_format_by_any_of_its_extensions() {
    for path in ["line.stops", "LINE.STP"] {
        assert_eq!(reader_of(loader(path, "0\n2\n5").format(STOPS), path), "read as stops");
    }
    assert!(loader("a.scad", "cube(1);").format(STOPS).open("a.scad").unwrap().is_script());
}

#[test]
fn the_latest_format_that_can_read_takes_precedence() {
    let stl = |name, can_read| Stops { name, extensions: &["stl"], can_read, ..STOPS };
    let formats = [stl("first", true), stl("second", true), stl("third", false)];
    let loader = formats.into_iter().fold(loader("line.stl", "0\n2\n5"), Loader::format);
    assert_eq!(reader_of(loader, "line.stl"), "read as second");
}

#[test]
fn a_folder_goes_to_a_format_of_folders() {
    let loader = loader("line.stops/index", "0\n2\n5");
    let loader = loader.format(Stops { name: "folder", is_folder: true, ..STOPS }).format(STOPS);
    assert_eq!(reader_of(loader, "line.stops"), "read as folder");
}

#[test]
fn its_errors_keep_their_place_and_their_limit() {
    let error = loader("line.stops", "0\nfar").format(STOPS).open("line.stops").err().unwrap();
    assert_eq!(error.to_string(), "cannot read `line.stops`: line 2: no number");
    let source = error.source().unwrap().downcast_ref();
    assert!(matches!(source, Some(ReadError::Invalid { place: Place::Line(2), .. })));

    let mut options = ReadOptions::default();
    options.limits.triangles = 2;
    let loader = loader("line.stops", "0\n2\n5").format(STOPS).read_options(options);
    assert_eq!(loader.open("line.stops").err().unwrap().limit(), Some(Limit::Triangles));
}

#[test]
fn outputs_write_it() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| {
        let model = loader(name, text).format(STOPS).open(name)?.model(Structure::Kept)?;
        let mut outputs = Outputs::new();
        outputs.add_model(&model, folder.path().join("out.stops"), &STOPS, &WriteOptions::default())?;
        outputs.commit()
    };
    save("line.stops", "0\n2.50").unwrap();
    let refused = save("cube.scad", "cube(1);");
    assert!(matches!(refused, Err(Error::Write { cause: WriteError::Unrepresentable(_), .. })));
    assert_eq!(std::fs::read_to_string(folder.path().join("out.stops")).unwrap(), "0\n2.5\n");
}
