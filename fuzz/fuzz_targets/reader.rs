//! Reads a file whose first line is the name of its format, and writes what it gets.
#![no_main]

use scadkit::converters::{Input, ReadOptions, WriteOptions, format_named};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut parts = data.splitn(2, |&byte| byte == b'\n');
    let format = parts.next().and_then(|name| format_named(std::str::from_utf8(name).ok()?));
    let (Some(format), Some(bytes)) = (format, parts.next()) else { return };

    let (mut reading, mut writing) = (ReadOptions::default(), WriteOptions::default());
    let limits = &mut reading.limits;
    (limits.triangles, limits.repeated_values, limits.unpacked_bytes) = (10_000, 100_000, 1 << 20);
    writing.limits = reading.limits;
    if let Ok(read) = format.read(Input::new(bytes), &reading) {
        for target in ["json", "glb", "stl"].into_iter().filter_map(format_named) {
            _ = target.write(&read.model, &mut Vec::new(), &writing);
        }
    }
});
