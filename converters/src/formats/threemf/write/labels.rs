//! Writes what identifies the model, its objects and their placements: part numbers, UUIDs and metadata.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::io::{self, Write};

use indexmap::IndexMap;
use scadkit_objects::{Base, Model, Value};
use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::formats::threemf::{CREDITS, PRODUCTION_NAMESPACE};
use crate::shared::meshes::title;
use crate::shared::xml::Escaped;

/// Metadata that describes the file which was read. By some of it, a slicer knows its own projects.
const PRIVATE_NAMES: [&str; 4] = ["Application", "OrcaSlicer", "Thumbnail_Middle", "Thumbnail_Small"];
const PRIVATE_PREFIXES: [&str; 3] = ["slic3rpe", "BambuStudio", "OrcaSlicer"];
const PRIVATE_NAMESPACES: [&str; 2] = ["http://schemas.slic3r.org/", "http://schemas.bambulab.com/"];
/// The names that need no namespace, besides the [`CREDITS`].
const STANDARD_NAMES: [&str; 4] = ["Title", "Rating", "CreationDate", "ModificationDate"];
/// The prefix and the namespace for metadata that needs one and has none. Strict readers refuse it without.
const OWN_NAMESPACE: (&str, &str) = ("scadkit", "urn:scadkit:metadata");

/// The members of a definition, an instance or a mesh. Two are equal if they are those of the same one.
#[derive(Clone, Copy, Default)]
pub(super) struct Labels<'a>(Option<&'a Base>);

impl PartialEq for Labels<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.map(std::ptr::from_ref) == other.0.map(std::ptr::from_ref)
    }
}

impl Eq for Labels<'_> {}

impl Hash for Labels<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.map(std::ptr::from_ref).hash(state);
    }
}

struct Metadata<'a> {
    /// The prefix of the name, and the namespace that it stands for.
    namespace: Option<(&'a str, &'a str)>,
    name: &'a str,
    value: &'a str,
    kind: Option<&'a str>,
    preserve: Option<bool>,
}

impl<'a> Labels<'a> {
    pub fn of(base: &'a Base) -> Self {
        let has_any = ["partNumber", "uuid", "metadata"].iter().any(|name| base.members.get(name).is_some());
        Self(has_any.then_some(base))
    }

    /// What they would put into a file, in the words of a note.
    pub fn kinds(self) -> impl Iterator<Item = &'static str> {
        let kinds = [
            ("part numbers", self.text("partNumber").is_some()),
            ("UUIDs", self.text("uuid").is_some()),
            ("metadata", self.metadata().next().is_some()),
        ];
        kinds.into_iter().filter_map(|(kind, is_present)| is_present.then_some(kind))
    }

    fn text(self, member: &str) -> Option<&'a str> {
        self.0?.members.get(member)?.as_str()
    }

    fn metadata(self) -> impl Iterator<Item = Metadata<'a>> {
        let list = self.0.and_then(|base| base.members.get("metadata")?.as_list()).unwrap_or_default();
        list.iter().filter_map(|entry| {
            let Value::Map(entry) = entry else { return None };
            let text = |key| entry.get(key)?.as_str();
            let whole = text("name")?;
            let (prefix, name) = whole.split_once(':').unwrap_or(("", whole));
            let uri = text("namespace").unwrap_or_default();
            let is_private = PRIVATE_NAMES.contains(&whole)
                || PRIVATE_PREFIXES.contains(&prefix)
                || PRIVATE_NAMESPACES.iter().any(|it| uri.starts_with(it));
            let is_standard = STANDARD_NAMES.contains(&whole) || CREDITS.contains(&whole);
            let namespace =
                (!is_standard).then_some(if uri.is_empty() { OWN_NAMESPACE } else { (prefix, uri) });
            let preserve = entry
                .get("preserve")
                .map(|it| *it == Value::Bool(true) || matches!(it.as_str(), Some("1" | "true")));
            let value = text("value").unwrap_or_default();
            (!is_private && !name.is_empty()).then(|| Metadata {
                namespace,
                name,
                value,
                kind: text("type"),
                preserve,
            })
        })
    }
}

/// Writes the labels of one document.
pub(super) struct LabelWriter<'a> {
    model: &'a Model,
    /// The prefix of each namespace that metadata uses.
    prefixes: IndexMap<&'a str, String>,
    /// The first UUID of the model, from which missing ones are derived. Without one, none is written.
    seed: Option<u128>,
    written: HashSet<u128>,
}

impl<'a> LabelWriter<'a> {
    pub fn new(model: &'a Model, others: impl Iterator<Item = Labels<'a>>) -> Self {
        let root = Labels(Some(model.root().base()));
        let (mut prefixes, mut seed) = (IndexMap::new(), root.text("buildUuid").and_then(parse_uuid));
        let mut taken = HashSet::from(["m", "p"].map(String::from));
        for labels in [root].into_iter().chain(others) {
            seed = seed.or_else(|| parse_uuid(labels.text("uuid")?));
            for (prefix, uri) in labels.metadata().filter_map(|entry| entry.namespace) {
                let substitutes = (prefixes.len() + 1..).map(|number| format!("ns{number}"));
                let mut candidates =
                    is_prefix(prefix).then(|| prefix.to_owned()).into_iter().chain(substitutes);
                prefixes
                    .entry(uri)
                    .or_insert_with(|| candidates.find(|it| taken.insert(it.clone())).unwrap_or_default());
            }
        }
        Self { model, prefixes, seed, written: HashSet::new() }
    }

    /// Writes the attributes that declare namespaces.
    pub fn namespaces(&self, out: &mut impl Write) -> io::Result<()> {
        if self.seed.is_some() {
            write!(out, r#" xmlns:p="{PRODUCTION_NAMESPACE}""#)?;
        }
        self.prefixes
            .iter()
            .try_for_each(|(uri, prefix)| write!(out, r#" xmlns:{prefix}="{}""#, Escaped(uri)))
    }

    pub fn model_metadata(&self, out: &mut impl Write, given: &[(String, String)]) -> io::Result<()> {
        let root = Labels(Some(self.model.root().base()));
        let known = [("Title", root.text("Title").unwrap_or(title(self.model))), ("Application", "scadkit")];
        let credits = CREDITS.into_iter().filter_map(|name| Some((name, root.text(name)?)));
        let plain = |(name, value)| Metadata { namespace: None, name, value, kind: None, preserve: None };
        let given = given.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        self.metadata(out, given.chain(known).chain(credits).map(plain).chain(root.metadata()))
    }

    /// Writes the metadata of an object or an item, if there is any.
    pub fn metadata_group(&self, out: &mut impl Write, labels: Labels<'a>) -> io::Result<()> {
        if labels.metadata().next().is_none() {
            return Ok(());
        }
        writeln!(out, "<metadatagroup>")?;
        self.metadata(out, labels.metadata())?;
        write!(out, "</metadatagroup>")
    }

    /// Writes the first entry of each name, since a name must not be repeated.
    fn metadata<'m>(
        &self,
        out: &mut impl Write,
        entries: impl Iterator<Item = Metadata<'m>>,
    ) -> io::Result<()> {
        let mut names = HashSet::new();
        for Metadata { namespace, name, value, kind, preserve } in entries {
            let name = namespace.map_or(name.to_owned(), |(_, uri)| format!("{}:{name}", self.prefixes[uri]));
            if names.insert(name.clone()) {
                write!(out, r#"<metadata name="{}""#, Escaped(&name))?;
                kind.iter().try_for_each(|kind| write!(out, r#" type="{}""#, Escaped(kind)))?;
                preserve.iter().try_for_each(|&it| write!(out, r#" preserve="{}""#, u8::from(it)))?;
                writeln!(out, ">{}</metadata>", Escaped(value))?;
            }
        }
        Ok(())
    }

    /// Writes the attribute for the part number of an object or an item.
    pub fn part_number(&self, out: &mut impl Write, labels: Labels<'a>) -> io::Result<()> {
        labels.text("partNumber").map_or(Ok(()), |number| write!(out, r#" partnumber="{}""#, Escaped(number)))
    }

    pub fn uuid(&mut self, out: &mut impl Write, labels: Labels<'a>) -> io::Result<()> {
        self.unique_uuid(out, labels.text("uuid"))
    }

    pub fn build_uuid(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.unique_uuid(out, Labels(Some(self.model.root().base())).text("buildUuid"))
    }

    /// Writes the attribute for a UUID: the one that is wanted, unless it is malformed or has been written.
    fn unique_uuid(&mut self, out: &mut impl Write, wanted: Option<&str>) -> io::Result<()> {
        /// The bits for the version and the variant, and their values in a UUID of version 8.
        const MARKS: [u128; 2] = [0xf << 76 | 0b11 << 62, 8 << 76 | 0b10 << 62];
        let Some(seed) = self.seed else { return Ok(()) };
        let derive = |count| xxh3_128_with_seed(&seed.to_be_bytes(), count) & !MARKS[0] | MARKS[1];
        let mut candidates =
            wanted.and_then(parse_uuid).into_iter().chain((self.written.len() as u64..).map(derive));
        let hex = format!("{:032x}", candidates.find(|&uuid| self.written.insert(uuid)).unwrap_or_default());
        write!(
            out,
            r#" p:UUID="{}""#,
            [0..8, 8..12, 12..16, 16..20, 20..32].map(|range| &hex[range]).join("-")
        )
    }
}

fn parse_uuid(text: &str) -> Option<u128> {
    let digits = text.replace('-', "");
    u128::from_str_radix(&digits, 16).ok().filter(|_| digits.len() == 32)
}

/// Whether XML allows a prefix, going by the ASCII part of its rules.
fn is_prefix(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
        && !text.to_ascii_lowercase().starts_with("xml")
}
