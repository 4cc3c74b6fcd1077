//! Runs the steps that make the model of a script or a file, in their order.
//!
//! This file imports `tree`, `solid`, `diagnostic`, the model's types and any file of this folder.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use scadkit_objects::geometry::Solid;
use scadkit_objects::printing::{EXTRUDER, METADATA, Role, SlicerVolume};
use scadkit_objects::{Members, Model, ModelError, Object, Placed, Tolerance};

use super::assemble::{EvaluatedScript, assemble};
use super::mode::Structure;
use super::negatives::{slicer_volumes, subtract_negatives};
use super::overprint::overprint;
use super::restructure::restructure;
use super::unite::unite_regions;
use super::unprinted::{Requests, requests_in_model, requests_in_script};
use super::{kerf, roles, statements};
use crate::diagnostic::Fault;
use crate::solid::Mesher;
use crate::tree::{Dimension, Tree};

/// What a model is built for.
#[derive(Clone, Copy, PartialEq)]
pub enum Recipient {
    Any,
    /// A slicer lets the later of two parts win, and subtracts negative volumes if the structure keeps them.
    Slicer,
    /// The model is to be split, and each piece goes to a slicer.
    SlicerInPieces,
}

/// Makes one model, and gathers what there is to say about it.
pub struct Builder<'a> {
    mesher: &'a Mesher<'a>,
    structure: Structure,
    recipient: Recipient,
    tolerance: Tolerance,
    pub warnings: Vec<Fault>,
    pub notes: Vec<String>,
}

impl<'a> Builder<'a> {
    pub fn new(
        mesher: &'a Mesher<'a>,
        structure: Structure,
        recipient: Recipient,
        tolerance: Tolerance,
    ) -> Self {
        Builder { mesher, structure, recipient, tolerance, warnings: vec![], notes: vec![] }
    }

    /// The model of a script.
    pub fn script(&mut self, tree: &mut Tree, mut script: EvaluatedScript) -> Result<Model, Fault> {
        if script.exact.is_some() && self.recipient != Recipient::Slicer {
            script.root = roles::subtract(tree, script.root, "--exact", &mut self.warnings);
        }
        let has_roles = tree.traits(script.root).has_roles;
        let requests = match self.recipient {
            Recipient::Any => Requests::new(),
            _ => requests_in_script(tree, script.root),
        };
        if script.lazy_union && self.structure != Structure::Fused {
            self.mesher.check(tree, script.root)?;
            script.root = statements::separate(tree, script.root, script.name);
        }
        script.root = roles::hoist(tree, script.root, &mut self.warnings);

        // The order of the parts matters only if they can have different filaments.
        let traits = *tree.traits(script.root);
        let levels = match (self.recipient, self.structure) {
            _ if traits.dimension != Some(Dimension::Solid) => None,
            (Recipient::Any, _) | (_, Structure::Disjoint | Structure::Fused) => None,
            (Recipient::SlicerInPieces, _) => Some(usize::from(!traits.has_names)),
            (_, Structure::Depth(levels)) => Some(levels),
            (_, Structure::Kept | Structure::Flat) => Some(usize::MAX),
        };
        if let Some(levels) =
            levels.filter(|_| traits.has_color || requests.iter().any(|it| it.1 == EXTRUDER))
        {
            script.root = overprint(tree, script.root, levels, self.mesher)?;
            script.keeps_order = true;
        }

        // A volume acts only on its own part, so the parts are fused after it has been subtracted.
        let (first, rest) = match self.structure {
            Structure::Fused if has_roles => (Structure::Depth(0), Structure::Fused),
            Structure::Flat => (Structure::Kept, Structure::Flat),
            structure => (structure, Structure::Kept),
        };
        let model = self.warned(assemble(tree, &script, first, self.mesher)?);
        let model = self.finish(&if has_roles { roles::lift(&model)? } else { model }, rest)?;
        self.note_requests(&requests, &model);
        Ok(model)
    }

    /// The model of a file, with the structure that was asked for.
    pub fn model(&mut self, model: &Model) -> Result<Model, Fault> {
        let mut reduced = self.finish(model, self.structure)?;
        if matches!(self.structure, Structure::Fused | Structure::Depth(_)) && reduced.counts().regions > 1 {
            let notes;
            (reduced, notes) = unite_regions(reduced, self.structure == Structure::Fused)?;
            self.notes.extend(notes.into_iter().map(String::from));
        }
        self.note_requests(&requests_in_model(model), &reduced);
        Ok(reduced)
    }

    fn finish(&mut self, model: &Model, structure: Structure) -> Result<Model, Fault> {
        let volumes = slicer_volumes(model)?;
        let must_cut = self.recipient != Recipient::Slicer || structure != Structure::Kept;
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
        for (lost, _) in surface_data(model).into_iter().filter(|(what, count)| kept.get(what) < Some(count))
        {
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
    pub fn with_kerf(&mut self, model: Model, kerf: f64, is_script: bool) -> Result<Model, Fault> {
        if kerf == 0.0 {
            return Ok(model);
        }
        model.check_expansion(self.mesher.limits.triangles)?;
        let (model, notes) = kerf::with_kerf(&model, kerf, is_script)?;
        self.notes.extend(notes.into_iter().map(String::from));
        if !is_script || self.structure == Structure::Flat {
            return Ok(model);
        }
        // The regions of one part and colour were one shape, and may have grown into each other.
        let apart = model.counts().regions;
        let (model, _) = unite_regions(model, false)?;
        if model.counts().regions < apart {
            self.notes.push("--kerf joins shapes that touch, or are closer than the cut is wide".into());
        }
        Ok(model)
    }

    /// Tells of the `requests` that `model` no longer makes of a slicer.
    fn note_requests(&mut self, requests: &Requests, model: &Model) {
        const MOST_LISTED: usize = 8;
        let kept = requests_in_model(model);
        let mut lost = requests.difference(&kept).map(|(part, property)| format!("`{property}` of `{part}`"));
        let mut listed = Vec::from_iter(lost.by_ref().take(MOST_LISTED));
        listed.extend(lost.next().map(|_| "and more".to_owned()));
        if listed.is_empty() || self.recipient != Recipient::Slicer {
            return;
        }
        let cause = match self.structure {
            Structure::Flat => "--flatten keeps no parts",
            Structure::Fused => "--fuse keeps no parts",
            _ => "an operation or a limit on depth has fused the part",
        };
        self.notes.push(format!("the slicer does not get {}, because {cause}", listed.join(", ")));
    }

    fn warned(&mut self, (model, warnings): (Model, Vec<Fault>)) -> Model {
        self.warnings.extend(warnings);
        model
    }
}

/// What the shapes of a model have that the kernel does not keep, and how many placed shapes have it.
fn surface_data(model: &Model) -> IndexMap<&'static str, u64> {
    let walk = |id| (model.resolve_definition(id, model.units()), model.placements(id));
    let definitions = model.definitions_in_order().map(|(id, _)| walk(id));
    let mut found = IndexMap::<_, u64>::new();
    for (walk, placements) in definitions.chain([(model.resolve(model.units()), 1)]) {
        for Placed { object, .. } in walk.shallow() {
            let mesh = if let Object::Mesh(mesh) = object { Some(mesh) } else { None };
            let kinds = [
                ("vertex colours", mesh.is_some_and(|it| !it.colors().is_empty())),
                ("textures", mesh.is_some_and(|it| !it.texture_coordinates().is_empty())),
                ("exact faces", Solid::is_stored_in(object)),
            ];
            for (what, _) in kinds.into_iter().filter(|(_, is_there)| *is_there) {
                found.entry(what).and_modify(|it| *it = it.saturating_add(placements)).or_insert(placements);
            }
        }
    }
    found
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
