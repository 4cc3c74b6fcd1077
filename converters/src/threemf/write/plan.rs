//! Decides which 3MF objects a model needs, without expanding its instances.
//!
//! A component passes neither colour nor units on to its object, and readers disagree about mirroring
//! transforms. So a definition is written once for each colour, unit and hand that it is placed with.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use scadkit_objects::{Color, DefinitionId, Model, Object, RenderMaterial, Transform, Units, Walk};

use crate::WriteError;
use crate::meshes::{BakedMesh, color_of, name_of, title};
use crate::threemf::UNITS;

/// All of a material that 3MF holds: its name and its colour.
pub(super) type BaseMaterial<'a> = (&'a str, Color);

pub(super) fn base_material(material: &RenderMaterial) -> BaseMaterial<'_> {
    (&material.name, color_of(material))
}

/// The contents of the root, or of one variant of a definition.
pub(super) struct Assembly<'a> {
    pub name: &'a str,
    pub meshes: Vec<BakedMesh<'a>>,
    /// Positions in [`Plan::assemblies`], with transforms that do not mirror.
    pub placements: Vec<(usize, Transform)>,
}

pub(super) struct Plan<'a> {
    pub unit_name: &'static str,
    pub materials: IndexSet<BaseMaterial<'a>>,
    pub root: Assembly<'a>,
    pub assemblies: Vec<Assembly<'a>>,
    /// The positions of the assemblies, each after all that it places.
    pub order: Vec<usize>,
    /// About how many vertices, triangles and components there are.
    pub elements: u64,
}

impl<'a> Plan<'a> {
    pub fn new(model: &'a Model, limit: u64) -> Result<Self, WriteError> {
        let (unit_name, units) =
            UNITS.into_iter().find(|&(_, units)| units == model.units()).unwrap_or(UNITS[0]);
        let mut planner = Planner { limit, ..Planner::default() };
        let root = planner.assembly(title(model), model.resolve(units), None, false)?;

        let mut assemblies = Vec::new();
        while let Some((&variant, &material)) = planner.variants.get_index(assemblies.len()) {
            let Variant { definition, units, mirrored, .. } = variant;
            let walk = model.resolve_definition(definition, units).inheriting(units);
            assemblies.push(planner.assembly(
                &model.definitions()[definition].name,
                walk,
                material,
                mirrored,
            )?);
        }

        let ranks: IndexSet<_> = model.definitions_in_order().map(|(id, _)| id).collect();
        let ranks: Vec<_> =
            planner.variants.keys().map(|variant| ranks.get_index_of(&variant.definition)).collect();
        let mut order = Vec::from_iter(0..assemblies.len());
        order.sort_by_key(|&position| ranks[position]);

        let elements = planner.stored + planner.vertices;
        Ok(Self { unit_name, materials: planner.materials, root, assemblies, order, elements })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant<'a> {
    definition: DefinitionId,
    units: Units,
    material: Option<BaseMaterial<'a>>,
    /// Whether its contents are mirrored along X.
    mirrored: bool,
}

#[derive(Default)]
struct Planner<'a> {
    /// With the material that each inherits.
    variants: IndexMap<Variant<'a>, Option<&'a RenderMaterial>, FxBuildHasher>,
    materials: IndexSet<BaseMaterial<'a>>,
    /// Triangles and objects so far, which `limit` applies to.
    stored: u64,
    vertices: u64,
    limit: u64,
}

impl<'a> Planner<'a> {
    fn assembly(
        &mut self,
        name: &'a str,
        mut walk: Walk<'a>,
        inherited: Option<&'a RenderMaterial>,
        mirrored: bool,
    ) -> Result<Assembly<'a>, WriteError> {
        let mut assembly = Assembly { name, meshes: Vec::new(), placements: Vec::new() };
        while let Some(placed) = walk.next() {
            let material = placed.material.map(|material| &**material).or(inherited);
            let transform = mirror_if(mirrored) * placed.transform;
            match placed.object {
                Object::Mesh(mesh) => {
                    self.stored += mesh.triangle_count() as u64;
                    self.vertices += mesh.vertices().len() as u64;
                    self.materials.extend(material.map(base_material));
                    let name = name_of(&mesh.base).unwrap_or(name);
                    assembly.meshes.push(BakedMesh { mesh, name, material, transform });
                }
                Object::Instance(instance) => {
                    walk.skip_contents();
                    let variant = Variant {
                        definition: instance.definition,
                        units: placed.units,
                        material: material.map(base_material),
                        mirrored: transform.is_mirrored(),
                    };
                    let position = self.variants.insert_full(variant, material).0;
                    assembly.placements.push((position, transform * mirror_if(variant.mirrored)));
                    self.stored += 1;
                }
                _ => self.stored += 1,
            }
            if self.stored > self.limit {
                return Err(WriteError::Limit { name: "triangles", limit: self.limit });
            }
        }
        Ok(assembly)
    }
}

fn mirror_if(mirrored: bool) -> Transform {
    Transform::scaling([if mirrored { -1.0 } else { 1.0 }, 1.0, 1.0])
}
