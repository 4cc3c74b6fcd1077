//! `bom` on scripts that say what their things are, with properties or with the marks of NopSCADlib.

use serde_json::Value as Json;

use crate::common::{Folder, assert_near, volume};

/// A library that follows the convention.
const MARKS: &str = r#"
    module vitamin(description) {}
    module stl(name) { $in_stl = true; children(); }
    module dxf(name) children();
    module assembly(name) children();
    module not_on_bom(on = false) { $on_bom = on; children(); }
    module hidden() { $hidden = true; scale(0.001) children(); }
    module shaft(h) cube([1, 1, h]);
    module screw(h) { vitamin(str("screw(", h, "): Screw ", h)); shaft(h); }
    module washer() { vitamin("washer(): Washer"); cube([3, 3, 1]); translate([0, 0, 1]) children(); }
    module fastener() washer() screw(5);
    module wire() vitamin(": Wire");
    module motor() { vitamin("motor(): Motor"); cube(9); not_on_bom() screw(5); }"#;

fn folder(script: &str) -> Folder {
    let script = format!("use <marks.scad>\nuse <scadkit.scad>\n{script}");
    Folder::with(&[("lib/marks.scad", MARKS), ("a.scad", &script)])
}

/// The rows of `a.scad`, which must equal those of its saved models.
fn rows(folder: &Folder) -> Vec<Json> {
    let direct = folder.ok(&["bom", "a.scad", "-L", "lib", "--to", "json"]).stdout;
    for form in ["blocks", "proxies"] {
        folder.ok(&["convert", "a.scad", "a.json", "-L", "lib", "--speckle", form]);
        assert_eq!(folder.ok(&["bom", "a.json", "--to", "json"]).stdout, direct, "{form}");
    }
    serde_json::from_str(&direct).unwrap()
}

fn summary(rows: &[Json]) -> Vec<String> {
    let line = |row: &Json| {
        let text = |name: &str| row[name].as_str().filter(|it| !it.is_empty());
        let label = text("description").or(text("name")).unwrap();
        format!("{} {} {label}", row["quantity"], text("kind").unwrap())
    };
    rows.iter().map(line).collect()
}

#[test]
fn marks_are_counted_through_nested_assemblies_and_reused_calls() {
    let folder = folder(
        r#"module foot_stl() { stl("foot"); cube(2); }
        module leg_assembly() assembly("leg") { render() foot_stl(); fastener(); wire(); }
        module other() { vitamin("other(): Screw 5"); cube(1); }
        assembly("main") {
            for (x = [10, 20, 30]) translate([x, 0]) leg_assembly();
            motor(); other(); hidden() wire(); not_on_bom() { fastener(); wire(); not_on_bom(true) washer(); }
            for (i = [1:2]) vitamin(": Glue");
        }"#,
    );
    let rows = rows(&folder);
    let expected = [
        "3 made foot.stl",
        "3 assembly leg_assembly",
        "1 assembly main_assembly",
        "1 bought Motor",
        "4 bought Screw 5",
        "2 bought Glue",
        "4 bought Washer",
        "3 bought Wire",
        "1 bought Wire - not shown",
    ];
    assert_eq!(summary(&rows), expected);
    assert_eq!((&rows[0]["volume"], &rows[0]["within"][0]), (&8.0.into(), &"leg".into()));
    assert!(!folder.ok(&["bom", "a.json", "--all"]).stdout.contains("shaft"));
}

#[test]
fn marks_survive_operations_and_leave_the_solid_as_it_is() {
    let script = r#"
        module plate_dxf() { dxf("plate"); square(10); }
        assembly("all") {
            linear_extrude(2) difference() { plate_dxf(); square(5); }
            translate([20, 0]) difference() { cube(4); screw(9); wire(); }
            intersection() { wire(); cube(50); }
            translate([40, 0]) hull() { washer(); translate([3, 0]) washer(); }
            %screw(7);
            *screw(8);
        }"#;
    let folder = folder(script);
    let rows = rows(&folder);
    let expected = [
        "1 assembly all_assembly",
        "1 made plate.dxf",
        "1 bought Screw 7",
        "1 bought Screw 9",
        "2 bought Washer",
        "2 bought Wire",
    ];
    assert_eq!(summary(&rows), expected);
    assert_near(rows[1]["volume"].as_f64().unwrap(), 150.0);
    for file in ["a.stl", "a.3mf", "a.glb"] {
        folder.ok(&["convert", "a.scad", file, "-L", "lib"]);
        assert_near(volume(&folder.model(file)), 150.0 + 60.0 + 18.0);
    }
    folder.ok(&["convert", "a.scad", "flat.json", "-L", "lib", "--depth", "1"]);
    let shallow: Vec<Json> =
        serde_json::from_str(&folder.ok(&["bom", "flat.json", "--to", "json"]).stdout).unwrap();
    assert_eq!(summary(&shallow), expected);
}

#[test]
fn a_users_own_modules_and_arguments_are_not_misread() {
    let folder = folder(
        r#"module assembly(name) { cube(1); children(); }
        module stl(name, kind = "binary", price = "low") cube(2);
        module frame() { vitamin(": Glue"); assembly("a"); stl("b"); }
        frame(); not_on_bom() stl("c");"#,
    );
    assert_eq!(
        summary(&rows(&folder)),
        ["1 part assembly", "1 assembly frame", "1 part stl", "1 bought Glue"]
    );
}

#[test]
fn mass_comes_from_the_fused_volume_without_the_items_inside() {
    let folder = folder(
        r#"part("kit", [["kind", "assembly"]]) for (y = [0, 20]) translate([0, y])
            part("lid", [["kind", "made"], ["material", "PLA"], ["density", 1.2]]) {
                color("red") cube(10);
                color("blue") translate([5, 0]) cube(10);
                translate([0, 0, 10]) part("nut", [["kind", "bought"], ["price", 0.25]]) cube(2);
            }
        part("glue", [["price", 3], ["description", "A | *B*"]]);"#,
    );
    let rows = rows(&folder);
    assert_eq!(summary(&rows), ["1 part A | *B*", "1 assembly kit", "2 made lid", "2 bought nut"]);
    assert_near(rows[2]["mass"].as_f64().unwrap(), 1.8);
    assert_eq!((&rows[2]["material"], &rows[3]["total_cost"]), (&"PLA".into(), &0.5.into()));
    folder.ok(&["bom", "a.json", "a.md"]);
    for part in ["## Bought\n", r"| A \| \*B\* |", "Total mass: 3.6 g, without 3 pieces", "Total cost: 3.50"]
    {
        assert!(folder.text("a.md").contains(part), "{part}");
    }
}

#[test]
fn the_fields_of_an_object_are_properties() {
    let script = r#"
        glue = { kind = "bought"; price = 4; };
        peg(kind) = { density = 2; cube(10); cube([10, 10, 20]); };
        round = peg("round");
        round; translate([20, 0, 0]) round; glue;
        cube(1) overlay { kind = "made"; description = "Spacer"; };"#;
    let rows = rows(&Folder::with(&[("a.scad", script)]));
    assert_eq!(summary(&rows), ["1 bought glue", "1 made Spacer", "2 part peg"]);
    assert_near(rows[2]["total_mass"].as_f64().unwrap(), 8.0);
}

#[test]
fn a_script_without_geometry_can_have_a_bill() {
    assert!(folder("wire();").ok(&["bom", "a.scad", "-L", "lib"]).stdout.contains("Wire"));
}

#[test]
fn a_wrong_property_is_an_error_of_the_bill_only() {
    for (property, message) in [
        (r#""kind", "buy""#, r#"`lid` at a.scad:3: `kind` must be "bought", "made""#),
        (r#""price", "3 €""#, r#"`price` must be a number that is not negative, but is "3 €""#),
        (r#""density", -1"#, "`density` must be a number of g/cm³"),
        (r#""description", 5"#, "`description` must be a string"),
    ] {
        let folder = folder(&format!("part(\"lid\", [[{property}]]) cube(1);"));
        folder.run(&["bom", "a.scad", "-L", "lib"]).assert_fails(1, message);
        folder.ok(&["convert", "a.scad", "a.stl", "-L", "lib"]);
    }
}

/// A library that evaluates its children once for each pass, and hides shapes by their tags, as BOSL2 does.
const TAGS: &str = r#"
    module box(size) if (is_undef($pass) || $pass == (is_undef($tag) ? "" : $tag)) cube(size);
    module tag(name) { $tag = name; children(); }
    module pass(name) { $pass = name; children(); }
    module diff() { difference() { pass("") children(); pass("remove") children(); } pass("keep") children(); }"#;

/// The given column of all rows, which must be numbers near those expected.
fn assert_column(rows: &[Json], column: &str, expected: &[f64]) {
    let mut found: Vec<_> = rows.iter().filter_map(|row| row[column].as_f64()).collect();
    found.sort_by(f64::total_cmp);
    assert_eq!(found.len(), expected.len(), "{column}: {found:?}");
    found.into_iter().zip(expected).for_each(|(found, &expected)| assert_near(found, expected));
}

#[test]
fn an_item_is_not_counted_in_the_passes_that_hide_it() {
    let classic = r#"use <scadkit.scad>
        use <tags.scad>
        module bolt() part("bolt", [["price", 1]]) box(2);
        module bought(name) part(name, [["price", 3]]) children();
        module supply(name) bought(name) { children(); }
        supply("glue");
        pass("keep") supply("hidden") box(1);"#;
    let named = r#"use script("tags.scad"); bolt() = { price = 1; box(2); }; glue = { price = 3; }; glue;"#;
    let unnamed = r#"use script("tags.scad"); { price = 3; };"#;
    // Tags cannot hide these two, so each pass draws them.
    let value = r#"use script("tags.scad"); bolt = { price = 1; box(2); }; { price = 3; };"#;
    let untagged = classic.replace("box(2)", "cube(2)");
    for (head, bolt) in [
        (value, "bolt"),
        (&untagged, "bolt()"),
        (classic, "bolt()"),
        (named, "bolt()"),
        (unnamed, "{ price = 1; box(2); }"),
    ] {
        for tag in ["", "keep", "remove"] {
            let script = format!(
                "{head}\ncolor(\"red\") diff() {{ box(9); tag(\"{tag}\") translate([8, 0, 0]) {bolt}; }}"
            );
            let rows = rows(&Folder::with(&[("lib/tags.scad", TAGS), ("a.scad", &script)]));
            assert_column(&rows, "total_cost", &[1.0, 3.0]);
        }
    }
}

#[test]
fn a_subtracted_item_is_another_piece_only_in_another_place() {
    let rows = rows(&folder(
        r#"module bolt() part("bolt", [["price", 1]]) cube(2);
        difference() { cube(9); bolt(); translate([4, 0, 0]) bolt(); translate([0, 4, 0]) bolt(); }
        bolt();"#,
    ));
    assert_column(&rows, "total_cost", &[1.0, 2.0]);
}

#[test]
fn a_scaled_piece_has_its_true_measures() {
    let rows = rows(&folder(
        r#"module leg() part("leg", [["density", 1]]) cube([10, 10, 20]);
        module pair() { leg(); rotate([0, 90, 0]) leg(); }
        leg(); rotate([10, 20, 30]) leg(); mirror([1, 1, 0]) leg(); scale(2) scale(0.5) leg();
        scale(2) leg(); rotate(33) scale(-2) leg();
        scale([1, 1, 3]) pair();
        resize([10, 10, 50]) leg();"#,
    ));
    // The two legs of the pair are stretched along different axes, so they have a row each.
    assert_column(&rows, "mass", &[2.0, 5.0, 6.0, 6.0, 16.0]);
    assert_column(&rows, "total_mass", &[5.0, 6.0, 6.0, 8.0, 32.0]);
    let table = folder("module peg() cube([1, 2, 3]); rotate(30) scale([2, 3, 4]) peg();")
        .ok(&["bom", "a.scad", "-L", "lib"])
        .stdout;
    assert!(table.contains("2 × 6 × 12"), "{table}");
}

#[test]
fn the_properties_of_an_element_make_it_an_item() {
    let rows = rows(&folder(
        r#"module wall() Wall([[0, 0], [100, 0]], height = 50, thickness = 10, properties = [["kind", "made"],
            ["description", "Side"], ["material", "concrete"], ["density", 2.4], ["price", 100]]);
        wall(); scale(2) wall();
        part("shed", [["kind", "assembly"]]) wall();"#,
    ));
    let walls: Vec<_> = rows.iter().filter(|row| row["description"] == "Side").cloned().collect();
    assert!(walls.iter().all(|row| row["kind"] == "made" && row["material"] == "concrete"));
    assert_column(&walls, "total_mass", &[240.0, 960.0]);
    assert_column(&walls, "total_cost", &[100.0, 200.0]);
    folder(r#"Wall([[0, 0], [9, 0]], height = 5, thickness = 1, properties = [["price", "low"]]);"#)
        .run(&["bom", "a.scad", "-L", "lib"])
        .assert_fails(1, "`price` must be a number");
}
