//! The surfaces that triangles stand for.

use nalgebra::Matrix2;

use super::frame::upward;
use super::{Conic, Frame, Loft, Profile, SAME_DIRECTION, SAME_PLACE, V2, V3, tidy};

/// A whole surface. Build it with the functions, which give the canonical form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Surface {
    /// The points `p` with `normal · p = offset`.
    Plane {
        /// Its normal, of length one.
        normal: V3,
        /// Its distance from the origin along that.
        offset: f64,
    },
    /// A cylinder, cone, sphere or torus, or a revolved ellipse.
    Revolved {
        /// Its axis.
        frame: Frame,
        /// The curve, in the coordinates of [`Frame::meridian`]. The normal of a line points away from the axis.
        profile: Profile,
    },
    /// An elliptic cylinder.
    Extruded {
        /// Its axis.
        frame: Frame,
        /// The ellipse around the axis, in the coordinates of [`Frame::across`].
        section: Conic,
    },
    /// A slanted or elliptic cone, or the like.
    Lofted(Loft),
}

impl Surface {
    /// The plane through `point` at right angles to `normal`.
    pub fn plane(point: V3, normal: V3) -> Surface {
        let normal = upward(normal.normalize());
        Surface::Plane { normal, offset: tidy(normal.dot(&point)) }
    }

    /// A sphere.
    pub fn sphere(center: V3, radius: f64) -> Surface {
        let profile = Profile::Conic(Conic::circle(V2::new(0.0, center.z), radius));
        Surface::Revolved { frame: Frame::around(center, V3::z()), profile }
    }

    /// What `profile` sweeps around the axis of `frame`. A line at right angles to the axis gives a plane.
    pub fn revolved(frame: Frame, profile: Profile) -> Surface {
        match profile {
            Profile::Line { normal, offset } if normal.x.abs() <= SAME_DIRECTION => {
                Surface::plane(frame.on_axis(offset / normal.y), frame.z)
            }
            Profile::Line { normal, offset } => {
                let (sense, is_cylinder) = (normal.x.signum(), normal.y.abs() <= 1e-10);
                let normal = if is_cylinder { V2::x() } else { normal * sense };
                let offset = if is_cylinder { tidy(offset * sense) } else { offset * sense };
                Surface::Revolved { frame, profile: Profile::Line { normal, offset } }
            }
            Profile::Conic(conic) if conic.is_circle() && conic.center.x.abs() <= SAME_PLACE => {
                Surface::sphere(frame.on_axis(conic.center.y), conic.radii.x)
            }
            Profile::Conic(_) => Surface::Revolved { frame, profile },
        }
    }

    /// What the conic `center + u cos t + v sin t` sweeps along `direction`.
    pub fn extruded(center: V3, [u, v]: [V3; 2], direction: V3) -> Surface {
        let frame = Frame::around(center, direction);
        let axes = Matrix2::new(frame.x.dot(&u), frame.x.dot(&v), frame.y.dot(&u), frame.y.dot(&v));
        match Conic::new(V2::zeros(), axes) {
            section if section.is_circle() => Surface::cylinder(frame, section.radii.x),
            section => Surface::Extruded { frame, section },
        }
    }

    /// The cylinder around the axis of `frame`.
    pub fn cylinder(frame: Frame, radius: f64) -> Surface {
        Surface::revolved(frame, Profile::Line { normal: V2::x(), offset: radius })
    }

    /// The signed distance of `point`, and the normal there.
    pub fn distance(&self, point: V3) -> (f64, V3) {
        match self {
            Surface::Plane { normal, offset } => (normal.dot(&point) - offset, *normal),
            Surface::Revolved { frame, profile } => {
                let (distance, normal) = profile.distance(frame.meridian(point));
                (distance, frame.radial(point) * normal.x + frame.z * normal.y)
            }
            Surface::Extruded { frame, section } => {
                let (distance, normal) = section.distance(frame.across(point));
                (distance, frame.direction(normal))
            }
            Surface::Lofted(loft) => loft.distance(point),
        }
    }

    /// The normal at the point that is nearest to `point`.
    pub fn normal(&self, point: V3) -> V3 {
        self.distance(point).1
    }

    /// Whether it is a plane.
    pub fn is_flat(&self) -> bool {
        matches!(self, Surface::Plane { .. })
    }

    /// The centre and the radius, if it is a sphere.
    pub fn as_sphere(&self) -> Option<(V3, f64)> {
        let Surface::Revolved { frame, profile: Profile::Conic(conic) } = self else { return None };
        (conic.is_circle() && conic.center.x == 0.0).then(|| (frame.on_axis(conic.center.y), conic.radii.x))
    }

    /// The direction in which `point` lies from the axis, as the cosine and the sine of its angle.
    pub(crate) fn bearing(&self, point: V3) -> V2 {
        let arm = match self {
            Surface::Plane { .. } => V2::x(),
            Surface::Revolved { frame, .. } | Surface::Extruded { frame, .. } => frame.across(point),
            Surface::Lofted(loft) => loft.to_unit(point).map_or(V2::x(), |(unit, _)| unit),
        };
        arm.try_normalize(0.0).unwrap_or(V2::x())
    }

    /// The largest radius that it has near `point`, which the size of its facets follows. A plane has none.
    pub(crate) fn radius_near(&self, point: V3) -> f64 {
        match self {
            Surface::Plane { .. } => 0.0,
            Surface::Revolved { frame, profile: Profile::Line { .. } } => frame.meridian(point).x,
            Surface::Revolved { frame, profile: Profile::Conic(it) } => {
                frame.meridian(point).x.max(it.radii.x)
            }
            Surface::Extruded { section, .. } => section.radii.x,
            Surface::Lofted(loft) => loft.radius_near(point),
        }
    }

    /// Whether the two are the same surface, but for rounding.
    pub fn is_same(&self, other: &Surface) -> bool {
        use Surface::{Extruded, Lofted, Plane, Revolved};
        match (self, other) {
            (Plane { normal, offset }, Plane { normal: other_normal, offset: other_offset }) => {
                (normal - other_normal).amax() <= SAME_DIRECTION
                    && (offset - other_offset).abs() <= SAME_PLACE
            }
            (Revolved { frame, profile }, Revolved { frame: other_frame, profile: other }) => {
                frame.is_same(other_frame) && profile.is_same(other)
            }
            (Extruded { frame, section }, Extruded { frame: other_frame, section: other }) => {
                frame.is_same(other_frame) && section.is_same(other)
            }
            (Lofted(loft), Lofted(other)) => loft.is_same(other),
            _ => false,
        }
    }

    /// A number that differs by less than [`SAME_PLACE`] between surfaces that are the same, to sort them by.
    pub(crate) fn sort_key(&self) -> f64 {
        let mixed = |vector: &V3| vector.dot(&V3::new(0.031, 0.057, 0.083));
        match self {
            Surface::Plane { normal, offset } => 10.0 * mixed(normal) + offset / 2.0,
            Surface::Extruded { frame, .. } => mixed(&frame.z) + mixed(&frame.origin),
            Surface::Lofted(loft) => mixed(&loft.frame.z),
            Surface::Revolved { frame, profile } => {
                let size = match profile {
                    Profile::Line { offset, .. } => *offset,
                    Profile::Conic(conic) => conic.center.y + conic.radii.x,
                };
                mixed(&frame.z) + mixed(&frame.origin) + size / 4.0
            }
        }
    }
}
