use scadkit::{Memory, Structure};

use crate::common::{Run, assert_near, echoes, solid, volume_of};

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

/// Runs a script with the variable font that `fonts/bars.py` describes.
fn with_bars(script: &str) -> Run {
    let files = Memory::default().file("bars.ttf", *include_bytes!("fonts/bars.ttf"));
    Run::among(files, &format!("use <bars.ttf>\n{script}"))
}

#[test]
fn each_named_instance_of_a_variable_font_has_its_outlines_and_metrics() {
    for (name, style, width) in [
        ("Bars", "Regular", 250),
        ("Bars:style=Thin", "Thin", 100),
        ("Bars:style=bold", "Bold", 400),
        ("Bars:bold", "Bold", 400),
        ("Bars:weight=200", "Bold", 400),
        ("Bars:style=Condensed Black", "Condensed Black", 450),
    ] {
        let mut run = with_bars(&format!(
            "font = \"{name}\"; m = textmetrics(\"I\", font = font, em = 1000);
             echo(fontmetrics(font = font).font.style, m.advance.x, round(m.size.x / 10) * 10);
             linear_extrude(1) text(\"II\", font = font, em = 1000);"
        ));
        assert_eq!(run.echoes(), [format!("\"{style}\", {}, {width}", width + 100)]);
        assert_near(volume_of(&run.model(Structure::Fused)), f64::from(2 * width * 700), name);
        assert!(run.warnings().is_empty(), "{name}");
    }
}

/// The styles that stand in are those that OpenSCAD takes.
#[test]
fn a_missing_style_is_warned_of() {
    for (name, style) in [
        ("Bars:style=Italic", "Regular"),
        ("Bars:italic:bold", "Bold"),
        ("Liberation Sans:style=Black", "Regular"),
        ("Liberation Sans:style=BoldItalic", "Regular"),
        ("Liberation Sans:Bold Italic", "Regular"),
        ("Liberation Sans:black", "Bold"),
    ] {
        let [warning] = &with_bars(&format!("text(\"I\", font = \"{name}\");")).warnings()[..] else {
            panic!("not one warning for {name}");
        };
        assert_eq!(warning.message(), format!("there is no font \"{name}\", so the style {style} stands in"));
        assert!(warning.hints()[0].contains("Regular, Bold, "), "{:?}", warning.hints());
    }
    assert!(Run::of("text(\"I\", font = \"Liberation Sans:style=Normal\");").warnings().is_empty());
}

#[test]
fn a_style_that_a_used_file_lacks_is_taken_from_the_rest_of_its_family() {
    let files =
        Memory::default().file("own.ttf", *include_bytes!("../../src/text/fonts/LiberationMono-Bold.ttf"));
    let script = "use <own.ttf>\necho(fontmetrics(font = \"Liberation Mono:style=Italic\").font.style);";
    assert_eq!(Run::among(files, script).echoes(), ["\"Italic\""]);
}

#[test]
fn missing_glyphs_are_named_once_for_each_call() {
    let script =
        "for (x = [0, 99]) translate([x, 0]) text(\"A★中B★\");\ntext(\"a\\nb\");\ntext(\"e\u{301} ü\");";
    let warnings = Run::of(script).warnings();
    let found: Vec<_> = warnings.iter().map(|it| (it.location().unwrap().line(), it.message())).collect();
    let expected = [
        (1, "Liberation Sans Regular has no glyph for '★' (U+2605), '中' (U+4E2D)"),
        (2, "Liberation Sans Regular has no glyph for '\\n' (U+000A)"),
    ];
    assert_eq!(found, expected);
}
