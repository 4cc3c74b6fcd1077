//! Calls in OpenSCAD2, where anything may be called: functions, operators and objects.

use std::rc::Rc;
use std::sync::Arc;

use super::call::{Site, call_builtin};
use super::{Code, Compiler, Position, Wanted};
use crate::diagnostic::Fault;
use crate::eval::builtins::{self, Arguments};
use crate::eval::data::plain_members;
use crate::eval::link::Argument;
use crate::eval::machine::{Machine, Outcome};
use crate::eval::object::{Child, Label, Mark, Native, Object, Want};
use crate::eval::scope::Frame;
use crate::eval::value::Value;
use crate::syntax::ast::{self, Expr, ExprKind, Form, Import, Member};
use crate::syntax::{Dialect, Span, Symbol};
use crate::tree::Origin;

impl Wanted {
    fn get(self, frame: &Frame) -> Want {
        match self {
            Wanted::Always(want) => want,
            Wanted::InLocal(slot) => match frame.locals[slot] {
                Value::Undef => Want::Value,
                Value::False => Want::Geometry,
                _ => Want::Operator,
            },
        }
    }
}

/// A [`Want`] as it is kept in a local.
fn stored(want: Want) -> Value {
    if want == Want::Value { Value::Undef } else { (want == Want::Operator).into() }
}

impl Compiler<'_, '_> {
    pub(super) fn call_anything(
        &mut self,
        callee: &Expr,
        arguments: &[ast::Argument],
        span: Span,
        position: Position,
    ) -> Outcome<Code> {
        match (&callee.kind, arguments) {
            (ExprKind::Call(..), [only @ ast::Argument { name: None, .. }]) => {
                return self.apply(callee, &only.value, span, position);
            }
            (&ExprKind::Name(name), _) if self.places(name).is_empty() => {
                let text = &self.vm.symbols[name];
                let is_certain = text == "is_undef"
                    || self.lookups(name, span, None).is_empty() && builtins::module(text).is_none();
                if let Some(builtin) = builtins::function(text, Dialect::OpenScad2).filter(|_| is_certain) {
                    return self.builtin_call(builtin, arguments, span);
                }
            }
            _ => {}
        }
        let (callee, wanted) = (self.callee(callee, Want::Value)?, self.wanted);
        let site = self.site(arguments, span, position)?;
        Ok(Code::new(move |vm, frame| {
            let callee = callee.run(vm, frame)?;
            site.call_any(vm, frame, &callee, wanted.get(frame))
        }))
    }

    /// `f(x)(y)`, `f(x) y` and `f(x) << y`, in which `y` may be children.
    pub(super) fn apply(
        &mut self,
        callee: &Expr,
        operand: &Expr,
        span: Span,
        position: Position,
    ) -> Outcome<Code> {
        let (callee, wanted) = (self.callee(callee, Want::Operator)?, self.wanted);
        let operand_want = self.declare_local(None);
        let code = Rc::new(self.wanting(Wanted::InLocal(operand_want), |it| it.inner(operand))?);
        self.locals.truncate(operand_want);
        let shared = code.clone();
        let argument = Argument {
            name: None,
            code: Code::new(move |vm, frame| shared.run(vm, frame)),
            span: operand.span,
        };
        let (site, deferral) = (Site::new(vec![argument], span, position), deferral(operand));
        Ok(Code::new(move |vm, frame| {
            let (callee, want) = (callee.run(vm, frame)?, wanted.get(frame));
            let is_operator = matches!(&callee, Value::Native(native) if native.takes_children());
            frame.locals[operand_want] =
                stored(if is_operator || want != Want::Value { Want::Geometry } else { Want::Value });
            match (&callee, deferral) {
                (Value::Native(native), Some(statements)) if matches!(**native, Native::Waiting { .. }) => {
                    let (code, locals, scope) = (code.clone(), frame.locals.to_vec(), frame.scope.clone());
                    let value = Rc::new(move |vm: &mut Machine| {
                        code.run(vm, &mut Frame { locals: &mut locals.clone(), scope: &scope })
                    });
                    vm.give_children(native, Child::Deferred(value, statements), site.arguments[0].span)
                        .map(Value::Object)
                }
                _ => site.call_any(vm, frame, &callee, want),
            }
        }))
    }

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
        Ok(Code::new(move |vm, frame| {
            frame.locals[want] = stored(vm.want);
            for (_, slot, copy) in &slots {
                if let Some(copy) = copy {
                    frame.locals[*slot] = copy.run(vm, frame)?;
                }
                mark_passed(&mut frame.locals[*slot], span);
            }
            let result = body.run(vm, frame)?;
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

/// Whether children gain from being evaluated late, and if they are in braces, how many they are.
fn deferral(children: &Expr) -> Option<Option<usize>> {
    match &children.kind {
        ExprKind::Name(_) | ExprKind::Member(..) | ExprKind::Index(_) | ExprKind::List(_) => None,
        ExprKind::Form(form) => match &**form {
            Form::Object(members)
                if members.iter().all(|it| !matches!(it, Member::Import(Import::Overlay, _))) =>
            {
                Some(Some(
                    members
                        .iter()
                        .filter(|it| matches!(it, Member::Shapes(_) | Member::Import(Import::Include, _)))
                        .count(),
                ))
            }
            Form::Slice { .. } => None,
            _ => Some(None),
        },
        _ => Some(None),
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

impl Site {
    pub fn call_any(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        callee: &Value,
        want: Want,
    ) -> Outcome<Value> {
        match callee {
            Value::Function(closure) => self.call_value(vm, frame, closure, want),
            Value::Native(native) => self.call_native(vm, frame, native, want),
            Value::Object(object) if !object.is_shape() => self.customize(vm, frame, object),
            _ => {
                let hint = match callee {
                    Value::Record(_) => "`merge[record, {name = value}]` gives a record with other values",
                    _ => {
                        "only functions and objects can; if a new statement starts after it, a `;` is missing"
                    }
                };
                let fault = Fault::at(self.span, format!("{} cannot be called", callee.type_name()));
                vm.report(fault, |_| Some(hint.into())).map(|()| Value::Undef)
            }
        }
    }

    fn call_native(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        native: &Native,
        want: Want,
    ) -> Outcome<Value> {
        let (arguments, span) = (&self.arguments[..], self.span);
        match native {
            Native::Builtin { function: Some(function), module: None, .. } => {
                call_builtin(vm, frame, function, arguments, span)
            }
            Native::Builtin { function, module, .. } => {
                let values =
                    arguments.iter().map(|it| it.code.run(vm, frame)).collect::<Outcome<Vec<_>>>()?;
                let is_data = want == Want::Value
                    && values.first().and_then(Value::text).is_some_and(builtins::is_data_file);
                match (function.filter(|_| is_data), module) {
                    (None, Some(module)) => vm.call_builtin_module(
                        module,
                        &Arguments { written: arguments, values: &values, span },
                    ),
                    (function, _) => {
                        function.map_or(Ok(Value::Undef), |it| it.call(vm, arguments, &mut { values }, span))
                    }
                }
            }
            Native::Classic { function: Some(function), .. } if want == Want::Value => {
                self.call_value(vm, frame, function, want)
            }
            Native::Classic { name, module, home, .. } => {
                vm.call_classic_module((*name, *module, home), arguments, (want, span), |vm, link, values| {
                    link.fill(vm, frame, arguments, home, values)
                })
            }
            Native::Operator { .. } | Native::Waiting { .. } => {
                let [children] = arguments else {
                    let fault = Fault::at(
                        span,
                        format!("children are one argument, but these are {}", arguments.len()),
                    );
                    return Err(vm.fail(fault.hint("put several shapes in a list or in braces".to_owned())));
                };
                let mark = vm.specials.mark();
                if let Native::Operator { specials, .. } = native {
                    specials.iter().for_each(|(name, value)| vm.specials.bind(*name, value.clone()));
                }
                let value = children.code.run(vm, frame)?;
                vm.specials.unwind(mark);
                let value = if value.is_undef() { Value::from_iter([0.0; 0]) } else { value };
                vm.give_children(native, Child::Ready(value), children.span).map(Value::Object)
            }
        }
    }

    fn customize(&self, vm: &mut Machine, frame: &mut Frame, object: &Rc<Object>) -> Outcome<Value> {
        let mut overrides = vec![];
        for argument in &self.arguments {
            let Some(name) = argument.name else {
                let fault = Fault::at(
                    argument.span,
                    "an object is customized by the names of its fields, and this has none",
                );
                return Err(vm.fail(fault.hint(
                    "write `name = value`; if a new statement starts here, a `;` is missing".to_owned(),
                )));
            };
            if !name.is_special() && vm.origin(object, name)?.is_none() {
                return Err(vm.no_such_field(object, name, argument.span));
            }
            overrides.push((name, argument.code.run(vm, frame)?));
        }
        vm.customize(object, &overrides).map(Value::Object)
    }
}
