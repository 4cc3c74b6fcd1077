//! Models, clients and commands for the tests.

use std::fmt::Debug;
use std::process::Command;
use std::time::Duration;

use scadkit::converters::ReadOptions;
use scadkit::converters::server::{
    Address, Client, ErrorKind, Received, SendOptions, Sent, ServerError, Token,
};
use scadkit::{Loader, Memory, Model, Structure};

use crate::common::{Folder, Outcome, TRAYS, assert_near, placements, volume};
use crate::mock::{Server, TOKEN};

/// How often the clients of these tests repeat a request.
pub const RETRIES: usize = 5;

/// The model of a file in memory.
pub fn model(name: &str, text: &str) -> Model {
    Loader::new()
        .world(Memory::default().file(name, text))
        .open(name)
        .unwrap()
        .model(Structure::Kept)
        .unwrap()
}

pub fn trays() -> Model {
    model("trays.scad", TRAYS)
}

#[track_caller]
pub fn assert_is_trays(model: &Model) {
    assert_eq!(placements(model), [("peg", 6), ("tray", 2)]);
    assert_near(volume(model), 230.0);
}

pub fn client_for(address: Address, token: Option<&str>) -> Client {
    let client = Client::new(address, token.map(|token| Token::new(token).unwrap())).unwrap();
    client.retries(RETRIES as u32, Duration::from_millis(1))
}

pub fn client(server: &Server) -> Client {
    client_for(server.model_url().parse().unwrap(), Some(TOKEN))
}

/// A client for the model that is called `name`.
pub fn client_named(server: &Server, name: &str) -> Client {
    let project: Address = server.url("/projects/p1").parse().unwrap();
    client_for(project.with_model_name(name).unwrap(), Some(TOKEN))
}

pub fn send(server: &Server, model: &Model) -> Result<Sent, ServerError> {
    client(server).send(model, &SendOptions::default())
}

pub fn receive(server: &Server) -> Result<Received, ServerError> {
    client(server).receive(&ReadOptions::default())
}

pub fn server_with_trays() -> Server {
    let server = Server::start();
    send(&server, &trays()).unwrap();
    server
}

/// Checks the kind of an error, and that its message and hint together have all the `phrases`.
#[track_caller]
pub fn assert_error<T: Debug>(result: Result<T, ServerError>, kind: ErrorKind, phrases: &[&str]) {
    let error = result.unwrap_err();
    let text = format!("{error}\n{}", error.hint().unwrap_or_default());
    assert!(error.kind() == kind && phrases.iter().all(|it| text.contains(it)), "{:?}: {text}", error.kind());
}

/// The command, with this token in place of any that the environment has.
pub fn command(folder: &Folder, token: &str, arguments: &[&str]) -> Command {
    let mut command = folder.command(arguments);
    command.env("SPECKLE_TOKEN", token);
    command
}

pub fn run(folder: &Folder, arguments: &[&str]) -> Outcome {
    Outcome::of(&mut command(folder, TOKEN, arguments))
}

/// Runs a command that has to succeed.
#[track_caller]
pub fn ok(folder: &Folder, arguments: &[&str]) -> Outcome {
    let outcome = run(folder, arguments);
    assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
    outcome
}
