//! Writes contours as the geometry of an SVG element, seen from above and with Y pointing down.

use std::f64::consts::FRAC_PI_2;
use std::fmt;

use kurbo::Point;
use scadkit_objects::{ModelError, Units};

use crate::interface::limits::Budget;
use crate::shared::drawing::contour::{Conic, Contour, Segment, beziers, from_above};
use crate::shared::drawing::regions::NEGLIGIBLE;
use crate::shared::drawing::sheet::Decimal;
use crate::{Limit, Note, WriteError, WriteOptions};

/// Makes elements, and records what they could not show exactly.
pub(super) struct ShapeWriter {
    tolerance: f64,
    points: Budget,
    any_raised: bool,
    any_flattened: bool,
}

impl ShapeWriter {
    pub fn new(options: &WriteOptions) -> Self {
        Self {
            tolerance: options.tolerance.distance(Units::Millimeters),
            points: options.limits.budget(Limit::Triangles),
            any_raised: false,
            any_flattened: false,
        }
    }

    /// The name of the element that draws `contours`, and the attributes with its geometry.
    pub fn element(&mut self, contours: &[Contour]) -> Result<(&'static str, String), WriteError> {
        let mut hulls = contours.iter().flat_map(|it| &it.segments).flat_map(Segment::hull);
        self.any_raised |= hulls.any(|point| point.z.abs() > NEGLIGIBLE);
        if let Some(circle) = lone_circle(contours) {
            let [x, y, radius] = [circle.center.x, -circle.center.y, circle.major.norm()].map(Decimal);
            return Ok(("circle", format!(r#"cx="{x}" cy="{y}" r="{radius}""#)));
        }
        let mut commands = Vec::new();
        for Contour { segments, is_closed } in contours {
            commands.push(format!("M{}", Pair(from_above(segments[0].ends()[0]))));
            // `Z` draws the last side of a polygon.
            let drawn = match &segments[..] {
                [others @ .., Segment::Line(_)] if *is_closed => others,
                all => all,
            };
            drawn.iter().try_for_each(|segment| self.add(segment, &mut commands))?;
            commands.extend(is_closed.then(|| "Z".to_owned()));
        }
        Ok(("path", format!(r#"d="{}""#, commands.join(" "))))
    }

    pub fn notes(&self) -> impl Iterator<Item = Note> {
        let raised = "shapes outside the XY plane are drawn as seen from above";
        let flattened = format!(
            "SVG has no splines that are rational or of a degree above 3, so they are written as lines within \
             {} mm; --tolerance changes that, and DXF keeps them",
            self.tolerance
        );
        let notes =
            [self.any_raised.then(|| Note::new(raised)), self.any_flattened.then(|| Note::new(flattened))];
        notes.into_iter().flatten()
    }

    fn add(&mut self, segment: &Segment, commands: &mut Vec<String>) -> Result<(), WriteError> {
        let line = |end: Point| format!("L{}", Pair(end));
        match segment {
            Segment::Line([_, end]) => commands.push(line(from_above(*end))),
            Segment::Conic(conic) => {
                for shadow in conic.seen_from_above().segments() {
                    match shadow {
                        // A reader finds the centre from the ends, which is inexact near half a turn.
                        Segment::Conic(conic) => commands.extend(conic.split(FRAC_PI_2).map(arc)),
                        edge_on => commands.push(line(from_above(edge_on.ends()[1]))),
                    }
                }
            }
            Segment::Spline(spline) => match beziers(spline).filter(|_| spline.knots().degree() > 1) {
                Some(pieces) => commands.extend(
                    pieces.iter().map(|it| format!("C{} {} {}", Pair(it.p1), Pair(it.p2), Pair(it.p3))),
                ),
                None => {
                    let points = segment.flattened(self.tolerance).map_err(ModelError::from)?;
                    self.points.spend(points.len() as u64)?;
                    self.any_flattened |= spline.knots().degree() > 1;
                    commands.extend(points.into_iter().map(line));
                }
            },
        }
        Ok(())
    }
}

fn lone_circle(contours: &[Contour]) -> Option<Conic> {
    let [Contour { segments, .. }] = contours else { return None };
    let [Segment::Conic(conic)] = &segments[..] else { return None };
    Some(conic.seen_from_above()).filter(|it| it.is_round() && it.is_whole())
}

/// The command for an arc of less than half a turn.
fn arc(conic: Conic) -> String {
    let tilt = if conic.is_round() { 0.0 } else { -conic.major.y.atan2(conic.major.x).to_degrees() };
    let [major, minor, tilt] = [conic.major.norm(), conic.minor.norm(), tilt].map(Decimal);
    let is_clockwise = u8::from(conic.normal().z < 0.0);
    format!("A{major},{minor} {tilt} 0 {is_clockwise} {}", Pair(from_above(conic.at(1.0))))
}

/// Displays a point of the model in the coordinates of the file.
struct Pair(Point);

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", Decimal(self.0.x), Decimal(-self.0.y))
    }
}
