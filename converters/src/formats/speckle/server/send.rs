//! Sends a model as a new version.

use scadkit_objects::Model;

use super::survey::survey;
use super::upload::Upload;
use super::{Address, Client, ErrorKind, ServerError};
use crate::formats::speckle::write::with_document;
use crate::{Note, SpeckleForm, WriteOptions};

/// The most characters that the server stores of a version's message.
const LONGEST_MESSAGE: usize = 65_536;

/// How to send. Start from `default()` and set the fields that matter.
///
/// ```
/// use scadkit_converters::{SpeckleForm, server::SendOptions};
///
/// let mut options = SendOptions::default();
/// options.message = Some("Thicker shelves".into());
/// options.write.speckle = SpeckleForm::Blocks;
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SendOptions {
    /// What the server shows beside the version.
    pub message: Option<String>,
    /// How the objects are made. The default form is proxies, and `inline` is ignored.
    pub write: WriteOptions,
}

impl Default for SendOptions {
    fn default() -> Self {
        Self {
            message: None,
            write: WriteOptions { speckle: SpeckleForm::Proxies, ..WriteOptions::default() },
        }
    }
}

/// The result of [`Client::send`]. The [module's example](super) uses one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sent {
    /// The address of the new version.
    pub address: Address,
    /// How many objects were uploaded.
    pub uploaded: usize,
    /// How many objects the server had already.
    pub skipped: usize,
    /// What the server does not keep as it was, and what else the user should know.
    pub notes: Vec<Note>,
}

impl Client {
    /// Uploads the objects of `model` that the server lacks, and makes a version of them. The version is
    /// made last, so a send that is interrupted leaves none, and the next one uploads only the rest.
    ///
    /// # Errors
    /// If there is no token, a server cannot store the model, or the server refuses or cannot be reached.
    pub fn send(&self, model: &Model, options: &SendOptions) -> Result<Sent, ServerError> {
        if self.token.is_none() {
            return Err(ServerError::new(ErrorKind::NoToken, "sending needs a token")
                .with_hint("make one in your settings on the server"));
        }
        let message = options.message.as_deref();
        if message.is_some_and(|it| it.contains('\0') || it.chars().count() > LONGEST_MESSAGE) {
            let problem =
                format!("a version's message cannot have a NUL, or over {LONGEST_MESSAGE} characters");
            return Err(ServerError::new(ErrorKind::Model, problem));
        }
        let (found, limits) = (self.find_model()?, self.size_limits()?);

        let write = WriteOptions { inline: false, ..options.write.clone() };
        let (outcome, mut notes) = with_document(model, &write, |document| {
            let (ids, survey) = (Vec::from_iter(document.ids()), survey(document, limits.object)?);
            let upload = Upload { client: self, document, ids: &ids, sizes: &survey.sizes, limits: &limits };
            Ok::<_, ServerError>((upload.run()?, ids, survey.note))
        })
        .map_err(ServerError::unwritable)?;
        let (uploaded, ids, note) = outcome?;
        notes.extend(note);

        // A new model is made this late so that a send which fails leaves no empty one.
        let target = match found {
            Some(target) => target,
            None => self.create_model().inspect(|made| {
                notes.push(Note::new(format!(
                    "the project had no model {:?}, so it has been made",
                    made.name
                )));
            })?,
        };
        let version = self.create_version(&target.id, &ids[0], ids.len() - 1, message)?;
        notes.extend(self.address.version().map(|old| {
            Note::new(format!("the address names the version {old}, which stays as it is beside the new one"))
        }));
        Ok(Sent {
            address: self.address.of_version(&target.id, &version),
            uploaded,
            skipped: ids.len() - uploaded,
            notes,
        })
    }
}
