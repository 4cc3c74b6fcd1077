//! Function calls.

use std::cell::RefCell;
use std::rc::Rc;

use once_cell::unsync::OnceCell;

use super::operator::{over_one, over_two};
use super::variable::Place;
use super::{Code, Compiler, Position};
use crate::diagnostic::{Fault, suggest};
use crate::eval::builtins::{self, Function, Run};
use crate::eval::link::{Argument, Link};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::names::{Home, Names};
use crate::eval::object::Want;
use crate::eval::routine::{Closure, FunctionId};
use crate::eval::scope::{Frame, Scope, with_locals};
use crate::eval::value::Value;
use crate::syntax::ast::{self, Expr, ExprKind};
use crate::syntax::{Dialect, Span, Symbol};

/// A call as it is written, whatever it turns out to call.
pub struct Site {
    pub arguments: Vec<Argument>,
    pub span: Span,
    position: Position,
    /// For the function values that have been called from here.
    links: RefCell<Vec<(FunctionId, Rc<Link<Expr>>)>>,
}

impl Site {
    pub(super) fn new(arguments: Vec<Argument>, span: Span, position: Position) -> Site {
        Site { arguments, span, position, links: RefCell::default() }
    }

    #[inline(always)]
    fn enter(
        &self,
        vm: &mut Machine,
        link: &Rc<Link<Expr>>,
        home: &Rc<Scope>,
        fill: impl FnOnce(&mut Machine, &mut [Value]) -> Outcome<()>,
    ) -> Outcome<Value> {
        match self.position {
            Position::Tail => vm.defer_call(link, home, self.span, fill),
            Position::Inner => vm.call_function(link, home, self.span, fill),
        }
    }

    pub fn call_value(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        closure: &Closure,
        want: Want,
    ) -> Outcome<Value> {
        let known =
            self.links.borrow().iter().find(|known| known.0 == closure.function).map(|known| known.1.clone());
        let link = match known {
            Some(link) => link,
            None => {
                let link = Rc::new(Link::new(vm, closure.function, &self.arguments, self.span)?);
                self.links.borrow_mut().push((closure.function, link.clone()));
                link
            }
        };
        self.enter(vm, &link, &closure.scope, |vm, locals| {
            link.fill(vm, frame, &self.arguments, &closure.scope, locals)?;
            if let Some(this) = &closure.this
                && let Some(slot) = closure.syntax.parameters.iter().position(|it| it.name == Symbol::THIS)
            {
                locals[slot] = this.clone();
            }
            vm.want = want;
            Ok(())
        })
    }
}

impl Compiler<'_, '_> {
    pub(super) fn arguments(&mut self, arguments: &[ast::Argument]) -> Outcome<Vec<Argument>> {
        self.arguments_by(arguments, Self::expression)
    }

    fn arguments_by(
        &mut self,
        arguments: &[ast::Argument],
        compile: fn(&mut Self, &Expr) -> Outcome<Code>,
    ) -> Outcome<Vec<Argument>> {
        let argument = |it: &ast::Argument| {
            Ok(Argument { name: it.name, code: compile(self, &it.value)?, span: it.span })
        };
        arguments.iter().map(argument).collect()
    }

    pub(super) fn site(
        &mut self,
        arguments: &[ast::Argument],
        span: Span,
        position: Position,
    ) -> Outcome<Site> {
        Ok(Site::new(self.arguments(arguments)?, span, position))
    }

    /// Whether `callee` is sure to mean the built-in function of this name.
    pub(super) fn is_builtin(&mut self, callee: &Expr, builtin: &str) -> bool {
        matches!(callee.kind, ExprKind::Name(name) if &self.vm.symbols[name] == builtin
            && self.places(name).is_empty()
            && self.vm.find(&self.names, name, |names| &names.functions).is_none())
    }

    pub(super) fn call(
        &mut self,
        callee: &Expr,
        arguments: &[ast::Argument],
        span: Span,
        position: Position,
    ) -> Outcome<Code> {
        let ExprKind::Name(name) = callee.kind else {
            let (code, site) = (self.expression(callee)?, self.site(arguments, span, position)?);
            return Ok(Code::new(move |vm, frame| {
                let callee = code.run(vm, frame)?;
                site.call_any(vm, frame, &callee, Want::Value)
            }));
        };
        let defined = self.vm.find(&self.names, name, |names| &names.functions);
        // A variable that holds a function goes before a definition further out.
        let mut variables = self.places(name);
        if let Some((_, Home::Outer(defined_at))) = defined {
            variables.retain(|place| !matches!(place, Place::Scope { levels, .. } if *levels >= defined_at));
        }
        let builtin = builtins::function(&self.vm.symbols[name], Dialect::Classic);
        if let (None, Some(builtin), []) = (defined, builtin, &variables[..]) {
            return self.builtin_call(builtin, arguments, span);
        }

        let site = Rc::new(self.site(arguments, span, position)?);
        let by_name = match (defined, builtin) {
            (Some((function, home)), _) => named_call(site.clone(), function, home),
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
                    return site.call_any(vm, frame, &callee, Want::Value);
                }
            }
            by_name.run(vm, frame)
        }))
    }

    pub(super) fn builtin_call(
        &mut self,
        builtin: &'static Function,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Outcome<Code> {
        let named = arguments.iter().find(|argument| argument.name.is_some_and(|name| !name.is_special()));
        if let Some(named) = named.filter(|_| !self.is_classic() && !matches!(builtin.run, Run::Machine(_))) {
            self.vm.remark(Fault::at(
                named.span,
                format!("`{}` takes its arguments by position, whatever their names", builtin.name),
            ));
        }
        Ok(match (builtin.run, arguments) {
            (Run::Math(run), [only]) => {
                over_one(self.expression(&only.value)?, move |vm, value| match value {
                    Value::Number(number) => Ok(run(number.get()).into()),
                    _ => builtin.misused(vm, std::slice::from_ref(value), span),
                })
            }
            (Run::One(run), [only]) => {
                let operand = match only.value.kind {
                    ExprKind::Name(name)
                        if builtin.name == "is_undef" && (self.is_classic() || name.is_special()) =>
                    {
                        self.variable(name, None)
                    }
                    _ => self.expression(&only.value)?,
                };
                over_one(operand, move |vm, value| {
                    run(value).map_or_else(|| builtin.misused(vm, std::slice::from_ref(value), span), Ok)
                })
            }
            (Run::Two(run), [first, second]) => {
                let (first, second) = (self.expression(&first.value)?, self.expression(&second.value)?);
                self.use_again(&first);
                over_two(first, second, move |vm, a, b| {
                    run(a, b).map_or_else(|| builtin.misused(vm, &[a.clone(), b.clone()], span), Ok)
                })
            }
            _ => {
                let compile =
                    if matches!(builtin.run, Run::Consuming(_)) { Self::owned } else { Self::expression };
                let arguments = self.arguments_by(arguments, compile)?;
                Code::new(move |vm, frame| call_builtin(vm, frame, builtin, &arguments, span))
            }
        })
    }
}

fn named_call(site: Rc<Site>, function: FunctionId, home: Home) -> Code {
    let link = OnceCell::new();
    Code::new(move |vm, frame| {
        let link =
            link.get_or_try_init(|| Link::new(vm, function, &site.arguments, site.span).map(Rc::new))?;
        let library;
        let home = match home {
            Home::Outer(levels) => frame.scope.outer(levels),
            Home::Library(file) => {
                library = vm.library_scope(file, site.span)?;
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

pub fn call_builtin(
    vm: &mut Machine,
    frame: &mut Frame,
    builtin: &Function,
    arguments: &[Argument],
    span: Span,
) -> Outcome<Value> {
    with_locals(arguments.len(), |values| {
        for (value, argument) in values.iter_mut().zip(arguments) {
            value.set(argument.code.run(vm, frame)?);
        }
        builtin.call(vm, arguments, values, span)
    })
}

fn unknown_function(name: Symbol, span: Span, names: Rc<Names>) -> Code {
    Code::new(move |vm, _| {
        vm.report(Fault::at(span, format!("unknown function `{}`", &vm.symbols[name])), |vm| {
            let known = vm.findable(&names, |names| &names.functions);
            suggest(
                &vm.symbols[name],
                known.chain(builtins::functions(Dialect::Classic).map(|builtin| builtin.name)),
            )
        })?;
        Ok(Value::Undef)
    })
}
