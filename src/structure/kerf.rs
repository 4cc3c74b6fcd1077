//! Moves each closed outline of a model away from its material, by half the width of the cut. This implements
//! `--kerf`.
//!
//! A region knows where its material is. A loose curve has it inside, unless it lies in an odd number of the
//! curves beside it, and so is a hole. A definition that is placed at several scales gets a version for each.
//!
//! This file imports `solid`, `diagnostic`, the model's types and, from this folder, `unused`.

use std::sync::Arc;

use indexmap::IndexSet;
use nalgebra::{Matrix2, Matrix3};
use rustc_hash::FxHashMap;
use scadkit_objects::geometry::{AnyCurve, Curve, Geometry, HasBounds};
use scadkit_objects::{Base, Collection, DefinitionId, Definitions, Model, Object, Region, Units};

use super::unused::without_unused;
use crate::diagnostic::Fault;
use crate::solid::exact::{Affine, Figure, Join};

/// A corner that turns by more than this, 150°, would grow a long spike. It gets an arc instead.
const SHARPEST: f64 = 2.62;

/// The members that describe a curve as it was.
const STALE: [&str; 4] = ["length", "area", "bbox", "domain"];

/// Returns the model with its outlines moved by half of `kerf` millimetres, and notes on it.
pub fn with_kerf(model: &Model, kerf: f64) -> Result<(Model, Vec<&'static str>), Fault> {
    let mut mover = Mover {
        distance: kerf / 2.0,
        definitions: model.definitions().clone(),
        versions: FxHashMap::default(),
        has_moved: false,
        notes: IndexSet::new(),
    };
    let mut root = model.root().clone();
    mover.move_all(vec![&mut root], Scale { linear: Matrix3::identity(), units: model.units() })?;
    if !mover.has_moved {
        mover.notes.insert("--kerf changes nothing, because there is no closed 2D outline");
    }
    Ok((without_unused(root, mover.definitions)?, Vec::from_iter(mover.notes)))
}

/// How the lengths of an object are stretched on their way into the world.
#[derive(Clone, Copy)]
struct Scale {
    linear: Matrix3<f64>,
    units: Units,
}

impl Scale {
    fn inside(self, base: &Base) -> Scale {
        Scale { units: base.units.unwrap_or(self.units), ..self }
    }

    /// A map of the XY plane after which lengths are true millimetres. It does not rotate or mirror.
    fn to_true_size(self) -> Option<Matrix2<f64>> {
        let axes = self.linear.fixed_columns::<2>(0) * self.units.factor_to(Units::Millimeters);
        Some((axes.transpose() * axes).cholesky()?.l().transpose())
    }
}

struct Mover {
    distance: f64,
    definitions: Definitions,
    /// The version of a definition for each stretch and unit.
    versions: FxHashMap<(DefinitionId, [i64; 9], Units), DefinitionId>,
    has_moved: bool,
    notes: IndexSet<&'static str>,
}

impl Mover {
    fn move_all(&mut self, objects: Vec<&mut Arc<Object>>, around: Scale) -> Result<(), Fault> {
        let loose =
            objects.iter().map(|object| self.closed_curve(object, around.inside(object.base()).units));
        let loose = loose.collect::<Result<Vec<_>, _>>()?;
        for (index, object) in objects.into_iter().enumerate() {
            let scale = around.inside(object.base());
            if let Some((figure, z)) = &loose[index] {
                let others = loose
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != index)
                    .filter_map(|it| it.1.as_ref());
                let is_hole = others.filter(|(other, _)| other.surrounds(figure)).count() % 2 == 1;
                let curves = self
                    .moved(figure, scale, if is_hole { -1.0 } else { 1.0 })?
                    .curves(*z)
                    .map_err(Fault::of)?;
                let moved = curves.into_iter().map(|curve| Geometry::Curve(curve).to_object(scale.units));
                *object = in_place_of(object, scale.units, moved.collect());
            } else if let Object::Region(region) = &**object {
                if let Some(moved) = self.region(region, scale)? {
                    *object = in_place_of(object, scale.units, moved);
                }
            } else if matches!(**object, Object::Instance(_)) || object.children().next().is_some() {
                let object = Arc::make_mut(object);
                if let Object::Instance(instance) = object {
                    let linear = scale.linear * instance.transform.matrix().fixed_view::<3, 3>(0, 0);
                    instance.definition = self.version(instance.definition, Scale { linear, ..scale })?;
                }
                self.move_all(object.children_mut().collect(), scale)?;
            }
        }
        Ok(())
    }

    fn version(&mut self, id: DefinitionId, scale: Scale) -> Result<DefinitionId, Fault> {
        let stretch = scale.linear.transpose() * scale.linear;
        let key = (id, std::array::from_fn(|entry| (stretch[entry] * 1e9).round() as i64), scale.units);
        if let Some(&known) = self.versions.get(&key) {
            return Ok(known);
        }
        let mut definition = self.definitions[id].clone();
        let scale = scale.inside(&definition.base);
        self.move_all(definition.children_mut().collect(), scale)?;
        let version = self.definitions.add(definition);
        Ok(*self.versions.entry(key).or_insert(version))
    }

    /// The inside of an object and its height, if it is a closed and level curve.
    fn closed_curve(&mut self, object: &Object, units: Units) -> Result<Option<(Figure, f64)>, Fault> {
        let is_curve = matches!(object, Object::Polyline(_) | Object::Element(_));
        let Some(Ok(Some(Geometry::Curve(curve)))) = is_curve.then(|| Geometry::of(object, units)) else {
            return Ok(None);
        };
        let Some(bounds) = curve.bounds().filter(|_| curve.is_closed()) else { return Ok(None) };
        if bounds.size()[2] > 1e-6 {
            self.notes.insert("--kerf does not move outlines that are not parallel to the XY plane");
            return Ok(None);
        }
        if has_spline(&curve) {
            self.notes.insert("--kerf follows splines with short lines");
        }
        Ok(Some((Figure::inside_curve(&curve, units).map_err(Fault::of)?, bounds.min[2])))
    }

    fn region(&mut self, region: &Region, scale: Scale) -> Result<Option<Vec<Object>>, Fault> {
        let curves =
            [&region.outline].into_iter().chain(&region.voids).map(|it| self.closed_curve(it, scale.units));
        let Some(mut curves) = curves.collect::<Result<Option<Vec<_>>, _>>()? else { return Ok(None) };
        let (outline, z) = curves.remove(0);
        let figure = outline.without(curves.into_iter().map(|(hole, _)| hole).collect())?;
        let regions = self.moved(&figure, scale, 1.0)?.regions(z, scale.units).map_err(Fault::of)?;
        Ok(Some(regions.into_iter().map(Object::from).collect()))
    }

    fn moved(&mut self, figure: &Figure, scale: Scale, sense: f64) -> Result<Figure, Fault> {
        let Some((forth, back)) = scale.to_true_size().and_then(|it| Some((it, it.try_inverse()?))) else {
            return Ok(figure.clone());
        };
        let figure = figure.transformed(&Affine::linear(forth));
        let moved = figure.offset(self.distance * sense, Join::Miter(SHARPEST))?;
        if moved.outlines.len() < figure.outlines.len() {
            self.notes.insert("a hole is narrower than the kerf, and is left out");
        }
        if figure.segments().any(|it| it.arc.is_some_and(|arc| !arc.conic.is_circle())) {
            self.notes.insert("--kerf follows ellipses with short lines, since a moved ellipse is none");
        }
        self.has_moved = true;
        Ok(moved.transformed(&Affine::linear(back)))
    }
}

fn has_spline(curve: &AnyCurve) -> bool {
    match curve {
        AnyCurve::Polycurve(curve) => curve.segments().iter().any(has_spline),
        other => matches!(other, AnyCurve::Nurbs(_)),
    }
}

/// One object for the shapes that `original` has become, each with its material and its plain members.
fn in_place_of(original: &Object, units: Units, mut shapes: Vec<Object>) -> Arc<Object> {
    let own_members =
        Geometry::of(original, units).ok().flatten().map(|it| it.to_object(units).base().members.clone());
    let describes_shape =
        |name: &str| STALE.contains(&name) || own_members.as_ref().is_some_and(|it| it.get(name).is_some());
    let material = [original]
        .into_iter()
        .chain(original.children().map(|it| &**it))
        .find_map(|it| it.base().material.clone());
    let dress = |base: &mut Base| (base.units, base.material) = (Some(units), material.clone());
    for shape in &mut shapes {
        dress(shape.base_mut());
        shape.children_mut().for_each(|part| dress(Arc::make_mut(part).base_mut()));
        for (name, value) in
            original.base().members.iter().filter(|(name, it)| it.is_plain() && !describes_shape(name))
        {
            shape.base_mut().members.insert(name, value.clone());
        }
    }
    match <[Object; 1]>::try_from(shapes) {
        Ok([only]) => only.into(),
        Err(shapes) => Collection::new("", shapes.into_iter().map(Arc::new).collect()).into(),
    }
}
