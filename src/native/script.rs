//! Decides from the children of an element in a script whether it gets its solid from its parameters.
//!
//! Shapes among the children show the element, and so do calls of modules, unless there is an opening among
//! the children too. In `Wall(…) { Opening(…); window(); }`, the window fills a wall that has yet to be built.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;
use scadkit_converters::{Limit, Limits};
use scadkit_objects::Element;

use super::element::{has_solid, is_opening};
use super::error::SolidError;
use super::shaper::Shaper;
use crate::tree::{NodeId, NodeKind, Shape, Tree};

/// No opening cuts with fewer triangles than a three-sided prism has.
const TRIANGLES_PER_OPENING: u64 = 8;

/// What the children of an element consist of.
#[derive(Default)]
struct Contents {
    /// Whether there are shapes that become the display value whatever else there is.
    has_shapes: bool,
    /// Whether there are shapes in named parts or in calls of the user's modules.
    has_calls: bool,
    /// Whether there are elements other than empty openings.
    has_elements: bool,
    openings: Vec<(Matrix4<f64>, Arc<Element>)>,
}

/// Returns the `children` of `element`, with its solid among them if it needs one.
///
/// An element that lacks a size, but whose children show something, stays as it is. The second result then
/// says what it lacks.
pub fn with_solid(
    shaper: &mut Shaper,
    element: &Element,
    children: NodeId,
) -> Result<(NodeId, Option<SolidError>), SolidError> {
    if !has_solid(&element.base) {
        return Ok((children, None));
    }
    let mut survey = Survey { tree: shaper.tree, limits: shaper.limits, known: FxHashMap::default() };
    let contents = survey.of(children, 0)?;
    if contents.has_shapes || contents.has_calls && contents.openings.is_empty() {
        return Ok((children, None));
    }
    let openings: Vec<_> = contents.openings.iter().map(|(matrix, it)| (*matrix, &it.base)).collect();
    match shaper.solid(&element.base, &openings) {
        Ok(body) => Ok((shaper.tree.group(&[body.node, children]), None)),
        Err(missing @ SolidError::Missing(_)) if contents.has_calls || contents.has_elements => {
            Ok((children, Some(missing).filter(|_| !contents.has_calls)))
        }
        Err(error) => Err(error),
    }
}

struct Survey<'t> {
    tree: &'t Tree,
    limits: &'t Limits,
    /// The result of [`Survey::of`] so far, since one subtree may occur any number of times.
    known: FxHashMap<(NodeId, u32), Rc<Contents>>,
}

impl Survey<'_> {
    /// The contents of the subtree `id`, which is written `depth` calls below the element.
    fn of(&mut self, id: NodeId, depth: u32) -> Result<Rc<Contents>, SolidError> {
        if let Some(known) = self.known.get(&(id, depth)) {
            return Ok(known.clone());
        }
        let (tree, mut contents) = (self.tree, Contents::default());
        match &tree[id].kind {
            _ if tree.traits(id).dimension.is_none() => {}
            NodeKind::Shape(_) | NodeKind::Operation(_) if depth == 0 => contents.has_shapes = true,
            NodeKind::Shape(_) | NodeKind::Operation(_) | NodeKind::Part(_) => contents.has_calls = true,
            NodeKind::Element(element) => {
                let is_empty = matches!(tree[tree[id].children[0]].kind, NodeKind::Shape(Shape::Empty(_)));
                contents.has_elements = !(is_opening(&element.base) && is_empty);
                contents
                    .openings
                    .extend(is_opening(&element.base).then(|| (Matrix4::identity(), element.clone())));
            }
            kind => {
                let depth = match kind {
                    // The shapes of a library, or of a module that makes no part, count as the caller's own.
                    NodeKind::Call(call)
                        if depth == 0 && (call.origin.in_library || call.origin.name.starts_with('_')) =>
                    {
                        0
                    }
                    NodeKind::Call(_) => depth + 1,
                    NodeKind::Children => depth.saturating_sub(1),
                    _ => depth,
                };
                let matrix =
                    if let NodeKind::Transform(matrix) = kind { **matrix } else { Matrix4::identity() };
                for &child in &tree[id].children {
                    let inner = self.of(child, depth)?;
                    contents.has_shapes |= inner.has_shapes;
                    contents.has_calls |= inner.has_calls;
                    contents.has_elements |= inner.has_elements;
                    contents
                        .openings
                        .extend(inner.openings.iter().map(|(inner, it)| (matrix * inner, it.clone())));
                    self.limits
                        .check(Limit::Triangles, contents.openings.len() as u64 * TRIANGLES_PER_OPENING)?;
                }
            }
        }
        Ok(self.known.entry((id, depth)).or_insert(contents.into()).clone())
    }
}
