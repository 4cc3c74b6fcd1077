//! Exact geometry through the formats. `data/kit.json` was written by specklepy 2.23: a mirrored and
//! stretched instance of a polycurve, an ellipse, a circle, a NURBS curve, a surface, a box and a cloud.

mod common;

use std::f64::consts::PI;

use common::{read, solids, write, write_with};
use scadkit_objects::geometry::{AnyCurve, Circle, Geometry, HasArea, Plane, Point};
use scadkit_objects::{Collection, Definitions, Model, Region, Tolerance, Units};

const KIT: &str = include_str!("data/kit.json");
const MM: Units = Units::Millimeters;

#[test]
fn a_round_trip_keeps_the_members_as_they_were() {
    let model = read("json", KIT).unwrap();
    let first = write("json", &model);
    assert_eq!(write("json", &read("json", &first).unwrap()), first);
    let text = String::from_utf8(first).unwrap();
    assert!(text.contains(r#""knotsU":[0.0,0,1,1]"#) && !text.contains("Geometry.Mesh"), "{text}");
}

#[test]
fn flattening_keeps_shapes_exact() {
    let model = read("json", KIT).unwrap();
    let flat = read("json", write("json", &model.flatten(1_000).unwrap())).unwrap();
    for model in [&model, &flat] {
        let bounds = model.resolve(MM).bounds().unwrap();
        let corners = [bounds.min, bounds.max].concat();
        let expected = [-100.0, -20.0, -10.0, 60.0, 60.0, 30.0];
        assert!(corners.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{corners:?}");
    }

    let parts: Vec<_> = flat.root().children().collect();
    assert_eq!(parts.len(), 7);
    assert_eq!(parts[0].base().application_id.as_deref(), Some("dee-1"));
    let Ok(Some(Geometry::Curve(dee))) = Geometry::of(parts[0], MM) else { panic!() };
    assert!((dee.area() - 100.0 * PI).abs() < 1e-6);
    assert!(matches!(Geometry::of(parts[2], MM), Ok(Some(Geometry::Curve(AnyCurve::Ellipse(_))))));
}

#[test]
fn mesh_formats_get_boxes_and_surfaces_to_the_tolerance() {
    let model = read("json", KIT).unwrap();
    for format in ["stl", "obj", "off", "ply", "3mf", "glb"] {
        let area = |distance| {
            let tolerance = Tolerance::new(distance, MM).unwrap();
            let (bytes, notes) = write_with(format, &model, |it| it.tolerance = tolerance).unwrap();
            let loses_curves = notes.iter().any(|note| note.to_string().contains("curves"));
            assert_eq!(loses_curves, format != "glb", "{notes:?}");
            solids(&read(format, bytes).unwrap()).iter().map(|mesh| mesh.area()).sum::<f64>()
        };
        // The box, and a quarter of an ellipse with radii 20 and 10, 20 high.
        let exact = 3200.0 + 24.221_120_55 * 20.0;
        assert!(exact - area(1.0) > 1.0 && (exact - area(0.001)).abs() < 0.05, "{format}");
    }
}

#[test]
fn drawings_get_regions_with_curved_outlines() {
    let circle = Geometry::from(Circle::new(Plane::horizontal(Point([0.0; 3])), 50.0).unwrap());
    let disc = Region::new(circle.to_object(MM).into(), vec![], vec![]);
    let model = Model::new(Collection::new("disc", vec![disc.into()]), Definitions::new()).unwrap();
    for format in ["svg", "dxf"] {
        let drawn = solids(&read(format, write(format, &model)).unwrap());
        let missing = PI * 2500.0 - drawn[0].area();
        // The file has a circle, which is read as OpenSCAD reads it: with 40 sides in SVG, and 30 in DXF.
        let sides = if format == "svg" { 40.0 } else { 30.0 };
        let expected = 2500.0 * (PI - sides / 2.0 * (2.0 * PI / sides).sin());
        assert!((missing - expected).abs() < 0.1, "{format}: {missing}");
    }
}

#[test]
fn malformed_geometry_is_kept_and_named_when_it_is_needed() {
    for (sound, broken, message) in [
        (r#""firstRadius":3.0"#, r#""firstRadius":"3""#, r#"Ellipse "oval": `firstRadius` is missing"#),
        (r#""countV":2"#, r#""countV":3"#, r#"Surface "vault": the list of knots is not valid"#),
        (r#""units":"mm""#, r#""units":"cubit""#, r#"Polycurve "dee": Line: Point: `units`"#),
    ] {
        let model = read("json", KIT.replace(sound, broken)).unwrap();
        assert!(String::from_utf8(write("json", &model)).unwrap().contains(broken));
        let error = write_with("stl", &model, |_| {}).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
