//! Makes file names from the names of parts and Customizer sets.

use std::collections::HashSet;

/// This length leaves room for a prefix, a number and an extension within the 255 bytes of a file name.
const MAX_BYTES: usize = 100;

/// Hands out file stems that are valid on any system, and that differ even where case is ignored.
#[derive(Default)]
pub struct FileNames(HashSet<String>);

impl FileNames {
    pub fn claim(&mut self, name: &str) -> String {
        let safe = name.replace(|it: char| !it.is_alphanumeric() && !"-_.+".contains(it), "_");
        let stem = match safe[..safe.floor_char_boundary(MAX_BYTES)].trim_matches(['.', '-', '_']) {
            "" => "part".into(),
            stem if is_device(stem) => format!("_{stem}"),
            stem => stem.to_owned(),
        };
        let mut candidates = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}_{number}")));
        candidates.find(|candidate| self.0.insert(candidate.to_lowercase())).expect("the numbers do not end")
    }
}

/// Returns whether Windows reserves the name for a device.
fn is_device(stem: &str) -> bool {
    let name = stem.split('.').next().unwrap_or(stem).to_lowercase();
    let numbered = name.strip_suffix(|it: char| it.is_ascii_digit());
    matches!(&*name, "con" | "prn" | "aux" | "nul") || matches!(numbered, Some("com" | "lpt"))
}
