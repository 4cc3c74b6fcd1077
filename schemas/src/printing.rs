//! What a model tells a slicer: the properties of its parts, and the volumes that are not printed.
//!
//! ```
//! use scadkit_objects::printing::{Role, SlicerVolume};
//! use scadkit_objects::{Definition, Mesh};
//!
//! let corners = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
//! let mesh = Mesh::from_triangles(corners, vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
//! let volumes = [SlicerVolume::new("dense corner", Role::Modifier, mesh)];
//!
//! let mut bracket = Definition::new("bracket", vec![]);
//! SlicerVolume::store(&volumes, &mut bracket.base);
//! assert_eq!(SlicerVolume::all_in(&bracket.base)?, volumes);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use crate::{Base, Members, Mesh, Value};

/// The parameter of a part that gives the number of its filament, counted from 1.
pub const EXTRUDER: &str = "extruder";

/// The parameter of a part that names its [`Role`].
pub const ROLE: &str = "role";

/// The parameter that is true if a part is an object of its own, whatever it touches.
pub const SEPARATE: &str = "separate";

/// The members of a root that name the model, its author and its licence. Each is text.
pub const METADATA: [&str; 5] = ["Title", "Designer", "Description", "Copyright", "LicenseTerms"];

/// What a slicer does with a volume, in place of printing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// It is subtracted from the parts.
    Negative,
    /// Other settings apply inside it.
    Modifier,
    /// No supports are made inside it.
    SupportBlocker,
    /// Supports are always made inside it.
    SupportEnforcer,
}

impl Role {
    /// Every role.
    pub const ALL: &[Role] = &[Role::Negative, Role::Modifier, Role::SupportBlocker, Role::SupportEnforcer];

    /// Its name in scripts and in Speckle data.
    pub fn name(self) -> &'static str {
        match self {
            Role::Negative => "negative",
            Role::Modifier => "modifier",
            Role::SupportBlocker => "support_blocker",
            Role::SupportEnforcer => "support_enforcer",
        }
    }

    /// The role with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Role> {
        Role::ALL.iter().copied().find(|role| role.name() == name)
    }
}

/// A volume that steers a slicer, and is not printed.
///
/// It belongs to a definition or to the root, lies in its coordinates and units, and acts on all that is in
/// it. It is stored there as plain data, so that no viewer draws it and no format takes it for a solid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SlicerVolume {
    /// Its name, which may be empty.
    pub name: String,
    /// What the slicer does with it.
    pub role: Role,
    /// Its closed surface. Only the vertices and triangles are stored.
    pub mesh: Mesh,
    /// Its other properties, such as [`EXTRUDER`].
    pub parameters: Members,
    /// Whether this negative volume has already been cut out of the meshes that it acts on.
    pub is_subtracted: bool,
}

/// The error for a member [`SlicerVolume::MEMBER`] that does not hold such volumes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "entry {entry} of `{}` needs a known `role`, and `vertices` and `triangles` that make a mesh",
    SlicerVolume::MEMBER
)]
#[non_exhaustive]
pub struct MalformedVolume {
    /// Its position in the list, counted from 1.
    pub entry: usize,
}

impl SlicerVolume {
    /// The member of a definition or a root that lists its volumes.
    pub const MEMBER: &str = "slicerVolumes";

    /// A volume without parameters.
    pub fn new(name: impl Into<String>, role: Role, mesh: Mesh) -> Self {
        Self { name: name.into(), role, mesh, parameters: Members::new(), is_subtracted: false }
    }

    /// Whether it is negative, and has yet to be cut out of the meshes that it acts on.
    pub fn is_pending(&self) -> bool {
        self.role == Role::Negative && !self.is_subtracted
    }

    /// The volumes that are stored in `base`.
    ///
    /// # Errors
    /// If the member holds something else.
    pub fn all_in(base: &Base) -> Result<Vec<Self>, MalformedVolume> {
        let Some(stored) = base.member(Self::MEMBER) else { return Ok(vec![]) };
        let entries = stored.as_list().ok_or(MalformedVolume { entry: 1 })?;
        let read = |(entry, value)| Self::from_value(value).ok_or(MalformedVolume { entry });
        (1..).zip(entries).map(read).collect()
    }

    /// Replaces the volumes that are stored in `base`.
    pub fn store(volumes: &[Self], base: &mut Base) {
        if volumes.is_empty() {
            base.members.remove(Self::MEMBER);
        } else {
            base.members.insert(Self::MEMBER, volumes.iter().map(Self::to_value).collect::<Vec<_>>());
        }
    }

    fn to_value(&self) -> Value {
        let mut members = Members::new();
        members.insert("name", self.name.as_str());
        members.insert(ROLE, self.role.name());
        if !self.parameters.is_empty() {
            members.insert("parameters", self.parameters.clone());
        }
        if self.is_subtracted {
            members.insert("isSubtracted", true);
        }
        members.insert("vertices", self.mesh.vertices().as_flattened().to_vec());
        members.insert("triangles", self.mesh.triangles().as_flattened().to_vec());
        members.into()
    }

    fn from_value(value: &Value) -> Option<Self> {
        let Value::Map(members) = value else { return None };
        let vertices = triples(members.get("vertices")?, Value::as_f64)?;
        let triangles = triples(members.get("triangles")?, |index| u32::try_from(index.as_i64()?).ok())?;
        Some(Self {
            name: members.get("name").and_then(Value::as_str).unwrap_or_default().into(),
            role: Role::named(members.get(ROLE)?.as_str()?)?,
            mesh: Mesh::from_triangles(vertices, triangles).ok()?,
            parameters: match members.get("parameters") {
                Some(Value::Map(parameters)) => parameters.clone(),
                _ => Members::new(),
            },
            is_subtracted: members.get("isSubtracted") == Some(&Value::Bool(true)),
        })
    }
}

/// The numbers of a flat list, in threes.
fn triples<T: Copy>(list: &Value, number: impl Fn(&Value) -> Option<T>) -> Option<Vec<[T; 3]>> {
    let numbers = list.as_list()?.iter().map(number).collect::<Option<Vec<_>>>()?;
    let (triples, rest) = numbers.as_chunks();
    rest.is_empty().then(|| triples.to_vec())
}
