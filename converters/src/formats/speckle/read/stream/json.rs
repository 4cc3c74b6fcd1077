//! Splits JSON into tokens, a block of the file at a time.
//!
//! serde_json either needs the whole text, or takes it from a reader byte by byte. This scanner gives the same
//! values as it does, accepts nothing that it refuses, and leaves escapes to it.

use std::io::Read;
use std::mem;

use super::DEPTH;
use super::json_number::{Stop, number};
use super::tape::{Batch, Token};
use crate::formats::speckle::names;
use crate::shared::pipe::Producer;

/// A block and its tokens fit in the processor's cache.
const BLOCK: usize = 1 << 17;

/// Returns `None` unless all of `source` is one JSON list or object.
pub fn scan(source: &mut dyn Read, batches: &Producer<Batch>) -> Option<()> {
    let (mut scanner, mut batch, mut rest) = (Scanner::default(), Batch::default(), Vec::new());
    source.take(3).read_to_end(&mut rest).ok()?;
    if rest == "\u{feff}".as_bytes() {
        rest.clear();
    }
    loop {
        // The blocks double for as long as a token does not fit.
        let (mut block, wanted) = (mem::take(&mut batch.text).into_bytes(), BLOCK.max(rest.len()));
        block.clear();
        block.append(&mut rest);
        block.reserve(wanted);
        let is_last = source.take(wanted as u64).read_to_end(&mut block).ok()? < wanted;

        batch.tokens.clear();
        let scanned = scanner.scan(&block, &mut batch.tokens)?;
        rest.extend(block.drain(scanned..));
        batch.text = String::from_utf8(block).ok()?;
        for position in scanner.escaped.drain(..) {
            unescape(&mut batch, position)?;
        }
        batches.send(&mut batch)?;
        if is_last {
            return (rest.is_empty() && scanner.expected == Expected::Nothing).then_some(());
        }
    }
}

fn unescape(batch: &mut Batch, position: usize) -> Option<()> {
    let Token::Text(start, end) = batch.tokens[position] else { return None };
    let text: String = serde_json::from_str(&batch.text[start as usize - 1..=end as usize]).ok()?;
    batch.tokens[position] = Token::text(batch.text.len(), batch.text.len() + text.len())?;
    batch.text.push_str(&text);
    Some(())
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Expected {
    #[default]
    Value,
    ValueOrEnd,
    Key,
    KeyOrEnd,
    Colon,
    CommaOrEnd,
    Nothing,
}

/// What is kept from one block to the next.
#[derive(Default)]
struct Scanner {
    expected: Expected,
    /// The closing bracket of each list and object that is open.
    open: Vec<u8>,
    /// While a closure is passed over: how many brackets are open around it.
    closure_depth: Option<usize>,
    /// The positions of the tokens whose text still has its escapes.
    escaped: Vec<usize>,
}

impl Scanner {
    /// Adds the complete tokens of `block`, and returns how many bytes they take.
    fn scan(&mut self, block: &[u8], tokens: &mut Vec<Token>) -> Option<usize> {
        let mut at = 0;
        while at < block.len() {
            match self.step(block, at, tokens) {
                Ok(end) => at = end,
                Err(Stop::Cut) => break,
                Err(Stop::Invalid) => return None,
            }
        }
        Some(at)
    }

    /// Takes the token or the punctuation that starts at `at`, and returns where it ends.
    #[inline(always)]
    fn step(&mut self, block: &[u8], at: usize, tokens: &mut Vec<Token>) -> Result<usize, Stop> {
        use Expected::{Colon, CommaOrEnd, Key, KeyOrEnd, Nothing, Value, ValueOrEnd};

        let (token, end) = match (block[at], self.expected) {
            (b'"', Key | KeyOrEnd) => {
                let (token, end) = self.text(block, at, tokens.len())?;
                if self.closure_depth.is_none() {
                    if block[at + 1..end - 1] == *names::CLOSURE.as_bytes() {
                        self.closure_depth = Some(self.open.len());
                    } else {
                        tokens.push(token);
                    }
                }
                // Taking the colon at once saves a step.
                let has_colon = block.get(end) == Some(&b':');
                self.expected = if has_colon { Value } else { Colon };
                return Ok(end + usize::from(has_colon));
            }
            (b'"', Value | ValueOrEnd) => self.text(block, at, tokens.len())?,
            (b'-' | b'0'..=b'9', Value | ValueOrEnd) => number(block, at)?,
            (b'n', Value | ValueOrEnd) => (Token::Null, word(block, at, b"null")?),
            (b't', Value | ValueOrEnd) => (Token::Bool(true), word(block, at, b"true")?),
            (b'f', Value | ValueOrEnd) => (Token::Bool(false), word(block, at, b"false")?),
            (bracket @ (b'[' | b'{'), Value | ValueOrEnd) if self.open.len() < DEPTH => {
                let (token, close, expected) = if bracket == b'[' {
                    (Token::List, b']', ValueOrEnd)
                } else {
                    (Token::Map, b'}', KeyOrEnd)
                };
                if self.closure_depth.is_none() {
                    tokens.push(token);
                }
                self.open.push(close);
                self.expected = expected;
                return Ok(at + 1);
            }
            (bracket @ (b']' | b'}'), CommaOrEnd | ValueOrEnd | KeyOrEnd) => {
                self.open.pop().filter(|&close| close == bracket).ok_or(Stop::Invalid)?;
                (Token::End, at + 1)
            }
            (b',', CommaOrEnd) => {
                self.expected = self.after_comma();
                return Ok(at + 1);
            }
            (b':', Colon) => {
                self.expected = Value;
                return Ok(at + 1);
            }
            (byte, _) if is_space(byte) => {
                return Ok(at + block[at..].iter().take_while(|&&byte| is_space(byte)).count());
            }
            _ => return Err(Stop::Invalid),
        };

        // A value has ended.
        match self.closure_depth {
            None => tokens.push(token),
            Some(depth) if depth == self.open.len() => self.closure_depth = None,
            Some(_) => {}
        }
        let (expected, end) = match block.get(end) {
            _ if self.open.is_empty() => (Nothing, end),
            Some(b',') => (self.after_comma(), end + 1),
            _ => (CommaOrEnd, end),
        };
        self.expected = expected;
        Ok(end)
    }

    #[inline(always)]
    fn after_comma(&self) -> Expected {
        if self.open.last() == Some(&b'}') { Expected::Key } else { Expected::Value }
    }

    /// The string that starts at `at`, and where it ends. Its token will have this `position`.
    #[inline(always)]
    fn text(&mut self, block: &[u8], at: usize, position: usize) -> Result<(Token, usize), Stop> {
        let (mut end, mut is_escaped) = (find_special(block, at + 1).ok_or(Stop::Cut)?, false);
        while block[end] == b'\\' {
            (end, is_escaped) = (find_special(block, end + 2).ok_or(Stop::Cut)?, true);
        }
        // An escape in a closure would never be checked.
        if block[end] != b'"' || (is_escaped && self.closure_depth.is_some()) {
            return Err(Stop::Invalid);
        }
        if is_escaped {
            self.escaped.push(position);
        }
        Ok((Token::text(at + 1, end).ok_or(Stop::Invalid)?, end + 1))
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}

/// The position of the next quote, backslash or control character. Eight bytes are tested at once.
#[inline(always)]
fn find_special(block: &[u8], mut at: usize) -> Option<usize> {
    let each = |byte| u64::from_le_bytes([byte; 8]);
    // Sets the top bit of the first byte that is less than `bound`, and of none before it.
    let below = |bytes: u64, bound| bytes.wrapping_sub(each(bound)) & !bytes & each(0x80);
    while let Some(&bytes) = block.get(at..)?.first_chunk() {
        let bytes = u64::from_le_bytes(bytes);
        let found = below(bytes ^ each(b'"'), 1) | below(bytes ^ each(b'\\'), 1) | below(bytes, b' ');
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    block[at..].iter().position(|byte| matches!(byte, b'"' | b'\\' | ..b' ')).map(|offset| at + offset)
}

fn word(block: &[u8], at: usize, word: &[u8]) -> Result<usize, Stop> {
    let found = block.get(at..at + word.len()).ok_or(Stop::Cut)?;
    if found == word { Ok(at + word.len()) } else { Err(Stop::Invalid) }
}
