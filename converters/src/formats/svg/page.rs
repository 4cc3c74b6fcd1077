//! Maps the coordinates of an SVG file, in which Y points down, to millimetres with Y up.
//!
//! On a page with `width="20mm" height="10mm" viewBox="0 0 200 100"`, a unit is 0.1 mm, and the file's point
//! (0, 100) becomes the origin.

use kurbo::{Affine, Point, Vec2};
use roxmltree::{Document, Node};
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::element::SvgNode;
use crate::interface::notes::Losses;
use crate::shared::text::quoted;

pub(super) const INCH: f64 = 25.4;

/// The place and scale of the view box on the page.
pub(super) struct Viewport {
    /// The length of a unit of the file in millimetres, along each axis.
    scale: Vec2,
    /// Where the view box starts, in millimetres.
    start: Vec2,
    /// The position of the view's top left corner in the model.
    corner: Vec2,
}

impl Viewport {
    pub fn of(document: &Document, dpi: f64, omissions: &mut Losses) -> Self {
        // In OpenSCAD, a nested <svg> sets the page for the whole file.
        let is_page =
            |node: &Node| node.has_tag_name("svg") && node.has_attribute("viewBox") && !node.lies_in_defs();
        let svg = document.descendants().rfind(is_page).unwrap_or(document.root_element());
        let [width, height] = ["width", "height"]
            .map(|name| parsed(svg, name, omissions).unwrap_or(Length::new(100.0, LengthUnit::Percent)));
        let Some(view) = parsed::<ViewBox>(svg, "viewBox", omissions) else {
            let corner = Vec2::new(0.0, millimetres(height, 0.0, dpi));
            return Self { scale: Vec2::new(1.0, 1.0), start: Vec2::ZERO, corner };
        };

        // Fit the view box into the page, and share out the room that is left.
        let size = Vec2::new(millimetres(width, view.w, dpi), millimetres(height, view.h, dpi));
        let aspect: AspectRatio = parsed(svg, "preserveAspectRatio", omissions).unwrap_or_default();
        let scale = view_scale(size, view, aspect);
        let spare = size - Vec2::new(scale.x * view.w, scale.y * view.h);
        let (left, top) = alignment(aspect.align);
        let share =
            |length: Length| if length.unit == LengthUnit::Percent { length.number / 100.0 } else { 1.0 };
        Self {
            scale,
            start: Vec2::new(scale.x * view.x * share(width), scale.y * view.y * share(height)),
            corner: Vec2::new(spare.x * left, size.y - spare.y * top),
        }
    }

    /// The transform to the model. If `middle` is given, that point of the file goes to the origin.
    pub fn to_model(&self, middle: Option<Point>) -> Affine {
        let flip = Affine::scale_non_uniform(self.scale.x, -self.scale.y);
        let shift = middle.map_or(self.corner, |middle| -(flip * middle).to_vec2());
        // OpenSCAD subtracts the start of the view box after it has flipped and centred, and scripts rely on
        // that.
        flip.then_translate(shift - self.start)
    }
}

/// The scale along each axis that fits a view box into a page of this size.
pub(super) fn view_scale(size: Vec2, view: ViewBox, aspect: AspectRatio) -> Vec2 {
    let (x, y) = (size.x / view.w, size.y / view.h);
    match aspect {
        AspectRatio { align: Align::None, .. } => Vec2::new(x, y),
        AspectRatio { slice: true, .. } => Vec2::splat(x.max(y)),
        AspectRatio { slice: false, .. } => Vec2::splat(x.min(y)),
    }
}

pub(super) fn parsed<T: std::str::FromStr>(svg: Node, name: &str, omissions: &mut Losses) -> Option<T> {
    let text = svg.attribute(name).filter(|&text| text != "auto")?;
    let value = text.trim().parse().ok();
    if value.is_none() {
        omissions.add_found(format_args!("the page's `{name}` of {}", quoted(text)));
    }
    value
}

pub(super) fn millimetres(Length { number, unit }: Length, view: f64, dpi: f64) -> f64 {
    match unit {
        LengthUnit::None => number * INCH / dpi,
        LengthUnit::Percent => number / 100.0 * view * INCH / dpi,
        LengthUnit::Px => number * INCH / 96.0,
        LengthUnit::Pt => number * INCH / 72.0,
        LengthUnit::Pc => number * INCH / 6.0,
        LengthUnit::In => number * INCH,
        LengthUnit::Cm => number * 10.0,
        LengthUnit::Mm => number,
        LengthUnit::Em | LengthUnit::Ex => view,
    }
}

/// The fractions of the spare room that go to the left of the view and above it.
pub(super) fn alignment(align: Align) -> (f64, f64) {
    match align {
        Align::None | Align::XMinYMin => (0.0, 0.0),
        Align::XMidYMin => (0.5, 0.0),
        Align::XMaxYMin => (1.0, 0.0),
        Align::XMinYMid => (0.0, 0.5),
        Align::XMidYMid => (0.5, 0.5),
        Align::XMaxYMid => (1.0, 0.5),
        Align::XMinYMax => (0.0, 1.0),
        Align::XMidYMax => (0.5, 1.0),
        Align::XMaxYMax => (1.0, 1.0),
    }
}
