//! Errors and warnings about a script, and how they are shown.
//!
//! Code that finds a problem makes a [`Fault`], which refers to the source by spans. [`Fault::resolve`]
//! turns it into a [`Diagnostic`], which holds copies of the lines and so outlives the sources. Of this
//! crate, the module imports only `source`.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use scadkit_converters::{Limit, LimitError, ReadError};
use scadkit_objects::ModelError;

use crate::source::{Sources, Span};

/// The number of calls that are shown at each end of a long trace.
const TRACE_ENDS: usize = 6;

/// An error or a warning whose places are still spans.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub message: String,
    pub span: Option<Span>,
    /// A second place that is involved, with a label for it.
    pub related: Option<(Span, &'static str)>,
    pub hints: Vec<String>,
    /// The calls that led here, innermost first.
    pub trace: Vec<Span>,
    pub cause: Cause,
}

/// The cause of a fault, where a caller acts on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    Syntax { wants_semicolon: bool },
    Limit(Limit),
    Cancelled,
    Other,
}

impl From<ModelError> for Fault {
    fn from(error: ModelError) -> Fault {
        let error = ReadError::from(error);
        Fault { cause: error.limit().map_or(Cause::Other, Cause::Limit), ..Fault::of(error) }
    }
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Fault {
        Fault {
            message: message.into(),
            span: None,
            related: None,
            hints: vec![],
            trace: vec![],
            cause: Cause::Other,
        }
    }

    pub fn of(error: impl Display) -> Fault {
        Fault::new(error.to_string())
    }

    pub fn at(span: Span, message: impl Into<String>) -> Fault {
        Fault { span: Some(span), ..Fault::new(message) }
    }

    /// Makes a fault with a message such as "the limit on sides is 100, and {how}".
    pub fn limit_exceeded(error: LimitError, span: impl Into<Option<Span>>, how: impl Display) -> Fault {
        Fault {
            span: span.into(),
            cause: Cause::Limit(error.limit),
            ..Fault::new(format!("{error}, and {how}"))
        }
    }

    pub fn hint(mut self, hint: impl Into<Option<String>>) -> Fault {
        self.hints.extend(hint.into());
        self
    }

    /// Looks up the spans in `sources`, and shortens a long trace.
    pub fn resolve(mut self, severity: Severity, sources: &Sources) -> Diagnostic {
        self.trace.dedup();
        let calls_left_out = self.trace.len().saturating_sub(2 * TRACE_ENDS);
        if calls_left_out > 0 {
            self.trace.drain(TRACE_ENDS..TRACE_ENDS + calls_left_out);
        }
        Diagnostic(Box::new(Details {
            severity,
            message: self.message,
            location: self.span.map(|span| Location::new(sources, span)),
            related: self.related.map(|(span, label)| (Location::new(sources, span), label)),
            hints: self.hints,
            trace: self.trace.into_iter().map(|span| Location::new(sources, span)).collect(),
            calls_left_out,
            cause: self.cause,
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Severity {
    Warning,
    Error,
}

/// A place in a script.
#[derive(Clone, Debug)]
pub struct Location {
    file: String,
    line: usize,
    text: String,
    marked: Range<usize>,
}

impl Location {
    fn new(sources: &Sources, span: Span) -> Location {
        let source = sources.containing(span);
        let (text, marked) = source.excerpt(span);
        Location { file: source.name.clone(), line: source.line(span), text: text.into(), marked }
    }

    /// The file's path, from the main script's folder or from a library folder.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.text[..self.marked.start].chars().count() + 1
    }

    /// Returns the marked text, cut to fit on one line of a trace.
    fn summary(&self) -> String {
        const WIDTH: usize = 60;
        let marked = &self.text[self.marked.clone()];
        match marked.char_indices().nth(WIDTH) {
            Some((cut, _)) => format!("{}…", &marked[..cut]),
            None => marked.into(),
        }
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column())
    }
}

/// An error in a script, or a warning about it. It displays with an excerpt of the source.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    severity: Severity,
    message: String,
    location: Option<Location>,
    related: Option<(Location, &'static str)>,
    hints: Vec<String>,
    trace: Vec<Location>,
    calls_left_out: usize,
    cause: Cause,
}

impl Diagnostic {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong, if one place is to blame.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// What may help.
    pub fn hints(&self) -> &[String] {
        &self.0.hints
    }

    /// The limit that has been passed, if that is the fault.
    pub fn limit(&self) -> Option<Limit> {
        if let Cause::Limit(limit) = self.0.cause { Some(limit) } else { None }
    }

    /// The same text as `to_string` gives, coloured for a terminal.
    pub fn to_ansi(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let details = &*self.0;
        let level = if details.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let primary = details.location.iter().map(|place| (place, AnnotationKind::Primary, None));
        let related =
            details.related.iter().map(|(place, label)| (place, AnnotationKind::Context, Some(*label)));
        let excerpt = primary.chain(related).map(|(place, kind, label)| {
            let snippet = Snippet::source(&place.text).path(&place.file).line_start(place.line);
            snippet.annotation(kind.span(place.marked.clone()).label(label))
        });
        let mut trace: Vec<_> =
            details.trace.iter().map(|call| format!("in `{}` at {call}", call.summary())).collect();
        if details.calls_left_out > 0 {
            trace.insert(TRACE_ENDS, format!("in {} more calls", details.calls_left_out));
        }
        let group = Group::with_title(level.primary_title(&details.message))
            .elements(excerpt)
            .elements(trace.iter().map(|call| Level::NOTE.no_name().message(call)))
            .elements(details.hints.iter().map(|hint| Level::HELP.message(hint)));
        renderer.render(&[group])
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl std::error::Error for Diagnostic {}

/// Something for the user that does not stop the work.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Message {
    /// What a call of `echo` prints after `ECHO: `.
    Echo(String),
    /// A mistake that does not stop the script. Each is given once, however often it recurs.
    Warning(Diagnostic),
    /// What a format could not carry.
    Note(String),
}

/// Returns a "did you mean" hint with the candidate nearest to a misspelt `name`, if one is near enough.
pub(crate) fn suggest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let distance = |candidate: &str| strsim::osa_distance(&name.to_lowercase(), &candidate.to_lowercase());
    let others = candidates.into_iter().filter(|&candidate| candidate != name);
    let (distance, nearest) = others.map(|candidate| (distance(candidate), candidate)).min()?;
    (distance <= name.len() / 3).then(|| format!("did you mean `{nearest}`?"))
}
