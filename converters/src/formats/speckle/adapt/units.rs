//! States the units that an object only inherits. Speckle's programs do not look at an object's parents,
//! and take a mesh without units to be in metres.

use scadkit_objects::Units;

use super::additions;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::order::canonical_order;
use crate::formats::speckle::record::{Node, Record};
use crate::{SpeckleForm, WriteError};

const UNITS: &str = "units";

/// An object that is reached in several ways gets the units of one of them.
pub fn state_inherited(records: &mut [Record<'_>], root: usize, form: SpeckleForm) -> Result<(), WriteError> {
    let lacks_units = |record: &Record<'_>| {
        let has_lengths = || {
            record.type_chain.contains("Objects.Geometry.")
                || record.placed_definition().is_some()
                || names::DISPLAY_VALUE.iter().any(|name| record.field(name).is_some())
                || (form == SpeckleForm::Blocks
                    && RecordKind::of(&record.type_chain) == RecordKind::Transform)
        };
        record.field(UNITS).is_none_or(|units| matches!(units, Node::Null)) && has_lengths()
    };
    if !records.iter().any(lacks_units) {
        return Ok(());
    }

    let mut inherited = vec![Units::default(); records.len()];
    for position in canonical_order(records, root)?.into_iter().rev() {
        let record = &mut records[position];
        let units = record.text(UNITS).and_then(|own| own.parse().ok()).unwrap_or(inherited[position]);
        record.for_each_link(|link, _| inherited[link.record] = units);
        if lacks_units(record) {
            record.remove(UNITS);
            additions::add(record, UNITS, Node::Text(units.symbol().into()));
        }
    }
    Ok(())
}
