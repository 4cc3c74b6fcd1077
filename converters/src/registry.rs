//! The list of formats.

use std::path::Path;

use crate::{Format, dxf, gltf, obj, off, picture, ply, scad, speckle, stl, svg, threemf};

static FORMATS: &[&dyn Format] = &[
    &speckle::Json,
    &speckle::MessagePack,
    #[cfg(feature = "bundle")]
    &speckle::bundle::Bundle,
    &stl::Stl,
    &off::Off,
    &obj::Obj,
    &threemf::ThreeMf,
    &gltf::Gltf::Binary,
    &gltf::Gltf::Json,
    &ply::Ply,
    &svg::Svg,
    &dxf::Dxf,
    &scad::Scad,
    &picture::Png,
];

/// Every built-in format.
pub fn formats() -> impl Iterator<Item = &'static dyn Format> {
    FORMATS.iter().copied()
}

/// The format with this name, or else with this extension, in any case.
pub fn format_named(name: &str) -> Option<&'static dyn Format> {
    formats().find(|format| format.name().eq_ignore_ascii_case(name)).or_else(|| format_for_extension(name))
}

/// The format with this extension, given without the dot and in any case.
fn format_for_extension(extension: &str) -> Option<&'static dyn Format> {
    formats().find(|format| format.extensions().iter().any(|known| known.eq_ignore_ascii_case(extension)))
}

/// The format that the extension of `path` stands for.
pub fn format_for_path(path: impl AsRef<Path>) -> Option<&'static dyn Format> {
    format_for_extension(path.as_ref().extension()?.to_str()?)
}
