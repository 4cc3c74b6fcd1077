//! What the compiler knows of a scope. Each [`Names`] stands for one `Scope` at run time.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::files::FileId;
use super::machine::Machine;
use super::routine::{FunctionId, ModuleId};
use crate::syntax::Symbol;
use crate::syntax::ast::{Stmt, for_each_statement};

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
        Names { parent: Some(parent.clone()), depth: parent.depth + 1, variables, ..Names::default() }
    }

    /// This scope and those around it, each with how many levels out it is.
    pub fn outwards(&self) -> impl Iterator<Item = (usize, &Names)> {
        std::iter::successors(Some(self), |names| names.parent.as_deref()).enumerate()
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
