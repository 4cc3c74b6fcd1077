//! Computes convex hulls by Quickhull (Barber, Dobkin and Huhdanpaa, 1996).
//!
//! The hull starts as a tetrahedron. Each point outside it is listed at one triangle that it is above. The furthest
//! point of a triangle then replaces all the triangles that it is above with a cone, until no point is left. "Above" is
//! decided exactly, so the triangles always form a convex surface.

use crate::aabb::{Aabb, Vector};
use crate::exact::{self, furthest, spanning_triangle};
use crate::polyhedron::{NONE, Polyhedron};
use crate::triangles::{Triangles, next};

/// Bounds the rounding error of a determinant, as a fraction of the product of the lengths of its rows.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

struct Facet {
    corners: [u32; 3],
    /// For each side, the half-edge that runs the other way. Half-edge `3f + k` leaves corner `k` of facet `f`.
    twins: [u32; 3],
    /// The outward normal, of any length.
    normal: Vector,
    /// The most that rounding can add to a height along `normal`.
    error: f64,
    /// The first of the points that are listed here, which is the furthest, and its height.
    outside: (u32, f64),
    is_removed: bool,
}

struct Quickhull<'a> {
    points: &'a [Vector],
    diameter: f64,
    facets: Vec<Facet>,
    /// The positions of removed facets, which new ones take.
    vacant: Vec<u32>,
    /// For each point, the next one in the list of its facet.
    next_outside: Vec<u32>,
    /// Facets that may have points.
    pending: Vec<u32>,
}

impl Polyhedron {
    /// The convex hull of some points. It has no volume if they lie in one plane.
    pub fn hull(points: &[Vector]) -> Polyhedron {
        let Some(mut hull) = Quickhull::new(points) else { return Polyhedron::flat_hull(points) };
        let mut scratch = Default::default();
        while let Some(facet) = hull.pending.pop() {
            hull.grow(facet, &mut scratch);
        }
        hull.finish()
    }
}

impl<'a> Quickhull<'a> {
    /// The first tetrahedron, or `None` if the points have none.
    fn new(points: &'a [Vector]) -> Option<Quickhull<'a>> {
        let [a, b, c] = (!points.is_empty()).then(|| spanning_triangle(points))?;
        let base = [a, b, c].map(|corner| points[corner as usize]);
        let normal = (base[1] - base[0]).cross(&(base[2] - base[0]));
        let d = furthest(points, |point| (point - base[0]).dot(&normal).abs());
        let (b, c) = match exact::height(base, points[d as usize]).partial_cmp(&0.0)? {
            std::cmp::Ordering::Less => (b, c),
            std::cmp::Ordering::Equal => return None,
            std::cmp::Ordering::Greater => (c, b),
        };
        let mut hull = Quickhull {
            points,
            diameter: Aabb::around(points.iter().copied()).size().sum(),
            facets: vec![],
            vacant: vec![],
            next_outside: vec![NONE; points.len()],
            pending: vec![],
        };
        let sides = [
            ([a, b, c], [3, 6, 9]),
            ([b, a, d], [0, 11, 7]),
            ([c, b, d], [1, 5, 10]),
            ([a, c, d], [2, 8, 4]),
        ];
        let facets = sides.map(|(corners, twins)| hull.add_facet(corners, twins));
        (0..points.len() as u32).for_each(|point| hull.list(point, &facets));
        Some(hull)
    }

    fn add_facet(&mut self, corners: [u32; 3], twins: [u32; 3]) -> u32 {
        let [a, b, c] = corners.map(|corner| self.points[corner as usize]);
        let error = ROUNDING * (b - a).abs().sum() * (c - a).abs().sum() * self.diameter;
        let normal = (b - a).cross(&(c - a));
        let facet = Facet { corners, twins, normal, error, outside: (NONE, 0.0), is_removed: false };
        let position = self.vacant.pop().unwrap_or(self.facets.len() as u32);
        match self.facets.get_mut(position as usize) {
            Some(vacant) => *vacant = facet,
            None => self.facets.push(facet),
        }
        position
    }

    /// The height of a point over a facet, if it is above it.
    #[inline]
    fn height(&self, facet: u32, point: u32) -> Option<f64> {
        let (facet, point) = (&self.facets[facet as usize], self.points[point as usize]);
        let height = facet.normal.dot(&(point - self.points[facet.corners[0] as usize]));
        let is_exactly_above =
            || exact::height(facet.corners.map(|it| self.points[it as usize]), point) > 0.0;
        (height >= -facet.error && (height > facet.error || is_exactly_above())).then_some(height)
    }

    /// Lists a point at the first of the `facets` that it is above. If there is none, it is inside the hull.
    #[inline]
    fn list(&mut self, point: u32, facets: &[u32]) {
        let Some((facet, height)) = facets.iter().find_map(|&it| Some((it, self.height(it, point)?))) else {
            return;
        };
        let outside = &mut self.facets[facet as usize].outside;
        if outside.0 == NONE {
            self.pending.push(facet);
        }
        if outside.0 == NONE || height > outside.1 {
            self.next_outside[point as usize] = std::mem::replace(outside, (point, height)).0;
        } else {
            self.next_outside[point as usize] =
                std::mem::replace(&mut self.next_outside[outside.0 as usize], point);
        }
    }

    fn twin(&mut self, halfedge: u32) -> &mut u32 {
        &mut self.facets[halfedge as usize / 3].twins[halfedge as usize % 3]
    }

    /// Adds the furthest point of a facet to the hull. The lists are only there to be reused.
    fn grow(&mut self, facet: u32, [open, removed, cone]: &mut [Vec<u32>; 3]) {
        let Facet { outside: (apex, _), is_removed: false, .. } = self.facets[facet as usize] else { return };
        if apex == NONE {
            return;
        }
        // Search the facets that the apex sees depth first, which meets the sides of their rim in order. Each side gets
        // a facet of the cone.
        self.facets[facet as usize].is_removed = true;
        removed.push(facet);
        open.extend([2, 1, 0].map(|side| 3 * facet + side));
        while let Some(halfedge) = open.pop() {
            let twin = *self.twin(halfedge);
            let neighbour = twin / 3;
            if self.facets[neighbour as usize].is_removed {
                continue;
            }
            if self.height(neighbour, apex).is_some() {
                self.facets[neighbour as usize].is_removed = true;
                removed.push(neighbour);
                open.extend([next(next(twin)), next(twin)]);
            } else {
                let corners = self.facets[neighbour as usize].corners;
                let [from, to] = [next(twin), twin].map(|it| corners[it as usize % 3]);
                let new = self.add_facet([from, to, apex], [twin, NONE, NONE]);
                *self.twin(twin) = 3 * new;
                cone.push(new);
            }
        }
        for (&facet, &following) in cone.iter().zip(cone.iter().cycle().skip(1)) {
            *self.twin(3 * facet + 1) = 3 * following + 2;
            *self.twin(3 * following + 2) = 3 * facet + 1;
        }
        for facet in removed.drain(..) {
            let mut point = self.facets[facet as usize].outside.0;
            while point != NONE {
                let following = self.next_outside[point as usize];
                if point != apex {
                    self.list(point, cone);
                }
                point = following;
            }
            self.vacant.push(facet);
        }
        cone.clear();
    }

    fn finish(self) -> Polyhedron {
        let kept = || self.facets.iter().filter(|facet| !facet.is_removed);
        let mut count = 0;
        let renumbered = self.facets.iter().map(|facet| {
            count += u32::from(!facet.is_removed);
            count.wrapping_sub(1)
        });
        let renumbered: Vec<u32> = renumbered.collect();
        let twins =
            kept().flat_map(|facet| facet.twins).map(|twin| 3 * renumbered[twin as usize / 3] + twin % 3);
        let corners = kept().map(|facet| facet.corners).collect();
        let mesh = Triangles { points: self.points.to_vec(), corners, labels: vec![] };
        Polyhedron::from_adjacent(mesh, &twins.collect::<Vec<_>>())
    }
}
