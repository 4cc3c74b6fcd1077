//! Converts a list of triangles to the kernel's mesh, which must be a closed solid that faces outward.
//!
//! A sound mesh is converted as it is, and one that is inside out is reversed. Any other mesh goes through
//! `repair` first. For example, a box without a lid is closed, with a warning, while a single square is an
//! error, because it encloses nothing.

use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::{IVec3, Vec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64, WindingRule};

use super::repair::{RELIABLE_BITS_SINGLE, close_holes, orient_consistently, weld_within};
use super::triangles::TriangleList;
use crate::diagnostic::Fault;

/// Two volumes that differ by less than this fraction count as equal.
const SAME_VOLUME: f64 = 1e-6;

/// Converts `surface` for the kernel, and calls `warn` if it had to be changed.
pub fn import(surface: &TriangleList, warn: impl Fn(Fault)) -> Result<Manifold, Fault> {
    if let Some((manifold, was_inside_out)) = convert_outward(surface) {
        if was_inside_out {
            let hint = "list the corners of each face clockwise, as seen from outside";
            warn(Fault::new("this mesh is inside out, and has been turned").hint(hint.to_owned()));
        }
        return Ok(manifold);
    }
    // The kernel has refused the mesh, so repair it. As a last resort, let the kernel rebuild a solid from
    // the space that the triangles wind around.
    let mut mended = weld_within(surface, RELIABLE_BITS_SINGLE);
    let turned = orient_consistently(&mut mended);
    let holes = close_holes(&mut mended);
    let manifold = convert_outward(&mended).map(|(manifold, _)| manifold).or_else(|| {
        valid(Manifold::from_mesh_gl64_robust(&to_kernel(&mended)).rebuild_solid(WindingRule::Nonzero))
    });
    let Some(manifold) = manifold.filter(|it| !is_flat(it)) else {
        let hint =
            "every edge has to lie between exactly two faces, which run along it in opposite directions";
        return Err(Fault::new("this mesh encloses no solid, so it cannot be combined with others")
            .hint(hint.to_owned()));
    };
    warn(Fault::new(format!(
        "this mesh is not a closed solid, and has been mended (triangles turned: {turned}, holes closed: {holes})"
    )));
    Ok(manifold)
}

/// Converts a closed surface, and tells whether it had to be reversed to face outward.
fn convert_outward(surface: &TriangleList) -> Option<(Manifold, bool)> {
    let volume = surface.signed_volume();
    let manifold = convert_intact(surface, volume)?;
    if volume > 0.0 || is_flat(&manifold) {
        return Some((manifold, false));
    }
    let mut turned = surface.clone();
    turned.flip();
    Some((convert_intact(&turned, volume)?, true))
}

/// Whether the solid is on average no thicker than the kernel's tolerance.
fn is_flat(manifold: &Manifold) -> bool {
    manifold.volume() <= manifold.get_tolerance() * manifold.surface_area()
}

/// Converts a closed surface whose signed volume is `volume`, without changing that volume.
///
/// The kernel normally removes the triangles that it takes for slivers. That can change the solid where two
/// sheets of a mesh coincide, as they may after rounding to single precision.
fn convert_intact(surface: &TriangleList, volume: f64) -> Option<Manifold> {
    let simplified = valid(Manifold::from_mesh_gl64(&to_kernel(surface)))?;
    let is_intact = (simplified.volume() - volume.abs()).abs() <= SAME_VOLUME * volume.abs();
    Some(if is_intact || is_flat(&simplified) { simplified } else { convert_unsimplified(surface) })
}

/// Converts a surface without removing slivers. The kernel must already have accepted it as closed.
fn convert_unsimplified(surface: &TriangleList) -> Manifold {
    let mut mesh = ManifoldImpl::new();
    mesh.vert_pos = surface.vertices.iter().map(|&[x, y, z]| Vec3::new(x, y, z)).collect();
    let corners = surface.triangles.iter().map(|triangle| triangle.map(|corner| corner as i32));
    mesh.create_halfedges(&Vec::from_iter(corners.map(|[a, b, c]| IVec3::new(a, b, c))), &[]);
    mesh.initialize_original();
    mesh.calculate_bbox();
    mesh.set_epsilon(-1.0, false);
    manifold_rust::edge_op::cleanup_topology(&mut mesh);
    mesh.set_normals_and_coplanar();
    mesh.remove_unreferenced_verts();
    mesh.sort_geometry();
    Manifold::from_impl(mesh)
}

fn valid(manifold: Manifold) -> Option<Manifold> {
    (manifold.status() == Error::NoError).then_some(manifold)
}

fn to_kernel(surface: &TriangleList) -> MeshGL64 {
    MeshGL64 {
        num_prop: 3,
        vert_properties: surface.vertices.as_flattened().to_vec(),
        tri_verts: surface.triangles.as_flattened().iter().map(|&corner| corner.into()).collect(),
        ..MeshGL64::default()
    }
}
