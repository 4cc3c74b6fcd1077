use scadkit::{Memory, Structure};

use crate::common::{Run, echoes, solid};

/// The expected figures are OpenSCAD's.
#[test]
fn text_has_openscads_size_with_the_built_in_font() {
    let mesh = solid("linear_extrude(1) text(\"Hello gy, AVA\");");
    assert!((mesh.volume() / 233.718 - 1.0).abs() < 1e-3);
    assert!((mesh.bounds().unwrap().max[0] - 81.8).abs() < 0.01);
    let metrics =
        "m = textmetrics(\"Hello gy, AVA\"); echo(m.position, m.descent, round(m.advance.x * 100));";
    assert_eq!(echoes(metrics), "[1.1392, -2.8864], -2.8864, 8183");
    assert_eq!(echoes("echo(round(textmetrics(\"AA\", 20, direction = \"ttb\").position.y * 10));"), "-487");
}

#[test]
fn alignment_moves_the_text() {
    let bounds =
        solid("linear_extrude(1) text(\"HH\", halign = \"center\", valign = \"top\");").bounds().unwrap();
    assert!((bounds.min[0] + bounds.max[0]).abs() < 0.05 && bounds.max[1].abs() < 0.01, "{bounds:?}");
}

#[test]
fn fonts_are_found_by_family_style_and_alias() {
    let font = |name| {
        echoes(&format!("f = fontmetrics(font = \"{name}\").font; echo(str(f.family, \" \", f.style));"))
    };
    assert_eq!(font(""), "\"Liberation Sans Regular\"");
    assert_eq!(font("liberation mono:style=Bold Italic"), "\"Liberation Mono Bold Italic\"");
    assert_eq!(font("Nowhere,Times New Roman:bold"), "\"Liberation Serif Bold\"");
}

#[test]
fn a_missing_font_is_warned_of() {
    let mut run = Run::of("text(\"a\", font = \"Nowhere\");");
    assert_eq!(run.model(Structure::Kept).counts().regions, 1);
    assert!(run.warnings()[0].message().contains("Liberation Sans stands in"));
}

#[test]
fn a_used_font_file_goes_first() {
    let files =
        Memory::default().file("own.ttf", *include_bytes!("../../src/text/fonts/LiberationMono-Bold.ttf"));
    let run = Run::among(files, "use <own.ttf>\necho(fontmetrics(font = \"Liberation Mono\").font.style);");
    assert_eq!(run.echoes(), ["\"Bold\""]);
}
