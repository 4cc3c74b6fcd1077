//! The tables in a folder.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::read::{Row, TableFile};
use crate::formats::speckle::bundle::spec::{self, Schema};
use crate::{Limit, Limits, Place, ReadError, Resolver};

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
        let mut budget = limits.budget(Limit::UnpackedBytes);
        let files = (parts.into_iter())
            .map(|(name, (_, table))| Ok((table, TableFile::parse(name, folder.read(name)?, &mut budget)?)));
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
