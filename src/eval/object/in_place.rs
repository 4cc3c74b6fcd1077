//! Children that are written in place, and are evaluated where the operator uses them.
//!
//! In `smooth(n)(c) = { $fn = n; c; }; smooth(64) circle(1);` the parameter `c` holds the code `circle(1)`.
//! Reading `c` runs that code with the `$` variables of the reader, as `children()` does in a classic module.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Native, capture_context};
use crate::eval::machine::Machine;
use crate::eval::state::{Outcome, Snapshot};
use crate::eval::value::{Value, ensure_stack};
use crate::syntax::Span;

pub type LazyValue = Rc<dyn Fn(&mut Machine) -> Outcome<Value>>;

/// The unevaluated argument of an operator. No script sees it, because reading the parameter evaluates it.
pub struct InPlace {
    evaluate: LazyValue,
    /// If the children stand in braces, the number of their statements.
    pub statements: Option<usize>,
    pub span: Span,
    /// The latest value, with the `$` variables that it was evaluated under.
    latest: RefCell<Option<(Snapshot, Value)>>,
}

impl InPlace {
    pub fn value(evaluate: LazyValue, statements: Option<usize>, span: Span) -> Value {
        Value::Native(Rc::new(Native::InPlace(InPlace { evaluate, statements, span, latest: None.into() })))
    }

    pub fn of(value: &Value) -> Option<&InPlace> {
        match value {
            Value::Native(native) if let Native::InPlace(children) = &**native => Some(children),
            _ => None,
        }
    }

    pub fn latest(&self) -> Option<Value> {
        self.latest.borrow().as_ref().map(|(_, value)| value.clone())
    }
}

/// A recursive operator can make a chain of children that is too long to drop on one stack.
impl Drop for InPlace {
    fn drop(&mut self) {
        ensure_stack(|| {
            self.evaluate = Rc::new(|_| Ok(Value::Undef));
            self.latest.take();
        });
    }
}

/// Evaluates children that were written in place. Any other value is returned as it is.
pub fn read_in_place(vm: &mut Machine, value: Value) -> Outcome<Value> {
    let Some(children) = InPlace::of(&value) else { return Ok(value) };
    let now = capture_context(vm).specials;
    if let Some((then, known)) = &*children.latest.borrow()
        && then.is_identical(&now)
    {
        return Ok(known.clone());
    }
    vm.check_depth(children.span)?;
    let result = (children.evaluate)(vm)?;
    children.latest.replace(Some((now, result.clone())));
    Ok(result)
}
