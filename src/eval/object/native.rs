//! Built-ins and classic modules as the functions of OpenSCAD2. One that takes children is curried.

use std::rc::Rc;

use super::{Body, Object, Overrides, Shape};
use crate::eval::builtins::{self, Arguments};
use crate::eval::compile::{Block, Statement};
use crate::eval::link::{Argument, Link};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::routine::{Closure, ModuleId};
use crate::eval::scope::Scope;
use crate::eval::value::Value;
use crate::syntax::ast::Stmt;
use crate::syntax::{Span, Symbol};
use crate::tree::Kind;

pub enum Native {
    /// One name can be both, as `import` is.
    Builtin {
        name: Symbol,
        function: Option<&'static builtins::Function>,
        module: Option<&'static builtins::Module>,
    },
    /// A classic module, and the function of the same name if there is one.
    Classic { name: Symbol, module: ModuleId, home: Rc<Scope>, function: Option<Rc<Closure>> },
    /// A built-in module with its arguments, waiting for children.
    Operator { shape: Shape, specials: Overrides },
    /// A classic module with its arguments, waiting for children.
    Waiting { name: Symbol, link: Link<Vec<Stmt>>, home: Rc<Scope>, values: Vec<Value>, span: Span },
}

/// What is expected of a call, which decides between a classic function and module of the same name.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Want {
    #[default]
    Value,
    Geometry,
    /// Something to give children to.
    Operator,
}

type Lazy = Rc<dyn Fn(&mut Machine) -> Outcome<Value>>;

/// The children of an operator.
pub enum Child {
    Ready(Value),
    /// To be evaluated whenever a classic module asks, as they depend on the `$` variables that it sets.
    /// If they are written in braces, this has the number of statements.
    Deferred(Lazy, Option<usize>),
}

impl Native {
    pub fn is_same_routine(&self, other: &Native) -> bool {
        match (self, other) {
            (Native::Builtin { name: a, .. }, Native::Builtin { name: b, .. }) => a == b,
            (Native::Classic { module: a, home, .. }, Native::Classic { module: b, home: other, .. }) => {
                a == b && Rc::ptr_eq(home, other)
            }
            _ => false,
        }
    }

    pub fn takes_children(&self) -> bool {
        matches!(self, Native::Operator { .. } | Native::Waiting { .. })
    }
}

impl Machine<'_> {
    pub fn call_builtin_module(
        &mut self,
        module: &'static builtins::Module,
        arguments: &Arguments,
    ) -> Outcome<Value> {
        let (kind, made) = arguments.bind(self, module.name, &module.signature, |call| {
            Ok(((module.build)(call)?, std::mem::take(&mut call.made)))
        })?;
        if !made.is_empty() {
            return Ok(Value::Object(Object::new(Body::Built(self.add_node(kind, &made, arguments.span)))));
        }
        let written: Vec<_> =
            arguments.written.iter().map(|it| it.name).zip(arguments.values.iter().cloned()).collect();
        let special = |(name, value): &(Option<Symbol>, Value)| {
            Some((name.filter(|name| name.is_special())?, value.clone()))
        };
        let specials = written.iter().filter_map(special).collect();
        let shape =
            Shape { name: module.name, arguments: written, kind, operand: None, span: arguments.span };
        Ok(match module.takes_children {
            true => Value::Native(Rc::new(Native::Operator { shape, specials })),
            false => Value::Object(Object::new(Body::Shape(shape))),
        })
    }

    /// Calls a classic module, whose parameters `fill` sets.
    pub fn call_classic_module(
        &mut self,
        (name, module, home): (Symbol, ModuleId, &Rc<Scope>),
        arguments: &[Argument],
        (want, span): (Want, Span),
        fill: impl FnOnce(&mut Self, &Link<Vec<Stmt>>, &mut [Value]) -> Outcome<()>,
    ) -> Outcome<Value> {
        let link = Link::new(self, module, arguments, span)?;
        let mut values = vec![Value::Undef; link.matching.slot_count];
        fill(self, &link, &mut values)?;
        if want == Want::Operator || want == Want::Value && link.compiled().takes_children {
            return Ok(Value::Native(Rc::new(Native::Waiting {
                name,
                link,
                home: home.clone(),
                values,
                span,
            })));
        }
        Ok(Value::Object(Object::new(Body::Built(self.call_module(&link, home, &values, None, span)?))))
    }

    /// What an operator gives if it gets no children. Other functions give nothing.
    pub(super) fn without_children(&mut self, native: &Native, span: Span) -> Outcome<Option<Rc<Object>>> {
        let nothing = Child::Ready(Value::Object(Object::blank()));
        native.takes_children().then(|| self.give_children(native, nothing, span)).transpose()
    }

    pub fn give_children(&mut self, operator: &Native, children: Child, span: Span) -> Outcome<Rc<Object>> {
        match (operator, children) {
            (Native::Operator { shape, .. }, Child::Ready(children)) => {
                let operand = self.expect_geometry(&children, span)?;
                Ok(match shape.kind {
                    Kind::Group if operand.is_shape() => {
                        Object::group([Value::Object(operand)].into_iter().collect())
                    }
                    Kind::Group => operand,
                    _ => Object::new(Body::Shape(Shape { operand: Some(operand), ..shape.clone() })),
                })
            }
            (Native::Waiting { link, home, values, span: call, .. }, children) => {
                let block = Rc::new(Block::of(self.child_statements(children, span)?));
                let children = (block.len() > 0).then_some((&block, home));
                Ok(Object::new(Body::Built(self.call_module(link, home, values, children, *call)?)))
            }
            _ => unreachable!("only a waiting module gets deferred children, and only operators get any"),
        }
    }

    fn child_statements(&mut self, children: Child, span: Span) -> Outcome<Vec<Statement>> {
        let statement = |value: Lazy| {
            Statement::from_fn(move |vm, _| match value(vm)? {
                Value::Undef => Ok(None),
                value => vm.expect_geometry(&value, span).and_then(|it| vm.lower_child(&it, span)).map(Some),
            })
        };
        Ok(match children {
            Child::Ready(children) => {
                let children = self.expect_geometry(&children, span)?;
                let shapes = if children.part_name().is_some() {
                    Rc::new([Value::Object(children)].into_iter().collect())
                } else {
                    self.shapes(&children, span)?
                };
                shapes.iter().cloned().map(|shape| statement(Rc::new(move |_| Ok(shape.clone())))).collect()
            }
            Child::Deferred(value, None) => vec![statement(value)],
            Child::Deferred(value, Some(count)) => {
                let one = |index| {
                    let value = value.clone();
                    statement(Rc::new(move |vm| {
                        let value = value(vm)?;
                        let Value::Object(object) = &value else { return Ok(value) };
                        let Body::Literal(scope) = object.body() else { return Ok(value) };
                        let shapes = vm.statement_shapes(scope, index)?;
                        Ok(if shapes.is_empty() { Value::Undef } else { shapes.into() })
                    }))
                };
                (0..count).map(one).collect()
            }
        })
    }
}
