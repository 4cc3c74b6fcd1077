//! Finds the solids of one part. Exact ones are put in place, and meshes get flat faces.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use scadkit_brep::{LabelledMesh, TraceError, V3, trace};
use scadkit_objects::geometry::{Solid, Transformable};
use scadkit_objects::{RenderMaterial, Transform, Units};

use crate::WriteError;
use crate::interface::notes::Losses;
use crate::shared::meshes::plan::Assembly;
use crate::shared::meshes::{BakedMesh, Welder, color_of, distinct_corners};

/// A solid in the coordinates of its product.
pub struct Shape<'a> {
    pub solid: Solid,
    pub name: &'a str,
    pub material: Option<&'a RenderMaterial>,
}

/// What the solids lack of the model.
#[derive(Default)]
pub struct Omissions {
    /// The parts that give no solid, each with the reason.
    pub parts: Losses,
    /// Whether a solid has one colour in place of several.
    pub has_lost_colors: bool,
}

/// The solids of `assembly`, whose lengths are in `units`.
pub fn shapes<'a>(
    assembly: &Assembly<'a>,
    units: Units,
    omissions: &mut Omissions,
) -> Result<Vec<Shape<'a>>, WriteError> {
    let mut shapes = Vec::new();
    let mut keep = |solid: Result<Solid, String>, name: &'a str, material| match solid {
        Ok(solid) if !solid.bodies.is_empty() => shapes.push(Shape { solid, name, material }),
        Ok(_) => omissions.parts.add_found(format_args!("`{}` (it has no volume)", name.escape_debug())),
        Err(fault) => omissions.parts.add_found(format_args!("`{}` ({fault})", name.escape_debug())),
    };
    for baked in &assembly.solids {
        let solid = baked.solid.transformed(&baked.transform).map_err(|it| it.to_string());
        keep(solid, baked.name, baked.material);
    }

    let to_units = Transform::scaling([Units::Millimeters.factor_to(units); 3]);
    let in_units = |traced: Result<Solid, TraceError>| {
        traced.map_err(|it| it.to_string())?.transformed(&to_units).map_err(|it| it.to_string())
    };
    let mut open = Vec::new();
    for baked in assembly.meshes.iter().filter(|baked| baked.mesh.triangle_count() > 0) {
        omissions.has_lost_colors |= !baked.mesh.colors().is_empty();
        match flat_solid(&[*baked], units)? {
            Err(TraceError::Open) => open.push(*baked),
            traced => keep(in_units(traced), baked.name, baked.material),
        }
    }
    // Many files have a mesh for each face or colour of a solid, which close only together.
    for group in touching_groups(&open)? {
        let BakedMesh { name, material, .. } = group[0];
        omissions.has_lost_colors |=
            group.iter().any(|it| it.material.map(color_of) != material.map(color_of));
        keep(in_units(flat_solid(&group, units)?), name, material);
    }
    Ok(shapes)
}

/// Groups the meshes that are connected by common vertices.
fn touching_groups<'a>(meshes: &[BakedMesh<'a>]) -> Result<Vec<Vec<BakedMesh<'a>>>, WriteError> {
    let (mut welder, mut first_users, mut connected) =
        (Welder::default(), Vec::new(), UnionFind::new(meshes.len()));
    for (position, baked) in meshes.iter().enumerate() {
        for vertex in baked.vertices() {
            let vertex = welder.index_of(vertex?) as usize;
            first_users.resize(welder.positions.len(), position);
            connected.union(first_users[vertex], position);
        }
    }
    let mut groups = IndexMap::<_, Vec<_>>::new();
    for (position, baked) in meshes.iter().enumerate() {
        groups.entry(connected.find(position)).or_default().push(*baked);
    }
    Ok(groups.into_values().collect())
}

/// The solid that `meshes` bound together, in millimetres.
fn flat_solid(meshes: &[BakedMesh<'_>], units: Units) -> Result<Result<Solid, TraceError>, WriteError> {
    let (mut welder, mut triangles) = (Welder::default(), Vec::new());
    for baked in meshes {
        let welded = baked.vertices().map(|vertex| Ok(welder.index_of(vertex?)));
        let welded: Vec<_> = welded.collect::<Result<_, WriteError>>()?;
        let corners = baked.triangles().map(|triangle| triangle.map(|corner| welded[corner as usize]));
        triangles.extend(corners.filter_map(distinct_corners));
    }
    if triangles.is_empty() {
        return Ok(Err(TraceError::Tangled));
    }
    let factor = units.factor_to(Units::Millimeters);
    let vertices = welder.positions.into_iter().map(|position| V3::from(position) * factor).collect();
    let mut mesh = LabelledMesh::new(vertices, triangles);

    // A mesh that is inside out has a negative volume, and is turned.
    let apex = mesh.corners(0)[0];
    let cone = |triangle| (mesh.corners(triangle)[0] - apex).dot(&mesh.area_vector(triangle));
    if (0..mesh.triangles.len()).map(cone).sum::<f64>() < 0.0 {
        mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    Ok(trace(&mesh).map(|traced| traced.solid))
}
