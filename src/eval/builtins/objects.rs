//! The functions that OpenSCAD2 adds, and those that mean more there.

use std::rc::Rc;

use super::{Arguments, Function, Run, lists};
use crate::diagnostic::Fault;
use crate::eval::machine::{Machine, Outcome};
use crate::eval::object::{Body, Object};
use crate::eval::value::{Dictionary, Value};
use crate::tree::Kind;

pub const CONSTANTS: [(&str, f64); 3] =
    [("PI", std::f64::consts::PI), ("inf", f64::INFINITY), ("nan", f64::NAN)];

pub const FUNCTIONS: &[Function] = &[
    Function::new("script", "the name of a file", Run::Machine(script)),
    Function::new("merge", "a list of records", Run::Machine(merge)),
    Function::new("len", "a list, a string or an object", Run::Machine(length)),
    Function::new("concat", "lists, objects or single values", Run::Machine(concat)),
    Function::new(
        "is_shape",
        "one value",
        Run::One(|it| Some(matches!(it, Value::Object(it) if it.is_shape()).into())),
    ),
    Function::new("is_object", "one value", Run::One(is_object)),
    Function::new("is_record", "one value", Run::One(|it| Some(record_fields(it).is_some().into()))),
    Function::new("inside", "a shape or an object", Run::Machine(inside)),
    Function::new("name_of", "a shape or an object", Run::Machine(name_of)),
];

fn script(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let [Value::Text(name)] = arguments.values else { return Ok(None) };
    vm.script(name, arguments.span).map(|object| Some(Value::Object(object)))
}

fn is_object(value: &Value) -> Option<Value> {
    Some(
        (matches!(value, Value::Object(object) if !object.is_shape())
            || matches!(value, Value::Dictionary(_)))
        .into(),
    )
}

fn record_fields(value: &Value) -> Option<Rc<Dictionary>> {
    match value {
        Value::Record(fields) => Some(fields.clone()),
        Value::Object(object) if object.is_blank() => Some(Rc::default()),
        _ => None,
    }
}

fn merge(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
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
            return Err(vm.fail(fault.hint(hint.to_owned())));
        };
        merged.extend(fields.iter().map(|(name, value)| (name.clone(), value.clone())));
    }
    Ok(Some(if merged.is_empty() { Value::Object(Object::blank()) } else { Value::Record(Rc::new(merged)) }))
}

fn length(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    match arguments.values {
        [whole @ (Value::Object(_) | Value::Record(_) | Value::Range(_))] => {
            Ok(lists::length(&vm.sequence(whole, arguments.span)?))
        }
        [whole] => Ok(lists::length(whole)),
        _ => Ok(None),
    }
}

fn concat(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let part = |value: &Value| match value {
        Value::Record(_) => {
            let fault = Fault::at(arguments.span, "`concat` cannot join a record");
            Err(vm.fail(fault.hint(
                "records are joined by `merge[a, b]`; to add one to a list, put it in brackets".to_owned(),
            )))
        }
        Value::Object(_) => vm.sequence(value, arguments.span),
        _ => Ok(value.clone()),
    };
    let mut parts = arguments.values.iter().map(part).collect::<Outcome<Vec<_>>>()?;
    vm.check_length(parts.iter().map(|part| part.items().len()).sum(), arguments.span)?;
    Ok(Some(lists::concat(&mut parts)))
}

/// One step down the tree: the shapes of an object, or what a transform or an operation was given.
fn inside(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let [Value::Object(object)] = arguments.values else { return Ok(None) };
    Ok(Some(match object.body() {
        Body::Shape(shape) => shape.operand.iter().cloned().map(Value::Object).collect(),
        Body::Built(node) => vm.tree[*node]
            .children
            .iter()
            .map(|&child| Value::Object(Object::new(Body::Built(child))))
            .collect(),
        _ => Value::List(vm.shapes(object, arguments.span)?),
    }))
}

/// The name of the part that a value is, if it is one.
fn name_of(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let [Value::Object(object)] = arguments.values else { return Ok(None) };
    let module = match object.body() {
        Body::Built(node) if let Kind::Call(call) = &vm.tree[*node].kind => Some(call.origin.name.as_str()),
        _ => None,
    };
    Ok(Some(object.part_name().or(module).map_or(Value::Undef, Value::from)))
}
