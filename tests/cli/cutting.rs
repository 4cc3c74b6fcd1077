//! Scripts as drawings for a cutter: what is united, and what gets a layer.

use crate::common::Folder;

const BRACKET: &str =
    "module tab() square([10, 6]); square([60, 30]); for (x = [10, 40]) translate([x, 30]) tab();";
const BAND: &str = r#"color("red") square([60, 30]); color("blue") translate([20, 0]) square([5, 30]);"#;
const LABEL: &str = r#"color("red") square([60, 30]); color("blue") translate([10, 10]) square([20, 8]);"#;

/// The layer and the length of each polyline of a DXF file.
fn cuts(dxf: &str) -> Vec<String> {
    let cut = |record: &str| {
        let lines: Vec<_> = record.split("\n  0\n").next().unwrap().lines().map(str::trim).collect();
        let values = |code| lines.chunks(2).filter(move |pair| pair[0] == code).map(|pair| pair[1]);
        let numbers = |code| values(code).map(|it| it.parse::<f64>().unwrap());
        let corners: Vec<_> = numbers("10").zip(numbers("20")).collect();
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let length: f64 = sides.map(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1)).sum();
        format!("{} {length}", values("8").next().unwrap())
    };
    dxf.split("LWPOLYLINE\n").skip(1).map(cut).collect()
}

/// The cuts of the DXF file, and the stroke colour of each path of the SVG file.
fn drawn(script: &str, arguments: &[&str]) -> (Vec<String>, Vec<String>) {
    let folder = Folder::with(&[("a.scad", script)]);
    let messages = folder.ok(arguments).stderr;
    assert!(!messages.contains("note"), "{messages}");
    let svg = folder.text("a.svg");
    let strokes = svg.split(r#"fill="none" stroke=""#).skip(1).map(|rest| rest[..7].to_owned());
    (cuts(&folder.text("a.dxf")), strokes.collect())
}

const CONVERT: [&str; 4] = ["convert", "a.scad", "a.dxf", "a.svg"];
const OPENSCAD: [&str; 5] = ["a.scad", "-o", "a.dxf", "-o", "a.svg"];

#[test]
fn tabs_stay_on_their_plate() {
    for script in [BRACKET, &BRACKET.replace(") tab();", ") #tab();")] {
        for arguments in [&CONVERT[..], &OPENSCAD] {
            assert_eq!(drawn(script, arguments), (vec!["a 204".into()], vec!["#000000".into()]));
        }
    }
}

#[test]
fn a_colour_is_one_whatever_it_is_called() {
    let script = r#"color("red") square(10); color([1, 0, 0]) translate([10, 0]) square(10);"#;
    assert_eq!(drawn(script, &CONVERT).0, ["red 60"]);
}

#[test]
fn depth_keeps_modules_apart() {
    let (cuts, strokes) = drawn(BRACKET, &[&CONVERT[..], &["--depth", "1"]].concat());
    assert_eq!(cuts, ["a 180", "tab 32", "tab 32"]);
    assert_eq!(strokes, ["#000000", "#0000ff", "#0000ff"]);
}

#[test]
fn an_engraving_leaves_its_plate_whole() {
    for (script, engraving) in [(BAND, "blue 70"), (LABEL, "blue 56")] {
        let (cuts, strokes) = drawn(script, &CONVERT);
        assert_eq!(cuts, ["red 180", engraving]);
        assert_eq!(strokes, ["#ff0000", "#0000ff"]);
        assert_eq!(drawn(script, &OPENSCAD).0, ["a 180"]);
    }
}

#[test]
fn each_colour_of_each_part_is_a_layer() {
    let script = format!(
        r#"use <scadkit.scad>
        part("lid") {{ {LABEL} }} translate([0, 30]) part("base") square([60, 10]);
        translate([0, -5]) part("foot") square(5);"#
    );
    let (cuts, strokes) = drawn(&script, &CONVERT);
    assert_eq!(cuts, ["lid-red 180", "lid-blue 56", "base 140", "foot 20"]);
    assert_eq!(strokes, ["#ff0000", "#0000ff", "#000000", "#00e000"]);
    assert_eq!(drawn(&script, &OPENSCAD).0, ["a 210"]);
}

#[test]
fn split_files_keep_their_tabs() {
    let modules = "use <scadkit.scad>
        module tab() square([10, 6]);
        module bracket() { square([60, 30]); for (x = [10, 40]) translate([x, 30]) tab(); }";
    for (rest, name) in [
        ("bracket();", "bracket"),
        (r#"part("side") bracket();"#, "side"),
        (r#"bracket(); translate([0, 50]) part("lid") square(5);"#, "a"),
    ] {
        let folder = Folder::with(&[("a.scad", &format!("{modules} {rest}"))]);
        folder.ok(&["convert", "a.scad", "out/x.dxf", "--split"]);
        assert_eq!(cuts(&folder.text(&format!("out/{name}.dxf"))), [format!("{name} 204")]);
    }
}
