//! Lists the meshes that a model needs in 3MF, and what its definitions tell a slicer.

use scadkit_objects::printing::{EXTRUDER, Role, SEPARATE, SlicerVolume};
use scadkit_objects::{Base, Definition, DefinitionId, Members, Model, Transform, Units, Value};

use super::labels::Labels;
use super::surface::Surface;
use crate::formats::threemf::UNITS;
use crate::shared::meshes::BakedMesh;
use crate::shared::meshes::plan::{Assembly, Placement, Placing, Plan, axis_lengths, split_translation};
use crate::{Limit, Slicer, WriteError, WriteOptions};

/// No slicer has more filaments than this.
const MOST_FILAMENTS: i64 = 255;

pub(super) struct Inventory<'a> {
    pub unit_name: &'static str,
    pub units: Units,
    /// The contents of the assemblies of a [`Plan`], at the same positions, and then those of the root.
    pub contents: Vec<Contents<'a>>,
    /// The positions of all contents but the root's, each after all that it places.
    pub order: Vec<usize>,
    pub surfaces: Vec<Surface<'a>>,
    /// Whether a part or a volume has a property that is not written.
    pub loses_parameters: bool,
}

/// What the root holds, or one variant of a definition.
#[derive(Default)]
pub(super) struct Contents<'a> {
    pub name: &'a str,
    pub labels: Labels<'a>,
    /// Whether all that it holds belongs to one object.
    pub is_whole: bool,
    /// Whether that object takes in nothing else.
    pub is_separate: bool,
    /// Whether it holds one mesh and nothing else, and so needs no object besides that mesh.
    pub is_mesh: bool,
    pub extruder: Option<u32>,
    /// In the order of the model, with the volumes last.
    pub entries: Vec<Entry<'a>>,
}

pub(super) enum Entry<'a> {
    Shape(Shape<'a>),
    Placement(Placement<'a>),
}

/// A mesh to print, or a volume that steers the slicer.
pub(super) struct Shape<'a> {
    /// A position in [`Inventory::surfaces`].
    pub surface: usize,
    pub name: String,
    /// Whether the mesh has a name of its own, which keeps its shells together.
    pub is_named: bool,
    pub labels: Labels<'a>,
    pub role: Option<Role>,
    pub is_subtracted: bool,
    pub extruder: Option<u32>,
}

impl<'a> Inventory<'a> {
    pub fn new(model: &'a Model, options: &WriteOptions) -> Result<Self, WriteError> {
        // Slicers convert the units of vertices, but not those of transforms.
        let wanted = if options.slicer == Slicer::Any { model.units() } else { Units::Millimeters };
        let (unit_name, units) = UNITS.into_iter().find(|&(_, units)| units == wanted).unwrap_or(UNITS[0]);
        let limits = &options.limits;
        let components = Components { model, bakes_shear: model.check_expansion(limits.triangles).is_ok() };
        let Plan { root, assemblies, order, .. } = Plan::new(model, units, &components, limits)?;

        let (contents, surfaces) = (Vec::new(), Vec::new());
        let mut inventory = Self { unit_name, units, contents, order, surfaces, loses_parameters: false };
        let mut triangles = 0;
        for assembly in assemblies.into_iter().chain([root]) {
            let first = inventory.surfaces.len();
            inventory.add(assembly, model)?;
            triangles += inventory.surfaces[first..].iter().map(|it| it.triangles.len() as u64).sum::<u64>();
            limits.check(Limit::Triangles, triangles)?;
        }
        Ok(inventory)
    }

    /// The position of the root's contents.
    pub fn root(&self) -> usize {
        self.contents.len() - 1
    }

    fn add(&mut self, assembly: Assembly<'a>, model: &'a Model) -> Result<(), WriteError> {
        let Assembly { name, definition, baked, meshes, placements, .. } = assembly;
        let definition = definition.map(|id| &model.definitions()[id]);
        let mut contents = Contents { name, ..Contents::default() };
        if let Some(definition) = definition {
            contents.labels = Labels::of(&definition.base);
            contents.is_separate = definition.parameters.get(SEPARATE) == Some(&Value::Bool(true));
            contents.is_whole = contents.is_separate || definition.has_flag(Definition::IS_PART);
            contents.extruder = self.extruder(&definition.parameters, name)?;
        }
        let volumes = self.volumes(definition.map_or(model.root().base(), |it| &it.base), name, baked)?;
        let is_alone = meshes.len() == 1 && placements.is_empty();
        contents.is_mesh = is_alone && volumes.is_empty() && definition.is_some() && meshes[0].name == name;

        let mut placements = placements.into_iter().peekable();
        for (position, baked) in meshes.iter().enumerate() {
            while let Some(placement) = placements.next_if(|it| it.meshes_before <= position) {
                contents.entries.push(Entry::Placement(placement));
            }
            let own_name = baked.mesh.base.name();
            let color = baked.material.map(|material| material.name.as_str()).filter(|it| !it.is_empty());
            let name = match (own_name, color) {
                (None, Some(color)) if !is_alone && definition.is_some() => format!("{name} {color}"),
                (None, Some(color)) if !is_alone => color.to_owned(),
                _ => baked.name.to_owned(),
            };
            let labels = if contents.is_mesh { contents.labels } else { Labels::of(&baked.mesh.base) };
            let surface = Surface::new(baked, baked.material)?;
            let shape =
                self.shape(surface, name).map(|it| Shape { is_named: own_name.is_some(), labels, ..it });
            contents.entries.extend(shape.map(Entry::Shape));
        }
        contents
            .entries
            .extend(placements.map(Entry::Placement).chain(volumes.into_iter().map(Entry::Shape)));
        self.contents.push(contents);
        Ok(())
    }

    /// Stores a surface, unless it has no triangles.
    fn shape(&mut self, surface: Surface<'a>, name: String) -> Option<Shape<'a>> {
        (!surface.triangles.is_empty()).then(|| {
            self.surfaces.push(surface);
            let (surface, labels) = (self.surfaces.len() - 1, Labels::default());
            Shape { surface, name, is_named: false, labels, role: None, is_subtracted: false, extruder: None }
        })
    }

    fn volumes(
        &mut self,
        base: &Base,
        holder: &str,
        transform: Transform,
    ) -> Result<Vec<Shape<'a>>, WriteError> {
        let volumes = SlicerVolume::all_in(base)
            .map_err(|cause| WriteError::Unrepresentable(format!("in {holder:?}, {cause}")))?;
        let mut shapes = Vec::new();
        for SlicerVolume { name, role, mesh, parameters, is_subtracted, .. } in volumes {
            let name = if name.is_empty() { role.name().to_owned() } else { name };
            let extruder = self.extruder(&parameters, &name)?;
            let surface =
                Surface::new(&BakedMesh { mesh: &mesh, name: &name, material: None, transform }, None)?;
            let shape = self.shape(surface, name);
            shapes.extend(shape.map(|shape| Shape { role: Some(role), is_subtracted, extruder, ..shape }));
        }
        Ok(shapes)
    }

    /// The filament that the properties of the part `name` ask for.
    fn extruder(&mut self, parameters: &Members, name: &str) -> Result<Option<u32>, WriteError> {
        self.loses_parameters |= parameters.iter().any(|(key, _)| ![EXTRUDER, SEPARATE].contains(&key));
        let Some(value) = parameters.get(EXTRUDER).filter(|value| **value != Value::Null) else {
            return Ok(None);
        };
        match value.as_i64() {
            Some(number @ 1..=MOST_FILAMENTS) => Ok(Some(number as u32)),
            _ => Err(WriteError::Unrepresentable(format!(
                "the `{EXTRUDER}` of {name:?} must be a whole number from 1 to {MOST_FILAMENTS}, but is {}",
                value.to_json()
            ))),
        }
    }
}

/// 3MF lets a component mirror and shear, but readers do not all follow: PrusaSlicer 2.5 distorts a
/// sheared object.
struct Components<'a> {
    model: &'a Model,
    /// Baking can multiply the objects, so a model that is too large for any slicer keeps its shear.
    bakes_shear: bool,
}

impl Placing for Components<'_> {
    fn split(&self, transform: Transform, definition: DefinitionId) -> (Transform, Transform) {
        /// Files often give a rotation with six digits.
        const ROUNDING: f64 = 1e-5;
        let is_skewed = axis_lengths(&transform, ROUNDING).is_none_or(|[x, y, z]| {
            // Uneven scaling shears the components that are turned.
            let is_uneven = (x - y).abs().max((x - z).abs()) > ROUNDING * x;
            is_uneven && self.model.definition_counts(definition).instances > 0
        });
        if is_skewed && self.bakes_shear {
            return split_translation(&transform);
        }
        let mirror = Transform::scaling([if transform.is_mirrored() { -1.0 } else { 1.0 }, 1.0, 1.0]);
        (transform * mirror, mirror)
    }
}
