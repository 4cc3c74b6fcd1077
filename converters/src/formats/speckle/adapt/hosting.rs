//! Lists hosted objects beside their host, where the viewer would lose or repeat them inside it.
//!
//! The host says in `scadkitHosts` how many of the entries after it belong to it, and to which member:
//!
//! ```text
//! [wall {"@elements": [door {"@elements": [knob]}]}, roof]
//! [wall {"scadkitHosts": {"@elements": 2}}, door {"scadkitHosts": {"@elements": 1}}, knob, roof]
//! ```

use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::order::writing_order;
use crate::formats::speckle::read::Table;
use crate::formats::speckle::record::{Link, Node, Record};
use crate::interface::limits::Budget;
use crate::{Limit, Limits, ReadError, SpeckleForm, WriteError, WriteOptions};

/// About how many values a listed object takes, which is what counts against the limit.
const VALUES_PER_ENTRY: u64 = 32;

/// Rewrites `records`, of which the first `definitions` are definitions.
///
/// As proxies, the viewer ignores what an instance hosts, and repeats what a member of a definition
/// hosts. As blocks, it draws an element that an instance hosts in just one placement of a definition.
pub fn list_beside_hosts(
    records: &mut Vec<Record<'_>>,
    root: usize,
    definitions: usize,
    options: &WriteOptions,
) -> Result<(), WriteError> {
    let has_hosts = |record: &Record<'_>| hosted(record).is_some();
    let is_instance = |record: &Record<'_>| record.placed_definition().is_some();
    let is_proxies = options.speckle == SpeckleForm::Proxies;
    if !is_proxies && !records.iter().any(|record| has_hosts(record) && is_instance(record)) {
        return Ok(());
    }

    // Whether a record gives up what it hosts when it is listed in a definition.
    let order = writing_order(records, root)?;
    let mut yields = vec![false; records.len()];
    for &host in &order {
        let is_lost = |link: Link| {
            let guest = &records[link.record];
            yields[link.record] || (is_instance(&records[host]) && !is_instance(guest))
        };
        yields[host] = hosted(&records[host]).is_some_and(|(_, mut links)| is_proxies || links.any(is_lost));
    }

    let mut spreader = Spreader { records, budget: options.limits.budget(Limit::RepeatedValues) };
    for &owner in order.iter().filter(|&&owner| owner < definitions) {
        spreader.spread_lists(owner, true, |position, _| yields[position])?;
    }
    for &owner in order.iter().filter(|&&owner| is_proxies && owner >= definitions) {
        if !is_instance(&spreader.records[owner]) {
            spreader.spread_lists(owner, false, |_, record| is_instance(record))?;
        }
    }
    Ok(())
}

/// The member in which a record lists other objects, and the links in it.
fn hosted<'r>(record: &'r Record<'_>) -> Option<(&'static str, impl Iterator<Item = Link> + 'r)> {
    names::HOSTED.iter().find_map(|&name| {
        let list = record.field(name).filter(|list| list.is_list_of_links() && list.list_len() > Some(0))?;
        Some((name, list.listed_links()))
    })
}

struct Spreader<'r, 'a> {
    records: &'r mut Vec<Record<'a>>,
    budget: Budget,
}

enum Step {
    /// List an object, with the material that it gets from a collection which has given it up.
    List(Link, Option<Link>),
    /// Tell the host at this place in the list how many entries have followed it.
    Count(usize, &'static str),
}

impl Spreader<'_, '_> {
    fn spread_lists(
        &mut self,
        owner: usize,
        is_definition: bool,
        yields: impl Fn(usize, &Record<'_>) -> bool,
    ) -> Result<(), WriteError> {
        for position in 0..self.records[owner].fields.len() {
            let (name, list) = &self.records[owner].fields[position];
            let has_yielding =
                || list.listed_links().any(|link| yields(link.record, &self.records[link.record]));
            if names::lists_drawn_objects(name, is_definition) && list.is_list_of_links() && has_yielding() {
                let steps = list.listed_links().rev().map(|link| Step::List(link, None)).collect();
                self.records[owner].fields[position].1 = self.spread(steps, &yields)?;
            }
        }
        Ok(())
    }

    fn spread(
        &mut self,
        mut steps: Vec<Step>,
        yields: &impl Fn(usize, &Record<'_>) -> bool,
    ) -> Result<Node<'static>, WriteError> {
        let mut list: Vec<Link> = Vec::new();
        while let Some(step) = steps.pop() {
            let (link, inherited) = match step {
                Step::List(link, inherited) => (link, inherited),
                Step::Count(place, member) => {
                    let count = (member.into(), Node::Int((list.len() - place - 1) as i64));
                    self.records[list[place].record].set(names::HOSTS, Node::Map(vec![count]));
                    continue;
                }
            };
            let original = &self.records[link.record];
            let guests = hosted(original).filter(|_| yields(link.record, original));
            let guests = guests.map(|(member, links)| (member, Vec::from_iter(links)));
            if guests.is_none() && inherited.is_none() {
                list.push(link);
                continue;
            }

            // Other lists may hold the object too, so a copy is changed.
            let mut copy = original.clone();
            let own_material = original.material().map(|(_, material)| material);
            if let (None, Some(material)) = (own_material, inherited) {
                copy.set(names::MATERIAL[0], Node::Link(material));
            }
            if let Some((member, guests)) = guests {
                let is_collection = RecordKind::of(&copy.type_chain) == RecordKind::Collection;
                let passed_on = own_material.filter(|_| is_collection).or(inherited);
                let known = steps.len();
                steps.push(Step::Count(list.len(), member));
                steps.extend(guests.into_iter().rev().map(|guest| Step::List(guest, passed_on)));
                self.budget.spend(VALUES_PER_ENTRY * (steps.len() - known) as u64)?;
                // A collection has to have its `elements`.
                match is_collection {
                    true => copy.set(member, Node::List(Vec::new())),
                    false => drop(copy.remove(member)),
                }
            }
            list.push(Link { record: self.records.len(), ..link });
            self.records.push(copy);
        }
        Ok(Node::List(list.into_iter().map(Node::Link).collect()))
    }
}

/// Moves the objects that follow a host back into it, in the lists of all `owners`. Returns whether there
/// were any.
pub fn return_to_hosts(table: &mut Table<'_>, owners: &[usize], limits: &Limits) -> Result<bool, ReadError> {
    if owners.iter().all(|&record| guest_count(&table.entries[record].record).is_none()) {
        return Ok(false);
    }
    let mut budget = limits.budget(Limit::RepeatedValues);
    for &owner in owners {
        for position in 0..table.entries[owner].record.fields.len() {
            let list = &table.entries[owner].record.fields[position].1;
            let is_host = |link: Link| guest_count(&table.entries[link.record].record).is_some();
            if list.is_list_of_links() && list.listed_links().any(is_host) {
                let links: Vec<_> = list.listed_links().collect();
                table.entries[owner].record.fields[position].1 = gather(table, &links, &mut budget)?;
            }
        }
    }
    Ok(true)
}

fn guest_count(record: &Record<'_>) -> Option<(&'static str, usize)> {
    let Node::Map(counts) = record.field(names::HOSTS)? else { return None };
    let (name, count) = counts.first()?;
    let member = names::HOSTED.iter().find(|&member| name == member)?;
    Some((member, usize::try_from(count.as_i64()?).ok()?))
}

fn gather(table: &mut Table<'_>, links: &[Link], budget: &mut Budget) -> Result<Node<'static>, ReadError> {
    // From the end, so that a host finds its guests complete. Each is kept with its place in `links`.
    let mut done: Vec<(usize, Link)> = Vec::new();
    for (place, &link) in links.iter().enumerate().rev() {
        let Some((member, count)) = guest_count(&table.entries[link.record].record) else {
            done.push((place, link));
            continue;
        };
        let guests = std::iter::from_fn(|| done.pop_if(|(later, _)| *later - place <= count));
        let guests = Node::List(guests.map(|(_, guest)| Node::Link(guest)).collect());

        // Equal hosts are stored once, whatever follows them, so a copy is changed.
        let host = table.copy(link.record, budget)?;
        let record = &mut table.entries[host].record;
        record.remove(names::HOSTS);
        record.set(member, guests);
        done.push((place, Link { record: host, ..link }));
    }
    Ok(Node::List(done.into_iter().rev().map(|(_, link)| Node::Link(link)).collect()))
}
