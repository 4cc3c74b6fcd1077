//! `inspect`, `bom` and `diff`.

use serde_json::{Value as Json, json};

use crate::common::{Folder, TRAYS, assert_near};

#[test]
fn inspect_folds_repeats_and_measures() {
    let folder = Folder::with(&[("trays.scad", TRAYS)]);
    let text = folder.ok(&["inspect", "trays.scad"]).stdout;
    for part in [
        "└─ tray ×2",
        "   └─ peg ×3  (h=5; red",
        "24 stored, 96 placed",
        "30 × 10 × 6 mm",
        "230 mm³",
        "meshes  none",
    ] {
        assert!(text.contains(part), "{part} in {text}");
    }
    let json: Json = serde_json::from_str(&folder.ok(&["inspect", "trays.scad", "--json"]).stdout).unwrap();
    assert_eq!((&json["instances"], &json["bounds"]["max"]), (&json!(8), &json!([30.0, 10.0, 5.0])));
    assert_eq!(json["definitions"][1]["placements"], 6);
}

#[test]
fn inspect_names_open_meshes_and_has_exact_bounds_for_turned_instances() {
    let folder = Folder::with(&[
        ("a.obj", "o flap\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
        ("a.scad", "module disc() cylinder(1, 1, 1, $fn = 8); rotate(45) disc();"),
    ]);
    assert!(folder.ok(&["inspect", "a.obj"]).stdout.contains("1, in flap"));
    assert!(folder.ok(&["inspect", "a.scad"]).stdout.contains(" 2 × 2 × 1 mm"));
}

#[test]
fn a_bom_counts_through_all_nesting_in_every_format() {
    let folder = Folder::with(&[("trays.scad", TRAYS)]);
    let table = folder.ok(&["bom", "trays.scad"]).stdout;
    assert_eq!(
        table.lines().nth(2).unwrap().split_whitespace().collect::<Vec<_>>().join(" "),
        "6 peg tray red 1 × 1 × 5 5 h=5"
    );
    ["a.csv", "a.json", "a.xml"].into_iter().for_each(|name| _ = folder.ok(&["bom", "trays.scad", name]));
    assert_eq!(
        folder.text("a.csv").lines().nth(2),
        Some("tray,,\"blue, red\",2,10,10,6,115,mm,,assembly,,,,,,")
    );
    assert!(folder.text("a.xml").contains("<quantity>6</quantity>"));
    let json: Json = serde_json::from_str(&folder.text("a.json")).unwrap();
    assert_near(json[1]["volume"].as_f64().unwrap(), 115.0);
}

#[test]
fn a_bom_leaves_out_the_inner_pieces_of_a_library_unless_asked() {
    let folder = Folder::with(&[
        ("lib/hinges.scad", "module pin() cube(1); module hinge() { cube(2); pin(); }"),
        ("a.scad", "use <hinges.scad> hinge(); translate([5, 0]) hinge(); pin();"),
    ]);
    folder.ok(&["convert", "a.scad", "a.json", "-L", "lib"]);
    let quantities = |arguments: &[&str]| {
        let json: Json =
            serde_json::from_str(&folder.ok(&[&["bom", "--to", "json"], arguments].concat()).stdout).unwrap();
        json.as_array()
            .unwrap()
            .iter()
            .map(|row| format!("{} {}", row["quantity"], row["name"].as_str().unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(quantities(&["a.scad", "-L", "lib"]), ["2 hinge", "1 pin"]);
    assert_eq!(quantities(&["a.json"]), ["2 hinge", "1 pin"]);
    assert_eq!(quantities(&["a.json", "--all"]), ["2 hinge", "3 pin"]);
}

#[test]
fn diff_names_each_kind_of_change() {
    let folder = Folder::with(&[("a.scad", TRAYS)]);
    for (from, to, change) in [
        ("height = 5", "height = 7", "changed parameters of peg: h: 5 → 7"),
        ("[10, 10, 1]", "[10, 11, 1]", "changed geometry of tray: volume 100 mm³ → 110 mm³"),
        ("[1, 3, 5]", "[1, 3, 6]", "moved instance of peg in tray: [5, 1, 0] → [6, 1, 0]"),
        ("[1, 3, 5]", "[1, 3]", "removed instance of peg from tray at [5, 1, 0]"),
        ("[1, 3, 5]", "[1, 3, 5, 7]", "added instance of peg to tray at [7, 1, 0]"),
        ("peg(", "pin(", "added definition pin(h=5)"),
        ("peg(", "pin(", "removed definition peg(h=5)"),
        ("red", "lime", "changed colours of peg: #ff0000 → #00ff00"),
    ] {
        folder.write("b.scad", TRAYS.replace(from, to));
        let outcome = folder.run(&["diff", "a.scad", "b.scad"]);
        assert!(outcome.code == Some(1) && outcome.stdout.contains(change), "{change} in {}", outcome.stdout);
    }
    for [old, new, change] in [
        [
            r#"color("red") cube(1); color("blue") translate([2, 0]) cube(1);"#,
            r#"color("blue") cube(1); color("red") translate([2, 0]) cube(1);"#,
            "changed colours",
        ],
        ["Wall([[0, 0], [4, 0]], 2) cube(1);", "Wall([[0, 0], [9, 0]], 2) cube(1);", "baseLine"],
        [
            "Beam([[0, 0], [9, 9]]) cube(1);",
            "Beam([[0, 9], [9, 0]]) cube(1);",
            "baseLine: [0, 0, 0] [9, 9, 0] → [0, 9, 0] [9, 0, 0]",
        ],
        [
            "Wall([[0, 0], [4, 0]], 2, level = 30) cube(1);",
            "Wall([[0, 0], [4, 0]], 2, level = 90) cube(1);",
            "level.elevation: 30 → 90",
        ],
        [
            "Beam([for (x = [0 : 19]) [x, 0], [20, 0]]) cube(1);",
            "Beam([for (x = [0 : 19]) [x, 0], [20, 7]]) cube(1);",
            "[20, 7, 0]",
        ],
        ["translate([1e7, 0]) cube(10);", "translate([1e7, 1]) cube(10);", "changed geometry"],
        [
            "module m() cube(1); translate([5e8, 0]) m();",
            "module m() cube(1); translate([5e8, 1]) m();",
            "moved instance",
        ],
        ["cube(1);", "translate([1, 0]) cube(1);", "bounds [0, 0, 0] to [1, 1, 1] → [1, 0, 0] to [2, 1, 1]"],
    ] {
        folder.write("b.scad", format!("use <scadkit.scad> {old}"));
        folder.write("c.scad", format!("use <scadkit.scad> {new}"));
        assert!(folder.run(&["diff", "b.scad", "c.scad"]).stdout.contains(change), "{change}");
    }
    folder.run(&["diff", "a.scad", "none.json"]).assert_fails(2, "no such file");
}

#[test]
fn diff_sees_a_small_hole_move_but_not_rounding() {
    let plate = "difference() { cube([100, 100, 1]); translate([x, 50, -1]) cylinder(d = 1, h = 3); }";
    let folder = Folder::with(&[
        ("a.scad", &format!("x = 33.3; {plate}")),
        ("b.scad", &format!("x = 33.31; {plate}")),
    ]);
    folder.ok(&["convert", "a.scad", "a.stl", "a.off"]);
    folder.ok(&["convert", "b.scad", "b.stl"]);
    folder.ok(&["diff", "a.stl", "a.off"]);
    assert_eq!(folder.run(&["diff", "a.stl", "b.stl"]).code, Some(1));
}

/// A unit tetrahedron without units, placed by an instance with these members.
fn placed_with(members: Json) -> String {
    let mesh = json!({
        "speckle_type": "Objects.Geometry.Mesh",
        "vertices": [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1],
        "faces": [3, 0, 2, 1, 3, 0, 1, 3, 3, 1, 2, 3, 3, 0, 3, 2],
    });
    let mut instance = json!({
        "speckle_type": "Objects.Other.BlockInstance",
        "definition": {"speckle_type": "Objects.Other.BlockDefinition", "name": "tip", "geometry": [mesh]},
        "transform": {"speckle_type": "Objects.Other.Transform", "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]},
    });
    instance.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    json!({"speckle_type": "Speckle.Core.Models.Collection", "units": "mm", "elements": [instance]})
        .to_string()
}

#[test]
fn reports_heed_the_units_and_members_of_an_instance() {
    let folder = Folder::with(&[
        ("m.json", &placed_with(json!({"units": "m"}))),
        ("mm.json", &placed_with(json!({"units": "mm"}))),
        ("marked.json", &placed_with(json!({"units": "mm", "mark": "A"}))),
    ]);
    for command in ["inspect", "bom"] {
        assert!(folder.ok(&[command, "m.json"]).stdout.contains("1000 × 1000 × 1000"), "{command}");
    }
    assert!(folder.run(&["diff", "m.json", "mm.json"]).stdout.contains("changed geometry of tip"));
    assert!(folder.run(&["diff", "marked.json", "mm.json"]).stdout.contains("members of instance tip"));
}

#[test]
fn inspect_counts_points_in_the_bounds() {
    let cloud = r#"{"speckle_type": "Objects.Geometry.Pointcloud", "points": [0, 0, 0, 5, 6, 7]}"#;
    assert!(Folder::with(&[("a.json", cloud)]).ok(&["inspect", "a.json"]).stdout.contains("5 × 6 × 7 mm"));
}

#[test]
fn diff_compares_a_model_with_a_script_that_is_given_values() {
    let folder = Folder::with(&[("a.scad", TRAYS)]);
    folder.ok(&["convert", "a.scad", "old.json", "-D", "height=7"]);
    folder.ok(&["diff", "old.json", "a.scad", "-D", "height=7"]);
    folder.run(&["diff", "old.json", "old.json", "-D", "height=7"]).assert_fails(2, "apply to scripts");
    folder.run(&["diff", "-", "-"]).assert_fails(2, "only one");
}
