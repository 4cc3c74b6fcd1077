//! Stores the nodes of the object tree, and simplifies each node as it is added.
//!
//! The tree is hash-consed: adding a node that equals an existing one returns the existing id. In `cube(1);
//! translate([2, 0]) cube(1);` both cubes are one node, which is therefore built once. Empty children are
//! dropped, and an identity transform or a group of one child is replaced by that child.

use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use nalgebra::Matrix4;
use rustc_hash::FxBuildHasher;

use super::listing::Listing;
use super::node::NodeKind;
use super::operation::Operation;
use super::shape::{Dimension, Shape};
use crate::source::Span;
use crate::syntax::ast::Modifier;

/// The position of a node in its [`Tree`]. A node has a higher id than its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(usize);

#[derive(Debug, PartialEq)]
pub struct TreeNode {
    pub kind: NodeKind,
    pub children: Box<[NodeId]>,
}

// A node that holds a NaN is not equal to itself. The only effect is that it is not shared.
impl Eq for TreeNode {}

impl Hash for TreeNode {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.kind.hash(state);
        self.children.hash(state);
    }
}

/// Facts about a whole subtree. They are computed from those of the children when a node is added.
#[derive(Clone, Copy, Debug, Default)]
pub struct SubtreeTraits {
    /// Whether the subtree is 2D or 3D, or `None` if it is sure to give no geometry.
    pub dimension: Option<Dimension>,
    /// The number of calls between this node and the enclosing call in whose text its first shape stands.
    pub first_owner: u32,
    pub has_color: bool,
    /// Whether the subtree has calls, children or modifiers outside any operation.
    pub has_structure: bool,
    /// Whether the subtree has a named part or an element outside any operation. Parts with a role do not
    /// count, since no operation takes them.
    pub has_names: bool,
    /// Whether the subtree has a part with a role, even under an operation.
    pub has_roles: bool,
    /// Whether the subtree has anything with a listing, even under an operation or without geometry.
    pub has_items: bool,
    /// Whether any of that comes from a mark such as `vitamin`.
    pub has_marks: bool,
    /// Whether the subtree has a shape other than [`Shape::Empty`].
    has_content: bool,
    /// The first subtree that `!` marks.
    pub root: Option<NodeId>,
    /// The place in the script that first made the node.
    pub span: Option<Span>,
}

pub struct Tree {
    nodes: IndexMap<TreeNode, SubtreeTraits, FxBuildHasher>,
}

impl Default for Tree {
    fn default() -> Tree {
        let empty = TreeNode { kind: NodeKind::Group, children: [].into() };
        Tree { nodes: [(empty, SubtreeTraits::default())].into_iter().collect() }
    }
}

impl Tree {
    pub const EMPTY: NodeId = NodeId(0);

    pub fn traits(&self, id: NodeId) -> &SubtreeTraits {
        &self.nodes[id.0]
    }

    /// Returns the node of this kind over these children, and adds it if it is new.
    ///
    /// Children of the wrong dimension count as empty, as in OpenSCAD: see [`Tree::misfit`].
    pub fn add(&mut self, kind: NodeKind, children: &[NodeId], span: Option<Span>) -> NodeId {
        let root = children.iter().find_map(|&child| self.traits(child).root);
        let has_items =
            kind.listing().is_some() || children.iter().any(|&child| self.traits(child).has_items);
        let node = match has_items {
            true => self.add_with_items(kind, children, span),
            false => self.add_unmarked(kind, children, span),
        };
        match root {
            // A subtree that `!` marks is drawn even if the node around it vanishes, so the mark replaces
            // that node.
            Some(root) if self.traits(node).root.is_none() => {
                self.insert(NodeKind::Modified(Modifier::Root), vec![root], span)
            }
            _ => node,
        }
    }

    pub fn group(&mut self, children: &[NodeId]) -> NodeId {
        self.add(NodeKind::Group, children, None)
    }

    pub fn transformed(&mut self, matrix: Matrix4<f64>, child: NodeId) -> NodeId {
        self.add(NodeKind::Transform(matrix.into()), &[child], None)
    }

    /// The node `id` over other children.
    pub fn with_children(&mut self, id: NodeId, children: &[NodeId]) -> NodeId {
        match *self[id].children == *children {
            true => id,
            false => self.add(self[id].kind.clone(), children, self.traits(id).span),
        }
    }

    /// Puts a transform that moves nothing over a group, so that it is one statement for `lazy-union`. Any
    /// other node is one already.
    pub fn bundle(&mut self, group: NodeId) -> NodeId {
        match self[group].kind {
            NodeKind::Group if self.traits(group).dimension.is_some() => {
                self.insert(NodeKind::Transform(Matrix4::identity().into()), vec![group], None)
            }
            _ => group,
        }
    }

    /// If a node of this kind would leave out a child for having the wrong dimension, returns that dimension.
    pub fn misfit(&self, kind: &NodeKind, children: &[NodeId]) -> Option<Dimension> {
        let wanted = self.operand_dimension(kind, children)?;
        let with_content =
            children.iter().map(|&child| self.traits(child)).filter(|traits| traits.has_content);
        with_content.filter_map(|traits| traits.dimension).find(|&found| found != wanted)
    }

    fn operand_dimension(&self, kind: &NodeKind, children: &[NodeId]) -> Option<Dimension> {
        kind.takes().or_else(|| children.iter().find_map(|&child| self.traits(child).dimension))
    }

    /// Adds a node without losing the items in children that give it no geometry. Those go under a `Nothing`
    /// node beside the geometry, so no operation ever has them as operands.
    fn add_with_items(&mut self, kind: NodeKind, children: &[NodeId], span: Option<Span>) -> NodeId {
        use NodeKind::{Call, Children, Element, Group, Modified, Nothing, Part};
        if matches!(kind, Call(_) | Children | Part(_) | Element(_) | Modified(_)) {
            let child = self.group(children);
            return self.insert(kind, vec![child], span);
        }
        let dimension = self.operand_dimension(&kind, children);
        let node = self.add_unmarked(kind, children, span);
        let is_lost = |child: &NodeId| {
            let traits = self.traits(*child);
            traits.has_items && (node == Tree::EMPTY || traits.dimension != dimension)
        };
        let lost: Vec<_> = children.iter().copied().filter(is_lost).collect();
        if lost.is_empty() {
            return node;
        }
        let counted = self.insert(Nothing, lost, span);
        if node == Tree::EMPTY { counted } else { self.insert(Group, vec![node, counted], span) }
    }

    /// Simplifies and adds a node, without regard to any `!` among its children.
    fn add_unmarked(&mut self, kind: NodeKind, children: &[NodeId], span: Option<Span>) -> NodeId {
        let dimension = self.operand_dimension(&kind, children);
        let fits = |child: &NodeId| dimension.is_some() && self.traits(*child).dimension == dimension;
        // Find out whether an empty operand empties the result. A `%` child does not count as an operand.
        let mut operands =
            children.iter().filter(|&&child| self[child].kind != NodeKind::Modified(Modifier::Background));
        let vanishes = match kind {
            NodeKind::Nothing => true,
            NodeKind::Shape(_) => return self.insert(kind, vec![], span),
            NodeKind::Operation(Operation::Difference) => !operands.next().is_some_and(fits),
            NodeKind::Operation(Operation::Intersection) => !operands.all(fits),
            NodeKind::Operation(Operation::Minkowski) => {
                dimension == Some(Dimension::Flat) && !operands.next().is_some_and(fits)
            }
            _ => false,
        };
        let operands: Vec<_> = children.iter().copied().filter(fits).collect();
        let is_mark = matches!(kind, NodeKind::Modified(Modifier::Root | Modifier::Background));
        if vanishes || operands.is_empty() && !is_mark {
            return Tree::EMPTY;
        }
        // Bring the node into its normal form. Most kinds get their children as one group.
        let kind = match kind {
            NodeKind::Transform(matrix) if dimension == Some(Dimension::Flat) => {
                NodeKind::Transform(in_plane(&matrix).into())
            }
            other => other,
        };
        match kind {
            NodeKind::Transform(matrix) if *matrix == Matrix4::identity() => self.group(&operands),
            NodeKind::Group if operands.len() == 1 => operands[0],
            NodeKind::Group => self.insert(kind, operands, span),
            NodeKind::Operation(ref operation) if operation.takes_several() => {
                self.insert(kind, operands, span)
            }
            _ => {
                let child = self.group(&operands);
                self.insert(kind, vec![child], span)
            }
        }
    }

    /// Stores a node as it is, with its traits.
    fn insert(&mut self, kind: NodeKind, children: Vec<NodeId>, span: Option<Span>) -> NodeId {
        let first = children.first().map_or(SubtreeTraits::default(), |&child| *self.traits(child));
        let mut traits = SubtreeTraits {
            dimension: match kind {
                NodeKind::Modified(Modifier::Background) | NodeKind::Nothing => None,
                _ => kind.gives().or(first.dimension),
            },
            first_owner: match kind {
                NodeKind::Children => first.first_owner + 1,
                NodeKind::Call(_) => first.first_owner.saturating_sub(1),
                _ => first.first_owner,
            },
            has_color: matches!(kind, NodeKind::Color(_))
                || children.iter().any(|&id| self.traits(id).has_color),
            has_structure: match kind {
                NodeKind::Call(_)
                | NodeKind::Children
                | NodeKind::Modified(_)
                | NodeKind::Part(_)
                | NodeKind::Element(_) => true,
                NodeKind::Operation(_) => false,
                _ => children
                    .iter()
                    .any(|&id| self.traits(id).has_structure || self.traits(id).first_owner > 0),
            },
            has_names: match kind {
                NodeKind::Part(_) | NodeKind::Element(_) => kind.role().is_none(),
                NodeKind::Operation(_) => false,
                _ => children.iter().any(|&id| self.traits(id).has_names),
            },
            has_roles: kind.role().is_some() || children.iter().any(|&id| self.traits(id).has_roles),
            has_items: match kind {
                // NopSCADlib counts what `%` makes transparent. Other scripts use `%` for what is not theirs.
                NodeKind::Modified(Modifier::Background) => first.has_marks,
                _ => kind.listing().is_some() || children.iter().any(|&id| self.traits(id).has_items),
            },
            has_marks: matches!(kind.listing(), Some(Listing::Marked | Listing::Label(_)))
                || children.iter().any(|&id| self.traits(id).has_marks),
            has_content: match &kind {
                NodeKind::Shape(shape) => !matches!(shape, Shape::Empty(_)),
                _ => children.iter().any(|&child| self.traits(child).has_content),
            },
            root: match kind {
                NodeKind::Modified(Modifier::Root) => Some(children[0]),
                _ => children.iter().find_map(|&child| self.traits(child).root),
            },
            span,
        };
        // What is only counted must not change how the geometry around it is coloured or cut apart.
        if traits.has_items && traits.dimension.is_none() {
            (traits.has_color, traits.has_names, traits.has_content) = (false, false, false);
        }
        let entry = self.nodes.entry(TreeNode { kind, children: children.into() });
        let id = NodeId(entry.index());
        entry.or_insert(traits);
        id
    }
}

impl std::ops::Index<NodeId> for Tree {
    type Output = TreeNode;

    fn index(&self, id: NodeId) -> &TreeNode {
        self.nodes.get_index(id.0).expect("node ids come from this tree").0
    }
}

/// Restricts a transform to the XY plane, which 2D shapes never leave.
fn in_plane(matrix: &Matrix4<f64>) -> Matrix4<f64> {
    Matrix4::from_fn(|row, column| match (row, column) {
        (2, 2) => 1.0,
        (2, _) | (_, 2) => 0.0,
        _ => matrix[(row, column)],
    })
}
