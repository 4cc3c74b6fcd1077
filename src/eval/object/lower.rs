//! Lowers shapes and objects to nodes of the object tree, the same tree that classic code builds directly.
//!
//! The marks of an object become nodes above it. For `frame(x) = hull() x; frame(cube(1));` the result is
//! `Call(frame) → Hull → Children → Cube`. The `Children` node says that the cube belongs to the caller of
//! `frame`, just as `children()` does in a classic module.

use std::rc::Rc;
use std::sync::Arc;

use super::classic::parameter_fields;
use super::fields::{object_shapes, own_shapes, unchecked_field};
use super::item::{is_hidden, unnamed_item};
use super::reuse::lower_reusing;
use super::{Mark, Object, ObjectBody, Recorded};
use crate::eval::data::to_parameters;
use crate::eval::machine::Machine;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::tree::{Call, Listing, NodeId, NodeKind, Parameters};

/// The state of one walk down an object.
struct Lowering {
    /// The definitions of the parts around the current object, outermost first.
    parts: Vec<Span>,
    /// The index of the outermost entry of `parts` that an argument in the current subtree has referred to.
    reach: usize,
    /// Whether the node goes into the result of a function whose part is not yet among `parts`.
    awaits_part: bool,
    span: Span,
}

/// Lowers a whole model. The model is not a part of itself, so it loses its own name.
pub fn lower_root(vm: &mut Machine, object: &Rc<Object>, span: Span) -> Outcome<NodeId> {
    let own_name = usize::from(matches!(object.marks.last(), Some(Mark::Part(_))));
    let state = &mut Lowering { parts: vec![], reach: 0, awaits_part: false, span };
    lower_marked(vm, object, &object.marks[..object.marks.len() - own_name], state)
}

/// Lowers a child that a classic module asks for with `children()`.
pub fn lower_child(vm: &mut Machine, object: &Rc<Object>, span: Span) -> Outcome<NodeId> {
    let state = &mut Lowering { parts: vec![], reach: 0, awaits_part: true, span };
    lower_object(vm, object, state)
}

/// Evaluates the fields that are an object's parameters, and converts them to data.
pub fn object_parameters(vm: &mut Machine, object: &Object) -> Outcome<Parameters> {
    let mut fields = indexmap::IndexMap::<Arc<str>, _>::new();
    for name in parameter_fields(vm, object)? {
        let value = unchecked_field(vm, object, name, false)?.unwrap_or_default();
        fields.insert(vm.program.name(name).into(), value);
    }
    Ok(to_parameters(fields.iter()))
}

/// Lowers an object under all its marks, or an equal one that has been evaluated already.
fn lower_object(vm: &mut Machine, object: &Rc<Object>, state: &mut Lowering) -> Outcome<NodeId> {
    lower_reusing(vm, object, |vm, object| {
        let node = lower_marked(vm, object, &object.marks, state)?;
        unnamed_item(vm, object, node)
    })
}

/// Lowers `object` under `marks`, from the outermost mark inward.
fn lower_marked(vm: &mut Machine, object: &Object, marks: &[Mark], state: &mut Lowering) -> Outcome<NodeId> {
    vm.check_depth(state.span)?;
    let Some((outermost, inner)) = marks.split_last() else { return lower_core(vm, object, state) };
    match outermost {
        Mark::Modifier(modifier) => {
            let node = lower_marked(vm, object, inner, state)?;
            Ok(vm.add_node(NodeKind::Modified(*modifier), &[node], state.span))
        }
        Mark::Part(label) => {
            // The parameters of a part are the arguments of its function, and its fields. A field hides an
            // argument.
            let fields = object_parameters(vm, object)?;
            let arguments =
                label.parameters.iter().filter(|(name, _)| fields.iter().all(|field| field.0 != *name));
            let parameters = arguments.chain(&fields).cloned().collect();
            // An object with several names is still one item, which has the innermost of them.
            let listing =
                Listing::stated(&fields).filter(|_| !inner.iter().any(|it| matches!(it, Mark::Part(_))));
            state.parts.push(label.span);
            let node = lower_marked(vm, object, inner, state);
            let node = vm.reporter.traced(label.span, node)?;
            state.parts.pop();
            if listing.is_some() && is_hidden(vm, object, node, label.span)? {
                return Ok(node);
            }
            Ok(vm.add_node(
                NodeKind::Call(Arc::new(Call { origin: label.origin.clone(), parameters, listing })),
                &[node],
                label.span,
            ))
        }
        Mark::Argument(function) => {
            // An argument lies outside the function that received it, and outside every part entered since.
            let position = state.parts.iter().rposition(|part| part == function);
            let left = state.parts.split_off(position.unwrap_or(state.parts.len()));
            state.reach = state.reach.min(position.unwrap_or(0));
            let is_pending = position.is_none() && std::mem::take(&mut state.awaits_part);
            let mut node = lower_marked(vm, object, inner, state)?;
            state.awaits_part |= is_pending;

            // Each part that was left takes one `Children` node.
            for _ in 0..left.len() + usize::from(is_pending) {
                node = vm.builder.tree_mut().add(NodeKind::Children, &[node], Some(state.span));
            }
            state.parts.extend(left);
            Ok(node)
        }
    }
}

/// Lowers an object without its marks. The node is cached unless it depends on the parts around the object.
fn lower_core(vm: &mut Machine, object: &Object, state: &mut Lowering) -> Outcome<NodeId> {
    if let Some(known) = object.core.node.get() {
        return Ok(known);
    }
    let outer_reach = std::mem::replace(&mut state.reach, usize::MAX);

    // Find the children. Operations such as `difference` take each shape of their operand as a child of its
    // own.
    let (kind, children, span) = match object.body() {
        ObjectBody::Built(node) | ObjectBody::Recorded(Recorded { node, .. }) => {
            state.reach = outer_reach;
            return Ok(*node);
        }
        ObjectBody::Shape(shape) => {
            let children = match &shape.operand {
                Some(operand) if matches!(&shape.kind, NodeKind::Operation(it) if it.takes_several()) => {
                    object_shapes(vm, operand, shape.span)?
                }
                operand => Rc::new(operand.iter().cloned().map(Value::Object).collect()),
            };
            (shape.kind.clone(), children, shape.span)
        }
        _ => (NodeKind::Group, own_shapes(vm, object, state.span)?, state.span),
    };
    let (outer_span, mut nodes) = (std::mem::replace(&mut state.span, span), vec![]);
    for child in children.iter() {
        if let Value::Object(child) = child {
            nodes.push(lower_object(vm, child, state)?);
        }
    }
    let node = vm.add_node(kind, &nodes, span);
    if state.reach >= state.parts.len().max(1) {
        object.core.node.set(Some(node));
    }
    (state.span, state.reach) = (outer_span, state.reach.min(outer_reach));
    Ok(node)
}
