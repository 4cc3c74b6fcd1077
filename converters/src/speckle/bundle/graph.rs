//! The tables of a bundle, indexed, with every relation checked.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::spec::{self, End, NodeKind, Relation, Schema, Space};
use super::tables::{Row, TableFile};
use crate::{Limits, Place, ReadError, Resolver};

/// The files of a bundle, each with the name of its table.
pub struct Files(Vec<(&'static str, TableFile)>);

impl Files {
    pub fn open(folder: &dyn Resolver, limits: &Limits) -> Result<Self, ReadError> {
        let invalid = |cause: String| Err(ReadError::invalid(Place::File, cause));
        let mut names = folder.list()?;
        names.sort();
        let visible = names.iter().filter(|name| !name.starts_with("._"));
        let parts: Vec<_> = visible.filter_map(|name| Some((name, spec::split_file_name(name)?))).collect();
        let bases: BTreeSet<_> = parts.iter().map(|&(_, (base, _))| base).collect();
        if bases.len() > 1 {
            return invalid(format!(
                "the folder holds several bundles: {}",
                Vec::from_iter(bases).join(", ")
            ));
        }
        for Schema { name, .. } in
            [spec::OBJECTS, spec::PATHS, spec::OBJECT_VALUES, spec::NODES, spec::RELATIONS, spec::GEOMETRIES]
        {
            if !parts.iter().any(|&(_, (_, table))| table == name) {
                return invalid(format!(
                    "the folder is not a Speckle bundle: it has no file *.{name}.parquet"
                ));
            }
        }
        let mut budget = limits.unpacked_bytes;
        let files = (parts.into_iter()).map(|(name, (_, table))| {
            Ok((table, TableFile::parse(name, folder.read(name)?, limits, &mut budget)?))
        });
        files.collect::<Result<_, _>>().map(Self)
    }

    pub fn rows(&self, table: &'static str) -> impl Iterator<Item = Row<'_>> {
        self.0.iter().filter(move |(name, _)| *name == table).flat_map(|(_, file)| file.rows())
    }

    /// The rows of a table by the number in the column `key`.
    pub fn index(&self, table: Schema, key: &str) -> Result<BTreeMap<i32, Row<'_>>, ReadError> {
        let mut index = BTreeMap::new();
        for row in self.rows(table.name) {
            if index.insert(row.get(key)?, row).is_some() {
                return Err(row.error(format_args!("an earlier row has the same `{key}`")));
            }
        }
        Ok(index)
    }

    /// The rows of a table, grouped by the number in the column `key`.
    pub fn groups(&self, table: Schema, key: &str) -> Result<FxHashMap<i32, Vec<Row<'_>>>, ReadError> {
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for row in self.rows(table.name) {
            groups.entry(row.get(key)?).or_default().push(row);
        }
        Ok(groups)
    }
}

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
    pub unread: BTreeSet<String>,
}

impl<'f> Graph<'f> {
    pub fn new(files: &'f Files) -> Result<Self, ReadError> {
        check_version(files)?;
        let has_rows = |table: &&&'static str| files.rows(table).next().is_some();
        let mut graph = Self {
            objects: files.index(spec::OBJECTS, "object_index")?,
            geometries: files.index(spec::GEOMETRIES, "geometryIndex")?,
            nodes: files.index(spec::NODES, "id")?,
            edges: FxHashMap::default(),
            unread: spec::UNREAD.iter().filter(has_rows).map(|table| format!("the table {table}")).collect(),
        };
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
            graph.unread.insert(format!("the relation {}", name.map_or(number.to_string(), str::to_owned)));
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
