//! Text as outlines: finding a font, shaping and aligning.

mod fonts;
mod layout;
mod outline;

pub use fonts::{Font, Fonts, Pattern};
pub use layout::{Align, Style, TextLayout};
