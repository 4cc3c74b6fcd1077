//! Joins pieces that do not touch into one mesh of the kernel, by concatenating their arrays.
//!
//! A plate with 500 separate holes then takes one boolean, with all 500 cylinders as a single operand. The
//! kernel has a `compose` of its own, but that copies each piece three times, and recomputes the neighbours,
//! normals and planes that the shared mesh already has.

use std::borrow::Cow;

use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::Vec3;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Halfedge, TriRef};
use nalgebra::{Matrix3, Vector3};

use super::piece::Piece;
use super::warnings::Warnings;
use crate::diagnostic::Fault;

pub fn compose(pieces: &[&Piece], warnings: &Warnings) -> Result<Manifold, Fault> {
    let mut whole = ManifoldImpl::new();
    let triangles: usize = pieces.iter().map(|piece| piece.mesh.triangle_count()).sum();
    whole.halfedge.reserve_exact(3 * triangles);
    whole.face_normal.reserve_exact(triangles);
    whole.mesh_relation.tri_ref.reserve_exact(triangles);
    whole.mesh_relation.original_id = -1;

    let mut epsilon: f64 = 0.0;
    for piece in pieces {
        // A mirrored piece needs its faces reversed, so the kernel transforms it. All others are read from
        // their shared mesh and placed here.
        let is_mirrored = piece.determinant() < 0.0;
        let part =
            if is_mirrored { piece.kernel(warnings)? } else { Cow::Borrowed(piece.mesh.kernel(warnings)?) };
        let part = part.as_impl();
        let linear = if is_mirrored { Matrix3::identity() } else { piece.linear() };
        append(&mut whole, part, &linear);
        whole.vert_pos.extend(part.vert_pos.iter().map(|&point| match is_mirrored {
            true => point,
            false => piece.place(point),
        }));
        epsilon =
            epsilon.max(part.epsilon * linear.column_iter().map(|axis| axis.norm()).fold(0.0, f64::max));
        whole.tolerance = whole.tolerance.max(part.tolerance);
    }
    // Rebuild the search structures that the kernel expects of a finished mesh.
    whole.calculate_bbox();
    whole.set_epsilon(epsilon, false);
    whole.sort_geometry();
    whole.increment_mesh_ids();
    Ok(Manifold::from_impl(whole))
}

/// Appends the edges, normals and face ids of `part` to `whole`. The caller appends the vertex positions.
fn append(whole: &mut ManifoldImpl, part: &ManifoldImpl, linear: &Matrix3<f64>) {
    let (vertices, edges) = (whole.vert_pos.len() as i32, whole.halfedge.len() as i32);
    whole.halfedge.extend(part.halfedge.iter().map(|edge| Halfedge {
        start_vert: edge.start_vert + vertices,
        end_vert: edge.end_vert + vertices,
        paired_halfedge: edge.paired_halfedge + edges,
        prop_vert: edge.start_vert + vertices,
    }));

    // Normals are transformed by the inverse transpose.
    let for_normals = linear.try_inverse().unwrap_or_default().transpose();
    let turned = |normal: &Vec3| {
        let turned = (for_normals * Vector3::new(normal.x, normal.y, normal.z)).try_normalize(0.0);
        turned.map_or(Vec3::new(0.0, 0.0, 0.0), |it| Vec3::new(it.x, it.y, it.z))
    };
    whole.face_normal.extend(part.face_normal.iter().map(turned));
    whole.vert_normal.extend(part.vert_normal.iter().map(turned));

    // Each placement of a mesh gets new ids, so that the kernel can tell its faces from those of the others.
    let (relation, sources) = (&mut whole.mesh_relation, &part.mesh_relation.mesh_id_transform);
    let (first, ids) = (relation.mesh_id_transform.len() as i32, Vec::from_iter(sources.keys().copied()));
    relation.mesh_id_transform.extend((first..).zip(sources.values().cloned()));
    relation.tri_ref.extend(part.mesh_relation.tri_ref.iter().map(|source| TriRef {
        mesh_id: first + ids.partition_point(|&id| id < source.mesh_id) as i32,
        ..*source
    }));
}
