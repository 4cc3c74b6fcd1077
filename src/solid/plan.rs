//! Reduces the object tree to jobs. Transforms and groups make no work of their own: they become
//! placements among the operands of the job above them.

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;

use crate::tree::{Dimension, Kind, NodeId, Operation, Tree};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Task {
    /// Whatever the node's kind says; for a node that only holds others, their union.
    Build,
    /// The node's convex hull, which takes no union of its parts.
    Hull,
}

pub struct Job {
    pub node: NodeId,
    pub task: Task,
    /// Each operand is the union of some earlier jobs' results, placed.
    pub operands: Vec<Vec<(Matrix4<f64>, usize)>>,
}

pub struct Plan {
    pub jobs: Vec<Job>,
    pub targets: Vec<usize>,
}

struct Planner<'a> {
    tree: &'a Tree,
    /// How many parents and targets each node has.
    uses: FxHashMap<NodeId, usize>,
    planned: FxHashMap<(NodeId, Task), usize>,
    jobs: Vec<Job>,
}

impl Plan {
    pub fn new(tree: &Tree, targets: &[NodeId]) -> Plan {
        let (mut uses, mut unvisited) = (FxHashMap::default(), targets.to_vec());
        while let Some(node) = unvisited.pop() {
            let count = uses.entry(node).or_insert(0);
            *count += 1;
            if *count == 1 {
                unvisited.extend(&tree[node].children);
            }
        }
        let mut planner = Planner { tree, uses, planned: FxHashMap::default(), jobs: vec![] };
        let targets = targets.iter().map(|&target| planner.job(target, Task::Build)).collect();
        Plan { jobs: planner.jobs, targets }
    }
}

impl Planner<'_> {
    fn job(&mut self, id: NodeId, task: Task) -> usize {
        if let Some(&job) = self.planned.get(&(id, task)) {
            return job;
        }
        let node = &self.tree[id];
        let inner_task = if node.kind == Kind::Operation(Operation::Hull) { Task::Hull } else { task };
        let mut operand = |nodes: &[NodeId], matrix: Matrix4<f64>| {
            let mut placements = vec![];
            nodes.iter().for_each(|&node| self.place(node, matrix, false, inner_task, &mut placements));
            placements
        };
        let operands = match &node.kind {
            Kind::Operation(_) => {
                node.children.iter().map(|&child| operand(&[child], Matrix4::identity())).collect()
            }
            Kind::Transform(matrix) => vec![operand(&node.children, **matrix)],
            _ => vec![operand(&node.children, Matrix4::identity())],
        };
        self.jobs.push(Job { node: id, task, operands });
        self.planned.insert((id, task), self.jobs.len() - 1);
        self.jobs.len() - 1
    }

    /// A group that is used more than once is worth a job of its own. Any other joins its parent's union.
    fn place(
        &mut self,
        id: NodeId,
        matrix: Matrix4<f64>,
        shared: bool,
        task: Task,
        placements: &mut Vec<(Matrix4<f64>, usize)>,
    ) {
        let (node, dimension) = (&self.tree[id], self.tree.traits(id).dimension);
        let shared = shared || self.uses[&id] > 1;
        match &node.kind {
            _ if dimension.is_none() => {}
            Kind::Transform(own) => self.place(node.children[0], matrix * **own, shared, task, placements),
            Kind::Shape(_) => placements.push((matrix, self.job(id, Task::Build))),
            Kind::Operation(operation) if *operation != Operation::Union => {
                placements.push((matrix, self.job(id, Task::Build)));
            }
            // Outlines are snapped to a grid, so they are combined in the frame that they were drawn in.
            _ if node.children.len() > 1 && (shared || dimension == Some(Dimension::Flat)) => {
                placements.push((matrix, self.job(id, task)));
            }
            _ => node.children.iter().for_each(|&child| self.place(child, matrix, shared, task, placements)),
        }
    }
}
