//! The module `color`, which takes a CSS name, a hexadecimal string, or a list of numbers from 0 to 1.

use super::BuiltinModule;
use super::invocation::Invocation;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::tree::{Color, NodeKind};

pub const MODULES: &[BuiltinModule] = &[BuiltinModule::operator("color", &["c", "alpha"], &[], color)];

fn color(call: &mut Invocation) -> Outcome<NodeKind> {
    let [c, alpha] = call.arguments();
    let needs = "a colour's name, \"#rrggbb\" or [red, green, blue]";
    let Some([red, green, blue, own_alpha]) = call.optional("c", needs, c, channels)? else {
        return Ok(NodeKind::Group);
    };
    let alpha = call.number("alpha", alpha)?.unwrap_or(own_alpha);
    if [red, green, blue, alpha].iter().any(|channel| !(0.0..=1.0).contains(channel)) {
        call.warn("needs numbers from 0 to 1")?;
    }
    Ok(NodeKind::Color(Color {
        rgb: [red, green, blue].map(|channel| (channel * 255.0).round() as u8),
        alpha: Color::alpha_of(alpha),
        name: c.text().filter(|text| !text.starts_with('#')).map(|name| name.to_lowercase().into()),
        is_paint: false,
    }))
}

/// Reads a colour as red, green, blue and alpha.
fn channels(color: &Value) -> Option<[f64; 4]> {
    if let Some(given) = color.list() {
        return Some(
            [0, 1, 2, 3].map(|at| given.get(at).map_or(1.0, |channel| channel.number().unwrap_or(0.0))),
        );
    }
    let text = color.text()?.to_lowercase();
    // This is the one name that CSS has added to those of SVG.
    let text = if text == "rebeccapurple" { "#663399" } else { &text };
    let svgtypes::Color { red, green, blue, alpha } = text.parse().ok()?;
    Some([red, green, blue, alpha].map(|channel| f64::from(channel) / 255.0))
}
