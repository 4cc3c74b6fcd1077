//! Evaluates objects that are written in OpenSCAD2: `{…}` and whole scripts.
//!
//! Such an object is a scope with one slot for each field. A slot starts empty, unless the field is
//! overridden, and [`force_field`] fills it on the first read. In `{a = 1; b = a + 1;}`, reading `b` forces
//! `a`.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use indexmap::IndexSet;

use super::context::{CapturedContext, in_context};
use super::derive::overlay_objects;
use super::fields::{field_names, field_span, field_value, object_shapes};
use super::imports::{check_imported_names, imported_object, imported_objects};
use super::shapeless::expect_placed;
use super::template::{ObjectStatement, ShapeSource, Template};
use super::{Object, ObjectBody, Overrides};
use crate::diagnostic::Fault;
use crate::eval::machine::Machine;
use crate::eval::scope::{Scope, ScopeRole};
use crate::eval::state::Outcome;
use crate::eval::value::{Items, Value};
use crate::syntax::ast::Import;
use crate::syntax::{Span, Symbol};

/// The state of one object made from a template. The scope that holds this state has the fields as its
/// slots.
pub struct ObjectState {
    pub(super) template: Rc<Template>,
    pub(super) context: CapturedContext,
    pub(super) overrides: Overrides,
    /// For each field and then for each import, whether it is being evaluated. This detects circular
    /// definitions.
    pub(super) in_progress: Box<[Cell<bool>]>,
    /// The object of each import, once it has been evaluated.
    pub(super) imports: RefCell<Vec<Option<Rc<Object>>>>,
    /// Whether the assertions have run, or are running.
    pub(super) is_checked: Cell<bool>,
    /// The number of lazy objects that had been made when this one was, itself included.
    pub(super) serial: u64,
    /// The number of side effects that the run had had when the first statement of this object began.
    pub(super) effects_before: OnceCell<u64>,
}

pub(super) fn object_state(scope: &Scope) -> &ObjectState {
    match &scope.role {
        ScopeRole::Object(instance) => instance,
        _ => unreachable!("only the scope of an object is asked for fields"),
    }
}

/// Makes an object from a template, and applies its `overlay` statements.
pub fn instantiate_literal(
    vm: &mut Machine,
    template: &Rc<Template>,
    parent: Option<&Rc<Scope>>,
    context: CapturedContext,
) -> Outcome<Rc<Object>> {
    let scope = literal_scope(vm, template, parent, context, vec![]);
    let mut object = Object::new(ObjectBody::Literal(scope.clone()));
    for (index, _) in
        template.imports.iter().enumerate().filter(|(_, (import, _))| *import == Import::Overlay)
    {
        if let Some(extension) = imported_object(vm, &scope, index)? {
            object = overlay_objects(vm, object, extension)?;
        }
    }
    Ok(object)
}

/// Makes a fresh copy of the object in `scope`, with further overrides.
pub fn customize_literal(vm: &mut Machine, scope: &Rc<Scope>, overrides: &Overrides) -> ObjectBody {
    let old = object_state(scope);
    let (mut context, overrides) = (old.context.clone(), [&old.overrides[..], overrides].concat());
    context.specials = context.specials.with(&overrides);
    ObjectBody::Literal(literal_scope(vm, &old.template, scope.parent(), context, overrides))
}

/// Makes the scope of an object, in which only the overridden fields have values.
fn literal_scope(
    vm: &mut Machine,
    template: &Rc<Template>,
    parent: Option<&Rc<Scope>>,
    context: CapturedContext,
    overrides: Overrides,
) -> Rc<Scope> {
    vm.builder.cache().note_object();
    let given = |name| overrides.iter().rfind(|(other, _)| other == name).map(|(_, value)| value.clone());
    let slots = template.names.variables.iter().map(given).collect();
    let instance = ObjectState {
        in_progress: vec![Cell::new(false); template.fields.len() + template.imports.len()].into(),
        imports: vec![None; template.imports.len()].into(),
        is_checked: Cell::new(false),
        serial: vm.builder.cache().counts().objects,
        effects_before: OnceCell::new(),
        template: template.clone(),
        context,
        overrides,
    };
    let scope = Scope::new(parent, slots, ScopeRole::Object(Box::new(instance)));
    vm.stack.watch_object(scope.clone());
    scope
}

/// Runs a statement of the object, with the `$` fields that are defined before it in force.
pub fn run_statement(vm: &mut Machine, scope: &Rc<Scope>, statement: &ObjectStatement) -> Outcome<Value> {
    vm.check_depth(statement.span)?;
    object_state(scope).effects_before.get_or_init(|| vm.builder.cache().counts().effects);
    in_context(vm, &object_state(scope).context, |vm| {
        let earlier = object_state(scope).template.names.variables.iter().take(statement.fields_before);
        for (slot, &name) in earlier.enumerate().filter(|(_, name)| name.is_special()) {
            // Skip a `$` field that is being evaluated: it needs this statement, which therefore cannot
            // depend on it.
            if !object_state(scope).in_progress[slot].get() {
                let value = force_field(vm, scope, slot)?;
                vm.specials.bind(name, value);
            }
        }
        statement.code.run(vm, scope)
    })
}

/// Returns the value of a field, evaluating it on the first read.
pub fn force_field(vm: &mut Machine, scope: &Rc<Scope>, slot: usize) -> Outcome<Value> {
    if let Some(value) = scope.get(slot) {
        return Ok(value);
    }
    let ObjectState { template, in_progress, .. } = object_state(scope);
    let field = &template.fields[slot];
    if in_progress[slot].replace(true) {
        let name = vm.program.name(template.names.variables[slot]);
        return Err(vm.reporter.fail(Fault::at(field.span, format!("`{name}` is needed for its own value"))));
    }
    let value = run_statement(vm, scope, field)?;
    in_progress[slot].set(false);
    scope.set(slot, value.clone());
    Ok(value)
}

pub fn literal_field_span(vm: &mut Machine, scope: &Rc<Scope>, name: Symbol) -> Outcome<Option<Span>> {
    let template = &object_state(scope).template;
    if let Some(slot) = template.names.variables.get_index_of(&name) {
        return Ok(Some(template.fields[slot].span));
    }
    let included = imported_objects(vm, scope, usize::MAX, &[Import::Include])?;
    included.iter().find_map(|object| field_span(vm, object, name).transpose()).transpose()
}

/// Reads one of the object's own fields, or else a field of an object that it includes.
pub fn literal_field(
    vm: &mut Machine,
    scope: &Rc<Scope>,
    name: Symbol,
    is_called: bool,
) -> Outcome<Option<Value>> {
    if let Some(slot) = object_state(scope).template.names.variables.get_index_of(&name) {
        return force_field(vm, scope, slot).map(Some);
    }
    let included = imported_objects(vm, scope, usize::MAX, &[Import::Include])?;
    included.iter().find_map(|object| field_value(vm, object, name, is_called).transpose()).transpose()
}

pub fn literal_names(vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<IndexSet<Symbol>> {
    let mut names = IndexSet::new();
    for object in imported_objects(vm, scope, usize::MAX, &[Import::Include])? {
        names.extend(field_names(vm, &object)?);
    }
    names.extend(&object_state(scope).template.names.variables);
    Ok(names)
}

/// Evaluates and checks the imports, and then evaluates all the statements that give shapes.
pub fn literal_shapes(vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<Items> {
    let template = &object_state(scope).template;
    imported_objects(vm, scope, usize::MAX, &[Import::Include, Import::Use])?;
    check_imported_names(vm, scope, &template.names)?;
    object_state(scope).is_checked.set(true);
    let mut shapes = Items::new();
    for index in 0..template.shapes.len() {
        shapes.extend(statement_shapes(vm, scope, index)?);
    }
    Ok(shapes)
}

/// Evaluates the shapes of the template's shape source at `index`.
pub fn statement_shapes(vm: &mut Machine, scope: &Rc<Scope>, index: usize) -> Outcome<Items> {
    let template = &object_state(scope).template;
    let statement = match &template.shapes[index] {
        ShapeSource::Statement(statement) => statement,
        &ShapeSource::Included(import) => {
            let shapes = imported_object(vm, scope, import)?
                .map(|it| object_shapes(vm, &it, template.imports[import].1.span));
            return Ok(shapes.transpose()?.map_or_else(Items::new, Rc::unwrap_or_clone));
        }
    };
    let values = run_statement(vm, scope, statement)?;
    let shapes = values.items().iter().filter(|value| !value.is_undef());
    shapes.map(|value| expect_placed(vm, value, statement.span).map(Value::Object)).collect()
}
