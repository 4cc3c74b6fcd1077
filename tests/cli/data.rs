use crate::common::{Folder, sample, volume};

const GEARBOX: &str =
    "gearbox = { ratio = 3; lid = cube(2); notes = {text = \"a <b> & c\", list = [1.5, undef]}; cube(5); };
                       odd = object([[\"two words\", true]]); twice(x) = 2 * x; gearbox;";

#[test]
fn a_script_computes_a_bill_of_materials_by_walking_a_model() {
    let folder = Folder::with(&[]);
    folder.ok(&[
        "-D",
        "target=../cart.scad",
        "-i",
        "bom",
        "-o",
        "bom.xml",
        "-o",
        "bom.json",
        &sample("lib/bom.scad"),
    ]);
    let bom: serde_json::Value = serde_json::from_str(&folder.text("bom.json")).unwrap();
    let rows: Vec<_> =
        bom.as_array().unwrap().iter().map(|row| format!("{} {}", row["quantity"], row["article"])).collect();
    assert_eq!(rows, ["1 \"deck\"", "4 \"wheel 100\"", "4 \"bolt M8 x 45\""]);
    assert!(
        folder
            .text("bom.xml")
            .contains("<bom>\n  <item>\n    <article>deck</article>\n    <quantity>1</quantity>")
    );
}

#[test]
fn a_selected_field_is_geometry_or_data() {
    let folder = Folder::with(&[
        ("a.scad", GEARBOX),
        ("b.scad", "size = [1, 2]; module lid(n = 3) cube(n); cube(1);"),
    ]);
    folder.ok(&["convert", "a.scad", "lid.stl", "-i", "gearbox.lid"]);
    folder.ok(&["convert", "b.scad", "classic.json", "--select", "lid"]);
    assert_eq!(["lid.stl", "classic.json"].map(|name| volume(&folder.model(name)).round()), [8.0, 27.0]);

    folder.ok(&["convert", "a.scad", "n.xml", "n.msgpack", "-i", "gearbox.notes"]);
    assert!(
        folder
            .text("n.xml")
            .contains("<text>a &lt;b&gt; &amp; c</text>\n  <list>\n    <item>1.5</item>\n    <item/>")
    );
    let notes: serde_json::Value = rmp_serde::from_slice(&folder.bytes("n.msgpack")).unwrap();
    assert_eq!(notes, serde_json::json!({"text": "a <b> & c", "list": [1.5, null]}));
    assert!(
        folder
            .ok(&["convert", "a.scad", "-", "--to", "xml", "-i", "odd"])
            .stdout
            .contains("<field name=\"two words\">true</field>")
    );
    assert_eq!(
        folder.ok(&["convert", "b.scad", "-", "--to", "json", "-i", "size"]).stdout,
        "[\n  1,\n  2\n]\n"
    );
}

#[test]
fn a_selection_that_cannot_be_written_says_why() {
    let folder = Folder::with(&[("a.scad", GEARBOX)]);
    folder
        .run(&["convert", "a.scad", "a.json", "-i", "gearbox.ration"])
        .assert_fails(1, "did you mean `ratio`?");
    folder.run(&["convert", "a.scad", "a.stl", "-i", "gearbox.ratio"]).assert_fails(1, "is data");
    folder.run(&["convert", "a.scad", "a.json", "-i", "twice"]).assert_fails(1, "`twice` is not data");
    folder.run(&["convert", "a.scad", "a.xml"]).assert_fails(1, "not geometry");
}

#[test]
fn the_dialect_can_be_forced() {
    let folder = Folder::with(&[("a.scad", "cube(size); size = 1;")]);
    folder.ok(&["convert", "a.scad", "a.stl"]);
    folder
        .run(&["convert", "a.scad", "a.stl", "--dialect", "openscad2"])
        .assert_fails(1, "`size` is not defined");
}
