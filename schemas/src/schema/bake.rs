//! Bakes a transform into an element and everything in it. A wall that is scaled by 2 along Z gets a taller
//! display mesh, and its member `height` doubles too.

use std::sync::Arc;

use nalgebra::Vector3;

use super::{Kind, Registry, Schema};
use crate::geometry::{AnyCurve, Curve, Depiction, Geometry, HasLength, Transformable, in_place_of};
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
        let main = schema.and_then(|schema| main_curve(schema, &element.base, transform));
        let mut objects: Vec<_> = element.display.iter_mut().chain(&mut element.hosted).collect();
        for (name, value) in element.base.members.iter_mut() {
            let member = schema.and_then(|schema| schema.members.iter().find(|member| member.name == name));
            match (member.map(|member| member.kind()), value.as_f64()) {
                (Some(Kind::Level | Kind::Parameters), _) => {}
                (Some(kind), Some(number)) => {
                    if let Some(resized) = resized(kind, number, transform, main.as_ref()) {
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

/// The curve that defines an element, which its sizes are measured along or across.
struct MainCurve {
    curve: AnyCurve,
    is_outline: bool,
    /// The factor by which it grows.
    stretch: Option<f64>,
}

impl MainCurve {
    /// Points along it, which are close enough to tell its direction and its plane.
    fn points(&self) -> Option<Vec<Vector3<f64>>> {
        let polyline = self.curve.tessellate(self.curve.length() * 1e-4).ok()?;
        Some(polyline.points().iter().map(|&point| point.into()).collect())
    }

    /// The normal of its plane, if it is an outline.
    fn normal(&self) -> Option<Vector3<f64>> {
        let points = self.points()?;
        let fan = points.windows(2).map(|edge| (edge[0] - points[0]).cross(&(edge[1] - points[0])));
        fan.sum::<Vector3<f64>>().try_normalize(0.0)
    }

    /// The directions of the width and the height of a section at its start.
    fn section(&self) -> Option<[Vector3<f64>; 2]> {
        let along = self.points()?.windows(2).find_map(|edge| (edge[1] - edge[0]).try_normalize(0.0))?;
        let side = Vector3::z().cross(&along).try_normalize(1e-9).unwrap_or(Vector3::x());
        Some([side, along.cross(&side)])
    }
}

fn main_curve(schema: &Schema, base: &Base, transform: &Transform) -> Option<MainCurve> {
    let main = schema.members.iter().find(|member| member.is_main())?;
    let curve = AnyCurve::from_value(base.member(main.name)?, transform.units())?;
    let stretch = curve.transformed(transform).ok().map(|moved| moved.length() / curve.length());
    Some(MainCurve { curve, is_outline: main.kind() == Kind::Outline, stretch })
}

fn resized(kind: Kind, number: f64, transform: &Transform, main: Option<&MainCurve>) -> Option<f64> {
    let linear = transform.linear();
    let volume = linear.determinant().abs();
    let along =
        main.and_then(|main| main.stretch).filter(|&it| it > 0.0 && it.is_finite()).unwrap_or(volume.cbrt());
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
        Kind::Thickness => {
            let normal = if main?.is_outline { main?.normal()? } else { main?.section()?[0] };
            // The distance between two parallel faces shrinks as their normal grows.
            (linear.try_inverse()?.transpose() * normal).norm().recip()
        }
        Kind::SectionWidth => (linear * main?.section()?[0]).norm(),
        Kind::SectionHeight => (linear * main?.section()?[1]).norm(),
        Kind::Height => (linear * Vector3::z()).norm(),
        Kind::Area => linear.column(0).cross(&linear.column(1)).norm(),
        Kind::Volume => volume,
        _ => return None,
    };
    // A factor within rounding of 1 is ignored, so that a rotation leaves a height of 2700 at exactly 2700.
    ((factor - 1.0).abs() > 1e-12).then_some(number * factor)
}
