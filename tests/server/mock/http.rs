//! As much of HTTP as the tests need: one request for each connection.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

pub struct Request {
    pub method: String,
    pub path: String,
    /// The names are in lower case.
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
}

impl Request {
    pub fn read(stream: &TcpStream) -> Option<Request> {
        let mut reader = BufReader::new(stream);
        let head: Vec<_> =
            reader.by_ref().lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
        let mut words = head.first()?.split(' ').map(String::from);
        let headers = head.iter().skip(1).filter_map(|line| line.split_once(": "));
        let headers: HashMap<_, String> =
            headers.map(|(name, value)| (name.to_lowercase(), value.into())).collect();
        let mut body = vec![0; headers.get("content-length").map_or(0, |length| length.parse().unwrap())];
        reader.read_exact(&mut body).ok()?;
        Some(Request { method: words.next()?, path: words.next()?, headers, body })
    }

    /// Whether the method and path start with `pattern`, or it is a GraphQL request that has it.
    pub fn matches(&self, pattern: &str) -> bool {
        format!("{} {}", self.method, self.path).starts_with(pattern)
            || self.path == "/graphql" && String::from_utf8_lossy(&self.body).contains(pattern)
    }

    pub fn token(&self) -> Option<&str> {
        self.headers.get("authorization").map(|value| value.strip_prefix("Bearer ").unwrap())
    }

    pub fn json(&self) -> Value {
        assert_eq!(self.headers["content-type"], "application/json");
        serde_json::from_slice(&self.body).unwrap()
    }
}

#[derive(Clone)]
pub struct Response {
    status: u16,
    headers: Vec<(&'static str, String)>,
    pub body: Vec<u8>,
}

impl Response {
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Response {
        Response { status, headers: vec![], body: body.into() }
    }

    pub fn json(status: u16, body: &Value) -> Response {
        Response::new(status, body.to_string()).with("Content-Type", "application/json")
    }

    pub fn graphql_error(code: &str, status: u16, message: &str) -> Response {
        let error = json!({ "message": message, "extensions": { "code": code, "statusCode": status } });
        Response::json(200, &json!({ "errors": [error], "data": null }))
    }

    pub fn with(mut self, name: &'static str, value: &str) -> Response {
        self.headers.push((name, value.into()));
        self
    }

    /// Has the body compressed when it is sent.
    pub fn gzipped(self) -> Response {
        self.with("Content-Encoding", "gzip")
    }

    pub fn write(mut self, stream: &mut TcpStream, is_whole: bool) {
        if self.headers.iter().any(|(name, _)| *name == "Content-Encoding") {
            let mut encoder = GzEncoder::new(vec![], Compression::fast());
            encoder.write_all(&self.body).unwrap();
            self.body = encoder.finish().unwrap();
        }
        let (status, length) = (self.status, self.body.len());
        let headers: String =
            self.headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let head = format!(
            "HTTP/1.1 {status} Status\r\nConnection: close\r\nContent-Length: {length}\r\n{headers}\r\n"
        );
        // The client may have left, as it does when a download passes its limit.
        _ = stream
            .write_all(&[head.as_bytes(), &self.body[..if is_whole { length } else { length / 2 }]].concat());
    }
}
