//! Levels, groups and systems, as lists of proxies on the root.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use serde_json::{Value as Json, json};

use super::Reader;
use crate::ReadError;
use crate::formats::speckle::bundle::groupings::{
    GROUPINGS, Grouping, IMPLIED, INDIRECT, LEVELS, OBJECTS, PARENT, PROPERTIES, SUBTYPE, VALUE,
};
use crate::formats::speckle::bundle::properties::Properties;
use crate::formats::speckle::bundle::spec::{DATA_OBJECT, NodeKind, Relation};
use crate::formats::speckle::names;

/// The application ids of the objects of each node, in order.
type Memberships<'f> = BTreeMap<i32, IndexSet<&'f str>>;

impl<'f> Reader<'f> {
    /// The containers that make up the tree of collections, as opposed to those that are only groups.
    pub(super) fn collections(&self) -> Result<BTreeSet<i32>, ReadError> {
        let graph = self.graph;
        let mut pending: BTreeSet<_> = graph.nodes_of(NodeKind::Container).collect();
        for grouping in &GROUPINGS {
            self.nodes_of(grouping)?.iter().for_each(|node| _ = pending.remove(node));
        }
        pending.extend(graph.all_edges(Relation::InCollection).map(|(_, edge)| edge.target));
        let mut collections = BTreeSet::new();
        while let Some(node) = pending.pop_first() {
            if collections.insert(node) {
                pending.extend(self.referred(node, NodeKind::Container)?);
            }
        }
        Ok(collections)
    }

    /// Each list that has any proxies, by its name.
    pub(super) fn proxy_lists(&mut self, collections: &BTreeSet<i32>) -> Result<Properties, ReadError> {
        let mut lists = Properties::new();
        for grouping in &GROUPINGS {
            let proxies = self.proxies(grouping, collections)?;
            if !proxies.is_empty() {
                lists.insert(grouping.list.to_owned(), proxies.into());
            }
        }
        Ok(lists)
    }

    /// The nodes that the relation of a grouping leads to, and the others of its kind.
    fn nodes_of(&self, grouping: &Grouping) -> Result<BTreeSet<i32>, ReadError> {
        let graph = self.graph;
        if *grouping == LEVELS {
            return Ok(graph.nodes_of(NodeKind::Level).collect());
        }
        let mut nodes: BTreeSet<_> =
            graph.all_edges(grouping.relation).map(|(_, edge)| edge.target).collect();
        for node in graph.nodes_of(NodeKind::Container) {
            if graph.nodes[&node].optional("subtype")?.is_some_and(|it| grouping.subtypes.contains(&it)) {
                nodes.insert(node);
            }
        }
        Ok(nodes)
    }

    fn proxies(&mut self, grouping: &Grouping, collections: &BTreeSet<i32>) -> Result<Vec<Json>, ReadError> {
        let direct = self.direct_members(grouping.relation)?;
        let mut proxies = BTreeMap::new();
        for node in self.nodes_of(grouping)? {
            // A container that only the tree of collections uses is no group, whatever its subtype.
            if direct.contains_key(&node) || !collections.contains(&node) {
                proxies.extend(self.proxy(grouping, node)?.map(|proxy| (node, proxy)));
            }
        }
        let parents = if *grouping == LEVELS { BTreeMap::new() } else { self.nest(&mut proxies)? };

        // Connectors expect an object in every group around it. The containers are known to have no cycle.
        let mut all = direct.clone();
        for (node, objects) in &direct {
            for &outer in std::iter::successors(parents.get(node), |node| parents.get(node)) {
                self.values.budget.spend(weight(objects))?;
                all.entry(outer).or_default().extend(objects);
            }
        }
        for (node, proxy) in &mut proxies {
            let objects = Vec::from_iter(all.remove(node).unwrap_or_default());
            // A proxy has its own list only if the relations could not say all of it.
            if !proxy.contains_key(OBJECTS) {
                let indirect = &objects[direct.get(node).map_or(0, IndexSet::len)..];
                proxy.insert(OBJECTS.to_owned(), objects.as_slice().into());
                proxy.extend((!indirect.is_empty()).then(|| (INDIRECT.to_owned(), indirect.into())));
            }
        }
        Ok(proxies.into_values().map(Json::from).collect())
    }

    fn direct_members(&mut self, relation: Relation) -> Result<Memberships<'f>, ReadError> {
        let mut edges: Vec<_> = self.graph.all_edges(relation).collect();
        edges.sort_by_key(|&(object, edge)| (edge.place, object));
        let mut members = Memberships::new();
        for (object, edge) in edges {
            let id = self.application_id(object)?;
            members.entry(edge.target).or_default().insert(id);
        }
        Ok(members)
    }

    /// Names the parent of each proxy that has one, and returns the parents by node.
    fn nest(&mut self, proxies: &mut BTreeMap<i32, Properties>) -> Result<BTreeMap<i32, i32>, ReadError> {
        let mut parents = BTreeMap::new();
        for node in Vec::from_iter(proxies.keys().copied()) {
            let Some(parent) = self.referred(node, NodeKind::Container)? else { continue };
            let id = proxies.get(&parent).and_then(|parent| parent.get("applicationId")).cloned();
            if let Some((id, proxy)) = id.zip(proxies.get_mut(&node)) {
                self.values.budget.spend(weight(id.as_str().as_slice()))?;
                proxy.insert(PARENT.to_owned(), id);
                parents.insert(node, parent);
            } else {
                self.unread.add("the place of groups inside containers of other kinds");
            }
        }
        Ok(parents)
    }

    /// The proxy for a node, without its objects. A node that scadkit wrote has the members of its proxy
    /// as properties, and another has only its columns.
    fn proxy(&mut self, grouping: &Grouping, node: i32) -> Result<Option<Properties>, ReadError> {
        let row = self.graph.nodes[&node];
        let mut proxy = self.values.of_node(node)?;
        if proxy.contains_key(IMPLIED) {
            return Ok(None);
        }
        self.values.budget.spend(row.weight())?;
        let looks = [Relation::NodeHasMaterial, Relation::NodeHasColor];
        if looks.iter().any(|&relation| !self.graph.edges(relation, node).is_empty()) {
            self.unread.add("the materials and colours of levels and groups");
        }
        let name = row.optional::<&str>("name")?.unwrap_or_default();
        if !proxy.contains_key(names::TYPE) {
            proxy.insert(names::TYPE.to_owned(), grouping.proxy_type.into());
            proxy.insert("applicationId".to_owned(), format!("scadkit-node-{node}").into());
        }
        if *grouping != LEVELS {
            proxy.entry("name").or_insert(name.into());
            let subtype = row.optional::<&str>("subtype")?.filter(|it| grouping.subtypes.first() != Some(it));
            proxy.extend(subtype.map(|subtype| (SUBTYPE.to_owned(), subtype.into())));
        } else if !proxy.contains_key(VALUE) {
            let level = json!({
                names::TYPE: DATA_OBJECT,
                "name": name,
                "elevation": row.optional::<f64>("elevation")?,
                "units": row.optional::<&str>("units")?.or(self.units),
            });
            proxy.insert(VALUE.to_owned(), level);
        }
        // Speckle's SDKs require these two members of a data object, even if they are empty.
        if let Some(Json::Object(level)) = proxy.get_mut(VALUE)
            && level.get(names::TYPE).is_some_and(|type_chain| type_chain == DATA_OBJECT)
        {
            level.entry(names::DISPLAY_VALUE[0]).or_insert(json!([]));
            level.entry(PROPERTIES).or_insert(json!({}));
        }
        Ok(Some(proxy))
    }

    /// The application id of an object, for one more mention of it.
    pub(super) fn application_id(&mut self, object: i32) -> Result<&'f str, ReadError> {
        let id = self.graph.objects[&object].get("application_id")?;
        self.values.budget.spend(weight(&[id]))?;
        Ok(id)
    }
}

/// As how many values some texts count toward the limit. It is never zero, so that each step costs.
fn weight<'t>(texts: impl IntoIterator<Item = &'t &'t str>) -> u64 {
    texts.into_iter().map(|text| 1 + (text.len() / size_of::<f64>()) as u64).sum::<u64>().max(1)
}
