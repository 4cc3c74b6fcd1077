//! The functions and modules that scripts define. Each is compiled when it is first called.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::code::{Code, Thunk};
use super::compile::Block;
use super::names::Names;
use super::scope::Scope;
use super::value::Value;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Expr, Routine, Stmt};
use crate::tree::Origin;

pub type FunctionId = RoutineId<Expr>;
pub type ModuleId = RoutineId<Vec<Stmt>>;

/// A function as a value.
pub struct Closure {
    pub function: FunctionId,
    pub syntax: Rc<ast::Function>,
    pub scope: Rc<Scope>,
    /// The dictionary that it was taken from, if it asks for that.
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
    /// The parameters come first.
    pub local_count: usize,
}

pub struct CompiledModule {
    pub name: Symbol,
    pub origin: Arc<Origin>,
    pub block: Block,
    /// For each parameter: its name, and its slot unless it is a `$` variable.
    pub parameters: Vec<(Arc<str>, Option<usize>)>,
    pub child_count_slot: usize,
    pub slot_count: usize,
    pub takes_children: bool,
    /// Whether it is a module of the built-in library.
    pub is_in_kit: bool,
}

/// The body of a function or of a module.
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
    pub home: Rc<Names>,
    /// OpenSCAD makes a variable of a named argument that is no parameter. A routine is compiled
    /// anew for each set of such names, as if they were further parameters.
    pub undeclared: Vec<Symbol>,
    pub variants: Vec<RoutineId<B>>,
    pub compiled: Option<Rc<B::Compiled>>,
    /// The compiled default of each parameter that a call has needed it for.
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
    /// The id that a routine will get if `count` others are added first.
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

    /// The variant of a routine that also takes these names.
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

/// A routine's place in its table. Code refers to routines by this, so recursion ties no reference cycle.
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
