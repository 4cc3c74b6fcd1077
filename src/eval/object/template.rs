//! TODO

use std::rc::Rc;

use crate::eval::code::Thunk;
use crate::eval::names::Names;
use crate::syntax::Span;
use crate::syntax::ast::Import;

/// A compiled object literal.
pub struct Template {
    pub names: Rc<Names>,
    /// In the order of their slots.
    pub fields: Vec<ObjectStatement>,
    pub imports: Vec<(Import, ObjectStatement)>,
    pub shapes: Vec<ShapeSource>,
}

/// Something in an object that gives shapes.
pub enum ShapeSource {
    /// It gives them as a list.
    Statement(ObjectStatement),
    /// An `include`, by its place among the imports.
    Included(usize),
}

pub struct ObjectStatement {
    pub code: Thunk,
    pub span: Span,
    /// How many fields are defined before it.
    pub fields_before: usize,
}
