//! The functions `len` and `concat`, and the appending that `each` shares with `concat`.

use std::rc::Rc;

use super::{BuiltinFunction, Handler};
use crate::eval::value::{Items, Value};

pub const FUNCTIONS: &[BuiltinFunction] = &[
    BuiltinFunction::new("len", "a list, a string or an object", Handler::One(length_of)),
    BuiltinFunction::new("concat", "any values", Handler::Consuming(concat_lists)),
];

pub fn length_of(value: &Value) -> Option<Value> {
    match value {
        Value::List(items) => Some(items.len().into()),
        Value::Text(text) => Some(text.length().into()),
        Value::Dictionary(members) => Some(members.len().into()),
        _ => None,
    }
}

/// Joins lists. An argument that is not a list counts as one element.
pub fn concat_lists(arguments: &mut [Value]) -> Value {
    let total: usize = arguments.iter().map(|argument| argument.list().map_or(1, <[_]>::len)).sum();
    let mut items = Items::new();
    for argument in arguments {
        match std::mem::take(argument) {
            Value::List(list) => {
                // A shared list has to be copied, so reserve room for the whole result at once.
                if Rc::strong_count(&list) > 1 {
                    let additional = total - items.len();
                    items.reserve(additional);
                }
                append(&mut items, list);
            }
            single => items.push(single),
        }
    }
    items.into()
}

/// Appends the elements of `list` to `items`. If nothing else holds `list`, its storage is reused, so that
/// a recursion that builds a list element by element takes linear time.
pub fn append(items: &mut Items, list: Rc<Items>) {
    match Rc::try_unwrap(list) {
        Ok(mut own) if own.len() > items.len() => {
            own.insert_many(0, items.drain(..));
            *items = own;
        }
        Ok(own) => items.extend(own),
        Err(shared) => items.extend(shared.iter().cloned()),
    }
}
