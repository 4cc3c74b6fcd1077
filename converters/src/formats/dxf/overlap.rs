//! Cuts overlapping areas apart before they are written.
//!
//! Readers fill the outlines of a DXF file by the even-odd rule, so two overlapping squares would get a hole
//! where they overlap. The later square is therefore subtracted from the earlier one.

use kurbo::Rect;

use crate::WriteError;
use crate::shared::drawing::area;
use crate::shared::drawing::planar::clipper::Island;
use crate::shared::drawing::planar::{Ring, signed_area};
use crate::shared::drawing::regions::NEGLIGIBLE;
use crate::shared::drawing::sheet::Sheet;

/// Subtracts from each area the later ones that cover it, and returns whether anything was cut.
pub(super) fn remove_overlaps(sheet: &mut Sheet) -> Result<bool, WriteError> {
    let mut patches: Vec<_> = sheet.parts.values_mut().flatten().collect();
    let boxes: Vec<_> = patches.iter().map(|it| area::bounds(&it.rings).unwrap_or_default()).collect();
    let mut any_cut = false;
    for (index, later) in later_neighbours(&boxes).iter().enumerate().filter(|(_, it)| !it.is_empty()) {
        let cutters = later.iter().flat_map(|&other| &patches[other].rings);
        let rest = area::difference(&patches[index].rings, cutters)?;
        let rest: Vec<_> = rest.into_iter().flat_map(Island::into_rings).collect();
        if total_area(&patches[index].rings) - total_area(&rest) > NEGLIGIBLE {
            patches[index].rings = rest;
            any_cut = true;
        }
    }
    Ok(any_cut)
}

fn total_area(rings: &[Ring]) -> f64 {
    rings.iter().map(signed_area).sum()
}

/// For each box, the later boxes that overlap it. A sweep from left to right avoids testing every pair.
fn later_neighbours(boxes: &[Rect]) -> Vec<Vec<usize>> {
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by(|&a, &b| boxes[a].x0.total_cmp(&boxes[b].x0));
    let mut neighbours = vec![Vec::new(); boxes.len()];
    for (rank, &a) in order.iter().enumerate() {
        let in_reach = order[rank + 1..].iter().take_while(|&&b| boxes[b].x0 < boxes[a].x1);
        for &b in in_reach.filter(|&&b| boxes[a].overlaps(boxes[b])) {
            neighbours[a.min(b)].push(a.max(b));
        }
    }
    neighbours
}
