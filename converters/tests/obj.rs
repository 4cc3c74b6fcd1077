//! OBJ and MTL in both directions.

mod common;

use std::collections::BTreeMap;
use std::io::{self, Write};

use common::{notes, read, solids, wedge, write, write_with};
use scadkit_converters::{Input, ReadOptions, Reading, Resolver, Sink, WriteOptions, format_named};
use scadkit_objects::{
    Collection, Color, Definition, Definitions, Instance, Mesh, Model, RenderMaterial, Transform,
};

const VERTICES: &str = "v 0 0 0\nv 6 0 0\nv 0 6 0\nv 0 0 6\n";
const FACES: &str = "f -4 -2 -3\nf -4 -3 -1\nf -3 -2 -1\nf -4 -1 -2\n";

#[derive(Default)]
struct Folder {
    obj: Vec<u8>,
    others: BTreeMap<String, Vec<u8>>,
}

impl Folder {
    fn new(obj: &str, name: &str, mtl: &str) -> Self {
        Self { obj: obj.into(), others: [(name.into(), mtl.into())].into() }
    }

    fn open(&self) -> Result<Reading, String> {
        let input = Input::new(&self.obj).with_resolver(self);
        format_named("obj").unwrap().read(input, &ReadOptions::default()).map_err(|error| error.to_string())
    }
}

impl Sink for Folder {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        Ok(&mut self.obj)
    }

    fn stem(&self) -> &str {
        "../my box"
    }

    fn create(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        Ok(self.others.entry(name.to_owned()).or_default())
    }
}

impl Resolver for Folder {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.others.get(path).cloned().ok_or(io::ErrorKind::NotFound.into())
    }
}

fn name(mesh: &Mesh) -> &str {
    mesh.base.members.get("name").unwrap().as_str().unwrap()
}

fn brass() -> RenderMaterial {
    let mut brass = RenderMaterial::new("brass", Color::rgb(181, 166, 66));
    (brass.opacity, brass.metalness, brass.roughness, brass.emissive) = (0.3, 1.0, 0.25, Color::rgb(1, 2, 3));
    brass
}

/// A brass part, its mirror image, and a mesh without a material.
fn model(part_name: &str) -> Model {
    let mut definitions = Definitions::new();
    let part = definitions.add(Definition::new(part_name, vec![wedge().with_material(brass()).into()]));
    let placed = |x| Instance::new(part, Transform::scaling([x, 1.0, 1.0])).into();
    Model::new(Collection::new("box", vec![placed(2.0), placed(-1.0), wedge().into()]), definitions).unwrap()
}

#[test]
fn names_and_materials_come_back() {
    let mut folder = Folder::default();
    format_named("obj")
        .unwrap()
        .write(&model("lid\nv 1 #\\"), &mut folder, &WriteOptions::default())
        .unwrap();
    assert_eq!(Vec::from_iter(folder.others.keys()), ["..%2Fmy box.mtl"]);

    let meshes = solids(&folder.open().unwrap().model);
    let found: Vec<_> =
        meshes.iter().map(|mesh| (name(mesh), mesh.volume(), mesh.base.material.as_deref())).collect();
    assert_eq!(
        found,
        [("box", 36.0, None), ("lid_v_1", 72.0, Some(&brass())), ("lid_v_1_2", 36.0, Some(&brass()))]
    );
}

#[test]
fn a_single_file_has_no_materials_and_says_so() {
    let (bytes, notes) = write_with("obj", &model("lid"), |_| {}).unwrap();
    assert!(!String::from_utf8(bytes).unwrap().contains("mtl"));
    assert!(matches!(&notes[..], [note] if note.to_string().contains("colours (they need an MTL file")));
}

#[test]
fn polygons_and_vertex_colours_are_kept() {
    let text = "v 0 0 0 1 0 0\nv 4 0 0 1 0 0\nv 4 4 0 0 0 1\nv 2 1 0 0 0 1\nv 0 4 0 0 0 1\nf 1/1 2//1 3/1/1 \\\n 4 5";
    let mesh = &solids(&read("obj", write("obj", &read("obj", text).unwrap())).unwrap())[0];
    assert_eq!((mesh.faces().len(), mesh.area()), (1, 10.0));
    assert_eq!(mesh.colors()[1..3], [Color::rgb(255, 0, 0), Color::rgb(0, 0, 255)]);
}

#[test]
fn groups_are_parts_unless_they_only_make_a_solid_together() {
    let sides = FACES.replacen("f", "g bottom\nf", 1).replace("f -3", "g top\nf -3");
    let meshes =
        solids(&read("obj", format!("o box\ng left hinge\n{VERTICES}{FACES}{VERTICES}{sides}")).unwrap());
    let found: Vec<_> = meshes.iter().map(|mesh| (name(mesh), mesh.is_closed())).collect();
    assert_eq!(found, [("left hinge", true), ("box", true)]);
}

#[test]
fn a_cavity_stays_in_its_solid() {
    let cavity = "g inner\nv 1 1 1\nv 1 2 1\nv 2 1 1\nv 1 1 2\n";
    let meshes = solids(&read("obj", format!("g outer\n{VERTICES}{FACES}{cavity}{FACES}")).unwrap());
    assert!(matches!(&meshes[..], [hollow] if (hollow.volume() - 215.0 / 6.0).abs() < 1e-12));
}

#[test]
fn text_is_read_as_people_save_it() {
    let text = format!("# C:\\models\\\no größe #2 # note\n{VERTICES}{}", FACES.trim_end());
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = text.replace('\n', "\r\n").replace(" 0", "\u{a0}0").chars().map(|c| c as u8).collect();
    for bytes in [utf16, latin, format!("\u{feff}{text}").replace('\n', "\r").into_bytes()] {
        let mesh = &solids(&read("obj", bytes).unwrap())[0];
        assert_eq!((name(mesh), mesh.volume()), ("größe #2", 36.0));
    }
}

#[test]
fn what_is_not_read_is_named_in_one_note() {
    let obj = format!("mtllib gone.mtl sub\\a.mtl\nusemtl Material #2\n{VERTICES}{FACES}l 1 2");
    let reading =
        Folder::new(&obj, "sub/a.mtl", "newmtl Material #2\nKd 0.2\nTr 0.25\nmap_Kd a.png").open().unwrap();
    let material = solids(&reading.model).remove(0).base.material.unwrap();
    assert_eq!((material.diffuse, material.opacity), (Color::rgb(51, 51, 51), 0.75));
    let [note] = &reading.notes[..] else { panic!("not one note") };
    assert!(["points and lines", "textures", "gone.mtl"].iter().all(|lost| note.to_string().contains(lost)));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (text, message) in [
        (
            "v 0 \\\n0 0\nv 1,5 0 0",
            "line 3: expected a finite number, found \"1,5\" (a number needs a decimal point, not a comma)",
        ),
        ("v 0 0 0\nf 1 1 3\nv 1 1 1", "line 2: the face uses vertex 3, but there are only 2"),
        ("v 0 0 0\nf 1 1 -2", "line 2: expected one of the 1 vertices so far, found \"-2\""),
        ("f 0 1 2", "line 1: expected the number of a vertex, counted from 1, found \"0\""),
        ("\n<html>", "line 2: expected an OBJ statement, found \"<html>\""),
    ] {
        assert_eq!(Folder::new(text, "a.mtl", "newmtl a\nKd red").open().unwrap_err(), message);
    }
}

#[test]
fn a_stray_face_leaves_a_solid_of_two_colours_whole() {
    let wedge = format!("{VERTICES}usemtl a\nf 1 3 2\nf 1 2 4\nusemtl b\nf 2 3 4\nf 1 4 3\n");
    let model = read("obj", wedge + "usemtl c\nv 9 9 9\nv 9 8 9\nv 8 9 9\nf 5 6 7\n").unwrap();
    let meshes = solids(&model);
    assert_eq!(Vec::from_iter(meshes.iter().map(Mesh::is_closed)), [true, false]);
    assert_eq!(meshes[0].volume(), 36.0);
}

#[test]
fn missing_materials_are_noted_however_much_else_is_unknown() {
    let unknown: String = (0..40).map(|number| format!("x{number}\n")).collect();
    let noted = notes("obj", format!("{unknown}mtllib a.mtl\n{VERTICES}{FACES}"));
    assert!(noted.contains("\"a.mtl\"") && noted.ends_with("and more"), "{noted}");
    let reading =
        Folder::new(&format!("mtllib a.mtl\nusemtl oak\n{VERTICES}{FACES}"), "a.mtl", "newmtl ash").open();
    assert!(reading.unwrap().notes[0].to_string().contains("\"oak\", which no MTL file defines"));
}

#[test]
fn a_short_face_and_a_bad_library_get_notes() {
    let obj = format!("mtllib a.mtl\nusemtl a\n{VERTICES}{FACES}f 1 2");
    let reading = Folder::new(&obj, "a.mtl", "newmtl a\nKd 0,8 0,1 0,1").open().unwrap();
    assert_eq!(solids(&reading.model)[0].volume(), 36.0);
    assert!(reading.notes[0].to_string().starts_with("line 11: a face has fewer than three corners"));
    assert!(reading.notes[1].to_string().starts_with("`a.mtl`: line 2: expected a finite number"));
}
