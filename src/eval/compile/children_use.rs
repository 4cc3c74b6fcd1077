//! Tells from the text of a function whether its only parameter is geometry or data.
//!
//! After `outline = rect(2);` the name stands for both a path and a shape. `f()(c) = { up(1) c[0]; }` must
//! get the shape, and `g(h)(p) = linear_extrude(h) polygon(p)` the path, though both are called alike.

use crate::eval::names::{ChildrenUse, Names};
use crate::syntax::Symbol;
use crate::syntax::ast::{Argument, Expr, ExprKind, Form, Generator, Member};

/// Returns what `body` does with `parameter`, in a function that is defined in `scope`.
pub fn children_use(parameter: Symbol, body: &Expr, scope: &Names) -> ChildrenUse {
    let reaches = |is_placed| Aliases { parameter, scope, names: vec![parameter] }.reach(body, is_placed);
    match reaches(true) {
        false => ChildrenUse::Data,
        true if reaches(false) => ChildrenUse::Placed,
        true => ChildrenUse::Returned,
    }
}

/// The parameter, and the names that have been bound to it, to its elements or to shapes made of it.
#[derive(Clone)]
struct Aliases<'a> {
    parameter: Symbol,
    scope: &'a Names,
    names: Vec<Symbol>,
}

impl Aliases<'_> {
    /// Tells whether the parameter reaches a place for geometry in `expression`. `is_placed` says whether the
    /// expression itself stands in one.
    fn reach(&mut self, expression: &Expr, is_placed: bool) -> bool {
        match &expression.kind {
            ExprKind::Name(name) => is_placed && self.names.contains(name),
            ExprKind::Index(operands) => self.reach(&operands[0], is_placed),
            ExprKind::Conditional(parts) => parts[1..].iter().any(|it| self.reach(it, is_placed)),
            ExprKind::List(elements) => elements.iter().any(|it| self.reach(it, is_placed)),
            ExprKind::Let(bindings, body) => self.reach_under(bindings, body, is_placed),
            ExprKind::Assert(_, Some(then)) | ExprKind::Echo(_, Some(then)) => self.reach(then, is_placed),
            ExprKind::Call(callee, arguments) if matches!(callee.kind, ExprKind::Call(..)) => {
                !self.is_own(callee) && matches!(&arguments[..], [only] if self.reach(&only.value, is_placed))
            }
            ExprKind::Generator(generator) => match &**generator {
                Generator::For(bindings, body)
                | Generator::Let(bindings, body)
                | Generator::While { start: bindings, body, .. } => {
                    self.reach_under(bindings, body, is_placed)
                }
                Generator::If { then, otherwise, .. } => {
                    [then].into_iter().chain(otherwise).any(|it| self.reach(it, is_placed))
                }
                Generator::Each(inner) => self.reach(inner, is_placed),
            },
            ExprKind::Form(form) => match &**form {
                Form::Object(members) => self.reach_in_braces(members),
                // The whole parameter keeps both meanings, so the script's next function can decide for itself.
                Form::Apply(callee, Expr { kind: ExprKind::Name(name), .. })
                    if *name == self.parameter && self.is_own(callee) =>
                {
                    false
                }
                Form::Apply(callee, operand) => {
                    let is_element =
                        matches!((&callee.kind, &operand.kind), (ExprKind::Call(..), ExprKind::Index(_)));
                    self.reach(operand, is_placed || is_element)
                }
                Form::Slice { whole: inner, .. }
                | Form::Overlay(inner, _)
                | Form::Modified(_, inner)
                | Form::Named { value: inner, .. }
                | Form::FunctionBody { body: inner, .. } => self.reach(inner, is_placed),
                _ => false,
            },
            _ => false,
        }
    }

    /// Tells whether a call goes to a function of this script, which may take data where a module takes children.
    fn is_own(&self, callee: &Expr) -> bool {
        match &callee.kind {
            ExprKind::Call(inner, _) => self.is_own(inner),
            ExprKind::Name(name) => self.scope.outwards().any(|(_, names)| names.variables.contains(name)),
            _ => false,
        }
    }

    fn reach_under(&mut self, bindings: &[Argument], body: &Expr, is_placed: bool) -> bool {
        let mut inner = self.clone();
        bindings.iter().for_each(|binding| inner.bind(binding));
        inner.reach(body, is_placed)
    }

    fn reach_in_braces(&mut self, members: &[Member]) -> bool {
        let mut inner = self.clone();
        members.iter().any(|member| match member {
            Member::Define(definition) => {
                inner.bind(definition);
                false
            }
            Member::Import(_, value) | Member::Shapes(value) => inner.reach(value, true),
        })
    }

    /// Notes a binding, which either makes another alias or hides one.
    fn bind(&mut self, binding: &Argument) {
        let is_alias = self.reach(&binding.value, true);
        self.names.retain(|&name| Some(name) != binding.name);
        self.names.extend(binding.name.filter(|_| is_alias));
    }
}
