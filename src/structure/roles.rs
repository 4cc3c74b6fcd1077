//! Takes the parts that have a `role` out of a script's geometry, and makes slicer volumes of them.
//!
//! ```text
//! part("bracket") { cube(20); union() part("hole", [["role", "negative"]]) cylinder(20); }
//! ```
//!
//! Before the model is built, [`hoist`] moves `hole` out of the `union`, so that it is fused with nothing.
//! Afterwards, [`lift`] replaces its instance with a volume that `bracket` stores.
//!
//! Moving a negative part out gives the same solid only for a union, and for the first operand of a difference
//! or an intersection. From any other operand, it is subtracted where it stands.
//!
//! This file imports `tree`, `diagnostic`, the model's types and, from this folder, `unused`.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_objects::printing::{ROLE, Role, SlicerVolume};
use scadkit_objects::{Base, Definition, Model, ModelError, Object};

use super::unused::without_unused;
use crate::diagnostic::Fault;
use crate::tree::{NodeId, NodeKind, Operation, Tree};

/// Returns `root` with each part that has a role moved up, to the outermost part around it or to the top. One
/// that can neither move nor be subtracted gets a warning.
pub fn hoist(tree: &mut Tree, root: NodeId, warnings: &mut Vec<Fault>) -> NodeId {
    let (known, tools) = Default::default();
    let Sorted { shapes, roles } = Hoister { tree, warnings, known, tools }.sort(root, Owner::Stores);
    if roles == Tree::EMPTY { shapes } else { tree.group(&[shapes, roles]) }
}

/// Returns `root` with its negative parts subtracted and its other roles left out. An exact solid needs that,
/// since it cannot be cut once it is built, and so does a CSG file. Warnings name that `cause`.
pub fn subtract(tree: &mut Tree, root: NodeId, cause: &'static str, warnings: &mut Vec<Fault>) -> NodeId {
    let (known, tools) = Default::default();
    Hoister { tree, warnings, known, tools }.operand(root, cause)
}

/// A subtree in two halves, both in its coordinates.
#[derive(Clone, Copy)]
struct Sorted {
    shapes: NodeId,
    /// The parts with a role that have not yet found their owner, under nothing but transforms and groups.
    roles: NodeId,
}

/// What a part at some place does with the roles in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    /// It is an outermost part that stays a definition.
    Stores,
    /// It is an outermost part in an operand, which they cannot leave, of the operation with this name.
    Subtracts(&'static str),
    /// They belong further out.
    PassesOn,
}

struct Hoister<'t> {
    tree: &'t mut Tree,
    warnings: &'t mut Vec<Fault>,
    known: FxHashMap<(NodeId, Owner), Sorted>,
    /// The results of [`Hoister::negatives`].
    tools: FxHashMap<NodeId, NodeId>,
}

impl Hoister<'_> {
    fn sort(&mut self, id: NodeId, owner: Owner) -> Sorted {
        if self.tree[id].kind.role().is_some() {
            return Sorted { shapes: Tree::EMPTY, roles: id };
        }
        if !self.tree.traits(id).has_roles || self.tree.traits(id).dimension.is_none() {
            return Sorted { shapes: id, roles: Tree::EMPTY };
        }
        if let Some(&known) = self.known.get(&(id, owner)) {
            return known;
        }
        let (kind, children) = (self.tree[id].kind.clone(), self.tree[id].children.clone());
        let is_piece = matches!(&kind, NodeKind::Part(call) if !call.is_assembly());
        let fuses = matches!(kind, NodeKind::Operation(_) | NodeKind::Element(_));
        let inner = if is_piece || fuses && owner == Owner::Stores { Owner::PassesOn } else { owner };

        let (mut shapes, mut roles) = (vec![], vec![]);
        for &child in &children {
            let sorted = match &kind {
                NodeKind::Operation(operation) if !lets_out(operation, shapes.len()) => {
                    Sorted { shapes: self.operand(child, operation.name()), roles: Tree::EMPTY }
                }
                _ => self.sort(child, inner),
            };
            // An operand that held nothing else is dropped, since an empty one would empty an intersection.
            shapes.extend(Some(sorted.shapes).filter(|&it| it != Tree::EMPTY));
            roles.push(sorted.roles);
        }
        let mut roles = self.tree.group(&roles);
        match (&kind, owner) {
            (NodeKind::Transform(matrix), _) => roles = self.tree.transformed(**matrix, roles),
            _ if !is_piece || shapes.is_empty() => {}
            (_, Owner::Stores) => shapes.push(std::mem::replace(&mut roles, Tree::EMPTY)),
            (_, Owner::Subtracts(operation)) => {
                let own = Sorted { shapes: self.tree.group(&shapes), roles };
                (shapes, roles) = (vec![self.subtracted(own, operation)], Tree::EMPTY);
            }
            (_, Owner::PassesOn) => {}
        }
        let shapes = self.tree.add(kind, &shapes, self.tree.traits(id).span);
        *self.known.entry((id, owner)).or_insert(Sorted { shapes, roles })
    }

    /// An operand that no role can leave, with its negative parts subtracted.
    fn operand(&mut self, id: NodeId, operation: &'static str) -> NodeId {
        let sorted = self.sort(id, Owner::Subtracts(operation));
        self.subtracted(sorted, operation)
    }

    fn subtracted(&mut self, Sorted { shapes, roles }: Sorted, operation: &'static str) -> NodeId {
        let tools = self.negatives(roles, operation);
        if tools == Tree::EMPTY {
            return shapes;
        }
        if shapes == Tree::EMPTY {
            let mut first = roles;
            while self.tree[first].kind.role().is_none() {
                first = self.tree[first].children[0];
            }
            self.warn(first, "cuts nothing, because it is alone in an operand of", operation);
        }
        self.tree.add(NodeKind::Operation(Operation::Difference), &[shapes, tools], None)
    }

    /// The shapes of the negative parts among `roles`. Every other part there gets a warning.
    fn negatives(&mut self, roles: NodeId, operation: &'static str) -> NodeId {
        if let Some(&known) = self.tools.get(&roles) {
            return known;
        }
        let (kind, children) = (self.tree[roles].kind.clone(), self.tree[roles].children.clone());
        let tools = match kind.role() {
            Some(Role::Negative) => self.operand(children[0], operation),
            Some(_) => {
                self.warn(roles, "is left out, because a slicer's volume cannot go through", operation);
                Tree::EMPTY
            }
            None => {
                let tools: Vec<_> = children.iter().map(|&child| self.negatives(child, operation)).collect();
                self.tree.add(kind, &tools, None)
            }
        };
        *self.tools.entry(roles).or_insert(tools)
    }

    fn warn(&mut self, part: NodeId, problem: &str, operation: &str) {
        let NodeKind::Part(call) = &self.tree[part].kind else { return };
        let (name, role) = (&call.origin.name, call.text(ROLE).unwrap_or_default());
        let fault = Fault::new(format!("the part `{name}` ({role}) {problem} `{operation}`"));
        let hint = (!operation.starts_with('-')).then(|| format!("put the part outside the `{operation}`"));
        let fault = fault.hint(hint);
        self.warnings.push(Fault { span: self.tree.traits(part).span, ..fault });
    }
}

/// Whether a part with a role may be moved out of the operand at `position`.
fn lets_out(operation: &Operation, position: usize) -> bool {
    match operation {
        Operation::Union => true,
        Operation::Difference | Operation::Intersection => position == 0,
        _ => false,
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
