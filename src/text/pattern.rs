//! Parses the name of a font, in the notation of fontconfig, and tells how well a font fits it.
//!
//! `Family:style=Bold Italic` asks for a style by its name, and no other style is any nearer to that than the
//! regular one. `Family:bold:italic` and `Family:weight=200` ask for a look, and get the nearest.

use super::font::{Font, Look};

const WEIGHTS: [(&str, f32); 16] = [
    ("thin", 0.0),
    ("extralight", 40.0),
    ("ultralight", 40.0),
    ("light", 50.0),
    ("semilight", 55.0),
    ("book", 75.0),
    ("regular", 80.0),
    ("normal", 80.0),
    ("medium", 100.0),
    ("semibold", 180.0),
    ("demibold", 180.0),
    ("bold", 200.0),
    ("extrabold", 205.0),
    ("ultrabold", 205.0),
    ("black", 210.0),
    ("heavy", 210.0),
];

const SLANTS: [(&str, f32); 3] = [("roman", 0.0), ("italic", 100.0), ("oblique", 110.0)];

const WIDTHS: [(&str, f32); 9] = [
    ("ultracondensed", 50.0),
    ("extracondensed", 63.0),
    ("condensed", 75.0),
    ("semicondensed", 87.0),
    ("normal", 100.0),
    ("semiexpanded", 113.0),
    ("expanded", 125.0),
    ("extraexpanded", 150.0),
    ("ultraexpanded", 200.0),
];

/// The names that fonts have for their plain style.
const PLAIN_STYLES: [&str; 4] = ["regular", "normal", "book", "roman"];

/// A parsed font name.
#[derive(Default)]
pub struct Pattern {
    /// The families and the styles, in order of preference.
    pub(super) families: Vec<String>,
    styles: Vec<String>,
    weight: Option<f32>,
    slant: Option<f32>,
    width: Option<f32>,
    /// Whether a part seems to ask for a style, in words that fontconfig passes over.
    has_stray_style: bool,
    /// OpenType features, such as `smcp`.
    pub features: Vec<rustybuzz::Feature>,
}

impl Pattern {
    /// Parses a font name. Returns `None` for a `charset` that is not hexadecimal, the one thing that
    /// fontconfig refuses.
    pub fn parse(text: &str) -> Option<Pattern> {
        let text = text.replace("\\-", "-");
        let mut parts = text.split(':');
        let mut pattern = Pattern { families: list(parts.next()?).collect(), ..Pattern::default() };
        for (property, value) in parts.map(|part| part.split_once('=').unwrap_or(("", part))) {
            match property.trim() {
                "style" => pattern.styles.extend(list(value)),
                property @ ("" | "weight" | "slant" | "width") => pattern.set_look(property, value.trim()),
                "fontfeatures" => pattern
                    .features
                    .extend(value.split([';', ',']).filter_map(|it| it.parse::<rustybuzz::Feature>().ok())),
                "charset" if !value.chars().all(|it| it.is_ascii_hexdigit() || " ,-".contains(it)) => {
                    return None;
                }
                other => pattern.has_stray_style |= other.eq_ignore_ascii_case("style"),
            }
        }
        Some(pattern)
    }

    /// Sets a property to a word or a number. Without a property, the word tells which one is meant.
    fn set_look(&mut self, property: &str, value: &str) {
        let properties = [
            ("weight", &WEIGHTS[..], &mut self.weight),
            ("slant", &SLANTS[..], &mut self.slant),
            ("width", &WIDTHS[..], &mut self.width),
        ];
        for (name, words, field) in
            properties.into_iter().filter(|it| property.is_empty() || it.0 == property)
        {
            let word = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(value)).map(|it| it.1);
            if let Some(number) = word.or_else(|| value.parse().ok().filter(|_| name == property)) {
                *field = Some(number);
                return;
            }
        }
        self.has_stray_style |= !value.is_empty();
    }

    fn look(&self) -> Look {
        Look {
            is_slanted: self.slant.is_some_and(|slant| slant > 0.0),
            weight: self.weight.unwrap_or(Look::REGULAR.weight),
            width: self.width.unwrap_or(Look::REGULAR.width),
        }
    }

    /// Which of the styles that are asked for a font has, and which of its names that is.
    fn style_of(&self, font: &Font) -> Option<(usize, usize)> {
        self.styles.iter().enumerate().find_map(|(choice, style)| Some((choice, font.rank_of_style(style)?)))
    }

    /// Measures how far a font is from what is asked for: by the style's name, then slant, weight and width.
    pub(super) fn distance(&self, font: &Font) -> impl Ord + use<> {
        let (wanted, style) = (self.look(), self.style_of(font));
        let gaps = [font.look.weight - wanted.weight, font.look.width - wanted.width];
        (style.is_none(), style, font.look.is_slanted != wanted.is_slanted, gaps.map(|gap| gap.abs() as u32))
    }

    /// Whether a font has the style that is asked for, if one is.
    pub(super) fn is_met_by(&self, font: &Font) -> bool {
        let is_plain = |style: &str| PLAIN_STYLES.iter().any(|plain| plain.eq_ignore_ascii_case(style));
        let has_style = self.styles.is_empty()
            || self.style_of(font).is_some()
            || is_plain(font.style()) && self.styles.iter().any(|style| is_plain(style));
        has_style
            && !self.has_stray_style
            && self.weight.is_none_or(|weight| weight == font.look.weight)
            && self.width.is_none_or(|width| (width - font.look.width).abs() < 1.0)
            && self.slant.is_none_or(|slant| (slant > 0.0) == font.look.is_slanted)
    }
}

fn list(text: &str) -> impl Iterator<Item = String> {
    text.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from)
}
