//! Gives the rings that each kind of SVG shape stands for.
//!
//! A closed shape gives its outline, and its stroke is ignored. An open one gives the outline of its stroke,
//! so a `<line>` of length 10 with a `stroke-width` of 2 becomes a 10 × 2 rectangle.

use std::f64::consts::TAU;

use kurbo::{Rect, Vec2};
use roxmltree::Node;
use svgtypes::{NumberListParser, PathParser, PathSegment, PointsParser};

use super::element::SvgNode;
use super::path;
use crate::ReadError;
use crate::interface::notes::Losses;
use crate::shared::drawing::Flattener;
use crate::shared::drawing::area::{CLIPPER, coordinates};
use crate::shared::drawing::planar::Ring;
use crate::shared::drawing::planar::clipper::{EndType, JoinType};
use crate::shared::text::quoted;

/// The fewest sides that OpenSCAD gives a circle.
const CIRCLE_SIDES: u32 = 40;

/// A subpath whose ends are no further apart than this is closed.
const CLOSING_GAP: f64 = 0.1;

/// A stroke that is thinner than this gets the default width.
const THINNEST_STROKE: f64 = 0.01;

/// Turns shape elements into rings, and records the attributes that it had to ignore.
pub(super) struct Tracer {
    pub flattener: Flattener,
    pub omissions: Losses,
}

impl Tracer {
    /// The rings of an element in its own coordinates. An element that is not a shape has none.
    pub fn rings(&mut self, node: Node) -> Result<Vec<Ring>, ReadError> {
        match node.tag_name().name() {
            "path" => self.path(node),
            "rect" => self.rectangle(node),
            "circle" => self.ellipse(node, ["r", "r"]),
            "ellipse" => self.ellipse(node, ["rx", "ry"]),
            "polygon" => Ok(vec![self.points(node)]),
            "polyline" => {
                let line = self.points(node);
                self.stroke(node, &line)
            }
            "line" => {
                let ends = [["x1", "y1"], ["x2", "y2"]].map(|names| self.pair(node, names));
                self.stroke(node, &ends.map(|end| [end.x, end.y]))
            }
            _ => Ok(Vec::new()),
        }
    }

    /// The numbers in two attributes. One that is missing, or is not a bare number, is zero.
    pub fn pair(&mut self, node: Node, names: [&str; 2]) -> Vec2 {
        let [x, y] = names.map(|name| node.attribute(name).and_then(|text| self.bare_number(name, text)));
        Vec2::new(x.unwrap_or(0.0), y.unwrap_or(0.0))
    }

    fn bare_number(&mut self, name: &str, text: &str) -> Option<f64> {
        let number = text.trim().parse().ok();
        if number.is_none() {
            self.omissions
                .add_found(format_args!("`{name}` where it is no bare number, as in {}", quoted(text)));
        }
        number
    }

    fn path(&mut self, node: Node) -> Result<Vec<Ring>, ReadError> {
        let commands: Vec<_> = PathParser::from(node.attribute("d").unwrap_or(""))
            .collect::<Result<_, _>>()
            .map_err(|error| node.invalid(format_args!("its `d` is not valid: {error}")))?;
        let mut lines = path::trace(&commands, &mut self.flattener)?;
        // OpenSCAD fills the last subpath, open or not, once any other has been closed.
        let closes = commands.iter().any(|command| matches!(command, PathSegment::ClosePath { .. }));
        let mut rings = Vec::from_iter(lines.pop_if(|_| closes).map(coordinates));
        for line in lines {
            if line[0].distance(line[line.len() - 1]) > CLOSING_GAP {
                rings.extend(self.stroke(node, &coordinates(line))?);
            } else {
                rings.push(coordinates(line));
            }
        }
        Ok(rings)
    }

    fn rectangle(&mut self, node: Node) -> Result<Vec<Ring>, ReadError> {
        let size = self.pair(node, ["width", "height"]).to_size();
        let Rect { x0, y0, x1, y1 } = Rect::from_origin_size(self.pair(node, ["x", "y"]).to_point(), size);
        let (rx, ry) = match self.pair(node, ["rx", "ry"]).into() {
            (0.0, 0.0) => return Ok(vec![vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]]),
            (0.0, both) | (both, 0.0) => (both, both),
            radii => radii,
        };
        let (rx, ry) = (rx.min(size.width / 2.0), ry.min(size.height / 2.0));
        let side = |x, y| PathSegment::LineTo { abs: true, x, y };
        let corner = |x, y| PathSegment::EllipticalArc {
            abs: true,
            rx,
            ry,
            x_axis_rotation: 0.0,
            large_arc: false,
            sweep: true,
            x,
            y,
        };
        let commands = [
            PathSegment::MoveTo { abs: true, x: x1 - rx, y: y0 },
            corner(x1, y0 + ry),
            side(x1, y1 - ry),
            corner(x1 - rx, y1),
            side(x0 + rx, y1),
            corner(x0, y1 - ry),
            side(x0, y0 + ry),
            corner(x0 + rx, y0),
        ];
        Ok(path::trace(&commands, &mut self.flattener)?.into_iter().map(coordinates).collect())
    }

    fn ellipse(&mut self, node: Node, radii: [&str; 2]) -> Result<Vec<Ring>, ReadError> {
        let (center, radii) = (self.pair(node, ["cx", "cy"]), self.pair(node, radii));
        let sides = self.flattener.arc(radii.x.max(radii.y), 360.0, CIRCLE_SIDES)?;
        let corners = (0..sides).map(|side| (TAU * f64::from(side) / f64::from(sides)).sin_cos());
        Ok(vec![corners.map(|(sin, cos)| [radii.x * sin + center.x, radii.y * cos + center.y]).collect()])
    }

    /// The outline of the stroke along `line`. As in OpenSCAD, only the element's own properties count, and
    /// an attribute overrides a style.
    fn stroke(&mut self, node: Node, line: &[[f64; 2]]) -> Result<Vec<Ring>, ReadError> {
        let property = |name| node.attribute(name).or_else(|| node.style(name));
        let width = property("stroke-width").and_then(|width| self.bare_number("stroke-width", width));
        let join = match property("stroke-linejoin") {
            Some("round") => JoinType::Round,
            Some("bevel") => JoinType::Square,
            _ => JoinType::Miter,
        };
        let cap = match property("stroke-linecap") {
            Some("round") => EndType::Round,
            Some("square") => EndType::Square,
            _ => EndType::Butt,
        };
        if line.is_empty() {
            return Ok(Vec::new());
        }
        CLIPPER
            .stroke(line, width.filter(|&width| width >= THINNEST_STROKE).unwrap_or(1.0), join, cap)
            .map_err(|error| node.invalid(error))
    }

    fn points(&mut self, node: Node) -> Ring {
        let text = node.attribute("points").unwrap_or("").trim();
        if NumberListParser::from(text).any(|number| number.is_err()) {
            self.omissions.add("the `points` after one that is no number");
        }
        PointsParser::from(text).map(|(x, y)| [x, y]).collect()
    }
}
