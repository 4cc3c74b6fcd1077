//! Names that are distinct, and safe in the place where they are written.

use std::collections::HashMap;

use scadkit_objects::{Model, Object};

/// What to call the model as a whole.
pub(crate) fn title(model: &Model) -> &str {
    match &**model.root() {
        Object::Collection(root) if !root.name.is_empty() => &root.name,
        other => other.base().name().unwrap_or("model"),
    }
}

/// `name` as one word of a line: with nothing that ends the word, starts a comment or joins lines.
pub(crate) fn single_word(name: &str) -> String {
    let breaks = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\');
    match name.trim_matches(breaks) {
        "" => "unnamed".to_owned(),
        name => name.replace(breaks, "_"),
    }
}

/// The name of a file that stays in its folder, and can be mentioned on a line of another.
pub(crate) fn file_name(stem: &str, extension: &str) -> String {
    let stem = stem.trim().replace(|c: char| c.is_control() || matches!(c, '/' | '\\' | ':' | '#'), "_");
    format!("{stem}.{extension}")
}

/// Hands out each name once: `bolt`, `bolt_2`, `bolt_3`.
#[derive(Default)]
pub(crate) struct UniqueNames {
    /// For each name that is taken, the last number that was tried after it.
    taken: HashMap<String, usize>,
}

impl UniqueNames {
    pub fn claim(&mut self, wanted: String) -> String {
        let mut number = self.taken.get(&wanted).copied().unwrap_or(1);
        let mut name = wanted.clone();
        while self.taken.contains_key(&name) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        self.taken.insert(wanted, number);
        name
    }
}
