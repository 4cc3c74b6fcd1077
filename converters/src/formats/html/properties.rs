//! Words the parameters and members of an object, as the page lists them.

use scadkit_objects::{Members, Value};

/// A longer text is cut. A parameter can hold all the points of a polyhedron, which nobody reads.
const MOST_CHARACTERS: usize = 400;

/// Names with their values as text.
pub(super) type Properties = Vec<(String, String)>;

/// Lists the parameters of a script or a call, with strings in quotes as the script has them.
pub(super) fn of_parameters(parameters: &Members) -> Properties {
    let plain = parameters.iter().filter(|(_, value)| value.is_plain());
    plain.map(|(name, value)| (name.into(), text(value))).collect()
}

/// Lists the members of an element or an instance that are data. Nested ones get dotted names.
pub(super) fn of_members(members: &Members) -> Properties {
    let mut found = vec![];
    for (name, value) in members.iter().filter(|(name, _)| *name != "name" && !name.starts_with('@')) {
        match value {
            // Speckle 2 keeps Revit's parameters as an object that has an object for each.
            Value::Object(holder) if name == "parameters" => {
                for (key, parameter) in holder.base().members.iter() {
                    let Value::Object(parameter) = parameter else { continue };
                    let (name, value) = (parameter.base().name(), parameter.base().members.get("value"));
                    value.into_iter().for_each(|value| add(&mut found, name.unwrap_or(key).into(), value));
                }
            }
            _ => add(&mut found, name.into(), value),
        }
    }
    found
}

fn add(found: &mut Properties, name: String, value: &Value) {
    match value {
        Value::Map(members) => {
            members.iter().for_each(|(inner, it)| add(found, format!("{name}.{inner}"), it))
        }
        Value::Null => {}
        _ => found.extend(value.is_plain().then(|| (name, text(value)))),
    }
}

fn text(value: &Value) -> String {
    let mut text = String::new();
    spell(value, &mut text);
    if let Some((cut, _)) = text.char_indices().nth(MOST_CHARACTERS) {
        text.replace_range(cut.., "…");
    }
    text
}

fn spell(value: &Value, text: &mut String) {
    match value {
        Value::Null => text.push_str("undef"),
        // Nine digits hide the noise of arithmetic, such as that of 0.1 + 0.2.
        Value::Float(number) if (1e-5..1e9).contains(&number.abs()) || *number == 0.0 => {
            let rounded: f64 = format!("{number:.8e}").parse().unwrap_or(*number);
            text.push_str(&(rounded + 0.0).to_string());
        }
        Value::String(string) => text.extend(["\"", string, "\""]),
        Value::List(items) => {
            text.push('[');
            for (index, item) in items.iter().enumerate() {
                // A character has at most four bytes, so the rest would be cut anyway.
                if text.len() > 4 * MOST_CHARACTERS {
                    break;
                }
                text.push_str(if index == 0 { "" } else { ", " });
                spell(item, text);
            }
            text.push(']');
        }
        _ => text.push_str(&value.to_json().to_string()),
    }
}
