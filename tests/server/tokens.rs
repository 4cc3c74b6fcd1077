//! Who may do what, and where the token goes.

use scadkit::converters::ReadOptions;
use scadkit::converters::server::{ErrorKind, SendOptions};

use crate::common::{Folder, Outcome, TRAYS};
use crate::mock::{DIFF, DOWNLOAD, Fault, READER, Response, STRANGER, Server, TOKEN};
use crate::support::*;

fn redirect(status: u16, location: &str) -> [Fault; 1] {
    [Fault::Answer(Response::new(status, "").with("Location", location))]
}

fn download_path(server: &Server) -> String {
    format!("/objects/p1/{}", server.state().versions[0].root.as_ref().unwrap())
}

#[test]
fn each_refusal_says_what_to_do() {
    let server = server_with_trays();
    let with = |token| client_for(server.model_url().parse().unwrap(), token);
    let receive = |token| with(token).receive(&ReadOptions::default());
    assert_error(receive(None), ErrorKind::NoToken, &["not logged in", "give a token"]);
    assert_error(receive(Some("wrong")), ErrorKind::Denied, &["403", "mistyped, expired"]);
    assert_error(receive(Some(STRANGER)), ErrorKind::Denied, &["do not have access", "owner"]);

    let send = |token| with(token).send(&trays(), &SendOptions::default());
    assert_error(send(None), ErrorKind::NoToken, &["needs a token"]);
    assert_error(send(Some(READER)), ErrorKind::Denied, &["401", "streams:write"]);

    server.state().is_public = true;
    assert_is_trays(&receive(None).unwrap().reading.model);
}

#[test]
fn the_token_follows_a_redirect_on_the_same_server() {
    let server = server_with_trays();
    server.inject(DOWNLOAD, redirect(302, &download_path(&server)));
    server.inject(DIFF, redirect(307, &server.url("/api/diff/p1")));
    assert_is_trays(&receive(&server).unwrap().reading.model);
    assert_eq!(send(&server, &trays()).unwrap().uploaded, 0);
}

#[test]
fn the_token_does_not_follow_a_redirect_to_another_host_or_port() {
    for host in ["localhost", "127.0.0.1"] {
        let (server, other) = (server_with_trays(), server_with_trays());
        other.state().requests.clear();
        let location = other.url(&download_path(&other)).replace("127.0.0.1", host);
        server.inject(DOWNLOAD, redirect(302, &location));
        assert_error(receive(&server), ErrorKind::Refused, &["redirects to", host, "not given the token"]);

        other.state().is_public = true;
        server.inject(DOWNLOAD, redirect(307, &location));
        assert_is_trays(&receive(&server).unwrap().reading.model);
        assert_eq!(Vec::from_iter(other.state().requests.iter().map(|it| it.token())), [None, None]);
    }
}

#[test]
fn a_redirect_that_loops_or_would_lose_the_body_is_an_error() {
    let server = server_with_trays();
    (0..6).for_each(|_| server.inject(DOWNLOAD, redirect(302, &download_path(&server))));
    assert_error(receive(&server), ErrorKind::Refused, &["more than 5 times"]);
    server.inject("POST /graphql", redirect(301, "/login"));
    assert_error(receive(&server), ErrorKind::Refused, &["redirects to", "browser"]);
}

#[test]
fn a_server_that_repeats_the_token_does_not_get_it_shown() {
    let server = server_with_trays();
    // The second text has the token where a long quote is cut.
    for said in [format!("\x1b[2J{TOKEN} and {}", &TOKEN[10..]), "x".repeat(275) + TOKEN] {
        for answer in [Response::new(400, &*said), Response::graphql_error("FORBIDDEN", 403, &said)] {
            server.inject("POST /graphql", [Fault::Answer(answer)]);
            let error = receive(&server).unwrap_err();
            let shown = format!("{error} {error:?} {:?}", client(&server));
            assert!(
                shown.contains("[token]") && !shown.contains(&TOKEN[10..20]) && !shown.contains('\x1b'),
                "{shown}"
            );
        }
    }
    server.state().versions[0].id = TOKEN.into();
    assert_error(receive(&server), ErrorKind::Refused, &["no valid id for the version"]);
}

#[test]
fn the_token_comes_from_a_file_before_the_environment() {
    let (server, folder) =
        (server_with_trays(), Folder::with(&[("a.scad", TRAYS), ("two", "first\nsecond")]));
    folder.write("token.txt", format!("\u{feff}{TOKEN}\r\n"));
    let (url, run) = (server.model_url(), |token, arguments: &[&str]| {
        Outcome::of(&mut command(&folder, token, arguments))
    });
    assert_eq!(run("wrong", &["send", "a.scad", &url, "--token-file", "token.txt"]).code, Some(0));
    run("", &["send", "a.scad", &url]).assert_fails(1, "SPECKLE_TOKEN");
    run("", &["receive", &url, "a.stl"]).assert_fails(1, "SPECKLE_TOKEN");
    run("", &["receive", &url, "a.stl", "--token-file", "two"]).assert_fails(1, "a line break");
    run("", &["receive", &url, "token.txt", "--token-file", "token.txt"]).assert_fails(1, "would be lost");

    let shared = format!("{url},m2?embedToken={TOKEN}");
    for arguments in [&["receive", &url, "a.stl", "--token-file", TOKEN][..], &["receive", &shared, "a.stl"]]
    {
        let outcome = run("", arguments);
        assert!(outcome.code != Some(0) && !outcome.stderr.contains(TOKEN), "{}", outcome.stderr);
    }
}

#[test]
fn loopback_is_not_reached_through_a_proxy() {
    let (server, proxy, folder) = (server_with_trays(), Server::start(), Folder::with(&[]));
    let mut command = command(&folder, TOKEN, &["receive", &server.model_url(), "a.stl"]);
    command.envs(["ALL_PROXY", "HTTP_PROXY", "HTTPS_PROXY"].map(|name| (name, proxy.url(""))));
    assert_eq!(Outcome::of(command.env_remove("NO_PROXY").env_remove("no_proxy")).code, Some(0));
    assert!(proxy.state().requests.is_empty());
}
