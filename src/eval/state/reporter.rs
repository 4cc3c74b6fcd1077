//! The messages of a running script: echoes, notes, warnings, and the error that stops it.
//!
//! The two dialects differ in what a mistake means. `cube("a")` is a warning in classic code, which then
//! goes on, and an error in OpenSCAD2. [`Reporter::report`] decides by the file that the mistake is in,
//! so its callers need not know the dialect.

use rustc_hash::FxHashSet;
use scadkit_converters::{Limit, Limits};

use crate::diagnostic::{Cause, Diagnostic, Fault, Message, Severity};
use crate::syntax::{Dialect, Sources, Span};

/// Proof that the script has failed. The [`Reporter`] holds the reason, so that an `Outcome<Value>` is no
/// larger than a value and still fits in two registers.
#[derive(Debug)]
pub struct Halt(());

/// The result of anything that can stop the script.
pub type Outcome<T> = Result<T, Halt>;

/// Sends messages to the listener. It owns the source texts, because every message quotes from them.
pub struct Reporter<'w> {
    sources: Sources,
    limits: Limits,
    listener: &'w mut dyn FnMut(Message),
    /// The place and text of each warning so far, so that none is given twice.
    warned: FxHashSet<(Option<Span>, String)>,
    /// The error that is unwinding the calls, if there is one.
    fault: Option<Fault>,
}

impl<'w> Reporter<'w> {
    pub fn new(limits: Limits, listener: &'w mut dyn FnMut(Message)) -> Self {
        Reporter { sources: Sources::default(), limits, listener, warned: FxHashSet::default(), fault: None }
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub fn sources_mut(&mut self) -> &mut Sources {
        &mut self.sources
    }

    pub fn echo(&mut self, text: String) {
        (self.listener)(Message::Echo(text));
    }

    /// Sends a note. Unlike a warning, a note does not trip `--hardwarnings`, so it suits what OpenSCAD is
    /// silent about.
    pub fn note(&mut self, text: String) {
        (self.listener)(Message::Note(text));
    }

    /// Reports a mistake that has no hint. See [`Reporter::report`].
    #[cold]
    pub fn warn(&mut self, span: Span, message: impl Into<String>) -> Outcome<()> {
        self.report(Fault::at(span, message), || None)
    }

    /// Reports a mistake in an expression, which in classic code then has the default value, `undef`.
    #[cold]
    pub fn warn_or_default<T: Default>(&mut self, span: Span, message: impl Into<String>) -> Outcome<T> {
        self.warn(span, message).map(|()| T::default())
    }

    /// Reports a mistake: as an error in OpenSCAD2, and as a warning in classic code. A hint can be slow to
    /// find, so `hint` is not called for a warning that has been given before.
    #[cold]
    pub fn report(&mut self, fault: Fault, hint: impl FnOnce() -> Option<String>) -> Outcome<()> {
        if fault.span.is_some_and(|span| self.sources.containing(span).dialect == Dialect::OpenScad2) {
            return Err(self.fail(fault.hint(hint())));
        }
        if !self.warned.contains(&(fault.span, fault.message.clone())) {
            self.lint(fault.hint(hint()));
        }
        Ok(())
    }

    /// Warns of code that is suspicious but may be meant. A lint stops neither dialect.
    #[cold]
    pub fn lint(&mut self, fault: Fault) {
        if self.warned.insert((fault.span, fault.message.clone())) {
            (self.listener)(Message::Warning(fault.resolve(Severity::Warning, &self.sources)));
        }
    }

    /// Records the error that stops the script. The caller returns the [`Halt`].
    #[cold]
    pub fn fail(&mut self, fault: Fault) -> Halt {
        self.fault = Some(fault);
        Halt(())
    }

    /// Passes `outcome` on. If it is a failure, the call at `span` is added to the error's trace.
    #[inline(always)]
    pub fn traced<T>(&mut self, span: Span, outcome: Outcome<T>) -> Outcome<T> {
        if outcome.is_err() {
            self.extend_trace(span);
        }
        outcome
    }

    #[cold]
    fn extend_trace(&mut self, span: Span) {
        if let Some(fault) = self.fault.as_mut().filter(|fault| fault.span != Some(span)) {
            fault.trace.push(span);
        }
    }

    /// Takes back an error, so that the caller can try something else. An exceeded limit or a cancellation
    /// stays an error.
    pub fn recover(&mut self, halt: Halt) -> Outcome<Fault> {
        self.fault.take_if(|fault| !matches!(fault.cause, Cause::Limit(_) | Cause::Cancelled)).ok_or(halt)
    }

    /// Exchanges a [`Halt`] for the error that caused it.
    pub fn take_error(&mut self, _: Halt) -> Diagnostic {
        self.fault.take().expect("only `fail` makes a `Halt`").resolve(Severity::Error, &self.sources)
    }

    /// Fails because a recursion has exceeded `limit`.
    #[cold]
    pub fn endless_recursion(&mut self, span: Span, limit: Limit) -> Halt {
        let hint = "check that the recursion has a case that ends it, and that its arguments get there";
        let fault =
            Fault { cause: Cause::Limit(limit), ..Fault::at(span, "this recursion is endless, or too deep") };
        self.fail(fault.hint(hint.to_owned()).hint(self.limits.passed(limit).to_string()))
    }

    /// Fails with a message such as "the limit on sides is 100, and {how}".
    #[cold]
    pub fn limit_exceeded(&mut self, limit: Limit, span: Span, how: impl std::fmt::Display) -> Halt {
        self.fail(Fault::limit_exceeded(self.limits.passed(limit), span, how))
    }

    /// Fails if a list or a string of this length would exceed the limit.
    #[inline(always)]
    pub fn check_length(&mut self, length: usize, span: Span) -> Outcome<()> {
        if length > self.limits.list_length { Err(self.too_long(span)) } else { Ok(()) }
    }

    #[cold]
    pub fn too_long(&mut self, span: Span) -> Halt {
        self.limit_exceeded(Limit::ListLength, span, "this would pass it")
    }
}
