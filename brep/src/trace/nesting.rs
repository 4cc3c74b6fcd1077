//! Groups the loops on each surface into faces.
//!
//! On a plane, a cylinder or a cone, the loops alone decide. Crossing one changes the winding number by one, and
//! each cell whose number is not zero is a face. Its sign tells which way the face looks. A sphere or a torus has
//! no outside to count from, so there the regions of the mesh decide.

use std::f64::consts::{PI, TAU};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Failures;
use super::chains::Regions;
use super::crossing::crossings;
use super::loops::{Loop, Step, loops};
use super::wireframe::Wireframe;
use crate::geometry::{Frame, Profile, SAME_PLACE, Surface, V2, V3};

/// A face, before its edges are sewn to those of its neighbours.
pub struct Patch {
    pub label: u32,
    /// One of the regions of the mesh that it comes from.
    pub region: usize,
    pub is_reversed: bool,
    pub loops: Vec<Loop>,
}

pub fn faces(wireframe: &Wireframe, regions: &Regions) -> Result<Vec<Patch>, Failures> {
    let mut on_surface: IndexMap<u32, Vec<Step>, FxBuildHasher> =
        regions.all.iter().map(|it| (it.label, vec![])).collect();
    for (wire, sides) in wireframe.wires.iter().map(|it| &it.sides).enumerate() {
        for (side, label) in sides.iter().map(|it| it.label).enumerate() {
            on_surface.entry(label).or_default().push(Step { wire, side });
        }
    }
    let labels_of = |wires: &mut dyn Iterator<Item = usize>| -> Vec<u32> {
        wires.flat_map(|wire| wireframe.wires[wire].sides.iter().map(|side| side.label)).collect()
    };
    let (mut patches, mut failures) = (vec![], vec![]);
    for (&label, steps) in &on_surface {
        let surface = &wireframe.surfaces[label as usize];
        let crossings = crossings(wireframe, surface, steps.iter().map(|it| it.wire));
        if !crossings.is_empty() {
            failures.extend(crossings.into_iter().map(|pair| labels_of(&mut pair.into_iter())));
            continue;
        }
        let found = loops(wireframe, regions, surface, steps).and_then(|loops| match Chart::of(surface) {
            Some(chart) => by_winding(wireframe, &chart, loops),
            None => Some(by_region(wireframe, regions, label, loops)),
        });
        match found {
            Some(found) => patches.extend(found),
            None if surface.is_flat() => failures.push(labels_of(&mut steps.iter().map(|it| it.wire))),
            None => failures.push(vec![label]),
        }
    }
    if failures.is_empty() { Ok(patches) } else { Err(failures) }
}

fn by_region(wireframe: &Wireframe, regions: &Regions, label: u32, loops: Vec<Loop>) -> Vec<Patch> {
    // A loop may run through several regions, which then are one face.
    let mut joined = wireframe.joined.clone();
    for pair in loops.iter().flat_map(|steps| steps.windows(2)) {
        joined.union(wireframe.side(pair[0]).region, wireframe.side(pair[1]).region);
    }
    let mut groups = IndexMap::<usize, (f64, Vec<Loop>), FxBuildHasher>::default();
    for (index, region) in regions.all.iter().enumerate().filter(|(_, region)| region.label == label) {
        groups.entry(joined.find(index)).or_default().0 += region.signed_area;
    }
    for steps in loops {
        groups.entry(joined.find(wireframe.side(steps[0]).region)).or_default().1.push(steps);
    }
    // A group without a loop is either the whole surface, or a sliver that has cancelled.
    let is_whole = |region: usize, area: f64| {
        let piece = regions.all.iter().filter(|it| it.component == regions.all[region].component);
        area.abs() > 0.9 * piece.map(|it| it.area).sum::<f64>()
    };
    let faces =
        groups.into_iter().filter(|(region, (area, loops))| !loops.is_empty() || is_whole(*region, *area));
    faces.map(|(region, (area, loops))| Patch { label, region, is_reversed: area < 0.0, loops }).collect()
}

/// Coordinates on a surface, right-handed around its normal. Far up the second, there is no face.
enum Chart<'s> {
    Flat(Frame),
    /// The angle around the surface, and the height along the Z of the frame, both times the sign.
    Around(&'s Surface, Frame, f64),
}

impl Chart<'_> {
    fn of(surface: &Surface) -> Option<Chart<'_>> {
        match *surface {
            Surface::Plane { normal, .. } => {
                // Turned, so that no edge that a script is likely to have runs straight up.
                let frame = Frame::around(V3::zeros(), normal);
                let x = frame.direction(V2::new(0.912, 0.41).normalize());
                Some(Chart::Flat(Frame { x, y: normal.cross(&x), ..frame }))
            }
            Surface::Extruded { frame, .. } => Some(Chart::Around(surface, frame, 1.0)),
            // The tip of a cone may lie inside a face, so it must be down.
            Surface::Revolved { frame, profile: Profile::Line { normal, .. } } => {
                Some(Chart::Around(surface, frame, if normal.y > 0.0 { -1.0 } else { 1.0 }))
            }
            Surface::Lofted(loft) => {
                Some(Chart::Around(surface, loft.frame, if loft.widens_upward() { 1.0 } else { -1.0 }))
            }
            Surface::Revolved { .. } => None,
        }
    }

    /// The polygon of a loop, with its first point again at the end. An angle goes on past a full turn.
    fn draw(&self, samples: &[V3]) -> Vec<V2> {
        let (surface, frame, sign) = match self {
            Chart::Flat(frame) => {
                return samples.iter().chain(&samples[..1]).map(|&it| frame.across(it)).collect();
            }
            Chart::Around(surface, frame, sign) => (surface, frame, *sign),
        };
        // The tip of a cone has no angle, and is passed over.
        let samples: Vec<_> = samples.iter().filter(|&&it| surface.radius_near(it) > SAME_PLACE).collect();
        let mut polygon = Vec::<V2>::new();
        for &&sample in samples.iter().chain(samples.first()) {
            let (across, height) = (surface.bearing(sample), frame.z.dot(&sample));
            let (angle, before) = (sign * across.y.atan2(across.x), polygon.last().map_or(0.0, |it| it.x));
            polygon.push(V2::new(before + (angle - before + PI).rem_euclid(TAU) - PI, sign * height));
        }
        polygon
    }
}

/// A loop in a chart.
struct Outline {
    polygon: Vec<V2>,
    /// A point of it that is nearly its highest.
    top: V2,
    /// The lowest and the highest of each coordinate.
    bounds: [V2; 2],
    /// The winding number below `top`, less that above.
    jump: i32,
    goes_around: bool,
}

impl Outline {
    fn new(polygon: Vec<V2>, is_periodic: bool) -> Option<Outline> {
        let (first, last) = (*polygon.first()?, *polygon.last()?);
        let goes_around = is_periodic && (last.x - first.x).abs() > PI;
        let area: f64 = polygon.windows(2).map(|pair| (pair[0] - first).perp(&(pair[1] - first))).sum();
        let jump = if goes_around && last.x < first.x || !goes_around && area > 0.0 { 1 } else { -1 };
        // The top is on a piece that has the inside of the loop below it.
        let upper = polygon.windows(2).filter(|pair| (pair[0].x - pair[1].x) * f64::from(jump) > 1e-12);
        let near_peak =
            |pair: &[V2]| pair[0].lerp(&pair[1], if pair[0].y > pair[1].y { 0.013 } else { 0.987 });
        let top = upper.map(near_peak).max_by(|a, b| a.y.total_cmp(&b.y))?;
        let bounds = polygon.iter().fold([first; 2], |[low, high], it| [low.inf(it), high.sup(it)]);
        Some(Outline { polygon, top, bounds, jump, goes_around })
    }

    /// The lowest point straight above `from`, and whether the loop runs to the left there.
    fn hit(&self, from: V2, is_periodic: bool) -> Option<(f64, bool)> {
        let [low, high] = self.bounds;
        let first = if is_periodic { low.x + (from.x - low.x).rem_euclid(TAU) } else { from.x };
        let columns = std::iter::successors(Some(first), |x| is_periodic.then_some(x + TAU));
        let columns = columns.take_while(|&x| low.x <= x && x <= high.x && from.y <= high.y);
        let hits = columns.flat_map(|x| {
            let passing = self.polygon.windows(2).filter(move |pair| (pair[0].x <= x) != (pair[1].x <= x));
            passing.map(move |pair| {
                (pair[0].lerp(&pair[1], (x - pair[0].x) / (pair[1].x - pair[0].x)).y, pair[1].x < pair[0].x)
            })
        });
        hits.filter(|hit| hit.0 > from.y).min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// The cell below the top of a loop, or with `None` the one that is outside them all.
type Cell = Option<usize>;

fn by_winding(wireframe: &Wireframe, chart: &Chart, loops: Vec<Loop>) -> Option<Vec<Patch>> {
    let is_periodic = matches!(chart, Chart::Around(..));
    let least = if is_periodic { 4 } else { 1 };
    let outlines =
        loops.iter().map(|steps| Outline::new(chart.draw(&wireframe.samples(steps, least)), is_periodic));
    let outlines = outlines.collect::<Option<Vec<_>>>()?;

    // Look up from the top of each loop. The first other loop there either holds it, or lies beside it.
    let look_up = |index: usize| {
        let others = outlines.iter().enumerate().filter(|(other, _)| *other != index);
        let hits = others.filter_map(|(other, it)| Some((other, it.hit(outlines[index].top, is_periodic)?)));
        let (other, (_, runs_left)) = hits.min_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        Some((other, runs_left == (outlines[other].jump > 0)))
    };
    let above: Vec<_> = (0..loops.len()).map(look_up).collect();
    let around = |index: usize| -> Option<Cell> {
        let mut seen =
            std::iter::successors(Some(above[index]), |it| Some(above[(*it)?.0])).take(loops.len() + 1);
        seen.find(|it| it.is_none_or(|(_, holds)| holds)).map(|it| it.map(|(other, _)| other))
    };
    let around = (0..loops.len()).map(around).collect::<Option<Vec<Cell>>>()?;
    let winding = |index: usize| -> i32 {
        std::iter::successors(Some(index), |&it| around[it])
            .take(loops.len())
            .map(|it| outlines[it].jump)
            .sum()
    };

    // A loop is either the outer one of the cell below it, or another of the cell around it.
    let mut patches = IndexMap::<usize, Patch, FxBuildHasher>::default();
    let mut order: Vec<_> = (0..loops.len()).map(|index| (index, winding(index))).collect();
    order.sort_by_key(|(_, winding)| *winding == 0);
    for (index, winding) in order {
        let (side, steps) = (wireframe.side(loops[index][0]), loops[index].clone());
        match winding {
            0 => patches.get_mut(&around[index]?)?.loops.push(steps),
            1 | -1 => {
                let patch = Patch {
                    label: side.label,
                    region: side.region,
                    is_reversed: winding < 0,
                    loops: vec![steps],
                };
                patches.insert(index, patch);
            }
            _ => return None,
        }
    }
    // Only a cone can be closed below, by its tip.
    let is_cone = |label: u32| match wireframe.surfaces[label as usize] {
        Surface::Revolved { profile: Profile::Line { normal, .. }, .. } => normal.y != 0.0,
        other => matches!(other, Surface::Lofted(_)),
    };
    let is_closed = |(&outer, patch): (&usize, &Patch)| {
        let has_lower = || (0..loops.len()).any(|it| around[it] == Some(outer) && outlines[it].goes_around);
        !outlines[outer].goes_around || is_cone(patch.label) || has_lower()
    };
    patches.iter().all(is_closed).then(|| patches.into_values().collect())
}
