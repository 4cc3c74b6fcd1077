//! Adjusts the matrices of instance proxies for connectors that would misplace them.
//!
//! Blender ignores the divisor in a matrix, so it is applied. The connectors that expand instances, such as
//! Revit's, collect the matrices around an object in a set, which drops one that equals an outer one. A
//! chain of `translate([10, 0, 0])` then collapses. So equal matrices at different depths are made to differ
//! in the last bits of one number. The true matrix goes into `scadkitOriginal`.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use scadkit_objects::Transform;

use super::{ORIGINAL, TRANSFORM};
use crate::formats::speckle::record::{Node, Record};

/// `instances` are proxies, each with the number of definitions around it.
pub fn adjust(records: &mut [Record<'_>], instances: &[(usize, i64)]) {
    let key = |rows: [f64; 16]| rows.map(|entry| (entry + 0.0).to_bits());
    let normalized = |rows| Transform::from(Transform::from_rows(rows).matrix()).to_rows();

    // Only the matrices inside definitions can be repeated, and most instances are often outside.
    let mut depths_of = FxHashMap::<_, BTreeSet<i64>>::default();
    for is_inside in [true, false] {
        for &(instance, depth) in instances.iter().filter(|(_, depth)| (*depth > 0) == is_inside) {
            let Some(rows) = rows_of(&records[instance]).map(normalized) else { continue };
            if is_inside || depths_of.contains_key(&key(rows)) {
                depths_of.entry(key(rows)).or_default().insert(depth);
            }
        }
    }
    depths_of.remove(&key(Transform::identity().to_rows()));

    for &(instance, depth) in instances {
        let record = &mut records[instance];
        let Some(original) = rows_of(record) else { continue };
        let mut rows = normalized(original);
        let outer = depths_of.get(&key(rows)).map_or(0, |depths| depths.range(..depth).count());
        if let Some(largest) = rows[..12].iter_mut().max_by(|a, b| a.abs().total_cmp(&b.abs())) {
            *largest = f64::from_bits(largest.to_bits() + outer as u64);
        }
        if rows != original {
            record.set(TRANSFORM, Node::Floats(rows.to_vec().into()));
            if record.position(ORIGINAL).is_none() {
                record.set(
                    ORIGINAL,
                    Node::Map(vec![(TRANSFORM.into(), Node::Floats(original.to_vec().into()))]),
                );
            }
        }
    }
}

fn rows_of(proxy: &Record<'_>) -> Option<[f64; 16]> {
    let Node::Floats(rows) = proxy.field(TRANSFORM)? else { return None };
    (**rows).try_into().ok()
}
