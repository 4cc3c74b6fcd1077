//! Compiles the classic statements that give geometry: module calls, `if`, and modifiers such as `#`.
//!
//! The name in `name(…) children` is looked for among the script's modules, then among the built-in
//! modules, and then among the control statements of `control.rs`.

use std::rc::Rc;

use once_cell::unsync::OnceCell;

use super::Compiler;
use super::control::CONTROLS;
use super::foreign::ForeignName;
use crate::diagnostic::{Fault, suggest};
use crate::eval::block::Block;
use crate::eval::builtins::{self, BuiltinModule, Invocation};
use crate::eval::call::{call_module, within_module};
use crate::eval::code::{Statement, evaluate_arguments};
use crate::eval::files::library_scope;
use crate::eval::hints;
use crate::eval::machine::Machine;
use crate::eval::matching::Matching;
use crate::eval::names::{DefiningScope, Names};
use crate::eval::object::{BuiltinShape, Object, ObjectBody, record_builtin, record_modifier};
use crate::eval::routine::{CallLink, ModuleId};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::ast::{Argument, Instantiation, InstantiationKind, Stmt};
use crate::syntax::{Span, Symbol};
use crate::tree::NodeKind;

/// The syntax of a module call, without its name.
pub struct ModuleCall<'a> {
    pub arguments: &'a [Argument],
    pub children: &'a [Stmt],
    pub span: Span,
}

pub fn compile_statement(
    vm: &mut Machine,
    names: &Rc<Names>,
    instance: &Instantiation,
) -> Outcome<Statement> {
    let span = instance.span;
    match &instance.kind {
        InstantiationKind::Call { name, arguments, children } => {
            call(vm, names, *name, &ModuleCall { arguments, children, span })
        }
        InstantiationKind::If { condition, then, otherwise } => {
            let condition = Compiler::new(vm, names).thunk(condition)?;
            let then = Block::nested(vm, names, then)?;
            let otherwise = otherwise.as_ref().map(|block| Block::nested(vm, names, block)).transpose()?;
            Ok(Statement::from_fn(move |vm, scope| {
                let branch =
                    if condition.run(vm, scope)?.is_truthy() { Some(&then) } else { otherwise.as_ref() };
                branch.map(|block| block.node(vm, scope, NodeKind::Group, span)).transpose()
            }))
        }
        &InstantiationKind::Modified(modifier, ref inner) => {
            let inner = compile_statement(vm, names, inner)?;
            Ok(Statement::from_fn(move |vm, scope| {
                let (recording, node) = (vm.builder.recorder().mark(), inner.run(vm, scope)?);
                if let Some(mark) = recording {
                    record_modifier(vm, mark, modifier);
                }
                Ok(node.map(|node| vm.add_node(NodeKind::Modified(modifier), &[node], span)))
            }))
        }
    }
}

/// Compiles a call of `name`. An unknown module warns only if the call is reached.
fn call(vm: &mut Machine, names: &Rc<Names>, name: Symbol, call: &ModuleCall) -> Outcome<Statement> {
    if let Some((module, home)) = vm.program.find(names, name, |names| &names.modules) {
        return defined_call(vm, names, module, home, call);
    }
    let builtin = builtins::module(vm.program.name(name));
    let control = CONTROLS.iter().find(|control| control.0 == vm.program.name(name));
    if let Some(foreign) =
        ForeignName::find(vm, names, name, builtin.is_some() || control.is_some(), call.span)?
    {
        return foreign.module_call(vm, names, call);
    }
    if let Some(builtin) = builtin {
        return builtin_call(vm, names, builtin, call);
    }
    if let Some((_, compile)) = control {
        return compile(vm, names, call);
    }
    let (names, span) = (names.clone(), call.span);
    Ok(Statement::from_fn(move |vm, _| {
        vm.reporter.report(Fault::at(span, format!("unknown module `{}`", vm.program.name(name))), || {
            let builtin =
                builtins::modules().map(|builtin| builtin.name).chain(CONTROLS.map(|control| control.0));
            let text = vm.program.name(name);
            hints::variable_as_module(name, text, &names)
                .or_else(|| suggest(text, vm.program.findable(&names, |names| &names.modules).chain(builtin)))
        })?;
        Ok(None)
    }))
}

/// Compiles a call of a module that a script defines. The call is linked when it first runs.
fn defined_call(
    vm: &mut Machine,
    names: &Rc<Names>,
    module: ModuleId,
    home: DefiningScope,
    call: &ModuleCall,
) -> Outcome<Statement> {
    let arguments = Compiler::new(vm, names).framed(|it| it.arguments(call.arguments))?;
    let children = (!call.children.is_empty())
        .then(|| Block::nested(vm, names, call.children).map(Rc::new))
        .transpose()?;
    let (link, span) = (OnceCell::new(), call.span);
    Ok(Statement::from_fn(move |vm, scope| {
        let link: &CallLink<_> =
            link.get_or_try_init(|| CallLink::new(vm, module, arguments.code(), span))?;
        let home = match home {
            DefiningScope::Outer(levels) => scope.outer(levels).clone(),
            DefiningScope::Library(file) => library_scope(vm, file, span)?,
        };
        let mut values = vec![Value::Undef; link.matching.slot_count];
        // As in OpenSCAD, `parent_module` in an argument or a default sees this call, but `$parent_modules`
        // does not count it yet.
        within_module(vm, link.compiled().name, |vm| {
            arguments.enter(scope, |arguments, frame| link.fill(vm, frame, arguments, &home, &mut values))
        })?;
        call_module(vm, link, &home, &values, children.as_ref().map(|block| (block, scope)), span).map(Some)
    }))
}

/// Compiles a call of a built-in module.
fn builtin_call(
    vm: &mut Machine,
    names: &Rc<Names>,
    builtin: &'static BuiltinModule,
    call: &ModuleCall,
) -> Outcome<Statement> {
    let arguments = Compiler::new(vm, names).framed(|it| it.arguments(call.arguments))?;
    let children = Block::nested(vm, names, call.children)?;
    let (matching, span) = (OnceCell::new(), call.span);
    Ok(Statement::from_fn(move |vm, scope| {
        let matching: &Matching = matching.get_or_try_init(|| {
            builtin.signature.matching(vm.program.symbols_mut(), &mut vm.reporter, arguments.code())
        })?;
        let mut values = vec![Value::Undef; matching.slot_count];
        arguments.enter(scope, |arguments, frame| {
            evaluate_arguments(vm, frame, arguments, matching, &mut values)
        })?;

        // The `$` arguments are in force both for the module and for its children.
        let mark = vm.specials.mark();
        matching.bind_specials(&mut vm.specials, &values);
        let mut call = Invocation {
            context: vm.builtin_context(),
            name: builtin.name,
            values: &values,
            span,
            own_children: vec![],
        };
        let (kind, own_children) = ((builtin.build)(&mut call)?, call.own_children);
        let recording = vm.builder.recorder().mark().map(|mark| (mark, kind.clone()));

        // Children that the module made itself, such as an imported shape, replace those that are written.
        let node = if builtin.takes_children && own_children.is_empty() {
            children.node(vm, scope, kind, span)?
        } else {
            if !builtin.takes_children && children.len() > 0 {
                vm.reporter.warn(
                    span,
                    format!("`{}` takes no children; is a `;` missing after it?", builtin.name),
                )?;
            }
            vm.add_node(kind, &own_children, span)
        };
        vm.specials.unwind(mark);
        match recording {
            Some((mark, kind)) if own_children.is_empty() => {
                let written = arguments.code().iter().zip(&matching.slots);
                let arguments = written.filter_map(|(it, slot)| Some((it.name, values[(*slot)?].clone())));
                let arguments =
                    arguments.filter(|(name, value)| name.is_none() || !value.is_undef()).collect();
                let shape = BuiltinShape { name: builtin.name, arguments, kind, operand: None, span };
                record_builtin(vm, mark, shape, builtin.takes_children);
            }
            Some(_) => vm.builder.recorder().push(Object::new(ObjectBody::Built(node))),
            None => {}
        }
        Ok(Some(node))
    }))
}
