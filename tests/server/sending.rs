//! What a send uploads, and what it refuses.

use scadkit::Model;
use scadkit::converters::SpeckleForm;
use scadkit::converters::server::{ErrorKind, SendOptions};

use crate::mock::{DIFF, Server, UPLOAD};
use crate::support::*;

fn with_member(json: &str) -> Model {
    let root = format!(
        r#"{{"speckle_type":"Speckle.Core.Models.Collection","name":"lid","elements":[],"x":{json}}}"#
    );
    model("a.json", &root)
}

#[test]
fn a_model_comes_back_in_either_form() {
    for form in [SpeckleForm::Proxies, SpeckleForm::Blocks] {
        let (server, mut options) = (Server::start(), SendOptions::default());
        (options.write.speckle, options.write.inline) = (form, true);
        let sent = client(&server).send(&trays(), &options).unwrap();
        assert_eq!(sent.address.to_string(), server.model_url() + "@v1");
        assert!(sent.uploaded > 1 && sent.uploaded == server.state().objects.len() && sent.skipped == 0);

        let received = receive(&server).unwrap();
        assert_eq!((&received.address, &*received.name), (&sent.address, "main"));
        assert_is_trays(&received.reading.model);
    }
}

#[test]
fn a_second_send_uploads_nothing_but_makes_a_version() {
    let server = server_with_trays();
    let uploads = server.count(UPLOAD);
    let sent = send(&server, &trays()).unwrap();
    assert_eq!((sent.uploaded, sent.address.version(), server.count(UPLOAD)), (0, Some("v2"), uploads));
    assert_eq!(sent.skipped, server.state().objects.len());
}

#[test]
fn a_model_that_is_received_and_sent_again_uploads_nothing() {
    for form in [SpeckleForm::Proxies, SpeckleForm::Blocks] {
        let (server, mut options) = (Server::start(), SendOptions::default());
        options.write.speckle = form;
        client(&server).send(&trays(), &options).unwrap();
        let model = receive(&server).unwrap().reading.model;
        assert_eq!(client(&server).send(&model, &options).unwrap().uploaded, 0, "{form:?}");
    }
}

#[test]
fn a_change_to_one_part_uploads_no_other_mesh() {
    let script = |size| {
        format!("module lid() cube({size}); module base() cylinder(1); lid(); translate([9, 0]) base();")
    };
    let server = Server::start();
    send(&server, &model("a.scad", &script(1))).unwrap();
    server.state().batches.clear();
    assert!(send(&server, &model("a.scad", &script(2))).unwrap().skipped > 0);

    let state = server.state();
    let is_mesh = |id: &&String| state.objects[*id]["speckle_type"] == "Objects.Geometry.Mesh";
    assert_eq!(state.batches.concat().iter().filter(is_mesh).count(), 1);
}

#[test]
fn the_root_goes_last_and_alone() {
    let server = server_with_trays();
    let state = server.state();
    assert_eq!(state.batches.last().unwrap(), state.versions[0].root.as_slice());
}

#[test]
fn children_are_uploaded_even_if_the_server_has_the_root() {
    let server = server_with_trays();
    let root = server.state().versions[0].root.clone().unwrap();
    server.state().objects.retain(|id, _| *id == root);
    assert_eq!(send(&server, &trays()).unwrap().skipped, 1);
    assert_is_trays(&receive(&server).unwrap().reading.model);
}

#[test]
fn batches_keep_to_the_stated_limit_and_wait_out_the_rate_limit() {
    let server = Server::start();
    server.state().batch_limit = 2_000;
    server.state().upload_burst = Some(2);
    send(&server, &trays()).unwrap();
    // Every third upload comes too fast, and none is too large.
    let batches = server.state().batches.len();
    assert!(batches > 2);
    assert_eq!(server.count(UPLOAD), batches + (batches - 1) / 2);
    assert_is_trays(&receive(&server).unwrap().reading.model);
}

#[test]
fn a_batch_that_a_proxy_finds_too_large_is_halved() {
    let server = Server::start();
    server.state().hidden_limit = Some(100);
    assert_error(send(&server, &trays()), ErrorKind::TooLarge, &["413", "larger uploads"]);

    let (server, parts) =
        (Server::start(), "module p(i) sphere(i, $fn = 7); for (i = [1:8]) translate([20 * i, 0]) p(i);");
    server.state().hidden_limit = Some(2_500);
    send(&server, &model("a.scad", parts)).unwrap();
    let batches = server.state().batches.len();
    assert!(batches > 2 && server.count(UPLOAD) > batches);
    assert_eq!(receive(&server).unwrap().reading.model.counts().instances, 8);
}

#[test]
fn an_object_past_the_limit_that_the_server_enforces_is_named_before_any_upload() {
    let server = Server::start();
    server.state().object_limit = 1 << 20;
    let model = with_member(&format!("\"{}\"", "a".repeat(1_010_000)));
    assert_error(send(&server, &model), ErrorKind::TooLarge, &["the Collection \"lid\" takes", "is 1000000"]);
    assert_eq!(server.count(DIFF) + server.count(UPLOAD), 0);
}

#[test]
fn a_nul_is_refused_before_any_upload() {
    let (server, mut options) = (Server::start(), SendOptions::default());
    for json in [r#""a\u0000b""#, r#"{"a\u0000b":1}"#] {
        assert_error(
            send(&server, &with_member(json)),
            ErrorKind::Model,
            &["\"lid\" has a NUL", r"a\u0000b"],
        );
    }
    options.message = Some("\0".into());
    assert_error(client(&server).send(&trays(), &options), ErrorKind::Model, &["message", "NUL"]);
    assert_eq!(server.count(UPLOAD), 0);
    // This is a backslash and five more characters.
    assert!(send(&server, &with_member(r#""\\u0000""#)).is_ok());
}

#[test]
fn an_integer_that_the_server_rounds_gets_a_note() {
    let server = Server::start();
    let notes = |json| {
        Vec::from_iter(send(&server, &with_member(json)).unwrap().notes.iter().map(ToString::to_string))
    };
    let said = notes("-9007199254740993").concat();
    assert!(said.contains("-9007199254740993 in the Collection \"lid\" becomes -9007199254740992"), "{said}");
    for harmless in ["9007199254740992", "\"9007199254740993\"", "0.9007199254740993", "1e300"] {
        assert_eq!(notes(harmless), [""; 0]);
    }
}

#[test]
fn a_model_is_made_once_however_its_name_is_spelt() {
    let server = Server::start();
    let send = |name| client_named(&server, name).send(&trays(), &SendOptions::default()).unwrap();
    let (first, second) = (send("Parts / Trays"), send("parts/TRAYS"));
    assert_eq!([first.address.model(), second.address.model()], [Some("m2"); 2]);
    assert!(first.notes[0].to_string().contains("no model \"parts/trays\"") && second.notes.is_empty());
}
