//! What slicers find in the 3MF that we write: objects, parts, filaments and volumes.

mod common;

use std::io::{Cursor, Read};
use std::sync::Arc;

use common::{read, solids, write_with};
use scadkit_converters::Slicer;
use scadkit_objects::printing::{Role, SlicerVolume};
use scadkit_objects::{Collection, Color, Definition, DefinitionId, Definitions, Instance, Members, Mesh};
use scadkit_objects::{Model, Object, RenderMaterial, Transform, Value};
use zip::ZipArchive;

const SLICERS: [Slicer; 4] = [Slicer::Any, Slicer::Bambu, Slicer::Orca, Slicer::Prusa];
const POINTER: &str = "for PrusaSlicer, add --slicer prusa, or it takes the parts of an object apart";

/// One mesh of boxes, each given by its lowest corner and its size.
fn boxes(boxes: &[([f64; 3], [f64; 3])]) -> Mesh {
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for (corner, size) in boxes {
        let faces = faces.map(|face| face.map(|index| index + vertices.len() as u32));
        triangles.extend(faces.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]));
        vertices.extend((0..8).map(|bits| [0, 1, 2].map(|i| corner[i] + size[i] * f64::from(bits >> i & 1))));
    }
    Mesh::from_triangles(vertices, triangles).unwrap()
}

fn cube(corner: [f64; 3], size: f64) -> Mesh {
    boxes(&[(corner, [size; 3])])
}

fn colored(name: &str, mesh: Mesh) -> Arc<Object> {
    let rgb = [("white", 0xffffff), ("red", 0xff0000), ("blue", 0xff)].into_iter().find(|it| it.0 == name);
    mesh.with_material(RenderMaterial::new(name, Color::from_argb(0xff00_0000 | rgb.unwrap().1))).into()
}

fn part(name: &str, contents: Vec<Arc<Object>>, properties: &[(&str, Value)]) -> Definition {
    let mut part = Definition::new(name, contents);
    part.base.members.insert(Definition::IS_PART, true);
    properties.iter().for_each(|(key, value)| _ = part.parameters.insert(*key, value.clone()));
    part
}

fn at(definition: DefinitionId, offset: [f64; 3]) -> Arc<Object> {
    Instance::new(definition, Transform::translation(offset)).into()
}

fn model(contents: Vec<Arc<Object>>, definitions: Definitions) -> Model {
    Model::new(Collection::new("model", contents), definitions).unwrap()
}

/// A model that places each of `parts` once.
fn of_parts(parts: impl IntoIterator<Item = Definition>) -> Model {
    let mut definitions = Definitions::new();
    let instances = parts.into_iter().map(|part| at(definitions.add(part), [0.0; 3])).collect();
    model(instances, definitions)
}

/// A badge at each X, with one mesh for each colour.
fn badges(places: &[f64]) -> Model {
    let layer =
        |[x, y, z]: [f64; 3], size| boxes(&Vec::from_iter(places.iter().map(|at| ([at + x, y, z], size))));
    let white = colored("white", layer([0.0; 3], [40.0, 20.0, 2.0]));
    let squares = [("red", 5.0), ("blue", 25.0)]
        .map(|(name, x)| colored(name, layer([x, 5.0, 2.0], [10.0, 10.0, 1.0])));
    model([white].into_iter().chain(squares).collect(), Definitions::new())
}

struct Written {
    bytes: Vec<u8>,
    notes: Vec<String>,
    xml: String,
    config: String,
}

impl Written {
    fn new(model: &Model, slicer: Slicer) -> Self {
        let (bytes, notes) = write_with("3mf", model, |options| options.slicer = slicer).unwrap();
        let config = if slicer == Slicer::Prusa { "Slic3r_PE_model" } else { "model_settings" };
        let [xml, config] = ["3D/3dmodel.model", &format!("Metadata/{config}.config")]
            .map(|path| String::from_utf8(unpacked(&bytes, path)).unwrap());
        Self { notes: notes.iter().map(ToString::to_string).collect(), bytes, xml, config }
    }

    fn count(&self, text: &str) -> usize {
        self.xml.matches(text).count()
    }

    /// For each build item, its name and those of its parts, each with its filament or its role.
    fn objects(&self) -> Vec<String> {
        let [xml, config] = [&self.xml, &self.config].map(|text| roxmltree::Document::parse(text).unwrap());
        let setting = |node: roxmltree::Node, key: &str| {
            Some(node.children().find(|it| it.attribute("key") == Some(key))?.attribute("value")?.to_owned())
        };
        let describe = |item: roxmltree::Node| {
            let mut objects = config.root_element().children();
            let object = objects.find(|it| it.attribute("id") == item.attribute("objectid")).unwrap();
            let parts = object.children().filter(|it| it.has_tag_name("part") || it.has_tag_name("volume"));
            let parts = parts.map(|part| {
                let role = || setting(part, "volume_type").or(part.attribute("subtype").map(String::from));
                format!(
                    "{} {}",
                    setting(part, "name").unwrap(),
                    setting(part, "extruder").or_else(role).unwrap()
                )
            });
            format!("{}: {}", setting(object, "name").unwrap(), Vec::from_iter(parts).join(", "))
        };
        xml.descendants().filter(|node| node.has_tag_name("item")).map(describe).collect()
    }
}

fn unpacked(package: &[u8], path: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    ZipArchive::new(Cursor::new(package)).unwrap().by_name(path).unwrap().read_to_end(&mut bytes).unwrap();
    bytes
}

#[track_caller]
fn assert_objects(model: &Model, expected: &[&str]) {
    let bounds = |model: &Model| format!("{:.9?}", model.resolve(model.units()).bounds().unwrap().size());
    for slicer in SLICERS {
        let written = Written::new(model, slicer);
        assert_eq!(written.objects(), expected, "{slicer:?}");
        assert_eq!(bounds(&read("3mf", &written.bytes).unwrap()), bounds(model), "{slicer:?}");
    }
}

fn count_objects(model: &Model) -> usize {
    Written::new(model, Slicer::Any).count("<item ")
}

#[test]
fn a_badge_is_one_object_on_three_filaments() {
    let badge = badges(&[0.0]);
    assert_objects(&badge, &["model: white 1, red 2, blue 3"]);
    let (any, prusa) = (Written::new(&badge, Slicer::Any), Written::new(&badge, Slicer::Prusa));
    assert_eq!(any.notes, ["filament 1: white, 2: red, 3: blue", POINTER]);
    assert_eq!(prusa.notes, any.notes[..1]);
    assert_eq!((any.count("<component "), any.count("<m:colorgroup "), prusa.count("<mesh>")), (3, 3, 1));
    assert!(prusa.config.contains(r#"<volume firstid="24" lastid="35">"#));

    let back = read("3mf", &any.bytes).unwrap();
    let names = back.resolve(back.units()).meshes().map(|it| it.material.unwrap().name.clone());
    assert_eq!(Vec::from_iter(names), ["white", "red", "blue"]);
}

#[test]
fn badges_side_by_side_are_objects_of_their_own() {
    let expected = ["model: white 1, red 2, blue 3", "model_2: white 1, red 2, blue 3"];
    assert_objects(&badges(&[0.0, 50.0]), &expected);
}

#[test]
fn named_parts_are_joined_if_they_touch_or_hold_each_other() {
    let stack = [("base", 0.0), ("cap", 4.0), ("knob", 8.0005), ("lid", 12.01)];
    let parts = stack.map(|(name, z)| part(name, vec![cube([0.0, 0.0, z], 4.0).into()], &[]));
    assert_objects(&of_parts(parts), &["model: base 1, cap 1, knob 1", "lid: lid 1"]);

    let pair = |outer: Mesh, inner: Mesh| {
        count_objects(&of_parts([outer, inner].map(|mesh| part("part", vec![mesh.into()], &[]))))
    };
    assert_eq!(pair(cube([0.0; 3], 10.0), cube([4.0; 3], 1.0)), 1);
    // Two bars that cross have no corner in each other.
    assert_eq!(pair(boxes(&[([0., 4., 0.], [9., 1., 3.])]), boxes(&[([4., 0., 1.], [1., 9., 1.])])), 1);
    // The wedge's box holds both cubes, but the wedge holds only the first.
    assert_eq!([1.0, 3.0].map(|at| pair(common::wedge(), cube([at; 3], 0.5))), [1, 2]);
}

#[test]
fn loose_shells_stay_together_where_dropping_them_would_spoil_the_print() {
    let with_cube = |corner| {
        count_objects(&model(
            vec![boxes(&[([0.0; 3], [4.0; 3]), (corner, [1.0; 3])]).into()],
            Definitions::new(),
        ))
    };
    let (beside, above, raised, inside) = ([5.0, 0.0, 0.0], [1.0, 1.0, 5.0], [5.0, 0.0, 1.0], [1.0; 3]);
    assert_eq!([beside, above, raised, inside].map(with_cube), [2, 1, 1, 1]);

    let near_wedge = |at| {
        let meshes = vec![colored("red", common::wedge()), colored("blue", cube([at, at, 0.0], 1.0))];
        count_objects(&model(meshes, Definitions::new()))
    };
    assert_eq!([2.9, 3.1].map(near_wedge), [1, 2]);
}

#[test]
fn a_named_part_is_whole_and_a_separate_one_takes_in_nothing() {
    let mut definitions = Definitions::new();
    let base = definitions.add(part("base", vec![cube([0.0; 3], 4.0).into()], &[]));
    let cap = definitions.add(part("cap", vec![cube([0.0; 3], 4.0).into()], &[("extruder", 3.into())]));
    let contents = vec![at(base, [0.0; 3]), at(cap, [9.0, 0.0, 0.0])];
    let whole =
        definitions.add(part("box", contents, &[("extruder", 2.0.into()), ("separate", true.into())]));
    let model = model(vec![at(whole, [0.0; 3]), at(whole, [1.0; 3]), at(base, [2.0; 3])], definitions);
    assert_objects(&model, &["box: base 2, cap 3", "box: base 2, cap 3", "base: base 1"]);

    // BambuStudio forgets the parts of an object in its second item, but the meshes can be shared.
    let written = Written::new(&model, Slicer::Any);
    assert_eq!((written.count("<components>"), written.count("<mesh>")), (2, 3));
    assert_eq!(written.notes, ["filament 1: no colour, 2: base, 3: cap", POINTER]);
    assert!(Written::new(&model, Slicer::Prusa).config.contains(r#"instances_count="2""#));
}

#[test]
fn colours_take_the_filaments_that_no_part_asks_for() {
    let one = |name: &str, color, x, properties: &[_]| {
        part(name, vec![colored(color, cube([x, 0.0, 0.0], 1.0))], properties)
    };
    let parts = [
        one("a", "red", 0.0, &[]),
        one("b", "blue", 1.0, &[("extruder", 1.into())]),
        one("c", "blue", 2.0, &[]),
    ];
    assert_objects(&of_parts(parts), &["model: a 2, b 1, c 1"]);

    let mut root = Collection::new("model", vec![colored("red", cube([0.0; 3], 1.0))]);
    root.base.members.insert("filaments", vec!["#FFFFFF", "#FF0000"]);
    assert_objects(&Model::new(root, Definitions::new()).unwrap(), &["model: model 2"]);

    for wrong in [0.into(), 1.5.into(), "2".into(), true.into(), 1000.into()] {
        let error = write_with("3mf", &of_parts([one("a", "red", 0.0, &[("extruder", wrong)])]), |_| {});
        assert!(
            error
                .unwrap_err()
                .to_string()
                .starts_with("the `extruder` of \"a\" must be a whole number from 1")
        );
    }
}

#[test]
fn every_face_has_a_colour_if_one_has() {
    let plate = || Arc::<Object>::from(boxes(&[([0.0; 3], [40.0, 20.0, 2.0])]));
    let half = model(vec![plate(), colored("red", cube([5.0, 5.0, 2.0], 1.0))], Definitions::new());
    assert_objects(&half, &["model: model 1, red 2"]);
    assert_eq!(SLICERS.map(|slicer| Written::new(&half, slicer).count(" p1=")), [24; 4]);

    let plain = Written::new(&model(vec![plate()], Definitions::new()), Slicer::Any);
    assert_eq!((plain.count("pid="), plain.notes.len()), (0, 0));
}

#[test]
fn the_later_part_is_listed_last_however_deep_the_earlier_one_lies() {
    let mut definitions = Definitions::new();
    let inner = vec![colored("red", cube([0.0; 3], 2.0)), colored("blue", cube([1.0; 3], 2.0))];
    let inner = at(definitions.add(Definition::new("logo", inner)), [0.0; 3]);
    let model = model(vec![inner, colored("white", cube([0.5; 3], 2.0))], definitions);
    assert_objects(&model, &["model: logo red 1, logo blue 2, white 3"]);
}

#[test]
fn a_shared_mesh_that_is_turned_lies_around_its_origin() {
    let mut definitions = Definitions::new();
    let peg = definitions.add(Definition::new("peg", vec![cube([0.0; 3], 2.0).into()]));
    let turned = Instance::new(peg, Transform::scaling([-1.0, -1.0, 1.0])).into();
    let model = model(vec![at(peg, [0.0; 3]), turned], definitions);
    assert_objects(&model, &["model: peg 1, peg 1"]);
    let written = Written::new(&model, Slicer::Bambu);
    assert_eq!((written.count("<mesh>"), written.count(r#"<vertex x="-1" y="-1" z="-1"/>"#)), (1, 1));
}

#[test]
fn volumes_go_to_the_objects_that_they_act_on() {
    let volume = |name: &str, role, x| SlicerVolume::new(name, role, cube([x, 0.0, 0.0], 1.0));
    let mut bracket = part("bracket", vec![cube([0.0; 3], 4.0).into()], &[]);
    SlicerVolume::store(&[volume("notch", Role::Negative, 1.0)], &mut bracket.base);
    let mut definitions = Definitions::new();
    let bracket = definitions.add(bracket);
    let mut root = Collection::new("model", vec![at(bracket, [0.0; 3]), at(bracket, [10.0, 0.0, 0.0])]);
    SlicerVolume::store(
        &[volume("bare", Role::SupportBlocker, 11.0), volume("far", Role::Modifier, 50.0)],
        &mut root.base,
    );
    let model = Model::new(root, definitions).unwrap();

    let (bambu, prusa) = (Written::new(&model, Slicer::Bambu), Written::new(&model, Slicer::Prusa));
    for (written, negative, blocker) in
        [(&bambu, "negative_part", "support_blocker"), (&prusa, "NegativeVolume", "SupportBlocker")]
    {
        let first = format!("bracket: bracket 1, notch {negative}");
        let mut parts = Vec::from_iter(written.objects()[1].split([':', ',']).map(|it| it.trim().to_owned()));
        parts.sort();
        assert_eq!(written.objects()[0], first);
        assert_eq!(parts, [&format!("bare {blocker}"), "bracket", "bracket 1", &format!("notch {negative}")]);
        assert_eq!(written.notes, ["these volumes meet no object, and are left out: \"far\""]);
    }
    assert_eq!(bambu.count(r#"type="other""#), 2);
    assert!(Written::new(&model, Slicer::Any).notes[1].contains("--slicer prusa, or it refuses the file"));
}

#[test]
fn faces_of_a_few_colours_are_painted_for_a_named_slicer() {
    let mut mesh = boxes(&[([0.0; 3], [1.0; 3]), ([1.0, 0.0, 0.0], [1.0; 3]), ([2.0, 0.0, 0.0], [1.0; 3])]);
    mesh.set_colors((0..24).map(|vertex| Color::rgb(vertex / 8, 0, 0)).collect()).unwrap();
    let model = model(vec![mesh.into()], Definitions::new());
    let painted = |slicer, code: &str| Written::new(&model, slicer).count(code);
    assert_eq!(
        [r#"paint_color="8""#, r#"paint_color="0C""#].map(|code| painted(Slicer::Orca, code)),
        [12, 12]
    );
    assert_eq!((painted(Slicer::Prusa, "mmu_segmentation"), painted(Slicer::Any, "paint")), (24, 0));
}

#[test]
fn labels_are_written_back_and_no_uuid_twice() {
    const UUID: &str = "00000000-0000-4000-8000-000000000001";
    let entry = |pairs: &[(&str, &str)]| {
        let mut members = Members::new();
        pairs.iter().for_each(|&(key, value)| _ = members.insert(key, value));
        members
    };
    let supplier = entry(&[("name", "m:supplier"), ("value", "a & b"), ("namespace", "urn:shop")]);
    let mut bracket = part("bracket", vec![cube([0.0; 3], 1.0).into()], &[]);
    bracket.base.members.insert("partNumber", "B-100");
    bracket.base.members.insert("uuid", UUID);
    bracket.base.members.insert("metadata", vec![supplier]);
    let mut definitions = Definitions::new();
    let mut instance = Instance::new(definitions.add(bracket), Transform::identity());
    instance.base.members = entry(&[("partNumber", "B-100-1"), ("uuid", UUID)]);
    let mut root = Collection::new("file", vec![instance.into()]);
    root.base.members.insert("Title", "Bracket");
    let names = ["Application", "BambuStudio:3mfVersion", "License"];
    root.base
        .members
        .insert("metadata", Vec::from(names.map(|name| entry(&[("name", name), ("value", "read")]))));
    let model = Model::new(root, definitions).unwrap();

    for slicer in SLICERS {
        let written = Written::new(&model, slicer);
        let once = [
            UUID,
            r#""B-100""#,
            r#""B-100-1""#,
            r#"xmlns:ns2="urn:shop""#,
            r#""ns2:supplier">a &amp; b<"#,
            r#""Title">Bracket<"#,
            r#""scadkit:License">read<"#,
            ">read<",
        ];
        assert_eq!(once.map(|text| written.count(text)), [1; 8], "{}", written.xml);
        let holders = ["<object ", "<component ", "<item ", "<build"].map(|tag| written.count(tag));
        assert_eq!(written.count("p:UUID="), holders.iter().sum::<usize>());
        assert_eq!(written.bytes, Written::new(&model, slicer).bytes);
    }
}

#[test]
fn thousands_of_parts_are_grouped_and_drawn() {
    let mut definitions = Definitions::new();
    let brick = definitions.add(part("brick", vec![colored("red", cube([0.0; 3], 1.0))], &[]));
    let rows = (0..2_000).map(|i| at(brick, [f64::from(i % 100), f64::from(i / 100 * 2), 0.0]));
    let written = Written::new(&model(rows.collect(), definitions), Slicer::Any);
    assert_eq!((written.count("<item "), written.count("<mesh>")), (20, 1));
    assert_eq!(solids(&read("3mf", &written.bytes).unwrap()).len(), 2_000);

    assert!(
        String::from_utf8(unpacked(&written.bytes, "_rels/.rels"))
            .unwrap()
            .contains("/Metadata/thumbnail.png")
    );
    let mut png = png::Decoder::new(Cursor::new(unpacked(&written.bytes, "Metadata/thumbnail.png")))
        .read_info()
        .unwrap();
    let mut pixels = vec![0; 128 * 128 * 3];
    png.next_frame(&mut pixels).unwrap();
    assert!(pixels.chunks(3).filter(|rgb| rgb[0] > rgb[1]).count() > 1_000);
}

#[test]
fn a_separate_part_leaves_the_part_around_it() {
    let mut definitions = Definitions::new();
    let inner = [("a", 0.0), ("b", 1.0), ("c", 5.0)].map(|(name, x)| {
        let properties = [("separate", Value::Bool(name == "b"))];
        at(definitions.add(part(name, vec![cube([x, 0.0, 0.0], 1.0).into()], &properties)), [0.0; 3])
    });
    let outer = definitions.add(part("outer", inner.into(), &[]));
    assert_objects(&model(vec![at(outer, [0.0, 7.0, 0.0])], definitions), &["outer: a 1, c 1", "b: b 1"]);
}

#[test]
fn the_labels_of_merged_components_get_a_note() {
    let mut wheel = part("wheel", vec![cube([0.0; 3], 1.0).into()], &[]);
    wheel.base.members.insert("partNumber", "W-1");
    let wagon = of_parts([wheel, part("body", vec![cube([1.0, 0.0, 0.0], 1.0).into()], &[])]);
    for slicer in SLICERS {
        let written = Written::new(&wagon, slicer);
        let is_noted = written.notes.iter().any(|note| note.ends_with("part numbers"));
        assert_eq!((is_noted, written.count("W-1") == 0), (slicer == Slicer::Prusa, slicer == Slicer::Prusa));
    }
}
