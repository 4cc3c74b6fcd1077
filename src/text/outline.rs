//! Flattens the outlines of glyphs to rings of points. Each Bézier curve becomes a fixed number of lines.

use ttf_parser::OutlineBuilder;

use crate::tree::Ring;

pub struct OutlinePen {
    /// The position of the glyph that is being drawn.
    pub origin: [f64; 2],
    scale: f64,
    segments: u32,
    rings: Vec<Ring>,
    /// The number of points that may still be drawn, or `None` once there would be too many.
    room: Option<u32>,
}

impl OutlinePen {
    pub fn new(scale: f64, segments: u32, max_points: u32) -> OutlinePen {
        OutlinePen { origin: [0.0; 2], scale, segments, rings: vec![], room: Some(max_points) }
    }

    pub fn into_rings(mut self) -> Option<Vec<Ring>> {
        self.rings.retain(|ring| ring.len() >= 3);
        self.room.map(|_| self.rings)
    }

    fn place(&self, [x, y]: [f32; 2]) -> [f64; 2] {
        [self.origin[0] + self.scale * f64::from(x), self.origin[1] + self.scale * f64::from(y)]
    }

    /// Draws a Bézier curve from the last point in `steps` lines, by de Casteljau's construction.
    fn curve(&mut self, controls: &[[f32; 2]], steps: u32) {
        self.room = self.room.and_then(|room| room.checked_sub(steps));
        let Some(&start) = self.room.and(self.rings.last()).and_then(|ring| ring.last()) else { return };
        let controls: Vec<_> =
            std::iter::once(start).chain(controls.iter().map(|&point| self.place(point))).collect();
        let at = |share: f64| {
            let mut points = controls.clone();
            for length in (1..points.len()).rev() {
                for index in 0..length {
                    points[index] = [0, 1]
                        .map(|axis| points[index][axis] * (1.0 - share) + points[index + 1][axis] * share);
                }
            }
            points[0]
        };
        if let Some(ring) = self.rings.last_mut() {
            ring.extend((1..=steps).map(|step| at(f64::from(step) / f64::from(steps))));
        }
    }
}

impl OutlineBuilder for OutlinePen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.rings.push(vec![self.place([x, y])]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.curve(&[[x, y]], 1);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.curve(&[[x1, y1], [x, y]], self.segments);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.curve(&[[x1, y1], [x2, y2], [x, y]], self.segments);
    }

    fn close(&mut self) {}
}
