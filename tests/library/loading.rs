//! Tests the messages that loading returns, and the sources of its errors.

use std::error::Error as _;
use std::fs;

use scadkit::converters::{ReadError, WriteError};
use scadkit::{Message, load, load_with_messages, save};

#[test]
fn messages_of_the_script_and_of_its_solids_come_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("open.scad");
    let script = "echo(1 + 1);
        lid();
        difference() {
            polyhedron([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]], [[0, 1, 2], [0, 3, 1], [0, 2, 3]]);
            cube(1);
        }";
    fs::write(&path, script).unwrap();

    let (model, messages) = load_with_messages(&path).unwrap();
    let [Message::Echo(echo), Message::Warning(unknown), Message::Warning(open)] = &messages[..] else {
        panic!("{messages:?}");
    };
    assert_eq!(echo, "2");
    assert_eq!([unknown, open].map(|it| it.location().unwrap().line()), [2, 4]);
    assert_eq!(model.counts(), load(&path).unwrap().counts());
}

#[test]
fn a_read_error_has_its_cause_as_source_and_in_its_text() {
    let error = load("missing.stl").unwrap_err();
    assert_eq!(error.to_string(), "cannot read `missing.stl`: there is no such file");
    assert!(matches!(error.source().unwrap().downcast_ref(), Some(ReadError::Io(_))));
}

#[test]
fn a_write_error_has_its_cause_as_source_and_in_its_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("missing/vase.stl");
    let error = save(&load("samples/shelf.scad").unwrap(), &path).unwrap_err();
    let source = error.source().unwrap();
    assert!(matches!(source.downcast_ref(), Some(WriteError::Io(_))));
    assert_eq!(error.to_string(), format!("cannot write `{}`: {source}", path.display()));
}
