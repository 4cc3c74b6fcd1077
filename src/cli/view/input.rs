//! The input of `scadkit view`. It keeps the options as they were typed, to repeat them in a `convert` command.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::cli::input::InputOptions;

#[derive(Args)]
struct Parsed {
    /// A script, or a model in any format that can be read
    input: PathBuf,
    #[command(flatten)]
    options: InputOptions,
}

#[derive(Clone)]
pub struct ViewInput {
    parsed: Arc<Parsed>,
    /// The long name and the value of each option.
    typed: Vec<(String, OsString)>,
}

impl ViewInput {
    pub fn path(&self) -> &Path {
        &self.parsed.input
    }

    pub fn options(&self) -> &InputOptions {
        &self.parsed.options
    }

    pub fn is_script(&self) -> bool {
        self.options().is_script(self.path())
    }

    /// The options for a `convert` command. `assignments` take the place of a Customizer set, and of any `-D` for
    /// the same variables.
    pub fn words(&self, assignments: &[String]) -> Vec<OsString> {
        let others =
            self.typed.iter().filter(|(name, _)| !["define", "set", "sets"].contains(&name.as_str()));
        // With `=`, a value that begins with a dash cannot be taken for an option.
        let others =
            others.map(|(name, value)| OsString::from_iter([format!("--{name}=").as_ref(), &**value]));
        let is_replaced =
            |typed: &&String| assignments.iter().any(|it| variable_of(it) == variable_of(typed));
        let definitions =
            self.options().definitions().iter().filter(|it| !is_replaced(it)).chain(assignments);
        others.chain(definitions.flat_map(|it| ["-D".into(), it.into()])).collect()
    }
}

/// The name before the `=` of an assignment.
pub fn variable_of(assignment: &str) -> &str {
    assignment.split('=').next().unwrap_or_default().trim()
}

impl FromArgMatches for ViewInput {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut typed = vec![];
        for option in InputOptions::augment_args(Command::new("input")).get_arguments() {
            let values = matches.get_raw(option.get_id().as_str()).into_iter().flatten();
            typed.extend(values.filter_map(|value| Some((option.get_long()?.into(), value.into()))));
        }
        Ok(ViewInput { parsed: Parsed::from_arg_matches(matches)?.into(), typed })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl Args for ViewInput {
    fn augment_args(command: Command) -> Command {
        Parsed::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Parsed::augment_args_for_update(command)
    }
}
