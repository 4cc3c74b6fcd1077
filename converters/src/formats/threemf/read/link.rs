//! Follows references from the build, and loads each model part when the first one leads there.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem::take;

use indexmap::IndexMap;
use scadkit_objects::{Transform, Units};

use super::labels::Labels;
use super::package::{Package, PartId};
use super::part::{Part, Reference, Resource};
use super::xml::Position;
use crate::ReadError;
use crate::interface::notes::Losses;

/// The build of a package, with all that it leads to.
pub(super) struct Build {
    pub units: Units,
    pub labels: Labels,
    pub items: Vec<Link>,
    pub objects: Vec<Used>,
}

impl Build {
    pub fn read(package: &mut Package<'_>, losses: &mut Losses) -> Result<Self, ReadError> {
        let path = package.root_model()?;
        let root = package.find(&path)?;
        let mut linker = Linker { package, root, parts: HashMap::new(), used: IndexMap::new(), losses };
        let (_, part) = linker.load(&path)?;
        let (units, labels, build) = (part.units, take(&mut part.labels), take(&mut part.build));
        let items = linker.link_all(build)?;
        Ok(Self { units, labels, items, objects: linker.used.into_values().collect() })
    }
}

/// A component or an item.
pub(super) struct Link {
    /// A position in [`Build::objects`].
    pub object: usize,
    pub transform: Transform,
    pub labels: Labels,
}

impl Link {
    /// Whether it neither moves its object nor says anything about it.
    pub fn is_bare(&self) -> bool {
        self.labels.is_empty() && self.transform.to_rows() == Transform::identity().to_rows()
    }
}

/// An object that the build leads to.
pub(super) struct Used {
    pub id: u32,
    /// Whether it is in the part that has the build. Ids are unique only within a part.
    pub is_in_root: bool,
    pub resource: Resource,
    pub units: Units,
    pub links: Vec<Link>,
    pub references: usize,
}

struct Linker<'a, 'b> {
    package: &'a mut Package<'b>,
    root: PartId,
    parts: HashMap<PartId, Part>,
    used: IndexMap<(PartId, u32), Used>,
    losses: &'a mut Losses,
}

impl Linker<'_, '_> {
    fn load(&mut self, path: &str) -> Result<(PartId, &mut Part), ReadError> {
        let id = self.package.find(path)?;
        let part = match self.parts.entry(id) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Part::read(self.package, path, self.losses)?),
        };
        Ok((id, part))
    }

    /// Works through a list, since components can be nested deeper than the stack allows.
    fn link_all(&mut self, build: Vec<Reference>) -> Result<Vec<Link>, ReadError> {
        let items = self.link_each(self.root, build)?;
        let mut next = 0;
        while let Some((&(part, _), used)) = self.used.get_index_mut(next) {
            let components = take(&mut used.resource.components);
            self.used[next].links = self.link_each(part, components)?;
            next += 1;
        }
        Ok(items)
    }

    fn link_each(&mut self, from: PartId, references: Vec<Reference>) -> Result<Vec<Link>, ReadError> {
        references.into_iter().map(|reference| self.link(from, reference)).collect()
    }

    fn link(&mut self, from: PartId, reference: Reference) -> Result<Link, ReadError> {
        let Reference { path, object: id, transform, labels, line } = reference;
        let part_id = path.map_or(Ok(from), |path| self.load(&path).map(|(id, _)| id))?;
        if let Some(part) = self.parts.get_mut(&part_id)
            && let Some(resource) = part.objects.remove(&id)
        {
            let is_in_root = part_id == self.root;
            let used = Used { id, is_in_root, resource, units: part.units, links: Vec::new(), references: 0 };
            self.used.insert((part_id, id), used);
        }
        let Some((object, _, used)) = self.used.get_full_mut(&(part_id, id)) else {
            return Err(
                Position { part: &self.parts[&from].path, line }.error(format!("there is no object {id}"))
            );
        };
        used.references += 1;
        Ok(Link { object, transform, labels })
    }
}
