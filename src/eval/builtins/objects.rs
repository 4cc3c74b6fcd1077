//! The functions and constants that OpenSCAD2 adds, and its wider versions of `len`, `concat` and
//! `is_object`.
//!
//! This table is searched before the classic ones. The functions that evaluate objects are in
//! `call/intrinsics.rs`.

use std::rc::Rc;

use super::context::BuiltinContext;
use super::invocation::Arguments;
use super::{BuiltinFunction, Handler, Intrinsic, Quantity};
use crate::diagnostic::Fault;
use crate::eval::object::{Object, ObjectBody, Recorded};
use crate::eval::state::Outcome;
use crate::eval::value::{Dictionary, Value};
use crate::tree::NodeKind;

pub const CONSTANTS: [(&str, f64); 3] =
    [("PI", std::f64::consts::PI), ("inf", f64::INFINITY), ("nan", f64::NAN)];

pub const FUNCTIONS: &[BuiltinFunction] = &[
    BuiltinFunction::new("script", "the name of a file", Handler::Intrinsic(Intrinsic::Script)),
    BuiltinFunction::new("merge", "a list of records", Handler::Stateful(merge)),
    BuiltinFunction::new("len", "a list, a string or an object", Handler::Intrinsic(Intrinsic::Len)),
    BuiltinFunction::new("concat", "lists, objects or single values", Handler::Intrinsic(Intrinsic::Concat)),
    BuiltinFunction::new(
        "is_shape",
        "one value",
        Handler::One(|it| Some(matches!(it, Value::Object(it) if it.is_shape()).into())),
    ),
    BuiltinFunction::new("is_object", "one value", Handler::One(is_object)),
    BuiltinFunction::new(
        "is_record",
        "one value",
        Handler::One(|it| Some(record_fields(it).is_some().into())),
    ),
    BuiltinFunction::new("inside", "a shape or an object", Handler::Intrinsic(Intrinsic::Inside)),
    BuiltinFunction::new("name_of", "a shape or an object", Handler::Stateful(name_of)),
    measuring("bounds_of", Quantity::Bounds),
    measuring("volume_of", Quantity::Volume),
    measuring("area_of", Quantity::Area),
];

const fn measuring(name: &'static str, quantity: Quantity) -> BuiltinFunction {
    BuiltinFunction::new(
        name,
        "a shape, an object or a list of them",
        Handler::Intrinsic(Intrinsic::Measure(quantity)),
    )
}

fn is_object(value: &Value) -> Option<Value> {
    Some(
        (matches!(value, Value::Object(object) if !object.is_shape())
            || matches!(value, Value::Dictionary(_)))
        .into(),
    )
}

/// Returns the fields of a record. `{}` counts as the empty record.
fn record_fields(value: &Value) -> Option<Rc<Dictionary>> {
    match value {
        Value::Record(fields) => Some(fields.clone()),
        Value::Object(object) if object.is_blank() => Some(Rc::default()),
        _ => None,
    }
}

/// `merge`: combines records. Where several have a field, the last one counts.
fn merge(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    let mut merged = Dictionary::default();
    for record in if let [Value::List(records)] = arguments.values { records } else { arguments.values } {
        let Some(fields) = record_fields(record) else {
            let hint = if record.list().is_some() {
                "lists are joined by `concat`"
            } else {
                "objects are combined by `overlay`"
            };
            let fault = Fault::at(
                arguments.span,
                format!("`merge` needs records, but one of these is {}", record.type_name()),
            );
            return Err(context.reporter.fail(fault.hint(hint.to_owned())));
        };
        merged.extend(fields.iter().map(|(name, value)| (name.clone(), value.clone())));
    }
    Ok(Some(if merged.is_empty() { Value::Object(Object::blank()) } else { Value::Record(Rc::new(merged)) }))
}

/// `name_of`: returns the part name of a shape, or the name of the classic module that made it.
fn name_of(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    let object = match arguments.values {
        [Value::Object(object)] => object,
        // A list that also stands for a shape has that shape's name, which is known without making it.
        [Value::List(items)] if let Some(meaning) = context.builder.meanings().get(items) => {
            let module = meaning.callee.name().map(|name| &context.symbols[name]);
            let name = meaning.label.as_ref().map(|label| label.origin.name.as_str());
            return Ok(name.or(module).map(Value::from));
        }
        _ => return Ok(None),
    };
    let module = match object.body() {
        ObjectBody::Built(node) | ObjectBody::Recorded(Recorded { node, .. })
            if let NodeKind::Call(call) = &context.builder.tree()[*node].kind =>
        {
            Some(call.origin.name.as_str())
        }
        _ => None,
    };
    Ok(Some(object.part_name().or(module).map_or(Value::Undef, Value::from)))
}
