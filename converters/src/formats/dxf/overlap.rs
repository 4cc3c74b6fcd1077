//! Cuts overlapping shapes apart, since DXF would show a hole wherever two overlap.

use kurbo::Rect;

use crate::WriteError;
use crate::shared::drawing::area::{self, Island, Ring};
use crate::shared::drawing::regions::NEGLIGIBLE;
use crate::shared::drawing::sheet::Sheet;

/// Cuts from each patch what later ones cover, and tells whether there was any such.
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
    rings.iter().map(|ring| area::signed_area(ring)).sum()
}

/// For each box, the later ones that it meets. Sweeps from left to right, so as not to try every pair.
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
