//! Defines a 2D shape as outlines of lines and arcs, and follows those with points.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Matrix4};
use scadkit_brep::{Conic, Profile, V2};

use crate::tree::Ring;

/// A 2D shape. Its outlines do not cross, and have the material to their left.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub outlines: Vec<Outline>,
}

/// Each segment begins where the one before it ends.
pub type Outline = Vec<Segment>;

/// A line, or an arc.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub start: V2,
    pub end: V2,
    pub arc: Option<Arc>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub conic: Conic,
    /// The change of the conic's parameter, which is negative if the arc runs clockwise.
    pub sweep: f64,
}

/// A transform of the plane.
#[derive(Clone, Copy)]
pub struct Affine {
    pub linear: Matrix2<f64>,
    pub shift: V2,
}

impl Affine {
    pub fn linear(linear: Matrix2<f64>) -> Affine {
        Affine { linear, shift: V2::zeros() }
    }

    pub fn shift(shift: V2) -> Affine {
        Affine { linear: Matrix2::identity(), shift }
    }

    pub fn apply(&self, point: V2) -> V2 {
        self.linear * point + self.shift
    }
}

impl From<&Matrix4<f64>> for Affine {
    fn from(m: &Matrix4<f64>) -> Affine {
        Affine { linear: Matrix2::new(m.m11, m.m12, m.m21, m.m22), shift: V2::new(m.m14, m.m24) }
    }
}

impl Segment {
    pub fn line(start: V2, end: V2) -> Segment {
        Segment { start, end, arc: None }
    }

    /// The arc of `conic` from the parameter `from`.
    pub fn arc(conic: Conic, from: f64, sweep: f64) -> Segment {
        let (start, arc) = (conic.point(from), Some(Arc { conic, sweep }));
        Segment { start, end: if sweep.abs() == TAU { start } else { conic.point(from + sweep) }, arc }
    }

    /// The whole line or conic that it lies on.
    pub fn profile(&self) -> Profile {
        self.arc.map_or_else(|| Profile::line(self.start, self.end), |arc| Profile::Conic(arc.conic))
    }

    pub fn is_closed(&self) -> bool {
        self.arc.is_some_and(|arc| arc.sweep.abs() >= TAU)
    }

    /// The direction in which it runs at one of its points.
    pub fn direction(&self, point: V2) -> V2 {
        let normal = self.profile().distance(point).1 * self.arc.map_or(1.0, |arc| arc.sweep.signum());
        V2::new(-normal.y, normal.x)
    }

    pub fn reversed(&self) -> Segment {
        Segment {
            start: self.end,
            end: self.start,
            arc: self.arc.map(|arc| Arc { sweep: -arc.sweep, ..arc }),
        }
    }

    pub fn transformed(&self, map: &Affine) -> Segment {
        let moved = |Arc { conic, sweep }| Arc {
            conic: conic.transformed(&map.linear, map.shift),
            sweep: sweep * map.linear.determinant().signum(),
        };
        Segment { start: map.apply(self.start), end: map.apply(self.end), arc: self.arc.map(moved) }
    }

    /// Its start, and the points inside it that divide a full turn into `steps`. All arcs of one conic thus share
    /// their points. A whole conic starts at one of those.
    pub fn points(&self, steps: u32) -> Vec<V2> {
        let Some(Arc { conic, sweep }) = self.arc else { return vec![self.start] };
        let step = TAU / f64::from(steps) * sweep.signum();
        if self.is_closed() {
            return (0..steps).map(|index| conic.point(f64::from(index) * step)).collect();
        }
        // A point that is very near an end would make a sliver.
        const MARGIN: f64 = 1e-3;
        let from = conic.parameter(self.start) / step;
        let inner = (from + MARGIN).ceil() as i32..=(from + sweep / step - MARGIN).floor() as i32;
        [self.start].into_iter().chain(inner.map(|index| conic.point(f64::from(index) * step))).collect()
    }
}

/// The outline that joins some points with lines.
pub fn polygon(points: &[V2]) -> Outline {
    let sides = points.iter().zip(points.iter().cycle().skip(1)).filter(|(start, end)| start != end);
    sides.map(|(&start, &end)| Segment::line(start, end)).collect()
}

pub fn reversed(outline: &[Segment]) -> Outline {
    outline.iter().rev().map(Segment::reversed).collect()
}

/// The polygon that follows an outline, with `steps` sides for a full turn.
pub fn ring(outline: &[Segment], steps: u32) -> Ring {
    outline.iter().flat_map(|segment| segment.points(steps)).map(Into::into).collect()
}

impl Figure {
    /// The inside of one outline.
    pub fn inside(outline: Outline) -> Figure {
        Figure { outlines: vec![outline] }
    }

    pub fn disc(radius: f64) -> Figure {
        Figure::inside(vec![Segment::arc(Conic::circle(V2::zeros(), radius), 0.0, TAU)])
    }

    /// Its circle, if it is a disc.
    pub fn as_disc(&self) -> Option<Conic> {
        let [outline] = &self.outlines[..] else { return None };
        let [segment] = &outline[..] else { return None };
        segment.arc.map(|arc| arc.conic).filter(Conic::is_circle)
    }

    pub fn is_empty(&self) -> bool {
        self.outlines.is_empty()
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.outlines.iter().flatten()
    }

    pub fn rings(&self, steps: u32) -> Vec<Ring> {
        self.outlines.iter().map(|outline| ring(outline, steps)).collect()
    }

    /// A figure that `map` flattens to a line becomes empty.
    pub fn transformed(&self, map: &Affine) -> Figure {
        let determinant = map.linear.determinant();
        let moved = |outline: &Outline| {
            let moved: Outline = outline.iter().map(|segment| segment.transformed(map)).collect();
            if determinant < 0.0 { reversed(&moved) } else { moved }
        };
        Figure { outlines: self.outlines.iter().filter(|_| determinant != 0.0).map(moved).collect() }
    }
}
