//! Shapes and objects as values.
//!
//! An object's fields and shapes are evaluated when they are first asked for, with the `$` variables of
//! the place where it was made. Customizing one therefore costs only what is then used.

mod classic;
mod coerce;
mod compare;
mod context;
mod derive;
mod fields;
mod force;
mod imports;
mod literal;
mod lower;
mod native;
mod template;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

pub use classic::Classic;
pub use coerce::{expect_geometry, to_geometry, to_sequence};
pub use compare::values_equal;
pub use context::{CapturedContext, capture_context};
pub use derive::{customize_object, overlay_objects, restrict_fields};
pub use fields::{
    all_fields, field_hint, field_names, field_span, field_value, no_such_field, object_shapes,
};
pub use force::{force_deep, print_value};
pub use imports::{resolve_import, undefined_name};
pub use literal::{ObjectState, force_field, instantiate_literal, run_statement, statement_shapes};
pub use lower::{lower_child, lower_root, object_parameters};
pub use native::Native;
pub use template::{ObjectStatement, ShapeSource, Template};

use super::scope::Scope;
use super::value::{Items, Value, ensure_stack};
use crate::syntax::ast::Modifier;
use crate::syntax::{Span, Symbol};
use crate::tree::{Kind, NodeId, Origin, Parameters, Tree};

type NamedValue = (Symbol, Value);

/// Values that replace those of an object's fields.
pub type Overrides = Vec<NamedValue>;

/// A shape or an object.
#[derive(Clone)]
pub struct Object {
    core: Rc<ObjectData>,
    /// Innermost first.
    marks: Vec<Mark>,
}

struct ObjectData {
    body: ObjectBody,
    shapes: OnceCell<Rc<Items>>,
    /// All its fields, once it has been printed or compared.
    forced_fields: OnceCell<Vec<NamedValue>>,
    node: Cell<Option<NodeId>>,
}

/// A loop can make a chain of objects that is longer than any stack.
impl Drop for ObjectData {
    fn drop(&mut self) {
        if matches!(
            self.body,
            ObjectBody::Overlay(..)
                | ObjectBody::Only(..)
                | ObjectBody::Shape(BuiltinShape { operand: Some(_), .. })
        ) {
            ensure_stack(|| self.body = ObjectBody::Built(Tree::EMPTY));
        }
    }
}

pub enum ObjectBody {
    Shape(BuiltinShape),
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
pub struct BuiltinShape {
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
    Part(Rc<PartLabel>),
    /// It was an argument of the function defined here, and so belongs to that function's caller.
    Argument(Span),
}

#[derive(Clone)]
pub struct PartLabel {
    pub origin: Arc<Origin>,
    pub parameters: Parameters,
    /// The definition that gave the name.
    pub span: Span,
    /// Whether it gives way to the next name, as that of a script or a customized object does.
    pub is_provisional: bool,
}

impl Object {
    pub fn new(body: ObjectBody) -> Rc<Object> {
        let core = ObjectData {
            body,
            shapes: OnceCell::new(),
            forced_fields: OnceCell::new(),
            node: Cell::new(None),
        };
        Rc::new(Object { core: Rc::new(core), marks: vec![] })
    }

    pub fn group(shapes: Items) -> Rc<Object> {
        Object::new(ObjectBody::Group(Rc::new(shapes)))
    }

    /// `{}`.
    pub fn blank() -> Rc<Object> {
        Object::group(Items::new())
    }

    pub fn body(&self) -> &ObjectBody {
        &self.core.body
    }

    pub fn is_shape(&self) -> bool {
        matches!(self.core.body, ObjectBody::Shape(_) | ObjectBody::Built(_))
    }

    /// Whether it is `{}`, which is also the empty record.
    pub fn is_blank(&self) -> bool {
        matches!(&self.core.body, ObjectBody::Group(shapes) if shapes.is_empty())
    }

    pub fn marked(mut self: Rc<Self>, mark: Mark) -> Rc<Object> {
        if !matches!((self.marks.last(), &mark), (Some(Mark::Argument(last)), Mark::Argument(new)) if last == new)
        {
            Rc::make_mut(&mut self).marks.push(mark);
        }
        self
    }

    /// The object as the value of a definition. A function's result keeps the function's name.
    pub fn named(mut self: Rc<Self>, label: &Rc<PartLabel>) -> Rc<Object> {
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
    pub fn forced(&self) -> Option<(&[NamedValue], &[Value])> {
        Some((self.core.forced_fields.get()?, self.core.shapes.get()?))
    }
}
