//! Compiles the marks that make OpenSCAD2 geometry a named part.
//!
//! After `lid = cube(10);` the cube is a part named `lid`. After `peg(h) = cylinder(h);` each result of
//! `peg` is a part named `peg`, with the parameter `h`. `object/lower.rs` turns the marks into nodes.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Compiler;
use super::expectation::{Expectation, encode_expected};
use crate::eval::call::CallPosition;
use crate::eval::code::Code;
use crate::eval::data::{abridge_parameter, to_parameters};
use crate::eval::machine::Machine;
use crate::eval::object::{InPlace, Mark, PartLabel, name_list, name_simple, read_in_place};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::{Span, Symbol};
use crate::tree::Origin;

impl Compiler<'_, '_> {
    /// Compiles the value of a definition. If the value is geometry, it becomes a part of that name.
    pub(super) fn named(&mut self, name: Symbol, span: Span, value: &Expr) -> Outcome<Code> {
        let call = value.span;
        let (value, label) = (self.expression(value)?, Rc::new(self.label(name, span)));
        Ok(Code::new(move |vm, frame| match value.run(vm, frame)? {
            Value::Object(object) if !object.is_blank() => Ok(Value::Object(object.named(&label))),
            Value::List(items) => Ok(name_list(vm, items, &label)),
            other => {
                name_simple(vm, frame.scope, call, &label);
                Ok(other)
            }
        }))
    }

    /// Compiles the body of a named function. If the result is geometry, it becomes a part of that name.
    /// Shapes that were passed in as arguments still belong to the caller.
    pub(super) fn function_body(
        &mut self,
        name: Symbol,
        span: Span,
        parameters: &[Expr],
        body: &Expr,
    ) -> Outcome<Code> {
        self.refuse_calculation_in_braces(body)?;

        // Give every parameter a local. Those of the outer lists of a curried function have to be copied
        // in.
        let mut slots: Vec<(Arc<str>, usize, Option<Code>)> = vec![];
        for parameter in parameters {
            let ExprKind::Name(name) = parameter.kind else { continue };
            let (slot, copy) = match self.stored_name(name, parameter.span, false)? {
                Code::Local(slot) => (slot, None),
                other => (self.declare_local(Some(name)), Some(other)),
            };
            slots.push((self.vm.program.name(name).into(), slot, copy));
        }

        // Compile the body, and note the parameters whose values it may move.
        let (label, expected) = (self.label(name, span), self.declare_local(None));
        let body =
            self.expecting(Expectation::InLocal(expected), |it| it.expression_at(body, CallPosition::Tail))?;
        let taken: Vec<_> =
            slots.iter().map(|&(_, slot, _)| slot).filter(|&slot| self.may_be_moved(slot)).collect();
        Ok(Code::new(move |vm, frame| {
            frame.locals[expected] = encode_expected(vm.stack.expected());

            // Mark the shapes among the arguments as the caller's.
            for (_, slot, copy) in &slots {
                if let Some(copy) = copy {
                    frame.locals[*slot] = copy.run(vm, frame)?;
                }
                mark_as_argument(&mut frame.locals[*slot], span);
            }

            // Run the body. The label needs the arguments afterwards, so keep short copies of those that
            // may be moved.
            let kept: SmallVec<[_; 2]> =
                taken.iter().map(|&slot| abridge_parameter(&frame.locals[slot])).collect();
            let result = body.run(vm, frame)?;
            taken.iter().zip(kept).for_each(|(&slot, value)| frame.locals[slot] = value);

            // Name the result. If the body ended in a tail call, the result of that call is named later.
            let label = || {
                let argument =
                    |value: &Value| InPlace::of(value).and_then(InPlace::latest).unwrap_or(value.clone());
                let values: Vec<_> =
                    slots.iter().map(|(_, slot, _)| argument(&frame.locals[*slot])).collect();
                let parameters = to_parameters(slots.iter().map(|(name, ..)| name).zip(&values));
                Rc::new(PartLabel { parameters, ..label.clone() })
            };
            Ok(match result {
                Value::Object(object) if !object.is_blank() => {
                    Value::Object(object.marked(Mark::Part(label())))
                }
                other => {
                    vm.stack.tail_calls().label_result(span, label);
                    other
                }
            })
        }))
    }

    fn label(&self, name: Symbol, span: Span) -> PartLabel {
        let origin =
            Origin::new(self.vm.program.name(name), self.vm.reporter.sources().containing(span), span);
        PartLabel { origin: Arc::new(origin), parameters: vec![], span, is_provisional: false }
    }
}

/// Marks an object, or the objects in a list, as passed to the function defined at `function`.
fn mark_as_argument(argument: &mut Value, function: Span) {
    if let Some(&InPlace { statements, span, .. }) = InPlace::of(argument) {
        let children = std::mem::take(argument);
        let marked = move |vm: &mut Machine| {
            let mut value = read_in_place(vm, children.clone())?;
            mark_as_argument(&mut value, function);
            Ok(value)
        };
        *argument = InPlace::value(Rc::new(marked), statements, span);
    }
    match argument {
        Value::Object(object) => *object = object.clone().marked(Mark::Argument(function)),
        Value::List(items) if matches!(items.first(), Some(Value::Object(_))) => {
            Rc::make_mut(items).iter_mut().for_each(|item| mark_as_argument(item, function));
        }
        _ => {}
    }
}
