//! Reads the shapes of an SVG file as regions, grouped by layer.
//!
//! A walk through the document traces each shape into rings, with the transform and fill that it inherits.
//! Each shape is then filled by itself, by the even-odd rule: a path of two nested squares becomes one region
//! with a hole, while two nested `<rect>`s become two regions.

use std::sync::Arc;

use kurbo::{Affine, Point};
use roxmltree::{Document, Node, NodeId, ParsingOptions};
use rustc_hash::FxHashMap;
use scadkit_objects::{Color, Definitions, Model, RenderMaterial};

use super::element::SvgNode;
use super::page::Viewport;
use super::references;
use super::shapes::Tracer;
use crate::interface::notes::Losses;
use crate::shared::drawing::area;
use crate::shared::drawing::planar::Ring;
use crate::shared::drawing::{DrawingLayers, FILLED, Flattener, LEFT_OUT};
use crate::shared::text::{NO_BREAK_SPACE, decode_xml};
use crate::{DrawingOptions, Input, Limit, Note, Place, ReadError, ReadOptions, Reading};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let text = decode_xml(input.bytes).replace(NO_BREAK_SPACE, " ");
    options.limits.check(Limit::RepeatedValues, most_from_entities(&text))?;
    let document = parse(&text)?;
    let drawing = &options.drawing;
    let mut reader = SvgReader {
        options,
        targets: references::resolve(&document, &options.limits)?,
        tracer: Tracer { flattener: Flattener::new(drawing, &options.limits), omissions: Losses::default() },
        shapes: Vec::new(),
        misdrawn: None,
        found_selection: drawing.id.is_none() && drawing.layer.is_none(),
    };
    // Trace the shapes that are drawn.
    let root = document.root_element();
    let context = Cascade {
        paint: FillStyle::default().inside(root),
        is_drawn: reader.found_selection,
        ..Cascade::default()
    };
    if root.has_attribute("transform") {
        reader.tracer.omissions.add("the `transform` of the outermost <svg>");
    }
    root.children().try_for_each(|child| reader.visit(child, context))?;

    // Move the shapes into the model's coordinates, and fill them.
    let bounds = area::bounds(reader.shapes.iter().flat_map(|shape| &shape.rings));
    let middle = bounds.filter(|_| drawing.center).map(|bounds| bounds.center());
    let to_model = Viewport::of(&document, drawing.dpi, &mut reader.tracer.omissions).to_model(middle);
    let mut layers = DrawingLayers::default();
    for TracedShape { node, context, rings } in reader.shapes {
        let material = context.paint.color().map(|fill| Arc::new(RenderMaterial::new("", fill)));
        for island in area::even_odd(&transformed(rings, to_model)).map_err(|error| node.invalid(error))? {
            let mut region = island.to_region().map_err(|error| node.invalid(error))?;
            region.base.material.clone_from(&material);
            if material.is_some() {
                region.base.members.insert(FILLED, true);
            }
            layers.add(context.layer.or(context.group).unwrap_or(""), region);
        }
    }

    // Note what was left out, drawn unlike in a viewer, or not found.
    let mut notes = reader.tracer.omissions.notes(LEFT_OUT);
    let misdrawn = |kind| format!("the shapes in a <{kind}> outside <defs> are drawn, as in OpenSCAD");
    notes.extend(reader.misdrawn.map(misdrawn).map(Note::new));
    if !reader.found_selection {
        notes.push(Note::new(nothing_has(drawing)));
    }
    Ok(Reading { model: Model::new(layers.into_root(input.name), Definitions::new())?, notes })
}

/// The note for a selection that matches no element.
pub(super) fn nothing_has(drawing: &DrawingOptions) -> String {
    let wanted = [("id", &drawing.id), ("layer", &drawing.layer)].into_iter();
    let wanted: Vec<_> =
        wanted.filter_map(|(kind, name)| Some(format!("{kind} {:?}", name.as_ref()?))).collect();
    format!("nothing has the {}", wanted.join(" and the "))
}

/// An upper bound on the text that entities can add. The XML parser expands them regardless of their size, so
/// this is checked first.
pub(super) fn most_from_entities(text: &str) -> u64 {
    const MOST_ENTITIES: usize = 1_000;
    if text.matches("<!ENTITY").count() > MOST_ENTITIES {
        return u64::MAX;
    }
    // Every `<!ENTITY` counts as a declaration, even inside a comment or a value, since an overestimate is
    // safe.
    let values = text.match_indices("<!ENTITY").filter_map(|(start, _)| {
        let quoted = &text[start..][text[start..].find(['"', '\''])?..];
        quoted[1..].split(&quoted[..1]).next()
    });
    // An entity may hold references to any other, but not to itself.
    let references = |text: &str| text.matches('&').count().saturating_sub(text.matches("&#").count()) as u64;
    let (longest, factor) = values.fold((0, 1_u64), |(longest, factor), value| {
        (value.len().max(longest), factor.saturating_mul(references(value).max(1)))
    });
    (longest as u64).saturating_mul(factor).saturating_mul(references(text))
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, ReadError> {
    // Illustrator declares entities. With no resolver, none is ever loaded from outside.
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options).map_err(|error| {
        let line = match error {
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                text.lines().count()
            }
            _ => error.pos().row as usize,
        };
        ReadError::invalid(Place::Line(line), format_args!("the XML is not valid: {error}"))
    })?;
    match document.root_element() {
        root if root.has_tag_name("svg") => Ok(document),
        root => Err(root.invalid("expected <svg> as the outermost element")),
    }
}

/// The state that an element inherits from its ancestors.
#[derive(Clone, Copy, Default)]
struct Cascade<'a> {
    transform: Affine,
    /// The innermost layer.
    layer: Option<&'a str>,
    /// The id of the outermost group that has one.
    group: Option<&'a str>,
    paint: FillStyle,
    is_in_wanted_layer: bool,
    is_drawn: bool,
    depth: u64,
}

struct TracedShape<'a, 'i> {
    node: Node<'a, 'i>,
    context: Cascade<'a>,
    rings: Vec<Ring>,
}

struct SvgReader<'a, 'i> {
    options: &'a ReadOptions,
    targets: FxHashMap<NodeId, Node<'a, 'i>>,
    tracer: Tracer,
    shapes: Vec<TracedShape<'a, 'i>>,
    found_selection: bool,
    /// The first kind of element whose shapes are drawn here, but not by a viewer.
    misdrawn: Option<&'a str>,
}

impl<'a, 'i> SvgReader<'a, 'i> {
    fn visit(&mut self, node: Node<'a, 'i>, around: Cascade<'a>) -> Result<(), ReadError> {
        if !node.is_element() || node.has_tag_name("defs") {
            return Ok(());
        }
        let mut context = self.enter(node, around)?;
        match node.tag_name().name() {
            "use" => {
                context.transform *= Affine::translate(self.tracer.pair(node, ["x", "y"]));
                match self.targets.get(&node.id()) {
                    Some(&target) => self.visit(target, context)?,
                    None => self.omit(context, "<use> of anything but an earlier shape or group in <defs>"),
                }
            }
            "text" | "flowRoot" => self.omit(context, "text, unless it is converted to paths"),
            kind @ ("clipPath" | "mask" | "marker" | "pattern" | "symbol") if node.has_children() => {
                self.misdrawn = self.misdrawn.or(context.is_drawn.then_some(kind));
            }
            "image" => self.omit(context, "images"),
            _ if context.is_drawn => {
                let rings = transformed(self.tracer.rings(node)?, context.transform);
                self.shapes.extend((!rings.is_empty()).then_some(TracedShape { node, context, rings }));
            }
            _ => {}
        }
        if ["clip-path", "mask"].iter().any(|name| node.property(name).is_some_and(|it| it != "none")) {
            self.omit(context, "clipping and masking");
        }
        node.children().try_for_each(|child| self.visit(child, context))
    }

    /// The state inside `node`, given the state around it.
    fn enter(&mut self, node: Node<'a, 'i>, around: Cascade<'a>) -> Result<Cascade<'a>, ReadError> {
        let ReadOptions { drawing, limits, .. } = self.options;
        limits.check(Limit::Nesting, around.depth).map_err(|error| error.at(node.place()))?;
        let is_wanted_layer = is_named(node.layer(), drawing.layer.as_deref());
        let is_in_wanted_layer = around.is_in_wanted_layer || is_wanted_layer;
        let is_selected = match drawing.id.as_deref() {
            None => is_wanted_layer,
            id => is_named(node.attribute("id"), id) && (is_in_wanted_layer || drawing.layer.is_none()),
        };
        self.found_selection |= is_selected;
        Ok(Cascade {
            transform: around.transform * node.transform()?,
            layer: node.layer().or(around.layer),
            group: around.group.or(node.attribute("id").filter(|_| node.has_tag_name("g"))),
            paint: around.paint.inside(node),
            is_in_wanted_layer,
            // An element that is selected by name is drawn even if it is hidden.
            is_drawn: is_selected || around.is_drawn && node.property("display") != Some("none"),
            depth: around.depth + 1,
        })
    }

    fn omit(&mut self, context: Cascade, what: &'static str) {
        if context.is_drawn {
            self.tracer.omissions.add(what);
        }
    }
}

pub(super) fn is_named(name: Option<&str>, wanted: Option<&str>) -> bool {
    name.zip(wanted)
        .is_some_and(|(name, wanted)| name == wanted || name == wanted.replace(NO_BREAK_SPACE, " "))
}

/// The colour and the opacity of a fill, which are inherited separately.
#[derive(Clone, Copy, Default)]
struct FillStyle {
    fill: Option<svgtypes::Color>,
    opacity: Option<f64>,
}

impl FillStyle {
    fn inside(self, node: Node) -> Self {
        let own = |name| node.property(name).filter(|&value| value != "inherit");
        Self {
            fill: own("fill").map_or(self.fill, |fill| fill.parse().ok()),
            opacity: own("fill-opacity").map_or(self.opacity, |opacity| opacity.parse().ok()),
        }
    }

    fn color(self) -> Option<Color> {
        let svgtypes::Color { red, green, blue, alpha } = self.fill?;
        Some(Color {
            red,
            green,
            blue,
            alpha: (f64::from(alpha) * self.opacity.unwrap_or(1.0)).round() as u8,
        })
    }
}

fn transformed(mut rings: Vec<Ring>, transform: Affine) -> Vec<Ring> {
    rings.iter_mut().flatten().for_each(|[x, y]| (*x, *y) = (transform * Point::new(*x, *y)).into());
    rings
}
