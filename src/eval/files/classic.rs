//! Declares classic files, compiles their top level, and evaluates the variables of libraries.
//!
//! After `use <gears.scad>`, a call of `gear()` runs in a scope with the variables of `gears.scad`.
//! [`library_scope`] provides that scope.

use std::path::Path;
use std::rc::Rc;

use super::load::SourceLoader;
use crate::eval::block::Block;
use crate::eval::call::track_dependencies;
use crate::eval::machine::Machine;
use crate::eval::scope::{Scope, ScopeRole};
use crate::eval::state::{FileHalf, FileId, FileTable, Outcome, ParsedFile};
use crate::syntax::ast::{Stmt, for_each_statement};
use crate::syntax::{Sources, Span, Symbol};

/// Declares a classic file, and loads every file that it uses, directly or through others.
pub fn add_file(vm: &mut Machine, path: &Path, parsed: ParsedFile) -> Outcome<FileId> {
    let id = vm.program.files_mut().id(path);
    if !vm.program.files().is_loaded(id) {
        vm.program.declare_file(id, parsed);
    }
    while let Some((library, path)) = vm.program.files().next_unloaded() {
        let parsed = SourceLoader::new(vm).parse_library(&path).map_err(|fault| vm.reporter.fail(*fault))?;
        vm.program.declare_file(library, parsed);
    }
    Ok(id)
}

/// Returns the variables of a used file, for a call into it at `span`.
///
/// OpenSCAD evaluates them again for every call into the file, so they follow the caller's `$` variables.
/// Here they are evaluated again only when that could make a difference.
pub fn library_scope(vm: &mut Machine, file: FileId, span: Span) -> Outcome<Rc<Scope>> {
    if let Some(known) =
        vm.program.files().scopes(file).iter().rev().find(|known| vm.specials.revalidate(&known.inputs))
    {
        return Ok(known.result.clone());
    }
    let assignments = file_block(vm, file, FileHalf::Assignments)?;
    vm.check_depth(span)?;
    let tracked = track_dependencies(vm, |vm| {
        let scope =
            Scope::new(None, vec![None; vm.program.files().names(file).variables.len()], ScopeRole::Plain);
        assignments.run(vm, &scope, &mut vec![])?;
        Ok(scope)
    })?;
    let scope = tracked.result.clone();
    if !tracked.had_effect && tracked.callers_seen == 0 {
        vm.program.files_mut().keep_scope(file, tracked);
    }
    vm.stack.release_scope(scope.clone());
    Ok(scope)
}

/// Returns the compiled code of one half of a file, compiling it on first use.
pub fn file_block(vm: &mut Machine, file: FileId, half: FileHalf) -> Outcome<Rc<Block>> {
    let files = vm.program.files_mut();
    if let Some(block) = files.block(file, half) {
        return Ok(block.clone());
    }
    let (names, statements) = (files.names(file).clone(), files.parsed(file).statements.clone());
    let block = Rc::new(match half {
        FileHalf::Assignments => Block::assignments_within(vm, &names, &statements)?,
        FileHalf::Statements => Block::statements_within(vm, &names, &statements)?,
    });
    Ok(vm.program.files_mut().block(file, half).insert(block).clone())
}

/// Lists the ordinary variables that a file assigns in its own text, and not through an include.
pub fn own_variables(files: &FileTable, sources: &Sources, file: FileId) -> Vec<Symbol> {
    let (ParsedFile { statements, source, .. }, mut names) = (files.parsed(file), vec![]);
    for_each_statement(statements, &mut |statement| {
        if let Stmt::Assign(it) = statement
            && !it.name.is_special()
            && sources.containing(it.span).start == sources[*source].start
        {
            names.push(it.name);
        }
    });
    names
}
