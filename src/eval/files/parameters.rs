//! Lists the Customizer's parameters of the main file, which is parsed but not run.

use std::path::Path;

use indexmap::IndexMap;

use super::load::{ParsedSource, SourceLoader};
use crate::eval::machine::Machine;
use crate::eval::settings::Settings;
use crate::eval::state::Outcome;
use crate::syntax::ast::{Stmt, for_each_statement};
use crate::syntax::{self, Parameter};

/// Returns the parameters, with the values of the Customizer set as their initial ones.
pub fn main_parameters(vm: &mut Machine, path: &Path) -> Outcome<Vec<Parameter>> {
    let Settings { dialect, definitions, customized, .. } = vm.host.settings();
    let (loaded, main) =
        SourceLoader::new(vm).load_script(path, *dialect, None).map_err(|fault| vm.reporter.fail(*fault))?;
    let sources = vm.reporter.sources();

    // The definitions count as further lines, after a blank one that keeps a last comment from describing them.
    let added: String = definitions.iter().map(|definition| format!("{definition};\n")).collect();
    let mut parameters = syntax::parameters(&format!("{}\n\n{added}", sources[main].text));
    for (name, saved) in customized {
        if let Some(parameter) = parameters.iter_mut().find(|it| it.name == *name)
            && let Some(value) = parameter.accept(saved)
        {
            parameter.initial = value;
        }
    }

    // An included file can assign a variable first, which decides its place, or last, which withdraws it.
    if let ParsedSource::Classic(parsed) = loaded {
        let mut is_own = IndexMap::new();
        for_each_statement(&parsed.statements, &mut |statement| {
            if let Stmt::Assign(it) = statement {
                is_own.insert(
                    vm.program.name(it.name),
                    sources.containing(it.span).start == sources[main].start,
                );
            }
        });
        parameters.retain(|it| is_own.get(&*it.name) != Some(&false));
        parameters.sort_by_key(|it| is_own.get_index_of(&*it.name).unwrap_or(usize::MAX));
    }
    Ok(parameters)
}
