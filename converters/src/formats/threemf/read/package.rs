//! The ZIP archive around a model. A path in it can only lead to another of its parts.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{Cursor, Read};

use percent_encoding::percent_decode;
use zip::ZipArchive;

use super::xml::{self, LONGEST_EVENT, Node};
use crate::formats::threemf::{MODEL_RELATIONSHIP, RELATIONSHIPS_PART};
use crate::interface::limits::Budget;
use crate::{Limit, Limits, Place, ReadError};

/// The position of a part in the archive.
pub(super) type PartId = usize;

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    parts: HashMap<String, PartId>,
    unpacked: Budget,
    pub limits: Limits,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8], limits: Limits) -> Result<Self, ReadError> {
        let archive =
            ZipArchive::new(Cursor::new(bytes)).map_err(|error| match bytes.starts_with(b"PK") {
                true => invalid(format!("the ZIP archive is cut short or damaged: {error}")),
                false => invalid(format!("not 3MF, which is a ZIP archive: {error}")),
            })?;
        let parts = archive.file_names_raw().map(normalized).zip(0..).collect();
        Ok(Self { archive, parts, unpacked: limits.budget(Limit::UnpackedBytes), limits })
    }

    pub fn find(&self, path: &str) -> Result<PartId, ReadError> {
        let part = self.parts.get(&normalized(path.as_bytes())).copied();
        part.ok_or_else(|| invalid(format!("the 3MF package has no part {path:?}")))
    }

    /// The paths of all parts, in small letters and in no order.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.parts.keys().map(String::as_str)
    }

    /// The path of the part that has the build.
    pub fn root_model(&mut self) -> Result<String, ReadError> {
        let mut path = None;
        self.parse(RELATIONSHIPS_PART, |node| {
            if let Node::Open(tag) = node {
                let [kind, target] = tag.fields(["Type", "Target"])?;
                if path.is_none() && kind.text.as_deref() == Some(MODEL_RELATIONSHIP) {
                    path = target.text.map(String::from);
                }
            }
            Ok(())
        })?;
        path.ok_or_else(|| invalid(format!("not 3MF: {RELATIONSHIPS_PART:?} names no 3D model")))
    }

    /// Unpacks an XML part, as `visit` reads it.
    pub fn parse(
        &mut self,
        path: &str,
        visit: impl FnMut(Node<'_>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let limits = self.limits;
        xml::parse(self.unpack(path)?, path, &limits, visit)
    }

    /// Unpacks a small part whole.
    pub fn bytes(&mut self, path: &str) -> Result<Vec<u8>, ReadError> {
        let mut bytes = Vec::new();
        let read = self.unpack(path)?.take(LONGEST_EVENT).read_to_end(&mut bytes);
        if read.map_err(|error| damaged(path, error))? as u64 == LONGEST_EVENT {
            return Err(invalid(format!("the part {path:?} is longer than {} MB", LONGEST_EVENT >> 20)));
        }
        Ok(bytes)
    }

    fn unpack(&mut self, path: &str) -> Result<impl Read, ReadError> {
        let part = self.archive.by_index(self.find(path)?);
        let part = part.map_err(|error| damaged(path, error))?;
        let size = part.size();
        self.unpacked.spend(size)?;
        // The stated size may be false. One more byte lets a true one reach the test of its checksum.
        Ok(part.take(size.saturating_add(1)))
    }
}

/// Paths are URIs, in which case and escaping make no difference.
fn normalized(path: &[u8]) -> String {
    let path = percent_decode(path).decode_utf8_lossy().replace('\\', "/");
    path.trim_start_matches("./").trim_start_matches('/').to_ascii_lowercase()
}

fn damaged(path: &str, error: impl Display) -> ReadError {
    invalid(format!("the part {path:?} cannot be unpacked: {error}"))
}

fn invalid(cause: String) -> ReadError {
    ReadError::invalid(Place::File, cause)
}
