//! Scenes, scripts and pictures as outputs.

use scadkit::objects::Units;

use crate::common::{Folder, TRAYS, assert_near, placements, volume};

#[test]
fn scenes_and_scripts_read_back_with_their_instances() {
    let folder = Folder::with(&[("trays.scad", TRAYS)]);
    folder.ok(&["convert", "trays.scad", "out.glb", "out.gltf", "out.scad"]);
    for name in ["out.glb", "out.gltf", "out.scad"] {
        let model = folder.model(name);
        assert_eq!(placements(&model), [("peg", 6), ("tray", 2)], "{name}");
        assert_near(volume(&model), 230.0);
        let bounds = model.resolve(Units::Millimeters).bounds().unwrap();
        assert_eq!(
            [bounds.min, bounds.max].map(|it| it.map(f64::round)),
            [[0.0, 0.0, -1.0], [30.0, 10.0, 5.0]]
        );
        let meshes = model.resolve(Units::Millimeters).meshes();
        let mut looks: Vec<_> =
            meshes.map(|it| it.material.map(|it| (it.diffuse.to_string(), it.opacity)).unwrap()).collect();
        looks.dedup();
        assert_eq!(looks[..2], [("#0000ff".into(), 0.5), ("#ff0000".into(), 1.0)]);
    }
    assert!(folder.ok(&["diff", "trays.scad", "out.glb"]).stdout.is_empty());
}

#[test]
fn a_sheared_instance_is_baked_in_gltf() {
    let folder = Folder::with(&[(
        "a.scad",
        "module b() cube(2); b(); multmatrix([[1, 1, 0, 5], [0, 1, 0, 0], [0, 0, 1, 0]]) b();",
    )]);
    folder.ok(&["convert", "a.scad", "a.glb"]);
    let model = folder.model("a.glb");
    assert_eq!(placements(&model), [("b", 1), ("b", 1)]);
    assert_near(model.resolve(Units::Millimeters).bounds().unwrap().max[0], 9.0);
}

#[test]
fn a_flat_model_stays_flat_as_a_script() {
    let folder = Folder::with(&[(
        "a.scad",
        "module ring() difference() { square(4); translate([1, 1]) square(2); } ring();",
    )]);
    folder.ok(&["convert", "a.scad", "b.scad"]);
    folder.write("c.scad", "use <b.scad> linear_extrude(2) ring();");
    assert_near(volume(&folder.model("c.scad")), 24.0);
}

fn pixels(folder: &Folder, name: &str) -> ([u32; 2], Vec<[u8; 3]>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(folder.bytes(name))).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    ([frame.width, frame.height], bytes.as_chunks().0.to_vec())
}

#[test]
fn a_picture_shows_what_the_camera_faces() {
    let script = r#"color("red") cube(10, center = true); color("blue") translate([0, 0, -10]) cube([12, 12, 10], center = true);"#;
    let folder = Folder::with(&[("a.scad", script)]);
    for (camera, channel) in [("0,0,0,0,0,0,100", 0), ("0,0,-100,0,0,0", 2)] {
        folder.ok(&["convert", "a.scad", "a.png", "--imgsize", "60,40", "--camera", camera]);
        let (size, pixels) = pixels(&folder, "a.png");
        assert_eq!((size, pixels[0]), ([60, 40], [255; 3]));
        let middle = pixels[20 * 60 + 30];
        assert!(middle[channel] > 150 && middle[2 - channel] == 0, "{middle:?}");
    }
}

#[test]
fn a_picture_is_framed_around_the_model() {
    let folder = Folder::with(&[("a.scad", "translate([500, 900, 70]) sphere(3, $fn = 40);")]);
    folder.ok(&["convert", "a.scad", "a.png", "--imgsize", "50,50"]);
    let (_, pixels) = pixels(&folder, "a.png");
    let covered = pixels[25 * 50..26 * 50].iter().filter(|pixel| **pixel != [255; 3]).count();
    assert!((44..50).contains(&covered), "{covered}");
}

#[test]
fn overlapping_solids_of_one_material_stay_apart_in_gltf() {
    let folder = Folder::with(&[("a.scad", "cube(2); #translate([1, 1, 1]) cube(2);")]);
    folder.ok(&["convert", "a.scad", "a.glb"]);
    folder.ok(&["convert", "a.glb", "a.stl", "--fuse"]);
    assert_near(volume(&folder.model("a.stl")), 15.0);
}
