//! Makes an exact solid of a labelled mesh.
//!
//! Booleans leave flaws in a mesh that the true shape does not have: slivers where surfaces touch, and skins of
//! no thickness where they coincide. On the true surfaces those have no size. So the boundaries of all regions on
//! one surface are added up, and edges that run both ways cancel. What is left bounds the true faces.
//!
//! A file may import only the files above it in this table.
//!
//! | file | job |
//! |---|---|
//! | `path` | the curve of an edge: a line, an arc or a spline |
//! | `fit` | finds the path along which two surfaces meet |
//! | `chains` | finds the regions of the mesh, and the chains of its edges between them |
//! | `seams` | cuts the regions that go all around into halves |
//! | `wireframe` | solves the ends and the paths of the chains |
//! | `crossing` | finds the edges that cross |
//! | `simplify` | splits, cancels and joins those edges |
//! | `loops` | links the edges on a surface into loops |
//! | `nesting` | groups them into faces |
//! | `export` | converts surfaces and paths to the model's types |
//! | `rings` | places the vertices of closed edges where CAD programs need them |
//! | `sew` | joins the faces into shells and bodies |

mod chains;
mod crossing;
mod export;
mod fit;
mod loops;
mod nesting;
mod path;
mod rings;
mod seams;
mod sew;
mod simplify;
mod wireframe;

use rustc_hash::FxHashSet;
use scadkit_objects::Mesh;
use scadkit_objects::geometry::Solid;

use self::chains::Regions;
use self::seams::Seams;
use self::wireframe::Wireframe;
use crate::mesh::{FLAT, LabelledMesh};

/// Points that are nearer to each other than this are one vertex.
const SAME_POINT: f64 = 2e-5;

/// After this many attempts, all curved surfaces are given up at once.
const MOST_ATTEMPTS: usize = 8;

/// The result of [`trace`].
#[derive(Debug)]
pub struct Traced {
    /// The solid, with the mesh as its display value.
    pub solid: Solid,
    /// For each triangle, whether it became part of a flat face although it stands for another surface.
    pub is_faceted: Vec<bool>,
}

/// Why a mesh gives no solid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TraceError {
    /// An edge has a triangle on one side only.
    #[error("the mesh is not closed")]
    Open,
    /// Even its triangles, taken as they are, make no valid faces.
    #[error("the mesh crosses itself, or is too thin to have an inside")]
    Tangled,
}

/// The labels of the surfaces on which one step has failed, for each failure.
type Failures = Vec<Vec<u32>>;

/// Makes the solid that `mesh` stands for. Triangles without a label become flat faces. So do those of a surface
/// on which no valid face is found.
///
/// # Errors
/// If the mesh itself bounds no solid.
pub fn trace(mesh: &LabelledMesh) -> Result<Traced, TraceError> {
    let twins = mesh.twins().ok_or(TraceError::Open)?;
    let (mut mesh, mut is_faceted) = (mesh.clone(), vec![false; mesh.triangles.len()]);
    mesh.label_planes();
    for attempt in 1..=MOST_ATTEMPTS + 4 {
        // In the end, faces that only happen to lie in one plane are left apart.
        if attempt <= MOST_ATTEMPTS + 1 {
            mesh.unify_surfaces();
        }
        let failures = match attempt_solid(&mesh, &twins, &Seams::default()) {
            Ok(whole) => return Ok(Traced { solid: in_halves(&mesh, &twins).unwrap_or(whole), is_faceted }),
            Err(failures) => failures,
        };
        // Blame the surfaces that stray from their triangles. Without one, blame the merging of triangles.
        let straying = straying_surfaces(&mesh);
        let mut blamed = if attempt >= MOST_ATTEMPTS { straying.clone() } else { FxHashSet::default() };
        for labels in failures {
            let any_strays = labels.iter().any(|label| straying.contains(label));
            blamed.extend(labels.into_iter().filter(|label| !any_strays || straying.contains(label)));
        }
        let tolerance = if blamed.is_disjoint(&straying) { 1e-10 } else { FLAT };
        for (label, is_faceted) in mesh.labels.iter_mut().zip(&mut is_faceted) {
            *is_faceted |= label.take_if(|it| blamed.contains(it)).is_some_and(|it| straying.contains(&it));
        }
        mesh.label_planes_within(tolerance);
    }
    Err(TraceError::Tangled)
}

/// The curved surfaces, and the planes that their triangles do not lie in.
fn straying_surfaces(mesh: &LabelledMesh) -> FxHashSet<u32> {
    let strays = |(triangle, label): &(usize, u32)| {
        let surface = &mesh.surfaces[*label as usize];
        !surface.is_flat()
            || mesh.corners(*triangle).iter().any(|&it| surface.distance(it).0.abs() > SAME_POINT)
    };
    let labelled = mesh.labels.iter().enumerate().filter_map(|(triangle, label)| Some((triangle, (*label)?)));
    labelled.filter(strays).map(|(_, label)| label).collect()
}

/// The solid with the faces cut in halves that need it, or `None` if none does or the cuts fail.
fn in_halves(mesh: &LabelledMesh, twins: &[usize]) -> Option<Solid> {
    let regions = Regions::of(mesh, twins);
    let (halved, seams) = seams::cut(mesh, &regions, &chains::chains(mesh, twins, &regions))?;
    attempt_solid(&halved, twins, &seams).ok()
}

fn attempt_solid(mesh: &LabelledMesh, twins: &[usize], seams: &Seams) -> Result<Solid, Failures> {
    let regions = Regions::of(mesh, twins);
    let mut wireframe = Wireframe::solve(mesh, &regions, seams, chains::chains(mesh, twins, &regions))?;
    simplify::simplify(&mut wireframe);
    let faces = nesting::faces(&wireframe, &regions)?;
    let mut solid = sew::sew(mesh, &regions, &wireframe, &faces)?;
    let vertices = mesh.vertices.iter().map(|&vertex| vertex.into()).collect();
    solid.display = Mesh::from_triangles(vertices, mesh.triangles.clone()).map_err(|_| vec![])?;
    Ok(solid)
}
