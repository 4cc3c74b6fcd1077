//! Shapes and objects, which are values in OpenSCAD2.
//!
//! Objects are lazy. A field or a shape is evaluated when it is first read, with the `$` variables of the
//! place where the object was made. In `box = {w = 10; cube(w);}; box(w = 20);` only the second cube is
//! made.
//!
//! | file | job |
//! |---|---|
//! | `fields` | reads the fields and shapes of an object of any kind |
//! | `template`, `literal`, `imports` | objects written in OpenSCAD2, and their `include`, `use` and `overlay` |
//! | `classic` | classic files as objects |
//! | `guards` | runs the assertions of an object when a field is read |
//! | `prerequisites` | the libraries that a classic file counts on |
//! | `recorded` | the values of shapes that classic code makes |
//! | `meaning` | the module that a value stands for, where a function has the same name |
//! | `in_place` | children that wait for the `$` variables of their operator |
//! | `context` | the `$` variables that an object keeps |
//! | `derive` | objects made from others |
//! | `native` | modules and built-ins as values |
//! | `coerce` | converts a value to geometry or to a sequence |
//! | `shapeless` | warns of an object that is placed but has only fields |
//! | `force`, `compare` | evaluate whole values, to print or compare them |
//! | `item` | lists an object without a name in the bill of materials |
//! | `lower` | turns shapes into nodes of the object tree |
//! | `reuse` | lets equal objects share one evaluation |
//! | `garbage` | frees objects that refer only to each other |
//!
//! This folder may import anything in `eval` except `evaluation`, `thread`, `select` and `compile/`. Its
//! files call each other, because an object of one kind can contain one of any other.

mod classic;
mod coerce;
mod compare;
mod context;
mod derive;
mod fields;
mod force;
mod garbage;
mod guards;
mod imports;
mod in_place;
mod item;
mod literal;
mod lower;
mod meaning;
mod native;
mod prerequisites;
mod recorded;
mod reuse;
mod shapeless;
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
pub use garbage::ObjectCollector;
pub use imports::{resolve_import, undefined_name};
pub use in_place::{InPlace, LazyValue, read_in_place};
pub use literal::{ObjectState, force_field, instantiate_literal, run_statement, statement_shapes};
pub use lower::{lower_child, lower_root, object_parameters};
pub use meaning::{ModuleMeaning, as_children, field_as_shape, module_meaning, name_list, name_simple};
pub use native::Native;
pub use prerequisites::with_prerequisites;
pub use recorded::{
    Recorded, fields_alone, record_builtin, record_call, record_children, record_modifier, record_module,
    record_shapes, record_statement,
};
pub use reuse::fresh_copy;
pub use shapeless::expect_placed;
pub use template::{ObjectStatement, ShapeSource, Template};

use super::scope::Scope;
use super::value::{Items, Value, ensure_stack};
use crate::syntax::ast::Modifier;
use crate::syntax::{Span, Symbol};
use crate::tree::{NodeId, NodeKind, Origin, Parameters, Tree};

type NamedValue = (Symbol, Value);

/// Values that replace those of an object's fields.
pub type Overrides = Vec<NamedValue>;

/// A shape or an object. Copies that differ only in their marks share what has been evaluated.
#[derive(Clone)]
pub struct Object {
    core: Rc<ObjectData>,
    /// The marks, innermost first.
    marks: Vec<Mark>,
}

/// The definition of an object, with what has been evaluated of it so far.
struct ObjectData {
    body: ObjectBody,
    shapes: OnceCell<Rc<Items>>,
    /// All the fields, once the object has been forced.
    forced_fields: OnceCell<Vec<NamedValue>>,
    /// The node in the object tree, once the object has been lowered.
    node: Cell<Option<NodeId>>,
}

/// A loop can make a chain of objects that is too long to drop on one stack.
impl Drop for ObjectData {
    fn drop(&mut self) {
        if matches!(
            self.body,
            ObjectBody::Overlay(..)
                | ObjectBody::Only(..)
                | ObjectBody::Recorded(_)
                | ObjectBody::Shape(BuiltinShape { operand: Some(_), .. })
        ) {
            ensure_stack(|| self.body = ObjectBody::Built(Tree::EMPTY));
        }
    }
}

/// The ways in which an object can be defined.
pub enum ObjectBody {
    /// A call of a built-in module.
    Shape(BuiltinShape),
    /// A shape that is in the object tree already, because an import or the main classic file made it.
    Built(NodeId),
    /// A shape that classic code made for OpenSCAD2.
    Recorded(Recorded),
    /// A list of shapes without fields.
    Group(Rc<Items>),
    /// An object written in OpenSCAD2. The slots of the scope are its fields.
    Literal(Rc<Scope>),
    /// A classic file.
    Classic(Classic),
    /// `base overlay extension`.
    Overlay(Rc<Object>, Rc<Object>),
    /// `only(names) object`.
    Only(Rc<Object>, Vec<Symbol>),
}

/// A call of a built-in module, with its children as `operand`. The name and arguments are kept for `echo`.
#[derive(Clone)]
pub struct BuiltinShape {
    pub name: &'static str,
    pub arguments: Vec<(Option<Symbol>, Value)>,
    pub kind: NodeKind,
    pub operand: Option<Rc<Object>>,
    pub span: Span,
}

/// A wrapper around an object, which becomes a node above it when the object is lowered.
#[derive(Clone)]
pub enum Mark {
    Modifier(Modifier),
    /// The object is a named part, and becomes a definition.
    Part(Rc<PartLabel>),
    /// The object was passed to the function defined at this span, and so belongs to that function's
    /// caller.
    Argument(Span),
}

/// The name and parameters of a part.
#[derive(Clone)]
pub struct PartLabel {
    pub origin: Arc<Origin>,
    pub parameters: Parameters,
    /// The definition that gave the name.
    pub span: Span,
    /// Whether the next definition may replace the name. That is so for scripts and customized objects.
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

    /// Makes the empty object `{}`.
    pub fn blank() -> Rc<Object> {
        Object::group(Items::new())
    }

    pub fn body(&self) -> &ObjectBody {
        &self.core.body
    }

    pub fn is_shape(&self) -> bool {
        matches!(self.core.body, ObjectBody::Shape(_) | ObjectBody::Built(_) | ObjectBody::Recorded(_))
    }

    /// Tells whether this is `{}`, which is also the empty record.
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

    /// Names the object after the definition whose value it is. A name that is not provisional stays, so
    /// the result of a function keeps the function's name.
    pub fn named(mut self: Rc<Self>, label: &Rc<PartLabel>) -> Rc<Object> {
        match self.marks.last() {
            Some(Mark::Part(old)) if !old.is_provisional => return self,
            Some(Mark::Part(_)) => _ = Rc::make_mut(&mut self).marks.pop(),
            _ => {}
        }
        self.marked(Mark::Part(label.clone()))
    }

    /// Passes the marks of this object, except its names, on to one of its shapes.
    pub fn pass_marks(&self, shape: &Value) -> Value {
        let Value::Object(shape) = shape else { return shape.clone() };
        let marks = self.marks.iter().filter(|mark| !matches!(mark, Mark::Part(_)));
        Value::Object(marks.fold(shape.clone(), |shape, mark| shape.marked(mark.clone())))
    }

    /// Returns the outermost part name of the object.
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

    /// Returns the fields and shapes, if [`force_deep`] has evaluated them.
    pub fn forced(&self) -> Option<(&[NamedValue], &[Value])> {
        Some((self.core.forced_fields.get()?, self.core.shapes.get()?))
    }
}
