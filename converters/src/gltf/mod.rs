//! glTF 2.0, as JSON and as the binary container GLB. Its lengths are metres, and Y is up.

mod accessor;
mod container;
mod document;
mod read;
mod write;

use scadkit_objects::{Color, Model};

use crate::meshes::fractions;
use crate::{Format, Input, Note, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gltf {
    Json,
    Binary,
}

impl Format for Gltf {
    fn name(&self) -> &'static str {
        self.extensions()[0]
    }

    fn description(&self) -> &'static str {
        match self {
            Self::Json => "glTF scene as JSON",
            Self::Binary => "glTF scene as one binary file",
        }
    }

    fn extensions(&self) -> &'static [&'static str] {
        match self {
            Self::Json => &["gltf"],
            Self::Binary => &["glb"],
        }
    }

    fn read(&self, input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
        read::read(input, options)
    }

    fn write(
        &self,
        model: &Model,
        sink: &mut dyn Sink,
        options: &WriteOptions,
    ) -> Result<Vec<Note>, WriteError> {
        write::write(&*options.tessellated(model)?, *self, sink, options)
    }
}

/// Takes our coordinates, where Z is up, to those of glTF.
#[rustfmt::skip]
const Y_UP: nalgebra::Matrix4<f64> = nalgebra::Matrix4::new(
    1.0,  0.0, 0.0, 0.0,
    0.0,  0.0, 1.0, 0.0,
    0.0, -1.0, 0.0, 0.0,
    0.0,  0.0, 0.0, 1.0,
);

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
