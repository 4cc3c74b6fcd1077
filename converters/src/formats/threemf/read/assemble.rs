//! Makes definitions of the objects of a build, and of the parts that a slicer's project divides them into.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use scadkit_objects::printing::{EXTRUDER, SEPARATE, SlicerVolume};
use scadkit_objects::{Color, Definition, DefinitionId, Definitions, Instance, Mesh, Object};

use super::link::{Build, Link, Used};
use super::project::Project;
use super::settings::ObjectSettings;
use super::volumes::{Volume, volumes_of};
use crate::interface::limits::Budget;
use crate::interface::notes::Losses;
use crate::shared::meshes::material_of;
use crate::{Limit, Limits, ReadError};

/// The instances of the build, and their definitions.
pub(super) fn assemble(
    build: &Build,
    project: &Project,
    limits: &Limits,
    losses: &mut Losses,
) -> Result<(Vec<Arc<Object>>, Definitions), ReadError> {
    let mut assembler = Assembler {
        objects: &build.objects,
        project,
        definitions: Definitions::new(),
        ids: vec![None; build.objects.len()],
        placed: Vec::new(),
        parts: HashMap::new(),
        triangles: limits.budget(Limit::Triangles),
        repeated: limits.budget(Limit::RepeatedValues),
        losses,
    };
    let items: Vec<_> =
        build.items.iter().map(|item| (assembler.id_of(assembler.original_of(item.object)), item)).collect();
    // This works through a list, since components can be nested deeper than the stack allows.
    let mut next = 0;
    while let Some(&(position, id)) = assembler.placed.get(next) {
        assembler.definitions[id] = assembler.define(position)?;
        next += 1;
    }
    let mut definitions = assembler.definitions;
    for &(id, _) in &items {
        definitions[id].parameters.insert(SEPARATE, true);
    }
    Ok((items.into_iter().map(|(id, item)| instance(id, item)).collect(), definitions))
}

/// All that makes a part differ from another: the position of its object, its triangles, name and filament.
type PartKey = (usize, Range<usize>, String, Option<u32>);

struct Assembler<'a> {
    objects: &'a [Used],
    project: &'a Project,
    definitions: Definitions,
    /// The definition of each object, once something places it.
    ids: Vec<Option<DefinitionId>>,
    placed: Vec<(usize, DefinitionId)>,
    parts: HashMap<PartKey, DefinitionId>,
    /// A project can use the same triangles for any number of volumes.
    triangles: Budget,
    /// The same goes for names, labels and settings.
    repeated: Budget,
    losses: &'a mut Losses,
}

impl<'a> Assembler<'a> {
    fn settings_of(&self, position: usize) -> Option<&'a ObjectSettings> {
        let object = &self.objects[position];
        self.project.objects.get(&object.id).filter(|_| object.is_in_root)
    }

    /// PrusaSlicer writes each further copy of an object as an object that only refers to the first.
    fn original_of(&self, position: usize) -> usize {
        let Used { resource, links, .. } = &self.objects[position];
        let is_blank = resource.name.is_none() && resource.labels.is_empty() && resource.surface.is_empty();
        match (links.as_slice(), self.settings_of(position)) {
            ([link], None) if is_blank && link.is_bare() && self.settings_of(link.object).is_some() => {
                link.object
            }
            _ => position,
        }
    }

    fn id_of(&mut self, position: usize) -> DefinitionId {
        *self.ids[position].get_or_insert_with(|| {
            let id = self.definitions.add(Definition::default());
            self.placed.push((position, id));
            id
        })
    }

    fn define(&mut self, position: usize) -> Result<Definition, ReadError> {
        let (object, settings) = (&self.objects[position], self.settings_of(position));
        let name = settings.and_then(|it| it.own.name.as_ref()).or(object.resource.name.as_ref());
        let name = name.cloned().unwrap_or_else(|| format!("object {}", object.id));
        let mut definition = Definition::new(name, Vec::new());
        definition.base.units = Some(object.units);
        object.resource.labels.put_on(&mut definition.base);
        if let Some(settings) = settings
            && let Some(volumes) =
                volumes_of(position, self.objects, settings, &mut self.repeated, self.losses)?
        {
            self.add_volumes(&mut definition, position, settings, volumes)?;
            return Ok(definition);
        }
        let meshes = self.meshes(object, object.resource.surface.all(), None)?;
        definition.contents.extend(meshes.into_iter().map(Into::into));
        for link in &object.links {
            if !self.is_piece(link) {
                definition.contents.push(instance(self.id_of(link.object), link));
                continue;
            }
            let piece = &self.objects[link.object];
            for mut mesh in self.meshes(piece, piece.resource.surface.all(), None)? {
                if let Some(name) = &piece.resource.name {
                    mesh.base.members.insert("name", name.as_str());
                }
                definition.contents.push(mesh.into());
            }
        }
        Ok(definition)
    }

    /// A mesh that one component alone puts in place, unmoved, is a colour or a piece of that component's
    /// object. It needs no definition of its own, unless the file says more about it than its name.
    fn is_piece(&self, link: &Link) -> bool {
        let Used { references, links, resource, .. } = &self.objects[link.object];
        let is_plain = resource.labels.is_empty() && self.settings_of(link.object).is_none();
        *references == 1 && links.is_empty() && link.is_bare() && is_plain
    }

    fn add_volumes(
        &mut self,
        definition: &mut Definition,
        position: usize,
        object: &'a ObjectSettings,
        volumes: Vec<Volume<'a>>,
    ) -> Result<(), ReadError> {
        let (mut parts, mut unprinted) = (Vec::new(), Vec::new());
        for volume in &volumes {
            self.repeated.spend(volume.name.unwrap_or(&definition.name).len() as u64)?;
            match volume.settings.and_then(|settings| settings.role) {
                Some(role) => {
                    self.triangles.spend(volume.triangles.len() as u64)?;
                    unprinted.extend(volume.unprinted(
                        role,
                        position,
                        self.objects,
                        &mut self.repeated,
                        self.losses,
                    )?);
                }
                None => parts.push(volume),
            }
        }
        SlicerVolume::store(&unprinted, &mut definition.base);

        for volume in &parts {
            let (link, source) = (&volume.link, &self.objects[volume.link.object]);
            let is_own = link.object == position;
            let name = volume.name.unwrap_or(&definition.name).to_owned();
            let first = (!self.project.filaments.is_empty()).then_some(1);
            let extruder = volume.settings.and_then(|it| it.own.extruder).or(object.own.extruder).or(first);

            let adds_nothing =
                name == definition.name && (is_own || link.is_bare() && source.resource.labels.is_empty());
            if parts.len() == 1 && adds_nothing {
                return self.fill_part(definition, volume, extruder);
            }
            let key = (link.object, volume.triangles.clone(), name.clone(), extruder);
            let id = match self.parts.get(&key) {
                Some(&id) => id,
                None => {
                    let mut part = Definition::new(name, Vec::new());
                    part.base.units = Some(source.units);
                    // The labels of a mesh that has several parts are those of the whole object.
                    if !is_own {
                        self.repeated.spend(source.resource.labels.size() as u64)?;
                        source.resource.labels.put_on(&mut part.base);
                    }
                    self.fill_part(&mut part, volume, extruder)?;
                    let id = self.definitions.add(part);
                    self.parts.insert(key, id);
                    id
                }
            };
            definition.contents.push(instance(id, link));
        }
        Ok(())
    }

    fn fill_part(
        &mut self,
        part: &mut Definition,
        volume: &Volume<'_>,
        extruder: Option<u32>,
    ) -> Result<(), ReadError> {
        self.triangles.spend(volume.triangles.len() as u64)?;
        let color = extruder.and_then(|extruder| self.project.color_of(extruder));
        if color.is_none() && !self.project.filaments.is_empty() {
            self.losses.add("the colour of a part whose filament the project does not list");
        }
        let meshes = self.meshes(&self.objects[volume.link.object], volume.triangles.clone(), color)?;
        part.contents.extend(meshes.into_iter().map(Into::into));
        part.base.material = color.map(|color| Arc::new(material_of(None, color)));
        part.base.members.insert(Definition::IS_PART, true);
        if let Some(extruder) = extruder {
            part.parameters.insert(EXTRUDER, extruder);
        }
        Ok(())
    }

    fn meshes(
        &mut self,
        object: &Used,
        triangles: Range<usize>,
        ground: Option<Color>,
    ) -> Result<Vec<Mesh>, ReadError> {
        let mut meshes = object.resource.surface.meshes(triangles, ground, self.project, self.losses)?;
        meshes.iter_mut().for_each(|mesh| mesh.base.units = Some(object.units));
        Ok(meshes)
    }
}

fn instance(definition: DefinitionId, link: &Link) -> Arc<Object> {
    let mut instance = Instance::new(definition, link.transform);
    link.labels.put_on(&mut instance.base);
    instance.into()
}
