//! The functions `search` and `lookup`, which find values in tables.
//!
//! `search([2], [[1, "a"], [2, "b"]])` returns the row indices `[1]`. `lookup(1.5, [[1, 10], [2, 20]])`
//! interpolates, and returns 15.

use super::{BuiltinFunction, Handler};
use crate::eval::value::{Items, Value};

pub const FUNCTIONS: &[BuiltinFunction] = &[
    BuiltinFunction::new(
        "search",
        "what to find, where, and perhaps how many matches and which column",
        Handler::Any(search),
    ),
    BuiltinFunction::new("lookup", "a finite number and a list of [key, value] pairs", Handler::Two(lookup)),
];

fn search(arguments: &[Value]) -> Option<Value> {
    let ([wanted, table], options @ ([] | [_] | [_, _])) = arguments.split_first_chunk()? else {
        return None;
    };

    // The options are the number of matches to return, where 0 means all, and the column to search.
    let option = |at: usize| options.get(at).map(|option| option.number().unwrap_or(0.0) as usize);
    let (per_match, column) = (option(0).unwrap_or(1), option(1).unwrap_or(0));
    let limit = if per_match == 0 { usize::MAX } else { per_match };
    let rows_with = |wanted| {
        let has = move |row: &Value| column == 0 && row == wanted || row.items().get(column) == Some(wanted);
        table.items().iter().enumerate().filter(move |(_, row)| has(row)).map(|(index, _)| index).take(limit)
    };
    Some(match wanted {
        Value::Number(_) => rows_with(wanted).collect(),
        Value::List(wanted) if per_match == 1 => wanted
            .iter()
            .map(|one| rows_with(one).next().map_or_else(|| Items::new().into(), Value::from))
            .collect(),
        Value::List(wanted) => wanted.iter().map(|one| rows_with(one).collect::<Value>()).collect(),
        Value::Text(wanted) => {
            // A string is searched for character by character, against the first character of each cell.
            let initial = |row: &Value| row.items().get(column).map(|cell| cell.text()?.chars().next());
            let initials: Option<Vec<_>> = match table {
                Value::Text(text) => Some(text.chars().map(Some).collect()),
                _ => table.items().iter().map(initial).collect(),
            };
            let Some(initials) = initials else { return Some(Items::new().into()) };
            let matches = wanted.chars().map(|character| {
                initials
                    .iter()
                    .enumerate()
                    .filter(move |(_, it)| **it == Some(character))
                    .map(|(at, _)| at)
                    .take(limit)
            });
            if per_match == 1 { matches.flatten().collect() } else { matches.map(Value::from_iter).collect() }
        }
        _ => Value::Undef,
    })
}

/// Interpolates between the nearest keys on either side of `key`. The table need not be sorted.
fn lookup(key: &Value, table: &Value) -> Option<Value> {
    let (key, table) = (key.finite()?, table.list()?);
    if table.first().and_then(Value::numbers::<2>).is_none() {
        return Some(Value::Undef);
    }
    let pairs = || table.iter().filter_map(Value::numbers::<2>);
    let below = pairs()
        .filter(|pair| pair[0] <= key)
        .reduce(|best, pair| if pair[0] > best[0] { pair } else { best });
    let above = pairs()
        .filter(|pair| pair[0] >= key)
        .reduce(|best, pair| if pair[0] < best[0] { pair } else { best });
    Some(match (below, above) {
        (Some([low, from]), Some([high, to])) if low < high => {
            let share = (key - low) / (high - low);
            (to * share + from * (1.0 - share)).into()
        }
        _ => above.or(below).map_or(Value::Undef, |[_, value]| value.into()),
    })
}
