//! Calls whatever a callee turns out to be.

use std::rc::Rc;

use super::call::{Site, call_builtin};
use crate::diagnostic::Fault;
use crate::eval::builtins::{self, Arguments};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::object::{Child, Native, Object, Want};
use crate::eval::scope::Frame;
use crate::eval::value::Value;

impl Site {
    pub fn call_any(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        callee: &Value,
        want: Want,
    ) -> Outcome<Value> {
        match callee {
            Value::Function(closure) => self.call_value(vm, frame, closure, want),
            Value::Native(native) => self.call_native(vm, frame, native, want),
            Value::Object(object) if !object.is_shape() => self.customize(vm, frame, object),
            _ => {
                let hint = match callee {
                    Value::Record(_) => "`merge[record, {name = value}]` gives a record with other values",
                    _ => {
                        "only functions and objects can; if a new statement starts after it, a `;` is missing"
                    }
                };
                let fault = Fault::at(self.span, format!("{} cannot be called", callee.type_name()));
                vm.report(fault, |_| Some(hint.into())).map(|()| Value::Undef)
            }
        }
    }

    fn call_native(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        native: &Native,
        want: Want,
    ) -> Outcome<Value> {
        let (arguments, span) = (&self.arguments[..], self.span);
        match native {
            Native::Builtin { function: Some(function), module: None, .. } => {
                call_builtin(vm, frame, function, arguments, span)
            }
            Native::Builtin { function, module, .. } => {
                let values =
                    arguments.iter().map(|it| it.code.run(vm, frame)).collect::<Outcome<Vec<_>>>()?;
                let is_data = want == Want::Value
                    && values.first().and_then(Value::text).is_some_and(builtins::is_data_file);
                match (function.filter(|_| is_data), module) {
                    (None, Some(module)) => vm.call_builtin_module(
                        module,
                        &Arguments { written: arguments, values: &values, span },
                    ),
                    (function, _) => {
                        function.map_or(Ok(Value::Undef), |it| it.call(vm, arguments, &mut { values }, span))
                    }
                }
            }
            Native::Classic { function: Some(function), .. } if want == Want::Value => {
                self.call_value(vm, frame, function, want)
            }
            Native::Classic { name, module, home, .. } => {
                vm.call_classic_module((*name, *module, home), arguments, (want, span), |vm, link, values| {
                    link.fill(vm, frame, arguments, home, values)
                })
            }
            Native::Operator { .. } | Native::Waiting { .. } => {
                let [children] = arguments else {
                    let fault = Fault::at(
                        span,
                        format!("children are one argument, but these are {}", arguments.len()),
                    );
                    return Err(vm.fail(fault.hint("put several shapes in a list or in braces".to_owned())));
                };
                let mark = vm.specials.mark();
                if let Native::Operator { specials, .. } = native {
                    specials.iter().for_each(|(name, value)| vm.specials.bind(*name, value.clone()));
                }
                let value = children.code.run(vm, frame)?;
                vm.specials.unwind(mark);
                let value = if value.is_undef() { Value::from_iter([0.0; 0]) } else { value };
                vm.give_children(native, Child::Ready(value), children.span).map(Value::Object)
            }
        }
    }

    fn customize(&self, vm: &mut Machine, frame: &mut Frame, object: &Rc<Object>) -> Outcome<Value> {
        let mut overrides = vec![];
        for argument in &self.arguments {
            let Some(name) = argument.name else {
                let fault = Fault::at(
                    argument.span,
                    "an object is customized by the names of its fields, and this has none",
                );
                return Err(vm.fail(fault.hint(
                    "write `name = value`; if a new statement starts here, a `;` is missing".to_owned(),
                )));
            };
            if !name.is_special() && vm.defined_at(object, name)?.is_none() {
                return Err(vm.no_such_field(object, name, argument.span));
            }
            overrides.push((name, argument.code.run(vm, frame)?));
        }
        vm.customize(object, &overrides).map(Value::Object)
    }
}
