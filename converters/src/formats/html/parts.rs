//! Lists the parts of a model, each with its own shapes and the parts that it places. No instance is expanded.
//!
//! A *part* is anything that gets a row in the viewer's tree: the root, a definition, a group, an element, or a
//! shape that belongs to none of the others.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use scadkit_objects::geometry::Solid;
use scadkit_objects::{
    DefinitionId, Instance, Model, ModelError, Object, Placed, RenderMaterial, Transform, Units, Walk,
};
use serde::Serialize;

use super::geometry::Drawable;
use super::properties::{self, Properties};
use crate::shared::meshes::plan::{MaterialKey, Stroke};
use crate::shared::meshes::title;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Kind {
    #[default]
    Group,
    Definition,
    Element,
    Shape,
}

#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Part {
    name: String,
    pub kind: Kind,
    /// The file and the line of its module.
    source: Option<String>,
    properties: Properties,
    pub shapes: Vec<Shape>,
    #[serde(skip)]
    pub placements: Vec<Placement>,
    /// The definition that it is or lies in, or `None` for the root.
    #[serde(skip)]
    pub owner: Option<DefinitionId>,
    /// Where it comes in the walk of its owner, unless it is that itself.
    #[serde(skip)]
    pub position: Option<usize>,
}

#[derive(Debug, Serialize)]
pub(super) struct Shape {
    /// A position among the drawables, and later among the geometries that are made of those.
    pub geometry: usize,
    /// Without one, it inherits that of the placement around it.
    material: Option<usize>,
    /// The factor from its units to those of the model.
    scale: f64,
}

#[derive(Debug)]
pub(super) struct Placement {
    pub part: usize,
    pub transform: Transform,
    pub material: Option<usize>,
    pub label: Option<usize>,
}

/// What an instance says of itself, beyond what its definition does.
#[derive(Debug, Serialize)]
pub(super) struct Label {
    name: Option<String>,
    properties: Properties,
}

pub(super) struct Parts<'a> {
    model: &'a Model,
    /// The root comes first.
    pub parts: Vec<Part>,
    pub labels: Vec<Label>,
    pub materials: IndexMap<MaterialKey<'a>, &'a RenderMaterial, FxBuildHasher>,
    pub drawables: Vec<Drawable<'a>>,
    /// The position among the drawables of each object that has one.
    drawn: FxHashMap<*const Object, usize>,
    /// The part for each definition, and for each of the units that it inherits.
    variants: IndexMap<(DefinitionId, Units), usize, FxBuildHasher>,
}

/// An object whose children the walk has yet to finish.
struct Holder {
    /// The part that they go to.
    part: usize,
    remaining: usize,
}

impl<'a> Parts<'a> {
    pub fn new(model: &'a Model) -> Result<Self, ModelError> {
        let root = Part { name: title(model).into(), ..Part::default() };
        let mut list = Self {
            model,
            parts: vec![root],
            labels: vec![],
            materials: IndexMap::default(),
            drawables: vec![],
            drawn: FxHashMap::default(),
            variants: IndexMap::default(),
        };
        list.add_contents(0, model.resolve(model.units()))?;
        let mut done = 0;
        while let Some((&(id, units), &part)) = list.variants.get_index(done) {
            list.add_contents(part, model.resolve_definition(id, model.units()).inheriting(units))?;
            done += 1;
        }
        Ok(list)
    }

    /// Adds the objects of the root or of a definition to the part `outermost`, and to new parts inside it.
    fn add_contents(&mut self, outermost: usize, walk: Walk<'a>) -> Result<(), ModelError> {
        let mut holders = Vec::<Holder>::new();
        // The curves around filled regions. The viewer finds the edges of a mesh by itself.
        let mut outlines = FxHashSet::<*const Object>::default();
        for (position, placed) in walk.shallow().enumerate() {
            // The walk gives each object before its children, so counting those tells whose child this is.
            while holders.pop_if(|holder| holder.remaining == 0).is_some() {}
            let around = holders.last_mut().map_or(outermost, |holder| {
                holder.remaining -= 1;
                holder.part
            });
            let is_outline = outlines.remove(&std::ptr::from_ref(placed.object));
            let part = if is_outline { around } else { self.add_object(&placed, around, position)? };
            if let Object::Region(region) = placed.object
                && !region.display.is_empty()
            {
                outlines.extend(region.voids.iter().chain([&region.outline]).map(std::sync::Arc::as_ptr));
            }
            holders.push(Holder { part, remaining: placed.object.children().count() });
        }
        Ok(())
    }

    /// Adds an object to the part `around`, and returns the part that its children go to.
    fn add_object(
        &mut self,
        placed: &Placed<'a>,
        around: usize,
        position: usize,
    ) -> Result<usize, ModelError> {
        let (object, geometry) = (placed.object, self.geometry(placed)?);
        let name = object.base().name();
        let (kind, name, properties) = match object {
            Object::Instance(instance) => {
                self.add_instance(instance, placed, around);
                // An instance does not move the elements that it hosts, so they stand beside it.
                return Ok(around);
            }
            Object::Collection(root) if placed.definition.is_none() && position == 0 => {
                self.parts[around].properties = properties::of_parameters(&root.parameters);
                return Ok(around);
            }
            Object::Collection(group) => {
                let name = if group.name.is_empty() { "group" } else { &group.name };
                (Kind::Group, name.into(), properties::of_parameters(&group.parameters))
            }
            Object::Element(_) if geometry.is_none() && !Solid::is_stored_in(object) => {
                let type_name = object.base().short_type().unwrap_or("Base");
                let name = name.map_or_else(|| type_name.into(), |name| format!("{type_name} \"{name}\""));
                (Kind::Element, name, properties::of_members(&object.base().members))
            }
            _ => (Kind::Shape, name.unwrap_or_else(|| noun(object)).into(), vec![]),
        };

        // The shapes of a definition or an element are that thing. In a group, or with a name, they are things too.
        let holder = &self.parts[around];
        let is_named_otherwise = object.base().name().is_some_and(|name| name != holder.name);
        let part = match holder.kind {
            Kind::Definition | Kind::Element if kind == Kind::Shape && !is_named_otherwise => around,
            Kind::Shape if kind == Kind::Shape => around,
            _ => {
                let (part, owner, position) = (self.parts.len(), placed.definition, Some(position));
                self.parts.push(Part { name, kind, properties, owner, position, ..Part::default() });
                let placement =
                    Placement { part, transform: Transform::identity(), material: None, label: None };
                self.parts[around].placements.push(placement);
                part
            }
        };
        if let Some(geometry) = geometry {
            let (material, scale) = (self.material(placed), placed.units.factor_to(self.model.units()));
            self.parts[part].shapes.push(Shape { geometry, material, scale });
        }
        Ok(part)
    }

    fn add_instance(&mut self, instance: &Instance, placed: &Placed<'a>, around: usize) {
        let definition = &self.model.definitions()[instance.definition];
        let part = *self.variants.entry((instance.definition, placed.units)).or_insert_with(|| {
            self.parts.push(Part {
                name: definition.name.clone(),
                kind: Kind::Definition,
                source: definition.source.as_ref().map(|it| format!("{}:{}", it.file, it.line)),
                properties: properties::of_parameters(&definition.parameters),
                owner: Some(instance.definition),
                ..Part::default()
            });
            self.parts.len() - 1
        });
        let name = instance.base.name().filter(|name| *name != definition.name).map(String::from);
        let properties = properties::of_members(&instance.base.members);
        let label = (name.is_some() || !properties.is_empty()).then(|| {
            self.labels.push(Label { name, properties });
            self.labels.len() - 1
        });
        // The shapes of the definition convert their lengths, so the placement must not as well.
        let transform =
            placed.transform * Transform::scaling([self.model.units().factor_to(placed.units); 3]);
        let material = self.material(placed);
        self.parts[around].placements.push(Placement { part, transform, material, label });
    }

    /// The position of an object among the drawables, if it has anything to draw by itself.
    fn geometry(&mut self, placed: &Placed<'a>) -> Result<Option<usize>, ModelError> {
        let drawable = match placed.object {
            Object::Mesh(mesh) => (mesh.triangle_count() > 0).then_some(Drawable::Mesh(mesh)),
            other => {
                Stroke::of(other, placed.units)?.filter(|it| !it.points().is_empty()).map(Drawable::Stroke)
            }
        };
        Ok(drawable.map(|drawable| {
            *self.drawn.entry(placed.object).or_insert_with(|| {
                self.drawables.push(drawable);
                self.drawables.len() - 1
            })
        }))
    }

    fn material(&mut self, placed: &Placed<'a>) -> Option<usize> {
        placed.material.map(|material| self.materials.insert_full(MaterialKey::of(material), material).0)
    }
}

/// What to call a shape that has no name.
fn noun(object: &Object) -> &'static str {
    match object {
        Object::Mesh(_) => "mesh",
        Object::Region(_) => "region",
        Object::Polyline(_) => "curve",
        _ if Solid::is_stored_in(object) => "solid",
        _ => "points",
    }
}
