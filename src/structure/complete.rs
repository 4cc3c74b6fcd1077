//! Gives the elements of a model that was read from a file the display values that they lack.
//!
//! An element whose parameters make no solid stays as it is, and gets a note, since a file that holds such an
//! element is still a valid file.
//!
//! This file imports `tree`, `native`, `solid` and `diagnostic`, and no other file of this folder.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scadkit_converters::{Limit, Limits};
use scadkit_objects::{Element, Mesh, Model, Object, Tolerance};

use crate::diagnostic::Fault;
use crate::native::{BareElement, Shaper, SolidError, bare_elements};
use crate::solid::{BuiltShape, Mesher};
use crate::tree::Tree;

/// Replaces `model` with one whose elements have their solids. Returns the notes about those that have none,
/// and the warnings from building the others.
pub fn complete(
    model: &mut Model,
    tolerance: Tolerance,
    mesher: &Mesher,
) -> Result<(Vec<String>, Vec<Fault>), Fault> {
    let (mut tree, limits) = (Tree::default(), mesher.limits);
    let (mut elements, mut nodes) = (vec![], vec![]);
    // Elements with one problem share a note, which names the first and counts the others.
    let mut problems = IndexMap::<String, (String, usize)>::new();
    for element in bare_elements(model) {
        match element.solid(&mut Shaper { tree: &mut tree, limits, tolerance, span: None }) {
            Ok(node) => {
                nodes.push(node);
                elements.push(element);
            }
            Err(error @ SolidError::Limit(_)) => return Err(error.fault(&element.name(), None)),
            Err(error) => problems.entry(error.to_string()).or_insert_with(|| (element.name(), 0)).1 += 1,
        }
    }
    let note = |(problem, (name, count)): (String, (String, usize))| match count {
        1 => format!("{name} has no solid: {problem}"),
        _ => format!("{name} and {} more have no solid: {problem}", count - 1),
    };
    let notes = problems.into_iter().map(note).collect();
    if nodes.is_empty() {
        return Ok((notes, vec![]));
    }
    let built = mesher.build(&tree, &nodes)?;
    let mut replacer =
        Replacer { meshes: meshes(&elements, built.shapes, limits)?, done: FxHashMap::default() };
    let (mut root, mut definitions) = model.clone().into_parts();
    for (id, _) in model.definitions_in_order() {
        definitions[id].children_mut().for_each(|child| replacer.replace(child));
    }
    replacer.replace(&mut root);
    *model = Model::new(root, definitions)?;
    Ok((notes, built.warnings))
}

/// The mesh for each element, by the element's address.
fn meshes(
    elements: &[BareElement],
    shapes: Vec<BuiltShape>,
    limits: &Limits,
) -> Result<FxHashMap<*const Object, Mesh>, Fault> {
    let (mut meshes, mut triangles) = (FxHashMap::default(), 0);
    for (element, shape) in elements.iter().zip(shapes) {
        let BuiltShape::Solid(mut mesh) = shape else { continue };
        triangles += mesh.triangle_count() as u64;
        (limits.check(Limit::Triangles, triangles))
            .map_err(|error| Fault::limit_exceeded(error, None, "the solids of the elements have more"))?;
        (mesh.base.units, mesh.base.material) = (Some(element.units), element.object.base().material.clone());
        meshes.insert(std::ptr::from_ref(element.object), mesh);
    }
    Ok(meshes)
}

/// Copies objects, with the meshes as display values. The original model must outlive it, since the
/// addresses of its objects are the keys.
struct Replacer {
    meshes: FxHashMap<*const Object, Mesh>,
    /// The copy of each object that has been handled, so that shared objects stay shared.
    done: FxHashMap<*const Object, Arc<Object>>,
}

impl Replacer {
    fn replace(&mut self, object: &mut Arc<Object>) {
        let original = Arc::as_ptr(object);
        if let Some(done) = self.done.get(&original) {
            *object = Arc::clone(done);
        } else if object.children().next().is_some() {
            let copy = Arc::make_mut(object);
            copy.children_mut().for_each(|child| self.replace(child));
            if let (Object::Element(element), Some(mesh)) = (copy, self.meshes.remove(&original)) {
                show(element, mesh);
            }
            self.done.insert(original, Arc::clone(object));
        }
    }
}

fn show(element: &mut Element, mesh: Mesh) {
    // A display value that was null or empty is among the members, and would be written beside the new one.
    for name in ["displayValue", "@displayValue"] {
        element.base.members.remove(name);
    }
    element.display = vec![mesh.into()];
}
