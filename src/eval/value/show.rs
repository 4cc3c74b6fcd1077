//! Values as `echo` and `str` print them.

use std::fmt::{self, Display, Formatter};

use super::Value;
use crate::number::Rounded;
use crate::syntax::{Printed, Symbols};

pub struct Shown<'a>(pub &'a Value, pub &'a Symbols);

impl Shown<'_> {
    /// A short form, for a message about the value.
    pub fn brief(&self) -> String {
        use fmt::Write;

        struct Bounded(String);
        impl Write for Bounded {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                const WIDTH: usize = 60;
                let fits = text.floor_char_boundary(WIDTH - self.0.len());
                self.0.push_str(&text[..fits]);
                if fits == text.len() { Ok(()) } else { Err(fmt::Error) }
            }
        }
        let mut text = Bounded(String::new());
        if write!(text, "{self}").is_err() {
            text.0.push('…');
        }
        text.0
    }
}

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.0 {
            Value::Undef => f.write_str("undef"),
            Value::False => f.write_str("false"),
            Value::True => f.write_str("true"),
            Value::Number(number) => Rounded(number.get()).fmt(f),
            Value::Text(text) => write!(f, "\"{}\"", &text[..]),
            Value::Function(closure) => Printed(&*closure.syntax, self.1).fmt(f),
            Value::Range(range) => {
                let [start, step, end] = range.parts().map(Rounded);
                write!(f, "[{start} : {step} : {end}]")
            }
            Value::List(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    f.write_str(if index == 0 { "" } else { ", " })?;
                    Shown(item, self.1).fmt(f)?;
                }
                f.write_str("]")
            }
            Value::Dictionary(members) => {
                f.write_str("{ ")?;
                for (name, value) in members.iter() {
                    write!(f, "{name} = {}; ", Shown(value, self.1))?;
                }
                f.write_str("}")
            }
        }
    }
}
