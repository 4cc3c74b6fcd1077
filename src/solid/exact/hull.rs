//! Builds the labelled meshes of convex hulls, and of Minkowski sums of convex solids.
//!
//! Each vertex of an operand knows the support that it stands for. A triangle of the hull gets its surface from
//! the supports of its three corners.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;
use scadkit_brep::{LabelledMesh, Surface, V3, tidy};
use scadkit_kernel::Polyhedron;
use smallvec::SmallVec;

use super::labels::unlabelled;
use super::support::Support;

/// How far a vertex may lie from a surface that it is on.
const ON_SURFACE: f64 = 1e-6;
/// A facet leans against its surface by less than the angle with this cosine, 13°.
const LEAST_COSINE: f64 = 0.975;

/// Points that a hull is to enclose.
#[derive(Default)]
pub struct Cloud {
    points: Vec<CloudPoint>,
    /// The supports that are not just points.
    supports: Vec<Support>,
    surfaces: Vec<Surface>,
}

struct CloudPoint {
    position: V3,
    /// The position of its support, or `None` if it stands for itself.
    support: Option<usize>,
    /// The positions of the curved surfaces that it lies on.
    surfaces: SmallVec<[usize; 2]>,
}

impl Cloud {
    pub fn of_points(points: impl IntoIterator<Item = V3>) -> Cloud {
        let mut cloud = Cloud::default();
        points.into_iter().for_each(|point| cloud.add(point, Support::point(point), SmallVec::new()));
        cloud
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Adds the vertices of a mesh.
    pub fn add_mesh(&mut self, mesh: &LabelledMesh) {
        let mut labels = vec![SmallVec::<[usize; 4]>::new(); mesh.vertices.len()];
        for (triangle, label) in mesh.triangles.iter().zip(&mesh.labels) {
            for (known, label) in
                triangle.iter().filter_map(|&corner| Some((corner as usize, (*label)? as usize)))
            {
                if !labels[known].contains(&label) {
                    labels[known].push(label);
                }
            }
        }
        let first = self.surfaces.len();
        self.surfaces.extend(&mesh.surfaces);
        for (&vertex, labels) in mesh.vertices.iter().zip(labels).filter(|(_, labels)| !labels.is_empty()) {
            let surfaces: SmallVec<[_; 4]> = labels.iter().map(|&label| &mesh.surfaces[label]).collect();
            let curved =
                labels.iter().filter(|&&label| !mesh.surfaces[label].is_flat()).map(|label| first + label);
            self.add(vertex, Support::at(vertex, &surfaces), curved.collect());
        }
    }

    fn add(&mut self, position: V3, support: Support, surfaces: SmallVec<[usize; 2]>) {
        if support.is_point() {
            return self.points.push(CloudPoint {
                position: support.center.map(tidy),
                support: None,
                surfaces,
            });
        }
        let known = self.supports.iter().rposition(|it| it.is_same(&support));
        self.supports.extend(known.is_none().then_some(support));
        let support = known.or(Some(self.supports.len() - 1));
        self.points.push(CloudPoint { position: position.map(tidy), support, surfaces });
    }

    fn support(&self, point: &CloudPoint) -> Support {
        point.support.map_or(Support::point(point.position), |it| self.supports[it])
    }

    /// The sphere that all its points lie on, if it is a whole one.
    pub fn as_ball(&self) -> Option<Support> {
        let [ball] = self.supports[..] else { return None };
        (ball.axis().is_none() && self.points.iter().all(|it| it.support.is_some())).then_some(ball)
    }

    /// Points whose hull is the Minkowski sum of the two hulls, or `None` if it takes more than `most`.
    pub fn plus(&self, other: &Cloud, steps: u32, most: usize) -> Option<Cloud> {
        if self.as_ball().is_some() && other.as_ball().is_none() {
            return other.plus(self, steps, most);
        }
        let (mut sum, step, ball) = (Cloud::default(), TAU / f64::from(steps), other.as_ball());
        for point in &self.points {
            let own = self.support(point);
            if let Some((ball, grown)) =
                ball.filter(|_| !own.is_point()).and_then(|it| Some((it, own.plus(&it)?)))
            {
                for normal in normals(&own, point.position, steps) {
                    sum.add(point.position + ball.furthest(normal), grown, SmallVec::new());
                }
                continue;
            }
            for next in &other.points {
                let (position, added) = (point.position + next.position, other.support(next));
                let grown = own.plus(&added);
                // Two rims around one axis add up only where they face the same way.
                let arms = [point.position - own.center, next.position - added.center];
                let are_rims = grown.is_some_and(|it| it.ball == 0.0) && !own.is_point() && !added.is_point();
                if !are_rims || arms[0].angle(&arms[1]) < 0.6 * step {
                    sum.add(position, grown.unwrap_or(Support::point(position)), SmallVec::new());
                }
            }
            if sum.len() > most {
                return None;
            }
        }
        Some(sum)
    }

    pub fn hull(&self) -> LabelledMesh {
        let key = |position: &V3| <[f64; 3]>::from(*position).map(|it| it.to_bits().rotate_left(32));
        let positions: Vec<_> = self.points.iter().map(|it| it.position).collect();
        let mut mesh = unlabelled(&Polyhedron::hull(&positions));
        let mut by_position = FxHashMap::<_, &CloudPoint>::default();
        for point in &self.points {
            by_position.entry(key(&point.position)).or_insert(point);
        }
        let points: Vec<_> =
            mesh.vertices.iter().map(|vertex| by_position.get(&key(vertex)).copied()).collect();

        for triangle in 0..mesh.triangles.len() {
            let corners = mesh.triangles[triangle].map(|corner| points[corner as usize]);
            let ([Some(a), Some(b), Some(c)], Some(normal)) =
                (corners, mesh.area_vector(triangle).try_normalize(0.0))
            else {
                continue;
            };
            if let Some(surface) = self.surface([a, b, c], normal) {
                let known = mesh.surfaces.iter().rposition(|it| it.is_same(&surface)).map(|it| it as u32);
                mesh.labels[triangle] = known.or_else(|| Some(mesh.add_surface(surface)));
            }
        }
        mesh
    }

    /// The surface that a triangle of the hull stands for, or `None` if that is its own plane or is not known.
    fn surface(&self, corners: [&CloudPoint; 3], normal: V3) -> Option<Surface> {
        let (supports, middle) =
            (corners.map(|it| self.support(it)), corners.iter().map(|it| it.position).sum::<V3>() / 3.0);
        let rests = |support: &Support| (support.furthest(normal) - middle).dot(&normal).abs() <= 1e-8;
        let are_points = supports.iter().all(Support::is_point);
        if !are_points && supports.iter().all(rests) {
            return None;
        }
        // At the rim of a dome, the hull may rest on the sharp rim or on the dome itself.
        let dome = |corner: &CloudPoint| {
            let mut surfaces = corner.surfaces.iter().map(|&label| &self.surfaces[label]);
            let dome =
                surfaces.find(|it| !are_points && it.normal(corner.position).dot(&normal) > LEAST_COSINE);
            dome.and_then(Support::of_tube)
        };
        let supports = [0, 1, 2].map(|corner| dome(corners[corner]).unwrap_or(supports[corner]));
        let is_same = |[a, b]: [usize; 2]| !supports[a].is_point() && supports[a].is_same(&supports[b]);
        if let Some(tube) = (is_same([0, 1]) && is_same([1, 2])).then(|| supports[0].surface()).flatten() {
            return Some(tube);
        }

        // The triangle may be a facet of an operand, or of a surface that goes on from one operand to the next.
        let longest = corners.iter().map(|it| (it.position - middle).norm()).fold(0.0, f64::max);
        let holds = |surface: &Surface, label: Option<usize>| {
            let holds_corner = |corner: &&CloudPoint| {
                let (distance, own_normal) = surface.distance(corner.position);
                (distance.abs() <= ON_SURFACE || label.is_some_and(|it| corner.surfaces.contains(&it)))
                    && own_normal.dot(&normal).abs() > LEAST_COSINE
            };
            corners.iter().all(holds_corner) && surface.distance(middle).0.abs() < longest / 8.0
        };
        let known =
            corners.iter().flat_map(|it| &it.surfaces).map(|&label| (self.surfaces[label], Some(label)));
        let own = supports.iter().filter_map(Support::surface).map(|surface| (surface, None));
        let found = known.chain(own).find(|(surface, label)| holds(surface, *label));
        if found.is_some() || are_points {
            return found.map(|(surface, _)| surface);
        }

        // Otherwise it spans a gap: between two supports if the third touches their bridge too, or between three.
        let touches = |bridge: &Surface| {
            let outward = bridge.normal(middle) * bridge.normal(middle).dot(&normal).signum();
            supports.iter().all(|it| bridge.distance(it.furthest(outward)).0.abs() <= ON_SURFACE)
        };
        let pairs = [[0, 1], [1, 2], [2, 0]];
        let mut bridges = pairs
            .into_iter()
            .filter(|&pair| !is_same(pair))
            .filter_map(|[a, b]| supports[a].bridge(&supports[b], normal));
        match pairs.into_iter().any(is_same) {
            true => bridges.next(),
            false => bridges.find(touches).or_else(|| Support::plane(supports.each_ref(), normal)),
        }
    }
}

/// The normals of a support at one of its points: one on a ball, and half a turn of them on a sharp rim.
fn normals(support: &Support, point: V3, steps: u32) -> Vec<V3> {
    let outward = point - support.center;
    let Some(axis) = support.axis().filter(|_| support.ball == 0.0) else {
        return Vec::from_iter((point - support.rim_point(outward)).try_normalize(0.0));
    };
    let angles = (0..=steps / 2).map(|step| f64::from(step) * TAU / f64::from(steps));
    angles.map(|angle| axis * angle.cos() + outward.normalize() * angle.sin()).collect()
}
