//! Flat Parquet tables, column by column.

mod cell;
mod files;
mod read;
mod write;

pub use cell::Cell;
pub(super) use cell::cells;
pub use files::Files;
pub use read::Row;
pub use write::Rows;
