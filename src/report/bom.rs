//! Lists the parts of a model with their quantities.
//!
//! The count runs from the root down. Each definition passes its own quantity on to the instances in it,
//! so two trays of three pegs give six pegs although the tray is visited only once. A definition is
//! visited again only where it inherits another material or other units.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;
use scadkit_objects::elements::Level;
use scadkit_objects::{
    Definition, DefinitionId, Element, ElementType, Members, Model, Object, Placed, Units, Walk,
};

use super::label::{ElementLabel, material_name};
use super::measure::{Measurer, Measures};
use super::prepare::{ReportError, ReportOptions, with_prepared};
use super::text::{self, rounded};
use super::variant::walk_of;

/// A bill of materials, which [`bom()`] returns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bom {
    /// The units of the sizes and volumes, which are those of the model.
    pub units: Units,
    /// The rows, sorted by name without regard to case.
    pub rows: Vec<BomRow>,
}

/// A row of a [`Bom`], which stands for all pieces that agree in name, parameters, materials and measures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BomRow {
    /// The name of the definition, or the label of the element. Shapes that belong to neither are listed
    /// under the name of the model.
    pub name: String,
    /// The parameters of the definition, or those members of the element that are plain data.
    pub parameters: Members,
    /// The names of the piece's materials. A material without a name is listed as `#rrggbb`.
    pub materials: BTreeSet<String>,
    /// How many pieces the whole model has. The count stops at `u64::MAX`.
    pub quantity: u64,
    /// The names of the definitions that directly contain such a piece.
    pub within: BTreeSet<String>,
    /// The size of the box around one piece.
    pub size: [f64; 3],
    /// The sum of the volumes of the closed meshes of one piece.
    pub volume: f64,
}

/// Lists the definitions and the elements of a model, with their quantities through all nesting.
///
/// A definition that comes from a library counts as one piece, unless
/// [`library_internals`](ReportOptions::library_internals) is set.
///
/// ```
/// use scadkit::report::{self, ReportOptions};
/// use scadkit::{Loader, Memory, Structure};
///
/// let script = "module peg() cube([1, 1, 5]);
///     module row() for (x = [0, 2, 4]) translate([x, 0]) peg();
///     for (y = [0, 9]) translate([0, y]) row();";
/// let model = Loader::new().world(Memory::default().file("a.scad", script)).open("a.scad")?.model(Structure::Kept)?;
///
/// let peg = &report::bom(&model, &ReportOptions::default())?.rows[0];
/// assert_eq!((peg.name.as_str(), peg.quantity, peg.size), ("peg", 6, [1.0, 1.0, 5.0]));
/// assert!(peg.within.contains("row"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the model exceeds a limit, or has malformed geometry without a display value.
pub fn bom(model: &Model, options: &ReportOptions) -> Result<Bom, ReportError> {
    with_prepared(model, options, |model| Bom { units: model.units(), rows: rows(model, options) })
}

/// The quantity of something, and the names of the definitions that contain it.
#[derive(Default)]
struct Tally {
    quantity: u64,
    within: BTreeSet<String>,
}

impl Tally {
    fn add(&mut self, other: &Tally) {
        self.quantity = self.quantity.saturating_add(other.quantity);
        self.within.extend(other.within.iter().cloned());
    }
}

struct Counter<'a> {
    model: &'a Model,
    measurer: Measurer<'a>,
    /// The instances found so far of each definition, by the material and the units that they pass to it.
    tallies: HashMap<DefinitionId, IndexMap<(Option<String>, Units), Tally>>,
    /// The rows so far, each under a text of all that distinguishes it.
    rows: IndexMap<String, BomRow>,
}

fn rows(model: &Model, options: &ReportOptions) -> Vec<BomRow> {
    let mut counter =
        Counter { model, measurer: Measurer::new(model), tallies: HashMap::new(), rows: IndexMap::new() };
    let once = Tally { quantity: 1, ..Tally::default() };
    let loose = counter.count(model.resolve(model.units()), &once, None);
    if !loose.is_empty() {
        let name = if let Object::Collection(root) = &**model.root() { &root.name } else { "model" };
        let measures = counter.measurer.measure(loose.into_iter());
        counter.add(name.into(), Members::new(), &measures, None, &once);
    }
    // A definition comes after all that use it, so its tally is complete when it is reached.
    for (id, definition) in model.definitions_in_order().rev() {
        for ((material, units), tally) in counter.tallies.remove(&id).unwrap_or_default() {
            let (name, measures) = (&definition.name, counter.measurer.variant((id, units)).clone());
            counter.add(name.clone(), definition.parameters.clone(), &measures, material.clone(), &tally);
            if options.library_internals || !definition.has_flag(Definition::IN_LIBRARY) {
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
    /// Counts the instances and elements of the root or of one definition,
    /// and returns the shapes that belong to neither.
    fn count(&mut self, walk: Walk<'a>, tally: &Tally, inherited: Option<String>) -> Vec<Placed<'a>> {
        let (mut loose, mut shown) = (vec![], HashSet::new());
        for placed in walk.shallow() {
            let material = placed.material.map(|it| material_name(it)).or(inherited.clone());
            match placed.object {
                Object::Instance(instance) => {
                    let material =
                        material.filter(|_| self.measurer.definition(instance.definition).inherits_material);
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
                        let measures = self.measurer.measure(shapes.into_iter());
                        let name = ElementLabel::of(element).to_string();
                        self.add(name, plain_members(element), &measures, material, tally);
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

    /// Adds pieces to the list. Pieces that agree once their measures are rounded share a row.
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
        let (size, volume) = (measures.bounds.map_or([0.0; 3], |it| it.size()), measures.volume);
        let material_list = Vec::from_iter(materials.iter().map(String::as_str)).join(", ");
        let key = format!("{:?}", (&name, &parameters, material_list, text::size(size), rounded(volume)));
        let row = BomRow { name, parameters, materials, quantity: 0, within: BTreeSet::new(), size, volume };
        let row = self.rows.entry(key).or_insert(row);
        row.quantity = row.quantity.saturating_add(tally.quantity);
        row.within.extend(tally.within.iter().cloned());
    }
}

/// Returns the members of an element that are plain data, except for its name.
fn plain_members(element: &Element) -> Members {
    let members = element.base.members.iter().filter(|(name, value)| value.is_plain() && *name != "name");
    members.map(|(name, value)| (name, value.clone())).collect()
}
