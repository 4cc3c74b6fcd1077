//! Moves each closed outline of a model away from its material, by half the width of the cut. This implements
//! `--kerf`.
//!
//! A definition gets a version for each scale that it is placed at, and for each way in which its shapes are holes.
//!
//! This file imports `solid`, `diagnostic`, the model's types and, from this folder, `outlines`, `holes` and
//! `unused`.

use std::sync::Arc;

use indexmap::IndexSet;
use nalgebra::{Matrix2, Matrix3};
use rustc_hash::FxHashMap;
use scadkit_objects::geometry::Geometry;
use scadkit_objects::{Base, Collection, DefinitionId, Definitions, Model, Object, Units};

use super::holes::{self, Holes};
use super::outlines::{Drawn, drawn};
use super::unused::without_unused;
use crate::diagnostic::Fault;
use crate::solid::exact::{Affine, Figure, Join};

/// A corner that turns by more than this, 150°, would grow a long spike. It gets an arc instead.
const SHARPEST: f64 = 2.62;

/// The members that describe a curve as it was.
const STALE: [&str; 4] = ["length", "area", "bbox", "domain"];

/// Returns the model with its outlines moved by half of `kerf` millimetres, and notes on it.
pub fn with_kerf(model: &Model, kerf: f64, is_script: bool) -> Result<(Model, Vec<&'static str>), Fault> {
    let mut notes = IndexSet::new();
    let mut mover = Mover {
        model,
        holes: holes::find(model, is_script, &mut notes)?,
        decisions: vec![],
        shapes: FxHashMap::default(),
        distance: kerf / 2.0,
        definitions: model.definitions().clone(),
        versions: FxHashMap::default(),
        has_moved: false,
        notes,
    };
    let mut root = model.root().clone();
    mover.visit(&mut root, Scale { linear: Matrix3::identity(), units: model.units() })?;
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

type ScaleKey = ([i64; 9], Units);

impl Scale {
    fn inside(self, base: &Base) -> Scale {
        Scale { units: base.units.unwrap_or(self.units), ..self }
    }

    /// Equal for scales that differ only by a rotation.
    fn key(self) -> ScaleKey {
        let stretch = self.linear.transpose() * self.linear;
        (std::array::from_fn(|entry| (stretch[entry] * 1e9).round() as i64), self.units)
    }

    /// A map of the XY plane after which lengths are true millimetres. It does not rotate or mirror.
    fn to_true_size(self) -> Option<Matrix2<f64>> {
        let axes = self.linear.fixed_columns::<2>(0) * self.units.factor_to(Units::Millimeters);
        Some((axes.transpose() * axes).cholesky()?.l().transpose())
    }
}

struct Mover<'m> {
    model: &'m Model,
    distance: f64,
    definitions: Definitions,
    holes: Holes,
    /// Whether each shape so far was a hole.
    decisions: Vec<bool>,
    /// What a shape has become at a scale, as a hole or not.
    shapes: FxHashMap<(*const Object, ScaleKey, bool), Arc<Object>>,
    /// The version of a definition for a scale, and for the decisions on the shapes in it.
    versions: FxHashMap<(DefinitionId, ScaleKey, Vec<bool>), DefinitionId>,
    has_moved: bool,
    notes: IndexSet<&'static str>,
}

impl Mover<'_> {
    fn visit(&mut self, object: &mut Arc<Object>, around: Scale) -> Result<(), Fault> {
        let (scale, address) = (around.inside(object.base()), Arc::as_ptr(object));
        let decision = self.holes.get_mut(&address).and_then(|placements| placements.pop_front());
        self.decisions.extend(decision);
        let key = (address, scale.key(), decision == Some(true));
        if let Some(known) = self.shapes.get(&key) {
            *object = known.clone();
        } else if let Some(drawn) = drawn(object, scale.units)? {
            *object = self.shape(object, drawn, scale, decision == Some(true))?;
            self.shapes.insert(key, object.clone());
        } else if matches!(**object, Object::Instance(_)) || object.children().next().is_some() {
            let object = Arc::make_mut(object);
            if let Object::Instance(instance) = object {
                let linear = scale.linear * instance.transform.matrix().fixed_view::<3, 3>(0, 0);
                instance.definition = self.version(instance.definition, Scale { linear, ..scale })?;
            }
            object.children_mut().try_for_each(|child| self.visit(child, scale))?;
        }
        Ok(())
    }

    fn version(&mut self, id: DefinitionId, scale: Scale) -> Result<DefinitionId, Fault> {
        let (mut definition, first) = (self.model.definitions()[id].clone(), self.decisions.len());
        let inside = scale.inside(&definition.base);
        definition.children_mut().try_for_each(|child| self.visit(child, inside))?;
        let key = (id, scale.key(), self.decisions[first..].to_vec());
        Ok(*self.versions.entry(key).or_insert_with(|| self.definitions.add(definition)))
    }

    fn shape(
        &mut self,
        object: &Arc<Object>,
        drawn: Drawn,
        scale: Scale,
        is_hole: bool,
    ) -> Result<Arc<Object>, Fault> {
        let Drawn::Level(level) = drawn else {
            self.notes.insert(match drawn {
                Drawn::Open => {
                    "--kerf does not move open curves, and takes what lies between them for parts, not holes; \
                     join them if they are an outline"
                }
                _ => "--kerf does not move outlines that are not parallel to the XY plane",
            });
            return Ok(object.clone());
        };
        self.notes.extend(level.has_spline.then_some("--kerf follows splines with short lines"));
        let moved = self.moved(&level.figure()?, scale, if is_hole { -1.0 } else { 1.0 })?;
        let shapes = if let Object::Region(_) = **object {
            moved.regions(level.z, scale.units).map_err(Fault::of)?.into_iter().map(Object::from).collect()
        } else {
            let curves = moved.curves(level.z).map_err(Fault::of)?;
            curves.into_iter().map(|curve| Geometry::Curve(curve).to_object(scale.units)).collect()
        };
        Ok(in_place_of(object, scale.units, shapes))
    }

    fn moved(&mut self, figure: &Figure, scale: Scale, sense: f64) -> Result<Figure, Fault> {
        let Some((forth, back)) = scale.to_true_size().and_then(|it| Some((it, it.try_inverse()?))) else {
            return Ok(figure.clone());
        };
        let figure = figure.transformed(&Affine::linear(forth));
        let moved = figure.offset(self.distance * sense, Join::Miter(SHARPEST))?;
        // Pieces that touch grow into one, so only the holes are counted.
        let holes = |figure: &Figure| figure.outlines.len() - figure.islands().len();
        if moved.is_empty() || holes(&moved) < holes(&figure) {
            self.notes.insert("a hole is narrower than the kerf, and is left out");
        }
        if figure.segments().any(|it| it.arc.is_some_and(|arc| !arc.conic.is_circle())) {
            self.notes.insert("--kerf follows ellipses with short lines, since a moved ellipse is none");
        }
        self.has_moved = true;
        Ok(moved.transformed(&Affine::linear(back)))
    }
}

/// One object for the shapes that `original` has become, each with its material and its plain members.
pub fn in_place_of(original: &Object, units: Units, mut shapes: Vec<Object>) -> Arc<Object> {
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
