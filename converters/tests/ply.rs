//! PLY in its three encodings.

mod common;

use common::{notes, read, solids, wedge, write, write_with};
use scadkit_objects::{Collection, Color, Definitions, Mesh, Model, RenderMaterial};

const QUAD: &str = "ply\nformat ascii 1.0\ncomment a # b\nelement vertex 4\nproperty float x\nproperty float y\n\
    property float z\nproperty float confidence\nelement face 1\nproperty list uchar int vertex_index\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n\
    0 0 0 1\n2 0 0 1\n2 3 0 1\n0 3 0 1\n4 0 1 2 3 255 0 0\n";

#[test]
fn both_encodings_keep_numbers_and_colours() {
    let mesh = wedge().with_material(RenderMaterial::new("", Color::rgb(1, 2, 3)));
    let model = Model::new(Collection::new("a", vec![mesh.into()]), Definitions::new()).unwrap();
    for bytes in [write("ply", &model), write_with("ply", &model, |it| it.ascii = true).unwrap().0] {
        let [mesh] = &solids(&read("ply", bytes).unwrap())[..] else { panic!() };
        assert_eq!(
            (mesh.vertices(), mesh.volume(), mesh.colors()),
            (wedge().vertices(), 36.0, &[Color::rgb(1, 2, 3); 4][..])
        );
    }
}

#[test]
fn text_is_read_however_it_was_saved() {
    let utf16 = format!("\u{feff}{QUAD}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        [QUAD.into(), QUAD.replace('\n', "\r").into_bytes(), QUAD.replace(' ', "\u{a0}").into_bytes(), utf16]
    {
        let [mesh] = &solids(&read("ply", bytes).unwrap())[..] else { panic!() };
        assert_eq!((mesh.area(), mesh.base.material.as_ref().unwrap().diffuse), (6.0, Color::rgb(255, 0, 0)));
    }
}

#[test]
fn big_endian_numbers_are_read() {
    let header = "ply\nformat binary_big_endian 1.0\nelement vertex 3\nproperty short x\nproperty short y\n\
        property short z\nelement face 1\nproperty list ushort ushort vertex_indices\nend_header\n";
    let body = [0_i16, 0, 0, -300, 0, 0, 0, 2, 0, 3, 0, 1, 2].into_iter().flat_map(i16::to_be_bytes);
    assert_eq!(
        solids(&read("ply", header.bytes().chain(body).collect::<Vec<_>>()).unwrap())[0].area(),
        300.0
    );
}

#[test]
fn faults_are_named_with_their_place() {
    for (from, to, message) in [
        ("4 0 1 2 3", "4 0 1 2 9", "line 19: there is no vertex 9"),
        ("face 1", "face 4000000000", "found the end of the file"),
        ("float z", "float w", "needs `x`, `y` and `z`"),
        ("face 1", "face 0", "line 19: the file goes on"),
        ("2 0 0 1\n", "2 0 0\n", "fewer numbers"),
        ("element vertex 4\n", "element vertex 4\nelement other 4\n", "`vertex` needs `x`"),
    ] {
        let error = read("ply", QUAD.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_comment_may_mention_the_end_of_the_header() {
    let model = Model::new(wedge(), Definitions::new()).unwrap();
    let bytes = [b"ply\ncomment see end_header\n", &write("ply", &model)[4..]].concat();
    assert_eq!(solids(&read("ply", bytes).unwrap())[0].volume(), 36.0);
}

#[test]
fn harmless_flaws_get_a_note() {
    for (from, to, note) in [("comment a", "Made by", "line 3: "), ("2 0 0 1\n", "2 0 0 1 7\n", "line 16: ")]
    {
        let text = QUAD.replace(from, to);
        assert_eq!(solids(&read("ply", &text).unwrap())[0].area(), 6.0);
        assert!(notes("ply", text).starts_with(note));
    }
    let mut bytes = write("ply", &Model::new(wedge(), Definitions::new()).unwrap());
    bytes.insert(bytes.windows(10).position(|it| it == b"end_header").unwrap() + 10, b'\r');
    assert_eq!(solids(&read("ply", bytes).unwrap())[0].volume(), 36.0);
}

#[test]
fn strips_and_points_are_read() {
    let strip = QUAD.replace("face", "tristrips").replace("4 0 1 2 3", "4 0 1 3 2");
    assert_eq!(solids(&read("ply", strip).unwrap())[0].area(), 6.0);

    let cloud = read("ply", QUAD.replace("face 1", "face 0").replace("4 0 1 2 3 255 0 0\n", "")).unwrap();
    assert_eq!(read("ply", write("ply", &cloud)).unwrap().counts().points, 4);
    assert!(write_with("stl", &cloud, |_| {}).unwrap_err().to_string().contains("points but no faces"));
}

#[test]
fn formats_without_normals_close_the_seams() {
    let whole = wedge();
    let corners =
        Vec::from_iter(whole.triangles().as_flattened().iter().map(|&it| whole.vertices()[it as usize]));
    let mut split =
        Mesh::from_triangles(corners, (0..4).map(|it| [3 * it, 3 * it + 1, 3 * it + 2]).collect()).unwrap();
    split.set_normals(vec![[0.0, 0.0, 1.0]; 12]).unwrap();
    let model = Model::new(split, Definitions::new()).unwrap();
    let text =
        |format| String::from_utf8(write_with(format, &model, |it| it.ascii = true).unwrap().0).unwrap();
    assert!(text("ply").contains("element vertex 4\n"));
    assert!(text("off").starts_with("OFF\n4 4 0\n"));
    assert_eq!(text("obj").matches("\nv ").count(), 4);
    for format in ["ply", "off", "obj"] {
        assert_eq!(solids(&read(format, text(format)).unwrap())[0].volume(), 36.0);
    }
}
