//! SVG and DXF in both directions.

use std::sync::Arc;

use scadkit_converters::{
    DrawingOptions, Input, ReadError, ReadOptions, Reading, WriteError, WriteOptions, format_named,
};
use scadkit_objects::{
    Collection, Color, Definition, Definitions, Instance, Mesh, Model, Object, Region, RenderMaterial,
    Transform, Units,
};

fn read_with(
    format: &str,
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut DrawingOptions),
) -> Result<Reading, ReadError> {
    let mut options = ReadOptions::default();
    set(&mut options.drawing);
    format_named(format).unwrap().read(Input::new(bytes.as_ref()), &options)
}

fn read(format: &str, bytes: impl AsRef<[u8]>) -> Model {
    read_with(format, bytes, |_| {}).unwrap().model
}

fn refusal(format: &str, bytes: impl AsRef<[u8]>) -> String {
    read_with(format, bytes, |_| {}).unwrap_err().to_string()
}

fn write(format: &str, model: &Model, units: Units) -> Result<Vec<u8>, WriteError> {
    let (mut bytes, mut options) = (Vec::new(), WriteOptions::default());
    options.units = Some(units);
    format_named(format).unwrap().write(model, &mut bytes, &options).map(|_| bytes)
}

fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn area(model: &Model) -> f64 {
    rounded(model.resolve(Units::Millimeters).meshes().map(|placed| placed.object.area()).sum())
}

/// Left, bottom, right and top.
fn bounds(model: &Model) -> [f64; 4] {
    let bounds = model.resolve(Units::Millimeters).bounds().unwrap();
    [bounds.min[0], bounds.min[1], bounds.max[0], bounds.max[1]].map(rounded)
}

fn layers(model: &Model) -> Vec<&str> {
    let names = model.resolve(Units::Millimeters).skip(1).filter_map(|placed| match placed.object {
        Object::Collection(layer) => Some(layer.name.as_str()),
        _ => None,
    });
    names.collect()
}

/// A page of 100 by 100 millimetres.
fn svg(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"
        width="100mm" height="100mm" viewBox="0 0 100 100">{body}</svg>"#
    )
}

/// From codes and values with spaces between them.
fn dxf(blocks: &str, entities: &str) -> String {
    let words =
        format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    words.split_whitespace().collect::<Vec<_>>().join("\n")
}

const SQUARE: &str = "0 LWPOLYLINE 8 plate 70 1 10 0 20 0 10 10 20 0 10 10 20 10 10 0 20 10";

#[test]
fn the_svg_page_sets_scale_and_position() {
    for (page, expected) in [
        (r#"width="2in" height="1in" viewBox="0 0 20 10""#, [0.0, 0.0, 25.4, 25.4]),
        (r#"viewBox="0 0 10 10""#, [0.0, 0.0, 3.53, 3.53]),
        (r#"width="4cm" height="2cm" viewBox="0 0 10 10""#, [10.0, 0.0, 30.0, 20.0]),
        (
            r#"width="4cm" height="2cm" viewBox="0 0 10 10" preserveAspectRatio="none""#,
            [0.0, 0.0, 40.0, 20.0],
        ),
        (
            r#"width="4cm" height="2cm" viewBox="0 0 10 10" preserveAspectRatio="xMinYMax slice""#,
            [0.0, 0.0, 40.0, 40.0],
        ),
        ("", [0.0, -10.0, 10.0, 0.0]),
    ] {
        let model = read("svg", format!(r#"<svg {page}><rect width="10" height="10"/></svg>"#));
        assert_eq!(bounds(&model), expected, "{page}");
    }
}

#[test]
fn closed_svg_shapes_are_filled_and_open_ones_stroked() {
    for (shape, expected) in [
        (r#"<path d="M0 0h10v10H0zm2 2h6v6h-6z"/>"#, 64.0),
        (r#"<path d="M0 0Q10 20 20 0z"/>"#, 133.0),
        (r#"<circle r="10"/>"#, 312.87),
        (r#"<polygon points="0,0 4,0 0,4" transform="rotate(30) scale(2 -1)"/>"#, 16.0),
        (r#"<line x2="10" stroke-width="2"/>"#, 20.0),
        (r#"<path d="M0 0h10" style="stroke-width: 2; stroke-linecap: square"/>"#, 24.0),
        (r#"<polyline points="0,0 10,0 10,10" stroke-width="2"/>"#, 40.0),
        (r##"<defs><rect id="a" width="2" height="3"/></defs><use href="#a"/><use href="#a" x="5"/>"##, 12.0),
        (r#"<polyline/><polygon/><path/><rect rx="1"/><circle/>"#, 0.0),
    ] {
        assert_eq!(area(&read("svg", svg(shape))), expected, "{shape}");
    }
}

#[test]
fn a_hidden_svg_layer_is_read_when_asked_for() {
    let file = svg(r#"<g inkscape:groupmode="layer" inkscape:label="cut"><rect width="1" height="1"/></g>
        <g inkscape:groupmode="layer" inkscape:label="spare" style="display:none">
        <rect width="2" height="2"/><rect id="big" x="5" width="3" height="3"/></g>"#);
    let chosen = |layer: Option<&str>, id: Option<&str>| {
        let set = |it: &mut DrawingOptions| (it.layer, it.id) = (layer.map(Into::into), id.map(Into::into));
        let reading = read_with("svg", &file, set).unwrap();
        (area(&reading.model), reading.notes.len())
    };
    assert_eq!(layers(&read("svg", &file)), ["cut"]);
    assert_eq!(chosen(Some("spare"), None), (13.0, 0));
    assert_eq!(chosen(None, Some("big")), (9.0, 0));
    assert_eq!(chosen(Some("cut"), Some("big")), (0.0, 1));
}

#[test]
fn dxf_lines_are_joined_and_holes_may_have_their_own_layer() {
    let hole = "0 LINE 8 holes 10 2 20 2 11 6 21 2  0 LINE 8 holes 10 2 20 6 11 6.0004 21 2
                0 LINE 8 holes 10 2 20 6 11 2 21 2";
    let file = dxf("", &format!("{hole} {SQUARE}"));
    let model = read("dxf", &file);
    assert_eq!((area(&model), layers(&model)), (92.0, vec!["plate"]));
    assert_eq!(area(&read_with("dxf", &file, |it| it.layer = Some("holes".into())).unwrap().model), 8.0);
}

#[test]
fn dxf_entities_give_their_areas() {
    let blocks = format!("0 BLOCK 2 tile {SQUARE} 0 ENDBLK 0 BLOCK 2 wide 0 INSERT 2 tile 41 -2 0 ENDBLK");
    for (entity, expected) in [
        ("0 CIRCLE 10 5 20 5 40 3", 18.0),
        ("0 ARC 40 3 50 270 51 90", 9.0),
        ("0 ELLIPSE 11 0 21 4 40 0.5", 16.0),
        ("0 POLYLINE 70 1 0 VERTEX 10 0 20 0 0 VERTEX 10 4 20 0 0 VERTEX 10 0 20 4 0 SEQEND", 8.0),
        // At the fork, the walk from the loose end takes the earlier line, and the spur stays alone.
        ("0 LINE 11 4  0 LINE 10 4 11 4 21 4  0 LINE 10 4 11 9 21 -9", 8.0),
        // A square, and a chain from its first corner to its third. The walk ends there, and loses an end.
        (&format!("{SQUARE} 0 LWPOLYLINE 10 0 20 0 10 -5 20 15 10 10 20 10"), 50.0),
        ("0 INSERT 2 wide 10 7 50 90", 200.0),
    ] {
        let reading = read_with("dxf", dxf(&blocks, entity), |it| it.facets = 4.0).unwrap();
        assert_eq!((area(&reading.model), reading.notes), (expected, vec![]), "{entity}");
    }
}

#[test]
fn skipped_content_is_named() {
    let note = |format, file: String| read_with(format, file, |_| {}).unwrap().notes[0].to_string();
    assert!(note("svg", svg("<text>A</text>")).contains("text"));
    assert!(note("svg", svg(r#"<use href="other.svg#a"/>"#)).contains("<use>"));
    assert!(note("dxf", dxf("", "0 SPLINE")).contains("SPLINE"));
    assert!(note("dxf", dxf("", &format!("{SQUARE} 42 0.5"))).contains("bulges"));
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let drawing = svg(r#"<g id="Maß"><path d="M0 0 h10 v10 h-10 z"/></g>"#);
    for (format, text) in [("svg", drawing), ("dxf", dxf("", &SQUARE.replace("plate", "Maß")))] {
        let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin = text.chars().map(|character| character as u8).collect();
        let spaced = text.replace(' ', "\u{a0}").replace('\n', "\u{a0}\r");
        for bytes in [utf16, latin, spaced.into_bytes(), format!("\u{feff}{text}\r\n").into_bytes()] {
            let model = read(format, bytes);
            assert_eq!((area(&model), layers(&model)), (100.0, vec!["Maß"]));
        }
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let external = format!(r#"<!DOCTYPE svg [<!ENTITY e SYSTEM "e.xml">]>{}"#, svg("&e;"));
    for (format, file, expected) in [
        ("svg", svg("\n<path d='M0 0 L x'/>"), "line 3: in <path>"),
        ("svg", svg("<rect width='1e300' height='1'/>"), "line 2: in <rect>, a coordinate"),
        ("svg", svg("<defs><g id='a'><use href='#a'/></g></defs>"), "a group around it"),
        ("svg", "<html/>".into(), "expected <svg>"),
        ("svg", external, "unknown entity"),
        ("dxf", dxf("", "0 CIRCLE 40 1,5"), "line 14: expected a number"),
        ("dxf", "solid cube\n".into(), "line 1: expected a DXF group code"),
        ("dxf", "0\nSECTION\n2\nENTITIES\n0\nLINE".into(), "line 6: in LINE, the file ends"),
    ] {
        let message = refusal(format, file);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn nesting_and_expansion_are_bounded() {
    assert!(refusal("svg", svg(&("<g>".repeat(9_999) + &"</g>".repeat(9_999)))).contains("nesting"));
    let uses = |levels, copies| {
        let level = |n| format!("<g id='a{}'>{}</g>", n + 1, format!("<use href='#a{n}'/>").repeat(copies));
        svg(&format!(
            "<defs><g id='a0'/>{}</defs><use href='#a{levels}'/>",
            String::from_iter((0..levels).map(level))
        ))
    };
    let inserts = |levels, copies| {
        let level =
            |n| format!("0 BLOCK 2 a{} {} 0 ENDBLK ", n + 1, format!("0 INSERT 2 a{n} ").repeat(copies));
        dxf(&format!("0 BLOCK 2 a0 0 ENDBLK {}", String::from_iter((0..levels).map(level))), "")
    };
    assert!(refusal("svg", uses(30, 10)).contains("repeated values"));
    assert!(refusal("svg", uses(500, 1)).contains("nesting"));
    assert!(refusal("dxf", inserts(30, 10)).contains("repeated values"));
    assert!(refusal("dxf", inserts(500, 1)).contains("nesting"));
}

/// A red washer of area 96, placed once by each transform.
fn washers(name: &str, transforms: [Transform; 2]) -> Model {
    let square = |low, high| vec![[low, low], [high, low], [high, high], [low, high]];
    let mut washer = Region::from_polygon(&square(1.0, 11.0), &[square(2.0, 4.0)]).unwrap();
    washer.base.material = Some(Arc::new(RenderMaterial::new("", Color::rgb(255, 0, 0))));
    let mut definitions = Definitions::new();
    let washer = definitions.add(Definition::new(name, vec![washer.into()]));
    let instances = transforms.map(|transform| Instance::new(washer, transform).into());
    Model::new(Collection::new("sheet", instances.into()), definitions).unwrap()
}

#[test]
fn written_files_read_back_in_place_with_their_names() {
    let name = "a \"<&>\"\nb";
    let model =
        washers(name, [Transform::translation([0.0, -30.0, 0.0]), Transform::scaling([-1.0, 1.0, 1.0])]);
    for (format, layer, red) in [("svg", name, "#ff0000"), ("dxf", "a __&___b", "420\n16711680")] {
        for units in [Units::Millimeters, Units::Inches] {
            let bytes = write(format, &model, units).unwrap();
            let back = read(format, &bytes);
            assert_eq!((area(&back), bounds(&back), layers(&back)), (192.0, bounds(&model), vec![layer]));
            assert!(String::from_utf8(bytes).unwrap().contains(red));
        }
    }
}

#[test]
fn a_model_without_2d_shapes_is_refused() {
    let mesh = Mesh::from_triangles(vec![[0., 0., 0.], [1., 0., 0.], [0., 0., 1.]], vec![[0, 1, 2]]).unwrap();
    let model = Model::new(mesh, Definitions::new()).unwrap();
    for format in ["svg", "dxf"] {
        assert!(write(format, &model, Units::Millimeters).unwrap_err().to_string().contains("projection()"));
    }
}

fn notes(format: &str, bytes: impl AsRef<[u8]>) -> String {
    read_with(format, bytes, |_| {}).unwrap().notes.iter().map(ToString::to_string).collect()
}

#[test]
fn what_svg_reads_otherwise_than_a_viewer_is_noted() {
    let square = r#"<rect width="1" height="1"/>"#;
    for (file, note) in [
        (
            svg(r#"<line x2="9" stroke-width="0,5"/>"#),
            "`stroke-width` where it is no bare number, as in \"0,5\" (a number needs",
        ),
        (svg(r#"<rect width="5px" height="1"/>"#), "`width` where it is no bare number, as in \"5px\""),
        (svg(square).replace("100mm", "10,5mm"), "the page's `width` of \"10,5mm\" (a number needs"),
        (svg(square).replace("viewBox", r#"transform="scale(2)" viewBox"#), "`transform` of the outermost"),
        (
            svg(&format!("<clipPath>{square}</clipPath>")),
            "the shapes in a <clipPath> outside <defs> are drawn",
        ),
        (svg(r#"<polygon points="0,0 9,0 9,9 x 0,9"/>"#), "`points` after one that is no number"),
    ] {
        assert!(notes("svg", &file).contains(note), "{}", notes("svg", &file));
    }
    assert_eq!(notes("svg", svg(r#"<polygon points=" "/>"#).replace("100mm", "auto")), "");
}

#[test]
fn svg_inherits_fill_and_opacity_apart() {
    let file = svg(r#"<g fill-opacity="0.2"><rect fill="inherit" width="1" height="1"/></g>"#);
    let model = read("svg", file.replace("viewBox", r#"fill="red" viewBox"#));
    let material = model.resolve(Units::Millimeters).meshes().next().unwrap().material.unwrap().clone();
    assert_eq!((material.diffuse.red, material.opacity), (255, 0.2));
}

#[test]
fn svg_is_read_in_the_encoding_that_it_declares() {
    let file = format!(
        r#"<?xml version="1.0" encoding="windows-1251"?>{}"#,
        svg(r#"<g id="дом"><rect width="1" height="1"/></g>"#)
    );
    assert_eq!(layers(&read("svg", encoding_rs::WINDOWS_1251.encode(&file).0)), ["дом"]);
}

#[test]
fn an_entity_cannot_hide_its_size() {
    let entity = format!(r#"<!DOCTYPE svg [<!ENTITY a "<?p <!ENTITY ?>{}">]>"#, "x".repeat(100_000));
    assert!(refusal("svg", entity + &svg(&"&a;".repeat(5_000))).contains("the limit on repeated values"));
}

#[test]
fn dxf_units_are_heeded_or_noted() {
    let with_units =
        |code| format!("0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n{code}\n0\nENDSEC\n{}", dxf("", SQUARE));
    assert_eq!(bounds(&read("dxf", with_units(14))), [0.0, 0.0, 1000.0, 1000.0]);
    assert!(notes("dxf", with_units(99)).contains("`$INSUNITS` is 99"));
}

#[test]
fn dxf_that_ends_between_sections_is_refused() {
    assert!(refusal("dxf", "0\nSECTION\n2\nTABLES\n0\nENDSEC\n").contains("ends before its entities"));
}

#[test]
fn dxf_keeps_its_default_layer_and_notes_paper_space() {
    let file = dxf("", &SQUARE.replace("plate", "0 67 1"));
    assert!(notes("dxf", &file).contains("paper space"));
    assert_eq!(layers(&read("dxf", write("dxf", &read("dxf", file), Units::Millimeters).unwrap())), ["0"]);
}

#[test]
fn the_curves_of_a_region_have_their_own_units_and_height() {
    let mut region = Region::from_polygon(&[[0., 0.], [2., 0.], [0., 1.]], &[]).unwrap();
    for part in region.display.iter_mut().chain([&mut region.outline]) {
        Arc::make_mut(part).base_mut().units = Some(Units::Centimeters);
    }
    let model = Model::new(Collection::new("a", vec![region.into()]), Definitions::new()).unwrap();
    assert_eq!(
        bounds(&read("svg", write("svg", &model, Units::Millimeters).unwrap())),
        [0.0, 0.0, 20.0, 10.0]
    );
    let script =
        |model: &Model| String::from_utf8(write("scad", model, Units::Millimeters).unwrap()).unwrap();
    assert!(script(&model).contains("polygon([[0,0],[20,0],[0,10]]"), "{}", script(&model));

    let upright = Transform::from_rows([1., 0., 0., 0., 0., 0., -1., 0., 0., 1., 0., 0., 0., 0., 0., 1.]);
    let mut definitions = Definitions::new();
    let flat = definitions.add(Definition::new("a", vec![model.root().clone()]));
    let standing = Model::new(Instance::new(flat, upright), definitions).unwrap().flatten(100).unwrap();
    assert!(script(&standing).contains("polyhedron(") && script(&standing).contains("[0,0,10]"));
}
