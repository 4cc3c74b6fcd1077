//! Parses and evaluates any text as a script of either dialect.
#![no_main]

use scadkit::{Loader, Memory};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let files = Memory::default().file("a.scad", text);
    let loader = Loader::new().world(files).read_options(scadkit_fuzz::read_options());
    let loader = loader.customize("width", "1").on_message(|message| _ = format!("{message:?}"));
    if let Err(error) = loader.run("a.scad") {
        _ = error.to_string();
    }
});
