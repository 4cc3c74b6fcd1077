//! What the compiler knows of a scope. Each [`Names`] stands for one `Scope` at run time.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::files::FileId;
use super::machine::Machine;
use super::object::Lookup;
use super::routine::{FunctionId, ModuleId};
use crate::syntax::ast::{Stmt, for_each_statement};
use crate::syntax::{Dialect, Symbol};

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
    pub progress: Option<Progress>,
    pub import_count: usize,
}

/// How far the compiler has got in an object.
#[derive(Default)]
pub struct Progress {
    fields: Cell<usize>,
    imports: Cell<usize>,
    /// How many function bodies the compiler is in. They see everything.
    open_functions: Cell<usize>,
    /// The names that only an import can define, each with where to look for it.
    expected: RefCell<Vec<Vec<Lookup>>>,
}

/// The scope that a function or module is defined in, as seen from a call.
#[derive(Clone, Copy)]
pub enum Home {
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

    fn limit(&self) -> Option<&Progress> {
        self.progress.as_ref().filter(|progress| progress.open_functions.get() == 0)
    }

    pub fn advance(&self, fields: usize, imports: usize) {
        if let Some(progress) = &self.progress {
            progress.fields.set(fields);
            progress.imports.set(imports);
        }
    }

    /// Compiles the body of a function that is defined in this scope.
    pub fn looking_ahead<T>(&self, compile: impl FnOnce() -> T) -> T {
        let around = || self.outwards().filter_map(|(_, names)| names.progress.as_ref());
        around().for_each(|progress| progress.open_functions.update(|count| count + 1));
        let compiled = compile();
        around().for_each(|progress| progress.open_functions.update(|count| count - 1));
        compiled
    }

    /// Has the object so many `levels` out check that one of the look-ups finds something.
    pub fn expect_import(&self, levels: usize, lookups: &[Lookup]) {
        if let Some(progress) = self.outwards().nth(levels).and_then(|(_, names)| names.progress.as_ref()) {
            progress
                .expected
                .borrow_mut()
                .push(lookups.iter().map(|&it| Lookup { levels: it.levels - levels, ..it }).collect());
        }
    }

    pub fn expected_imports(&self) -> Vec<Vec<Lookup>> {
        self.progress.as_ref().map_or(vec![], |progress| progress.expected.borrow().clone())
    }

    pub fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.functions.is_empty() && self.modules.is_empty()
    }
}

impl Machine<'_> {
    /// Adds what `statements` define to `names`. Of two definitions of a name, the later one counts.
    pub fn declare(&mut self, mut names: Names, statements: &[Stmt]) -> Rc<Names> {
        let (mut functions, mut modules) = (vec![], vec![]);
        for_each_statement(statements, &mut |statement| match statement {
            Stmt::Assign(assignment) if !assignment.name.is_special() => {
                _ = names.variables.insert(assignment.name)
            }
            Stmt::Function(name, syntax) => {
                names.functions.insert(*name, self.routines.functions.id_after(functions.len()));
                functions.push(syntax);
            }
            Stmt::Module(name, syntax) => {
                names.modules.insert(*name, self.routines.modules.id_after(modules.len()));
                modules.push(syntax);
            }
            _ => {}
        });
        let names = Rc::new(names);
        functions.into_iter().for_each(|syntax| _ = self.routines.functions.add(syntax, &names));
        modules.into_iter().for_each(|syntax| _ = self.routines.modules.add(syntax, &names));
        names
    }

    /// Finds a function or module in `names`, the scopes around it, and then the files in use.
    pub fn find<Id: Copy>(
        &self,
        names: &Names,
        name: Symbol,
        table: fn(&Names) -> &FxHashMap<Symbol, Id>,
    ) -> Option<(Id, Home)> {
        names.outwards().find_map(|(levels, names)| {
            let in_library = |&file| Some((*table(self.files.names(file)).get(&name)?, Home::Library(file)));
            let own = table(names).get(&name).map(|&id| (id, Home::Outer(levels)));
            own.or_else(|| names.libraries.iter().find_map(in_library))
        })
    }

    /// Every name that [`Machine::find`] would find.
    pub fn findable<'a, Id: 'a>(
        &'a self,
        names: &'a Names,
        table: fn(&Names) -> &FxHashMap<Symbol, Id>,
    ) -> impl Iterator<Item = &'a str> {
        let scopes = names.outwards().flat_map(|(_, names)| {
            names.libraries.iter().map(|&file| &**self.files.names(file)).chain([names])
        });
        scopes.flat_map(move |names| table(names).keys()).map(|&name| &self.symbols[name])
    }
}
