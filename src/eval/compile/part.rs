//! Gives names to geometry in OpenSCAD2: that of a definition, or of the function that makes it.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::apply::stored;
use super::{Code, Compiler, Position, Wanted};
use crate::eval::data::{abridged, plain_members};
use crate::eval::machine::Outcome;
use crate::eval::object::{Label, Mark};
use crate::eval::value::Value;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::{Span, Symbol};
use crate::tree::Origin;

impl Compiler<'_, '_> {
    /// The value of a definition, which names a part if it is geometry.
    pub(super) fn named(&mut self, name: Symbol, span: Span, value: &Expr) -> Outcome<Code> {
        let (value, label) = (self.expression(value)?, Rc::new(self.label(name, span)));
        Ok(Code::new(move |vm, frame| match value.run(vm, frame)? {
            Value::Object(object) if !object.is_blank() => Ok(Value::Object(object.named(&label))),
            other => Ok(other),
        }))
    }

    /// The body of a named function. If it gives geometry, that is a part, without what was passed in.
    pub(super) fn result(
        &mut self,
        name: Symbol,
        span: Span,
        parameters: &[Expr],
        body: &Expr,
    ) -> Outcome<Code> {
        let mut slots: Vec<(Arc<str>, usize, Option<Code>)> = vec![];
        for parameter in parameters {
            let ExprKind::Name(name) = parameter.kind else { continue };
            let (slot, copy) = match self.expression(parameter)? {
                Code::Local(slot) => (slot, None),
                other => (self.declare_local(Some(name)), Some(other)),
            };
            slots.push((self.vm.symbols[name].into(), slot, copy));
        }
        let (label, want) = (self.label(name, span), self.declare_local(None));
        let body = self.wanting(Wanted::InLocal(want), |it| it.expression_at(body, Position::Tail))?;
        let taken: Vec<_> =
            slots.iter().map(|&(_, slot, _)| slot).filter(|&slot| self.may_be_taken(slot)).collect();
        Ok(Code::new(move |vm, frame| {
            frame.locals[want] = stored(vm.want);
            for (_, slot, copy) in &slots {
                if let Some(copy) = copy {
                    frame.locals[*slot] = copy.run(vm, frame)?;
                }
                mark_passed(&mut frame.locals[*slot], span);
            }
            let kept: SmallVec<[_; 2]> = taken.iter().map(|&slot| abridged(&frame.locals[slot])).collect();
            let result = body.run(vm, frame)?;
            taken.iter().zip(kept).for_each(|(&slot, value)| frame.locals[slot] = value);
            let label = || {
                let parameters =
                    plain_members(slots.iter().map(|(name, slot, _)| (name, &frame.locals[*slot])));
                Rc::new(Label { parameters, ..label.clone() })
            };
            Ok(match result {
                Value::Object(object) if !object.is_blank() => {
                    Value::Object(object.marked(Mark::Part(label())))
                }
                other => {
                    vm.tail_calls.label_result(span, label);
                    other
                }
            })
        }))
    }

    fn label(&self, name: Symbol, span: Span) -> Label {
        let origin = Origin::new(&self.vm.symbols[name], self.vm.sources.containing(span), span);
        Label { origin: Arc::new(origin), parameters: vec![], span, is_provisional: false }
    }
}

fn mark_passed(argument: &mut Value, function: Span) {
    match argument {
        Value::Object(object) => *object = object.clone().marked(Mark::Passed(function)),
        Value::List(items) if matches!(items.first(), Some(Value::Object(_))) => {
            Rc::make_mut(items).iter_mut().for_each(|item| mark_passed(item, function));
        }
        _ => {}
    }
}
