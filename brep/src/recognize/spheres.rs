//! Finds the facets whose corners lie on one sphere.

use nalgebra::Matrix3;

use super::facets::{Facets, angle};
use super::{ON_SURFACE, SAME_ANGLE};
use crate::geometry::{Frame, Surface, V3};

/// Any two circles around one axis lie on a sphere, and so does a circle with the tip of its cone. A sphere is
/// therefore taken for one only if it has more than two circles, and at least this many facets.
const FEWEST_FACETS: usize = 6;

/// The sphere is guessed from a facet and its neighbours, unless it has more than this, as a lid has.
const MOST_NEIGHBOURS: usize = 6;

/// Each sphere, with its facets.
pub fn find(facets: &Facets) -> Vec<(Surface, Vec<usize>)> {
    let (mut spheres, mut is_tried) = (vec![], vec![false; facets.all.len()]);
    for (seed, facet) in
        facets.all.iter().enumerate().filter(|(_, it)| (2..=MOST_NEIGHBOURS).contains(&it.gentle.len()))
    {
        if is_tried[seed] {
            continue;
        }
        let around = facet.gentle.iter().flat_map(|&it| &facets.all[it].corners).chain(&facet.corners);
        let Some((center, radius)) = through(&around.copied().collect::<Vec<_>>()) else { continue };
        let fits = |facet: usize| {
            let facet = &facets.all[facet];
            facet.corners.iter().all(|corner| {
                let tilt = angle(corner - center, facet.normal);
                ((corner - center).norm() - radius).abs() <= ON_SURFACE
                    && tilt.min(std::f64::consts::PI - tilt) <= facets.max_step
            })
        };
        if fits(seed) && facet.gentle.iter().all(|&it| fits(it)) {
            let members = facets.grow(seed, fits);
            members.iter().for_each(|&facet| is_tried[facet] = true);
            if members.len() >= FEWEST_FACETS
                && facets.surround_vertex(&members)
                && !is_cone(facets, &members)
            {
                spheres.push((Surface::sphere(center, radius), members));
            }
        }
    }
    spheres
}

/// The centre and the radius of the sphere that fits the points best.
fn through(points: &[V3]) -> Option<(V3, f64)> {
    // The sphere passes the first point, so each other one gives a plane that holds the centre.
    let (mut matrix, mut right) = (Matrix3::zeros(), V3::zeros());
    for arm in points.iter().map(|point| point - points[0]) {
        matrix += arm * arm.transpose();
        right += arm * arm.norm_squared() / 2.0;
    }
    let inward = matrix.lu().solve(&right)?;
    Some((points[0] + inward, inward.norm()))
}

/// Whether all the facets lean equally against one axis.
fn is_cone(facets: &Facets, members: &[usize]) -> bool {
    let normal = |index: usize| facets.all[members[index]].normal;
    let Some(axis) = (normal(1) - normal(0)).cross(&(normal(2) - normal(0))).try_normalize(0.0) else {
        return true;
    };
    let axis = Frame::around(V3::zeros(), axis).z;
    (0..members.len()).all(|index| (normal(index) - normal(0)).dot(&axis).abs() <= 10.0 * SAME_ANGLE)
}
