use crate::common::{Folder, Outcome, sample, volume};

const PAIR: &str = "module block() cube(2); block(); translate([1, 0, 0]) block();";

#[test]
fn json_survives_a_trip_through_messagepack() {
    let folder = Folder::with(&[]);
    folder.ok(&["convert", &sample("shelf.scad"), "a.json"]);
    folder.ok(&["convert", "a.json", "a.msgpack"]);
    folder.ok(&["convert", "a.msgpack", "b.json"]);
    assert_eq!(folder.text("a.json"), folder.text("b.json"));
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let folder = Folder::with(&[(
        "a.scad",
        "for (i = [0 : 30]) rotate(12 * i) translate([5, 0, i / 9]) sphere(3, $fn = 8);",
    )]);
    let [one, many] = ["1", "7"].map(|threads| {
        let outcome =
            Outcome::of(folder.command(&["convert", "a.scad", "a.json"]).env("RAYON_NUM_THREADS", threads));
        assert_eq!(outcome.code, Some(0));
        folder.text("a.json")
    });
    assert_eq!(one, many);
}

#[test]
fn a_script_is_fused_for_stl_and_a_model_only_when_asked() {
    let folder = Folder::with(&[("a.scad", PAIR)]);
    folder.ok(&["convert", "a.scad", "a.json", "script.stl"]);
    folder.ok(&["convert", "a.json", "model.stl"]);
    folder.ok(&["convert", "a.json", "fused.stl", "--fuse"]);
    let volumes = ["script.stl", "model.stl", "fused.stl"].map(|name| volume(&folder.model(name)).round());
    assert_eq!(volumes, [12.0, 16.0, 12.0]);
}

#[test]
fn messages_go_to_stderr_or_to_an_echo_file() {
    let folder = Folder::with(&[("a.scad", "echo(size = 2, $preview); cube(nowhere);")]);
    let outcome = folder.ok(&["convert", "a.scad", "a.stl"]);
    assert!(
        outcome.stdout.is_empty()
            && outcome.stderr.starts_with("ECHO: size = 2, false\nwarning: unknown variable")
    );
    assert!(!folder.ok(&["convert", "a.scad", "a.echo"]).stderr.contains("ECHO"));
    assert_eq!(
        folder.text("a.echo"),
        "ECHO: size = 2, true\nWARNING: unknown variable `nowhere` in file a.scad, line 1\n"
    );
}

#[test]
fn libraries_are_found_beside_the_file_then_by_flag_then_by_environment() {
    let folder = Folder::with(&[
        ("a.scad", "include <x.scad>"),
        ("flag/x.scad", "echo(1);"),
        ("env/x.scad", "echo(2);"),
    ]);
    let echo = |flags: &[&str]| {
        Outcome::of(
            folder.command(&[&["convert", "a.scad", "a.echo"], flags].concat()).env("OPENSCADPATH", "env"),
        );
        folder.text("a.echo")
    };
    assert_eq!([echo(&[]), echo(&["-L", "flag"])], ["ECHO: 2\n", "ECHO: 1\n"]);
    folder.write("x.scad", "echo(0);");
    assert_eq!(echo(&["-L", "flag"]), "ECHO: 0\n");
}

#[test]
fn a_faulty_input_exits_with_1_and_leaves_the_output_alone() {
    let instance = |id: &str, definition: &str| {
        format!(
            r#"{{"id":"{id}","speckle_type":"Objects.Other.BlockInstance","definition":{{"referencedId":"{definition}","speckle_type":"reference"}},
                "transform":{{"speckle_type":"Objects.Other.Transform","matrix":[1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1]}}}}"#
        )
    };
    let definition = |id: &str, inner: &str| {
        format!(
            r#"{{"id":"{id}","speckle_type":"Objects.Other.BlockDefinition","name":"{id}","geometry":[{}]}}"#,
            instance(&format!("in-{id}"), inner)
        )
    };
    let cycle =
        format!("[{},{},{}]", instance("root", "hen"), definition("hen", "egg"), definition("egg", "hen"));
    let folder = Folder::with(&[
        ("syntax.scad", "cube(1;"),
        ("endless.scad", "module m() m(); m();"),
        ("empty.scad", "a = 1;"),
        ("flat.scad", "square(1);"),
        ("cycle.json", &cycle),
        ("out.stl", "old"),
    ]);
    let before = folder.names("");
    for (input, message) in [
        ("missing.scad", "cannot read `missing.scad`"),
        ("syntax.scad", "syntax.scad:1:7"),
        ("endless.scad", "recursion"),
        ("empty.scad", "empty"),
        ("flat.scad", "2D"),
        ("cycle.json", "hen → egg → hen"),
    ] {
        folder.run(&["convert", input, "new.json", "out.stl"]).assert_fails(1, message);
        assert_eq!((folder.text("out.stl").as_str(), folder.names("")), ("old", before.clone()));
    }
}

#[test]
fn a_format_that_is_only_written_says_so() {
    let folder = Folder::with(&[("a.step", "ISO-10303-21;")]);
    folder.run(&["convert", "a.step", "a.stl"]).assert_fails(1, "STEP is only written");
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::with(&[("a.scad", PAIR)]);
    folder.run(&["convert", "a.scad", "a.iges"]).assert_fails(2, "the formats are json");
    folder
        .run(&["convert", "a.scad", "a.json", "--fuse", "--depth", "1"])
        .assert_fails(2, "cannot be used with");
}
