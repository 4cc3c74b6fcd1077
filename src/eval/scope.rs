//! The storage of variables at run time.
//!
//! Function parameters and the variables of `let` and `for` in expressions are *locals*, and live in a
//! [`Frame`] on the native stack. The variables of files, blocks and module calls can outlive their code,
//! and live in a chain of reference-counted [`Scope`]s.

use std::cell::{Ref, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::block::Block;
use super::object::ObjectState;
use super::value::{Value, ensure_stack};

/// The variables that a compiled expression can read.
pub struct Frame<'a> {
    /// A function's parameters, and the variables of `let` and `for` in expressions.
    pub locals: &'a mut [Value],
    /// The innermost scope around the expression.
    pub scope: &'a Rc<Scope>,
}

/// Runs `body` with `count` undefined locals. Up to 16 of them need no allocation.
#[inline(always)]
pub fn with_locals<T>(count: usize, body: impl FnOnce(&mut [Value]) -> T) -> T {
    let (mut few, mut several, mut many);
    let locals: &mut [Value] = if count <= 4 {
        few = ManuallyDrop::new([const { Value::Undef }; 4]);
        &mut few[..count]
    } else if count <= 16 {
        several = ManuallyDrop::new([const { Value::Undef }; 16]);
        &mut several[..count]
    } else {
        many = vec![Value::Undef; count];
        &mut many
    };
    let result = body(locals);
    clear(locals);
    result
}

#[inline(always)]
pub fn clear(locals: &mut [Value]) {
    locals.iter_mut().for_each(|local| local.set(Value::Undef));
}

/// The variables of a file, a block or a module call, or those that a function literal captured.
pub struct Scope {
    parent: Option<Rc<Scope>>,
    /// A slot is empty until its assignment has run. Until then, its name refers to an outer variable.
    slots: RefCell<Vec<Option<Value>>>,
    pub role: ScopeRole,
}

/// What a scope holds besides its variables.
pub enum ScopeRole {
    Plain,
    /// The scope is that of a module call with children.
    Call(CallChildren),
    /// The scope is that of an OpenSCAD2 object. Its slots are the fields, which are filled when first
    /// read.
    Object(Box<ObjectState>),
}

/// The children of a module call, with the scope that they were written in.
pub struct CallChildren {
    pub block: Rc<Block>,
    pub scope: Rc<Scope>,
}

impl CallChildren {
    /// Whether any were written. A `children()` that passes on those of a call without any does not count.
    pub fn are_written(&self) -> bool {
        let mut given = self;
        while let Some(levels) = given.block.forwards {
            let ScopeRole::Call(outer) = &given.scope.outer(levels).role else { return false };
            given = outer;
        }
        true
    }
}

impl Scope {
    pub fn new(parent: Option<&Rc<Scope>>, slots: Vec<Option<Value>>, role: ScopeRole) -> Rc<Scope> {
        Rc::new(Scope { parent: parent.cloned(), slots: RefCell::new(slots), role })
    }

    pub fn inside(parent: &Rc<Scope>, slot_count: usize) -> Rc<Scope> {
        Scope::new(Some(parent), vec![None; slot_count], ScopeRole::Plain)
    }

    pub fn parent(&self) -> Option<&Rc<Scope>> {
        self.parent.as_ref()
    }

    /// Returns the scope `levels` steps outward.
    #[inline(always)]
    pub fn outer(self: &Rc<Scope>, levels: usize) -> &Rc<Scope> {
        (0..levels).fold(self, |scope, _| scope.parent.as_ref().expect("scopes nest as their names do"))
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> Option<Value> {
        self.slots.borrow()[slot].clone()
    }

    pub fn set(&self, slot: usize, value: Value) {
        self.slots.borrow_mut()[slot] = Some(value);
    }

    pub fn slots(&self) -> Ref<'_, Vec<Option<Value>>> {
        self.slots.borrow()
    }

    /// Iterates over this scope and those around it, up to the first that belongs to an object or a file.
    /// These hold the locals that literals have captured.
    pub fn captured(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
            .take_while(|scope| scope.is_capture())
    }

    fn is_capture(&self) -> bool {
        matches!(self.role, ScopeRole::Plain) && self.parent.is_some()
    }

    /// Tells whether code sees the same in both scopes: they are one, or hold copies of identical values.
    pub fn is_equivalent(&self, other: &Scope) -> bool {
        let identical = |(a, b): (&Option<Value>, &Option<Value>)| {
            a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| a.is_identical(b))
        };
        std::ptr::eq(self, other)
            || self.is_capture()
                && other.is_capture()
                && self.slots().len() == other.slots().len()
                && self.slots().iter().zip(other.slots().iter()).all(identical)
                && self.parent().zip(other.parent()).is_some_and(|(a, b)| a.is_equivalent(b))
    }

    pub fn clear(&self) {
        self.slots.borrow_mut().fill(None);
    }

    /// Counts the references to this scope from closures that nothing but this scope holds.
    pub fn references_from_within(self: &Rc<Scope>) -> usize {
        // A closure may refer to this scope through inner scopes that only the closure holds.
        let leads_back = |mut scope: &Rc<Scope>| loop {
            match &scope.parent {
                _ if Rc::ptr_eq(scope, self) => break true,
                Some(parent) if Rc::strong_count(scope) == 1 => scope = parent,
                _ => break false,
            }
        };
        let slots = self.slots.borrow();
        let functions = slots.iter().filter_map(|slot| match slot {
            Some(Value::Function(closure)) if Rc::strong_count(closure) == 1 => Some(closure),
            _ => None,
        });
        functions.filter(|closure| leads_back(&closure.scope)).count()
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        // A closure can hold another closure to any depth, and dropping them recurses.
        ensure_stack(|| self.slots.get_mut().clear());
    }
}
