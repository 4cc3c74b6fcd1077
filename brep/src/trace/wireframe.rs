//! Moves the corners and chains of a mesh onto the true surfaces, where they become vertices and edges.
//!
//! Corners that land on one point become one vertex, and a chain that shrinks to a point gives no edge.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::chains::{Chain, Regions};
use super::fit::fit;
use super::path::Path;
use super::seams::Seams;
use super::{Failures, SAME_POINT};
use crate::geometry::{Frame, Meeting, SAME_PLACE, Surface, V3, meet, tidy, touch};
use crate::mesh::LabelledMesh;

/// A chain is followed by at most this many points. The fit adds more where it needs them.
const MOST_GUIDES: usize = 48;

/// The vertices and edges of a solid, with the surfaces that each edge bounds.
pub struct Wireframe<'m> {
    pub surfaces: &'m [Surface],
    pub vertices: Vec<V3>,
    pub wires: Vec<Wire<'m>>,
    /// The vertices at which two edges on one plane cross, each with the label of that plane.
    pub crossings: Vec<(u32, usize)>,
    /// The regions that turned out to be parts of one face.
    pub joined: UnionFind<usize>,
}

/// An edge.
#[derive(Clone)]
pub struct Wire<'m> {
    pub ends: [usize; 2],
    pub path: Path,
    pub meeting: Meeting<'m>,
    /// The faces that it bounds. They come in pairs that run opposite ways.
    pub sides: SmallVec<[Side; 2]>,
}

/// The use of an edge by one region.
#[derive(Clone, Copy)]
pub struct Side {
    pub label: u32,
    pub region: usize,
    /// Whether the region lies to the right of the edge, as seen from outside.
    pub is_reversed: bool,
}

impl<'m> Wireframe<'m> {
    pub fn solve(
        mesh: &'m LabelledMesh,
        regions: &Regions,
        seams: &Seams,
        chains: Vec<Chain>,
    ) -> Result<Self, Failures> {
        let beside = |chain: &Chain| chain.regions.map(|region| regions.all[region].label);
        // A chain between two halves of one surface lies on the surface that cuts them apart.
        let labels = |chain: &Chain| {
            let [left, right] = beside(chain);
            [left, seams.get(&[left.min(right), left.max(right)]).copied().unwrap_or(right)]
        };
        let mut pieces = vec![];
        for chain in chains {
            let meeting =
                meeting_along(labels(&chain).map(|it| &mesh.surfaces[it as usize]), &points(mesh, &chain));
            pieces.extend(split_at_kinks(mesh, &chain, &meeting).into_iter().map(|piece| (piece, meeting)));
        }

        // Solve each corner on the surfaces of all chains that end there.
        let mut corners = IndexMap::<usize, Vec<u32>, FxBuildHasher>::default();
        for (chain, _) in &pieces {
            for end in ends(chain) {
                let known = corners.entry(end).or_default();
                known.extend(labels(chain).into_iter().filter(|it| !known.contains(it)).collect::<Vec<_>>());
            }
        }
        let (mut solved, mut failures) = (vec![], vec![]);
        for (&corner, labels) in &corners {
            let surfaces: Vec<_> = labels.iter().map(|&label| &mesh.surfaces[label as usize]).collect();
            match place_corner(&surfaces, mesh.vertices[corner]) {
                Some(point) => solved.push(point),
                None => failures.push(labels.clone()),
            }
        }
        if !failures.is_empty() {
            return Err(failures);
        }

        let (merged, mut wires) = (merge_near(&solved), vec![]);
        for (chain, meeting) in &pieces {
            let ends = ends(chain).map(|end| corners.get_index_of(&end).map_or(0, |corner| merged[corner]));
            let guide = guide(meeting, &points(mesh, chain), ends.map(|end| solved[end]));
            if ends[0] == ends[1]
                && guide.as_ref().is_some_and(|it| it.iter().all(|&p| (p - it[0]).norm() <= SAME_POINT))
            {
                continue;
            }
            let side = |at: usize| Side {
                label: beside(chain)[at],
                region: chain.regions[at],
                is_reversed: at == 1,
            };
            match guide.and_then(|guide| fit(meeting, guide)) {
                Some(path) => {
                    wires.push(Wire { ends, path, meeting: *meeting, sides: [side(0), side(1)].into() })
                }
                None => failures.push(labels(chain).to_vec()),
            }
        }
        let joined = UnionFind::new(regions.all.len());
        if failures.is_empty() {
            Ok(Wireframe { surfaces: &mesh.surfaces, vertices: solved, wires, crossings: vec![], joined })
        } else {
            Err(failures)
        }
    }
}

fn points(mesh: &LabelledMesh, chain: &Chain) -> Vec<V3> {
    chain.vertices.iter().map(|&vertex| mesh.vertices[vertex]).collect()
}

fn ends(chain: &Chain) -> [usize; 2] {
    [chain.vertices[0], chain.vertices[chain.vertices.len() - 1]]
}

/// Finds out whether the surfaces touch along a chain. If they do so at one point only, they cross.
fn meeting_along<'m>(surfaces: [&'m Surface; 2], points: &[V3]) -> Meeting<'m> {
    let middle = (points[points.len() / 2 - 1] + points[points.len() / 2]) / 2.0;
    let is_tangent = touch(surfaces, middle).is_some_and(|point| {
        // A step along the curve finds another such point. One of two directions must have a share of it.
        let around = Frame::around(point, surfaces[0].normal(point));
        let step = 0.01
            * surfaces.iter().map(|it| it.radius_near(point)).filter(|&it| it > 0.0).fold(f64::MAX, f64::min);
        let finds_another = |direction: V3| {
            touch(surfaces, point + direction * step).is_some_and(|it| (it - point).norm() > step / 2.0)
        };
        finds_another(around.x) || finds_another(around.y)
    });
    Meeting { surfaces, is_tangent }
}

/// Cuts a chain where it leaves one smooth curve for another, or turns back along the same.
fn split_at_kinks(mesh: &LabelledMesh, chain: &Chain, meeting: &Meeting) -> Vec<Chain> {
    let points = points(mesh, chain);
    let mut cuts = vec![0];
    if meeting.surfaces.iter().all(|surface| surface.is_flat()) {
        cuts.extend(bends(&points));
    } else if !meeting.is_tangent {
        cuts.extend(kinks(&points, meeting));
    }
    cuts.push(points.len() - 1);
    cuts.dedup();
    cuts.windows(2)
        .map(|cut| Chain { vertices: chain.vertices[cut[0]..=cut[1]].to_vec(), ..*chain })
        .collect()
}

/// The inner points at which a chain between two planes is not straight, as it may be if they nearly coincide.
fn bends(points: &[V3]) -> Vec<usize> {
    let last = points.len() - 1;
    let stray = |index: usize| Path::Line([points[0], points[last]]).distance(points[index]);
    let furthest = (1..last).max_by(|&a, &b| stray(a).total_cmp(&stray(b)));
    let Some(bend) = furthest.filter(|&index| stray(index) > SAME_POINT) else { return vec![] };
    let after = bends(&points[bend..]).into_iter().map(|index| bend + index);
    bends(&points[..=bend]).into_iter().chain([bend]).chain(after).collect()
}

/// The inner points at which a crossing turns back, passes the tip of a cone, or meets its other branch, as at
/// the tips of a pipe's tee.
fn kinks(points: &[V3], meeting: &Meeting) -> Vec<usize> {
    let sines: Vec<_> = points.iter().map(|&point| meeting.direction(point).norm()).collect();
    let (mut kinks, mut sense) = (vec![], None);
    for (index, pair) in points.windows(2).enumerate() {
        let (step, direction) = (pair[1] - pair[0], meeting.direction((pair[0] + pair[1]) / 2.0));
        let along = step.dot(&direction);
        let is_clear = step.norm() > SAME_PLACE && along.abs() > 0.5 * step.norm() * direction.norm();
        let turns_back = is_clear && sense.replace(along > 0.0).is_some_and(|before| before != (along > 0.0));
        let is_tip = |surface: &&Surface| !surface.is_flat() && surface.radius_near(pair[0]) <= SAME_PLACE;
        let is_flattest = index > 0 && sines[index] < sines[index - 1] && sines[index] <= sines[index + 1];
        if turns_back
            || meeting.surfaces.iter().any(is_tip)
            || is_flattest && touch(meeting.surfaces, pair[0]).is_some()
        {
            kinks.push(index);
        }
    }
    kinks
}

fn place_corner(surfaces: &[&Surface], corner: V3) -> Option<V3> {
    // Planes that nearly coincide would send the corner far away, and the tip of a cone has no normal.
    let stays = |surface: &&Surface| surface.is_flat() || surface.radius_near(corner) <= SAME_PLACE;
    if surfaces.iter().all(|surface| stays(surface) && surface.distance(corner).0.abs() <= SAME_POINT) {
        return Some(corner.map(tidy));
    }
    Some(meet(surfaces, corner)?.map(tidy))
}

/// For each point, the position of the one that stands for all points near it.
fn merge_near(points: &[V3]) -> Vec<usize> {
    // Along a slanted direction, few points have nearly the same height without being near.
    let slant = V3::new(0.431, 0.573, 0.697);
    let mut order: Vec<_> = points.iter().map(|point| slant.dot(point)).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut merged = UnionFind::new(points.len());
    for (place, &(height, point)) in order.iter().enumerate() {
        for &(_, other) in order[place + 1..].iter().take_while(|other| other.0 - height <= SAME_POINT) {
            if (points[point] - points[other]).norm() <= SAME_POINT {
                merged.union(point, other);
            }
        }
    }
    merged.into_labeling()
}

/// Points of the true curve that follow a chain, from one solved end to the other.
fn guide(meeting: &Meeting, points: &[V3], ends: [V3; 2]) -> Option<Vec<V3>> {
    let mut guide = vec![ends[0]];
    if !meeting.surfaces.iter().all(|surface| surface.is_flat()) {
        // An end may have slid along the chain, and the points that it has passed are left out.
        let ruler = Ruler::along(points);
        let slid = [(ends[0] - points[0]).norm(), (ends[1] - points[points.len() - 1]).norm()];
        let free = 2.0 * slid[0] + SAME_POINT..ruler.length() - 2.0 * slid[1] - SAME_POINT;
        let pieces = (points.len() / 3).clamp(4, MOST_GUIDES);
        for length in (1..pieces).map(|piece| ruler.length() * piece as f64 / pieces as f64) {
            if free.contains(&length) {
                guide.push(meeting.project(ruler.point(length))?);
            }
        }
    }
    guide.push(ends[1]);
    Some(if meeting.is_tangent { without_folds(guide) } else { guide })
}

/// Where two surfaces touch, their facets cross in a zigzag, which goes back and forth along the true curve.
fn without_folds(points: Vec<V3>) -> Vec<V3> {
    let mut kept = Vec::<V3>::new();
    for point in points {
        let folds = |a: V3, b: V3| {
            (point - b).norm() <= SAME_POINT
                || (b - a).dot(&(point - b)) <= -0.7 * (b - a).norm() * (point - b).norm()
        };
        while matches!(kept[..], [.., a, b] if folds(a, b)) {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

/// Measures along a polyline.
struct Ruler<'p> {
    points: &'p [V3],
    /// The length up to each point.
    lengths: Vec<f64>,
}

impl<'p> Ruler<'p> {
    fn along(points: &'p [V3]) -> Self {
        let mut lengths = vec![0.0];
        points
            .windows(2)
            .for_each(|pair| lengths.push(lengths[lengths.len() - 1] + (pair[1] - pair[0]).norm()));
        Ruler { points, lengths }
    }

    fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    fn point(&self, length: f64) -> V3 {
        let after = self.lengths.partition_point(|&it| it <= length).clamp(1, self.lengths.len() - 1);
        let span = (self.lengths[after] - self.lengths[after - 1]).max(f64::MIN_POSITIVE);
        self.points[after - 1].lerp(&self.points[after], (length - self.lengths[after - 1]) / span)
    }
}
