//! Gives a classic file the libraries that it counts on being included first.
//!
//! `BOSL2/gears.scad` calls modules of `BOSL2/std.scad`, and does not include it. After
//! `use script("BOSL2/std.scad");` it is therefore declared again, inside the scope of that file. A file that
//! lacks nothing is left alone, so another library cannot change what its built-ins mean.

use std::rc::Rc;

use super::classic::Classic;
use super::imports::imported_objects;
use super::{Object, ObjectBody};
use crate::eval::builtins;
use crate::eval::machine::Machine;
use crate::eval::names::{ImportRef, Names};
use crate::eval::scope::Scope;
use crate::eval::state::{Outcome, Program};
use crate::syntax::ast::Import;
use crate::syntax::{Dialect, Mentions, Symbol};

/// Returns `script` with those classic files among the `imports` around it that define what it lacks.
pub fn with_prerequisites(
    vm: &mut Machine,
    script: Rc<Object>,
    scope: &Rc<Scope>,
    imports: &[ImportRef],
) -> Outcome<Rc<Object>> {
    let Some(classic) = as_classic(&script) else { return Ok(script) };
    let mut earlier = vec![];
    for lookup in imports.iter().rev() {
        let kinds = [Import::Include, Import::Use];
        earlier.extend(imported_objects(vm, scope.outer(lookup.levels), lookup.imports, &kinds)?);
    }
    earlier.retain(|object| as_classic(object).is_some());
    if earlier.is_empty() {
        return Ok(script);
    }

    // Collect the files that are needed, each after those that it needs itself.
    let (lacking, mut needed) = (lacking_names(&vm.program, classic), Vec::<&Rc<Object>>::new());
    for object in &earlier {
        if as_classic(object).is_some_and(|it| provides(vm.program.files().names(it.file), &lacking)) {
            let chain = std::iter::successors(Some(object), |it| as_classic(it)?.base.as_ref());
            for link in chain.collect::<Vec<_>>().into_iter().rev() {
                let source = |it: &Object| as_classic(it).map(|it| vm.program.files().parsed(it.file).source);
                if needed.iter().all(|known| source(known) != source(link)) {
                    needed.push(link);
                }
            }
        }
    }
    let base = needed.into_iter().cloned().reduce(|base, next| nested_in(&mut vm.program, &next, base));
    Ok(base.map_or_else(|| script.clone(), |base| nested_in(&mut vm.program, &script, base)))
}

fn as_classic(object: &Object) -> Option<&Classic> {
    match object.body() {
        ObjectBody::Classic(classic) => Some(classic),
        ObjectBody::Only(whole, _) => as_classic(whole),
        _ => None,
    }
}

/// Lists the names that neither a file, nor the files that it uses, nor the built-ins define.
fn lacking_names(program: &Program, classic: &Classic) -> Mentions {
    let names = program.files().names(classic.file);
    let mut lacking = Mentions::undefined_in(&program.files().parsed(classic.file).statements);
    lacking.modules.retain(|&name| {
        builtins::module(program.name(name)).is_none()
            && program.find(names, name, |it| &it.modules).is_none()
    });
    lacking.functions.retain(|&name| {
        builtins::function(program.name(name), Dialect::Classic).is_none()
            && program.find(names, name, |it| &it.functions).is_none()
    });
    lacking.variables.remove(&Symbol::PI);
    lacking
}

fn provides(names: &Names, lacking: &Mentions) -> bool {
    lacking.modules.iter().any(|name| names.modules.contains_key(name))
        || lacking.functions.iter().any(|name| names.functions.contains_key(name))
        || lacking.variables.iter().chain(&lacking.functions).any(|name| names.variables.contains(name))
}

/// Returns a copy of the classic file `object` whose code also sees the definitions of `base`.
fn nested_in(program: &mut Program, object: &Rc<Object>, base: Rc<Object>) -> Rc<Object> {
    let (Some(classic), Some(outer)) = (as_classic(object), as_classic(&base)) else { return object.clone() };
    if classic.base.as_ref().is_some_and(|known| Rc::ptr_eq(known, &base)) {
        return object.clone();
    }
    let file = program.declare_nested(classic.file, outer.file);
    let core = Object::new(ObjectBody::Classic(classic.nested(file, base))).core.clone();
    Rc::new(Object { core, marks: object.marks.clone() })
}

/// Returns the classic file that `classic` is nested in.
pub(super) fn base_of(classic: &Classic) -> Option<&Classic> {
    as_classic(classic.base.as_ref()?)
}
