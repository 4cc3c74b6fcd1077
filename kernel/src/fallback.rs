//! Hands to `manifold-rust` what our own algorithms decline: some booleans, open surfaces, and flat hulls.

use manifold_rust::linalg::Vec3;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64, OpType, WindingRule};

use crate::aabb::Vector;
use crate::boolean::Operation;
use crate::polyhedron::Polyhedron;
use crate::triangles::Triangles;

impl Polyhedron {
    /// The boolean as `manifold-rust` computes it, or `None` if that fails. The tests take it as their oracle.
    pub fn reference_boolean(&self, other: &Polyhedron, operation: Operation) -> Option<Polyhedron> {
        let operation = match operation {
            Operation::Union => OpType::Add,
            Operation::Difference => OpType::Subtract,
            Operation::Intersection => OpType::Intersect,
        };
        let [first, second] = [self, other].map(|it| Manifold::from_mesh_gl64(&exported(&it.triangles())));
        imported(&first.boolean(&second, operation))
    }

    /// The space that any triangles wind around, whether or not they are a closed surface.
    pub fn enclosed_by(mesh: &Triangles) -> Option<Polyhedron> {
        imported(&Manifold::from_mesh_gl64_robust(&exported(mesh)).rebuild_solid(WindingRule::Nonzero))
    }

    /// The hull of points that lie in one plane, which is a face with two sides.
    pub(crate) fn flat_hull(points: &[Vector]) -> Polyhedron {
        let points: Vec<_> = points.iter().map(|it| Vec3::new(it.x, it.y, it.z)).collect();
        imported(&Manifold::hull(&points)).unwrap_or_default()
    }
}

fn exported(mesh: &Triangles) -> MeshGL64 {
    MeshGL64 {
        num_prop: 3,
        vert_properties: mesh.points.iter().flatten().copied().collect(),
        tri_verts: mesh.corners.as_flattened().iter().map(|&corner| corner.into()).collect(),
        face_id: (0..mesh.corners.len() as u32).map(|triangle| mesh.label(triangle).into()).collect(),
        ..MeshGL64::default()
    }
}

fn imported(manifold: &Manifold) -> Option<Polyhedron> {
    let mesh = (manifold.status() == Error::NoError).then(|| manifold.as_impl())?;
    Polyhedron::from_triangles(Triangles {
        points: mesh.vert_pos.iter().map(|it| Vector::new(it.x, it.y, it.z)).collect(),
        corners: mesh
            .halfedge
            .as_chunks::<3>()
            .0
            .iter()
            .map(|it| it.map(|edge| edge.start_vert as u32))
            .collect(),
        labels: mesh.mesh_relation.tri_ref.iter().map(|it| it.face_id.max(0) as u32).collect(),
    })
}
