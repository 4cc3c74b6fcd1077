//! The compiled form of an OpenSCAD2 object literal or script.
//!
//! `{w = 10; use lib; cube(w);}` compiles to a template with one field, one import and one source of
//! shapes. `compile/object.rs` makes templates, and `literal.rs` makes any number of objects from each.

use std::rc::Rc;

use crate::eval::code::Thunk;
use crate::eval::names::Names;
use crate::syntax::Span;
use crate::syntax::ast::Import;

/// A compiled object literal.
pub struct Template {
    pub names: Rc<Names>,
    /// The definitions of the fields, in the order of their slots.
    pub fields: Vec<ObjectStatement>,
    /// The `include`, `use` and `overlay` statements, in the order written.
    pub imports: Vec<(Import, ObjectStatement)>,
    pub shapes: Vec<ShapeSource>,
    /// The assertions among the statements, compiled once more without any shapes.
    pub guards: Vec<ObjectStatement>,
}

/// A statement that contributes shapes to an object.
pub enum ShapeSource {
    /// The statement evaluates to a list of shapes.
    Statement(ObjectStatement),
    /// The statement is an `include`, and this is its index among the imports.
    Included(usize),
}

/// A compiled statement of an object.
pub struct ObjectStatement {
    pub code: Thunk,
    pub span: Span,
    /// The number of fields that are defined before the statement. The `$` fields among them apply to it.
    pub fields_before: usize,
}
