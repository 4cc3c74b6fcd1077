//! The functions and modules that scripts define. Each is compiled when it is first called.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::compile::{Block, Code, Compiler, Thunk};
use super::machine::{Machine, Outcome};
use super::names::Names;
use super::scope::Scope;
use super::value::Value;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Expr, Routine, Stmt};
use crate::tree::Origin;

pub type FunctionId = Id<Expr>;
pub type ModuleId = Id<Vec<Stmt>>;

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

    fn table(routines: &mut Routines) -> &mut Table<Self>;

    fn compile(
        vm: &mut Machine,
        syntax: &Routine<Self>,
        home: &Rc<Names>,
        parameters: &[Symbol],
    ) -> Outcome<Self::Compiled>;
}

impl RoutineBody for Expr {
    type Compiled = CompiledFunction;

    fn table(routines: &mut Routines) -> &mut Table<Self> {
        &mut routines.functions
    }

    fn compile(
        vm: &mut Machine,
        syntax: &ast::Function,
        home: &Rc<Names>,
        parameters: &[Symbol],
    ) -> Outcome<CompiledFunction> {
        Compiler::new(vm, home).function(parameters, &syntax.body)
    }
}

impl RoutineBody for Vec<Stmt> {
    type Compiled = CompiledModule;

    fn table(routines: &mut Routines) -> &mut Table<Self> {
        &mut routines.modules
    }

    fn compile(
        vm: &mut Machine,
        syntax: &ast::Module,
        home: &Rc<Names>,
        parameters: &[Symbol],
    ) -> Outcome<CompiledModule> {
        let name = syntax.name.expect("modules are named");
        let variables =
            parameters.iter().copied().filter(|name| !name.is_special()).chain([Symbol::CHILDREN]);
        let names =
            vm.declare(Names { is_module_call: true, ..Names::inside(home, variables) }, &syntax.body);
        let origin = Origin::new(&vm.symbols[name], vm.sources.containing(syntax.span), syntax.span);
        let block = Block::within(vm, &names, &syntax.body)?;
        let slot = |name| names.variables.get_index_of(&name);
        Ok(CompiledModule {
            name,
            origin: Arc::new(origin),
            parameters: parameters.iter().map(|&name| (vm.symbols[name].into(), slot(name))).collect(),
            child_count_slot: slot(Symbol::CHILDREN).expect("declared above"),
            slot_count: names.variables.len(),
            is_in_kit: vm.is_in_kit(syntax.span),
            takes_children: names.uses_children.get(),
            block,
        })
    }
}

#[derive(Default)]
pub struct Routines {
    pub functions: Table<Expr>,
    pub modules: Table<Vec<Stmt>>,
}

pub struct Table<B: RoutineBody>(Vec<Entry<B>>);

pub struct Entry<B: RoutineBody> {
    pub syntax: Rc<Routine<B>>,
    pub home: Rc<Names>,
    /// OpenSCAD makes a variable of a named argument that is no parameter. A routine is compiled
    /// anew for each set of such names, as if they were further parameters.
    pub undeclared: Vec<Symbol>,
    pub variants: Vec<Id<B>>,
    pub compiled: Option<Rc<B::Compiled>>,
    /// The compiled default of each parameter that a call has needed it for.
    pub defaults: Vec<(usize, Rc<Thunk>)>,
}

impl<B: RoutineBody> Entry<B> {
    pub fn parameter_names(&self) -> impl Iterator<Item = Symbol> {
        self.syntax.parameters.iter().map(|parameter| parameter.name).chain(self.undeclared.iter().copied())
    }
}

impl<B: RoutineBody> Default for Table<B> {
    fn default() -> Self {
        Table(vec![])
    }
}

impl<B: RoutineBody> Table<B> {
    /// The id that a routine will get if `count` others are added first.
    pub fn id_after(&self, count: usize) -> Id<B> {
        Id(self.0.len() + count, PhantomData)
    }

    pub fn add(&mut self, syntax: &Rc<Routine<B>>, home: &Rc<Names>) -> Id<B> {
        let id = self.id_after(0);
        let (syntax, home) = (syntax.clone(), home.clone());
        self.0.push(Entry {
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
    pub fn variant(&mut self, id: Id<B>, undeclared: Vec<Symbol>) -> Id<B> {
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

impl<B: RoutineBody> std::ops::Index<Id<B>> for Table<B> {
    type Output = Entry<B>;

    fn index(&self, id: Id<B>) -> &Entry<B> {
        &self.0[id.0]
    }
}

impl<B: RoutineBody> std::ops::IndexMut<Id<B>> for Table<B> {
    fn index_mut(&mut self, id: Id<B>) -> &mut Entry<B> {
        &mut self.0[id.0]
    }
}

/// A routine's place in its table. Code refers to routines by this, so recursion ties no reference cycle.
pub struct Id<B>(usize, PhantomData<B>);

impl<B> Clone for Id<B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B> Copy for Id<B> {}

impl<B> PartialEq for Id<B> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<B> Eq for Id<B> {}

impl<B> Hash for Id<B> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}
