//! C

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Color {
    pub rgb: [u8; 3],
    /// From 0 to [`Color::OPAQUE`].
    pub alpha: u32,
    /// The name that the script gave it by.
    pub name: Option<Arc<str>>,
}

impl Color {
    pub const OPAQUE: u32 = 1_000_000;

    /// The alpha of an opacity from 0 to 1.
    pub fn alpha_of(opacity: f64) -> u32 {
        (opacity.clamp(0.0, 1.0) * f64::from(Color::OPAQUE)).round() as u32
    }
}
