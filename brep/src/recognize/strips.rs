//! Finds the strips of facets that stand for a cylinder or a cone.
//!
//! The facets of a strip are turned copies of one plane, in equal steps around an axis. Three planes give that
//! axis. The true surface passes through the lines in which neighbours meet.

use std::f64::consts::{PI, TAU};

use nalgebra::Matrix3;

use super::facets::{Facet, Facets, angle};
use super::{ON_SURFACE, SAME_ANGLE};
use crate::geometry::{Frame, Profile, V2, V3};

/// A facet of a strip has a neighbour on each side, and may have some at its ends.
const MOST_NEIGHBOURS: usize = 8;

pub struct Strip {
    pub frame: Frame,
    /// The true surface, in the meridian of the frame.
    pub profile: Profile,
    /// The lowest and the highest point of the strip on that line.
    pub ends: [V2; 2],
    /// The distance from the axis to the middle of a facet, as a share of that to its corners.
    pub apothem: f64,
    pub facets: Vec<usize>,
}

/// The strips among the facets that are not yet taken.
pub fn find(facets: &Facets, mut is_taken: Vec<bool>) -> Vec<Strip> {
    let mut strips = vec![];
    // The facets of a torus can also form cylinders across its tube, so the cones around its axis are found first.
    for takes_cylinders in [false, true] {
        for (middle, facet) in
            facets.all.iter().enumerate().filter(|(_, it)| it.gentle.len() <= MOST_NEIGHBOURS)
        {
            let pairs = facet
                .gentle
                .iter()
                .enumerate()
                .flat_map(|(index, &a)| facet.gentle[..index].iter().map(move |&b| [a, middle, b]));
            let free = pairs.filter(|three| three.iter().all(|&it| !is_taken[it]));
            let mut patterns =
                free.filter_map(|three| Pattern::of(three.map(|it| &facets.all[it]), facets.max_step));
            let Some(pattern) = patterns.find(|it| takes_cylinders || it.normal.y.abs() > SAME_ANGLE) else {
                continue;
            };
            let members = facets.grow(middle, |it| !is_taken[it] && pattern.reach(&facets.all[it]).is_some());
            members.iter().for_each(|&it| is_taken[it] = true);
            strips.push(pattern.into_strip(facets, members));
        }
    }
    strips
}

/// The plane that is repeated around an axis.
struct Pattern {
    frame: Frame,
    /// Its normal and offset in the meridian that is at right angles to it.
    normal: V2,
    offset: f64,
    /// The angle of one copy, and the angle from each to the next.
    phase: f64,
    step: f64,
}

impl Pattern {
    /// The pattern of three facets in a row, if they are equal steps with four lines between and beside them.
    fn of([before, middle, after]: [&Facet; 3], max_step: f64) -> Option<Pattern> {
        if (angle(before.normal, middle.normal) - angle(middle.normal, after.normal)).abs() > SAME_ANGLE {
            return None;
        }
        // Each point of the axis is equally far from the three planes.
        let changes = [before, after].map(|it| it.normal - middle.normal);
        let (axis, near) = (changes[0].cross(&changes[1]).try_normalize(0.0)?, middle.corners[0]);
        let [first, second] = [before, after].map(|it| it.normal.dot(&(it.corners[0] - near)));
        let equations = Matrix3::from_rows(&[changes[0], changes[1], axis].map(|it| it.transpose()));
        let frame = Frame::around(near + equations.lu().solve(&V3::new(first, second, 0.0))?, axis);

        let phase = azimuth(&frame, middle);
        let step = turn(phase, azimuth(&frame, after)).abs();
        let radial = frame.direction(V2::new(phase.cos(), phase.sin()));
        let normal = V2::new(middle.normal.dot(&radial), middle.normal.dot(&frame.z));
        let pattern =
            Pattern { frame, normal, offset: middle.normal.dot(&(near - frame.origin)), phase, step };
        let is_whole = |facet: &Facet| pattern.reach(facet).is_some_and(|reach| reach == [true; 2]);
        (step <= max_step && [before, middle, after].into_iter().all(is_whole)).then_some(pattern)
    }

    /// If the facet is a copy, or a part of one, whether it reaches each of the two lines beside it.
    fn reach(&self, facet: &Facet) -> Option<[bool; 2]> {
        let own = azimuth(&self.frame, facet);
        let radial = self.frame.direction(V2::new(own.cos(), own.sin()));
        let (sideways, slope) = (self.frame.z.cross(&radial), (self.step / 2.0).tan());
        let steps = turn(self.phase, own) / self.step;
        let mut is_copy = (steps - steps.round()).abs() < 0.01
            && (facet.normal.dot(&self.frame.z) - self.normal.y).abs() <= SAME_ANGLE;
        let mut reach = [false; 2];
        for arm in facet.corners.iter().map(|corner| corner - self.frame.origin) {
            let (at, aside) = (V2::new(arm.dot(&radial), arm.dot(&self.frame.z)), arm.dot(&sideways));
            is_copy &= (self.normal.dot(&at) - self.offset).abs() <= 2.0 * ON_SURFACE
                && aside.abs() <= at.x * slope + 5.0 * ON_SURFACE;
            reach[usize::from(aside > 0.0)] |=
                at.x > ON_SURFACE && aside.abs() >= at.x * slope - 5.0 * ON_SURFACE;
        }
        is_copy.then_some(reach)
    }

    fn into_strip(self, facets: &Facets, members: Vec<usize>) -> Strip {
        let heights =
            members.iter().flat_map(|&it| &facets.all[it].corners).map(|corner| self.frame.z.dot(corner));
        let range = heights.fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it), high.max(it)]);
        let radius =
            |height: f64| (self.offset - self.normal.y * height) / self.normal.x / (self.step / 2.0).cos();
        let ends = range.map(|height| V2::new(radius(height), height));
        let is_cylinder = (ends[0].x - ends[1].x).abs() <= ON_SURFACE;
        let profile = if is_cylinder {
            Profile::Line { normal: V2::x(), offset: ends[0].x }
        } else {
            Profile::line(ends[0], ends[1])
        };
        Strip { frame: self.frame, profile, ends, apothem: (self.step / 2.0).cos(), facets: members }
    }
}

/// The angle around the axis at which a facet lies, by its normal.
fn azimuth(frame: &Frame, facet: &Facet) -> f64 {
    let outward = facet.corners.iter().map(|&corner| frame.across(corner)).sum::<V2>();
    let normal = V2::new(frame.x.dot(&facet.normal), frame.y.dot(&facet.normal));
    let normal = normal * normal.dot(&outward).signum();
    normal.y.atan2(normal.x)
}

fn turn(from: f64, to: f64) -> f64 {
    (to - from + PI).rem_euclid(TAU) - PI
}
