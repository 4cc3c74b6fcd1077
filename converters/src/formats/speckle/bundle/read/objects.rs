//! The objects of the scene and of each definition, with those that they host inside them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::members::{add_members, take_type};
use crate::ReadError;
use crate::formats::speckle::bundle::spec::{DATA_OBJECT, NodeKind, Relation, Space, can_have_display};
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::order::leaves_first;
use crate::formats::speckle::record::{Extent, Link, Node, Record};

/// An object and what shows it. In a definition, there need be no object.
#[derive(Default)]
struct Item {
    object: Option<i32>,
    container: Option<i32>,
    geometries: Vec<i32>,
    placements: Vec<i32>,
}

/// Objects by the container that they are in.
pub type ObjectsByContainer<'f> = FxHashMap<Option<i32>, Vec<Node<'f>>>;

impl<'f> Reader<'f> {
    /// The objects that are in no definition.
    pub(super) fn scene(&mut self) -> Result<ObjectsByContainer<'f>, ReadError> {
        let graph = self.graph;
        let definitions = graph.nodes_of(NodeKind::Definition);
        let members: FxHashSet<_> =
            definitions.flat_map(|node| graph.targets(Relation::DefinesMember, node)).collect();
        let items = graph.objects.keys().filter(|object| !members.contains(object)).map(|&object| Item {
            object: Some(object),
            container: graph.targets(Relation::InCollection, object).next(),
            geometries: graph.targets(Relation::Display, object).collect(),
            placements: graph.targets(Relation::DisplayInstance, object).collect(),
        });
        self.assemble(&items.collect::<Vec<_>>())
    }

    /// The place of a member in its definition is what joins its object to its geometry.
    pub(super) fn definition_contents(&mut self, node: i32) -> Result<Vec<Node<'f>>, ReadError> {
        let mut items = BTreeMap::<i32, Item>::new();
        for edge in self.graph.edges(Relation::DefinesMember, node) {
            items.entry(edge.place).or_default().object = Some(edge.target);
        }
        for edge in self.graph.edges(Relation::Defines, node) {
            items.entry(edge.place).or_default().geometries.push(edge.target);
        }
        for edge in self.graph.edges(Relation::DefinesInstance, node) {
            items.entry(edge.place).or_default().placements.push(edge.target);
        }
        Ok(self.assemble(&Vec::from_iter(items.into_values()))?.remove(&None).unwrap_or_default())
    }

    fn assemble(&mut self, items: &[Item]) -> Result<ObjectsByContainer<'f>, ReadError> {
        let hosts = self.hosts(items);
        let mut hosted = vec![Vec::new(); items.len()];
        for (item, host) in hosts.iter().enumerate() {
            host.iter().for_each(|&host| hosted[host].push(item));
        }
        let order = leaves_first(items.len(), 0..items.len(), |item, needed| needed.extend(&hosted[item]))
            .map_err(|cycle| {
                self.graph.error(Space::Object, items[cycle[0]].object.unwrap_or(0), "it hosts itself")
            })?;

        let mut made = vec![Vec::new(); items.len()];
        for position in order {
            let item = &items[position];
            let hosted =
                hosted[position].iter().flat_map(|&inner| std::mem::take(&mut made[inner])).collect();
            made[position] = match item.object {
                Some(object) => {
                    let host = hosts[position].and_then(|host| items[host].object);
                    vec![self.object(object, item, host, hosted)?]
                }
                None => self.display(item)?,
            };
        }
        let mut contents = ObjectsByContainer::default();
        for (item, made) in items.iter().zip(made) {
            contents.entry(item.container).or_default().extend(made);
        }
        Ok(contents)
    }

    /// The position of the host of each item, if the two are in the same place.
    fn hosts(&mut self, items: &[Item]) -> Vec<Option<usize>> {
        let graph = self.graph;
        let objects =
            || items.iter().enumerate().filter_map(|(position, item)| Some((item.object?, position)));
        let positions: FxHashMap<_, _> = objects().collect();
        let mut hosts = vec![None; items.len()];
        for (object, position) in objects() {
            let other = |other| positions.get(&other).copied();
            let as_hosted =
                graph.targets(Relation::HostedOn, object).map(|host| (Some(position), other(host)));
            let as_parent =
                graph.targets(Relation::Subelement, object).map(|child| (other(child), Some(position)));
            for pair in as_hosted.chain(as_parent) {
                match pair {
                    (Some(inner), Some(host))
                        if items[inner].container.is_none_or(|own| Some(own) == items[host].container) =>
                    {
                        hosts[inner] = Some(host);
                    }
                    _ => self.unread.add("hosting across collections or definitions"),
                }
            }
        }
        hosts
    }

    fn display(&mut self, item: &Item) -> Result<Vec<Node<'f>>, ReadError> {
        let mut display = Vec::new();
        for &geometry in &item.geometries {
            display.extend(self.geometry(geometry)?.map(Node::Link));
        }
        for &node in &item.placements {
            let placement = self.placement(node)?;
            display.push(Node::Link(self.table.nest(Some(format!("node {node}").into()), placement)));
        }
        Ok(display)
    }

    fn object(
        &mut self,
        object: i32,
        item: &Item,
        host: Option<i32>,
        hosted: Vec<Node<'f>>,
    ) -> Result<Node<'f>, ReadError> {
        let id = self.graph.objects[&object].get::<&str>("application_id")?;
        let mut properties = self.values.of_object(object)?;
        self.add_rooms(object, host, &mut properties)?;
        let mut record = self.shown(item, take_type(&mut properties))?;
        if !hosted.is_empty() {
            let name = if RecordKind::of(&record.type_chain) == RecordKind::Collection {
                names::ELEMENTS
            } else {
                names::HOSTED
            };
            record.fields.push((name[0].into(), Node::List(hosted)));
        }
        self.add_material(&mut record, object, Relation::ObjectHasMaterial, Relation::ObjectHasColor)?;
        record.fields.push(("applicationId".into(), Node::Text(id.into())));
        if record.field("units").is_some() {
            // The geometry knows best.
            properties.shift_remove("units");
        }
        add_members(&mut record, properties, &mut self.table);
        Ok(Node::Link(self.table.nest(Some(id.into()), record)))
    }

    /// An object is its one placement or geometry if its type says so, and else has them as display values.
    fn shown(&mut self, item: &Item, stated: Option<String>) -> Result<Record<'f>, ReadError> {
        let kind = stated.as_deref().map(RecordKind::of);
        if let ([], &[node]) = (item.geometries.as_slice(), item.placements.as_slice())
            && (kind.is_none_or(|kind| kind == RecordKind::Instance)
                || stated.as_deref() == Some(names::INSTANCE_PROXY))
        {
            let placement = self.placement(node)?;
            let subtype = stated.filter(|_| kind == Some(RecordKind::Instance));
            return Ok(Record { type_chain: subtype.map_or(placement.type_chain, Into::into), ..placement });
        }
        let display = self.display(item)?;
        if let (Some(stated), &[Node::Link(Link { record, .. })]) = (&stated, display.as_slice()) {
            let geometry = &self.table.entries[record].record;
            if stated.split(':').any(|ancestor| ancestor == geometry.type_chain) {
                if !self.copied.insert(record) {
                    self.values.budget.spend(geometry.extent(|_| Extent::REFERENCE).values)?;
                }
                return Ok(Record { type_chain: stated.clone().into(), fields: geometry.fields.clone() });
            }
        }
        let fits = |stated: &String| {
            (kind == Some(RecordKind::Collection) && display.is_empty()) || can_have_display(stated)
        };
        let type_chain = stated.filter(fits).map_or(DATA_OBJECT.into(), Into::into);
        let display = (!display.is_empty()).then(|| (names::DISPLAY_VALUE[0].into(), Node::List(display)));
        Ok(Record { type_chain, fields: display.into_iter().collect() })
    }
}
