//! Lists the detached records of a model, and encodes them in order.

use std::io::{self, Write};
use std::mem;
use std::ops::Range;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::closures::{Closures, References};
use super::ids::{Id, Ids};
use super::variants::{Expansion, Variant};
use super::views::{Closure, Context, ObjectView};
use crate::formats::speckle::family::VariantId;
use crate::formats::speckle::order::writing_order;
use crate::formats::speckle::record::{Extent, Link, Record};
use crate::shared::pipe::{PipeWriter, write_piped};
use crate::{Limit, Limits, WriteError, WriteOptions};

/// A record or a variant at the top level of the file.
#[derive(Clone, Copy)]
struct Listed {
    record: usize,
    variant: Option<VariantId>,
    /// The fewest references that lead to it from the root.
    depth: u32,
}

pub struct Document<'a> {
    records: Vec<Record<'a>>,
    variants: Vec<Variant<'a>>,
    ids: Ids,
    /// By id, from the root outward. The order depends on nothing but the content.
    listed: IndexMap<Id, Listed, FxBuildHasher>,
    closures: Closures,
    inline: bool,
    /// How deep the values of an object nest.
    depth: usize,
}

impl<'a> Document<'a> {
    pub fn new(
        records: Vec<Record<'a>>,
        variants: Vec<Variant<'a>>,
        root: usize,
        options: &WriteOptions,
    ) -> Result<Self, WriteError> {
        let order = writing_order(&records, root)?;
        let depth = check_limits(&records, variants.len(), &order, options)?;
        let ids = Ids::new(&records, &variants, &order);
        drop(order);
        let (listed, references) = list(&records, variants.len(), &ids, root);
        let closures = Closures::new(references);
        Ok(Self { records, variants, ids, listed, closures, inline: options.inline, depth })
    }

    /// The ids of the objects at the top level, the root's first.
    #[cfg(feature = "server")]
    pub fn ids(&self) -> impl ExactSizeIterator<Item = String> {
        self.listed.keys().map(Id::to_string)
    }

    /// Writes the object that has this position among the [`ids`](Self::ids) as JSON.
    #[cfg(feature = "server")]
    pub fn write_object(&self, position: usize, out: &mut impl Write) -> io::Result<()> {
        Ok(serde_json::to_writer(out, &self.object(position, &mut Expansion::default()))?)
    }

    /// One object to a line, so that line-based tools work on the file.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (open, close) = if self.inline { ("", "\n") } else { ("[", "]\n") };
        let may_use_pool = self.may_use_pool();
        write_piped(out, self.depth, |out| {
            out.write_all(open.as_bytes())?;
            self.encode_all(out, may_use_pool, |object, out| {
                out.write_all(if object.is_root { "" } else { ",\n" }.as_bytes())?;
                Ok(serde_json::to_writer(out, object)?)
            })?;
            out.write_all(close.as_bytes())
        })
    }

    pub fn write_message_pack(&self, out: &mut dyn Write) -> io::Result<()> {
        let may_use_pool = self.may_use_pool();
        write_piped(out, self.depth, |out| {
            if !self.inline {
                rmp::encode::write_array_len(out, self.listed.len() as u32)?;
            }
            self.encode_all(out, may_use_pool, |object, out| {
                rmp_serde::encode::write(out, object).map_err(io::Error::other)
            })
        })
    }

    /// The threads of rayon's pool have the usual stack. And if the caller is one of them, all others may be waiting
    /// for their encoders as well.
    fn may_use_pool(&self) -> bool {
        self.depth <= Limits::default().nesting && rayon::current_thread_index().is_none()
    }

    /// Encodes the listed objects in order. Long runs of variants, which are small, are encoded on all cores.
    fn encode_all(
        &self,
        out: &mut PipeWriter,
        may_use_pool: bool,
        encode: impl Fn(&ObjectView<'_>, &mut PipeWriter) -> io::Result<()> + Sync,
    ) -> io::Result<()> {
        const TASK: usize = 256;
        let encode_range = |positions: Range<usize>, out: &mut PipeWriter| {
            let mut expansion = Expansion::default();
            positions.into_iter().try_for_each(|position| encode(&self.object(position, &mut expansion), out))
        };
        let (mut buffers, mut next) = (Vec::from_iter((0..16).map(|_| PipeWriter::default())), 0);
        while next < self.listed.len() {
            let ahead = self.listed.as_slice()[next..].values().take(buffers.len() * TASK);
            let variants = ahead.take_while(|listed| listed.variant.is_some()).count();
            let (start, tasks) = (next, variants / TASK);
            if tasks < 2 || !may_use_pool {
                next += variants.max(1);
                encode_range(start..next, out)?;
                continue;
            }
            next += tasks * TASK;
            let ranges =
                (0..tasks).into_par_iter().map(|task| start + task * TASK..start + (task + 1) * TASK);
            ranges.zip(&mut buffers).try_for_each(|(positions, buffer)| encode_range(positions, buffer))?;
            buffers[..tasks].iter_mut().try_for_each(|buffer| out.append(buffer))?;
        }
        Ok(())
    }

    /// If the object is a variant, its records are made in `expansion`.
    fn object<'d>(&'d self, position: usize, expansion: &'d mut Expansion<'a>) -> ObjectView<'d> {
        let with_id = |&(place, depth): &(u32, u32)| (self.listed.keys()[place as usize], depth);
        let closure = match position {
            _ if self.inline => None,
            0 => Some(self.listed.iter().skip(1).map(|(&id, listed)| (id, listed.depth)).collect()),
            _ => Some(self.closures.of(position).iter().map(with_id).collect::<Closure>())
                .filter(|it| !it.is_empty()),
        };
        let (id, Listed { record, variant, .. }) = (self.listed.keys()[position], self.listed[position]);
        let (record, transform) = match variant {
            Some(variant) => {
                expansion.fill(&self.records, self.variants[variant.index()]);
                (&expansion.instance, Some((self.ids.of_transform(variant), &expansion.transform)))
            }
            None => (&self.records[record], None),
        };
        let context = Context { records: &self.records, ids: &self.ids };
        ObjectView { context, id, record, transform, is_root: position == 0, closure }
    }
}

/// Refuses what would be too deep to read back, or too large once nested objects are repeated. Returns the depth.
fn check_limits(
    records: &[Record<'_>],
    variants: usize,
    order: &[usize],
    options: &WriteOptions,
) -> Result<usize, WriteError> {
    let limits = &options.limits;
    let mut extents = vec![Extent::default(); records.len()];
    let (mut is_used, mut is_variant_used) = (vec![false; records.len()], vec![false; variants]);
    let (mut budget, mut depth) = (limits.budget(Limit::RepeatedValues), 0);
    for &record in order {
        let extent = records[record]
            .extent(|link| if link.detached { Extent::REFERENCE } else { extents[link.record] });
        extents[record] = extent;
        let mut repeated = 0_u64;
        records[record].for_each_link(|link, _| {
            let nested = match link.variant {
                // A material is the only object that a variant repeats.
                Some(variant) if !mem::replace(&mut is_variant_used[variant.index()], true) => {
                    records[link.record].material().map(|(_, material)| material).filter(|it| !it.detached)
                }
                _ => Some(link).filter(|_| !link.detached && mem::replace(&mut is_used[link.record], true)),
            };
            repeated = repeated.saturating_add(nested.map_or(0, |nested| extents[nested.record].values));
        });
        depth = depth.max(extent.depth);
        limits.check(Limit::Nesting, extent.depth as u64)?;
        budget.spend(repeated)?;
    }
    Ok(depth)
}

/// The root and all detached records, breadth first, each id once; and which of them refer to which.
fn list(
    records: &[Record<'_>],
    variants: usize,
    ids: &Ids,
    root: usize,
) -> (IndexMap<Id, Listed, FxBuildHasher>, References) {
    let mut listed = IndexMap::with_capacity_and_hasher(variants + records.len(), FxBuildHasher);
    listed.insert(ids.of(Link::new(root, true)), Listed { record: root, variant: None, depth: 0 });
    let (mut references, mut first_variants) = (References::default(), FxHashMap::default());
    let (mut next, mut targets) = (0, Vec::new());
    while let Some((_, &Listed { record, variant, depth })) = listed.get_index(next) {
        // The variants of a prototype all refer to the same objects.
        let first = if variant.is_some() { *first_variants.entry(record).or_insert(next) } else { next };
        if first == next {
            for_each_reference(records, record, &mut |link| {
                let target = listed.entry(ids.of(link));
                targets.push(target.index() as u32);
                target.or_insert(Listed { record: link.record, variant: link.variant, depth: depth + 1 });
            });
            references.push(&mut targets);
        } else {
            references.push_like(first);
        }
        next += 1;
    }
    (listed, references)
}

fn for_each_reference(records: &[Record<'_>], record: usize, visit: &mut dyn FnMut(Link)) {
    records[record].for_each_link(|link, _| {
        if link.detached { visit(link) } else { for_each_reference(records, link.record, visit) }
    });
}
