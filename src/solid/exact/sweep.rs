//! Builds the labelled meshes of extruded and revolved figures, which include cubes, cylinders and spheres.
//!
//! A mesh is built where it stands in the finished shape. Its vertices lie at fixed angles of the frame around its
//! axis, so two solids that share a surface also share its facets, whatever `$fn` and rotation each had.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::{Matrix2, Matrix3, Matrix4};
use scadkit_brep::{Conic, Frame, LabelledMesh, Loft, Profile, Surface, V2, V3, tidy};
use scadkit_kernel::fill_rings;

use super::flat::{Affine, Figure, Segment, polygon};

use crate::tree::Ring;

/// Lengths that differ by less than this share are equal, and directions likewise.
const ROUNDING: f64 = 1e-9;

/// The place of a sweep in the finished shape, and the fineness of its mesh.
#[derive(Clone, Copy)]
pub struct Sweeper {
    linear: Matrix3<f64>,
    origin: V3,
    /// The facets of a full turn.
    steps: u32,
}

/// A point of an outline, with the segment that leaves it and the position of the next point.
struct Station<'f> {
    point: V2,
    segment: &'f Segment,
    next: usize,
}

impl Sweeper {
    pub fn new(matrix: &Matrix4<f64>, steps: u32) -> Sweeper {
        Sweeper { linear: matrix.fixed_view::<3, 3>(0, 0).into(), origin: matrix.column(3).xyz(), steps }
    }

    /// Moves `figure` from `base` along `direction`, and scales it to `scale` on the way.
    pub fn extrude(&self, figure: &Figure, base: V3, direction: V3, scale: V2) -> LabelledMesh {
        let (stations, rings) = self.stations(figure, self.across(direction));
        let levels = [(Matrix2::identity(), base), (Matrix2::from_diagonal(&scale), base + direction)];
        let level = |(scale, shift): (Matrix2<f64>, V3)| {
            stations.iter().map(move |it| self.place((scale * it.point).push(0.0) + shift))
        };
        let mut mesh = LabelledMesh::new(levels.into_iter().flat_map(level).collect(), vec![]);
        let top = |station: usize| stations.len() + if scale == V2::zeros() { 0 } else { station };

        let mut labels = SegmentLabels::default();
        for (index, Station { segment, next, .. }) in stations.iter().enumerate() {
            let label =
                labels.of(segment, &mut mesh, || {
                    let conic = segment.arc?.conic;
                    self.band(levels.map(|(scale, shift)| {
                        ((scale * conic.center).push(0.0) + shift, scale * conic.axes())
                    }))
                });
            add_quad(&mut mesh, [index, *next, top(*next), top(index)], label);
        }
        for corners in fill_rings(&rings).into_iter().map(|it| it.map(|corner| corner as usize)) {
            add_triangle(&mut mesh, [corners[0], corners[2], corners[1]], None);
            add_triangle(&mut mesh, corners.map(top), None);
        }
        self.facing_outward(mesh, direction.z)
    }

    /// Moves `figure` straight up, from one height to the other.
    pub fn prism(&self, figure: &Figure, [bottom, top]: [f64; 2]) -> LabelledMesh {
        self.extrude(figure, V3::z() * bottom, V3::z() * (top - bottom), V2::repeat(1.0))
    }

    /// Turns `figure`, which lies to the right of its Y axis, from the angle `start` through the positive `sweep`.
    pub fn revolve(&self, figure: &Figure, start: f64, sweep: f64) -> LabelledMesh {
        let turn = Segment::arc(Conic::circle(V2::zeros(), 1.0), start, sweep);
        let mut spokes = self.points(&turn, self.across(V3::z()));
        spokes.extend((!turn.is_closed()).then_some(turn.end));
        let meridian = self.meridian();
        let (stations, rings) = self.stations(figure, meridian.map_or(Matrix2::identity(), |it| it.1.linear));

        let orbit = |it: &Station| {
            spokes.iter().map(|spoke| self.place((spoke * it.point.x).push(it.point.y))).collect::<Vec<_>>()
        };
        let mut mesh = LabelledMesh::new(stations.iter().flat_map(orbit).collect(), vec![]);
        // A point on the axis stays one vertex.
        let vertex = |station: usize, spoke: usize| {
            station * spokes.len()
                + if stations[station].point.x <= ROUNDING { 0 } else { spoke % spokes.len() }
        };
        let mut labels = SegmentLabels::default();
        for (index, &Station { segment, next, .. }) in stations.iter().enumerate() {
            let label = labels.of(segment, &mut mesh, || match segment.arc {
                None => self.band(
                    [segment.start, segment.end].map(|it| (V3::z() * it.y, Matrix2::identity() * it.x)),
                ),
                Some(_) => {
                    meridian.map(|(frame, map)| Surface::revolved(frame, segment.transformed(&map).profile()))
                }
            });
            for spoke in 0..spokes.len() - usize::from(!turn.is_closed()) {
                let quad = [
                    vertex(index, spoke),
                    vertex(index, spoke + 1),
                    vertex(next, spoke + 1),
                    vertex(next, spoke),
                ];
                add_quad(&mut mesh, quad, label);
            }
        }
        if !turn.is_closed() {
            for [a, b, c] in fill_rings(&rings) {
                add_triangle(&mut mesh, [a, b, c].map(|it| vertex(it as usize, 0)), None);
                add_triangle(&mut mesh, [a, c, b].map(|it| vertex(it as usize, spokes.len() - 1)), None);
            }
        }
        self.facing_outward(mesh, 1.0)
    }

    pub fn cone(&self, radii: [f64; 2], heights: [f64; 2]) -> LabelledMesh {
        let corners = [[0.0, heights[0]], [radii[0], heights[0]], [radii[1], heights[1]], [0.0, heights[1]]];
        self.revolve(&Figure::inside(polygon(&corners.map(V2::from))), 0.0, TAU)
    }

    pub fn sphere(&self, radius: f64) -> LabelledMesh {
        // A sphere can be revolved around any axis. One that is stretched takes the axis of the stretch.
        let [x, y, z] = [0, 1, 2].map(|axis| V3::from(self.linear.column(axis)));
        let axes = [[x, y, z], [y, z, x], [z, x, y]].into_iter().find(|&[u, v, _]| is_round([u, v]));
        let linear = Matrix3::from_columns(&axes.unwrap_or([x, y, z]));

        let half = Segment::arc(Conic::circle(V2::zeros(), radius), -FRAC_PI_2, PI);
        Sweeper { linear, ..*self }.revolve(
            &Figure::inside(vec![half, Segment::line(half.end, half.start)]),
            0.0,
            TAU,
        )
    }

    fn place(&self, point: V3) -> V3 {
        (self.linear * point + self.origin).map(tidy)
    }

    /// The map from the XY plane to the coordinates across `direction` in the finished shape.
    fn across(&self, direction: V3) -> Matrix2<f64> {
        let frame = Frame::around(V3::zeros(), self.linear * direction);
        Matrix2::from_columns(&[0, 1].map(|axis| frame.across(self.linear.column(axis).into())))
    }

    /// The frame around the Z axis, and the map from a profile to its meridian, unless circles are distorted.
    fn meridian(&self) -> Option<(Frame, Affine)> {
        let [x, y, z] = [0, 1, 2].map(|axis| V3::from(self.linear.column(axis)));
        let frame = Frame::around(self.origin, z);
        let linear = Matrix2::new(x.norm(), 0.0, 0.0, frame.z.dot(&z));
        let is_upright = is_parallel(x.cross(&y), z);
        (is_round([x, y]) && is_upright)
            .then_some((frame, Affine { linear, shift: V2::y() * frame.z.dot(&self.origin) }))
    }

    /// The points of a segment, at the angles that it has after `view`.
    fn points(&self, segment: &Segment, view: Matrix2<f64>) -> Vec<V2> {
        let Some(back) = view.try_inverse().filter(|_| segment.arc.is_some()) else {
            return vec![segment.start];
        };
        let seen = segment.transformed(&Affine::linear(view)).points(self.steps);
        seen.into_iter().map(|point| back * point).collect()
    }

    fn stations<'f>(&self, figure: &'f Figure, view: Matrix2<f64>) -> (Vec<Station<'f>>, Vec<Ring>) {
        let (mut stations, mut rings) = (vec![], vec![]);
        for outline in &figure.outlines {
            let on = |segment: &'f Segment| {
                self.points(segment, view).into_iter().map(move |point| (point, segment))
            };
            let (points, first): (Vec<_>, _) = (outline.iter().flat_map(on).collect(), stations.len());
            if points.len() >= 3 {
                let station = |(index, &(point, segment))| Station {
                    point,
                    segment,
                    next: first + (index + 1usize) % points.len(),
                };
                stations.extend(points.iter().enumerate().map(station));
                rings.push(points.iter().map(|it| it.0.into()).collect());
            }
        }
        (stations, rings)
    }

    /// The surface between two level conics, each given by its centre and its semi-axes.
    fn band(&self, rims: [(V3, Matrix2<f64>); 2]) -> Option<Surface> {
        let centers = rims.map(|(center, _)| self.linear * center + self.origin);
        let axes = rims.map(|(_, axes)| [0, 1].map(|axis| self.linear * axes.column(axis).push(0.0)));
        let (rise, size) = (centers[1] - centers[0], rims[0].1.norm().max(rims[1].1.norm()));
        if (rims[0].0.z - rims[1].0.z).abs() <= ROUNDING * size || size <= ROUNDING {
            return None;
        }
        if (rims[0].1 - rims[1].1).norm() <= ROUNDING * size {
            return Some(Surface::extruded(centers[0], axes[0], rise));
        }
        let normal = self.linear.column(0).cross(&self.linear.column(1));
        if !axes.into_iter().all(is_round) || !is_parallel(normal, rise) {
            return Loft::between([0, 1].map(|end| (centers[end], axes[end]))).map(Surface::Lofted);
        }
        let frame = Frame::around(centers[0], normal);
        let [from, to] = [0, 1].map(|end| V2::new(axes[end][0].norm(), frame.z.dot(&centers[end])));
        Some(Surface::revolved(frame, Profile::line(from, to)))
    }

    fn facing_outward(&self, mut mesh: LabelledMesh, sense: f64) -> LabelledMesh {
        if self.linear.determinant() * sense < 0.0 {
            mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        mesh
    }
}

/// Whether two semi-axes are those of a circle.
pub fn is_round([u, v]: [V3; 2]) -> bool {
    (u.norm_squared() - v.norm_squared()).abs().max(u.dot(&v).abs()) <= ROUNDING * u.norm_squared()
}

pub fn is_parallel(a: V3, b: V3) -> bool {
    a.cross(&b).norm() <= ROUNDING * a.norm() * b.norm()
}

/// Remembers the label of the latest segment, which its other facets share.
#[derive(Default)]
struct SegmentLabels<'f>(Option<(&'f Segment, Option<u32>)>);

impl<'f> SegmentLabels<'f> {
    fn of(
        &mut self,
        segment: &'f Segment,
        mesh: &mut LabelledMesh,
        surface: impl FnOnce() -> Option<Surface>,
    ) -> Option<u32> {
        self.0.take_if(|(latest, _)| !std::ptr::eq(*latest, segment));
        self.0.get_or_insert_with(|| (segment, surface().map(|it| mesh.add_surface(it)))).1
    }
}

fn add_quad(mesh: &mut LabelledMesh, [a, b, c, d]: [usize; 4], label: Option<u32>) {
    add_triangle(mesh, [a, b, c], label);
    add_triangle(mesh, [a, c, d], label);
}

fn add_triangle(mesh: &mut LabelledMesh, [a, b, c]: [usize; 3], label: Option<u32>) {
    if a != b && b != c && c != a {
        mesh.triangles.push([a, b, c].map(|corner| corner as u32));
        mesh.labels.push(label);
    }
}
