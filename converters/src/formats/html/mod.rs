//! Writes a model as one HTML page that shows it, and needs no network.
//!
//! | file | job |
//! |---|---|
//! | `geometry` | packs a mesh, a curve or a set of points for the GPU |
//! | `properties` | words the parameters and members of an object |
//! | `parts` | lists the parts of a model, each with its shapes and the parts that it places |
//! | `scene` | puts all that into the bytes that the viewer reads |
//! | `document` | joins the viewer's markup, style and modules to a page |
//! | `viewer/` | the code that runs in the browser, which starts at `viewer.js` |

mod document;
mod geometry;
mod parts;
mod properties;
mod scene;

use std::io::Write;

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderStringWriter;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use scadkit_objects::Model;

use crate::shared::builtin::{Builtin, Reader, Writer};
use crate::shared::meshes::title;
use crate::{Note, Purpose, Sink, WriteError, WriteOptions};

/// The pieces of the page, for a program that serves it and sends it one model after another.
pub mod page {
    pub use super::document::Page;
    pub use super::scene::Scene;
}

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["html", "htm"],
    description: "a page that shows the model",
    purpose: Purpose::View,
    reader: Reader::Refuses(
        "a page is only for looking at; convert the script or the model that it was made from",
    ),
    writer: Writer::Tessellated(write),
    owns_file: None,
};

fn write(model: &Model, sink: &mut dyn Sink, options: &WriteOptions) -> Result<Vec<Note>, WriteError> {
    let scene = page::Scene::new(model, options)?;
    // Base64 has no character that means anything in HTML, so no name in the model can become markup.
    let mut packed = ZlibEncoder::new(EncoderStringWriter::new(&STANDARD), Compression::default());
    packed.write_all(&scene.encode(|_| false))?;
    let markup =
        format!(r#"<script id="scene" type="text/plain">{}</script>"#, packed.finish()?.into_inner());
    let modules = &[include_str!("viewer/embedded.js")];
    let page = page::Page { title: title(model), markup: &markup, style: "", modules, may_connect: false };
    write!(sink.main()?, "{page}")?;
    Ok(scene.notes)
}
