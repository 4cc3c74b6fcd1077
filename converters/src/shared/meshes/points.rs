//! Points that are no corners of faces, for the formats that can hold them and those that cannot.

use scadkit_objects::geometry::{Geometry, Pointcloud, Transformable};
use scadkit_objects::{Model, Object, Placed, Units};

use super::color_of;
use crate::WriteError;

/// The points and point clouds of a model, in place. Those without colours take that of their material.
pub(crate) fn world_clouds(model: &Model, units: Units) -> Result<Vec<Pointcloud>, WriteError> {
    if model.counts().point_sets == 0 {
        return Ok(Vec::new());
    }
    let cloud_of = |placed: Placed<'_>| {
        let Object::Element(_) = placed.object else { return None };
        let (points, mut colors) = match Geometry::of(placed.object, placed.units) {
            Ok(Some(Geometry::Point(point))) => (vec![point.0], Vec::new()),
            Ok(Some(Geometry::Pointcloud(cloud))) => (cloud.points().to_vec(), cloud.colors().to_vec()),
            _ => return None,
        };
        if let Some(material) = placed.material {
            colors.resize(points.len(), color_of(material));
        }
        Some(Pointcloud::new(points, colors, Vec::new()).and_then(|it| it.transformed(&placed.transform)))
    };
    let clouds: Result<_, _> = model.resolve(units).filter_map(cloud_of).collect();
    clouds.map_err(|error| WriteError::Unrepresentable(error.to_string()))
}

/// Whether an object is a point or a point cloud, which a model stores as elements.
pub(super) fn are_points(placed: &Placed<'_>) -> bool {
    matches!(
        Geometry::of(placed.object, placed.units),
        Ok(Some(Geometry::Point(_) | Geometry::Pointcloud(_)))
    )
}

/// Refuses a model of nothing but points and curves, which would give an empty file in a format for faces.
pub(crate) fn require_faces(model: &Model, format: &str) -> Result<(), WriteError> {
    let (what, keepers) = match model.counts() {
        counts if counts.triangles > 0 => return Ok(()),
        counts if counts.curves > 0 => ("curves", "DXF, SVG, glTF"),
        counts if counts.point_sets > 0 => ("points", "PLY, glTF"),
        _ => return Ok(()),
    };
    Err(WriteError::Unrepresentable(format!(
        "the model has {what} but no faces, and {format} is written with faces only; {keepers} and JSON keep {what}"
    )))
}
