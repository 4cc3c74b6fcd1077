//! Prints and compares values, for which the objects in them have to be evaluated.

use std::rc::Rc;

use super::{Body, Object, Shape};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::{Value, deeper};
use crate::syntax::Span;

/// Names do not count. Objects have to be settled first.
impl PartialEq for Object {
    fn eq(&self, other: &Object) -> bool {
        let same_contents = || match (self.body(), other.body()) {
            (Body::Shape(a), Body::Shape(b)) => {
                a.kind == b.kind && a.operand.as_deref().map(operands) == b.operand.as_deref().map(operands)
            }
            (Body::Built(a), Body::Built(b)) => a == b,
            _ => self.contents().zip(other.contents()).is_some_and(
                |((fields, shapes), (others, other_shapes))| {
                    fields.len() == others.len()
                        && fields.iter().all(|field| others.contains(field))
                        && shapes == other_shapes
                },
            ),
        };
        self.modifiers().eq(other.modifiers()) && (Rc::ptr_eq(&self.core, &other.core) || same_contents())
    }
}

/// So that it makes no difference whether one child stands in braces.
fn operands(operand: &Object) -> Vec<Value> {
    match operand.contents() {
        Some(([], shapes)) if operand.modifiers().next().is_none() => shapes.to_vec(),
        _ => vec![Value::Object(Rc::new(operand.clone()))],
    }
}

impl Machine<'_> {
    /// Appends the value as `echo` shows it.
    pub fn print(&mut self, value: &Value, text: &mut String, span: Span) -> Outcome<()> {
        self.settle(value, span)?;
        let fits = self.show(value).append_within(text, self.settings.limits.list_length);
        if fits { Ok(()) } else { Err(self.too_long(span)) }
    }

    /// The `==` of OpenSCAD2. It looks no further than the first difference.
    pub fn equal(&mut self, a: &Value, b: &Value, span: Span) -> Outcome<bool> {
        match (a, b) {
            (Value::List(a), Value::List(b)) if a.len() == b.len() => deeper(|| {
                let mut verdicts = a.iter().zip(b.iter()).map(|(a, b)| self.equal(a, b, span));
                verdicts.find(|verdict| !matches!(verdict, Ok(true))).unwrap_or(Ok(true))
            }),
            (Value::Object(_), Value::Object(_))
            | (Value::Record(_), Value::Record(_))
            | (Value::Dictionary(_), Value::Dictionary(_)) => {
                self.settle(a, span)?;
                self.settle(b, span).map(|()| a == b)
            }
            _ => Ok(a == b),
        }
    }

    /// Evaluates all the objects in a value, which can then be printed and compared.
    pub fn settle(&mut self, value: &Value, span: Span) -> Outcome<()> {
        self.settle_counting(value, &mut 0, span)
    }

    /// A list that holds another twice, forty levels down, takes no room but for ever to print.
    fn settle_counting(&mut self, value: &Value, count: &mut usize, span: Span) -> Outcome<()> {
        *count += value.text().map_or(1, str::len);
        self.check_length(*count, span)?;
        match value {
            Value::List(items) => {
                deeper(|| items.iter().try_for_each(|it| self.settle_counting(it, count, span)))
            }
            Value::Dictionary(members) | Value::Record(members) => {
                deeper(|| members.values().try_for_each(|it| self.settle_counting(it, count, span)))
            }
            Value::Object(object) => self.settle_object(object, span),
            _ => Ok(()),
        }
    }

    fn settle_object(&mut self, object: &Rc<Object>, span: Span) -> Outcome<()> {
        self.check_depth(span)?;
        match object.body() {
            Body::Shape(Shape { operand: Some(operand), .. }) => return self.settle_object(operand, span),
            _ if object.is_shape() || object.core.settled.get().is_some() => return Ok(()),
            _ => {}
        }
        let (fields, shapes) = (self.fields(object, span)?, self.shapes(object, span)?);
        fields
            .iter()
            .map(|(_, value)| value)
            .chain(shapes.iter())
            .try_for_each(|value| self.settle(value, span))?;
        _ = object.core.settled.set(fields);
        Ok(())
    }
}
