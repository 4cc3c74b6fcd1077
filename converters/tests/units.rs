//! US survey feet, which few formats have a name for, keep their size in all of them.

mod common;

use common::{read, write, write_with};
use scadkit_objects::{Model, Units};

/// 3937 survey feet are exactly 1200 m. As many ordinary feet are 2.4 mm less.
const TRIANGLE: &str = r#"{"speckle_type": "Objects.Geometry.Mesh", "units": "us_ft",
    "vertices": [0, 0, 0, 3937, 0, 0, 0, 3937, 0], "faces": [3, 0, 1, 2]}"#;
const SQUARE: &str = r#"{"speckle_type": "Objects.Geometry.Region", "units": "us_ft",
    "boundary": {"speckle_type": "Objects.Geometry.Polyline", "closed": true,
        "value": [0, 0, 0, 3937, 0, 0, 3937, 3937, 0, 0, 3937, 0]}}"#;

fn assert_is_1200_metres_wide(model: &Model, format: &str) {
    let width = model.resolve(Units::Millimeters).bounds().unwrap().size()[0];
    assert!((width - 1_200_000.0).abs() < 0.1, "{format}: {width}");
}

#[test]
fn every_format_keeps_the_size() {
    let meshes = ["json", "msgpack", "3mf", "glb", "stl", "ply", "off"].map(|format| (format, TRIANGLE));
    for (format, source) in meshes.into_iter().chain([("svg", SQUARE), ("dxf", SQUARE)]) {
        let model = read("json", source).unwrap();
        assert_eq!(model.units(), Units::UsSurveyFeet);
        assert_is_1200_metres_wide(&read(format, write(format, &model)).unwrap(), format);
    }
}

#[test]
fn dxf_states_survey_feet() {
    let model = read("json", SQUARE).unwrap();
    let (bytes, _) = write_with("dxf", &model, |options| options.units = Some(Units::UsSurveyFeet)).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    assert_eq!(text.lines().map(str::trim).skip_while(|&line| line != "$INSUNITS").nth(2), Some("21"));
    assert_is_1200_metres_wide(&read("dxf", text).unwrap(), "dxf");
}
