//! The tables of a bundle, indexed, with every relation checked.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::spec::{self, End, NodeKind, Relation, Space};
use super::tables::{Files, Row};
use crate::interface::notes::Losses;
use crate::{Place, ReadError};

#[derive(Clone, Copy)]
pub struct Edge {
    pub target: i32,
    pub place: i32,
}

pub struct Graph<'f> {
    pub objects: BTreeMap<i32, Row<'f>>,
    pub geometries: BTreeMap<i32, Row<'f>>,
    pub nodes: BTreeMap<i32, Row<'f>>,
    edges: FxHashMap<(Relation, i32), Vec<Edge>>,
    /// What a model has no place for.
    pub unread: Losses,
}

impl<'f> Graph<'f> {
    pub fn new(files: &'f Files) -> Result<Self, ReadError> {
        check_version(files)?;
        let mut graph = Self {
            objects: files.index(spec::OBJECTS, "object_index")?,
            geometries: files.index(spec::GEOMETRIES, "geometryIndex")?,
            nodes: files.index(spec::NODES, "id")?,
            edges: FxHashMap::default(),
            unread: Losses::default(),
        };
        for table in spec::UNREAD.iter().filter(|table| files.rows(table).next().is_some()) {
            graph.unread.add_found(format_args!("the table {table}"));
        }
        let mut unknown = BTreeSet::new();
        for row in files.rows(spec::RELATIONS.name) {
            let number = row.get("rel")?;
            match Relation::numbered(number) {
                Some(relation) => graph.add_edge(relation, row)?,
                None => _ = unknown.insert(number),
            }
        }
        graph.edges.values_mut().for_each(|edges| edges.sort_by_key(|edge| edge.place));

        let catalog = files.index(spec::RELATION_TYPES, "rel")?;
        for number in unknown {
            let name = catalog.get(&number).and_then(|row| row.get::<&str>("name").ok());
            graph
                .unread
                .add_found(format_args!("the relation {}", name.map_or(number.to_string(), str::to_owned)));
        }
        Ok(graph)
    }

    fn add_edge(&mut self, relation: Relation, row: Row<'_>) -> Result<(), ReadError> {
        let (source, target, place) = (row.get("src")?, row.get("dst")?, row.optional("ord")?.unwrap_or(0));
        // Early bundles tell by the place that the source is no geometry.
        let (relation, from) = match (relation, place) {
            (Relation::HasMaterial, 1) => (Relation::NodeHasMaterial, (Space::Node, None)),
            (Relation::HasColor, 1) => (Relation::ObjectHasColor, (Space::Object, None)),
            _ => (relation, relation.ends().0),
        };
        self.check(from, source)
            .map_err(|fault| row.error(format_args!("{} starts at {fault}", relation.name())))?;
        self.check(relation.ends().1, target).map_err(|fault| {
            self.error(from.0, source, format_args!("{} leads to {fault}", relation.name()))
        })?;
        self.edges.entry((relation, source)).or_default().push(Edge { target, place });
        Ok(())
    }

    /// Fails with a description of what `number` is instead.
    pub fn check(&self, (space, kind): End, number: i32) -> Result<(), String> {
        let rows = match space {
            Space::Object => &self.objects,
            Space::Geometry => &self.geometries,
            Space::Node => &self.nodes,
        };
        match kind {
            _ if !rows.contains_key(&number) => {
                Err(format!("{} {number}, which is not in the bundle", space.name()))
            }
            Some(kind) if self.kind(number) != Some(kind) => {
                Err(format!("node {number}, which is no {}", kind.name()))
            }
            _ => Ok(()),
        }
    }

    pub fn kind(&self, node: i32) -> Option<NodeKind> {
        NodeKind::numbered(self.nodes.get(&node)?.get("kind").ok()?)
    }

    pub fn nodes_of(&self, kind: NodeKind) -> impl Iterator<Item = i32> {
        self.nodes.keys().copied().filter(move |&node| self.kind(node) == Some(kind))
    }

    pub fn edges(&self, relation: Relation, source: i32) -> &[Edge] {
        self.edges.get(&(relation, source)).map_or(&[], Vec::as_slice)
    }

    pub fn targets(&self, relation: Relation, source: i32) -> impl Iterator<Item = i32> {
        self.edges(relation, source).iter().map(|edge| edge.target)
    }

    /// Every edge of a relation with its source, in no particular order.
    pub fn all_edges(&self, relation: Relation) -> impl Iterator<Item = (i32, Edge)> {
        let of_relation = self.edges.iter().filter(move |((used, _), _)| *used == relation);
        of_relation.flat_map(|(&(_, source), edges)| edges.iter().map(move |&edge| (source, edge)))
    }

    pub fn uses(&self, relation: Relation) -> bool {
        self.edges.keys().any(|&(used, _)| used == relation)
    }

    pub fn error(&self, space: Space, number: i32, cause: impl std::fmt::Display) -> ReadError {
        let name = match space {
            Space::Object => self.objects.get(&number).map(|row| row.get::<&str>("application_id")),
            Space::Node => self.nodes.get(&number).map(|row| row.get("name")),
            Space::Geometry => None,
        };
        let name = name.and_then(Result::ok).map(|name| format!(" {name:?}")).unwrap_or_default();
        ReadError::invalid(Place::Object(format!("{} {number}{name}", space.name())), cause)
    }
}

fn check_version(files: &Files) -> Result<(), ReadError> {
    // Early bundles have a number here.
    let found = files.rows(spec::META.name).find_map(|row| row.get::<&str>("schema_version").ok());
    match found {
        Some(found) if found.split('.').next() != spec::VERSION.split('.').next() => {
            Err(ReadError::Unsupported(format!(
                "the bundle has schema version {found}, which is not compatible with {}",
                spec::VERSION
            )))
        }
        _ => Ok(()),
    }
}
