//! Takes the parts that have a `role` out of a script's geometry, and makes slicer volumes of them.
//!
//! ```text
//! part("bracket") { cube(20); union() part("hole", [["role", "negative"]]) cylinder(20); }
//! ```
//!
//! Before the model is built, [`hoist`] moves `hole` out of the `union`, so that it is fused with nothing.
//! Afterwards, [`lift`] replaces its instance with a volume that `bracket` stores.
//!
//! This file imports `tree`, the model's types and, from this folder, `unused`.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_objects::printing::{ROLE, Role, SlicerVolume};
use scadkit_objects::{Base, Definition, Model, ModelError, Object};

use super::unused::without_unused;
use crate::tree::{NodeId, NodeKind, Tree};

/// Returns `root` with each part that has a role moved up, to the outermost part around it or to the top.
pub fn hoist(tree: &mut Tree, root: NodeId) -> NodeId {
    let Sorted { shapes, roles } = Hoister { tree, known: FxHashMap::default() }.sort(root, true);
    if roles == Tree::EMPTY { shapes } else { tree.group(&[shapes, roles]) }
}

/// A subtree in two halves, both in its coordinates.
#[derive(Clone, Copy)]
struct Sorted {
    shapes: NodeId,
    /// The parts with a role that have not yet found their owner, under nothing but transforms and groups.
    roles: NodeId,
}

struct Hoister<'t> {
    tree: &'t mut Tree,
    known: FxHashMap<(NodeId, bool), Sorted>,
}

impl Hoister<'_> {
    /// `may_own` tells whether a part here would be an outermost one that stays a definition.
    fn sort(&mut self, id: NodeId, may_own: bool) -> Sorted {
        if !self.tree.traits(id).has_roles {
            return Sorted { shapes: id, roles: Tree::EMPTY };
        }
        if let Some(&known) = self.known.get(&(id, may_own)) {
            return known;
        }
        let (kind, children) = (self.tree[id].kind.clone(), self.tree[id].children.clone());
        if kind.role().is_some() {
            return Sorted { shapes: Tree::EMPTY, roles: id };
        }
        let is_piece = matches!(&kind, NodeKind::Part(call) if !call.is_assembly());
        let fuses = is_piece || matches!(kind, NodeKind::Operation(_) | NodeKind::Element(_));
        let sorted: Vec<_> = children.iter().map(|&child| self.sort(child, may_own && !fuses)).collect();

        // An operand that held nothing else is dropped, since an empty one would empty an intersection.
        let is_left = |it: &&Sorted| it.shapes != Tree::EMPTY || it.roles == Tree::EMPTY;
        let mut shapes: Vec<_> = sorted.iter().filter(is_left).map(|it| it.shapes).collect();
        let mut roles = self.tree.group(&sorted.iter().map(|it| it.roles).collect::<Vec<_>>());
        match &kind {
            NodeKind::Transform(matrix) => roles = self.tree.transformed(**matrix, roles),
            _ if is_piece && may_own && !shapes.is_empty() => {
                shapes.push(std::mem::replace(&mut roles, Tree::EMPTY));
            }
            _ => {}
        }
        let shapes = self.tree.add(kind, &shapes, self.tree.traits(id).span);
        *self.known.entry((id, may_own)).or_insert(Sorted { shapes, roles })
    }
}

/// Replaces each instance of a part that has a role with volumes of the definition or root that lists it.
pub fn lift(model: &Model) -> Result<Model, ModelError> {
    let (mut root, mut definitions) = (Object::clone(model.root()), model.definitions().clone());
    for (id, _) in model.definitions_in_order() {
        let Definition { contents, base, .. } = &mut definitions[id];
        lift_from(model, contents, base)?;
    }
    if let Object::Collection(root) = &mut root {
        lift_from(model, &mut root.elements, &mut root.base)?;
    }
    without_unused(root, definitions)
}

fn lift_from(model: &Model, contents: &mut Vec<Arc<Object>>, owner: &mut Base) -> Result<(), ModelError> {
    let mut volumes = vec![];
    for object in std::mem::take(contents) {
        let Some((role, part)) = role_of(model, &object) else {
            contents.push(object);
            continue;
        };
        for placed in model.resolve_objects(&[object], model.units()).meshes() {
            let mut volume =
                SlicerVolume::new(&part.name, role, placed.object.transformed(&placed.transform)?);
            volume.parameters = part.parameters.clone();
            volume.parameters.remove(ROLE);
            volumes.push(volume);
        }
    }
    SlicerVolume::store(&volumes, owner);
    Ok(())
}

fn role_of<'m>(model: &'m Model, object: &Object) -> Option<(Role, &'m Definition)> {
    let Object::Instance(instance) = object else { return None };
    let part =
        Some(&model.definitions()[instance.definition]).filter(|it| it.has_flag(Definition::IS_PART))?;
    Some((Role::named(part.parameters.get(ROLE)?.as_str()?)?, part))
}
