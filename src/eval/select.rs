//! What a run gives: the whole script, or one field of it.

use std::rc::Rc;

use scadkit_converters::Camera;

use super::machine::{Machine, Outcome};
use super::object::{Native, Object, Want};
use super::value::Value;
use crate::diagnostic::Fault;
use crate::syntax::Span;
use crate::tree::{Data, NodeId, Parameters, Tree};

pub struct Product {
    pub root: NodeId,
    pub parameters: Parameters,
    /// The selected field, unless it is a shape.
    pub data: Option<Data>,
}

impl Machine<'_> {
    pub fn produce(&mut self, main: Rc<Object>, span: Span) -> Outcome<Product> {
        let Some(path) = &self.settings.selection else { return self.product_of(&main, span) };
        let mut value = Value::Object(main);
        for name in path.split('.') {
            value = self.step(&value, name.trim(), path)?;
        }
        if let Value::Native(native) = &value
            && let Native::Classic { name, module, home, .. } = &**native
        {
            value = self.call_classic_module(
                (*name, *module, home),
                &[],
                (Want::Geometry, span),
                |vm, link, values| link.fill_defaults(vm, home, values),
            )?;
        }
        let geometry =
            self.geometry(&value, span)?.map(|object| self.product_of(&object, span)).transpose()?;
        let mut product = geometry.unwrap_or(Product { root: Tree::EMPTY, parameters: vec![], data: None });
        let mut left_out = vec![];
        product.data = self.data(&value, path, &mut left_out, span)?;
        if let (Tree::EMPTY, Some(first)) = (product.root, left_out.first()) {
            let fault = Fault::new(format!("`{first}` is not data, and cannot be written"));
            match product.data {
                Some(_) => self.remark(fault.hint(left_out.get(1).map(|second| match left_out.len() - 2 {
                    0 => format!("nor can `{second}`"),
                    more => format!("nor can `{second}` and {more} more"),
                }))),
                None => return Err(self.fail(fault)),
            }
        }
        Ok(product)
    }

    /// The view that a script sets with `$vpr`, `$vpt` and `$vpd`.
    pub fn camera(&mut self, main: &Object) -> Outcome<Option<Camera>> {
        let mut assigned = |name| {
            let name = self.symbols.intern(name);
            self.defined_at(main, name)?.map_or(Ok(None), |_| self.field(main, name, false))
        };
        let [rotation, center, distance] = [assigned("$vpr")?, assigned("$vpt")?, assigned("$vpd")?];
        Ok((rotation.is_some() || distance.is_some()).then(|| Camera::Orbit {
            center: center.and_then(|it| it.numbers()).unwrap_or_default(),
            rotation: rotation.and_then(|it| it.numbers()).unwrap_or(Camera::USUAL_ROTATION),
            distance: distance.and_then(|it| it.finite()).unwrap_or(0.0),
        }))
    }

    fn product_of(&mut self, object: &Rc<Object>, span: Span) -> Outcome<Product> {
        Ok(Product {
            parameters: self.plain_fields(object)?,
            root: self.lower_root(object, span)?,
            data: None,
        })
    }

    fn step(&mut self, whole: &Value, name: &str, path: &str) -> Outcome<Value> {
        let symbol = self.symbols.intern(name);
        let (field, names) = match whole {
            Value::Object(object) => {
                let (field, names) = (self.field(object, symbol, false)?, self.field_names(object)?);
                (field, names.iter().map(|&name| &self.symbols[name]).collect())
            }
            Value::Record(members) | Value::Dictionary(members) => {
                (members.get(name).cloned(), members.keys().map(|key| &**key).collect())
            }
            _ => (None, vec![]),
        };
        let hint = field.is_none().then(|| super::object::field_hint(name, names)).flatten();
        field.ok_or_else(|| {
            self.fail(Fault::new(format!("cannot select `{path}`: there is no field `{name}`")).hint(hint))
        })
    }

    /// A value as data. Functions, shapes and numbers that are not finite are `left_out`, by their paths.
    fn data(
        &mut self,
        value: &Value,
        path: &str,
        left_out: &mut Vec<String>,
        span: Span,
    ) -> Outcome<Option<Data>> {
        self.check_depth(span)?;
        let members: Vec<(std::sync::Arc<str>, Value)> = match value {
            Value::Undef => return Ok(Some(Data::Null)),
            Value::False | Value::True => return Ok(Some(Data::Bool(value.is_true()))),
            Value::Number(number) if number.get().is_finite() => return Ok(Some(Data::Number(number.get()))),
            Value::Text(text) => return Ok(Some(Data::Text(text[..].into()))),
            Value::List(_) | Value::Range(_) => {
                let items = self.sequence(value, span)?;
                let item = |(index, item)| {
                    Ok(self.data(item, &format!("{path}[{index}]"), left_out, span)?.unwrap_or(Data::Null))
                };
                return Ok(Some(Data::List(
                    items.items().iter().enumerate().map(item).collect::<Outcome<_>>()?,
                )));
            }
            Value::Record(members) | Value::Dictionary(members) => {
                members.iter().map(|(name, it)| (name[..].into(), it.clone())).collect()
            }
            Value::Object(object) if !object.is_shape() => self
                .fields(object, span)?
                .into_iter()
                .map(|(name, it)| (self.symbols[name].into(), it))
                .collect(),
            _ => {
                left_out.push(path.into());
                return Ok(None);
            }
        };
        let mut map = vec![];
        for (name, value) in members {
            map.extend(
                self.data(&value, &format!("{path}.{name}"), left_out, span)?.map(|data| (name, data)),
            );
        }
        Ok(Some(Data::Map(map)))
    }
}
