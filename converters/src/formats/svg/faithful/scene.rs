//! Walks usvg's tree in paint order, with the transform, opacity, clipping and layer that each path inherits.

use kurbo::{Affine, BezPath, PathEl, Rect, Shape};
use scadkit_objects::Color;
use usvg::{BlendMode, ClipPath, Group, Mask, MaskType, Node, PaintOrder};

use super::super::page::INCH;
use super::clip::Clip;
use super::contour::{affine, bezier_path, noise, subpaths, widen};
use super::figure::{Area, Drafter, Figure, unusable};
use super::prepare::{Prepared, Tag};
use super::remarks::Remarks;
use super::{paint, stroke};
use crate::shared::drawing::Flattener;
use crate::shared::drawing::area::{CLIPPER, coordinates};
use crate::shared::drawing::planar::Ring;
use crate::shared::drawing::planar::clipper::{ClipType, FillRule};
use crate::shared::text::quoted;
use crate::{ReadError, ReadOptions};

pub(super) struct Scene<'a> {
    pub options: &'a ReadOptions,
    pub prepared: &'a Prepared<'a>,
    pub has_ellipses: bool,
}

pub(super) struct Drawn<'a> {
    pub layer: Option<&'a str>,
    pub figure: Figure,
}

impl<'a> Scene<'a> {
    pub fn draw(
        &self,
        tree: &usvg::Tree,
        transform: Affine,
        remarks: &mut Remarks,
    ) -> Result<Vec<Drawn<'a>>, ReadError> {
        let ReadOptions { drawing, limits, .. } = self.options;
        let flattener = Flattener::new(drawing, limits);
        let drafter =
            Drafter { flattener, has_ellipses: self.has_ellipses, is_for_script: drawing.outline_strokes };
        let mut painter = Painter { scene: self, drafter, remarks, drawn: Vec::new(), stencil: None };
        let tag = Tag { is_selected: self.prepared.selects_all, ..Tag::default() };
        painter.group(tree.root(), State { transform, opacity: 1.0, clip: None, tag })?;
        Ok(painter.drawn)
    }
}

/// What a node inherits.
#[derive(Clone, Copy)]
struct State<'a, 'c> {
    transform: Affine,
    opacity: f32,
    clip: Option<&'c Clip>,
    tag: Tag<'a>,
}

/// The visible region that a clipping path or a mask has painted so far.
struct Stencil {
    rings: Vec<Ring>,
    kind: MaskType,
}

struct Painter<'a, 's> {
    scene: &'s Scene<'a>,
    drafter: Drafter,
    remarks: &'s mut Remarks,
    drawn: Vec<Drawn<'a>>,
    /// While this is set, paint goes here and not into the model.
    stencil: Option<Stencil>,
}

impl<'a> Painter<'a, '_> {
    fn node(&mut self, node: &Node, mut state: State<'a, '_>) -> Result<(), ReadError> {
        if let Some(&own) = self.scene.prepared.tags.get(node.id()) {
            let outer = state.tag;
            state.tag = Tag {
                layer: own.layer.or(outer.layer),
                group: outer.group.or(own.group),
                is_selected: outer.is_selected || own.is_selected,
                ..own
            };
        } else {
            // The other facts are not inherited.
            state.tag = Tag { has_fixed_pen: false, is_uncolored: false, is_cut: false, ..state.tag };
        }
        match node {
            Node::Group(group) => self.group(group, state),
            _ if !state.tag.is_selected => Ok(()),
            Node::Path(path) if path.is_visible() => self.path(path, state),
            Node::Text(text) => {
                let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
                for glyph in glyphs.filter(|glyph| glyph.id.0 == 0) {
                    self.remarks.left_out.add_found(format_args!("the glyph for {}", quoted(&glyph.text)));
                }
                self.group(text.flattened(), state)
            }
            Node::Path(_) | Node::Image(_) => Ok(()),
        }
    }

    fn group(&mut self, group: &Group, outer: State<'a, '_>) -> Result<(), ReadError> {
        let transform = outer.transform * affine(group.transform());
        let state = State { transform, opacity: outer.opacity * group.opacity().get(), ..outer };
        if state.opacity == 0.0 || !transform.determinant().is_normal() {
            return Ok(());
        }
        let clipped = group.clip_path().map(|path| self.clip_path(path, state)).transpose()?;
        let state = State { clip: clipped.as_ref().or(state.clip), ..state };
        let masked = group.mask().map(|mask| self.mask(mask, state)).transpose()?;
        let state = State { clip: masked.as_ref().or(state.clip), ..state };

        let before = self.drawn.len();
        group.children().iter().try_for_each(|child| self.node(child, state))?;
        let count = self.drawn.len() - before;
        if count > 1 && group.opacity().get() < 1.0 {
            self.remarks.approximated.add("the opacity of groups (given to each shape)");
        }
        if state.tag.is_selected && !group.filters().is_empty() {
            self.remarks.left_out.add("filters");
        }
        if count > 0 && group.blend_mode() != BlendMode::Normal {
            self.remarks.left_out.add("blend modes");
        }
        Ok(())
    }

    fn clip_path(&mut self, path: &ClipPath, state: State<'a, '_>) -> Result<Clip, ReadError> {
        let outer = path.clip_path().map(|outer| self.clip_path(outer, state)).transpose()?;
        let rings = self.stencil(path.root(), state.transform * affine(path.transform()), MaskType::Alpha)?;
        Clip::new(rings, outer.as_ref().or(state.clip)).map_err(unusable)
    }

    fn mask(&mut self, mask: &Mask, state: State<'a, '_>) -> Result<Clip, ReadError> {
        self.remarks.approximated.add("masks (by sharp edges)");
        let outer = mask.mask().map(|outer| self.mask(outer, state)).transpose()?;
        let frame = mask.rect();
        let [x0, y0, x1, y1] = [frame.left(), frame.top(), frame.right(), frame.bottom()].map(widen);
        let corners =
            [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|it| state.transform * kurbo::Point::from(it));
        let frame =
            Clip::new(vec![coordinates(corners.into())], outer.as_ref().or(state.clip)).map_err(unusable)?;
        Clip::new(self.stencil(mask.root(), state.transform, mask.kind())?, Some(&frame)).map_err(unusable)
    }

    /// The region that the content of a clipping path or a mask leaves visible.
    fn stencil(
        &mut self,
        content: &Group,
        transform: Affine,
        kind: MaskType,
    ) -> Result<Vec<Ring>, ReadError> {
        let outer = self.stencil.replace(Stencil { rings: Vec::new(), kind });
        let tag = Tag { is_selected: true, ..Tag::default() };
        self.group(content, State { transform, opacity: 1.0, clip: None, tag })?;
        Ok(std::mem::replace(&mut self.stencil, outer).map(|it| it.rings).unwrap_or_default())
    }

    fn path(&mut self, path: &usvg::Path, state: State<'a, '_>) -> Result<(), ReadError> {
        let data = bezier_path(path.data());
        let scale = state.transform.determinant().abs().sqrt();
        if noise(data.control_box()) * scale > 0.1 {
            self.remarks
                .approximated
                .add("coordinates (to seven digits, which is coarser than 0.01 mm here)");
        }
        // The hairline around a shape of ours is that shape's own edge, which must not be cut twice.
        if state.tag.is_cut
            && subpaths(&data).all(|subpath| subpath.last() == Some(&PathEl::ClosePath))
            && let Some((paint, opacity)) = (path.fill().map(|it| (it.paint(), it.opacity())))
                .or(path.stroke().map(|it| (it.paint(), it.opacity())))
            && let Some(color) = paint::color(paint, state.opacity * opacity.get(), self.remarks)
        {
            let area = self.drafter.area(&data, usvg::FillRule::EvenOdd, state.transform)?;
            return self.cover(area, color, state);
        }
        let stroke = path.stroke();
        if path.paint_order() == PaintOrder::StrokeAndFill {
            stroke.map_or(Ok(()), |stroke| self.stroke(&data, stroke, state))?;
        }
        if let Some(fill) = path.fill()
            && let Some(color) =
                paint::color(fill.paint(), state.opacity * fill.opacity().get(), self.remarks)
        {
            let area = self.drafter.area(&data, fill.rule(), state.transform)?;
            self.cover(area, color, state)?;
        }
        if path.paint_order() == PaintOrder::FillAndStroke {
            stroke.map_or(Ok(()), |stroke| self.stroke(&data, stroke, state))?;
        }
        Ok(())
    }

    fn stroke(
        &mut self,
        path: &BezPath,
        stroke: &usvg::Stroke,
        state: State<'a, '_>,
    ) -> Result<(), ReadError> {
        let Some(color) = paint::color(stroke.paint(), state.opacity * stroke.opacity().get(), self.remarks)
        else {
            return Ok(());
        };
        let pixels = Affine::scale(INCH / self.scene.options.drawing.dpi);
        let (path, transform) = match state.tag.has_fixed_pen {
            true => (pixels.inverse() * state.transform * path, pixels),
            false => (path.clone(), state.transform),
        };
        let path = stroke::dashes(path, stroke, &mut self.drafter.flattener)?;
        if self.drafter.is_for_script || self.stencil.is_some() {
            let rings = stroke::outline(&path, stroke, transform, &mut self.drafter.flattener)?;
            let state = State { tag: Tag { is_uncolored: false, ..state.tag }, ..state };
            return self.cover(Area { rings, rule: FillRule::NonZero, contours: Vec::new() }, color, state);
        }

        let reach = widen(stroke.width().get()) / 2.0;
        let covered: Rect = transform.transform_rect_bbox(path.bounding_box().inflate(reach, reach));
        let clip = state.clip.filter(|clip| !clip.spares(covered));
        if clip.is_some() {
            self.remarks.approximated.add("the clipping of strokes (only their middle lines are cut)");
        }
        let [a, b, c, d, ..] = transform.as_coeffs();
        if (a * a + b * b - c * c - d * d).hypot(2.0 * (a * c + b * d)) > 0.05 * transform.determinant().abs()
        {
            self.remarks.approximated.add("stretched strokes (by their mean width)");
        }
        if stroke.linecap() != usvg::LineCap::Butt && stroke::has_dots(&path) {
            self.remarks.left_out.add("dots, which are strokes of no length");
        }
        let figures = self.drafter.curves(&path, stroke, transform, clip, color)?;
        self.add(figures, state);
        Ok(())
    }

    /// Paints an area, into the model or the stencil.
    fn cover(&mut self, area: Area, color: Color, state: State<'a, '_>) -> Result<(), ReadError> {
        let Some(stencil) = &mut self.stencil else {
            if self.drafter.is_for_script && color.alpha < u8::MAX && !self.drawn.is_empty() {
                self.remarks.approximated.add("see-through paint (it replaces what is under it)");
            }
            let figures =
                area.regions(state.clip, Some(color).filter(|_| !state.tag.is_uncolored), !state.tag.is_cut)?;
            self.add(figures, state);
            return Ok(());
        };
        let rings = area.resolved(state.clip)?;
        if stencil.kind == MaskType::Alpha || paint::is_light(color) {
            stencil.rings.extend(rings);
        } else if color.alpha > u8::MAX / 2 {
            let left = CLIPPER.boolean(ClipType::Difference, FillRule::NonZero, &stencil.rings, &rings);
            stencil.rings = left.map_err(unusable)?;
        }
        Ok(())
    }

    fn add(&mut self, figures: Vec<Figure>, state: State<'a, '_>) {
        let layer = state.tag.layer.or(state.tag.group).filter(|name| !name.is_empty());
        self.drawn.extend(figures.into_iter().map(|figure| Drawn { layer, figure }));
    }
}
