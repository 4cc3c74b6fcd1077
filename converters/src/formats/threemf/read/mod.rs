//! Reads 3MF: objects become definitions, and components and build items their instances.

mod package;
mod part;
mod properties;
mod xml;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem::take;
use std::sync::Arc;

use indexmap::IndexMap;
use scadkit_objects::{Collection, Definition, Definitions, Instance, Model, Object, Transform, Units};

use self::package::{Package, PartId};
use self::part::{Part, Reference, Resource};
use self::xml::Position;
use super::CREDITS;
use crate::interface::notes::Losses;
use crate::{Input, ReadError, ReadOptions, Reading};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let mut package = Package::open(input.bytes, options.limits)?;
    let path = package.root_model()?;
    let mut linker =
        Linker { package, parts: HashMap::new(), used: IndexMap::new(), losses: Losses::default() };
    let (root_id, part) = linker.load(&path)?;

    let mut root = Collection::new(input.name, Vec::new());
    root.base.units = Some(part.units);
    for (name, text) in take(&mut part.metadata).into_iter().filter(|(_, text)| !text.is_empty()) {
        if name == "Title" {
            root.name = text;
        } else if CREDITS.contains(&name.as_str()) {
            root.base.members.insert(name, text);
        }
    }

    let build = take(&mut part.build);
    let items = linker.link_all(root_id, build)?;
    let definitions;
    (root.elements, definitions) = assemble(&items, linker.used.into_values().collect());
    Ok(Reading { model: Model::new(root, definitions)?, notes: linker.losses.not_read_from("3MF") })
}

/// A position in [`Linker::used`], and where that object is put.
type Link = (usize, Transform);

/// An object that the build leads to.
struct Used {
    id: u32,
    resource: Resource,
    units: Units,
    links: Vec<Link>,
    references: usize,
}

/// Follows references from the build, and loads each part when the first one leads there.
struct Linker<'a> {
    package: Package<'a>,
    parts: HashMap<PartId, Part>,
    used: IndexMap<(PartId, u32), Used>,
    losses: Losses,
}

impl Linker<'_> {
    fn load(&mut self, path: &str) -> Result<(PartId, &mut Part), ReadError> {
        let id = self.package.find(path)?;
        let part = match self.parts.entry(id) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Part::read(&mut self.package, path, &mut self.losses)?),
        };
        Ok((id, part))
    }

    /// Works through a list, since components can be nested deeper than the stack allows.
    fn link_all(&mut self, root: PartId, build: Vec<Reference>) -> Result<Vec<Link>, ReadError> {
        let items = self.link_each(root, build)?;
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
        let Reference { path, object: id, transform, line } = reference;
        let part_id = path.map_or(Ok(from), |path| self.load(&path).map(|(id, _)| id))?;
        if let Some(part) = self.parts.get_mut(&part_id)
            && let Some(resource) = part.objects.remove(&id)
        {
            let used = Used { id, resource, units: part.units, links: Vec::new(), references: 0 };
            self.used.insert((part_id, id), used);
        }
        let Some((position, _, used)) = self.used.get_full_mut(&(part_id, id)) else {
            return Err(
                Position { part: &self.parts[&from].path, line }.error(format!("there is no object {id}"))
            );
        };
        used.references += 1;
        Ok((position, transform))
    }
}

/// The instances of the build, and their definitions. A mesh that one component alone puts in place,
/// unmoved, is a colour or a piece of that component's object, and gets no definition of its own.
fn assemble(items: &[Link], mut objects: Vec<Used>) -> (Vec<Arc<Object>>, Definitions) {
    let mut is_piece = vec![false; objects.len()];
    for &(position, transform) in objects.iter().flat_map(|object| &object.links) {
        let Used { references, links, .. } = &objects[position];
        is_piece[position] =
            *references == 1 && links.is_empty() && transform.to_rows() == Transform::identity().to_rows();
    }

    let mut definitions = Definitions::new();
    let mut define = |object: &Used| {
        let name = object.resource.name.clone().unwrap_or_else(|| format!("object {}", object.id));
        let mut definition = Definition::new(name, Vec::new());
        definition.base.units = Some(object.units);
        definitions.add(definition)
    };
    let ids: Vec<_> =
        objects.iter().zip(is_piece).map(|(object, piece)| (!piece).then(|| define(object))).collect();
    let instance = |&(position, transform): &Link| Some(Instance::new(ids[position]?, transform).into());

    for (position, id) in ids.iter().enumerate() {
        let Some(id) = *id else { continue };
        let contents = &mut definitions[id].contents;
        contents.extend(take(&mut objects[position].resource.meshes).into_iter().map(Into::into));
        for link in take(&mut objects[position].links) {
            match instance(&link) {
                Some(instance) => contents.push(instance),
                None => contents.extend(named_meshes(take(&mut objects[link.0].resource))),
            }
        }
    }
    (items.iter().filter_map(instance).collect(), definitions)
}

fn named_meshes(Resource { name, meshes, .. }: Resource) -> impl Iterator<Item = Arc<Object>> {
    meshes.into_iter().map(move |mut mesh| {
        if let Some(name) = &name {
            mesh.base.members.insert("name", name.as_str());
        }
        mesh.into()
    })
}
