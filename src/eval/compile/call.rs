//! Compiles function calls in classic code, and calls of built-in functions in both dialects.
//!
//! The name in `f(1)` can mean a variable that holds a function, a `function` definition, or a built-in.
//! Definitions and built-ins are resolved here. Whether a variable holds a function is checked at run time.

use std::rc::Rc;

use once_cell::unsync::OnceCell;

use super::Compiler;
use super::foreign::ForeignName;
use super::operator::{binary_code, unary_code};
use super::variable::VariablePlace;
use crate::diagnostic::{Fault, suggest};
use crate::eval::builtins::{self, BuiltinFunction, Handler};
use crate::eval::call::{CallPosition, CallSite, call_builtin, report_misuse};
use crate::eval::code::{Code, CompiledArgument};
use crate::eval::files::library_scope;
use crate::eval::hints;
use crate::eval::names::{DefiningScope, Names};
use crate::eval::routine::{CallLink, FunctionId};
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::Value;
use crate::syntax::ast::{self, Expr, ExprKind};
use crate::syntax::{Dialect, Span, Symbol};

impl Compiler<'_, '_> {
    pub(super) fn arguments(&mut self, arguments: &[ast::Argument]) -> Outcome<Vec<CompiledArgument>> {
        self.arguments_by(arguments, Self::expression)
    }

    fn arguments_by(
        &mut self,
        arguments: &[ast::Argument],
        compile: fn(&mut Self, &Expr) -> Outcome<Code>,
    ) -> Outcome<Vec<CompiledArgument>> {
        let argument = |it: &ast::Argument| {
            Ok(CompiledArgument { name: it.name, code: compile(self, &it.value)?, span: it.span })
        };
        arguments.iter().map(argument).collect()
    }

    pub(super) fn site(
        &mut self,
        arguments: &[ast::Argument],
        span: Span,
        position: CallPosition,
    ) -> Outcome<CallSite> {
        Ok(CallSite::new(self.arguments(arguments)?, span, position))
    }

    /// Tells whether `callee` is sure to mean the built-in function named `builtin`.
    pub(super) fn is_builtin(&mut self, callee: &Expr, builtin: &str) -> bool {
        matches!(callee.kind, ExprKind::Name(name) if self.vm.program.name(name) == builtin
            && self.places(name).is_empty()
            && self.vm.program.find(&self.names, name, |names| &names.functions).is_none())
    }

    /// Compiles a call in classic code.
    pub(super) fn call(
        &mut self,
        callee: &Expr,
        arguments: &[ast::Argument],
        span: Span,
        position: CallPosition,
    ) -> Outcome<Code> {
        let ExprKind::Name(name) = callee.kind else {
            let (code, site) = (self.expression(callee)?, self.site(arguments, span, position)?);
            return Ok(Code::new(move |vm, frame| {
                let callee = code.run(vm, frame)?;
                site.call_any(vm, frame, &callee, Expected::Value)
            }));
        };
        let defined = self.vm.program.find(&self.names, name, |names| &names.functions);
        // A variable that holds a function hides a definition further out.
        let mut variables = self.places(name);
        if let Some((_, DefiningScope::Outer(defined_at))) = defined {
            variables.retain(
                |place| !matches!(place, VariablePlace::Scope { levels, .. } if *levels >= defined_at),
            );
        }
        let builtin = builtins::function(self.vm.program.name(name), Dialect::Classic);
        let foreign = match defined {
            None => ForeignName::find(self.vm, &self.names, name, builtin.is_some(), span)?,
            Some(_) => None,
        };
        if let (None, None, Some(builtin), []) = (defined, &foreign, builtin, &variables[..]) {
            return self.builtin_call(builtin, arguments, span);
        }

        // Compile the call of the definition or the built-in. It is the fallback if variables of the name
        // exist.
        let site = Rc::new(self.site(arguments, span, position)?);
        let by_name = match (defined, builtin) {
            (Some((function, home)), _) => named_call(site.clone(), function, home),
            _ if let Some(foreign) = foreign => foreign.function_call(site.clone()),
            (None, Some(builtin)) => {
                let site = site.clone();
                Code::new(move |vm, frame| call_builtin(vm, frame, builtin, &site.arguments, span))
            }
            (None, None) => unknown_function(name, callee.span, self.names.clone()),
        };
        if variables.is_empty() {
            return Ok(by_name);
        }
        Ok(Code::new(move |vm, frame| {
            for place in &variables {
                if let Some(callee @ (Value::Function(_) | Value::Native(_))) = place.read(vm, frame) {
                    return site.call_any(vm, frame, &callee, Expected::Value);
                }
            }
            by_name.run(vm, frame)
        }))
    }

    /// Compiles a call of a built-in. A function of one or two values reads its operands without copying
    /// them.
    pub(super) fn builtin_call(
        &mut self,
        builtin: &'static BuiltinFunction,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Outcome<Code> {
        let named = arguments.iter().find(|argument| argument.name.is_some_and(|name| !name.is_special()));
        if let Some(named) = named.filter(|_| {
            !self.is_classic() && !matches!(builtin.run, Handler::Stateful(_) | Handler::Intrinsic(_))
        }) {
            self.vm.reporter.lint(Fault::at(
                named.span,
                format!("`{}` takes its arguments by position, whatever their names", builtin.name),
            ));
        }
        Ok(match (builtin.run, arguments) {
            (Handler::Math(run), [only]) => {
                unary_code(self.expression(&only.value)?, move |vm, value| match value {
                    Value::Number(number) => Ok(run(number.get()).into()),
                    _ => report_misuse(vm, builtin, std::slice::from_ref(value), span),
                })
            }
            (Handler::One(run), [only]) => {
                // `is_undef(x)` must not warn that `x` is unknown.
                let operand = match only.value.kind {
                    ExprKind::Name(name)
                        if builtin.name == "is_undef" && (self.is_classic() || name.is_special()) =>
                    {
                        self.variable(name, None)
                    }
                    _ => self.expression(&only.value)?,
                };
                unary_code(operand, move |vm, value| {
                    run(value)
                        .map_or_else(|| report_misuse(vm, builtin, std::slice::from_ref(value), span), Ok)
                })
            }
            (Handler::Two(run), [first, second]) => {
                let (first, second) = (self.expression(&first.value)?, self.expression(&second.value)?);
                self.keep_alive(&first);
                binary_code(first, second, move |vm, a, b| {
                    run(a, b).map_or_else(|| report_misuse(vm, builtin, &[a.clone(), b.clone()], span), Ok)
                })
            }
            _ => {
                let compile =
                    if matches!(builtin.run, Handler::Consuming(_)) { Self::owned } else { Self::expression };
                let arguments = self.arguments_by(arguments, compile)?;
                Code::new(move |vm, frame| call_builtin(vm, frame, builtin, &arguments, span))
            }
        })
    }
}

/// Makes the code that calls a `function` definition. The call is linked when it first runs.
fn named_call(site: Rc<CallSite>, function: FunctionId, home: DefiningScope) -> Code {
    let link = OnceCell::new();
    Code::new(move |vm, frame| {
        let link =
            link.get_or_try_init(|| CallLink::new(vm, function, &site.arguments, site.span).map(Rc::new))?;
        let library;
        let home = match home {
            DefiningScope::Outer(levels) => frame.scope.outer(levels),
            DefiningScope::Library(file) => {
                library = library_scope(vm, file, site.span)?;
                &library
            }
        };
        site.enter(
            vm,
            link,
            home,
            #[inline(always)]
            |vm, locals| link.fill(vm, frame, &site.arguments, home, locals),
        )
    })
}

/// Makes the code for a call of an unknown function, which warns only if it is reached.
fn unknown_function(name: Symbol, span: Span, names: Rc<Names>) -> Code {
    Code::new(move |vm, _| {
        vm.reporter.report(
            Fault::at(span, format!("unknown function `{}`", vm.program.name(name))),
            || {
                let known = vm.program.findable(&names, |names| &names.functions);
                let (text, builtin) = (vm.program.name(name), builtins::functions(Dialect::Classic));
                hints::openscad2_function(text)
                    .or_else(|| suggest(text, known.chain(builtin.map(|it| it.name))))
            },
        )?;
        Ok(Value::Undef)
    })
}
