//! Gives the results of classic code their values, for OpenSCAD2 to compare, print and look inside.
//!
//! For `module shift(x) translate([x, 0, 0]) children();`, the value of `shift(5) p` is
//! `translate([5, 0, 0]) p`, with `p` itself inside. The node that classic code made is kept beside the value
//! and goes into the model, so recording cannot change the geometry.

use std::rc::Rc;

use super::fields::field_names;
use super::{BuiltinShape, Mark, ModuleMeaning, Object, ObjectBody};
use crate::eval::code::Statement;
use crate::eval::machine::Machine;
use crate::eval::scope::Scope;
use crate::eval::state::{Outcome, RecordMark};
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::syntax::ast::Modifier;
use crate::tree::{NodeId, NodeKind, Tree};

/// A shape that classic code made.
#[derive(Clone)]
pub struct Recorded {
    pub node: NodeId,
    /// The same shape as OpenSCAD2 would have written it.
    pub value: Rc<Object>,
    /// The call that made the shape, if it is to be made again wherever it is placed.
    pub meaning: Option<Rc<ModuleMeaning>>,
}

impl Object {
    fn recorded(node: NodeId, value: Rc<Object>) -> Rc<Object> {
        Object::new(ObjectBody::Recorded(Recorded { node, value, meaning: None }))
    }

    /// If classic code made this shape, returns its value under the same marks.
    pub(super) fn recorded_value(&self) -> Option<Object> {
        let ObjectBody::Recorded(Recorded { value, .. }) = self.body() else { return None };
        Some(Object { core: value.core.clone(), marks: [&value.marks[..], &self.marks].concat() })
    }

    /// Looks through the classic calls around a value. A child with a name or a modifier is not looked into,
    /// because it would lose them.
    pub fn behind_calls(self: &Rc<Self>) -> &Rc<Object> {
        let mut object = self;
        while let ObjectBody::Recorded(Recorded { value, .. }) = object.body()
            && value.marks.is_empty()
            && (value.is_shape() || matches!(value.body(), ObjectBody::Group(_)))
        {
            object = value;
        }
        object
    }
}

/// Runs classic statements with the recorder on, and returns a shape for each node that they give.
pub fn record_shapes(
    vm: &mut Machine,
    run: impl FnOnce(&mut Machine, &mut Vec<NodeId>) -> Outcome<()>,
) -> Outcome<Vec<Rc<Object>>> {
    let mut nodes = vec![];
    let ((), values) = record(vm, |vm| run(vm, &mut nodes))?;
    Ok(nodes.into_iter().zip(values).map(|(node, value)| as_shape(node, value)).collect())
}

/// Runs a classic module with the recorder on, and returns its shape.
pub fn record_module(
    vm: &mut Machine,
    run: impl FnOnce(&mut Machine) -> Outcome<NodeId>,
) -> Outcome<Rc<Object>> {
    let (node, values) = record(vm, run)?;
    Ok(as_shape(node, combine(values)))
}

fn record<T>(
    vm: &mut Machine,
    run: impl FnOnce(&mut Machine) -> Outcome<T>,
) -> Outcome<(T, Vec<Rc<Object>>)> {
    let was_on = vm.builder.recorder().switch(true);
    let mark = vm.builder.recorder().mark();
    let result = run(vm);
    let values = mark.map_or_else(Vec::new, |mark| vm.builder.recorder().take(mark));
    vm.builder.recorder().switch(was_on);
    Ok((result?, values))
}

fn as_shape(node: NodeId, value: Rc<Object>) -> Rc<Object> {
    match value.body() {
        ObjectBody::Recorded(known) if known.node == node && value.marks.is_empty() => value,
        _ => Object::recorded(node, value),
    }
}

/// Makes one value of several. Statements that gave nothing, such as a library's checks, leave no trace.
fn combine(mut values: Vec<Rc<Object>>) -> Rc<Object> {
    values.retain(|value| !value.is_blank());
    if values.len() == 1 { values.remove(0) } else { group(values) }
}

fn group(values: Vec<Rc<Object>>) -> Rc<Object> {
    Object::group(values.into_iter().map(Value::Object).collect())
}

/// Runs a statement, and leaves exactly one value if it gives a node.
pub fn record_statement(
    vm: &mut Machine,
    mark: RecordMark,
    statement: &Statement,
    scope: &Rc<Scope>,
) -> Outcome<Option<NodeId>> {
    let node = statement.run(vm, scope)?;
    let values = vm.builder.recorder().take(mark);
    if node.is_some() {
        vm.builder.recorder().push(combine(values));
    }
    Ok(node)
}

/// Records a built-in shape, whose children are the values since `mark`.
pub fn record_builtin(vm: &mut Machine, mark: RecordMark, shape: BuiltinShape, takes_children: bool) {
    let children = vm.builder.recorder().take(mark);
    let operand = takes_children.then(|| match &shape.kind {
        // Each child is an operand here, even one that is empty or a group.
        NodeKind::Operation(operation) if operation.takes_several() => group(children),
        _ => combine(children),
    });
    vm.builder.recorder().push(match operand {
        Some(operand) if shape.kind == NodeKind::Group => operand,
        operand => Object::new(ObjectBody::Shape(BuiltinShape { operand, ..shape })),
    });
}

pub fn record_modifier(vm: &mut Machine, mark: RecordMark, modifier: Modifier) {
    let value = combine(vm.builder.recorder().take(mark));
    vm.builder.recorder().push(value.marked(Mark::Modifier(modifier)));
}

/// Records a module call that gave `node`. Its body left the values since `mark`, unless the call was reused.
pub fn record_call(vm: &mut Machine, mark: RecordMark, node: NodeId, has_children: bool, span: Span) {
    let body = combine(vm.builder.recorder().take(mark));
    let value = match &vm.builder.tree()[node].kind {
        // An element is more than its geometry, so it stays in the value.
        kind @ NodeKind::Element(_) => {
            let (kind, operand) = (kind.clone(), Some(body));
            let shape = BuiltinShape { name: "element", arguments: vec![], kind, operand, span };
            Object::recorded(node, Object::new(ObjectBody::Shape(shape)))
        }
        _ if body.is_blank() && node == Tree::EMPTY => return,
        _ if body.is_blank() => {
            vm.builder.recorder().kept_call(node).unwrap_or_else(|| Object::new(ObjectBody::Built(node)))
        }
        _ => {
            let value = Object::recorded(node, body);
            if !has_children {
                vm.builder.recorder().keep_call(node, value.clone());
            }
            value
        }
    };
    vm.builder.recorder().push(value);
}

/// Returns an object with only the fields of `object`, or `None` if it has none.
pub fn fields_alone(vm: &mut Machine, object: &Rc<Object>) -> Outcome<Option<Rc<Object>>> {
    let names: Vec<_> = field_names(vm, object)?.into_iter().collect();
    Ok((!names.is_empty()).then(|| Object::new(ObjectBody::Only(object.clone(), names))))
}

/// Records a call of `children()`. If it took all the shapes of an object, they get its fields back.
pub fn record_children(vm: &mut Machine, mark: RecordMark, took_all: bool) {
    let recorder = vm.builder.recorder();
    if let Some(fields) = recorder.replace_child_fields(None).filter(|_| took_all) {
        let mut shapes = recorder.take(mark);
        shapes.retain(|shape| !shape.is_blank());
        recorder.push(Object::new(ObjectBody::Overlay(group(shapes), fields)));
    }
}
