//! The options that built-ins share for reading 2D drawings, and the functions `dxf_dim` and `dxf_cross`.

use nalgebra::Vector2;
use scadkit_converters::DrawingOptions;
use scadkit_objects::{Model, Object, Units};

use super::context::BuiltinContext;
use super::import::read_model;
use super::invocation::{Arguments, Invocation, Signature};
use super::{BuiltinFunction, Handler};
use crate::eval::state::{ImportRequest, Outcome};
use crate::eval::value::Value;

pub const FUNCTIONS: &[BuiltinFunction] = &[
    BuiltinFunction::new("dxf_dim", "the name of a DXF file", Handler::Stateful(dimension)),
    BuiltinFunction::new("dxf_cross", "the name of a DXF file", Handler::Stateful(cross)),
];

const SIGNATURE: Signature =
    Signature { positional: &["file", "layer", "origin", "scale", "name"], named: &[] };

/// Reads the arguments that every built-in takes which reads a drawing.
pub fn options(
    call: &mut Invocation,
    layer: &Value,
    origin: &Value,
    scale: &Value,
) -> Outcome<DrawingOptions> {
    let mut options = DrawingOptions::default();
    options.layer = label(call, layer);
    options.origin =
        call.optional("origin", "a list of 2 numbers", origin, Value::finite_numbers)?.unwrap_or_default();
    // A scale is always given, because OpenSCAD ignores the units that a file states.
    options.scale = Some(scale.finite().filter(|&scale| scale > 0.0).unwrap_or(1.0));
    Ok(options)
}

/// Adds `$fn`, `$fa` and `$fs` to the options, which set how finely curves are divided.
pub fn with_facets(call: &mut Invocation, mut options: DrawingOptions) -> Outcome<DrawingOptions> {
    let facets = call.facets()?;
    (options.facets, options.facet_angle, options.facet_length) =
        (facets.count, facets.min_angle, facets.min_length);
    Ok(options)
}

/// Changes the options for `faithful = true`. The units that a file states then apply, unless there is a `scale`.
pub fn as_it_looks(mut options: DrawingOptions, scale: &Value) -> DrawingOptions {
    (options.faithful, options.outline_strokes, options.dpi) = (true, true, DrawingOptions::faithful().dpi);
    options.scale = options.scale.filter(|_| !scale.is_undef());
    options
}

/// Reads the name of a layer or an element. A script may give it as a number.
pub fn label(call: &Invocation, name: &Value) -> Option<String> {
    (!name.is_undef()).then(|| name.text().map_or_else(|| call.context.show(name).brief(), str::to_owned))
}

/// `dxf_dim`: returns the value of the dimension with the given name, or of the first one.
fn dimension(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    arguments.invoke(context, "dxf_dim", &SIGNATURE, |call| {
        let [.., name] = call.arguments::<5>();
        let name = label(call, name).filter(|name| !name.is_empty());
        let wanted = name.as_ref().map_or("dimension".into(), |name| format!("dimension {name:?}"));
        measure(call, &wanted, |model| {
            let Object::Collection(root) = &**model.root() else { return None };
            let mut dimensions = root.parameters.iter();
            let (_, value) = dimensions.find(|(text, _)| name.as_ref().is_none_or(|name| name == text))?;
            value.as_f64().map(Value::from)
        })
    })
}

/// `dxf_cross`: returns the point where the first two lines of the drawing cross.
fn cross(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    arguments.invoke(context, "dxf_cross", &SIGNATURE, |call| {
        measure(call, "cross of two lines", |model| {
            let mut lines = model.resolve(Units::Millimeters).polylines().filter_map(|line| {
                let &[[x0, y0, _], [x1, y1, _]] = line.object.points() else { return None };
                Some((Vector2::new(x0, y0), Vector2::new(x1 - x0, y1 - y0)))
            });
            let ((start, along), (other_start, other_along)) = (lines.next()?, lines.next()?);
            let share = (other_start - start).perp(&other_along) / along.perp(&other_along);
            share.is_finite().then(|| (start + along * share).iter().copied().map(Value::from).collect())
        })
    })
}

/// Reads the drawing that the call names, and looks in it with `find`. `wanted` names the result in a
/// warning.
fn measure(
    call: &mut Invocation,
    wanted: &str,
    find: impl FnOnce(&Model) -> Option<Value>,
) -> Outcome<Value> {
    let [file, layer, origin, scale] = call.arguments();
    let request = ImportRequest::dxf(options(call, layer, origin, scale)?);
    let Some(imported) = read_model(call, request, file)? else { return Ok(Value::Undef) };
    match find(&imported.model) {
        Some(value) => Ok(value),
        None => call.warn(format!("finds no {wanted} in {}", call.context.show(file))).map(|()| Value::Undef),
    }
}
