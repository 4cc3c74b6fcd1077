//! Compiles calls in OpenSCAD2, where the callee is any expression, and may be a function, operator or
//! object.
//!
//! In `rotate(45) cube(1)`, the result of `rotate(45)` is applied to the cube. Whether that operand is an
//! ordinary argument or children is known only when the callee has been evaluated.

use std::rc::Rc;

use super::Compiler;
use super::expectation::{Expectation, encode_expected};
use super::in_place::{may_make_geometry, takes_children_in_place, takes_geometry};
use crate::eval::builtins;
use crate::eval::call::{CallPosition, CallSite, ChildArgument, give_children};
use crate::eval::code::{Code, CompiledArgument};
use crate::eval::machine::Machine;
use crate::eval::object::{
    InPlace, LazyValue, Native, as_children, module_meaning, read_in_place, with_prerequisites,
};
use crate::eval::scope::Frame;
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::Value;
use crate::syntax::ast::{self, Expr, ExprKind, Form, Import, Member};
use crate::syntax::{Dialect, Span};

impl Compiler<'_, '_> {
    /// Compiles `callee(arguments)`.
    pub(super) fn call_anything(
        &mut self,
        callee: &Expr,
        arguments: &[ast::Argument],
        span: Span,
        position: CallPosition,
    ) -> Outcome<Code> {
        // Two shapes of call are special: `f(x)(y)` may pass children, and a built-in may be known
        // statically.
        match (&callee.kind, arguments) {
            (ExprKind::Call(..), [only @ ast::Argument { name: None, .. }]) => {
                return self.apply(callee, &only.value, span, position);
            }
            (&ExprKind::Name(name), _) if self.places(name).is_empty() => {
                let text = self.vm.program.name(name);
                let is_certain = text == "is_undef"
                    || self.lookups(name, span, None).is_empty() && builtins::module(text).is_none();
                if let Some(builtin) = builtins::function(text, Dialect::OpenScad2).filter(|_| is_certain) {
                    return self.builtin_call(builtin, arguments, span);
                }
            }
            _ => {}
        }
        let imports = match callee.kind {
            ExprKind::Name(name) if self.is_builtin(callee, "script") => self.lookups(name, span, None),
            _ => vec![],
        };
        let (callee, expectation) = (self.callee(callee, Expected::Value)?, self.expectation);
        let site = self.site(arguments, span, position)?;
        Ok(Code::new(move |vm, frame| {
            let callee = callee.run(vm, frame)?;
            match site.call_any(vm, frame, &callee, expectation.get(frame))? {
                Value::Object(script) if !imports.is_empty() => {
                    with_prerequisites(vm, script, frame.scope, &imports).map(Value::Object)
                }
                result => Ok(result),
            }
        }))
    }

    /// Compiles the left side of an `overlay`, of which geometry is expected.
    pub(super) fn overlay_base(&mut self, base: &Expr) -> Outcome<Code> {
        match &base.kind {
            ExprKind::Call(callee, arguments) if self.may_be_classic(callee) => {
                let callee = self.callee(callee, Expected::Value)?;
                let site = self.site(arguments, base.span, CallPosition::Inner)?;
                Ok(Code::new(move |vm, frame| {
                    let callee = callee.run(vm, frame)?;
                    site.call_for_later(vm, frame, &callee)
                }))
            }
            _ => self.expecting(Expectation::Always(Expected::Geometry), |it| it.inner(base)),
        }
    }

    /// Tells whether `callee` could be a module of a classic library.
    fn may_be_classic(&mut self, callee: &Expr) -> bool {
        match callee.kind {
            ExprKind::Name(name) => {
                !self.is_builtin(callee, "script") && !self.lookups(name, callee.span, None).is_empty()
            }
            _ => matches!(callee.kind, ExprKind::Member(..)),
        }
    }

    /// Compiles `f(x)(y)`, `f(x) y` and `f(x) << y`, in which `y` may be children.
    pub(super) fn apply(
        &mut self,
        callee: &Expr,
        operand: &Expr,
        span: Span,
        position: CallPosition,
    ) -> Outcome<Code> {
        let (callee, expectation) = (self.callee(callee, Expected::Operator)?, self.expectation);

        // What is expected of the operand depends on the callee, so it is passed in hidden locals.
        let (operand_expected, wants_shape) = (self.declare_local(None), self.declare_local(None));
        let written = self.expecting(Expectation::InLocal(operand_expected), |it| it.inner(operand))?;
        let code = Rc::new(Code::new(move |vm, frame| {
            let value = written.run(vm, frame)?;
            if frame.locals[wants_shape].is_true() { as_children(vm, value) } else { Ok(value) }
        }));
        self.locals.truncate(operand_expected);
        let shared = code.clone();
        let argument = CompiledArgument {
            name: None,
            code: Code::new(move |vm, frame| shared.run(vm, frame)),
            span: operand.span,
        };
        let (site, timing) = (CallSite::new(vec![argument], span, position), timing(operand));

        // Prepare to pass the operand unevaluated. A parameter that holds children passes those on.
        let (operand_span, is_new_geometry) = (operand.span, may_make_geometry(operand));
        let may_accumulate = position == CallPosition::Tail && span.end > operand_span.end;
        let parameter = match operand.kind {
            ExprKind::Name(name) if self.may_hold_children(name) => {
                Some(self.stored_name(name, operand_span, false)?)
            }
            _ => None,
        };
        let in_place = CompiledArgument { name: None, code: Code::Local(0), span: operand_span };
        let lazy_site = CallSite::new(vec![in_place], span, position);
        Ok(Code::new(move |vm, frame| {
            let (mut callee, expected) = (callee.run(vm, frame)?, expectation.get(frame));
            if let Some(meaning) = module_meaning(vm, &callee) {
                callee = meaning.call(vm, Expected::Operator)?;
            }
            let is_geometry = takes_geometry(&vm.program, &callee, expected);
            let is_operator =
                is_geometry || matches!(&callee, Value::Native(native) if native.takes_children());
            frame.locals[wants_shape] = is_geometry.into();
            frame.locals[operand_expected] = encode_expected(if is_operator || expected != Expected::Value {
                Expected::Geometry
            } else {
                Expected::Value
            });

            // Children are passed unevaluated, with a copy of the frame to evaluate them in. An accumulator in a
            // tail call is not, because the recursion would pile up its steps.
            let is_classic =
                matches!(&callee, Value::Native(native) if matches!(**native, Native::Curried { .. }));
            let is_lazy = takes_children_in_place(&vm.program, &callee)
                && (!may_accumulate || expected != Expected::Value);
            let held = parameter
                .as_ref()
                .filter(|_| is_classic || is_lazy)
                .map(|it| it.run(vm, frame))
                .transpose()?;
            let held = held.filter(|held| InPlace::of(held).is_some());
            let (children, statements): (LazyValue, _) = match (held, timing) {
                (Some(held), _) => {
                    let statements = InPlace::of(&held).and_then(|it| it.statements);
                    let read = move |vm: &mut Machine| {
                        let value = read_in_place(vm, held.clone())?;
                        if is_geometry { as_children(vm, value) } else { Ok(value) }
                    };
                    (Rc::new(read), statements)
                }
                (None, Timing::AtOnce) if is_lazy && is_new_geometry => (deferred(code.clone(), frame), None),
                (None, Timing::Late(statements)) if is_classic || is_lazy && is_new_geometry => {
                    (deferred(code.clone(), frame), statements)
                }
                _ => return site.call_any(vm, frame, &callee, expected),
            };
            match &callee {
                Value::Native(native) => {
                    let children = ChildArgument::Deferred(children, statements);
                    give_children(vm, native, children, operand_span).map(Value::Object)
                }
                _ => {
                    let locals = &mut [InPlace::value(children, statements, operand_span)];
                    lazy_site.call_any(vm, &mut Frame { locals, scope: frame.scope }, &callee, expected)
                }
            }
        }))
    }
}

/// Binds `code` to a copy of the frame, so that it can run later and more than once.
fn deferred(code: Rc<Code>, frame: &Frame) -> LazyValue {
    let (locals, scope) = (frame.locals.to_vec(), frame.scope.clone());
    Rc::new(move |vm: &mut Machine| code.run(vm, &mut Frame { locals: &mut locals.clone(), scope: &scope }))
}

/// The time at which the children of a classic module are evaluated.
#[derive(Clone, Copy)]
enum Timing {
    /// The children are evaluated at the call, because waiting would not change them.
    AtOnce,
    /// The children are evaluated when the module asks for them. If they stand in braces, this is their
    /// number.
    Late(Option<usize>),
}

fn timing(children: &Expr) -> Timing {
    let is_overlay = |member: &Member| matches!(member, Member::Import(Import::Overlay, _));
    let is_child =
        |member: &&Member| matches!(member, Member::Shapes(_) | Member::Import(Import::Include, _));
    match &children.kind {
        ExprKind::Name(_) | ExprKind::Member(..) | ExprKind::Index(_) | ExprKind::List(_) => Timing::AtOnce,
        ExprKind::Form(form) => match &**form {
            Form::Object(members) if !members.iter().any(is_overlay) => {
                Timing::Late(Some(members.iter().filter(is_child).count()))
            }
            Form::Slice { .. } => Timing::AtOnce,
            _ => Timing::Late(None),
        },
        _ => Timing::Late(None),
    }
}
