//! Writes the XML of the model part.

use std::io::{self, Write};

use indexmap::IndexSet;
use scadkit_objects::{Color, Model, Transform};

use super::XML_DECLARATION;
use super::inventory::{Inventory, base_material};
use super::surface::Surface;
use crate::WriteError;
use crate::formats::threemf::{CORE_NAMESPACE, CREDITS, MATERIAL_NAMESPACE, MATRIX_ORDER};
use crate::shared::meshes::plan::Assembly;
use crate::shared::meshes::{BakedMesh, write_index, write_number, write_numbers};
use crate::shared::xml::Escaped;

type ResourceId = u32;
/// An object, and where a component or a build item puts it.
type Reference = (ResourceId, Transform);

const BASE_MATERIALS: ResourceId = 1;

pub(super) fn write(
    out: &mut impl Write,
    model: &Model,
    inventory: &Inventory<'_>,
) -> Result<(), WriteError> {
    writeln!(out, "{XML_DECLARATION}")?;
    let unit = inventory.unit_name;
    writeln!(out, r#"<model unit="{unit}" xmlns="{CORE_NAMESPACE}" xmlns:m="{MATERIAL_NAMESPACE}">"#)?;
    let members = &model.root().base().members;
    let credits = CREDITS.into_iter().filter_map(|name| Some((name, members.get(name)?.as_str()?)));
    for (name, text) in
        [("Title", inventory.objects.root.name), ("Application", "scadkit")].into_iter().chain(credits)
    {
        writeln!(out, r#"<metadata name="{name}">{}</metadata>"#, Escaped(text))?;
    }

    writeln!(out, "<resources>")?;
    let mut resources = Resources {
        out,
        inventory,
        last_id: BASE_MATERIALS,
        objects: vec![None; inventory.objects.assemblies.len()],
    };
    resources.base_materials()?;
    for &position in &inventory.objects.order {
        let assembly = &inventory.objects.assemblies[position];
        let placed = resources.placed(assembly);
        resources.objects[position] = resources.object(assembly.name, &assembly.meshes, placed)?;
    }
    let items = resources.build_items()?;
    writeln!(out, "</resources>\n<build>")?;
    items.iter().try_for_each(|item| write_reference(out, "item", item))?;
    Ok(writeln!(out, "</build>\n</model>")?)
}

struct Resources<'a, W> {
    out: &'a mut W,
    inventory: &'a Inventory<'a>,
    last_id: ResourceId,
    /// The object of each assembly that is written. One without triangles has none.
    objects: Vec<Option<ResourceId>>,
}

impl<W: Write> Resources<'_, W> {
    fn next_id(&mut self) -> ResourceId {
        self.last_id += 1;
        self.last_id
    }

    fn base_materials(&mut self) -> io::Result<()> {
        if self.inventory.materials.is_empty() {
            return Ok(());
        }
        writeln!(self.out, r#"<basematerials id="{BASE_MATERIALS}">"#)?;
        for (name, color) in &self.inventory.materials {
            writeln!(self.out, r#"<base name="{}" displaycolor="{color}"/>"#, Escaped(name))?;
        }
        writeln!(self.out, "</basematerials>")
    }

    fn placed(&self, assembly: &Assembly<'_>) -> Vec<Reference> {
        let placements = assembly.placements.iter();
        placements.filter_map(|it| Some((self.objects[it.assembly]?, it.transform))).collect()
    }

    /// What a slicer moves as one: each instance in the root, each mesh there that has a name, and the
    /// other meshes together, since those are the colours of one thing.
    fn build_items(&mut self) -> Result<Vec<Reference>, WriteError> {
        let root = &self.inventory.objects.root;
        let (named, others): (Vec<_>, Vec<_>) =
            root.meshes.iter().partition(|baked| baked.mesh.base.name().is_some());
        let mut objects = Vec::from_iter(self.object(root.name, &others, Vec::new())?);
        for baked in &named {
            objects.extend(self.mesh(baked.name, baked)?);
        }
        Ok(objects.into_iter().map(|id| (id, Transform::identity())).chain(self.placed(root)).collect())
    }

    /// Writes one object that holds `meshes` and `placed`, unless there is nothing to hold.
    fn object(
        &mut self,
        name: &str,
        meshes: &[BakedMesh<'_>],
        placed: Vec<Reference>,
    ) -> Result<Option<ResourceId>, WriteError> {
        if let ([only], []) = (meshes, placed.as_slice()) {
            return self.mesh(name, only);
        }
        let mut components = Vec::new();
        for baked in meshes {
            let id = match (baked.mesh.base.name(), baked.material) {
                (None, Some(material)) => self.mesh(format!("{name} {}", material.name).trim(), baked)?,
                _ => self.mesh(baked.name, baked)?,
            };
            components.extend(id.map(|id| (id, Transform::identity())));
        }
        components.extend(placed);
        if components.is_empty() {
            return Ok(None);
        }
        let id = self.next_id();
        writeln!(self.out, r#"<object id="{id}" type="model" name="{}"><components>"#, Escaped(name))?;
        components.iter().try_for_each(|component| write_reference(self.out, "component", component))?;
        writeln!(self.out, "</components></object>")?;
        Ok(Some(id))
    }

    fn mesh(&mut self, name: &str, baked: &BakedMesh<'_>) -> Result<Option<ResourceId>, WriteError> {
        let surface = Surface::new(baked)?;
        let triangles = baked.triangles().filter_map(|triangle| Some((triangle, surface.corners(triangle)?)));
        let mut triangles = triangles.peekable();
        if triangles.peek().is_none() {
            return Ok(None);
        }
        let shades = self.color_group(baked.mesh.colors())?;
        let material = baked
            .material
            .and_then(|material| self.inventory.materials.get_index_of(&base_material(material)));
        let property =
            shades.as_ref().map(|&(group, _)| (group, 0)).or(material.map(|index| (BASE_MATERIALS, index)));

        let id = self.next_id();
        let out = &mut *self.out;
        write!(out, r#"<object id="{id}" type="model" name="{}""#, Escaped(name))?;
        if let Some((group, index)) = property {
            write!(out, r#" pid="{group}" pindex="{index}""#)?;
        }
        writeln!(out, "><mesh>\n<vertices>")?;
        surface.vertices.iter().try_for_each(|&vertex| write_vertex(out, vertex))?;
        writeln!(out, "</vertices>\n<triangles>")?;
        for (original, [a, b, c]) in triangles {
            write_index(out, r#"<triangle v1=""#, a)?;
            write_index(out, r#"" v2=""#, b)?;
            write_index(out, r#"" v3=""#, c)?;
            if let Some((group, indices)) = &shades {
                let [p1, p2, p3] = original.map(|vertex| indices[vertex as usize]);
                write!(out, r#"" pid="{group}" p1="{p1}" p2="{p2}" p3="{p3}"#)?;
            }
            out.write_all(b"\"/>\n")?;
        }
        writeln!(out, "</triangles>\n</mesh></object>")?;
        Ok(Some(id))
    }

    /// Writes the distinct ones of `colors`, if any, and returns where each is in the group.
    fn color_group(&mut self, colors: &[Color]) -> io::Result<Option<(ResourceId, Vec<usize>)>> {
        if colors.is_empty() {
            return Ok(None);
        }
        let mut distinct = IndexSet::new();
        let indices = colors.iter().map(|color| distinct.insert_full(color).0).collect();
        let id = self.next_id();
        writeln!(self.out, r#"<m:colorgroup id="{id}">"#)?;
        distinct.iter().try_for_each(|color| writeln!(self.out, r#"<m:color color="{color}"/>"#))?;
        writeln!(self.out, "</m:colorgroup>")?;
        Ok(Some((id, indices)))
    }
}

fn write_vertex(out: &mut impl Write, vertex: [f64; 3]) -> io::Result<()> {
    for (before, coordinate) in [r#"<vertex x=""#, r#"" y=""#, r#"" z=""#].into_iter().zip(vertex) {
        out.write_all(before.as_bytes())?;
        write_number(out, coordinate)?;
    }
    out.write_all(b"\"/>\n")
}

fn write_reference(
    out: &mut impl Write,
    element: &str,
    (id, transform): &Reference,
) -> Result<(), WriteError> {
    if !transform.is_affine() {
        return Err(WriteError::Unrepresentable("a transform is too large to write".to_owned()));
    }
    write!(out, r#"<{element} objectid="{id}""#)?;
    let rows = transform.to_rows();
    if rows != Transform::identity().to_rows() {
        out.write_all(b" transform=\"")?;
        write_numbers(out, &MATRIX_ORDER.map(|place| rows[place]))?;
        out.write_all(b"\"")?;
    }
    Ok(writeln!(out, "/>")?)
}
