//! Receives a version that is a Parquet bundle. The server lists its files, and a storage service has them.

use std::collections::BTreeMap;
use std::io;

use serde::Deserialize;

use super::http::Request;
use super::retry::Failure;
use super::{Client, ErrorKind, ServerError};
use crate::formats::speckle::bundle;
use crate::{Format, Input, ReadOptions, Reading, Resolver};

#[derive(Deserialize)]
struct Listing {
    files: Option<Vec<Artifact>>,
}

#[derive(Deserialize)]
struct Artifact {
    name: String,
    /// Presigned: the URL itself grants access.
    url: String,
}

/// The downloaded files by name. They stay in memory, so no name from the server reaches the disk.
struct Files(BTreeMap<String, Vec<u8>>);

impl Client {
    /// `reference` is the ids of a project, a model and a version, with dots between them.
    pub(super) fn receive_bundle(
        &self,
        reference: &str,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Reading, ServerError> {
        let (mut files, mut total) = (Files(BTreeMap::new()), 0);
        for Artifact { name, url } in self.artifacts(reference)? {
            if matches!(&*name, "" | "." | "..") || name.contains(['/', '\\', ':']) {
                let problem = format!("the bundle has a file with the invalid name `{}`", self.quote(&name));
                return Err(ServerError::unexpected(problem));
            }
            // Only the tables make up the model. The files for Speckle's viewer repeat its geometry.
            if name.contains(".viewer.") || !name.ends_with(".parquet") {
                continue;
            }
            let action = format!("download `{}`", self.quote(&name));
            let request =
                Request { url: &url, accept: "*/*", body: None, is_authorized: false, action: &action };
            let bytes = self.retrying(|| {
                let bytes = self.download(&request, total, &options.limits)?;
                // Every Parquet file ends so. This finds a cut in a download that states no length.
                match bytes.ends_with(b"PAR1") {
                    true => Ok(bytes),
                    false => Err(Failure::transient(format!("cannot {action}: it is cut short"))),
                }
            })?;
            total += bytes.len() as u64;
            files.0.insert(name, bytes);
        }
        let input = Input::new(&[]).named(name).with_resolver(&files);
        bundle::FORMAT.read(input, options).map_err(|error| self.unreadable(&error))
    }

    fn artifacts(&self, reference: &str) -> Result<Vec<Artifact>, ServerError> {
        let ids = reference.split('.').map(|id| self.checked_id(Some(id), "bundle"));
        let [project, model, version] = ids.collect::<Result<Vec<_>, _>>()?[..] else {
            return Err(ServerError::unexpected("the version's reference to its bundle is malformed"));
        };
        if project != self.address.project() {
            return Err(ServerError::new(
                ErrorKind::Refused,
                format!("the version's bundle belongs to the project {project}"),
            )
            .with_hint("receive it from that project"));
        }
        let request = Request {
            url: &self.url(&format!("api/v2/projects/{project}/models/{model}/versions/{version}/artifacts")),
            accept: "application/json",
            body: None,
            is_authorized: true,
            action: "list the files of the version's bundle",
        };
        let files = match self.retrying(|| self.call_json(&request)) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            answer => {
                let malformed =
                    |_| ServerError::unexpected("the server's list of the bundle's files is malformed");
                Listing::deserialize(answer?).map_err(malformed)?.files
            }
        };
        files.filter(|files| !files.is_empty()).ok_or_else(|| {
            ServerError::new(
                ErrorKind::NotFound,
                "the version is a bundle, but the server has no files for it",
            )
            .with_hint("the server may still be making them; try again later, or take an earlier version")
        })
    }
}

impl Resolver for Files {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.0.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&self) -> io::Result<Vec<String>> {
        Ok(self.0.keys().cloned().collect())
    }
}
