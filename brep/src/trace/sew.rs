//! Joins faces into shells, and shells into bodies with their cavities.
//!
//! Where a solid touches itself along an edge or at a point, each sheet gets an edge or a vertex of its own, so
//! that every shell is a manifold.

use std::f64::consts::TAU;

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};
use scadkit_objects::geometry::Solid;
use scadkit_objects::geometry::solid::{Body, Edge, EdgeUse, Face};

use super::chains::Regions;
use super::loops::Step;
use super::nesting::Patch;
use super::wireframe::Wireframe;
use super::{Failures, SAME_POINT, export, rings};
use crate::geometry::{Surface, V3};
use crate::mesh::LabelledMesh;

pub fn sew(
    mesh: &LabelledMesh,
    regions: &Regions,
    wireframe: &Wireframe,
    patches: &[Patch],
) -> Result<Solid, Failures> {
    let owners: FxHashMap<Step, usize> = patches
        .iter()
        .enumerate()
        .flat_map(|(face, it)| it.loops.iter().flatten().map(move |&step| (step, face)))
        .collect();
    let pairs: Vec<[Step; 2]> = (0..wireframe.wires.len())
        .flat_map(|wire| pair_sides(wireframe, wire, |step| patches[owners[&step]].is_reversed))
        .collect();
    let edge_of: FxHashMap<Step, usize> =
        pairs.iter().enumerate().flat_map(|(edge, it)| it.map(|step| (step, edge))).collect();

    // End `2e` of edge `e` is its start. Ends that follow each other in a loop are one vertex.
    let mut corners = UnionFind::new(2 * pairs.len());
    let end = |step: Step, is_head: bool| {
        2 * edge_of[&step] + usize::from(is_head != wireframe.side(step).is_reversed)
    };
    for patch in patches {
        let mut at_vertex = FxHashMap::default();
        for (&step, is_head) in patch.loops.iter().flatten().flat_map(|step| [(step, false), (step, true)]) {
            // Loops of one face that touch share their vertex too.
            let first =
                *at_vertex.entry(wireframe.ends(step)[usize::from(is_head)]).or_insert(end(step, is_head));
            corners.union(first, end(step, is_head));
        }
    }

    let (mut solid, mut vertices) = (Solid::default(), IndexSet::<usize, FxBuildHasher>::default());
    for (edge, pair) in pairs.iter().enumerate() {
        let wire = wireframe.wire(pair[0]);
        let ends = [0, 1].map(|end| {
            let (vertex, is_new) = vertices.insert_full(corners.find(2 * edge + end));
            solid.vertices.extend(is_new.then(|| <[f64; 3]>::from(wireframe.vertices[wire.ends[end]])));
            vertex
        });
        let curve =
            export::curve(&wire.path).map_err(|_| vec![pair.map(|it| wireframe.side(it).label).to_vec()])?;
        solid.edges.push(Edge::new(ends, curve));
    }
    for Patch { label, region, is_reversed, loops } in patches {
        let surface = &mesh.surfaces[*label as usize];
        let loops: Vec<_> =
            loops.iter().map(|steps| starting_at_the_tip(steps, surface, wireframe)).collect();
        let samples: Vec<_> = loops.iter().map(|steps| wireframe.samples(steps, 1)).collect();
        let surface = export::surface(surface, &samples, regions.all[*region].sample);
        let used = |step: &Step| EdgeUse::new(edge_of[step], wireframe.side(*step).is_reversed);
        let loops = loops.iter().map(|steps| steps.iter().map(used).collect()).collect();
        solid.faces.push(Face::new(surface.map_err(|_| vec![vec![*label]])?, *is_reversed, loops));
    }

    rings::ease_rings(&mut solid);

    let mut connected = UnionFind::new(patches.len());
    pairs.iter().for_each(|[a, b]| _ = connected.union(owners[a], owners[b]));
    let mut shells = IndexMap::<usize, Vec<usize>, FxBuildHasher>::default();
    (0..patches.len()).for_each(|face| shells.entry(connected.find(face)).or_default().push(face));
    solid.bodies = bodies(mesh, regions, patches, shells.into_values().collect())?;
    Ok(solid)
}

/// The same loop, from the tip of a loft if it passes that. From any other vertex, OpenCASCADE can misplace the edges
/// at the tip by thousandths of a millimetre.
fn starting_at_the_tip(steps: &[Step], surface: &Surface, wireframe: &Wireframe) -> Vec<Step> {
    let Surface::Lofted(loft) = surface else { return steps.to_vec() };
    let leaves_tip =
        |&step: &Step| loft.radius_near(wireframe.vertices[wireframe.ends(step)[0]]) <= SAME_POINT;
    let (before, after) = steps.split_at(steps.iter().position(leaves_tip).unwrap_or(0));
    [after, before].concat()
}

/// Pairs each side that runs forward along a wire with the one that closes the wedge of material behind it.
fn pair_sides(wireframe: &Wireframe, wire: usize, looks_inward: impl Fn(Step) -> bool) -> Vec<[Step; 2]> {
    let steps = (0..wireframe.wires[wire].sides.len()).map(|side| Step { wire, side });
    let (mut backward, forward): (Vec<_>, Vec<_>) = steps.partition(|&it| wireframe.side(it).is_reversed);
    if forward.len() == 1 {
        return vec![[forward[0], backward[0]]];
    }
    let path = &wireframe.wires[wire].path;
    let (middle, along) = (path.point(0.5), (path.point(0.501) - path.point(0.499)).normalize());
    // The direction from the edge into a face. It is probed a little way in, to tell apart faces that touch.
    let into = |step: Step| {
        let (side, sense) = (wireframe.side(step), if looks_inward(step) { -1.0 } else { 1.0 });
        let surface = &wireframe.surfaces[side.label as usize];
        let left =
            |point| surface.normal(point).cross(&along) * if side.is_reversed { -sense } else { sense };
        left(middle + left(middle) * 1e-2)
    };
    let wedge = |from: Step, to: Step| {
        along.dot(&into(to).cross(&into(from))).atan2(into(from).dot(&into(to))).rem_euclid(TAU)
    };
    let pair = |step: Step| {
        let nearest = (0..backward.len())
            .min_by(|&a, &b| wedge(step, backward[a]).total_cmp(&wedge(step, backward[b])))?;
        Some([step, backward.swap_remove(nearest)])
    };
    forward.into_iter().filter_map(pair).collect()
}

/// Gives each cavity to the smallest shell around it. The pieces of the mesh stand in for the shells.
fn bodies(
    mesh: &LabelledMesh,
    regions: &Regions,
    patches: &[Patch],
    shells: Vec<Vec<usize>>,
) -> Result<Vec<Body>, Failures> {
    let mut pieces = FxHashMap::<usize, (f64, Vec<[V3; 3]>)>::default();
    for (triangle, &region) in regions.of_triangle.iter().enumerate() {
        let (piece, corners) =
            (pieces.entry(regions.all[region].component).or_default(), mesh.corners(triangle));
        piece.1.push(corners);
        piece.0 += (corners[0] - piece.1[0][0]).dot(&mesh.area_vector(triangle)) / 3.0;
    }
    let region = |face: usize| &regions.all[patches[face].region];
    let pieces_of = |shell: &[usize]| -> Vec<_> {
        let components: IndexSet<_> = shell.iter().map(|&face| region(face).component).collect();
        components.iter().map(|component| &pieces[component]).collect()
    };
    let volume = |shell: &[usize]| pieces_of(shell).iter().map(|piece| piece.0).sum::<f64>();

    let (outer, cavities): (Vec<_>, Vec<_>) = shells.into_iter().partition(|shell| volume(shell) >= 0.0);
    let mut bodies: Vec<_> = outer.into_iter().map(Body::new).collect();
    for cavity in cavities {
        let triangles = |body: &Body| pieces_of(&body.shell).into_iter().flat_map(|piece| &piece.1);
        let is_around = |body: &&mut Body| winding(triangles(body), region(cavity[0]).sample) > 0.25;
        let around =
            bodies.iter_mut().filter(is_around).min_by(|a, b| volume(&a.shell).total_cmp(&volume(&b.shell)));
        around
            .ok_or_else(|| vec![cavity.iter().map(|&face| patches[face].label).collect()])?
            .cavities
            .push(cavity);
    }
    Ok(bodies)
}

/// How often the triangles wind around `point`: the sum of their solid angles, in whole spheres.
fn winding<'t>(triangles: impl Iterator<Item = &'t [V3; 3]>, point: V3) -> f64 {
    let half_angle = |corners: &[V3; 3]| {
        let [a, b, c] = corners.map(|corner| (corner - point).try_normalize(0.0).unwrap_or_default());
        a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    triangles.map(half_angle).sum::<f64>() / TAU
}
