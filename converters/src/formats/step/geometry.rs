//! Writes points, placements, curves and surfaces. Equal ones are stored once.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::Vector3;
use scadkit_objects::Transform;
use scadkit_objects::geometry::solid::{EdgeCurve, Surface};
use scadkit_objects::geometry::{Circle, Curve, Ellipse, Knots, NurbsCurve, NurbsSurface, Plane};

use super::data::{Data, Id, Real, list, reals};
use crate::WriteError;

type Xyz = Vector3<f64>;

impl Data {
    pub fn point(&mut self, point: [f64; 3]) -> Id {
        self.share(format!("CARTESIAN_POINT('',{})", reals(&point)))
    }

    fn direction(&mut self, direction: impl Into<Xyz>) -> Id {
        // Without the noise of rounding, more directions are equal.
        let direction: Xyz = direction.into();
        let unit =
            (direction / direction.amax()).normalize().map(|it| if it.abs() < 1e-15 { 0.0 } else { it });
        self.share(format!("DIRECTION('',{})", reals(unit.as_slice())))
    }

    fn vector(&mut self, direction: impl Into<Xyz>) -> Id {
        let direction = self.direction(direction);
        self.share(format!("VECTOR('',{direction},1.)"))
    }

    fn axes(&mut self, origin: [f64; 3], z: impl Into<Xyz>, x: impl Into<Xyz>) -> Id {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.share(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    fn plane(&mut self, plane: Plane) -> Id {
        let [x, _, z] = plane.axes();
        self.axes(plane.origin().0, z.0, x.0)
    }

    /// The axes to which a rigid motion takes those of the world.
    pub fn placement(&mut self, motion: &Transform) -> Id {
        let matrix = motion.matrix();
        self.axes(motion.apply([0.0; 3]), matrix.column(2).xyz(), matrix.column(0).xyz())
    }

    /// The curve of an edge from `start` to `end`.
    pub fn curve(&mut self, curve: &EdgeCurve, [start, end]: [[f64; 3]; 2]) -> Result<Id, WriteError> {
        Ok(match curve {
            EdgeCurve::Line => {
                let (point, vector) = (self.point(start), self.vector(Xyz::from(end) - Xyz::from(start)));
                self.share(format!("LINE('',{point},{vector})"))
            }
            EdgeCurve::Circle(circle) => self.round("CIRCLE", circle, None),
            EdgeCurve::Ellipse(ellipse) => self.ellipse(ellipse),
            EdgeCurve::Spline(spline) => self.spline_curve(spline),
            _ => return Err(unknown("curve")),
        })
    }

    pub fn surface(&mut self, surface: &Surface) -> Result<Id, WriteError> {
        Ok(match surface {
            Surface::Plane(plane) => {
                let axes = self.plane(*plane);
                self.share(format!("PLANE('',{axes})"))
            }
            Surface::Cylinder(section) => self.round("CYLINDRICAL_SURFACE", section, None),
            Surface::Cone { section, half_angle } => {
                self.round("CONICAL_SURFACE", section, Some(*half_angle))
            }
            Surface::Sphere(equator) => self.round("SPHERICAL_SURFACE", equator, None),
            Surface::Torus { spine, radius } => self.round("TOROIDAL_SURFACE", spine, Some(*radius)),
            Surface::Extrusion(section) => {
                let (curve, along) = (self.ellipse(section), self.vector(section.plane().axes()[2].0));
                self.share(format!("SURFACE_OF_LINEAR_EXTRUSION('',{curve},{along})"))
            }
            Surface::Revolution { profile, origin, axis } => {
                let (curve, origin, axis) =
                    (self.profile(profile), self.point(*origin), self.direction(axis.0));
                let axis = self.share(format!("AXIS1_PLACEMENT('',{origin},{axis})"));
                self.share(format!("SURFACE_OF_REVOLUTION('',{curve},{axis})"))
            }
            Surface::Spline(spline) => self.spline_surface(spline),
            _ => return Err(unknown("surface")),
        })
    }

    /// An entity that is given by the axes and the radius of a circle, and perhaps one more number.
    fn round(&mut self, kind: &str, circle: &Circle, more: Option<f64>) -> Id {
        let (axes, radius) = (self.plane(circle.plane()), Real(circle.radius()));
        let more = more.map(|number| format!(",{}", Real(number))).unwrap_or_default();
        self.share(format!("{kind}('',{axes},{radius}{more})"))
    }

    /// The whole ellipse. Its longer axis comes first, since many programs can hold no other.
    fn ellipse(&mut self, ellipse: &Ellipse) -> Id {
        let ([x, y, z], [first, second]) = (ellipse.plane().axes(), ellipse.radii());
        let axes = self.axes(ellipse.plane().origin().0, z.0, if first < second { y.0 } else { x.0 });
        let (major, minor) = (Real(first.max(second)), Real(first.min(second)));
        self.share(match first == second {
            true => format!("CIRCLE('',{axes},{major})"),
            false => format!("ELLIPSE('',{axes},{major},{minor})"),
        })
    }

    /// An ellipse, or the part of it that its angles span.
    fn profile(&mut self, profile: &Ellipse) -> Id {
        let (whole, angles, [first, second]) = (self.ellipse(profile), profile.angles(), profile.radii());
        if profile.is_closed() {
            return whole;
        }
        let turn = if first < second { FRAC_PI_2 } else { 0.0 };
        let [from, to] = [angles.start.min(angles.end), angles.start.max(angles.end)].map(|angle| {
            let point = self.point(profile.point_at(angle).0);
            format!("({point},PARAMETER_VALUE({}))", Real((angle - turn).rem_euclid(TAU)))
        });
        self.share(format!("TRIMMED_CURVE('',{whole},{from},{to},.T.,.PARAMETER.)"))
    }

    fn points(&mut self, points: &[[f64; 3]]) -> String {
        list(points.iter().map(|&point| self.point(point)))
    }

    fn spline_curve(&mut self, spline: &NurbsCurve) -> Id {
        let (points, [counts, values]) = (self.points(spline.points()), knots(spline.knots()));
        let curve = format!("{},{points},.UNSPECIFIED.,.U.,.U.", spline.knots().degree());
        let knots = format!("{counts},{values},.UNSPECIFIED.");
        if spline.weights().iter().all(|&weight| weight == 1.0) {
            return self.share(format!("B_SPLINE_CURVE_WITH_KNOTS('',{curve},{knots})"));
        }
        self.share(format!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({curve})B_SPLINE_CURVE_WITH_KNOTS({knots})CURVE()\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({})REPRESENTATION_ITEM(''))",
            reals(spline.weights())
        ))
    }

    fn spline_surface(&mut self, spline: &NurbsSurface) -> Id {
        let [u, v] = spline.knots();
        let points = list(spline.points().chunks(v.count()).map(|row| self.points(row)));
        let weights = list(spline.weights().chunks(v.count()).map(reals));
        let ([u_counts, u_values], [v_counts, v_values]) = (knots(u), knots(v));
        self.share(format!(
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({},{},{points},.UNSPECIFIED.,.U.,.U.,.U.)\n\
             B_SPLINE_SURFACE_WITH_KNOTS({u_counts},{v_counts},{u_values},{v_values},.UNSPECIFIED.)\n\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({weights})REPRESENTATION_ITEM('')SURFACE())",
            u.degree(),
            v.degree()
        ))
    }
}

/// How often each distinct knot occurs, and its value.
fn knots(knots: &Knots) -> [String; 2] {
    let runs = || knots.values().chunk_by(|a, b| a == b);
    [list(runs().map(<[f64]>::len)), list(runs().map(|run| Real(run[0])))]
}

fn unknown(what: &str) -> WriteError {
    WriteError::Unrepresentable(format!("a solid has a kind of {what} that is not written to STEP"))
}
