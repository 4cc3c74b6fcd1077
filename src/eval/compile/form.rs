//! Compiles the expressions that only OpenSCAD2 has, and its stricter forms of `whole.name` and
//! `whole[index]`.
//!
//! Records, slices such as `v[1..3]` and lists such as `[1, 3..9]` are compiled here. Object literals,
//! applications and part names are passed on to `object.rs`, `apply.rs` and `part.rs`.

use std::rc::Rc;

use super::Compiler;
use super::expectation::Expectation;
use super::operator::{binary_code, unary_code};
use crate::diagnostic::Fault;
use crate::eval::call::CallPosition;
use crate::eval::code::Code;
use crate::eval::object::{
    Mark, expect_geometry, field_hint, field_span, field_value, no_such_field, overlay_objects,
    restrict_fields, to_sequence,
};
use crate::eval::operators::{self, Selector};
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::{Dictionary, Range, Value, ensure_stack};
use crate::syntax::ast::{Argument, Expr, Form, Modifier};
use crate::syntax::{Span, Symbol};

impl Compiler<'_, '_> {
    pub(super) fn form(&mut self, expression: &Expr, form: &Form, position: CallPosition) -> Outcome<Code> {
        let span = expression.span;
        match form {
            Form::Object(members) => self.object(expression, members),
            Form::Record(fields) => self.record(fields),
            Form::Apply(callee, operand) => self.apply(callee, operand, span, position),
            Form::Named { name, span, value } => self.named(*name, *span, value),
            Form::FunctionBody { name, span, parameters, body } => {
                self.function_body(*name, *span, parameters, body)
            }
            Form::NumberList { first, second, last } => self.number_list(first, second.as_ref(), last, span),
            Form::Slice { whole, first, last } => self.slice(whole, first.as_ref(), last.as_ref()),
            &Form::Defined(ref whole, name) => {
                Ok(unary_code(self.expression(whole)?, move |vm, whole| match whole {
                    Value::Object(object) => Ok(field_span(vm, object, name)?.is_some().into()),
                    Value::Record(members) | Value::Dictionary(members) => {
                        Ok(members.contains_key(vm.program.name(name)).into())
                    }
                    _ => Ok(Value::False),
                }))
            }
            Form::Only(names, whole) => {
                let (names, span) = (names.clone(), whole.span);
                Ok(unary_code(self.expression(whole)?, move |vm, whole| {
                    let whole = expect_geometry(vm, whole, span)?;
                    restrict_fields(vm, whole, &names)
                }))
            }
            Form::Overlay(base, extension) => {
                let spans = [base.span, extension.span];
                self.names.note_extension(extension.span);
                let (base, extension) = (self.overlay_base(base)?, self.geometry(extension)?);
                self.keep_alive(&base);
                Ok(binary_code(base, extension, move |vm, base, extension| {
                    let (base, extension) =
                        (expect_geometry(vm, base, spans[0])?, expect_geometry(vm, extension, spans[1])?);
                    overlay_objects(vm, base, extension).map(Value::Object)
                }))
            }
            &Form::Modified(modifier, ref operand) => {
                // On anything but geometry, `!` is the logical operator.
                let may_negate =
                    modifier == Modifier::Root && self.expectation != Expectation::Always(Expected::Geometry);
                let operand = if may_negate { self.inner(operand)? } else { self.geometry(operand)? };
                Ok(unary_code(operand, move |vm, operand| match operand {
                    _ if may_negate && !holds_geometry(operand) => Ok((!operand.is_truthy()).into()),
                    _ => Ok(Value::Object(
                        expect_geometry(vm, operand, span)?.marked(Mark::Modifier(modifier)),
                    )),
                }))
            }
        }
    }

    /// Compiles an expression of which geometry is expected.
    fn geometry(&mut self, expression: &Expr) -> Outcome<Code> {
        self.expecting(Expectation::Always(Expected::Geometry), |it| it.inner(expression))
    }

    fn record(&mut self, fields: &[Argument]) -> Outcome<Code> {
        let mut compiled: Vec<(Rc<str>, Code)> = vec![];
        for (index, field) in fields.iter().enumerate() {
            let name = self
                .bound_name(fields, index)?
                .expect("in OpenSCAD2 a binding without a new name is an error");
            compiled.push((self.vm.program.name(name).into(), self.expression(&field.value)?));
        }
        Ok(Code::new(move |vm, frame| {
            let fields = compiled.iter().map(|(name, code)| Ok((name.clone(), code.run(vm, frame)?)));
            fields.collect::<Outcome<Dictionary>>().map(|fields| Value::Record(Rc::new(fields)))
        }))
    }

    /// Compiles `whole.name`. A missing field is an error, except in a dictionary.
    pub(super) fn select(
        &mut self,
        whole: &Expr,
        name: Symbol,
        span: Span,
        is_called: bool,
    ) -> Outcome<Code> {
        let selector = Selector::new(self.vm.program.name(name));
        Ok(unary_code(self.expression(whole)?, move |vm, whole| match whole {
            Value::Object(object) => {
                field_value(vm, object, name, is_called)?.ok_or_else(|| no_such_field(vm, object, name, span))
            }
            Value::Dictionary(_) => Ok(selector.select(whole).unwrap_or_default()),
            _ => selector.select(whole).ok_or_else(|| {
                let (name, names) = (
                    vm.program.name(name),
                    if let Value::Record(it) = whole {
                        it.keys().map(|key| &**key).collect()
                    } else {
                        vec![]
                    },
                );
                let fault =
                    Fault::at(span, format!("this is {}, and has no field `{name}`", whole.type_name()));
                vm.reporter.fail(fault.hint(field_hint(name, names)))
            }),
        }))
    }

    /// Compiles `whole[index]`, where the index may also be a list or a range of indices.
    pub(super) fn subscript(&mut self, operands: &[Expr; 2], span: Span) -> Outcome<Code> {
        let (whole, index) = self.operands(operands)?;
        Ok(binary_code(whole, index, move |vm, whole, index| match (whole, index) {
            (Value::List(_), Value::Number(_))
            | (Value::Dictionary(_), _)
            | (Value::Range(_), Value::Number(_)) => Ok(operators::index(whole, index)),
            (_, Value::Number(_)) => Ok(operators::index(&to_sequence(vm, whole, span)?, index)),
            (_, Value::List(indices)) => Ok(pick(&to_sequence(vm, whole, span)?, indices.iter().cloned())),
            (_, Value::Range(range)) => {
                vm.reporter.check_length(range.count() as usize, span)?;
                Ok(pick(&to_sequence(vm, whole, span)?, range.numbers().map(Value::from)))
            }
            _ => {
                to_sequence(vm, whole, span)?;
                let hint = index.text().map(|name| format!("a field is selected with a dot: `.{name}`"));
                Err(vm.reporter.fail(
                    Fault::at(
                        span,
                        format!("an index is a number or a list of them, but this is {}", index.type_name()),
                    )
                    .hint(hint),
                ))
            }
        }))
    }

    /// Compiles `whole[first..last]`, which includes both ends.
    fn slice(&mut self, whole: &Expr, first: Option<&Expr>, last: Option<&Expr>) -> Outcome<Code> {
        let (span, whole) = (whole.span, self.expression(whole)?);
        let (first, last) = (self.number_or(first, 0.0)?, self.number_or(last, f64::INFINITY)?);
        Ok(Code::new(move |vm, frame| {
            let whole = whole.run(vm, frame)?;
            let whole = to_sequence(vm, &whole, span)?;
            let length = if let Value::Text(text) = &whole { text.length() } else { whole.items().len() };
            let [first, last] =
                [first.run(vm, frame)?, last.run(vm, frame)?].map(|end| end.number().unwrap_or(0.0));
            Ok(pick(&whole, (first as usize..length.min((last + 1.0) as usize)).map(Value::from)))
        }))
    }

    /// Compiles `[first..last]` or `[first, second..last]`.
    fn number_list(&mut self, first: &Expr, second: Option<&Expr>, last: &Expr, span: Span) -> Outcome<Code> {
        let ends = [
            self.number_or(Some(first), 0.0)?,
            self.number_or(second, f64::NAN)?,
            self.number_or(Some(last), 0.0)?,
        ];
        let has_step = second.is_some();
        Ok(Code::new(move |vm, frame| {
            let ends = [ends[0].run(vm, frame)?, ends[1].run(vm, frame)?, ends[2].run(vm, frame)?];
            let [start, second, end] = ends.map(|end| end.number().unwrap_or(0.0));
            let step = if has_step { second - start } else { 1.0 };
            // The step is a difference and carries a rounding error, so the end gets a little slack.
            let range = Range { start, step, end: end + step * 1e-9 };
            if step == 0.0 {
                return Err(vm
                    .reporter
                    .fail(Fault::at(span, "the step is 0, because the first two numbers are equal")));
            }
            vm.reporter.check_length(range.count() as usize, span)?;
            Ok(range.numbers().collect())
        }))
    }

    /// Compiles an expression that must give a number. If it is not written, the number is `default`.
    fn number_or(&mut self, expression: Option<&Expr>, default: f64) -> Outcome<Code> {
        let Some(expression) = expression else { return Ok(Code::Constant(default.into())) };
        let span = expression.span;
        Ok(unary_code(self.expression(expression)?, move |vm, value| match value {
            Value::Number(_) => Ok(value.clone()),
            _ => Err(vm
                .reporter
                .fail(Fault::at(span, format!("expected a number, but this is {}", value.type_name())))),
        }))
    }
}

/// Tells whether a value is a shape or an object, or a list with one at any depth.
fn holds_geometry(value: &Value) -> bool {
    match value {
        Value::List(items) => ensure_stack(|| items.iter().any(holds_geometry)),
        _ => matches!(value, Value::Object(_)),
    }
}

/// Returns the elements of `whole` at `indices`: as a string if `whole` is one, and otherwise as a list.
fn pick(whole: &Value, indices: impl Iterator<Item = Value>) -> Value {
    let picked = indices.map(|index| operators::index(whole, &index));
    match whole {
        Value::Text(_) => {
            picked.filter_map(|character| character.text()?.chars().next()).collect::<String>().into()
        }
        _ => picked.collect(),
    }
}
