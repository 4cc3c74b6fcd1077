//! A classic file as an object: its variables, functions and modules are fields, its statements shapes.

use std::cell::OnceCell;
use std::rc::Rc;

use indexmap::IndexSet;

use super::{Body, Context, Native, Object, Overrides};
use crate::eval::files::FileId;
use crate::eval::machine::{Machine, Outcome};
use crate::eval::routine::Closure;
use crate::eval::scope::{Role, Scope};
use crate::eval::value::{Items, Value, deeper};
use crate::syntax::{Span, Symbol};

pub struct Classic {
    file: FileId,
    context: Context,
    overrides: Overrides,
    /// Its variables, and the `$` variables that it assigns.
    variables: OnceCell<(Rc<Scope>, Overrides)>,
}

impl Classic {
    pub fn new(file: FileId, context: Context) -> Classic {
        Classic { file, context, overrides: vec![], variables: OnceCell::new() }
    }

    pub(super) fn customized(&self, overrides: &Overrides) -> Classic {
        let context = Context {
            specials: self.context.specials.with(overrides),
            scripts: self.context.scripts.clone(),
        };
        Classic { overrides: [&self.overrides[..], overrides].concat(), ..Classic::new(self.file, context) }
    }
}

impl Machine<'_> {
    fn classic_variables<'c>(&mut self, classic: &'c Classic) -> Outcome<&'c (Rc<Scope>, Overrides)> {
        if let Some(known) = classic.variables.get() {
            return Ok(known);
        }
        let scope = Scope::new(None, vec![None; self.files.names(classic.file).variables.len()], Role::Plain);
        let assignments = self.file_assignments(classic.file)?;
        let specials =
            self.in_context(&classic.context, |vm| assignments.assign(vm, &scope, &classic.overrides))?;
        // A library's code counts on the `$` variables that its file sets up, wherever it is called from.
        specials.iter().for_each(|(name, value)| self.specials.set_default(*name, value));
        self.knots.release(scope.clone());
        Ok(classic.variables.get_or_init(|| (scope, specials)))
    }

    pub(super) fn classic_defined_at(&self, classic: &Classic, name: Symbol) -> Option<Span> {
        let names = self.files.names(classic.file);
        (self.files.assigned(classic.file).get(&name).copied())
            .or_else(|| names.modules.get(&name).map(|&id| self.routines.modules[id].syntax.span))
            .or_else(|| names.functions.get(&name).map(|&id| self.routines.functions[id].syntax.span))
    }

    pub(super) fn classic_names(&self, classic: &Classic) -> IndexSet<Symbol> {
        let names = self.files.names(classic.file);
        let mut routines: Vec<_> = names.functions.keys().chain(names.modules.keys()).copied().collect();
        routines.sort_by_key(|&name| self.classic_defined_at(classic, name).map(|span| span.start));
        self.files.assigned(classic.file).keys().copied().chain(routines).collect()
    }

    pub(super) fn classic_field(
        &mut self,
        classic: &Classic,
        name: Symbol,
        is_called: bool,
    ) -> Outcome<Option<Value>> {
        if self.classic_defined_at(classic, name).is_none() {
            return Ok(None);
        }
        let (scope, specials) = self.classic_variables(classic)?;
        let names = self.files.names(classic.file);
        let variable = match names.variables.get_index_of(&name) {
            Some(slot) => scope.get(slot),
            None => specials.iter().find(|(special, _)| *special == name).map(|(_, value)| value.clone()),
        };
        let function = names.functions.get(&name).map(|&function| {
            Rc::new(Closure {
                function,
                syntax: self.routines.functions[function].syntax.clone(),
                scope: scope.clone(),
                this: None,
            })
        });
        let routine = match names.modules.get(&name) {
            Some(&module) => {
                Some(Value::Native(Rc::new(Native::Classic { name, module, home: scope.clone(), function })))
            }
            None => function.map(Value::Function),
        };
        Ok(if is_called { routine.or(variable) } else { variable.or(routine) })
    }

    pub(super) fn classic_shapes(&mut self, classic: &Classic) -> Outcome<Items> {
        let ((scope, specials), mut nodes) = (self.classic_variables(classic)?, vec![]);
        let statements = self.file_statements(classic.file)?;
        self.in_context(&classic.context, |vm| {
            specials.iter().for_each(|(name, value)| vm.specials.bind(*name, value.clone()));
            statements.run(vm, scope, &mut nodes)
        })?;
        Ok(nodes.into_iter().map(|node| Value::Object(Object::new(Body::Built(node)))).collect())
    }

    /// The fields that are an object's parameters: for a classic file, only the variables in its own text.
    pub fn parameter_names(&mut self, object: &Object) -> Outcome<Vec<Symbol>> {
        match object.body() {
            Body::Classic(classic) => Ok(self.own_variables(classic.file)),
            Body::Overlay(base, extension) => {
                deeper(|| Ok([self.parameter_names(base)?, self.parameter_names(extension)?].concat()))
            }
            _ => Ok(self.field_names(object)?.into_iter().collect()),
        }
    }
}
