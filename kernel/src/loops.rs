//! Links the sides of a face into closed loops.

use crate::polyhedron::Side;

/// The vertices of each loop. As many of the `sides` must arrive at each vertex as leave it.
pub(crate) fn loops(mut sides: Vec<Side>) -> Vec<Vec<u32>> {
    sides.sort_unstable();
    let (mut loops, mut is_used) = (vec![], vec![false; sides.len()]);
    for start in 0..sides.len() {
        let (mut corners, mut next) = (vec![], Some(start).filter(|&start| !is_used[start]));
        while let Some(side) = next {
            let [from, to] = sides[side];
            is_used[side] = true;
            corners.push(from);
            let leaving =
                (sides.partition_point(|it| it[0] < to)..sides.len()).take_while(|&it| sides[it][0] == to);
            next = leaving.filter(|_| to != corners[0]).find(|&it| !is_used[it]);
        }
        loops.extend(Some(corners).filter(|corners| corners.len() >= 3));
    }
    loops
}
