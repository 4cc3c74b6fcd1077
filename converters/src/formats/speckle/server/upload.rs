//! Asks which objects the server lacks, and uploads those in batches.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use super::http::Request;
use super::survey::too_large;
use super::{Client, ErrorKind, Progress, ServerError};
use crate::formats::speckle::write::Document;

const IDS_PER_DIFF: usize = 10_000;

/// The bytes of JSON in a batch. Smaller ones would meet the rate limit, and larger ones are dear to repeat.
const BATCH_BYTES: u64 = 4_000_000;

const CONFIGURATION: &str =
    "query { serverInfo { configuration { objectSizeLimitBytes objectMultipartUploadSizeLimitBytes } } }";

/// The most bytes that a server takes.
pub struct SizeLimits {
    /// In one object, as JSON.
    pub object: u64,
    /// In one batch, once it is compressed.
    batch: u64,
}

/// The upload of one document. Objects are known by their positions in it, and the root's is 0.
pub struct Upload<'a> {
    pub client: &'a Client,
    pub document: &'a Document<'a>,
    pub ids: &'a [String],
    pub sizes: &'a [u64],
    pub limits: &'a SizeLimits,
}

impl Client {
    pub(super) fn size_limits(&self) -> Result<SizeLimits, ServerError> {
        let data = self.retrying(|| self.graphql("read the server's limits", CONFIGURATION, json!({})))?;
        let limit = |name: &str| {
            let bytes = data["serverInfo"]["configuration"][name].as_u64();
            bytes.ok_or_else(|| ServerError::unexpected(format!("the server does not state its {name}")))
        };
        // The server states the limit on objects with 2^20 bytes to a megabyte, but enforces it with 10^6.
        let object = limit("objectSizeLimitBytes")?.saturating_mul(1_000_000) >> 20;
        Ok(SizeLimits { object, batch: limit("objectMultipartUploadSizeLimitBytes")? })
    }
}

impl Upload<'_> {
    /// Gives the server the objects that it lacks, and returns how many those were.
    pub fn run(&self) -> Result<usize, ServerError> {
        // Every object is asked for, since another program may have left a root without its children.
        let missing = self.missing(&Vec::from_iter((0..self.ids.len()).rev()))?;
        let (children, root) = missing.split_at(missing.len() - usize::from(missing.last() == Some(&0)));
        let (mut done, total) = (0, self.bytes(&missing));

        // The root goes last and alone, so that a server which has it has everything.
        for objects in [children, root] {
            for batch in self.batches(objects) {
                (self.client.listener)(Progress::Uploading { done, total });
                self.upload(batch)?;
                done += self.bytes(batch);
            }
            if let Some(&lost) = self.missing(objects)?.first() {
                let problem =
                    format!("the server has accepted the object {}, but has not stored it", self.ids[lost]);
                return Err(ServerError::new(ErrorKind::Refused, problem)
                    .with_hint("send again; if it goes on, tell the server's administrator"));
            }
        }
        (self.client.listener)(Progress::Uploading { done, total });
        Ok(missing.len())
    }

    /// Those of `objects` that the server does not have.
    fn missing(&self, objects: &[usize]) -> Result<Vec<usize>, ServerError> {
        let (client, mut missing) = (self.client, Vec::new());
        for objects in objects.chunks(IDS_PER_DIFF) {
            // The route takes the list as JSON text inside JSON.
            let ids = json!(Vec::from_iter(objects.iter().map(|&object| &self.ids[object]))).to_string();
            let body = json!({ "objects": ids }).to_string();
            let request = Request {
                url: &client.url(&format!("api/diff/{}", client.address.project())),
                accept: "application/json",
                body: Some(("application/json", body.as_bytes())),
                is_authorized: true,
                action: "send to the project",
            };
            let present = client.retrying(|| client.call_json(&request))?;
            missing.extend(objects.iter().filter(|&&object| present[&self.ids[object]] != true));
        }
        Ok(missing)
    }

    /// Divides `objects` into runs that fill a batch. An object that is larger than a batch goes alone.
    fn batches<'o>(&self, objects: &'o [usize]) -> impl Iterator<Item = &'o [usize]> {
        let (capacity, mut rest) = (BATCH_BYTES.min(self.limits.batch), objects);
        std::iter::from_fn(move || {
            // A batch is a JSON list, with an opening bracket and one more byte after each object.
            let mut bytes = 1;
            let fitting = rest.iter().take_while(|&&object| {
                bytes += self.sizes[object] + 1;
                bytes <= capacity
            });
            let length = fitting.count().max(1);
            rest.split_off(..length)
        })
    }

    /// Uploads one batch. A proxy before the server can have a lower limit than the server states, so a
    /// batch that proves too large is halved.
    fn upload(&self, batch: &[usize]) -> Result<(), ServerError> {
        match self.post(batch) {
            Err(error) if error.kind() == ErrorKind::TooLarge && batch.len() > 1 => {
                batch.chunks(batch.len().div_ceil(2)).try_for_each(|half| self.upload(half))
            }
            outcome => outcome,
        }
    }

    fn post(&self, batch: &[usize]) -> Result<(), ServerError> {
        let client = self.client;
        let packed = self.pack(batch).map_err(ServerError::unwritable)?;
        if packed.len() as u64 > self.limits.batch {
            let mut json = Vec::new();
            self.document.write_object(batch[0], &mut json).map_err(ServerError::unwritable)?;
            return Err(too_large(&json, packed.len() as u64, self.limits.batch));
        }

        // The boundary must not occur in the batch, and the batch cannot hold its own hash.
        let boundary = format!("{:032x}", xxhash_rust::xxh3::xxh3_128(&packed));
        let head = format!(
            "--{boundary}\r\nContent-Disposition: form-data; name=\"batch-1\"; filename=\"batch-1\"\r\n\
             Content-Type: application/gzip\r\n\r\n"
        );
        let body = [head.as_bytes(), &packed, format!("\r\n--{boundary}--\r\n").as_bytes()].concat();
        let request = Request {
            url: &client.url(&format!("objects/{}", client.address.project())),
            accept: "*/*",
            body: Some((&format!("multipart/form-data; boundary={boundary}"), &body)),
            is_authorized: true,
            action: "upload the objects",
        };
        // Repeating an upload does no harm, since the server ignores an object that it has.
        client.retrying(|| client.call(&request).map(drop))
    }

    /// The objects as a JSON list, compressed with gzip.
    fn pack(&self, batch: &[usize]) -> io::Result<Vec<u8>> {
        let mut json = Vec::new();
        for &object in batch {
            json.push(if json.is_empty() { b'[' } else { b',' });
            self.document.write_object(object, &mut json)?;
        }
        json.push(b']');
        let mut packed = GzEncoder::new(Vec::new(), Compression::default());
        packed.write_all(&json)?;
        packed.finish()
    }

    fn bytes(&self, objects: &[usize]) -> u64 {
        objects.iter().map(|&object| self.sizes[object]).sum()
    }
}
