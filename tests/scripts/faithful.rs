//! Scripts that import a drawing as it looks.

use std::collections::BTreeMap;

use scadkit::objects::Units;
use scadkit::{Memory, Structure};

use crate::common::{Run, assert_near, volume_of};

const LOGO: &str =
    r##"<rect fill="#ff0000" width="20" height="20"/><rect fill="#0000ff" x="20" width="20" height="20"/>"##;
const STACK: &str = r#"<rect width="30" height="30" fill="blue"/><rect width="20" height="20" fill="red"/>
    <rect width="10" height="10" fill="blue"/>"#;

fn run(body: &str, script: &str) -> Run {
    let page = r#"xmlns="http://www.w3.org/2000/svg" width="40mm" height="40mm" viewBox="0 0 40 40""#;
    Run::among(Memory::default().file("logo.svg", format!("<svg {page}>{body}</svg>")), script)
}

/// The volume of each colour.
fn volumes(body: &str, script: &str) -> String {
    let (model, mut volumes) = (run(body, script).model(Structure::Kept), BTreeMap::<_, f64>::new());
    for placed in model.resolve(Units::Millimeters).meshes() {
        let color = placed.material.map_or("plain".into(), |it| it.diffuse.to_string());
        *volumes.entry(color).or_default() += placed.object.volume();
    }
    volumes.iter().map(|(color, volume)| format!("{color} {volume:.0}")).collect::<Vec<_>>().join(", ")
}

#[test]
fn only_a_faithful_import_keeps_its_colours_through_an_extrusion() {
    for (profile, expected) in [
        (r#"import("logo.svg");"#, "plain 1600"),
        (r#"import("logo.svg", faithful = true);"#, "#0000ff 800, #ff0000 800"),
        (r#"color("green") import("logo.svg", faithful = true);"#, "plain 1600"),
        (
            r#"{ import("logo.svg", faithful = true); color("red") square(1); }"#,
            "#0000ff 800, #ff0000 800, plain 2",
        ),
        (r#"{ color("red") square(2); color("blue") square(3); }"#, "plain 18"),
    ] {
        assert_eq!(volumes(LOGO, &format!("linear_extrude(2) {profile}")), expected, "{profile}");
    }
    let recolored = r#"color("lime") linear_extrude(2) import("logo.svg", faithful = true);"#;
    assert_eq!(volumes(LOGO, recolored), "#00ff00 1600");
}

#[test]
fn later_paint_covers_what_is_under_it() {
    let script = r#"linear_extrude(1) import("logo.svg", faithful = true);"#;
    assert_eq!(volumes(STACK, script), "#0000ff 600, #ff0000 300");
}

#[test]
fn colours_do_not_change_the_solid() {
    for extrusion in
        ["linear_extrude(9, twist = 50)", "linear_extrude(9, scale = 2)", "rotate_extrude($fa = 1, $fs = 9)"]
    {
        let volume = |import| volume_of(&run(LOGO, &format!("{extrusion} {import};")).model(Structure::Kept));
        let painted = r#"import("logo.svg", faithful = true)"#;
        assert_near(volume(painted), volume(&format!(r#"color("red") {painted}"#)), extrusion);
    }
}

#[test]
fn text_is_drawn_with_the_built_in_fonts() {
    // The letter I of Liberation Sans is a bar of 191 by 1409 units, of which 2048 make the font's size.
    let letter = |family: &str| {
        let body = format!(r#"<text y="30" font-size="20.48" font-family="{family}">I</text>"#);
        run(&body, r#"linear_extrude(1) import("logo.svg", faithful = true);"#)
    };
    let volume = volume_of(&letter("Liberation Sans").model(Structure::Kept));
    assert!((volume - 1.91 * 14.09).abs() < 1e-3, "{volume}");
    let warnings = letter("Nonesuch, sans-serif").warnings();
    assert!(warnings[0].to_string().contains("Nonesuch"), "{warnings:?}");
}
