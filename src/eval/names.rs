//! What the compiler knows of a scope. Each [`Names`] stands for one `Scope` at run time.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::routine::{FunctionId, ModuleId};
use super::state::FileId;
use crate::syntax::{Dialect, Span, Symbol};

#[derive(Default)]
pub struct Names {
    pub parent: Option<Rc<Names>>,
    pub depth: usize,
    /// A variable's position is its slot.
    pub variables: IndexSet<Symbol, FxBuildHasher>,
    pub functions: FxHashMap<Symbol, FunctionId>,
    pub modules: FxHashMap<Symbol, ModuleId>,
    /// For a file: the files that it uses, the last one first.
    pub libraries: Vec<FileId>,
    pub is_module_call: bool,
    /// For a module call: whether `children()` has been compiled in it.
    pub uses_children: Cell<bool>,
    pub dialect: Dialect,
    /// For an OpenSCAD2 object, whose statements see only what stands before them.
    pub visibility: Option<Visibility>,
    pub import_count: usize,
}

/// How far the compiler has got in an object.
#[derive(Default)]
pub struct Visibility {
    fields: Cell<usize>,
    imports: Cell<usize>,
    /// How many function bodies the compiler is in. They see everything.
    open_functions: Cell<usize>,
    /// The names that only an import can define, each with where to look for it.
    expected: RefCell<Vec<Vec<ImportRef>>>,
}

/// The scope that a function or module is defined in, as seen from a call.
#[derive(Clone, Copy)]
pub enum DefiningScope {
    Outer(usize),
    Library(FileId),
}

impl Names {
    pub fn inside(parent: &Rc<Names>, variables: impl IntoIterator<Item = Symbol>) -> Names {
        let variables = variables.into_iter().collect();
        Names {
            parent: Some(parent.clone()),
            depth: parent.depth + 1,
            variables,
            dialect: parent.dialect,
            ..Names::default()
        }
    }

    /// This scope and those around it, each with how many levels out it is.
    pub fn outwards(&self) -> impl Iterator<Item = (usize, &Names)> {
        std::iter::successors(Some(self), |names| names.parent.as_deref()).enumerate()
    }

    /// The slot of a variable that the code being compiled can see.
    pub fn visible_slot(&self, name: Symbol) -> Option<usize> {
        self.variables
            .get_index_of(&name)
            .filter(|&slot| self.limit().is_none_or(|it| slot < it.fields.get()))
    }

    pub fn visible_imports(&self) -> usize {
        self.limit().map_or(self.import_count, |it| it.imports.get())
    }

    fn limit(&self) -> Option<&Visibility> {
        self.visibility.as_ref().filter(|visibility| visibility.open_functions.get() == 0)
    }

    pub fn advance(&self, fields: usize, imports: usize) {
        if let Some(visibility) = &self.visibility {
            visibility.fields.set(fields);
            visibility.imports.set(imports);
        }
    }

    /// Compiles the body of a function that is defined in this scope.
    pub fn with_forward_references<T>(&self, compile: impl FnOnce() -> T) -> T {
        let around = || self.outwards().filter_map(|(_, names)| names.visibility.as_ref());
        around().for_each(|visibility| visibility.open_functions.update(|count| count + 1));
        let compiled = compile();
        around().for_each(|visibility| visibility.open_functions.update(|count| count - 1));
        compiled
    }

    /// Has the object so many `levels` out check that one of the look-ups finds something.
    pub fn expect_import(&self, levels: usize, lookups: &[ImportRef]) {
        if let Some(visibility) = self.outwards().nth(levels).and_then(|(_, names)| names.visibility.as_ref())
        {
            visibility
                .expected
                .borrow_mut()
                .push(lookups.iter().map(|&it| ImportRef { levels: it.levels - levels, ..it }).collect());
        }
    }

    pub fn expected_imports(&self) -> Vec<Vec<ImportRef>> {
        self.visibility.as_ref().map_or(vec![], |visibility| visibility.expected.borrow().clone())
    }

    pub fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.functions.is_empty() && self.modules.is_empty()
    }
}

/// A name to be found among the first so many imports of a scope so many levels out.
#[derive(Clone, Copy)]
pub struct ImportRef {
    pub name: Symbol,
    pub levels: usize,
    pub imports: usize,
    pub span: Span,
}
