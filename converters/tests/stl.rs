//! STL in both directions.

mod common;

use common::{notes, read, solids, wedge, write, write_with};
use scadkit_converters::{Input, ReadOptions, WriteError, format_for_path};
use scadkit_objects::{Color, Definition, Definitions, Instance, Mesh, Model, Transform, Units};

fn placed(mesh: Mesh, transform: Transform) -> Model {
    let mut definitions = Definitions::new();
    let part = definitions.add(Definition::new("part", vec![mesh.into()]));
    Model::new(Instance::new(part, transform), definitions).unwrap()
}

fn binary() -> Vec<u8> {
    write("stl", &placed(wedge(), Transform::identity()))
}

fn ascii() -> String {
    let model = placed(wedge(), Transform::identity());
    String::from_utf8(write_with("stl", &model, |options| options.ascii = true).unwrap().0).unwrap()
}

fn volumes(stl: impl AsRef<[u8]>) -> Vec<f64> {
    solids(&read("stl", stl).unwrap()).iter().map(Mesh::volume).collect()
}

#[test]
fn a_mirrored_instance_comes_back_welded_and_facing_outward() {
    let model = placed(wedge(), Transform::scaling([-1.0, 1.0, 1.0]));
    for ascii in [false, true] {
        let (bytes, notes) = write_with("stl", &model, |options| options.ascii = ascii).unwrap();
        let [solid] = &solids(&read("stl", &bytes).unwrap())[..] else { panic!("not one solid") };
        assert_eq!((solid.vertices().len(), solid.volume(), solid.is_closed()), (4, 36.0, true));
        assert_eq!(bytes.starts_with(b"solid"), ascii);
        assert!(notes[0].to_string().contains("instances"));
    }
}

#[test]
fn rounding_drops_collapsed_triangles_and_leaves_the_mesh_closed() {
    // One edge of the wedge is split so near its end that single precision cannot tell.
    let mut vertices = wedge().vertices().to_vec();
    vertices.push([6.0 - 1e-9, -1e-60, 0.0]);
    let triangles = vec![[0, 2, 4], [4, 2, 1], [0, 4, 3], [4, 1, 3], [1, 2, 3], [0, 3, 2]];
    let model = placed(Mesh::from_triangles(vertices, triangles).unwrap(), Transform::identity());

    let bytes = write("stl", &model);
    assert_eq!(bytes.len(), 84 + 4 * 50);
    let mut numbers = bytes[84..].chunks(50).flat_map(|record| record.chunks_exact(4));
    assert!(!numbers.any(|number| number == (-0.0_f32).to_le_bytes()));
    assert!(solids(&read("stl", bytes).unwrap())[0].is_closed());
}

#[test]
fn a_binary_file_may_start_with_solid() {
    let mut bytes = binary();
    bytes[..6].copy_from_slice(b"solid ");
    assert_eq!(volumes(&bytes), [36.0]);
    bytes.push(b'\n');
    assert_eq!(volumes(&bytes), [36.0]);
}

#[test]
fn text_is_read_as_people_save_it() {
    let text = ascii();
    let utf16: Vec<_> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(volumes(utf16), [36.0]);
    for variant in
        [text.to_uppercase(), text.replace('\n', "\r"), text.replace('\n', " "), text.replace(' ', "\u{a0}")]
    {
        assert_eq!(volumes(variant), [36.0]);
    }
    assert_eq!(volumes(text.repeat(2)), [36.0, 36.0]);
}

#[test]
fn units_are_the_callers_to_state() {
    let mut options = ReadOptions::default();
    options.units = Some(Units::Centimeters);
    let model = format_for_path("A.Stl").unwrap().read(Input::new(&binary()), &options).unwrap().model;
    assert_eq!(volumes(write("stl", &model)), [36_000.0]);
    assert_eq!(
        volumes(write_with("stl", &model, |options| options.units = Some(Units::Centimeters)).unwrap().0),
        [36.0]
    );
}

#[test]
fn errors_name_the_place() {
    let error = |bytes: &[u8]| read("stl", bytes).unwrap_err().to_string();
    assert_eq!(
        error(ascii().replacen("vertex 0", "vertex nan", 1).as_bytes()),
        "line 4: expected a finite number, found \"nan\""
    );
    assert!(error(&binary()[..200]).contains("4 triangles need 284 bytes, but it has 200"));
    assert!(error(b"").starts_with("not STL"));
    let text = ascii();
    for end in 0..text.rfind("endloop").unwrap() {
        assert!(read("stl", &text[..end]).is_err());
    }
}

#[test]
fn what_does_not_fit_is_refused() {
    let huge = placed(wedge(), Transform::scaling([1e60; 3]));
    assert!(matches!(write_with("stl", &huge, |_| {}), Err(WriteError::Unrepresentable(_))));
    assert!(matches!(
        write_with("stl", &huge, |options| options.limits.triangles = 3),
        Err(WriteError::Model(_))
    ));
}

#[test]
fn a_count_that_is_too_small_loses_no_triangle() {
    let mut bytes = write("stl", &Model::new(wedge(), Definitions::new()).unwrap());
    for count in [0, 3] {
        bytes[80] = count;
        assert_eq!(solids(&read("stl", &bytes).unwrap())[0].volume(), 36.0);
        assert_eq!(
            notes("stl", &bytes),
            format!("the STL file counts {count} triangles, but holds 4; all are read")
        );
    }
    bytes[80] = 4;
    for length in [50, 80] {
        let signed = [&bytes[..], &vec![b'x'; length]].concat();
        assert_eq!(solids(&read("stl", &signed).unwrap())[0].volume(), 36.0);
        assert!(notes("stl", signed).contains(&format!("{length} bytes after its 4 triangles")));
    }
}

#[test]
fn solids_may_share_a_line_in_either_case() {
    let facet = "facet normal 0 0 1 outer loop vertex 0 0 0 vertex 1 0 0 vertex 0 1 0 endloop endfacet";
    let text = format!("solid backendsolid {facet} endsolid backendsolid solid b {facet} endsolid b");
    for text in [text.to_uppercase(), text] {
        let names = solids(&read("stl", &text).unwrap())
            .iter()
            .map(|it| it.base.name().unwrap().to_lowercase())
            .collect::<Vec<_>>();
        assert_eq!(names, ["backendsolid", "b"]);
    }
}

#[test]
fn colours_are_read_in_both_conventions_and_filler_is_not() {
    let red = Some(Color::rgb(255, 0, 0));
    for (header, attribute, color) in
        [("viscam", 0xfc00_u16, red), ("COLOR=abcd", 0x001f, red), ("", 0x2020, None)]
    {
        let mut bytes = binary();
        bytes[..header.len()].copy_from_slice(header.as_bytes());
        bytes[84..].chunks_mut(50).for_each(|it| it[48..].copy_from_slice(&attribute.to_le_bytes()));
        let mesh = solids(&read("stl", bytes).unwrap()).remove(0);
        assert_eq!((mesh.is_closed(), mesh.base.material.map(|it| it.diffuse)), (true, color));
    }
}

#[test]
fn single_precision_gets_a_note_only_far_from_the_origin() {
    for (x, is_damaged) in [(5_000.3, false), (6_712_345_678.0, true)] {
        let notes = write_with("stl", &placed(wedge(), Transform::translation([x; 3])), |_| {}).unwrap().1;
        assert_eq!(notes.iter().any(|it| it.to_string().contains("single precision")), is_damaged);
    }
}

#[test]
fn faces_at_a_shared_edge_are_written_in_pairs() {
    let turned = wedge().vertices().iter().map(|&[x, y, z]| [-x, -y, z]).collect::<Vec<_>>();
    let triangles = wedge().triangles().iter().flat_map(|&it| [it, it.map(|corner| corner + 4)]).collect();
    let mesh = Mesh::from_triangles([wedge().vertices(), &turned].concat(), triangles).unwrap();
    let (bytes, notes) = write_with("stl", &Model::new(mesh, Definitions::new()).unwrap(), |_| {}).unwrap();
    assert!(notes[0].to_string().contains("touches itself"));

    let mesh = solids(&read("stl", bytes).unwrap()).remove(0);
    let is_on_axis = |corner: u32| mesh.vertices()[corner as usize][..2] == [0.0; 2];
    let rises = |face: &[u32]| {
        let from = (0..3).find(|&at| is_on_axis(face[at]) && is_on_axis(face[(at + 1) % 3]))?;
        Some(mesh.vertices()[face[from] as usize][2] == 0.0)
    };
    assert_eq!(Vec::from_iter(mesh.faces().filter_map(rises)), [false, true, false, true]);
}
