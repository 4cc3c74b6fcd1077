//! Compiles list literals and list comprehensions.
//!
//! Each element compiles to code that appends to the list being built. In `[0, for (i = v) if (i > 0) i]`,
//! the `for` and the `if` append to the same list as the `0`, so no intermediate list is made.

use scadkit_converters::Limit;

use super::Compiler;
use super::loops::Sequence;
use super::variable::VariablePlace;
use crate::eval::builtins::append;
use crate::eval::call::CallPosition;
use crate::eval::code::{BindingTarget, Code};
use crate::eval::machine::Machine;
use crate::eval::scope::Frame;
use crate::eval::state::Outcome;
use crate::eval::value::{Items, Value};
use crate::syntax::Span;
use crate::syntax::ast::{Argument, Expr, ExprKind, Generator};

/// A compiled element of a list.
enum ListElement {
    /// An expression, which appends exactly one value.
    One(Code),
    /// A generator, which appends any number of values.
    Any(Box<GeneratorFn>),
}

type GeneratorFn = dyn Fn(&mut Machine, &mut Frame, &mut Items) -> Outcome<()>;

impl ListElement {
    fn new(run: impl Fn(&mut Machine, &mut Frame, &mut Items) -> Outcome<()> + 'static) -> ListElement {
        ListElement::Any(Box::new(run))
    }

    #[inline(always)]
    fn add_to(&self, vm: &mut Machine, frame: &mut Frame, items: &mut Items) -> Outcome<()> {
        match self {
            ListElement::One(code) => code.run(vm, frame).map(|value| items.push(value)),
            ListElement::Any(generate) => generate(vm, frame, items),
        }
    }
}

impl Compiler<'_, '_> {
    /// Compiles a list. A list of constants is itself a constant.
    pub(super) fn list(&mut self, elements: &[Expr]) -> Outcome<Code> {
        let elements = elements.iter().map(|element| self.element(element)).collect::<Outcome<Vec<_>>>()?;
        let constant = |element: &ListElement| match element {
            ListElement::One(Code::Constant(value)) => Some(value.clone()),
            _ => None,
        };
        if let Some(list) = elements.iter().map(constant).collect() {
            return Ok(Code::Constant(list));
        }
        Ok(Code::new(move |vm, frame| {
            let mut items = Items::with_capacity(elements.len());
            for element in &elements {
                element.add_to(vm, frame, &mut items)?;
            }
            Ok(items.into())
        }))
    }

    fn element(&mut self, element: &Expr) -> Outcome<ListElement> {
        let ExprKind::Generator(generator) = &element.kind else {
            return self.inner(element).map(ListElement::One);
        };
        match &**generator {
            Generator::For(bindings, body) => self.for_each(bindings, body),
            Generator::While { start, condition, step, body } => {
                self.for_while(start, condition, step, body, element.span)
            }
            Generator::If { condition, then, otherwise: None } => {
                let (condition, then) = (self.expression(condition)?, self.element(then)?);
                Ok(ListElement::new(move |vm, frame, items| {
                    if condition.holds(vm, frame)? { then.add_to(vm, frame, items) } else { Ok(()) }
                }))
            }
            Generator::If { condition, then, otherwise: Some(otherwise) } => {
                let condition = self.expression(condition)?;
                let (then, otherwise) = self.branches(|it| it.element(then), |it| it.element(otherwise))?;
                Ok(ListElement::new(move |vm, frame, items| {
                    if condition.holds(vm, frame)? { &then } else { &otherwise }.add_to(vm, frame, items)
                }))
            }
            Generator::Let(bindings, body) => {
                let (bindings, body) =
                    self.with_bindings(bindings, CallPosition::Inner, |it| it.element(body))?;
                Ok(ListElement::new(move |vm, frame, items| {
                    bindings.around(vm, frame, |vm, frame| body.add_to(vm, frame, items))
                }))
            }
            Generator::Each(inner) => self.each(inner),
        }
    }

    /// Compiles `each inner`, which appends the elements of its operand.
    fn each(&mut self, inner: &Expr) -> Outcome<ListElement> {
        let span = inner.span;
        let spread = move |vm: &mut Machine, value: Value, items: &mut Items| match value {
            Value::List(list) => {
                vm.reporter.check_length(items.len() + list.len(), span)?;
                append(items, list);
                Ok(())
            }
            other => Sequence::new(vm, other, span)?.try_for_each(|item| {
                items.push(item);
                vm.reporter.check_length(items.len(), span)
            }),
        };
        let (code, is_generator) = (self.owned(inner)?, matches!(inner.kind, ExprKind::Generator(_)));
        Ok(ListElement::new(move |vm, frame, items| match code.run(vm, frame)? {
            Value::List(generated) if is_generator => {
                generated.iter().try_for_each(|one| spread(vm, one.clone(), items))
            }
            value => spread(vm, value, items),
        }))
    }

    /// Compiles `for (bindings) body`, as one nested loop for each binding.
    fn for_each(&mut self, bindings: &[Argument], body: &Expr) -> Outcome<ListElement> {
        let Some((binding, inner_bindings)) = bindings.split_first() else { return self.element(body) };
        let (iterable, span) = (self.iterable(&binding.value)?, binding.value.span);
        let outer_locals = self.locals.len();
        self.loop_depth += 1;
        let target = self.local_target(binding.name);
        let body = self.for_each(inner_bindings, body)?;
        self.loop_depth -= 1;
        self.locals.truncate(outer_locals);
        Ok(ListElement::new(move |vm, frame, items| {
            let sequence = iterable.run(vm, frame)?;

            // If each iteration appends one value, the final length is known, so check it and reserve the
            // room.
            let is_one_each = matches!(body, ListElement::One(_));
            vm.reporter.check_length(items.len() + if is_one_each { sequence.len() } else { 0 }, span)?;
            if is_one_each {
                reserve(items, sequence.len());
            }
            let mark = vm.specials.mark();
            sequence.try_for_each(
                #[inline(always)]
                |value| {
                    target.bind(vm, frame, value);
                    body.add_to(vm, frame, items)?;
                    vm.specials.unwind(mark);
                    Ok(())
                },
            )
        }))
    }

    /// Compiles the C-style `for (start; condition; step)`. A step may bind names that `start` does not
    /// have.
    fn for_while(
        &mut self,
        start: &[Argument],
        condition: &Expr,
        step: &[Argument],
        body: &Expr,
        span: Span,
    ) -> Outcome<ListElement> {
        let (start, (carried, condition, body, step)) =
            self.with_bindings(start, CallPosition::Inner, |it| {
                // The variables that the step assigns get locals of their own, so that a closure made in
                // one iteration keeps the values of that iteration.
                let mut carried = vec![];
                for name in step.iter().filter_map(|binding| binding.name).filter(|name| !name.is_special()) {
                    let initial = match it.is_classic() || it.places(name).is_empty() {
                        true => it.variable(name, None),
                        false => it.name(name, span, false)?,
                    };
                    carried.push((it.declare_local(Some(name)), initial));
                }
                it.loop_depth += 1;
                let (condition, body) = (it.expression(condition)?, it.element(body)?);
                let mut steps = vec![];
                for (index, binding) in step.iter().enumerate() {
                    let code = it.expression(&binding.value)?;
                    let target = match it.bound_name(step, index)?.map(|name| it.places(name)[0]) {
                        Some(VariablePlace::Local(slot)) => BindingTarget::Local(slot),
                        Some(VariablePlace::Special(name)) => BindingTarget::Special(name),
                        _ => BindingTarget::Nowhere,
                    };
                    steps.push((target, code));
                }
                it.loop_depth -= 1;
                Ok((carried, condition, body, steps))
            })?;
        Ok(ListElement::new(move |vm, frame, items| {
            let mark = vm.specials.mark();
            start.around(vm, frame, |vm, frame| {
                for (slot, initial) in &carried {
                    frame.locals[*slot] = initial.run(vm, frame)?;
                }
                for _ in 0..=vm.host.settings().limits.range_length {
                    vm.check_cancellation()?;
                    if !condition.holds(vm, frame)? {
                        vm.specials.unwind(mark);
                        return Ok(());
                    }
                    body.add_to(vm, frame, items)?;
                    vm.reporter.check_length(items.len(), span)?;
                    for (target, code) in &step {
                        let value = code.run(vm, frame)?;
                        target.bind(vm, frame, value);
                    }
                }
                Err(vm.reporter.limit_exceeded(
                    Limit::RangeLength,
                    span,
                    "this loop has not ended after as many turns",
                ))
            })
        }))
    }
}

/// Reserves room for the values of a loop. The first loop of a list is mostly the only one, and gets the
/// exact room. Later ones grow the list by doubling.
#[inline]
fn reserve(items: &mut Items, additional: usize) {
    if items.is_empty() { items.reserve_exact(additional) } else { items.reserve(additional) }
}
