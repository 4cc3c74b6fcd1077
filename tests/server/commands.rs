//! `scadkit send` and `scadkit receive`, run as a user runs them.

use crate::common::{Folder, TRAYS, assert_near, volume};
use crate::mock::{DOWNLOAD, Fault, Response, Server};
use crate::support::*;

fn newest_root(server: &Server) -> serde_json::Value {
    let state = server.state();
    state.objects[state.versions.last().unwrap().root.as_ref().unwrap()].clone()
}

#[test]
fn a_script_comes_back_equal() {
    let (server, folder) = (Server::start(), Folder::with(&[("a.scad", TRAYS)]));
    let project = server.url("/projects/p1/");
    let sent =
        ok(&folder, &["send", "a.scad", &project, "--model", "trays", "-m", "Taller", "-D", "height=7"]);
    assert_eq!(sent.stdout, server.url("/projects/p1/models/m2@v1\n"));
    let objects = server.state().objects.len();
    assert!(sent.stderr.contains(&format!("uploaded {objects} objects, and the server had 0 already")));
    assert_eq!(server.state().versions[0].message.as_deref(), Some("Taller"));

    assert_eq!(ok(&folder, &["receive", sent.stdout.trim(), "b.json", "b.stl"]).stdout, "");
    folder.ok(&["diff", "a.scad", "b.json", "-D", "height=7"]);
    assert_near(volume(&folder.model("b.stl")), 242.0);
}

#[test]
fn send_has_the_forms_and_structures_of_convert() {
    let (server, folder) = (Server::start(), Folder::with(&[("a.scad", TRAYS)]));
    let url = server.model_url();
    assert_eq!(ok(&folder, &["-q", "send", "a.scad", &url]).stderr, "");
    assert!(newest_root(&server)["instanceDefinitionProxies"].is_array());
    let said = ok(&folder, &["send", "a.scad", &format!("{url}@v1"), "--speckle", "blocks"]).stderr;
    assert!(newest_root(&server)["instanceDefinitionProxies"].is_null() && said.contains("v1, which stays"));
    ok(&folder, &["send", "a.scad", &url, "--flatten"]);
    assert_eq!(receive(&server).unwrap().reading.model.counts().instances, 0);
}

#[test]
fn receive_has_the_outputs_and_structures_of_convert() {
    let (server, folder) = (server_with_trays(), Folder::with(&[]));
    let url = server.model_url();
    ok(&folder, &["receive", &url, "parts/x.stl", "--split"]);
    assert_eq!(folder.names("parts"), ["tray.stl"]);
    ok(&folder, &["receive", &server.url("/projects/p1"), "a.json", "--model", "Main", "--flatten"]);
    assert_eq!(folder.model("a.json").counts().instances, 0);
    assert!(ok(&folder, &["receive", &url, "-", "--to", "stl", "--ascii"]).stdout.starts_with("solid"));
}

#[test]
fn a_receive_that_fails_writes_nothing() {
    let (server, folder) = (server_with_trays(), Folder::with(&[("a.json", "old")]));
    let url = server.model_url();
    // The server's own waits keep the test short until the last attempt, which is cut.
    let busy = Fault::Answer(Response::new(503, "").with("Retry-After", "0"));
    server.inject(DOWNLOAD, [vec![busy; 7], vec![Fault::CutConnection]].concat());
    run(&folder, &["receive", &url, "a.json", "b.stl"]).assert_fails(1, "cut short");
    run(&folder, &["receive", &url, "a.json", "b.stl", "--limit", "triangles=50"])
        .assert_fails(1, "--limit triangles");
    run(&folder, &["receive", &url, "a.json", "--limit", "unpacked-bytes=9"])
        .assert_fails(1, "--limit unpacked-bytes");
    assert_eq!((folder.names(""), folder.text("a.json")), (vec!["a.json".into()], "old".into()));
}

#[test]
fn bad_input_is_refused_before_any_request() {
    let files = [("a.scad", TRAYS), ("warns.scad", "cube(nothing); cube(1);"), ("empty.scad", "")];
    let (server, folder) = (Server::start(), Folder::with(&files));
    let (url, project) = (server.model_url(), server.url("/projects/p1"));
    for (arguments, code, message) in [
        (&["send", "a.scad", &project][..], 2, "--model NAME"),
        (&["send", "a.scad", &url, "--model", "lid"], 2, "names a model already"),
        (&["send", "a.scad", &format!("{url},m2")], 2, "several models"),
        (&["send", "a.scad", &url, "-i", "height"], 1, "`height` is data"),
        (&["send", "warns.scad", &url, "--hardwarnings"], 1, "--hardwarnings"),
        (&["send", "empty.scad", &url], 1, "empty"),
        (&["receive", &url, "a.unknown"], 2, "cannot tell the format"),
        (&["receive", &url, "a.echo"], 2, "not a model"),
        (&["receive", &url, "-", "--to", "stl", "--split"], 2, "several files"),
    ] {
        run(&folder, arguments).assert_fails(code, message);
    }
    assert!(server.state().requests.is_empty());
}

#[test]
fn a_script_and_the_other_commands_open_no_connection() {
    let (server, folder) = (server_with_trays(), Folder::with(&[]));
    let requests = server.state().requests.len();
    folder.write("a.scad", format!("cube(1); import(\"{}\");", server.url("/a.stl")));
    run(&folder, &["convert", "a.scad", "a.stl"]);
    run(&folder, &["inspect", &server.model_url()]).assert_fails(1, "no such file");
    assert_eq!(server.state().requests.len(), requests);
}

#[test]
fn both_commands_are_in_the_help_the_completions_and_the_man_page() {
    let folder = Folder::with(&[]);
    let (completions, page) = (folder.ok(&["completions", "fish"]).stdout, folder.ok(&["man"]).stdout);
    for command in ["send", "receive"] {
        assert!(folder.ok(&[command, "--help"]).stdout.contains(&format!("Examples:\n  scadkit {command}")));
        assert!(
            completions.contains(command) && page.contains(&format!("SCADKIT {}", command.to_uppercase()))
        );
    }
    assert!(page.contains(".B SPECKLE_TOKEN") && completions.contains("token-file"));
}
