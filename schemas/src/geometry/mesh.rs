//! Defines [`Mesh`], a surface of polygonal faces that share their vertices.

use std::borrow::Cow;
use std::sync::Arc;

use nalgebra::Vector3;

use super::triangulate::Triangulator;
use super::{GeometryError, check_finite};
use crate::{Base, Color, RenderMaterial, Transform, Value};

/// A surface of flat faces, each counter-clockwise when seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    vertices: Vec<[f64; 3]>,
    /// The vertex indices of all faces, one face after another.
    corners: Vec<u32>,
    /// Where each face ends in `corners`. Empty if all faces are triangles.
    face_ends: Vec<usize>,
    attributes: Option<Box<Attributes>>,
    /// The fields that every object has, such as its units and its dynamic members.
    pub base: Base,
}

/// The optional data of the vertices. Each list is either empty or has an entry for each vertex.
#[derive(Clone, Debug, Default, PartialEq)]
struct Attributes {
    colors: Vec<Color>,
    normals: Vec<[f64; 3]>,
    texture_coordinates: Vec<[f64; 2]>,
}

impl Mesh {
    /// The member that holds tangents for normal maps. It has four numbers for each vertex: a direction, and
    /// 1 or -1 for the side on which the bitangent lies.
    pub const TANGENTS: &str = "vertexTangents";

    /// A mesh of triangles. Both lists are taken over without copying.
    ///
    /// # Errors
    /// If a coordinate is not finite or an index is out of range.
    pub fn from_triangles(vertices: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self, GeometryError> {
        Self { vertices, corners: triangles.into_flattened(), ..Self::default() }.checked()
    }

    /// A mesh whose faces have any number of corners, and may be concave.
    ///
    /// # Errors
    /// If a coordinate is not finite, an index is out of range, or a face has fewer than three corners.
    pub fn from_faces(
        vertices: Vec<[f64; 3]>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, GeometryError> {
        let mut mesh = Self { vertices, ..Self::default() };
        for (face, corners) in faces.into_iter().enumerate() {
            let corners = corners.as_ref();
            if corners.len() < 3 {
                return Err(GeometryError::TooFewCorners { face });
            }
            mesh.corners.extend_from_slice(corners);
            if corners.len() > 3 || !mesh.face_ends.is_empty() {
                mesh.face_ends.extend((mesh.face_ends.len()..face).map(|triangle| 3 * (triangle + 1)));
                mesh.face_ends.push(mesh.corners.len());
            }
        }
        mesh.checked()
    }

    fn checked(self) -> Result<Self, GeometryError> {
        check_finite(&self.vertices)?;
        let vertices = self.vertices.len();
        let Some(corner) = self.corners.iter().position(|&index| index as usize >= vertices) else {
            return Ok(self);
        };
        let face = match self.face_ends.as_slice() {
            [] => corner / 3,
            ends => ends.partition_point(|&end| end <= corner),
        };
        Err(GeometryError::IndexOutOfRange { face, index: self.corners[corner], vertices })
    }

    /// The same mesh in `material`.
    #[must_use]
    pub fn with_material(mut self, material: impl Into<Arc<RenderMaterial>>) -> Self {
        self.base.material = Some(material.into());
        self
    }

    /// The positions that faces refer to.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// The vertex indices of each face.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.face_count()).map(|face| &self.corners[self.face_range(face)])
    }

    fn face_count(&self) -> usize {
        if self.face_ends.is_empty() { self.corners.len() / 3 } else { self.face_ends.len() }
    }

    fn face_range(&self, face: usize) -> std::ops::Range<usize> {
        match self.face_ends.get(face) {
            Some(&end) => face.checked_sub(1).map_or(0, |before| self.face_ends[before])..end,
            None => 3 * face..3 * face + 3,
        }
    }

    /// How many triangles the faces make, without making them. A face that crosses itself can make more.
    pub fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.face_count()
    }

    /// The faces as triangles over the same vertices. Free if they are triangles already.
    pub fn triangles(&self) -> Cow<'_, [[u32; 3]]> {
        if self.face_ends.is_empty() {
            return Cow::Borrowed(self.corners.as_chunks().0);
        }
        let mut triangles = Vec::with_capacity(self.triangle_count());
        let mut triangulator = Triangulator::default();
        for face in self.faces() {
            triangulator.split_face(&self.vertices, face, &mut triangles);
        }
        Cow::Owned(triangles)
    }

    /// A colour for each vertex, or none.
    pub fn colors(&self) -> &[Color] {
        self.attributes.as_ref().map_or(&[], |attributes| &attributes.colors)
    }

    /// A normal for each vertex, or none.
    pub fn normals(&self) -> &[[f64; 3]] {
        self.attributes.as_ref().map_or(&[], |attributes| &attributes.normals)
    }

    /// Texture coordinates for each vertex, or none.
    pub fn texture_coordinates(&self) -> &[[f64; 2]] {
        self.attributes.as_ref().map_or(&[], |attributes| &attributes.texture_coordinates)
    }

    /// Replaces the vertex colours.
    ///
    /// # Errors
    /// Unless the list is empty or has an entry for each vertex.
    pub fn set_colors(&mut self, colors: Vec<Color>) -> Result<(), GeometryError> {
        self.set_attribute(colors.len(), |attributes| attributes.colors = colors)
    }

    /// Replaces the vertex normals.
    ///
    /// # Errors
    /// Unless the list is empty or has a finite entry for each vertex.
    pub fn set_normals(&mut self, normals: Vec<[f64; 3]>) -> Result<(), GeometryError> {
        check_finite(&normals)?;
        self.set_attribute(normals.len(), |attributes| attributes.normals = normals)
    }

    /// Replaces the texture coordinates.
    ///
    /// # Errors
    /// Unless the list is empty or has a finite entry for each vertex.
    pub fn set_texture_coordinates(&mut self, coordinates: Vec<[f64; 2]>) -> Result<(), GeometryError> {
        check_finite(&coordinates)?;
        self.set_attribute(coordinates.len(), |attributes| attributes.texture_coordinates = coordinates)
    }

    fn set_attribute(
        &mut self,
        found: usize,
        set: impl FnOnce(&mut Attributes),
    ) -> Result<(), GeometryError> {
        let vertices = self.vertices.len();
        if found != 0 && found != vertices {
            return Err(GeometryError::WrongLength { found, vertices });
        }
        set(self.attributes.get_or_insert_default());
        self.attributes.take_if(|attributes| **attributes == Attributes::default());
        Ok(())
    }

    /// A copy with `transform` baked in. The faces of a mirror image are reversed, to keep facing outward.
    ///
    /// # Errors
    /// If a coordinate overflows.
    pub fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let mut mesh = self.clone();
        mesh.vertices.iter_mut().for_each(|vertex| *vertex = transform.apply(*vertex));
        check_finite(&mesh.vertices)?;
        if let Some(attributes) = &mut mesh.attributes {
            let turn = transform.normal_map();
            attributes.normals.iter_mut().for_each(|normal| *normal = turn(*normal));
        }
        if let Some((_, Value::List(numbers))) =
            mesh.base.members.iter_mut().find(|(name, _)| *name == Self::TANGENTS)
        {
            turn_tangents(numbers, transform);
        }
        if transform.is_mirrored() {
            for face in 0..self.face_count() {
                mesh.corners[self.face_range(face)][1..].reverse();
            }
        }
        Ok(mesh)
    }
}

fn turn_tangents(numbers: &mut [Value], transform: &Transform) {
    let (linear, hand) = (transform.linear(), if transform.is_mirrored() { -1.0 } else { 1.0 });
    for tangent in numbers.as_chunks_mut::<4>().0 {
        if let [Some(x), Some(y), Some(z), Some(side)] = tangent.each_ref().map(Value::as_f64)
            && let Some(turned) = (linear * Vector3::new(x, y, z)).try_normalize(0.0)
        {
            *tangent = [turned.x, turned.y, turned.z, side * hand].map(Value::Float);
        }
    }
}
