//! Shapes a line of text into positioned glyphs, and measures and aligns it.
//!
//! Shaping applies the font's kerning and ligatures, so that "fi" may become one glyph.

use indexmap::IndexSet;
use rustybuzz::{BufferClusterLevel, Direction, Feature, Language, Script, UnicodeBuffer};
use ttf_parser::GlyphId;

use super::Font;
use super::outline::OutlinePen;
use crate::tree::Ring;

/// OpenSCAD draws glyphs at this many pixels to the em, and measures their ink in whole pixels.
const PIXELS_PER_EM: f64 = 1e5 / 64.0 * 100.0 / 72.0;

pub struct Style {
    /// The side of the font's em square.
    pub em: f64,
    /// A factor on the advance from each glyph to the next.
    pub spacing: f64,
    pub direction: Option<Direction>,
    pub script: Option<Script>,
    pub language: Option<Language>,
    pub features: Vec<Feature>,
    /// The alignment along X and along Y. Without one, the text starts at the origin.
    pub align: [Option<Align>; 2],
}

/// The part of the text that is placed on the axis.
#[derive(Clone, Copy)]
pub enum Align {
    /// The left or the bottom.
    Low,
    Center,
    High,
}

pub struct TextLayout {
    font: Font,
    /// The factor from font units to model units.
    scale: f64,
    glyphs: Vec<(GlyphId, [f64; 2])>,
    /// The corners of the box around the glyphs, before alignment.
    pub bounds: [[f64; 2]; 2],
    pub ascent: f64,
    pub descent: f64,
    pub advance: [f64; 2],
    /// The shift that aligns the text.
    pub offset: [f64; 2],
    /// The characters that the font has no glyph for.
    pub missing: IndexSet<char>,
}

impl TextLayout {
    pub fn new(font: &Font, text: &str, style: &Style) -> TextLayout {
        // Shape the text.
        let face = rustybuzz::Face::from_face(font.face());
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        // Otherwise the glyph of an accent would point at the letter under it.
        buffer.set_cluster_level(BufferClusterLevel::Characters);
        style.direction.into_iter().for_each(|direction| buffer.set_direction(direction));
        style.script.into_iter().for_each(|script| buffer.set_script(script));
        style.language.iter().for_each(|language| buffer.set_language(language.clone()));
        let shaped = rustybuzz::shape(&face, &style.features, buffer);
        let missing = shaped.glyph_infos().iter().filter(|info| info.glyph_id == 0);
        let missing = missing.filter_map(|info| text.get(info.cluster as usize..)?.chars().next()).collect();

        // Place each glyph, and measure the ink.
        let scale = style.em / f64::from(face.units_per_em());
        let is_vertical = matches!(style.direction, Some(Direction::TopToBottom | Direction::BottomToTop));
        let (mut glyphs, mut advance) = (vec![], [0.0; 2]);
        // The three ranges are along X, along Y, and above each glyph's own baseline.
        let mut ink: Option<[[f64; 2]; 3]> = None;
        for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            let glyph = GlyphId(info.glyph_id as u16);
            let own = face.glyph_bounding_box(glyph).filter(|own| own.width() > 0 && own.height() > 0);
            let (mut y_offset, mut y_advance) = (f64::from(position.y_offset), f64::from(position.y_advance));
            if is_vertical && face.tables().vmtx.is_none() {
                // A font that is not made for columns has each glyph in the middle of a line's height.
                let typographic = face.typographic_ascender().zip(face.typographic_descender());
                let (ascender, descender) = typographic.unwrap_or((face.ascender(), face.descender()));
                y_advance = f64::from(descender) - f64::from(ascender);
                y_offset =
                    y_advance / 2.0 - own.map_or(0.0, |own| f64::from(own.y_min).midpoint(own.y_max.into()));
            }
            let [x, y] = [advance[0] + scale * f64::from(position.x_offset), advance[1] + scale * y_offset];
            if let Some(own) = own {
                let pixels =
                    |units: i16| f64::from(units) * PIXELS_PER_EM.round() / f64::from(face.units_per_em());
                let [left, bottom] =
                    [own.x_min, own.y_min].map(|it| pixels(it).floor() * style.em / PIXELS_PER_EM);
                let [right, top] =
                    [own.x_max, own.y_max].map(|it| pixels(it).ceil() * style.em / PIXELS_PER_EM);
                let new = [[x + left, x + right], [y + bottom, y + top], [bottom, top]];
                ink = Some(ink.map_or(new, |old| {
                    [0, 1, 2].map(|at| [old[at][0].min(new[at][0]), old[at][1].max(new[at][1])])
                }));
            }
            glyphs.push((glyph, [x, y]));
            advance[0] += scale * f64::from(position.x_advance) * style.spacing;
            advance[1] += scale * y_advance * style.spacing;
        }

        let [across, upward, [descent, ascent]] = ink.unwrap_or_default();
        // For each axis, find the coordinate that the low, centre and high alignment would move to zero.
        let anchors = match is_vertical {
            true => [[across[0], 0.0, across[1]], [advance[1], advance[1] / 2.0, 0.0]],
            false => [[0.0, advance[0] / 2.0, advance[0]], [descent, descent.midpoint(ascent), ascent]],
        };
        let offset = [0, 1].map(|axis| {
            style.align[axis].filter(|_| ink.is_some()).map_or(0.0, |align| -anchors[axis][align as usize])
        });
        let bounds = [0, 1].map(|end| [across[end], upward[end]]);
        TextLayout { font: font.clone(), scale, glyphs, bounds, ascent, descent, advance, offset, missing }
    }

    /// Returns rings that wind around the ink, with each curve drawn as `segments` lines. Returns `None` if
    /// they would have more than `max_points` points.
    pub fn outlines(&self, segments: u32, max_points: u32) -> Option<Vec<Ring>> {
        let (face, mut pen) = (self.font.face(), OutlinePen::new(self.scale, segments, max_points));
        for &(glyph, [x, y]) in &self.glyphs {
            pen.origin = [x + self.offset[0], y + self.offset[1]];
            face.outline_glyph(glyph, &mut pen);
        }
        pen.into_rings()
    }
}
