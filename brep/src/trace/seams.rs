//! Cuts the regions that go all around their surface into halves, unless they are plain bands.
//!
//! A CAD program has to give such a face a seam of its own. OpenCASCADE does that well for a plain hole, but often
//! spoils a face with a ragged rim, or a torus with holes. A half needs no seam.

use std::f64::consts::{PI, TAU};

use rustc_hash::FxHashMap;

use super::chains::{Chain, Regions};
use crate::geometry::{Profile, Surface, V2, V3};
use crate::mesh::LabelledMesh;

/// The angle of a cut. Our meshes have edges there, and scripts seldom have.
const ANGLE: f64 = PI / 12.0;

/// A region goes all around if it has a triangle in each of this many sectors.
const SECTORS: usize = 12;

/// For two labels of halves that meet, in rising order, the label of the surface that cuts them apart.
pub type Seams = FxHashMap<[u32; 2], u32>;

/// The mesh with a label for each half, or `None` if no region needs a cut.
pub fn cut(mesh: &LabelledMesh, regions: &Regions, chains: &[Chain]) -> Option<(LabelledMesh, Seams)> {
    let middle = |triangle: usize| mesh.corners(triangle).iter().sum::<V3>() / 3.0;
    let mut triangles = vec![vec![]; regions.all.len()];
    regions.of_triangle.iter().enumerate().for_each(|(triangle, &region)| triangles[region].push(triangle));
    let mut rims = vec![vec![]; regions.all.len()];
    chains.iter().for_each(|chain| chain.regions.iter().for_each(|&region| rims[region].push(chain)));

    let mut result = None;
    for ((region, triangles), rims) in regions.all.iter().zip(triangles).zip(rims) {
        let surface = mesh.surfaces[region.label as usize];
        let goes_around = |way: &Way| {
            let mut is_reached = [false; SECTORS];
            for angle in triangles.iter().map(|&it| way.angle(&surface, middle(it))) {
                is_reached[(angle.rem_euclid(TAU) / TAU * SECTORS as f64) as usize % SECTORS] = true;
            }
            is_reached == [true; SECTORS]
        };
        let knives: Vec<_> = [Way::Axis, Way::Tube]
            .iter()
            .filter_map(|way| way.knife(&surface).filter(|_| goes_around(way)))
            .collect();
        let is_ring = |chain: &&Chain| chain.vertices.first() == chain.vertices.last();
        if knives.is_empty()
            || rims.is_empty()
            || knives.len() == 1 && rims.len() <= 2 && rims.iter().all(is_ring)
        {
            continue;
        }

        // Bit `k` of the number of a part tells on which side of knife `k` it lies.
        let (halved, seams): &mut (LabelledMesh, Seams) =
            result.get_or_insert_with(|| (mesh.clone(), Seams::default()));
        let parts: Vec<_> = (0..1 << knives.len()).map(|_| halved.add_surface(surface)).collect();
        for (bit, &knife) in knives.iter().enumerate() {
            let knife = halved.add_surface(knife);
            for part in (0..parts.len()).filter(|part| part & 1 << bit == 0) {
                seams.insert([parts[part], parts[part | 1 << bit]], knife);
            }
        }
        for triangle in triangles {
            let sides = knives.iter().map(|knife| usize::from(knife.distance(middle(triangle)).0 > 0.0));
            halved.labels[triangle] =
                Some(parts[sides.enumerate().map(|(bit, side)| side << bit).sum::<usize>()]);
        }
    }
    result
}

/// A way in which a surface is closed.
enum Way {
    Axis,
    /// Around the tube of a torus.
    Tube,
}

impl Way {
    fn angle(&self, surface: &Surface, point: V3) -> f64 {
        match (self, surface) {
            (Way::Tube, Surface::Revolved { frame, profile: Profile::Conic(conic) }) => {
                conic.parameter(frame.meridian(point))
            }
            _ => surface.bearing(point).y.atan2(surface.bearing(point).x),
        }
    }

    /// The surface that cuts this way in two, if `surface` has it. A sphere is left whole, since its halves would
    /// have their poles on their rims.
    fn knife(&self, surface: &Surface) -> Option<Surface> {
        let (frame, towards) = match (self, surface) {
            _ if surface.as_sphere().is_some() => return None,
            (Way::Axis, Surface::Revolved { frame, .. }) => (frame, V2::new(ANGLE.cos(), ANGLE.sin())),
            (Way::Axis, Surface::Extruded { frame, section }) => (frame, section.point(ANGLE)),
            (Way::Tube, Surface::Revolved { frame, profile: Profile::Conic(conic) })
                if conic.center.x > conic.radii.x =>
            {
                return Some(Surface::revolved(*frame, Profile::line(conic.center, conic.point(ANGLE))));
            }
            _ => return None,
        };
        Some(Surface::plane(frame.origin, frame.z.cross(&frame.direction(towards))))
    }
}
