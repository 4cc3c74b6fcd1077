//! Code that several formats use. It may import [`interface`](crate::interface), but no format.
//!
//! | module | job |
//! |---|---|
//! | `builtin` | makes a `Format` of a reader, a writer and a few facts |
//! | `meshes` | for mesh formats: welds vertices, groups faces by colour, expands instances |
//! | `drawing` | for SVG and DXF: turns outlines into regions, and regions into a flat sheet |
//! | `picture` | draws meshes, for PNG and for thumbnails |
//! | `pipe` | runs two stages of a conversion on two threads |
//! | `vectors` | arithmetic on arrays of three numbers |
//! | `text`, `json`, `xml` | decode text as people save it, and escape it |
//! | `code_page` | guesses the encoding of text that is not Unicode |

pub(crate) mod builtin;
mod code_page;
pub(crate) mod drawing;
pub(crate) mod json;
pub(crate) mod meshes;
pub(crate) mod picture;
pub(crate) mod pipe;
pub(crate) mod text;
pub(crate) mod vectors;
pub(crate) mod xml;
