//! Evaluates the `include`, `use` and `overlay` statements of an OpenSCAD2 object, and finds names in them.
//!
//! In `use script("gears.scad"); gear(12);`, the compiler cannot know where `gear` comes from, because an
//! import is an expression. It leaves an [`ImportRef`], which [`resolve_import`] looks up at run time.

use std::rc::Rc;

use super::Object;
use super::coerce::expect_geometry;
use super::derive::customize_object;
use super::fields::{field_names, field_span};
use super::literal::{ObjectState, object_state, run_statement};
use crate::diagnostic::{Fault, suggest};
use crate::eval::builtins;
use crate::eval::hints;
use crate::eval::machine::Machine;
use crate::eval::names::{ImportRef, Names};
use crate::eval::scope::{Scope, ScopeRole};
use crate::eval::state::{Halt, Outcome};
use crate::syntax::ast::Import;
use crate::syntax::{Dialect, Sources, Span, Symbol};

/// Evaluates the import at `index` once. Returns `None` while that import is itself being evaluated. An
/// object that is included or overlaid gets the overrides of its importer.
pub fn imported_object(vm: &mut Machine, scope: &Rc<Scope>, index: usize) -> Outcome<Option<Rc<Object>>> {
    let ObjectState { template, in_progress, imports, overrides, .. } = object_state(scope);
    let ((import, statement), in_progress) =
        (&template.imports[index], &in_progress[template.fields.len() + index]);
    if imports.borrow()[index].is_some() || in_progress.replace(true) {
        return Ok(imports.borrow()[index].clone());
    }
    let value = run_statement(vm, scope, statement)?;
    let mut object = expect_geometry(vm, &value, statement.span)?;
    if *import != Import::Use {
        object = customize_object(vm, &object, overrides)?;
    }
    if *import == Import::Include {
        check_distinct(vm, scope, index, &object)?;
    }
    imports.borrow_mut()[index] = Some(object.clone());
    Ok(Some(object))
}

/// Fails if an included field has the name of another field, unless it is one definition included twice.
fn check_distinct(vm: &mut Machine, scope: &Rc<Scope>, index: usize, included: &Object) -> Outcome<()> {
    let template = &object_state(scope).template;
    let earlier = imported_objects(vm, scope, index, &[Import::Include])?;
    for name in field_names(vm, included)? {
        let mut other = template.names.variables.get_index_of(&name).map(|slot| template.fields[slot].span);
        for object in &earlier {
            other = other.or(field_span(vm, object, name)?);
        }
        if let Some(other) = other
            && Some(other) != field_span(vm, included, name)?
        {
            let name = vm.program.name(name);
            let fault = Fault::at(
                template.imports[index].1.span,
                format!("this includes `{name}`, which is defined here too"),
            );
            let hint =
                format!("to replace the included value, customize the object: `include object({name} = …);`");
            return Err(vm
                .reporter
                .fail(Fault { related: Some((other, "the other definition")), ..fault.hint(hint) }));
        }
    }
    Ok(())
}

/// Evaluates those of the first `count` imports that are of the given `kinds`.
pub fn imported_objects(
    vm: &mut Machine,
    scope: &Rc<Scope>,
    count: usize,
    kinds: &[Import],
) -> Outcome<Vec<Rc<Object>>> {
    let imports = object_state(scope).template.imports.iter().take(count).enumerate();
    imports
        .filter(|(_, (kind, _))| kinds.contains(kind))
        .filter_map(|(index, _)| imported_object(vm, scope, index).transpose())
        .collect()
}

/// Finds the imported object that defines a name.
pub fn resolve_import(vm: &mut Machine, scope: &Rc<Scope>, lookup: ImportRef) -> Outcome<Option<Rc<Object>>> {
    let (scope, name) = (scope.outer(lookup.levels), lookup.name);
    for object in imported_objects(vm, scope, lookup.imports, &[Import::Include, Import::Overlay])? {
        if field_span(vm, &object, name)?.is_some() {
            return Ok(Some(object));
        }
    }

    // Then come the used objects, which hide names that start with `_`, and must not disagree.
    if vm.program.name(name).starts_with('_') {
        return Ok(None);
    }
    let mut found: Option<(Span, Rc<Object>)> = None;

    // Included and overlaid objects come first.
    for object in imported_objects(vm, scope, lookup.imports, &[Import::Use])? {
        match (field_span(vm, &object, name)?, &found) {
            (Some(origin), None) => found = Some((origin, object)),
            (Some(origin), Some((first, _))) if !is_same_place(vm.reporter.sources(), origin, *first) => {
                let fault =
                    Fault::at(lookup.span, format!("two used objects define `{}`", vm.program.name(name)));
                let hint = "take what is needed from one of them: `use only(a, b) object;`".to_owned();
                return Err(vm
                    .reporter
                    .fail(Fault { related: Some((origin, "the second")), ..fault.hint(hint) }));
            }
            _ => {}
        }
    }
    Ok(found.map(|(_, object)| object))
}

/// Tells whether two spans start at one place of one file. A file that is both included and loaded by
/// `script()` is among the sources twice.
fn is_same_place(sources: &Sources, a: Span, b: Span) -> bool {
    let [a, b] =
        [a, b].map(|span| (&sources.containing(span).path, span.start - sources.containing(span).start));
    a == b
}

/// Lists the fields of the imports that have been evaluated, for the suggestions in a message.
fn imported_names(vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<Vec<Symbol>> {
    let ScopeRole::Object(instance) = &scope.role else { return Ok(vec![]) };
    let objects = instance.imports.borrow().clone();
    Ok(objects
        .iter()
        .flatten()
        .map(|object| field_names(vm, object))
        .collect::<Outcome<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}

/// Checks that the imports define every name that nothing else does, even in code that never runs.
pub fn check_imported_names(vm: &mut Machine, scope: &Rc<Scope>, names: &Names) -> Outcome<()> {
    for lookups in names.expected_imports().iter() {
        let provider =
            lookups.iter().find_map(|&lookup| resolve_import(vm, scope, lookup).transpose()).transpose()?;
        if provider.is_none() {
            let imported = imported_names(vm, scope)?;
            return Err(undefined_name(vm, lookups[0].name, lookups[0].span, names, &imported));
        }
    }
    Ok(())
}

/// Fails because `name` is not defined. `others` are candidates for a suggestion besides those in `names`.
#[cold]
pub fn undefined_name(vm: &mut Machine, name: Symbol, span: Span, names: &Names, others: &[Symbol]) -> Halt {
    let text = vm.program.name(name);
    let known = || names.outwards().flat_map(|(_, names)| &names.variables).chain(others);
    let hint = if text.starts_with('_') && others.contains(&name) {
        Some("`use` leaves out the names that start with `_`".into())
    } else if known().any(|&other| other == name) {
        Some(
            "a definition is visible from the next statement on; only a function's body can look ahead"
                .into(),
        )
    } else if let Some(hint) = hints::classic_name(text) {
        Some(hint)
    } else {
        let builtin = builtins::functions(Dialect::OpenScad2)
            .map(|it| it.name)
            .chain(builtins::modules().map(|it| it.name));
        suggest(text, known().map(|&other| vm.program.name(other)).chain(builtin))
    };
    let in_extension = hints::name_in_extension(text, span, names);
    let hint =
        hint.unwrap_or_else(|| "define it before this statement, or `use` an object that has it".into());
    vm.reporter.fail(Fault::at(span, format!("`{text}` is not defined")).hint(in_extension).hint(hint))
}
