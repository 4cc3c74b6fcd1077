//! Fuses the deeper levels of a model that was read from a file.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_converters::Limit;
use scadkit_objects::{
    Collection, Definition, DefinitionId, Definitions, Mesh, Model, Object, RenderMaterial, Tolerance, Units,
    Walk,
};

use super::Structure;
use crate::diagnostic::Fault;
use crate::solid::{self, Builder};
use crate::syntax::Span;
use crate::tree::{Kind, NodeId, Operation, Polyhedron, Shape, Tree};

/// A node for each material, which is given by its place in [`Refit::materials`].
type Shapes = Vec<(Option<usize>, NodeId)>;

/// The model with so much of its structure, and the warnings from fusing the rest.
///
/// Curves and flat shapes are baked, not fused.
pub fn refit(
    model: &Model,
    structure: Structure,
    tolerance: Tolerance,
    builder: &Builder,
) -> Result<(Model, Vec<Fault>), Fault> {
    let levels = match structure {
        Structure::Kept | Structure::Flat => return Ok((model.clone(), vec![])),
        Structure::Depth(levels) => levels,
        Structure::Disjoint | Structure::Fused => 0,
    };
    let model = &*model.tessellated(tolerance, builder.limits.triangles)?;
    let mut refit = Refit {
        model,
        builder,
        tree: Tree::default(),
        materials: vec![],
        mesh_owners: vec![],
        dissolved: FxHashMap::default(),
        definitions: model.definitions().clone(),
        variants: FxHashMap::default(),
        warnings: vec![],
    };
    let root = if levels == 0 { refit.fused_root(structure)? } else { refit.pruned(model.root(), levels)? };
    Ok((super::without_unused(root, refit.definitions)?, refit.warnings))
}

struct Refit<'m> {
    model: &'m Model,
    builder: &'m Builder<'m>,
    tree: Tree,
    materials: Vec<&'m Arc<RenderMaterial>>,
    /// A mesh has no place in a script. Its span is a place in this list, which says whose it is.
    mesh_owners: Vec<Option<DefinitionId>>,
    dissolved: FxHashMap<(DefinitionId, Units), Rc<Shapes>>,
    definitions: Definitions,
    variants: FxHashMap<(DefinitionId, usize), DefinitionId>,
    warnings: Vec<Fault>,
}

impl<'m> Refit<'m> {
    fn fused_root(&mut self, structure: Structure) -> Result<Arc<Object>, Fault> {
        let (model, units) = (self.model, self.model.units());
        model.check_expansion(self.builder.limits.triangles)?;
        let mut shapes = self.shapes(model.resolve(units));
        if structure == Structure::Disjoint {
            let nodes: Vec<_> = shapes.iter().map(|shape| shape.1).collect();
            for (position, (_, node)) in shapes.iter_mut().enumerate() {
                *node = self.tree.add(Kind::Operation(Operation::Difference), &nodes[position..], None);
            }
        }
        if structure == Structure::Fused && shapes.len() > 1 {
            shapes = vec![(None, self.tree.group(&shapes.iter().map(|shape| shape.1).collect::<Vec<_>>()))];
        }
        let mut root = Collection::new("", self.meshes(&shapes, units)?);
        if model.counts().curves > 0 {
            root.elements.extend(self.flat_parts(model)?);
        }
        if let Object::Collection(old) = &**model.root() {
            (root.name, root.parameters) = (old.name.clone(), old.parameters.clone());
        }
        root.base.units = Some(units);
        Ok(root.into())
    }

    /// The object with `levels` of instances, which is at least one.
    fn pruned(&mut self, object: &Arc<Object>, levels: usize) -> Result<Arc<Object>, Fault> {
        if !matches!(**object, Object::Instance(_)) && object.children().next().is_none() {
            return Ok(object.clone());
        }
        let mut pruned = Object::clone(object);
        if let Object::Instance(instance) = &mut pruned {
            instance.definition = self.variant(instance.definition, levels - 1)?;
        }
        for child in pruned.children_mut() {
            *child = self.pruned(child, levels)?;
        }
        Ok(pruned.into())
    }

    fn variant(&mut self, id: DefinitionId, levels: usize) -> Result<DefinitionId, Fault> {
        let counts = self.model.definition_counts(id);
        if counts.instances == 0 {
            return Ok(id);
        }
        if let Some(&known) = self.variants.get(&(id, levels)) {
            return Ok(known);
        }
        let mut definition = self.model.definitions()[id].clone();
        if levels > 0 {
            for child in definition.children_mut() {
                *child = self.pruned(child, levels)?;
            }
        } else {
            self.fuse_definition(id, &mut definition)?;
        }
        let variant = self.definitions.add(definition);
        Ok(*self.variants.entry((id, levels)).or_insert(variant))
    }

    fn fuse_definition(&mut self, id: DefinitionId, definition: &mut Definition) -> Result<(), Fault> {
        let (counts, units) = (self.model.definition_counts(id), self.model.units());
        (self.builder.limits.check(Limit::Triangles, counts.triangles))
            .map_err(|error| Fault::past(error, None, format_args!("`{}` has more", definition.name)))?;
        let shapes = self.dissolve(id, units);
        let mut contents = self.meshes(&shapes, units)?;
        if counts.curves > 0 {
            let mut alone = Collection::new("", definition.children().cloned().collect());
            alone.base.units = definition.base.units.or(Some(units));
            contents.extend(self.flat_parts(&Model::new(alone, self.model.definitions().clone())?)?);
        }
        definition.contents = contents;
        let drawn = definition.base.members.iter().filter(|(_, value)| !value.is_plain());
        for name in drawn.map(|(name, _)| name.to_owned()).collect::<Vec<_>>() {
            definition.base.members.remove(&name);
        }
        Ok(())
    }

    fn flat_parts(&self, model: &Model) -> Result<Vec<Arc<Object>>, Fault> {
        let flat = model.flatten(self.builder.limits.triangles)?;
        Ok(flat.root().children().filter(|part| !matches!(***part, Object::Mesh(_))).cloned().collect())
    }

    fn shapes(&mut self, mut walk: Walk<'m>) -> Shapes {
        let mut by_material = indexmap::IndexMap::<_, Vec<_>>::new();
        while let Some(placed) = walk.next() {
            let inner = match placed.object {
                Object::Mesh(mesh) => Rc::new(vec![(None, self.node(mesh, placed.definition))]),
                Object::Instance(instance) => self.dissolve(instance.definition, placed.units),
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

    fn dissolve(&mut self, id: DefinitionId, units: Units) -> Rc<Shapes> {
        if let Some(known) = self.dissolved.get(&(id, units)) {
            return known.clone();
        }
        let shapes = self.shapes(self.model.resolve_definition(id, units).inheriting(units));
        self.dissolved.entry((id, units)).or_insert(shapes.into()).clone()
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

    fn meshes(&mut self, shapes: &Shapes, units: Units) -> Result<Vec<Arc<Object>>, Fault> {
        let named = |fault: Fault| {
            let owner = fault.span.and_then(|span| self.mesh_owners[span.start as usize]);
            let place = owner.map(|owner| format!("in `{}`: ", self.model.definitions()[owner].name));
            Fault { cause: fault.cause, ..Fault::new(place.unwrap_or_default() + &fault.message) }
        };
        let built = self
            .builder
            .build(&self.tree, &shapes.iter().map(|shape| shape.1).collect::<Vec<_>>())
            .map_err(named)?;
        self.warnings.extend(built.warnings.into_iter().map(named));
        let mesh = |(shape, (material, _)): (_, &(Option<usize>, _))| {
            let solid::Shape::Solid(mut mesh) = shape else { return None };
            (mesh.base.units, mesh.base.material) =
                (Some(units), material.map(|index| self.materials[index].clone()));
            Some(mesh.into())
        };
        Ok(built.shapes.into_iter().zip(shapes).filter_map(mesh).collect())
    }
}
