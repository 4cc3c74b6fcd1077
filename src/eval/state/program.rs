//! The static side of a script: its interned names, its files, and its functions and modules.
//!
//! The compiler declares definitions here and resolves calls against them. The program grows while the
//! script runs, because routines are compiled when they are first called.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::files::{FileId, FileTable, ParsedFile};
use crate::eval::names::{DefiningScope, Names};
use crate::eval::routine::Routines;
use crate::eval::value::{DisplayValue, Value};
use crate::syntax::ast::{Stmt, for_each_statement};
use crate::syntax::{Symbol, Symbols};

#[derive(Default)]
pub struct Program {
    symbols: Symbols,
    files: FileTable,
    routines: Routines,
}

impl Program {
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol]
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.symbols.intern(name)
    }

    pub fn show<'a>(&'a self, value: &'a Value) -> DisplayValue<'a> {
        DisplayValue(value, &self.symbols)
    }

    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    pub fn symbols_mut(&mut self) -> &mut Symbols {
        &mut self.symbols
    }

    pub fn files(&self) -> &FileTable {
        &self.files
    }

    pub fn files_mut(&mut self) -> &mut FileTable {
        &mut self.files
    }

    pub fn routines(&self) -> &Routines {
        &self.routines
    }

    pub fn routines_mut(&mut self) -> &mut Routines {
        &mut self.routines
    }

    /// Declares the definitions of a classic file, and gives an id to each file that it uses.
    pub fn declare_file(&mut self, id: FileId, parsed: ParsedFile) {
        let used: indexmap::IndexSet<_> = parsed.uses.iter().rev().collect();
        let libraries = used.into_iter().map(|path| self.files.id(path)).collect();
        let names = self.declare(Names { libraries, ..Names::default() }, &parsed.statements);
        self.files.insert(id, parsed, names);
    }

    /// Declares a classic file once more, inside the scope of the file `outer`.
    pub fn declare_nested(&mut self, file: FileId, outer: FileId) -> FileId {
        let id = self.files.nested_id(file, outer);
        if !self.files.is_loaded(id) {
            let (parsed, libraries) =
                (self.files.parsed(file).clone(), self.files.names(file).libraries.clone());
            let names = Names { libraries, ..Names::inside(self.files.names(outer), []) };
            let names = self.declare(names, &parsed.statements);
            self.files.insert(id, parsed, names);
        }
        id
    }

    /// Adds the variables, functions and modules that `statements` define to `names`. Of two definitions of
    /// one name, the later one counts.
    pub fn declare(&mut self, mut names: Names, statements: &[Stmt]) -> Rc<Names> {
        // A routine's entry refers to the finished scope, so ids are reserved first and entries added
        // after.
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

    /// Resolves the name of a function or module, as `table` chooses. It searches `names`, then the scopes
    /// around it, and then the files that the outermost one uses.
    pub fn find<Id: Copy>(
        &self,
        names: &Names,
        name: Symbol,
        table: fn(&Names) -> &FxHashMap<Symbol, Id>,
    ) -> Option<(Id, DefiningScope)> {
        names.outwards().find_map(|(levels, names)| {
            let in_library =
                |&file| Some((*table(self.files.names(file)).get(&name)?, DefiningScope::Library(file)));
            let own = table(names).get(&name).map(|&id| (id, DefiningScope::Outer(levels)));
            own.or_else(|| names.libraries.iter().find_map(in_library))
        })
    }

    /// Lists every name that [`Program::find`] would find, for the suggestions in a message.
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
