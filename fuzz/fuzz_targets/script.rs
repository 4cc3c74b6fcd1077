//! Parses and evaluates any text as a script of either dialect.
#![no_main]

use scadkit::converters::ReadOptions;
use scadkit::{Loader, Memory};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut options = ReadOptions::default();
    let limits = &mut options.limits;
    (limits.recursion, limits.tail_calls, limits.list_length, limits.sides) = (8, 100, 1_000, 100);
    let loader = Loader::new().world(Memory::default().file("a.scad", text)).read_options(options);
    let loader = loader.customize("width", "1").on_message(|message| _ = format!("{message:?}"));
    if let Err(error) = loader.run("a.scad") {
        _ = error.to_string();
    }
});
