//! Turns text into outlines.
//!
//! `fonts` finds a font by name, `layout` shapes and aligns a line of text, and `outline` draws the glyphs
//! as rings. This folder may import `world`, to read fonts, and the type of rings. It knows nothing of
//! scripts.

mod fonts;
mod layout;
mod outline;

pub use fonts::{DrawingFonts, Font, Fonts, Pattern};
pub use layout::{Align, Style, TextLayout};
