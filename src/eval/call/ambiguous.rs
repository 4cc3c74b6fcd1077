//! Calls a classic name that is both a function and a module, where the use of the result is not known.
//!
//! `x = rect(2);` calls the function, and notes the call of the module for when `x` is used as geometry.
//! Libraries also define functions that only fail, to say that a module is meant. So if the function refuses
//! the call, the result is the module's shape.

use std::rc::Rc;

use super::function::call_function;
use super::site::{CallPosition, CallSite};
use crate::eval::code::{Code, CompiledArgument};
use crate::eval::machine::Machine;
use crate::eval::object::{ModuleMeaning, Native, capture_context};
use crate::eval::routine::Closure;
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::Value;
use crate::syntax::Symbol;

impl CallSite {
    pub(super) fn call_ambiguous(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        name: Symbol,
        function: &Closure,
        callee: &Rc<Native>,
    ) -> Outcome<Value> {
        let (meaning, span) = (self.meaning(vm, frame, callee, &function.scope)?, self.span);

        // A call that fails does not clean up after itself, so that is done here.
        let (mark, chain) = (vm.specials.mark(), vm.stack.tail_calls().begin_chain());
        let result = self.link_to(vm, function).and_then(|link| {
            call_function(vm, &link, &function.scope, span, |vm, locals| {
                link.fill(vm, frame, &meaning.site.arguments, &function.scope, locals)
            })
        });
        vm.stack.tail_calls().end_chain(chain).for_each(drop);
        vm.specials.unwind(mark);
        let refusal = match result {
            Ok(Value::List(items)) => return Ok(vm.builder.meanings().attach(items, meaning)),
            Ok(value) => {
                vm.builder.meanings().replace_latest(Some(meaning));
                return Ok(value);
            }
            Err(halt) => vm.reporter.recover(halt)?,
        };

        // A library that names a function after a built-in module means it, so its error is the one that helps.
        if matches!(**callee, Native::Namesake { .. }) {
            return meaning.call(vm, Expected::Geometry).or_else(|halt| {
                vm.reporter.recover(halt)?;
                Err(vm.reporter.fail(refusal))
            });
        }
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

    /// Calls `callee` for geometry. The shape of a classic module remembers the call, so that a library can
    /// still attach it when it is placed.
    pub fn call_for_later(&self, vm: &mut Machine, frame: &mut Frame, callee: &Value) -> Outcome<Value> {
        match callee {
            Value::Native(native) if let Native::Classic { home, .. } = &**native => {
                Rc::new(self.meaning(vm, frame, native, home)?).shape(vm).map(Value::Object)
            }
            _ => self.call_any(vm, frame, callee, Expected::Geometry),
        }
    }

    /// Evaluates the arguments, and returns a call that can be repeated without doing so again.
    fn meaning(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        callee: &Rc<Native>,
        home: &Rc<Scope>,
    ) -> Outcome<ModuleMeaning> {
        let constant = |it: &CompiledArgument| {
            Ok(CompiledArgument { code: Code::Constant(it.code.run(vm, frame)?), ..*it })
        };
        let arguments = self.arguments.iter().map(constant).collect::<Outcome<_>>()?;
        Ok(ModuleMeaning {
            callee: callee.clone(),
            site: Rc::new(CallSite::new(arguments, self.span, CallPosition::Inner)),
            home: home.clone(),
            specials: capture_context(vm).specials,
            label: None,
        })
    }
}
