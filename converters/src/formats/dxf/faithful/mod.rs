//! Reads a DXF file as a CAD program shows it.
//!
//! | file | job |
//! |---|---|
//! | `source` | decodes text and binary files, and the escapes in names |
//! | `fields` | reads numbers, points and coordinate systems from group pairs |
//! | `style` | resolves layers, colours and lineweights |
//! | `filter` | decides which entities are shown |
//! | `path` | defines chains of exact segments |
//! | `spline`, `curves`, `fills`, `faces`, `array` | read the geometry of each kind of entity |
//! | `contour` | nests closed paths into regions |
//! | `loops` | finds the closed loops among separate curves |
//! | `layer` | turns the contents of a layer into objects |
//! | `entity` | draws an entity onto its layer |
//! | `assemble` | walks the entities, and makes definitions of blocks |
//!
//! A file may import those above it. This one chooses the entities and the units, and writes the notes.

mod array;
mod assemble;
mod contour;
mod curves;
mod entity;
mod faces;
mod fields;
mod fills;
mod filter;
mod layer;
mod loops;
mod path;
mod source;
mod spline;
mod style;

use kurbo::{Affine, Vec2};
use scadkit_objects::geometry::{Geometry, HasBounds};
use scadkit_objects::{Bounds, Collection, Members, Model, Object, Units, Value};

use self::assemble::Assembler;
use self::fields::Xyz;
use self::source::{Source, unescape};
use self::style::{Tables, key};
use super::dimension;
use super::linework::entities;
use super::record::{self, DxfRecord, section};
use super::units;
use crate::{Input, Limits, Note, ReadError, ReadOptions, Reading};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let source = Source::new(input.bytes)?;
    let mut reading = read_source(&source, input.name, options).map_err(|error| source.locate(error))?;
    reading.notes.extend(source.note);
    Ok(reading)
}

fn read_source(source: &Source, name: &str, options: &ReadOptions) -> Result<Reading, ReadError> {
    let records = record::parse(&source.text)?;
    let drawing = &options.drawing;
    let (unit, unknown_unit) = units::millimetres(&records, options)?;
    let scale = unit * drawing.scale.unwrap_or(1.0);

    // Take model space, unless everything is drawn on paper.
    let is_drawn =
        |entity: &&[DxfRecord]| !matches!(entity[0].kind, "VIEWPORT" | "SEQEND" | "BLOCK" | "ENDBLK");
    let (paper, model): (Vec<_>, Vec<_>) =
        entities(section(&records, "ENTITIES")).filter(is_drawn).partition(|it| it[0].text(67) == "1");
    let is_on_paper = model.is_empty() && !paper.is_empty();
    let blocks = section(&records, "BLOCKS");
    let is_layout = |block: &&[DxfRecord]| key(block[0].name()).starts_with("*PAPER_SPACE");
    let layouts = blocks.chunk_by(|_, next| next.kind != "BLOCK").filter(is_layout);
    let skips_paper = !is_on_paper && !paper.is_empty() || layouts.flat_map(entities).any(|it| is_drawn(&it));
    let shown = if is_on_paper { paper } else { model };

    let assemble = |origin: Xyz| {
        let tables = Tables::new(section(&records, "TABLES"))?;
        let mut assembler = Assembler::new(source, tables, blocks, scale, options);
        let mut root = Collection::new(name, assembler.drawing(&shown, origin)?);
        root.base.units = Some(Units::Millimeters);
        let to_model =
            Affine::translate(-Vec2::from((drawing.origin[0], drawing.origin[1]))).then_scale(scale);
        root.parameters = dimensions(&shown, drawing.layer.as_deref(), to_model)?;
        let is_empty = root.elements.is_empty();
        if skips_paper {
            assembler.losses.add("paper space");
        }
        if shown.is_empty() && entities(blocks).any(|it| is_drawn(&it)) {
            assembler.losses.add("blocks, since the drawing inserts none");
        }
        let mut notes = assembler.losses.not_read_from("DXF");
        notes.extend(assembler.filter.hidden.notes("hidden in the DXF file, and so not read"));
        Ok::<_, ReadError>((Model::new(root, assembler.definitions)?, notes, is_empty))
    };
    let origin = Xyz::new(drawing.origin[0], drawing.origin[1], 0.0);
    let (mut model, mut notes, is_empty) = assemble(origin)?;
    if drawing.center && !is_empty {
        // The middle is known only once everything is drawn.
        (model, ..) = assemble(origin + middle(&model, &options.limits)? / scale)?;
    }

    let on_paper = is_on_paper.then(|| Note::new("model space is empty, so paper space is read"));
    let missing = drawing.layer.as_deref().filter(|layer| is_empty && !layer.is_empty());
    let missing = missing.map(|layer| Note::new(format!("nothing has the layer {layer:?}")));
    notes.extend([unknown_unit, on_paper, missing].into_iter().flatten());
    Ok(Reading { model, notes })
}

/// What the dimensions on `layer` measure, by their texts.
fn dimensions(
    entities: &[&[DxfRecord]],
    layer: Option<&str>,
    to_model: Affine,
) -> Result<Members, ReadError> {
    let is_wanted =
        |it: &DxfRecord| layer.is_none_or(|layer| layer.is_empty() || key(layer) == key(it.layer()));
    let mut dimensions = Members::new();
    for entity in entities.iter().map(|it| &it[0]).filter(|it| it.kind == "DIMENSION" && is_wanted(it)) {
        let name = unescape(dimension::name(entity));
        if dimensions.get(&name).is_none() {
            dimensions.insert(name, dimension::measure(entity, to_model)?.map_or(Value::Null, Value::from));
        }
    }
    Ok(dimensions)
}

/// The middle of the box around a model, in the plane z = 0.
fn middle(model: &Model, limits: &Limits) -> Result<Xyz, ReadError> {
    model.check_expansion(limits.triangles)?;
    let shapes =
        model.resolve(Units::Millimeters).filter(|placed| !matches!(placed.object, Object::Region(_)));
    let boxes = shapes.filter_map(|it| Geometry::of(it.object, it.units).ok()??.bounds_after(&it.transform));
    let middle = |Bounds { min, max, .. }| Xyz::new(min[0].midpoint(max[0]), min[1].midpoint(max[1]), 0.0);
    Ok(boxes.reduce(Bounds::union).map_or_else(Xyz::zeros, middle))
}
