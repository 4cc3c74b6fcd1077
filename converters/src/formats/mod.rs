//! The formats, a module each, and the list in which they are found by name or extension.
//!
//! A format may import [`interface`](crate::interface) and [`shared`](crate::shared), but no other format.

mod dxf;
mod gltf;
pub(crate) mod html;
mod obj;
mod off;
mod picture;
mod ply;
mod scad;
pub(crate) mod speckle;
mod step;
mod stl;
mod svg;
mod threemf;

use std::path::Path;

use crate::Format;

static FORMATS: &[&dyn Format] = &[
    &speckle::JSON,
    &speckle::MESSAGE_PACK,
    #[cfg(feature = "bundle")]
    &speckle::bundle::FORMAT,
    &stl::FORMAT,
    &off::FORMAT,
    &obj::FORMAT,
    &threemf::FORMAT,
    &gltf::GLB,
    &gltf::GLTF,
    &ply::FORMAT,
    &step::FORMAT,
    &svg::FORMAT,
    &dxf::FORMAT,
    &scad::FORMAT,
    &picture::FORMAT,
    &html::FORMAT,
];

/// Every built-in format.
pub fn formats() -> impl Iterator<Item = &'static dyn Format> {
    FORMATS.iter().copied()
}

/// The format with this name or extension, given without the dot and in any case.
pub fn format_named(name: &str) -> Option<&'static dyn Format> {
    formats().find(|format| format.extensions().iter().any(|known| known.eq_ignore_ascii_case(name)))
}

/// The format that the extension of `path` stands for.
pub fn format_for_path(path: impl AsRef<Path>) -> Option<&'static dyn Format> {
    format_named(path.as_ref().extension()?.to_str()?)
}
