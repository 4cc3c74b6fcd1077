//! Compiles function literals, and captures the locals that they mention.
//!
//! A frame is gone when its function returns. So in `function adder(n) = function(x) x + n;` the literal
//! copies `n` into a new scope, and its body reads `n` from there. Object literals capture in the same way.

use std::rc::Rc;

use super::Compiler;
use super::children_use::children_use;
use super::variable::VariablePlace;
use crate::eval::call::CallPosition;
use crate::eval::code::Code;
use crate::eval::names::Names;
use crate::eval::routine::Closure;
use crate::eval::scope::{Frame, Scope, ScopeRole};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Expr, ExprKind};

impl Compiler<'_, '_> {
    /// Captures those of the `wanted` names that are locals. Returns the scope in which to compile the code
    /// that uses the copies, and the slots to copy from.
    pub(super) fn capture(&mut self, wanted: impl IntoIterator<Item = Symbol>) -> (Rc<Names>, Captures) {
        let (mut names, mut slots) = (Names::inside(&self.names, []), vec![]);
        for name in wanted {
            if let Some(&VariablePlace::Local(slot)) = self.places(name).first()
                && names.variables.insert(name)
            {
                slots.push(slot);
            }
        }
        (if slots.is_empty() { self.names.clone() } else { Rc::new(names) }, Captures(slots))
    }

    /// Captures every local whose name occurs in `literal`.
    pub(super) fn capture_mentioned(&mut self, literal: &Expr) -> (Rc<Names>, Captures) {
        let mut mentioned = vec![];
        literal.any(&mut |inner| {
            if let ExprKind::Name(name) = inner.kind {
                mentioned.push(name);
            }
            false
        });
        self.capture(mentioned)
    }

    pub(super) fn function_literal(
        &mut self,
        literal: &Expr,
        syntax: &Rc<ast::Function>,
        position: CallPosition,
    ) -> Outcome<Code> {
        let (mut names, captures) = self.capture_mentioned(literal);

        // An empty scope around an operator tells all the code in it which name can hold children.
        let children_parameter = self.children_parameter(syntax, position);
        if let Some(parameter) = children_parameter {
            let children_use = children_use(parameter, &syntax.body, &names);
            names = Rc::new(Names { children_parameter, children_use, ..Names::inside(&names, []) });
        }
        let (function, syntax) =
            (self.vm.program.routines_mut().functions.add(syntax, &names), syntax.clone());
        if !self.is_classic() {
            // OpenSCAD2 compiles the body now, so that an undefined name is an error even if the function
            // is never called.
            let parameters: Vec<_> = syntax.parameters.iter().map(|parameter| parameter.name).collect();
            if let Some(twice) =
                (0..parameters.len()).find(|&index| parameters[..index].contains(&parameters[index]))
            {
                self.vm.reporter.warn(
                    syntax.span,
                    format!("two parameters are named `{}`", self.vm.program.name(parameters[twice])),
                )?;
            }
            let compiled = names.with_forward_references(|| {
                Compiler::new(self.vm, &names).function(&parameters, &syntax.body)
            })?;
            self.vm.program.routines_mut().functions[function].compiled = Some(Rc::new(compiled));
        }
        Ok(Code::new(move |_, frame| {
            let scope = captures.scope(frame);
            let scope = if children_parameter.is_some() { Scope::inside(&scope, 0) } else { scope };
            let closure = Closure { function, syntax: syntax.clone(), scope, this: None };
            Ok(Value::Function(Rc::new(closure)))
        }))
    }
}

/// The slots of the locals that a literal captures.
pub struct Captures(Vec<usize>);

impl Captures {
    /// Copies the captured locals into a new scope. With nothing to capture, the frame's own scope is
    /// shared.
    pub fn scope(&self, frame: &Frame) -> Rc<Scope> {
        if self.0.is_empty() {
            return frame.scope.clone();
        }
        Scope::new(
            Some(frame.scope),
            self.0.iter().map(|&slot| Some(frame.locals[slot].clone())).collect(),
            ScopeRole::Plain,
        )
    }
}
