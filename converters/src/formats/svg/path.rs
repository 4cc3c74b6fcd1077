//! Turns path commands into chains of points.

use kurbo::{Affine, Arc, CubicBez, ParamCurve, Point, QuadBez, SvgArc, Vec2};
use svgtypes::PathSegment;

use crate::ReadError;
use crate::shared::drawing::Facets;

/// The fewest pieces that OpenSCAD cuts a Bézier curve into.
const CURVE_PIECES: u32 = 20;

/// The subpaths of a path. One that was closed ends where it starts.
pub(super) fn trace(commands: &[PathSegment], facets: &mut Facets) -> Result<Vec<Vec<Point>>, ReadError> {
    let mut pen = Pen { facets, finished: Vec::new(), line: vec![Point::ZERO], handle: Handle::None };
    commands.iter().try_for_each(|&command| pen.follow(command))?;
    pen.move_to(Point::ZERO);
    Ok(pen.finished)
}

struct Pen<'a, 'o> {
    facets: &'a mut Facets<'o>,
    finished: Vec<Vec<Point>>,
    /// The subpath being drawn. It is never empty.
    line: Vec<Point>,
    handle: Handle,
}

/// The last control point of the previous command, which a smooth curve of the same degree mirrors.
#[derive(Clone, Copy)]
enum Handle {
    None,
    Quadratic(Point),
    Cubic(Point),
}

impl Pen<'_, '_> {
    fn follow(&mut self, command: PathSegment) -> Result<(), ReadError> {
        let from = self.line[self.line.len() - 1];
        let at = |x, y| if command.is_abs() { Point::new(x, y) } else { from + Vec2::new(x, y) };
        let (quadratic, cubic) = match std::mem::replace(&mut self.handle, Handle::None) {
            Handle::None => (from, from),
            Handle::Quadratic(handle) => (from + (from - handle), from),
            Handle::Cubic(handle) => (from, from + (from - handle)),
        };
        match command {
            PathSegment::MoveTo { x, y, .. } => self.move_to(at(x, y)),
            PathSegment::LineTo { x, y, .. } => self.line.push(at(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => self.line.push(Point::new(at(x, 0.0).x, from.y)),
            PathSegment::VerticalLineTo { y, .. } => self.line.push(Point::new(from.x, at(0.0, y).y)),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                self.cubic(CubicBez::new(from, at(x1, y1), at(x2, y2), at(x, y)))?;
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                self.cubic(CubicBez::new(from, cubic, at(x2, y2), at(x, y)))?;
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                self.quadratic(QuadBez::new(from, at(x1, y1), at(x, y)))?
            }
            PathSegment::SmoothQuadratic { x, y, .. } => {
                self.quadratic(QuadBez::new(from, quadratic, at(x, y)))?
            }
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let (radii, x_rotation) = (Vec2::new(rx, ry), x_axis_rotation.to_radians());
                self.arc(&SvgArc { from, to: at(x, y), radii, x_rotation, large_arc, sweep })?;
            }
            PathSegment::ClosePath { .. } => {
                let start = self.line[0];
                self.line.push(start);
                self.move_to(start);
            }
        }
        Ok(())
    }

    fn move_to(&mut self, point: Point) {
        let line = std::mem::replace(&mut self.line, vec![point]);
        if line.len() > 1 {
            self.finished.push(line);
        }
    }

    fn cubic(&mut self, curve: CubicBez) -> Result<(), ReadError> {
        self.handle = Handle::Cubic(curve.p2);
        self.bezier(&curve)
    }

    fn quadratic(&mut self, curve: QuadBez) -> Result<(), ReadError> {
        self.handle = Handle::Quadratic(curve.p1);
        self.bezier(&curve)
    }

    fn bezier(&mut self, curve: &impl ParamCurve) -> Result<(), ReadError> {
        let pieces = self.facets.curve(CURVE_PIECES)?;
        self.line.extend((1..=pieces).map(|piece| curve.eval(f64::from(piece) / f64::from(pieces))));
        Ok(())
    }

    fn arc(&mut self, ends: &SvgArc) -> Result<(), ReadError> {
        if let Some(Arc { center, radii, start_angle, sweep_angle, x_rotation }) = Arc::from_svg_arc(ends) {
            // Rounded, so that a quarter turn is not a hair more or less, with another number of pieces.
            let degrees = (sweep_angle.abs().to_degrees() * 1e9).round() / 1e9;
            let pieces = self.facets.arc(radii.x.max(radii.y), degrees, (degrees / 18.0 + 4.0) as u32)?;
            let from_circle = Affine::scale_non_uniform(radii.x, radii.y)
                .then_rotate(x_rotation)
                .then_translate(center.to_vec2());
            let angles =
                (1..pieces).map(|piece| start_angle + sweep_angle * f64::from(piece) / f64::from(pieces));
            self.line.extend(angles.map(|angle| from_circle * Vec2::from_angle(angle).to_point()));
        }
        self.line.push(ends.to);
        Ok(())
    }
}
