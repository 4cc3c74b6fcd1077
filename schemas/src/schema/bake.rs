//! Bakes a transform into an element and everything in it.

use std::sync::Arc;

use nalgebra::Vector3;

use super::{Kind, Registry};
use crate::{Element, GeometryError, Object, Transform, Units, Value};

impl Registry {
    /// A copy of `element` with `transform` baked in. Its display values, the elements that it hosts
    /// and the geometry in its members move; its declared numbers change as their [`Kind`] says.
    /// The levels that it refers to stay, since they belong to the building.
    ///
    /// A transform without units is taken to be in those of the element.
    ///
    /// # Errors
    /// If a coordinate overflows, or geometry in a member is malformed.
    pub fn transformed(&self, element: &Element, transform: &Transform) -> Result<Element, GeometryError> {
        let mut element = element.clone();
        let transform = in_units(transform, element.base.units);
        self.bake_element(&mut element, &transform)?;
        Ok(element)
    }

    fn bake(&self, object: &mut Arc<Object>, transform: &Transform) -> Result<(), GeometryError> {
        let object = Arc::make_mut(object);
        let transform = &in_units(transform, object.base().units);
        match object {
            Object::Mesh(mesh) => *mesh = mesh.transformed(transform)?,
            Object::Polyline(polyline) => *polyline = polyline.transformed(transform)?,
            Object::Element(element) => return self.bake_element(element, transform),
            Object::Instance(instance) => {
                instance.transform = in_units(transform, instance.transform.units()) * instance.transform;
            }
            Object::Region(_) | Object::Collection(_) => {}
        }
        object.base_mut().forget_measures();
        object.children_mut().try_for_each(|child| self.bake(child, transform))
    }

    fn bake_element(&self, element: &mut Element, transform: &Transform) -> Result<(), GeometryError> {
        if element.base.is_a("Objects.Geometry.Point") {
            let members = &mut element.base.members;
            let position = ["x", "y", "z"].map(|axis| members.get(axis).and_then(Value::as_f64));
            if let [Some(x), Some(y), Some(z)] = position {
                for (axis, moved) in ["x", "y", "z"].into_iter().zip(transform.apply([x, y, z])) {
                    members.insert(axis, moved);
                }
            }
        }
        let schema = self.schema_of(&element.base);
        let mut objects: Vec<_> = element.display.iter_mut().chain(&mut element.hosted).collect();
        for (name, value) in element.base.members.iter_mut() {
            let member = schema.and_then(|schema| schema.members.iter().find(|member| member.name == name));
            match (member.map(|member| member.kind()), value.as_f64()) {
                (Some(Kind::Level | Kind::Parameters), _) => {}
                (Some(kind), Some(number)) => {
                    if let Some(resized) = resized(kind, number, transform, None) {
                        *value = resized.into();
                    }
                }
                _ => value.collect_objects_mut(&mut objects),
            }
        }
        objects.into_iter().try_for_each(|object| self.bake(object, transform))
    }
}

fn in_units(transform: &Transform, units: Option<Units>) -> Transform {
    units.map_or(*transform, |units| transform.converted_to(units))
}

fn resized(kind: Kind, number: f64, transform: &Transform, along: Option<f64>) -> Option<f64> {
    let linear = transform.linear();
    let volume = linear.determinant().abs();
    let along = along.filter(|&factor| factor > 0.0).unwrap_or(volume.cbrt());
    let factor = match kind {
        Kind::Elevation => return Some(transform.apply([0.0, 0.0, number])[2]),
        Kind::Span => along,
        Kind::Length if along > 0.0 => (volume / along).sqrt(),
        Kind::Height => (linear * Vector3::z()).norm(),
        Kind::Area => linear.column(0).cross(&linear.column(1)).norm(),
        Kind::Volume => volume,
        _ => return None,
    };
    // A rotation should leave a height of 2700 at exactly that.
    ((factor - 1.0).abs() > 1e-12).then_some(number * factor)
}
