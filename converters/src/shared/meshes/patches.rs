//! Makes meshes of faces that share their vertices but differ in name or colour.
//!
//! A mesh has one name and one material, so each look gets a mesh of its own. But cutting a solid
//! along its colours would leave open shells that no boolean or slicer can use. Patches that are
//! only closed together therefore stay one mesh, with their colours on its vertices.

use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;
use scadkit_objects::geometry::Pointcloud;
use scadkit_objects::{Color, GeometryError, Mesh, RenderMaterial};

use super::{Welder, color_of, material_of};
use crate::interface::notes::Losses;
use crate::{Place, ReadError};

/// More unnamed patches than this are a picture on a surface, and not parts.
const MOST_UNNAMED_PATCHES: usize = 1_024;

/// The vertices that the faces of a file refer to.
#[derive(Default)]
pub(crate) struct Vertices {
    positions: Vec<[f64; 3]>,
    /// Ends with the last vertex that has a colour.
    colors: Vec<Option<Color>>,
}

impl From<Vec<[f64; 3]>> for Vertices {
    fn from(positions: Vec<[f64; 3]>) -> Self {
        Self { positions, colors: Vec::new() }
    }
}

impl Vertices {
    pub fn push(&mut self, position: [f64; 3], color: Option<Color>) {
        if color.is_some() {
            self.colors.resize(self.positions.len(), None);
            self.colors.push(color);
        }
        self.positions.push(position);
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// The vertices of a file without faces. A scanner writes NaN where it saw nothing.
    pub fn into_cloud(self, losses: &mut Losses) -> Result<Pointcloud, ReadError> {
        let (mut points, mut colors) = (Vec::new(), Vec::new());
        for (index, position) in self.positions.into_iter().enumerate() {
            if !position.iter().all(|coordinate| coordinate.is_finite()) {
                losses.add("points whose coordinates are not numbers");
                continue;
            }
            points.push(position);
            if !self.colors.is_empty() {
                let color = self.colors.get(index).copied().flatten();
                colors.push(color.unwrap_or_else(|| RenderMaterial::default().diffuse));
            }
        }
        Pointcloud::new(points, colors, Vec::new()).map_err(|error| ReadError::invalid(Place::File, error))
    }
}

/// What the faces of one patch have in common.
#[derive(Default)]
pub(crate) struct Look<'a> {
    pub name: Option<&'a str>,
    pub material: Option<Arc<RenderMaterial>>,
}

impl Look<'_> {
    /// That of faces which have at most a colour.
    pub fn colored(color: Option<Color>) -> Self {
        Self { name: None, material: color.map(|color| Arc::new(material_of(None, color))) }
    }

    /// Whether it has a name that says more than its colour does.
    fn is_named(&self) -> bool {
        self.name.is_some() || self.material.as_ref().is_some_and(|it| it.name != it.diffuse.to_string())
    }
}

/// Faces, sorted by a key that stands for their look.
pub(crate) struct Patches<K>(IndexMap<K, Faces, FxBuildHasher>);

impl<K> Default for Patches<K> {
    fn default() -> Self {
        Self(IndexMap::default())
    }
}

#[derive(Default)]
struct Faces {
    corners: Vec<u32>,
    sizes: Vec<usize>,
    /// One for each corner, or none.
    colors: Vec<Color>,
}

impl<K: Hash + Eq> Patches<K> {
    pub fn add(&mut self, key: K, corners: &[u32]) {
        self.add_shaded(key, corners, &[]);
    }

    /// Adds a face with a colour for each corner. All faces with this key must have them.
    pub fn add_shaded(&mut self, key: K, corners: &[u32], colors: &[Color]) {
        let faces = self.0.entry(key).or_default();
        faces.corners.extend_from_slice(corners);
        faces.sizes.push(corners.len());
        faces.colors.extend_from_slice(colors);
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.keys()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The corners of all faces.
    pub fn corners(&self) -> impl Iterator<Item = u32> {
        self.0.values().flat_map(|faces| &faces.corners).copied()
    }

    /// The meshes, each with the vertices that it uses in their old order.
    pub fn into_meshes<'a>(
        self,
        vertices: &Vertices,
        losses: &mut Losses,
        look: impl Fn(K) -> Look<'a>,
    ) -> Result<Vec<Mesh>, ReadError> {
        if let Some(missing) = self.corners().find(|&corner| corner as usize >= vertices.len()) {
            return Err(ReadError::invalid(Place::File, format_args!("there is no vertex {missing}")));
        }
        let patches: Vec<_> =
            self.0.into_iter().map(|(key, faces)| Patch { look: look(key), faces }).collect();
        let meshes =
            keep_solids_whole(&patches, vertices).map_err(|error| ReadError::invalid(Place::File, error))?;
        if meshes.len() < patches.len() && patches.iter().any(|patch| patch.look.is_named()) {
            losses.add("the names of groups and materials that cover only part of a solid");
        }
        Ok(meshes)
    }
}

struct Patch<'a> {
    look: Look<'a>,
    faces: Faces,
}

impl Patch<'_> {
    fn corners(&self, vertices: &Vertices) -> impl Iterator<Item = (u32, Option<Color>)> {
        let overall = self.look.material.as_deref().map(color_of);
        self.faces.corners.iter().enumerate().map(move |(corner, &vertex)| {
            let of_vertex = vertices.colors.get(vertex as usize).copied().flatten();
            (vertex, self.faces.colors.get(corner).copied().or(of_vertex).or(overall))
        })
    }
}

fn keep_solids_whole(patches: &[Patch<'_>], vertices: &Vertices) -> Result<Vec<Mesh>, GeometryError> {
    let all: Vec<_> = patches.iter().collect();
    if all.len() == 1 || all.iter().filter(|patch| patch.look.name.is_none()).count() > MOST_UNNAMED_PATCHES {
        return Ok(vec![join(&all, vertices)?]);
    }
    let (mut meshes, mut shells) = (Vec::new(), Vec::new());
    for patch in patches {
        let mesh = join(&[patch], vertices)?;
        if mesh.is_closed() && mesh.volume() > 0.0 { meshes.push(mesh) } else { shells.push((patch, mesh)) }
    }
    let (mut closed, mut open) = (Vec::new(), Vec::new());
    for group in touching(shells, vertices) {
        let (patches, apart): (Vec<_>, Vec<_>) = group.into_iter().unzip();
        if join(&patches, vertices)?.is_closed() { closed.extend(patches) } else { open.extend(apart) }
    }
    if !closed.is_empty() {
        match join(&closed, vertices)? {
            solid if solid.volume() > 0.0 => meshes.push(solid),
            // It is a cavity in one of the solids.
            _ => return Ok(vec![join(&all, vertices)?]),
        }
    }
    meshes.append(&mut open);
    Ok(meshes)
}

/// A patch that is no solid by itself, with its mesh.
type Shell<'p, 'a> = (&'p Patch<'a>, Mesh);

/// Groups of shells that are linked by corners at the same position.
fn touching<'p, 'a>(
    shells: Vec<Shell<'p, 'a>>,
    vertices: &Vertices,
) -> impl Iterator<Item = Vec<Shell<'p, 'a>>> {
    let (mut sets, mut welder) = (UnionFind::new(shells.len()), Welder::default());
    // The first shell at each of the welder's positions.
    let mut first_at = Vec::new();
    for (index, (patch, _)) in shells.iter().enumerate() {
        for &corner in &patch.faces.corners {
            let position = welder.index_of(vertices.positions[corner as usize]);
            first_at.resize(welder.positions.len(), index);
            sets.union(index, first_at[position as usize]);
        }
    }
    let mut groups = IndexMap::<_, Vec<_>>::new();
    for (set, shell) in sets.into_labeling().into_iter().zip(shells) {
        groups.entry(set).or_default().push(shell);
    }
    groups.into_values()
}

/// One mesh of all `patches`, with the name and the material that they share, if any.
fn join(patches: &[&Patch<'_>], vertices: &Vertices) -> Result<Mesh, GeometryError> {
    let name = shared(patches.iter().map(|patch| patch.look.name));
    let material = shared(patches.iter().map(|patch| patch.look.material.as_ref()));
    let overall = material.map(|material| color_of(material));
    let corners = || patches.iter().flat_map(|patch| patch.corners(vertices));
    let is_multicolored = corners().any(|(_, color)| color != overall);

    // A vertex is repeated for each colour that it has.
    let plain = RenderMaterial::default().diffuse;
    let keys = || corners().map(|(vertex, color)| (vertex, color.unwrap_or(plain).to_argb()));
    let mut used: Vec<_> = keys().collect();
    used.sort_unstable();
    used.dedup();
    let renumber = |key: (u32, u32)| {
        // Mostly the vertices of a mesh follow each other in the file, which spares the search.
        let guess = key.0 - used[0].0;
        if used.get(guess as usize) == Some(&key) {
            guess
        } else {
            used.partition_point(|&at| at < key) as u32
        }
    };
    let renumbered: Vec<_> = keys().map(renumber).collect();

    let mut rest = renumbered.as_slice();
    let sizes = patches.iter().flat_map(|patch| &patch.faces.sizes);
    let positions = used.iter().map(|&(vertex, _)| vertices.positions[vertex as usize]).collect();
    let mut mesh = Mesh::from_faces(positions, sizes.map_while(|&size| rest.split_off(..size)))?;
    if is_multicolored {
        mesh.set_colors(used.iter().map(|&(_, argb)| Color::from_argb(argb)).collect())?;
    }
    mesh.base.material = material.cloned();
    if let Some(name) = name {
        mesh.base.members.insert("name", name);
    }
    Ok(mesh)
}

/// The value that all have.
fn shared<T: PartialEq>(mut values: impl Iterator<Item = Option<T>>) -> Option<T> {
    let first = values.next()??;
    values.all(|value| value.as_ref() == Some(&first)).then_some(first)
}
