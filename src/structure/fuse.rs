//! Fuses the meshes of an existing model to one mesh for each material.
//!
//! `solid` works only on object trees, so the meshes are first entered into a new tree as polyhedra, under
//! their transforms. A definition is entered once for all its instances: ten placements of a steel bolt
//! become one steel group of ten transforms over the same node.
//!
//! This file imports `tree`, `solid`, `diagnostic` and the spans of `syntax`, and no other file of this
//! folder.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scadkit_objects::{Definition, DefinitionId, Mesh, Model, Object, RenderMaterial, Units, Walk};

use crate::diagnostic::Fault;
use crate::solid::{BuiltShape, Mesher};
use crate::source::Span;
use crate::tree::{NodeId, NodeKind, Tree};

/// A node for each material. A material is given by its position in [`MeshFuser::materials`].
pub type MaterialGroups = Vec<(Option<usize>, NodeId)>;

/// The volume of the union of a definition's meshes, in the cube of `units`, which it inherits if it states
/// none. The instances of the definitions that `is_left_out` picks do not count.
pub fn fused_volume(
    model: &Model,
    (id, units): (DefinitionId, Units),
    is_left_out: fn(&Definition) -> bool,
    mesher: &Mesher,
) -> Result<f64, Fault> {
    let mut fuser = MeshFuser { is_left_out, ..MeshFuser::new(model, mesher) };
    let nodes: Vec<_> = fuser.inline(id, units).iter().map(|shape| shape.1).collect();
    volume_of_union(&mut fuser, &nodes, units)
}

/// The volume of the union of the meshes that `walks` reach. The walks must be in the units of the model.
pub fn fused_volume_of<'m>(
    model: &'m Model,
    walks: Vec<Walk<'m>>,
    is_left_out: fn(&Definition) -> bool,
    mesher: &'m Mesher<'m>,
) -> Result<f64, Fault> {
    let mut fuser = MeshFuser { is_left_out, ..MeshFuser::new(model, mesher) };
    let nodes: Vec<_> = walks.into_iter().flat_map(|walk| fuser.shapes(walk)).map(|shape| shape.1).collect();
    volume_of_union(&mut fuser, &nodes, model.units())
}

fn volume_of_union(fuser: &mut MeshFuser, nodes: &[NodeId], units: Units) -> Result<f64, Fault> {
    let whole = vec![(None, fuser.tree.group(nodes))];
    let volume =
        |object: &Arc<Object>| if let Object::Mesh(mesh) = &**object { mesh.volume().abs() } else { 0.0 };
    Ok(fuser.meshes(&whole, units)?.iter().map(volume).sum())
}

/// Enters the meshes of one model into an object tree, and has nodes of that tree built.
pub struct MeshFuser<'m> {
    model: &'m Model,
    mesher: &'m Mesher<'m>,
    is_left_out: fn(&Definition) -> bool,
    pub tree: Tree,
    materials: Vec<&'m Arc<RenderMaterial>>,
    /// The definition that each mesh came from. A mesh has no place in a script, so the span of its node is
    /// used as an index into this list. That lets a message name the definition.
    mesh_owners: Vec<Option<DefinitionId>>,
    /// The result of [`MeshFuser::inline`] for each definition and the units that it inherits.
    inlined: FxHashMap<(DefinitionId, Units), Rc<MaterialGroups>>,
    pub warnings: Vec<Fault>,
}

impl<'m> MeshFuser<'m> {
    pub fn new(model: &'m Model, mesher: &'m Mesher<'m>) -> Self {
        MeshFuser {
            model,
            mesher,
            is_left_out: |_| false,
            tree: Tree::default(),
            materials: vec![],
            mesh_owners: vec![],
            inlined: FxHashMap::default(),
            warnings: vec![],
        }
    }

    /// Enters every mesh that `walk` reaches into the tree, and groups the nodes by material. Regions and
    /// curves are skipped.
    pub fn shapes(&mut self, mut walk: Walk<'m>) -> MaterialGroups {
        let mut by_material = IndexMap::<_, Vec<_>>::new();
        while let Some(placed) = walk.next() {
            let inner = match placed.object {
                Object::Mesh(mesh) => Rc::new(vec![(None, self.node(mesh, placed.definition))]),
                Object::Instance(it) if (self.is_left_out)(&self.model.definitions()[it.definition]) => {
                    Rc::default()
                }
                Object::Instance(instance) => self.inline(instance.definition, placed.units),
                Object::Region(_) => Rc::default(),
                _ => continue,
            };
            walk.skip_contents();
            let inherited = placed.material.map(|material| self.material_index(material));
            for &(material, node) in inner.iter() {
                let node = self.tree.transformed(placed.transform.matrix(), node);
                by_material.entry(material.or(inherited)).or_default().push(node);
            }
        }
        by_material.into_iter().map(|(material, nodes)| (material, self.tree.group(&nodes))).collect()
    }

    /// The meshes of a definition and of all instances inside it, in the definition's own coordinates.
    pub fn inline(&mut self, id: DefinitionId, units: Units) -> Rc<MaterialGroups> {
        if let Some(known) = self.inlined.get(&(id, units)) {
            return known.clone();
        }
        let shapes = self.shapes(self.model.resolve_definition(id, units).inheriting(units));
        self.inlined.entry((id, units)).or_insert(shapes.into()).clone()
    }

    fn material_index(&mut self, material: &'m Arc<RenderMaterial>) -> usize {
        self.materials.iter().position(|&known| known == material).unwrap_or_else(|| {
            self.materials.push(material);
            self.materials.len() - 1
        })
    }

    /// Adds a mesh to the tree as a polyhedron.
    fn node(&mut self, mesh: &Mesh, owner: Option<DefinitionId>) -> NodeId {
        let place = self.mesh_owners.len() as u32;
        self.mesh_owners.push(owner);
        self.tree.add(NodeKind::Shape(mesh.into()), &[], Some(Span { start: place, end: place }))
    }

    /// Builds a mesh for each of the `shapes` that is not empty, and records the warnings.
    pub fn meshes(&mut self, shapes: &MaterialGroups, units: Units) -> Result<Vec<Arc<Object>>, Fault> {
        // Replace the span of a fault with the name of the definition that the span stands for.
        let named = |fault: Fault| {
            let owner = fault.span.and_then(|span| self.mesh_owners[span.start as usize]);
            let place = owner.map(|owner| format!("in `{}`: ", self.model.definitions()[owner].name));
            Fault { cause: fault.cause, ..Fault::new(place.unwrap_or_default() + &fault.message) }
        };
        let built = self
            .mesher
            .build(&self.tree, &shapes.iter().map(|shape| shape.1).collect::<Vec<_>>())
            .map_err(named)?;
        self.warnings.extend(built.warnings.into_iter().map(named));
        let mesh = |(shape, (material, _)): (_, &(Option<usize>, _))| {
            let BuiltShape::Solid(mut mesh) = shape else { return None };
            (mesh.base.units, mesh.base.material) =
                (Some(units), material.map(|index| self.materials[index].clone()));
            Some(mesh.into())
        };
        Ok(built.shapes.into_iter().zip(shapes).filter_map(mesh).collect())
    }
}
