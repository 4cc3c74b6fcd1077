//! Reads a file in the format that the variable `FORMAT` names, and writes what it gets.
#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use scadkit::converters::{DrawingOptions, Input, format_named};
use scadkit::{Loader, Memory};
use scadkit_fuzz::{read_options, write_and_read_back};
use zip::write::{SimpleFileOptions, ZipWriter};

static FORMAT: LazyLock<String> = LazyLock::new(|| std::env::var("FORMAT").expect("FORMAT is set"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match FORMAT.as_str() {
    "dat" => run_surface(bytes),
    "3mf" if !bytes.starts_with(b"PK") => read(&package(bytes).expect("memory takes any write")),
    // Drawings have two readers each.
    "svg" | "dxf" => {
        let mut outlined = DrawingOptions::faithful();
        outlined.outline_strokes = true;
        for drawing in [DrawingOptions::default(), DrawingOptions::faithful(), outlined] {
            read_with(bytes, drawing);
        }
    }
    _ => read(bytes),
});

fn read(bytes: &[u8]) {
    read_with(bytes, DrawingOptions::default());
}

fn read_with(bytes: &[u8], drawing: DrawingOptions) {
    let mut options = read_options();
    options.drawing = drawing;
    let format = format_named(&FORMAT).expect("FORMAT names a format");
    match format.read(Input::new(bytes), &options) {
        Ok(reading) => write_and_read_back(&reading.model, bytes.len()),
        Err(error) => _ = error.to_string(),
    }
}

fn run_surface(heights: &[u8]) {
    let files = Memory::default().file("a.scad", "surface(\"a.dat\");").file("a.dat", heights);
    _ = Loader::new().world(files).read_options(read_options()).run("a.scad");
}

/// A 3MF archive around a model part. A change to a whole archive would stop at its checksum.
fn package(model: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let relationships = br#"<Relationships><Relationship Target="/a.model"
        Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in [("_rels/.rels", relationships.as_slice()), ("a.model", model)] {
        archive.start_file(name, stored)?;
        archive.write_all(part)?;
    }
    Ok(archive.finish()?.into_inner())
}
