//! Walks the entities of a drawing, sorts them onto layers, and makes definitions of the blocks that they insert.
//!
//! The entities of a block may take their colour from each insert, or be hidden by its layer. A block is
//! therefore drawn once for each style of its inserts, and the results that are equal share a definition.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scadkit_objects::{
    Collection, Definition, DefinitionId, Definitions, GeometryError, Instance, Object, Transform,
};

use super::super::linework::entities;
use super::super::record::DxfRecord;
use super::array::Array;
use super::entity::Canvas;
use super::fields::{Fault, Fields, Xyz};
use super::filter::Filter;
use super::layer::LayerContents;
use super::source::{Source, unescape};
use super::style::{Style, Tables, key, takes_layer_of_insert};
use crate::interface::limits::Budget;
use crate::interface::notes::Losses;
use crate::shared::drawing::Flattener;
use crate::{Limit, Limits, Place, ReadError, ReadOptions};

/// The flag of a block whose entities are in another file.
const EXTERNAL: i64 = 4;
/// What an instance or an entity costs of the limit on repeated values, besides its own fields.
const OVERHEAD: u64 = 64;

/// The contents of a drawing or block, by the name of their layer. Those without a name lie on no layer of
/// their own.
type Layers = IndexMap<String, LayerContents>;

/// An entity with its vertices, or a block from its BLOCK record on.
type Records<'a> = &'a [DxfRecord<'a>];

/// What the entities of a drawing or block are drawn with.
struct Scope<'a> {
    insert: Option<&'a Style>,
    /// From the coordinates of the file to millimetres.
    transform: Transform,
}

pub(super) struct Assembler<'a> {
    source: &'a Source<'a>,
    tables: Tables,
    blocks: FxHashMap<String, Records<'a>>,
    /// The millimetres in a unit of the file.
    scale: f64,
    pub filter: Filter,
    /// Only a script has one. Its blocks are drawn in place, so that they can be holes.
    flattener: Option<Flattener>,
    limits: &'a Limits,
    repeated: Budget,
    points: Budget,
    /// The blocks that are being drawn, each within the one before it.
    open: Vec<String>,
    drawn: FxHashMap<(String, Style), Option<DefinitionId>>,
    variants: FxHashMap<String, Vec<DefinitionId>>,
    pub definitions: Definitions,
    pub losses: Losses,
}

impl<'a> Assembler<'a> {
    pub fn new(
        source: &'a Source<'a>,
        tables: Tables,
        blocks: Records<'a>,
        scale: f64,
        options: &'a ReadOptions,
    ) -> Self {
        let ReadOptions { drawing, limits, .. } = options;
        let blocks = blocks.chunk_by(|_, next| next.kind != "BLOCK");
        Self {
            source,
            tables,
            blocks: blocks.map(|records| (key(records[0].name()), records)).collect(),
            scale,
            filter: Filter::new(drawing.layer.as_deref()),
            flattener: drawing.outline_strokes.then(|| Flattener::new(drawing, limits)),
            limits,
            repeated: limits.budget(Limit::RepeatedValues),
            points: limits.budget(Limit::Triangles),
            open: Vec::new(),
            drawn: FxHashMap::default(),
            variants: FxHashMap::default(),
            definitions: Definitions::new(),
            losses: Losses::default(),
        }
    }

    /// The objects of the drawing itself, in which `origin` is moved to zero.
    pub fn drawing(&mut self, entities: &[Records<'a>], origin: Xyz) -> Result<Vec<Arc<Object>>, ReadError> {
        let transform = Transform::scaling([self.scale; 3]) * Transform::translation((-origin).into());
        let (scope, mut layers) = (Scope { insert: None, transform }, Layers::new());
        entities.iter().try_for_each(|records| self.entity(records, &scope, &mut layers))?;
        self.finish(layers, Place::File)
    }

    fn finish(&mut self, layers: Layers, place: Place) -> Result<Vec<Arc<Object>>, ReadError> {
        let mut elements = Vec::new();
        for (name, contents) in layers {
            let objects =
                contents.into_objects(&mut self.points, &mut self.losses).map_err(|fault| match fault {
                    Fault::Read(error) => error,
                    Fault::Shape(error) => {
                        ReadError::invalid(place.clone(), format_args!("on the layer {name:?}, {error}"))
                    }
                })?;
            if name.is_empty() || objects.is_empty() {
                elements.extend(objects);
            } else {
                elements.push(Collection::new(name, objects).into());
            }
        }
        Ok(elements)
    }

    // This function and the next three call each other once for each level of blocks. They leave
    // all else to others, so that the deepest nesting fits in a small stack.
    fn entity(&mut self, records: Records<'a>, scope: &Scope, layers: &mut Layers) -> Result<(), ReadError> {
        let entity = &records[0];
        let Some(style) = self.filter.style_if_shown(entity, scope.insert, &mut self.tables)? else {
            return Ok(());
        };
        let is_inherited =
            scope.insert.is_some() && self.flattener.is_none() && takes_layer_of_insert(entity);
        let layer = if is_inherited { "" } else { &style.layer.name };
        let drawn = match entity.kind {
            "INSERT" => self.insert(entity, &style, &scope.transform, layer, layers),
            _ => self.draw(records, &style, scope, layers.entry(layer.to_owned()).or_default()),
        };
        drawn.or_else(|fault| self.report(fault, entity))
    }

    fn insert(
        &mut self,
        insert: &DxfRecord,
        style: &Style,
        around: &Transform,
        layer: &str,
        layers: &mut Layers,
    ) -> Result<(), Fault> {
        let Some((block, placements)) = self.prepare(insert, around)? else { return Ok(()) };
        if self.flattener.is_some() {
            for placement in &placements {
                self.block(block, style, placement, layers)?;
            }
        } else if let Some(definition) = self.definition(block, style)? {
            self.place(definition, &placements, layers.entry(layer.to_owned()).or_default());
        }
        Ok(())
    }

    /// The definition of a block for an insert of this style, unless it shows nothing.
    fn definition(&mut self, block: Records<'a>, style: &Style) -> Result<Option<DefinitionId>, ReadError> {
        let variant = (key(block[0].name()), style.clone());
        if let Some(&known) = self.drawn.get(&variant) {
            return Ok(known);
        }
        let mut layers = Layers::new();
        self.block(block, style, &Transform::scaling([self.scale; 3]), &mut layers)?;
        let id = self.define(&block[0], layers)?;
        self.drawn.insert(variant, id);
        Ok(id)
    }

    /// Draws a block with its base point at the origin of `placement`.
    fn block(
        &mut self,
        block: Records<'a>,
        style: &Style,
        placement: &Transform,
        layers: &mut Layers,
    ) -> Result<(), ReadError> {
        let scope = self.enter(block, style, placement)?;
        for records in entities(&block[1..]) {
            self.entity(records, &scope, layers)?;
        }
        self.open.pop();
        Ok(())
    }

    fn enter<'s>(
        &mut self,
        block: Records,
        style: &'s Style,
        placement: &Transform,
    ) -> Result<Box<Scope<'s>>, ReadError> {
        self.repeated.spend(block.iter().map(|record| record.fields.len() as u64 + OVERHEAD).sum())?;
        self.open.push(key(block[0].name()));
        let shift = Transform::translation((-Fields::of(&block[0]).point(10)?).into());
        Ok(Scope { insert: Some(style), transform: *placement * shift }.into())
    }

    /// The block of an insert and the placements of its copies, unless the file lacks the block.
    fn prepare(
        &mut self,
        insert: &DxfRecord,
        around: &Transform,
    ) -> Result<Option<(Records<'a>, Vec<Transform>)>, Fault> {
        let (name, shown_name) = (key(insert.name()), unescape(insert.name()));
        let block = match self.blocks.get(&name) {
            Some(&block) if Fields::of(&block[0]).integer(70)? & EXTERNAL == 0 => block,
            other => {
                let cause = if other.is_some() { "it is in another file" } else { "it is not defined" };
                self.losses.add_found(format_args!("the block {shown_name:?} ({cause})"));
                return Ok(None);
            }
        };
        if self.open.contains(&name) {
            return Err(insert.invalid(format_args!("the block {shown_name:?} contains itself")).into());
        }
        self.limits.check(Limit::Nesting, self.open.len() as u64 + 1)?;
        let array = Array::of(Fields::of(insert))?;
        self.repeated.spend(array.len().saturating_mul(OVERHEAD))?;
        let placements: Vec<_> = array.placements().map(|placement| *around * placement).collect();
        if !placements.iter().flat_map(Transform::to_rows).all(f64::is_finite) {
            return Err(GeometryError::Degenerate("position or scale").into());
        }
        Ok(Some((block, placements)))
    }

    fn define(&mut self, block: &DxfRecord, layers: Layers) -> Result<Option<DefinitionId>, ReadError> {
        let contents = self.finish(layers, block.place())?;
        let variants = self.variants.entry(key(block.name())).or_default();
        let mut id = variants.iter().copied().find(|&id| self.definitions[id].contents == contents);
        if id.is_none() && !contents.is_empty() {
            id = Some(self.definitions.add(Definition::new(unescape(block.name()), contents)));
            variants.extend(id);
        }
        Ok(id)
    }

    fn place(&self, definition: DefinitionId, placements: &[Transform], layer: &mut LayerContents) {
        // The definition is in millimetres already.
        let unscale = Transform::scaling([self.scale.recip(); 3]);
        layer.finished.extend(placements.iter().map(|&it| Instance::new(definition, it * unscale).into()));
    }

    fn draw(
        &mut self,
        records: Records,
        style: &Style,
        scope: &Scope,
        layer: &mut LayerContents,
    ) -> Result<(), Fault> {
        let Self { flattener, tables, losses, .. } = self;
        let Scope { insert, transform } = *scope;
        let mut canvas =
            Canvas { layer, style, insert, transform, flattener: flattener.as_mut(), tables, losses };
        canvas.draw(&records[0], &records[1..])
    }

    /// Notes an entity that has no shape, and gives any other fault its place.
    fn report(&mut self, fault: Fault, entity: &DxfRecord) -> Result<(), ReadError> {
        match fault {
            Fault::Read(ReadError::Limit { place: Place::File, cause }) => Err(cause.at(entity.place())),
            Fault::Read(error) => Err(error),
            Fault::Shape(error) => {
                let place = self.source.place(entity.place());
                self.losses.add_found(format_args!("the {} at {place} ({error})", entity.kind));
                Ok(())
            }
        }
    }
}
