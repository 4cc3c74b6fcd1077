//! A z-buffer with several samples for each pixel.

use nalgebra::{Point3, Vector2, Vector3};
use scadkit_objects::Color;

use super::view::View;
use crate::shared::meshes::normals::CREASE;
use crate::shared::vectors::{dot, scaled};

/// The directions of a main light above and to the left of the camera, and of a weak one to its right.
const LIGHTS: [[f64; 3]; 2] = [[-0.45, 0.5, 0.8], [0.8, -0.1, 0.5]];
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
    /// See [`View::nearness`]. Zero for the background.
    nearness: f32,
    normal: [i8; 3],
    /// Red, green and blue, each multiplied by the alpha that follows them.
    color: [u8; 4],
}

pub(super) struct Canvas {
    /// In samples.
    size: [usize; 2],
    /// Samples along each side of a pixel.
    density: usize,
    samples: Vec<Sample>,
}

impl Canvas {
    /// The background fades from the first colour at the top to the second.
    pub fn new(width: usize, height: usize, density: usize, background: [Color; 2]) -> Self {
        let density = (MOST_SAMPLES / (width * height)).isqrt().clamp(1, density);
        let size = [width * density, height * density];
        let [top, bottom] = background.map(|it| [it.red, it.green, it.blue, it.alpha].map(f64::from));
        let mut samples = Vec::with_capacity(size[0] * size[1]);
        for row in 0..size[1] {
            let share = (row as f64 + 0.5) / size[1] as f64;
            let color = [0, 1, 2, 3].map(|i| (top[i] + (bottom[i] - top[i]) * share).round() as u8);
            samples.resize(samples.len() + size[0], Sample { nearness: 0.0, normal: [0; 3], color });
        }
        Self { size, density, samples }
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
        let nearness = Vector3::from(corners.map(|corner| view.nearness(&corner.position)));
        let [a, b, c] = [0, 1, 2].map(|i| {
            let offset = view.project(&corners[i].position) * (height / 2.0);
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
        // The loop over samples uses plain numbers, since vectors are slow in a build without optimization.
        let points = [a, b, c].map(<[f64; 2]>::from);
        let [[ax, ay], [bx, by], [cx, cy]] = points;
        let [near_a, near_b, near_c] = nearness.into();
        // A corner that is nearer covers more of the picture, so it weighs more.
        let [scale_a, scale_b, scale_c] = corners.map(|corner| view.half_height(&corner.position).recip());
        let normals = corners.map(|corner| <[f64; 3]>::from(corner.normal));
        let colors = corners.map(|corner| <[f64; 3]>::from(corner.color));
        let lights = LIGHTS.map(unit);
        // In a drawing, a later shape covers an earlier one, whatever rounding makes of their distances.
        let lead = if view.is_flat { 1.0 + 1e-5 } else { 1.0 };
        for row in rows {
            let y = row as f64 + 0.5;
            let [left, right] = crossing(points, y);
            // With a margin for rounding, since the test below is the exact one.
            for column in columns.start.max((left - 1.0) as usize)..columns.end.min((right + 1.0) as usize) {
                let x = column as f64 + 0.5;
                let u = ((bx - x) * (cy - y) - (by - y) * (cx - x)) / area;
                let v = ((cx - x) * (ay - y) - (cy - y) * (ax - x)) / area;
                let w = ((ax - x) * (by - y) - (ay - y) * (bx - x)) / area;
                let nearness = u * near_a + v * near_b + w * near_c;
                let sample = &mut self.samples[row * self.size[0] + column];
                // At the same depth the later triangle wins, as the later paint of a drawing does.
                if u < 0.0 || v < 0.0 || w < 0.0 || ((nearness * lead) as f32) < sample.nearness {
                    continue;
                }
                let scale = u * scale_a + v * scale_b + w * scale_c;
                let weights = [u * scale_a / scale, v * scale_b / scale, w * scale_c / scale];
                let normal = scaled(unit(mixed(&normals, weights)), if is_front { 1.0 } else { -1.0 });
                let lit = scaled(mixed(&colors, weights), 255.0 * brightness(normal, lights));
                let over = |i: usize| (lit[i] * opacity + f64::from(sample.color[i]) * (1.0 - opacity)) as u8;
                sample.color = [over(0), over(1), over(2), covered(sample.color[3], opacity)];
                if opacity >= 1.0 {
                    let [x, y, z] = scaled(normal, 127.0);
                    (sample.nearness, sample.normal) = (nearness as f32, [x as i8, y as i8, z as i8]);
                }
            }
        }
    }

    /// Darkens the samples where the surface turns sharply or jumps.
    pub fn draw_edges(&mut self) {
        let [width, height] = self.size;
        for row in 1..height.saturating_sub(1) {
            for index in row * width + 1..(row + 1) * width - 1 {
                let here = self.samples[index];
                let is_edge = |step: usize| {
                    let (before, after) = (self.samples[index - step], self.samples[index + step]);
                    let jump = (before.nearness + after.nearness - 2.0 * here.nearness).abs();
                    jump > 2e-3 * here.nearness || is_crease(&before, &after)
                };
                if is_edge(1) || is_edge(width) {
                    let [red, green, blue, _] = here.color.map(|it| (f32::from(it) * EDGE_SHADE) as u8);
                    let alpha = covered(here.color[3], f64::from(1.0 - EDGE_SHADE));
                    self.samples[index].color = [red, green, blue, alpha];
                }
            }
        }
    }

    /// Rows of red, green and blue, and of alpha if that is wanted.
    pub fn pixels(&self, has_alpha: bool) -> Vec<u8> {
        let (density, width) = (self.density, self.size[0]);
        let mut pixels = Vec::new();
        for band in self.samples.chunks(width * density) {
            for left in (0..width).step_by(density) {
                let mut sum = [0; 4];
                for at in 0..density * density {
                    let [red, green, blue, alpha] = band[at / density * width + left + at % density].color;
                    sum = [
                        sum[0] + red as usize,
                        sum[1] + green as usize,
                        sum[2] + blue as usize,
                        sum[3] + alpha as usize,
                    ];
                }
                // PNG has colours that are not multiplied by their alpha.
                let [colors @ .., alpha] = sum;
                pixels.extend(colors.map(|channel| (channel * 255 / alpha.max(1)).min(255) as u8));
                pixels.extend(has_alpha.then_some((alpha / (density * density)) as u8));
            }
        }
        pixels
    }
}

/// The alpha of a sample after paint of this opacity has gone over it.
fn covered(alpha: u8, opacity: f64) -> u8 {
    u8::MAX - (f64::from(u8::MAX - alpha) * (1.0 - opacity)) as u8
}

/// The least and the greatest X of a triangle at height `y`.
fn crossing([a, b, c]: [[f64; 2]; 3], y: f64) -> [f64; 2] {
    let edges = [(a, b), (b, c), (c, a)].into_iter();
    let crossed = edges.filter(|(from, to)| from[1] != to[1] && (from[1] - y) * (to[1] - y) <= 0.0);
    let xs = crossed.map(|(from, to)| from[0] + (to[0] - from[0]) * (y - from[1]) / (to[1] - from[1]));
    xs.fold([f64::INFINITY, f64::NEG_INFINITY], |[left, right], x| [left.min(x), right.max(x)])
}

fn is_crease(a: &Sample, b: &Sample) -> bool {
    let normal = |&Sample { normal: [x, y, z], .. }| [f64::from(x), f64::from(y), f64::from(z)];
    a.nearness > 0.0 && b.nearness > 0.0 && dot(normal(a), normal(b)) / (127.0 * 127.0) < CREASE
}

fn brightness(normal: [f64; 3], [main, weak]: [[f64; 3]; 2]) -> f64 {
    0.45 + 0.55 * dot(normal, main).max(0.0) + 0.15 * dot(normal, weak).max(0.0)
}

/// The weighted sum of the values at the corners of a triangle.
fn mixed([a, b, c]: &[[f64; 3]; 3], weights: [f64; 3]) -> [f64; 3] {
    let along = |i: usize| dot([a[i], b[i], c[i]], weights);
    [along(0), along(1), along(2)]
}

fn unit(vector: [f64; 3]) -> [f64; 3] {
    scaled(vector, dot(vector, vector).sqrt().recip())
}
