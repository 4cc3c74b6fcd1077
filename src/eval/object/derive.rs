//! Objects made from others: by customization, `overlay` and `only`.

use std::rc::Rc;

use super::{Body, Label, Mark, Object, Overrides};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::{Value, deeper};
use crate::syntax::{Span, Symbol};

impl Machine<'_> {
    /// The object with those of the overrides that concern it. `$` variables concern any.
    pub fn customize(&mut self, object: &Rc<Object>, overrides: &Overrides) -> Outcome<Rc<Object>> {
        let mut own = vec![];
        for (name, value) in overrides {
            if name.is_special() || self.defined_at(object, *name)?.is_some() {
                own.push((*name, value.clone()));
            }
        }
        let body = match object.body() {
            Body::Shape(_) | Body::Built(_) | Body::Group(_) => return Ok(object.clone()),
            _ if own.is_empty() => return Ok(object.clone()),
            Body::Literal(scope) => self.customize_literal(scope, &own),
            Body::Classic(classic) => Body::Classic(classic.customized(&own)),
            Body::Only(whole, names) => Body::Only(deeper(|| self.customize(whole, &own))?, names.clone()),
            Body::Overlay(base, extension) => deeper(|| {
                let extension = self.customize(extension, &own)?;
                self.overlay_body(base.clone(), extension, own)
            })?,
        };
        Ok(derived(object, body))
    }

    pub fn overlay(&mut self, base: Rc<Object>, extension: Rc<Object>) -> Outcome<Rc<Object>> {
        let unmarked = Rc::new(Object { core: base.core.clone(), marks: vec![] });
        Ok(derived(&base, self.overlay_body(unmarked, extension, vec![])?))
    }

    /// The base takes the extension's values for the fields that both have, and `overrides` for others.
    fn overlay_body(
        &mut self,
        base: Rc<Object>,
        extension: Rc<Object>,
        mut overrides: Overrides,
    ) -> Outcome<Body> {
        for name in self.field_names(&extension)? {
            if self.defined_at(&base, name)?.is_some() {
                overrides.retain(|(other, _)| *other != name);
                overrides.push((name, self.field(&extension, name, false)?.unwrap_or_default()));
            }
        }
        Ok(Body::Overlay(self.customize(&base, &overrides)?, extension))
    }

    pub fn only(&mut self, whole: Rc<Object>, names: &[(Span, Symbol)]) -> Outcome<Value> {
        for &(span, name) in names {
            if self.defined_at(&whole, name)?.is_none() {
                return Err(self.no_such_field(&whole, name, span));
            }
        }
        Ok(Value::Object(Object::new(Body::Only(whole, names.iter().map(|&(_, name)| name).collect()))))
    }
}

/// It goes by the name of the original until it gets one of its own.
fn derived(original: &Object, body: Body) -> Rc<Object> {
    let mut marks = original.marks.clone();
    if let Some(Mark::Part(label)) = marks.last_mut() {
        *label = Rc::new(Label { is_provisional: true, ..Label::clone(label) });
    }
    Rc::new(Object { core: Object::new(body).core.clone(), marks })
}
