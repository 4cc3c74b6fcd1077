//! Finds the solids of one part. Exact ones are put in place, and meshes get flat faces.

use scadkit_brep::{LabelledMesh, TraceError, V3, trace};
use scadkit_objects::geometry::{Solid, Transformable};
use scadkit_objects::{RenderMaterial, Transform, Units};

use crate::WriteError;
use crate::interface::notes::Losses;
use crate::shared::meshes::plan::Assembly;
use crate::shared::meshes::{BakedMesh, Welder, distinct_corners};

/// A solid in the coordinates of its product.
pub struct Shape<'a> {
    pub solid: Solid,
    pub name: &'a str,
    pub material: Option<&'a RenderMaterial>,
}

/// The solids of `assembly`, whose lengths are in `units`. What gives none is added to `faults`.
pub fn shapes<'a>(
    assembly: &Assembly<'a>,
    units: Units,
    faults: &mut Losses,
) -> Result<Vec<Shape<'a>>, WriteError> {
    let mut shapes = Vec::new();
    let mut keep = |solid: Result<Solid, String>, name: &'a str, material| match solid {
        Ok(solid) => shapes.push(Shape { solid, name, material }),
        Err(fault) => faults.add_found(format_args!("`{}` ({fault})", name.escape_debug())),
    };
    for baked in &assembly.solids {
        keep(
            baked.solid.transformed(&baked.transform).map_err(|it| it.to_string()),
            baked.name,
            baked.material,
        );
    }

    let to_units = Transform::scaling([Units::Millimeters.factor_to(units); 3]);
    let in_units = |traced: Result<Solid, TraceError>| {
        traced.map_err(|it| it.to_string())?.transformed(&to_units).map_err(|it| it.to_string())
    };
    let mut open = Vec::new();
    for baked in assembly.meshes.iter().filter(|baked| baked.mesh.triangle_count() > 0) {
        match flat_solid(&[*baked], units)? {
            Err(TraceError::Open) => open.push(*baked),
            traced => keep(in_units(traced), baked.name, baked.material),
        }
    }
    // Many files have a mesh for each face or colour of a solid, which close only together.
    match flat_solid(&open, units)? {
        Ok(solid) if !open.is_empty() => keep(in_units(Ok(solid)), open[0].name, open[0].material),
        _ => open.iter().for_each(|baked| keep(in_units(Err(TraceError::Open)), baked.name, None)),
    }
    shapes.retain(|shape| !shape.solid.bodies.is_empty());
    Ok(shapes)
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

    let apex = mesh.corners(0)[0];
    let cone = |triangle| (mesh.corners(triangle)[0] - apex).dot(&mesh.area_vector(triangle));
    if (0..mesh.triangles.len()).map(cone).sum::<f64>() < 0.0 {
        mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    Ok(trace(&mesh).map(|traced| traced.solid))
}
