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
    // Escaped, so that two stems never get one name.
    let is_unsafe = |c: char| c.is_control() || matches!(c, '/' | '\\' | ':' | '#' | '%');
    let escaped = |(at, c): (usize, char)| match is_unsafe(c) || at == 0 && c.is_whitespace() {
        true => format!("%{:02X}", u32::from(c)),
        false => c.to_string(),
    };
    let stem: String = stem.char_indices().map(escaped).collect();
    format!("{stem}.{extension}")
}

/// Hands out each name once: `bolt`, `bolt_2`, `bolt_3`.
#[derive(Default)]
pub(crate) struct UniqueNames {
    /// For each name that is taken, the last number that was tried after it.
    taken: HashMap<String, usize>,
    ignores_case: bool,
}

impl UniqueNames {
    /// For a place where names must differ in more than case.
    pub fn ignoring_case() -> Self {
        Self { ignores_case: true, ..Self::default() }
    }

    pub fn claim(&mut self, wanted: String) -> String {
        let key = |name: &str| if self.ignores_case { name.to_lowercase() } else { name.to_owned() };
        let mut number = self.taken.get(&key(&wanted)).copied().unwrap_or(1);
        let mut name = wanted.clone();
        while self.taken.contains_key(&key(&name)) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        self.taken.extend([(key(&name), 1), (key(&wanted), number)]);
        name
    }
}
