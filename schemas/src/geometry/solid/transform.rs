//! Bakes a transform into a solid, and keeps it exact.
//!
//! Each surface becomes the simplest one that can express its image. A stretched cylinder is the extrusion of
//! an ellipse, a sphere that is stretched along its axis is a revolved ellipse, and a sheared cone is a spline.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Matrix3;

use super::{Edge, EdgeCurve, Face, Solid, Surface, spline};
use crate::Transform;
use crate::geometry::sampling::{ROUNDING, Xyz};
use crate::geometry::{
    AnyCurve, Circle, Ellipse, GeometryError, HasBounds, Interval, Plane, Point, Transformable, Vector,
};

impl Transformable for Solid {
    type Output = Self;

    /// It also fails if the solid does not pass [`check`](Self::check).
    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        self.check()?;
        if transform.matrix() == Transform::identity().matrix() {
            return Ok(self.clone());
        }
        let volume_if_square: f64 = transform.linear().column_iter().map(|axis| axis.norm()).product();
        if transform.determinant().abs() <= ROUNDING * volume_if_square {
            return Err(GeometryError::Degenerate("transform, which presses the solid flat,"));
        }
        let vertex = |&vertex| Point(vertex).transformed(transform).map(|moved| moved.0);
        let edge = |edge: &Edge| Ok(Edge::new(edge.ends, moved_curve(&edge.curve, transform)?));
        let face = |face: &Face| {
            let mut loops = face.loops.clone();
            // In a mirror image, the face would lie to the right of its loops.
            for steps in loops.iter_mut().filter(|_| transform.is_mirrored()) {
                steps.reverse();
                steps.iter_mut().for_each(|step| step.is_reversed = !step.is_reversed);
            }
            Ok(Face::new(self.moved_surface(face, transform)?, face.is_reversed, loops))
        };
        Ok(Self {
            vertices: self.vertices.iter().map(vertex).collect::<Result<_, _>>()?,
            edges: self.edges.iter().map(edge).collect::<Result<_, GeometryError>>()?,
            faces: self.faces.iter().map(face).collect::<Result<_, GeometryError>>()?,
            bodies: self.bodies.clone(),
            display: self.display.transformed(transform)?,
        })
    }
}

fn moved_curve(curve: &EdgeCurve, transform: &Transform) -> Result<EdgeCurve, GeometryError> {
    Ok(match curve {
        EdgeCurve::Line => EdgeCurve::Line,
        EdgeCurve::Circle(Circle(conic)) | EdgeCurve::Ellipse(conic) => {
            moved_conic(conic, transform)?.map_or_else(EdgeCurve::Ellipse, EdgeCurve::Circle)
        }
        EdgeCurve::Spline(spline) => EdgeCurve::Spline(spline.transformed(transform)?),
    })
}

/// The image of a whole conic: a circle if it is one, or else an ellipse. It runs as the original does.
fn moved_conic(conic: &Ellipse, transform: &Transform) -> Result<Result<Circle, Ellipse>, GeometryError> {
    let moved = Ellipse::new(conic.plane().right_handed(), conic.radii())?.transformed(transform)?;
    let (plane, radii) = (moved.plane(), moved.radii());
    let is_round = (radii[0] - radii[1]).abs() <= ROUNDING * radii[0];
    Ok(if is_round { Ok(Circle::new(plane, radii[0])?) } else { Err(Ellipse::new(plane, radii)?) })
}

impl Solid {
    fn moved_surface(&self, face: &Face, transform: &Transform) -> Result<Surface, GeometryError> {
        match face.surface {
            Surface::Plane(plane) => {
                let normal = transform.normal_map()(plane.axes[2].into());
                let x = transform.linear() * plane.axes[0];
                plane_of(transform.apply(plane.origin.into()).into(), x, normal.into()).map(Surface::Plane)
            }
            Surface::Cylinder(Circle(section)) | Surface::Extrusion(section) => {
                // The new section is the shadow that the old one casts along the new axis.
                let axis = (transform.linear() * section.plane().axes[2]).normalize();
                let centre = section.plane().origin().transformed(transform)?.0;
                let shadow = Transform::translation(centre)
                    * Transform::from((Matrix3::identity() - axis * axis.transpose()).to_homogeneous())
                    * Transform::translation(centre.map(|coordinate| -coordinate));
                let moved = moved_conic(&section, &(shadow * transform.with_units(None)))?;
                Ok(moved.map_or_else(Surface::Extrusion, Surface::Cylinder))
            }
            Surface::Cone { section, half_angle } => match Stretch::around(section.plane(), transform) {
                Some(stretch) => Ok(Surface::Cone {
                    section: stretch.circle(section, transform)?,
                    half_angle: match stretch.is_even() {
                        true => half_angle,
                        false => (half_angle.tan() * stretch.across).atan2(stretch.along),
                    },
                }),
                None => {
                    let cone = spline::cone(section, half_angle, self.height_above(face, section.plane()))?;
                    cone.transformed(transform).map(Surface::Spline)
                }
            },
            Surface::Sphere(equator) => match Stretch::around(equator.plane(), transform) {
                Some(stretch) if stretch.is_even() => stretch.circle(equator, transform).map(Surface::Sphere),
                _ => {
                    let half = meridian(equator.plane(), 0.0, equator.radius())?
                        .trimmed(Interval::new(-FRAC_PI_2, FRAC_PI_2))?;
                    moved_revolution(&half, equator.plane(), transform)
                }
            },
            Surface::Torus { spine, radius } => match Stretch::around(spine.plane(), transform) {
                Some(stretch) if stretch.is_even() => {
                    let radius = radius * stretch.across;
                    Ok(Surface::Torus { spine: stretch.circle(spine, transform)?, radius })
                }
                _ => {
                    let tube = meridian(spine.plane(), spine.radius(), radius)?;
                    moved_revolution(&tube, spine.plane(), transform)
                }
            },
            Surface::Revolution { profile, origin, axis } => {
                let axis = Xyz::from(axis.0);
                let frame = plane_of(origin.into(), profile.plane().axes[2], axis)?;
                moved_revolution(&profile, frame, transform)
            }
            Surface::Spline(ref spline) => spline.transformed(transform).map(Surface::Spline),
        }
    }

    /// A bound on how far the edges of `face` reach along the normal of `plane`.
    fn height_above(&self, face: &Face, plane: Plane) -> f64 {
        let into_plane = plane.to_transform().matrix().try_inverse().map(Transform::from).unwrap_or_default();
        let bounds = |edge: &Edge| {
            let curve: AnyCurve = match &edge.curve {
                EdgeCurve::Line => {
                    crate::geometry::Line::from(edge.ends.map(|end| self.vertices[end])).into()
                }
                EdgeCurve::Circle(Circle(conic)) | EdgeCurve::Ellipse(conic) => (*conic).into(),
                EdgeCurve::Spline(spline) => spline.clone().into(),
            };
            curve.bounds_after(&into_plane)
        };
        let edges = face.loops.iter().flatten().map(|step| &self.edges[step.edge]);
        edges.filter_map(bounds).map(|bounds| bounds.max[2]).fold(0.0, f64::max)
    }
}

/// The image of what `profile` sweeps around the normal of `frame`.
fn moved_revolution(
    profile: &Ellipse,
    frame: Plane,
    transform: &Transform,
) -> Result<Surface, GeometryError> {
    if Stretch::around(frame, transform).is_none() {
        return spline::revolution(profile, frame)?.transformed(transform).map(Surface::Spline);
    }
    Ok(Surface::Revolution {
        profile: profile.transformed(transform)?,
        origin: frame.origin().transformed(transform)?.0,
        axis: Vector((transform.linear() * frame.axes[2]).normalize().into()),
    })
}

/// The circle in the XZ plane of `frame` whose centre lies `offset` along the X axis.
fn meridian(frame: Plane, offset: f64, radius: f64) -> Result<Ellipse, GeometryError> {
    let [x, _, z] = frame.axes();
    Ellipse::new(Plane::new(Point((frame.origin + frame.axes[0] * offset).into()), x, z)?, [radius; 2])
}

fn plane_of(origin: Xyz, x: Xyz, normal: Xyz) -> Result<Plane, GeometryError> {
    Plane::new(Point(origin.into()), Vector(x.into()), Vector(normal.cross(&x).into()))
}

/// The factors of a transform that keeps the circles around an axis round, and square to it.
struct Stretch {
    across: f64,
    along: f64,
}

impl Stretch {
    /// For the normal of `frame` as the axis.
    fn around(frame: Plane, transform: &Transform) -> Option<Self> {
        let [x, y, z] = frame.axes.map(|axis| transform.linear() * axis);
        let is_square = |(a, b): (Xyz, Xyz)| a.dot(&b).abs() <= ROUNDING * a.norm() * b.norm();
        let is_round = (x.norm() - y.norm()).abs() <= ROUNDING * x.norm();
        (is_round && [(x, y), (y, z), (z, x)].into_iter().all(is_square))
            .then(|| Self { across: x.norm(), along: z.norm() })
    }

    fn is_even(&self) -> bool {
        (self.across - self.along).abs() <= ROUNDING * self.across
    }

    /// The image of a circle around the axis, with the image of its normal, also in a mirror.
    fn circle(&self, circle: Circle, transform: &Transform) -> Result<Circle, GeometryError> {
        Circle::new(circle.plane().transformed(transform)?.right_handed(), circle.radius() * self.across)
    }
}
