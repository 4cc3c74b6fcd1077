//! Objects that are written in OpenSCAD2: `{…}` and whole scripts.

use std::cell::{Cell, OnceCell};
use std::path::PathBuf;
use std::rc::Rc;

use indexmap::IndexSet;

use super::{Body, Object, Overrides};
use crate::diagnostic::Fault;
use crate::eval::compile::Thunk;
use crate::eval::machine::{Machine, Outcome};
use crate::eval::names::Names;
use crate::eval::scope::{Role, Scope};
use crate::eval::specials::Snapshot;
use crate::eval::value::{Items, Value};
use crate::syntax::ast::Import;
use crate::syntax::{Span, Symbol};

/// A compiled object literal.
pub struct Template {
    pub names: Rc<Names>,
    /// In the order of their slots.
    pub fields: Vec<Statement>,
    pub imports: Vec<(Import, Statement)>,
    pub shapes: Vec<Shapes>,
}

/// Something in an object that gives shapes.
pub enum Shapes {
    /// It gives them as a list.
    Statement(Statement),
    /// An `include`, by its place among the imports.
    Included(usize),
}

pub struct Statement {
    pub code: Thunk,
    pub span: Span,
    /// How many fields are defined before it.
    pub fields_before: usize,
}

/// The state of one object made from a template. Its fields are the slots of the scope that has this.
pub struct Instance {
    template: Rc<Template>,
    context: Context,
    overrides: Overrides,
    /// For each field and then each import, whether it is being evaluated.
    under_way: Box<[Cell<bool>]>,
    imports: Box<[OnceCell<Rc<Object>>]>,
}

/// What an object keeps of the place where it was made.
#[derive(Clone)]
pub struct Context {
    pub specials: Snapshot,
    pub scripts: ScriptChain,
}

/// The scripts that have led to the running code, the main one first.
pub type ScriptChain = Rc<[PathBuf]>;

/// A name to be found among the first so many imports of a scope so many levels out.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub name: Symbol,
    pub levels: usize,
    pub imports: usize,
    pub span: Span,
}

fn instance(scope: &Scope) -> &Instance {
    match &scope.role {
        Role::Object(instance) => instance,
        _ => unreachable!("only the scope of an object is asked for fields"),
    }
}

impl Machine<'_> {
    pub fn context(&mut self) -> Context {
        // What is evaluated later reads `$` variables unseen by the calls under way.
        self.reuse.note_effect();
        Context { specials: self.specials.snapshot(), scripts: self.scripts.clone() }
    }

    pub fn in_context<T>(
        &mut self,
        context: &Context,
        body: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let (mark, outer) =
            (self.specials.mark(), std::mem::replace(&mut self.scripts, context.scripts.clone()));
        self.specials.resume(&context.specials);
        let result = body(self)?;
        self.specials.unwind(mark);
        self.scripts = outer;
        Ok(result)
    }

    /// A new object from a template, with its `overlay` statements applied.
    pub fn instantiate_literal(
        &mut self,
        template: &Rc<Template>,
        parent: Option<&Rc<Scope>>,
        context: Context,
    ) -> Outcome<Rc<Object>> {
        let scope = self.literal_scope(template, parent, context, vec![]);
        let mut object = Object::new(Body::Literal(scope.clone()));
        for (index, _) in
            template.imports.iter().enumerate().filter(|(_, (import, _))| *import == Import::Overlay)
        {
            if let Some(extension) = self.import(&scope, index)? {
                object = self.overlay(object, extension)?;
            }
        }
        Ok(object)
    }

    /// The same literal in the same place, with further overrides.
    pub(super) fn customize_literal(&mut self, scope: &Rc<Scope>, overrides: &Overrides) -> Body {
        let old = instance(scope);
        let (mut context, overrides) = (old.context.clone(), [&old.overrides[..], overrides].concat());
        context.specials = context.specials.with(&overrides);
        Body::Literal(self.literal_scope(&old.template, scope.parent(), context, overrides))
    }

    fn literal_scope(
        &mut self,
        template: &Rc<Template>,
        parent: Option<&Rc<Scope>>,
        context: Context,
        overrides: Overrides,
    ) -> Rc<Scope> {
        let given = |name| overrides.iter().rfind(|(other, _)| other == name).map(|(_, value)| value.clone());
        let slots = template.names.variables.iter().map(given).collect();
        let instance = Instance {
            under_way: vec![Cell::new(false); template.fields.len() + template.imports.len()].into(),
            imports: vec![OnceCell::new(); template.imports.len()].into(),
            template: template.clone(),
            context,
            overrides,
        };
        let scope = Scope::new(parent, slots, Role::Object(Box::new(instance)));
        self.knots.release(scope.clone());
        scope
    }

    /// Runs code of the object, under the `$` fields that are defined before it.
    pub fn run_statement(&mut self, scope: &Rc<Scope>, statement: &Statement) -> Outcome<Value> {
        self.check_depth(statement.span)?;
        self.in_context(&instance(scope).context, |vm| {
            let earlier = instance(scope).template.names.variables.iter().take(statement.fields_before);
            for (slot, &name) in earlier.enumerate().filter(|(_, name)| name.is_special()) {
                // A field that a `$` field needs cannot also depend on it.
                if !instance(scope).under_way[slot].get() {
                    let value = vm.force(scope, slot)?;
                    vm.specials.bind(name, value);
                }
            }
            statement.code.run(vm, scope)
        })
    }

    /// The value of a field, evaluated now if it has not been.
    pub fn force(&mut self, scope: &Rc<Scope>, slot: usize) -> Outcome<Value> {
        if let Some(value) = scope.get(slot) {
            return Ok(value);
        }
        let Instance { template, under_way, .. } = instance(scope);
        let field = &template.fields[slot];
        if under_way[slot].replace(true) {
            let name = &self.symbols[template.names.variables[slot]];
            return Err(self.fail(Fault::at(field.span, format!("`{name}` is needed for its own value"))));
        }
        let value = self.run_statement(scope, field)?;
        under_way[slot].set(false);
        scope.set(slot, value.clone());
        Ok(value)
    }

    /// The object of an import, unless that is being evaluated. An included one shares the overrides.
    fn import(&mut self, scope: &Rc<Scope>, index: usize) -> Outcome<Option<Rc<Object>>> {
        let Instance { template, under_way, imports, overrides, .. } = instance(scope);
        let ((import, statement), under_way) =
            (&template.imports[index], &under_way[template.fields.len() + index]);
        if imports[index].get().is_some() || under_way.replace(true) {
            return Ok(imports[index].get().cloned());
        }
        let value = self.run_statement(scope, statement)?;
        let mut object = self.expect_geometry(&value, statement.span)?;
        if *import != Import::Use {
            object = self.customize(&object, overrides)?;
        }
        if *import == Import::Include {
            self.check_distinct(scope, index, &object)?;
        }
        Ok(Some(imports[index].get_or_init(|| object).clone()))
    }

    /// An included field may not have the name of another, unless it is the same one included twice.
    fn check_distinct(&mut self, scope: &Rc<Scope>, index: usize, included: &Object) -> Outcome<()> {
        let template = &instance(scope).template;
        let earlier = self.imports(scope, index, &[Import::Include])?;
        for name in self.field_names(included)? {
            let mut other =
                template.names.variables.get_index_of(&name).map(|slot| template.fields[slot].span);
            for object in &earlier {
                other = other.or(self.defined_at(object, name)?);
            }
            if let Some(other) = other
                && Some(other) != self.defined_at(included, name)?
            {
                let name = &self.symbols[name];
                let fault = Fault::at(
                    template.imports[index].1.span,
                    format!("this includes `{name}`, which is defined here too"),
                );
                let hint = format!(
                    "to replace the included value, customize the object: `include object({name} = …);`"
                );
                return Err(
                    self.fail(Fault { related: Some((other, "the other definition")), ..fault.hint(hint) })
                );
            }
        }
        Ok(())
    }

    /// The objects of those of the first `count` imports that are of these kinds.
    fn imports(&mut self, scope: &Rc<Scope>, count: usize, kinds: &[Import]) -> Outcome<Vec<Rc<Object>>> {
        let imports = instance(scope).template.imports.iter().take(count).enumerate();
        imports
            .filter(|(_, (kind, _))| kinds.contains(kind))
            .filter_map(|(index, _)| self.import(scope, index).transpose())
            .collect()
    }

    /// The imported object that a name comes from: an included one, or else the one used one that has it.
    pub fn provider(&mut self, scope: &Rc<Scope>, lookup: Lookup) -> Outcome<Option<Rc<Object>>> {
        let (scope, name) = (scope.outer(lookup.levels), lookup.name);
        for object in self.imports(scope, lookup.imports, &[Import::Include, Import::Overlay])? {
            if self.defined_at(&object, name)?.is_some() {
                return Ok(Some(object));
            }
        }
        if self.symbols[name].starts_with('_') {
            return Ok(None);
        }
        let mut found: Option<(Span, Rc<Object>)> = None;
        for object in self.imports(scope, lookup.imports, &[Import::Use])? {
            match (self.defined_at(&object, name)?, &found) {
                (Some(origin), None) => found = Some((origin, object)),
                (Some(origin), Some((first, _))) if origin != *first => {
                    let fault =
                        Fault::at(lookup.span, format!("two used objects define `{}`", &self.symbols[name]));
                    let hint = "take what is needed from one of them: `use only(a, b) object;`".to_owned();
                    return Err(
                        self.fail(Fault { related: Some((origin, "the second")), ..fault.hint(hint) })
                    );
                }
                _ => {}
            }
        }
        Ok(found.map(|(_, object)| object))
    }

    /// Every name that the imports of a scope bring.
    pub fn imported_names(&mut self, scope: &Rc<Scope>) -> Outcome<Vec<Symbol>> {
        let Role::Object(instance) = &scope.role else { return Ok(vec![]) };
        let objects = instance.imports.iter().filter_map(OnceCell::get);
        Ok(objects
            .map(|object| self.field_names(object))
            .collect::<Outcome<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }

    pub(super) fn literal_defined_at(&mut self, scope: &Rc<Scope>, name: Symbol) -> Outcome<Option<Span>> {
        let template = &instance(scope).template;
        if let Some(slot) = template.names.variables.get_index_of(&name) {
            return Ok(Some(template.fields[slot].span));
        }
        let included = self.imports(scope, usize::MAX, &[Import::Include])?;
        included.iter().find_map(|object| self.defined_at(object, name).transpose()).transpose()
    }

    pub(super) fn literal_field(
        &mut self,
        scope: &Rc<Scope>,
        name: Symbol,
        is_called: bool,
    ) -> Outcome<Option<Value>> {
        if let Some(slot) = instance(scope).template.names.variables.get_index_of(&name) {
            return self.force(scope, slot).map(Some);
        }
        let included = self.imports(scope, usize::MAX, &[Import::Include])?;
        included.iter().find_map(|object| self.field(object, name, is_called).transpose()).transpose()
    }

    pub(super) fn literal_names(&mut self, scope: &Rc<Scope>) -> Outcome<IndexSet<Symbol>> {
        let mut names = IndexSet::new();
        for object in self.imports(scope, usize::MAX, &[Import::Include])? {
            names.extend(self.field_names(&object)?);
        }
        names.extend(&instance(scope).template.names.variables);
        Ok(names)
    }

    pub(super) fn literal_shapes(&mut self, scope: &Rc<Scope>) -> Outcome<Items> {
        let template = &instance(scope).template;
        self.imports(scope, usize::MAX, &[Import::Include, Import::Use])?;
        self.check_imported_names(scope, &template.names)?;
        let mut shapes = Items::new();
        for index in 0..template.shapes.len() {
            shapes.extend(self.statement_shapes(scope, index)?);
        }
        Ok(shapes)
    }

    /// The shapes that one of a literal's statements gives.
    pub(super) fn statement_shapes(&mut self, scope: &Rc<Scope>, index: usize) -> Outcome<Items> {
        let template = &instance(scope).template;
        let statement = match &template.shapes[index] {
            Shapes::Statement(statement) => statement,
            &Shapes::Included(import) => {
                let shapes =
                    self.import(scope, import)?.map(|it| self.shapes(&it, template.imports[import].1.span));
                return Ok(shapes.transpose()?.map_or_else(Items::new, Rc::unwrap_or_clone));
            }
        };
        let values = self.run_statement(scope, statement)?;
        let shapes = values.items().iter().filter(|value| !value.is_undef());
        shapes.map(|value| self.expect_geometry(value, statement.span).map(Value::Object)).collect()
    }
}
