//! What is in an HTML file. `tests/page/` tries it in a browser.

use std::io::Read;

use base64::Engine;
use serde_json::{Value as Json, json};

use crate::common::{Folder, TRAYS};

/// The JSON at the start of a scene.
pub fn manifest(scene: &[u8]) -> Json {
    let length = u32::from_le_bytes(scene[..4].try_into().unwrap()) as usize;
    serde_json::from_slice(&scene[4..4 + length]).unwrap()
}

fn manifest_in(page: &str) -> Json {
    let text = page.split_once(r#"type="text/plain">"#).unwrap().1.split_once('<').unwrap().0;
    let (packed, mut scene) = (base64::prelude::BASE64_STANDARD.decode(text).unwrap(), vec![]);
    flate2::read::ZlibDecoder::new(&packed[..]).read_to_end(&mut scene).unwrap();
    manifest(&scene)
}

fn column(list: &Json, member: &str) -> Json {
    list.as_array().unwrap().iter().map(|it| it[member].clone()).collect()
}

#[test]
fn a_page_has_the_parts_and_the_bill_by_every_way_of_writing_it() {
    let folder = Folder::with(&[("a.scad", TRAYS)]);
    folder.ok(&["convert", "a.scad", "a.html"]);
    let (page, found) = (folder.text("a.html"), manifest_in(&folder.text("a.html")));
    assert_eq!(column(&found["parts"], "name"), json!(["a", "tray", "peg"]));
    assert_eq!(column(&found["parts"], "source"), json!([null, "a.scad:4", "a.scad:3"]));
    assert_eq!(column(&found["geometries"], "volume"), json!([100.0, 5.0]));
    assert_eq!(column(&found["bill"]["rows"], "quantity"), json!([6, 2]));

    assert_eq!(folder.ok(&["convert", "a.scad", "-", "--to", "html"]).stdout, page);
    scadkit::save(&folder.model("a.scad"), folder.path("b.html")).unwrap();
    assert_eq!(folder.text("b.html"), page);
    folder.run(&["convert", "a.html", "a.stl"]).assert_fails(1, "a page is only for looking at");
}

#[test]
fn a_page_stores_each_mesh_once_and_names_no_address() {
    let folder =
        Folder::with(&[("a.scad", "module a() cube(1); module b() color(\"red\") cube(1); a(); b();")]);
    let tower = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/scripts/tower.scad");
    folder.ok(&["convert", tower, "tower.html"]);
    let page = folder.text("tower.html");
    assert!(page.len() < 400_000 && manifest_in(&page)["geometries"].as_array().unwrap().len() == 4);
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("://"));

    folder.ok(&["convert", "a.scad", "a.html"]);
    assert_eq!(column(&manifest_in(&folder.text("a.html"))["geometries"], "volume"), json!([1.0]));
}

#[test]
fn a_bill_that_cannot_be_counted_costs_only_the_bill() {
    let folder =
        Folder::with(&[("a.scad", "use <scadkit.scad>\npart(\"lid\", [[\"price\", \"high\"]]) cube(1);")]);
    let said = folder.ok(&["convert", "a.scad", "a.html"]).stderr;
    assert!(said.contains("the page has no bill of materials: `lid` at a.scad:2: `price` must be"), "{said}");
    assert_eq!(column(&manifest_in(&folder.text("a.html"))["parts"], "name"), json!(["a", "lid"]));
}

#[test]
fn more_than_a_browser_can_hold_is_refused() {
    let script = "module m(n) if (n == 0) cube(1); else { m(n - 1); translate([2 ^ n, 0]) m(n - 1); } m(30);";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.run(&["convert", "a.scad", "a.html"]).assert_fails(1, "a page can show 5000000 placed objects");
}
