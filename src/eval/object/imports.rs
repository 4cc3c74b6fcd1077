//! TODO

use std::cell::OnceCell;
use std::rc::Rc;

use super::Object;
use super::coerce::expect_geometry;
use super::derive::customize_object;
use super::fields::{field_names, field_span};
use super::literal::{ObjectState, object_state, run_statement};
use crate::diagnostic::{Fault, suggest};
use crate::eval::builtins;
use crate::eval::machine::Machine;
use crate::eval::names::{ImportRef, Names};
use crate::eval::scope::{Scope, ScopeRole};
use crate::eval::state::{Halt, Outcome};
use crate::syntax::ast::Import;
use crate::syntax::{Dialect, Span, Symbol};

/// The object of an import, unless that is being evaluated. An included one shares the overrides.
pub fn imported_object(vm: &mut Machine, scope: &Rc<Scope>, index: usize) -> Outcome<Option<Rc<Object>>> {
    let ObjectState { template, in_progress, imports, overrides, .. } = object_state(scope);
    let ((import, statement), in_progress) =
        (&template.imports[index], &in_progress[template.fields.len() + index]);
    if imports[index].get().is_some() || in_progress.replace(true) {
        return Ok(imports[index].get().cloned());
    }
    let value = run_statement(vm, scope, statement)?;
    let mut object = expect_geometry(vm, &value, statement.span)?;
    if *import != Import::Use {
        object = customize_object(vm, &object, overrides)?;
    }
    if *import == Import::Include {
        check_distinct(vm, scope, index, &object)?;
    }
    Ok(Some(imports[index].get_or_init(|| object).clone()))
}

/// An included field may not have the name of another, unless it is the same one included twice.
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

/// The objects of those of the first `count` imports that are of these kinds.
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

/// The imported object that a name comes from: an included one, or else the one used one that has it.
pub fn resolve_import(vm: &mut Machine, scope: &Rc<Scope>, lookup: ImportRef) -> Outcome<Option<Rc<Object>>> {
    let (scope, name) = (scope.outer(lookup.levels), lookup.name);
    for object in imported_objects(vm, scope, lookup.imports, &[Import::Include, Import::Overlay])? {
        if field_span(vm, &object, name)?.is_some() {
            return Ok(Some(object));
        }
    }
    if vm.program.name(name).starts_with('_') {
        return Ok(None);
    }
    let mut found: Option<(Span, Rc<Object>)> = None;
    for object in imported_objects(vm, scope, lookup.imports, &[Import::Use])? {
        match (field_span(vm, &object, name)?, &found) {
            (Some(origin), None) => found = Some((origin, object)),
            (Some(origin), Some((first, _))) if origin != *first => {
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

/// Every name that the imports of a scope bring.
fn imported_names(vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<Vec<Symbol>> {
    let ScopeRole::Object(instance) = &scope.role else { return Ok(vec![]) };
    let objects = instance.imports.iter().filter_map(OnceCell::get);
    Ok(objects
        .map(|object| field_names(vm, object))
        .collect::<Outcome<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}

/// Checks that the imports define the names that nothing else does, also in code that never runs.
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
    } else {
        let builtin = builtins::functions(Dialect::OpenScad2)
            .map(|it| it.name)
            .chain(builtins::modules().map(|it| it.name));
        suggest(text, known().map(|&other| vm.program.name(other)).chain(builtin))
    };
    let hint =
        hint.unwrap_or_else(|| "define it before this statement, or `use` an object that has it".into());
    vm.reporter.fail(Fault::at(span, format!("`{text}` is not defined")).hint(hint))
}
