//! Decides which 3MF objects a model needs, without expanding its instances.
//!
//! A component passes neither colour nor units on to its object. 3MF lets it mirror and shear, but
//! readers do not all follow: PrusaSlicer 2.5 distorts a sheared object. So a definition is written
//! once for each colour, unit, hand and shear that it is placed with.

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
        let bakes_shear = model.check_expansion(limit).is_ok();
        let mut planner = Planner { bakes_shear, limit, ..Planner::default() };
        let root =
            planner.assembly(model, title(model), model.resolve(units), None, Transform::identity())?;

        let mut assemblies = Vec::new();
        while let Some((&variant, &material)) = planner.variants.get_index(assemblies.len()) {
            let Variant { definition, units, baked, .. } = variant;
            let (name, baked) =
                (&model.definitions()[definition].name, Transform::from_rows(baked.map(f64::from_bits)));
            let walk = model.resolve_definition(definition, units).inheriting(units);
            assemblies.push(planner.assembly(model, name, walk, material, baked)?);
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
    /// The bits of the matrix that is applied to its contents.
    baked: [u64; 16],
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
    /// Baking can multiply the objects, so a model that is too large for any slicer keeps its shear.
    bakes_shear: bool,
}

impl<'a> Planner<'a> {
    fn assembly(
        &mut self,
        model: &Model,
        name: &'a str,
        mut walk: Walk<'a>,
        inherited: Option<&'a RenderMaterial>,
        baked: Transform,
    ) -> Result<Assembly<'a>, WriteError> {
        let mut assembly = Assembly { name, meshes: Vec::new(), placements: Vec::new() };
        while let Some(placed) = walk.next() {
            let material = placed.material.map(|material| &**material).or(inherited);
            let transform = baked * placed.transform;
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
                    let has_components = model.definition_counts(instance.definition).instances > 0;
                    let (placement, baked) = split(transform, self.bakes_shear, has_components);
                    let variant = Variant {
                        definition: instance.definition,
                        units: placed.units,
                        material: material.map(base_material),
                        baked: baked.to_rows().map(|entry| (entry + 0.0).to_bits()),
                    };
                    let position = self.variants.insert_full(variant, material).0;
                    assembly.placements.push((position, placement));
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

/// Splits a transform into one to place an object with, and one to bake into that object first.
fn split(transform: Transform, bakes_shear: bool, has_components: bool) -> (Transform, Transform) {
    /// Files often give a rotation with six digits.
    const ROUNDING: f64 = 1e-5;
    let axes = transform.matrix().fixed_view::<3, 3>(0, 0).into_owned();
    let is_skewed = [(0, 1), (1, 2), (2, 0)].into_iter().any(|(i, j)| {
        let (a, b) = (axes.column(i), axes.column(j));
        // Uneven scaling shears the components that are turned.
        let is_uneven = (a.norm() - b.norm()).abs() > ROUNDING * a.norm();
        a.dot(&b).abs() > ROUNDING * a.norm() * b.norm() || (is_uneven && has_components)
    });
    if is_skewed && bakes_shear {
        return (Transform::translation(transform.apply([0.0; 3])), axes.to_homogeneous().into());
    }
    let mirror = Transform::scaling([if transform.is_mirrored() { -1.0 } else { 1.0 }, 1.0, 1.0]);
    (transform * mirror, mirror)
}
