//! Object literals and scripts, and the names in them.

use std::rc::Rc;

use super::variable::Place;
use super::{Code, Compiler, Wanted};
use crate::diagnostic::{Fault, suggest};
use crate::eval::builtins;
use crate::eval::machine::{Halt, Machine, Outcome};
use crate::eval::names::{Names, Progress};
use crate::eval::object::{Lookup, Native, Object, Shapes, Statement, Template, Want};
use crate::eval::scope::Scope;
use crate::eval::value::Value;
use crate::syntax::ast::{Expr, ExprKind, Import, Member};
use crate::syntax::{Dialect, Span, Symbol};

impl Template {
    pub fn new(vm: &mut Machine, parent: Option<&Rc<Names>>, members: &[Member]) -> Outcome<Template> {
        let mut names = parent.map_or_else(Names::default, |parent| Names::inside(parent, []));
        (names.dialect, names.progress) = (Dialect::OpenScad2, Some(Progress::default()));
        let mut spans = vec![];
        for member in members {
            names.import_count += usize::from(matches!(member, Member::Import(..)));
            let Member::Define(definition) = member else { continue };
            let (slot, is_new) = names.variables.insert_full(definition.name.expect("definitions are named"));
            if !is_new {
                let fault = Fault::at(
                    definition.span,
                    format!("`{}` is defined twice", &vm.symbols[names.variables[slot]]),
                );
                let fault = fault.hint("a name has one value in its scope; rename one of them".to_owned());
                return Err(vm.fail(Fault { related: Some((spans[slot], "the first definition")), ..fault }));
            }
            spans.push(definition.span);
        }
        let names = Rc::new(names);
        let mut template = Template { names: names.clone(), fields: vec![], imports: vec![], shapes: vec![] };
        for member in members {
            let (compiler, fields_before) = (Compiler::new(vm, &names), template.fields.len());
            let statement = |code, span| Statement { code, span, fields_before };
            match member {
                Member::Define(it) => template.fields.push(statement(compiler.thunk(&it.value)?, it.span)),
                Member::Import(import, object) => {
                    template.shapes.extend(
                        (*import == Import::Include).then_some(Shapes::Included(template.imports.len())),
                    );
                    template.imports.push((*import, statement(compiler.thunk(object)?, object.span)));
                }
                Member::Shapes(shapes) => {
                    let list = |it: &mut Compiler| it.list(std::slice::from_ref(shapes));
                    let code = compiler.framed(|it| it.wanting(Wanted::Always(Want::Geometry), list))?;
                    template.shapes.push(Shapes::Statement(statement(code, shapes.span)));
                }
            }
            names.advance(template.fields.len(), template.imports.len());
        }
        Ok(template)
    }
}

impl Compiler<'_, '_> {
    pub(super) fn object(&mut self, literal: &Expr, members: &[Member]) -> Outcome<Code> {
        if members.is_empty() {
            return Ok(Code::Constant(Value::Object(Object::blank())));
        }
        let (names, captures) = self.capture_mentioned(literal);
        let template = Rc::new(Template::new(self.vm, Some(&names), members)?);
        Ok(Code::new(move |vm, frame| {
            let context = vm.context();
            vm.instantiate_literal(&template, Some(&captures.scope(frame)), context).map(Value::Object)
        }))
    }

    /// Reads a name in OpenSCAD2, where one that means nothing is an error.
    pub(super) fn name(&mut self, name: Symbol, span: Span, is_called: bool) -> Outcome<Code> {
        let (places, builtin) = (self.places(name), self.vm.builtin_value(name));
        let lookups = self.lookups(name, span, places.first());
        let (names, is_known) = (self.names.clone(), !places.is_empty() || builtin.is_some());
        match (places.first(), &builtin, &lookups[..]) {
            (Some(Place::Local(slot)), _, []) => return Ok(Code::Local(*slot)),
            (None, Some(builtin), []) => return Ok(Code::Constant(builtin.clone())),
            (None, None, []) => return Err(self.vm.undefined_name(name, span, &names, &self.local_names())),
            (_, _, [innermost, ..]) if !is_known => names.expect_import(innermost.levels, &lookups),
            _ => {}
        }
        Ok(Code::new(move |vm, frame| {
            for &lookup in &lookups {
                if let Some(object) = vm.provider(frame.scope, lookup)? {
                    return Ok(vm.field(&object, name, is_called)?.unwrap_or_default());
                }
            }
            for place in &places {
                if let Some(value) = place.force(vm, frame)? {
                    return Ok(value);
                }
            }
            builtin.clone().ok_or_else(|| vm.undefined_name(name, span, &names, &[]))
        }))
    }

    /// The imports that may define `name` further in than `place` is.
    pub(super) fn lookups(&self, name: Symbol, span: Span, place: Option<&Place>) -> Vec<Lookup> {
        let reach = match place {
            Some(Place::Scope { levels, .. } | Place::Field { levels, .. }) => *levels,
            Some(_) => 0,
            None => usize::MAX,
        };
        let scopes =
            self.names.outwards().take(reach).map(|(levels, names)| (levels, names.visible_imports()));
        scopes
            .filter(|&(_, imports)| imports > 0)
            .map(|(levels, imports)| Lookup { name, levels, imports, span })
            .collect()
    }

    /// Compiles what is to be called.
    pub(super) fn callee(&mut self, callee: &Expr, want: Want) -> Outcome<Code> {
        match &callee.kind {
            ExprKind::Name(name) => self.name(*name, callee.span, true),
            ExprKind::Member(whole, name) => self.select(whole, *name, callee.span, true),
            _ => self.wanting(Wanted::Always(want), |it| it.inner(callee)),
        }
    }
}

impl Machine<'_> {
    /// What a name means in OpenSCAD2's global scope.
    fn builtin_value(&self, name: Symbol) -> Option<Value> {
        let text = &self.symbols[name];
        let constant =
            builtins::CONSTANTS.iter().find(|constant| constant.0 == text).map(|constant| constant.1.into());
        let (function, module) = (builtins::function(text, Dialect::OpenScad2), builtins::module(text));
        constant.or((function.is_some() || module.is_some())
            .then(|| Value::Native(Rc::new(Native::Builtin { name, function, module }))))
    }

    /// Checks that the imports define the names that nothing else does, also in code that never runs.
    pub fn check_imported_names(&mut self, scope: &Rc<Scope>, names: &Names) -> Outcome<()> {
        for lookups in names.expected_imports().iter() {
            let provider =
                lookups.iter().find_map(|&lookup| self.provider(scope, lookup).transpose()).transpose()?;
            if provider.is_none() {
                let imported = self.imported_names(scope)?;
                return Err(self.undefined_name(lookups[0].name, lookups[0].span, names, &imported));
            }
        }
        Ok(())
    }

    #[cold]
    fn undefined_name(&mut self, name: Symbol, span: Span, names: &Names, others: &[Symbol]) -> Halt {
        let text = &self.symbols[name];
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
            suggest(text, known().map(|&other| &self.symbols[other]).chain(builtin))
        };
        let hint =
            hint.unwrap_or_else(|| "define it before this statement, or `use` an object that has it".into());
        self.fail(Fault::at(span, format!("`{text}` is not defined")).hint(hint))
    }
}
