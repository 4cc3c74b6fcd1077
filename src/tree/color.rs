//! Defines the colour that `color()` gives to a subtree. It holds only integers, so it can be a key of a map.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Color {
    pub rgb: [u8; 3],
    /// The opacity, from 0 to [`Color::OPAQUE`].
    pub alpha: u32,
    /// The name by which the script gave the colour, such as `red`.
    pub name: Option<Arc<str>>,
    /// Whether it is the paint of an imported drawing. An extrusion keeps that, and drops any other colour.
    pub is_paint: bool,
}

impl Color {
    pub const OPAQUE: u32 = 1_000_000;

    /// The alpha of an opacity from 0 to 1.
    pub fn alpha_of(opacity: f64) -> u32 {
        (opacity.clamp(0.0, 1.0) * f64::from(Color::OPAQUE)).round() as u32
    }
}
