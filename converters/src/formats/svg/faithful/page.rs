//! Maps the coordinates of a file to millimetres, with Y up and the page's lower left corner at the origin.
//!
//! usvg would scale the drawing to pixels in single precision, after which a millimetre is not quite one. So it is
//! given a page of the view box's size, and the scale is applied here.

use kurbo::{Affine, Rect, Size, Vec2};
use roxmltree::{Document, Node};
use svgtypes::{AspectRatio, Length, LengthUnit, ViewBox};

use super::super::page::{INCH, alignment, millimetres, parsed, view_scale};
use super::remarks::Remarks;

pub(super) struct Page {
    pub view: Option<ViewBox>,
    /// Whether scadkit wrote the file. Then its coordinates are the model's, but for the sign of Y.
    pub is_ours: bool,
    /// The width and the height in millimetres, where they are known.
    sides: [Option<f64>; 2],
    aspect: AspectRatio,
    /// The length of a pixel in millimetres.
    pixel: f64,
}

impl Page {
    pub fn of(document: &Document, dpi: f64, remarks: &mut Remarks) -> Self {
        let (svg, pixel, left_out) = (document.root_element(), INCH / dpi, &mut remarks.left_out);
        let view = parsed::<ViewBox>(svg, "viewBox", left_out);
        let mut side = |name| {
            let length = parsed::<Length>(svg, name, left_out).filter(|it| it.number > 0.0)?;
            match length.unit {
                LengthUnit::Percent => None,
                LengthUnit::Px => Some(length.number * pixel),
                LengthUnit::Em => Some(length.number * 16.0 * pixel),
                LengthUnit::Ex => Some(length.number * 8.0 * pixel),
                _ => Some(millimetres(length, 0.0, dpi)),
            }
        };
        let sides = [side("width"), side("height")];
        let aspect = parsed(svg, "preserveAspectRatio", left_out).unwrap_or_default();
        Self { view, is_ours: svg.children().any(is_origin_mark), sides, aspect, pixel }
    }

    /// The transform from usvg's coordinates to the model's, and the page in the model, if the file defines one.
    /// `found` is the size that usvg gave the drawing.
    pub fn placement(&self, found: usvg::Size) -> (Affine, Option<Rect>) {
        let Some(view) = self.view else {
            let height = self.sides[1].unwrap_or(f64::from(found.height()) * self.pixel);
            let paper = self.sides[0].zip(self.sides[1]).map(|size| Size::from(size).to_rect());
            return (Affine::new([self.pixel, 0.0, 0.0, -self.pixel, 0.0, height]), paper);
        };
        // A missing side follows from the other one and the proportions of the view box.
        let size = match self.sides {
            [Some(width), Some(height)] => Vec2::new(width, height),
            [Some(width), None] => Vec2::new(width, width * view.h / view.w),
            [None, Some(height)] => Vec2::new(height * view.w / view.h, height),
            [None, None] => Vec2::new(view.w, view.h) * self.pixel,
        };
        let scale = view_scale(size, view, self.aspect);
        let flip = Affine::scale_non_uniform(scale.x, -scale.y);
        if self.is_ours {
            return (flip.pre_translate(Vec2::new(view.x, view.y)), None);
        }
        let (spare, (left, top)) =
            (size - Vec2::new(scale.x * view.w, scale.y * view.h), alignment(self.aspect.align));
        (
            flip.then_translate(Vec2::new(spare.x * left, size.y - spare.y * top)),
            Some(size.to_size().to_rect()),
        )
    }
}

/// Whether `node` is the empty element with which scadkit's writer keeps the origin for OpenSCAD.
fn is_origin_mark(node: Node) -> bool {
    node.has_tag_name("svg") && node.attribute("id") == Some("origin") && !node.has_children()
}
