//! Turns a script file of either dialect into an object.
//!
//! `lid = script("box.scad").lid;` compiles `box.scad` once. The fields of the object are the file's
//! top-level definitions, and its shapes are the file's statements. The main file is made an object in the
//! same way.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::classic::add_file;
use super::define::{define_classic, define_fields, external_definitions};
use super::load::{ParsedSource, SourceLoader};
use super::search::{display_name, find_script};
use crate::diagnostic::Fault;
use crate::eval::machine::Machine;
use crate::eval::object::{
    Classic, Mark, Object, ObjectBody, PartLabel, Template, capture_context, instantiate_literal,
};
use crate::eval::state::{LoadedScript, Outcome, ScriptCode};
use crate::syntax::Span;
use crate::tree::Origin;

/// Loads the main script and applies the definitions from outside. The span is the start of the file.
pub fn main_object(vm: &mut Machine, path: &Path) -> Outcome<(Rc<Object>, Span)> {
    let dialect = vm.host.settings().dialect;
    let (loaded, source) =
        SourceLoader::new(vm).load_script(path, dialect, None).map_err(|fault| vm.reporter.fail(*fault))?;
    let definitions = external_definitions(vm, source);
    let context = capture_context(vm);
    let object = match loaded {
        ParsedSource::Classic(parsed) => {
            let parsed = define_classic(vm, parsed, &definitions)?;
            // The file is entered under an empty path, because a `use` of the same file must not see the
            // definitions.
            let file = add_file(vm, Path::new(""), parsed)?;
            Object::new(ObjectBody::Classic(Classic::main(file, context)))
        }
        ParsedSource::OpenScad2(members) => {
            let template = Rc::new(Template::new(vm, None, &members)?);
            let object = instantiate_literal(vm, &template, None, context)?;
            define_fields(vm, object, &template, &definitions)?
        }
    };
    Ok((object, vm.reporter.sources()[source].beginning()))
}

/// Evaluates `script(name)`.
pub fn script_object(vm: &mut Machine, name: &str, span: Span) -> Outcome<Rc<Object>> {
    let path =
        find_script(&vm.host, vm.reporter.sources(), name, span).map_err(|fault| vm.reporter.fail(*fault))?;
    script_at(vm, path, span)
}

/// Returns the object of the file at `path`, for a use at `span`.
pub fn script_at(vm: &mut Machine, path: PathBuf, span: Span) -> Outcome<Rc<Object>> {
    // Refuse a script that is among those that led here.
    if let Some(first) = vm.stack.scripts().iter().position(|open| *open == path) {
        let names: Vec<_> = vm.stack.scripts()[first..]
            .iter()
            .chain([&path])
            .map(|path| display_name(&vm.host, path).0)
            .collect();
        return Err(vm
            .reporter
            .fail(Fault::at(span, format!("scripts load each other in a cycle: {}", names.join(" → ")))));
    }

    // Compile the file, unless that has been done.
    let script = match vm.program.files().script(&path) {
        Some(known) => known.clone(),
        None => {
            let compiled = compile_script(vm, &path, span);
            vm.reporter.traced(span, compiled)?
        }
    };

    // Return the last object again if the `$` variables are the same.
    let mut context = capture_context(vm);
    if let Some((_, object)) =
        script.latest.as_ref().filter(|(known, _)| known.specials.is_identical(&context.specials))
    {
        return Ok(object.clone());
    }

    // Otherwise make a new object, which is named after the file until a definition names it.
    context.scripts = vm.stack.scripts().iter().chain([&path]).cloned().collect();
    let object = match &script.code {
        ScriptCode::OpenScad2(template) => instantiate_literal(vm, template, None, context.clone())?,
        ScriptCode::Classic(file) => Object::new(ObjectBody::Classic(Classic::new(*file, context.clone()))),
    };
    let (source, stem) =
        (&vm.reporter.sources()[script.source], path.file_stem().unwrap_or_default().to_string_lossy());
    let origin = Arc::new(Origin::new(&stem, source, source.beginning()));
    let label = PartLabel { origin, parameters: vec![], span: source.beginning(), is_provisional: true };
    let object = object.marked(Mark::Part(Rc::new(label)));
    vm.program
        .files_mut()
        .insert_script(path, LoadedScript { latest: Some((context, object.clone())), ..script });
    Ok(object)
}

fn compile_script(vm: &mut Machine, path: &Path, span: Span) -> Outcome<LoadedScript> {
    let (loaded, source) = SourceLoader::new(vm)
        .load_script(path, None, Some(span))
        .map_err(|fault| vm.reporter.fail(*fault))?;
    let code = match loaded {
        ParsedSource::Classic(parsed) => ScriptCode::Classic(add_file(vm, path, parsed)?),
        ParsedSource::OpenScad2(members) => {
            ScriptCode::OpenScad2(Rc::new(Template::new(vm, None, &members)?))
        }
    };
    Ok(LoadedScript { code, source, latest: None })
}
