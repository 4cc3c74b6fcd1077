//! One value of a table.

use bytes::Bytes;

#[derive(Clone, Debug, Default)]
pub enum Cell {
    #[default]
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Bytes(Bytes),
}

macro_rules! cell_from {
    ($($source:ty => |$value:ident| $cell:expr,)*) => {$(
        impl From<$source> for Cell {
            fn from($value: $source) -> Self {
                $cell
            }
        }
    )*};
}

cell_from! {
    bool => |truth| Self::Bool(truth),
    i32 => |number| Self::Int(number.into()),
    f64 => |number| Self::Float(number),
    Vec<u8> => |bytes| Self::Bytes(bytes.into()),
    String => |text| Self::Bytes(text.into()),
    &str => |text| text.to_owned().into(),
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// An array of cells from values of any types.
macro_rules! cells {
    ($($value:expr),*) => { [$($crate::formats::speckle::bundle::tables::Cell::from($value)),*] };
}
pub(crate) use cells;

/// What a cell can be read as.
pub trait FromCell<'c>: Sized {
    const EXPECTED: &'static str;

    fn from_cell(cell: &'c Cell) -> Option<Self>;
}

macro_rules! from_cell {
    ($($target:ty, $expected:literal: $pattern:pat => $value:expr;)*) => {$(
        impl<'c> FromCell<'c> for $target {
            const EXPECTED: &'static str = $expected;

            fn from_cell(cell: &'c Cell) -> Option<Self> {
                if let $pattern = cell { $value } else { None }
            }
        }
    )*};
}

from_cell! {
    bool, "true or false": Cell::Bool(truth) => Some(*truth);
    i32, "a 32-bit integer": Cell::Int(number) => (*number).try_into().ok();
    f64, "a float": Cell::Float(number) => Some(*number);
    &'c [u8], "bytes": Cell::Bytes(bytes) => Some(bytes);
    &'c str, "text": Cell::Bytes(bytes) => str::from_utf8(bytes).ok();
}
