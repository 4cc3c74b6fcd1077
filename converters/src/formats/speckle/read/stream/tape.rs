//! The tokens of a file, in batches, and a serde deserializer that reads them.

use serde::de::value::Error;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::shared::pipe::Consumer;

/// A value, or the start or the end of one. A map holds a text before each value. Closures are left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Null,
    Bool(bool),
    Int(i64),
    /// A number that is too large for `Int`.
    UInt(u64),
    Float(f64),
    /// Where it starts and ends in the text of the batch.
    Text(u32, u32),
    List,
    Map,
    End,
}

impl Token {
    /// Returns `None` if the text of the batch is too long.
    pub fn text(start: usize, end: usize) -> Option<Self> {
        Some(Self::Text(start.try_into().ok()?, end.try_into().ok()?))
    }

    pub fn unsigned(number: u64) -> Self {
        i64::try_from(number).map_or(Self::UInt(number), Self::Int)
    }
}

/// Consecutive tokens, which may start and end anywhere in an object.
#[derive(Default)]
pub struct Batch {
    pub tokens: Vec<Token>,
    pub text: String,
}

/// The tokens that are left of a batch, and its text.
pub struct Ahead<'b> {
    pub tokens: &'b [Token],
    pub text: &'b str,
}

pub struct Tape {
    batches: Consumer<Batch>,
    batch: Batch,
    next: usize,
}

impl Tape {
    pub(super) fn new(batches: Consumer<Batch>) -> Self {
        Self { batches, batch: Batch::default(), next: 0 }
    }

    #[inline]
    pub fn peek(&mut self) -> Option<Token> {
        while self.next == self.batch.tokens.len() {
            self.batches.receive(&mut self.batch)?;
            self.next = 0;
        }
        Some(self.batch.tokens[self.next])
    }

    pub fn ahead(&self) -> Ahead<'_> {
        Ahead { tokens: &self.batch.tokens[self.next..], text: &self.batch.text }
    }

    /// Passes tokens that are [ahead](Self::ahead).
    #[inline]
    pub fn skip(&mut self, count: usize) {
        self.next += count;
    }
}

impl<'de> Deserializer<'de> for &mut Tape {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let missing = || de::Error::custom("a value is missing");
        let token = self.peek().ok_or_else(missing)?;
        self.skip(1);
        match token {
            Token::Null => visitor.visit_unit(),
            Token::Bool(truth) => visitor.visit_bool(truth),
            Token::Int(number) => visitor.visit_i64(number),
            Token::UInt(number) => visitor.visit_u64(number),
            Token::Float(number) => visitor.visit_f64(number),
            Token::Text(start, end) => visitor.visit_str(&self.batch.text[start as usize..end as usize]),
            Token::List => visitor.visit_seq(self),
            Token::Map => visitor.visit_map(self),
            Token::End => Err(missing()),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> SeqAccess<'de> for Tape {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        if matches!(self.peek(), Some(Token::End)) {
            self.skip(1);
            return Ok(None);
        }
        seed.deserialize(self).map(Some)
    }
}

impl<'de> MapAccess<'de> for Tape {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        self.next_element_seed(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self)
    }
}
