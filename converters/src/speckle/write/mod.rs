//! Writing: a model to a table of records that borrows its numbers, and that to bytes.

mod document;
mod draft;
mod kinds;
mod recorder;

use scadkit_objects::Model;

use self::document::Document;
use self::recorder::Recorder;
use super::proxies;
use crate::{Note, SpeckleForm, WriteError, WriteOptions};

/// Does everything that can fail for a reason other than the sink.
pub fn prepare<'a>(
    model: &'a Model,
    options: &WriteOptions,
) -> Result<(Document<'a>, Vec<Note>), WriteError> {
    let mut recorder = Recorder::new(model, options);
    let root = recorder.record_model();
    let (mut records, mut notes) = recorder.finish();
    if options.speckle == SpeckleForm::Proxies {
        let losses;
        (records, losses) = proxies::from_blocks(records, root, model.definitions().len(), options)?;
        notes.extend(losses);
    }
    Ok((Document::new(records, root, options)?, notes))
}
