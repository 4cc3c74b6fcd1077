//! Reads one model part: its objects and its build.

use std::collections::HashMap;
use std::mem::take;

use scadkit_objects::{Transform, Units};

use super::labels::{Labels, Metadata};
use super::package::Package;
use super::properties::Properties;
use super::surface::{Defaults, Surface};
use super::xml::{LONGEST_EVENT, Node, Tag};
use crate::formats::threemf::{
    CORE_NAMESPACE, MATERIAL_NAMESPACE, MATRIX_ORDER, PRODUCTION_NAMESPACE, UNITS,
};
use crate::interface::notes::Losses;
use crate::shared::text::{finite, unexpected};
use crate::{Place, ReadError};

#[derive(Default)]
pub(super) struct Part {
    pub path: String,
    pub units: Units,
    /// The metadata of the model, and the UUID of its build.
    pub labels: Labels,
    pub objects: HashMap<u32, Resource>,
    pub build: Vec<Reference>,
}

/// An `<object>`.
#[derive(Default)]
pub(super) struct Resource {
    pub name: Option<String>,
    pub labels: Labels,
    pub surface: Surface,
    pub components: Vec<Reference>,
}

/// A `<component>` or an `<item>`.
pub(super) struct Reference {
    /// The part that has the object, if it is another.
    pub path: Option<String>,
    pub object: u32,
    pub transform: Transform,
    pub labels: Labels,
    pub line: usize,
}

impl Part {
    pub fn read(package: &mut Package<'_>, path: &str, losses: &mut Losses) -> Result<Self, ReadError> {
        let part = Self { path: path.to_owned(), ..Self::default() };
        let (properties, object, entry) = Default::default();
        let mut parser = Parser { part, open: Vec::new(), scale: None, properties, object, entry, losses };
        package.parse(path, |node| parser.visit(node))?;
        match parser.scale {
            Some(_) => Ok(parser.part),
            None => Err(ReadError::invalid(Place::File, format!("the part {path:?} has no <model>"))),
        }
    }
}

/// An element whose children or text matter.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Model,
    Metadata,
    MetadataGroup,
    Resources,
    BaseMaterials,
    Colors,
    Composites,
    Layers,
    Object,
    Mesh,
    Vertices,
    Triangles,
    Components,
    Build,
    Item,
    Ignored,
}

/// The object that is being read.
#[derive(Default)]
struct Draft {
    id: u32,
    resource: Resource,
    defaults: Defaults,
}

struct Parser<'a> {
    part: Part,
    open: Vec<Within>,
    /// What a length in the file is divided by to be in the units of the part. Known once `<model>` is read.
    scale: Option<f64>,
    properties: Properties,
    object: Draft,
    /// The metadata that is being read.
    entry: Metadata,
    losses: &'a mut Losses,
}

impl Parser<'_> {
    fn visit(&mut self, node: Node<'_>) -> Result<(), ReadError> {
        match node {
            Node::Open(tag) => {
                let within = self.enter(&tag)?;
                self.open.push(within);
            }
            Node::Text(text) if self.open.last() == Some(&Within::Metadata) => {
                self.entry.value.push_str(text);
                if self.entry.value.len() as u64 > LONGEST_EVENT {
                    let cause = format!("a metadata text is longer than {} MB", LONGEST_EVENT >> 20);
                    return Err(ReadError::invalid(Place::File, cause));
                }
            }
            Node::Text(_) => {}
            Node::Close => match self.open.pop() {
                Some(Within::Object) => self.finish_object(),
                Some(Within::Metadata) => self.finish_metadata(),
                _ => {}
            },
        }
        Ok(())
    }

    fn enter(&mut self, tag: &Tag<'_>) -> Result<Within, ReadError> {
        let Some(&parent) = self.open.last() else { return self.start_model(tag).map(|()| Within::Model) };
        let (namespace, name) = tag.name();
        match namespace {
            _ if parent == Within::Ignored => Ok(Within::Ignored),
            // The 3MF Consortium's own examples have `<multi>` in the core namespace.
            CORE_NAMESPACE if parent == Within::Layers => self.enter_material(parent, name, tag),
            CORE_NAMESPACE => self.enter_core(parent, name, tag),
            MATERIAL_NAMESPACE => self.enter_material(parent, name, tag),
            _ => self.skip(parent, tag, &extension_name(namespace)),
        }
    }

    fn enter_core(&mut self, parent: Within, name: &str, tag: &Tag<'_>) -> Result<Within, ReadError> {
        match (parent, name) {
            (Within::Vertices, "vertex") => self.add_vertex(tag)?,
            (Within::Triangles, "triangle") => {
                let Draft { resource, defaults, .. } = &mut self.object;
                resource.surface.add_triangle(tag, *defaults, &self.properties, self.losses)?;
            }
            (Within::Components, "component") => self.object.resource.components.push(self.reference(tag)?),
            (Within::Build, "item") => return self.add_item(tag).map(|()| Within::Item),
            (Within::BaseMaterials, "base") => self.properties.add_base(tag)?,
            (Within::Object | Within::Item, "metadatagroup") => return Ok(Within::MetadataGroup),
            (Within::Model | Within::Object | Within::Item | Within::MetadataGroup, "metadata") => {
                self.entry = Metadata::of(tag)?;
                return Ok(Within::Metadata);
            }
            (Within::Model, "resources") => return Ok(Within::Resources),
            (Within::Model, "build") => {
                self.part.labels.uuid = Labels::of(tag)?.uuid;
                return Ok(Within::Build);
            }
            (Within::Resources, "object") => return self.start_object(tag).map(|()| Within::Object),
            (Within::Resources, "basematerials") => {
                return self.properties.start_group(tag).map(|()| Within::BaseMaterials);
            }
            (Within::Object, "mesh") => return Ok(Within::Mesh),
            (Within::Object, "components") => return Ok(Within::Components),
            (Within::Mesh, "vertices") => return Ok(Within::Vertices),
            (Within::Mesh, "triangles") => return Ok(Within::Triangles),
            _ => {}
        }
        Ok(Within::Ignored)
    }

    fn enter_material(&mut self, parent: Within, name: &str, tag: &Tag<'_>) -> Result<Within, ReadError> {
        let properties = &mut self.properties;
        let (read, within) = match (parent, name) {
            (Within::Resources, "colorgroup") => (properties.start_group(tag), Within::Colors),
            (Within::Resources, "compositematerials") => {
                (properties.start_composites(tag), Within::Composites)
            }
            (Within::Resources, "multiproperties") => (properties.start_layers(tag), Within::Layers),
            (Within::Colors, "color") => (properties.add_color(tag), Within::Ignored),
            (Within::Composites, "composite") => (properties.add_composite(tag), Within::Ignored),
            (Within::Layers, "multi") => (properties.add_layered(tag), Within::Ignored),
            _ if name.starts_with("texture") => return self.skip(parent, tag, "textures"),
            _ => return self.skip(parent, tag, "display properties"),
        };
        read.map(|()| within)
    }

    fn skip(&mut self, parent: Within, tag: &Tag<'_>, what: &str) -> Result<Within, ReadError> {
        self.losses.add_found(what);
        if parent == Within::Resources {
            self.properties.skip_group(tag)?;
        }
        Ok(Within::Ignored)
    }

    fn start_model(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        match tag.name() {
            (CORE_NAMESPACE, "model") => {}
            (other, "model") => {
                return Err(tag.at.error(format!("the namespace is {other:?}, not that of 3MF")));
            }
            (_, other) => return Err(tag.at.error(unexpected(other, "<model>"))),
        }
        let [unit, required] = tag.fields(["unit", "requiredextensions"])?;
        for prefix in required.text.as_deref().unwrap_or_default().split_whitespace() {
            let namespace = tag.namespace_of(prefix).unwrap_or(prefix);
            if ![CORE_NAMESPACE, MATERIAL_NAMESPACE, PRODUCTION_NAMESPACE].contains(&namespace) {
                let name = extension_name(namespace);
                return Err(ReadError::Unsupported(format!(
                    "the file requires {name}, which cannot be read"
                )));
            }
        }
        let unit = unit.optional("a unit of 3MF", |text| match text {
            "micron" => Some((Units::Millimeters, 1_000.0)),
            _ => UNITS.into_iter().find(|&(name, _)| name == text).map(|(_, units)| (units, 1.0)),
        })?;
        let (units, scale) = unit.unwrap_or((Units::Millimeters, 1.0));
        (self.part.units, self.scale) = (units, Some(scale));
        Ok(())
    }

    fn length(&self, number: f64) -> f64 {
        number / self.scale.unwrap_or(1.0)
    }

    fn start_object(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [id, name, group, index, kind] = tag.fields(["id", "name", "pid", "pindex", "type"])?;
        if kind.text.is_some_and(|kind| kind.ends_with("support")) {
            self.losses.add("that an object is a support (it becomes a part)");
        }
        let (id, group, index) = (id.index()?, group.optional_index()?, index.optional_index()?);
        if self.part.objects.contains_key(&id) {
            return Err(tag.at.error(format!("two objects have the id {id}")));
        }
        let swatch = group.map(|group| self.properties.swatch(group, index.unwrap_or(0), tag.at));
        let defaults = Defaults { group, swatch: swatch.transpose()?.flatten() };
        let resource = Resource { name: name.into_text(), labels: Labels::of(tag)?, ..Resource::default() };
        self.object = Draft { id, resource, defaults };
        Ok(())
    }

    fn add_vertex(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [x, y, z] = tag.fields(["x", "y", "z"])?;
        let position = [x.number()?, y.number()?, z.number()?].map(|number| self.length(number));
        self.object.resource.surface.vertices.push(position, None);
        Ok(())
    }

    fn finish_object(&mut self) {
        let Draft { id, mut resource, .. } = take(&mut self.object);
        resource.surface.finish(&self.properties);
        self.part.objects.insert(id, resource);
    }

    fn finish_metadata(&mut self) {
        if self.entry.is_cura_role() {
            self.losses.add("that a mesh is one of Cura's modifiers or supports (it becomes a part)");
        }
        let labels = match self.part.build.last_mut() {
            Some(item) if self.open.contains(&Within::Item) => &mut item.labels,
            _ if self.open.contains(&Within::Object) => &mut self.object.resource.labels,
            _ => &mut self.part.labels,
        };
        labels.metadata.push(take(&mut self.entry));
    }

    fn add_item(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [printable] = tag.fields(["printable"])?;
        if matches!(printable.text.as_deref(), Some("0" | "false")) {
            self.losses.add("that an object is not to be printed (it is read like the others)");
        }
        self.part.build.push(self.reference(tag)?);
        Ok(())
    }

    fn reference(&self, tag: &Tag<'_>) -> Result<Reference, ReadError> {
        let [object, matrix] = tag.fields(["objectid", "transform"])?;
        let numbers = matrix.optional("12 finite numbers", |text| {
            <[f64; 12]>::try_from(text.split_whitespace().map(finite).collect::<Option<Vec<_>>>()?).ok()
        })?;
        let mut rows = Transform::identity().to_rows();
        for (place, number) in MATRIX_ORDER.into_iter().zip(numbers.into_iter().flatten()) {
            let is_translation = place % 4 == 3;
            rows[place] = if is_translation { self.length(number) } else { number };
        }
        Ok(Reference {
            path: tag.foreign_text(PRODUCTION_NAMESPACE, "path")?.map(String::from),
            object: object.index()?,
            transform: Transform::from_rows(rows).with_units(self.part.units),
            labels: Labels::of(tag)?,
            line: tag.at.line,
        })
    }
}

fn extension_name(namespace: &str) -> String {
    format!("the extension {namespace:?}")
}
