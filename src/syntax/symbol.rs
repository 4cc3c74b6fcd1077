//! Interns names, so that they are compared and hashed as numbers.

use std::rc::Rc;

use rustc_hash::FxHashMap;

/// An interned name. `$` names are numbered separately, so that they can index a dense table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

const SPECIAL: u32 = 1 << 31;

/// The names behind the constants of [`Symbol`], in the order of their numbers.
#[rustfmt::skip]
const PREDEFINED: [&str; 17] = [
    "$fn", "$fa", "$fs", "$parent_modules",
    "$children", "this", "PI", "and", "or", "not", "mod", "defined", "only", "include", "use", "overlay", "merge",
];

impl Symbol {
    pub const FN: Symbol = Symbol(SPECIAL);
    pub const FA: Symbol = Symbol(SPECIAL | 1);
    pub const FS: Symbol = Symbol(SPECIAL | 2);
    pub const PARENT_MODULES: Symbol = Symbol(SPECIAL | 3);
    pub const CHILDREN: Symbol = Symbol(0);
    pub const THIS: Symbol = Symbol(1);
    pub const PI: Symbol = Symbol(2);
    pub const AND: Symbol = Symbol(3);
    pub const OR: Symbol = Symbol(4);
    pub const NOT: Symbol = Symbol(5);
    pub const MOD: Symbol = Symbol(6);
    pub const DEFINED: Symbol = Symbol(7);
    pub const ONLY: Symbol = Symbol(8);
    pub const INCLUDE: Symbol = Symbol(9);
    pub const USE: Symbol = Symbol(10);
    pub const OVERLAY: Symbol = Symbol(11);
    pub const MERGE: Symbol = Symbol(12);

    /// Tells whether the name is dynamically scoped. `$children` is the one `$` name that is not.
    pub fn is_special(self) -> bool {
        self.0 & SPECIAL != 0
    }

    /// Returns the `$` name with this index.
    pub fn special(index: usize) -> Symbol {
        Symbol(index as u32 | SPECIAL)
    }

    /// Returns the index of the name among the `$` names, or among the ordinary ones.
    pub fn index(self) -> usize {
        (self.0 & !SPECIAL) as usize
    }
}

pub struct Symbols {
    by_name: FxHashMap<Rc<str>, Symbol>,
    ordinary: Vec<Rc<str>>,
    special: Vec<Rc<str>>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Symbols { by_name: FxHashMap::default(), ordinary: vec![], special: vec![] };
        for name in PREDEFINED {
            symbols.intern(name);
        }
        symbols
    }
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.by_name.get(name) {
            return symbol;
        }
        let (table, flag) = match name.starts_with('$') && name != "$children" {
            true => (&mut self.special, SPECIAL),
            false => (&mut self.ordinary, 0),
        };
        let symbol = Symbol(table.len() as u32 | flag);
        let name: Rc<str> = name.into();
        table.push(name.clone());
        self.by_name.insert(name, symbol);
        symbol
    }
}

impl std::ops::Index<Symbol> for Symbols {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        let table = if symbol.is_special() { &self.special } else { &self.ordinary };
        &table[symbol.index()]
    }
}
