//! Writing: a model to a table of records that borrows its numbers, and that to bytes.

mod document;
mod draft;
mod kinds;
mod recorder;

use scadkit_objects::Model;

pub use self::document::Document;
use self::recorder::Recorder;
use super::proxies;
use crate::{Note, SpeckleForm, WriteError, WriteOptions};

/// Makes the objects of `model`, and hands them to `consume`. Everything that can fail for a reason other
/// than the sink is done before that call.
pub fn with_document<T>(
    model: &Model,
    options: &WriteOptions,
    consume: impl FnOnce(&Document<'_>) -> T,
) -> Result<(T, Vec<Note>), WriteError> {
    let mut recorder = Recorder::new(model, options);
    let root = recorder.record_model();
    let (mut records, mut notes) = recorder.finish();
    if options.speckle == SpeckleForm::Proxies {
        let losses;
        (records, losses) = proxies::from_blocks(records, root, model.definitions().len(), options)?;
        notes.extend(losses);
    }
    Ok((consume(&Document::new(records, root, options)?), notes))
}
