//! 3MF in both directions.

mod common;

use std::io::{self, Cursor, Write};

use common::{notes, read, solids, wedge, write, write_with};
use scadkit_converters::{Input, Limit, ReadOptions, format_named};
use scadkit_objects::{Collection, Color, Definition, Definitions, Instance, Mesh, Model, Object};
use scadkit_objects::{RenderMaterial, Transform, Units};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";

/// A package whose first part is its root model.
fn package(parts: &[(&str, &str)]) -> Vec<u8> {
    let root = parts[0].0;
    let relationships = format!(
        r#"<Relationships><Relationship Target="/{root}" Type="{SCHEMAS}/2013/01/3dmodel"/></Relationships>"#
    );
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, text) in [("_rels/.rels", relationships.as_str())].iter().chain(parts) {
        zip.start_file(*path, SimpleFileOptions::DEFAULT).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn document(attributes: &str, resources: &str, build: &str) -> String {
    format!(
        r#"<model xmlns="{SCHEMAS}/core/2015/02" xmlns:m="{SCHEMAS}/material/2015/02" xmlns:q="{SCHEMAS}/production/2015/06" {attributes}>
<resources>{resources}</resources>
<build>{build}</build></model>"#
    )
}

/// The wedge as object 1, with more attributes for the object and for its last triangle.
fn wedge_object(object: &str, triangle: &str) -> String {
    let vertex = |[x, y, z]: &[f64; 3]| format!(r#"<vertex x="{x}" y="{y}" z="{z}"/>"#);
    let vertices: String = wedge().vertices().iter().map(vertex).collect();
    format!(
        r#"<object id="1" {object}><mesh><vertices>{vertices}</vertices><triangles><triangle v1="0" v2="2" v3="1"/>
<triangle v1="0" v2="1" v3="3"/><triangle v1="1" v2="2" v3="3"/><triangle v1="0" v2="3" v3="2" {triangle}/>
</triangles></mesh></object>"#
    )
}

fn built(resources: &str) -> Vec<u8> {
    package(&[("a.model", &document("", resources, r#"<item objectid="1"/>"#))])
}

fn xml_of(bytes: Vec<u8>) -> String {
    io::read_to_string(ZipArchive::new(Cursor::new(bytes)).unwrap().by_name("3D/3dmodel.model").unwrap())
        .unwrap()
}

fn painted(name: &str, color: Color) -> Mesh {
    wedge().with_material(RenderMaterial::new(name, color))
}

fn colors(model: &Model) -> Vec<Option<Color>> {
    model
        .resolve(model.units())
        .meshes()
        .map(|placed| placed.material.map(|material| material.diffuse))
        .collect()
}

#[test]
fn instances_keep_their_places_and_inherited_colours_and_neither_mirror_nor_shear() {
    let mut definitions = Definitions::new();
    let mut peg = Definition::new("peg", vec![wedge().into()]);
    peg.base.units = Some(Units::Centimeters);
    let peg = definitions.add(peg);
    let mirror = Transform::translation([1.0, 2.0, 3.0]) * Transform::scaling([1.0, -1.0, 1.0]);
    let pegs = [Transform::identity(), mirror].map(|transform| Instance::new(peg, transform).into());
    let pair = definitions.add(Definition::new("pair", pegs.into()));
    let shear = Transform::from_rows([1., 0.5, 0., 7., 0., 1., 0., 8., 0., 0., -2., 9., 0., 0., 0., 1.]);
    let mut red = Instance::new(pair, shear);
    red.base.material = Some(RenderMaterial::new("red", Color::rgb(255, 0, 0)).into());
    let root = Collection::new("rack", vec![red.into(), Instance::new(pair, Transform::identity()).into()]);
    let model = Model::new(root, definitions).unwrap();

    let bytes = write("3mf", &model);
    assert_eq!(bytes, write("3mf", &model));
    let back = read("3mf", bytes).unwrap();
    // What has no colour gets a default one.
    let red = |color: Option<Color>| color == Some(Color::rgb(255, 0, 0));
    let measures = |model| {
        let mut measures: Vec<_> = (solids(model).iter().zip(colors(model)))
            .map(|(solid, color)| format!("{:?} {} {}", solid.bounds(), solid.volume(), red(color)))
            .collect();
        measures.sort();
        measures
    };
    assert_eq!(measures(&back), measures(&model));
    for placed in back.resolve(Units::Millimeters) {
        let axes = placed.transform.matrix();
        assert_eq!((placed.transform.is_mirrored(), axes.column(0).dot(&axes.column(1))), (false, 0.0));
    }
}

#[test]
fn a_part_of_several_colours_is_one_item_and_names_stay_text() {
    let name = "lid \"<&>'\n../é";
    let meshes =
        vec![painted("red", Color::rgb(255, 0, 0)).into(), painted("<b>", Color::rgb(0, 0, 255)).into()];
    let mut definitions = Definitions::new();
    let lid = definitions.add(Definition::new(name, meshes));
    let mut root =
        Collection::new(format!("{name}\0"), vec![Instance::new(lid, Transform::identity()).into()]);
    root.base.units = Some(Units::Inches);
    root.base.members.insert("LicenseTerms", "CC0 & free");
    let model = Model::new(root, definitions).unwrap();

    let xml = xml_of(write("3mf", &model));
    assert_eq!((xml.matches("<item ").count(), xml.matches("<component ").count()), (1, 2));
    let back = read("3mf", write("3mf", &model)).unwrap();
    assert_eq!((back.units(), colors(&back)), (Units::Inches, colors(&model)));
    assert_eq!(back.definitions().iter().filter(|(_, definition)| definition.name == name).count(), 1);
    assert!(matches!(&**back.root(), Object::Collection(root) if root.name == format!("{name}\u{fffd}")));
    assert_eq!(back.root().base().members, model.root().base().members);
}

#[test]
fn deep_instances_are_not_expanded() {
    let mut definitions = Definitions::new();
    let mut inner = definitions.add(Definition::new("leaf", vec![wedge().into()]));
    for _ in 0..5_000 {
        let twice = [1.0, -1.0].map(|x| Instance::new(inner, Transform::scaling([x, 1.0, 1.0])).into());
        inner = definitions.add(Definition::new("level", twice.into()));
    }
    let model = Model::new(Instance::new(inner, Transform::identity()), definitions).unwrap();
    assert_eq!(read("3mf", write("3mf", &model)).unwrap().counts().triangles, u64::MAX);
    let limited = write_with("3mf", &model, |options| options.limits.triangles = 100);
    assert_eq!(limited.unwrap_err().limit(), Some(Limit::Triangles));
}

#[test]
fn colours_on_triangles_leave_a_solid_closed_both_ways() {
    let groups = r##"<basematerials id="5"><base name="red" displaycolor="#FF0000"/></basematerials>
<m:colorgroup id="6"><m:color color="#00ff00"/><m:color color="#0000ff80"/></m:colorgroup>"##;
    let object = wedge_object(r#"pid="5" pindex="0""#, r#"pid="6" p1="0" p2="1" p3="0""#);
    let bytes = write("3mf", &read("3mf", built(&format!("{groups}{object}"))).unwrap());
    let [mesh] = solids(&read("3mf", &bytes).unwrap()).try_into().unwrap();
    let shades = |face: &[u32]| Vec::from_iter(face.iter().map(|&i| mesh.colors()[i as usize].to_string()));
    let faces: Vec<_> = mesh.faces().map(shades).collect();
    assert_eq!(faces[0], ["#ff0000"; 3]);
    assert_eq!(faces[3], ["#00ff00", "#0000ff80", "#00ff00"]);
    assert_eq!((mesh.is_closed(), xml_of(bytes).matches("<vertex ").count()), (true, 4));
}

#[test]
fn mixed_and_layered_materials_become_one_colour() {
    let groups = r##"<basematerials id="5"><base name="a" displaycolor="#c80000"/><base name="b" displaycolor="#0000c8"/></basematerials>
<m:compositematerials id="6" matid="5" matindices="0 1"><m:composite values="0.3 0.1"/></m:compositematerials>
<m:colorgroup id="7"><m:color color="#00ffff"/></m:colorgroup><m:texture2dgroup id="8"/>
<m:multiproperties id="9" pids="6 7 8" blendmethods="multiply"><multi pindices="0"/><m:multi pindices="0 9"/></m:multiproperties>"##;
    for (group, color) in [(6, Some(Color::rgb(150, 0, 50))), (9, Some(Color::rgb(0, 0, 50))), (8, None)] {
        let object = wedge_object(&format!(r#"pid="{group}" pindex="0""#), "");
        assert_eq!(colors(&read("3mf", built(&format!("{groups}{object}"))).unwrap()), [color]);
    }
}

#[test]
fn meshes_may_lie_in_other_parts() {
    let component = r#"<object id="1"><components>
<component q:path="/3D/my%20part.MODEL" objectid="1" transform="0 1 0 -1 0 0 0 0 1 1000 0 0"/></components></object>"#;
    let item = r#"<item objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 5000"/>"#;
    let root = document(r#"unit="micron" requiredextensions="q m""#, component, item);
    let other = document("", &wedge_object("", ""), "");
    let model = read("3mf", package(&[("3D/root.model", &root), ("3D/My part.model", &other)])).unwrap();
    let bounds = model.resolve(Units::Millimeters).bounds().unwrap();
    assert_eq!((bounds.min, bounds.max), ([-5.0, 0.0, 5.0], [1.0, 6.0, 11.0]));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let error = |bytes: Vec<u8>| read("3mf", bytes).unwrap_err().to_string();
    let alone = |text: &str| package(&[("a.model", text)]);
    let sound = wedge_object("", "");
    assert_eq!(
        error(built(&sound.replace(r#"v1="1""#, r#"v1="9""#))),
        "line 3: in \"/a.model\", the triangle uses vertex 9, but there are only 4"
    );
    for (bytes, cause) in [
        (b"solid".to_vec(), "not 3MF"),
        (built(""), "there is no object 1"),
        (built(&sound.repeat(2)), "two objects have the id 1"),
        (built(&sound.replace("\"6\"", "\"NaN\"")), "expected a finite number as `x`, found \"NaN\""),
        (built(&wedge_object(r#"pid="3""#, "")), "no property group 3"),
        (built(r#"<object id="1"><components><component objectid="1"/></components></object>"#), "cycle"),
        (built(&"<a>".repeat(300)), "the limit on nesting"),
        (
            alone(&document("", "", r#"<item objectid="1" q:path="../b.model"/>"#)),
            "has no part \"../b.model\"",
        ),
        (
            alone(&document(r#"xmlns:b="urn:beams" requiredextensions="b""#, "", "")),
            "requires the extension \"urn:beams\"",
        ),
        (alone(r#"<!DOCTYPE model [<!ENTITY x SYSTEM "other.txt">]><model/>"#), "DOCTYPE"),
        (alone(document("", "", "").trim_end_matches("</model>")), "ends in the middle"),
    ] {
        let message = error(bytes);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn unpacking_has_a_limit() {
    let bytes = built(&(wedge_object("", "") + &" ".repeat(100_000)));
    let mut options = ReadOptions::default();
    options.limits.unpacked_bytes = 100_000;
    let refused = format_named("3mf").unwrap().read(Input::new(&bytes), &options);
    assert_eq!(refused.unwrap_err().limit(), Some(Limit::UnpackedBytes));
    assert_eq!(solids(&read("3mf", bytes).unwrap())[0].volume(), 36.0);
}

#[test]
fn a_support_is_noted_and_endless_layers_are_refused() {
    assert!(notes("3mf", built(&wedge_object(r#"type="support""#, ""))).contains("support"));
    let layers = format!(r#"<m:multiproperties id="2" pids="{}"/>"#, "3 ".repeat(1_000));
    assert!(read("3mf", built(&layers)).unwrap_err().to_string().contains("more than 256 layers"));
}
