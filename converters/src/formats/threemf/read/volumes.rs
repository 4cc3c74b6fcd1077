//! Finds the volumes of a slicer's object: its parts, and those that only steer the slicer.

use std::collections::HashMap;
use std::ops::Range;

use scadkit_objects::printing::{EXTRUDER, Role, SlicerVolume};
use scadkit_objects::{Transform, Value};

use super::labels::Labels;
use super::link::{Link, Used};
use super::settings::{ObjectSettings, VolumeSettings};
use crate::interface::limits::Budget;
use crate::interface::notes::Losses;
use crate::{Place, ReadError};

/// Nested components can stand for any number of meshes. No slicer's object has more than this.
const MOST_COMPONENTS: usize = 1 << 16;

pub(super) struct Volume<'a> {
    /// The object that has its triangles, and where they lie in the slicer's object.
    pub link: Link,
    pub triangles: Range<usize>,
    pub name: Option<&'a str>,
    pub settings: Option<&'a VolumeSettings>,
}

impl Volume<'_> {
    /// The volume as it is stored on the object at `owner`, unless it has no triangles.
    pub fn unprinted(
        &self,
        role: Role,
        owner: usize,
        objects: &[Used],
        repeated: &mut Budget,
        losses: &mut Losses,
    ) -> Result<Option<SlicerVolume>, ReadError> {
        let source = &objects[self.link.object];
        let Some(shape) = source.resource.surface.shape(self.triangles.clone())? else { return Ok(None) };
        if !self.link.labels.is_empty() || !(self.link.object == owner || source.resource.labels.is_empty()) {
            losses.add("the UUIDs and metadata of volumes that are not printed");
        }
        let scaling = Transform::scaling([source.units.factor_to(objects[owner].units); 3]);
        let mesh = shape.transformed(&(self.link.transform * scaling));
        let mesh = mesh.map_err(|error| ReadError::invalid(Place::File, error))?;
        let mut stored = SlicerVolume::new(self.name.unwrap_or_default(), role, mesh);
        if let Some(settings) = self.settings {
            let size = |(key, value): (&str, &Value)| key.len() + value.as_str().map_or(0, str::len);
            repeated.spend(settings.own.others.iter().map(size).sum::<usize>() as u64)?;
            stored.parameters = settings.own.others.clone();
            if let Some(extruder) = settings.own.extruder {
                stored.parameters.insert(EXTRUDER, extruder);
            }
        }
        Ok(Some(stored))
    }
}

/// The volumes of the object at `position`, or `None` if they are too many.
pub(super) fn volumes_of<'a>(
    position: usize,
    objects: &'a [Used],
    settings: &'a ObjectSettings,
    repeated: &mut Budget,
    losses: &mut Losses,
) -> Result<Option<Vec<Volume<'a>>>, ReadError> {
    let Some(mut volumes) = components(position, objects, settings, repeated, losses)? else {
        losses.add("the slicer's settings for an object of too many components");
        return Ok(None);
    };
    volumes.extend(ranges(position, &objects[position], settings, losses)?);
    volumes.retain(|volume| !volume.settings.is_some_and(|settings| settings.is_unknown));
    Ok(Some(volumes))
}

/// PrusaSlicer's layout: the volumes are runs of triangles in the object's own mesh.
fn ranges<'a>(
    position: usize,
    object: &Used,
    settings: &'a ObjectSettings,
    losses: &mut Losses,
) -> Result<Vec<Volume<'a>>, ReadError> {
    let all = object.resource.surface.all();
    if all.is_empty() {
        return Ok(Vec::new());
    }
    let volume = |triangles, settings: Option<&'a VolumeSettings>| {
        let link = Link { object: position, transform: Transform::identity(), labels: Labels::default() };
        Volume { link, triangles, name: settings.and_then(|it| it.own.name.as_deref()), settings }
    };
    let listed = settings.volumes.iter().filter_map(|it| Some(volume(it.triangles.clone()?, Some(it))));
    let volumes: Vec<_> = listed.collect();
    if volumes.is_empty() {
        return Ok(vec![volume(all, settings.volumes.iter().find(|it| it.id == Some(object.id)))]);
    }

    let mut runs: Vec<_> = volumes.iter().map(|volume| &volume.triangles).collect();
    if let Some(run) = runs.iter().find(|run| run.is_empty() || run.end > all.end) {
        let (id, first, last, count) = (object.id, run.start, run.end - 1, all.end);
        let cause = format!(
            "the slicer's settings give a volume of object {id} the triangles {first} to {last}, \
             but the object has {count}"
        );
        return Err(ReadError::invalid(Place::File, cause));
    }
    runs.sort_by_key(|run| run.start);
    if runs.iter().try_fold(0, |end, run| (run.start <= end).then(|| run.end.max(end))) != Some(all.end) {
        losses.add("triangles that belong to no volume of their object");
    }
    Ok(volumes)
}

/// BambuStudio's layout: the volumes are the meshes that the object's components lead to.
fn components<'a>(
    position: usize,
    objects: &'a [Used],
    settings: &'a ObjectSettings,
    repeated: &mut Budget,
    losses: &mut Losses,
) -> Result<Option<Vec<Volume<'a>>>, ReadError> {
    let mut by_id = HashMap::<_, Vec<_>>::new();
    settings.volumes.iter().rev().for_each(|volume| by_id.entry(volume.id).or_default().push(volume));

    let mut pending: Vec<_> = objects[position].links.iter().map(|link| (link, link.transform)).collect();
    let (mut volumes, mut next) = (Vec::new(), 0);
    while let Some(&(link, transform)) = pending.get(next) {
        next += 1;
        repeated.spend(1 + link.labels.size() as u64)?;
        let Used { id, resource, links, .. } = &objects[link.object];
        if !links.is_empty() {
            if pending.len() + links.len() > MOST_COMPONENTS {
                return Ok(None);
            }
            if resource.name.is_some() || !resource.labels.is_empty() || !link.labels.is_empty() {
                losses.add("groups of parts inside a slicer's object");
            }
            pending.extend(links.iter().map(|inner| (inner, transform * inner.transform)));
        }
        if !resource.surface.is_empty() {
            // A mesh that is used several times has an entry for each use, or one for all.
            let entries = by_id.get_mut(&Some(*id));
            let settings = entries.and_then(|it| if it.len() > 1 { it.pop() } else { it.last().copied() });
            let link = Link { object: link.object, transform, labels: link.labels.clone() };
            let name = settings.and_then(|it| it.own.name.as_deref()).or(resource.name.as_deref());
            volumes.push(Volume { link, triangles: resource.surface.all(), name, settings });
        }
    }
    Ok(Some(volumes))
}
