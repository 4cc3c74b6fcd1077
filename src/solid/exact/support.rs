//! Defines the supports of a convex hull: the corners, rims and balls that it rests on.
//!
//! A support is a disc, widened by a ball. Either may have no size, so a support is a point, a rim, a sphere or a
//! torus. A hull is a plane where it rests on three of them, and is often a cylinder or a cone between two.

use nalgebra::Matrix3;
use scadkit_brep::{Conic, Frame, Loft, Profile, Surface, V2, V3, meet};

use super::sweep::is_round;

/// Supports that are nowhere further apart than this are the same.
const SAME: f64 = 1e-6;

/// Each round squares the error in the direction of a tangent plane.
const ROUNDS: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Support {
    pub center: V3,
    /// The semi-axes of the disc.
    axes: [V3; 2],
    /// The radius of the ball.
    pub ball: f64,
}

impl Support {
    pub fn point(center: V3) -> Support {
        Support { center, axes: [V3::zeros(); 2], ball: 0.0 }
    }

    /// What a vertex of a mesh stands for, if it lies on these surfaces.
    pub fn at(vertex: V3, surfaces: &[&Surface]) -> Support {
        let curved = surfaces.iter().filter(|it| !it.is_flat()).min_by_key(|it| it.as_sphere().is_some());
        let Some(&curved) = curved else { return Support::point(meet(surfaces, vertex).unwrap_or(vertex)) };
        let Some(point) = (surfaces.len() == 1).then_some(vertex).or_else(|| meet(surfaces, vertex)) else {
            return Support::point(vertex);
        };
        let crosses = |other: &&&Surface| other.normal(point).cross(&curved.normal(point)).norm() > 1e-4;
        let crossing: Vec<_> = surfaces.iter().filter(crosses).collect();
        let balls = surfaces.iter().filter(|_| crossing.is_empty()).filter_map(|it| Support::of_tube(it));
        if let Some(ball) = balls.min_by(|a, b| a.axes[0].norm().total_cmp(&b.axes[0].norm())) {
            return ball;
        }

        // It is on a rim if all that crosses the curved surface goes around the same axis.
        let frame = match (curved, curved.as_sphere(), crossing.first()) {
            (_, Some((center, _)), Some(other)) => Frame::around(center, other.normal(point)),
            (Surface::Revolved { frame, .. } | Surface::Extruded { frame, .. }, ..) => *frame,
            (Surface::Lofted(loft), ..) => {
                let (center, axes) = loft.rim_through(point);
                let is_level = |it: &&&Surface| {
                    it.is_flat() && axes.iter().all(|axis| axis.dot(&it.normal(point)).abs() <= SAME)
                };
                return if crossing.iter().all(is_level) {
                    Support { center, axes, ball: 0.0 }
                } else {
                    Support::point(point)
                };
            }
            _ => return Support::point(point),
        };
        let goes_around = |surface: &&&Surface| match (surface, surface.as_sphere()) {
            (_, Some((center, _))) => frame.meridian(center).x <= SAME,
            (Surface::Plane { normal, .. }, _) => normal.cross(&frame.z).norm() <= SAME,
            (Surface::Revolved { frame: other, .. }, _) => frame.is_same(other),
            (Surface::Extruded { .. } | Surface::Lofted(_), _) => false,
        };
        if !crossing.iter().all(goes_around) {
            return Support::point(point);
        }
        let at = frame.meridian(point);
        let section = if let Surface::Extruded { section, .. } = curved {
            *section
        } else {
            Conic::circle(V2::zeros(), at.x)
        };
        let axes = [0, 1].map(|axis| frame.direction(section.axes().column(axis).into()));
        Support { center: frame.on_axis(at.y), axes, ball: 0.0 }
    }

    /// The support that a sphere or a torus is.
    pub fn of_tube(surface: &Surface) -> Option<Support> {
        let Surface::Revolved { frame, profile: Profile::Conic(conic) } = surface else { return None };
        let axes = [frame.x, frame.y].map(|axis| axis * conic.center.x);
        let tube = Support { center: frame.on_axis(conic.center.y), axes, ball: conic.radii.x };
        (conic.is_circle() && conic.center.x >= 0.0).then_some(tube)
    }

    pub fn is_point(&self) -> bool {
        self.ball == 0.0 && self.axis().is_none()
    }

    /// The normal of its disc, if it has one.
    pub fn axis(&self) -> Option<V3> {
        self.axes[0].cross(&self.axes[1]).try_normalize(SAME * SAME)
    }

    /// A matrix that describes the disc, whichever pair of semi-axes it has.
    fn spread(&self) -> Matrix3<f64> {
        self.axes.iter().map(|axis| axis * axis.transpose()).sum()
    }

    fn has_disc_of(&self, other: &Support) -> bool {
        (self.spread() - other.spread()).amax() <= SAME * self.axes[0].norm()
    }

    pub fn is_same(&self, other: &Support) -> bool {
        (self.center - other.center).amax().max((self.ball - other.ball).abs()) <= SAME
            && self.has_disc_of(other)
    }

    /// The point of its disc that lies furthest in `direction`. If the disc faces that way, it is the centre.
    pub fn rim_point(&self, direction: V3) -> V3 {
        let shares =
            V2::from(self.axes.map(|axis| axis.dot(&direction))).try_normalize(1e-9).unwrap_or_default();
        self.center + self.axes[0] * shares.x + self.axes[1] * shares.y
    }

    /// Its point that lies furthest in `direction`, which has the length one.
    pub fn furthest(&self, direction: V3) -> V3 {
        self.rim_point(direction) + direction * self.ball
    }

    /// The Minkowski sum of two supports, if that is one again.
    pub fn plus(&self, other: &Support) -> Option<Support> {
        let axes = match (self.axis(), other.axis()) {
            (_, None) => self.axes,
            (None, _) => other.axes,
            (Some(a), Some(b))
                if a.cross(&b).norm() <= SAME && is_round(self.axes) && is_round(other.axes) =>
            {
                self.axes.map(|axis| axis + axis.normalize() * other.axes[0].norm())
            }
            _ => return None,
        };
        Some(Support { center: self.center + other.center, axes, ball: self.ball + other.ball })
    }

    /// The surface of a hull where it rests on this support alone.
    pub fn surface(&self) -> Option<Surface> {
        let frame = Frame::around(self.center, self.axis().unwrap_or(V3::z()));
        let tube = self.section(&frame).filter(|_| self.ball > 0.0)?;
        Some(Surface::revolved(frame, Profile::Conic(Conic::circle(tube, self.ball))))
    }

    /// The centre of its ball in the meridian of `frame`, if it goes around that axis.
    fn section(&self, frame: &Frame) -> Option<V2> {
        let at = frame.meridian(self.center);
        let is_upright =
            self.axis().is_none_or(|axis| axis.cross(&frame.z).norm() <= SAME && is_round(self.axes));
        (is_upright && at.x <= SAME).then(|| V2::new(self.axes[0].norm(), at.y))
    }

    /// The surface of a hull where it rests on this support and `other`, and has about this `normal`.
    pub fn bridge(&self, other: &Support, normal: V3) -> Option<Surface> {
        if self.is_point() && other.is_point() {
            return None;
        }
        let (gap, axis) = (other.center - self.center, self.axis().or(other.axis()));
        let frame = Frame::around(self.center, axis.or(gap.try_normalize(SAME))?);
        if let Some((from, to)) = self.section(&frame).zip(other.section(&frame)) {
            // In the meridian, it is one of the two lines that touch both balls from the same side.
            let along = (to - from).try_normalize(SAME)?;
            let sine = Some((self.ball - other.ball) / (to - from).norm()).filter(|it| it.abs() < 1.0)?;
            let (across, near) =
                (V2::new(along.y, -along.x), V2::new(normal.cross(&frame.z).norm(), normal.dot(&frame.z)));
            let normal = along * sine + across * (1.0 - sine * sine).sqrt().copysign(across.dot(&near));
            return Some(Surface::revolved(
                frame,
                Profile::Line { normal, offset: normal.dot(&from) + self.ball },
            ));
        }
        let is_level = frame.z.dot(&gap).abs() <= SAME;
        if self.ball == 0.0 && other.ball == 0.0 && !is_level {
            if self.has_disc_of(other) {
                return Some(Surface::extruded(self.center, self.axes, gap));
            }
            // Circles in parallel planes are joined where they face the same way.
            let rim = |it: &Support| {
                it.section(&Frame::around(it.center, frame.z))
                    .map(|at| (it.center, [frame.x * at.x, frame.y * at.x]))
            };
            return Loft::between([rim(self)?, rim(other)?]).map(Surface::Lofted);
        }
        // Two discs in one plane have a straight edge between them, which equal balls widen to a cylinder.
        let is_parallel = |it: &Support| it.axis().is_none_or(|axis| axis.cross(&frame.z).norm() <= SAME);
        if !is_level || !is_parallel(other) || self.ball == 0.0 || (self.ball - other.ball).abs() > SAME {
            return None;
        }
        let outward = (0..ROUNDS).fold(normal, |outward, _| {
            let across = frame.z.cross(&(other.rim_point(outward) - self.rim_point(outward)));
            across * across.dot(&outward).signum()
        });
        let [from, to] = [self, other].map(|it| it.rim_point(outward));
        Some(Surface::cylinder(Frame::around(from, (to - from).try_normalize(SAME)?), self.ball))
    }

    /// The plane that rests on three supports, and has about this `normal`.
    pub fn plane(supports: [&Support; 3], normal: V3) -> Option<Surface> {
        let turned = (0..ROUNDS).try_fold(normal, |normal, _| {
            let [a, b, c] = supports.map(|it| it.furthest(normal));
            (b - a).cross(&(c - a)).try_normalize(SAME * SAME)
        })?;
        let heights = supports.map(|it| it.furthest(turned).dot(&turned));
        let rests = heights.iter().all(|height| (height - heights[0]).abs() <= SAME / 10.0);
        (rests && turned.dot(&normal) > 0.9).then(|| Surface::plane(supports[0].furthest(turned), turned))
    }
}
