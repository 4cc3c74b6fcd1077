//! Builds and writes solids with awkward numbers. The input steers a generator, so every script parses.
#![no_main]

use arbitrary::{Result, Unstructured};
use scadkit::{Loader, Memory, Structure};

const NUMBERS: [&str; 16] = [
    "1", "2", "3", "0", "-1", "0.5", "-2", "45", "90", "180", "1e-9", "1e-300", "1e9", "1e300", "1/0", "0/0",
];

/// `#` stands for a number, and `@` for a shape.
const SHAPES: [&str; 26] = [
    "cube([#, #, #]);",
    "sphere(#, $fn = 5);",
    "cylinder(#, #, #, $fn = 4);",
    "square([#, #]);",
    "circle(#, $fn = 5);",
    "polygon([[#, #], [#, #], [#, #], [#, #], [#, #]]);",
    "polyhedron([[#, #, #], [#, #, #], [#, #, #], [#, #, #]], [[0, 1, 2], [0, 3, 1], [1, 3, 2], [#, #, #]]);",
    "text(\"i\", #, spacing = #, $fn = 3);",
    "translate([#, #, #]) @",
    "rotate([#, #, #]) @",
    "scale([#, #, #]) @",
    "mirror([#, #, #]) @",
    "multmatrix([[#, #, #], [#, #, #], [#, #, #]]) @",
    "resize([#, #, #], auto = true) @",
    "color([#, #, #, #]) @",
    "part() @",
    "union() { @ @ }",
    "difference() { @ @ }",
    "intersection() { @ @ }",
    "hull() { @ @ }",
    "minkowski() { @ @ }",
    "offset(r = #, $fn = 6) @",
    "offset(delta = #, chamfer = # > 1) @",
    "projection(cut = # > 1) @",
    "linear_extrude(#, twist = #, scale = [#, #], slices = 2) @",
    "rotate_extrude(angle = #, $fn = 5) @",
];
const PRIMITIVES: usize = 8;

fn shape(choices: &mut Unstructured, depth: usize, script: &mut String) -> Result<()> {
    let shapes = if depth == 0 { &SHAPES[..PRIMITIVES] } else { &SHAPES };
    for letter in choices.choose(shapes)?.chars() {
        match letter {
            '#' => script.push_str(choices.choose(&NUMBERS)?),
            '@' => shape(choices, depth - 1, script)?,
            _ => script.push(letter),
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut script = "module part() children();\n".to_owned();
    shape(&mut Unstructured::new(bytes), 4, &mut script).expect("choices never run out");
    if std::env::var_os("SHOW").is_some() {
        println!("{script}");
    }
    let files = Memory::default().file("a.scad", script);
    let loader = Loader::new().world(files).read_options(scadkit_fuzz::read_options());
    let structure = if bytes.len().is_multiple_of(3) { Structure::Fused } else { Structure::Kept };
    if let Ok(model) = loader.run("a.scad").and_then(|mut document| document.model(structure)) {
        scadkit_fuzz::write_and_read_back(&model, bytes.len());
    }
});
