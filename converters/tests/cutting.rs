//! The curves, layers and paint of the SVG and DXF files that are written.

mod common;

use std::f64::consts::PI;
use std::sync::Arc as Shared;

use common::write_with;
use scadkit_converters::{DrawingOptions, Input, ReadOptions, format_named};
use scadkit_objects::geometry::{
    AnyCurve, Arc, Circle, Ellipse, Geometry, Interval, Knots, Line, NurbsCurve, Plane, Point, Polycurve,
};
use scadkit_objects::{
    Collection, Color, Definition, Definitions, Instance, Model, Object, Polyline, Region, RenderMaterial,
    Transform, Units,
};

const MM: Units = Units::Millimeters;

fn object(curve: impl Into<AnyCurve>) -> Object {
    Geometry::Curve(curve.into()).to_object(MM)
}

fn painted(mut object: Object, [red, green, blue]: [u8; 3]) -> Object {
    object.base_mut().material = Some(RenderMaterial::new("", Color::rgb(red, green, blue)).into());
    object
}

fn sheet(objects: impl IntoIterator<Item = Object>) -> Model {
    let root = Collection::new("sheet", objects.into_iter().map(Shared::new).collect());
    Model::new(root, Definitions::new()).unwrap()
}

/// One instance of `object`, with the first three rows of its matrix.
fn placed(object: Object, rows: [[f64; 4]; 3]) -> Model {
    let rows = [rows.concat(), vec![0.0, 0.0, 0.0, 1.0]].concat().try_into().unwrap();
    let mut definitions = Definitions::new();
    let part = definitions.add(Definition::new("part", vec![object.into()]));
    Model::new(Instance::new(part, Transform::from_rows(rows)), definitions).unwrap()
}

const MIRRORED: [[f64; 4]; 3] = [[-1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 0.]];
const UPRIGHT: [[f64; 4]; 3] = [[1., 0., 0., 0.], [0., 0., -1., 0.], [0., 1., 0., 0.]];

fn at(x: f64, y: f64) -> Plane {
    Plane::horizontal(Point([x, y, 0.0]))
}

fn line([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> AnyCurve {
    Line { start: Point([x0, y0, 0.0]), end: Point([x1, y1, 0.0]) }.into()
}

fn arc(center: Plane, radius: f64, from: f64, to: f64) -> AnyCurve {
    Arc::new(center, radius, Interval::new(from.to_radians(), to.to_radians())).unwrap().into()
}

fn circle(radius: f64) -> AnyCurve {
    Circle::new(at(3.0, 4.0), radius).unwrap().into()
}

/// A slot of radius 5 around the line from the origin to (20, 0).
fn slot() -> Object {
    let outline = Polycurve::new(vec![
        line([0.0, -5.0], [20.0, -5.0]),
        arc(at(20.0, 0.0), 5.0, -90.0, 90.0),
        line([20.0, 5.0], [0.0, 5.0]),
        arc(at(0.0, 0.0), 5.0, 90.0, 270.0),
    ]);
    Region::from_curves(outline.into(), vec![], MM, 0.1).unwrap().into()
}

fn parabola(weights: Vec<f64>) -> Object {
    let knots = Knots::new(2, 3, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]).unwrap();
    object(NurbsCurve::new(knots, vec![[0.0; 3], [9.0, 18.0, 0.0], [18.0, 0.0, 0.0]], weights).unwrap())
}

fn square(left: f64) -> Object {
    let corners = [[left, 0.0], [left + 10.0, 0.0], [left + 10.0, 10.0], [left, 10.0]];
    Region::from_polygon(&corners, &[]).unwrap().into()
}

fn text_and_notes(format: &str, model: &Model) -> (String, String) {
    let (bytes, notes) = write_with(format, model, |_| {}).unwrap();
    (String::from_utf8(bytes).unwrap(), notes.iter().map(ToString::to_string).collect())
}

/// The entities as codes and values, without handles and classes, and with numbers to six decimals.
fn entities(model: &Model) -> String {
    let text = text_and_notes("dxf", model).0;
    let section = text.split_once("ENTITIES\n").unwrap().1.split_once("  0\nENDSEC").unwrap().0;
    let lines: Vec<_> = section.lines().map(str::trim).collect();
    let pairs = lines.chunks(2).filter(|pair| !["5", "100"].contains(&pair[0])).map(|pair| {
        let rounded = pair[1].parse().map(|it: f64| ((it * 1e6).round() / 1e6 + 0.0).to_string());
        format!("{}={}", pair[0], rounded.unwrap_or(pair[1].into()))
    });
    pairs.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part}\nis not in\n{text}");
}

#[track_caller]
fn assert_svg_has(model: &Model, part: &str) {
    assert_has(&text_and_notes("svg", model).0, part);
}

#[test]
fn a_circle_stays_one() {
    let model = sheet([object(circle(2.0))]);
    assert_eq!(entities(&model), "0=CIRCLE 8=sheet 10=3 20=4 30=0 40=2");
    assert_svg_has(&model, r#"cx="3" cy="-4" r="2""#);
    assert_svg_has(&model, r#"viewBox="1 -6 4 4""#);
}

#[test]
fn an_outline_of_lines_and_arcs_is_one_closed_polyline() {
    let model = sheet([slot()]);
    let corners = "10=0 20=-5 10=20 20=-5 42=1 10=20 20=5 10=0 20=5 42=1";
    assert_eq!(entities(&model), format!("0=LWPOLYLINE 8=sheet 90=4 70=1 {corners}"));
    assert_svg_has(
        &model,
        "M0,5 L20,5 A5,5 0 0 0 25,0 A5,5 0 0 0 20,-5 L0,-5 A5,5 0 0 0 -5,0 A5,5 0 0 0 0,5 Z",
    );
}

#[test]
fn a_bulge_has_all_its_digits() {
    let bend = Polycurve::new(vec![line([1.0, -1.0], [1.0, 0.0]), arc(at(0.0, 0.0), 1.0, 0.0, 90.0)]);
    assert_has(&text_and_notes("dxf", &sheet([object(bend)])).0, " 42\n0.41421356237309");
}

#[test]
fn mirror_images_still_face_up() {
    let quarter = placed(object(arc(at(3.0, 4.0), 2.0, 0.0, 90.0)), MIRRORED);
    assert_eq!(entities(&quarter), "0=ARC 8=part 10=-3 20=4 30=0 40=2 50=90 51=180");
    assert_svg_has(&quarter, r#"d="M-5,-4 A2,2 0 0 1 -3,-6""#);
    assert!(entities(&placed(slot(), MIRRORED)).ends_with("10=-20 20=-5 42=-1 10=-20 20=5 10=0 20=5 42=-1"));
}

#[test]
fn an_arc_may_run_backward() {
    let model = sheet([object(arc(at(0.0, 0.0), 2.0, 90.0, 0.0))]);
    assert!(entities(&model).ends_with("40=2 50=0 51=90"));
    assert_svg_has(&model, r#"d="M0,-2 A2,2 0 0 1 2,0""#);
}

#[test]
fn stretched_and_sheared_circles_are_ellipses() {
    let tall = placed(object(circle(2.0)), [[1., 0., 0., 0.], [0., 3., 0., 0.], [0., 0., 1., 0.]]);
    assert_has(
        &entities(&tall),
        "0=ELLIPSE 8=part 10=3 20=12 30=0 11=0 21=6 31=0 40=0.333333 41=0 42=6.283185",
    );
    // This shear has the singular values 2 and 1/2, and its major axis runs along (2, 1).
    let sheared = placed(object(circle(1.0)), [[1., 1.5, 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 0.]]);
    assert_has(&entities(&sheared), "11=1.788854 21=0.894427 31=0 40=0.25");
    assert_svg_has(&sheared, "A2,0.5 -26.56505118 0 0 ");

    let half = Ellipse::new(at(0.0, 0.0), [4.0, 2.0]).unwrap().trimmed(Interval::new(0.0, PI / 2.0)).unwrap();
    assert_has(&entities(&placed(object(half), MIRRORED)), "11=-4 21=0 31=0 40=0.5 41=4.712389 42=0");
}

#[test]
fn dxf_keeps_heights_and_tilted_planes() {
    let raised = placed(slot(), [[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 50.]]);
    assert_has(&entities(&raised), "70=1 38=50 10=0");
    let standing = placed(object(circle(2.0)), UPRIGHT);
    assert_eq!(entities(&standing), "0=CIRCLE 8=part 10=3 20=4 30=0 40=2 210=0 220=-1 230=0");
    let (svg, notes) = text_and_notes("svg", &standing);
    assert_has(&svg, "L1,0");
    assert_has(&notes, "as seen from above");

    let bent = Polyline::open(vec![[0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [1., 1., 1.]]).unwrap();
    assert!(entities(&sheet([bent.into()])).ends_with("10=1 20=1 30=1 70=32 0=SEQEND 8=sheet"));
}

#[test]
fn splines_are_exact_where_the_format_has_them() {
    let (svg, notes) = text_and_notes("svg", &sheet([parabola(vec![])]));
    assert_has(&svg, r#"d="M0,0 C6,-12 12,-12 18,0""#);
    assert_has(&svg, r#"viewBox="0 -9 18 9""#);
    assert_eq!(notes, "");

    let rational = sheet([parabola(vec![1.0, 0.5, 1.0])]);
    assert_has(
        &entities(&rational),
        "70=12 71=2 72=6 73=3 74=0 40=0 40=0 40=0 40=1 40=1 40=1 41=1 41=0.5 41=1",
    );
    let (svg, notes) = text_and_notes("svg", &rational);
    assert_has(&svg, r#"L18,0""#);
    assert_has(&notes, "lines within 0.1 mm");
}

#[test]
fn an_open_curve_keeps_its_colour_and_width() {
    let mut stroke = painted(object(line([0.0, 0.0], [10.0, 0.0])), [255, 127, 0]);
    stroke.base_mut().members.insert("strokeWidth", 0.25);
    stroke.base_mut().members.insert("strokeLinecap", "round");
    let model = placed(stroke, [[2., 0., 0., 0.], [0., 2., 0., 0.], [0., 0., 2., 0.]]);
    assert_svg_has(
        &model,
        r##"stroke="#ff7f00" stroke-width="0.5" stroke-linecap="round" d="M0,0 L20,0"/>"##,
    );
    assert_eq!(entities(&model), "0=LINE 8=part 62=30 420=16744192 370=50 10=0 20=0 30=0 11=20 21=0 31=0");
}

#[test]
fn a_gap_in_a_curve_is_not_cut() {
    let broken = Polycurve::new(vec![line([0.0, 0.0], [1.0, 0.0]), line([2.0, 0.0], [3.0, 0.0])]);
    let model = sheet([object(broken)]);
    assert_svg_has(&model, r#"d="M0,0 L1,0 M2,0 L3,0""#);
    assert_svg_has(&model, r#"height="1mm""#);
    assert_eq!(entities(&model).matches("0=LINE").count(), 2);
}

#[test]
fn a_layer_of_a_file_stays_one_and_holds_what_its_instances_place() {
    let mut definitions = Definitions::new();
    let block = definitions.add(Definition::new("block", vec![object(circle(1.0)).into()]));
    let instance = Instance::new(block, Transform::identity());
    let layer = Collection::new("holes", vec![instance.into(), painted(square(0.0), [255, 0, 0]).into()]);
    let text = entities(&Model::new(Collection::new("a", vec![layer.into()]), definitions).unwrap());
    assert_has(&text, "0=CIRCLE 8=holes 10=");
    assert_has(&text, "0=LWPOLYLINE 8=holes 62=1 ");
}

#[test]
fn a_layer_without_a_colour_gets_one_unlike_the_others() {
    let model = sheet([painted(square(0.0), [10, 10, 10]), square(20.0)]);
    assert_svg_has(&model, r##"fill="none" stroke="#0000ff" stroke-width="0.025" d="M20,0"##);
    assert_has(&entities(&model), "8=sheet 62=5 ");
}

#[test]
fn overlaps_on_one_layer_are_kept_and_noted() {
    for format in ["svg", "dxf"] {
        let notes = |left| text_and_notes(format, &sheet([square(0.0), square(left)])).1;
        assert_has(&notes(5.0), "shapes overlap on the layer `sheet`");
        assert_eq!(notes(10.0), "");
    }
    assert_eq!(entities(&sheet([square(0.0), square(5.0)])).matches("90=4").count(), 2);
}

#[test]
fn what_an_svg_filled_is_filled_again_in_its_order() {
    let file = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm" viewBox="0 0 9 9">
        <rect width="9" height="9" fill="red"/><rect width="6" height="6" fill="blue" fill-opacity="0.2"/>
        <rect width="3" height="3" fill="red"/></svg>"#;
    let mut options = ReadOptions::default();
    options.drawing = DrawingOptions::faithful();
    let model = format_named("svg").unwrap().read(Input::new(file.as_bytes()), &options).unwrap().model;
    let svg = text_and_notes("svg", &model).0;
    let paints: Vec<_> = svg.split("<path ").skip(1).map(|it| it.split_once(" d=").unwrap().0).collect();
    assert_eq!(
        paints,
        [r##"fill="#ff0000""##, r##"fill="#0000ff" fill-opacity="0.200""##, r##"fill="#ff0000""##]
    );
}

#[test]
fn a_picture_shows_curves_and_the_later_of_two_shapes() {
    let shapes = [painted(square(0.0), [0, 255, 0]), painted(square(0.0), [255, 0, 0])];
    let middle = |model: &Model| {
        let (bytes, notes) = write_with("png", model, |it| it.image_size = Some([41, 41])).unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; 41 * 41 * 3];
        reader.next_frame(&mut pixels).unwrap();
        assert_eq!(notes, []);
        [0, 1, 2].map(|channel| pixels[(20 * 41 + 20) * 3 + channel] > 200)
    };
    assert_eq!(middle(&sheet(shapes.clone())), [true, false, false]);
    let across = painted(object(line([0.0, 5.0], [10.0, 5.0])), [0, 0, 255]);
    assert_eq!(middle(&sheet([across.clone()])), [false, false, true]);
    assert_eq!(middle(&sheet(shapes.into_iter().chain([across]))), [false, false, true]);
}
