//! Compiles OpenSCAD2 object literals and scripts to templates.
//!
//! A first pass gives each field a slot. A second pass compiles the statements in order, and makes each
//! definition visible only after its own statement. So in `x = 1; o = {x = x + 1;};` the inner `x + 1`
//! reads the outer `x`.

use std::rc::Rc;

use super::Compiler;
use super::expectation::Expectation;
use super::guard::has_guard;
use crate::diagnostic::Fault;
use crate::eval::code::Code;
use crate::eval::machine::Machine;
use crate::eval::names::{Names, Visibility};
use crate::eval::object::{
    Object, ObjectStatement, ShapeSource, Template, capture_context, instantiate_literal,
};
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::Value;
use crate::syntax::Dialect;
use crate::syntax::ast::{Expr, Import, Member};

impl Template {
    /// Compiles the statements of an object inside the scope `parent`. A whole script has no parent.
    pub fn new(vm: &mut Machine, parent: Option<&Rc<Names>>, members: &[Member]) -> Outcome<Template> {
        let mut names = parent.map_or_else(Names::default, |parent| Names::inside(parent, []));
        (names.dialect, names.visibility) = (Dialect::OpenScad2, Some(Visibility::default()));

        // Give each field a slot, and refuse a name that is defined twice.
        let mut spans = vec![];
        for member in members {
            names.import_count += usize::from(matches!(member, Member::Import(..)));
            let Member::Define(definition) = member else { continue };
            let (slot, is_new) = names.variables.insert_full(definition.name.expect("definitions are named"));
            if !is_new {
                let fault = Fault::at(
                    definition.span,
                    format!("`{}` is defined twice", vm.program.name(names.variables[slot])),
                );
                let fault = fault.hint("a name has one value in its scope; rename one of them".to_owned());
                return Err(vm
                    .reporter
                    .fail(Fault { related: Some((spans[slot], "the first definition")), ..fault }));
            }
            spans.push(definition.span);
        }

        // Compile each statement, and then make what it defines visible to the next.
        let names = Rc::new(names);
        let mut template = Template {
            names: names.clone(),
            fields: vec![],
            imports: vec![],
            shapes: vec![],
            guards: vec![],
        };
        for member in members {
            let (compiler, fields_before) = (Compiler::new(vm, &names), template.fields.len());
            let statement = |code, span| ObjectStatement { code, span, fields_before };
            match member {
                Member::Define(it) => template.fields.push(statement(compiler.thunk(&it.value)?, it.span)),
                Member::Import(import, object) => {
                    template.shapes.extend(
                        (*import == Import::Include).then_some(ShapeSource::Included(template.imports.len())),
                    );
                    template.imports.push((*import, statement(compiler.thunk(object)?, object.span)));
                }
                Member::Shapes(shapes) => {
                    let list = |it: &mut Compiler| it.list(std::slice::from_ref(shapes));
                    let code =
                        compiler.framed(|it| it.expecting(Expectation::Always(Expected::Geometry), list))?;
                    template.shapes.push(ShapeSource::Statement(statement(code, shapes.span)));
                    if has_guard(shapes) {
                        let code = Compiler::new(vm, &names).framed(|it| it.guard(shapes))?;
                        template.guards.push(statement(code, shapes.span));
                    }
                }
            }
            names.advance(template.fields.len(), template.imports.len());
        }
        Ok(template)
    }
}

impl Compiler<'_, '_> {
    /// Compiles `{…}`. Each evaluation makes a new object from the same template.
    pub(super) fn object(&mut self, literal: &Expr, members: &[Member]) -> Outcome<Code> {
        if members.is_empty() {
            return Ok(Code::Constant(Value::Object(Object::blank())));
        }
        let (names, captures) = self.capture_mentioned(literal);
        let template = Rc::new(Template::new(self.vm, Some(&names), members)?);
        Ok(Code::new(move |vm, frame| {
            let context = capture_context(vm);
            instantiate_literal(vm, &template, Some(&captures.scope(frame)), context).map(Value::Object)
        }))
    }
}
