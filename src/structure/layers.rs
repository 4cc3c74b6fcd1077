//! Defines the layers of colour that `overprint` works on, and which of them is cut out of which.
//!
//! This file imports `tree`, and no other file of this folder.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::tree::{Color, NodeId, NodeKind};

/// Where a subtree stands.
#[derive(Clone)]
pub struct Context {
    /// The position of each loose colour of the scope, in the order of first use.
    pub ranks: Rc<FxHashMap<Option<Color>, usize>>,
    /// How many of those colours have been used before the subtree.
    pub used: usize,
    pub levels: usize,
    /// The outermost colour around the subtree, which overrides those in it.
    pub color: Option<Color>,
}

/// The loose shapes of a subtree that have one colour.
#[derive(Clone)]
pub struct Layer {
    pub color: Option<Color>,
    pub rank: usize,
    pub node: NodeId,
}

/// Which later layers are cut out of a shape.
#[derive(Clone, Copy, PartialEq)]
pub enum Tools {
    /// Those whose colour was first used before its own, since it is loose.
    Earlier,
    /// Those of another colour, since it is in an instance that comes after them all.
    OtherColors,
    /// All of them, since its part has a filament of its own.
    All,
}

impl Context {
    pub fn inside(&self, kind: &NodeKind) -> Context {
        let own = if let NodeKind::Color(color) = kind { Some(color.clone()) } else { None };
        Context { color: self.color.clone().or(own), ..self.clone() }
    }
}

impl Tools {
    pub fn include(self, tool: &Layer, covered: &Layer) -> bool {
        match self {
            Tools::Earlier => tool.rank < covered.rank,
            Tools::OtherColors => tool.color != covered.color,
            Tools::All => true,
        }
    }
}
