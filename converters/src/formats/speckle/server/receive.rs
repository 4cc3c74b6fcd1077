//! Receives a version as a model.

use std::collections::{BTreeMap, HashSet};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::http::Request;
use super::retry::Failure;
use super::versions::Version;
use super::{Address, Client, ErrorKind, Progress, ServerError};
use crate::formats::speckle::read;
use crate::{Limit, Limits, Note, ReadError, ReadOptions, Reading};

/// The result of [`Client::receive`]. The [module's example](super) uses one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Received {
    /// The address of the version.
    pub address: Address,
    /// The name of the model on the server.
    pub name: String,
    /// The model, and notes on what it does not hold.
    pub reading: Reading,
}

impl Client {
    /// Downloads the version that the address names, or else the model's newest.
    ///
    /// # Errors
    /// If the server refuses or cannot be reached, or the version is incomplete, passes a limit, or is
    /// not a model.
    pub fn receive(&self, options: &ReadOptions) -> Result<Received, ServerError> {
        let model = self.find_model()?.ok_or_else(|| {
            let problem =
                format!("the project has no model {:?}", self.address.model_name().unwrap_or_default());
            not_found(problem, "check the name in a browser; that of a model in a folder is `folder/model`")
        })?;
        let version = self.chosen_version(&model.id)?;
        let address = self.address.of_version(&model.id, self.checked_id(Some(&version.id), "version")?);
        let root = version.referenced_object.ok_or_else(|| {
            ServerError::new(ErrorKind::Denied, format!("the server withholds the contents of {address}"))
                .with_hint("the workspace's plan limits how far back versions can be read; take a newer one")
        })?;
        let mut reading = match root.strip_prefix("bundle.") {
            Some(reference) => self.receive_bundle(reference, &model.name, options)?,
            None => self.receive_objects(self.checked_id(Some(&root), "root object")?, options)?,
        };
        reading.notes.iter_mut().for_each(|note| *note = Note::new(self.redact(&note.to_string())));
        Ok(Received { address, name: model.name, reading })
    }

    fn chosen_version(&self, model: &str) -> Result<Version, ServerError> {
        let wanted = self.address.version();
        self.find_version(model, |version| wanted.is_none_or(|id| version.id == id))?.ok_or_else(|| {
            match wanted {
                Some(id) => not_found(
                    format!("the model has no version {id}"),
                    "leave out `@` and what follows for the newest",
                ),
                None => not_found("the model has no versions yet", "send something to it first"),
            }
        })
    }

    fn receive_objects(&self, root: &str, options: &ReadOptions) -> Result<Reading, ServerError> {
        let request = Request {
            url: &self.url(&format!("objects/{}/{root}", self.address.project())),
            // This asks for a line for each object, with its id in front, which is quick to check.
            accept: "text/plain",
            body: None,
            is_authorized: true,
            action: "download the version",
        };
        let text = self.retrying(|| {
            let bytes = self.download(&request, 0, &options.limits)?;
            let text = String::from_utf8(bytes)
                .map_err(|_| Failure::transient("the download is cut short or damaged"))?;
            self.check_complete(&text, root).map(|()| text)
        })?;
        let table = read::parse_json(&text, &options.limits);
        table.and_then(|table| read::build(table, options)).map_err(|error| self.unreadable(&error))
    }

    /// Checks that a download has the root, and every object that the root's closure lists.
    fn check_complete(&self, text: &str, root: &str) -> Result<(), Failure> {
        #[derive(Deserialize)]
        struct Root {
            #[serde(rename = "__closure")]
            closure: Option<BTreeMap<String, IgnoredAny>>,
        }
        // A line is whole if its line end has come, or at least the whole object.
        let objects = text.split_inclusive('\n').filter_map(|line| line.split_once('\t'));
        let objects = objects
            .filter(|(_, json)| json.ends_with('\n') || serde_json::from_str::<IgnoredAny>(json).is_ok());
        let Some((_, json)) = objects.clone().find(|&(id, _)| id == root) else {
            return Err(Failure::transient("the download is cut short: it lacks the root object"));
        };
        let Root { closure } = serde_json::from_str(json)
            .map_err(|_| ServerError::unexpected("the root object of the version is malformed"))?;

        let present: HashSet<_> = objects.map(|(id, _)| id).collect();
        // A closure also lists attached files, which are not objects.
        let listed = closure.iter().flat_map(BTreeMap::keys).filter(|id| !id.starts_with("blob:"));
        let missing: Vec<_> = listed.filter(|id| !present.contains(id.as_str())).collect();
        missing.first().map_or(Ok(()), |first| {
            let (count, first) = (missing.len(), self.quote(first));
            let cause = format!(
                "the download is cut short: it lacks {count} of the version's objects, such as {first}"
            );
            Err(Failure::transient(cause))
        })
    }

    /// One attempt at a download, which counts toward the limit together with the `earlier` bytes.
    pub(super) fn download(
        &self,
        request: &Request<'_>,
        earlier: u64,
        limits: &Limits,
    ) -> Result<Vec<u8>, Failure> {
        let report = |bytes| (self.listener)(Progress::Downloading { bytes: earlier + bytes });
        let bytes =
            self.read_body(self.call(request)?, limits.unpacked_bytes.saturating_sub(earlier), report)?;
        bytes.ok_or_else(|| {
            let problem = format!("{}, and the download passes it", limits.passed(Limit::UnpackedBytes));
            ServerError::new(ErrorKind::Model, problem).with_limit(Some(Limit::UnpackedBytes)).into()
        })
    }

    pub(super) fn unreadable(&self, error: &ReadError) -> ServerError {
        let problem = format!("cannot read the version: {}", self.quote(&error.to_string()));
        ServerError::new(ErrorKind::Model, problem).with_limit(error.limit())
    }

    #[cfg(not(feature = "bundle"))]
    fn receive_bundle(&self, _: &str, _: &str, _: &ReadOptions) -> Result<Reading, ServerError> {
        Err(ServerError::new(
            ErrorKind::Model,
            "the version is a Parquet bundle, which this build cannot read",
        )
        .with_hint("build scadkit with the Cargo feature `bundle`"))
    }
}

fn not_found(problem: impl Into<String>, hint: &str) -> ServerError {
    ServerError::new(ErrorKind::NotFound, problem).with_hint(hint)
}
