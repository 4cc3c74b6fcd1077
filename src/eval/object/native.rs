//! The function values that are not closures: built-ins and classic modules, as OpenSCAD2 sees them.
//!
//! `call/dispatch.rs` and `call/operator.rs` call them.

use std::rc::Rc;

use super::{BuiltinShape, InPlace, Overrides};
use crate::eval::builtins::{BuiltinFunction, BuiltinModule};
use crate::eval::routine::{CallLink, Closure, ModuleId};
use crate::eval::scope::Scope;
use crate::eval::value::Value;
use crate::syntax::ast::Stmt;
use crate::syntax::{Span, Symbol};

pub enum Native {
    /// A built-in. One name can be both a function and a module, as `import` is.
    Builtin {
        name: Symbol,
        function: Option<&'static BuiltinFunction>,
        module: Option<&'static BuiltinModule>,
    },
    /// A classic module, and the function of the same name if there is one.
    Classic { name: Symbol, module: ModuleId, home: Rc<Scope>, function: Option<Rc<Closure>> },
    /// A classic function with the name of a built-in module, which it does not hide.
    Namesake { name: Symbol, function: Rc<Closure>, module: &'static BuiltinModule },
    /// A built-in module that has its arguments, and waits for children.
    Operator { shape: BuiltinShape, specials: Overrides },
    /// A classic module that has its arguments, and waits for children.
    Curried { name: Symbol, link: CallLink<Vec<Stmt>>, home: Rc<Scope>, values: Vec<Value>, span: Span },
    /// Children that wait to be evaluated. They are here so that a value needs no further variant.
    InPlace(InPlace),
}

impl Native {
    pub fn is_same_routine(&self, other: &Native) -> bool {
        match (self, other) {
            (Native::Builtin { name: a, .. }, Native::Builtin { name: b, .. }) => a == b,
            (Native::Classic { module: a, home, .. }, Native::Classic { module: b, home: other, .. }) => {
                a == b && Rc::ptr_eq(home, other)
            }
            (Native::Namesake { function: a, .. }, Native::Namesake { function: b, .. }) => {
                a.function == b.function && Rc::ptr_eq(&a.scope, &b.scope)
            }
            _ => false,
        }
    }

    /// Returns the name of the routine. An operator that has its arguments already may have none.
    pub fn name(&self) -> Option<Symbol> {
        match self {
            Native::Builtin { name, .. }
            | Native::Classic { name, .. }
            | Native::Namesake { name, .. }
            | Native::Curried { name, .. } => Some(*name),
            Native::Operator { .. } | Native::InPlace(_) => None,
        }
    }

    pub fn takes_children(&self) -> bool {
        matches!(self, Native::Operator { .. } | Native::Curried { .. })
    }
}
