//! The objects and build items of a package, before they are written. Equal objects are stored once.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use scadkit_objects::Transform;
use scadkit_objects::printing::Role;

use super::inventory::{Entry, Inventory, Shape};
use super::labels::Labels;
use super::surface::Surface;

#[derive(Default)]
pub(super) struct Resources<'a> {
    /// Each comes after those that it refers to.
    pub objects: IndexSet<Object<'a>, FxBuildHasher>,
    pub items: Vec<Reference<'a>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Object<'a> {
    pub name: String,
    pub labels: Labels<'a>,
    pub body: Body<'a>,
    /// It tells apart objects that must not be shared although they are equal.
    pub copy: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Body<'a> {
    /// The triangles of one part, or for PrusaSlicer those of several in a row.
    Mesh(Vec<Part<'a>>),
    Components(Vec<Reference<'a>>),
}

/// What a slicer lists below an object.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Part<'a> {
    pub name: &'a str,
    pub surface: usize,
    pub shells: Vec<usize>,
    /// It is applied to the vertices.
    pub baked: Matrix,
    pub role: Option<Role>,
    pub filament: Option<u32>,
}

/// A component or a build item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Reference<'a> {
    /// A position in [`Resources::objects`].
    pub object: usize,
    pub matrix: Matrix,
    pub labels: Labels<'a>,
}

/// A transform that can be hashed: the bits of its rows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Matrix([u64; 16]);

impl From<Transform> for Matrix {
    fn from(transform: Transform) -> Self {
        // Adding zero turns -0.0 into 0.0.
        Self(transform.to_rows().map(|entry| (entry + 0.0).to_bits()))
    }
}

impl Matrix {
    pub fn transform(self) -> Transform {
        Transform::from_rows(self.0.map(f64::from_bits))
    }
}

impl<'a> Part<'a> {
    pub fn new(shape: &'a Shape<'a>, shells: Vec<usize>, baked: Transform, filament: Option<u32>) -> Self {
        Self {
            name: &shape.name,
            surface: shape.surface,
            shells,
            baked: baked.into(),
            role: shape.role,
            filament,
        }
    }

    pub fn triangle_count(&self, surfaces: &[Surface<'_>]) -> usize {
        self.shells.iter().map(|&shell| surfaces[self.surface].shells[shell].triangles.len()).sum()
    }
}

impl Reference<'_> {
    /// The same reference, as seen from outside `transform`.
    pub fn moved(self, transform: Transform) -> Self {
        Self { matrix: (transform * self.matrix.transform()).into(), ..self }
    }
}

impl<'a> Resources<'a> {
    /// An object for each definition and an item for each thing in the root, with nothing expanded.
    pub fn nested(inventory: &'a Inventory<'a>) -> Self {
        let mut resources = Self::default();
        let mut objects = vec![None; inventory.contents.len()];
        for &position in inventory.order.iter().chain([&inventory.root()]) {
            let contents = &inventory.contents[position];
            let references = Vec::from_iter(contents.entries.iter().filter_map(|entry| match entry {
                Entry::Shape(shape) => shape.role.is_none().then(|| {
                    let shells = (0..inventory.surfaces[shape.surface].shells.len()).collect();
                    let part = Part::new(shape, shells, Transform::identity(), None);
                    resources.add(&shape.name, shape.labels, Body::Mesh(vec![part]))
                }),
                Entry::Placement(placement) => Some(Reference {
                    object: objects[placement.assembly]?,
                    matrix: placement.transform.into(),
                    labels: Labels::of(placement.base),
                }),
            }));
            match references[..] {
                _ if position == inventory.root() => resources.items = references,
                [] => {}
                [mesh] if contents.is_mesh => objects[position] = Some(mesh.object),
                _ => {
                    let body = Body::Components(references);
                    objects[position] = Some(resources.add(contents.name, contents.labels, body).object);
                }
            }
        }
        resources
    }

    /// Stores an object, and returns a reference that leaves it in place.
    pub fn add(&mut self, name: &str, labels: Labels<'a>, body: Body<'a>) -> Reference<'a> {
        let (object, _) = self.objects.insert_full(Object { name: name.to_owned(), labels, body, copy: 0 });
        Reference { object, matrix: Transform::identity().into(), labels: Labels::default() }
    }

    /// The parts of an object, each with the object that has its mesh. They come level by level, which is how
    /// BambuStudio and OrcaSlicer list them.
    pub fn parts(&self, object: usize) -> Vec<(usize, &Part<'a>)> {
        let (mut parts, mut pending) = (Vec::new(), VecDeque::from([object]));
        while let Some(object) = pending.pop_front() {
            match &self.objects[object].body {
                Body::Mesh(own) => parts.extend(own.iter().map(|part| (object, part))),
                Body::Components(components) => pending.extend(components.iter().map(|it| it.object)),
            }
        }
        parts
    }

    /// The labels of all objects, components and items.
    pub fn labels(&self) -> impl Iterator<Item = Labels<'a>> {
        let components = self.objects.iter().flat_map(|object| match &object.body {
            Body::Components(components) => components.as_slice(),
            Body::Mesh(_) => &[],
        });
        self.objects.iter().map(|it| it.labels).chain(components.chain(&self.items).map(|it| it.labels))
    }

    /// The parts of all stored meshes.
    pub fn stored_parts(&self) -> impl Iterator<Item = &Part<'a>> {
        self.objects.iter().flat_map(|object| match &object.body {
            Body::Mesh(parts) => parts.as_slice(),
            Body::Components(_) => &[],
        })
    }
}
