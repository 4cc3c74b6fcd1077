//! The server of `scadkit view`. `tests/page/` tries its page in a browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use serde_json::{Value as Json, json};

use crate::common::{Folder, TRAYS};
use crate::page::manifest;

struct Server {
    child: Child,
    host: String,
    token: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

impl Server {
    fn start(folder: &Folder, arguments: &[&str]) -> Server {
        let mut command = folder.command(&[&["view", "--no-open", "--quiet"], arguments].concat());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (host, token) = address.strip_prefix("http://").unwrap().split_once("/?token=").unwrap();
        Server { child, host: host.into(), token: token.into() }
    }

    /// Sends a request with just these headers, and returns the status code and the body.
    fn raw(&self, line: &str, headers: &[String], body: &str) -> (u16, Vec<u8>) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let headers: String = headers.iter().map(|it| format!("{it}\r\n")).collect();
        let rest =
            format!("Connection: close\r\nContent-Type: application/json\r\nContent-Length: {}", body.len());
        stream.write_all(format!("{line} HTTP/1.1\r\n{headers}{rest}\r\n\r\n{body}").as_bytes()).unwrap();
        let mut answer = vec![];
        stream.read_to_end(&mut answer).unwrap();
        let end = answer.windows(4).position(|it| it == b"\r\n\r\n").unwrap();
        (String::from_utf8_lossy(&answer[9..12]).parse().unwrap(), answer.split_off(end + 4))
    }

    fn ask(&self, line: &str, body: &str) -> (u16, Vec<u8>) {
        let joint = if line.contains('?') { '&' } else { '?' };
        self.raw(&format!("{line}{joint}token={}", self.token), &[format!("Host: {}", self.host)], body)
    }

    /// Waits until a run has ended with a status that `is_wanted` picks.
    fn status_when(&self, is_wanted: impl Fn(&Json) -> bool) -> Json {
        let mut version = json!(0);
        loop {
            let status: Json =
                serde_json::from_slice(&self.ask(&format!("GET /status?after={version}"), "").1).unwrap();
            if status["isBusy"] == false && is_wanted(&status) {
                return status;
            }
            assert_ne!(status["version"], version, "nothing happens any more: {status}");
            version = status["version"].clone();
        }
    }

    fn status_with_echo(&self, text: &str) -> Json {
        self.status_when(|it| it["messages"][0]["text"] == format!("ECHO: {text}"))
    }
}

fn command_for(status: &Json, id: &str) -> Json {
    status["downloads"].as_array().unwrap().iter().find(|it| it["id"] == id).unwrap()["commands"][0].clone()
}

#[test]
fn only_the_page_with_the_token_gets_an_answer() {
    let folder = Folder::with(&[("a.scad", TRAYS)]);
    let (server, other) = (Server::start(&folder, &["a.scad"]), Server::start(&folder, &["a.scad"]));
    let Server { host, token, .. } = &server;
    assert!(host.starts_with("127.0.0.1:") && token.len() == 32 && *token != other.token);
    server.status_when(|_| true);

    let own = format!("Host: {host}");
    for (request, body) in [
        ("GET /?", ""),
        ("GET /status?", ""),
        ("POST /scene?", "[]"),
        ("POST /values?", "{}"),
        ("GET /download?format=stl&", ""),
    ] {
        let code =
            |token: &str, headers: &[String]| server.raw(&format!("{request}token={token}"), headers, body).0;
        assert_eq!(code(token, &[own.clone(), format!("Origin: http://{host}")]), 200, "{request}");
        assert_eq!(code(token, &[own.replace("127.0.0.1", "localhost")]), 200);
        for wrong in ["", &token[1..], &other.token] {
            assert_eq!(code(wrong, std::slice::from_ref(&own)), 403);
        }
        for wrong in [
            own.replace("127.0.0.1", "example.org"),
            own.replace(".1:", ".1.example.org:"),
            "Host: 127.0.0.1".into(),
        ] {
            assert_eq!(code(token, &[wrong]), 403);
        }
        assert_eq!(code(token, &[]), 403);
        for wrong in ["null", "http://example.org", &format!("http://{}", other.host)] {
            assert_eq!(code(token, &[own.clone(), format!("Origin: {wrong}")]), 403);
        }
    }
    for request in ["GET /a.scad", "GET /../a.scad", "GET /download?format=../a.scad"] {
        assert_eq!(server.ask(request, "").0, 404);
    }
}

#[test]
fn values_are_never_code() {
    let folder =
        Folder::with(&[("a.scad", "n = 1; // [1:9]\nt = \"\";\nhalf = n / 2;\necho(n, t); cube(n);")]);
    let server = Server::start(&folder, &["a.scad"]);
    for refused in [
        json!({"n": "1; cube(9)"}),
        json!({"n": "1 + 1"}),
        json!({"half": 3}),
        json!({"n = 1; m": 2}),
        json!({"t": "\0"}),
    ] {
        assert_eq!(server.ask("POST /values", &refused.to_string()).0, 422, "{refused}");
    }
    let text = "\\\"; n = 5; include <a.scad> //'";
    assert_eq!(server.ask("POST /values", &json!({"n": 99, "t": text}).to_string()).0, 200);
    let status = server.status_when(|it| it["form"]["values"] == json!({"n": 9.0, "t": text}));
    assert!(status["messages"][0]["text"].as_str().unwrap().starts_with("ECHO: 9, \""), "{status}");
    let command = r#"scadkit convert a.scad a.stl -D n=9 -D 't="\\\"; n = 5; include <a.scad> //'\''"'"#;
    assert_eq!(command_for(&status, "stl"), command);
}

#[test]
fn every_file_is_followed_and_only_new_meshes_are_sent() {
    let script = "include <size.scad>\nmodule a() cube(size); module b() cube(7); a(); b(); echo(size);";
    let folder = Folder::with(&[("a.scad", script), ("lib/size.scad", "size = 1;")]);
    let server = Server::start(&folder, &["a.scad", "-L", "lib"]);
    server.status_with_echo("1");
    let first = manifest(&server.ask("POST /scene", "[]").1);
    let known = json!([first["geometries"][0]["id"], first["geometries"][1]["id"]]).to_string();

    folder.write("lib/size.scad", "size = 22;");
    server.status_with_echo("22");
    let saved = server.ask("POST /scene", "[]").1.len() - server.ask("POST /scene", &known).1.len();
    assert_eq!(saved, 8 * 12 + 36 * 4, "the corners and the triangles of one cube");

    // A file beside the script takes the place of the library's.
    folder.write("size.scad", "size = 3;");
    let scene = server.status_with_echo("3")["scene"].clone();
    std::fs::remove_file(folder.path("a.scad")).unwrap();
    assert_eq!(server.status_when(|it| it["error"].is_string())["scene"], scene);
    folder.write("a.scad", "echo($preview); cube(1);");
    assert_eq!(server.status_with_echo("true")["error"], Json::Null);

    folder.write("a.json", r#"{"parameterSets": {"new": {}}}"#);
    let status = server.status_when(|it| it["form"]["sets"][0]["name"] == "new");
    assert_eq!(command_for(&status, "json"), "scadkit convert a.scad a-converted.json --library=lib");
}

#[test]
fn each_download_is_what_its_command_writes() {
    let script = "n = 1; m = 2; flat = false; color(\"red\") if (flat) square([n, m]); else cube([n, m, 1]); echo(n, m);";
    let folder = Folder::with(&[("a.scad", script)]);
    let server = Server::start(&folder, &["a.scad", "-D", "n=3", "-D", "m=n+1", "--in-units", "cm"]);
    assert_eq!(server.status_with_echo("3, 4")["form"]["parameters"].as_array().unwrap().len(), 2);
    for offer in server.status_when(|_| true)["downloads"].as_array().unwrap() {
        let id = offer["id"].as_str().unwrap();
        let flat = ["svg", "dxf"].contains(&id);
        server.ask("POST /values", &json!({"n": 5, "flat": flat}).to_string());
        let (code, bytes) = server.ask(&format!("GET /download?format={id}"), "");
        assert_eq!((code, folder.names("")), (200, vec!["a.scad".into()]), "{id}");

        let (command, elsewhere) =
            (command_for(&server.status_with_echo("5, 6"), id), Folder::with(&[("a.scad", script)]));
        let words = Vec::from_iter(command.as_str().unwrap().split(' ').skip(1));
        elsewhere.ok(&words);
        if !["obj", "bundle"].contains(&id) {
            assert!(bytes == elsewhere.bytes(words[2]), "{command}");
            continue;
        }
        let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
        assert_eq!(archive.len(), if id == "obj" { 2 } else { elsewhere.names("a.bundle").len() });
        archive.extract(elsewhere.path("unpacked")).unwrap();
        assert_eq!(elsewhere.model(&format!("unpacked/a.{id}")).root(), elsewhere.model(words[2]).root());
    }
}

#[test]
fn a_wrong_start_is_explained() {
    let folder = Folder::with(&[("a.scad", TRAYS), ("a.json", r#"{"parameterSets": {"tall": {}}}"#)]);
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    folder.run(&["view", "--no-open", "a.scad", "--port", &port]).assert_fails(1, "cannot listen on port");
    folder.run(&["view", "--no-open", "b.scad"]).assert_fails(1, "cannot read `b.scad`");
    folder.run(&["view", "--no-open", "-"]).assert_fails(2, "not standard input");
    folder.run(&["view", "--no-open", "a.scad", "-P", "wide"]).assert_fails(1, "the sets are `tall`");
}
