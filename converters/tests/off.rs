//! OFF in both directions.

mod common;

use common::{read, solids, wedge, write, write_with};
use scadkit_objects::{
    Collection, Color, Definition, Definitions, Instance, Mesh, Model, RenderMaterial, Transform,
};

const VERTICES: &str = "0 0 0\n6 0 0\n0 6 0\n0 0 6\n";
const FACES: &str = "3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n";

fn only_mesh(off: impl AsRef<[u8]>) -> Mesh {
    let [mesh] = solids(&read("off", off).unwrap()).try_into().unwrap();
    mesh
}

#[test]
fn mirrored_and_coloured_instances_come_back_exactly() {
    let glass = RenderMaterial::new("glass", Color { alpha: 51, ..Color::rgb(0, 1, 255) });
    let mut definitions = Definitions::new();
    let part = definitions.add(Definition::new("part", vec![wedge().with_material(glass).into()]));
    let mirrored = Instance::new(part, Transform::scaling([-1.0 / 7.0, 1.0, 1.0]));
    let model = Model::new(Collection::new("", vec![wedge().into(), mirrored.into()]), definitions).unwrap();

    let (bytes, notes) = write_with("off", &model, |_| {}).unwrap();
    assert_eq!(notes[0].to_string(), "OFF does not keep: instances (they are expanded), separate parts");
    let (found, expected) = (solids(&read("off", bytes).unwrap()), solids(&model));
    assert_eq!((found.len(), &found[0]), (2, &expected[0]));
    assert_eq!((found[1].vertices(), found[1].volume()), (expected[1].vertices(), expected[1].volume()));
    let material = found[1].base.material.as_ref().unwrap();
    assert_eq!((material.diffuse, material.opacity), (Color::rgb(0, 1, 255), 0.2));
}

#[test]
fn every_form_of_header_and_text_is_read() {
    for header in [
        "OFF\n4 4 6",
        "OFF 4 4 0",
        "OFF4 4 0",
        "4 4",
        "# made by hand\n\nOFF # so\n4 4 0#\n",
        "nOFF\n3\n4 4 0",
    ] {
        assert_eq!(only_mesh(format!("{header}\n{VERTICES}{FACES}")), wedge(), "{header}");
    }
    let text = format!("\u{feff}OFF\n4 4 0\n{VERTICES}{}", FACES.trim_end());
    assert_eq!(only_mesh(text.replace('\n', "\r").replace(' ', "\u{a0}")), wedge());
    assert_eq!(only_mesh(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), wedge());

    let full = only_mesh(format!(
        "STCN4OFF 4 4 0\n{}{FACES}",
        VERTICES.replace('\n', " 2  0 0 1  1.0 0 0 1  0 0\n")
    ));
    assert_eq!((full.volume(), full.colors()), (4.5, &[Color::rgb(255, 0, 0); 4][..]));
}

#[test]
fn a_solid_with_faces_of_several_colours_stays_closed() {
    let faces = "3 0 2 1 255 0 0\n3 0 1 3 1.0 0.0 0.0\n3 1 2 3 0 0 255 255\n3 0 3 2 0 0 255\n";
    let model = read("off", format!("OFF 4 4 0\n{VERTICES}{faces}")).unwrap();
    let mesh = only_mesh(write("off", &model));
    assert_eq!((mesh.is_closed(), mesh.volume()), (true, 36.0));
    let colors: Vec<_> = mesh.faces().map(|face| mesh.colors()[face[0] as usize].to_string()).collect();
    assert_eq!(colors, ["#ff0000", "#ff0000", "#0000ff", "#0000ff"]);
}

#[test]
fn the_binary_form_is_read_and_refused_when_cut_short() {
    let mut words = vec![4, 4, 0];
    words.extend(wedge().vertices().as_flattened().iter().map(|&x| (x as f32).to_bits()));
    for face in wedge().faces() {
        words.extend([&[3], face, &[3, 0, 1_f32.to_bits(), 0]].concat());
    }
    let bytes: Vec<_> =
        b"OFF BINARY\n".iter().copied().chain(words.into_iter().flat_map(u32::to_be_bytes)).collect();
    let mesh = only_mesh(&bytes);
    assert_eq!((mesh.volume(), mesh.base.material.unwrap().diffuse), (36.0, Color::rgb(0, 255, 0)));
    assert!((0..bytes.len()).all(|end| read("off", &bytes[..end]).is_err()));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (text, message) in [
        ("ply", "line 1: expected `OFF`, found \"ply\""),
        ("OFF\n4000000000 1 0\n0 0 0", "line 3: expected vertex 2 of 4000000000, found the end of the file"),
        ("OFF 1 0 0\n\n0 inf 0", "line 3: expected a finite number, found \"inf\""),
        ("OFF 1 1 0\n0 0 0\n3 0 0 1", "line 3: the face uses vertex 1, but there are only 1"),
        (
            "OFF 1 1 0\n0 0 0\n4000000000 0",
            "line 3: expected the index of a vertex, found the end of the line",
        ),
        ("4OFF 1 0 0\n1 1 1 0", "line 2: the vertex lies at infinity"),
    ] {
        assert_eq!(read("off", text).unwrap_err().to_string(), message);
    }
}
