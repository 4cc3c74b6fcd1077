//! Collects the numbered entities of a file, and spells values as ISO 10303-21 wants them.

use std::fmt::{self, Display, Formatter, Write};

use rustc_hash::FxHashMap;

/// The number of an entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(usize);

impl Display for Id {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// The data section of a file.
#[derive(Default)]
pub struct Data {
    pub text: String,
    count: usize,
    shared: FxHashMap<String, Id>,
}

impl Data {
    /// Adds an entity that has an identity, such as a face.
    pub fn add(&mut self, entity: impl Display) -> Id {
        self.count += 1;
        // Writing to a string cannot fail.
        _ = writeln!(self.text, "#{}={entity};", self.count);
        Id(self.count)
    }

    /// Adds an entity that is a mere value, such as a direction, unless the file has it already.
    pub fn share(&mut self, entity: impl Into<String>) -> Id {
        let entity = entity.into();
        if let Some(&known) = self.shared.get(&entity) {
            return known;
        }
        let id = self.add(&entity);
        self.shared.insert(entity, id);
        id
    }
}

/// The shortest text that reads back as the same number. It always has a decimal point: `1.`, `1.E-7`.
pub struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut buffer = zmij::Buffer::new();
        // Adding zero turns -0.0 into 0.0.
        let text = buffer.format(self.0 + 0.0);
        let (digits, exponent) = text.split_once('e').map_or((text, None), |(it, power)| (it, Some(power)));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        write!(f, "{whole}.{}", fraction.trim_end_matches('0'))?;
        exponent.map_or(Ok(()), |exponent| write!(f, "E{exponent}"))
    }
}

pub struct Logical(pub bool);

impl Display for Logical {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0 { ".T." } else { ".F." })
    }
}

/// A string in quotes. Whatever is not printable ASCII is given by its code point.
pub struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('\'')?;
        for character in self.0.chars() {
            match character {
                '\'' | '\\' => write!(f, "{character}{character}"),
                ' '..='~' => f.write_char(character),
                '\0'..='\u{FFFF}' => write!(f, "\\X2\\{:04X}\\X0\\", u32::from(character)),
                _ => write!(f, "\\X4\\{:08X}\\X0\\", u32::from(character)),
            }?;
        }
        f.write_char('\'')
    }
}

/// Items in parentheses. A long list is broken into lines, which some readers hold in a buffer of fixed size.
pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    const ITEMS_IN_LINE: usize = 12;
    let mut text = String::from("(");
    for (index, item) in items.into_iter().enumerate() {
        let separator = match index {
            0 => "",
            _ if index.is_multiple_of(ITEMS_IN_LINE) => ",\n",
            _ => ",",
        };
        _ = write!(text, "{separator}{item}");
    }
    text + ")"
}

pub fn reals(numbers: &[f64]) -> String {
    list(numbers.iter().copied().map(Real))
}
