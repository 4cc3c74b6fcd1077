//! Collects what is drawn on one layer of a drawing or block, and turns it into objects.

use std::sync::Arc;

use indexmap::IndexMap;
use scadkit_objects::geometry::Geometry;
use scadkit_objects::{GeometryError, Mesh, Object, Region, Units};

use super::contour::{Contour, Nest, is_near, nest, total_area};
use super::fields::{Fault, Xyz};
use super::fills::Fill;
use super::loops::{self, Loop, Shapes};
use super::path::{Path, Segment, diagonal};
use super::style::Pen;
use crate::interface::limits::Budget;
use crate::interface::notes::Losses;
use crate::shared::drawing::area;
use crate::shared::meshes::Welder;

/// Ends that are this many millimetres apart still meet. Files in inches often have only four decimals.
const GAP: f64 = 0.005;
/// In a tiny drawing, the gap is at most this share of the layer's size.
const RELATIVE_GAP: f64 = 1e-4;
/// A layer with more curves than this gets coarser meshes, so that a perforated sheet stays small.
const FINE_CURVES: f64 = 100.0;
const COARSEST: f64 = 100.0;

/// The member of a filled region that names its pattern.
const HATCH: &str = "hatch";

/// The contents of a layer, in millimetres.
#[derive(Default)]
pub(super) struct LayerContents {
    /// The curves that may form loops with others of the same pen.
    pub paths: IndexMap<Pen, Vec<Path>>,
    /// The filled areas, each with the name of its pattern.
    pub fills: Vec<(Fill, Pen, String)>,
    /// The 3DFACE entities, of which each pen makes one mesh.
    pub faces: IndexMap<Pen, Vec<Vec<Xyz>>>,
    pub finished: Vec<Arc<Object>>,
}

impl LayerContents {
    /// Makes the objects. `points` is the budget for the corners of their meshes.
    pub fn into_objects(self, points: &mut Budget, losses: &mut Losses) -> Result<Vec<Arc<Object>>, Fault> {
        let boundaries = self.fills.iter().flat_map(|(fill, ..)| &fill.boundaries);
        let segments = self.paths.values().flatten().chain(boundaries).flat_map(Path::segments);
        let curved = segments.filter(|segment| !matches!(segment, Segment::Line(..))).count();
        let coarseness = (curved as f64 / FINE_CURVES).clamp(1.0, COARSEST);
        let mut contour = |path: Path, pen| {
            let corners = path.flatten(coarseness)?;
            points.spend(corners.len() as u64)?;
            Ok::<_, Fault>(Contour::new(path, &corners, pen))
        };

        // Close what can be closed, and keep the rest as curves.
        let size = diagonal(self.paths.values().flatten().flat_map(Path::samples));
        let gap = GAP.min(RELATIVE_GAP * size).max(1e-9);
        let (mut contours, mut curves) = (Vec::new(), Vec::new());
        for (pen, mut paths) in self.paths {
            let (count, mut shapes) = (paths.len(), Shapes::new(gap));
            paths.retain(|path| shapes.is_new(path));
            let mut has_duplicates = paths.len() < count;
            let (mut is_used, mut outlines) = (vec![false; paths.len()], Shapes::new(gap));
            for Loop { path, parts } in loops::find(&paths, gap)? {
                // A loop of separate lines may repeat a closed polyline.
                if !outlines.is_new(&path) {
                    has_duplicates = true;
                } else if let Some(contour) = contour(path, pen)?.filter(Contour::is_simple) {
                    contours.push(contour);
                } else {
                    continue;
                }
                parts.into_iter().for_each(|part| is_used[part] = true);
            }
            for (path, _) in paths.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
                curves.push(curve(path, pen, 0.0)?);
            }
            if has_duplicates {
                losses.add("duplicates of curves that lie on top of each other");
            }
        }
        let drawn = nest(&contours, usize::MAX);
        let mut regions = drawn.iter().map(Nest::to_region).collect::<Result<Vec<_>, _>>()?;

        for (fill, pen, pattern) in self.fills {
            let boundaries = fill.boundaries.into_iter().filter_map(|path| contour(path, pen).transpose());
            let boundaries = boundaries.collect::<Result<Vec<_>, _>>()?;
            if boundaries.is_empty() {
                losses.add("fills without an area");
            }
            let (nests, first) = (nest(&boundaries, fill.deepest), regions.len());
            if let Some(untangled) = untangle(&boundaries, &nests).filter(|_| fill.deepest == usize::MAX) {
                regions.extend(untangled?);
            } else {
                for nest in &nests {
                    // A hatch usually fills a loop that is drawn too, and the two are one region.
                    match drawn.iter().position(|other| is_same(nest, other)) {
                        Some(index) => _ = regions[index].base.members.insert(HATCH, pattern.as_str()),
                        None => regions.push(nest.to_region()?),
                    }
                }
            }
            for region in &mut regions[first..] {
                region.base.members.insert(HATCH, pattern.as_str());
            }
        }

        let mut objects: Vec<_> = regions.into_iter().map(Into::into).chain(curves).collect();
        for (pen, faces) in self.faces {
            objects.extend(mesh(&faces, pen, losses)?);
        }
        objects.extend(self.finished);
        Ok(objects)
    }
}

fn is_same(a: &Nest, b: &Nest) -> bool {
    let (first, second) = (a.outline, b.outline);
    first.pen.color == second.pen.color
        && is_near(first.area, second.area)
        && (first.center() - second.center()).norm() <= RELATIVE_GAP * first.bounds.size().max_side()
        && is_near(first.bounds.width(), second.bounds.width())
        && a.holes.len() == b.holes.len()
        && is_near(a.area(), b.area())
}

/// The regions of a fill whose boundaries cross, or `None` if its `nests` already are what it fills.
fn untangle(boundaries: &[Contour], nests: &[Nest]) -> Option<Result<Vec<Region>, GeometryError>> {
    let first = boundaries.first().filter(|first| boundaries.len() > 1 || !first.is_simple())?;
    let rings: Vec<_> = boundaries.iter().map(|boundary| boundary.ring.clone()).collect();
    let islands = area::even_odd(&rings).ok()?;
    let is_tangled = !is_near(total_area(&islands), nests.iter().map(Nest::area).sum());
    is_tangled.then(|| islands.into_iter().map(|island| first.view.region(island, first.pen)).collect())
}

/// A curve that is `width` millimetres wide, or else has the lineweight of its pen.
pub(super) fn curve(path: &Path, pen: Pen, width: f64) -> Result<Arc<Object>, GeometryError> {
    let mut object = Geometry::Curve(path.to_curve()?).to_object(Units::Millimeters);
    pen.stroke(object.base_mut(), width);
    Ok(object.into())
}

/// The mesh of `polygons`, unless none of them has three different corners.
pub(super) fn mesh(
    polygons: &[Vec<Xyz>],
    pen: Pen,
    losses: &mut Losses,
) -> Result<Option<Arc<Object>>, GeometryError> {
    let (mut welder, mut faces) = (Welder::with_capacity(polygons.len()), Vec::new());
    for polygon in polygons {
        let mut corners = polygon.clone();
        corners.dedup();
        if corners.first() == corners.last() {
            corners.pop();
        }
        if corners.len() < 3 {
            losses.add("faces with fewer than three corners");
        } else {
            faces.push(Vec::from_iter(corners.into_iter().map(|corner| welder.index_of(corner.into()))));
        }
    }
    let mut mesh = Mesh::from_faces(welder.positions, &faces)?;
    pen.paint(&mut mesh.base);
    Ok((!faces.is_empty()).then(|| mesh.into()))
}
