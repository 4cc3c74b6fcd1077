//! The tables of the functions and modules that scripts define. A *routine* is either of the two.
//!
//! A routine is entered with its syntax when its scope is declared. Its compiled code is added at the first
//! call, so the unused parts of a library cost nothing but parsing.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::block::Block;
use super::call::BomMark;
use super::code::{Code, Thunk};
use super::matching::Matching;
use super::names::Names;
use super::scope::Scope;
use super::value::Value;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Expr, Routine, Stmt};
use crate::tree::Origin;

pub type FunctionId = RoutineId<Expr>;
pub type ModuleId = RoutineId<Vec<Stmt>>;

/// A function as a value, with the scope that it captured.
pub struct Closure {
    pub function: FunctionId,
    pub syntax: Rc<ast::Function>,
    pub scope: Rc<Scope>,
    /// The dictionary that the function was read from, if it has a parameter named `this`.
    pub this: Option<Value>,
}

impl Closure {
    pub fn takes_this(&self) -> bool {
        self.syntax.parameters.iter().any(|parameter| parameter.name == Symbol::THIS)
    }

    pub fn bound_to(&self, this: &Value) -> Closure {
        Closure { syntax: self.syntax.clone(), scope: self.scope.clone(), this: Some(this.clone()), ..*self }
    }
}

pub struct CompiledFunction {
    pub code: Code,
    /// The size of the function's frame. The parameters have the first slots.
    pub local_count: usize,
}

pub struct CompiledModule {
    pub name: Symbol,
    pub origin: Arc<Origin>,
    pub block: Block,
    /// The name of each parameter, with its slot unless it is a `$` variable.
    pub parameters: Vec<(Arc<str>, Option<usize>)>,
    /// The slot of `$children`.
    pub child_count_slot: usize,
    pub slot_count: usize,
    /// Whether the body calls `children()`.
    pub takes_children: bool,
    /// Whether the module belongs to the built-in library `scadkit.scad`.
    pub is_in_kit: bool,
    /// The mark for the bill of materials that the module is, such as `vitamin`.
    pub bom_mark: Option<BomMark>,
}

/// The syntax of a routine's body: an expression for a function, or statements for a module. It lets both
/// share the code for tables and calls.
pub trait RoutineBody: Sized {
    type Compiled;

    fn table(routines: &mut Routines) -> &mut RoutineTable<Self>;
}

impl RoutineBody for Expr {
    type Compiled = CompiledFunction;

    fn table(routines: &mut Routines) -> &mut RoutineTable<Self> {
        &mut routines.functions
    }
}

impl RoutineBody for Vec<Stmt> {
    type Compiled = CompiledModule;

    fn table(routines: &mut Routines) -> &mut RoutineTable<Self> {
        &mut routines.modules
    }
}

#[derive(Default)]
pub struct Routines {
    pub functions: RoutineTable<Expr>,
    pub modules: RoutineTable<Vec<Stmt>>,
}

pub struct RoutineTable<B: RoutineBody>(Vec<RoutineEntry<B>>);

pub struct RoutineEntry<B: RoutineBody> {
    pub syntax: Rc<Routine<B>>,
    /// The scope that the routine is defined in.
    pub home: Rc<Names>,
    /// The names that this variant takes beyond its declared parameters. OpenSCAD turns an unknown named
    /// argument into a variable, so a routine is compiled again for each set of such names.
    pub undeclared: Vec<Symbol>,
    /// The entries of the same routine with other `undeclared` names.
    pub variants: Vec<RoutineId<B>>,
    pub compiled: Option<Rc<B::Compiled>>,
    /// The defaults that have been compiled so far, each with the slot of its parameter.
    pub defaults: Vec<(usize, Rc<Thunk>)>,
}

impl<B: RoutineBody> RoutineEntry<B> {
    pub fn parameter_names(&self) -> impl Iterator<Item = Symbol> {
        self.syntax.parameters.iter().map(|parameter| parameter.name).chain(self.undeclared.iter().copied())
    }
}

impl<B: RoutineBody> Default for RoutineTable<B> {
    fn default() -> Self {
        RoutineTable(vec![])
    }
}

impl<B: RoutineBody> RoutineTable<B> {
    /// Returns the id that a routine will get if `count` others are added first.
    pub fn id_after(&self, count: usize) -> RoutineId<B> {
        RoutineId(self.0.len() + count, PhantomData)
    }

    pub fn add(&mut self, syntax: &Rc<Routine<B>>, home: &Rc<Names>) -> RoutineId<B> {
        let id = self.id_after(0);
        let (syntax, home) = (syntax.clone(), home.clone());
        self.0.push(RoutineEntry {
            syntax,
            home,
            undeclared: vec![],
            variants: vec![],
            compiled: None,
            defaults: vec![],
        });
        id
    }

    /// Finds or adds the variant of a routine that also takes the `undeclared` names.
    pub fn variant(&mut self, id: RoutineId<B>, undeclared: Vec<Symbol>) -> RoutineId<B> {
        let mut candidates = std::iter::once(id).chain(self[id].variants.iter().copied());
        if let Some(known) = candidates.find(|&variant| self[variant].undeclared == undeclared) {
            return known;
        }
        drop(candidates);
        let variant = self.add(&self[id].syntax.clone(), &self[id].home.clone());
        self[variant].undeclared = undeclared;
        self[id].variants.push(variant);
        variant
    }
}

impl<B: RoutineBody> std::ops::Index<RoutineId<B>> for RoutineTable<B> {
    type Output = RoutineEntry<B>;

    fn index(&self, id: RoutineId<B>) -> &RoutineEntry<B> {
        &self.0[id.0]
    }
}

impl<B: RoutineBody> std::ops::IndexMut<RoutineId<B>> for RoutineTable<B> {
    fn index_mut(&mut self, id: RoutineId<B>) -> &mut RoutineEntry<B> {
        &mut self.0[id.0]
    }
}

/// The index of a routine in its table. Code refers to routines by index, so that recursion makes no
/// reference cycle.
pub struct RoutineId<B>(usize, PhantomData<B>);

impl<B> Clone for RoutineId<B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B> Copy for RoutineId<B> {}

impl<B> PartialEq for RoutineId<B> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<B> Eq for RoutineId<B> {}

impl<B> Hash for RoutineId<B> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// The plan by which one call site calls one function or module. `call/link.rs` makes and follows it.
pub struct CallLink<B: RoutineBody> {
    /// The variant of the callee that takes these arguments.
    pub callee: RoutineId<B>,
    /// The callee's code. The reference is weak, because a recursive routine holds a link to itself.
    pub(super) compiled: Weak<B::Compiled>,
    pub matching: Matching,
    /// The defaults of the parameters that get no argument, each with its slot.
    pub(super) defaults: Vec<(usize, Rc<Thunk>)>,
}
