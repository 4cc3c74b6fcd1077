//! Finds the proxies of levels, groups and systems among the members of the root.

use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_objects::{Base, Element, Object, Value};

use super::members::is_data;
use crate::formats::speckle::bundle::groupings::{
    GROUPINGS, Grouping, INDIRECT, LEVELS, OBJECTS, PARENT, VALUE,
};
use crate::formats::speckle::order::leaves_first;

/// The type that group proxies had at first, which Speckle still reads.
const EARLY_GROUP_PROXY: &str = "Speckle.Core.Models.Instances.GroupProxy";

pub struct ProxyList<'m> {
    pub grouping: &'static Grouping,
    /// The member of the root that holds it.
    pub member: &'m str,
    pub proxies: Vec<Proxy<'m>>,
}

pub struct Proxy<'m> {
    pub base: &'m Base,
    pub objects: Vec<&'m str>,
    /// The value of a level proxy.
    pub level: Option<&'m Element>,
    /// The position in the list of the group that it lies in.
    pub parent: Option<usize>,
    /// Those of its objects that belong to it only through a group inside it.
    pub indirect: FxHashSet<&'m str>,
}

/// The lists that can become nodes. One that has anything unexpected in it stays a plain member, and so
/// is kept whole.
pub fn lists_of(root: &Base) -> Vec<ProxyList<'_>> {
    let list = |grouping: &'static Grouping| {
        let (member, value) =
            root.members.iter().find(|(name, _)| name.trim_start_matches('@') == grouping.list)?;
        let items = value.as_list().filter(|items| !items.is_empty() && is_data(member, value))?;
        let mut proxies = items.iter().map(|item| proxy(item, grouping)).collect::<Option<Vec<_>>>()?;
        if *grouping != LEVELS {
            find_parents(&mut proxies)?;
            find_indirect(&mut proxies);
        }
        Some(ProxyList { grouping, member, proxies })
    };
    GROUPINGS.iter().filter_map(list).collect()
}

fn proxy<'m>(item: &'m Value, grouping: &Grouping) -> Option<Proxy<'m>> {
    let base = &element(item)?.base;
    let objects = base.members.get(OBJECTS)?.as_list()?.iter().map(Value::as_str).collect::<Option<_>>()?;
    let level = if *grouping == LEVELS { Some(element(base.members.get(VALUE)?)?) } else { None };
    let fits = base.is_a(grouping.proxy_type) || base.is_a(EARLY_GROUP_PROXY);
    fits.then_some(Proxy { base, objects, level, parent: None, indirect: FxHashSet::default() })
}

fn element(value: &Value) -> Option<&Element> {
    let Value::Object(object) = value else { return None };
    if let Object::Element(element) = &**object { Some(element) } else { None }
}

/// Returns `None` if a group lies inside itself.
fn find_parents(proxies: &mut [Proxy<'_>]) -> Option<()> {
    let ids = proxies.iter().map(|proxy| proxy.base.application_id.as_deref());
    let positions: FxHashMap<_, _> =
        ids.zip(0..).filter_map(|(id, position)| Some((id?, position))).collect();
    for proxy in proxies.iter_mut() {
        proxy.parent = proxy.base.members.get(PARENT).and_then(|id| positions.get(id.as_str()?)).copied();
    }
    let count = proxies.len();
    leaves_first(count, 0..count, |proxy, needed| needed.extend(proxies[proxy].parent)).ok().map(drop)
}

/// The file may have been edited, so an object counts as indirect only if an inner group still has it.
fn find_indirect(proxies: &mut [Proxy<'_>]) {
    let mut inner = FxHashSet::default();
    for proxy in proxies.iter() {
        inner.extend(
            proxy.parent.iter().flat_map(|&parent| proxy.objects.iter().map(move |&id| (parent, id))),
        );
    }
    for (position, proxy) in proxies.iter_mut().enumerate() {
        let stated = proxy.base.members.get(INDIRECT).and_then(Value::as_list).unwrap_or_default();
        let ids = stated.iter().filter_map(Value::as_str);
        proxy.indirect = ids.filter(|&id| inner.contains(&(position, id))).collect();
    }
}
