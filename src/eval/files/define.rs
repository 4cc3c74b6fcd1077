//! Applies definitions from outside the script, which come from `-D name=value` and from Customizer sets.
//!
//! A classic file gets them as assignments after its last line. An OpenSCAD2 script is customized with
//! them, as `object(name = value)` would do.

use std::rc::Rc;

use super::load::SourceLoader;
use crate::diagnostic::Fault;
use crate::eval::compile::Compiler;
use crate::eval::machine::Machine;
use crate::eval::object::{
    Object, ObjectBody, ObjectStatement, Template, customize_object, field_span, no_such_field, run_statement,
};
use crate::eval::settings::Settings;
use crate::eval::state::{Halt, Outcome, ParsedFile};
use crate::syntax::ast::{Assignment, Stmt, for_each_statement};
use crate::syntax::{self, Dialect, Lexeme, SourceId, Symbol, Token};

/// The file name that messages show for a definition.
const DEFINITION_SOURCE: &str = "-D";

/// Lists the assignments of the Customizer set, and then those of `-D`. It sends a note for each value of
/// the set that the Customizer would refuse.
pub fn external_definitions(vm: &mut Machine, main: SourceId) -> Vec<String> {
    let Settings { customized, definitions, .. } = vm.host.settings();
    let assignments = syntax::customizer_assignments(&vm.reporter.sources()[main].text, customized);
    for ((name, value), _) in customized.iter().zip(&assignments).filter(|(_, it)| it.is_none()) {
        vm.reporter
            .note(format!("the set gives `{name}` the value {value:?}, which the Customizer would not take"));
    }
    assignments.into_iter().flatten().chain(definitions.iter().cloned()).collect()
}

/// Sends a note for each name from `-D` that occurs in no file of the script.
pub fn note_unused_definitions(vm: &mut Machine) {
    let names = vm.host.settings().definitions.iter().filter_map(|it| Some(it.split_once('=')?.0.trim()));
    for name in names.filter(|name| name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')) {
        if vm
            .reporter
            .sources()
            .iter()
            .all(|source| source.name == DEFINITION_SOURCE || !source.text.contains(name))
        {
            vm.reporter.note(format!("-D sets `{name}`, which the script does not have"));
        }
    }
}

/// Appends the definitions to a classic file, which is where OpenSCAD puts them.
pub fn define_classic(vm: &mut Machine, parsed: ParsedFile, definitions: &[String]) -> Outcome<ParsedFile> {
    let mut statements = vec![Stmt::Inline(parsed.statements)];
    for definition in definitions {
        let source = definition_source(vm, definition, Dialect::Classic, |_, name| {
            let mut is_assigned = false;
            for_each_statement(&statements, &mut |it| {
                is_assigned |= matches!(it, Stmt::Assign(it) if it.name == name)
            });
            Ok(is_assigned)
        })?;
        let overriding = |statement| match statement {
            Stmt::Assign(assignment) => Stmt::Assign(Assignment { overrides: true, ..assignment }),
            other => other,
        };
        statements.extend(
            SourceLoader::new(vm)
                .parse_classic(source)
                .map_err(|fault| malformed_definition(vm, *fault))?
                .into_iter()
                .map(overriding),
        );
    }
    Ok(ParsedFile { statements: statements.into(), ..parsed })
}

/// Customizes `object` with each definition in turn. The value of a definition can read the object's
/// fields.
pub fn define_fields(
    vm: &mut Machine,
    mut object: Rc<Object>,
    template: &Template,
    definitions: &[String],
) -> Outcome<Rc<Object>> {
    for definition in definitions {
        let source = definition_source(vm, definition, Dialect::OpenScad2, |vm, name| {
            Ok(field_span(vm, &object, name)?.is_some())
        })?;
        let lexemes = SourceLoader::new(vm).tokenize(source);
        for field in SourceLoader::new(vm)
            .parse_assignments(lexemes)
            .map_err(|fault| malformed_definition(vm, *fault))?
        {
            let name = field.name.expect("definitions are named");
            if !name.is_special() && field_span(vm, &object, name)?.is_none() {
                return Err(no_such_field(vm, &object, name, field.span));
            }

            // Evaluate the value in the scope of the script itself, which lies under any overlays.
            let mut literal = &object;
            while let ObjectBody::Overlay(base, _) = literal.body() {
                literal = base;
            }
            let ObjectBody::Literal(scope) = literal.body() else {
                unreachable!("a script is a literal under its overlays")
            };
            let code = Compiler::new(vm, &template.names).thunk(&field.value)?;
            let value =
                run_statement(vm, scope, &ObjectStatement { code, span: field.span, fields_before: 0 })?;
            object = customize_object(vm, &object, &vec![(name, value)])?;
        }
    }
    Ok(object)
}

/// Adds a definition to the sources. A value that looks like a word or a file name, and is no valid
/// expression, gets back the quotes that the shell removed: `label=lid` becomes `label="lid"`.
fn definition_source(
    vm: &mut Machine,
    definition: &str,
    dialect: Dialect,
    mut is_defined: impl FnMut(&mut Machine, Symbol) -> Outcome<bool>,
) -> Outcome<SourceId> {
    let mut text = format!("{definition};");
    if let Some((name, value)) = definition.split_once('=')
        && is_unquoted(value.trim())
    {
        // The value is an expression if it parses, and every name in it is defined.
        let lexemes = syntax::tokenize(&format!("x={value};"), 0, vm.program.symbols_mut());
        let names = lexemes.windows(2).filter_map(|pair| match (&pair[0].token, &pair[1].token) {
            (before, &Token::Name(name)) if *before != Token::Dot => Some(name),
            _ => None,
        });
        let names: Vec<_> = names.collect();
        let mut is_expression = !lexemes.windows(2).any(reads_as_text)
            && SourceLoader::new(vm).parse_assignments(lexemes).is_ok();
        for name in names {
            is_expression =
                is_expression && (is_constant(vm.program.name(name), dialect) || is_defined(vm, name)?);
        }
        if !is_expression {
            text = format!("{name}=\"{}\";", value.trim().replace('\\', "\\\\"));
        }
    }
    let path = vm.host.main_folder().join(DEFINITION_SOURCE);
    let source = SourceLoader::new(vm)
        .add_source(path, DEFINITION_SOURCE.into(), false, text)
        .map_err(|fault| vm.reporter.fail(*fault))?;
    vm.reporter.sources_mut().set_dialect(source, dialect);
    Ok(source)
}

fn malformed_definition(vm: &mut Machine, fault: Fault) -> Halt {
    vm.reporter.fail(
        fault.hint("write it as name=value, with quotes around a string: -D 'label=\"My lid\"'".to_owned()),
    )
}

/// Tells whether a value could be a word or a path that has lost its quotes.
fn is_unquoted(value: &str) -> bool {
    !value.is_empty() && value.chars().all(|it| it.is_alphanumeric() || "_-./\\:~".contains(it))
}

/// Tells whether two tokens are more likely a piece of `1.0.stl`, `v.2` or a hash such as `12e456` than
/// arithmetic.
fn reads_as_text(pair: &[Lexeme]) -> bool {
    match (&pair[0].token, &pair[1].token) {
        (Token::Number(_), Token::Dot) | (Token::Number(_) | Token::Name(_), Token::Number(_)) => true,
        (Token::Number(number), _) => !number.is_finite(),
        _ => false,
    }
}

fn is_constant(name: &str, dialect: Dialect) -> bool {
    name == "PI" || dialect == Dialect::OpenScad2 && matches!(name, "inf" | "nan")
}
