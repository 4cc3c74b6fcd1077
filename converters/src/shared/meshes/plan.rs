//! Decides what a format with instances has to store, without expanding them.
//!
//! In most such formats a placement passes neither colour nor units on, and cannot take every
//! transform. So a definition is stored once for each colour, unit and baked transform that it needs.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use scadkit_objects::geometry::{Geometry, Pointcloud, Solid};
use scadkit_objects::{
    Base, Color, DefinitionId, Model, ModelError, Object, Polyline, RenderMaterial, Transform, Units, Value,
    Walk,
};

use super::{BakedMesh, GLTF_MEMBER, title};
use crate::shared::drawing::regions::{Rings, display_material, is_raised, rings_of};
use crate::{Limit, Limits, WriteError};

/// What the placements of a format can do.
pub(crate) trait Placing {
    /// Whether shapes in the XY plane stay regions, instead of giving their meshes.
    const KEEPS_REGIONS: bool = false;

    /// Whether polylines and points are stored.
    const KEEPS_STROKES: bool = false;

    /// Whether exact solids stay such, instead of giving their meshes. Regions are then left out.
    const KEEPS_SOLIDS: bool = false;

    /// Splits a transform into one to place a definition with, and one to bake into it first.
    fn split(&self, transform: Transform, definition: DefinitionId) -> (Transform, Transform);

    /// Whether a placement can colour this definition.
    fn passes_material(&self, _definition: DefinitionId) -> bool {
        false
    }
}

/// The contents of the root, or of one variant of a definition.
#[derive(Default)]
pub(crate) struct Assembly<'a> {
    pub name: &'a str,
    pub definition: Option<DefinitionId>,
    /// From the coordinates and units of its definition, or of the root, to those of the plan.
    pub baked: Transform,
    pub meshes: Vec<BakedMesh<'a>>,
    pub solids: Vec<BakedSolid<'a>>,
    /// Each region that lies in the XY plane.
    pub regions: Vec<(Rings, Option<&'a RenderMaterial>)>,
    pub strokes: Vec<BakedStroke<'a>>,
    pub placements: Vec<Placement<'a>>,
}

/// An exact solid that is seen through a transform, with its own or an inherited material.
pub(crate) struct BakedSolid<'a> {
    pub solid: Solid,
    pub name: &'a str,
    pub material: Option<&'a RenderMaterial>,
    pub transform: Transform,
}

/// Geometry that has no faces.
pub(crate) enum Stroke<'a> {
    Line(&'a Polyline),
    Points(Pointcloud),
}

impl<'a> Stroke<'a> {
    pub fn of(object: &'a Object, units: Units) -> Result<Option<Self>, ModelError> {
        let is_points = |name| object.base().is_a(name);
        Ok(match object {
            Object::Polyline(polyline) => Some(Self::Line(polyline)),
            _ if !["Objects.Geometry.Point", "Objects.Geometry.Pointcloud"].into_iter().any(is_points) => {
                None
            }
            _ => match Geometry::of(object, units)? {
                Some(Geometry::Point(point)) => {
                    Some(Self::Points(Pointcloud::new(vec![point.0], Vec::new(), Vec::new())?))
                }
                Some(Geometry::Pointcloud(cloud)) => Some(Self::Points(cloud)),
                _ => None,
            },
        })
    }

    pub fn points(&self) -> &[[f64; 3]] {
        match self {
            Self::Line(line) => line.points(),
            Self::Points(cloud) => cloud.points(),
        }
    }
}

/// A stroke that is seen through a transform, with its own or an inherited material.
pub(crate) struct BakedStroke<'a> {
    pub stroke: Stroke<'a>,
    pub material: Option<&'a RenderMaterial>,
    pub transform: Transform,
}

pub(crate) struct Placement<'a> {
    /// A position in [`Plan::assemblies`].
    pub assembly: usize,
    pub transform: Transform,
    /// The instance's own name.
    pub name: Option<&'a str>,
    /// The instance's members.
    pub base: &'a Base,
    /// How many meshes of the assembly come before it.
    pub meshes_before: usize,
    /// The material that it passes on.
    pub material: Option<&'a RenderMaterial>,
}

pub(crate) struct Plan<'a> {
    pub root: Assembly<'a>,
    pub assemblies: Vec<Assembly<'a>>,
    /// The positions of the assemblies, each after all that it places.
    pub order: Vec<usize>,
}

impl<'a> Plan<'a> {
    /// With lengths in `units`, and within the limit on triangles.
    pub fn new(
        model: &'a Model,
        units: Units,
        placing: &impl Placing,
        limits: &Limits,
    ) -> Result<Self, WriteError> {
        let mut planner = Planner { placing, units, limits, variants: IndexMap::default(), stored: 0 };
        let root = planner.assembly(title(model), model.resolve(units), None, Transform::identity())?;
        let root = Assembly { baked: Transform::scaling([model.units().factor_to(units); 3]), ..root };

        let mut assemblies = Vec::new();
        while let Some((&variant, &material)) = planner.variants.get_index(assemblies.len()) {
            let name = &model.definitions()[variant.definition].name;
            let baked = Transform::from_rows(variant.baked.map(f64::from_bits));
            let walk = model.resolve_definition(variant.definition, units).inheriting(variant.units);
            let assembly = planner.assembly(name, walk, material, baked)?;
            let baked = baked * Transform::scaling([variant.units.factor_to(units); 3]);
            assemblies.push(Assembly { definition: Some(variant.definition), baked, ..assembly });
        }

        let ranks: IndexSet<_> = model.definitions_in_order().map(|(id, _)| Some(id)).collect();
        let mut order = Vec::from_iter(0..assemblies.len());
        order.sort_by_cached_key(|&position| ranks.get_index_of(&assemblies[position].definition));
        Ok(Self { root, assemblies, order })
    }

    /// Every stored mesh.
    pub fn meshes(&self) -> impl Iterator<Item = &BakedMesh<'a>> {
        [&self.root].into_iter().chain(&self.assemblies).flat_map(|assembly| &assembly.meshes)
    }
}

/// All that tells materials apart, in a form that can be hashed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MaterialKey<'a>(&'a str, [Color; 2], [u64; 3], Option<*const Value>);

impl<'a> MaterialKey<'a> {
    pub fn of(material: &'a RenderMaterial) -> Self {
        let numbers = [material.opacity, material.metalness, material.roughness];
        // Textures are too large to compare, so they count as equal only if they are the same.
        let textures = material.base.members.get(GLTF_MEMBER).map(std::ptr::from_ref);
        Self(&material.name, [material.diffuse, material.emissive], numbers.map(f64::to_bits), textures)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant<'a> {
    definition: DefinitionId,
    units: Units,
    material: Option<MaterialKey<'a>>,
    /// The bits of the matrix that is applied to its contents.
    baked: [u64; 16],
}

struct Planner<'a, 'p, P> {
    placing: &'p P,
    units: Units,
    /// With the material that each inherits.
    variants: IndexMap<Variant<'a>, Option<&'a RenderMaterial>, FxBuildHasher>,
    /// Triangles and objects so far, which the limit applies to.
    stored: u64,
    limits: &'p Limits,
}

impl<'a, P: Placing> Planner<'a, '_, P> {
    fn assembly(
        &mut self,
        name: &'a str,
        mut walk: Walk<'a>,
        inherited: Option<&'a RenderMaterial>,
        baked: Transform,
    ) -> Result<Assembly<'a>, WriteError> {
        let mut assembly = Assembly { name, ..Assembly::default() };
        // The curves around regions that the walk has yet to reach. They are only edges, and no strokes.
        let mut edges = FxHashSet::<*const Object>::default();
        while let Some(placed) = walk.next() {
            let material = placed.material.map(|material| &**material).or(inherited);
            let transform = baked * placed.transform;
            self.stored += 1;
            match placed.object {
                Object::Mesh(mesh) => {
                    self.stored += mesh.triangle_count().saturating_sub(1) as u64;
                    let name = mesh.base.name().unwrap_or(name);
                    assembly.meshes.push(BakedMesh { mesh, name, material, transform });
                }
                Object::Region(_) if P::KEEPS_SOLIDS => walk.skip_contents(),
                stored if P::KEEPS_SOLIDS && Solid::is_stored_in(stored) => {
                    let geometry = Geometry::of(stored, placed.units).map_err(ModelError::from)?;
                    if let Some(Geometry::Solid(solid)) = geometry {
                        walk.skip_contents();
                        self.stored += solid.display.triangle_count().max(solid.edges.len()) as u64;
                        let name = stored.base().name().unwrap_or(name);
                        let shown = stored.children().next().and_then(|it| it.base().material.as_deref());
                        let material = shown.or(material);
                        assembly.solids.push(BakedSolid { solid, name, material, transform });
                    }
                }
                Object::Region(region) if P::KEEPS_REGIONS => {
                    let rings = rings_of(region, placed.units, &transform);
                    if let Some(rings) = rings.filter(|rings| !is_raised(rings)) {
                        walk.skip_contents();
                        self.stored += rings.iter().map(|ring| ring.len() as u64).sum::<u64>();
                        assembly.regions.push((rings, material.or(display_material(region))));
                    }
                }
                Object::Instance(instance) => {
                    walk.skip_contents();
                    let definition = instance.definition;
                    // The walk of the definition converts its lengths, so the placement must not as well.
                    let transform = transform * Transform::scaling([self.units.factor_to(placed.units); 3]);
                    let (transform, baked) = self.placing.split(transform, definition);
                    let passed = material.filter(|_| self.placing.passes_material(definition));
                    let applied = material.filter(|_| passed.is_none());
                    let variant = Variant {
                        definition,
                        units: placed.units,
                        material: applied.map(MaterialKey::of),
                        baked: baked.to_rows().map(|entry| (entry + 0.0).to_bits()),
                    };
                    assembly.placements.push(Placement {
                        assembly: self.variants.insert_full(variant, applied).0,
                        transform,
                        name: instance.base.name(),
                        base: &instance.base,
                        meshes_before: assembly.meshes.len(),
                        material: passed,
                    });
                }
                Object::Region(region) if P::KEEPS_STROKES => {
                    edges.extend(region.voids.iter().chain([&region.outline]).map(std::sync::Arc::as_ptr));
                }
                edge if edges.remove(&std::ptr::from_ref(edge)) => walk.skip_contents(),
                other if P::KEEPS_STROKES => {
                    if let Some(stroke) = Stroke::of(other, placed.units)? {
                        self.stored += stroke.points().len() as u64;
                        assembly.strokes.push(BakedStroke { stroke, material, transform });
                    }
                }
                _ => {}
            }
            self.limits.check(Limit::Triangles, self.stored)?;
        }
        Ok(assembly)
    }
}

/// The lengths that a transform gives the axes, if it leaves them at right angles within `tolerance`.
pub(crate) fn axis_lengths(transform: &Transform, tolerance: f64) -> Option<[f64; 3]> {
    let axes = transform.matrix().fixed_view::<3, 3>(0, 0).into_owned();
    let lengths = [0, 1, 2].map(|axis| axes.column(axis).norm());
    let is_square = |(i, j): (usize, usize)| {
        axes.column(i).dot(&axes.column(j)).abs() < tolerance * lengths[i] * lengths[j]
    };
    [(0, 1), (1, 2), (2, 0)].into_iter().all(is_square).then_some(lengths)
}

/// The translation of a transform, and the rest of it.
pub(crate) fn split_translation(transform: &Transform) -> (Transform, Transform) {
    let axes = transform.matrix().fixed_view::<3, 3>(0, 0).to_homogeneous();
    (Transform::translation(transform.apply([0.0; 3])), axes.into())
}
