//! Runs the steps that make the model of a script or a file, in their order.
//!
//! This file imports `tree`, `solid`, `diagnostic`, the model's types and any file of this folder.

use std::sync::Arc;

use indexmap::IndexSet;
use scadkit_objects::printing::{METADATA, Role, SlicerVolume};
use scadkit_objects::{Members, Model, ModelError, Placed, Tolerance};

use super::appearance::material;
use super::assemble::{EvaluatedScript, assemble};
use super::colors::ColorSplitter;
use super::mode::Structure;
use super::negatives::{slicer_volumes, subtract_negatives};
use super::restructure::restructure;
use super::{kerf, roles, statements};
use crate::diagnostic::Fault;
use crate::solid::Mesher;
use crate::tree::{NodeId, Tree};

/// What becomes of negative volumes.
#[derive(Clone, Copy, PartialEq)]
pub enum Negatives {
    Subtracted,
    /// They are left to a slicer, unless the structure has no place for them.
    Kept,
}

/// Makes one model, and gathers what there is to say about it.
pub struct Builder<'a> {
    mesher: &'a Mesher<'a>,
    structure: Structure,
    negatives: Negatives,
    tolerance: Tolerance,
    pub warnings: Vec<Fault>,
    pub notes: Vec<String>,
}

impl<'a> Builder<'a> {
    pub fn new(
        mesher: &'a Mesher<'a>,
        structure: Structure,
        negatives: Negatives,
        tolerance: Tolerance,
    ) -> Self {
        Builder { mesher, structure, negatives, tolerance, warnings: vec![], notes: vec![] }
    }

    /// The model of a script.
    pub fn script(&mut self, tree: &mut Tree, mut script: EvaluatedScript) -> Result<Model, Fault> {
        let has_roles = tree.traits(script.root).has_roles;
        if script.lazy_union && self.structure != Structure::Fused {
            self.mesher.check(tree, script.root)?;
            script.root = statements::separate(tree, script.root, script.name);
        }
        script.root = roles::hoist(tree, script.root);

        // A volume acts only on its own part, so the parts are fused after it has been subtracted.
        let (first, rest) = match self.structure {
            Structure::Fused if has_roles => (Structure::Depth(0), Structure::Fused),
            Structure::Flat => (Structure::Kept, Structure::Flat),
            structure => (structure, Structure::Kept),
        };
        let model = self.warned(assemble(tree, &script, first, self.mesher)?);
        self.finish(&if has_roles { roles::lift(&model)? } else { model }, rest)
    }

    /// The model of a file, with the structure that was asked for.
    pub fn model(&mut self, model: &Model) -> Result<Model, Fault> {
        self.finish(model, self.structure)
    }

    fn finish(&mut self, model: &Model, structure: Structure) -> Result<Model, Fault> {
        let volumes = slicer_volumes(model)?;
        let must_cut = self.negatives == Negatives::Subtracted || structure != Structure::Kept;
        let cut = match must_cut && volumes.iter().any(SlicerVolume::is_pending) {
            true => Some(self.warned(subtract_negatives(model, self.mesher)?)),
            false => None,
        };
        let model = cut.as_ref().unwrap_or(model);
        let reduced = match structure {
            Structure::Kept => return Ok(model.clone()),
            Structure::Flat => model.flatten(self.mesher.limits.triangles)?,
            _ => self.warned(restructure(model, structure, self.tolerance, self.mesher)?),
        };
        self.note_volumes(&volumes, &slicer_volumes(&reduced)?);
        let kept = surface_data(&reduced);
        for lost in surface_data(model).difference(&kept) {
            self.notes.push(format!("fusing leaves out {lost}"));
        }
        Ok(with_members(reduced, &metadata(model))?)
    }

    fn note_volumes(&mut self, before: &[SlicerVolume], after: &[SlicerVolume]) {
        let lost = before.iter().filter(|volume| volume.role != Role::Negative && !after.contains(volume));
        let lost: IndexSet<_> = lost.map(|it| format!("`{}` ({})", it.name, it.role.name())).collect();
        if !lost.is_empty() {
            let lost = Vec::from_iter(lost).join(", ");
            self.notes.push(format!("left out, since they only steer a slicer: {lost}; 3MF can keep them"));
        }
    }

    /// `model` with its outlines moved for a cut of this width.
    pub fn with_kerf(&mut self, model: Model, kerf: f64) -> Result<Model, Fault> {
        if kerf == 0.0 {
            return Ok(model);
        }
        model.check_expansion(self.mesher.limits.triangles)?;
        let (model, notes) = kerf::with_kerf(&model, kerf)?;
        self.notes.extend(notes.into_iter().map(String::from));
        Ok(model)
    }

    fn warned(&mut self, (model, warnings): (Model, Vec<Fault>)) -> Model {
        self.warnings.extend(warnings);
        model
    }
}

/// What the vertices of a model carry that the kernel does not keep.
fn surface_data(model: &Model) -> IndexSet<&'static str> {
    let definitions = model.definitions_in_order().map(|(id, _)| model.resolve_definition(id, model.units()));
    let meshes = definitions.chain([model.resolve(model.units())]).flat_map(|walk| walk.shallow().meshes());
    let carried = meshes.flat_map(|Placed { object: mesh, .. }| {
        [("vertex colours", mesh.colors().len()), ("textures", mesh.texture_coordinates().len())]
    });
    carried.filter(|(_, count)| *count > 0).map(|(what, _)| what).collect()
}

/// The members of the root that name the model, its author and its licence.
pub fn metadata(model: &Model) -> Members {
    let members = model.root().base().members.iter();
    members.filter(|(name, _)| METADATA.contains(name)).map(|(name, it)| (name, it.clone())).collect()
}

/// Returns `model` with `members` set on its root.
pub fn with_members(model: Model, members: &Members) -> Result<Model, ModelError> {
    if members.is_empty() {
        return Ok(model);
    }
    let (mut root, definitions) = model.into_parts();
    for (name, value) in members.iter() {
        Arc::make_mut(&mut root).base_mut().members.insert(name, value.clone());
    }
    Model::new(root, definitions)
}

/// Tells of the first colour that a `difference` subtracts, and that is therefore not printed.
pub fn subtracted_color(tree: &mut Tree, root: NodeId) -> Option<Fault> {
    let (difference, color) = ColorSplitter::default().subtracted_color(tree, root)?;
    let color = material(&color).name;
    let message = format!(
        "the colour {color} is lost, because `difference` only subtracts it and a printer cannot colour a face; \
         for an inlay, draw the {color} shape again after the `difference`, or in its place with --disjoint"
    );
    Some(Fault { span: tree.traits(difference).span, ..Fault::new(message) })
}
