//! The statements that give geometry.

use std::rc::Rc;

use once_cell::unsync::OnceCell;

use super::control::CONTROLS;
use super::{Block, Compiler};
use crate::diagnostic::{Fault, suggest};
use crate::eval::builtins::{self, Invocation};
use crate::eval::link::{Link, Matching};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::names::{Home, Names};
use crate::eval::routine::ModuleId;
use crate::eval::scope::Scope;
use crate::eval::value::Value;
use crate::syntax::ast::{Argument, Instance, InstanceKind, Stmt};
use crate::syntax::{Span, Symbol};
use crate::tree::{Kind, NodeId};

/// Gives no node at all where OpenSCAD gives none. That differs from an empty one, which as an
/// operand of `intersection` leaves nothing.
pub struct Statement(Box<Run>);

type Run = dyn Fn(&mut Machine, &Rc<Scope>) -> Outcome<Option<NodeId>>;

pub struct Call<'a> {
    pub arguments: &'a [Argument],
    pub children: &'a [Stmt],
    pub span: Span,
}

impl Statement {
    pub fn from_fn(run: impl Fn(&mut Machine, &Rc<Scope>) -> Outcome<Option<NodeId>> + 'static) -> Statement {
        Statement(Box::new(run))
    }

    pub fn new(vm: &mut Machine, names: &Rc<Names>, instance: &Instance) -> Outcome<Statement> {
        let span = instance.span;
        match &instance.kind {
            InstanceKind::Call { name, arguments, children } => {
                call(vm, names, *name, &Call { arguments, children, span })
            }
            InstanceKind::If { condition, then, otherwise } => {
                let condition = Compiler::new(vm, names).thunk(condition)?;
                let then = Block::nested(vm, names, then)?;
                let otherwise =
                    otherwise.as_ref().map(|block| Block::nested(vm, names, block)).transpose()?;
                Ok(Statement::from_fn(move |vm, scope| {
                    let branch =
                        if condition.run(vm, scope)?.is_truthy() { Some(&then) } else { otherwise.as_ref() };
                    branch.map(|block| block.node(vm, scope, Kind::Group, span)).transpose()
                }))
            }
            &InstanceKind::Modified(modifier, ref inner) => {
                let inner = Statement::new(vm, names, inner)?;
                Ok(Statement::from_fn(move |vm, scope| {
                    Ok(inner.run(vm, scope)?.map(|node| vm.add_node(Kind::Modified(modifier), &[node], span)))
                }))
            }
        }
    }

    pub fn run(&self, vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<Option<NodeId>> {
        self.0(vm, scope)
    }
}

fn call(vm: &mut Machine, names: &Rc<Names>, name: Symbol, call: &Call) -> Outcome<Statement> {
    if let Some((module, home)) = vm.find(names, name, |names| &names.modules) {
        return defined_call(vm, names, module, home, call);
    }
    if let Some(builtin) = builtins::module(&vm.symbols[name]) {
        return builtin_call(vm, names, builtin, call);
    }
    if let Some((_, compile)) = CONTROLS.iter().find(|control| control.0 == &vm.symbols[name]) {
        return compile(vm, names, call);
    }
    let (names, span) = (names.clone(), call.span);
    Ok(Statement::from_fn(move |vm, _| {
        vm.report(Fault::at(span, format!("unknown module `{}`", &vm.symbols[name])), |vm| {
            let builtin =
                builtins::modules().map(|builtin| builtin.name).chain(CONTROLS.map(|control| control.0));
            suggest(&vm.symbols[name], vm.findable(&names, |names| &names.modules).chain(builtin))
        })?;
        Ok(None)
    }))
}

fn defined_call(
    vm: &mut Machine,
    names: &Rc<Names>,
    module: ModuleId,
    home: Home,
    call: &Call,
) -> Outcome<Statement> {
    let arguments = Compiler::new(vm, names).framed(|it| it.arguments(call.arguments))?;
    let children = (!call.children.is_empty())
        .then(|| Block::nested(vm, names, call.children).map(Rc::new))
        .transpose()?;
    let (link, span) = (OnceCell::new(), call.span);
    Ok(Statement::from_fn(move |vm, scope| {
        let link: &Link<_> = link.get_or_try_init(|| Link::new(vm, module, &arguments.code, span))?;
        let home = match home {
            Home::Outer(levels) => scope.outer(levels).clone(),
            Home::Library(file) => vm.library_scope(file, span)?,
        };
        let mut values = vec![Value::Undef; link.matching.slot_count];
        arguments.enter(scope, |arguments, frame| link.fill(vm, frame, arguments, &home, &mut values))?;
        vm.call_module(link, &home, &values, children.as_ref().map(|block| (block, scope)), span).map(Some)
    }))
}

fn builtin_call(
    vm: &mut Machine,
    names: &Rc<Names>,
    builtin: &'static builtins::Module,
    call: &Call,
) -> Outcome<Statement> {
    let arguments = Compiler::new(vm, names).framed(|it| it.arguments(call.arguments))?;
    let children = Block::nested(vm, names, call.children)?;
    let (matching, span) = (OnceCell::new(), call.span);
    Ok(Statement::from_fn(move |vm, scope| {
        let matching: &Matching =
            matching.get_or_try_init(|| builtin.signature.matching(vm, &arguments.code))?;
        let mut values = vec![Value::Undef; matching.slot_count];
        arguments.enter(scope, |arguments, frame| matching.fill(vm, frame, arguments, &mut values))?;
        let mark = vm.specials.mark();
        matching.bind_specials(vm, &values);
        let mut call = Invocation { vm, name: builtin.name, values: &values, span, made: vec![] };
        let (kind, made) = ((builtin.build)(&mut call)?, call.made);
        let node = if builtin.takes_children && made.is_empty() {
            children.node(vm, scope, kind, span)?
        } else {
            if !builtin.takes_children && children.len() > 0 {
                vm.warn(span, format!("`{}` takes no children; is a `;` missing after it?", builtin.name))?;
            }
            vm.add_node(kind, &made, span)
        };
        vm.specials.unwind(mark);
        Ok(Some(node))
    }))
}
