//! Defines the kinds of node in the object tree. The evaluator has checked and resolved all their arguments.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use nalgebra::Matrix4;
use scadkit_objects::Element;
use scadkit_objects::printing::Role;

use super::call::Call;
use super::color::Color;
use super::hash::hash_numbers;
use super::listing::Listing;
use super::operation::Operation;
use super::shape::{Dimension, Shape};
use crate::syntax::ast::Modifier;

#[derive(Clone, Debug, PartialEq)]
pub enum NodeKind {
    /// A node that gives no geometry, whatever its children are. The items among them are still counted.
    Nothing,
    Shape(Shape),
    /// A list of children, each of which keeps its structure.
    Group,
    Transform(Box<Matrix4<f64>>),
    Color(Color),
    Modified(Modifier),
    /// An operation that makes one shape of its children.
    Operation(Operation),
    /// The body of a module, as one call evaluated it.
    Call(Arc<Call>),
    /// The result of `children()`. Its shapes were written in the caller of the enclosing call.
    Children,
    /// The result of `part()`. Its child becomes one named, fused definition.
    Part(Arc<Call>),
    /// An element, such as a wall. Its child is the geometry that displays it.
    Element(Arc<Element>),
}

impl NodeKind {
    pub fn empty(dimension: Dimension) -> NodeKind {
        NodeKind::Shape(Shape::Empty(dimension))
    }

    /// How a call or a part stands in the bill of materials.
    pub(super) fn listing(&self) -> Option<&Listing> {
        match self {
            NodeKind::Call(call) | NodeKind::Part(call) => call.listing.as_ref(),
            _ => None,
        }
    }

    /// The role of a part that only steers a slicer.
    pub fn role(&self) -> Option<Role> {
        if let NodeKind::Part(call) = self { call.role() } else { None }
    }

    /// The dimension that the children of such a node must have, or `None` if either will do.
    pub(super) fn takes(&self) -> Option<Dimension> {
        use Operation::*;
        match self {
            NodeKind::Operation(Offset { .. } | LinearExtrude(_) | RotateExtrude { .. } | Roof(_)) => {
                Some(Dimension::Flat)
            }
            NodeKind::Operation(Projection { .. }) => Some(Dimension::Solid),
            _ => None,
        }
    }

    /// The dimension of the result, or `None` if it is that of the children.
    pub(super) fn gives(&self) -> Option<Dimension> {
        use Operation::*;
        match self {
            NodeKind::Shape(shape) => Some(shape.dimension()),
            NodeKind::Operation(Projection { .. }) => Some(Dimension::Flat),
            NodeKind::Operation(LinearExtrude(_) | RotateExtrude { .. } | Roof(_)) => Some(Dimension::Solid),
            _ => None,
        }
    }
}

/// The hash covers only the fields that commonly tell nodes apart. Equality compares the rest.
impl Hash for NodeKind {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            NodeKind::Transform(matrix) => hash_numbers(matrix.as_slice(), state),
            NodeKind::Color(color) => color.hash(state),
            NodeKind::Call(call) | NodeKind::Part(call) => call.hash(state),
            NodeKind::Element(element) => format!("{element:?}").hash(state),
            NodeKind::Shape(Shape::Cube { size, .. }) => hash_numbers(size, state),
            NodeKind::Shape(Shape::Square { size, .. }) => hash_numbers(size, state),
            NodeKind::Shape(Shape::Sphere { radius, .. } | Shape::Circle { radius, .. }) => {
                hash_numbers(&[*radius], state)
            }
            NodeKind::Shape(Shape::Cylinder { height, radii, .. }) => {
                hash_numbers(&[*height, radii[0], radii[1]], state)
            }
            NodeKind::Shape(Shape::Polyhedron(polyhedron)) => {
                hash_numbers(polyhedron.points.as_flattened(), state)
            }
            NodeKind::Shape(Shape::Polygon(rings) | Shape::Outlines(rings)) => {
                rings.iter().for_each(|ring| hash_numbers(ring.as_flattened(), state));
            }
            NodeKind::Operation(Operation::Offset { distance, .. }) => hash_numbers(&[*distance], state),
            NodeKind::Operation(Operation::Resize(resize)) => hash_numbers(&resize.size, state),
            NodeKind::Operation(Operation::RotateExtrude { start, angle, .. }) => {
                hash_numbers(&[*start, *angle], state)
            }
            NodeKind::Operation(Operation::LinearExtrude(extrude)) => {
                hash_numbers(&[extrude.direction[2], extrude.twist, extrude.scale[0]], state);
            }
            _ => {}
        }
    }
}
