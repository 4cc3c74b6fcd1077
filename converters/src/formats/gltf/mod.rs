//! glTF 2.0, as JSON and as the binary container GLB. Its lengths are metres, and Y is up.
//!
//! `container` and `document` describe the file. `kept` and `material` say how a model holds what is
//! particular to glTF. `read` and `write` use those four, and not each other.

mod container;
mod document;
mod kept;
mod material;
mod read;
mod write;

use scadkit_objects::Color;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};
use crate::shared::meshes::fractions;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Gltf {
    Json,
    Binary,
}

pub(crate) static GLB: Builtin = Builtin {
    extensions: &["glb"],
    description: "glTF scene as one binary file",
    purpose: Purpose::Exchange,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(|model, sink, options| write::write(model, Gltf::Binary, sink, options)),
    owns_file: None,
};

pub(crate) static GLTF: Builtin = Builtin {
    extensions: &["gltf"],
    description: "glTF scene as JSON",
    purpose: Purpose::Exchange,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(|model, sink, options| write::write(model, Gltf::Json, sink, options)),
    owns_file: None,
};

const GENERATOR: &str = "scadkit";

/// The member of the root that holds `asset.copyright`.
const COPYRIGHT: &str = "Copyright";

/// Our name for an accessor of normals that the model had, as opposed to those worked out from its faces.
const AUTHORED_NORMALS: &str = "authored normals";

/// Takes our coordinates, where Z is up, to those of glTF.
#[rustfmt::skip]
const Y_UP: nalgebra::Matrix4<f64> = nalgebra::Matrix4::new(
    1.0,  0.0, 0.0, 0.0,
    0.0,  0.0, 1.0, 0.0,
    0.0, -1.0, 0.0, 0.0,
    0.0,  0.0, 0.0, 1.0,
);

/// Converts texture coordinates either way. In glTF they start at the top of an image, and ours at the bottom.
fn flipped([u, v]: [f64; 2]) -> [f64; 2] {
    [u, 1.0 - v]
}

/// The colours of glTF are proportional to light, and ours are sRGB.
fn linear(color: Color) -> [f64; 4] {
    let decode = |it: f64| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4).min(1.0) };
    let [red, green, blue, alpha] = fractions(color);
    [decode(red), decode(green), decode(blue), alpha]
}

fn srgb([red, green, blue, alpha]: [f64; 4]) -> Color {
    let encode = |it: f64| if it <= 0.003_130_8 { it * 12.92 } else { 1.055 * it.powf(1.0 / 2.4) - 0.055 };
    Color::from_fractions([encode(red), encode(green), encode(blue), alpha])
}
