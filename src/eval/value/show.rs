//! Formats values as `echo` and `str` print them.
//!
//! Formatting cannot run script code, so an object whose fields are not yet evaluated is shown as `{…}`.
//! `object/force.rs` has the function that evaluates all of a value and then prints it.

use std::fmt::{self, Display, Formatter, Write};

use super::Value;
use super::nested::ensure_stack;
use crate::eval::object::{BuiltinShape, Native, Object, ObjectBody};
use crate::number::Rounded;
use crate::syntax::{Printed, Symbols};

/// A value together with the symbols that are needed to print the names in it.
pub struct DisplayValue<'a>(pub &'a Value, pub &'a Symbols);

impl DisplayValue<'_> {
    /// Returns the value cut to a length that suits a message.
    pub fn brief(&self) -> String {
        const WIDTH: usize = 60;
        let mut text = String::new();
        if !self.append_within(&mut text, WIDTH) {
            text.push('…');
        }
        text
    }

    /// Appends the value to `text`, but stops when `text` is `length` bytes long. Returns whether all of it
    /// fitted.
    pub fn append_within(&self, text: &mut String, length: usize) -> bool {
        struct Bounded<'a>(&'a mut String, usize);
        impl Write for Bounded<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                let fits = text.floor_char_boundary(self.1.saturating_sub(self.0.len()));
                self.0.push_str(&text[..fits]);
                if fits == text.len() { Ok(()) } else { Err(fmt::Error) }
            }
        }
        write!(Bounded(text, length), "{self}").is_ok()
    }
}

impl Display for DisplayValue<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        ensure_stack(|| self.write(f))
    }
}

impl DisplayValue<'_> {
    fn write(&self, f: &mut Formatter) -> fmt::Result {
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
                    DisplayValue(item, self.1).fmt(f)?;
                }
                f.write_str("]")
            }
            Value::Dictionary(members) => {
                f.write_str("{ ")?;
                for (name, value) in members.iter() {
                    write!(f, "{name} = {}; ", DisplayValue(value, self.1))?;
                }
                f.write_str("}")
            }
            Value::Record(fields) => {
                for (index, (name, value)) in fields.iter().enumerate() {
                    write!(
                        f,
                        "{}{name} = {}",
                        if index == 0 { "{" } else { ", " },
                        DisplayValue(value, self.1)
                    )?;
                }
                f.write_str("}")
            }
            Value::Object(object) => self.object(object, f),
            Value::Native(native) => match &**native {
                Native::Builtin { name, .. }
                | Native::Classic { name, .. }
                | Native::Namesake { name, .. } => f.write_str(&self.1[*name]),
                Native::Curried { name, .. } => write!(f, "{}(…)", &self.1[*name]),
                Native::InPlace(_) => f.write_str("{…}"),
                Native::Operator { shape, .. } => self.call(shape, f),
            },
        }
    }
}

impl DisplayValue<'_> {
    fn object(&self, object: &Object, f: &mut Formatter) -> fmt::Result {
        object.modifiers().rev().try_for_each(|modifier| modifier.fmt(f))?;
        match (object.body(), object.forced()) {
            (ObjectBody::Shape(shape), _) => {
                self.call(shape, f)?;
                shape.operand.iter().try_for_each(|operand| {
                    f.write_str(" ").and_then(|()| ensure_stack(|| self.object(operand, f)))
                })
            }
            (ObjectBody::Recorded(recorded), _) => ensure_stack(|| self.object(&recorded.value, f)),
            (ObjectBody::Built(_), _) => f.write_str("shape(…)"),
            (_, None) => f.write_str("{…}"),
            (_, Some(([], []))) => f.write_str("{}"),
            (_, Some((fields, shapes))) => {
                f.write_str("{ ")?;
                fields.iter().try_for_each(|(name, value)| {
                    write!(f, "{} = {}; ", &self.1[*name], DisplayValue(value, self.1))
                })?;
                shapes.iter().try_for_each(|shape| write!(f, "{}; ", DisplayValue(shape, self.1)))?;
                f.write_str("}")
            }
        }
    }

    /// Writes a built-in shape as the call that made it.
    fn call(&self, shape: &BuiltinShape, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}(", shape.name)?;
        for (index, (name, value)) in shape.arguments.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            name.iter().try_for_each(|&name| write!(f, "{} = ", &self.1[name]))?;
            DisplayValue(value, self.1).fmt(f)?;
        }
        f.write_str(")")
    }
}
