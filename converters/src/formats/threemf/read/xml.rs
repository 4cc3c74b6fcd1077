//! Streams the XML of a part to a visitor. Only XML's own five entities are ever expanded.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;

use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{NamespaceResolver, QName, ResolveResult};
use quick_xml::{NsReader, XmlVersion, escape};

use crate::shared::text::{finite, unexpected};
use crate::{Limit, Limits, Place, ReadError};

/// The most bytes of one tag or text, which is held in memory whole.
pub(super) const LONGEST_EVENT: u64 = 64 << 20;

/// A line of a part.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub part: &'a str,
    pub line: usize,
}

impl Position<'_> {
    pub fn error(self, cause: impl fmt::Display) -> ReadError {
        ReadError::invalid(Place::Line(self.line), format!("in {:?}, {cause}", self.part))
    }
}

pub(super) enum Node<'a> {
    Open(Tag<'a>),
    Text(&'a str),
    /// The end of the innermost open element.
    Close,
}

pub(super) fn parse(
    source: impl Read,
    part: &str,
    limits: &Limits,
    mut visit: impl FnMut(Node<'_>) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let source = LineCounter { inner: BufReader::with_capacity(1 << 16, source), line: 1 };
    let mut reader = NsReader::from_reader(source.take(LONGEST_EVENT));
    let (mut buffer, mut depth) = (Vec::new(), 0_u64);
    loop {
        buffer.clear();
        reader.get_mut().set_limit(LONGEST_EVENT);
        let at = Position { part, line: reader.get_ref().get_ref().line };
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 {
            return Err(at.error(format!("a tag or a text is longer than {} MB", LONGEST_EVENT >> 20)));
        }
        let namespaces = reader.resolver();
        match event.map_err(|error| at.error(error.to_string().escape_debug()))? {
            Event::Start(start) => {
                depth += 1;
                limits.check(Limit::Nesting, depth).map_err(|error| error.at(Place::Line(at.line)))?;
                visit(Node::Open(Tag { start: &start, namespaces, at }))?;
            }
            Event::Empty(start) => {
                visit(Node::Open(Tag { start: &start, namespaces, at }))?;
                visit(Node::Close)?;
            }
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                visit(Node::Close)?;
            }
            Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                let text = escape::unescape(&reference);
                visit(Node::Text(
                    &text.map_err(|_| at.error(unexpected(&reference, "an entity of XML itself")))?,
                ))?;
            }
            Event::DocType(_) => return Err(at.error("there is a DOCTYPE, which 3MF does not allow")),
            Event::Eof if depth > 0 => return Err(at.error("the XML ends in the middle of an element")),
            Event::Eof => return Ok(()),
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
        }
    }
}

/// The start of an element.
pub(super) struct Tag<'a> {
    start: &'a BytesStart<'a>,
    namespaces: &'a NamespaceResolver,
    pub at: Position<'a>,
}

impl<'a> Tag<'a> {
    /// Its namespace and its local name.
    pub fn name(&self) -> (&'a str, &'a str) {
        let (namespace, local) = self.namespaces.resolve_element(self.start.name());
        (bound(namespace).unwrap_or_default(), local.into_inner())
    }

    pub fn namespace_of(&self, prefix: &str) -> Option<&'a str> {
        bound(self.namespaces.resolve_element(QName(&format!("{prefix}:_"))).0)
    }

    /// The attributes with these names, found in one pass.
    pub fn fields<const N: usize>(&self, names: [&'static str; N]) -> Result<[Field<'a>; N], ReadError> {
        self.fields_and_others(names).map(|(fields, _)| fields)
    }

    /// The same as [`fields`](Self::fields), and whether the tag has other attributes too.
    pub fn fields_and_others<const N: usize>(
        &self,
        names: [&'static str; N],
    ) -> Result<([Field<'a>; N], bool), ReadError> {
        let mut fields = names.map(|name| Field { name, text: None, at: self.at });
        let mut has_others = false;
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| self.at.error(error))?;
            match fields.iter_mut().find(|field| field.name == attribute.key.0) {
                Some(field) => field.text = Some(self.value(&attribute)?),
                None => has_others = true,
            }
        }
        Ok((fields, has_others))
    }

    /// An attribute that an extension adds.
    pub fn foreign_text(&self, namespace: &str, name: &str) -> Result<Option<Cow<'a, str>>, ReadError> {
        let found = self.start.attributes().with_checks(false).map_while(Result::ok).find(|attribute| {
            let (its_namespace, local) = self.namespaces.resolve_attribute(attribute.key);
            local.into_inner() == name && bound(its_namespace) == Some(namespace)
        });
        found.map(|attribute| self.value(&attribute)).transpose()
    }

    fn value(&self, attribute: &Attribute<'a>) -> Result<Cow<'a, str>, ReadError> {
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        value.map_err(|error| self.at.error(error.to_string().escape_debug()))
    }
}

fn bound(namespace: ResolveResult<'_>) -> Option<&str> {
    match namespace {
        ResolveResult::Bound(namespace) => Some(namespace.0),
        ResolveResult::Unbound | ResolveResult::Unknown(_) => None,
    }
}

/// An attribute that a tag may have.
pub(super) struct Field<'a> {
    name: &'static str,
    pub text: Option<Cow<'a, str>>,
    at: Position<'a>,
}

impl Field<'_> {
    /// Its text, unless that is empty.
    pub fn into_text(self) -> Option<String> {
        self.text.filter(|text| !text.is_empty()).map(String::from)
    }

    /// Its value, if it is there. `expected` describes the texts that `parse` takes.
    pub fn optional<T>(
        &self,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, ReadError> {
        let Some(text) = &self.text else { return Ok(None) };
        let error = || self.at.error(unexpected(text, &format!("{expected} as `{}`", self.name)));
        parse(text.trim()).map(Some).ok_or_else(error)
    }

    pub fn required<T>(&self, expected: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T, ReadError> {
        let value = self.optional(expected, parse)?;
        value.ok_or_else(|| self.at.error(format!("the attribute `{}` is missing", self.name)))
    }

    pub fn optional_index(&self) -> Result<Option<u32>, ReadError> {
        self.optional("a whole number", |text| text.parse().ok())
    }

    pub fn index(&self) -> Result<u32, ReadError> {
        self.required("a whole number", |text| text.parse().ok())
    }

    pub fn number(&self) -> Result<f64, ReadError> {
        self.required("a finite number", finite)
    }

    pub fn numbers<T: FromStr>(&self) -> Result<Vec<T>, ReadError> {
        self.required("a list of numbers", |text| {
            text.split_whitespace().map(|word| word.parse().ok()).collect()
        })
    }
}

struct LineCounter<R> {
    inner: BufReader<R>,
    line: usize,
}

impl<R: Read> Read for LineCounter<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl<R: Read> BufRead for LineCounter<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.inner.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.line += self.inner.buffer().iter().take(amount).filter(|&&byte| byte == b'\n').count();
        self.inner.consume(amount);
    }
}
