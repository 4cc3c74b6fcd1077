//! JSON Schemas for objects as Speckle stores them.

use serde_json::{Map, Value as Json, json};

use super::{Kind, Schema};

impl Schema {
    /// A self-contained JSON Schema (draft 2020-12) for objects of this type and its subtypes, as
    /// indented text. As in Speckle, a member may be null or absent, and other members may be added.
    pub fn json_schema(&self) -> String {
        let link = self.type_name().replace('.', r"\.");
        let mut properties = Map::from_iter([
            ("speckle_type".into(), json!({ "type": "string", "pattern": format!("(^|:){link}(:|$)") })),
            ("id".into(), json!({ "type": ["string", "null"] })),
            ("applicationId".into(), json!({ "type": ["string", "null"] })),
            ("units".into(), json!({ "type": ["string", "null"] })),
        ]);
        if self.category.is_some() {
            for name in ["displayValue", "@displayValue", "elements", "@elements"] {
                properties.insert(name.into(), shape(Kind::Objects));
            }
        }
        for member in &self.members {
            let mut property = shape(member.kind());
            property["description"] = member.description().into();
            if let Some(default) = member.default() {
                property["default"] = default.to_json();
            }
            properties.insert(member.name().into(), property);
        }
        let schema = json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": self.name(),
            "description": self.description,
            "type": "object",
            "required": ["speckle_type"],
            "properties": properties,
        });
        format!("{schema:#}\n")
    }
}

fn shape(kind: Kind) -> Json {
    // This schema fits both an object and a reference to one.
    let typed = |types: Json| json!({ "type": types, "required": ["speckle_type"] });
    let list = |items: Json| json!({ "type": ["array", "null"], "items": items });
    match kind {
        Kind::Bool => json!({ "type": ["boolean", "null"] }),
        Kind::Text => json!({ "type": ["string", "null"] }),
        Kind::Integer => json!({ "type": ["integer", "null"] }),
        Kind::Number
        | Kind::Angle
        | Kind::Length
        | Kind::Thickness
        | Kind::SectionWidth
        | Kind::SectionHeight
        | Kind::Span
        | Kind::Height
        | Kind::Elevation
        | Kind::Area
        | Kind::Volume => {
            json!({ "type": ["number", "null"] })
        }
        // A long list is stored in chunks, which are objects.
        Kind::Numbers => list(typed(json!(["number", "object"]))),
        Kind::Point | Kind::Curve | Kind::Outline | Kind::Level | Kind::Object => {
            typed(json!(["object", "null"]))
        }
        Kind::Outlines | Kind::Objects => list(typed(json!("object"))),
        Kind::Parameters | Kind::Map => json!({ "type": ["object", "null"] }),
        Kind::Any => json!({}),
    }
}
