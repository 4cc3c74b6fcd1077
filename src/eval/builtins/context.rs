//! The view that a built-in has of the running script.

use crate::eval::state::{Host, Reporter, Specials, TreeBuilder};
use crate::eval::value::{DisplayValue, Value};
use crate::syntax::Symbols;

/// The parts of the machine that a built-in may use. It has neither the call stack nor any compiled code,
/// so a built-in cannot run script code or see who called it.
pub struct BuiltinContext<'a, 'w> {
    pub symbols: &'a mut Symbols,
    pub specials: &'a mut Specials,
    pub builder: &'a mut TreeBuilder,
    pub reporter: &'a mut Reporter<'w>,
    pub host: &'a mut Host<'w>,
}

impl BuiltinContext<'_, '_> {
    pub fn show<'v>(&'v self, value: &'v Value) -> DisplayValue<'v> {
        DisplayValue(value, self.symbols)
    }
}
