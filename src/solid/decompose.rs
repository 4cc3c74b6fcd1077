//! Cuts a solid into convex cells, by splitting space along the planes of its faces.

use manifold_rust::manifold::Manifold;
use nalgebra::Vector3;

type Point = Vector3<f64>;
type Polygon = Vec<Point>;

/// How many faces are tried as the next plane to split along.
const CANDIDATES: usize = 16;

#[derive(Clone, Copy)]
struct Plane {
    normal: Point,
    offset: f64,
}

/// What is left of a face inside one cell.
struct Face {
    plane: Plane,
    corners: Polygon,
    /// Whether it meets a neighbour in a concave edge.
    is_reflex: bool,
}

/// The corners of each cell.
pub fn convex_cells(solid: &Manifold) -> Vec<Vec<[f64; 3]>> {
    let mesh = solid.as_impl();
    let point = |vertex: i32| mesh.vert_pos[vertex as usize];
    let point = |vertex| Point::new(point(vertex).x, point(vertex).y, point(vertex).z);
    let (low, high) = (
        Point::new(mesh.bbox.min.x, mesh.bbox.min.y, mesh.bbox.min.z),
        Point::new(mesh.bbox.max.x, mesh.bbox.max.y, mesh.bbox.max.z),
    );
    let cutter = Cutter { tolerance: 1e-9 * low.abs().max().max(high.abs().max()) };

    let faces = mesh.halfedge.as_chunks::<3>().0.iter().filter_map(|edges| {
        let corners: Polygon = edges.iter().map(|edge| point(edge.start_vert)).collect();
        let sides = [corners[1] - corners[0], corners[2] - corners[0]];
        // A sliver has no plane to speak of.
        let normal = sides[0]
            .cross(&sides[1])
            .try_normalize(cutter.tolerance * (sides[0].norm() + sides[1].norm()))?;
        let plane = Plane { normal, offset: normal.dot(&corners[0]) };
        let far_corner = |edge: usize| point(mesh.halfedge[edge - edge % 3 + (edge + 2) % 3].start_vert);
        let is_reflex =
            edges.iter().any(|edge| cutter.side(&plane, &far_corner(edge.paired_halfedge as usize)) > 0.0);
        Some(Face { plane, corners, is_reflex })
    });
    let faces: Vec<_> = faces.collect();
    if faces.iter().all(|face| !face.is_reflex) && solid.decompose().len() == 1 {
        return vec![mesh.vert_pos.iter().map(|point| [point.x, point.y, point.z]).collect()];
    }

    let (mut cells, mut open) = (vec![], vec![(cuboid(low, high), faces)]);
    while let Some((cell, faces)) = open.pop() {
        let Some(plane) = cutter.choose_plane(&faces) else { continue };
        let ([inner_cell, outer_cell], [inner, outer]) =
            (cutter.split_cell(cell, &plane), cutter.split_faces(faces, &plane));
        // Without faces, the side behind the plane is all solid and the other side all empty.
        if inner.is_empty() {
            cells.extend(cutter.corners(&inner_cell));
        }
        open.extend([(outer_cell, outer), (inner_cell, inner)]);
    }
    cells
}

fn cuboid(low: Point, high: Point) -> Vec<Polygon> {
    let face = |axis: usize, side: Point| {
        let corner = |(u, v): (Point, Point)| {
            let mut corner = side;
            (corner[(axis + 1) % 3], corner[(axis + 2) % 3]) = (u[(axis + 1) % 3], v[(axis + 2) % 3]);
            corner
        };
        [(low, low), (high, low), (high, high), (low, high)].map(corner).to_vec()
    };
    (0..3).flat_map(|axis| [face(axis, low), face(axis, high)]).collect()
}

struct Cutter {
    tolerance: f64,
}

impl Cutter {
    /// The distance in front of the plane, and exactly zero for a point on it.
    fn side(&self, plane: &Plane, point: &Point) -> f64 {
        let distance = plane.normal.dot(point) - plane.offset;
        if distance.abs() <= self.tolerance { 0.0 } else { distance }
    }

    /// Whether some of the polygon is behind the plane, and whether some is in front.
    fn sides(&self, plane: &Plane, polygon: &Polygon) -> (bool, bool) {
        let sides = polygon.iter().map(|corner| self.side(plane, corner));
        sides.fold((false, false), |(behind, before), side| (behind || side < 0.0, before || side > 0.0))
    }

    /// Planes that merely trim the cell come first, as they make no more cells. Then the fewest cuts win.
    fn choose_plane(&self, faces: &[Face]) -> Option<Plane> {
        let reflex: Vec<_> = faces.iter().filter(|face| face.is_reflex).collect();
        let cost = |face: &&Face| {
            let (mut behind, mut before, mut cut) = (0usize, 0usize, 0usize);
            for other in faces {
                match self.sides(&face.plane, &other.corners) {
                    (true, true) => cut += 1,
                    (true, false) => behind += 1,
                    (false, true) => before += 1,
                    (false, false) => {}
                }
            }
            if before + cut == 0 { 0 } else { 1 + 8 * cut + behind.abs_diff(before) }
        };
        let candidates = reflex.iter().copied().step_by(reflex.len().div_ceil(CANDIDATES).max(1));
        candidates.min_by_key(cost).or(faces.first()).map(|face| face.plane)
    }

    /// The parts behind and in front of the plane.
    fn split_polygon(&self, polygon: &Polygon, plane: &Plane) -> [Polygon; 2] {
        let (mut behind, mut before) = (vec![], vec![]);
        for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let (near, far) = (self.side(plane, from), self.side(plane, to));
            behind.extend((near <= 0.0).then_some(from));
            before.extend((near >= 0.0).then_some(from));
            if near * far < 0.0 {
                let crossing = from + (to - from) * (near / (near - far));
                behind.push(crossing);
                before.push(crossing);
            }
        }
        [behind, before]
    }

    /// Faces in the plane are used up.
    fn split_faces(&self, faces: Vec<Face>, plane: &Plane) -> [Vec<Face>; 2] {
        let (mut behind, mut before) = (vec![], vec![]);
        for face in faces
            .into_iter()
            .filter(|face| (face.plane.normal, face.plane.offset) != (plane.normal, plane.offset))
        {
            match self.sides(plane, &face.corners) {
                (true, true) => {
                    let [inner, outer] = self.split_polygon(&face.corners, plane);
                    behind.push(Face { corners: inner, ..face });
                    before.push(Face { corners: outer, ..face });
                }
                (true, false) => behind.push(face),
                (false, true) => before.push(face),
                (false, false) => {}
            }
        }
        [behind, before]
    }

    fn split_cell(&self, cell: Vec<Polygon>, plane: &Plane) -> [Vec<Polygon>; 2] {
        let (mut halves, mut section) = ([vec![], vec![]], vec![]);
        for wall in cell {
            let sides = self.sides(plane, &wall);
            if sides.0 && sides.1 {
                let [inner, outer] = self.split_polygon(&wall, plane);
                section.extend(inner.iter().filter(|corner| self.side(plane, corner) == 0.0));
                halves[0].push(inner);
                halves[1].push(outer);
            } else {
                section.extend(wall.iter().filter(|corner| self.side(plane, corner) == 0.0));
                if sides.0 || sides.1 {
                    halves[usize::from(sides.1)].push(wall);
                }
            }
        }
        if section.len() >= 3 {
            let centre = section.iter().sum::<Point>() / section.len() as f64;
            let across = section[0] - centre;
            let angle = |corner: &Point| {
                plane.normal.cross(&across).dot(&(corner - centre)).atan2(across.dot(&(corner - centre)))
            };
            section.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
            section.dedup_by(|a, b| (*a - *b).norm() <= self.tolerance);
            halves.iter_mut().filter(|half| !half.is_empty()).for_each(|half| half.push(section.clone()));
        }
        halves
    }

    fn corners(&self, cell: &[Polygon]) -> Option<Vec<[f64; 3]>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let distinct = cell
            .iter()
            .flatten()
            .filter(|corner| seen.insert(corner.map(|x| (x / self.tolerance).round() as i64)));
        Some(distinct.map(|&corner| corner.into()).collect::<Vec<_>>()).filter(|corners| corners.len() >= 4)
    }
}
