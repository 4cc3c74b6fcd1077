//! Finds what each definition holds, and from that the kind of a definition that states none.
//!
//! A definition whose pieces have rows of their own is an assembly. Otherwise those pieces would be counted
//! twice.

use std::collections::HashMap;
use std::sync::Arc;

use scadkit_objects::elements::Level;
use scadkit_objects::geometry::Solid;
use scadkit_objects::{Definition, DefinitionId, Element, ElementType, Model, Object};

use super::item::{is_excluded, is_item, is_item_element};
use super::row::BomKind;
use crate::report::measure::points;
use crate::tree::Listing;

/// What a definition holds.
#[derive(Clone, Copy, Default)]
pub struct Holdings {
    /// Whether it has items or excluded shapes, at any depth.
    pub has_marks: bool,
    /// Whether it has geometry outside of those, at any depth.
    has_shapes: bool,
    /// Whether it directly holds an element, or a definition that is no item and has such geometry.
    has_plain_pieces: bool,
    /// How many of the things that it directly holds may have rows.
    pieces: usize,
}

impl Holdings {
    /// The kind of an item that states none.
    pub fn item_kind(self) -> BomKind {
        if self.pieces > 0 && !self.has_shapes { BomKind::Assembly } else { BomKind::Part }
    }

    /// The kind of a definition that is no item. `is_open` tells whether its plain pieces are listed. It has no
    /// row if it only wraps an item, or is a library's way to place several.
    pub fn plain_kind(self, definition: &Definition, is_open: bool) -> Option<BomKind> {
        if is_open && self.has_plain_pieces {
            Some(BomKind::Assembly)
        } else if self.has_shapes || !self.has_marks {
            Some(BomKind::Part)
        } else {
            (self.pieces > 1 && !definition.has_flag(Definition::IN_LIBRARY)).then_some(BomKind::Assembly)
        }
    }
}

/// Returns the holdings of all definitions that are placed.
pub fn survey(model: &Model) -> HashMap<DefinitionId, Holdings> {
    let mut all = HashMap::<_, Holdings>::new();
    for (id, definition) in model.definitions_in_order() {
        let undrawn = definition.base.members.get(Listing::UNDRAWN_ITEMS).and_then(|it| it.as_list());
        let pieces = undrawn.map_or(0, <[_]>::len);
        let mut own = Holdings { has_marks: pieces > 0, pieces, ..Holdings::default() };
        for placed in model.resolve_definition(id, model.units()).shallow() {
            let is_plain_piece = match placed.object {
                Object::Instance(instance) => {
                    let (inner, held) =
                        (&model.definitions()[instance.definition], all[&instance.definition]);
                    let is_marked = is_item(inner) || is_excluded(inner);
                    own.has_marks |= is_marked || held.has_marks;
                    own.pieces += usize::from(!is_excluded(inner));
                    !is_marked && (held.has_shapes || !held.has_marks)
                }
                Object::Element(element) if !Solid::is_stored_in(placed.object) => {
                    let is_listed = listed_display(placed.object, element).is_some();
                    own.has_marks |= is_listed && is_item_element(element);
                    is_listed
                }
                _ => false,
            };
            own.has_plain_pieces |= is_plain_piece;
            own.has_shapes |= is_plain_piece || !points(&placed).is_empty();
        }
        all.insert(id, own);
    }
    all
}

/// The objects that show an element, or `None` if it is no piece, as a level is not.
pub fn listed_display<'a>(object: &'a Object, element: &'a Element) -> Option<Vec<&'a Arc<Object>>> {
    let display: Vec<_> = match element.display.is_empty() {
        true => object.children().filter(|it| matches!(***it, Object::Mesh(_))).collect(),
        false => Vec::from_iter(&element.display),
    };
    let is_building_part = element.base.type_chain.as_deref().is_some_and(|it| it.contains("BuiltElements"));
    (is_building_part && Level::of(&element.base).is_none() || !display.is_empty()).then_some(display)
}
