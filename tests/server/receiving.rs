//! Which version is received, and when none is.

use scadkit::converters::server::ErrorKind;
use scadkit::converters::{Limit, ReadOptions};
use serde_json::json;

use crate::common::{assert_near, volume};
use crate::mock::{DOWNLOAD, Server, TOKEN};
use crate::support::*;

#[test]
fn the_newest_version_is_the_default_and_an_older_one_is_found_on_any_page() {
    let server = Server::start();
    for size in 1..=7 {
        send(&server, &model("a.scad", &format!("cube([{size}, 1, 1]);"))).unwrap();
    }
    let receive = |suffix| {
        client_for((server.model_url() + suffix).parse().unwrap(), Some(TOKEN))
            .receive(&ReadOptions::default())
    };
    for (suffix, size) in [("", 7.0), ("@v4", 4.0), ("@v1", 1.0)] {
        assert_near(volume(&receive(suffix).unwrap().reading.model), size);
    }
    assert_error(receive("@v8"), ErrorKind::NotFound, &["no version v8", "newest"]);
}

#[test]
fn what_is_missing_is_named() {
    let (server, options) = (Server::start(), ReadOptions::default());
    let at = |path| client_for(server.url(path).parse().unwrap(), Some(TOKEN)).receive(&options);
    assert_error(at("/projects/p9/models/m1"), ErrorKind::NotFound, &["Project not found", "browser"]);
    assert_error(at("/projects/p1/models/m9"), ErrorKind::NotFound, &["Model not found", "browser"]);
    assert_error(client_named(&server, "lid").receive(&options), ErrorKind::NotFound, &["no model \"lid\""]);
    assert_eq!(server.state().models.len(), 1);
    assert_error(receive(&server), ErrorKind::NotFound, &["no versions yet"]);

    server.add_version(None);
    assert_error(receive(&server), ErrorKind::Denied, &["withholds", "plan"]);
    server.add_version(Some(&"0".repeat(32)));
    assert_error(receive(&server), ErrorKind::NotFound, &["404", "Failed to find object"]);
    server.add_version(Some("../../auth"));
    assert_error(receive(&server), ErrorKind::Refused, &["no valid id for the root object"]);
}

#[test]
fn an_object_that_the_server_lacks_is_an_error_but_an_attached_file_is_not() {
    let server = server_with_trays();
    let root = server.state().versions[0].root.clone().unwrap();
    server.state().objects.get_mut(&root).unwrap()["__closure"]["blob:0123456789"] = json!(1);
    assert_is_trays(&receive(&server).unwrap().reading.model);

    let child = server.state().batches[0][0].clone();
    server.state().objects.remove(&child);
    assert_error(receive(&server), ErrorKind::Unavailable, &["lacks 1 of", &child]);
}

#[test]
fn the_limit_counts_unpacked_bytes() {
    let (server, mut options) = (server_with_trays(), ReadOptions::default());
    let size: usize =
        server.state().objects.iter().map(|(id, object)| format!("{id}\t{object}\n").len()).sum();
    options.limits.unpacked_bytes = size as u64 - 1;
    assert_eq!(client(&server).receive(&options).unwrap_err().limit(), Some(Limit::UnpackedBytes));
    assert_eq!(server.count(DOWNLOAD), 1);
    options.limits.unpacked_bytes += 1;
    assert_is_trays(&client(&server).receive(&options).unwrap().reading.model);
}
