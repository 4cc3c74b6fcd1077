//! Cuts a solid into convex cells by binary space partitioning, for Minkowski sums.
//!
//! The first cell is the bounding box, with all faces of the solid in it. A cell is split along the plane of
//! one of its faces, and its other faces go to the half that they lie in. A half without faces is wholly
//! inside the solid if it lies behind the plane, and wholly outside otherwise. An L-shaped prism, for
//! example, is split once at its inner corner, and the two halves are then trimmed to two boxes.

use petgraph::unionfind::UnionFind;

use crate::aabb::{Aabb, Vector};
use crate::polyhedron::Polyhedron;

type ConvexPolygon = Vec<Vector>;

/// At most this many faces are tried when the next splitting plane is chosen.
const CANDIDATES: usize = 16;

/// The points `p` with `normal · p = offset`. The normal points out of the solid, to the plane's front.
#[derive(Clone, Copy)]
struct SplitPlane {
    normal: Vector,
    offset: f64,
}

/// The part of a face of the solid that lies inside one cell.
struct FaceFragment {
    plane: SplitPlane,
    corners: ConvexPolygon,
    /// Whether the face meets a neighbour in a concave edge.
    is_reflex: bool,
}

impl Polyhedron {
    /// The corners of convex cells whose union is this solid.
    pub fn convex_cells(&self) -> Vec<Vec<Vector>> {
        convex_cells(self)
    }

    fn is_connected(&self) -> bool {
        let mut sets = UnionFind::new(self.faces.len());
        self.edges.iter().filter(|edge| sets.union(edge.left, edge.right)).count() + 1 >= self.faces.len()
    }
}

fn convex_cells(solid: &Polyhedron) -> Vec<Vec<Vector>> {
    let (mesh, bounds) = (solid.triangles(), solid.bounds());
    let Some(adjacency) = mesh.adjacency() else { return vec![] };
    // A part may be cut out of a vast cube, as for an inward offset. Then the part sets the tolerance, as far as it can.
    let mut magnitudes: Vec<f64> = solid.points.iter().map(|point| point.amax()).collect();
    magnitudes.sort_unstable_by(f64::total_cmp);
    let typical = magnitudes.get(magnitudes.len() / 3).copied().unwrap_or(0.0);
    let partitioner = Partitioner { tolerance: f64::max(1e-9 * typical, 1e-14 * bounds.magnitude()) };

    // Find the plane of each triangle, and whether a neighbour rises in front of that plane.
    let faces = (0..).zip(adjacency.twins.chunks(3)).filter_map(|(triangle, twins)| {
        let corners = mesh.positions(triangle).to_vec();
        let sides = [corners[1] - corners[0], corners[2] - corners[0]];
        // A sliver has no reliable plane, and is skipped.
        let normal = sides[0]
            .cross(&sides[1])
            .try_normalize(partitioner.tolerance * (sides[0].norm() + sides[1].norm()))?;
        let plane = SplitPlane { normal, offset: normal.dot(&corners[0]) };
        let far_corner = |twin: u32| &mesh.points[mesh.opposite(twin) as usize];
        let is_reflex = twins.iter().any(|&twin| partitioner.side(&plane, far_corner(twin)) > 0.0);
        Some(FaceFragment { plane, corners, is_reflex })
    });
    let faces: Vec<_> = faces.collect();
    // A connected solid without concave edges is already convex.
    if faces.iter().all(|face| !face.is_reflex) && solid.is_connected() {
        return vec![solid.points.clone()];
    }

    // Split cells until none has faces left.
    let (mut cells, mut open) = (vec![], vec![(cuboid(&bounds), faces)]);
    while let Some((cell, faces)) = open.pop() {
        let Some(plane) = partitioner.choose_plane(&faces) else { continue };
        let ([inner_cell, outer_cell], [inner, outer]) =
            (partitioner.split_cell(cell, &plane), partitioner.split_faces(faces, &plane));
        // A half without faces is solid if it lies behind the plane, and empty if it lies in front.
        if inner.is_empty() {
            cells.extend(partitioner.corners(&inner_cell));
        }
        open.extend([(outer_cell, outer), (inner_cell, inner)]);
    }
    cells
}

/// The six walls of an axis-aligned box.
fn cuboid(&Aabb { min: low, max: high }: &Aabb) -> Vec<ConvexPolygon> {
    let face = |axis: usize, side: Vector| {
        let corner = |(u, v): (Vector, Vector)| {
            let mut corner = side;
            (corner[(axis + 1) % 3], corner[(axis + 2) % 3]) = (u[(axis + 1) % 3], v[(axis + 2) % 3]);
            corner
        };
        [(low, low), (high, low), (high, high), (low, high)].map(corner).to_vec()
    };
    (0..3).flat_map(|axis| [face(axis, low), face(axis, high)]).collect()
}

/// Splits polygons and cells by planes.
struct Partitioner {
    /// A point within this distance of a plane counts as lying on it.
    tolerance: f64,
}

impl Partitioner {
    /// The signed distance of `point` in front of the plane. It is exactly zero for a point on the plane.
    fn side(&self, plane: &SplitPlane, point: &Vector) -> f64 {
        let distance = plane.normal.dot(point) - plane.offset;
        if distance.abs() <= self.tolerance { 0.0 } else { distance }
    }

    /// Whether some of the polygon is behind the plane, and whether some is in front.
    fn sides(&self, plane: &SplitPlane, polygon: &ConvexPolygon) -> (bool, bool) {
        let sides = polygon.iter().map(|corner| self.side(plane, corner));
        sides.fold((false, false), |(behind, in_front), side| (behind || side < 0.0, in_front || side > 0.0))
    }

    /// Chooses the plane to split a cell by, or `None` if the cell has no faces. A plane with nothing in
    /// front of it is best, since it only trims the cell. Otherwise a plane should cut few faces and divide
    /// the others evenly.
    fn choose_plane(&self, faces: &[FaceFragment]) -> Option<SplitPlane> {
        let reflex: Vec<_> = faces.iter().filter(|face| face.is_reflex).collect();
        let cost = |face: &&FaceFragment| {
            let (mut behind, mut in_front, mut cut) = (0usize, 0usize, 0usize);
            for other in faces {
                match self.sides(&face.plane, &other.corners) {
                    (true, true) => cut += 1,
                    (true, false) => behind += 1,
                    (false, true) => in_front += 1,
                    (false, false) => {}
                }
            }
            if in_front + cut == 0 { 0 } else { 1 + 8 * cut + behind.abs_diff(in_front) }
        };
        let candidates = reflex.iter().copied().step_by(reflex.len().div_ceil(CANDIDATES).max(1));
        candidates.min_by_key(cost).or(faces.first()).map(|face| face.plane)
    }

    /// Returns the part of the polygon behind the plane, and the part in front of it.
    fn split_polygon(&self, polygon: &ConvexPolygon, plane: &SplitPlane) -> [ConvexPolygon; 2] {
        let (mut behind, mut in_front) = (vec![], vec![]);
        for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let (near, far) = (self.side(plane, from), self.side(plane, to));
            behind.extend((near <= 0.0).then_some(from));
            in_front.extend((near >= 0.0).then_some(from));
            if near * far < 0.0 {
                let crossing = from + (to - from) * (near / (near - far));
                behind.push(crossing);
                in_front.push(crossing);
            }
        }
        [behind, in_front]
    }

    /// Returns the faces behind the plane and those in front of it. Faces that lie in the plane are dropped.
    fn split_faces(&self, faces: Vec<FaceFragment>, plane: &SplitPlane) -> [Vec<FaceFragment>; 2] {
        let (mut behind, mut in_front) = (vec![], vec![]);
        for face in faces
            .into_iter()
            .filter(|face| (face.plane.normal, face.plane.offset) != (plane.normal, plane.offset))
        {
            match self.sides(plane, &face.corners) {
                (true, true) => {
                    let [inner, outer] = self.split_polygon(&face.corners, plane);
                    behind.push(FaceFragment { corners: inner, ..face });
                    in_front.push(FaceFragment { corners: outer, ..face });
                }
                (true, false) => behind.push(face),
                (false, true) => in_front.push(face),
                (false, false) => {}
            }
        }
        [behind, in_front]
    }

    /// Returns the walls of the half of the cell behind the plane, and those of the half in front of it.
    fn split_cell(&self, cell: Vec<ConvexPolygon>, plane: &SplitPlane) -> [Vec<ConvexPolygon>; 2] {
        let (mut halves, mut section) = ([vec![], vec![]], vec![]);
        // Give each wall to its side, and collect the corners that lie on the plane.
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
        // Sorted by their angle around the centre, those corners form the new wall that closes both halves.
        if section.len() >= 3 {
            let centre = section.iter().sum::<Vector>() / section.len() as f64;
            let across = section[0] - centre;
            let angle = |corner: &Vector| {
                plane.normal.cross(&across).dot(&(corner - centre)).atan2(across.dot(&(corner - centre)))
            };
            section.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
            section.dedup_by(|a, b| (*a - *b).norm() <= self.tolerance);
            halves.iter_mut().filter(|half| !half.is_empty()).for_each(|half| half.push(section.clone()));
        }
        halves
    }

    /// The distinct corners of a cell, or `None` if there are too few to enclose a volume.
    fn corners(&self, cell: &[ConvexPolygon]) -> Option<Vec<Vector>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let distinct = cell
            .iter()
            .flatten()
            .filter(|corner| seen.insert(corner.map(|x| (x / self.tolerance).round() as i64)));
        Some(distinct.copied().collect::<Vec<_>>()).filter(|corners| corners.len() >= 4)
    }
}
