//! The values of scripts. Each is two words long and immutable, and larger ones are shared by reference
//! count.
//!
//! | file | job |
//! |---|---|
//! | `nested` | lists and dictionaries that can be dropped and compared at any depth |
//! | `range`, `text` | ranges and strings |
//! | `show` | values as `echo` prints them |
//!
//! This folder may import `syntax`, `number`, and the types that a value can hold: `Closure`, and the
//! data types of `object/`. It never runs script code or reports anything.

mod nested;
mod range;
mod show;
mod text;

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

pub use nested::ensure_stack;
pub use range::Range;
pub use show::DisplayValue;

use super::object::{Native, Object};
use super::routine::Closure;
use nested::Nested;
use text::Str;

/// The most elements that a test for identity visits. Sharing lets a small list have 2⁶⁰ elements, if each
/// level holds the next one twice.
const MAX_COMPARED: usize = 1 << 20;

/// A value of either dialect.
///
/// Every variant holds one integer-like word or nothing, which lets a value travel in two registers. That
/// is why booleans are two variants, and why a number is stored as its bits.
#[derive(Default)]
pub enum Value {
    #[default]
    Undef,
    False,
    True,
    Number(NumberBits),
    List(Rc<Items>),
    Text(Rc<Str>),
    Range(Rc<Range>),
    Function(Rc<Closure>),
    /// The result of `object()`, whose keys are ordered.
    Dictionary(Rc<Dictionary>),
    /// An OpenSCAD2 record, such as `{a = 1, b = 2}`.
    Record(Rc<Dictionary>),
    /// An OpenSCAD2 shape or object.
    Object(Rc<Object>),
    /// A built-in or a classic module, which OpenSCAD2 can call as a function.
    Native(Rc<Native>),
}

const _: () = assert!(size_of::<Option<Value>>() <= 16);

#[derive(Clone, Copy, PartialEq, Hash)]
pub struct NumberBits(u64);

impl NumberBits {
    #[inline(always)]
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The elements of a list. Up to four are stored inline, so a point or a colour takes one allocation.
pub type Items = Nested<SmallVec<[Value; 4]>>;

pub type Dictionary = Nested<IndexMap<Rc<str>, Value, FxBuildHasher>>;

impl Value {
    pub fn dictionary<const N: usize>(members: [(&str, Value); N]) -> Value {
        members.into_iter().map(|(name, value)| (name.into(), value)).collect::<Dictionary>().into()
    }

    #[inline(always)]
    pub fn number(&self) -> Option<f64> {
        match self {
            Value::Number(number) => Some(number.get()),
            _ => None,
        }
    }

    pub fn finite(&self) -> Option<f64> {
        self.number().filter(|number| number.is_finite())
    }

    #[inline(always)]
    pub fn list(&self) -> Option<&[Value]> {
        match self {
            Value::List(items) => Some(items),
            _ => None,
        }
    }

    /// Returns the elements of a list, or an empty slice for any other value.
    #[inline(always)]
    pub fn items(&self) -> &[Value] {
        self.list().unwrap_or_default()
    }

    /// Reads a list of exactly `N` numbers.
    pub fn numbers<const N: usize>(&self) -> Option<[f64; N]> {
        let items: &[Value; N] = self.list()?.try_into().ok()?;
        let mut numbers = [0.0; N];
        for (number, item) in numbers.iter_mut().zip(items) {
            *number = item.number()?;
        }
        Some(numbers)
    }

    pub fn finite_numbers<const N: usize>(&self) -> Option<[f64; N]> {
        self.numbers().filter(|numbers| numbers.iter().all(|number| number.is_finite()))
    }

    /// Reads a list of three numbers, or a list of two that is completed with `z`.
    pub fn vector(&self, z: f64) -> Option<[f64; 3]> {
        self.numbers().or_else(|| self.numbers().map(|[x, y]| [x, y, z]))
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_undef(&self) -> bool {
        matches!(self, Value::Undef)
    }

    /// Tells whether this is `true` itself, and not merely a value that counts as true.
    pub fn is_true(&self) -> bool {
        matches!(self, Value::True)
    }

    /// Tells whether the value counts as true in a condition.
    #[inline(always)]
    pub fn is_truthy(&self) -> bool {
        match self {
            Value::True => true,
            Value::False | Value::Undef => false,
            _ => self.is_nonempty(),
        }
    }

    fn is_nonempty(&self) -> bool {
        match self {
            Value::Number(number) => number.get() != 0.0,
            Value::List(items) => !items.is_empty(),
            Value::Text(text) => !text.is_empty(),
            Value::Dictionary(members) => !members.is_empty(),
            _ => true,
        }
    }

    /// Tells whether the value holds a reference count.
    #[inline(always)]
    fn is_shared(&self) -> bool {
        !matches!(self, Value::Undef | Value::False | Value::True | Value::Number(_))
    }

    fn clone_other(&self) -> Value {
        match self {
            Value::Undef => Value::Undef,
            Value::False => Value::False,
            Value::True => Value::True,
            Value::Number(it) => Value::Number(*it),
            Value::List(it) => Value::List(it.clone()),
            Value::Text(it) => Value::Text(it.clone()),
            Value::Range(it) => Value::Range(it.clone()),
            Value::Function(it) => Value::Function(it.clone()),
            Value::Dictionary(it) => Value::Dictionary(it.clone()),
            Value::Record(it) => Value::Record(it.clone()),
            Value::Object(it) => Value::Object(it.clone()),
            Value::Native(it) => Value::Native(it.clone()),
        }
    }

    /// Drops the value, without a function call where there is nothing to free.
    #[inline(always)]
    pub fn discard(self) {
        if !self.is_shared() {
            std::mem::forget(self);
        }
    }

    /// Assigns a value, without a function call where there is nothing to free.
    #[inline(always)]
    pub fn set(&mut self, value: Value) {
        std::mem::replace(self, value).discard();
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Value::Undef => "undef",
            Value::False | Value::True => "a boolean",
            Value::Number(_) => "a number",
            Value::List(_) => "a list",
            Value::Text(_) => "a string",
            Value::Range(_) => "a range",
            Value::Function(_) | Value::Native(_) => "a function",
            Value::Record(_) => "a record",
            Value::Object(object) if object.is_shape() => "a shape",
            Value::Object(_) => "an object",
            Value::Dictionary(_) => "a dictionary",
        }
    }

    /// Tells whether no script can tell the two values apart. Unlike `==`, this separates 0 from -0 and
    /// matches NaN with NaN. It may return false for very large lists that are identical.
    pub fn is_identical(&self, other: &Value) -> bool {
        self.matches(other, &mut MAX_COMPARED.clone(), true)
    }

    /// Tells whether both values are numbers, or numbers in lists of the same lengths. It may return false
    /// for very large lists.
    pub fn has_same_dimensions(&self, other: &Value) -> bool {
        self.matches(other, &mut MAX_COMPARED.clone(), false)
    }

    fn matches(&self, other: &Value, budget: &mut usize, is_exact: bool) -> bool {
        match (self, other) {
            (Value::Number(a), Value::Number(b)) => !is_exact || a == b,
            (Value::List(a), Value::List(b)) if is_exact && Rc::ptr_eq(a, b) => true,
            // Only the table of meanings holds a list weakly. Such a list also stands for a shape of its own.
            (Value::List(a), Value::List(b)) if is_exact && Rc::weak_count(a) + Rc::weak_count(b) > 0 => {
                false
            }
            (Value::List(a), Value::List(b)) => {
                *budget = budget.saturating_sub(a.len());
                let alike = *budget > 0 && a.len() == b.len();
                alike && ensure_stack(|| a.iter().zip(b.iter()).all(|(a, b)| a.matches(b, budget, is_exact)))
            }
            _ if !is_exact => false,
            (Value::Range(a), Value::Range(b)) => a.parts().map(f64::to_bits) == b.parts().map(f64::to_bits),
            (Value::Dictionary(a), Value::Dictionary(b)) | (Value::Record(a), Value::Record(b)) => {
                Rc::ptr_eq(a, b)
            }
            (Value::Object(a), Value::Object(b)) => Rc::ptr_eq(a, b),
            _ => self == other,
        }
    }
}

/// This is written out because the derived `clone` is not inlined, and most values are numbers.
impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        match self {
            Value::Number(number) => Value::Number(*number),
            Value::List(items) => Value::List(items.clone()),
            _ => self.clone_other(),
        }
    }
}

/// This is the `==` of classic scripts. Objects must have been forced before they are compared.
impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Number(a), Value::Number(b)) => a.get() == b.get(),
            (Value::List(a), Value::List(b)) => **a == **b,
            (Value::Text(a), Value::Text(b)) => a[..] == b[..],
            (Value::Range(a), Value::Range(b)) => a.order(b).is_some_and(|order| order.is_eq()),
            (Value::Function(a), Value::Function(b)) => Rc::ptr_eq(a, b),
            (Value::Dictionary(a), Value::Dictionary(b)) => {
                Rc::ptr_eq(a, b) || ensure_stack(|| a.iter().eq(b.iter()))
            }
            (Value::Record(a), Value::Record(b)) => a == b,
            (Value::Object(a), Value::Object(b)) => a == b,
            (Value::Native(a), Value::Native(b)) => Rc::ptr_eq(a, b) || a.is_same_routine(b),
            (Value::Undef, Value::Undef) | (Value::False, Value::False) | (Value::True, Value::True) => true,
            _ => false,
        }
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(number: f64) -> Value {
        Value::Number(NumberBits(number.to_bits()))
    }
}

impl From<usize> for Value {
    #[inline(always)]
    fn from(count: usize) -> Value {
        (count as i64 as f64).into()
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        text.to_owned().into()
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value::Text(Rc::new(Str::new(text)))
    }
}

impl From<char> for Value {
    fn from(character: char) -> Value {
        character.to_string().into()
    }
}

impl From<Items> for Value {
    #[inline(always)]
    fn from(items: Items) -> Value {
        Value::List(Rc::new(items))
    }
}

impl From<Dictionary> for Value {
    fn from(members: Dictionary) -> Value {
        Value::Dictionary(Rc::new(members))
    }
}

impl<const N: usize> From<[f64; N]> for Value {
    fn from(numbers: [f64; N]) -> Value {
        numbers.into_iter().collect()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Value {
        items.into_iter().map(Into::into).collect::<Items>().into()
    }
}
