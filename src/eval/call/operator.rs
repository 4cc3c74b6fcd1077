//! Calls built-in and classic modules from OpenSCAD2, where a module is a function that returns a shape.
//!
//! A module that takes children is curried. In `translate([1, 0, 0]) cube(1)`, the first call returns an
//! *operator*, a value that holds the arguments. Applying the operator to the cube gives the shape.

use std::rc::Rc;

use super::module::call_module;
use crate::eval::block::Block;
use crate::eval::builtins::{Arguments, BuiltinModule};
use crate::eval::code::{CompiledArgument, Statement};
use crate::eval::machine::Machine;
use crate::eval::object::{
    BuiltinShape, LazyValue, Native, Object, ObjectBody, expect_placed, fields_alone, lower_child,
    object_shapes, record_module, statement_shapes,
};
use crate::eval::routine::{CallLink, ModuleId};
use crate::eval::scope::Scope;
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::Value;
use crate::syntax::ast::Stmt;
use crate::syntax::{Span, Symbol};
use crate::tree::NodeKind;

type ChildFn = dyn Fn(&mut Machine) -> Outcome<(Value, Option<Rc<Object>>)>;

/// The children that an operator is applied to.
pub enum ChildArgument {
    Ready(Value),
    /// The children are evaluated each time a classic module calls `children()`, because they depend on the
    /// `$` variables that it sets. If they are written in braces, the number is how many statements they
    /// have.
    Deferred(LazyValue, Option<usize>),
}

/// Calls a built-in module. The result is a shape, or an operator if the module takes children.
pub fn call_builtin_module(
    vm: &mut Machine,
    module: &'static BuiltinModule,
    arguments: &Arguments,
) -> Outcome<Value> {
    let (kind, own_children) =
        arguments.bind(vm.builtin_context(), module.name, &module.signature, |call| {
            Ok(((module.build)(call)?, std::mem::take(&mut call.own_children)))
        })?;
    if !own_children.is_empty() {
        return Ok(Value::Object(Object::new(ObjectBody::Built(vm.add_node(
            kind,
            &own_children,
            arguments.span,
        )))));
    }
    let written: Vec<_> =
        arguments.written.iter().map(|it| it.name).zip(arguments.values.iter().cloned()).collect();
    let special = |(name, value): &(Option<Symbol>, Value)| {
        Some((name.filter(|name| name.is_special())?, value.clone()))
    };
    let specials = written.iter().filter_map(special).collect();
    let shape =
        BuiltinShape { name: module.name, arguments: written, kind, operand: None, span: arguments.span };
    Ok(match module.takes_children {
        true => Value::Native(Rc::new(Native::Operator { shape, specials })),
        false => Value::Object(Object::new(ObjectBody::Shape(shape))),
    })
}

/// Calls a classic module, whose parameters `fill` sets. The result is a shape, or an operator if children
/// are to follow.
pub fn call_classic_module(
    vm: &mut Machine,
    (name, module, home): (Symbol, ModuleId, &Rc<Scope>),
    arguments: &[CompiledArgument],
    (expected, span): (Expected, Span),
    fill: impl FnOnce(&mut Machine, &CallLink<Vec<Stmt>>, &mut [Value]) -> Outcome<()>,
) -> Outcome<Value> {
    let link = CallLink::new(vm, module, arguments, span)?;
    let mut values = vec![Value::Undef; link.matching.slot_count];
    fill(vm, &link, &mut values)?;
    if expected == Expected::Operator || expected == Expected::Value && link.compiled().takes_children {
        return Ok(Value::Native(Rc::new(Native::Curried { name, link, home: home.clone(), values, span })));
    }
    record_module(vm, |vm| call_module(vm, &link, home, &values, None, span)).map(Value::Object)
}

/// Applies an operator to no children. Returns `None` if `native` is not an operator.
pub fn without_children(vm: &mut Machine, native: &Native, span: Span) -> Outcome<Option<Rc<Object>>> {
    let nothing = ChildArgument::Ready(Value::Object(Object::blank()));
    native.takes_children().then(|| give_children(vm, native, nothing, span)).transpose()
}

/// Applies an operator to its children.
pub fn give_children(
    vm: &mut Machine,
    operator: &Native,
    children: ChildArgument,
    span: Span,
) -> Outcome<Rc<Object>> {
    match (operator, children) {
        (Native::Operator { shape, .. }, ChildArgument::Ready(children)) => {
            let operand = expect_placed(vm, &children, span)?;
            Ok(match shape.kind {
                NodeKind::Group if operand.is_shape() => {
                    Object::group([Value::Object(operand)].into_iter().collect())
                }
                NodeKind::Group => operand,
                _ => Object::new(ObjectBody::Shape(BuiltinShape { operand: Some(operand), ..shape.clone() })),
            })
        }
        (Native::Curried { link, home, values, span: call, .. }, children) => {
            let block = Rc::new(Block::of(child_statements(vm, children, span)?));
            let children = (block.len() > 0).then_some((&block, home));
            record_module(vm, |vm| call_module(vm, link, home, values, children, *call))
        }
        _ => unreachable!("only a waiting module gets deferred children, and only operators get any"),
    }
}

/// Wraps OpenSCAD2 children as classic statements, so that `children(i)` and `$children` work on them.
fn child_statements(vm: &mut Machine, children: ChildArgument, span: Span) -> Outcome<Vec<Statement>> {
    // Each child comes with the fields of the object that it was taken out of, if that has any.
    let statement = |child: Box<ChildFn>| {
        Statement::from_fn(move |vm, _| {
            let (value, fields) = child(vm)?;
            let object = (!value.is_undef()).then(|| expect_placed(vm, &value, span)).transpose()?;
            let node = object.as_ref().map(|object| lower_child(vm, object, span)).transpose()?;
            object.into_iter().for_each(|object| vm.builder.recorder().push(object));
            vm.builder.recorder().replace_child_fields(fields);
            Ok(node)
        })
    };
    Ok(match children {
        ChildArgument::Ready(children) => {
            let children = expect_placed(vm, &children, span)?;

            // A named part is one child. Any other object gives a child for each of its shapes.
            let (shapes, fields) = if children.part_name().is_some() {
                (Rc::new([Value::Object(children)].into_iter().collect()), None)
            } else {
                (object_shapes(vm, &children, span)?, fields_alone(vm, &children)?)
            };
            let one = |shape: &Value| {
                let child = (shape.clone(), fields.clone());
                statement(Box::new(move |_| Ok(child.clone())))
            };
            shapes.iter().map(one).collect()
        }
        ChildArgument::Deferred(value, None) => vec![statement(Box::new(move |vm| Ok((value(vm)?, None))))],
        ChildArgument::Deferred(value, Some(count)) => {
            let one = |index| {
                let value = value.clone();
                statement(Box::new(move |vm| {
                    let value = value(vm)?;
                    let Value::Object(object) = &value else { return Ok((value, None)) };
                    let ObjectBody::Literal(scope) = object.body() else { return Ok((value, None)) };
                    let shapes = statement_shapes(vm, scope, index)?;
                    let child = match &shapes[..] {
                        [] => Value::Undef,
                        [only] => object.pass_marks(only),
                        several => several.iter().map(|shape| object.pass_marks(shape)).collect(),
                    };
                    Ok((child, fields_alone(vm, object)?))
                }))
            };
            (0..count).map(one).collect()
        }
    })
}
