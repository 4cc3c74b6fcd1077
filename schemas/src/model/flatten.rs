//! Bakes the instances of a model into plain geometry. Three instances of a definition with two meshes become
//! six meshes in world coordinates.

use std::sync::Arc;

use super::{Model, ModelError, Placed};
use crate::geometry::{Geometry, Solid, Transformable, in_place_of};
use crate::{Base, Collection, Definitions, GeometryError, Object, Region, Transform, Units};

impl Model {
    /// A model without instances: one collection of all geometry that is drawn, in world
    /// coordinates and the units of this model. Nothing is fused or tessellated.
    ///
    /// Each piece carries its effective material and, unless it has a `name`, that of the definition
    /// it came from. The members of the instances, elements and collections around it are not kept.
    ///
    /// ```
    /// # use scadkit_objects::*;
    /// let corners = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let mut definitions = Definitions::new();
    /// let tile = Mesh::from_triangles(corners, vec![[0, 1, 2]])?;
    /// let tile = definitions.add(Definition::new("tile", vec![tile.into()]));
    /// let model = Model::new(Instance::new(tile, Transform::translation([0.0, 0.0, 5.0])), definitions)?;
    ///
    /// let flat = model.flatten(1_000)?;
    /// assert_eq!((flat.counts().instances, flat.counts().meshes), (0, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At once if the result would have more than `max_triangles`; later if a coordinate overflows,
    /// or geometry is malformed.
    pub fn flatten(&self, max_triangles: u64) -> Result<Self, ModelError> {
        self.check_expansion(max_triangles)?;
        let mut root = Collection::default();
        if let Object::Collection(original) = &*self.root {
            root.name.clone_from(&original.name);
            root.parameters.clone_from(&original.parameters);
        }
        root.base.units = Some(self.units());

        let mut walk = self.resolve(self.units());
        while let Some(placed) = walk.next() {
            let baked = match placed.object {
                Object::Region(region) => self.bake_region(region, &placed)?,
                other => self.bake(other, &placed.transform, &placed)?,
            };
            let Some(mut baked) = baked else { continue };
            walk.skip_contents();
            if let Some(id) = placed.definition {
                name_if_unnamed(&mut baked, &self.definitions[id].name);
            }
            root.elements.push(Arc::new(baked));
        }
        Self::new(root, Definitions::new())
    }

    fn bake(
        &self,
        object: &Object,
        to_world: &Transform,
        at: &Placed<'_>,
    ) -> Result<Option<Object>, GeometryError> {
        let baked = match object {
            Object::Mesh(mesh) => mesh.transformed(to_world)?.into(),
            Object::Polyline(polyline) => polyline.transformed(to_world)?.into(),
            _ => {
                let units = object.base().units.unwrap_or(at.units);
                let moved = if Solid::is_stored_in(object) {
                    // If the solid is malformed or pressed flat, the walk goes on to its display mesh.
                    let exact = Geometry::of(object, units).ok().flatten();
                    exact.and_then(|exact| exact.transformed(to_world).ok())
                } else {
                    let exact = Object::drawn_geometry(object, units)?.map(|it| it.transformed(to_world));
                    exact.transpose().map_err(|error| error.within(object))?
                };
                let Some(moved) = moved else { return Ok(None) };
                let mut bare = detached(object.clone(), at, units);
                if let Object::Element(host) = &mut bare {
                    // The walk visits the hosted elements separately, so this copy must not hold them too.
                    host.hosted.clear();
                }
                return Ok(Some(in_place_of(&bare, moved.to_object(self.units()))));
            }
        };
        Ok(Some(detached(baked, at, self.units())))
    }

    /// The region in world coordinates, or `None` if one of its parts is of a kind that cannot be baked.
    fn bake_region(&self, region: &Region, at: &Placed<'_>) -> Result<Option<Object>, GeometryError> {
        let mut baked = region.clone();
        for part in std::iter::once(&mut baked.outline).chain(&mut baked.voids).chain(&mut baked.display) {
            let factor = part.base().units.map_or(1.0, |units| units.factor_to(at.units));
            match self.bake(part, &(at.transform * Transform::scaling([factor; 3])), at)? {
                Some(moved) => *part = Arc::new(moved),
                None => return Ok(None),
            }
        }
        Ok(Some(detached(baked.into(), at, self.units())))
    }
}

/// Formats without solids take the name of one from its display mesh, so that gets the name too.
fn name_if_unnamed(object: &mut Object, name: &str) {
    if object.base().members.get("name").is_none() {
        object.base_mut().members.insert("name", name);
        if Solid::is_stored_in(object) {
            object.children_mut().for_each(|mesh| name_if_unnamed(Arc::make_mut(mesh), name));
        }
    }
}

/// Gives a baked object what it used to inherit, so that it no longer depends on its place in the model.
fn detached(mut object: Object, at: &Placed<'_>, units: Units) -> Object {
    let base = object.base_mut();
    base.units = Some(units);
    base.material = base.material.take().or_else(|| at.material.cloned());
    // Objects in its members lie in the old coordinates, and stored measures are of the old shape.
    base.members = (base.members.iter())
        .filter(|(name, value)| !Base::MEASURES.contains(name) && value.is_plain())
        .map(|(name, value)| (name, value.clone()))
        .collect();
    object
}
