//! Puts records in an order that needs no recursion.

use smallvec::SmallVec;

use super::record::{Field, Node, Record};
use crate::WriteError;

/// The records that `root` leads to, each after those that it links to, and these in the order of the links.
pub fn writing_order(records: &[Record<'_>], root: usize) -> Result<Vec<usize>, WriteError> {
    order_by(records, root, |record, links| record.for_each_link(|link, _| links.push(link.record)))
}

/// The same as [`writing_order`], but with members taken by name, since a server changes their order.
pub fn canonical_order(records: &[Record<'_>], root: usize) -> Result<Vec<usize>, WriteError> {
    order_by(records, root, |record, links| add_links_by_name(&record.fields, links))
}

fn order_by(
    records: &[Record<'_>],
    root: usize,
    add_links: impl Fn(&Record<'_>, &mut Vec<usize>),
) -> Result<Vec<usize>, WriteError> {
    let links = |record: usize, links: &mut Vec<_>| {
        let start = links.len();
        add_links(&records[record], links);
        // The last is followed first.
        links[start..].reverse();
    };
    leaves_first(records.len(), [root], links)
        .map_err(|_| WriteError::Unrepresentable("an object contains itself".to_owned()))
}

fn add_links_by_name(fields: &[Field<'_>], links: &mut Vec<usize>) {
    fn add_links(node: &Node<'_>, links: &mut Vec<usize>) {
        match node {
            Node::Link(link) => links.push(link.record),
            Node::List(items) => items.iter().for_each(|item| add_links(item, links)),
            Node::Map(fields) => add_links_by_name(fields, links),
            _ => {}
        }
    }
    let can_link = |(_, node): &&Field<'_>| matches!(node, Node::Link(_) | Node::List(_) | Node::Map(_));
    let mut fields: SmallVec<[_; 8]> = fields.iter().filter(can_link).collect();
    fields.sort_unstable_by_key(|(name, _)| name);
    fields.into_iter().for_each(|(_, node)| add_links(node, links));
}

/// Those of `count` records that `starts` lead to, each after all that it links to.
/// `links` appends the links of a record to a list.
///
/// # Errors
/// The records along a cycle, the first one again at the end.
pub fn leaves_first(
    count: usize,
    starts: impl IntoIterator<Item = usize>,
    links: impl Fn(usize, &mut Vec<usize>),
) -> Result<Vec<usize>, Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Open,
        Done,
    }
    let mut states = vec![State::New; count];
    let mut order = Vec::with_capacity(count);
    let mut pending: Vec<_> = starts.into_iter().collect();
    // The open records, each with the length that `pending` has once its links are done.
    let mut path: Vec<(usize, usize)> = Vec::new();
    loop {
        while let Some((record, _)) = path.pop_if(|&mut (_, done_at)| done_at == pending.len()) {
            states[record] = State::Done;
            order.push(record);
        }
        let Some(record) = pending.pop() else { return Ok(order) };
        match states[record] {
            State::New => {
                states[record] = State::Open;
                path.push((record, pending.len()));
                links(record, &mut pending);
            }
            State::Open => {
                let cycle = path.iter().map(|&(open, _)| open).skip_while(|&open| open != record);
                return Err(cycle.chain([record]).collect());
            }
            State::Done => {}
        }
    }
}
