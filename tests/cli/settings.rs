//! OpenSCAD's `-O section/key=value`.

use scadkit::Model;
use scadkit::objects::{Units, Value};

use crate::common::{Folder, assert_near, volume};

const TWO_COLORS: &str = r#"color("red") cube(1.2345); color("blue") translate([3, 0]) cube(1);"#;

fn three_mf(settings: &[&str]) -> Model {
    let folder = Folder::with(&[("a.scad", TWO_COLORS)]);
    let settings = Vec::from_iter(settings.iter().map(|it| format!("-Oexport-3mf/{it}")));
    let arguments =
        Vec::from_iter(["a.scad", "-o", "a.3mf"].into_iter().chain(settings.iter().map(|it| &**it)));
    assert!(!folder.ok(&arguments).stderr.contains("-O"));
    folder.model("a.3mf")
}

fn colors(model: &Model) -> Vec<String> {
    let meshes = model.resolve(Units::Millimeters).meshes();
    meshes.filter_map(|it| Some(it.material?.diffuse.to_string())).collect()
}

#[test]
fn colours_are_kept_dropped_or_replaced() {
    assert_eq!(
        colors(&three_mf(&["color-mode=model", "material-type=basematerial"])),
        ["#ff0000", "#0000ff"]
    );
    assert_eq!(colors(&three_mf(&["color-mode=none"])), [""; 0]);
    assert_eq!(colors(&three_mf(&["color-mode=selected-only", "color=lime"])), ["#00ff00"; 2]);
}

#[test]
fn a_unit_is_only_stated_and_decimals_round() {
    assert_near(volume(&three_mf(&["unit=centimeter", "decimal-precision=1"])), 12.0 * 12.0 * 12.0 + 1000.0);
}

#[test]
fn metadata_is_set_or_left_out() {
    let model = three_mf(&["meta-data-designer=A & B=C"]);
    assert_eq!(model.root().base().members.get("Designer").and_then(Value::as_str), Some("A & B=C"));
    let folder = Folder::with(&[("a.scad", TWO_COLORS)]);
    folder.ok(&["a.scad", "-o", "a.3mf", "--metadata", "Designer=A", "-O", "export-3mf/add-meta-data=false"]);
    assert!(folder.model("a.3mf").root().base().members.get("Designer").is_none());
}

#[test]
fn svg_gets_the_paint_and_room_for_its_stroke() {
    let folder = Folder::with(&[("a.scad", "square(10);")]);
    let settings = ["-Oexport-svg/fill=true", "-Oexport-svg/fill-color=<cyan", "-Oexport-svg/stroke-width=2"];
    folder.ok(&[&["a.scad", "-o", "a.svg"], &settings[..]].concat());
    let text = folder.text("a.svg");
    assert!(text.contains(r#"stroke="black" fill="&lt;cyan" stroke-width="2""#), "{text}");
    assert!(text.contains(r#"viewBox="-1 -11 12 12""#), "{text}");
}

#[test]
fn a_setting_without_effect_is_named() {
    let folder = Folder::with(&[("a.scad", "cube(1);")]);
    for (setting, cause) in [
        ("export-pdf/paper-size=a3", "no output is PDF"),
        ("export-3mf/unit=mile", "expected millimeter"),
        ("export-3mf/units=inch", "--help-export"),
        ("unit", "expected SECTION"),
    ] {
        let said = folder.ok(&["a.scad", "-o", "a.3mf", "-O", setting]).stderr;
        assert!(said.contains(&format!("-O {setting} is ignored: {cause}")), "{said}");
    }
    assert!(folder.ok(&["--help-export"]).stdout.contains("export-svg/stroke-width"));
}
