//! The routes for objects, and what the real server's JavaScript and PostgreSQL do to them.

use flate2::read::GzDecoder;
use serde_json::{Value, json};

use super::{Request, Response, State};

impl State {
    pub(super) fn diff(&self, request: &Request) -> Response {
        let ids: Vec<String> = serde_json::from_str(request.json()["objects"].as_str().unwrap()).unwrap();
        Response::json(200, &ids.iter().map(|id| (id, self.objects.contains_key(id))).collect()).gzipped()
    }

    pub(super) fn upload(&mut self, request: &Request) -> Response {
        if self.upload_burst == Some(self.uploads_in_burst) {
            self.uploads_in_burst = 0;
            return Response::new(429, "You are sending too many requests.").with("Retry-After", "0.013");
        }
        self.uploads_in_burst += 1;
        let packed = only_part(request);
        if packed.len() > self.batch_limit
            || self.hidden_limit.is_some_and(|limit| request.body.len() > limit)
        {
            return Response::new(413, "File size too large");
        }
        let batch: Vec<Value> = serde_json::from_reader(GzDecoder::new(packed)).unwrap();
        match batch.iter().map(|object| self.prepare(object)).collect::<Result<Vec<_>, _>>() {
            Ok(objects) => {
                self.batches.push(objects.iter().map(|(id, _)| id.clone()).collect());
                objects.into_iter().for_each(|(id, object)| _ = self.objects.entry(id).or_insert(object));
                Response::new(201, "")
            }
            Err(problem) => Response::new(400, format!("Error inserting object in the database: {problem}")),
        }
    }

    /// The id that an object is stored under, and the object as it is stored.
    fn prepare(&self, object: &Value) -> Result<(String, Value), &'static str> {
        let mut object = as_stored(object)?;
        if let Some(hash) = object.get("hash").cloned() {
            object["id"] = hash;
        }
        let id = object["id"].as_str().filter(|id| id.len() == 32).ok_or("Invalid object ID.")?.to_owned();
        // The real server states its limit in units of 2^20 bytes, and checks it in units of 10^6.
        if object.to_string().len() > (self.object_limit * 1_000_000) >> 20 {
            return Err("Object too large.");
        }
        Ok((id, object))
    }

    /// The root, and then those objects of its closure that are there, in the order of their ids.
    pub(super) fn download(&self, root: &str, request: &Request) -> Response {
        assert_eq!(request.headers["accept"], "text/plain");
        let Some(first) = self.objects.get_key_value(root) else {
            return Response::new(404, "Failed to find object.");
        };
        let children = self.objects.iter().filter(|(id, _)| first.1["__closure"].get(id).is_some());
        let lines = [first].into_iter().chain(children).map(|(id, object)| format!("{id}\t{object}\n"));
        Response::new(200, lines.collect::<String>()).gzipped()
    }
}

/// The contents of the one file in a multipart body.
fn only_part(request: &Request) -> &[u8] {
    let boundary = request.headers["content-type"].strip_prefix("multipart/form-data; boundary=").unwrap();
    let part = request.body.strip_prefix(format!("--{boundary}\r\n").as_bytes()).unwrap();
    let part = part.strip_suffix(format!("\r\n--{boundary}--\r\n").as_bytes()).unwrap();
    let (head, contents) = part.split_at(part.windows(4).position(|it| it == b"\r\n\r\n").unwrap() + 4);
    let head = String::from_utf8_lossy(head);
    assert!(head.contains("filename=") && head.contains("Content-Type: application/gzip"), "{head}");
    contents
}

/// JavaScript has only doubles, and writes 5.0 as 5. `jsonb` orders members by the length of their names
/// and then by their bytes, and refuses a NUL.
fn as_stored(value: &Value) -> Result<Value, &'static str> {
    Ok(match value {
        Value::Number(number) => match number.as_f64().unwrap() {
            whole if whole.fract() == 0.0 && whole.abs() < 1e21 => {
                serde_json::from_str(&(whole + 0.0).to_string()).unwrap()
            }
            other => json!(other),
        },
        Value::String(text) if text.contains('\0') => return Err("unsupported Unicode escape sequence"),
        Value::Array(items) => items.iter().map(as_stored).collect::<Result<_, _>>()?,
        Value::Object(members) => {
            let mut members = Vec::from_iter(members);
            members.sort_by_key(|&(name, _)| (name.len(), name));
            let stored = |(name, value): (&String, _)| {
                as_stored(&json!(name)).and(as_stored(value)).map(|it| (name.clone(), it))
            };
            members.into_iter().map(stored).collect::<Result<_, _>>()?
        }
        other => other.clone(),
    })
}
