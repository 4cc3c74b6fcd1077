//! The built-in functions that need the whole machine, and so cannot be in `builtins/`.
//!
//! `parent_module` reads the call stack, and `script` loads a file. The others may have to evaluate an
//! object, which runs script code. Each has its row in a table of `builtins/`, and returns `None` for
//! arguments that it cannot use.

use super::measure::measure;
use crate::diagnostic::Fault;
use crate::eval::builtins::{Arguments, Intrinsic, concat_lists, length_of};
use crate::eval::files::script_object;
use crate::eval::machine::Machine;
use crate::eval::object::{
    Object, ObjectBody, force_deep, module_meaning, object_shapes, print_value, to_sequence,
};
use crate::eval::state::Outcome;
use crate::eval::value::{Value, ensure_stack};

#[inline]
pub fn run_intrinsic(
    vm: &mut Machine,
    intrinsic: Intrinsic,
    arguments: &Arguments,
) -> Outcome<Option<Value>> {
    match intrinsic {
        Intrinsic::Str => join(vm, arguments),
        Intrinsic::Chr => characters(vm, arguments),
        Intrinsic::ParentModule => parent_module(vm, arguments),
        Intrinsic::Script => script(vm, arguments),
        Intrinsic::Len => length(vm, arguments),
        Intrinsic::Concat => concat(vm, arguments),
        Intrinsic::Inside => inside(vm, arguments),
        Intrinsic::Measure(quantity) => measure(vm, quantity, arguments),
    }
}

/// The length of a range from which OpenSCAD's `chr` ignores it.
const MAX_RANGE: u32 = 10_000;

/// `str`: prints its arguments one after another, with no quotes around strings.
fn join(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let mut joined = String::new();
    for value in arguments.values {
        match value {
            Value::Text(text) => joined.push_str(text),
            _ => print_value(vm, value, &mut joined, arguments.span)?,
        }
        vm.reporter.check_length(joined.len(), arguments.span)?;
    }
    Ok(Some(joined.into()))
}

/// `chr`: makes a string of the code points in numbers, lists and ranges.
fn characters(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    fn collect(codes: &[Value], text: &mut String) {
        let character = |code: f64| char::from_u32(code as u32).filter(|&character| character != '\0');
        for code in codes {
            match code {
                Value::Number(code) => text.extend(character(code.get())),
                Value::List(codes) => ensure_stack(|| collect(codes, text)),
                Value::Range(codes) if codes.count() < MAX_RANGE => {
                    text.extend(codes.numbers().filter_map(character))
                }
                _ => {}
            }
        }
    }
    let mut text = String::new();
    for codes in arguments.values {
        force_deep(vm, codes, arguments.span)?;
        collect(std::slice::from_ref(codes), &mut text);
        vm.reporter.check_length(text.len(), arguments.span)?;
    }
    Ok(Some(text.into()))
}

/// `parent_module`: returns the name of an enclosing module call.
fn parent_module(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let levels = match arguments.values {
        [] => 1,
        [Value::Number(levels)] if levels.get() > -1.0 => {
            (levels.get() as usize).min(vm.stack.modules().len())
        }
        _ => return Ok(None),
    };
    vm.builder.cache().note_caller_seen(levels);
    Ok(vm.stack.modules().iter().nth_back(levels).map(|&name| vm.program.name(name).into()))
}

fn script(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let [Value::Text(name)] = arguments.values else { return Ok(None) };
    script_object(vm, name, arguments.span).map(|object| Some(Value::Object(object)))
}

/// The `len` of OpenSCAD2, which also counts the numbers of a range and the shapes of an object.
fn length(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    match arguments.values {
        [whole @ (Value::Object(_) | Value::Record(_) | Value::Range(_))] => {
            Ok(length_of(&to_sequence(vm, whole, arguments.span)?))
        }
        [whole] => Ok(length_of(whole)),
        _ => Ok(None),
    }
}

/// The `concat` of OpenSCAD2, which also joins the shapes of objects.
fn concat(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let part = |value: &Value| match value {
        Value::Record(_) => {
            let fault = Fault::at(arguments.span, "`concat` cannot join a record");
            Err(vm.reporter.fail(fault.hint(
                "records are joined by `merge[a, b]`; to add one to a list, put it in brackets".to_owned(),
            )))
        }
        Value::Object(_) => to_sequence(vm, value, arguments.span),
        _ => Ok(value.clone()),
    };
    let mut parts = arguments.values.iter().map(part).collect::<Outcome<Vec<_>>>()?;
    vm.reporter.check_length(parts.iter().map(|part| part.items().len()).sum(), arguments.span)?;
    Ok(Some(concat_lists(&mut parts)))
}

/// `inside`: returns the shapes of an object, or the children of a transform or an operation.
fn inside(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let object = match arguments.values {
        [Value::Object(object)] => object.clone(),
        [list] if let Some(meaning) = module_meaning(vm, list) => meaning.shape(vm)?,
        _ => return Ok(None),
    };
    let object = object.behind_calls();
    Ok(Some(match object.body() {
        ObjectBody::Recorded(recorded) => [Value::Object(recorded.value.clone())].into_iter().collect(),
        ObjectBody::Shape(shape) => shape.operand.iter().cloned().map(Value::Object).collect(),
        ObjectBody::Built(node) => vm.builder.tree()[*node]
            .children
            .iter()
            .map(|&child| Value::Object(Object::new(ObjectBody::Built(child))))
            .collect(),
        _ => Value::List(object_shapes(vm, object, arguments.span)?),
    }))
}
