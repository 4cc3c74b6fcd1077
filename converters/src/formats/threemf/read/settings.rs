//! Reads the part in which a slicer names its objects and their volumes, and gives them filaments and roles.

use std::collections::HashMap;
use std::ops::Range;

use scadkit_objects::Members;
use scadkit_objects::printing::Role;

use super::package::Package;
use super::project::PRINT_SETTINGS;
use super::xml::{Node, Tag};
use crate::ReadError;
use crate::interface::notes::Losses;

/// The types of volumes, as BambuStudio and as PrusaSlicer call them. One without a role is printed.
const TYPES: [([&str; 2], Option<Role>); 5] = [
    (["normal_part", "ModelPart"], None),
    (["negative_part", "NegativeVolume"], Some(Role::Negative)),
    (["modifier_part", "ParameterModifier"], Some(Role::Modifier)),
    (["support_blocker", "SupportBlocker"], Some(Role::SupportBlocker)),
    (["support_enforcer", "SupportEnforcer"], Some(Role::SupportEnforcer)),
];

/// What objects and volumes both have.
#[derive(Default)]
pub(super) struct Settings {
    pub name: Option<String>,
    pub extruder: Option<u32>,
    /// Print settings, in the slicer's words.
    pub others: Members,
}

#[derive(Default)]
pub(super) struct ObjectSettings {
    pub own: Settings,
    pub volumes: Vec<VolumeSettings>,
}

#[derive(Default)]
pub(super) struct VolumeSettings {
    pub own: Settings,
    pub role: Option<Role>,
    /// In BambuStudio's layout, the id of the object that has its mesh.
    pub id: Option<u32>,
    /// In PrusaSlicer's layout, its triangles in the mesh of the whole object.
    pub triangles: Option<Range<usize>>,
    /// Whether its type is one that is not known, so that it cannot be taken for a part.
    pub is_unknown: bool,
}

#[derive(Clone, Copy)]
enum Within {
    Config,
    Object,
    Volume,
    Ignored,
}

pub(super) fn read(
    package: &mut Package<'_>,
    path: &str,
    losses: &mut Losses,
) -> Result<HashMap<u32, ObjectSettings>, ReadError> {
    let (mut objects, mut open, mut plates) = (Vec::<(u32, ObjectSettings)>::new(), Vec::new(), 0);
    package.parse(path, |node| {
        let tag = match node {
            Node::Open(tag) => tag,
            Node::Text(_) => return Ok(()),
            Node::Close => {
                open.pop();
                return Ok(());
            }
        };
        let mut within = Within::Ignored;
        match (open.last(), tag.name().1, objects.last_mut()) {
            (None, ..) => within = Within::Config,
            (Some(Within::Config), "plate", _) => plates += 1,
            (Some(Within::Config), "object", _) => {
                let [id] = tag.fields(["id"])?;
                objects.push((id.index()?, ObjectSettings::default()));
                within = Within::Object;
            }
            (Some(Within::Object), "part" | "volume", Some((_, object))) => {
                object.volumes.push(VolumeSettings::of(&tag, losses)?);
                within = Within::Volume;
            }
            (Some(Within::Object), "metadata", Some((_, object))) => object.own.set(&tag)?,
            (Some(Within::Volume), "metadata", Some((_, object))) => {
                object.volumes.last_mut().map_or(Ok(()), |volume| volume.set(&tag, losses))?;
            }
            _ => {}
        }
        open.push(within);
        Ok(())
    })?;
    if plates > 1 {
        losses.add("plates (their objects lie side by side)");
    }
    for (_, object) in &objects {
        let parts = object.volumes.iter().filter(|volume| volume.role.is_none());
        if parts.map(|part| &part.own).chain([&object.own]).any(|settings| !settings.others.is_empty()) {
            losses.add(PRINT_SETTINGS);
        }
    }
    Ok(objects.into_iter().collect())
}

impl Settings {
    fn set(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [key, value] = tag.fields(["key", "value"])?;
        match key.text.as_deref().unwrap_or_default() {
            "name" => self.name = value.into_text(),
            // Filament 0 stands for that of the object.
            "extruder" => self.extruder = value.optional_index()?.filter(|&number| number != 0),
            // These serve only to load the mesh from its first file again. The matrix is already applied.
            "" | "matrix" | "mesh_shared" | "module" | "uuid" => {}
            key if key.starts_with("source_") || key.ends_with("guid") => {}
            key => {
                self.others.insert(key, value.into_text().unwrap_or_default());
            }
        }
        Ok(())
    }
}

impl VolumeSettings {
    fn of(tag: &Tag<'_>, losses: &mut Losses) -> Result<Self, ReadError> {
        let [id, first, last, kind] = tag.fields(["id", "firstid", "lastid", "subtype"])?;
        let ends = first.optional_index()?.zip(last.optional_index()?);
        let triangles = ends.map(|(first, last)| first as usize..(last as usize).saturating_add(1));
        let mut volume = Self { id: id.optional_index()?, triangles, ..Self::default() };
        if let Some(kind) = kind.into_text() {
            volume.set_type(&kind, losses);
        }
        Ok(volume)
    }

    fn set(&mut self, tag: &Tag<'_>, losses: &mut Losses) -> Result<(), ReadError> {
        let [key, value] = tag.fields(["key", "value"])?;
        match (key.text.as_deref(), value.text.as_deref().unwrap_or_default()) {
            // Old files have only `modifier`. New ones have it too, beside the type.
            (Some("modifier"), "1") => self.role = self.role.or(Some(Role::Modifier)),
            (Some("modifier"), _) => {}
            (Some("volume_type" | "part_type"), kind) => self.set_type(kind, losses),
            _ => self.own.set(tag)?,
        }
        Ok(())
    }

    fn set_type(&mut self, kind: &str, losses: &mut Losses) {
        let known = TYPES.into_iter().find(|(names, _)| names.contains(&kind));
        (self.role, self.is_unknown) = (known.and_then(|(_, role)| role), known.is_none());
        if self.is_unknown {
            losses.add_found(format_args!("volumes of the type {kind:?}"));
        }
    }
}
