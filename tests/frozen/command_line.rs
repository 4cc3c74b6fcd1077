//! Uses the commands and their flags. This file is never edited; `main.rs` says why.

use std::fs;
use std::process::{Command, Output, Stdio};

use serde_json::{Value as Json, json};

use crate::{TRAY, assert_near, volume};

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("lib")).unwrap();
        for (name, text) in [
            ("tray.scad", TRAY),
            ("tall.scad", &TRAY.replace("height = 5", "height = 6")),
            ("sets.json", r#"{"parameterSets": {"low": {"height": "1"}, "high": {"height": "9"}}}"#),
            ("user.scad", "include <block.scad>\necho($preview);"),
            ("lib/block.scad", "cube(2);"),
            ("fields.scad", "lid = { width = 6; cube(3); };"),
            ("warns.scad", "cube(1); unknown();"),
        ] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Folder(folder)
    }

    /// Runs the command with `tray.scad` as its standard input.
    fn run(&self, line: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scadkit"));
        command.args(line.split(' ')).current_dir(self.0.path()).env_remove("OPENSCADPATH");
        command.stdin(Stdio::from(fs::File::open(self.0.path().join("tray.scad")).unwrap())).output().unwrap()
    }

    /// Runs a command that must succeed, and returns its standard output.
    #[track_caller]
    fn ok(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into()
    }

    #[track_caller]
    fn json(&self, line: &str) -> Json {
        serde_json::from_str(&self.ok(line)).unwrap()
    }

    #[track_caller]
    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.0.path().join(name)).unwrap()).into()
    }

    #[track_caller]
    fn volume(&self, name: &str) -> f64 {
        volume(&scadkit::load(self.0.path().join(name)).unwrap())
    }
}

#[test]
fn convert_flags_that_shape_the_model() {
    let folder = Folder::new();
    for (input, output, flags, expected) in [
        ("tray.scad", "a.json", "-D height=10 --inline", 130.0),
        ("tray.scad", "a.json", "--define height=1 --speckle proxies", 103.0),
        ("tray.scad", "a.msgpack", "--speckle blocks --tolerance 0.5 --timeout 600", 115.0),
        ("tray.scad", "a.3mf", "-p sets.json -P low --disjoint", 103.0),
        ("tray.scad", "a.glb", "--sets sets.json --set high --depth 1", 127.0),
        ("tray.scad", "a.obj", "--flatten --dialect classic --limit triangles=1e3", 115.0),
        ("tray.scad", "a.stl", "--in-units cm --units cm --ascii", 115.0),
        ("-", "a.gltf", "--from scad --fuse --quiet --hardwarnings", 115.0),
        ("user.scad", "a.ply", "-L lib --root . -q", 8.0),
        ("user.scad", "a.off", "--library lib", 8.0),
        ("fields.scad", "a.stl", "--select lid --dialect openscad2", 27.0),
    ] {
        folder.ok(&format!("convert {input} {output} {flags}"));
        assert_near(folder.volume(output), expected);
    }
}

#[test]
fn convert_flags_that_choose_the_outputs() {
    let folder = Folder::new();
    folder
        .ok("convert user.scad a.stl a.echo a.png -L lib --deps a.d --imgsize 8,6 --camera 0,0,0,55,0,25,90");
    assert!(folder.text("a.d").contains("block.scad") && folder.text("a.png").contains("PNG"));
    assert_eq!(folder.text("a.echo"), "ECHO: false\n");
    folder.ok("convert tray.scad parts/x.stl --split");
    assert_near(folder.volume("parts/plate.stl"), 100.0);
    folder.ok("convert tray.scad b.stl -p sets.json --all-sets");
    assert_near(folder.volume("b-high.stl"), 127.0);
    assert!(folder.ok("convert tray.scad - --to stl --ascii").starts_with("solid"));
    assert_eq!(
        folder.json("convert fields.scad - --to json -i lid.width --dialect openscad2").as_f64(),
        Some(6.0)
    );
    assert!(folder.ok("convert --help").contains("--watch"));
}

#[test]
fn the_command_line_of_openscad() {
    let folder = Folder::new();
    folder.ok("tray.scad -o a.stl -D height=1 -d a.d -q --hardwarnings --enable=all --backend=manifold");
    assert!(folder.text("a.stl").starts_with("solid") && folder.text("a.d").contains("tray.scad"));
    assert_near(folder.volume("a.stl"), 103.0);
    folder.ok("-o b.stl --export-format binstl -p sets.json -P high tray.scad");
    assert_near(folder.volume("b.stl"), 127.0);
    folder.ok("user.scad -L lib -o preview.echo");
    folder.ok("user.scad -L lib -o render.echo --render");
    assert_eq!([folder.text("preview.echo"), folder.text("render.echo")], ["ECHO: true\n", "ECHO: false\n"]);
}

#[test]
fn reports() {
    let folder = Folder::new();
    assert!(folder.ok("inspect tray.scad").contains("peg ×3"));
    let report = folder.json("inspect tray.scad --json");
    assert_eq!(
        [&report["name"], &report["units"], &report["instances"]],
        [&json!("tray"), &json!("mm"), &json!(4)]
    );
    assert_eq!([&report["triangles"]["stored"], &report["triangles"]["placed"]], [24, 48]);
    assert_eq!((&report["bounds"]["max"], &report["openMeshes"]), (&json!([10.0, 10.0, 5.0]), &json!([])));
    assert_near(report["volume"].as_f64().unwrap(), 115.0);
    let named = |list: &Json| list.as_array().unwrap().iter().find(|it| it["name"] == "peg").unwrap().clone();
    assert_eq!([&named(&report["definitions"])["placements"], &named(&report["contents"])["count"]], [3, 3]);

    let peg = named(&folder.json("bom tray.scad --all --to json"));
    assert_eq!(
        [&peg["quantity"], &peg["material"], &peg["size"]],
        [&json!(3), &json!("red"), &json!([1.0, 1.0, 5.0])]
    );
    folder.ok("bom tray.scad a.csv");
    let csv = folder.text("a.csv");
    let columns = Vec::from_iter(csv.lines().next().unwrap().split(','));
    for column in "name parameters material quantity size_x size_y size_z volume units within".split(' ') {
        assert!(columns.contains(&column), "{column}");
    }
    assert!(folder.ok("bom tray.scad --to xml").contains("<quantity>3</quantity>"));
    assert!(folder.ok("bom tray.scad --to table").contains("1 × 1 × 5"));

    folder.ok("convert tray.scad saved.json");
    assert_eq!(folder.ok("diff tray.scad saved.json"), "");
    let differences = folder.run("diff tray.scad tall.scad").stdout;
    assert!(String::from_utf8(differences).unwrap().contains("changed parameters of peg: h: 5 → 6\n"));
}

#[test]
fn other_commands() {
    let folder = Folder::new();
    assert!(folder.ok("schemas").contains("RevitWall") && folder.ok("schemas Wall").contains("baseLine"));
    assert!(
        folder.json("schemas Wall --json").is_object()
            && folder.ok("schemas --scad").contains("module Wall(")
    );
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(folder.ok(&format!("completions {shell}")).contains("convert"));
    }
    assert!(folder.ok("man").contains(".TH") && folder.ok("--version").starts_with("scadkit "));
}

#[test]
fn exit_codes() {
    let folder = Folder::new();
    for (line, code) in [
        ("convert warns.scad a.stl", 0),
        ("convert warns.scad b.stl --hardwarnings", 1),
        ("convert missing.scad b.stl", 1),
        ("convert tray.scad b.stl --limit triangles=5", 1),
        ("convert tray.scad b.unknown", 2),
        ("convert tray.scad b.stl --no-such-flag", 2),
        ("diff tray.scad tall.scad", 1),
        ("diff tray.scad missing.scad", 2),
    ] {
        assert_eq!(folder.run(line).status.code(), Some(code), "{line}");
    }
    assert!(!folder.0.path().join("b.stl").exists());
}
