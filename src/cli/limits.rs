//! Parses the values of `--limit` and `--timeout`.

use std::time::Duration;

use scadkit::converters::{Limit, Limits};

/// The stack has room for this many levels of nesting in a model file.
const MAX_DEPTH: u64 = 5_000;

/// A limit and its new value.
#[derive(Clone, Copy)]
pub struct Setting(Limit, u64);

fn flag_name(limit: Limit) -> String {
    limit.to_string().replace(' ', "-")
}

impl std::str::FromStr for Setting {
    type Err = String;

    fn from_str(text: &str) -> Result<Setting, String> {
        let (name, value) = text.split_once('=').unwrap_or((text, ""));
        let (name, all) = (name.replace([' ', '_'], "-"), Limit::ALL.iter().copied());
        let limit = (all.clone().find(|&limit| flag_name(limit).eq_ignore_ascii_case(&name)))
            .ok_or_else(|| format!("the limits are {}", Vec::from_iter(all.map(flag_name)).join(", ")))?;
        let value = value.parse().ok().filter(|value: &f64| *value >= 0.0);
        match (limit, value.ok_or("expected NAME=NUMBER, as in triangles=2e8")? as u64) {
            (Limit::Nesting | Limit::ObjectDepth, depth) if depth > MAX_DEPTH => {
                Err(format!("the stack has room for {MAX_DEPTH} levels"))
            }
            (_, value) => Ok(Setting(limit, value)),
        }
    }
}

impl Setting {
    pub fn apply(self, limits: &mut Limits) {
        limits.set(self.0, self.1);
    }
}

pub fn how_to_raise(limit: Limit) -> String {
    format!("--limit {}=NUMBER raises it", flag_name(limit))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|seconds| *seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a number above 0")
}
