//! Splits MessagePack into tokens, as it is read.

use std::fmt;
use std::io::{BufRead, BufReader, Read};

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::tape::{Batch, Token};
use crate::formats::speckle::names;
use crate::shared::pipe::Producer;

/// A batch with this many tokens fits in the processor's cache.
const BATCH: usize = 1 << 14;

/// Returns `None` unless all of `source` is one value that JSON could hold, and about `depth` levels deep at most.
pub fn scan(source: &mut dyn Read, batches: &Producer<Batch>, depth: usize) -> Option<()> {
    let mut source = BufReader::with_capacity(1 << 16, source);
    let mut scanner = Scanner { batch: Batch::default(), batches };
    let mut deserializer = rmp_serde::Deserializer::new(&mut source);
    deserializer.set_max_depth(depth + 3);
    (&mut scanner).deserialize(&mut deserializer).ok()?;
    batches.send(&mut scanner.batch)?;
    source.fill_buf().ok()?.is_empty().then_some(())
}

struct Scanner<'p> {
    batch: Batch,
    batches: &'p Producer<Batch>,
}

impl Scanner<'_> {
    #[inline]
    fn push<E>(&mut self, token: Token) -> Result<(), E> {
        self.batch.tokens.push(token);
        Ok(())
    }

    #[inline]
    fn send_if_full<E: de::Error>(&mut self) -> Result<(), E> {
        if self.batch.tokens.len() >= BATCH {
            self.batches.send(&mut self.batch).ok_or_else(|| E::custom("the parser has stopped"))?;
            self.batch.tokens.clear();
            self.batch.text.clear();
        }
        Ok(())
    }

    /// Takes back the last token, if it is the key of a closure.
    fn pop_closure(&mut self) -> bool {
        let Batch { tokens, text } = &mut self.batch;
        let is_closure = |key: &mut Token| matches!(*key, Token::Text(start, _) if text[start as usize..] == *names::CLOSURE);
        tokens.pop_if(is_closure).is_some()
    }
}

impl<'de> DeserializeSeed<'de> for &mut Scanner<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.send_if_full()?;
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Scanner<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value that JSON can hold")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.push(Token::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<(), E> {
        self.push(Token::Bool(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<(), E> {
        self.push(Token::Int(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<(), E> {
        self.push(Token::unsigned(number))
    }

    fn visit_f64<E>(self, number: f64) -> Result<(), E> {
        self.push(Token::Float(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        let start = self.batch.text.len();
        self.batch.text.push_str(text);
        self.push(Token::text(start, start + text.len()).ok_or_else(|| E::custom("the text is too long"))?)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.batch.tokens.push(Token::List);
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.push(Token::End)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        self.batch.tokens.push(Token::Map);
        while map.next_key_seed(&mut *self)?.is_some() {
            if self.pop_closure() {
                map.next_value::<IgnoredAny>()?;
            } else {
                map.next_value_seed(&mut *self)?;
            }
        }
        self.push(Token::End)
    }
}
