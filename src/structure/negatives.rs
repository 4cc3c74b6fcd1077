//! Cuts the negative volumes of a model out of its meshes, for every output but a slicer's.
//!
//! A volume acts on all that is in the definition or root that stores it. Only the meshes whose bounding boxes
//! it meets are cut. An instance that holds such a mesh gets a definition of its own, and the others stay
//! shared.
//!
//! This file imports `tree`, `solid`, `diagnostic`, the model's types and, from this folder, `unused`.

use std::sync::Arc;

use nalgebra::Matrix4;
use scadkit_objects::geometry::{HasBounds, Solid};
use scadkit_objects::printing::SlicerVolume;
use scadkit_objects::{Base, Bounds, Collection, Definitions, Mesh, Model, Object, Transform, Units};

use super::unused::without_unused;
use crate::diagnostic::Fault;
use crate::solid::{BuiltShape, Mesher};
use crate::tree::{NodeId, NodeKind, Operation, Tree};

/// All slicer volumes of the root and of the definitions that it places.
pub fn slicer_volumes(model: &Model) -> Result<Vec<SlicerVolume>, Fault> {
    let owners = model.definitions_in_order().map(|(_, it)| &it.base).chain([model.root().base()]);
    let volumes = owners.map(SlicerVolume::all_in).collect::<Result<Vec<_>, _>>();
    Ok(volumes.map_err(Fault::of)?.concat())
}

/// Returns the model with its negative volumes cut out and marked so, and the warnings from cutting.
pub fn subtract_negatives(model: &Model, mesher: &Mesher) -> Result<(Model, Vec<Fault>), Fault> {
    model.check_expansion(mesher.limits.triangles)?;
    let mut cutter = Cutter {
        mesher,
        definitions: model.definitions().clone(),
        tree: Tree::default(),
        tools: vec![],
        warnings: vec![],
    };
    // A definition comes after those that it places, so their own volumes are already cut out of them.
    for (id, definition) in model.definitions_in_order() {
        let mut definition = definition.clone();
        let frame = Frame::outermost(definition.base.units.unwrap_or(model.units()));
        if cutter.take_tools(&mut definition.base, frame)? {
            cutter.cut_all(definition.children_mut(), frame)?;
            definition.contents.retain(is_left);
            cutter.definitions[id] = definition;
        }
    }
    let (mut root, frame) = (model.root().clone(), Frame::outermost(model.units()));
    if cutter.take_tools(Arc::make_mut(&mut root).base_mut(), frame)? {
        cutter.cut(&mut root, frame)?;
    }
    Ok((without_unused(root, cutter.definitions)?, cutter.warnings))
}

/// Where an object lies within the owner of the volumes.
#[derive(Clone, Copy)]
struct Frame {
    /// The transform to the owner's coordinates. It acts on millimetres.
    to_owner: Transform,
    units: Units,
}

impl Frame {
    fn outermost(units: Units) -> Frame {
        Frame { to_owner: Transform::identity().with_units(Units::Millimeters), units }
    }

    fn inside(self, base: &Base) -> Frame {
        Frame { units: base.units.unwrap_or(self.units), ..self }
    }

    /// The transform for vertices that are in the units of this frame.
    fn for_vertices(self) -> Transform {
        self.to_owner * Transform::scaling([self.units.factor_to(Units::Millimeters); 3])
    }
}

struct Cutter<'m> {
    mesher: &'m Mesher<'m>,
    definitions: Definitions,
    tree: Tree,
    /// The negative volumes of the owner that is being cut, in millimetres.
    tools: Vec<(NodeId, Bounds)>,
    warnings: Vec<Fault>,
}

impl Cutter<'_> {
    /// Makes the pending volumes of `owner` the tools, and marks them. Returns whether there are any.
    fn take_tools(&mut self, owner: &mut Base, frame: Frame) -> Result<bool, Fault> {
        let mut volumes = SlicerVolume::all_in(owner).map_err(Fault::of)?;
        self.tools.clear();
        for volume in volumes.iter_mut().filter(|it| it.is_pending()) {
            let node = self.node(&volume.mesh);
            let node = self.tree.transformed(frame.for_vertices().matrix(), node);
            self.tools.extend(volume.mesh.bounds_after(&frame.for_vertices()).map(|bounds| (node, bounds)));
            volume.is_subtracted = true;
        }
        if !self.tools.is_empty() {
            SlicerVolume::store(&volumes, owner);
        }
        Ok(!self.tools.is_empty())
    }

    /// Returns whether any of the objects has changed.
    fn cut_all<'o>(
        &mut self,
        mut objects: impl Iterator<Item = &'o mut Arc<Object>>,
        frame: Frame,
    ) -> Result<bool, Fault> {
        objects.try_fold(false, |has_changed, object| Ok(self.cut(object, frame)? || has_changed))
    }

    /// Replaces `object` with a cut copy if a tool reaches it, and returns whether that is so.
    fn cut(&mut self, object: &mut Arc<Object>, around: Frame) -> Result<bool, Fault> {
        let frame = around.inside(object.base());
        match &**object {
            Object::Mesh(mesh) => {
                return Ok(self.cut_mesh(mesh, frame)?.map(|cut| *object = cut.into()).is_some());
            }
            Object::Region(_) | Object::Polyline(_) => return Ok(false),
            _ => {}
        }
        let mut copy = Object::clone(object);
        let mut has_changed = self.cut_all(copy.children_mut(), frame)?;
        match &mut copy {
            Object::Instance(instance) => {
                let local = instance.transform.with_units(instance.transform.units().unwrap_or(frame.units));
                let mut definition = self.definitions[instance.definition].clone();
                let inner = Frame { to_owner: frame.to_owner * local, ..frame }.inside(&definition.base);
                if self.cut_all(definition.children_mut(), inner)? {
                    definition.contents.retain(is_left);
                    (instance.definition, has_changed) = (self.definitions.add(definition), true);
                }
            }
            Object::Collection(collection) => collection.elements.retain(is_left),
            // The exact faces of a solid would not have the cut, so only its mesh is kept.
            Object::Element(solid) if has_changed && Solid::is_stored_in(object) => {
                let mut group = Collection::new("", [&solid.display[..], &solid.hosted[..]].concat());
                group.elements.retain(is_left);
                (group.base.units, group.base.material) = (solid.base.units, solid.base.material.take());
                copy = group.into();
            }
            Object::Element(element) => element.display.retain(is_left),
            _ => {}
        }
        if has_changed {
            *object = copy.into();
        }
        Ok(has_changed)
    }

    /// What is left of `mesh`, or `None` if no tool takes anything from it.
    fn cut_mesh(&mut self, mesh: &Mesh, frame: Frame) -> Result<Option<Mesh>, Fault> {
        let to_owner = frame.for_vertices();
        let from_owner: Option<Matrix4<f64>> = to_owner.matrix().try_inverse();
        let (Some(bounds), Some(from_owner)) = (mesh.bounds_after(&to_owner), from_owner) else {
            return Ok(None);
        };
        let reaching: Vec<_> =
            self.tools.iter().filter(|tool| overlap(&tool.1, &bounds)).map(|it| it.0).collect();
        if reaching.is_empty() {
            return Ok(None);
        }
        let tools = self.tree.group(&reaching);
        let operands = [self.node(mesh), self.tree.transformed(from_owner, tools)];
        let difference = self.tree.add(NodeKind::Operation(Operation::Difference), &operands, None);
        let mut built = self.mesher.build(&self.tree, &[difference])?;
        self.warnings.extend(built.warnings);
        let mut cut = match built.shapes.pop() {
            Some(BuiltShape::Solid(cut)) => cut,
            _ => Mesh::default(),
        };
        if (cut.volume() - mesh.volume()).abs() <= UNCHANGED * mesh.volume().abs() {
            return Ok(None);
        }
        if !mesh.colors().is_empty() {
            let name = mesh.base.name().map_or("a mesh".into(), |name| format!("`{name}`"));
            self.warnings.push(Fault::new(format!("{name} loses its painted colours to a negative part")));
        }
        cut.base = mesh.base.clone();
        Ok(Some(cut))
    }

    fn node(&mut self, mesh: &Mesh) -> NodeId {
        self.tree.add(NodeKind::Shape(mesh.into()), &[], None)
    }
}

/// A cut that changes no more than this share of a volume has missed it.
const UNCHANGED: f64 = 1e-12;

fn overlap(a: &Bounds, b: &Bounds) -> bool {
    (0..3).all(|axis| a.min[axis] < b.max[axis] && b.min[axis] < a.max[axis])
}

/// Whether `object` is anything but a mesh that has been cut away whole.
fn is_left(object: &Arc<Object>) -> bool {
    !matches!(&**object, Object::Mesh(mesh) if mesh.triangle_count() == 0)
}
