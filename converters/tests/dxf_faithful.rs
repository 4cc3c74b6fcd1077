//! Reading DXF as a CAD program shows it.

use std::f64::consts::PI;

use scadkit_converters::{DrawingOptions, Input, Limit, ReadError, ReadOptions, format_named};
use scadkit_objects::geometry::{AnyCurve, Geometry, HasBounds, HasLength, Transformable};
use scadkit_objects::{Bounds, Model, Object, Units};

/// What a file shows, with its instances expanded.
struct Drawing {
    model: Model,
    notes: String,
    regions: usize,
    /// The area of all meshes, those of regions included.
    area: f64,
    /// All curves, those around regions included.
    curves: Vec<AnyCurve>,
    bounds: Option<Bounds>,
    layers: Vec<String>,
    /// The colour of each mesh and loose curve, or `-`.
    colors: Vec<String>,
}

impl Drawing {
    fn length(&self) -> f64 {
        self.curves.iter().map(HasLength::length).sum()
    }

    #[track_caller]
    fn assert_measures(&self, regions: usize, area: f64, length: f64) {
        assert_eq!(self.regions, regions);
        assert!((self.area - area).abs() <= 5e-5 * area, "the area is {}, not {area}", self.area);
        assert!((self.length() - length).abs() <= 1e-6 * length, "the length is {}", self.length());
    }

    #[track_caller]
    fn assert_bounds(&self, min: [f64; 3], max: [f64; 3]) {
        let bounds = self.bounds.unwrap();
        let rounded = |point: [f64; 3]| point.map(|it| (it * 1e3).round() / 1e3);
        assert_eq!((rounded(bounds.min), rounded(bounds.max)), (min, max));
    }
}

fn read_with(bytes: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> Result<Drawing, ReadError> {
    let mut options = ReadOptions::default();
    options.drawing = DrawingOptions::faithful();
    set(&mut options);
    let reading = format_named("dxf").unwrap().read(Input::new(bytes.as_ref()), &options)?;
    let (mut regions, mut area, mut bounds) = (0, 0.0, None::<Bounds>);
    let (mut curves, mut layers, mut colors) = (Vec::new(), Vec::new(), Vec::new());
    let mut borders = Vec::new();
    for placed in reading.model.resolve(Units::Millimeters).skip(1) {
        match placed.object {
            Object::Collection(layer) => layers.push(layer.name.clone()),
            Object::Region(region) => {
                regions += 1;
                borders.extend(region.voids.iter().chain([&region.outline]).map(|it| &raw const **it));
            }
            object => {
                let Some(shape) = Geometry::of(object, placed.units).unwrap() else { continue };
                let shape = shape.transformed(&placed.transform).unwrap();
                bounds = bounds.into_iter().chain(shape.bounds()).reduce(Bounds::union);
                if !borders.contains(&std::ptr::from_ref(object)) {
                    colors.push(placed.material.map_or("-".into(), |it| it.diffuse.to_string()));
                }
                match shape {
                    Geometry::Mesh(mesh) => area += mesh.area(),
                    Geometry::Curve(curve) => curves.push(curve),
                    _ => {}
                }
            }
        }
    }
    let notes = reading.notes.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n");
    Ok(Drawing { model: reading.model, notes, regions, area, curves, bounds, layers, colors })
}

fn read(bytes: impl AsRef<[u8]>) -> Drawing {
    read_with(bytes, |_| {}).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> String {
    read_with(bytes, set).err().unwrap().to_string()
}

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/dxf/{name}.dxf", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A file with these sections, whose codes and values are separated by spaces.
fn sections(sections: &[(&str, &str)]) -> String {
    let text = sections.iter().map(|(name, body)| format!("0 SECTION 2 {name} {body} 0 ENDSEC "));
    (text.collect::<String>() + "0 EOF").split_whitespace().collect::<Vec<_>>().join("\n")
}

fn entities(body: &str) -> String {
    sections(&[("ENTITIES", body)])
}

fn square(fields: &str, [x, y]: [i32; 2], size: i32) -> String {
    let (right, top) = (x + size, y + size);
    format!("0 LWPOLYLINE {fields} 70 1 10 {x} 20 {y} 10 {right} 20 {y} 10 {right} 20 {top} 10 {x} 20 {top} ")
}

fn lines(corners: &[[f64; 2]]) -> String {
    let line =
        |it: &[[f64; 2]]| format!("0 LINE 10 {} 20 {} 11 {} 21 {} ", it[0][0], it[0][1], it[1][0], it[1][1]);
    corners.windows(2).map(line).collect()
}

#[test]
fn round_shapes_are_exact() {
    let plate = read(stored("small-hole"));
    plate.assert_measures(1, 400.0 - 2.25 * PI, 80.0 + 3.0 * PI);
    assert!(matches!(plate.curves[1], AnyCurve::Circle(hole) if hole.radius() == 1.5));
    read(stored("bulge")).assert_measures(1, 100.0 * PI, 20.0 * PI);
    read(stored("slot")).assert_measures(1, 200.0 + 25.0 * PI, 40.0 + 10.0 * PI);
    let parabola = 10.0 * 5_f64.sqrt() + 5.0 * 2_f64.asinh();
    read(stored("spline")).assert_measures(1, 400.0 / 3.0, 20.0 + parabola);
    let half = read(entities("0 ELLIPSE 10 1 20 1 11 0 21 4 40 0.5 41 0 42 3.141592653589793"));
    half.assert_bounds([-1.0, -3.0, 0.0], [1.0, 5.0, 0.0]);
}

#[test]
fn a_spline_passes_through_its_fit_points() {
    let arch = read(entities("0 SPLINE 11 0 21 0 11 10 21 10 11 20 21 0"));
    arch.assert_bounds([0.0; 3], [20.0, 10.0, 0.0]);
    let round = read(entities("0 SPLINE 70 1 11 5 21 0 11 0 21 5 11 -5 21 0 11 0 21 -5"));
    round.assert_bounds([-5.0, -5.0, 0.0], [5.0, 5.0, 0.0]);
    assert_eq!(round.regions, 1);
}

#[test]
fn only_closed_loops_are_regions_and_each_curve_counts_once() {
    read(stored("open-chain")).assert_measures(0, 0.0, 20.0);
    read(stored("shared-edge")).assert_measures(1, 200.0, 70.0);
    let doubled = read(stored("duplicate"));
    doubled.assert_measures(1, 400.0, 80.0);
    assert!(doubled.notes.contains("duplicates"));

    let small = lines(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]);
    let bridged = lines(&[[1.0, 1.0], [3.0, 1.0], [4.0, 1.0], [4.0, 2.0], [3.0, 2.0], [3.0, 1.0]]);
    let tail = lines(&[[0.0, 0.0], [-5.0, 0.0]]);
    read(entities(&format!("{tail}{small}{bridged}"))).assert_measures(2, 2.0, 15.0);
    read(entities(&(small + &square("", [0, 0], 1)))).assert_measures(1, 1.0, 4.0);
    let eight = "0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 3 10 4 20 -3 10 0 20 6 10 0 20 0";
    assert_eq!(read(entities(eight)).regions, 0);
}

#[test]
fn lines_and_arcs_join_in_any_direction_across_rounding() {
    let sides = "0 LINE 10 0 20 5.00001 11 20 21 5 0 LINE 10 0 20 -5 11 20 21 -5";
    let ends = "0 ARC 10 20 20 0 40 5 50 270 51 90 0 ARC 10 0 20 0 40 5 50 270 51 90 230 -1";
    read(entities(&format!("{sides} {ends}"))).assert_measures(1, 200.0 + 25.0 * PI, 40.0 + 10.0 * PI);
}

#[test]
fn holes_nest_within_a_layer_and_a_plane() {
    let plate = square("8 cut", [0, 0], 10);
    let with = |others: &str| read(entities(&(plate.clone() + others)));
    with(&(square("8 CUT", [1, 1], 8) + &square("8 cut", [2, 2], 2))).assert_measures(2, 40.0, 80.0);
    with(&square("8 engrave", [1, 1], 2)).assert_measures(2, 104.0, 48.0);
    with(&square("8 cut 38 5", [1, 1], 2)).assert_measures(2, 104.0, 48.0);
    with(&square("8 cut", [9, 1], 2)).assert_measures(2, 104.0, 48.0);
    with(&(square("8 cut", [1, 1], 2) + &square("8 cut", [2, 2], 2))).assert_measures(1, 93.0, 56.0);
}

#[test]
fn what_is_hidden_is_left_out_with_a_note() {
    for (name, note) in [("frozen-layer", "\"construction\" (it is frozen)"), ("invisible", "invisible")] {
        let drawing = read(stored(name));
        drawing.assert_measures(1, 400.0, 80.0);
        assert!(drawing.notes.contains(note), "{}", drawing.notes);
    }
    let asked = read_with(stored("frozen-layer"), |it| it.drawing.layer = Some("Construction".into()));
    asked.unwrap().assert_measures(1, 100.0, 40.0);

    let others = "0 TEXT 1 hello 0 CIRCLE 40 0 0 INSERT 2 gone 0 CIRCLE 67 1 40 9";
    let drawing = read(entities(&(square("", [0, 0], 1) + others)));
    drawing.assert_measures(1, 1.0, 4.0);
    for named in ["TEXT", "CIRCLE at line 30 (the radius", "\"gone\" (it is not defined)", "paper space"] {
        assert!(drawing.notes.contains(named), "{}", drawing.notes);
    }
    assert!(read(sections(&[("BLOCKS", "0 BLOCK 2 a 0 POINT")])).notes.contains("inserts none"));
    read(entities(&square("67 1", [0, 0], 1))).assert_measures(1, 1.0, 4.0);
}

#[test]
fn heights_and_extrusion_directions_are_kept() {
    let raised = read(stored("raised"));
    raised.assert_measures(1, 50.0, 60.0 + 200_f64.sqrt());
    assert_eq!(raised.curves[0].bounds().map(|it| [it.min[2], it.max[2]]), Some([50.0; 2]));
    let mirrored = read(stored("mirrored"));
    mirrored.assert_measures(1, 400.0 - 25.0 * PI, 80.0 + 10.0 * PI);
    assert!(matches!(mirrored.curves[1], AnyCurve::Circle(it) if it.plane().origin().0 == [10.0, 10.0, 0.0]));
    let upright = read(entities("0 CIRCLE 10 1 20 2 30 3 40 1 210 1 220 0 230 0"));
    upright.assert_measures(1, PI, 2.0 * PI);
    upright.assert_bounds([3.0, 0.0, 1.0], [3.0, 2.0, 3.0]);
}

#[test]
fn faces_are_meshes() {
    read(stored("3dface")).assert_measures(0, 5.0 * 125_f64.sqrt(), 0.0);
    let points = |flags: i32| {
        [[0, 0], [0, 3], [2, 0], [2, 3]].map(|[x, y]| format!("0 VERTEX 70 {flags} 10 {x} 20 {y} ")).concat()
    };
    let faces = "0 VERTEX 70 128 71 1 72 -3 73 4 0 VERTEX 62 1 70 128 71 1 72 4 73 2";
    let polyface = read(entities(&format!("0 POLYLINE 70 64 {} {faces} 0 SEQEND", points(192))));
    polyface.assert_measures(0, 6.0, 0.0);
    assert_eq!(polyface.colors, ["-", "#ff0000"]);
    read(entities(&format!("0 POLYLINE 70 16 71 2 72 2 {}", points(64)))).assert_measures(0, 6.0, 0.0);
    let mesh = "0 MESH 92 3 10 0 20 0 10 2 20 0 10 0 20 3 93 4 90 3 90 0 90 1 90 2 94 0 90 0";
    read(entities(mesh)).assert_measures(0, 3.0, 0.0);
}

#[test]
fn hatches_and_solids_are_filled() {
    read(entities("0 SOLID 10 0 20 0 11 2 21 0 12 0 22 3 13 2 23 3")).assert_measures(1, 6.0, 10.0);
    let outline = "92 2 72 0 73 1 93 4 10 0 20 0 10 9 20 0 10 9 20 9 10 0 20 9 97 0";
    let island = "92 0 93 2 72 2 10 4 20 4 40 2 50 0 51 180 73 0 72 1 10 2 20 4 11 6 21 4 97 0";
    let hatch =
        |style| format!("0 HATCH 10 0 20 0 70 1 91 2 {outline} {island} 75 {style} 98 1 10 50 20 50 ");
    let holed = read(entities(&hatch(0)));
    holed.assert_measures(1, 81.0 - 2.0 * PI, 40.0 + 2.0 * PI);
    assert!((holed.curves[1].bounds().unwrap().min[1] - 2.0).abs() < 1e-9);
    read(entities(&(hatch(2) + &square("", [0, 0], 9)))).assert_measures(1, 81.0, 36.0);
}

#[test]
fn blocks_are_definitions_in_any_order_and_case() {
    for (name, definitions) in [("block-order", 2), ("block-case", 1)] {
        let drawing = read(stored(name));
        drawing.assert_measures(1, 100.0, 40.0);
        assert_eq!(drawing.model.definitions().len(), definitions);
    }
    let block = format!("0 BLOCK 2 pad 10 5 20 5 {} 0 ENDBLK", square("", [5, 5], 1));
    let insert = "0 INSERT 2 pad 10 10 20 0 41 2 50 90 70 3 71 2 44 4 45 5";
    let file = sections(&[("HEADER", "9 $INSUNITS 70 5"), ("BLOCKS", &block), ("ENTITIES", insert)]);
    for is_script in [false, true] {
        let array = read_with(&file, |it| it.drawing.outline_strokes = is_script).unwrap();
        array.assert_measures(6, 1200.0, 360.0);
        array.assert_bounds([40.0, 0.0, 0.0], [100.0, 100.0, 0.0]);
        assert_eq!(array.model.definitions().len(), usize::from(!is_script));
    }
    let centred = read_with(&file, |it| it.drawing.center = true).unwrap();
    centred.assert_bounds([-30.0, -50.0, 0.0], [30.0, 50.0, 0.0]);
    let moved = read_with(&file, |it| (it.drawing.origin, it.drawing.scale) = ([4.0, 0.0], Some(2.0)));
    moved.unwrap().assert_bounds([0.0; 3], [12.0, 20.0, 0.0]);
}

#[test]
fn colours_come_from_the_entity_its_layer_or_its_insert() {
    let tables = "0 LAYER 2 red 62 1 0 LAYER 2 true 62 1 420 66051 0 LAYER 2 off 62 -3";
    let blocks = "0 BLOCK 2 b 0 LINE 8 0 11 1 0 LINE 8 0 62 0 11 2 0 LINE 8 true 11 3 0 ENDBLK";
    let colors = |body| read(sections(&[("TABLES", tables), ("BLOCKS", blocks), ("ENTITIES", body)])).colors;
    assert_eq!(colors("0 CIRCLE 8 RED 40 1 0 LINE 62 30 11 1 0 LINE 62 7 11 1"), ["#ff0000", "#ff7f00", "-"]);
    assert_eq!(colors("0 INSERT 2 b 8 red 62 5"), ["#ff0000", "#0000ff", "#010203"]);
    assert_eq!(colors("0 INSERT 2 b 8 off"), ["#010203"]);
}

#[test]
fn a_width_is_a_stroke_or_for_a_script_an_area() {
    let widths = |body: &str| {
        let model = read(entities(body)).model;
        let width = |object: &Object| object.base().members.get("strokeWidth")?.as_f64();
        model.resolve(Units::Millimeters).filter_map(|it| width(it.object)).collect::<Vec<_>>()
    };
    let frame = square("43 2", [0, 0], 10);
    assert_eq!(widths(&frame), [2.0]);
    assert_eq!(widths("0 LINE 370 35 11 1"), [0.35]);

    let script = |body: &str| {
        read_with(entities(body), |it| (it.drawing.outline_strokes, it.drawing.facets) = (true, 4.0)).unwrap()
    };
    script(&frame).assert_measures(1, 80.0, 80.0);
    script("0 LWPOLYLINE 10 0 20 0 40 6 41 0 10 4 20 0").assert_measures(1, 12.0, 16.0);
    let side = 2_f64.sqrt();
    script("0 CIRCLE 40 1").assert_measures(1, 2.0, 4.0 * side);
    script("0 LWPOLYLINE 70 1 43 2 10 -2 20 0 42 1 10 2 20 0 42 1").assert_measures(1, 16.0, 16.0 * side);
}

#[test]
fn names_follow_the_code_page_and_its_escapes() {
    let russian = read(stored("codepage"));
    assert_eq!((russian.layers, russian.notes), (vec!["Контур".to_owned()], String::new()));
    assert_eq!(read(stored("layer-escape")).layers, ["Tür"]);
    assert_eq!(read(entities(r"0 POINT 8 \M+18A4F\U+D83D\U+DE00\U+")).layers, [r"外😀\U+"]);
    let unstated = b"0\nSECTION\n2\nENTITIES\n0\nPOINT\n8\nT\xfcr\n0\nENDSEC\n0\nEOF";
    assert!(read(unstated).notes.contains("a guess"));
}

#[test]
fn binary_files_are_read() {
    let bytes = stored("binary");
    read(&bytes).assert_measures(1, 100.0 * PI, 20.0 * PI);
    assert!(refusal(&bytes[..bytes.len() / 2], |_| {}).starts_with("byte "));
}

#[test]
fn the_limits_hold() {
    let file = |blocks: &str, body: &str| sections(&[("BLOCKS", blocks), ("ENTITIES", body)]);
    let cycle = file("0 BLOCK 2 a 0 INSERT 2 b 0 BLOCK 2 b 0 INSERT 2 A", "0 INSERT 2 a");
    assert!(refusal(cycle, |_| {}).contains("the block \"A\" contains itself"));
    let array = file("0 BLOCK 2 a 0 POINT", "0 INSERT 2 a 70 30000 71 30000 44 1 45 1");
    assert!(refusal(array, |_| {}).contains("repeated values"));

    let level = |n: usize| format!("0 BLOCK 2 b{n} 0 POINT 0 INSERT 2 b{0} 0 INSERT 2 b{0} ", n + 1);
    let nested = |depth| file(&(0..depth).map(level).collect::<String>(), "0 INSERT 2 b0");
    assert!(refusal(nested(300), |_| {}).contains("nesting"));
    let as_script = |options: &mut ReadOptions| {
        options.drawing.outline_strokes = true;
        options.limits.set(Limit::RepeatedValues, 100_000);
    };
    assert!(refusal(nested(40), as_script).contains("repeated values"));
    assert!(refusal(stored("bulge"), |it| it.limits.triangles = 50).contains("triangles"));
}

/// Each value of each kind of entity is replaced by extreme ones in turn.
#[test]
fn odd_numbers_give_a_drawing_or_an_error() {
    let entities = [
        "0 ARC 10 1 40 2 50 10 51 80 210 1",
        "0 ELLIPSE 11 2 40 0.5 41 1 42 2",
        "0 LWPOLYLINE 70 1 43 1 10 0 20 0 42 1 10 2 20 0",
        "0 LWPOLYLINE 70 1 10 0 20 0 42 0.1 10 2 20 0 10 1 20 1",
        "0 SPLINE 70 1 11 0 21 0 11 1 21 1 11 2 21 0",
        "0 SPLINE 71 2 10 0 41 1 10 1 20 1 41 1 10 2 41 1",
        "0 HATCH 91 1 92 0 72 3 10 0 11 2 40 0.5 50 0 51 90 73 1 72 1 10 0 20 1 11 2 75 0",
        "0 SOLID 10 0 11 1 22 1",
        "0 POLYLINE 70 16 71 1 72 1 0 VERTEX 10 1",
        "0 MESH 92 1 10 0 93 4 90 3 90 0",
        "0 INSERT 2 b 10 1 41 2 50 3 70 2 44 1",
    ];
    for entity in entities {
        let words: Vec<_> = entity.split_whitespace().collect();
        for index in (3..words.len()).step_by(2) {
            for (odd, is_script) in
                ["0", "-1", "1e308", "-1e30", "1e-300"].into_iter().flat_map(|it| [(it, false), (it, true)])
            {
                let body = [&words[..index], &[odd], &words[index + 1..]].concat().join(" ");
                let file = sections(&[("BLOCKS", "0 BLOCK 2 b 0 LINE 11 1"), ("ENTITIES", &body)]);
                let mut options = ReadOptions::default();
                (options.drawing.faithful, options.drawing.outline_strokes) = (true, is_script);
                let result = format_named("dxf").unwrap().read(Input::new(file.as_bytes()), &options);
                let is_clear =
                    matches!(result, Ok(_) | Err(ReadError::Invalid { .. } | ReadError::Limit { .. }));
                assert!(is_clear, "{body}: {:?}", result.err());
            }
        }
    }
}
