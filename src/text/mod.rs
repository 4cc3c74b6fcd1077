//! Turns text into outlines.
//!
//! `font` reads the fonts in a file, `pattern` parses a font's name, and `fonts` finds the font for one.
//! `layout` shapes and aligns a line of text, and `outline` draws the glyphs as rings. This folder may import
//! `world`, to read fonts, and the type of rings. It knows nothing of scripts.

mod font;
mod fonts;
mod layout;
mod outline;
mod pattern;

pub use font::Font;
pub use fonts::{DrawingFonts, Fonts, Missing};
pub use layout::{Align, Style, TextLayout};
pub use pattern::Pattern;
