//! Calls of the functions and modules that scripts define.

use std::rc::Rc;
use std::sync::Arc;

use super::compile::Block;
use scadkit_converters::Limit;

use super::data::plain_members;
use super::link::Link;
use super::machine::{Machine, Outcome};
use super::object::{Label, Mark};
use super::routine::CompiledModule;
use super::scope::{Children, Frame, Role, Scope, clear, with_locals};
use super::value::Value;
use crate::syntax::ast::{Expr, Stmt};
use crate::syntax::{Span, Symbol};
use crate::tree::{Call, Kind, NodeId, Tree};

/// A call in tail position is not made but left here, for the caller to make once its frame is gone.
#[derive(Default)]
pub struct TailCalls {
    pending: Option<TailCall>,
    spare_locals: Vec<Vec<Value>>,
    /// The names for the result of each chain of tail calls under way, should that be geometry.
    labels: Vec<Rc<Label>>,
    /// Where those of the innermost chain begin.
    first_label: usize,
}

impl TailCalls {
    /// Has the result of the pending call, if there is one, named after the function defined at `span`.
    /// A function that comes up again in the chain counts once.
    pub fn label_result(&mut self, span: Span, label: impl FnOnce() -> Rc<Label>) {
        if let Some(pending) = &mut self.pending
            && self.labels[self.first_label..].iter().all(|known| known.span != span)
        {
            pending.label = Some(label());
        }
    }
}

struct TailCall {
    link: Rc<Link<Expr>>,
    home: Rc<Scope>,
    locals: Vec<Value>,
    span: Span,
    label: Option<Rc<Label>>,
}

impl Machine<'_> {
    /// Calls a function, whose parameters `fill` sets.
    #[inline(always)]
    pub fn call_function(
        &mut self,
        link: &Link<Expr>,
        home: &Rc<Scope>,
        span: Span,
        fill: impl FnOnce(&mut Self, &mut [Value]) -> Outcome<()>,
    ) -> Outcome<Value> {
        self.check_depth(span)?;
        let function = link.compiled();
        let mark = self.specials.mark();
        let mut result = with_locals(function.local_count.max(link.matching.slot_count), |locals| {
            fill(self, locals)?;
            link.matching.bind_specials(self, locals);
            let result = function.code.run(self, &mut Frame { locals, scope: home });
            self.traced(span, result)
        });
        if self.tail_calls.pending.is_some() {
            result = self.make_tail_calls();
            result = self.traced(span, result);
        }
        self.specials.unwind(mark);
        result
    }

    /// Prepares a call in tail position. The value that this returns is never looked at.
    #[inline(always)]
    pub fn defer_call(
        &mut self,
        link: &Rc<Link<Expr>>,
        home: &Rc<Scope>,
        span: Span,
        fill: impl FnOnce(&mut Self, &mut [Value]) -> Outcome<()>,
    ) -> Outcome<Value> {
        let mut locals = self.tail_calls.spare_locals.pop().unwrap_or_default();
        let count = link.compiled().local_count.max(link.matching.slot_count);
        if locals.len() < count {
            locals.resize(count, Value::Undef);
        }
        fill(self, &mut locals)?;
        self.tail_calls.pending =
            Some(TailCall { link: link.clone(), home: home.clone(), locals, span, label: None });
        Ok(Value::Undef)
    }

    fn make_tail_calls(&mut self) -> Outcome<Value> {
        let (mut result, mut count) = (Value::Undef, 0);
        let outer_labels = std::mem::replace(&mut self.tail_calls.first_label, self.tail_calls.labels.len());
        while let Some(TailCall { link, home, mut locals, span, label }) = self.tail_calls.pending.take() {
            if let Some(label) = label {
                self.tail_calls.labels.push(label);
            }
            count += 1;
            if count > self.settings.limits.tail_calls {
                return Err(self.endless_recursion(span, Limit::TailCalls));
            }
            let function = link.compiled();
            let used = &mut locals[..function.local_count.max(link.matching.slot_count)];
            link.matching.bind_specials(self, used);
            let outcome = function.code.run(self, &mut Frame { locals: used, scope: &home });
            result.set(self.traced(span, outcome)?);
            clear(used);
            self.tail_calls.spare_locals.push(locals);
        }
        let first_label = std::mem::replace(&mut self.tail_calls.first_label, outer_labels);
        while let Some(label) =
            (self.tail_calls.labels.len() > first_label).then(|| self.tail_calls.labels.pop()).flatten()
        {
            if let Value::Object(object) = result {
                result =
                    Value::Object(if object.is_blank() { object } else { object.marked(Mark::Part(label)) });
            }
        }
        Ok(result)
    }

    /// Instantiates a module with `arguments`, laid out as `link` says.
    pub fn call_module(
        &mut self,
        link: &Link<Vec<Stmt>>,
        home: &Rc<Scope>,
        arguments: &[Value],
        children: Option<(&Rc<Block>, &Rc<Scope>)>,
        span: Span,
    ) -> Outcome<NodeId> {
        self.check_depth(span)?;
        if self.module_stack.len() >= self.settings.limits.recursion {
            return Err(self.endless_recursion(span, Limit::Recursion));
        }
        let module = link.compiled();
        let mark = self.specials.mark();
        link.matching.bind_specials(self, arguments);
        let arguments = &arguments[..module.parameters.len()];
        let node = match children {
            None if self.settings.reuse_calls => self.reuse_call(link.callee, home, arguments, |vm| {
                vm.instantiate(&module, home, arguments, None, span)
            }),
            _ => {
                let children =
                    children.map(|(block, scope)| Children { block: block.clone(), scope: scope.clone() });
                self.instantiate(&module, home, arguments, children, span)
            }
        };
        self.specials.unwind(mark);
        self.traced(span, node)
    }

    fn instantiate(
        &mut self,
        module: &CompiledModule,
        home: &Rc<Scope>,
        arguments: &[Value],
        children: Option<Children>,
        span: Span,
    ) -> Outcome<NodeId> {
        let mut slots = vec![None; module.slot_count];
        for ((_, slot), argument) in module.parameters.iter().zip(arguments).rev() {
            if let Some(slot) = *slot {
                slots[slot] = Some(argument.clone());
            }
        }
        slots[module.child_count_slot] = Some(children.as_ref().map_or(0, |given| given.block.len()).into());
        let scope = Scope::new(Some(home), slots, children.map_or(Role::Plain, Role::Call));

        let (mark, callers_seen) = (self.specials.mark(), self.reuse.enter_module());
        self.module_stack.push(module.name);
        self.specials.bind(Symbol::PARENT_MODULES, self.module_stack.len().into());
        let mut nodes = vec![];
        module.block.run(self, &scope, &mut nodes)?;
        self.module_stack.pop();
        self.specials.unwind(mark);
        self.reuse.leave_module(callers_seen);
        self.knots.release(scope);

        if module.is_in_kit {
            let body = self.tree.group(&nodes);
            return self.kit_node(module, arguments, body, span);
        }
        if nodes.iter().all(|&node| node == Tree::EMPTY) {
            return Ok(Tree::EMPTY);
        }
        let parameters = plain_members(module.parameters.iter().map(|(name, _)| name).zip(arguments));
        Ok(self.add_node(
            Kind::Call(Arc::new(Call { origin: module.origin.clone(), parameters })),
            &nodes,
            span,
        ))
    }
}
