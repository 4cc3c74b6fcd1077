//! I

use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::{IVec3, Vec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64, WindingRule};

use super::repair::{RELIABLE_BITS_SINGLE, close_holes, orient_consistently, weld_within};
use super::triangles::TriangleList;
use crate::diagnostic::Fault;

/// Volumes that differ by less than this share are the same.
const SAME_VOLUME: f64 = 1e-6;

pub fn import(surface: &TriangleList, warn: impl Fn(Fault)) -> Result<Manifold, Fault> {
    if let Some((manifold, was_inside_out)) = convert_outward(surface) {
        if was_inside_out {
            let hint = "list the corners of each face clockwise, as seen from outside";
            warn(Fault::new("this mesh is inside out, and has been turned").hint(hint.to_owned()));
        }
        return Ok(manifold);
    }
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

/// The surface as a solid, and whether it had to be turned inside out for that.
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

fn is_flat(manifold: &Manifold) -> bool {
    manifold.volume() <= manifold.get_tolerance() * manifold.surface_area()
}

/// The kernel tidies away the triangles that it takes for slivers. Where sheets of a mesh lie on each other,
/// as rounding to single precision can make them, that can change the solid.
fn convert_intact(surface: &TriangleList, volume: f64) -> Option<Manifold> {
    let simplified = valid(Manifold::from_mesh_gl64(&to_kernel(surface)))?;
    let is_intact = (simplified.volume() - volume.abs()).abs() <= SAME_VOLUME * volume.abs();
    Some(if is_intact || is_flat(&simplified) { simplified } else { convert_unsimplified(surface) })
}

/// The kernel has to have taken the surface as it is.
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
