//! Compiles the control statements of classic code: `for`, `let`, `echo`, `assert` and `children`.
//!
//! They are written like module calls, and a script may define a module that hides one. Unlike built-in
//! modules, they decide how often and in which scope their children run.

use std::rc::Rc;

use super::Compiler;
use super::bindings::variables;
use super::loops::{Iterable, Sequence};
use super::statement::ModuleCall;
use crate::eval::block::{Block, CompiledAssignment};
use crate::eval::code::{BindingTarget, Framed, Statement, evaluate_arguments};
use crate::eval::machine::Machine;
use crate::eval::matching::Matching;
use crate::eval::names::Names;
use crate::eval::object::{BuiltinShape, record_builtin, record_children};
use crate::eval::scope::{Scope, ScopeRole};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::tree::{NodeId, NodeKind, Operation};

type CompileControl = fn(&mut Machine, &Rc<Names>, &ModuleCall) -> Outcome<Statement>;

/// The name of each control statement, with the function that compiles it.
pub const CONTROLS: [(&str, CompileControl); 8] = [
    ("for", |vm, names, call| for_each(vm, names, call, NodeKind::Group)),
    ("intersection_for", |vm, names, call| {
        for_each(vm, names, call, NodeKind::Operation(Operation::Intersection))
    }),
    ("let", bind),
    ("echo", echo),
    ("assert", assert),
    ("children", |vm, names, call| children(vm, names, call, None)),
    // OpenSCAD had these two until 2021.01.
    ("child", |vm, names, call| children(vm, names, call, Some(0.0))),
    ("assign", assign),
];

/// One binding of a `for`. `for (x = xs, y = ys)` is two nested loops.
struct LoopBinding {
    iterable: Framed<Iterable>,
    target: BindingTarget,
}

/// Compiles a loop whose iterations become the children of a node of this `kind`.
fn for_each(vm: &mut Machine, names: &Rc<Names>, call: &ModuleCall, kind: NodeKind) -> Outcome<Statement> {
    let (mut names, mut levels) = (names.clone(), vec![]);
    for binding in call.arguments {
        let iterable = Compiler::new(vm, &names).framed(|it| it.iterable(&binding.value))?;
        names = Rc::new(Names::inside(&names, variables(std::slice::from_ref(binding))));
        levels.push(LoopBinding {
            iterable,
            target: binding.name.map_or(BindingTarget::Nowhere, |name| BindingTarget::within(&names, name)),
        });
    }
    let (body, span) = (Block::nested(vm, &names, call.children)?, call.span);
    Ok(Statement::from_fn(move |vm, scope| {
        let (recording, mut nodes) = (vm.builder.recorder().mark(), vec![]);
        if !levels.is_empty() {
            run_levels(vm, scope, &levels, &body, &mut nodes)?;
        }
        if let Some(mark) = recording.filter(|_| kind != NodeKind::Group) {
            let shape = BuiltinShape {
                name: "intersection",
                arguments: vec![],
                kind: kind.clone(),
                operand: None,
                span,
            };
            record_builtin(vm, mark, shape, true);
        }
        Ok(Some(vm.add_node(kind.clone(), &nodes, span)))
    }))
}

/// Runs the loop of the first binding, with those of the other bindings inside it. Each iteration has its
/// own scope.
fn run_levels(
    vm: &mut Machine,
    scope: &Rc<Scope>,
    levels: &[LoopBinding],
    body: &Block,
    nodes: &mut Vec<NodeId>,
) -> Outcome<()> {
    let Some((level, inner_levels)) = levels.split_first() else { return body.run(vm, scope, nodes) };
    let sequence = level.iterable.enter(scope, |iterable, frame| iterable.run(vm, frame))?;
    let mark = vm.specials.mark();
    sequence.try_for_each(|value| {
        let turn = Scope::inside(scope, 1);
        level.target.bind_in(vm, &turn, value);
        run_levels(vm, &turn, inner_levels, body, nodes)?;
        vm.specials.unwind(mark);
        Ok(())
    })
}

/// Compiles the statement `let`.
fn bind(vm: &mut Machine, names: &Rc<Names>, call: &ModuleCall) -> Outcome<Statement> {
    let names = Rc::new(Names::inside(names, variables(call.arguments)));
    let mut assignments = vec![];
    for (index, binding) in call.arguments.iter().enumerate() {
        let mut compiler = Compiler::new(vm, &names);
        let target = compiler
            .bound_name(call.arguments, index)?
            .map_or(BindingTarget::Nowhere, |name| BindingTarget::within(&names, name));
        assignments.push(CompiledAssignment::Plain(target, compiler.thunk(&binding.value)?));
    }
    let (body, span, slots) = (Block::nested(vm, &names, call.children)?, call.span, names.variables.len());
    Ok(Statement::from_fn(move |vm, scope| {
        let (scope, mark) = (Scope::inside(scope, slots), vm.specials.mark());
        assignments.iter().try_for_each(|assignment| assignment.run(vm, &scope))?;
        let node = body.node(vm, &scope, NodeKind::Group, span)?;
        vm.specials.unwind(mark);
        vm.stack.release_scope(scope);
        Ok(Some(node))
    }))
}

/// Compiles `assign`, which is like `let` except that no value sees the other bindings.
fn assign(vm: &mut Machine, names: &Rc<Names>, call: &ModuleCall) -> Outcome<Statement> {
    let (inner, mut bindings) = (Rc::new(Names::inside(names, variables(call.arguments))), vec![]);
    for binding in call.arguments {
        let target = binding.name.map_or(BindingTarget::Nowhere, |name| BindingTarget::within(&inner, name));
        bindings.push((target, Compiler::new(vm, names).thunk(&binding.value)?));
    }
    let (body, span, slots) = (Block::nested(vm, &inner, call.children)?, call.span, inner.variables.len());
    Ok(Statement::from_fn(move |vm, outer| {
        let values = bindings.iter().map(|(_, value)| value.run(vm, outer)).collect::<Outcome<Vec<_>>>()?;
        let (scope, mark) = (Scope::inside(outer, slots), vm.specials.mark());
        bindings.iter().zip(values).for_each(|((target, _), value)| target.bind_in(vm, &scope, value));
        let node = body.node(vm, &scope, NodeKind::Group, span)?;
        vm.specials.unwind(mark);
        Ok(Some(node))
    }))
}

fn echo(vm: &mut Machine, names: &Rc<Names>, call: &ModuleCall) -> Outcome<Statement> {
    let echo = Compiler::new(vm, names).framed(|it| it.echo(call.arguments))?;
    let (body, span) = (Block::nested(vm, names, call.children)?, call.span);
    Ok(Statement::from_fn(move |vm, scope| {
        echo.enter(scope, |echo, frame| echo.print(vm, frame))?;
        group_if_any(vm, scope, &body, span)
    }))
}

fn assert(vm: &mut Machine, names: &Rc<Names>, call: &ModuleCall) -> Outcome<Statement> {
    let assertion = Compiler::new(vm, names).framed(|it| it.assertion(call.arguments, call.span))?;
    let (body, span) = (Block::nested(vm, names, call.children)?, call.span);
    Ok(Statement::from_fn(move |vm, scope| {
        assertion.enter(scope, |assertion, frame| assertion.check(vm, frame))?;
        group_if_any(vm, scope, &body, span)
    }))
}

/// Runs the children of `echo` or `assert`. If they give no node, neither does the statement.
fn group_if_any(vm: &mut Machine, scope: &Rc<Scope>, body: &Block, span: Span) -> Outcome<Option<NodeId>> {
    let mut nodes = vec![];
    body.run(vm, scope, &mut nodes)?;
    Ok((!nodes.is_empty()).then(|| vm.add_node(NodeKind::Group, &nodes, span)))
}

/// Compiles `children(index)`. Without an index it runs the child at `default_index`, or else all children.
fn children(
    vm: &mut Machine,
    names: &Rc<Names>,
    call: &ModuleCall,
    default_index: Option<f64>,
) -> Outcome<Statement> {
    // Find the enclosing module. Outside of one, the statement does nothing.
    let Some((levels, _)) = names.outwards().find(|(_, names)| names.is_module_call) else {
        return Ok(Statement::from_fn(|_, _| Ok(None)));
    };
    names.outwards().nth(levels).iter().for_each(|(_, module)| module.uses_children.set(true));
    let arguments = Compiler::new(vm, names).framed(|it| it.arguments(call.arguments))?;
    let index = vm.program.intern("index");
    let (matching, span) =
        (Matching::new(vm.program.symbols(), &mut vm.reporter, arguments.code(), &[index], 1)?, call.span);
    Ok(Statement::from_fn(move |vm, scope| {
        let mut values = smallvec::SmallVec::<[Value; 2]>::from_elem(Value::Undef, matching.slot_count);
        arguments.enter(scope, |arguments, frame| {
            evaluate_arguments(vm, frame, arguments, &matching, &mut values)
        })?;

        // Choose among the children that the module was called with.
        let given =
            if let ScopeRole::Call(children) = &scope.outer(levels).role { Some(children) } else { None };
        let count = given.map_or(0, |given| given.block.len());
        let index =
            matching.slots.contains(&Some(0)).then(|| values[0].clone()).or(default_index.map(Value::from));
        let chosen = match index {
            Some(index) => choose_children(vm, index, count, span)?,
            None => Some((0..count).collect()),
        };
        let Some(chosen) = chosen else { return Ok(None) };

        // Run them in the scope where they were written, but with the current `$` variables.
        let (mark, mut nodes) = (vm.specials.mark(), vec![]);
        matching.bind_specials(&mut vm.specials, &values);
        if let Some(given) = given {
            vm.check_depth(span)?;
            let (recording, takes_all) = (vm.builder.recorder().mark(), chosen.len() == count);
            given.block.run_some(vm, &given.scope, &mut chosen.into_iter(), &mut nodes)?;
            if let Some(mark) = recording {
                record_children(vm, mark, takes_all);
            }
        }
        vm.specials.unwind(mark);
        Ok(Some(vm.add_node(NodeKind::Children, &nodes, span)))
    }))
}

/// Returns the valid indices among those in `index`, and warns of the others. Returns `None` for a single
/// invalid index, for which OpenSCAD makes no node.
fn choose_children(vm: &mut Machine, index: Value, count: usize, span: Span) -> Outcome<Option<Vec<usize>>> {
    let is_several = matches!(index, Value::List(_) | Value::Range(_));
    let sequence = if is_several {
        Sequence::new(vm, index, span)?
    } else {
        Sequence::Items([index].into_iter().collect())
    };
    let mut chosen = vec![];
    sequence.try_for_each(|index| {
        match index.number().filter(|&index| index > -1.0 && index.trunc() < count as f64) {
            Some(index) => chosen.push(index as usize),
            None => vm.reporter.warn(
                span,
                format!("there is no child {}, as there are {count}", vm.program.show(&index).brief()),
            )?,
        }
        Ok(())
    })?;
    Ok((is_several || !chosen.is_empty()).then_some(chosen))
}
