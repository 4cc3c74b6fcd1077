//! Asks objects of any kind for their fields and shapes.

use std::rc::Rc;

use indexmap::IndexSet;

use super::{Body, Mark, Object};
use crate::diagnostic::{Fault, suggest};
use crate::eval::machine::{Halt, Machine, Outcome};
use crate::eval::value::{Items, Value, deeper};
use crate::syntax::{Span, Symbol};

impl Machine<'_> {
    /// Where the object's field of this name is defined, if it has one. This does not evaluate the field.
    pub fn defined_at(&mut self, object: &Object, name: Symbol) -> Outcome<Option<Span>> {
        match object.body() {
            Body::Literal(scope) => self.literal_defined_at(scope, name),
            Body::Classic(classic) => Ok(self.classic_defined_at(classic, name)),
            Body::Overlay(base, extension) => deeper(|| {
                self.defined_at(extension, name)?
                    .map_or_else(|| self.defined_at(base, name), |it| Ok(Some(it)))
            }),
            Body::Only(whole, names) if names.contains(&name) => deeper(|| self.defined_at(whole, name)),
            _ => Ok(None),
        }
    }

    /// A classic file can have a variable and a function of one name, and `is_called` picks between them.
    pub fn field(&mut self, object: &Object, name: Symbol, is_called: bool) -> Outcome<Option<Value>> {
        match object.body() {
            Body::Literal(scope) => self.literal_field(scope, name, is_called),
            Body::Classic(classic) => self.classic_field(classic, name, is_called),
            Body::Overlay(base, extension) => deeper(|| match self.field(extension, name, is_called)? {
                None => self.field(base, name, is_called),
                found => Ok(found),
            }),
            Body::Only(whole, names) if names.contains(&name) => {
                deeper(|| self.field(whole, name, is_called))
            }
            _ => Ok(None),
        }
    }

    pub fn field_names(&mut self, object: &Object) -> Outcome<IndexSet<Symbol>> {
        match object.body() {
            Body::Literal(scope) => self.literal_names(scope),
            Body::Classic(classic) => Ok(self.classic_names(classic)),
            Body::Overlay(base, extension) => {
                deeper(|| Ok(&self.field_names(base)? | &self.field_names(extension)?))
            }
            Body::Only(_, names) => Ok(names.iter().copied().collect()),
            _ => Ok(IndexSet::new()),
        }
    }

    pub fn fields(&mut self, object: &Object, span: Span) -> Outcome<Vec<(Symbol, Value)>> {
        self.check_depth(span)?;
        let names = self.field_names(object)?;
        names
            .into_iter()
            .map(|name| Ok((name, self.field(object, name, false)?.unwrap_or_default())))
            .collect()
    }

    #[cold]
    pub fn no_such_field(&mut self, object: &Object, name: Symbol, span: Span) -> Halt {
        let names = match self.field_names(object) {
            Ok(names) => names,
            Err(halt) => return halt,
        };
        let what = if object.is_shape() { "a shape has no fields, so it" } else { "this object" };
        let fault = Fault::at(span, format!("{what} has no field `{}`", &self.symbols[name]));
        self.fail(
            fault.hint(field_hint(
                &self.symbols[name],
                names.iter().map(|&name| &self.symbols[name]).collect(),
            )),
        )
    }

    /// The shapes and objects in it. A shape stands for a list of itself.
    pub fn shapes(&mut self, object: &Rc<Object>, span: Span) -> Outcome<Rc<Items>> {
        if object.is_shape() {
            return Ok(Rc::new([Value::Object(object.clone())].into_iter().collect()));
        }
        let shapes = self.own_shapes(object, span)?;
        let inherited: Vec<_> = object.marks.iter().filter(|mark| !matches!(mark, Mark::Part(_))).collect();
        let inherit = |shape: &Value| match shape {
            Value::Object(shape) => {
                Value::Object(inherited.iter().fold(shape.clone(), |it, &mark| it.marked(mark.clone())))
            }
            other => other.clone(),
        };
        Ok(if inherited.is_empty() { shapes } else { Rc::new(shapes.iter().map(inherit).collect()) })
    }

    /// Like [`Machine::shapes`], without the object's marks.
    pub(super) fn own_shapes(&mut self, object: &Object, span: Span) -> Outcome<Rc<Items>> {
        if let Some(known) = object.core.shapes.get() {
            return Ok(known.clone());
        }
        self.check_depth(span)?;
        let shapes = match object.body() {
            Body::Group(shapes) => shapes.clone(),
            Body::Literal(scope) => Rc::new(self.literal_shapes(scope)?),
            Body::Classic(classic) => Rc::new(self.classic_shapes(classic)?),
            Body::Overlay(base, extension) => {
                let (base, extension) = (self.shapes(base, span)?, self.shapes(extension, span)?);
                Rc::new(base.iter().chain(extension.iter()).cloned().collect())
            }
            Body::Shape(_) | Body::Built(_) | Body::Only(..) => Rc::default(),
        };
        Ok(object.core.shapes.get_or_init(|| shapes).clone())
    }
}

/// A near name, or else all of them if they are few.
pub fn field_hint(wanted: &str, names: Vec<&str>) -> Option<String> {
    let listed = (1..=12).contains(&names.len()).then(|| format!("its fields are `{}`", names.join("`, `")));
    suggest(wanted, names).or(listed)
}
