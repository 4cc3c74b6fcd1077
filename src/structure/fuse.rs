//! F

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scadkit_objects::{DefinitionId, Mesh, Model, Object, RenderMaterial, Units, Walk};

use crate::diagnostic::Fault;
use crate::solid::{BuiltShape, Mesher};
use crate::syntax::Span;
use crate::tree::{Kind, NodeId, Polyhedron, Shape, Tree};

/// A node for each material, which is given by its place in [`Refit::materials`].
pub type MaterialGroups = Vec<(Option<usize>, NodeId)>;

pub struct MeshFuser<'m> {
    model: &'m Model,
    mesher: &'m Mesher<'m>,
    pub tree: Tree,
    materials: Vec<&'m Arc<RenderMaterial>>,
    /// A mesh has no place in a script. Its span is a place in this list, which says whose it is.
    mesh_owners: Vec<Option<DefinitionId>>,
    inlined: FxHashMap<(DefinitionId, Units), Rc<MaterialGroups>>,
    pub warnings: Vec<Fault>,
}

impl<'m> MeshFuser<'m> {
    pub fn new(model: &'m Model, mesher: &'m Mesher<'m>) -> Self {
        MeshFuser {
            model,
            mesher,
            tree: Tree::default(),
            materials: vec![],
            mesh_owners: vec![],
            inlined: FxHashMap::default(),
            warnings: vec![],
        }
    }

    pub fn shapes(&mut self, mut walk: Walk<'m>) -> MaterialGroups {
        let mut by_material = IndexMap::<_, Vec<_>>::new();
        while let Some(placed) = walk.next() {
            let inner = match placed.object {
                Object::Mesh(mesh) => Rc::new(vec![(None, self.node(mesh, placed.definition))]),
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

    fn node(&mut self, mesh: &Mesh, owner: Option<DefinitionId>) -> NodeId {
        let place = self.mesh_owners.len() as u32;
        self.mesh_owners.push(owner);
        let shape = Shape::Polyhedron(Arc::new(Polyhedron::from(mesh)));
        self.tree.add(Kind::Shape(shape), &[], Some(Span { start: place, end: place }))
    }

    pub fn meshes(&mut self, shapes: &MaterialGroups, units: Units) -> Result<Vec<Arc<Object>>, Fault> {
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
