//! Picks what a run outputs: the whole main script, or the one field that the user selected.
//!
//! With the selection `gearbox.lid`, the field `gearbox` of the main script is evaluated, and then its
//! field `lid`. If that value is geometry, it is lowered to the object tree. If it is anything else, it is
//! converted to data.

use std::rc::Rc;

use scadkit_converters::{Camera, Viewport};

use super::call::call_classic_module;
use super::machine::Machine;
use super::object::{
    Native, Object, all_fields, field_names, field_span, field_value, lower_root, object_parameters,
    to_geometry, to_sequence,
};
use super::state::{Expected, Outcome};
use super::value::Value;
use crate::diagnostic::Fault;
use crate::syntax::Span;
use crate::tree::{Data, NodeId, Parameters, Tree};

/// The root of the object tree, with the top-level values that become its parameters.
pub struct ScriptOutput {
    pub root: NodeId,
    pub parameters: Parameters,
    /// The selected field as data, unless it is a shape.
    pub data: Option<Data>,
}

/// Evaluates the output of the script `main`.
pub fn select_output(vm: &mut Machine, main: Rc<Object>, span: Span) -> Outcome<ScriptOutput> {
    let Some(path) = &vm.host.settings().selection else { return output_of(vm, &main, span) };

    // Follow the path, one field at a time.
    let mut value = Value::Object(main);
    for name in path.split('.') {
        value = select_field(vm, &value, name.trim(), path)?;
    }

    // A selected classic module is called with its default arguments.
    if let Value::Native(native) = &value
        && let Native::Classic { name, module, home, .. } = &**native
    {
        value = call_classic_module(
            vm,
            (*name, *module, home),
            &[],
            (Expected::Geometry, span),
            |vm, link, values| link.fill_defaults(vm, home, values),
        )?;
    }

    // Take the value as geometry and as data. An object can be both.
    let geometry = to_geometry(vm, &value, span)?.map(|object| output_of(vm, &object, span)).transpose()?;
    let mut output = geometry.unwrap_or(ScriptOutput { root: Tree::EMPTY, parameters: vec![], data: None });
    let mut left_out = vec![];
    output.data = export_data(vm, &value, path, &mut left_out, span)?;

    // Where data is the only output, tell the user what it lacks.
    if let (Tree::EMPTY, Some(first)) = (output.root, left_out.first()) {
        let fault = Fault::new(format!("`{first}` is not data, and cannot be written"));
        match output.data {
            Some(_) => vm.reporter.lint(fault.hint(left_out.get(1).map(|second| match left_out.len() - 2 {
                0 => format!("nor can `{second}`"),
                more => format!("nor can `{second}` and {more} more"),
            }))),
            None => return Err(vm.reporter.fail(fault)),
        }
    }
    Ok(output)
}

/// The `$vp…` variables that a script assigns at its top level, if their values make sense.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ScriptView {
    center: Option<[f64; 3]>,
    rotation: Option<[f64; 3]>,
    distance: Option<f64>,
    field_of_view: Option<f64>,
}

impl ScriptView {
    /// A camera that frames the model unless the script gives a distance.
    pub fn camera(&self) -> Option<Camera> {
        (self.rotation.is_some() || self.distance.is_some()).then(|| Camera::Orbit {
            center: self.center.unwrap_or_default(),
            rotation: self.rotation.unwrap_or(Camera::USUAL_ROTATION),
            distance: self.distance.unwrap_or(0.0),
        })
    }

    /// The view with OpenSCAD's defaults for the other variables, if the script assigns any.
    pub fn viewport(&self) -> Option<Viewport> {
        let mut view = Viewport::default();
        view.center = self.center.unwrap_or(view.center);
        view.rotation = self.rotation.unwrap_or(view.rotation);
        view.distance = self.distance.unwrap_or(view.distance);
        view.field_of_view = self.field_of_view.unwrap_or(view.field_of_view);
        (*self != ScriptView::default()).then_some(view)
    }
}

/// Returns the view that the script sets.
pub fn script_view(vm: &mut Machine, main: &Object) -> Outcome<ScriptView> {
    let mut assigned = |name| {
        let name = vm.program.intern(name);
        field_span(vm, main, name)?.map_or(Ok(None), |_| field_value(vm, main, name, false))
    };
    Ok(ScriptView {
        rotation: assigned("$vpr")?.and_then(|it| it.vector(0.0)),
        center: assigned("$vpt")?.and_then(|it| it.vector(0.0)),
        distance: assigned("$vpd")?.and_then(|it| it.finite()),
        field_of_view: assigned("$vpf")?.and_then(|it| it.finite()),
    })
}

fn output_of(vm: &mut Machine, object: &Rc<Object>, span: Span) -> Outcome<ScriptOutput> {
    Ok(ScriptOutput {
        parameters: object_parameters(vm, object)?,
        root: lower_root(vm, object, span)?,
        data: None,
    })
}

/// Returns the field `name` of `whole`. The full `path` is only for the error message.
fn select_field(vm: &mut Machine, whole: &Value, name: &str, path: &str) -> Outcome<Value> {
    let symbol = vm.program.intern(name);
    let (field, names) = match whole {
        Value::Object(object) => {
            let (field, names) = (field_value(vm, object, symbol, false)?, field_names(vm, object)?);
            (field, names.iter().map(|&name| vm.program.name(name)).collect())
        }
        Value::Record(members) | Value::Dictionary(members) => {
            (members.get(name).cloned(), members.keys().map(|key| &**key).collect())
        }
        _ => (None, vec![]),
    };
    let hint = field.is_none().then(|| super::object::field_hint(name, names)).flatten();
    field.ok_or_else(|| {
        vm.reporter.fail(Fault::new(format!("cannot select `{path}`: there is no field `{name}`")).hint(hint))
    })
}

/// Converts a value to data, evaluating the objects in it. Functions, shapes and numbers that are not
/// finite cannot be data, and their paths are added to `left_out`.
fn export_data(
    vm: &mut Machine,
    value: &Value,
    path: &str,
    left_out: &mut Vec<String>,
    span: Span,
) -> Outcome<Option<Data>> {
    vm.check_depth(span)?;
    let members: Vec<(std::sync::Arc<str>, Value)> = match value {
        Value::Undef => return Ok(Some(Data::Null)),
        Value::False | Value::True => return Ok(Some(Data::Bool(value.is_true()))),
        Value::Number(number) if number.get().is_finite() => return Ok(Some(Data::Number(number.get()))),
        Value::Text(text) => return Ok(Some(Data::Text(text[..].into()))),
        Value::List(_) | Value::Range(_) => {
            let items = to_sequence(vm, value, span)?;
            let item = |(index, item)| {
                Ok(export_data(vm, item, &format!("{path}[{index}]"), left_out, span)?.unwrap_or(Data::Null))
            };
            return Ok(Some(Data::List(items.items().iter().enumerate().map(item).collect::<Outcome<_>>()?)));
        }
        Value::Record(members) | Value::Dictionary(members) => {
            members.iter().map(|(name, it)| (name[..].into(), it.clone())).collect()
        }
        Value::Object(object) if !object.is_shape() => all_fields(vm, object, span)?
            .into_iter()
            .map(|(name, it)| (vm.program.name(name).into(), it))
            .collect(),
        _ => {
            left_out.push(path.into());
            return Ok(None);
        }
    };
    let mut map = vec![];
    for (name, value) in members {
        map.extend(
            export_data(vm, &value, &format!("{path}.{name}"), left_out, span)?.map(|data| (name, data)),
        );
    }
    Ok(Some(Data::Map(map)))
}
