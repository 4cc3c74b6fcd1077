//! Flattens the commands of an SVG path into chains of points.
//!
//! `svgtypes` parses the commands and `kurbo` evaluates the curves. Curves are sampled at equal steps of
//! their parameter, with as many pieces as OpenSCAD gives them: `M 0 0 Q 5 9 10 0` becomes a chain of 21
//! points.

use kurbo::{Affine, Arc, CubicBez, ParamCurve, Point, QuadBez, SvgArc, Vec2};
use svgtypes::PathSegment;

use crate::ReadError;
use crate::shared::drawing::Flattener;

/// The fewest pieces that OpenSCAD cuts a Bézier curve into.
const CURVE_PIECES: u32 = 20;

/// Whatever `$fn` is, OpenSCAD cuts an arc into this many pieces, and one more for each [`ARC_STEP`].
const ARC_PIECES: f64 = 4.0;
/// The angle, in degrees, that earns an arc another piece.
const ARC_STEP: f64 = 18.0;

/// Returns the points of each subpath. A subpath that was closed ends where it starts.
pub(super) fn trace(
    commands: &[PathSegment],
    flattener: &mut Flattener,
) -> Result<Vec<Vec<Point>>, ReadError> {
    let mut path = PathFlattener {
        flattener,
        finished: Vec::new(),
        line: vec![Point::ZERO],
        last_control: LastControl::None,
    };
    commands.iter().try_for_each(|&command| path.follow(command))?;
    path.move_to(Point::ZERO);
    Ok(path.finished)
}

/// The state that one command of a path leaves for the next.
struct PathFlattener<'a> {
    flattener: &'a mut Flattener,
    finished: Vec<Vec<Point>>,
    /// The subpath being drawn. It is never empty.
    line: Vec<Point>,
    last_control: LastControl,
}

/// The last control point of the previous command, which a smooth curve of the same degree mirrors.
#[derive(Clone, Copy)]
enum LastControl {
    None,
    Quadratic(Point),
    Cubic(Point),
}

impl PathFlattener<'_> {
    fn follow(&mut self, command: PathSegment) -> Result<(), ReadError> {
        let from = self.line[self.line.len() - 1];
        let at = |x, y| if command.is_abs() { Point::new(x, y) } else { from + Vec2::new(x, y) };
        // Find the first control point that a smooth curve of each degree would have here.
        let (quadratic, cubic) = match std::mem::replace(&mut self.last_control, LastControl::None) {
            LastControl::None => (from, from),
            LastControl::Quadratic(last_control) => (from + (from - last_control), from),
            LastControl::Cubic(last_control) => (from, from + (from - last_control)),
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
        self.last_control = LastControl::Cubic(curve.p2);
        self.bezier(&curve)
    }

    fn quadratic(&mut self, curve: QuadBez) -> Result<(), ReadError> {
        self.last_control = LastControl::Quadratic(curve.p1);
        self.bezier(&curve)
    }

    fn bezier(&mut self, curve: &impl ParamCurve) -> Result<(), ReadError> {
        let pieces = self.flattener.curve(CURVE_PIECES)?;
        self.line.extend((1..=pieces).map(|piece| curve.eval(f64::from(piece) / f64::from(pieces))));
        Ok(())
    }

    fn arc(&mut self, ends: &SvgArc) -> Result<(), ReadError> {
        if let Some(Arc { center, radii, start_angle, sweep_angle, x_rotation }) = Arc::from_svg_arc(ends) {
            // The angle is rounded, so that an error in its last bits cannot change the number of pieces.
            let degrees = (sweep_angle.abs().to_degrees() * 1e9).round() / 1e9;
            let pieces = self.flattener.arc(
                radii.x.max(radii.y),
                degrees,
                (degrees / ARC_STEP + ARC_PIECES) as u32,
            )?;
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
