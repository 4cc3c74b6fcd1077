//! Walks the entities of a drawing, sorts them onto layers, and makes definitions of the blocks that they insert.
//!
//! The entities of a block may take their colour from each insert, or be hidden by its layer. A block is
//! therefore drawn once for each style of its inserts, and the results that are equal share a definition.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scadkit_objects::{Collection, Definition, DefinitionId, Definitions, Instance, Object, Transform};

use super::super::linework::entities;
use super::super::record::DxfRecord;
use super::array::Array;
use super::entity::Canvas;
use super::fields::{Fault, Fields, Xyz};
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

/// What the entities of a drawing or block are drawn with.
#[derive(Clone, Copy)]
struct Scope<'a> {
    insert: Option<&'a Style>,
    /// From the coordinates of the file to millimetres.
    transform: Transform,
}

pub(super) struct Assembler<'a> {
    source: &'a Source<'a>,
    tables: Tables,
    /// The records of each block, from its BLOCK on.
    blocks: FxHashMap<String, &'a [DxfRecord<'a>]>,
    /// The millimetres in a unit of the file.
    scale: f64,
    wanted_layer: Option<String>,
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
        blocks: &'a [DxfRecord<'a>],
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
            wanted_layer: drawing.layer.as_deref().filter(|name| !name.is_empty()).map(key),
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
    pub fn drawing(
        &mut self,
        entities: &[&'a [DxfRecord<'a>]],
        origin: Xyz,
    ) -> Result<Vec<Arc<Object>>, ReadError> {
        let scope = Scope { insert: None, transform: self.to_millimetres(origin) };
        let mut layers = Layers::new();
        entities.iter().try_for_each(|records| self.entity(records, scope, &mut layers))?;
        self.finish(layers, Place::File)
    }

    fn to_millimetres(&self, origin: Xyz) -> Transform {
        Transform::scaling([self.scale; 3]) * Transform::translation((-origin).into())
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

    fn entity(
        &mut self,
        records: &'a [DxfRecord<'a>],
        scope: Scope,
        layers: &mut Layers,
    ) -> Result<(), ReadError> {
        let Some((entity, vertices)) = records.split_first() else { return Ok(()) };
        // These only end a list, or show nothing in the model. An ATTDEF in a block is a template.
        if matches!(entity.kind, "SEQEND" | "ENDBLK" | "VIEWPORT")
            || entity.kind == "ATTDEF" && scope.insert.is_some()
        {
            return Ok(());
        }
        let style = self.tables.style(entity, scope.insert)?;
        if !self.is_shown(entity, &style)? {
            return Ok(());
        }
        let is_inherited =
            scope.insert.is_some() && self.flattener.is_none() && takes_layer_of_insert(entity);
        let name = if is_inherited { String::new() } else { style.layer.name.clone() };
        let drawn = if entity.kind == "INSERT" {
            self.insert(entity, &style, scope.transform, name, layers)
        } else {
            let mut canvas = Canvas {
                layer: layers.entry(name).or_default(),
                style: &style,
                insert: scope.insert,
                transform: scope.transform,
                flattener: self.flattener.as_mut(),
                tables: &mut self.tables,
                losses: &mut self.losses,
            };
            canvas.draw(entity, vertices)
        };
        match drawn {
            Err(Fault::Read(ReadError::Limit { place: Place::File, cause })) => {
                return Err(cause.at(entity.place()));
            }
            Err(Fault::Read(error)) => return Err(error),
            Err(Fault::Shape(error)) => {
                let place = self.source.place(entity.place());
                self.losses.add_found(format_args!("the {} at {place} ({error})", entity.kind));
            }
            Ok(()) => {}
        }
        Ok(())
    }

    fn is_shown(&mut self, entity: &DxfRecord, style: &Style) -> Result<bool, ReadError> {
        // The entities of a block may lie on other layers than its insert. Only freezing hides those too.
        let (layer, is_insert) = (&style.layer, entity.kind == "INSERT");
        match &self.wanted_layer {
            // A layer that is asked for is read even if it is hidden.
            Some(wanted) if *wanted == key(&layer.name) => {}
            Some(_) if !is_insert => return Ok(false),
            _ if layer.is_frozen || layer.is_off && !is_insert => {
                let state = if layer.is_frozen { "frozen" } else { "off" };
                if self.wanted_layer.is_none() {
                    self.losses.add_found(format_args!("the layer {:?} (it is {state})", layer.name));
                }
                return Ok(false);
            }
            _ => {}
        }
        let is_invisible = Fields::of(entity).integer(60)? != 0;
        if is_invisible {
            self.losses.add("invisible entities");
        }
        Ok(!is_invisible)
    }

    fn insert(
        &mut self,
        insert: &DxfRecord,
        style: &Style,
        around: Transform,
        layer: String,
        layers: &mut Layers,
    ) -> Result<(), Fault> {
        let (name, fields) = (key(insert.name()), Fields::of(insert));
        let block = match self.blocks.get(&name) {
            Some(&block) if Fields::of(&block[0]).integer(70)? & EXTERNAL == 0 => block,
            other => {
                let cause = if other.is_some() { "it is in another file" } else { "it is not defined" };
                self.losses.add_found(format_args!("the block {:?} ({cause})", unescape(insert.name())));
                return Ok(());
            }
        };
        if self.open.contains(&name) {
            return Err(insert
                .invalid(format_args!("the block {:?} contains itself", unescape(insert.name())))
                .into());
        }
        self.limits.check(Limit::Nesting, self.open.len() as u64 + 1)?;
        let base = Fields::of(&block[0]).point(10)?;

        let array = Array::of(fields)?;
        self.repeated.spend(array.len().saturating_mul(OVERHEAD))?;
        let placements = array.placements().map(|placement| around * placement);

        if self.flattener.is_some() {
            for placement in placements {
                let transform = placement * Transform::translation((-base).into());
                self.block(block, Scope { insert: Some(style), transform }, layers)?;
            }
        } else if let Some(definition) = self.definition(block, base, style)? {
            // The definition is in millimetres already.
            let unscale = Transform::scaling([self.scale.recip(); 3]);
            let instances = placements.map(|placement| Instance::new(definition, placement * unscale).into());
            layers.entry(layer).or_default().finished.extend(instances);
        }
        Ok(())
    }

    fn block(
        &mut self,
        block: &'a [DxfRecord<'a>],
        scope: Scope,
        layers: &mut Layers,
    ) -> Result<(), ReadError> {
        self.repeated.spend(block.iter().map(|record| record.fields.len() as u64 + OVERHEAD).sum())?;
        self.open.push(key(block[0].name()));
        for records in entities(&block[1..]) {
            self.entity(records, scope, layers)?;
        }
        self.open.pop();
        Ok(())
    }

    /// The definition of a block for an insert of this style, unless it shows nothing.
    fn definition(
        &mut self,
        block: &'a [DxfRecord<'a>],
        base: Xyz,
        style: &Style,
    ) -> Result<Option<DefinitionId>, ReadError> {
        let name = key(block[0].name());
        if let Some(&known) = self.drawn.get(&(name.clone(), style.clone())) {
            return Ok(known);
        }
        let mut layers = Layers::new();
        self.block(block, Scope { insert: Some(style), transform: self.to_millimetres(base) }, &mut layers)?;
        let contents = self.finish(layers, block[0].place())?;
        let variants = self.variants.entry(name.clone()).or_default();
        let mut id = variants.iter().copied().find(|&id| self.definitions[id].contents == contents);
        if id.is_none() && !contents.is_empty() {
            id = Some(self.definitions.add(Definition::new(unescape(block[0].name()), contents)));
            variants.extend(id);
        }
        self.drawn.insert((name, style.clone()), id);
        Ok(id)
    }
}
