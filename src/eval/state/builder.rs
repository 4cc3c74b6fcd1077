//! The output of a script while it grows: the object tree, and the cache of the calls that made its nodes.

use super::cache::CallCache;
use super::meanings::Meanings;
use super::memo::{KnownObject, KnownResult, Memo};
use super::recorder::Recorder;
use super::reporter::Reporter;
use crate::diagnostic::Fault;
use crate::syntax::Span;
use crate::tree::{Dimension, NodeId, NodeKind, Tree};

#[derive(Default)]
pub struct TreeBuilder {
    tree: Tree,
    cache: CallCache,
    results: Memo<KnownResult>,
    objects: Memo<KnownObject>,
    recorder: Recorder,
    meanings: Meanings,
}

impl TreeBuilder {
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Gives access to the tree for nodes that need none of the checks of [`TreeBuilder::add_node`].
    pub fn tree_mut(&mut self) -> &mut Tree {
        &mut self.tree
    }

    pub fn cache(&mut self) -> &mut CallCache {
        &mut self.cache
    }

    pub fn known_results(&mut self) -> &mut Memo<KnownResult> {
        &mut self.results
    }

    pub fn known_objects(&mut self) -> &mut Memo<KnownObject> {
        &mut self.objects
    }

    #[inline(always)]
    pub fn recorder(&mut self) -> &mut Recorder {
        &mut self.recorder
    }

    pub fn meanings(&mut self) -> &mut Meanings {
        &mut self.meanings
    }

    /// Adds a node. It warns if the children mix 2D and 3D, or if an operation swallows a named part.
    pub fn add_node(
        &mut self,
        reporter: &mut Reporter,
        kind: NodeKind,
        children: &[NodeId],
        span: Span,
    ) -> NodeId {
        if let Some(dropped) = self.tree.misfit(&kind, children) {
            let (left_out, kept) = if dropped == Dimension::Flat { (2, 3) } else { (3, 2) };
            let message = format!("{left_out}D shapes are left out here, where {kept}D ones are combined");
            reporter.lint(Fault::at(span, message));
        }
        if matches!(kind, NodeKind::Operation(_)) && children.iter().any(|&it| self.tree.traits(it).has_names)
        {
            let fault = Fault::at(span, "this makes one shape of a part or an element, which loses its name");
            reporter.lint(fault.hint("put the operation inside the part or element".to_owned()));
        }
        self.tree.add(kind, children, Some(span))
    }
}
