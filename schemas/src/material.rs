//! Colours and materials.

use std::fmt;

use crate::Base;

/// An sRGB colour with eight bits a channel. Displays as `#rrggbb`, or `#rrggbbaa` if translucent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color {
    /// The red channel.
    pub red: u8,
    /// The green channel.
    pub green: u8,
    /// The blue channel.
    pub blue: u8,
    /// From 0, transparent, to 255, opaque.
    pub alpha: u8,
}

impl Color {
    /// An opaque colour.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self { red, green, blue, alpha: u8::MAX }
    }

    /// From red, green, blue and alpha between 0 and 1. Other values are clamped.
    pub fn from_fractions(rgba: [f64; 4]) -> Self {
        let [red, green, blue, alpha] = rgba.map(|channel| (channel * 255.0).round() as u8);
        Self { red, green, blue, alpha }
    }

    /// From `0xAARRGGBB`.
    pub const fn from_argb(argb: u32) -> Self {
        let [alpha, red, green, blue] = argb.to_be_bytes();
        Self { red, green, blue, alpha }
    }

    /// As `0xAARRGGBB`.
    pub const fn to_argb(self) -> u32 {
        u32::from_be_bytes([self.alpha, self.red, self.green, self.blue])
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.red, self.green, self.blue)?;
        if self.alpha == u8::MAX { Ok(()) } else { write!(f, "{:02x}", self.alpha) }
    }
}

/// How a surface looks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderMaterial {
    /// Its name, which may be empty.
    pub name: String,
    /// The colour of the surface.
    pub diffuse: Color,
    /// The opacity, from 0 (invisible) to 1 (opaque).
    pub opacity: f64,
    /// The colour of the light that it gives off.
    pub emissive: Color,
    /// How metallic the surface is, from 0 to 1.
    pub metalness: f64,
    /// How rough the surface is, from 0 (a mirror) to 1.
    pub roughness: f64,
    /// The fields that every object has, such as its units and its dynamic members.
    pub base: Base,
}

impl RenderMaterial {
    /// A matt material, as opaque as its colour.
    pub fn new(name: impl Into<String>, diffuse: Color) -> Self {
        Self {
            name: name.into(),
            diffuse,
            opacity: f64::from(diffuse.alpha) / 255.0,
            emissive: Color::rgb(0, 0, 0),
            metalness: 0.0,
            roughness: 1.0,
            base: Base::default(),
        }
    }

    /// Its name, or its colour as `#rrggbb` if it has none.
    pub fn label(&self) -> String {
        if self.name.is_empty() { self.diffuse.to_string() } else { self.name.clone() }
    }
}

impl Default for RenderMaterial {
    /// Speckle's default, a light grey.
    fn default() -> Self {
        Self::new("", Color::rgb(211, 211, 211))
    }
}
