//! Gets a script's mesh into the kernel, mending it if it has to.

use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::{IVec3, Vec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64, WindingRule};
use rustc_hash::FxHashMap;

use super::surface::Surface;
use crate::diagnostic::Fault;

/// How many bits of a coordinate are left after some arithmetic in double and in single precision.
const DOUBLE_NOISE: i32 = 36;
const SINGLE_NOISE: i32 = 22;

/// Volumes that differ by less than this share are the same.
const SAME_VOLUME: f64 = 1e-6;

/// Joins the points of an open surface that are the same but for rounding, if that closes it.
/// Faces that merely do not share their points are common, and no mistake.
pub fn close_seams(surface: Surface) -> Surface {
    if surface.is_closed() {
        return surface;
    }
    let exact = Some(surface.welded(|x| x)).filter(Surface::is_closed);
    let within = |bits| Some(weld_within(&surface, bits)).filter(Surface::is_closed);
    exact.or_else(|| [DOUBLE_NOISE, SINGLE_NOISE].into_iter().find_map(within)).unwrap_or(surface)
}

/// Joins the points whose coordinates agree in so many bits of the surface's size.
fn weld_within(surface: &Surface, bits: i32) -> Surface {
    let size = surface.vertices.as_flattened().iter().fold(f64::MIN_POSITIVE, |size, x| x.abs().max(size));
    let grid = 2f64.powi(size.log2().ceil() as i32 - bits);
    surface.welded(|x| (x / grid).round())
}

pub fn import(surface: &Surface, warn: impl Fn(Fault)) -> Result<Manifold, Fault> {
    if let Some((manifold, was_inside_out)) = outward(surface) {
        if was_inside_out {
            let hint = "list the corners of each face clockwise, as seen from outside";
            warn(Fault::new("this mesh is inside out, and has been turned").hint(hint.to_owned()));
        }
        return Ok(manifold);
    }
    let mut mended = weld_within(surface, SINGLE_NOISE);
    let turned = wind_alike(&mut mended);
    let holes = close_holes(&mut mended);
    let manifold = outward(&mended).map(|(manifold, _)| manifold).or_else(|| {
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
fn outward(surface: &Surface) -> Option<(Manifold, bool)> {
    let volume = surface.signed_volume();
    let manifold = strict(surface, volume)?;
    if volume > 0.0 || is_flat(&manifold) {
        return Some((manifold, false));
    }
    let mut turned = surface.clone();
    turned.flip();
    Some((strict(&turned, volume)?, true))
}

fn is_flat(manifold: &Manifold) -> bool {
    manifold.volume() <= manifold.get_tolerance() * manifold.surface_area()
}

/// The kernel tidies away the triangles that it takes for slivers. Where sheets of a mesh lie on each other,
/// as rounding to single precision can make them, that can change the solid.
fn strict(surface: &Surface, volume: f64) -> Option<Manifold> {
    let tidied = valid(Manifold::from_mesh_gl64(&to_kernel(surface)))?;
    let is_intact = (tidied.volume() - volume.abs()).abs() <= SAME_VOLUME * volume.abs();
    Some(if is_intact || is_flat(&tidied) { tidied } else { untidied(surface) })
}

/// The kernel has to have taken the surface as it is.
fn untidied(surface: &Surface) -> Manifold {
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

fn to_kernel(surface: &Surface) -> MeshGL64 {
    MeshGL64 {
        num_prop: 3,
        vert_properties: surface.vertices.as_flattened().to_vec(),
        tri_verts: surface.triangles.as_flattened().iter().map(|&corner| corner.into()).collect(),
        ..MeshGL64::default()
    }
}

fn edges([a, b, c]: [u32; 3]) -> [(u32, u32); 3] {
    [(a, b), (b, c), (c, a)]
}

/// Turns the triangles that disagree with most of their patch, and counts them.
fn wind_alike(surface: &mut Surface) -> usize {
    let mut along_edge = FxHashMap::<_, Vec<_>>::default();
    for (triangle, &corners) in surface.triangles.iter().enumerate() {
        for (from, to) in edges(corners) {
            along_edge.entry((from.min(to), from.max(to))).or_default().push((triangle, from));
        }
    }
    let (mut is_turned, mut count) = (vec![None; surface.triangles.len()], 0);
    for seed in 0..surface.triangles.len() {
        if is_turned[seed].is_some() {
            continue;
        }
        is_turned[seed] = Some(false);
        let (mut patch, mut next) = (vec![(seed, false)], 0);
        while let Some(&(triangle, turned)) = patch.get(next) {
            next += 1;
            for (from, to) in edges(surface.triangles[triangle]) {
                let &[a, b] = &along_edge[&(from.min(to), from.max(to))][..] else { continue };
                let (neighbour, its_from) = if a.0 == triangle { b } else { a };
                if is_turned[neighbour].is_none() {
                    is_turned[neighbour] = Some(turned != (its_from == from));
                    patch.push((neighbour, turned != (its_from == from)));
                }
            }
        }
        let minority = 2 * patch.iter().filter(|(_, turned)| *turned).count() <= patch.len();
        for &(triangle, _) in patch.iter().filter(|(_, turned)| *turned == minority) {
            surface.triangles[triangle].swap(1, 2);
            count += 1;
        }
    }
    count
}

/// Spans a face over each loop of unmatched edges, and counts the loops.
fn close_holes(surface: &mut Surface) -> usize {
    let mut surplus = std::collections::BTreeMap::new();
    for (from, to) in surface.triangles.iter().copied().flat_map(edges) {
        *surplus.entry((from.min(to), from.max(to))).or_insert(0i32) += if from < to { 1 } else { -1 };
    }
    let mut missing = std::collections::BTreeMap::<u32, Vec<u32>>::new();
    for ((low, high), surplus) in surplus {
        let (from, to) = if surplus > 0 { (high, low) } else { (low, high) };
        (0..surplus.abs()).for_each(|_| missing.entry(from).or_default().push(to));
    }
    let mut holes = vec![];
    for start in missing.keys().copied().collect::<Vec<_>>() {
        let mut path = vec![start];
        while let Some(to) = missing.get_mut(&path[path.len() - 1]).and_then(Vec::pop) {
            match path.iter().rposition(|&corner| corner == to) {
                Some(first) => holes.push([&[to][..], &path.split_off(first + 1)].concat()),
                None => path.push(to),
            }
        }
    }
    if let Ok(patches) = scadkit_objects::Mesh::from_faces(surface.vertices.clone(), &holes) {
        surface.triangles.extend_from_slice(&patches.triangles());
    }
    holes.len()
}
