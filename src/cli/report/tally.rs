//! Counts the parts of a model for `bom`.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;
use scadkit::Model;
use scadkit::objects::elements::Level;
use scadkit::objects::{Definition, DefinitionId, ElementType, Members, Object, Placed, Units, Walk};

use super::measure::{Measures, Survey};
use super::{element_label, material_label, plain_members, walk_of};
use crate::cli::text::{self, rounded};

pub struct Row {
    pub name: String,
    pub parameters: Members,
    pub materials: String,
    pub tally: Tally,
    /// Of one piece.
    pub size: [f64; 3],
    pub volume: f64,
}

/// How many there are of something, and what they are in.
#[derive(Clone, Default)]
pub struct Tally {
    pub quantity: u64,
    pub within: BTreeSet<String>,
}

impl Tally {
    fn add(&mut self, other: &Tally) {
        self.quantity = self.quantity.saturating_add(other.quantity);
        self.within.extend(other.within.iter().cloned());
    }
}

/// Counts from the root down, so that each definition is looked into once for each material and unit that it inherits.
struct Counter<'a> {
    model: &'a Model,
    survey: Survey<'a>,
    tallies: HashMap<DefinitionId, IndexMap<(Option<String>, Units), Tally>>,
    rows: IndexMap<String, Row>,
}

pub fn rows(model: &Model, lists_all: bool) -> Vec<Row> {
    let mut counter =
        Counter { model, survey: Survey::new(model), tallies: HashMap::new(), rows: IndexMap::new() };
    let once = Tally { quantity: 1, ..Tally::default() };
    let loose = counter.count(model.resolve(model.units()), &once, None);
    if !loose.is_empty() {
        let name = if let Object::Collection(root) = &**model.root() { &root.name } else { "model" };
        let measures = counter.survey.measure(loose.into_iter());
        counter.add(name.into(), Members::new(), &measures, None, &once);
    }
    for (id, definition) in model.definitions_in_order().rev() {
        for ((material, units), tally) in counter.tallies.remove(&id).unwrap_or_default() {
            let (name, measures) = (&definition.name, counter.survey.variant((id, units)).clone());
            counter.add(name.clone(), definition.parameters.clone(), &measures, material.clone(), &tally);
            if lists_all || !definition.has_flag(Definition::IN_LIBRARY) {
                let inside = Tally { within: [name.clone()].into(), ..tally };
                counter.count(walk_of(model, (id, units), model.units()), &inside, material);
            }
        }
    }
    let mut rows: Vec<_> = counter.rows.into_values().collect();
    rows.sort_by_cached_key(|row| row.name.to_lowercase());
    rows
}

impl<'a> Counter<'a> {
    /// Counts the instances and elements of one level, and returns the shapes that belong to neither.
    fn count(&mut self, walk: Walk<'a>, tally: &Tally, inherited: Option<String>) -> Vec<Placed<'a>> {
        let (mut loose, mut shown) = (vec![], HashSet::new());
        for placed in walk.shallow() {
            let material = placed.material.map(|it| material_label(it)).or(inherited.clone());
            match placed.object {
                Object::Instance(instance) => {
                    let material =
                        material.filter(|_| self.survey.definition(instance.definition).inherits_material);
                    self.tallies
                        .entry(instance.definition)
                        .or_default()
                        .entry((material, placed.units))
                        .or_default()
                        .add(tally);
                }
                Object::Element(element) => {
                    let display = match element.display.is_empty() {
                        true => {
                            placed.object.children().filter(|it| matches!(***it, Object::Mesh(_))).collect()
                        }
                        false => Vec::from_iter(&element.display),
                    };
                    let is_building_part =
                        element.base.type_chain.as_deref().is_some_and(|it| it.contains("BuiltElements"));
                    if is_building_part && Level::of(&element.base).is_none() || !display.is_empty() {
                        let (model, units) = (self.model, placed.units);
                        let walks = display
                            .into_iter()
                            .map(|it| model.resolve_objects(std::slice::from_ref(it), model.units()));
                        let shapes: Vec<_> =
                            walks.flat_map(|walk| walk.inheriting(units).shallow()).collect();
                        shown.extend(shapes.iter().map(|it| std::ptr::from_ref(it.object)));
                        let measures = self.survey.measure(shapes.into_iter());
                        self.add(element_label(element), plain_members(element), &measures, material, tally);
                    }
                }
                Object::Mesh(_) | Object::Region(_)
                    if !shown.contains(&std::ptr::from_ref(placed.object)) =>
                {
                    loose.push(placed)
                }
                _ => {}
            }
        }
        loose
    }

    /// Things that would look the same in the list share a row.
    fn add(
        &mut self,
        name: String,
        parameters: Members,
        measures: &Measures,
        inherited: Option<String>,
        tally: &Tally,
    ) {
        let inherited = inherited.filter(|_| measures.inherits_material);
        let materials: BTreeSet<_> = measures.materials.iter().cloned().chain(inherited).collect();
        let materials = Vec::from_iter(materials).join(", ");
        let (size, volume) = (measures.bounds.map_or([0.0; 3], |it| it.size()), measures.volume);
        let key = format!("{:?}", (&name, &parameters, &materials, text::size(size), rounded(volume)));
        let row = Row { name, parameters, materials, tally: Tally::default(), size, volume };
        self.rows.entry(key).or_insert(row).tally.add(tally);
    }
}
