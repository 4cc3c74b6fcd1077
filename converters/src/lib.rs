//! Reads and writes scadkit models as Speckle data and mesh formats.
//!
//! Every format is a [`Format`], found in the registry by [name](format_named) or by
//! [extension](format_for_path). It turns bytes into a model and a model into bytes, and opens no file.
//! The module `server`, behind the Cargo feature of that name, is a client for Speckle servers.
//!
//! ```
//! use scadkit_converters::{Input, ReadOptions, WriteOptions, format_for_path, format_named};
//!
//! let stl = b"solid tile
//!     facet normal 0 0 1 outer loop vertex 0 0 0 vertex 1 0 0 vertex 0 1 0 endloop endfacet
//! endsolid tile";
//! let model = format_for_path("TILE.STL").unwrap().read(Input::new(stl), &ReadOptions::default())?.model;
//!
//! let mut json = Vec::new();
//! let notes = format_named("json").unwrap().write(&model, &mut json, &WriteOptions::default())?;
//! assert!(json.starts_with(b"[{") && notes.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod formats;
mod interface;
mod shared;

#[doc(hidden)]
pub use formats::html::page;
#[cfg(feature = "server")]
pub use formats::speckle::server;
pub use formats::{format_for_path, format_named, formats};
pub use interface::bill::{Bill, BillPiece, BillRow};
pub use interface::camera::{Camera, Viewport};
pub use interface::error::{Place, ReadError, WriteError};
pub use interface::format::{Format, Purpose, Reading};
pub use interface::io::{FontSource, Input, Resolver, Sink, Stream};
pub use interface::limits::{Limit, LimitError, Limits};
pub use interface::notes::Note;
pub use interface::options::{
    DrawingOptions, ReadOptions, Slicer, SpeckleForm, SvgPaint, ThreeMfOptions, ThreeMfUnit, WriteOptions,
};
pub use interface::picture::{ColorScheme, PictureStyle, Projection};
#[doc(hidden)]
pub use shared::drawing::planar;
pub use shared::json::decode_json;
pub use shared::text::{decode_text, decode_text_verbatim, encoding_note};
