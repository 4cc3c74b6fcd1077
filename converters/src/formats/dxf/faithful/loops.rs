//! Finds the closed loops among separate curves.
//!
//! The curves are the edges of a graph whose nodes are their ends. Where loops share edges, only the
//! outermost one counts, so that no curve is used twice: two squares with a common side give one rectangle,
//! and the line across it stays a line.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_objects::GeometryError;
use smallvec::SmallVec;

use super::contour::View;
use super::fields::Xyz;
use super::path::Path;
use crate::shared::drawing::planar::signed_area;

/// How coarsely curves are flattened to tell their directions and the areas between them.
const COARSENESS: f64 = 100.0;

/// Numbers points so that those within a distance of each other get the same number.
struct Nodes {
    distance: f64,
    cells: FxHashMap<[i64; 3], SmallVec<[(Xyz, usize); 1]>>,
    count: usize,
}

impl Nodes {
    fn new(distance: f64) -> Self {
        Self { distance, cells: FxHashMap::default(), count: 0 }
    }

    fn at(&mut self, point: Xyz) -> usize {
        // A cell is much wider than the distance, so most points have to look into only one or two.
        let cell = |shift: f64| point.map(|it| ((it + shift) / (8.0 * self.distance)).round() as i64);
        let (low, high) = (cell(-self.distance), cell(self.distance));
        let near = (low.x..=high.x)
            .flat_map(|x| (low.y..=high.y).flat_map(move |y| (low.z..=high.z).map(move |z| [x, y, z])));
        let mut known = near.filter_map(|cell| self.cells.get(&cell)).flatten();
        if let Some(&(_, node)) = known.find(|(other, _)| (other - point).norm() <= self.distance) {
            return node;
        }
        self.cells.entry(cell(0.0).into()).or_default().push((point, self.count));
        self.count += 1;
        self.count - 1
    }
}

/// The shapes of the paths that have been seen.
pub(super) struct Shapes {
    nodes: Nodes,
    seen: FxHashSet<Vec<usize>>,
}

impl Shapes {
    pub fn new(distance: f64) -> Self {
        Self { nodes: Nodes::new(distance), seen: FxHashSet::default() }
    }

    /// Whether no earlier path draws the same, in any direction and from any corner.
    pub fn is_new(&mut self, path: &Path) -> bool {
        let mut nodes: Vec<_> = path.samples().map(|point| self.nodes.at(point)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        // Curves that are shorter than the distance cannot be told apart.
        nodes.len() < 3 || self.seen.insert(nodes)
    }
}

/// One direction of a path. The half-edges `2 * i` and `2 * i + 1` run along the path `i` and back.
type HalfEdge = usize;

/// A closed path, and the indices of the paths that it is made of.
pub(super) struct Loop {
    pub path: Path,
    pub parts: Vec<usize>,
}

/// The loops that `paths` form, if ends within `gap` of each other meet. Each path is in at most one.
pub(super) fn find(paths: &[Path], gap: f64) -> Result<Vec<Loop>, GeometryError> {
    let mut nodes = Nodes::new(gap);
    let origins: Vec<_> = paths.iter().flat_map(Path::ends).map(|end| nodes.at(end)).collect();
    let (closed, open): (Vec<_>, Vec<_>) =
        (0..paths.len()).partition(|it| origins[2 * it] == origins[2 * it + 1]);
    let mut cycles: Vec<Vec<HalfEdge>> = closed.into_iter().map(|path| vec![2 * path]).collect();
    for component in components(&origins, nodes.count, &open) {
        cycles.extend(split_at_repeats(&outer_face(paths, &origins, &component)?, &origins));
    }
    let directed = |&half: &HalfEdge| match half % 2 {
        0 => Ok(paths[half / 2].clone()),
        _ => paths[half / 2].reversed(),
    };
    let close = |cycle: Vec<HalfEdge>| {
        let path = Path::around(cycle.iter().map(directed).collect::<Result<Vec<_>, _>>()?, 2.0 * gap)?;
        Ok(Loop { path, parts: cycle.iter().map(|half| half / 2).collect() })
    };
    cycles.sort_by_key(|cycle| cycle.iter().min().copied());
    cycles.into_iter().map(close).collect()
}

/// The connected sets of half-edges that are left when all that lead to a loose end are taken away.
fn components(origins: &[usize], node_count: usize, paths: &[usize]) -> Vec<Vec<HalfEdge>> {
    let halves = || paths.iter().flat_map(|path| [2 * path, 2 * path + 1]);
    let mut leaving = vec![FxHashSet::default(); node_count];
    for half in halves() {
        leaving[origins[half]].insert(half);
    }
    let mut pending: Vec<_> = (0..node_count).collect();
    while let Some(node) = pending.pop() {
        if leaving[node].len() == 1 {
            for half in std::mem::take(&mut leaving[node]) {
                leaving[origins[half ^ 1]].remove(&(half ^ 1));
                pending.push(origins[half ^ 1]);
            }
        }
    }
    let mut left: Vec<_> = halves().filter(|half| leaving[origins[*half]].contains(half)).collect();
    let mut sets = UnionFind::new(node_count);
    for &half in &left {
        sets.union(origins[half], origins[half ^ 1]);
    }
    let labels = sets.into_labeling();
    left.sort_by_key(|&half| labels[origins[half]]);
    left.chunk_by(|&a, &b| labels[origins[a]] == labels[origins[b]]).map(<[_]>::to_vec).collect()
}

/// The walk around the outside of a component. It is empty unless the component lies in a plane.
fn outer_face(
    paths: &[Path],
    origins: &[usize],
    component: &[HalfEdge],
) -> Result<Vec<HalfEdge>, GeometryError> {
    // The two halves of a path are neighbours in the component, so `^ 1` finds the twin there too.
    let mut chains = Vec::new();
    for half in component.iter().step_by(2) {
        let points = paths[half / 2].flatten(COARSENESS)?;
        let back = points.iter().rev().copied().collect();
        chains.extend([points, back]);
    }
    let Some(view) = View::of(&chains.concat()) else { return Ok(Vec::new()) };

    // Sort the half-edges around each node. A face leaves a node by the one next to that by which it came.
    let heading = |index: usize| {
        let [x, y] = view.project(chains[index][1] - chains[index][0]);
        y.atan2(x)
    };
    let node = |index: usize| origins[component[index]];
    let mut order: Vec<_> = (0..component.len()).collect();
    order.sort_by(|&a, &b| node(a).cmp(&node(b)).then_with(|| heading(a).total_cmp(&heading(b))));
    let mut next = vec![None; component.len()];
    for fan in order.chunk_by(|&a, &b| node(a) == node(b)) {
        for (rank, &index) in fan.iter().enumerate() {
            next[index ^ 1] = Some(fan[(rank + 1) % fan.len()]);
        }
    }

    // These walks run clockwise in each inner face, and counter-clockwise around the whole.
    let (mut largest, mut outer) = (0.0, Vec::new());
    for start in 0..component.len() {
        let (mut face, mut index) = (Vec::new(), start);
        while let Some(following) = next[index].take() {
            face.push(index);
            index = following;
        }
        let area =
            signed_area(&face.iter().flat_map(|&it| &chains[it]).map(|&it| view.project(it)).collect());
        if area > largest {
            (largest, outer) = (area, face);
        }
    }
    Ok(outer.into_iter().map(|index| component[index]).collect())
}

/// Splits a closed walk into cycles that pass no node twice. A path that it runs along both ways is a bridge
/// between loops, and part of none.
fn split_at_repeats(walk: &[HalfEdge], origins: &[usize]) -> Vec<Vec<HalfEdge>> {
    let (mut cycles, mut trail, mut positions) = (Vec::new(), Vec::new(), FxHashMap::default());
    let halves: FxHashSet<_> = walk.iter().collect();
    for &half in walk {
        positions.insert(origins[half], trail.len());
        trail.push(half);
        if let Some(&start) = positions.get(&origins[half ^ 1]) {
            let cycle = trail.split_off(start);
            for half in &cycle {
                positions.remove(&origins[*half]);
            }
            if cycle.iter().all(|half| !halves.contains(&(half ^ 1))) {
                cycles.push(cycle);
            }
        }
    }
    cycles
}
