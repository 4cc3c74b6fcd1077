//! Reduces the object tree to a graph of jobs, with one job for each distinct primitive or operation.
//!
//! Transforms and plain groups usually get no job. They become placements in the operands of the job above
//! them. For example,
//!
//! ```text
//! difference() { cube(9); for (x = [2, 6]) translate([x, 4]) cylinder(9); }
//! ```
//!
//! gives three jobs: the cube, the cylinder, and a difference whose second operand places the cylinder twice.

use std::sync::Arc;

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;

use super::cache::{Cache, Digest, Task};
use super::geometry::Geometry;
use super::piece::TransformChain;
use crate::tree::{Dimension, NodeId, NodeKind, Operation, Tree};

/// Once jobs nest deeper than this, transformed groups join their parent's union, this many levels at a time.
/// A recursive module would otherwise fuse all its deeper levels again at each level.
const MAX_NESTING: usize = 48;

/// The work of computing one node from the results of earlier jobs.
pub struct Job {
    pub node: NodeId,
    pub task: Task,
    /// Each operand is a union of earlier jobs' results, given as the transforms and the index of each job.
    pub operands: Vec<Vec<(TransformChain, usize)>>,
    /// The key under which the result is cached, if there is a cache.
    pub(super) key: Option<(Digest, Task)>,
    /// The result from an earlier build. A job that has one has no operands.
    pub(super) cached: Option<Arc<Geometry>>,
}

/// All jobs of one build.
pub struct JobGraph {
    /// A job comes after those whose results it needs.
    pub jobs: Vec<Job>,
    /// The index of the job for each node that was asked for.
    pub targets: Vec<usize>,
}

struct JobPlanner<'a> {
    tree: &'a Tree,
    /// For each node, how often it occurs as a child or as a target.
    uses: FxHashMap<NodeId, usize>,
    /// The index of each job that has been planned.
    planned: FxHashMap<(NodeId, Task), usize>,
    jobs: Vec<Job>,
    cache: Option<&'a Cache>,
    digests: FxHashMap<NodeId, Digest>,
    /// How deeply the job that is being planned is nested in others.
    depth: usize,
}

impl JobGraph {
    pub fn new(tree: &Tree, targets: &[NodeId], cache: Option<&Cache>) -> JobGraph {
        // Count the uses of each node, to tell which groups are shared.
        let (mut uses, mut unvisited) = (FxHashMap::default(), targets.to_vec());
        while let Some(node) = unvisited.pop() {
            let count = uses.entry(node).or_insert(0);
            *count += 1;
            if *count == 1 {
                unvisited.extend(&tree[node].children);
            }
        }
        // Plan each target, and with it the jobs below it.
        let digests = cache.map(|cache| cache.begin_build(tree, uses.keys().copied())).unwrap_or_default();
        let mut planner =
            JobPlanner { tree, uses, planned: FxHashMap::default(), jobs: vec![], cache, digests, depth: 0 };
        let targets = targets.iter().map(|&target| planner.job(target, Task::Build)).collect();
        JobGraph { jobs: planner.jobs, targets }
    }

    /// The largest number of shapes that any one job has to join, if the groups among its operands are
    /// expanded.
    pub fn most_shapes(&self, tree: &Tree) -> u64 {
        let (mut counts, mut most) = (Vec::<u64>::with_capacity(self.jobs.len()), 0);
        for job in &self.jobs {
            let joined =
                job.operands.iter().flatten().map(|&(_, need)| counts[need]).fold(0, u64::saturating_add);
            let is_group = job.task != Task::Hull
                && match &tree[job.node].kind {
                    NodeKind::Operation(operation) => *operation == Operation::Union,
                    _ => true,
                };
            counts.push(if is_group { joined.max(1) } else { 1 });
            most = most.max(joined);
        }
        most
    }
}

impl JobPlanner<'_> {
    /// Returns the index of the job for this node and task, and plans that job if it is new.
    fn job(&mut self, id: NodeId, task: Task) -> usize {
        // A node that only counts items has children, but must not draw them.
        let id = if self.tree.traits(id).dimension.is_none() { Tree::EMPTY } else { id };
        // A 2D shape has no cracks, so one job serves for both its uses.
        let is_flat = self.tree.traits(id).dimension == Some(Dimension::Flat);
        let task = if is_flat && task == Task::Cutter { Task::Build } else { task };
        if let Some(&job) = self.planned.get(&(id, task)) {
            return job;
        }
        let node = &self.tree[id];
        let key = self.digests.get(&id).map(|&digest| (digest, task));
        let cached = self.cache.zip(key).and_then(|(cache, key)| cache.get(key));
        let inner_task = if node.kind == NodeKind::Operation(Operation::Hull) { Task::Hull } else { task };
        self.depth += 1;
        let mut operand = |nodes: &[NodeId], mut enclosing: Vec<Matrix4<f64>>, task| {
            let mut placements = vec![];
            nodes.iter().for_each(|&node| self.place(node, &mut enclosing, false, task, &mut placements));
            placements
        };
        // Each child of an operation is an operand of its own. The children of any other node form one
        // operand.
        let operands = match &node.kind {
            _ if cached.is_some() => vec![],
            NodeKind::Operation(operation) => {
                let later_task = if *operation == Operation::Difference { Task::Cutter } else { inner_task };
                let tasks = std::iter::once(inner_task).chain(std::iter::repeat(later_task));
                node.children
                    .iter()
                    .zip(tasks)
                    .map(|(&child, task)| operand(&[child], vec![], task))
                    .collect()
            }
            NodeKind::Transform(matrix) => vec![operand(&node.children, vec![**matrix], inner_task)],
            _ => vec![operand(&node.children, vec![], inner_task)],
        };
        self.depth -= 1;
        self.jobs.push(Job { node: id, task, operands, key, cached });
        self.planned.insert((id, task), self.jobs.len() - 1);
        self.jobs.len() - 1
    }

    fn is_measured(&self, id: NodeId) -> bool {
        self.cache.zip(self.digests.get(&id)).is_some_and(|(cache, &digest)| cache.is_measured(digest))
    }

    /// Adds the node `id` to `placements`, as one job or as the jobs of its children. `enclosing` has the
    /// transforms around the node, the outermost first.
    ///
    /// A group gets its own job if it is used more than once, so that its union is computed once. It also
    /// gets one if it is transformed, because shapes that touch exactly in their own frame may no longer do
    /// so once their corners are rounded in another, and if it has been measured, because its union is then
    /// known. Any other group joins its parent's union.
    fn place(
        &mut self,
        id: NodeId,
        enclosing: &mut Vec<Matrix4<f64>>,
        shared: bool,
        task: Task,
        placements: &mut Vec<(TransformChain, usize)>,
    ) {
        let node = &self.tree[id];
        let shared = shared || self.uses[&id] > 1;
        let is_transformed = enclosing.len() > if self.depth > MAX_NESTING { MAX_NESTING } else { 0 };
        let mut drawn = node.children.iter().filter(|&&child| self.tree.traits(child).dimension.is_some());
        let has_several = drawn.nth(1).is_some();
        let task = match &node.kind {
            _ if self.tree.traits(id).dimension.is_none() => return,
            NodeKind::Transform(matrix) => {
                enclosing.push(**matrix);
                self.place(node.children[0], enclosing, shared, task, placements);
                enclosing.pop();
                return;
            }
            NodeKind::Shape(_) => Task::Build,
            NodeKind::Operation(Operation::Hull) => Task::Build,
            NodeKind::Operation(operation) if *operation != Operation::Union => match task {
                Task::Hull => Task::Build,
                task => task,
            },
            _ if has_several
                && (shared || task != Task::Hull && (is_transformed || self.is_measured(id))) =>
            {
                task
            }
            _ => {
                return node
                    .children
                    .iter()
                    .for_each(|&child| self.place(child, enclosing, shared, task, placements));
            }
        };
        placements.push((enclosing.iter().rev().copied().collect(), self.job(id, task)));
    }
}
