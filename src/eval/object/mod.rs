//! Shapes and objects as values.
//!
//! An object's fields and shapes are evaluated when they are first asked for, with the `$` variables of
//! the place where it was made. Customizing one therefore costs only what is then used.

mod classic;
mod derive;
mod fields;
mod literal;
mod lower;
mod native;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

pub use classic::Classic;
pub use fields::field_hint;
pub use literal::{Context, Instance, Lookup, ScriptChain, Statement, Template};
pub use native::{Child, Native, Want};

use super::machine::{Machine, Outcome};
use super::scope::Scope;
use super::value::{Items, Value, deeper};
use crate::diagnostic::Fault;
use crate::syntax::ast::Modifier;
use crate::syntax::{Span, Symbol};
use crate::tree::{Kind, NodeId, Origin, Parameters};

type Field = (Symbol, Value);

/// Values that replace those of an object's fields.
pub type Overrides = Vec<Field>;

/// A shape or an object.
#[derive(Clone)]
pub struct Object {
    core: Rc<Core>,
    /// Innermost first.
    marks: Vec<Mark>,
}

struct Core {
    body: Body,
    shapes: OnceCell<Rc<Items>>,
    /// All its fields, once it has been printed or compared.
    settled: OnceCell<Vec<Field>>,
    node: Cell<Option<NodeId>>,
}

pub enum Body {
    Shape(Shape),
    /// A shape that classic code or a file has made.
    Built(NodeId),
    /// Shapes without fields.
    Group(Rc<Items>),
    Literal(Rc<Scope>),
    Classic(Classic),
    Overlay(Rc<Object>, Rc<Object>),
    Only(Rc<Object>, Vec<Symbol>),
}

/// What a built-in module gives.
#[derive(Clone)]
pub struct Shape {
    pub name: &'static str,
    pub arguments: Vec<(Option<Symbol>, Value)>,
    pub kind: Kind,
    pub operand: Option<Rc<Object>>,
    pub span: Span,
}

#[derive(Clone)]
pub enum Mark {
    Modifier(Modifier),
    /// It becomes a definition.
    Part(Rc<Label>),
    /// It was an argument of the function defined here, and so belongs to that function's caller.
    Passed(Span),
}

#[derive(Clone)]
pub struct Label {
    pub origin: Arc<Origin>,
    pub parameters: Parameters,
    /// The definition that gave the name.
    pub span: Span,
    /// Whether it gives way to the next name, as that of a script or a customized object does.
    pub is_provisional: bool,
}

impl Object {
    pub fn new(body: Body) -> Rc<Object> {
        let core = Core { body, shapes: OnceCell::new(), settled: OnceCell::new(), node: Cell::new(None) };
        Rc::new(Object { core: Rc::new(core), marks: vec![] })
    }

    pub fn group(shapes: Items) -> Rc<Object> {
        Object::new(Body::Group(Rc::new(shapes)))
    }

    pub fn body(&self) -> &Body {
        &self.core.body
    }

    pub fn is_shape(&self) -> bool {
        matches!(self.core.body, Body::Shape(_) | Body::Built(_))
    }

    /// Whether it is `{}`, which is also the empty record.
    pub fn is_blank(&self) -> bool {
        matches!(&self.core.body, Body::Group(shapes) if shapes.is_empty())
    }

    pub fn marked(mut self: Rc<Self>, mark: Mark) -> Rc<Object> {
        if !matches!((self.marks.last(), &mark), (Some(Mark::Passed(last)), Mark::Passed(new)) if last == new)
        {
            Rc::make_mut(&mut self).marks.push(mark);
        }
        self
    }

    /// The object as the value of a definition. A function's result keeps the function's name.
    pub fn named(mut self: Rc<Self>, label: &Rc<Label>) -> Rc<Object> {
        match self.marks.last() {
            Some(Mark::Part(old)) if !old.is_provisional => return self,
            Some(Mark::Part(_)) => _ = Rc::make_mut(&mut self).marks.pop(),
            _ => {}
        }
        self.marked(Mark::Part(label.clone()))
    }

    /// The name of the outermost part that it is.
    pub fn part_name(&self) -> Option<&str> {
        self.marks
            .iter()
            .rev()
            .find_map(|mark| if let Mark::Part(label) = mark { Some(&*label.origin.name) } else { None })
    }

    pub fn modifiers(&self) -> impl DoubleEndedIterator<Item = Modifier> {
        self.marks
            .iter()
            .filter_map(|mark| if let Mark::Modifier(modifier) = mark { Some(*modifier) } else { None })
    }

    /// Its fields and shapes, if [`Machine::settle`] has evaluated them.
    pub fn contents(&self) -> Option<(&[Field], &[Value])> {
        Some((self.core.settled.get()?, self.core.shapes.get()?))
    }
}

/// Names do not count. Objects have to be settled first.
impl PartialEq for Object {
    fn eq(&self, other: &Object) -> bool {
        let same_contents = || match (self.body(), other.body()) {
            (Body::Shape(a), Body::Shape(b)) => {
                a.kind == b.kind && a.operand.as_deref().map(operands) == b.operand.as_deref().map(operands)
            }
            (Body::Built(a), Body::Built(b)) => a == b,
            _ => self.contents().zip(other.contents()).is_some_and(
                |((fields, shapes), (others, other_shapes))| {
                    fields.len() == others.len()
                        && fields.iter().all(|field| others.contains(field))
                        && shapes == other_shapes
                },
            ),
        };
        self.modifiers().eq(other.modifiers()) && (Rc::ptr_eq(&self.core, &other.core) || same_contents())
    }
}

/// So that it makes no difference whether one child stands in braces.
fn operands(operand: &Object) -> Vec<Value> {
    match operand.contents() {
        Some(([], shapes)) if operand.modifiers().next().is_none() => shapes.to_vec(),
        _ => vec![Value::Object(Rc::new(operand.clone()))],
    }
}

impl Machine<'_> {
    /// A value as geometry, if it can be that. A list drops what cannot.
    pub fn geometry(&mut self, value: &Value, span: Span) -> Outcome<Option<Rc<Object>>> {
        match value {
            Value::Object(object) => Ok(Some(object.clone())),
            Value::Native(native) => self.without_children(native, span),
            Value::List(items) => {
                self.check_depth(span)?;
                let mut shapes = Items::new();
                for item in items.iter() {
                    let shape = self.geometry(item, span)?;
                    shapes.extend(
                        shape.filter(|shape| item.list().is_none() || !shape.is_blank()).map(Value::Object),
                    );
                }
                Ok(Some(Object::group(shapes)))
            }
            _ => Ok(None),
        }
    }

    pub fn expect_geometry(&mut self, value: &Value, span: Span) -> Outcome<Rc<Object>> {
        if let Some(object) = self.geometry(value, span)? {
            return Ok(object);
        }
        let hint = match value {
            Value::Function(_) | Value::Native(_) => Some("call it, with its children if it takes any"),
            Value::Record(_) => {
                Some("an object's definitions end with `;`, where a record's are separated by `,`")
            }
            _ => None,
        };
        let fault =
            Fault::at(span, format!("expected a shape or an object, but this is {}", value.type_name()));
        Err(self.fail(fault.hint(hint.map(String::from))))
    }

    /// Evaluates all the objects in a value, which can then be printed and compared.
    pub fn settle(&mut self, value: &Value, span: Span) -> Outcome<()> {
        self.settle_counting(value, &mut 0, span)
    }

    /// A list that holds another twice, forty levels down, takes no room but for ever to print.
    fn settle_counting(&mut self, value: &Value, count: &mut usize, span: Span) -> Outcome<()> {
        *count += value.text().map_or(1, str::len);
        self.check_length(*count, span)?;
        match value {
            Value::List(items) => {
                deeper(|| items.iter().try_for_each(|it| self.settle_counting(it, count, span)))
            }
            Value::Dictionary(members) | Value::Record(members) => {
                deeper(|| members.values().try_for_each(|it| self.settle_counting(it, count, span)))
            }
            Value::Object(object) => self.settle_object(object, span),
            _ => Ok(()),
        }
    }

    fn settle_object(&mut self, object: &Rc<Object>, span: Span) -> Outcome<()> {
        self.check_depth(span)?;
        match object.body() {
            Body::Shape(Shape { operand: Some(operand), .. }) => return self.settle_object(operand, span),
            _ if object.is_shape() || object.core.settled.get().is_some() => return Ok(()),
            _ => {}
        }
        let (fields, shapes) = (self.fields(object, span)?, self.shapes(object, span)?);
        fields
            .iter()
            .map(|(_, value)| value)
            .chain(shapes.iter())
            .try_for_each(|value| self.settle(value, span))?;
        _ = object.core.settled.set(fields);
        Ok(())
    }
}
