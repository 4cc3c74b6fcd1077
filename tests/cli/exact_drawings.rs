//! Drawings with true arcs, and outlines that are moved for the width of a cut.

use std::f64::consts::PI;

use crate::common::{Folder, assert_near};

const WASHER: &str = "$fn = 96; difference() { circle(d = 40); circle(d = 8); }";
const INSCRIBED: &str = "difference() { square(10, true); circle(5); }";
const KERF: [&str; 2] = ["--kerf", "0.2"];
const EXACT_KERF: [&str; 3] = ["--exact", "--kerf", "0.2"];

/// A circle or a closed polyline of a DXF file.
#[derive(Debug, Default)]
struct Loop {
    area: f64,
    length: f64,
    arcs: usize,
}

fn measured(record: &str) -> Option<Loop> {
    let (kind, rest) = record.split_once('\n')?;
    let lines: Vec<_> = rest.lines().map(str::trim).collect();
    let (mut corners, mut radius) = (Vec::<[f64; 3]>::new(), 0.0);
    for pair in lines.chunks_exact(2).filter(|_| ["CIRCLE", "LWPOLYLINE"].contains(&kind)) {
        match (pair[0], pair[1].parse().unwrap_or(0.0)) {
            ("10", x) => corners.push([x, 0.0, 0.0]),
            ("20", y) => corners.last_mut()?[1] = y,
            ("42", bulge) => corners.last_mut()?[2] = bulge,
            ("40", value) => radius = value,
            _ => {}
        }
    }
    if kind == "CIRCLE" {
        return Some(Loop { area: PI * radius * radius, length: 2.0 * PI * radius, arcs: 1 });
    }
    let mut sum = Loop::default();
    for (&[x, y, bulge], next) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (chord, sweep) = ((next[0] - x).hypot(next[1] - y), 4.0 * bulge.atan());
        sum.area += (x * next[1] - y * next[0]) / 2.0;
        if bulge == 0.0 {
            sum.length += chord;
        } else {
            let radius = chord / (2.0 * (sweep / 2.0).sin());
            sum.area += radius * radius * (sweep - sweep.sin()) / 2.0;
            (sum.length, sum.arcs) = (sum.length + radius * sweep, sum.arcs + 1);
        }
    }
    (!corners.is_empty()).then_some(Loop { area: sum.area.abs(), ..sum })
}

/// The loops that a file of the folder gives in DXF, from the largest, and the messages.
fn convert(folder: &Folder, input: &str, flags: &[&str]) -> (Vec<Loop>, String) {
    let messages = folder.ok(&[&["convert", input, "out.dxf"], flags].concat()).stderr;
    let mut loops: Vec<_> = folder.text("out.dxf").split("\n  0\n").filter_map(measured).collect();
    loops.sort_by(|a, b| b.area.total_cmp(&a.area));
    (loops, messages)
}

fn cut(script: &str, flags: &[&str]) -> (Vec<Loop>, String) {
    convert(&Folder::with(&[("a.scad", script)]), "a.scad", flags)
}

#[track_caller]
fn assert_areas(loops: &[Loop], areas: &[f64]) {
    assert_eq!(loops.len(), areas.len(), "{loops:?}");
    loops.iter().zip(areas).for_each(|(found, &area)| assert_near(found.area, area));
}

fn disc(radius: f64) -> f64 {
    PI * radius * radius
}

fn svg(body: &str) -> String {
    let page = r#"width="99mm" height="99mm" viewBox="0 0 99 99" fill="none" stroke="red""#;
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>"#)
}

/// A DXF file with these entities, and the block `h` with a circle of radius 5. Spaces stand for line breaks.
fn dxf(entities: &str) -> String {
    let blocks = "0 SECTION 2 BLOCKS 0 BLOCK 2 h 10 0 20 0 0 CIRCLE 8 0 10 0 20 0 40 5 0 ENDBLK 0 ENDSEC";
    format!("{blocks} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF ").replace(' ', "\n")
}

#[test]
fn a_washer_is_two_circles() {
    let folder = Folder::with(&[("a.scad", WASHER)]);
    assert_areas(&convert(&folder, "a.scad", &["--exact"]).0, &[disc(20.0), disc(4.0)]);
    assert_eq!(folder.text("out.dxf").matches("\nCIRCLE\n").count(), 2);
    folder.ok(&["convert", "a.scad", "a.svg", "--exact"]);
    assert_eq!([" A20,20 ", " A4,4 ", " L"].map(|it| folder.text("a.svg").matches(it).count()), [4, 4, 0]);
}

#[test]
fn arcs_survive_every_operation() {
    for (script, area, arcs) in [
        ("intersection() { circle(10); square(20); }", disc(10.0) / 4.0, 1),
        ("difference() { square(20); circle(10); }", 400.0 - disc(10.0) / 4.0, 1),
        ("circle(5); translate([0, -5]) square(10);", 100.0 + disc(5.0) / 2.0, 1),
        ("offset(2) square(10);", 180.0 + disc(2.0), 4),
        ("hull() { circle(3); translate([10, 0]) circle(3); }", 60.0 + disc(3.0), 2),
        ("projection(cut = true) translate([0, 0, 3]) sphere(5);", disc(4.0), 1),
        ("polygon([for (a = [0 : 10 : 180]) 7 * [cos(a), sin(a)]]);", disc(7.0) / 2.0, 1),
    ] {
        let (loops, messages) = cut(script, &["--exact"]);
        assert_areas(&loops, &[area]);
        assert!(loops[0].arcs == arcs && !messages.contains("note"), "{script}: {loops:?} {messages}");
    }
}

#[test]
fn few_sides_mean_a_polygon() {
    let hexagon = "circle(10, $fn = 6);";
    assert_areas(&cut(hexagon, &["--exact"]).0, &[150.0 * 3_f64.sqrt()]);
    assert_areas(&cut(hexagon, &["--exact", "--round-from", "6"]).0, &[disc(10.0)]);
    assert_eq!(cut(WASHER, &["--exact", "--round-from", "97"]).0[0].arcs, 0);
}

#[test]
fn speckle_data_gets_the_curves_of_the_kit() {
    let folder = Folder::with(&[("a.scad", "difference() { offset(2) square(10, true); circle(1); }")]);
    folder.ok(&["convert", "a.scad", "a.json", "--exact", "--inline"]);
    let count = |kind| folder.text("a.json").matches(&format!("\"Objects.Geometry.{kind}\"")).count();
    assert_eq!(["Circle", "Arc", "Polycurve"].map(count), [1, 4, 1]);
}

#[test]
fn a_hole_may_touch_its_outline() {
    let twins = "difference() { circle(10); for (x = [-5, 5]) translate([x, 0]) circle(5); }";
    for (script, length) in [
        (INSCRIBED.to_owned(), 40.0 + 10.0 * PI),
        (format!("difference() {{ {INSCRIBED} translate([4, 4]) circle(0.3); }}"), 40.0 + 10.6 * PI),
        (format!("{{ {INSCRIBED} circle(2); }}"), 40.0 + 14.0 * PI),
        (twins.to_owned(), 40.0 * PI),
        ("difference() { circle(10); translate([5, 0]) circle(5); }".to_owned(), 30.0 * PI),
    ] {
        for angle in [0.0, 10.1, 45.0, 90.0] {
            let (loops, _) = cut(&format!("rotate({angle}) {script}"), &["--exact"]);
            assert_near(loops.iter().map(|it| it.length).sum(), length);
        }
    }
    let (corners, _) = cut(&format!("offset(0.5) offset(-0.5) {INSCRIBED}"), &["--exact"]);
    assert_areas(&corners, &[corners[0].area; 4]);
    assert_areas(&cut(INSCRIBED, &EXACT_KERF).0, &[10.2 * 10.2, disc(4.9)]);
    let slivers = "difference() { circle(10); rotate(10.1) square(10 * sqrt(2), true); }";
    let (loops, messages) = cut(slivers, &EXACT_KERF);
    assert_areas(&loops[1..], &[(200_f64.sqrt() - 0.2).powi(2)]);
    // The sharp corners of the four pieces stand a few microns out of the circle.
    assert!((loops[0].area - disc(10.1)).abs() < 0.01 && messages.contains("joins shapes"), "{messages}");
}

#[test]
fn a_whole_turn_in_an_svg_path_keeps_its_direction() {
    let path =
        r#"<path d="M20,10 A10,10 0 0 0 0,10 A10,10 0 0 0 20,10 A5,5 0 0 1 10,10 A5,5 0 0 1 20,10 Z"/>"#;
    let folder = Folder::with(&[("a.svg", &svg(path))]);
    assert_areas(&convert(&folder, "a.svg", &[]).0, &[disc(10.0) - disc(5.0)]);
    assert_areas(&convert(&folder, "a.svg", &KERF).0, &[disc(10.1), disc(4.9)]);
}

#[test]
fn kerf_keeps_arcs_and_shrinks_holes() {
    assert_areas(&cut(WASHER, &EXACT_KERF).0, &[disc(20.1), disc(3.9)]);
    let (loops, _) = cut("offset(2) square(10);", &EXACT_KERF);
    assert_areas(&loops, &[184.0 + disc(2.1)]);
    assert_eq!(loops[0].arcs, 4);
}

#[test]
fn kerf_is_as_wide_in_a_scaled_instance() {
    let script = "module peg() circle(1); peg(); translate([20, 0]) scale(3) peg();";
    assert_areas(&cut(script, &[&EXACT_KERF[..], &["--depth", "1"]].concat()).0, &[disc(3.1), disc(1.1)]);
}

#[test]
fn kerf_finds_holes_across_groups_and_instances() {
    let plate = "0 LWPOLYLINE 8 0 90 4 70 1 10 0 20 0 10 40 20 0 10 40 20 40 10 0 20 40";
    let group = r#"<rect width="40" height="40"/><g id="holes"><circle cx="20" cy="20" r="5"/></g>"#;
    for (name, text, is_noted) in [
        ("a.svg", svg(group), true),
        ("a.dxf", dxf(&format!("{plate} 0 CIRCLE 8 holes 10 20 20 20 40 5")), true),
        ("a.dxf", dxf(&format!("{plate} 0 INSERT 8 0 2 h 10 20 20 20")), false),
        ("a.dxf", dxf(&format!("{plate} 43 0.1 0 CIRCLE 8 0 10 20 20 20 40 5")), false),
    ] {
        let (loops, messages) = convert(&Folder::with(&[(name, &text)]), name, &KERF);
        assert_areas(&loops, &[40.2 * 40.2, disc(4.9)]);
        assert_eq!(messages.contains("for a hole"), is_noted, "{messages}");
    }
    let twice = dxf(&format!("{plate} 0 INSERT 8 0 2 h 10 20 20 20 0 INSERT 8 0 2 h 10 60 20 20"));
    let (loops, _) = convert(&Folder::with(&[("a.dxf", &twice)]), "a.dxf", &KERF);
    assert_areas(&loops, &[40.2 * 40.2, disc(5.1), disc(4.9)]);
}

#[test]
fn kerf_says_how_it_takes_what_is_unclear() {
    let (loops, messages) = cut(r#"color("red") square(40, true); color("blue") circle(5);"#, &EXACT_KERF);
    assert_areas(&loops, &[40.2 * 40.2, disc(5.1)]);
    assert!(messages.contains("for a part of its own"), "{messages}");
    let open = svg(r#"<path d="M0 0H40"/><path d="M40 0V40H0V0"/><circle cx="20" cy="20" r="5"/>"#);
    let (_, messages) = convert(&Folder::with(&[("a.svg", &open)]), "a.svg", &KERF);
    assert!(messages.contains("does not move open curves"), "{messages}");
}

#[test]
fn the_regions_of_a_file_are_united_with_their_arcs() {
    let script = "module tab() circle(5); square([60, 30]); for (x = [10, 40]) translate([x, 30]) tab();";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.json", "--exact"]);
    for flags in [&["--fuse"][..], &["--depth", "0"]] {
        let (loops, _) = convert(&folder, "a.json", flags);
        assert_areas(&loops, &[1800.0 + disc(5.0)]);
        assert_eq!(loops[0].arcs, 2);
    }
}

#[test]
fn straight_sides_are_no_facets() {
    let rounded = "polygon([for (c = [0 : 3], a = 90 * c, step = [0 : 30 : 90])
        [[12, 7], [-12, 7], [-12, -7], [12, -7]][c] + 3 * [cos(a + step), sin(a + step)]]);";
    let (_, messages) = cut(rounded, &["--exact"]);
    assert!(messages.contains("19.7% of the outlines"), "{messages}");
    let (_, messages) = cut("square(10);", &["--exact", "--round-from", "4"]);
    assert!(!messages.contains("no exact form"), "{messages}");
}

#[test]
fn options_that_change_nothing_are_named() {
    let folder = Folder::with(&[("a.scad", WASHER), ("a.svg", &svg(r#"<circle r="5"/>"#))]);
    assert!(convert(&folder, "a.scad", &["--round-from", "8"]).1.contains("without --exact"));
    assert!(convert(&folder, "a.svg", &["--exact"]).1.contains("only on scripts"));
    folder.run(&["convert", "a.scad", "a.dxf", "--kerf", "1e9"]).assert_fails(2, "from 0 to 1000000 mm");
}
