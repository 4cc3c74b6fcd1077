//! Help, completions, the man page and messages.

use std::process::Stdio;

use crate::common::{Folder, Outcome, TRAYS};

#[test]
fn every_command_has_examples_completions_and_a_section_of_the_man_page() {
    let folder = Folder::with(&[]);
    let (completions, page) = (folder.ok(&["completions", "fish"]).stdout, folder.ok(&["man"]).stdout);
    for command in ["convert", "view", "inspect", "bom", "diff", "schemas", "completions", "man"] {
        assert!(folder.ok(&[command, "--help"]).stdout.contains(&format!("Examples:\n  scadkit {command}")));
        assert!(
            completions.contains(command) && page.contains(&format!("SCADKIT {}", command.to_uppercase()))
        );
    }
    assert!(folder.ok(&["-o", "--help"]).stdout.contains("--export-format"));
}

#[test]
fn one_line_says_what_was_written() {
    let folder = Folder::with(&[("a.scad", TRAYS)]);
    let said = folder.ok(&["convert", "a.scad", "a.json"]).stderr;
    assert!(
        said.starts_with("wrote a.json: 2 parts, 8 instances, 96 triangles, ") && said.ends_with(" s\n"),
        "{said}"
    );
}

#[test]
fn warnings_from_one_place_are_folded() {
    let folder = Folder::with(&[("a.scad", "for (i = [1 : 50]) cube(str(i)); cube(1);")]);
    let said = folder.ok(&["convert", "a.scad", "a.stl"]).stderr;
    assert!(
        said.matches("warning:").count() == 3 && said.contains("47 more warnings at a.scad:1:20"),
        "{said}"
    );
}

#[test]
fn colour_is_for_those_who_want_it() {
    let folder = Folder::with(&[]);
    let is_colored = |variable| {
        Outcome::of(
            folder
                .command(&["inspect", "none"])
                .env_remove("NO_COLOR")
                .env("CLICOLOR_FORCE", "1")
                .env(variable, "1"),
        )
        .stderr
        .contains('\x1b')
    };
    assert!(is_colored("ANYTHING") && !is_colored("NO_COLOR"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::with(&[("a.scad", "sphere(9, $fn = 90);")]);
    let mut command = folder.command(&["convert", "a.scad", "-", "--to", "stl"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
}
