//! Gives each node of the tree its exact meaning: a figure, or a solid whose triangles are labelled.
//!
//! A figure is made in its own coordinates. A solid is made where it stands in the finished shape, so transforms
//! are passed down to the primitives. What has no exact form is built as usual, and its surfaces are recognised.

use std::f64::consts::{PI, TAU};
use std::sync::{Mutex, PoisonError};

use nalgebra::{Matrix2, Matrix4};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_brep::{LabelledMesh, V2, V3, tidy};
use scadkit_converters::planar::clipper::FillRule;
use scadkit_objects::Bounds;

use super::flat::{Affine, Figure, Join, Segment, polygon};
use super::hull::Cloud;
use super::labels::{Labels, unlabelled};
use super::roundness::Roundness;
use super::section::footprint;
use super::sweep::Sweeper;
use crate::diagnostic::Fault;
use crate::solid::boolean::{Booleans, in_order};
use crate::solid::geometry::Geometry;
use crate::solid::mesher::Mesher;
use crate::solid::operate::resizing;
use crate::solid::piece::{Piece, bounds_of};
use crate::solid::plan::JobGraph;
use crate::solid::primitives::{circle, extent};
use crate::solid::schedule;
use crate::tree::{Corners, Dimension, LinearExtrude, NodeId, NodeKind, Operation, Shape, Sides, Tree};

/// Pieces that do not touch.
pub type Solid = Vec<Piece>;

pub struct Evaluator<'a> {
    pub tree: &'a Tree,
    pub mesher: &'a Mesher<'a>,
    pub booleans: Booleans<'a>,
    pub roundness: Roundness,
    /// The facets of a full turn.
    pub steps: u32,
    pub labels: Labels,
    pub figures: Mutex<FxHashMap<NodeId, Figure>>,
}

/// Runs `work` with enough stack for another level of the tree, on whichever thread this is.
fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 1 << 24, work)
}

impl Evaluator<'_> {
    pub fn figure(&self, id: NodeId) -> Result<Figure, Fault> {
        let known = || self.figures.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(figure) = known().get(&id) {
            return Ok(figure.clone());
        }
        let figure = deeper(|| self.new_figure(id)).map_err(|fault| self.placed(fault, id))?;
        known().insert(id, figure.clone());
        Ok(figure)
    }

    fn new_figure(&self, id: NodeId) -> Result<Figure, Fault> {
        let (node, step) = (&self.tree[id], self.roundness.max_step());
        let figures = |nodes: &[NodeId]| in_order(nodes.par_iter().map(|&node| self.figure(node)));
        let first = || self.figure(node.children[0]);
        let others = || figures(&node.children[1..]);
        match &node.kind {
            _ if self.tree.traits(id).dimension != Some(Dimension::Flat) => Ok(Figure::default()),
            &NodeKind::Shape(Shape::Square { size, center }) => {
                Ok(rectangle(size.map(|it| extent(it, center))))
            }
            &NodeKind::Shape(Shape::Circle { radius, sides }) => Ok(match self.roundness.covers(sides) {
                true => Figure::disc(radius),
                false => regular_polygon(radius, sides.count),
            }),
            NodeKind::Shape(Shape::Polygon(rings)) => Figure::recognized(rings, FillRule::EvenOdd, step),
            NodeKind::Shape(Shape::Outlines(rings)) => Figure::recognized(rings, FillRule::NonZero, step),
            NodeKind::Transform(matrix) => Ok(first()?.transformed(&Affine::from(&**matrix))),
            NodeKind::Operation(Operation::Difference) => first()?.without(others()?),
            NodeKind::Operation(Operation::Intersection) => {
                others()?.iter().try_fold(first()?, |all, it| all.within(it))
            }
            NodeKind::Operation(Operation::Minkowski) => {
                others()?.iter().try_fold(first()?, |all, it| all.minkowski(it))
            }
            NodeKind::Operation(Operation::Hull) => Ok(Figure::hull(&[first()?])),
            NodeKind::Operation(Operation::Fill) => first()?.filled(),
            &NodeKind::Operation(Operation::Offset { distance, corners }) => {
                first()?.offset(distance, self.join(corners))
            }
            NodeKind::Operation(Operation::Resize(resize) | Operation::ResizeAlong(resize)) => {
                let rings = self.figure(node.children[node.children.len() - 1])?.rings(3600);
                let bounds = Bounds::around(rings.iter().flatten().map(|&[x, y]| [x, y, 0.0]));
                Ok(first()?.transformed(&Affine::from(&resizing(resize, bounds, 2))))
            }
            &NodeKind::Operation(Operation::Projection { cut }) => self.projection(node.children[0], cut),
            _ => Figure::union(figures(&node.children)?),
        }
    }

    fn join(&self, corners: Corners) -> Join {
        match corners {
            Corners::Round { sides } if self.roundness.covers(sides) => Join::Arc,
            Corners::Round { sides } => Join::Polygon(sides.count),
            Corners::Sharp => Join::Miter(PI - 1e-3),
            Corners::Chamfered => Join::Chamfer,
        }
    }

    fn projection(&self, id: NodeId, cut: bool) -> Result<Figure, Fault> {
        let solid = self.solid(id, &Matrix4::identity())?;
        if let Some(Bounds { min, max }) = bounds_of(&solid).filter(|it| cut && it.max[2] > 0.0) {
            let around = rectangle([0, 1].map(|axis| [min[axis] - 1.0, max[axis] + 1.0]));
            let above = Sweeper::new(&Matrix4::identity(), self.steps).prism(&around, [0.0, max[2] + 1.0]);
            let upper = self.booleans.intersection(solid.clone(), self.enter(above, id, true)?)?;
            if let Some(figure) = footprint(&self.mesh_of(&upper)?, 0.0) {
                return Ok(figure);
            }
        }
        Figure::recognized(
            self.booleans.project(&solid, cut)?.rings(),
            FillRule::NonZero,
            self.roundness.max_step(),
        )
    }

    pub fn mesh_of(&self, solid: &[Piece]) -> Result<LabelledMesh, Fault> {
        Ok(self.labels.mesh_of(&*self.booleans.kernel(solid)?).0)
    }

    pub fn solid(&self, id: NodeId, matrix: &Matrix4<f64>) -> Result<Solid, Fault> {
        self.booleans.union(self.parts(id, matrix)?)
    }

    /// Solids whose union is the node.
    fn parts(&self, id: NodeId, matrix: &Matrix4<f64>) -> Result<Vec<Solid>, Fault> {
        let node = &self.tree[id];
        deeper(|| match &node.kind {
            _ if self.tree.traits(id).dimension != Some(Dimension::Solid) || matrix.determinant() == 0.0 => {
                Ok(vec![])
            }
            NodeKind::Transform(inner) => self.parts(node.children[0], &(matrix * **inner)),
            NodeKind::Shape(shape) => Ok(vec![self.primitive(id, shape, matrix)?]),
            NodeKind::Operation(operation) if !matches!(operation, Operation::Union | Operation::Fill) => {
                Ok(vec![self.operation(id, operation, matrix)?])
            }
            _ => self.all_parts(&node.children, matrix),
        })
        .map_err(|fault| self.placed(fault, id))
    }

    fn all_parts(&self, nodes: &[NodeId], matrix: &Matrix4<f64>) -> Result<Vec<Solid>, Fault> {
        Ok(in_order(nodes.par_iter().map(|&node| self.parts(node, matrix)))?.concat())
    }

    fn primitive(&self, id: NodeId, shape: &Shape, matrix: &Matrix4<f64>) -> Result<Solid, Fault> {
        let sweeper = Sweeper::new(matrix, self.steps);
        let mesh = match *shape {
            Shape::Cube { size, center } => {
                let [x, y, z] = size.map(|length| extent(length, center));
                sweeper.prism(&rectangle([x, y]), z)
            }
            Shape::Cylinder { height, radii, sides, center } if self.roundness.covers(sides) => {
                sweeper.cone(radii, extent(height, center))
            }
            Shape::Cylinder { height, radii, sides, center } if radii[0] == radii[1] => {
                sweeper.prism(&regular_polygon(radii[0], sides.count), extent(height, center))
            }
            Shape::Sphere { radius, sides } if self.roundness.covers(sides) => sweeper.sphere(radius),
            _ => return self.as_usual(id, matrix),
        };
        self.enter(mesh, id, true)
    }

    fn operation(&self, id: NodeId, operation: &Operation, matrix: &Matrix4<f64>) -> Result<Solid, Fault> {
        let (children, sweeper) = (&self.tree[id].children, Sweeper::new(matrix, self.steps));
        match operation {
            Operation::Difference => {
                let (bases, tools) = rayon::join(
                    || self.parts(children[0], matrix),
                    || self.all_parts(&children[1..], matrix),
                );
                self.booleans.difference(bases?, tools?)
            }
            Operation::Intersection => {
                children[1..].iter().try_fold(self.solid(children[0], matrix)?, |all, &child| {
                    self.booleans.intersection(all, self.solid(child, matrix)?)
                })
            }
            Operation::Hull => {
                self.enter(self.cloud(&self.all_parts(children, matrix)?.concat())?.hull(), id, true)
            }
            Operation::Minkowski => self.minkowski(id, matrix),
            Operation::Resize(resize) | Operation::ResizeAlong(resize) => {
                let bounds = bounds_of(&self.solid(children[children.len() - 1], &Matrix4::identity())?);
                self.solid(children[0], &(matrix * resizing(resize, bounds, 3)))
            }
            Operation::LinearExtrude(extrude) if extrude.twist == 0.0 => {
                let (LinearExtrude { direction, center, scale, .. }, figure) =
                    (&**extrude, self.figure(children[0])?);
                // An uneven scale warps the face of a slanted line, and one of zero folds the top.
                let stays_flat = |it: &Segment| it.arc.is_some() || (it.end - it.start).amin() <= 1e-9;
                if scale[0] != scale[1] && (scale.contains(&0.0) || !figure.segments().all(stays_flat)) {
                    return self.as_usual(id, matrix);
                }
                let base = V3::from(*direction) * if *center { -0.5 } else { 0.0 };
                self.enter(sweeper.extrude(&figure, base, (*direction).into(), (*scale).into()), id, false)
            }
            Operation::RotateExtrude { start, angle, facets }
                if self.roundness.covers(Sides::of(facets, 1.0)) =>
            {
                let figure = self.figure(children[0])?;
                let sides =
                    figure.rings(self.steps).concat().into_iter().map(|[x, _]| x).filter(|x| x.abs() > 1e-7);
                let (left, right): (Vec<_>, Vec<_>) = sides.partition(|&x| x < 0.0);
                let (figure, start) = match (left.is_empty(), right.is_empty()) {
                    (true, _) => (figure, *start),
                    (_, true) => (
                        figure.transformed(&Affine::linear(Matrix2::new(-1.0, 0.0, 0.0, 1.0))),
                        start + 180.0,
                    ),
                    _ => return self.as_usual(id, matrix),
                };
                let sweep = if angle.abs() >= 360.0 { TAU } else { angle.abs().to_radians() };
                self.enter(sweeper.revolve(&figure, (start + angle.min(0.0)).to_radians(), sweep), id, false)
            }
            _ => self.as_usual(id, matrix),
        }
    }

    pub fn cloud(&self, pieces: &[Piece]) -> Result<Cloud, Fault> {
        let mut cloud = Cloud::default();
        for piece in pieces {
            cloud.add_mesh(&self.mesh_of(std::slice::from_ref(piece))?);
        }
        Ok(cloud)
    }

    /// Builds a node with the facets that the script gave it, and looks for the surfaces that those stand for.
    pub fn as_usual(&self, id: NodeId, matrix: &Matrix4<f64>) -> Result<Solid, Fault> {
        let plan = JobGraph::new(self.tree, &[id], None);
        let (built, warnings) =
            schedule::run(self.tree, &plan, None, self.mesher.limits, &|_, _| (), self.mesher.cancellation)?;
        warnings.into_iter().for_each(|warning| self.booleans.warnings.push(warning));
        let Geometry::Solid(pieces) = &*built[0] else { return Ok(vec![]) };
        self.recognized(pieces, id, matrix)
    }

    /// Labels the triangles of pieces that have none, by the surfaces that their vertices lie on.
    pub fn recognized(&self, pieces: &[Piece], id: NodeId, matrix: &Matrix4<f64>) -> Result<Solid, Fault> {
        let labelled = |piece: &Piece| {
            let mut mesh = unlabelled(&*self.booleans.kernel(&[piece.transformed(&[*matrix].into())])?);
            mesh.vertices.iter_mut().for_each(|vertex| *vertex = vertex.map(tidy));
            mesh.recognize(self.roundness.max_step());
            self.enter(mesh, id, piece.mesh.is_convex)
        };
        Ok(in_order(pieces.par_iter().map(labelled))?.concat())
    }

    pub fn enter(&self, mesh: LabelledMesh, id: NodeId, is_convex: bool) -> Result<Solid, Fault> {
        self.labels.enter(mesh, self.tree.traits(id).span, is_convex)
    }

    fn placed(&self, fault: Fault, id: NodeId) -> Fault {
        Fault { span: fault.span.or(self.tree.traits(id).span), ..fault }
    }
}

pub fn rectangle([[left, right], [front, back]]: [[f64; 2]; 2]) -> Figure {
    Figure::inside(polygon(&[[left, front], [right, front], [right, back], [left, back]].map(V2::from)))
}

fn regular_polygon(radius: f64, sides: u32) -> Figure {
    Figure::inside(polygon(&circle(sides).into_iter().map(|it| V2::from(it) * radius).collect::<Vec<_>>()))
}
