//! Reads the members of stored geometry, and converts their lengths to one unit. A radius of 2 in an object
//! in centimetres is read as 20 if the target unit is the millimetre.

use super::{Stored, Type};
use crate::geometry::{Geometry, GeometryError, Point};
use crate::member::FromValue;
use crate::{MemberError, Mesh, Object, Transform, Units, Value};

pub struct MemberReader<'a> {
    pub object: &'a Object,
    /// The units of the object, whether its own or inherited.
    units: Units,
    target: Units,
}

impl<'a> MemberReader<'a> {
    pub fn new(object: &'a Object, inherited: Units, target: Units) -> Result<Self, GeometryError> {
        let reader = Self { object, units: object.base().units.unwrap_or(inherited), target };
        // A member `units` is left only if the file named a unit that is not known.
        let is_unit = |text: &str| !["", "none", "null"].iter().any(|none| none.eq_ignore_ascii_case(text));
        let unknown = object.base().members.get("units").and_then(Value::as_str).is_some_and(is_unit);
        if unknown && Type::of(object.base()).is_some() { Err(reader.malformed("units")) } else { Ok(reader) }
    }

    pub fn inside(&self, object: &'a Object) -> Result<Self, GeometryError> {
        Self::new(object, self.units, self.target)
    }

    pub fn geometry(&self) -> Result<Option<Geometry>, GeometryError> {
        Ok(Some(match (self.object, Type::of(self.object.base())) {
            (Object::Mesh(mesh), _) => self.converted_mesh(mesh)?.into(),
            (Object::Polyline(polyline), _) => {
                let mut polyline = polyline.transformed(&Transform::scaling([self.factor(); 3]))?;
                polyline.base.units = Some(self.target);
                polyline.into()
            }
            (Object::Element(_), Some(known)) => {
                (known.read)(self).map_err(|error| error.within(self.object))?
            }
            _ => return Ok(None),
        }))
    }

    pub fn converted_mesh(&self, mesh: &Mesh) -> Result<Mesh, GeometryError> {
        let mut mesh = mesh.transformed(&Transform::scaling([self.factor(); 3]))?;
        mesh.base.units = Some(self.target);
        Ok(mesh)
    }

    /// The factor that converts the object's lengths to the target unit.
    pub fn factor(&self) -> f64 {
        self.units.factor_to(self.target)
    }

    pub fn malformed(&self, member: &'static str) -> GeometryError {
        MemberError::new(self.object.base(), member).into()
    }

    pub fn has(&self, name: &str) -> bool {
        self.object.base().member(name).is_some()
    }

    /// Returns whichever of two names the object has a member for, and `usual` if it has neither.
    pub fn spelling(&self, usual: &'static str, other: &'static str) -> &'static str {
        if !self.has(usual) && self.has(other) { other } else { usual }
    }

    pub fn get<T: FromValue<'a>>(&self, name: &'static str) -> Result<T, GeometryError> {
        let value = self.object.base().member(name).and_then(|value| T::from_value(value, None));
        value.ok_or_else(|| self.malformed(name))
    }

    /// Reads a list, which counts as empty if the member is absent.
    pub fn list<T: FromValue<'a>>(&self, name: &'static str) -> Result<Vec<T>, GeometryError> {
        if self.has(name) { self.get(name) } else { Ok(Vec::new()) }
    }

    pub fn length(&self, name: &'static str) -> Result<f64, GeometryError> {
        Ok(self.get::<f64>(name)? * self.factor())
    }

    pub fn part<T: Stored>(&self, name: &'static str) -> Result<T, GeometryError> {
        T::read(&self.inside(self.get(name)?)?)
    }

    /// A list of coordinates, or of points.
    pub fn points(&self, name: &'static str) -> Result<Vec<[f64; 3]>, GeometryError> {
        if let Ok(points) = self.get::<Vec<&Object>>(name) {
            return points.into_iter().map(|point| Ok(Point::read(&self.inside(point)?)?.0)).collect();
        }
        Ok(self.groups::<3>(name)?.into_iter().map(|point| point.map(|x| x * self.factor())).collect())
    }

    pub fn groups<const N: usize>(&self, name: &'static str) -> Result<Vec<[f64; N]>, GeometryError> {
        match self.get::<Vec<f64>>(name)?.as_chunks() {
            (groups, []) => Ok(groups.to_vec()),
            _ => Err(self.malformed(name)),
        }
    }

    /// Reads the points in the member `value`, where early files keep all coordinates of a point or a line.
    pub fn early_points<const N: usize>(&self) -> Result<[[f64; 3]; N], GeometryError> {
        let points = self.groups::<3>("value")?.into_iter().map(|point| point.map(|x| x * self.factor()));
        points.collect::<Vec<_>>().try_into().map_err(|_| self.malformed("value"))
    }
}
