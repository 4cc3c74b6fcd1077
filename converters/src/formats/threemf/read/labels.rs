//! What 3MF says about a thing besides its name and shape: its part number, UUID and metadata.

use scadkit_objects::{Base, Collection, Members, Value};

use super::xml::Tag;
use crate::ReadError;
use crate::formats::threemf::{CREDITS, PRODUCTION_NAMESPACE};

#[derive(Clone, Default)]
pub(super) struct Labels {
    part_number: Option<String>,
    pub uuid: Option<String>,
    pub metadata: Vec<Metadata>,
}

impl Labels {
    /// Those that the attributes of an object, a component, an item or the build give.
    pub fn of(tag: &Tag<'_>) -> Result<Self, ReadError> {
        let [part_number] = tag.fields(["partnumber"])?;
        // Some versions of BambuStudio wrote the name in small letters.
        let uuid = tag.foreign_text(PRODUCTION_NAMESPACE, "UUID")?;
        let uuid = uuid.or(tag.foreign_text(PRODUCTION_NAMESPACE, "uuid")?);
        Ok(Self { part_number: part_number.into_text(), uuid: uuid.map(String::from), metadata: Vec::new() })
    }

    pub fn is_empty(&self) -> bool {
        self.part_number.is_none() && self.uuid.is_none() && self.metadata.is_empty()
    }

    /// About how many bytes a copy takes.
    pub fn size(&self) -> usize {
        let length = |text: &Option<String>| text.as_ref().map_or(0, String::len);
        let entry =
            |it: &Metadata| 1 + it.name.len() + it.value.len() + length(&it.namespace) + length(&it.kind);
        length(&self.part_number) + length(&self.uuid) + self.metadata.iter().map(entry).sum::<usize>()
    }

    pub fn put_on(&self, base: &mut Base) {
        for (member, text) in [("partNumber", &self.part_number), ("uuid", &self.uuid)] {
            if let Some(text) = text {
                base.members.insert(member, text.as_str());
            }
        }
        if !self.metadata.is_empty() {
            base.members.insert("metadata", Vec::from_iter(self.metadata.iter().map(Metadata::to_value)));
        }
    }

    /// The labels of a whole file, some of which have a place of their own. Real files repeat names,
    /// though 3MF forbids it; the first entry gets the place.
    pub fn put_on_root(self, root: &mut Collection) {
        let (mut others, mut has_title) = (Self::default(), false);
        for entry in self.metadata {
            match entry.name.as_str() {
                name if entry.value.is_empty() && (name == "Title" || CREDITS.contains(&name)) => {}
                "Title" if !has_title => (root.name, has_title) = (entry.value, true),
                // Every file that we write says so again.
                "Application" if entry.value == "scadkit" => {}
                name if CREDITS.contains(&name) && root.base.members.get(name).is_none() => {
                    root.base.members.insert(name, entry.value);
                }
                _ => others.metadata.push(entry),
            }
        }
        others.put_on(&mut root.base);
        if let Some(uuid) = self.uuid {
            root.base.members.insert("buildUuid", uuid);
        }
    }
}

/// A `<metadata>` element.
#[derive(Clone, Default)]
pub(super) struct Metadata {
    name: String,
    pub value: String,
    /// What the prefix of the name stands for.
    namespace: Option<String>,
    kind: Option<String>,
    preserve: Option<bool>,
}

impl Metadata {
    /// An entry whose value is still to be read.
    pub fn of(tag: &Tag<'_>) -> Result<Self, ReadError> {
        let [name, kind, preserve] = tag.fields(["name", "type", "preserve"])?;
        let name = name.into_text().unwrap_or_default();
        Ok(Self {
            namespace: name
                .split_once(':')
                .and_then(|(prefix, _)| tag.namespace_of(prefix))
                .map(String::from),
            name,
            value: String::new(),
            kind: kind.into_text(),
            preserve: preserve.text.map(|text| matches!(text.trim(), "1" | "true")),
        })
    }

    /// Whether Cura marks a mesh with it that only steers the slicer.
    pub fn is_cura_role(&self) -> bool {
        let roles = ["cura:infill_mesh", "cura:cutting_mesh", "cura:anti_overhang_mesh", "cura:support_mesh"];
        roles.contains(&self.name.as_str()) && self.value.eq_ignore_ascii_case("true")
    }

    fn to_value(&self) -> Value {
        let mut members = Members::from_iter([("name", self.name.as_str()), ("value", self.value.as_str())]);
        for (member, text) in [("namespace", &self.namespace), ("type", &self.kind)] {
            if let Some(text) = text {
                members.insert(member, text.as_str());
            }
        }
        if let Some(preserve) = self.preserve {
            members.insert("preserve", preserve);
        }
        members.into()
    }
}
