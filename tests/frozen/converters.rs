//! Uses the crate `scadkit-converters`. This file is never edited; `main.rs` says why.

use std::io::{self, Write};

use scadkit_converters::{
    Camera, DrawingOptions, Format, Input, Limit, LimitError, Limits, Note, Place, Purpose, ReadError,
    ReadOptions, Reading, Resolver, Sink, SpeckleForm, Stream, WriteError, WriteOptions, decode_json,
    decode_text, format_for_path, format_named, formats,
};
use scadkit_objects::{Collection, Definitions, Model, ModelError, Tolerance, Units};

use crate::{TRAY, assert_near, loader, model, volume};

/// Holds the main file under the empty name, and the others under their own.
#[derive(Default)]
struct Files(std::collections::BTreeMap<String, Vec<u8>>);

impl Sink for Files {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        self.create("")
    }
    fn stem(&self) -> &str {
        "tray"
    }
    fn create(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        Ok(self.0.entry(name.into()).or_default())
    }
}

impl Resolver for Files {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.0.get(path).cloned().ok_or(io::ErrorKind::NotFound.into())
    }
    fn list(&self) -> io::Result<Vec<String>> {
        Ok(self.0.keys().cloned().collect())
    }
}

fn round_trip(model: &Model, format: &dyn Format, options: &WriteOptions) -> Model {
    let mut files = Files::default();
    format.write(model, &mut files, options).unwrap();
    let bytes = files.read("").unwrap_or_default();
    let input = Input::new(&bytes).named("tray").with_resolver(&files);
    format.read(input, &ReadOptions::default()).unwrap().model
}

#[test]
fn every_format_keeps_the_shape() {
    let (tray, options) = (model(loader(TRAY)), WriteOptions::default());
    let bundle = cfg!(feature = "bundle").then_some("bundle");
    for name in
        ["json", "msgpack", "stl", "off", "obj", "3mf", "glb", "gltf", "ply"].into_iter().chain(bundle)
    {
        let format: &'static dyn Format = format_named(name).unwrap();
        assert!(format.name() == name && format.can_read() && format.is_folder() == (name == "bundle"));
        assert!(format.extensions().contains(&name) && !format.description().is_empty());
        assert_near(volume(&round_trip(&tray, format, &options)), 115.0);
    }
    let square = model(loader("square([4, 3]);"));
    for path in ["a.svg", "A.DXF"] {
        let read = round_trip(&square, format_for_path(path).unwrap(), &options);
        assert_near(read.resolve(Units::Millimeters).bounds().unwrap().size()[0], 4.0);
    }
    assert!(["scad", "png"].iter().all(|name| formats().any(|it| it.name() == *name && !it.can_read())));
    let purposes = ["json", "stl", "3mf"].map(|name| format_named(name).unwrap().purpose());
    assert_eq!(purposes, [Purpose::Exchange, Purpose::PrintSolid, Purpose::PrintParts]);
}

#[test]
fn write_options() {
    let (tray, mut options) = (model(loader(TRAY)), WriteOptions::default());
    assert_eq!(options.speckle, SpeckleForm::Blocks);
    for (form, inline) in [(SpeckleForm::Blocks, true), (SpeckleForm::Proxies, false)] {
        (options.speckle, options.inline) = (form, inline);
        assert_eq!(round_trip(&tray, format_named("json").unwrap(), &options).counts().instances, 4);
    }
    (options.ascii, options.units, options.tolerance) = (true, Some(Units::Meters), Tolerance::default());
    (options.camera, options.image_size) =
        (Some("0,0,0,55,0,25,90".parse::<Camera>().unwrap()), Some([8, 6]));
    let orbit = Camera::Orbit { center: [0.0; 3], rotation: Camera::USUAL_ROTATION, distance: 90.0 };
    assert_eq!(options.camera, Some(orbit));
    assert_eq!("1,1,1,0,0,0".parse().ok(), Some(Camera::LookAt { eye: [1.0; 3], center: [0.0; 3] }));
    let write = |name: &str, options: &WriteOptions| {
        let mut sink = Stream(Vec::new());
        format_named(name).unwrap().write(&tray, &mut sink, options).map(|_| sink.0)
    };
    assert!(write("stl", &options).unwrap().starts_with(b"solid"));
    assert_eq!(write("png", &options).unwrap()[16..24], [0, 0, 0, 8, 0, 0, 0, 6]);
    options.limits.triangles = 20;
    assert_eq!(write("stl", &options).unwrap_err().limit(), Some(Limit::Triangles));
}

#[test]
fn read_options() {
    let drawing: DrawingOptions = ReadOptions::default().drawing;
    let DrawingOptions { layer, id, dpi, origin, scale, center, facets, facet_angle, facet_length, .. } =
        drawing;
    assert_eq!(
        (layer, id, dpi, origin, scale, center),
        (None::<String>, None::<String>, 72.0, [0.0; 2], None::<f64>, false)
    );
    assert_eq!([facets, facet_angle, facet_length], [0.0, 12.0, 2.0]);
}

#[test]
fn limits() {
    let mut limits = Limits::default();
    let named = [
        Limit::Nesting,
        Limit::ObjectDepth,
        Limit::SourceNesting,
        Limit::Recursion,
        Limit::StackBytes,
        Limit::ListLength,
        Limit::Triangles,
        Limit::RepeatedValues,
        Limit::UnpackedBytes,
        Limit::TailCalls,
        Limit::Sides,
        Limit::RangeLength,
        Limit::Vertices,
    ];
    named.into_iter().zip(1..).for_each(|(limit, value)| limits.set(limit, value));
    assert!(named.iter().all(|limit| Limit::ALL.contains(limit)));
    let Limits { nesting, object_depth, source_nesting, recursion, stack_bytes, list_length, .. } = limits;
    assert_eq!(
        [nesting, object_depth, source_nesting, recursion, stack_bytes, list_length],
        [1usize, 2, 3, 4, 5, 6]
    );
    let Limits { triangles, repeated_values, unpacked_bytes, tail_calls, sides, .. } = limits;
    assert_eq!([triangles, repeated_values, unpacked_bytes, tail_calls, sides], [7u64, 8, 9, 10, 11]);
    assert_eq!([limits.range_length, limits.vertices], [12u32, 13]);

    let error: LimitError = limits.check(Limit::ListLength, limits.get(Limit::ListLength) + 1).unwrap_err();
    assert_eq!((error, error.limit, error.value), (limits.passed(Limit::ListLength), Limit::ListLength, 6));
    assert_eq!(error.to_string(), "the limit on list length is 6");
    assert!(matches!(ReadError::from(error), ReadError::Limit { place: Place::File, cause: _ }));
    assert!(matches!(WriteError::from(error), WriteError::Limit(_)));
}

#[test]
fn a_format_of_another_crate() {
    #[derive(Debug)]
    struct Empty;
    impl Format for Empty {
        fn name(&self) -> &'static str {
            "empty"
        }
        fn description(&self) -> &'static str {
            "a file without bytes"
        }
        fn extensions(&self) -> &'static [&'static str] {
            &["empty"]
        }
        fn read(&self, input: Input<'_>, _: &ReadOptions) -> Result<Reading, ReadError> {
            if !input.bytes.is_empty() || input.resolver.read("other").is_ok() {
                return Err(ReadError::Invalid { place: Place::Line(1), cause: "too long".into() });
            }
            Ok(Model::new(Collection::new(input.name, vec![]), Definitions::new())?.into())
        }
        fn write(&self, _: &Model, sink: &mut dyn Sink, _: &WriteOptions) -> Result<Vec<Note>, WriteError> {
            sink.main()?.flush()?;
            Ok(vec![Note::new("all is lost")])
        }
    }
    let Reading { model, notes, .. } = Empty.read(Input::new(b""), &ReadOptions::default()).unwrap();
    assert!(notes.is_empty() && Empty.can_read() && !Empty.is_folder() && !Empty.owns_file("a"));
    assert_eq!(
        Empty.write(&model, &mut Vec::new(), &WriteOptions::default()).unwrap()[0].to_string(),
        "all is lost"
    );
    assert_eq!(
        Empty.read(Input::new(b"x"), &ReadOptions::default()).unwrap_err().to_string(),
        "line 1: too long"
    );
}

#[test]
fn errors_and_decoders() {
    let places = [Place::LineColumn(1, 2), Place::Offset(3), Place::Object("a mesh".into())];
    assert_eq!(places.map(|place| place.to_string()), ["line 1, column 2", "byte 3", "a mesh"]);
    assert_eq!(
        ReadError::Unsupported("no".into()).to_string(),
        WriteError::Unrepresentable("no".into()).to_string()
    );
    assert_eq!(ReadError::NewerFormat { found: 9, supported: 1 }.limit(), None);
    let large = ModelError::TooLarge { what: "triangles", count: 2, limit: 1 };
    assert_eq!(
        [ReadError::Model(large.clone()).limit(), WriteError::Model(large).limit()],
        [Some(Limit::Triangles); 2]
    );
    assert_eq!(decode_text(b"caf\xe9"), "café");
    assert_eq!(decode_json::<Vec<u8>>(b"[1, 2]", &Limits::default()).unwrap(), [1, 2]);
}
