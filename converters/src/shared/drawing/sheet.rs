//! Lays out the regions and curves of a model for the SVG and DXF writers.
//!
//! Instances are expanded, and each shape becomes a figure in world coordinates, in the order of painting.
//! Four placements of `gasket` become four figures of the group `gasket`.

use std::{fmt, ptr};

use kurbo::Rect;
use rustc_hash::FxHashMap;
use scadkit_objects::geometry::{AnyCurve, Geometry};
use scadkit_objects::{
    GeometryError, Members, Model, ModelError, Object, Placed, Region, RenderMaterial, Units, Value,
};

use super::area::CLIPPER;
use super::contour::Contour;
use super::planar::clipper::OutOfRange;
use super::regions::display_material;
use super::{FILLED, STROKE_WIDTH};
use crate::{Limit, Limits, Note, WriteError};

/// Every region and curve of a model at its place.
pub(crate) struct Sheet<'a> {
    pub figures: Vec<Figure<'a>>,
    /// The box around all figures, seen from above.
    pub bounds: Rect,
    pub notes: Vec<Note>,
}

/// A region or a loose curve.
pub(crate) struct Figure<'a> {
    /// For a region, its outline and then its holes.
    pub contours: Vec<Contour>,
    pub style: Style,
    pub material: Option<&'a RenderMaterial>,
    pub group: Group<'a>,
    /// The members of the region or curve.
    pub members: &'a Members,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// A region whose edges are to be cut.
    Outline,
    /// A region that was painted in the file which it came from.
    Fill,
    /// A loose curve, with its width if it has one.
    Stroke(Option<f64>),
}

/// What a figure belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Group<'a> {
    /// The innermost named collection around it, which is how a model holds the layers of a file.
    Layer(&'a str),
    /// Its definition, if it is in no such collection.
    Part(&'a str),
    /// The root, which has the name of the model.
    Root(&'a str),
}

impl<'a> Group<'a> {
    pub fn name(self) -> &'a str {
        let (Self::Layer(name) | Self::Part(name) | Self::Root(name)) = self;
        name
    }
}

impl<'a> Sheet<'a> {
    pub fn new(model: &'a Model, units: Units, limits: &Limits) -> Result<Self, WriteError> {
        model.check_expansion(limits.triangles)?;
        let (mut figures, mut groups, mut has_others) = (Vec::new(), Groups::new(model), false);
        // The model's counts do not include the control points of exact curves.
        let mut points = limits.budget(Limit::Triangles);

        let mut walk = model.resolve(units);
        while let Some(placed) = walk.next() {
            let group = groups.enter(&placed);
            let mut material = placed.material.map(|it| &**it);
            let (contours, style) = match (placed.object, geometry_of(placed.object, placed.units)?) {
                (Object::Region(region), _) => {
                    material = material.or(display_material(region));
                    let is_filled = region.base.members.get(FILLED) == Some(&true.into());
                    let contours = boundaries(region, &placed)?;
                    has_others |= contours.is_empty();
                    (contours, if is_filled { Style::Fill } else { Style::Outline })
                }
                (_, Some(Geometry::Curve(curve))) => {
                    let contours = Contour::of_curve(&curve, &placed.transform).map_err(ModelError::from)?;
                    (contours, Style::Stroke(stroke_width(&placed).map(|it| CLIPPER.check(it)).transpose()?))
                }
                (object, other) => {
                    has_others |= other.is_some() || matches!(object, Object::Mesh(_));
                    continue;
                }
            };
            walk.skip_contents();
            for hull in contours.iter().flat_map(|it| &it.segments).map(|segment| segment.hull()) {
                points.spend(hull.len() as u64 - 1)?;
                hull.iter().flatten().try_for_each(|&it| CLIPPER.check(it).map(drop))?;
            }
            let figure = Figure { contours, style, material, group, members: &placed.object.base().members };
            figures.extend((!figure.contours.is_empty()).then_some(figure));
        }

        let bounds = figures.iter().map(Figure::bounds).reduce(|a, b| a.union(b)).ok_or_else(|| {
            let problem = "the model has no 2D shapes; `projection()` makes them from 3D ones";
            WriteError::Unrepresentable(problem.to_owned())
        })?;
        let left_out = "only 2D shapes and curves are written; meshes, surfaces and points are left out";
        Ok(Self { figures, bounds, notes: Vec::from_iter(has_others.then(|| Note::new(left_out))) })
    }
}

impl Figure<'_> {
    /// The box around it and the width of its stroke, seen from above.
    fn bounds(&self) -> Rect {
        let boxes = self.contours.iter().flat_map(|it| &it.segments).map(|segment| segment.bounds());
        let margin = self.width().unwrap_or(0.0) / 2.0;
        boxes.reduce(|a, b| a.union(b)).unwrap_or_default().inflate(margin, margin)
    }

    pub fn width(&self) -> Option<f64> {
        if let Style::Stroke(width) = self.style { width } else { None }
    }
}

/// The geometry that an object is, unless it is a mesh. A display value stands in for malformed geometry.
fn geometry_of(object: &Object, units: Units) -> Result<Option<Geometry>, ModelError> {
    match object {
        Object::Polyline(_) | Object::Element(_) => match Geometry::of(object, units) {
            Err(_) if object.children().next().is_some() => Ok(None),
            Ok(Some(Geometry::Vector(_) | Geometry::Interval(_) | Geometry::Plane(_))) => Ok(None),
            geometry => Ok(geometry?),
        },
        _ => Ok(None),
    }
}

/// The outline and the holes of a region, or nothing if one of them is no curve.
fn boundaries(region: &Region, placed: &Placed) -> Result<Vec<Contour>, ModelError> {
    let curve = |object: &Object| -> Result<Option<AnyCurve>, GeometryError> {
        Ok(if let Some(Geometry::Curve(curve)) = Geometry::of(object, placed.units)? {
            Some(curve)
        } else {
            None
        })
    };
    let mut contours = Vec::new();
    for object in std::iter::once(&region.outline).chain(&region.voids) {
        let Some(curve) = curve(object)? else { return Ok(Vec::new()) };
        contours.extend(Contour::of_boundary(&curve, &placed.transform)?);
    }
    Ok(contours)
}

/// The width of a curve at its place. An uneven scale counts as the even one that gives the same area.
pub(crate) fn stroke_width(placed: &Placed) -> Option<f64> {
    let matrix = placed.transform.matrix();
    let [x, y] = [0, 1].map(|axis| matrix.column(axis).xyz());
    let width = placed.object.base().members.get(STROKE_WIDTH).and_then(Value::as_f64);
    width.map(|width| width * x.cross(&y).norm().sqrt()).filter(|&width| width > 0.0)
}

/// Follows a walk, and tells the group of each object.
struct Groups<'a> {
    model: &'a Model,
    /// The layer of each child of the objects so far.
    of_child: FxHashMap<*const Object, Option<&'a str>>,
    /// The layers of the instances that the walk is in, from the outermost.
    of_instances: Vec<Option<&'a str>>,
}

impl<'a> Groups<'a> {
    fn new(model: &'a Model) -> Self {
        Self { model, of_child: FxHashMap::default(), of_instances: Vec::new() }
    }

    fn enter(&mut self, placed: &Placed<'a>) -> Group<'a> {
        self.of_instances.truncate(placed.depth);
        let root = &**self.model.root();
        let of_parent = self.of_child.get(&ptr::from_ref(placed.object)).copied().flatten();
        let layer = match placed.object {
            Object::Collection(it) if !it.name.is_empty() && !ptr::eq(placed.object, root) => Some(&*it.name),
            _ => of_parent.or(self.of_instances.last().copied().flatten()),
        };
        self.of_child.extend(placed.object.children().map(|child| (ptr::from_ref(&**child), layer)));
        if let Object::Instance(_) = placed.object {
            self.of_instances.push(layer);
        }
        match (layer, placed.definition, root) {
            (Some(name), ..) => Group::Layer(name),
            (_, Some(id), _) => Group::Part(&self.model.definitions()[id].name),
            (.., Object::Collection(root)) if !root.name.is_empty() => Group::Root(&root.name),
            _ => Group::Root("model"),
        }
    }
}

impl From<OutOfRange> for WriteError {
    fn from(error: OutOfRange) -> Self {
        Self::Unrepresentable(error.to_string())
    }
}

/// Displays a length to eight decimals, with no exponent and no needless zeros.
pub(crate) struct Decimal(pub f64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0.0 into 0.0.
        ((self.0 * 1e8).round() / 1e8 + 0.0).fmt(f)
    }
}
