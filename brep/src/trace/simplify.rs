//! Reduces the edges of a wireframe to those that the true solid has.
//!
//! Edges that overlap are first cut at each other's ends, so that they coincide piece by piece. Coincident pieces
//! become one edge, on which two sides cancel if they lie on one surface and run opposite ways. Last, edges that
//! only continue each other are joined again.

use std::collections::hash_map::Entry;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::SAME_POINT;
use super::crossing::crossings;
use super::fit::fit;
use super::path::Path;
use super::wireframe::{Side, Wire, Wireframe};

/// A cut gives its vertex to further surfaces, whose edges may then have to be cut too.
const MOST_ROUNDS: usize = 4;

pub fn simplify(wireframe: &mut Wireframe) {
    add_crossings(wireframe);
    for _ in 0..MOST_ROUNDS {
        if !cut_at_vertices(wireframe) {
            break;
        }
    }
    cancel(wireframe);
    join_in_series(wireframe);
}

/// Adds a vertex wherever two edges between planes cross. They do where two faces lie back to back, and each
/// reaches past the other.
fn add_crossings(wireframe: &mut Wireframe) {
    let mut on_plane = IndexMap::<u32, Vec<usize>, FxBuildHasher>::default();
    for (index, wire) in
        wireframe.wires.iter().enumerate().filter(|(_, it)| it.meeting.surfaces.iter().all(|it| it.is_flat()))
    {
        wire.sides.iter().for_each(|side| on_plane.entry(side.label).or_default().push(index));
    }
    for (label, wires) in on_plane {
        for pair in crossings(wireframe, &wireframe.surfaces[label as usize], wires.into_iter()) {
            let [[a, b], [c, d]] =
                pair.map(|wire| wireframe.wires[wire].ends.map(|end| wireframe.vertices[end]));
            let normal = (b - a).cross(&(d - c));
            let point = a + (b - a) * (c - a).cross(&(d - c)).dot(&normal) / normal.norm_squared();
            let known = wireframe.vertices.iter().position(|vertex| (vertex - point).norm() <= SAME_POINT);
            wireframe.crossings.push((label, known.unwrap_or(wireframe.vertices.len())));
            wireframe.vertices.extend(known.is_none().then_some(point));
        }
    }
}

/// Cuts each edge at the vertices of its surfaces that lie on it. Returns whether there were any.
fn cut_at_vertices(wireframe: &mut Wireframe) -> bool {
    let (mut on_surface, vertices) = (FxHashMap::<u32, Vec<usize>>::default(), &wireframe.vertices);
    for wire in &wireframe.wires {
        wire.sides.iter().for_each(|side| on_surface.entry(side.label).or_default().extend(wire.ends));
    }
    wireframe.crossings.iter().for_each(|&(label, vertex)| on_surface.entry(label).or_default().push(vertex));
    for known in on_surface.values_mut() {
        known.sort_by(|&a, &b| vertices[a].x.total_cmp(&vertices[b].x).then(a.cmp(&b)));
        known.dedup();
    }

    let count = wireframe.wires.len();
    for wire in std::mem::take(&mut wireframe.wires) {
        let [low, high] = wire.path.bounds(SAME_POINT);
        let mut cuts = vec![];
        for known in wire.sides.iter().map(|side| &on_surface[&side.label]) {
            let in_range = known[known.partition_point(|&it| vertices[it].x < low.x)..].iter();
            for &vertex in in_range.take_while(|&&it| vertices[it].x <= high.x) {
                let point = vertices[vertex];
                if low <= point
                    && point <= high
                    && !wire.ends.contains(&vertex)
                    && wire.path.distance(point) <= SAME_POINT
                {
                    cuts.push((wire.path.locate(point), vertex));
                }
            }
        }
        cuts.retain(|cut| 0.0 < cut.0 && cut.0 < 1.0);
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        cuts.dedup();
        let stops = [&[(0.0, wire.ends[0])], &cuts[..], &[(1.0, wire.ends[1])]].concat();
        let piece = |stops: &[(f64, usize)]| {
            let ends = [stops[0].1, stops[1].1];
            let inner =
                wire.path.parameters(1).into_iter().filter(|&it| is_well_within(it, stops[0].0, stops[1].0));
            let guide = [vertices[ends[0]]].into_iter().chain(inner.map(|it| wire.path.point(it)));
            let path = fit(&wire.meeting, guide.chain([vertices[ends[1]]]).collect())?;
            Some(Wire { ends, path, ..wire.clone() })
        };
        let pieces = (!cuts.is_empty()).then(|| stops.windows(2).map(piece).collect::<Option<Vec<_>>>());
        wireframe.wires.extend(pieces.flatten().unwrap_or_else(|| vec![wire.clone()]));
    }
    wireframe.wires.len() > count
}

fn is_well_within(parameter: f64, from: f64, to: f64) -> bool {
    let margin = (to - from) / 32.0;
    from + margin < parameter && parameter < to - margin
}

/// Makes one edge of those that coincide, and removes the sides that cancel on it.
fn cancel(wireframe: &mut Wireframe) {
    let (mut wires, mut between) = (Vec::<Wire>::new(), FxHashMap::<_, Vec<usize>>::default());
    for wire in std::mem::take(&mut wireframe.wires) {
        let known =
            between.entry([wire.ends[0].min(wire.ends[1]), wire.ends[0].max(wire.ends[1])]).or_default();
        let probes = [0.25, 0.6].map(|parameter| wire.path.point(parameter));
        let coincides =
            |&&other: &&usize| probes.iter().all(|&it| wires[other].path.distance(it) <= 2.0 * SAME_POINT);
        let Some(&same) = known.iter().find(coincides) else {
            known.push(wires.len());
            wires.push(wire);
            continue;
        };
        let same = &mut wires[same];
        let is_opposite = match wire.ends[0] == wire.ends[1] {
            true => same.path.locate(probes[0]) > same.path.locate(probes[1]),
            false => same.ends != wire.ends,
        };
        for side in
            wire.sides.iter().map(|side| Side { is_reversed: side.is_reversed != is_opposite, ..*side })
        {
            match same
                .sides
                .iter()
                .position(|it| it.label == side.label && it.is_reversed != side.is_reversed)
            {
                Some(partner) => _ = wireframe.joined.union(same.sides.remove(partner).region, side.region),
                None => same.sides.push(side),
            }
        }
    }
    // An edge may now lie between other surfaces than the two that it was found on.
    wires.retain(|wire| !wire.sides.is_empty());
    wireframe.wires = wires;
}

/// Removes the vertices at which one line or arc only goes on, between the same two surfaces.
fn join_in_series(wireframe: &mut Wireframe) {
    let mut at_vertex = FxHashMap::<usize, Vec<usize>>::default();
    for (index, wire) in wireframe.wires.iter().enumerate() {
        wire.ends.iter().for_each(|&end| at_vertex.entry(end).or_default().push(index));
    }
    let mut wires: Vec<_> = std::mem::take(&mut wireframe.wires).into_iter().map(Some).collect();
    for vertex in 0..wireframe.vertices.len() {
        let Entry::Occupied(entry) = at_vertex.entry(vertex) else { continue };
        let [first, second] = entry.get()[..] else { continue };
        let Some((a, b)) = wires[first].as_ref().zip(wires[second].as_ref()).filter(|_| first != second)
        else {
            continue;
        };
        let Some(joined) = joined(a, b, vertex, wireframe) else { continue };
        for (a, b) in a.sides.iter().flat_map(|a| b.sides.iter().map(move |b| (a, b))) {
            if a.label == b.label {
                wireframe.joined.union(a.region, b.region);
            }
        }
        for end in joined.ends {
            at_vertex
                .entry(end)
                .or_default()
                .iter_mut()
                .filter(|it| **it == second)
                .for_each(|it| *it = first);
        }
        (wires[first], wires[second]) = (Some(joined), None);
    }
    wireframe.wires = wires.into_iter().flatten().collect();
}

/// The edge that runs along `first` to `vertex`, and then along `second`, if that is one line or arc.
fn joined<'m>(first: &Wire<'m>, second: &Wire, vertex: usize, wireframe: &Wireframe) -> Option<Wire<'m>> {
    let is_spline = |wire: &Wire| matches!(wire.path, Path::Spline(_));
    if first.sides.len() != 2 || second.sides.len() != 2 || is_spline(first) || is_spline(second) {
        return None;
    }
    let (turns_first, turns_second) = (first.ends[0] == vertex, second.ends[1] == vertex);
    let points = |wire: &Wire, is_turned: bool| -> Vec<_> {
        let parameters = wire.path.parameters(1).into_iter();
        parameters.map(|it| wire.path.point(if is_turned { 1.0 - it } else { it })).collect()
    };
    let ends = [first.ends[usize::from(turns_first)], second.ends[usize::from(!turns_second)]];
    let mut guide = [&points(first, turns_first)[..], &points(second, turns_second)[1..]].concat();
    let last = guide.len() - 1;
    (guide[0], guide[last]) = (wireframe.vertices[ends[0]], wireframe.vertices[ends[1]]);
    let path = match (&first.path, &second.path) {
        (Path::Line(_), Path::Line(_)) => Path::Line([guide[0], guide[last]]),
        (Path::Arc { .. }, Path::Arc { .. }) => {
            fit(&first.meeting, guide).filter(|it| matches!(it, Path::Arc { .. }))?
        }
        _ => return None,
    };
    let sides = first.sides.iter().map(|side| Side { is_reversed: side.is_reversed != turns_first, ..*side });
    let passes = path.distance(wireframe.vertices[vertex]) <= SAME_POINT / 4.0;
    passes.then(|| Wire { ends, path, meeting: first.meeting, sides: sides.collect() })
}
