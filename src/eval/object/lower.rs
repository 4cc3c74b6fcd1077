//! Shapes and objects into nodes of the object tree.

use std::rc::Rc;
use std::sync::Arc;

use super::{Body, Mark, Object};
use crate::eval::data::plain_members;
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::tree::{Call, Kind, NodeId, Parameters};

struct Lowering {
    /// The definitions of the parts around the present object, outermost first.
    parts: Vec<Span>,
    /// How few of them were left around any shape so far.
    reach: usize,
    /// Whether the node goes into a function's result, which is not among `parts` yet.
    is_early: bool,
    span: Span,
}

impl Machine<'_> {
    /// The node of a whole model. The model is no part of itself, so it loses its name.
    pub fn lower_root(&mut self, object: &Rc<Object>, span: Span) -> Outcome<NodeId> {
        let own_name = usize::from(matches!(object.marks.last(), Some(Mark::Part(_))));
        let state = &mut Lowering { parts: vec![], reach: 0, is_early: false, span };
        self.lower_marked(object, &object.marks[..object.marks.len() - own_name], state)
    }

    /// The node of a child that a classic module asks for.
    pub(super) fn lower_child(&mut self, object: &Rc<Object>, span: Span) -> Outcome<NodeId> {
        self.lower_marked(
            object,
            &object.marks,
            &mut Lowering { parts: vec![], reach: 0, is_early: true, span },
        )
    }

    pub fn plain_fields(&mut self, object: &Object) -> Outcome<Parameters> {
        let mut fields = indexmap::IndexMap::<Arc<str>, _>::new();
        for name in self.parameter_names(object)? {
            let value = self.field(object, name, false)?.unwrap_or_default();
            fields.insert(self.symbols[name].into(), value);
        }
        Ok(plain_members(fields.iter()))
    }

    fn lower_marked(&mut self, object: &Object, marks: &[Mark], state: &mut Lowering) -> Outcome<NodeId> {
        self.check_depth(state.span)?;
        let Some((outermost, inner)) = marks.split_last() else { return self.lower_core(object, state) };
        match outermost {
            Mark::Modifier(modifier) => {
                let node = self.lower_marked(object, inner, state)?;
                Ok(self.add_node(Kind::Modified(*modifier), &[node], state.span))
            }
            Mark::Part(label) => {
                let fields = self.plain_fields(object)?;
                let arguments =
                    label.parameters.iter().filter(|(name, _)| fields.iter().all(|field| field.0 != *name));
                let parameters = arguments.chain(&fields).cloned().collect();
                state.parts.push(label.span);
                let node = self.lower_marked(object, inner, state);
                let node = self.traced(label.span, node)?;
                state.parts.pop();
                Ok(self.add_node(
                    Kind::Call(Arc::new(Call { origin: label.origin.clone(), parameters })),
                    &[node],
                    label.span,
                ))
            }
            Mark::Passed(function) => {
                let position = state.parts.iter().rposition(|part| part == function);
                let left = state.parts.split_off(position.unwrap_or(state.parts.len()));
                state.reach = state.reach.min(position.unwrap_or(0));
                let is_to_come = position.is_none() && std::mem::take(&mut state.is_early);
                let mut node = self.lower_marked(object, inner, state)?;
                state.is_early |= is_to_come;
                for _ in 0..left.len() + usize::from(is_to_come) {
                    node = self.tree.add(Kind::Children, &[node], Some(state.span));
                }
                state.parts.extend(left);
                Ok(node)
            }
        }
    }

    /// The node is kept unless it depends on the parts around it.
    fn lower_core(&mut self, object: &Object, state: &mut Lowering) -> Outcome<NodeId> {
        if let Some(known) = object.core.node.get() {
            return Ok(known);
        }
        let outer_reach = std::mem::replace(&mut state.reach, usize::MAX);
        let (kind, children, span) = match object.body() {
            Body::Built(node) => {
                state.reach = outer_reach;
                return Ok(*node);
            }
            Body::Shape(shape) => {
                let children = match &shape.operand {
                    Some(operand) if matches!(&shape.kind, Kind::Operation(it) if it.takes_several()) => {
                        self.shapes(operand, shape.span)?
                    }
                    operand => Rc::new(operand.iter().cloned().map(Value::Object).collect()),
                };
                (shape.kind.clone(), children, shape.span)
            }
            _ => (Kind::Group, self.own_shapes(object, state.span)?, state.span),
        };
        let (outer_span, mut nodes) = (std::mem::replace(&mut state.span, span), vec![]);
        for child in children.iter() {
            if let Value::Object(child) = child {
                nodes.push(self.lower_marked(child, &child.marks, state)?);
            }
        }
        let node = self.add_node(kind, &nodes, span);
        if state.reach >= state.parts.len().max(1) {
            object.core.node.set(Some(node));
        }
        (state.span, state.reach) = (outer_span, state.reach.min(outer_reach));
        Ok(node)
    }
}
