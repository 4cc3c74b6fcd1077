//! Writing: a model to a table of records that borrows its numbers, and that to bytes.

mod closures;
mod document;
mod draft;
mod ids;
mod kinds;
mod recorder;
mod variants;
mod views;

use scadkit_objects::Model;

pub use self::document::Document;
use self::recorder::Recorder;
use super::adapt::{hosting, units};
use super::proxies;
use crate::{Note, SpeckleForm, WriteError, WriteOptions};

/// Makes the objects of `model`, and hands them to `consume`. Everything that can fail for a reason other
/// than the sink is done before that call.
pub fn with_document<T>(
    model: &Model,
    options: &WriteOptions,
    consume: impl FnOnce(&Document<'_>) -> T,
) -> Result<(T, Vec<Note>), WriteError> {
    let is_proxies = options.speckle == SpeckleForm::Proxies;
    let mut notes = Vec::new();
    let arranged = if is_proxies { proxies::arrange(model, &options.limits, &mut notes)? } else { None };
    let model = arranged.as_ref().unwrap_or(model);

    let mut recorder = Recorder::new(model, options);
    let root = recorder.record_model();
    let (mut records, mut variants, on_records) = recorder.finish();
    notes.extend(on_records);
    hosting::list_beside_hosts(&mut records, root, model.definitions().len(), options)?;
    variants::follow_copies(&mut records, &mut variants);
    if is_proxies {
        let losses;
        (records, losses) = proxies::from_blocks(records, root, model.definitions().len(), options)?;
        notes.extend(losses);
    } else if !model.has_mixed_units() {
        // In mixed units the answer can depend on the placement, so blocks are then passed on as they came.
        units::state_inherited(&mut records, root, SpeckleForm::Blocks)?;
    }
    Ok((consume(&Document::new(records, variants, root, options)?), notes))
}
