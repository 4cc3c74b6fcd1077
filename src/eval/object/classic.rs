//! Presents a classic file as an object, for `script("file.scad")` and for the main file.
//!
//! The file's variables, functions and modules are the fields, and its statements are the shapes. Unlike
//! the fields of an OpenSCAD2 object, all its variables are evaluated together, when the first field is
//! read.

use std::cell::OnceCell;
use std::rc::Rc;

use indexmap::IndexSet;

use super::context::{CapturedContext, in_context};
use super::fields::field_names;
use super::native::Native;
use super::prerequisites::base_of;
use super::recorded::record_shapes;
use super::{Object, ObjectBody, Overrides};
use crate::eval::builtins;
use crate::eval::files::{file_block, own_variables};
use crate::eval::machine::Machine;
use crate::eval::routine::Closure;
use crate::eval::scope::{Scope, ScopeRole};
use crate::eval::state::{FileHalf, FileId, Outcome, Program};
use crate::eval::value::{Items, Value, ensure_stack};
use crate::syntax::{Span, Symbol};

pub struct Classic {
    pub(super) file: FileId,
    /// The classic file in whose scope this one is declared. See `prerequisites.rs`.
    pub(super) base: Option<Rc<Object>>,
    /// Whether this is the main file, whose shapes no script can look at.
    is_main: bool,
    context: CapturedContext,
    overrides: Overrides,
    /// The scope of the file's variables and the `$` variables that it assigns, once they have been
    /// evaluated.
    variables: OnceCell<(Rc<Scope>, Overrides)>,
}

impl Classic {
    pub fn new(file: FileId, context: CapturedContext) -> Classic {
        Classic { file, base: None, is_main: false, context, overrides: vec![], variables: OnceCell::new() }
    }

    pub fn main(file: FileId, context: CapturedContext) -> Classic {
        Classic { is_main: true, ..Classic::new(file, context) }
    }

    /// Makes a copy that runs `file`, which is this file as declared inside `base`.
    pub(super) fn nested(&self, file: FileId, base: Rc<Object>) -> Classic {
        Classic {
            base: Some(base),
            overrides: self.overrides.clone(),
            ..Classic::new(file, self.context.clone())
        }
    }

    pub(super) fn customized(&self, overrides: &Overrides) -> Classic {
        let context = CapturedContext {
            specials: self.context.specials.with(overrides),
            scripts: self.context.scripts.clone(),
        };
        Classic {
            base: self.base.clone(),
            overrides: [&self.overrides[..], overrides].concat(),
            ..Classic::new(self.file, context)
        }
    }
}

/// Runs the file's assignments, unless they have run.
fn classic_variables<'c>(vm: &mut Machine, classic: &'c Classic) -> Outcome<&'c (Rc<Scope>, Overrides)> {
    if let Some(known) = classic.variables.get() {
        return Ok(known);
    }
    let outer = base_of(classic).map(|base| classic_variables(vm, base)).transpose()?;
    let scope = Scope::new(
        outer.map(|(scope, _)| scope),
        vec![None; vm.program.files().names(classic.file).variables.len()],
        ScopeRole::Plain,
    );
    let assignments = file_block(vm, classic.file, FileHalf::Assignments)?;
    let specials = in_context(vm, &classic.context, |vm| assignments.assign(vm, &scope, &classic.overrides))?;
    // The file's `$` assignments become defaults, because its code relies on them wherever it is called
    // from.
    specials.iter().for_each(|(name, value)| vm.specials.set_default(*name, value));
    vm.stack.release_scope(scope.clone());
    Ok(classic.variables.get_or_init(|| (scope, specials)))
}

/// Reads a field. Where a variable and a routine share the name, `is_called` prefers the routine.
pub fn classic_field(
    vm: &mut Machine,
    classic: &Classic,
    name: Symbol,
    is_called: bool,
) -> Outcome<Option<Value>> {
    if classic_field_span(&vm.program, classic, name).is_none() {
        return Ok(None);
    }
    let (scope, specials) = classic_variables(vm, classic)?;
    let names = vm.program.files().names(classic.file);
    let variable = match names.variables.get_index_of(&name) {
        Some(slot) => scope.get(slot),
        None => specials.iter().find(|(special, _)| *special == name).map(|(_, value)| value.clone()),
    };
    let function = names.functions.get(&name).map(|&function| {
        Rc::new(Closure {
            function,
            syntax: vm.program.routines().functions[function].syntax.clone(),
            scope: scope.clone(),
            this: None,
        })
    });
    let routine = match names.modules.get(&name) {
        Some(&module) => {
            Some(Value::Native(Rc::new(Native::Classic { name, module, home: scope.clone(), function })))
        }
        None => function.map(|function| match builtins::module(vm.program.name(name)) {
            Some(module) if is_called => Value::Native(Rc::new(Native::Namesake { name, function, module })),
            _ => Value::Function(function),
        }),
    };
    Ok(if is_called { routine.or(variable) } else { variable.or(routine) })
}

/// Runs the file's statements, and returns a shape for each.
pub fn classic_shapes(vm: &mut Machine, classic: &Classic) -> Outcome<Items> {
    let (scope, specials) = classic_variables(vm, classic)?;
    let statements = file_block(vm, classic.file, FileHalf::Statements)?;
    let shapes = in_context(vm, &classic.context, |vm| {
        specials.iter().for_each(|(name, value)| vm.specials.bind(*name, value.clone()));
        if !classic.is_main {
            return record_shapes(vm, |vm, nodes| statements.run(vm, scope, nodes));
        }
        let mut nodes = vec![];
        statements.run(vm, scope, &mut nodes)?;
        Ok(nodes.into_iter().map(|node| Object::new(ObjectBody::Built(node))).collect())
    })?;
    Ok(shapes.into_iter().map(Value::Object).collect())
}

/// Lists the fields that count as an object's parameters. For a classic file, those are only the variables
/// in its own text.
pub fn parameter_fields(vm: &mut Machine, object: &Object) -> Outcome<Vec<Symbol>> {
    match object.body() {
        ObjectBody::Classic(classic) => {
            Ok(own_variables(vm.program.files(), vm.reporter.sources(), classic.file))
        }
        ObjectBody::Overlay(base, extension) => {
            ensure_stack(|| Ok([parameter_fields(vm, base)?, parameter_fields(vm, extension)?].concat()))
        }
        _ => Ok(field_names(vm, object)?.into_iter().collect()),
    }
}

pub fn classic_field_span(program: &Program, classic: &Classic, name: Symbol) -> Option<Span> {
    let names = program.files().names(classic.file);
    (program.files().assigned(classic.file).get(&name).copied())
        .or_else(|| names.modules.get(&name).map(|&id| program.routines().modules[id].syntax.span))
        .or_else(|| names.functions.get(&name).map(|&id| program.routines().functions[id].syntax.span))
}

/// Lists the fields: first the variables, and then the functions and modules in the order written.
pub fn classic_names(program: &Program, classic: &Classic) -> IndexSet<Symbol> {
    let names = program.files().names(classic.file);
    let mut routines: Vec<_> = names.functions.keys().chain(names.modules.keys()).copied().collect();
    routines.sort_by_key(|&name| classic_field_span(program, classic, name).map(|span| span.start));
    program.files().assigned(classic.file).keys().copied().chain(routines).collect()
}
