//! Nested members as rows of a dotted path and a value, and back.

use serde_json::{Map, Value as Json};

use super::tables::{Cell, Row};
use crate::ReadError;

pub type Properties = Map<String, Json>;

/// The `unit` of a value that is written as JSON, because rows hold neither lists nor nulls.
const JSON_UNIT: &str = "json";
/// The most parts in a path.
const DEPTH: usize = 16;

/// Calls `emit` with the path and the cells of each row: text, number, truth, unit and internal name.
pub fn flatten(properties: &Properties, emit: &mut impl FnMut(&str, [Cell; 5])) {
    properties.iter().for_each(|(name, value)| flatten_value(name, name, value, 1, emit));
}

fn flatten_value(path: &str, name: &str, value: &Json, depth: usize, emit: &mut impl FnMut(&str, [Cell; 5])) {
    let has_paths =
        |map: &Properties| !map.is_empty() && depth < DEPTH && !map.keys().any(|key| key.contains('.'));
    let (value, unit, internal_name) = match value {
        Json::Object(map) => match as_parameter(name, map) {
            Some(parameter) => parameter,
            None if has_paths(map) => {
                return map.iter().for_each(|(key, inner)| {
                    flatten_value(&format!("{path}.{key}"), key, inner, depth + 1, emit)
                });
            }
            None => (value, Some(JSON_UNIT), None),
        },
        Json::Array(_) | Json::Null => (value, Some(JSON_UNIT), None),
        _ => (value, None, None),
    };
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    emit(
        path,
        [text.into(), value.as_f64().into(), value.as_bool().into(), unit.into(), internal_name.into()],
    );
}

/// The value, unit and internal name, if `map` is what [`insert`] makes of a row that has either.
fn as_parameter<'m>(name: &str, map: &'m Properties) -> Option<(&'m Json, Option<&'m str>, Option<&'m str>)> {
    let text = |key| map.get(key).and_then(Json::as_str);
    let value =
        map.get("value").filter(|value| value.is_string() || value.is_number() || value.is_boolean())?;
    let (unit, internal_name) =
        (text("units").filter(|&unit| unit != JSON_UNIT), text("internalDefinitionName"));
    let extras = unit.iter().chain(&internal_name).count();
    (text("name") == Some(name) && extras > 0 && map.len() == 2 + extras).then_some((
        value,
        unit,
        internal_name,
    ))
}

/// Adds the value of a row at `path`, in place of an earlier one.
pub fn insert(properties: &mut Properties, path: &str, row: Row<'_>) -> Result<(), ReadError> {
    let (unit, internal_name) =
        (row.optional::<&str>("unit")?, row.optional::<&str>("internal_definition_name")?);
    let value = if unit == Some(JSON_UNIT) {
        serde_json::from_str(row.get("value_string")?)
            .map_err(|error| row.error(format_args!("not valid JSON: {error}")))?
    } else if unit.or(internal_name).is_some() {
        let mut parameter = Properties::new();
        parameter.insert("name".into(), path.rsplit('.').next().into());
        parameter.insert("value".into(), scalar(row)?);
        parameter.extend(unit.map(|unit| ("units".into(), unit.into())));
        parameter.extend(internal_name.map(|name| ("internalDefinitionName".into(), name.into())));
        parameter.into()
    } else {
        scalar(row)?
    };
    insert_at(properties, path, value, 1);
    Ok(())
}

fn insert_at(map: &mut Properties, path: &str, value: Json, depth: usize) {
    if let Some((first, rest)) = path.split_once('.').filter(|_| depth < DEPTH)
        && let Json::Object(inner) = map.entry(first).or_insert_with(|| Properties::new().into())
    {
        return insert_at(inner, rest, value, depth + 1);
    }
    // A path can be both a value and the start of others, and neither is to be lost.
    let is_branch = map.get(path).is_some_and(Json::is_object) && !value.is_object();
    map.insert(if is_branch { format!("{path}_") } else { path.to_owned() }, value);
}

fn scalar(row: Row<'_>) -> Result<Json, ReadError> {
    let text = row.optional::<&str>("value_string")?;
    Ok(match (row.optional::<bool>("value_boolean")?, row.optional::<f64>("value_double")?, text) {
        (Some(truth), ..) => truth.into(),
        (None, Some(number), None) => number.into(),
        // The text tells an integer from a float, and either from a mark such as "007".
        (None, Some(_), Some(text)) => {
            text.parse::<serde_json::Number>().map_or_else(|_| text.into(), Json::from)
        }
        (None, None, text) => text.into(),
    })
}
