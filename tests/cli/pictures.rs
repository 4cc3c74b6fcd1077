//! Colour schemes, projections, transparency and animations.

use crate::common::{Folder, assert_near, volume};

/// Draws a script on 40 by 40 pixels, and returns the channels of each.
fn drawn(script: &str, arguments: &str) -> Vec<Vec<u8>> {
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&Vec::from_iter(arguments.split(' ').chain(["--imgsize=40,40"])));
    let mut reader = png::Decoder::new(std::io::Cursor::new(folder.bytes("a.png"))).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let channels = reader.next_frame(&mut bytes).unwrap().color_type.samples();
    bytes.chunks(channels).map(Vec::from).collect()
}

const MIDDLE: usize = 20 * 40 + 20;

#[test]
fn a_scheme_colours_the_background_and_what_has_no_colour() {
    assert_eq!(drawn("cube(1);", "a.scad -o a.png")[0], [0xff, 0xff, 0xe5]);
    let nature = drawn("cube(1);", "convert a.scad a.png --colorscheme Nature --camera 0,0,0,0,0,0,0");
    assert_eq!(nature[0], [0xfa; 3]);
    assert!(nature[MIDDLE][0] < 0x20 && nature[MIDDLE][1] > 0x90, "{:?}", nature[MIDDLE]);
    let sky = drawn("", "a.scad -o a.png --colorscheme=ClearSky");
    assert!(sky[0][0] < 0x8a && sky[40 * 40 - 1][0] > 0xc6);
    Folder::with(&[]).run(&["a.scad", "-o", "a.png", "--colorscheme=x"]).assert_fails(2, "Tomorrow Night");
}

#[test]
fn a_transparent_background_leaves_no_fringe() {
    let pixels = drawn("color(\"red\") sphere(1, $fn = 30);", "convert a.scad a.png --transparent");
    assert_eq!((pixels[0][3], pixels[MIDDLE][3]), (0, 255));
    assert!(pixels.iter().any(|it| (1..255).contains(&it[3])) && pixels.iter().all(|it| it[1] == 0));
    let glass =
        drawn("color(\"red\", 0.5) cube(1);", "convert a.scad a.png --transparent --camera 0,0,0,0,0,0,0");
    assert!((126..=129).contains(&glass[MIDDLE][3]) && glass[MIDDLE][0] > 230, "{:?}", glass[MIDDLE]);
}

#[test]
fn parallel_rays_keep_the_size_at_any_depth() {
    // With 90 degrees and a distance of 20, a pixel is one unit at the height 0.
    for (height, projection, expected) in [(0, "p", 10), (10, "p", 20), (10, "o", 10), (50, "ortho", 10)] {
        let script = format!(
            "$vpf = 90; $vpd = 20; $vpr = [0, 0, 0]; translate([-5, -5, {height} - 1]) cube([10, 10, 1]);"
        );
        let pixels = drawn(&script, &format!("a.scad -o a.png --transparent --projection={projection}"));
        assert_eq!(pixels[20 * 40..21 * 40].iter().filter(|it| it[3] > 128).count(), expected);
    }
}

#[test]
fn frames_are_numbered_and_have_their_times() {
    let folder = Folder::with(&[("a.scad", "echo($t); cube([1 + $t, 1, 1]);")]);
    folder.ok(&["a.scad", "-o", "all/x.stl", "-o", "x.echo", "--animate", "2"]);
    assert_eq!(folder.names("all"), ["x00000.stl", "x00001.stl"]);
    assert_near(volume(&folder.model("all/x00001.stl")), 1.5);
    assert_eq!(folder.text("x.echo"), "ECHO: 0\nECHO: 0.5\n");
    folder.ok(&["a.scad", "-o", "some/x.csg", "--animate=10", "--animate_sharding", "2/3"]);
    assert_eq!(folder.names("some"), ["x00003.csg", "x00004.csg", "x00005.csg"]);
    folder.run(&["a.scad", "-o", "x.stl", "--animate=9", "--animate_sharding=0/3"]).assert_fails(2, "2/5");
    folder.run(&["a.scad", "-o", "-", "--export-format=stl", "--animate=2"]).assert_fails(2, "several files");
}

#[test]
fn an_animation_may_begin_with_nothing() {
    let folder = Folder::with(&[("a.scad", "cube($t);")]);
    assert!(folder.ok(&["--animate", "2", "a.scad", "--imgsize=8,8"]).stderr.contains("blank"));
    assert_eq!(folder.names(""), ["a.scad", "frame00000.png", "frame00001.png"]);
}

#[test]
fn a_script_overrules_the_time_and_the_view_that_it_starts_with() {
    let folder = Folder::with(&[("a.scad", "$t = 7; $vpd = 3; echo($t, $vpd, $vpr, $vpt);")]);
    folder.ok(&["a.scad", "-o", "a.echo", "--animate=1", "--camera=-9,2,3,1,2,3"]);
    assert_eq!(folder.text("a.echo"), "ECHO: 7, 3, [90, 0, 270], [1, 2, 3]\n");
}
