//! Writes an object tree as OpenSCAD's `.csg`: a script with no variables, modules or loops.
//!
//! The arguments are spelled and ordered as OpenSCAD has them, because FreeCAD's importer expects that. `heads`
//! gives the text of each call, and `numbers` that of its arguments. This file nests the calls.

mod heads;
mod numbers;

use rustc_hash::FxHashMap;
use scadkit_converters::planar::clipper::{Clipper, FillRule, Island};
use scadkit_converters::{Limit, Limits};

use crate::diagnostic::Fault;
use crate::syntax::ast::Modifier;
use crate::tree::{NodeId, NodeKind, Ring, Shape, Tree};

/// Lines are indented no further than this, so that the text of a deep recursion grows only in proportion.
const DEEPEST_INDENT: usize = 200;

const CLIPPER: Clipper = Clipper { max_coordinate: (1u64 << 33) as f64 };

/// Returns the text for the subtree `root`. It needs a large stack.
pub fn write(tree: &Tree, root: NodeId, limits: &Limits) -> Result<String, Fault> {
    let size = expanded_size(tree, root, &mut FxHashMap::default());
    limits.check(Limit::Vertices, size).map_err(|error| {
        Fault::limit_exceeded(error, None, "the CSG file would have more points and statements")
    })?;
    let mut writer = Writer { tree, text: String::new(), depth: 0, modifier: "" };
    writer.statements(root)?;
    Ok(writer.text + "\n")
}

/// Counts the statements and points of a subtree, each as often as it is placed.
fn expanded_size(tree: &Tree, id: NodeId, known: &mut FxHashMap<NodeId, u64>) -> u64 {
    if let Some(&size) = known.get(&id) {
        return size;
    }
    let own = match &tree[id].kind {
        NodeKind::Shape(Shape::Polyhedron(polyhedron)) => polyhedron.points.len(),
        NodeKind::Shape(Shape::Polygon(rings) | Shape::Outlines(rings)) => rings.iter().map(Vec::len).sum(),
        _ => 1,
    };
    let children = tree[id].children.iter().map(|&child| expanded_size(tree, child, known));
    let size = children.fold(own as u64, u64::saturating_add);
    known.insert(id, size);
    size
}

struct Writer<'a> {
    tree: &'a Tree,
    text: String,
    depth: usize,
    /// The modifier for the next line. It stands before the indentation.
    modifier: &'static str,
}

impl Writer<'_> {
    /// Writes a node where several statements may stand, so a group needs no call of its own.
    fn statements(&mut self, id: NodeId) -> Result<(), Fault> {
        let node = &self.tree[id];
        match node.kind {
            NodeKind::Group => node.children.iter().try_for_each(|&child| self.statement(child)),
            _ => self.statement(id),
        }
    }

    fn statement(&mut self, id: NodeId) -> Result<(), Fault> {
        let tree = self.tree;
        if tree.traits(id).dimension.is_none() {
            return Ok(());
        }
        let (kind, children) = (&tree[id].kind, &tree[id].children);
        match kind {
            NodeKind::Shape(Shape::Polygon(rings)) if rings.len() > 1 => self.area(rings, FillRule::EvenOdd),
            NodeKind::Shape(Shape::Outlines(rings)) => self.area(rings, FillRule::NonZero),
            NodeKind::Shape(_) => {
                self.line(&heads::head(kind), ";");
                Ok(())
            }
            NodeKind::Modified(modifier) => {
                if *modifier == Modifier::Highlight {
                    self.modifier = "#";
                }
                self.statement(children[0])
            }
            _ => self.block(&heads::head(kind), |writer| match kind {
                NodeKind::Operation(operation) if operation.takes_several() => {
                    children.iter().try_for_each(|&child| writer.statement(child))
                }
                NodeKind::Group => writer.statements(id),
                _ => children.iter().try_for_each(|&child| writer.statements(child)),
            }),
        }
    }

    /// Writes each ring as a polygon of its own and subtracts the holes, since FreeCAD reads only the last path of
    /// a polygon.
    fn area(&mut self, rings: &[Ring], rule: FillRule) -> Result<(), Fault> {
        let islands = CLIPPER.islands(rule, rings, &[]).map_err(|far| {
            Fault::new(format!(
                "a 2D shape reaches {:e}, past the limit of {:.1e}",
                far.coordinate, far.limit
            ))
        })?;
        match &islands[..] {
            [] => {
                self.line(heads::EMPTY_SQUARE, ";");
                Ok(())
            }
            [island] => self.island(island),
            _ => self.block("group()", |writer| islands.iter().try_for_each(|it| writer.island(it))),
        }
    }

    fn island(&mut self, Island { outline, holes }: &Island) -> Result<(), Fault> {
        let rings = |writer: &mut Self| {
            [outline].into_iter().chain(holes).for_each(|ring| writer.line(&heads::polygon(ring), ";"));
            Ok(())
        };
        if holes.is_empty() { rings(self) } else { self.block("difference()", rings) }
    }

    fn block(&mut self, head: &str, body: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.line(head, " {");
        self.depth += 1;
        body(self)?;
        self.depth -= 1;
        self.line("}", "");
        Ok(())
    }

    fn line(&mut self, head: &str, end: &str) {
        self.text += std::mem::take(&mut self.modifier);
        self.text.extend(std::iter::repeat_n('\t', self.depth.min(DEEPEST_INDENT)));
        self.text.extend([head, end, "\n"]);
    }
}
