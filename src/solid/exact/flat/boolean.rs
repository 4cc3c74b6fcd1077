//! Adds the boolean operations to [`Figure`].
//!
//! Each edge that the clipping gives is a part of a chord that went in. That chord tells its line or conic.

use rustc_hash::FxHashMap;
use scadkit_brep::{Profile, V2};
use scadkit_converters::planar::clipper::{ClipType, FillRule};

use super::boxes::{BoxTree, Extent};
use super::figure::{Figure, Outline, Segment, ring};
use super::runs::{Run, outlines};
use crate::diagnostic::Fault;
use crate::solid::flat::{CLIPPER, too_large};
use crate::tree::{Ring, edges, signed_area};

/// The sides of a full turn in the polygons that are clipped. They stray by 0.002% of the radius.
pub const STEPS: u32 = 480;

/// The clipping rounds to this many steps in a unit, and so moves a point by less than [`ROUNDING`].
const GRID: f64 = (1 << 27) as f64;
pub const ROUNDING: f64 = 3.0 / GRID;

impl Figure {
    /// The area that outlines enclose by `rule`, although they may cross.
    pub fn enclosed(outlines: &[Outline], rule: FillRule) -> Result<Figure, Fault> {
        clip(ClipType::Union, rule, outlines, &[])
    }

    pub fn union(mut figures: Vec<Figure>) -> Result<Figure, Fault> {
        figures.retain(|figure| !figure.is_empty());
        if figures.len() <= 1 {
            return Ok(figures.pop().unwrap_or_default());
        }
        Figure::enclosed(
            &figures.into_iter().flat_map(|it| it.outlines).collect::<Vec<_>>(),
            FillRule::NonZero,
        )
    }

    /// The difference of this figure and all `tools`.
    pub fn without(&self, tools: Vec<Figure>) -> Result<Figure, Fault> {
        let tools: Vec<_> = tools.into_iter().flat_map(|tool| tool.outlines).collect();
        clip(ClipType::Difference, FillRule::NonZero, &self.outlines, &tools)
    }

    /// The intersection of this figure and `other`.
    pub fn within(&self, other: &Figure) -> Result<Figure, Fault> {
        clip(ClipType::Intersection, FillRule::NonZero, &self.outlines, &other.outlines)
    }

    /// This figure with all its holes filled.
    pub fn filled(mut self) -> Result<Figure, Fault> {
        self.outlines.retain(|outline| signed_area(&ring(outline, STEPS)) > 0.0);
        Figure::enclosed(&self.outlines, FillRule::NonZero)
    }
}

fn clip(
    operation: ClipType,
    rule: FillRule,
    subjects: &[Outline],
    clips: &[Outline],
) -> Result<Figure, Fault> {
    let rings = |outlines: &[Outline]| outlines.iter().map(|it| ring(it, STEPS)).collect::<Vec<_>>();
    let clipped = CLIPPER.boolean(operation, rule, &rings(subjects), &rings(clips)).map_err(too_large)?;
    let sources = Sources::new(subjects.iter().chain(clips).flatten());
    Ok(Figure { outlines: clipped.iter().flat_map(|ring| outlines(sources.runs(ring))).collect() })
}

type GridPoint = [i64; 2];

fn on_grid(point: V2) -> GridPoint {
    [point.x, point.y].map(|it| (it * GRID).round() as i64)
}

fn unordered(ends: [V2; 2]) -> [GridPoint; 2] {
    let [a, b] = ends.map(on_grid);
    [a.min(b), a.max(b)]
}

/// The segments that went into a clipping.
#[derive(Default)]
struct Sources {
    all: Vec<Source>,
    /// The box around each of them.
    boxes: BoxTree,
    /// The curve of each chord. Most edges of a result are whole chords.
    chords: FxHashMap<[GridPoint; 2], usize>,
    /// The ends of the segments, before they were rounded.
    corners: FxHashMap<GridPoint, V2>,
}

struct Source {
    profile: Profile,
    points: Vec<V2>,
}

impl Sources {
    fn new<'s>(segments: impl Iterator<Item = &'s Segment>) -> Sources {
        let (mut sources, mut boxes) = (Sources::default(), vec![]);
        for segment in segments {
            let mut points = segment.points(STEPS);
            points.push(if segment.is_closed() { points[0] } else { segment.end });
            sources.corners.entry(on_grid(segment.start)).or_insert(segment.start);
            sources
                .chords
                .extend(points.windows(2).map(|pair| (unordered([pair[0], pair[1]]), sources.all.len())));
            boxes.push(Extent::around(points.iter().copied()).widened(ROUNDING));
            sources.all.push(Source { profile: segment.profile(), points });
        }
        Sources { boxes: BoxTree::new(boxes), ..sources }
    }

    fn runs(&self, ring: &Ring) -> Vec<Run> {
        let run = |(from, to): ([f64; 2], [f64; 2])| {
            let ends = [from, to].map(V2::from);
            let source = self.chords.get(&unordered(ends)).map(|&it| &self.all[it]);
            let source = source.or_else(|| {
                let near = self.boxes.touching(Extent::around([(ends[0] + ends[1]) / 2.0]));
                near.map(|it| &self.all[it]).find(|source| source.holds(ends))
            });
            let [start, end] = ends.map(|end| self.corners.get(&on_grid(end)).copied().unwrap_or(end));
            Run::new(source.map_or_else(|| Profile::line(start, end), |it| it.profile), start, end)
        };
        edges(ring).map(run).collect()
    }
}

impl Source {
    /// Whether an edge runs along one of its chords. It may go on past the chord, along a collinear one.
    fn holds(&self, ends: [V2; 2]) -> bool {
        let middle = (ends[0] + ends[1]) / 2.0;
        let runs_along = |chord: &[V2]| {
            let along = chord[1] - chord[0];
            (0.0..=along.norm_squared()).contains(&along.dot(&(middle - chord[0])))
                && ends.iter().all(|end| along.perp(&(end - chord[0])).abs() <= ROUNDING * along.norm())
        };
        self.points.windows(2).any(runs_along)
    }
}
