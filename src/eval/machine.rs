//! The state of a running script, and how it reports.

use rustc_hash::FxHashSet;
use scadkit_converters::Limit;

use super::Settings;
use super::builtins::{Imports, Random};
use super::files::Files;
use super::invoke::TailCalls;
use super::object::{ScriptChain, Want};
use super::reuse::Reuse;
use super::routine::Routines;
use super::scope::Knots;
use super::specials::Specials;
use super::value::{Shown, Value};
use crate::diagnostic::{Cause, Diagnostic, Fault, Message, Severity};
use crate::syntax::{Dialect, Sources, Span, Symbol, Symbols};
use crate::text::Fonts;
use crate::tree::{Dimension, Kind, NodeId, Tree};
use crate::world::World;

/// The script has failed. The reason is in the machine, which keeps results the size of a value.
#[derive(Debug)]
pub struct Halt(());

pub type Outcome<T> = Result<T, Halt>;

pub struct Machine<'w> {
    pub world: &'w dyn World,
    pub settings: &'w Settings,
    pub sources: Sources,
    pub symbols: Symbols,
    pub files: Files,
    pub routines: Routines,
    pub specials: Specials,
    /// The names of the modules being evaluated, outermost first.
    pub module_stack: Vec<Symbol>,
    pub scripts: ScriptChain,
    /// What is expected of the OpenSCAD2 function that is being entered.
    pub want: Want,
    pub tail_calls: TailCalls,
    pub knots: Knots,
    pub reuse: Reuse,
    pub random: Random,
    pub fonts: Fonts,
    pub imports: Imports,
    pub tree: Tree,
    listener: &'w mut dyn FnMut(Message),
    warned: FxHashSet<(Option<Span>, String)>,
    fault: Option<Fault>,
    stack_floor: usize,
}

impl<'w> Machine<'w> {
    pub fn new(world: &'w dyn World, settings: &'w Settings, listener: &'w mut dyn FnMut(Message)) -> Self {
        let mut symbols = Symbols::default();
        Machine {
            world,
            settings,
            sources: Sources::default(),
            specials: Specials::new(&mut symbols, settings.preview),
            symbols,
            files: Files::default(),
            routines: Routines::default(),
            module_stack: vec![],
            scripts: [].into(),
            want: Want::Value,
            tail_calls: TailCalls::default(),
            knots: Knots::default(),
            reuse: Reuse::default(),
            random: Random::default(),
            fonts: Fonts::default(),
            imports: Imports::default(),
            tree: Tree::default(),
            listener,
            warned: FxHashSet::default(),
            fault: None,
            stack_floor: stack_position().saturating_sub(settings.limits.stack_bytes),
        }
    }

    pub fn show<'a>(&'a self, value: &'a Value) -> Shown<'a> {
        Shown(value, &self.symbols)
    }

    pub fn echo(&mut self, text: String) {
        self.reuse.note_effect();
        (self.listener)(Message::Echo(text));
    }

    /// Tells of something that `--hardwarnings` should not stop at, since OpenSCAD is silent about it.
    pub fn note(&mut self, text: String) {
        (self.listener)(Message::Note(text));
    }

    #[cold]
    pub fn warn(&mut self, span: Span, message: impl Into<String>) -> Outcome<()> {
        self.report(Fault::at(span, message), |_| None)
    }

    /// Reports a mistake: an error in OpenSCAD2, and in classic code a warning, once for each place and
    /// message. The hint is worked out only then.
    #[cold]
    pub fn report(&mut self, fault: Fault, hint: impl FnOnce(&Self) -> Option<String>) -> Outcome<()> {
        if fault.span.is_some_and(|span| self.sources.containing(span).dialect == Dialect::OpenScad2) {
            return Err(self.fail(fault.hint(hint(self))));
        }
        if !self.warned.contains(&(fault.span, fault.message.clone())) {
            self.remark(fault.hint(hint(self)));
        }
        Ok(())
    }

    /// Warns of something that may be no mistake, and so stops neither dialect.
    #[cold]
    pub fn remark(&mut self, fault: Fault) {
        if self.warned.insert((fault.span, fault.message.clone())) {
            (self.listener)(Message::Warning(fault.resolve(Severity::Warning, &self.sources)));
        }
    }

    /// Warns of an expression that has no value.
    #[cold]
    pub fn undefined(&mut self, span: Span, message: impl Into<String>) -> Outcome<Value> {
        self.warn(span, message).map(|()| Value::Undef)
    }

    #[cold]
    pub fn fail(&mut self, fault: Fault) -> Halt {
        self.fault = Some(fault);
        Halt(())
    }

    /// Adds the call at `span` to the trace of a failure inside it.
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

    pub fn explain(&mut self, _: Halt) -> Diagnostic {
        self.fault.take().expect("only `fail` makes a `Halt`").resolve(Severity::Error, &self.sources)
    }

    #[inline(always)]
    pub fn check_depth(&mut self, span: Span) -> Outcome<()> {
        if stack_position() < self.stack_floor {
            Err(self.endless_recursion(span, Limit::StackBytes))
        } else {
            Ok(())
        }
    }

    #[cold]
    pub fn endless_recursion(&mut self, span: Span, limit: Limit) -> Halt {
        let hint = "check that the recursion has a case that ends it, and that its arguments get there";
        let fault =
            Fault { cause: Cause::Limit(limit), ..Fault::at(span, "this recursion is endless, or too deep") };
        self.fail(fault.hint(hint.to_owned()).hint(self.settings.limits.passed(limit).to_string()))
    }

    /// `how` goes on from "the limit on sides is 100, and".
    #[cold]
    pub fn past(&mut self, limit: Limit, span: Span, how: impl std::fmt::Display) -> Halt {
        self.fail(Fault::past(self.settings.limits.passed(limit), span, how))
    }

    /// Checks the length of a list or a string that is being made.
    #[inline(always)]
    pub fn check_length(&mut self, length: usize, span: Span) -> Outcome<()> {
        if length > self.settings.limits.list_length { Err(self.too_long(span)) } else { Ok(()) }
    }

    #[cold]
    pub fn too_long(&mut self, span: Span) -> Halt {
        self.past(Limit::ListLength, span, "this would pass it")
    }

    /// Adds to the object tree, warning of children that it has to leave out.
    pub fn add_node(&mut self, kind: Kind, children: &[NodeId], span: Span) -> NodeId {
        if let Some(misfit) = self.tree.misfit(&kind, children) {
            let (left_out, kept) = if misfit == Dimension::Flat { (2, 3) } else { (3, 2) };
            self.remark(Fault::at(
                span,
                format!("{left_out}D shapes are left out here, where {kept}D ones are combined"),
            ));
        }
        if matches!(kind, Kind::Operation(_)) && children.iter().any(|&it| self.tree.traits(it).has_names) {
            let fault = Fault::at(span, "this makes one shape of a part or an element, which loses its name");
            self.remark(fault.hint("put the operation inside the part or element".to_owned()));
        }
        self.tree.add(kind, children, Some(span))
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}
