//! Calls a classic name that is both a function and a module, where the use of the result is not known.
//!
//! `x = rect(2);` calls the function, and notes the call of the module for when `x` is used as geometry.
//! Libraries also define functions that only fail, to say that a module is meant. So if the function refuses
//! the call, the result is the module's shape.

use std::rc::Rc;

use super::function::call_function;
use super::site::CallSite;
use crate::eval::code::{Code, CompiledArgument};
use crate::eval::machine::Machine;
use crate::eval::object::{ModuleMeaning, capture_context};
use crate::eval::routine::{Closure, ModuleId};
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::Symbol;

impl CallSite {
    pub(super) fn call_ambiguous(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        (name, module, home): (Symbol, ModuleId, &Rc<Scope>),
        function: &Closure,
    ) -> Outcome<Value> {
        // The arguments are evaluated once for both.
        let constant = |it: &CompiledArgument| {
            Ok(CompiledArgument { code: Code::Constant(it.code.run(vm, frame)?), ..*it })
        };
        let arguments = self.arguments.iter().map(constant).collect::<Outcome<Rc<[_]>>>()?;
        let (specials, home, span) = (capture_context(vm).specials, home.clone(), self.span);
        let meaning = ModuleMeaning { name, module, home, arguments, specials, span, label: None };

        // A call that fails does not clean up after itself, so that is done here.
        let (mark, chain) = (vm.specials.mark(), vm.stack.tail_calls().begin_chain());
        let result = self.link_to(vm, function).and_then(|link| {
            call_function(vm, &link, &function.scope, span, |vm, locals| {
                link.fill(vm, frame, &meaning.arguments, &function.scope, locals)
            })
        });
        vm.stack.tail_calls().end_chain(chain).for_each(drop);
        vm.specials.unwind(mark);
        let refusal = match result {
            Ok(Value::List(items)) => return Ok(vm.builder.meanings().attach(items, meaning)),
            Ok(value) => return Ok(value),
            Err(halt) => vm.reporter.recover(halt)?,
        };
        Rc::new(meaning).shape(vm).map(Value::Object).or_else(|halt| {
            let fault = vm.reporter.recover(halt)?;
            let hint = (fault.message != refusal.message).then(|| {
                format!(
                    "the function `{}` was tried before the module: {}",
                    vm.program.name(name),
                    refusal.message
                )
            });
            Err(vm.reporter.fail(fault.hint(hint)))
        })
    }
}
