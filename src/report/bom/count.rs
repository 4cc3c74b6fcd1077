//! Counts the pieces of a model, and makes the rows.
//!
//! The count runs from the root down. Each definition passes its own quantity on to the instances in it,
//! so two trays of three pegs give six pegs although the tray is visited only once. A definition is
//! visited again only where it inherits another material, other units or another scale, or is a detail of another piece.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};
use scadkit_converters::BillPiece;
use scadkit_objects::geometry::Solid;
use scadkit_objects::{
    Definition, DefinitionId, Element, Members, Model, Object, Placed, Transform, Units, Walk,
};

use super::item::{Item, UndrawnItem, error_in, is_excluded, is_item, is_item_element, undrawn_items};
use super::row::{BomKind, BomRow};
use super::stretch::Stretch;
use super::survey::{Holdings, listed_display, survey};
use crate::diagnostic::Fault;
use crate::eval::with_large_stack;
use crate::report::measure::{Measurer, Measures};
use crate::report::text::{self, rounded};
use crate::report::variant::{Variant, walk_of};
use crate::report::{ReportError, ReportOptions};
use crate::solid::Mesher;
use crate::structure::{fused_volume, fused_volume_of};

/// The most scaled pieces that are told apart. Nested scales can double their number at each level.
const MAX_SCALED_PIECES: usize = 1_000_000;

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
    stretch: Stretch,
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
    /// The number of settings so far that have a stretch.
    scaled_pieces: usize,
    /// The fused volume of each variant that has needed one, without any stretch.
    fused_volumes: HashMap<Variant, f64>,
    /// The rows so far, each under a text of all that distinguishes it.
    rows: IndexMap<String, CountedRow>,
}

/// A row, with the places in the model that it counts.
pub struct CountedRow {
    pub row: BomRow,
    pub pieces: Vec<BillPiece>,
}

impl Setting {
    fn of_root(model: &Model) -> Setting {
        Setting { material: None, units: model.units(), stretch: Stretch::NONE, is_detail: false }
    }

    /// Describes the placements of a definition, or the root, that have this setting.
    fn piece(&self, definition: Option<DefinitionId>) -> BillPiece {
        let mut piece = BillPiece::default();
        (piece.definition, piece.material) = (definition, self.material.clone());
        (piece.scale, piece.is_detail) = (self.stretch.axis_lengths(), self.is_detail);
        piece
    }
}

/// Whether only the items inside a definition are listed, and not its other pieces.
pub fn is_whole(definition: &Definition, options: &ReportOptions) -> bool {
    is_item(definition)
        || is_excluded(definition)
        || !options.library_internals && definition.has_flag(Definition::IN_LIBRARY)
}

pub fn rows(model: &Model, options: &ReportOptions) -> Result<Vec<CountedRow>, ReportError> {
    let mut counter = Counter {
        model,
        options,
        holdings: survey(model),
        measurer: Measurer::new(model),
        detail_measurer: None,
        tallies: HashMap::new(),
        scaled_pieces: 0,
        fused_volumes: HashMap::new(),
        rows: IndexMap::new(),
    };
    let once = Tally { quantity: 1, ..Tally::default() };
    let setting = Setting::of_root(model);
    let loose = counter.count(model.resolve(model.units()), &once, &setting)?;
    if !loose.is_empty() {
        let name = if let Object::Collection(root) = &**model.root() { &root.name } else { "model" };
        let measures = counter.measurer.measure(loose.into_iter());
        counter
            .add(Item::plain(name.into(), Members::new()), &measures, None, None, &once)
            .push(setting.piece(None));
    }
    counter.count_undrawn(&model.root().base().members, &once)?;
    // A definition comes after all that use it, so its tally is complete when it is reached.
    for (id, _) in model.definitions_in_order().rev() {
        for (setting, tally) in counter.tallies.remove(&id).unwrap_or_default() {
            counter.visit(id, setting, tally)?;
        }
    }
    let mut rows: Vec<_> = counter.rows.into_values().collect();
    // Rows that differ only in their measures go by size, so that a saved model lists them in the same order.
    let call = |row: &BomRow| format!("{:?}", (&row.name, &row.parameters));
    let calls: IndexSet<_> = rows.iter().map(|it| call(&it.row)).collect();
    rows.sort_by_cached_key(|CountedRow { row, .. }| {
        let measures = (rounded(row.volume).to_bits(), row.size.map(|it| rounded(it).to_bits()));
        (row.name.to_lowercase(), row.description.clone(), calls.get_index_of(&call(row)), measures)
    });
    Ok(rows)
}

impl<'a> Counter<'a> {
    /// Lists a definition if it is a piece, and counts what is inside it.
    fn visit(&mut self, id: DefinitionId, setting: Setting, mut tally: Tally) -> Result<(), ReportError> {
        let (definition, holdings) = (&self.model.definitions()[id], self.holdings[&id]);
        let (variant, mut item) = ((id, setting.units), Item::of(definition)?);
        let is_plain = !setting.is_detail && !is_item(definition) && !is_excluded(definition);
        let is_open = !setting.is_detail && !is_whole(definition, self.options);
        if is_item(definition) {
            item.kind.get_or_insert(holdings.item_kind());
        } else if is_plain {
            item.kind = holdings.plain_kind(definition, is_open);
        }
        if let Some(kind) = item.kind {
            let measurer = match kind != BomKind::Assembly && holdings.has_marks {
                true => self.detail_measurer.get_or_insert_with(|| Measurer::without(self.model, is_item)),
                false => &mut self.measurer,
            };
            // A mark names one thing however it is drawn, and NopSCADlib hides things by shrinking them.
            let stretch = if item.is_known_by_description { Stretch::NONE } else { setting.stretch };
            let mut measures = measurer.transformed(variant, &stretch.transform());
            let fused = item.density.map(|_| self.fused_volume(variant)).transpose()?;
            let fused = fused.map(|it| it * stretch.volume_factor()).filter(|it| *it > 0.0);
            measures.volume = fused.filter(|_| kind != BomKind::Assembly).unwrap_or(measures.volume);
            self.add(item, &measures, fused, setting.material.clone(), &tally).push(setting.piece(Some(id)));
            tally.within = [definition.name.clone()].into();
        }
        if is_open || holdings.has_marks {
            let walk = walk_of(self.model, variant, self.model.units());
            self.count(walk, &tally, &Setting { is_detail: !is_open, ..setting })?;
        }
        self.count_undrawn(&definition.base.members, &tally)
    }

    /// The volume of a piece without overlaps, and without the items in it.
    fn fused_volume(&mut self, variant: Variant) -> Result<f64, ReportError> {
        if let Some(&known) = self.fused_volumes.get(&variant) {
            return Ok(known);
        }
        let model = self.model;
        let volume = self
            .fuse(|mesher| fused_volume(model, variant, is_item, mesher))
            .map_err(|problem| error_in(&model.definitions()[variant.0], problem))?;
        Ok(*self.fused_volumes.entry(variant).or_insert(volume * variant.1.factor_to(model.units()).powi(3)))
    }

    /// Runs `find_volume` within the limits, and words its failure.
    fn fuse(&self, find_volume: impl FnOnce(&Mesher) -> Result<f64, Fault> + Send) -> Result<f64, String> {
        let limits = &self.options.limits;
        let failed = |cause: String| format!("cannot fuse it to find its mass: {cause}");
        let mesher = Mesher { cache: None, limits, progress: &|_, _| {}, cancellation: &Default::default() };
        with_large_stack(limits, || find_volume(&mesher))
            .map_err(|error| failed(error.to_string()))?
            .map_err(|fault| failed(fault.message.clone()))
    }

    /// The stretch of an object that lies in a piece with the stretch `around`.
    fn stretch_of(&self, placed: &Placed, around: Stretch) -> Stretch {
        // Pieces are measured in the units of the model, so the conversion to those is no stretch.
        around.of_inner(
            &(placed.transform * Transform::scaling([self.model.units().factor_to(placed.units); 3])),
        )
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
        outer: &Setting,
    ) -> Result<Vec<Placed<'a>>, ReportError> {
        let Setting { material: ref inherited, stretch: around, is_detail, .. } = *outer;
        let (mut loose, mut shown) = (vec![], HashSet::new());
        for (position, placed) in walk.shallow().enumerate() {
            let material = placed.material.map(|it| it.label()).or(inherited.clone());
            match placed.object {
                Object::Instance(instance) => {
                    let material =
                        material.filter(|_| self.measurer.definition(instance.definition).inherits_material);
                    let stretch = self.stretch_of(&placed, around);
                    let setting = Setting { material, units: placed.units, stretch, is_detail };
                    let tallies = self.tallies.entry(instance.definition).or_default();
                    self.scaled_pieces +=
                        usize::from(stretch != Stretch::NONE && !tallies.contains_key(&setting));
                    if self.scaled_pieces > MAX_SCALED_PIECES {
                        let problem =
                            format!("the model has over {MAX_SCALED_PIECES} pieces of different scale");
                        return Err(error_in(&self.model.definitions()[instance.definition], problem));
                    }
                    tallies.entry(setting).or_default().add(tally);
                }
                // The walk goes on to its display mesh.
                solid if Solid::is_stored_in(solid) => {}
                Object::Element(element) if !is_detail || is_item_element(element) => {
                    let stretch = self.stretch_of(&placed, around);
                    let mut piece = outer.piece(placed.definition);
                    piece.element = Some(position);
                    let shapes = self.count_element(&placed, element, piece, stretch, material, tally)?;
                    shown.extend(shapes.into_iter().map(std::ptr::from_ref));
                }
                Object::Mesh(_) | Object::Region(_)
                    if !shown.contains(&std::ptr::from_ref(placed.object)) =>
                {
                    loose.push(placed)
                }
                _ => {}
            }
        }
        Ok(loose)
    }

    /// Lists an element if it is a piece, and returns the objects that show it.
    fn count_element(
        &mut self,
        placed: &Placed<'a>,
        element: &'a Element,
        piece: BillPiece,
        stretch: Stretch,
        material: Option<String>,
        tally: &Tally,
    ) -> Result<Vec<&'a Object>, ReportError> {
        let Some(display) = listed_display(placed.object, element) else { return Ok(vec![]) };
        let (model, units, item) = (self.model, placed.units, Item::of_element(element)?);
        let walks = || {
            display
                .iter()
                .map(|&it| model.resolve_objects(std::slice::from_ref(it), model.units()).inheriting(units))
        };
        let mut shapes: Vec<_> = walks().flat_map(Walk::shallow).collect();
        for shape in &mut shapes {
            shape.transform = stretch.transform() * shape.transform;
        }
        let shown = shapes.iter().map(|it| it.object).collect();
        let mut measures = self.measurer.measure(shapes.into_iter());
        let fused = item
            .density
            .map(|_| self.fuse(|mesher| fused_volume_of(model, walks().collect(), is_item, mesher)))
            .transpose()
            .map_err(|problem| ReportError::Item { item: format!("`{}`", item.name), problem })?;
        let fused = fused.map(|it| it * stretch.volume_factor()).filter(|it| *it > 0.0);
        measures.volume = fused.unwrap_or(measures.volume);
        self.add(item, &measures, fused, material, tally).push(piece);
        Ok(shown)
    }

    /// Adds pieces to the list. Pieces that agree once their measures are rounded share a row.
    /// Returns the places that the row counts, for the caller to add its own.
    fn add(
        &mut self,
        item: Item,
        measures: &Measures,
        fused: Option<f64>,
        inherited: Option<String>,
        tally: &Tally,
    ) -> &mut Vec<BillPiece> {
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
        let CountedRow { row, pieces } =
            self.rows.entry(key).or_insert_with(|| CountedRow { row: new.clone(), pieces: vec![] });
        // The largest piece stands for all of a description, so that the order of a file makes no difference.
        if item.is_known_by_description && looks(&new) > looks(row) {
            *row = BomRow { quantity: row.quantity, within: std::mem::take(&mut row.within), ..new };
        }
        row.quantity = row.quantity.saturating_add(tally.quantity);
        row.within.extend(tally.within.iter().cloned());
        pieces
    }
}
