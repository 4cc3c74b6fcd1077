//! Counts the pieces of a model, and makes the rows.
//!
//! The count runs from the root down. Each definition passes its own quantity on to the instances in it,
//! so two trays of three pegs give six pegs although the tray is visited only once. A definition is
//! visited again only where it inherits another material or other units, or is a detail of another piece.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;
use scadkit_objects::{Definition, DefinitionId, Element, Members, Model, Object, Placed, Units, Walk};

use super::item::{Item, UndrawnItem, error_in, is_excluded, is_item, undrawn_items};
use super::row::{BomKind, BomRow};
use super::survey::{Holdings, listed_display, survey};
use crate::eval::with_large_stack;
use crate::report::label::{ElementLabel, material_name};
use crate::report::measure::{Measurer, Measures};
use crate::report::text::{self, rounded};
use crate::report::variant::{Variant, walk_of};
use crate::report::{ReportError, ReportOptions};
use crate::solid::Mesher;
use crate::structure::fused_volume;

/// The quantity of something, and the names of the listed pieces that contain it.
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

/// What an instance passes to its definition.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Setting {
    material: Option<String>,
    units: Units,
    /// Whether it lies in a piece of which only the items are listed.
    is_detail: bool,
}

struct Counter<'a> {
    model: &'a Model,
    options: &'a ReportOptions,
    holdings: HashMap<DefinitionId, Holdings>,
    measurer: Measurer<'a>,
    /// Measures definitions without the items in them. Few models need it, so it is made on first use.
    detail_measurer: Option<Measurer<'a>>,
    /// The instances found so far of each definition.
    tallies: HashMap<DefinitionId, IndexMap<Setting, Tally>>,
    /// The rows so far, each under a text of all that distinguishes it.
    rows: IndexMap<String, BomRow>,
}

pub fn rows(model: &Model, options: &ReportOptions) -> Result<Vec<BomRow>, ReportError> {
    let mut counter = Counter {
        model,
        options,
        holdings: survey(model),
        measurer: Measurer::new(model),
        detail_measurer: None,
        tallies: HashMap::new(),
        rows: IndexMap::new(),
    };
    let once = Tally { quantity: 1, ..Tally::default() };
    let loose = counter.count(model.resolve(model.units()), &once, None, false);
    if !loose.is_empty() {
        let name = if let Object::Collection(root) = &**model.root() { &root.name } else { "model" };
        let measures = counter.measurer.measure(loose.into_iter());
        counter.add(Item::plain(name.into(), Members::new()), &measures, None, None, &once);
    }
    counter.count_undrawn(&model.root().base().members, &once)?;
    // A definition comes after all that use it, so its tally is complete when it is reached.
    for (id, _) in model.definitions_in_order().rev() {
        for (setting, tally) in counter.tallies.remove(&id).unwrap_or_default() {
            counter.visit(id, setting, tally)?;
        }
    }
    let mut rows: Vec<_> = counter.rows.into_values().collect();
    rows.sort_by_cached_key(|row| (row.name.to_lowercase(), row.description.clone()));
    Ok(rows)
}

impl<'a> Counter<'a> {
    /// Lists a definition if it is a piece, and counts what is inside it.
    fn visit(&mut self, id: DefinitionId, setting: Setting, mut tally: Tally) -> Result<(), ReportError> {
        let (definition, holdings) = (&self.model.definitions()[id], self.holdings[&id]);
        let (variant, mut item) = ((id, setting.units), Item::of(definition)?);
        let is_plain = !setting.is_detail && !is_item(definition) && !is_excluded(definition);
        let is_open =
            is_plain && (self.options.library_internals || !definition.has_flag(Definition::IN_LIBRARY));
        if is_item(definition) {
            item.kind.get_or_insert(holdings.item_kind());
        } else if is_plain {
            item.kind = holdings.plain_kind(definition, is_open);
        }
        if let Some(kind) = item.kind {
            let mut measures = match kind != BomKind::Assembly && holdings.has_marks {
                true => self.detail_measurer.get_or_insert_with(|| Measurer::without(self.model, is_item)),
                false => &self.measurer,
            }
            .variant(variant)
            .clone();
            let fused = item.density.map(|_| self.fused_volume(variant)).transpose()?.filter(|it| *it > 0.0);
            measures.volume = fused.filter(|_| kind != BomKind::Assembly).unwrap_or(measures.volume);
            self.add(item, &measures, fused, setting.material.clone(), &tally);
            tally.within = [definition.name.clone()].into();
        }
        if is_open || holdings.has_marks {
            self.count(walk_of(self.model, variant, self.model.units()), &tally, setting.material, !is_open);
        }
        self.count_undrawn(&definition.base.members, &tally)
    }

    /// The volume of a piece without overlaps, and without the items in it.
    fn fused_volume(&self, variant: Variant) -> Result<f64, ReportError> {
        let (model, limits) = (self.model, &self.options.limits);
        let failed = |cause: String| {
            error_in(&model.definitions()[variant.0], format!("cannot fuse it to find its mass: {cause}"))
        };
        let mesher = Mesher { cache: None, limits, progress: &|_, _| {} };
        let volume = with_large_stack(limits, || fused_volume(model, variant, is_item, &mesher))
            .map_err(|error| failed(error.to_string()))?
            .map_err(|fault| failed(fault.message.clone()))?;
        Ok(volume * variant.1.factor_to(model.units()).powi(3))
    }

    fn count_undrawn(&mut self, members: &Members, around: &Tally) -> Result<(), ReportError> {
        for UndrawnItem { item, quantity, within } in undrawn_items(members)? {
            let within = within.map_or_else(|| around.within.clone(), |name| [name].into());
            let tally = Tally { quantity: quantity.saturating_mul(around.quantity), within };
            self.add(item, &Measures::default(), None, None, &tally);
        }
        Ok(())
    }

    /// Counts the instances and elements of the root or of one definition,
    /// and returns the shapes that belong to neither.
    fn count(
        &mut self,
        walk: Walk<'a>,
        tally: &Tally,
        inherited: Option<String>,
        is_detail: bool,
    ) -> Vec<Placed<'a>> {
        let (mut loose, mut shown) = (vec![], HashSet::new());
        for placed in walk.shallow() {
            let material = placed.material.map(|it| material_name(it)).or(inherited.clone());
            match placed.object {
                Object::Instance(instance) => {
                    let material =
                        material.filter(|_| self.measurer.definition(instance.definition).inherits_material);
                    let setting = Setting { material, units: placed.units, is_detail };
                    self.tallies
                        .entry(instance.definition)
                        .or_default()
                        .entry(setting)
                        .or_default()
                        .add(tally);
                }
                Object::Element(element) if !is_detail => {
                    let Some(display) = listed_display(placed.object, element) else { continue };
                    let (model, units) = (self.model, placed.units);
                    let walks = display
                        .into_iter()
                        .map(|it| model.resolve_objects(std::slice::from_ref(it), model.units()));
                    let shapes: Vec<_> = walks.flat_map(|walk| walk.inheriting(units).shallow()).collect();
                    shown.extend(shapes.iter().map(|it| std::ptr::from_ref(it.object)));
                    let measures = self.measurer.measure(shapes.into_iter());
                    let item = Item::plain(ElementLabel::of(element).to_string(), plain_members(element));
                    self.add(item, &measures, None, material, tally);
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
        item: Item,
        measures: &Measures,
        fused: Option<f64>,
        inherited: Option<String>,
        tally: &Tally,
    ) {
        let inherited = inherited.filter(|_| measures.inherits_material);
        let cubic_centimetres = self.model.units().factor_to(Units::Centimeters).powi(3);
        let new = BomRow {
            name: item.name,
            parameters: item.parameters,
            materials: match item.material {
                Some(material) => [material].into(),
                None => measures.materials.iter().cloned().chain(inherited).collect(),
            },
            quantity: 0,
            within: BTreeSet::new(),
            size: measures.bounds.map_or([0.0; 3], |it| it.size()),
            volume: measures.volume,
            kind: item.kind.unwrap_or(BomKind::Part),
            description: item.description.unwrap_or_default(),
            density: item.density,
            mass: item.density.zip(fused).map(|(density, volume)| density * volume * cubic_centimetres),
            price: item.price,
        };
        let looks =
            |it: &BomRow| (rounded(it.volume), text::size(it.size), it.name.clone(), it.materials.clone());
        let key = match item.is_known_by_description {
            true => format!("{:?}", (new.kind, &new.description)),
            false => format!("{:?}", (new.kind, &new.description, &new.parameters, looks(&new))),
        };
        let row = self.rows.entry(key).or_insert_with(|| new.clone());
        // The largest piece stands for all of a description, so that the order of a file makes no difference.
        if item.is_known_by_description && looks(&new) > looks(row) {
            *row = BomRow { quantity: row.quantity, within: std::mem::take(&mut row.within), ..new };
        }
        row.quantity = row.quantity.saturating_add(tally.quantity);
        row.within.extend(tally.within.iter().cloned());
    }
}

/// Returns the members of an element that are plain data, except for its name.
fn plain_members(element: &Element) -> Members {
    let members = element.base.members.iter().filter(|(name, value)| value.is_plain() && *name != "name");
    members.map(|(name, value)| (name, value.clone())).collect()
}
