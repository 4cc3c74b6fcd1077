//! Storage for calls in tail position, which wait here until the frame of their caller is gone.
//!
//! `call/function.rs` has the loop that runs them. A *chain* is one run of that loop: a call and all the
//! tail calls that follow from it.

use std::rc::Rc;

use crate::eval::object::PartLabel;
use crate::eval::routine::CallLink;
use crate::eval::scope::Scope;
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::syntax::ast::Expr;

/// A call whose arguments have been evaluated, but whose body has not run.
pub struct TailCall {
    pub link: Rc<CallLink<Expr>>,
    /// The scope that the function was defined in.
    pub home: Rc<Scope>,
    pub locals: Vec<Value>,
    pub span: Span,
    /// The part name that the calling function gives to the result, if the result is geometry.
    pub label: Option<Rc<PartLabel>>,
}

#[derive(Default)]
pub struct TailCalls {
    pending: Option<TailCall>,
    /// The frames of finished calls, kept so that a tail call does not allocate.
    spare_locals: Vec<Vec<Value>>,
    /// The part names collected by all chains in progress, the outermost chain first.
    labels: Vec<Rc<PartLabel>>,
    /// The index in `labels` at which the innermost chain begins.
    first_label: usize,
}

impl TailCalls {
    #[inline(always)]
    pub fn is_pending(&self) -> bool {
        self.pending.is_some()
    }

    #[inline(always)]
    pub fn defer(&mut self, call: TailCall) {
        self.pending = Some(call);
    }

    /// Takes the pending call, and moves its label to the innermost chain.
    #[inline(always)]
    pub fn take_pending(&mut self) -> Option<TailCall> {
        let mut call = self.pending.take()?;
        if let Some(label) = call.label.take() {
            self.labels.push(label);
        }
        Some(call)
    }

    /// Returns a frame of at least `count` undefined locals.
    #[inline(always)]
    pub fn take_locals(&mut self, count: usize) -> Vec<Value> {
        let mut locals = self.spare_locals.pop().unwrap_or_default();
        if locals.len() < count {
            locals.resize(count, Value::Undef);
        }
        locals
    }

    /// Keeps a frame for a later call. Its locals must have been cleared.
    #[inline(always)]
    pub fn recycle_locals(&mut self, locals: Vec<Value>) {
        self.spare_locals.push(locals);
    }

    /// Begins a chain. The result must be passed to [`TailCalls::end_chain`].
    #[inline(always)]
    pub fn begin_chain(&mut self) -> usize {
        std::mem::replace(&mut self.first_label, self.labels.len())
    }

    /// Ends the innermost chain, and returns its labels, that of the last call first.
    #[inline(always)]
    pub fn end_chain(&mut self, outer: usize) -> impl Iterator<Item = Rc<PartLabel>> {
        self.labels.drain(std::mem::replace(&mut self.first_label, outer)..).rev()
    }

    /// Names the result of the pending call, if there is one, after the function defined at `span`. A
    /// function that recurs in the chain names the result only once.
    pub fn label_result(&mut self, span: Span, label: impl FnOnce() -> Rc<PartLabel>) {
        if let Some(pending) = &mut self.pending
            && self.labels[self.first_label..].iter().all(|known| known.span != span)
        {
            pending.label = Some(label());
        }
    }
}
