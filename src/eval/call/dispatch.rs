//! Calls a value whose type is known only at run time.
//!
//! `f(a = 1)` runs `f` if that is a function, makes a shape if it is a module, and makes a customized copy
//! if it is an object.

use std::rc::Rc;

use super::builtin::{call_builtin, run_builtin};
use super::operator::{ChildArgument, call_builtin_module, call_classic_module, give_children};
use super::site::CallSite;
use crate::diagnostic::Fault;
use crate::eval::builtins::{self, Arguments};
use crate::eval::hints;
use crate::eval::machine::Machine;
use crate::eval::object::{Native, Object, customize_object, field_span, module_meaning, no_such_field};
use crate::eval::scope::Frame;
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::Value;
use crate::syntax::Dialect;

impl CallSite {
    /// Calls `callee` with the arguments of this site, or reports that it cannot be called.
    pub fn call_any(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        callee: &Value,
        expected: Expected,
    ) -> Outcome<Value> {
        match callee {
            Value::Function(closure) => self.call_value(vm, frame, closure, expected),
            Value::Native(native) => self.call_native(vm, frame, native, expected),
            Value::Object(object) if !object.is_shape() => self.customize(vm, frame, object),
            _ if let Some(meaning) = module_meaning(vm, callee) => {
                let operator = meaning.call(vm, Expected::Operator)?;
                self.call_any(vm, frame, &operator, expected)
            }
            _ => {
                let hint = match callee {
                    Value::Record(_) => "`merge[record, {name = value}]` gives a record with other values",
                    Value::Object(_) => {
                        "a shape is placed by its name alone, as in `peg;`; if a new statement starts after it, a `;` is missing"
                    }
                    _ => {
                        "only functions and objects can; if a new statement starts after it, a `;` is missing"
                    }
                };
                let fault = Fault::at(self.span, format!("{} cannot be called", callee.type_name()));
                // The statement `a * b;` reads as `a` with a disabled child, which leaves no operand in the text.
                let is_product = matches!(&self.arguments[..], [only] if vm.reporter.sources().containing(only.span).text_at(only.span) == "*");
                let hint = hints::misplaced_value(callee).filter(|_| is_product).unwrap_or(hint);
                vm.reporter.report(fault, || Some(hint.into())).map(|()| Value::Undef)
            }
        }
    }

    /// Calls a built-in or a classic module, or gives children to an operator.
    fn call_native(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        native: &Rc<Native>,
        expected: Expected,
    ) -> Outcome<Value> {
        let (arguments, span) = (&self.arguments[..], self.span);
        match &**native {
            Native::Builtin { function: Some(function), module: None, .. } => {
                call_builtin(vm, frame, function, arguments, span)
            }
            Native::Builtin { function, module, .. } => {
                let values =
                    arguments.iter().map(|it| it.code.run(vm, frame)).collect::<Outcome<Vec<_>>>()?;

                // `import` is both a function and a module. It is the function if a value is expected of a
                // JSON file.
                let is_data = expected == Expected::Value
                    && values.first().and_then(Value::text).is_some_and(builtins::is_data_file);
                match (function.filter(|_| is_data), module) {
                    (None, Some(module)) => call_builtin_module(
                        vm,
                        module,
                        &Arguments { written: arguments, values: &values, span },
                    ),
                    (function, _) => function
                        .map_or(Ok(Value::Undef), |it| run_builtin(vm, it, arguments, &mut { values }, span)),
                }
            }
            Native::Classic { name, function: Some(function), .. }
            | Native::Namesake { name, function, .. }
                if expected == Expected::Value =>
            {
                self.call_ambiguous(vm, frame, *name, function, native)
            }
            &Native::Namesake { name, module, .. } => {
                let builtin = Rc::new(Native::Builtin { name, function: None, module: Some(module) });
                self.call_native(vm, frame, &builtin, expected)
            }
            // A classic module does not hide a built-in function of its name.
            Native::Classic { name, .. }
                if expected == Expected::Value
                    && let Some(function) = builtins::function(vm.program.name(*name), Dialect::Classic) =>
            {
                call_builtin(vm, frame, function, arguments, span)
            }
            Native::InPlace(_) => unreachable!("reading a parameter evaluates the children in it"),
            Native::Classic { name, module, home, .. } => call_classic_module(
                vm,
                (*name, *module, home),
                arguments,
                (expected, span),
                |vm, link, values| link.fill(vm, frame, arguments, home, values),
            ),
            Native::Operator { .. } | Native::Curried { .. } => {
                let [children] = arguments else {
                    let fault = Fault::at(
                        span,
                        format!("children are one argument, but these are {}", arguments.len()),
                    );
                    return Err(vm
                        .reporter
                        .fail(fault.hint("put several shapes in a list or in braces".to_owned())));
                };

                // The `$` arguments of an operator apply to its children, as in `union($fn = 8) sphere(1)`.
                let mark = vm.specials.mark();
                if let Native::Operator { specials, .. } = &**native {
                    specials.iter().for_each(|(name, value)| vm.specials.bind(*name, value.clone()));
                }
                let value = children.code.run(vm, frame)?;
                vm.specials.unwind(mark);
                let value = if value.is_undef() { Value::from_iter([0.0; 0]) } else { value };
                give_children(vm, native, ChildArgument::Ready(value), children.span).map(Value::Object)
            }
        }
    }

    /// Evaluates `object(name = value, …)`, which copies the object with some fields overridden.
    fn customize(&self, vm: &mut Machine, frame: &mut Frame, object: &Rc<Object>) -> Outcome<Value> {
        let mut overrides = vec![];
        for argument in &self.arguments {
            let Some(name) = argument.name else {
                let fault = Fault::at(
                    argument.span,
                    "an object is customized by the names of its fields, and this has none",
                );
                return Err(vm.reporter.fail(fault.hint(
                    "write `name = value`; if a new statement starts here, a `;` is missing".to_owned(),
                )));
            };
            if !name.is_special() && field_span(vm, object, name)?.is_none() {
                return Err(no_such_field(vm, object, name, argument.span));
            }
            overrides.push((name, argument.code.run(vm, frame)?));
        }
        customize_object(vm, object, &overrides).map(Value::Object)
    }
}
