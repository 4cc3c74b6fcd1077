//! Meshes as a writer wants them: in place, named, coloured and facing outward.

use scadkit_objects::{Mesh, Model, RenderMaterial, Transform, Units};

use super::{Seamless, title};
use crate::{WriteError, WriteOptions};

/// A mesh that is seen through a transform. Nothing is copied.
#[derive(Clone, Copy)]
pub(crate) struct BakedMesh<'a> {
    /// As it is stored.
    pub mesh: &'a Mesh,
    /// Its own name, or that of what holds it.
    pub name: &'a str,
    /// Its material, whether its own or inherited.
    pub material: Option<&'a RenderMaterial>,
    pub transform: Transform,
}

impl<'a> BakedMesh<'a> {
    /// The transformed vertices, or an error for one that overflows.
    pub fn vertices(&self) -> impl Iterator<Item = Result<[f64; 3], WriteError>> {
        self.mesh.vertices().iter().map(|&vertex| {
            let moved =
                Some(self.transform.apply(vertex)).filter(|moved| moved.iter().all(|x| x.is_finite()));
            moved.ok_or_else(|| WriteError::Unrepresentable("a coordinate is too large to write".to_owned()))
        })
    }

    /// The corners of each face, reversed in a mirror image.
    pub fn faces(&self) -> impl Iterator<Item = impl ExactSizeIterator<Item = u32> + use<'a>> + use<'a> {
        let mirrored = self.transform.is_mirrored();
        self.mesh.faces().map(move |face| {
            (0..face.len()).map(move |i| face[if mirrored && i > 0 { face.len() - i } else { i }])
        })
    }

    /// The faces as triangles, reversed in a mirror image.
    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> + use<'a> {
        let (triangles, mirrored) = (self.mesh.triangles(), self.transform.is_mirrored());
        (0..triangles.len()).map(move |i| {
            let [a, b, c] = triangles[i];
            if mirrored { [a, c, b] } else { [a, b, c] }
        })
    }
}

/// All meshes of a model in world coordinates, for a format that has neither instances nor units.
#[derive(Clone, Copy)]
pub(crate) struct WorldMeshes<'a> {
    model: &'a Model,
    pub units: Units,
    seamless: Option<&'a Seamless>,
}

impl<'a> WorldMeshes<'a> {
    /// Fails at once if expanding the instances would pass the limit.
    pub fn new(model: &'a Model, options: &WriteOptions) -> Result<Self, WriteError> {
        model.check_expansion(options.limits.triangles)?;
        Ok(Self { model, units: options.units.unwrap_or_default(), seamless: None })
    }

    /// The same meshes with their seams closed.
    pub fn welded(self, seamless: &'a Seamless) -> Self {
        Self { seamless: Some(seamless), ..self }
    }

    /// One pass over those that have faces.
    pub fn iter(self) -> impl Iterator<Item = BakedMesh<'a>> {
        let Self { model, units, seamless } = self;
        model.resolve(units).meshes().filter(|placed| placed.object.triangle_count() > 0).map(move |placed| {
            let holder = placed.definition.map_or_else(|| title(model), |id| &model.definitions()[id].name);
            BakedMesh {
                mesh: seamless.and_then(|it| it.get(placed.object)).unwrap_or(placed.object),
                name: placed.object.base.name().unwrap_or(holder),
                material: placed.material.map(|material| &**material),
                transform: placed.transform,
            }
        })
    }
}
