//! Unites the regions that lie side by side in a model: those of a file, or those that a kerf has enlarged.
//!
//! This file imports `solid`, `diagnostic`, the model's types and, from this folder, `outlines` and `kerf`.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use scadkit_objects::{Model, Object, RenderMaterial, Units};

use super::kerf::in_place_of;
use super::outlines::{Drawn, Level, drawn, is_painted};
use crate::diagnostic::Fault;
use crate::solid::exact::Figure;

/// Returns the model with the regions of each collection and definition united, and notes on it. Colours stay
/// apart, and painted regions keep their order, unless `joins_colors`.
pub fn unite_regions(model: Model, joins_colors: bool) -> Result<(Model, Vec<&'static str>), Fault> {
    let (units, ids) = (model.units(), Vec::from_iter(model.definitions_in_order().map(|(id, _)| id)));
    let (mut root, mut definitions) = model.into_parts();
    let mut uniter = Uniter { joins_colors, notes: IndexSet::new() };
    uniter.visit(&mut root, units)?;
    for id in ids {
        let definition = &mut definitions[id];
        uniter.unite(&mut definition.contents, definition.base.units.unwrap_or(units))?;
    }
    Ok((Model::new(root, definitions)?, Vec::from_iter(uniter.notes)))
}

struct Uniter {
    joins_colors: bool,
    notes: IndexSet<&'static str>,
}

impl Uniter {
    fn visit(&mut self, object: &mut Arc<Object>, units: Units) -> Result<(), Fault> {
        if matches!(**object, Object::Collection(_))
            && let Object::Collection(collection) = Arc::make_mut(object)
        {
            self.unite(&mut collection.elements, collection.base.units.unwrap_or(units))?;
        }
        Ok(())
    }

    fn unite(&mut self, objects: &mut Vec<Arc<Object>>, around: Units) -> Result<(), Fault> {
        let mut groups = IndexMap::<_, Vec<(usize, Level)>>::new();
        for (index, object) in objects.iter_mut().enumerate() {
            self.visit(object, around)?;
            let units = object.base().units.unwrap_or(around);
            if matches!(&**object, Object::Region(it) if self.joins_colors || !is_painted(it))
                && let Some(Drawn::Level(level)) = drawn(object, units)?
            {
                let color = material(object).filter(|_| !self.joins_colors).map(|it| it.diffuse);
                groups
                    .entry((units, (level.z * 1e6).round() as i64, color))
                    .or_default()
                    .push((index, level));
            }
        }

        let mut results: Vec<_> = objects.drain(..).map(Some).collect();
        for ((units, ..), members) in groups.into_iter().filter(|(_, members)| members.len() > 1) {
            let united = Figure::union(members.iter().map(|(_, it)| it.figure()).collect::<Result<_, _>>()?)?;
            // Regions that do not meet stay as they are, with their splines and their names.
            if united.islands().len() == members.len() {
                continue;
            }
            let has_spline = members.iter().any(|(_, it)| it.has_spline);
            self.notes.extend(has_spline.then_some("fusing follows splines with short lines"));
            let originals: Vec<_> = members.iter().filter_map(|(index, _)| results[*index].take()).collect();
            let (first, level) = &members[0];
            let regions = united.regions(level.z, units).map_err(Fault::of)?;
            results[*first] =
                Some(in_place_of(&originals[0], units, regions.into_iter().map(Object::from).collect()));
        }
        objects.extend(results.into_iter().flatten());
        Ok(())
    }
}

/// The material of a region, which its display mesh may hold.
fn material(region: &Object) -> Option<&Arc<RenderMaterial>> {
    region.base().material.as_ref().or_else(|| region.children().find_map(|it| it.base().material.as_ref()))
}
