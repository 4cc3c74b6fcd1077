//! Lists the names that classic statements refer to, so that one can tell what a file needs from others.

use rustc_hash::FxHashSet;

use super::Symbol;
use super::ast::{Argument, Expr, ExprKind, Generator, Instantiation, InstantiationKind, Parameter, Stmt};

#[derive(Default)]
pub struct Mentions {
    pub modules: FxHashSet<Symbol>,
    pub functions: FxHashSet<Symbol>,
    pub variables: FxHashSet<Symbol>,
}

impl Mentions {
    /// Lists the names that the statements use and define nowhere, in any scope.
    pub fn undefined_in(statements: &[Stmt]) -> Mentions {
        let mut walk = Walk::default();
        walk.statements(statements);
        let Walk { used, defined } = walk;
        Mentions {
            modules: &used.modules - &defined.modules,
            functions: &(&used.functions - &defined.functions) - &defined.variables,
            variables: &(&used.variables - &used.functions) - &defined.variables,
        }
    }
}

#[derive(Default)]
struct Walk {
    used: Mentions,
    defined: Mentions,
}

impl Walk {
    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            match statement {
                Stmt::Assign(assignment) => {
                    self.defined.variables.insert(assignment.name);
                    self.expression(&assignment.value);
                }
                Stmt::Function(name, function) => {
                    self.defined.functions.insert(*name);
                    self.parameters(&function.parameters);
                    self.expression(&function.body);
                }
                Stmt::Module(name, module) => {
                    self.defined.modules.insert(*name);
                    self.parameters(&module.parameters);
                    self.statements(&module.body);
                }
                Stmt::Inline(inner) => self.statements(inner),
                Stmt::Instance(instance) => self.instance(instance),
            }
        }
    }

    fn instance(&mut self, instance: &Instantiation) {
        match &instance.kind {
            InstantiationKind::Call { name, arguments, children } => {
                self.used.modules.insert(*name);
                // The statements `for` and `let` are written as calls, so any named argument may bind.
                self.bindings(arguments);
                arguments.iter().for_each(|argument| self.expression(&argument.value));
                self.statements(children);
            }
            InstantiationKind::If { condition, then, otherwise } => {
                self.expression(condition);
                self.statements(then);
                self.statements(otherwise.as_deref().unwrap_or_default());
            }
            InstantiationKind::Modified(_, inner) => self.instance(inner),
        }
    }

    fn parameters(&mut self, parameters: &[Parameter]) {
        self.defined.variables.extend(parameters.iter().map(|parameter| parameter.name));
        parameters.iter().flat_map(|parameter| &parameter.default).for_each(|it| self.expression(it));
    }

    fn bindings(&mut self, bindings: &[Argument]) {
        self.defined.variables.extend(bindings.iter().filter_map(|binding| binding.name));
    }

    fn expression(&mut self, expression: &Expr) {
        expression.any(&mut |inner| {
            match &inner.kind {
                ExprKind::Name(name) => _ = self.used.variables.insert(*name),
                ExprKind::Call(callee, _) if let ExprKind::Name(name) = callee.kind => {
                    self.used.functions.insert(name);
                }
                ExprKind::Function(it) => {
                    self.defined.variables.extend(it.parameters.iter().map(|it| it.name))
                }
                ExprKind::Let(bindings, _) => self.bindings(bindings),
                ExprKind::Generator(generator) => match &**generator {
                    Generator::For(bindings, _) | Generator::Let(bindings, _) => self.bindings(bindings),
                    Generator::While { start, step, .. } => {
                        [start, step].iter().for_each(|it| self.bindings(it))
                    }
                    Generator::If { .. } | Generator::Each(_) => {}
                },
                _ => {}
            }
            false
        });
    }
}
