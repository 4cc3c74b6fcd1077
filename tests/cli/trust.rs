//! Nothing is lost, text stays text, and a script reads only what it may.

use crate::common::{Folder, placements};

#[test]
fn an_output_that_is_an_input_is_refused() {
    let folder = Folder::with(&[("a.scad", "cube(1);"), ("b.scad", "import(\"a.stl\");")]);
    folder.ok(&["convert", "a.scad", "a.stl"]);
    let before = folder.bytes("a.stl");
    for [input, output] in [["a.scad", "./a.scad"], ["a.stl", "a.stl"], ["b.scad", "a.stl"]] {
        folder
            .run(&["convert", input, "other.obj", output, "--ascii"])
            .assert_fails(1, "is an input of this run");
    }
    assert_eq!(
        (folder.names(""), folder.bytes("a.stl")),
        (["a.scad", "a.stl", "b.scad"].map(String::from).into(), before)
    );
}

#[test]
fn a_failure_leaves_old_outputs_and_makes_no_folder() {
    let folder = Folder::with(&[("a.scad", "module m() square(1); m();"), ("a.svg", "old")]);
    folder.run(&["convert", "a.scad", "a.svg", "a.stl"]).assert_fails(1, "2D");
    folder.run(&["convert", "a.scad", "new/a.svg", "new/a.stl", "--split"]).assert_fails(1, "2D");
    assert_eq!(
        (folder.names(""), folder.text("a.svg")),
        (vec!["a.scad".into(), "a.svg".into()], "old".into())
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_leaves_old_outputs() {
    let folder = Folder::with(&[("a.scad", "cube(1);"), ("a.stl", "old")]);
    folder.run(&["convert", "a.scad", "a.stl", "/dev/full", "--to", "stl"]).assert_fails(1, "No space");
    assert_eq!((folder.names("").len(), folder.text("a.stl")), (2, "old".into()));
}

#[cfg(unix)]
#[test]
fn a_limit_on_the_size_of_files_is_an_error_like_any_other() {
    let folder = Folder::with(&[("a.scad", "sphere(1, $fn = 200);")]);
    for output in ["a.stl", "a.3mf", "a.bundle"] {
        let mut shell = std::process::Command::new("sh");
        shell.args([
            "-c",
            "ulimit -f 8; exec \"$0\" convert a.scad \"$1\"",
            env!("CARGO_BIN_EXE_scadkit"),
            output,
        ]);
        let outcome = crate::common::Outcome::of(shell.current_dir(folder.path("")));
        assert!(outcome.stderr.starts_with("error: cannot write"), "{}", outcome.stderr);
        assert_eq!((outcome.code, folder.names("")), (Some(1), vec!["a.scad".into()]));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_temporary_file() {
    let script = "n = 1; function f(n) = n ? f(n - 1) + f(n - 1) : 1; cube(f(n));";
    let sets = r#"{"parameterSets": {"quick": {"n": "1"}, "endless": {"n": "99"}}}"#;
    let folder = Folder::with(&[("a.scad", script), ("a.json", sets)]);
    let mut child = folder.command(&["convert", "a.scad", "a.stl", "--all-sets"]).spawn().unwrap();
    while folder.names("").len() == 2 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), folder.names("").len()), (Some(130), 2));
}

#[test]
fn a_name_stays_text_in_every_output() {
    let name = "=1+1 \"<&>\"\n../x\u{1b}[31m; cube(99); //";
    let script =
        format!("use <scadkit.scad> echo({name:?}); part({name:?}) cube(1);").replace("\\u{1b}", "\\x1b");
    let folder = Folder::with(&[("a.scad", &script)]);
    folder.ok(&["convert", "a.scad", "b.json", "b.glb", "b.3mf", "b.obj", "b.scad"]);
    for output in ["b.json", "b.glb"] {
        assert_eq!(placements(&folder.model(output)), [(name, 1)]);
    }
    assert_eq!(placements(&folder.model("b.3mf")), [(&*name.replace('\u{1b}', "\u{fffd}"), 1)]);
    for output in ["b.obj", "b.scad"] {
        assert_eq!(folder.model(output).counts().triangles, 12);
    }
    assert!(folder.ok(&["bom", "a.scad", "--to", "csv"]).stdout.contains("\n\"'=1+1 \"\"<&>"));
    for command in ["inspect", "bom"] {
        let outcome =
            crate::common::Outcome::of(folder.command(&[command, "a.scad"]).env("CLICOLOR_FORCE", "1"));
        assert!(!(outcome.stdout + &outcome.stderr).contains('\u{1b}'));
    }
    folder.ok(&["convert", "a.scad", "out/x.stl", "--split"]);
    assert_eq!(folder.names("out"), ["1+1_______.._x__31m__cube_99.stl"]);
}

#[test]
fn root_confines_all_that_a_script_reads() {
    let folder = Folder::with(&[
        ("secret.scad", "cube(7);"),
        ("secret.dat", "1 2\n3 4"),
        ("lib/ok.scad", "cube(1);"),
        ("in/a.scad", ""),
    ]);
    folder.ok(&["convert", "secret.scad", "secret.stl"]);
    let mut reads = vec![
        "include <../secret.scad>",
        "include <../absent.scad>",
        "use <../secret.scad>",
        "include script(\"../secret.scad\");",
        "import(\"../secret.stl\");",
        "surface(\"../secret.dat\");",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path("secret.scad"), folder.path("in/link.scad")).unwrap();
        reads.push("include <link.scad>");
    }
    let arguments = ["convert", "in/a.scad", "a.stl", "--root", "in", "-L", "lib"];
    for script in reads {
        folder.write("in/a.scad", script);
        let outcome = folder.run(&arguments);
        outcome.assert_fails(1, "outside the root folder");
        assert!(!outcome.stderr.contains("OpenSCAD2"));
    }
    folder.write("in/a.scad", "include <ok.scad>");
    folder.ok(&arguments);
}

#[test]
fn a_gltf_file_reads_nothing_outside_its_folder() {
    let gltf = r#"{"asset": {"version": "2.0"}, "buffers": [{"uri": "..%2Fsecret.bin", "byteLength": 1}]}"#;
    let folder = Folder::with(&[("secret.bin", "x"), ("in/a.gltf", gltf)]);
    folder.run(&["inspect", "in/a.gltf"]).assert_fails(1, "outside the file's folder");
}

#[test]
fn customizer_sets_are_not_overwritten() {
    let sets = r#"{"parameterSets": {"big": {"w": "4"}}}"#;
    let folder = Folder::with(&[("a.scad", "cube(1);"), ("a.json", sets)]);
    folder.run(&["convert", "a.scad", "a.json"]).assert_fails(1, "holds Customizer sets");
    assert_eq!(folder.text("a.json"), sets);
}
