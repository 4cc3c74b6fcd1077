//! Reads the outlines of a DXF file as regions, grouped by layer.

use kurbo::{Affine, Vec2};
use scadkit_objects::{Definitions, GeometryError, Members, Model, Polyline, Units, Value};

use super::figure::{Drafter, Figure, entities};
use super::join::Network;
use super::record::{self, Field, Record};
use super::{UNIT_CODES, dimension};
use crate::interface::notes::Losses;
use crate::shared::drawing::{Facets, LEFT_OUT, Layers, area};
use crate::{Input, Note, Place, ReadError, ReadOptions, Reading, decode_text};

const SURVEY_FOOT: f64 = 1_200_000.0 / 3_937.0;

/// The values of `$INSUNITS` that a model has no units for, with their millimetres.
const RARE_UNITS: [(i32, f64); 11] = [
    (8, 25.4e-6),
    (9, 25.4e-3),
    (11, 1e-7),
    (12, 1e-6),
    (13, 1e-3),
    (14, 1e2),
    (15, 1e4),
    (16, 1e5),
    (22, SURVEY_FOOT / 12.0),
    (23, SURVEY_FOOT * 3.0),
    (24, SURVEY_FOOT * 5_280.0),
];

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    if input.bytes.starts_with(b"AutoCAD Binary DXF") {
        return Err(ReadError::Unsupported(
            "binary DXF cannot be read; save the drawing as ASCII DXF".into(),
        ));
    }
    let text = decode_text(input.bytes);
    let records = record::parse(&text)?;
    let drawing = &options.drawing;
    let code = if drawing.scale.is_none() { unit_code(&records)? } else { 0 };
    let (stated, assumed) = (millimetres_in(code), options.units.unwrap_or_default());
    let unit = stated.unwrap_or(assumed.factor_to(Units::Millimeters));
    let unknown_unit = (code != 0 && stated.is_none())
        .then(|| Note::new(format!("the drawing is read in {assumed}, though its `$INSUNITS` is {code}")));
    let scale = unit * drawing.scale.unwrap_or(1.0);
    let to_model = Affine::translate(-Vec2::new(drawing.origin[0], drawing.origin[1])).then_scale(scale);

    let mut drafter = Drafter::new(Facets::new(drawing, &options.limits), &options.limits);
    for block in section(&records, "BLOCKS").chunk_by(|_, next| next.kind != "BLOCK") {
        drafter.define(block, unit)?;
    }

    let wanted_layer = drawing.layer.as_deref().filter(|layer| !layer.is_empty());
    let is_wanted = |entity: &&[Record]| wanted_layer.is_none_or(|layer| layer == entity[0].layer());
    let wanted: Vec<_> = entities(section(&records, "ENTITIES")).filter(is_wanted).collect();
    let (mut network, mut omissions, mut dimensions) =
        (Network::default(), Losses::default(), Members::new());
    for records in &wanted {
        let (entity, mut figure) = (&records[0], Figure::default());
        if entity.kind == "DIMENSION" && dimensions.get(dimension::name(entity)).is_none() {
            let measurement = dimension::measure(entity, to_model)?;
            dimensions.insert(dimension::name(entity), measurement.map_or(Value::Null, Value::from));
        }
        drafter.draw(records, scale, &mut figure)?;
        omissions.include(&figure.omissions);
        figure.for_each_chain(to_model, &mut |chain, transform| {
            let points = chain.iter().map(|&point| transform * point);
            network.add(points, entity.layer()).map_err(|error| entity.invalid(error))
        })?;
    }

    let mut root = fill(&network, drawing.center)?.into_root(input.name);
    root.parameters = dimensions;
    let missing = wanted_layer.filter(|_| wanted.is_empty());
    let missing = missing.map(|layer| Note::new(format!("nothing has the layer {layer:?}")));
    let on_paper = wanted.iter().any(|entity| entity[0].text(67) == "1");
    let on_paper =
        on_paper.then(|| Note::new("what lies in paper space is drawn with the model, as in OpenSCAD"));
    let notes =
        omissions.notes(LEFT_OUT).into_iter().chain(unknown_unit).chain(on_paper).chain(missing).collect();
    Ok(Reading { model: Model::new(root, Definitions::new())?, notes })
}

fn section<'r, 'a>(records: &'r [Record<'a>], name: &str) -> &'r [Record<'a>] {
    let mut sections = records.split(|record| record.kind == "ENDSEC").filter_map(<[_]>::split_first);
    sections.find(|(head, _)| head.starts_section(name)).map_or(&[], |(_, body)| body)
}

/// The value of `$INSUNITS`. Zero states no unit.
fn unit_code(records: &[Record]) -> Result<i32, ReadError> {
    let header = records.iter().find(|record| record.starts_section("HEADER"));
    let field = header.and_then(|it| it.fields.iter().skip_while(|field| field.text != "$INSUNITS").nth(1));
    Ok(field.map_or(Ok(0.0), Field::number)? as i32)
}

fn millimetres_in(code: i32) -> Option<f64> {
    let usual = UNIT_CODES.map(|(code, units)| (code, units.factor_to(Units::Millimeters)));
    usual.into_iter().chain(RARE_UNITS).find(|&(known, _)| code == known).map(|(_, millimetres)| millimetres)
}

/// The regions that the lines enclose, each on the layer of its outline, and the lines that stand alone.
///
/// All layers are filled together, since holes often have a layer of their own.
fn fill<'a>(network: &Network<'a>, center: bool) -> Result<Layers<'a>, ReadError> {
    let unsound = |error: GeometryError| ReadError::invalid(Place::File, error);
    let trails = network.trails();
    let bounds = area::bounds(trails.iter().map(|trail| &trail.points)).filter(|_| center);
    let middle = bounds.map_or(Vec2::ZERO, |bounds| bounds.center().to_vec2());
    let (lines, loops): (Vec<_>, Vec<_>) = trails.into_iter().partition(|trail| trail.points.len() == 2);
    let rings: Vec<_> = loops.into_iter().map(|trail| trail.points).collect();

    let mut layers = Layers::default();
    for mut island in area::even_odd(&rings).map_err(|error| ReadError::invalid(Place::File, error))? {
        let layer = island.outline.iter().find_map(|&corner| network.layer_at(corner));
        island.holes.iter_mut().flatten().chain(&mut island.outline).for_each(|point| *point -= middle);
        layers.add(layer.unwrap_or(""), island.to_region().map_err(unsound)?);
    }
    for line in lines {
        let ends = line.points.iter().map(|end| [end.x - middle.x, end.y - middle.y, 0.0]);
        layers.add(line.layer, Polyline::open(ends.collect()).map_err(unsound)?);
    }
    Ok(layers)
}
