//! A server or a network that fails.

use std::sync::mpsc;
use std::time::Duration;

use scadkit::converters::server::{ErrorKind, Progress, SendOptions};

use crate::mock::{DIFF, DOWNLOAD, Fault, NEW_MODEL, NEW_VERSION, Response, Server, UPLOAD};
use crate::support::*;

fn status(status: u16) -> Fault {
    Fault::Answer(Response::new(status, "<html>Sorry</html>"))
}

fn retry_after(value: &str) -> Fault {
    Fault::Answer(Response::new(429, "").with("Retry-After", value))
}

#[test]
fn every_request_is_repeated_after_a_fault_that_may_pass() {
    let server = Server::start();
    let patterns = ["serverInfo", "modelByName", "versions(", DIFF, UPLOAD, NEW_MODEL, NEW_VERSION, DOWNLOAD];
    for pattern in patterns {
        server.inject(pattern, [status(408), status(429), status(500), status(503), Fault::Hangup]);
    }
    let client = client_named(&server, "trays");
    client.send(&trays(), &SendOptions::default()).unwrap();
    assert_is_trays(&client.receive(&Default::default()).unwrap().reading.model);
    assert!(patterns.iter().all(|pattern| server.count(pattern) > 5));
    assert_eq!(server.state().versions.len(), 1);
}

#[test]
fn the_wait_doubles_unless_the_server_names_one() {
    let (server, (sender, delays)) = (Server::start(), mpsc::channel());
    server.inject(
        DIFF,
        [status(502), status(502), retry_after("0.025"), retry_after("-1"), retry_after("soon")],
    );
    let client = client(&server).on_progress(move |progress| {
        if let Progress::Waiting { delay, .. } = progress {
            sender.send(delay).unwrap();
        }
    });
    client.send(&trays(), &SendOptions::default()).unwrap();
    // The client adds 10 ms to the wait that the server names.
    assert_eq!(Vec::from_iter(delays.try_iter()), [1, 2, 35, 8, 16].map(Duration::from_millis));
}

#[test]
fn the_attempts_and_the_waits_are_bounded() {
    let server = Server::start();
    server.inject(UPLOAD, vec![status(503); RETRIES + 1]);
    assert_error(send(&server, &trays()), ErrorKind::Unavailable, &["attempt 6", "503", "try again later"]);
    assert_eq!(server.count(UPLOAD), RETRIES + 1);

    server.inject(UPLOAD, [retry_after("86400")]);
    assert_error(send(&server, &trays()), ErrorKind::Unavailable, &["try again in 86400 s"]);
}

#[test]
fn a_refusal_is_not_repeated() {
    let server = Server::start();
    server.inject(UPLOAD, [Fault::Answer(Response::new(400, "Failed to parse data."))]);
    assert_error(send(&server, &trays()), ErrorKind::Refused, &["cannot upload", "Failed to parse data."]);
    assert_eq!(server.count(UPLOAD), 1);
}

#[test]
fn an_interrupted_send_leaves_no_version_or_model_and_the_next_uploads_the_rest() {
    let server = Server::start();
    server.state().batch_limit = 2_000;
    server.inject(UPLOAD, [vec![Fault::Pass; 2], vec![Fault::Hangup; RETRIES + 1]].concat());
    let send = || client_named(&server, "trays").send(&trays(), &SendOptions::default());
    assert_error(send(), ErrorKind::Unavailable, &["the connection to"]);
    let stored = server.state().objects.len();
    assert!(stored > 0 && server.count(NEW_VERSION) + server.count(NEW_MODEL) == 0);

    let sent = send().unwrap();
    assert_eq!(sent.skipped, stored);
    assert_eq!(server.state().batches.concat().len(), stored + sent.uploaded);
}

#[test]
fn an_upload_that_is_accepted_but_not_stored_makes_no_version() {
    let server = Server::start();
    server.inject(UPLOAD, [status(201)]);
    assert_error(send(&server, &trays()), ErrorKind::Refused, &["has not stored it"]);
    assert!(server.state().objects.is_empty() && server.count(NEW_VERSION) == 0);
}

#[test]
fn a_lost_answer_makes_no_duplicate() {
    for fault in [Fault::LostAnswer, Fault::CutConnection] {
        let server = Server::start();
        [UPLOAD, NEW_MODEL, NEW_VERSION].into_iter().for_each(|it| server.inject(it, [fault.clone()]));
        let sent = client_named(&server, "trays").send(&trays(), &SendOptions::default()).unwrap();
        assert_eq!(sent.address.to_string(), server.url("/projects/p1/models/m2@v1"));
        assert_eq!([server.count(NEW_MODEL), server.count(NEW_VERSION)], [1, 1]);
    }
}

#[test]
fn an_earlier_version_of_the_same_objects_is_not_taken_for_the_new_one() {
    let server = server_with_trays();
    server.inject(NEW_VERSION, [Fault::Hangup]);
    assert_eq!(send(&server, &trays()).unwrap().address.version(), Some("v2"));
}

#[test]
fn after_a_rate_limit_no_request_is_spent_on_looking_for_a_duplicate() {
    let server = Server::start();
    [NEW_MODEL, NEW_VERSION].into_iter().for_each(|it| server.inject(it, vec![retry_after("0"); 3]));
    client_named(&server, "trays").send(&trays(), &SendOptions::default()).unwrap();
    assert_eq!([server.count("modelByName"), server.count("versions(")], [1, 1]);
}

#[test]
fn a_model_that_another_send_has_made_meanwhile_is_used() {
    let server = Server::start();
    let not_yet = Response::graphql_error("BRANCH_NOT_FOUND", 404, "Model not found");
    server.inject("modelByName", [Fault::Answer(not_yet)]);
    let sent = client_named(&server, "main").send(&trays(), &SendOptions::default()).unwrap();
    assert_eq!((sent.address.model(), server.state().models.len()), (Some("m1"), 1));
}

#[test]
fn graphql_errors_are_told_apart() {
    let server = Server::start();
    let error = |code, status, message| [Fault::Answer(Response::graphql_error(code, status, message))];
    server.inject(NEW_VERSION, error("RATE_LIMIT_ERROR", 429, "You are sending too many requests."));
    assert_eq!(send(&server, &trays()).unwrap().address.version(), Some("v1"));

    server.inject(NEW_VERSION, error("COMMIT_CREATE_ERROR", 400, "The project is locked"));
    assert_error(
        send(&server, &trays()),
        ErrorKind::Refused,
        &["cannot make the version", "is locked", "administrator"],
    );
    server.inject("POST /graphql", [status(200)]);
    assert_error(send(&server, &trays()), ErrorKind::Refused, &["not JSON", "that of a Speckle server"]);
}

#[test]
fn a_broken_download_is_repeated_and_then_an_error() {
    let without_last_line = |body: &mut Vec<u8>| {
        body.truncate(body[..body.len() - 1].iter().rposition(|&byte| byte == b'\n').unwrap() + 1);
    };
    let server = server_with_trays();
    for fault in [
        Fault::CutConnection,
        Fault::Edit(without_last_line),
        Fault::Edit(|body| body.truncate(body.len() - 5)),
        Fault::Edit(|body| body.truncate(50)),
        Fault::Edit(Vec::clear),
    ] {
        server.inject(DOWNLOAD, vec![fault; RETRIES + 2]);
        assert_error(receive(&server), ErrorKind::Unavailable, &["cut short"]);
        assert_is_trays(&receive(&server).unwrap().reading.model);
    }
}
