//! Bakes a transform into an element and everything in it. A wall that is scaled by 2 along Z gets a taller
//! display mesh, and its member `height` doubles too.

use std::sync::Arc;

use nalgebra::Vector3;

use super::{Kind, Registry, Schema};
use crate::geometry::{AnyCurve, Depiction, Geometry, HasLength, Transformable, in_place_of};
use crate::member::FromValue;
use crate::{Base, Element, GeometryError, Object, Transform, Units};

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
        let mut object = Arc::new(Object::from(element.clone()));
        self.bake(&mut object, transform)?;
        Ok(match Arc::unwrap_or_clone(object) {
            Object::Element(element) => element,
            // An exact curve that has become a polyline.
            other => Element { display: vec![other.into()], ..Element::default() },
        })
    }

    fn bake(&self, object: &mut Arc<Object>, transform: &Transform) -> Result<(), GeometryError> {
        let object = Arc::make_mut(object);
        let transform = &in_units(transform, object.base().units);
        if Depiction::of(object).is_some() {
            return self.bake_stored(object, transform);
        }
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

    fn bake_stored(&self, object: &mut Object, transform: &Transform) -> Result<(), GeometryError> {
        let units = transform.units().unwrap_or_default();
        let Some(geometry) = Geometry::of(object, units)? else { return Ok(()) };
        let moved = geometry.transformed(transform).map_err(|error| error.within(object))?;
        *object = in_place_of(object, moved.to_object(units));
        match object {
            Object::Element(host) => {
                host.hosted.iter_mut().try_for_each(|hosted| self.bake(hosted, transform))
            }
            _ => Ok(()),
        }
    }

    fn bake_element(&self, element: &mut Element, transform: &Transform) -> Result<(), GeometryError> {
        let schema = self.schema_of(&element.base);
        let along = schema.and_then(|schema| stretch_along(schema, &element.base, transform));
        let mut objects: Vec<_> = element.display.iter_mut().chain(&mut element.hosted).collect();
        for (name, value) in element.base.members.iter_mut() {
            let member = schema.and_then(|schema| schema.members.iter().find(|member| member.name == name));
            match (member.map(|member| member.kind()), value.as_f64()) {
                (Some(Kind::Level | Kind::Parameters), _) => {}
                (Some(kind), Some(number)) => {
                    if let Some(resized) = resized(kind, number, transform, along) {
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

/// The factor by which the main curve grows.
fn stretch_along(schema: &Schema, base: &Base, transform: &Transform) -> Option<f64> {
    let main = schema.members.iter().find(|member| member.is_main())?;
    let curve = AnyCurve::from_value(base.member(main.name)?, transform.units())?;
    Some(curve.transformed(transform).ok()?.length() / curve.length()).filter(|factor| factor.is_finite())
}

fn resized(kind: Kind, number: f64, transform: &Transform, along: Option<f64>) -> Option<f64> {
    let linear = transform.linear();
    let volume = linear.determinant().abs();
    let along = along.filter(|&factor| factor > 0.0).unwrap_or(volume.cbrt());
    let factor = match kind {
        Kind::Elevation => return Some(transform.apply([0.0, 0.0, number])[2]),
        Kind::Angle => {
            let facing = Vector3::new(number.cos(), number.sin(), 0.0);
            let turned = linear * facing;
            let turn = facing.cross(&turned).z.atan2(facing.dot(&turned));
            return (turn.abs() > 1e-12).then_some(number + turn);
        }
        Kind::Span => along,
        Kind::Length if along > 0.0 => (volume / along).sqrt(),
        Kind::Height => (linear * Vector3::z()).norm(),
        Kind::Area => linear.column(0).cross(&linear.column(1)).norm(),
        Kind::Volume => volume,
        _ => return None,
    };
    // A factor within rounding of 1 is ignored, so that a rotation leaves a height of 2700 at exactly 2700.
    ((factor - 1.0).abs() > 1e-12).then_some(number * factor)
}
