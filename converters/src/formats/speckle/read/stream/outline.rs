//! Parts the tokens of an instance into its own values, and what it shares with its
//! [family](crate::formats::speckle::family).

use std::mem;

use scadkit_objects::Value;
use smallvec::SmallVec;

use super::tape::{Ahead, Token};
use crate::formats::speckle::family::Fingerprint;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::read::variants::{Own, may_differ};

/// An object with more tokens than this is hardly like any other.
const LONGEST: usize = 1_024;

/// An instance that can be a variant or a prototype.
pub struct Outlined<'b> {
    pub id: &'b str,
    pub family: u128,
    pub own: Own,
    /// How many tokens it has.
    pub length: usize,
}

#[derive(Default)]
pub struct Outline(Fingerprint);

impl Outline {
    /// Returns `None` unless the tokens start with a whole instance that has an id, has its matrix inside it,
    /// lists no objects, and has no member that the reader would have to undo.
    pub fn of_instance<'b>(&mut self, Ahead { tokens, text }: Ahead<'b>) -> Option<Outlined<'b>> {
        self.0.clear();
        let tokens = &tokens[..LONGEST.min(tokens.len())];
        let mut cursor = Cursor { tokens, text, next: 0, shared: &mut self.0 };
        let (mut id, mut is_instance, mut matrix, mut values) = (None, false, None, Vec::new());
        cursor.members(|cursor, name| {
            match name {
                names::ID => id = Some(cursor.own_text()?),
                names::TYPE => {
                    is_instance = RecordKind::of(cursor.shared_text()?) == RecordKind::Instance;
                    is_instance.then_some(())?;
                }
                names::TRANSFORM_MEMBER => matrix = Some(cursor.transform()?),
                _ => match may_differ(name).then(|| cursor.own_value()).flatten() {
                    Some(value) => values.push(value),
                    None => cursor.shared_value()?,
                },
            }
            Some(())
        })?;
        let (own, length) = (Own { matrix: matrix?, values: values.into() }, cursor.next);
        is_instance.then_some(Outlined { id: id?, family: self.0.family(), own, length })
    }
}

struct Cursor<'b, 'f> {
    tokens: &'b [Token],
    text: &'b str,
    next: usize,
    /// Gets the sort of each token, and the value of those that the family shares.
    shared: &'f mut Fingerprint,
}

impl<'b> Cursor<'b, '_> {
    #[inline]
    fn peek(&self) -> Option<Token> {
        self.tokens.get(self.next).copied()
    }

    /// Takes the next token, without regard to the family.
    #[inline]
    fn take(&mut self) -> Option<Token> {
        self.peek().inspect(|_| self.next += 1)
    }

    #[inline]
    fn own_text(&mut self) -> Option<&'b str> {
        let Token::Text(start, end) = self.take()? else { return None };
        self.text.get(start as usize..end as usize)
    }

    #[inline]
    fn shared_text(&mut self) -> Option<&'b str> {
        self.own_text().inspect(|text| self.shared.add((b'"', text)))
    }

    /// Takes a map, with `take_value` called after each name.
    #[inline]
    fn members(&mut self, mut take_value: impl FnMut(&mut Self, &'b str) -> Option<()>) -> Option<()> {
        let mut seen = SmallVec::<[&str; 12]>::new();
        matches!(self.take()?, Token::Map).then(|| self.shared.add(b'{'))?;
        while !matches!(self.peek()?, Token::End) {
            // A closure is only seen here if its name had an escape.
            let name = self.shared_text()?;
            if seen.contains(&name) || names::MARKERS.contains(&name) || name == names::CLOSURE {
                return None;
            }
            seen.push(name);
            take_value(self, name)?;
        }
        self.shared.add(b'}');
        self.take().map(drop)
    }

    /// Takes the next value if it is a text or a number.
    fn own_value(&mut self) -> Option<Value> {
        let token = self.peek()?;
        let value = match token {
            Token::Int(number) => Value::Int(number),
            Token::UInt(number) => Value::UInt(number),
            Token::Float(number) => Value::Float(number),
            Token::Text(start, end) => self.text.get(start as usize..end as usize)?.into(),
            _ => return None,
        };
        self.next += 1;
        self.shared.add((b'?', matches!(token, Token::Text(..))));
        Some(value)
    }

    fn shared_value(&mut self) -> Option<()> {
        let mut is_list = SmallVec::<[bool; 16]>::new();
        loop {
            let token = self.take()?;
            self.shared.add(mem::discriminant(&token));
            match token {
                Token::Null => {}
                Token::Bool(truth) => self.shared.add(truth),
                Token::Int(number) => self.shared.add(number),
                Token::UInt(number) => self.shared.add(number),
                Token::Float(number) => self.shared.add(number.to_bits()),
                Token::Text(start, end) => self.shared.add(self.text.get(start as usize..end as usize)?),
                // It may be a chunk, whose copies have to be counted.
                Token::Map if is_list.last() == Some(&true) => return None,
                Token::List | Token::Map => is_list.push(matches!(token, Token::List)),
                Token::End => _ = is_list.pop()?,
            }
            if is_list.is_empty() {
                return Some(());
            }
        }
    }

    /// Takes an object with a matrix, or the bare numbers that early files have.
    fn transform(&mut self) -> Option<[f64; 16]> {
        if matches!(self.peek()?, Token::List) {
            return self.matrix();
        }
        let (mut is_object, mut matrix) = (false, None);
        self.members(|cursor, name| {
            match name {
                names::ID if matches!(cursor.peek()?, Token::Text(..)) => _ = cursor.own_text(),
                names::TYPE => is_object = cursor.shared_text()? != names::REFERENCE,
                _ if name == names::MATRIX[0] => matrix = Some(cursor.matrix()?),
                _ => cursor.shared_value()?,
            }
            Some(())
        })?;
        matrix.filter(|_| is_object)
    }

    fn matrix(&mut self) -> Option<[f64; 16]> {
        let [Token::List, numbers @ .., Token::End] = self.tokens[self.next..].first_chunk::<18>()? else {
            return None;
        };
        let mut matrix = [0.0; 16];
        for (entry, number) in matrix.iter_mut().zip(numbers) {
            *entry = match *number {
                Token::Float(number) => number,
                Token::Int(number) => number as f64,
                _ => return None,
            };
        }
        self.next += numbers.len() + 2;
        self.shared.add(b'[');
        Some(matrix)
    }
}
