//! Reads the outlines of a DXF file as regions, grouped by layer.
//!
//! The entities are flattened to lines, the lines are joined to loops, and the loops are filled by the
//! even-odd rule. A circle inside a rectangle thus becomes one region with a hole.

use kurbo::{Affine, Vec2};
use scadkit_objects::{Definitions, GeometryError, Members, Model, Polyline, Value};

use super::dimension;
use super::join::LineGraph;
use super::linework::{EntityFlattener, Linework, entities};
use super::record::{self, DxfRecord, section};
use super::units;
use crate::interface::notes::Losses;
use crate::shared::drawing::{DrawingLayers, Flattener, LEFT_OUT, area};
use crate::shared::text::{encoding_note, is_text};
use crate::{Input, Note, Place, ReadError, ReadOptions, Reading, decode_text};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    if input.bytes.starts_with(b"AutoCAD Binary DXF") {
        return Err(ReadError::Unsupported(
            "binary DXF cannot be read; save the drawing as ASCII DXF".into(),
        ));
    }
    let text = decode_text(input.bytes);
    let records = record::parse(&text)?;
    let drawing = &options.drawing;
    // Find the transform from the file's coordinates to millimetres.
    let (unit, unknown_unit) = units::millimetres(&records, options)?;
    let scale = unit * drawing.scale.unwrap_or(1.0);
    let to_model = Affine::translate(-Vec2::new(drawing.origin[0], drawing.origin[1])).then_scale(scale);

    // Flatten the blocks first, since entities insert them.
    let mut entity_flattener =
        EntityFlattener::new(Flattener::new(drawing, &options.limits), &options.limits);
    for block in section(&records, "BLOCKS").chunk_by(|_, next| next.kind != "BLOCK") {
        entity_flattener.define(block, unit)?;
    }

    // Add the lines of the wanted entities to one graph, and measure the dimensions among them.
    let wanted_layer = drawing.layer.as_deref().filter(|layer| !layer.is_empty());
    let is_wanted = |entity: &&[DxfRecord]| wanted_layer.is_none_or(|layer| layer == entity[0].layer());
    let wanted: Vec<_> = entities(section(&records, "ENTITIES")).filter(is_wanted).collect();
    let (mut graph, mut omissions, mut dimensions) =
        (LineGraph::default(), Losses::default(), Members::new());
    for records in &wanted {
        let (entity, mut linework) = (&records[0], Linework::default());
        if entity.kind == "DIMENSION" && dimensions.get(dimension::name(entity)).is_none() {
            let measurement = dimension::measure(entity, to_model)?;
            dimensions.insert(dimension::name(entity), measurement.map_or(Value::Null, Value::from));
        }
        entity_flattener.draw(records, scale, &mut linework)?;
        omissions.include(&linework.omissions);
        linework.for_each_chain(to_model, &mut |chain, transform| {
            let points = chain.iter().map(|&point| transform * point);
            graph.add(points, entity.layer()).map_err(|error| entity.invalid(error))
        })?;
    }

    // Fill the loops, and note what the user should know.
    let mut root = fill(&graph, drawing.center)?.into_root(input.name);
    root.parameters = dimensions;
    let missing = wanted_layer.filter(|_| wanted.is_empty());
    let missing = missing.map(|layer| Note::new(format!("nothing has the layer {layer:?}")));
    let on_paper = wanted.iter().any(|entity| entity[0].text(67) == "1");
    let on_paper =
        on_paper.then(|| Note::new("what lies in paper space is drawn with the model, as in OpenSCAD"));
    let guess = is_text(input.bytes).then(|| encoding_note(input.bytes)).flatten();
    let notes = omissions
        .notes(LEFT_OUT)
        .into_iter()
        .chain(unknown_unit)
        .chain(on_paper)
        .chain(missing)
        .chain(guess)
        .collect();
    Ok(Reading { model: Model::new(root, Definitions::new())?, notes })
}

/// The regions that the lines enclose, each on the layer of its outline, and the lines that stand alone.
///
/// All layers are filled together, since holes often have a layer of their own.
fn fill<'a>(graph: &LineGraph<'a>, center: bool) -> Result<DrawingLayers<'a>, ReadError> {
    let unsound = |error: GeometryError| ReadError::invalid(Place::File, error);
    let trails = graph.trails();
    let bounds = area::bounds(trails.iter().map(|trail| &trail.points)).filter(|_| center);
    let middle = bounds.map_or(Vec2::ZERO, |bounds| bounds.center().to_vec2());
    let (lines, loops): (Vec<_>, Vec<_>) = trails.into_iter().partition(|trail| trail.points.len() == 2);
    let rings: Vec<_> = loops.into_iter().map(|trail| trail.points).collect();

    let mut layers = DrawingLayers::default();
    for mut island in area::even_odd(&rings).map_err(|error| ReadError::invalid(Place::File, error))? {
        let layer = island.outline.iter().find_map(|&corner| graph.layer_at(corner));
        island
            .holes
            .iter_mut()
            .flatten()
            .chain(&mut island.outline)
            .for_each(|[x, y]| (*x, *y) = (*x - middle.x, *y - middle.y));
        layers.add(layer.unwrap_or(""), island.to_region().map_err(unsound)?);
    }
    for line in lines {
        let ends = line.points.iter().map(|[x, y]| [x - middle.x, y - middle.y, 0.0]);
        layers.add(line.layer, Polyline::open(ends.collect()).map_err(unsound)?);
    }
    Ok(layers)
}
