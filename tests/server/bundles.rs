//! Versions that are Parquet bundles, with their files on a second server.

use scadkit::converters::server::ErrorKind;
use scadkit::converters::{Limit, ReadOptions};
use serde_json::{Value, json};

use crate::common::{Folder, TRAYS};
use crate::mock::{Fault, Response, Server};
use crate::support::*;

const LISTING: &str = "/api/v2/projects/p1/models/m1/versions/v1/artifacts";

fn list(server: &Server, files: Vec<Value>) {
    server.state().files.insert(LISTING.into(), json!({ "files": files }).to_string().into());
}

/// A server with the trays as a bundle, and the storage that has its files.
fn servers() -> (Server, Server) {
    let (server, storage, folder) = (Server::start(), Server::start(), Folder::with(&[("a.scad", TRAYS)]));
    folder.ok(&["convert", "a.scad", "a.bundle"]);
    let mut files = vec![json!({ "name": "v1.viewer.geometries.parquet", "url": storage.url("/absent") })];
    for name in folder.names("a.bundle") {
        let path = format!("/bucket/{name}?signature=a%2Fb");
        storage.state().files.insert(path.clone(), folder.bytes(&format!("a.bundle/{name}")));
        files.push(json!({ "name": name.replace("bundle.", "v1."), "url": storage.url(&path) }));
    }
    list(&server, files);
    server.add_version(Some("bundle.p1.m1.v1"));
    (server, storage)
}

#[test]
fn a_bundle_is_received_and_its_storage_gets_no_token() {
    let (server, storage) = servers();
    storage.inject("GET /bucket", [Fault::CutConnection, Fault::Edit(|body| body.truncate(20))]);
    assert_is_trays(&receive(&server).unwrap().reading.model);
    let storage = storage.state();
    assert_eq!(storage.requests.len(), storage.files.len() + 2);
    assert!(storage.requests.iter().all(|request| request.token().is_none()));
}

#[test]
fn the_limit_counts_all_files_together() {
    let ((server, storage), mut options) = (servers(), ReadOptions::default());
    options.limits.unpacked_bytes = storage.state().files.values().map(|it| it.len() as u64).sum::<u64>() - 1;
    let error = client(&server).receive(&options).unwrap_err();
    assert!(error.limit() == Some(Limit::UnpackedBytes) && error.to_string().contains("download"), "{error}");
}

#[test]
fn a_refusal_by_the_storage_does_not_blame_the_token() {
    let (server, storage) = servers();
    storage.inject("GET /bucket", [Fault::Answer(Response::new(403, "<Error>Expired</Error>"))]);
    assert_error(receive(&server), ErrorKind::Refused, &["cannot download `v1.", "storage answers 403"]);
}

#[test]
fn what_the_server_says_of_a_bundle_is_checked() {
    let server = Server::start();
    server.add_version(Some("bundle.p1.m1.v1"));
    assert_error(receive(&server), ErrorKind::NotFound, &["no files for it"]);
    for name in ["../a.parquet", "a\\b.parquet", "c:a.parquet", "..", ""] {
        list(&server, vec![json!({ "name": name, "url": server.url("/a") })]);
        assert_error(receive(&server), ErrorKind::Refused, &["invalid name"]);
    }
    list(&server, vec![json!({ "name": "a.parquet", "url": "file:///a.parquet" })]);
    assert_error(receive(&server), ErrorKind::Refused, &["malformed"]);

    for (reference, problem) in [
        ("bundle.p1.m1", "malformed"),
        ("bundle.p1.a/b.v1", "no valid id"),
        ("bundle.p2.m1.v1", "project p2"),
    ] {
        server.add_version(Some(reference));
        assert_error(receive(&server), ErrorKind::Refused, &[problem]);
    }
}
