//! Makes an item for the bill of materials of an object that has no name, such as
//! `cube(1) overlay { description = "Spacer"; };`.

use std::sync::Arc;

use super::fields::{field_span, field_value, own_shapes};
use super::{Mark, Object, ObjectBody};
use crate::eval::data::to_parameters;
use crate::eval::machine::Machine;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::tree::{Call, Listing, NodeId, NodeKind, Origin, Tree};

/// Whether `object`, which was lowered to `node`, has shapes that all came out as nothing. BOSL2's `diff()` hides
/// an object in that way in some of its passes. Unlike an object without shapes, such as glue, it is then no item.
pub fn is_hidden(vm: &mut Machine, object: &Object, node: NodeId, span: Span) -> Outcome<bool> {
    let is_shape = |value: &Value| matches!(value, Value::Object(it) if !it.is_blank());
    Ok(node == Tree::EMPTY && own_shapes(vm, object, span)?.iter().any(is_shape))
}

/// Puts an item over `node`, to which `object` was lowered, if the object has a description or a price but no
/// name. The other properties are not enough, since any block may have a variable such as `kind`.
pub fn unnamed_item(vm: &mut Machine, object: &Object, node: NodeId) -> Outcome<NodeId> {
    let has_fields = matches!(object.body(), ObjectBody::Literal(_) | ObjectBody::Overlay(..));
    if !has_fields || object.marks.iter().any(|mark| matches!(mark, Mark::Part(_))) {
        return Ok(node);
    }
    let [description, price] = ["description", "price"].map(|name| vm.program.intern(name));
    let Some(span) = field_span(vm, object, description)?.or(field_span(vm, object, price)?) else {
        return Ok(node);
    };
    if is_hidden(vm, object, node, span)? {
        return Ok(node);
    }
    let mut fields = indexmap::IndexMap::<Arc<str>, _>::new();
    for name in Listing::PROPERTIES {
        let symbol = vm.program.intern(name);
        fields.insert(name.into(), field_value(vm, object, symbol, false)?.unwrap_or_default());
    }
    let parameters = to_parameters(fields.iter());
    let origin = Arc::new(Origin::new("object", vm.reporter.sources().containing(span), span));
    Ok(match Listing::stated(&parameters) {
        None => node,
        listing => vm.add_node(NodeKind::Call(Arc::new(Call { origin, parameters, listing })), &[node], span),
    })
}
