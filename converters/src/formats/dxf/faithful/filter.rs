//! Decides which entities are shown.

use super::super::record::DxfRecord;
use super::fields::Fields;
use super::style::{Style, Tables, key};
use crate::ReadError;
use crate::interface::notes::Losses;

pub(super) struct Filter {
    /// The key of the only layer to read.
    wanted_layer: Option<String>,
    /// What the file hides.
    pub hidden: Losses,
}

impl Filter {
    pub fn new(wanted_layer: Option<&str>) -> Self {
        Self {
            wanted_layer: wanted_layer.filter(|name| !name.is_empty()).map(key),
            hidden: Losses::default(),
        }
    }

    /// The style of an entity, if it is shown.
    pub fn style_if_shown(
        &mut self,
        entity: &DxfRecord,
        insert: Option<&Style>,
        tables: &mut Tables,
    ) -> Result<Option<Style>, ReadError> {
        // These only end a list, or show nothing in the model. An ATTDEF in a block is a template.
        if matches!(entity.kind, "SEQEND" | "ENDBLK" | "VIEWPORT")
            || entity.kind == "ATTDEF" && insert.is_some()
        {
            return Ok(None);
        }
        let style = tables.style(entity, insert)?;
        // The entities of a block may lie on other layers than its insert. Only freezing hides those too.
        let (layer, is_insert) = (&style.layer, entity.kind == "INSERT");
        match &self.wanted_layer {
            // A layer that is asked for is read even if it is hidden.
            Some(wanted) if *wanted == key(&layer.name) => {}
            Some(_) if !is_insert || layer.is_frozen => return Ok(None),
            None if layer.is_frozen || layer.is_off && !is_insert => {
                let state = if layer.is_frozen { "frozen" } else { "off" };
                self.hidden.add_found(format_args!("the layer {:?} (it is {state})", layer.name));
                return Ok(None);
            }
            _ => {}
        }
        let is_invisible = Fields::of(entity).integer(60)? != 0;
        if is_invisible {
            self.hidden.add("invisible entities");
        }
        Ok((!is_invisible).then_some(style))
    }
}
