//! Writes the Customizer's parameters as the JSON of OpenSCAD's format `param`.

use scadkit::customizer::{Control, Parameter, ParameterValue};
use serde_json::{Value as Json, json};

/// Returns the file for the script named `title`.
pub fn encode(title: &str, parameters: &[Parameter]) -> Vec<u8> {
    let mut file = json!({ "title": title });
    if !parameters.is_empty() {
        file["parameters"] = parameters.iter().map(describe).collect();
    }
    file.sort_all_objects();
    file.to_string().into()
}

pub fn describe(Parameter { name, group, description, initial, control, .. }: &Parameter) -> Json {
    let kind = match initial {
        ParameterValue::Bool(_) => "boolean",
        ParameterValue::Text(_) => "string",
        _ => "number",
    };
    let mut entry = json!({ "name": name, "type": kind, "initial": value(initial) });
    for (member, text) in [("group", group), ("caption", description)] {
        if !text.is_empty() {
            entry[member] = json!(text);
        }
    }
    match control {
        Control::Text { max_length: Some(length), .. } => entry["maxLength"] = json!(length),
        Control::Menu(choices) => {
            entry["options"] =
                choices.iter().map(|it| json!({ "name": it.label, "value": value(&it.value) })).collect();
        }
        Control::Number { minimum, maximum, step, .. } => {
            if let Some(maximum) = maximum {
                entry["min"] = json!(minimum.unwrap_or(0.0));
                entry["max"] = json!(maximum);
            }
            // OpenSCAD gives a vector a step only along with a range.
            if maximum.is_some() || matches!(initial, ParameterValue::Number(_)) {
                entry["step"] = json!(step.unwrap_or(1.0));
            }
        }
        _ => {}
    }
    entry
}

pub fn value(value: &ParameterValue) -> Json {
    match value {
        ParameterValue::Bool(truth) => json!(truth),
        ParameterValue::Number(number) => json!(number),
        ParameterValue::Text(text) => json!(text),
        ParameterValue::Vector(numbers) => json!(numbers),
        other => json!(other.to_string()),
    }
}
