//! Builds the mesh of a `roof`, whose faces rise at 45° from every edge of a 2D shape until they meet.
//!
//! | file | job |
//! |---|---|
//! | `footprint` | scales the rings of one island, and parts them where they touch |
//! | `surface` | collects the faces of a roof, and closes them to a mesh |
//! | `wide` | numbers with twice the precision of `f64` |
//! | `motion` | lines that move inward, and the points in which they cross |
//! | `straight` | finds the faces from the straight skeleton |
//! | `parabola` | divides a curved ridge into chords |
//! | `voronoi` | finds the faces from the Voronoi diagram |
//!
//! A file may import those above it.

mod footprint;
mod motion;
mod parabola;
mod straight;
mod surface;
mod voronoi;
mod wide;

use rayon::prelude::*;
use scadkit_converters::Limits;

use self::footprint::Footprint;
use crate::diagnostic::Fault;
use crate::solid::flat::Area;
use crate::solid::triangles::TriangleList;
use crate::tree::{Ring, RoofMethod};

/// The angles, in radians, by which a footprint is turned until its faces close. Either method fails only on a
/// coincidence among the coordinates, and after a turn they round differently.
const ANGLES: [f64; 6] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0];

pub fn roof(profile: &Area, method: &RoofMethod, limits: &Limits) -> Result<TriangleList, Fault> {
    let islands = profile.islands().into_par_iter().map(|(outline, mut rings)| {
        rings.insert(0, outline);
        over_island(&rings, method, limits)
    });
    let mut whole = TriangleList::default();
    for island in islands.collect::<Vec<_>>() {
        let (TriangleList { vertices, triangles }, first) = (island?, whole.vertices.len() as u32);
        whole.vertices.extend(vertices);
        TriangleList::check_size(1, whole.vertices.len() as u64, limits)?;
        whole.triangles.extend(triangles.iter().map(|corners| corners.map(|corner| first + corner)));
    }
    Ok(whole)
}

fn over_island(rings: &[Ring], method: &RoofMethod, limits: &Limits) -> Result<TriangleList, Fault> {
    for angle in ANGLES {
        let footprint = &Footprint::new(rings, angle);
        let surface = match method {
            _ if footprint.corners.is_empty() => return Ok(TriangleList::default()),
            // The methods differ only at reflex corners, and the straight one needs no integer grid.
            RoofMethod::Voronoi(facets) if (0..footprint.corners.len()).any(|it| footprint.is_reflex(it)) => {
                voronoi::surface(footprint, facets, limits)?
            }
            _ => straight::surface(footprint),
        };
        if let Some(mesh) = surface.map(|it| it.into_mesh(footprint)).filter(TriangleList::is_closed) {
            return Ok(mesh);
        }
    }
    let hint = "try the other `method`, or remove the finest details with `offset`";
    Err(Fault::new("`roof` cannot find the ridges over this shape").hint(hint.to_owned()))
}
