//! STEP, the exchange format of mechanical CAD: ISO 10303-21, with the schema of AP214. It is only written.
//!
//! A file may import only the files above it in this table.
//!
//! | file | job |
//! |---|---|
//! | `data` | the numbered entities of a file, and the syntax of their values |
//! | `geometry` | points, placements, curves and surfaces |
//! | `poles` | finds the tips and poles that lie within a face |
//! | `topology` | the vertices, edges, faces and shells of a solid |
//! | `shapes` | finds the solids of one part, and makes solids of its meshes |
//! | `product` | units, products, their occurrences and colours |
//! | `write` | decides on the products of a model, and writes the file |

mod data;
mod geometry;
mod poles;
mod product;
mod shapes;
mod topology;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["step", "stp"],
    description: "STEP solids and assemblies for CAD",
    purpose: Purpose::Cad,
    reader: Reader::Refuses("STEP is only written; export the part from a CAD program as 3MF or STL"),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
