//! A z-buffer with several samples for each pixel.

use nalgebra::{Point3, Vector2, Vector3};

use super::view::View;
use crate::shared::meshes::normals::CREASE;

const BACKGROUND: [u8; 3] = [255; 3];
/// What is left of a colour on an edge.
const EDGE_SHADE: f32 = 0.35;
/// Pictures get fewer samples for each pixel where they would have more than this in all.
const MOST_SAMPLES: usize = 1 << 24;

/// A corner of a triangle, as the camera sees it.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub position: Point3<f64>,
    pub normal: Vector3<f64>,
    pub color: Vector3<f64>,
}

impl Corner {
    fn toward(&self, other: &Self, share: f64) -> Self {
        Self {
            position: self.position.lerp(&other.position, share),
            normal: self.normal.lerp(&other.normal, share),
            color: self.color.lerp(&other.color, share),
        }
    }
}

#[derive(Clone, Copy)]
struct Sample {
    /// One over the distance, which changes evenly across a triangle. Zero for the background.
    nearness: f32,
    normal: [i8; 3],
    color: [u8; 3],
}

pub(super) struct Canvas {
    /// In samples.
    size: [usize; 2],
    /// Samples along each side of a pixel.
    density: usize,
    samples: Vec<Sample>,
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        let density = (MOST_SAMPLES / (width * height)).isqrt().clamp(1, 3);
        let size = [width * density, height * density];
        let empty = Sample { nearness: 0.0, normal: [0; 3], color: BACKGROUND };
        Self { size, density, samples: vec![empty; size[0] * size[1]] }
    }

    /// Draws what lies beyond the near plane. A translucent triangle hides nothing.
    pub fn triangle(&mut self, corners: [Corner; 3], opacity: f64, view: &View) {
        let beyond = |corner: &Corner| -corner.position.z - view.near;
        if corners.iter().all(|corner| beyond(corner) >= 0.0) {
            return self.fill(corners, opacity, view);
        }
        let mut clipped = Vec::new();
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            clipped.extend((beyond(from) >= 0.0).then_some(*from));
            if (beyond(from) >= 0.0) != (beyond(to) >= 0.0) {
                clipped.push(from.toward(to, beyond(from) / (beyond(from) - beyond(to))));
            }
        }
        for pair in clipped.windows(2).skip(1) {
            self.fill([clipped[0], pair[0], pair[1]], opacity, view);
        }
    }

    fn fill(&mut self, corners: [Corner; 3], opacity: f64, view: &View) {
        let [width, height] = self.size.map(|it| it as f64);
        let nearness = Vector3::from(corners.map(|corner| -1.0 / corner.position.z));
        let [a, b, c] = [0, 1, 2].map(|i| {
            let offset = corners[i].position.coords.xy() * (nearness[i] * height / 2.0 / view.slope);
            Vector2::new(width / 2.0 + offset.x, height / 2.0 - offset.y)
        });
        let area = (b - a).perp(&(c - a));
        let is_front = area < 0.0;
        if !area.is_normal() || opacity < 1.0 && !is_front {
            return;
        }
        let (low, high) = (a.inf(&b).inf(&c), a.sup(&b).sup(&c));
        let range = |axis: usize| {
            (low[axis] - 0.5).ceil() as usize..((high[axis] + 0.5) as usize).min(self.size[axis])
        };
        let (columns, rows) = (range(0), range(1));
        let samples = rows.flat_map(|row| {
            let [left, right] = crossing([a, b, c], row as f64 + 0.5);
            // With a margin for rounding, since the test below is the exact one.
            let span = columns.start.max((left - 1.0) as usize)..columns.end.min((right + 1.0) as usize);
            span.map(move |column| (row, column))
        });
        for (row, column) in samples {
            let at = Vector2::new(column as f64 + 0.5, row as f64 + 0.5);
            let shares =
                Vector3::from([(b, c), (c, a), (a, b)].map(|(u, v)| (u - at).perp(&(v - at)) / area));
            let weights = shares.component_mul(&nearness);
            let (sample, nearness) = (&mut self.samples[row * self.size[0] + column], weights.sum());
            if shares.min() < 0.0 || (nearness as f32) <= sample.nearness {
                continue;
            }
            let mixed = |pick: fn(&Corner) -> Vector3<f64>| {
                (0..3).map(|i| pick(&corners[i]) * (weights[i] / nearness)).sum::<Vector3<f64>>()
            };
            let normal = mixed(|corner| corner.normal).normalize() * if is_front { 1.0 } else { -1.0 };
            let lit = mixed(|corner| corner.color) * (255.0 * brightness(&normal));
            sample.color =
                [0, 1, 2].map(|i| (lit[i] * opacity + f64::from(sample.color[i]) * (1.0 - opacity)) as u8);
            if opacity >= 1.0 {
                (sample.nearness, sample.normal) =
                    (nearness as f32, normal.map(|it| (it * 127.0) as i8).into());
            }
        }
    }

    /// Darkens the samples where the surface turns sharply or jumps.
    pub fn draw_edges(&mut self) {
        let [width, height] = self.size;
        for row in 1..height.saturating_sub(1) {
            for index in row * width + 1..(row + 1) * width - 1 {
                let here = self.samples[index];
                let is_edge = [1, width].into_iter().any(|step| {
                    let [before, after] = [index - step, index + step].map(|it| self.samples[it]);
                    let jump = (before.nearness + after.nearness - 2.0 * here.nearness).abs();
                    jump > 2e-3 * here.nearness || is_crease(&before, &after)
                });
                if is_edge {
                    self.samples[index].color = here.color.map(|it| (f32::from(it) * EDGE_SHADE) as u8);
                }
            }
        }
    }

    /// Rows of red, green and blue.
    pub fn pixels(&self) -> Vec<u8> {
        let (density, width) = (self.density, self.size[0]);
        let mut pixels = Vec::new();
        for band in self.samples.chunks(width * density) {
            for left in (0..width).step_by(density) {
                let samples = band.chunks(width).flat_map(|row| &row[left..left + density]);
                let sum =
                    samples.fold([0; 3], |sum, it| [0, 1, 2].map(|i| sum[i] + usize::from(it.color[i])));
                pixels.extend(sum.map(|channel| (channel / (density * density)) as u8));
            }
        }
        pixels
    }
}

/// The least and the greatest X of a triangle at height `y`.
fn crossing([a, b, c]: [Vector2<f64>; 3], y: f64) -> [f64; 2] {
    let edges = [(a, b), (b, c), (c, a)].into_iter();
    let crossed = edges.filter(|(from, to)| from.y != to.y && (from.y - y) * (to.y - y) <= 0.0);
    let xs = crossed.map(|(from, to)| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
    xs.fold([f64::INFINITY, f64::NEG_INFINITY], |[left, right], x| [left.min(x), right.max(x)])
}

fn is_crease(a: &Sample, b: &Sample) -> bool {
    let cosine =
        (0..3).map(|i| f64::from(a.normal[i]) * f64::from(b.normal[i])).sum::<f64>() / (127.0 * 127.0);
    a.nearness > 0.0 && b.nearness > 0.0 && cosine < CREASE
}

/// A main light above and to the left of the camera, and a weak one from the right.
fn brightness(normal: &Vector3<f64>) -> f64 {
    let from = |direction: [f64; 3]| normal.dot(&Vector3::from(direction).normalize()).max(0.0);
    0.45 + 0.55 * from([-0.45, 0.5, 0.8]) + 0.15 * from([0.8, -0.1, 0.5])
}
