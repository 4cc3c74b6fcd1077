//! Defines the changes that a comparison finds, and displays each as one line.

use std::fmt::{self, Display, Formatter};

use scadkit_objects::{Bounds, Color, DefinitionId, Members, Transform};

use super::members::MemberChange;
use super::snapshot::UNITS;
use crate::report::ElementLabel;
use crate::report::text::{self, abbreviated, assignments, rounded};

/// One difference between two models. It displays as a line of `scadkit diff`, and all its lengths are in
/// millimetres. [`diff`](super::diff()) has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// Only the old model has this definition.
    #[non_exhaustive]
    DefinitionRemoved {
        /// The definition in the old model.
        definition: DefinitionRef,
        /// The parameters of the definition.
        parameters: Members,
    },
    /// Only the new model has this definition.
    #[non_exhaustive]
    DefinitionAdded {
        /// The definition in the new model.
        definition: DefinitionRef,
        /// The parameters of the definition.
        parameters: Members,
    },
    /// The root or a definition has other parameters.
    #[non_exhaustive]
    ParametersChanged {
        /// The root or the definition.
        owner: Owner,
        /// The parameters that differ.
        members: Vec<MemberChange>,
    },
    /// The owner's own geometry differs. The dimensions can be equal if only some corners have moved.
    #[non_exhaustive]
    GeometryChanged {
        /// The root or the definition.
        owner: Owner,
        /// The dimensions in the old model.
        old: Dimensions,
        /// The dimensions in the new model.
        new: Dimensions,
    },
    /// The owner's own geometry has other colours. `None` stands for geometry without a colour.
    #[non_exhaustive]
    ColorsChanged {
        /// The root or the definition.
        owner: Owner,
        /// The colours in the old model.
        old: Vec<Option<Paint>>,
        /// The colours in the new model.
        new: Vec<Option<Paint>>,
    },
    /// The owner has the same geometry and the same colours, but the colours are in other places.
    #[non_exhaustive]
    ColorsMoved {
        /// The root or the definition.
        owner: Owner,
    },
    /// An element has other members.
    #[non_exhaustive]
    MembersChanged {
        /// The root or the definition that holds the element.
        owner: Owner,
        /// The element, or the instance.
        subject: Subject,
        /// The members that differ.
        members: Vec<MemberChange>,
    },
    /// Only the old model has this element, or these members of an instance.
    #[non_exhaustive]
    ElementRemoved {
        /// The root or the definition that held the element.
        owner: Owner,
        /// The element, or the instance.
        subject: Subject,
    },
    /// Only the new model has this element, or these members of an instance.
    #[non_exhaustive]
    ElementAdded {
        /// The root or the definition that holds the element.
        owner: Owner,
        /// The element, or the instance.
        subject: Subject,
    },
    /// An instance is in the same place, but passes another colour to its definition.
    #[non_exhaustive]
    InstanceRecolored {
        /// The root or the definition that holds the instance.
        owner: Owner,
        /// The definition that the instance places, in the new model.
        definition: DefinitionRef,
        /// The colour in the old model.
        old: Option<Paint>,
        /// The colour in the new model.
        new: Option<Paint>,
    },
    /// An instance has been moved, turned, scaled or mirrored.
    #[non_exhaustive]
    InstanceMoved {
        /// The root or the definition that holds the instance.
        owner: Owner,
        /// The definition that the instance places, in the new model.
        definition: DefinitionRef,
        /// The placement in the old model.
        old: Box<Pose>,
        /// The placement in the new model.
        new: Box<Pose>,
    },
    /// Only the old model has this instance.
    #[non_exhaustive]
    InstanceRemoved {
        /// The root or the definition that held the instance.
        owner: Owner,
        /// The definition that the instance placed, in the old model.
        definition: DefinitionRef,
        /// The placement of the instance.
        pose: Box<Pose>,
    },
    /// Only the new model has this instance.
    #[non_exhaustive]
    InstanceAdded {
        /// The root or the definition that holds the instance.
        owner: Owner,
        /// The definition that the instance places, in the new model.
        definition: DefinitionRef,
        /// The placement of the instance.
        pose: Box<Pose>,
    },
}

/// A definition of one of the compared models. It displays as its name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DefinitionRef {
    /// The id of the definition. Each [`Change`] says which of the models it belongs to.
    pub id: DefinitionId,
    /// The name of the definition.
    pub name: String,
}

/// The part of the new model in which a [`Change`] was found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Owner {
    /// The change is in the root, which displays as `the model`.
    Root,
    /// The change is in this definition, and so affects all its instances.
    Definition(DefinitionRef),
}

/// The object whose members a [`Change`] is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject {
    /// The object is this element.
    Element(ElementLabel),
    /// The object is an instance of the definition with this name.
    Instance(String),
}

/// The measures of the geometry of the root or of a definition, without what its instances place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dimensions {
    /// The sum of the volumes of the meshes, in mm³.
    pub volume: f64,
    /// The sum of the areas of the meshes, in mm².
    pub area: f64,
    /// The box around the geometry, if there is any.
    pub bounds: Option<Bounds>,
}

/// The colour of a material or of a vertex. It displays as `#ff0000` or `#ff0000 at 0.50`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Paint {
    /// The colour. Only that of a vertex can have an alpha of its own.
    pub color: Color,
    /// The opacity of the material, from 0 to 1. It is 1 for a vertex.
    pub opacity: f64,
}

/// The placement of an instance in its owner. It displays as the position of the definition's origin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// The transform from the definition's coordinates to those of the owner.
    pub transform: Transform,
    /// The distance within which the comparison took two positions to be the same.
    pub tolerance: f64,
}

impl Display for Change {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::DefinitionRemoved { definition, parameters } => {
                write!(f, "removed definition {}", signature(definition, parameters))
            }
            Self::DefinitionAdded { definition, parameters } => {
                write!(f, "added definition {}", signature(definition, parameters))
            }
            Self::ParametersChanged { owner, members } => {
                write!(f, "changed parameters of {owner}: {}", list(members))
            }
            Self::GeometryChanged { owner, old, new } => {
                write!(f, "changed geometry of {owner}: {}", reshaping(old, new))
            }
            Self::ColorsChanged { owner, old, new } => {
                write!(f, "changed colours of {owner}: {} → {}", palette(old), palette(new))
            }
            Self::ColorsMoved { owner } => write!(f, "changed colours of {owner}: they are in other places"),
            Self::MembersChanged { owner, subject, members } => {
                write!(f, "changed {subject} in {owner}: {}", list(members))
            }
            Self::ElementRemoved { owner, subject } => write!(f, "removed {subject} from {owner}"),
            Self::ElementAdded { owner, subject } => write!(f, "added {subject} to {owner}"),
            Self::InstanceRecolored { owner, definition, .. } => {
                write!(f, "changed colour of an instance of {definition} in {owner}")
            }
            Self::InstanceMoved { owner, definition, old, new } => {
                write!(f, "moved instance of {definition} in {owner}: {}", movement(old, new))
            }
            Self::InstanceRemoved { owner, definition, pose } => {
                write!(f, "removed instance of {definition} from {owner} at {pose}")
            }
            Self::InstanceAdded { owner, definition, pose } => {
                write!(f, "added instance of {definition} to {owner} at {pose}")
            }
        }
    }
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}

fn signature(definition: &DefinitionRef, parameters: &Members) -> String {
    if parameters.is_empty() {
        definition.to_string()
    } else {
        format!("{definition}({})", abbreviated(&assignments(parameters)))
    }
}

fn palette(paints: &[Option<Paint>]) -> String {
    abbreviated(&list(paints.iter().map(|paint| paint.map_or("none".into(), |it| it.to_string()))))
}

/// Lists the dimensions that still differ once they are rounded.
fn reshaping(old: &Dimensions, new: &Dimensions) -> String {
    let [old, new] = [old, new].map(|it| {
        [
            format!("{} {UNITS}³", rounded(it.volume)),
            format!("{} {UNITS}²", rounded(it.area)),
            it.bounds.map_or("none".into(), text::bounds),
        ]
    });
    if old == new {
        return "corners have moved".into();
    }
    let pairs = ["volume", "area", "bounds"].into_iter().zip(old.iter().zip(&new));
    list(pairs.filter(|(_, (old, new))| old != new).map(|(what, (old, new))| format!("{what} {old} → {new}")))
}

fn movement(old: &Pose, new: &Pose) -> String {
    let (from, to) = (old.to_string(), new.to_string());
    if old.transform.is_mirrored() != new.transform.is_mirrored() {
        format!("mirrored, at {to}")
    } else if from == to {
        format!("turned or scaled at {to}")
    } else {
        format!("{from} → {to}")
    }
}

impl Display for DefinitionRef {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl Display for Owner {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root => f.write_str("the model"),
            Self::Definition(definition) => definition.fmt(f),
        }
    }
}

impl Display for Subject {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Element(label) => label.fmt(f),
            Self::Instance(name) => write!(f, "members of instance {name}"),
        }
    }
}

impl Display for Paint {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.opacity >= 1.0 {
            self.color.fmt(f)
        } else {
            write!(f, "{} at {:.2}", self.color, self.opacity)
        }
    }
}

impl Display for Pose {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&text::point(self.transform.apply([0.0; 3]), self.tolerance))
    }
}
