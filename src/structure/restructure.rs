//! Reduces the structure of a model that was read from a file, as `--depth`, `--fuse` and `--disjoint` ask.
//!
//! Above the depth limit, objects are copied. At the limit, a definition is replaced by a variant whose
//! instances are fused into its meshes. With a depth of 1, a building that places storeys, which place walls,
//! keeps its storeys, and each storey becomes one mesh for each material.
//!
//! This file imports `tree`, `solid`, `diagnostic`, the converters' limits and, from this folder, `mode`,
//! `fuse` and `unused`.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_converters::{Limit, Limits};
use scadkit_objects::geometry::{Geometry, Solid};
use scadkit_objects::{Collection, Definition, DefinitionId, Definitions, Model, Object, Tolerance, Walk};

use super::fuse::MeshFuser;
use super::mode::Structure;
use super::unused::without_unused;
use crate::diagnostic::Fault;
use crate::solid::Mesher;
use crate::tree::{NodeKind, Operation};

/// Returns the model with only the given `structure`, and the warnings from fusing its meshes.
///
/// Curves and 2D shapes are copied to their places, with their transforms baked in.
pub fn restructure(
    model: &Model,
    structure: Structure,
    tolerance: Tolerance,
    mesher: &Mesher,
) -> Result<(Model, Vec<Fault>), Fault> {
    let levels = match structure {
        Structure::Kept | Structure::Flat => return Ok((model.clone(), vec![])),
        Structure::Depth(levels) => levels,
        Structure::Disjoint | Structure::Fused => 0,
    };
    // Only meshes are fused here, so a drawing can keep its arcs.
    model.check_contents(mesher.limits.triangles)?;
    let model = &*match model.counts().regions > 0 && !has_exact_surfaces(model) {
        true => Cow::Borrowed(model),
        false => model.tessellated(tolerance, mesher.limits.triangles)?,
    };
    let mut restructurer = Restructurer {
        model,
        limits: mesher.limits,
        fuser: MeshFuser::new(model, mesher),
        definitions: model.definitions().clone(),
        variants: FxHashMap::default(),
    };
    let root = if levels == 0 {
        restructurer.fused_root(structure)?
    } else {
        restructurer.pruned(model.root(), levels)?
    };
    Ok((without_unused(root, restructurer.definitions)?, restructurer.fuser.warnings))
}

/// Whether the model has exact geometry other than curves, or any that is malformed.
fn has_exact_surfaces(model: &Model) -> bool {
    let definitions = model.definitions_in_order().map(|(id, _)| model.resolve_definition(id, model.units()));
    definitions.chain([model.resolve(model.units())]).flat_map(Walk::shallow).any(|placed| {
        matches!(placed.object, Object::Element(_))
            && !matches!(Geometry::of(placed.object, placed.units), Ok(None | Some(Geometry::Curve(_))))
    })
}

/// Copies the objects of a model down to a depth limit.
struct Restructurer<'m> {
    model: &'m Model,
    limits: &'m Limits,
    fuser: MeshFuser<'m>,
    /// The definitions of the result: the original ones, followed by their variants.
    definitions: Definitions,
    /// The result of [`Restructurer::variant`] for each definition and number of levels.
    variants: FxHashMap<(DefinitionId, usize), DefinitionId>,
}

impl Restructurer<'_> {
    /// A root without any instances, which holds the fused meshes and the baked curves of the whole model.
    fn fused_root(&mut self, structure: Structure) -> Result<Arc<Object>, Fault> {
        let (model, units) = (self.model, self.model.units());
        model.check_expansion(self.limits.triangles)?;
        let mut shapes = self.fuser.shapes(model.resolve(units));
        // Subtract from each material all later ones, or join all materials, if that was asked for.
        if structure == Structure::Disjoint {
            let nodes: Vec<_> = shapes.iter().map(|shape| shape.1).collect();
            for (position, (_, node)) in shapes.iter_mut().enumerate() {
                *node =
                    self.fuser.tree.add(NodeKind::Operation(Operation::Difference), &nodes[position..], None);
            }
        }
        if structure == Structure::Fused && shapes.len() > 1 {
            shapes =
                vec![(None, self.fuser.tree.group(&shapes.iter().map(|shape| shape.1).collect::<Vec<_>>()))];
        }
        // Build the meshes, and carry over the curves and the root's name and parameters.
        let mut root = Collection::new("", self.fuser.meshes(&shapes, units)?);
        if model.counts().curves > 0 {
            root.elements.extend(self.baked_curves(model)?);
        }
        if let Object::Collection(old) = &**model.root() {
            (root.name, root.parameters) = (old.name.clone(), old.parameters.clone());
        }
        root.base.units = Some(units);
        Ok(root.into())
    }

    /// A copy of `object` that has at most `levels` levels of instances. `levels` must be at least one.
    fn pruned(&mut self, object: &Arc<Object>, levels: usize) -> Result<Arc<Object>, Fault> {
        if !matches!(**object, Object::Instance(_)) && object.children().next().is_none() {
            return Ok(object.clone());
        }
        let mut pruned = Object::clone(object);
        if let Object::Instance(instance) = &mut pruned {
            instance.definition = self.variant(instance.definition, levels - 1)?;
        }
        for child in pruned.children_mut() {
            *child = self.pruned(child, levels)?;
        }
        Ok(pruned.into())
    }

    /// A version of the definition `id` that has at most `levels` levels of instances inside it.
    fn variant(&mut self, id: DefinitionId, levels: usize) -> Result<DefinitionId, Fault> {
        let counts = self.model.definition_counts(id);
        if counts.instances == 0 {
            return Ok(id);
        }
        if let Some(&known) = self.variants.get(&(id, levels)) {
            return Ok(known);
        }
        let mut definition = self.model.definitions()[id].clone();
        if levels > 0 {
            for child in definition.children_mut() {
                *child = self.pruned(child, levels)?;
            }
        } else {
            self.fuse_definition(id, &mut definition)?;
        }
        let variant = self.definitions.add(definition);
        Ok(*self.variants.entry((id, levels)).or_insert(variant))
    }

    /// Replaces the contents of `definition`, a copy of the definition `id`, with fused meshes and baked
    /// curves.
    fn fuse_definition(&mut self, id: DefinitionId, definition: &mut Definition) -> Result<(), Fault> {
        let (counts, units) = (self.model.definition_counts(id), self.model.units());
        (self.limits.check(Limit::Triangles, counts.triangles)).map_err(|error| {
            Fault::limit_exceeded(error, None, format_args!("`{}` has more", definition.name))
        })?;
        let shapes = self.fuser.inline(id, units);
        let mut contents = self.fuser.meshes(&shapes, units)?;
        if counts.curves > 0 {
            let mut alone = Collection::new("", definition.children().cloned().collect());
            alone.base.units = definition.base.units.or(Some(units));
            contents.extend(self.baked_curves(&Model::new(alone, self.model.definitions().clone())?)?);
        }
        definition.contents = contents;
        // Objects in dynamic members are now part of the contents, and must not be drawn a second time.
        let drawn = definition.base.members.iter().filter(|(_, value)| !value.is_plain());
        for name in drawn.map(|(name, _)| name.to_owned()).collect::<Vec<_>>() {
            definition.base.members.remove(&name);
        }
        Ok(())
    }

    /// All that `model` draws apart from meshes and solids, with the transforms baked in.
    fn baked_curves(&self, model: &Model) -> Result<Vec<Arc<Object>>, Fault> {
        let flat = model.flatten(self.limits.triangles)?;
        let is_fused = |part: &Object| matches!(part, Object::Mesh(_)) || Solid::is_stored_in(part);
        Ok(flat.root().children().filter(|part| !is_fused(part)).cloned().collect())
    }
}
