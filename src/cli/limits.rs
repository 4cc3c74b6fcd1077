//! `--limit` and `--timeout`.

use std::time::Duration;

use clap::ValueEnum;
use scadkit::converters::Limits;

const MAX_DEPTH: u64 = 5_000;

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    Nesting,
    ObjectDepth,
    Triangles,
    RepeatedValues,
    UnpackedBytes,
    Recursion,
    TailCalls,
    ListLength,
    Sides,
}

#[derive(Clone, Copy)]
pub struct Limit(Name, u64);

impl std::str::FromStr for Limit {
    type Err = String;

    fn from_str(text: &str) -> Result<Limit, String> {
        let (name, value) = text.split_once('=').unwrap_or((text, ""));
        let name = Name::from_str(&name.replace([' ', '_'], "-"), true).map_err(|_| {
            let names = Name::value_variants()
                .iter()
                .filter_map(|name| Some(name.to_possible_value()?.get_name().to_owned()));
            format!("the limits are {}", names.collect::<Vec<_>>().join(", "))
        })?;
        let value = value.parse().ok().filter(|value: &f64| *value >= 0.0);
        match (name, value.ok_or("expected NAME=NUMBER, as in triangles=2e8")? as u64) {
            (Name::Nesting | Name::ObjectDepth, depth) if depth > MAX_DEPTH => {
                Err(format!("the stack has room for {MAX_DEPTH} levels"))
            }
            (_, value) => Ok(Limit(name, value)),
        }
    }
}

impl Limit {
    pub fn apply(self, limits: &mut Limits) {
        let Limit(name, value) = self;
        let size = usize::try_from(value).unwrap_or(usize::MAX);
        match name {
            Name::Nesting => limits.nesting = size,
            Name::ObjectDepth => limits.object_depth = size,
            Name::Triangles => limits.triangles = value,
            Name::RepeatedValues => limits.repeated_values = value,
            Name::UnpackedBytes => limits.unpacked_bytes = value,
            Name::Recursion => limits.recursion = size,
            Name::TailCalls => limits.tail_calls = value,
            Name::ListLength => limits.list_length = size,
            Name::Sides => limits.sides = value,
        }
    }
}

/// How to raise the limit that a message names.
pub fn limit_hint(message: &str) -> Option<String> {
    let (name, _) = message.split_once("the limit on ")?.1.split_once(" is ")?;
    let name = name.replace(' ', "-");
    Name::from_str(&name, true).is_ok().then(|| format!("--limit {name}=NUMBER raises it"))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|seconds| *seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a number above 0")
}
