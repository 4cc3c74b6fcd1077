//! Gives meaning to calls of the modules in `scadkit.scad`.
//!
//! In its own text, `part` only passes its children through. Here, `part("lid") cube(1);` also puts a
//! `Part` node over the cube. Every other module of the library builds an element with the constructor of
//! its name.

use std::sync::Arc;

use scadkit_objects::printing::{ROLE, Role};
use scadkit_objects::{Constructor, Members};

use crate::diagnostic::{Fault, suggest};
use crate::eval::Settings;
use crate::eval::code::CompiledArgument;
use crate::eval::data::to_data;
use crate::eval::kit::PART_SIGNATURE;
use crate::eval::machine::Machine;
use crate::eval::object::force_deep;
use crate::eval::routine::CompiledModule;
use crate::eval::state::{Halt, Outcome};
use crate::eval::value::Value;
use crate::native::{Shaper, SolidError, with_solid};
use crate::syntax::{Span, Symbol};
use crate::tree::{Call, Data, Dimension, Listing, NodeId, NodeKind, Origin, Parameters, Tree};

/// Fails if an argument has no parameter. Other classic modules only warn of that.
pub fn check_kit_arguments(
    vm: &mut Machine,
    module: Symbol,
    declared: &[Symbol],
    arguments: &[CompiledArgument],
) -> Outcome<()> {
    let mut given = arguments.iter().filter(|argument| !argument.name.is_some_and(Symbol::is_special));
    let unknown = given.clone().find(|argument| argument.name.is_some_and(|name| !declared.contains(&name)));
    let Some(wrong) = unknown.or_else(|| given.nth(declared.len())) else { return Ok(()) };
    let module = vm.program.name(module).to_owned();
    let fault = match wrong.name.filter(|_| unknown.is_some()).map(|name| vm.program.name(name)) {
        Some(name) => Fault::at(wrong.span, format!("{module}: `{name}` is not a parameter"))
            .hint(suggest(name, declared.iter().map(|&name| vm.program.name(name)))),
        None => Fault::at(wrong.span, format!("{module}: this argument is one too many")),
    };
    Err(constructor_error(vm, &module, fault))
}

/// Makes the node for a call of one of the library's modules. `body` is the node that its text gave.
pub fn kit_node(
    vm: &mut Machine,
    module: &CompiledModule,
    values: &[Value],
    has_children: bool,
    body: NodeId,
    span: Span,
) -> Outcome<NodeId> {
    let name = &*module.origin.name;
    let mut arguments = Parameters::new();
    for ((parameter, _), value) in module.parameters.iter().zip(values) {
        force_deep(vm, value, span)?;
        let Some(data) = to_data(value) else {
            let problem = format!(
                "{name}: `{parameter}` can hold only finite numbers, strings, booleans, lists and maps"
            );
            return Err(constructor_error(vm, name, Fault::at(span, problem)));
        };
        arguments.push((parameter.clone(), data));
    }
    // The call gets no `Call` node, so the `Children` mark is removed too. The children then belong to the
    // caller.
    let children = if vm.builder.tree()[body].kind == NodeKind::Children {
        vm.builder.tree()[body].children[0]
    } else {
        body
    };
    match vm.host.settings().registry().constructor(name) {
        Some(constructor) => element_node(vm, constructor, &arguments, children, span),
        None => part_node(vm, arguments, has_children.then_some(children), span),
    }
}

/// `children` is `None` if the part is written without any.
fn part_node(
    vm: &mut Machine,
    arguments: Parameters,
    children: Option<NodeId>,
    span: Span,
) -> Outcome<NodeId> {
    let problem = match (&arguments[0].1, arguments[1].1.as_map()) {
        (Data::Text(name), Some(parameters)) if !name.is_empty() => {
            // A part whose children all come out as nothing is hidden, as in some passes of BOSL2's `diff()`.
            if children == Some(Tree::EMPTY) {
                return Ok(Tree::EMPTY);
            }
            let origin = Arc::new(Origin::new(name, vm.reporter.sources().containing(span), span));
            let call = Call { origin, listing: Listing::stated(&parameters), parameters };
            let children = children.unwrap_or(Tree::EMPTY);
            if call.role().is_some() && vm.builder.tree().traits(children).dimension == Some(Dimension::Flat)
            {
                let fault = Fault::at(span, "part: a part with a `role` must be a solid, and this one is 2D");
                return Err(vm.reporter.fail(fault.hint("put `linear_extrude` inside the part".to_owned())));
            }
            // Any other `role` is a plain property, so only a near miss is taken for a mistake.
            if let (None, Some(role)) = (call.role(), call.text(ROLE))
                && let Some(hint) = suggest(role, Role::ALL.iter().map(|it| it.name()))
            {
                let problem = format!("part: no slicer knows the role `{role}`, so this part is printed");
                vm.reporter.lint(Fault::at(span, problem).hint(hint));
            }
            return Ok(vm.add_node(NodeKind::Part(Arc::new(call)), &[children], span));
        }
        (Data::Null, _) => "`name` is missing",
        (_, Some(_)) => "`name` must be a string that is not empty",
        (_, None) => "`properties` must be a map, or a list of [name, value] pairs",
    };
    Err(constructor_error(vm, "part", Fault::at(span, format!("part: {problem}"))))
}

fn element_node(
    vm: &mut Machine,
    constructor: &Constructor,
    arguments: &Parameters,
    children: NodeId,
    span: Span,
) -> Outcome<NodeId> {
    let name = constructor.name();
    let members: Members = arguments.iter().map(|(name, data)| (name.clone(), data)).collect();
    let element = constructor
        .build(members, vm.host.settings().units)
        .map_err(|error| constructor_error(vm, name, Fault::at(span, error.problem)))?;
    if let Some(replacement) = constructor.replacement() {
        vm.reporter.lint(Fault::at(span, format!("`{name}` is deprecated; use `{replacement}`")));
    }
    let Settings { limits, tolerance, .. } = vm.host.settings();
    let mut shaper = Shaper { tree: vm.builder.tree_mut(), limits, tolerance: *tolerance, span: Some(span) };
    let (children, lack) = with_solid(&mut shaper, &element, children).map_err(|error| {
        let hint = "an element without shapes as children is built from its sizes; give them by name";
        let hint = matches!(error, SolidError::Missing(_)).then(|| hint.to_owned());
        constructor_error(vm, name, error.fault(name, Some(span)).hint(hint))
    })?;
    if let Some(lack) = lack {
        vm.reporter.lint(lack.fault(&format!("{name} has no solid"), Some(span)));
    }
    // An element such as a level or a room may have no shapes. An empty child keeps it in the tree.
    let children = match children {
        Tree::EMPTY => vm.builder.tree_mut().add(NodeKind::empty(Dimension::Solid), &[], Some(span)),
        _ => children,
    };
    Ok(vm.add_node(NodeKind::Element(Arc::new(element)), &[children], span))
}

/// Fails with `fault`, and adds the signature of the constructor as a hint.
fn constructor_error(vm: &mut Machine, module: &str, fault: Fault) -> Halt {
    let signature = vm
        .host
        .settings()
        .registry()
        .constructor(module)
        .map_or(PART_SIGNATURE.into(), Constructor::to_string);
    vm.reporter.fail(fault.hint(format!("the constructor is {signature}")))
}
