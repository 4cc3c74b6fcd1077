//! Shapes and objects as values.
//!
//! An object's fields and shapes are evaluated when they are first asked for, with the `$` variables of
//! the place where it was made. Customizing one therefore costs only what is then used.

mod classic;
mod coerce;
mod derive;
mod fields;
mod literal;
mod lower;
mod native;
mod settle;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

pub use classic::Classic;
pub use fields::field_hint;
pub use literal::{Context, Instance, Lookup, ScriptChain, Shapes, Statement, Template};
pub use native::{Child, Native, Want};

use super::scope::Scope;
use super::value::{Items, Value, deeper};
use crate::syntax::ast::Modifier;
use crate::syntax::{Span, Symbol};
use crate::tree::{Kind, NodeId, Origin, Parameters, Tree};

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

/// A loop can make a chain of objects that is longer than any stack.
impl Drop for Core {
    fn drop(&mut self) {
        if matches!(
            self.body,
            Body::Overlay(..) | Body::Only(..) | Body::Shape(Shape { operand: Some(_), .. })
        ) {
            deeper(|| self.body = Body::Built(Tree::EMPTY));
        }
    }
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

    /// `{}`.
    pub fn blank() -> Rc<Object> {
        Object::group(Items::new())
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
