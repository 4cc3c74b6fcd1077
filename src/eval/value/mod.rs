//! The values of scripts: two words each, immutable, shared by reference count.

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

/// A list that holds another twice, sixty levels down, takes no room but for ever to compare.
const MAX_COMPARED: usize = 1 << 20;

/// Every variant holds one integer-like word or nothing, which lets a value travel in two registers.
/// That is why truth has two variants, and a number is kept as bits.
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
    Dictionary(Rc<Dictionary>),
    Record(Rc<Dictionary>),
    /// A shape or an object.
    Object(Rc<Object>),
    /// A function that no script has written as one.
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

/// A point, a colour or a matrix row takes one allocation.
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

    /// The elements of a list, and none for any other value.
    #[inline(always)]
    pub fn items(&self) -> &[Value] {
        self.list().unwrap_or_default()
    }

    /// A list of exactly `N` numbers.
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

    /// A list of three numbers, or of two that `z` completes.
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

    /// Whether this is `true` itself, and not merely something that counts as true.
    pub fn is_true(&self) -> bool {
        matches!(self, Value::True)
    }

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

    /// Like `drop`, without a call where there is nothing to free.
    #[inline(always)]
    pub fn discard(self) {
        if !self.is_shared() {
            std::mem::forget(self);
        }
    }

    /// Like an assignment, without a call where there is nothing to free.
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

    /// Whether no script can tell the two apart. Unlike `==`, this separates 0 from -0 and matches NaN.
    /// It may say no to very large lists.
    pub fn is_identical(&self, other: &Value) -> bool {
        self.matches(other, &mut MAX_COMPARED.clone(), true)
    }

    /// Whether both are numbers, in lists of the same lengths. It may say no to very large lists.
    pub fn has_same_dimensions(&self, other: &Value) -> bool {
        self.matches(other, &mut MAX_COMPARED.clone(), false)
    }

    fn matches(&self, other: &Value, budget: &mut usize, is_exact: bool) -> bool {
        match (self, other) {
            (Value::Number(a), Value::Number(b)) => !is_exact || a == b,
            (Value::List(a), Value::List(b)) if is_exact && Rc::ptr_eq(a, b) => true,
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

/// By hand, because the derived one is not inlined, and most values are numbers.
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

/// The `==` of scripts.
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
