//! Reading what slicers add to 3MF, and the part numbers, UUIDs and metadata of any 3MF.

mod common;

use std::io::{Cursor, Write};

use common::{notes, read, solids, write};
use scadkit_converters::{Input, Limit, ReadOptions, format_named};
use scadkit_objects::printing::{Role, SlicerVolume};
use scadkit_objects::{Color, Definition, Model, Object, Units};
use serde_json::json;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
const BAMBU_OBJECTS: &str = "Metadata/model_settings.config";
const BAMBU_SETTINGS: &str = "Metadata/project_settings.config";
const PRUSA_OBJECTS: &str = "Metadata/Slic3r_PE_model.config";
const PRUSA_SETTINGS: &str = "Metadata/Slic3r_PE.config";
const FILAMENTS: (&str, &str) =
    (BAMBU_SETTINGS, r##"{"filament_colour": ["#FFFFFF", "#FF0000", "#00ff00", "#0000FF80"]}"##);

fn document(content: &str) -> String {
    format!(
        r#"<model xmlns="{SCHEMAS}/core/2015/02" xmlns:p="{SCHEMAS}/production/2015/06" xmlns:x="urn:x">{content}</model>"#
    )
}

fn package(content: &str, parts: &[(&str, &str)]) -> Vec<u8> {
    let relationships = format!(
        r#"<Relationships><Relationship Target="/a.model" Type="{SCHEMAS}/2013/01/3dmodel"/></Relationships>"#
    );
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, text) in
        [("_rels/.rels", &*relationships), ("a.model", &document(content))].iter().chain(parts)
    {
        zip.start_file(*path, SimpleFileOptions::DEFAULT).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A package whose build has object 1.
fn project(resources: &str, parts: &[(&str, &str)]) -> Vec<u8> {
    package(&format!(r#"<resources>{resources}</resources><build><item objectid="1"/></build>"#), parts)
}

/// One mesh of cubes, each given by its least and greatest coordinate.
fn cubes(spans: &[[i32; 2]]) -> String {
    let (mut vertices, mut triangles) = (String::new(), String::new());
    for (cube, span) in spans.iter().enumerate() {
        for corner in 0..8 {
            let [x, y, z] = [0, 1, 2].map(|axis| span[corner >> axis & 1]);
            vertices += &format!(r#"<vertex x="{x}" y="{y}" z="{z}"/>"#);
        }
        for side in [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]] {
            let [a, b, c, d] = side.map(|corner| 8 * cube + corner);
            triangles +=
                &format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}"/><triangle v1="{a}" v2="{c}" v3="{d}"/>"#);
        }
    }
    format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>")
}

fn object(id: u32, content: &str) -> String {
    format!(r#"<object id="{id}">{content}</object>"#)
}

fn group(id: u32, components: &[&str]) -> String {
    let components: String = components.iter().map(|it| format!("<component {it}/>")).collect();
    object(id, &format!("<components>{components}</components>"))
}

/// Settings written as `key=value key=value`.
fn settings(pairs: &str) -> String {
    let pairs = pairs.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    pairs.map(|(key, value)| format!(r#"<metadata key="{key}" value="{value}"/>"#)).collect()
}

fn part(id: u32, kind: &str, pairs: &str) -> String {
    format!(r#"<part id="{id}" subtype="{kind}">{}</part>"#, settings(pairs))
}

/// The volume that is this one of the [`cubes`].
fn volume(cube: u32, pairs: &str) -> String {
    format!(r#"<volume firstid="{}" lastid="{}">{}</volume>"#, 12 * cube, 12 * cube + 11, settings(pairs))
}

/// The settings of object 1.
fn config(pairs: &str, volumes: &[String]) -> String {
    format!("<config>{}</config>", object(1, &(settings(pairs) + &volumes.concat())))
}

fn named<'a>(model: &'a Model, name: &str) -> &'a Definition {
    model.definitions().iter().map(|(_, it)| it).find(|it| it.name == name).expect(name)
}

/// The name, filament, colour and volume of each mesh, all of which must be in parts.
fn parts(model: &Model) -> Vec<String> {
    let meshes = model.resolve(Units::Millimeters).meshes();
    let describe = meshes.map(|placed| {
        let part = &model.definitions()[placed.definition.unwrap()];
        assert!(part.has_flag(Definition::IS_PART));
        let color = placed.material.map(|material| material.diffuse.to_string()).unwrap_or_default();
        format!(
            "{} {} {color} {:.0}",
            part.name,
            part.parameters.to_json()["extruder"],
            placed.object.volume()
        )
    });
    describe.collect()
}

/// The name, role, least x and volume of each slicer volume.
fn unprinted(object: &Definition) -> Vec<(String, Role, f64, f64)> {
    let volumes = SlicerVolume::all_in(&object.base).unwrap().into_iter();
    volumes.map(|it| (it.name, it.role, it.mesh.bounds().unwrap().min[0], it.mesh.volume().round())).collect()
}

#[test]
fn a_bambu_object_has_parts_on_filaments_and_volumes_that_are_not_drawn() {
    let meshes = object(2, &cubes(&[[0, 20]])) + &object(1, &cubes(&[[0, 10]]));
    let meshes = document(&format!("<resources>{meshes}</resources>"));
    let bracket = group(
        1,
        &[
            r#"p:path="/b.model" objectid="2""#,
            r#"p:path="/b.model" objectid="1" transform="-1 0 0 0 1 0 0 0 1 25 15 15""#,
            r#"p:path="/b.model" objectid="1" transform="1 0 0 0 1 0 0 0 1 -5 -5 -5""#,
            r#"p:path="/b.model" objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 20""#,
        ],
    );
    let volumes = [
        part(2, "normal_part", "name=body source_file=a.stl"),
        part(1, "negative_part", "name=notch"),
        part(1, "modifier_part", "name=dense wall_loops=5 extruder=3"),
        part(1, "normal_part", "name=knob extruder=4"),
    ];
    let config = config("name=bracket extruder=2", &volumes);
    let bytes = project(&bracket, &[("b.model", &meshes), (BAMBU_OBJECTS, &config), FILAMENTS]);
    assert_eq!(notes("3mf", &bytes), "");

    let model = read("3mf", bytes).unwrap();
    assert_eq!(parts(&model), ["body 2 #ff0000 8000", "knob 4 #0000ff 1000"]);
    let bracket = named(&model, "bracket");
    assert_eq!(
        unprinted(bracket),
        [("notch".into(), Role::Negative, 15.0, 1000.0), ("dense".into(), Role::Modifier, -5.0, 1000.0)]
    );
    let dense = &SlicerVolume::all_in(&bracket.base).unwrap()[1];
    assert_eq!(dense.parameters.to_json(), json!({"wall_loops": "5", "extruder": 3}));
    assert_eq!(bracket.parameters.to_json(), json!({"separate": true}));
    let filaments = json!({"filaments": ["#FFFFFF", "#FF0000", "#00FF00", "#0000FF"]});
    assert_eq!(model.root().base().members.to_json(), filaments);
}

#[test]
fn nested_components_are_volumes_of_the_outermost_object() {
    let moved = r#"transform="1 0 0 0 1 0 0 0 1 3 0 0""#;
    let resources = object(3, &cubes(&[[0, 2]]))
        + &object(4, &cubes(&[[0, 20]]))
        + &group(2, &[&format!(r#"objectid="3" {moved}"#)])
        + &group(1, &[&format!(r#"objectid="2" {moved}"#), r#"objectid="4""#]);
    let config = config("name=box", &[part(3, "negative_part", "")]);
    let model = read("3mf", project(&resources, &[(BAMBU_OBJECTS, &config), FILAMENTS])).unwrap();
    assert_eq!(parts(&model), ["box 1 #ffffff 8000"]);
    assert_eq!(unprinted(named(&model, "box")), [(String::new(), Role::Negative, 6.0, 8.0)]);

    let labelled = resources.replace(r#"objectid="3""#, r#"objectid="3" p:UUID="a""#);
    assert!(notes("3mf", project(&labelled, &[(BAMBU_OBJECTS, &config)])).contains("UUIDs"));
    let cycle = project(&group(1, &[r#"objectid="1""#]), &[(BAMBU_OBJECTS, &config)]);
    assert!(read("3mf", cycle).unwrap_err().to_string().contains("cycle"));
}

#[test]
fn a_prusa_object_is_divided_by_runs_of_triangles() {
    let mesh = object(1, &cubes(&[[0, 20], [20, 22], [15, 25], [0, 1], [1, 2], [3, 2]]));
    let volumes = [
        volume(0, "name=body volume_type=ModelPart extruder=0"),
        volume(1, "name=knob modifier=0 extruder=2"),
        volume(2, "name=notch volume_type=NegativeVolume modifier=1"),
        volume(3, "name=old modifier=1"),
        volume(4, "name=no modifier=1 volume_type=SupportBlocker"),
        volume(5, "name=inverted volume_type=SupportEnforcer"),
    ];
    let config = config("name=bracket", &volumes);
    let colors = "; generated\n\n; extruder_colour = \"\";#00FF00\n; filament_colour = #FF8000;#FF8000\n";
    for (objects, settings) in [
        (PRUSA_OBJECTS, PRUSA_SETTINGS),
        ("Metadata/SuperSlicer_model.config", "Metadata/SuperSlicer.config"),
    ] {
        let bytes = project(&mesh, &[(objects, &config), (settings, colors)]);
        assert_eq!(notes("3mf", &bytes), "");
        let model = read("3mf", bytes).unwrap();
        assert_eq!(parts(&model), ["body 1 #ff8000 8000", "knob 2 #00ff00 8"]);
        let expected = [
            ("notch".into(), Role::Negative, 15.0, 1000.0),
            ("old".into(), Role::Modifier, 0.0, 1.0),
            ("no".into(), Role::SupportBlocker, 1.0, 1.0),
            ("inverted".into(), Role::SupportEnforcer, 2.0, 1.0),
        ];
        assert_eq!(unprinted(named(&model, "bracket")), expected);
    }
}

#[test]
fn an_object_of_one_part_is_one_definition_for_all_its_copies() {
    let resources = object(1, &cubes(&[[0, 20], [15, 25]])) + &group(2, &[r#"objectid="1""#]);
    let content = format!(
        r#"<resources>{resources}</resources><build><item objectid="1"/><item objectid="2"/></build>"#
    );
    let config = config("name=bracket", &[volume(0, ""), volume(1, "volume_type=NegativeVolume")]);
    let model = read("3mf", package(&content, &[(PRUSA_OBJECTS, &config)])).unwrap();
    assert_eq!((model.definitions().len(), parts(&model)), (1, vec!["bracket null  8000".to_owned(); 2]));
    assert_eq!(unprinted(named(&model, "bracket")), [(String::new(), Role::Negative, 15.0, 1000.0)]);
}

#[test]
fn painted_triangles_get_their_filaments_and_the_solid_stays_closed() {
    let (white, red) = (Color::rgb(255, 255, 255), Color::rgb(255, 0, 0));
    let (green, blue) = (Color::rgb(0, 255, 0), Color::rgb(0, 0, 255));
    let config = config("", &[]);
    for attribute in ["paint_color", "slic3rpe:mmu_segmentation"] {
        for (code, color, note) in [
            ("8", red, ""),
            ("0C", green, ""),
            ("1C", blue, ""),
            ("881", red, ""),
            // Of three pieces, the first is as large as the other two.
            ("801C2", blue, "borders of paint"),
            ("000883180C3", white, "unknown encoding"),
            ("800083883", red, "borders of paint"),
            ("81", white, "unknown encoding"),
            ("0FC", white, "no colour for their filaments"),
        ] {
            let mesh =
                cubes(&[[0, 20]]).replacen("<triangle ", &format!(r#"<triangle {attribute}="{code}" "#), 1);
            let bytes = project(&object(1, &mesh), &[(BAMBU_OBJECTS, &config), FILAMENTS]);
            let notes = notes("3mf", &bytes);
            assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{code}: {notes}");
            let [solid] = solids(&read("3mf", bytes).unwrap()).try_into().unwrap();
            let color_of = |face: &[u32]| solid.colors().get(face[0] as usize).copied().unwrap_or(white);
            let colors: Vec<_> = solid.faces().map(color_of).collect();
            assert_eq!(
                (colors[0], &colors[1..], solid.is_closed()),
                (color, &[white; 11][..], true),
                "{code}"
            );
        }
    }
}

#[test]
fn one_note_names_what_is_left_out() {
    let mesh = cubes(&[[0, 20], [0, 1], [0, 2]]).replacen(
        "<triangle ",
        r#"<triangle paint_seam="4" paint_supports="8" "#,
        1,
    );
    let content = format!(
        r#"<resources>{}</resources><build><item objectid="1" printable="0"/></build>"#,
        object(1, &mesh)
    );
    let config = config("layer_height=0.1", &[volume(0, ""), volume(1, "volume_type=Future")]);
    let config = config.replace("</config>", "<plate/><plate/></config>");
    let others = ["Metadata/layer_config_ranges.xml", "Metadata/plate_1.gcode"].map(|path| (path, ""));
    let bytes = package(&content, &[(PRUSA_OBJECTS, &config), (BAMBU_SETTINGS, "{,"), others[0], others[1]]);
    let note = notes("3mf", &bytes);
    assert_eq!(note.lines().count(), 1);
    for words in [
        "painted seams",
        "painted supports",
        "not to be printed",
        "print settings",
        "plates",
        "ranges of layers",
        "G-code",
        "no volume",
        "\"Future\"",
        BAMBU_SETTINGS,
    ] {
        assert!(note.contains(words), "{words}: {note}");
    }
    assert_eq!(solids(&read("3mf", bytes).unwrap()).len(), 1);
}

#[test]
fn a_modifier_of_cura_is_noted() {
    for (value, is_noted) in [("True", true), ("False", false)] {
        let group =
            format!(r#"<metadatagroup><metadata name="cura:infill_mesh">{value}</metadata></metadatagroup>"#);
        let note = notes("3mf", project(&object(1, &(group + &cubes(&[[0, 1]]))), &[]));
        assert_eq!(note.contains("Cura's modifiers"), is_noted);
    }
}

#[test]
fn errors_name_the_cause() {
    let with = |config: &str| project(&object(1, &cubes(&[[0, 20]])), &[(PRUSA_OBJECTS, config)]);
    for (bytes, cause) in [
        (package("<resources/><build/>", &[("Metadata/plate_1.gcode", "G28")]), "holds only G-code"),
        (with(&config("", &[volume(1, "")])), "the triangles 12 to 23, but the object has 12"),
        (with(&config("extruder=red", &[])), "found \"red\""),
        (with("<config><object id=\"1\">"), "Slic3r_PE_model.config\", the XML ends"),
    ] {
        let message = read("3mf", bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }

    let mut options = ReadOptions::default();
    options.limits.triangles = 100;
    let repeated = with(&config("", &vec![volume(0, "modifier=1"); 9]));
    let refused = format_named("3mf").unwrap().read(Input::new(&repeated), &options);
    assert_eq!(refused.unwrap_err().limit(), Some(Limit::Triangles));

    options.limits.repeated_values = 100;
    let repeated = with(&config(&format!("name={}", "n".repeat(60)), &vec![volume(0, ""); 2]));
    let refused = format_named("3mf").unwrap().read(Input::new(&repeated), &options);
    assert_eq!(refused.unwrap_err().limit(), Some(Limit::RepeatedValues));
}

#[test]
fn part_numbers_uuids_and_metadata_are_kept_through_json() {
    let content = format!(
        r#"<metadata name="Title">kit</metadata><metadata name="Designer">Ada</metadata>
<metadata name="CreationDate" type="xs:date" preserve="1">2020-01-01</metadata><metadata name="Designer">Bo</metadata>
<resources><object id="1" name="bracket" partnumber="B-100" p:UUID="a">
<metadatagroup><metadata name="x:supplier">A &amp; B</metadata></metadatagroup>{}</object>{}</resources>
<build p:UUID="c"><item objectid="2" partnumber="B-100-1" p:UUID="d">
<metadatagroup><metadata name="x:lot">7</metadata></metadatagroup></item></build>"#,
        cubes(&[[0, 20]]),
        group(2, &[r#"objectid="1" p:UUID="b""#]),
    );
    let model = read("3mf", package(&content, &[])).unwrap();
    let model = read("json", write("json", &model)).unwrap();

    let Object::Collection(root) = &**model.root() else { panic!("the root is no collection") };
    let date = json!({"name": "CreationDate", "value": "2020-01-01", "type": "xs:date", "preserve": true});
    let members = root.base.members.to_json();
    assert_eq!(
        (&*root.name, &members["Designer"], &members["buildUuid"]),
        ("kit", &json!("Ada"), &json!("c"))
    );
    assert_eq!(members["metadata"], json!([date, {"name": "Designer", "value": "Bo"}]));
    let lot = json!({"name": "x:lot", "value": "7", "namespace": "urn:x"});
    let item = json!({"partNumber": "B-100-1", "uuid": "d", "metadata": [lot]});
    assert_eq!(root.elements[0].base().members.to_json(), item);
    assert_eq!(named(&model, "object 2").contents[0].base().members.to_json(), json!({"uuid": "b"}));
    let supplier = json!({"name": "x:supplier", "value": "A & B", "namespace": "urn:x"});
    let bracket = json!({"partNumber": "B-100", "uuid": "a", "metadata": [supplier]});
    assert_eq!(named(&model, "bracket").base.members.to_json(), bracket);
}
