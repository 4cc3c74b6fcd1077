//! Reduces a paint to the one colour that a material can have.

use scadkit_objects::Color;
use usvg::{Group, Node, Paint, Stop};

use super::remarks::Remarks;

/// The colour that stands for `paint` at an opacity from 0 to 1, or `None` if nothing of it would be seen.
pub(super) fn color(paint: &Paint, opacity: f32, remarks: &mut Remarks) -> Option<Color> {
    let (usvg::Color { red, green, blue }, own_opacity) = representative(paint, remarks)?;
    let alpha = (opacity * own_opacity * 255.0).round() as u8;
    (alpha > 0).then_some(Color { red, green, blue, alpha })
}

fn representative(paint: &Paint, remarks: &mut Remarks) -> Option<(usvg::Color, f32)> {
    match paint {
        Paint::Color(color) => Some((*color, 1.0)),
        Paint::LinearGradient(gradient) => of_gradient(gradient.stops(), remarks),
        Paint::RadialGradient(gradient) => of_gradient(gradient.stops(), remarks),
        Paint::Pattern(pattern) => {
            remarks.approximated.add("patterns (by their first colour)");
            representative(first_paint(pattern.root())?, remarks)
        }
    }
}

/// The colour of the first of the most opaque stops, which is one that the designer chose, and the mean opacity.
fn of_gradient(stops: &[Stop], remarks: &mut Remarks) -> Option<(usvg::Color, f32)> {
    let chosen = stops.iter().rev().max_by_key(|stop| stop.opacity())?;
    if stops.iter().any(|stop| (stop.color(), stop.opacity()) != (chosen.color(), chosen.opacity())) {
        remarks.approximated.add("gradients (by one of their colours)");
    }
    Some((chosen.color(), stops.iter().map(|stop| stop.opacity().get()).sum::<f32>() / stops.len() as f32))
}

fn first_paint(group: &Group) -> Option<&Paint> {
    group.children().iter().find_map(|node| match node {
        Node::Group(group) => first_paint(group),
        Node::Text(text) => first_paint(text.flattened()),
        Node::Path(path) => path.fill().map(usvg::Fill::paint).or(path.stroke().map(usvg::Stroke::paint)),
        Node::Image(_) => None,
    })
}

/// Whether a mask of this colour shows more than it hides.
pub(super) fn is_light(color: Color) -> bool {
    let luminance =
        0.2125 * f64::from(color.red) + 0.7154 * f64::from(color.green) + 0.0721 * f64::from(color.blue);
    luminance >= 128.0
}
