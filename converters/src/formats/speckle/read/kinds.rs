//! Reads each kind of object from its members.

use scadkit_objects::{
    Base, Collection, Color, Definition, Element, Instance, Mesh, Object, Polyline, Region, RenderMaterial,
    Source, Transform,
};

use super::fields::{Fields, Number, join};
use crate::ReadError;
use crate::formats::speckle::adapt::shading;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::record::Node;

pub fn object(fields: Fields<'_, '_>) -> Result<Object, ReadError> {
    match fields.kind() {
        RecordKind::Mesh => mesh(fields).map(Object::from),
        RecordKind::Polyline => polyline(fields).map(Object::from),
        RecordKind::Region => region(fields),
        RecordKind::Collection => collection(fields).map(Object::from),
        RecordKind::Instance => instance(fields).map(Object::from),
        _ => element(fields).map(Object::from),
    }
}

fn mesh(mut fields: Fields<'_, '_>) -> Result<Mesh, ReadError> {
    let vertices = points(&mut fields, "vertices")?;
    let codes = match fields.numbers(&["faces"], Some)? {
        None if fields.has("faces") => {
            return Err(fields.error("`faces` is not a list of whole numbers from 0 to 4294967295"));
        }
        codes => codes.unwrap_or_default(),
    };
    let mut rest = codes.as_slice();
    let faces = std::iter::from_fn(|| next_face(&mut rest));
    let mut mesh = Mesh::from_faces(vertices, faces).map_err(|error| fields.error(error))?;
    if !rest.is_empty() {
        return Err(fields.error("`faces` ends in the middle of a face"));
    }

    fields.numbers(&["colors"], |colors| mesh.set_colors(colors).ok())?;
    fields.numbers(&["vertexNormals"], |numbers| mesh.set_normals(grouped(&numbers)?).ok())?;
    fields
        .numbers(&["textureCoordinates"], |numbers| mesh.set_texture_coordinates(grouped(&numbers)?).ok())?;
    // If the copies no longer fit, the mesh stays as it is, and their list has no more use.
    let copies = fields.numbers(&[names::COPIES], Some)?;
    let mut mesh = copies.and_then(|copies| shading::joined(&mesh, &copies)).unwrap_or(mesh);
    mesh.base = base_with_lengths(fields, RecordKind::Mesh)?;
    Ok(mesh)
}

/// Splits a face off the front of `codes`: the number of its corners, then their indices.
fn next_face<'a>(codes: &mut &'a [u32]) -> Option<&'a [u32]> {
    let (&code, rest) = codes.split_first()?;
    // Early files have 0 for a triangle and 1 for a quadrangle.
    let corners = if code < 2 { code + 3 } else { code };
    let (face, rest) = rest.split_at_checked(corners as usize)?;
    *codes = rest;
    Some(face)
}

fn polyline(mut fields: Fields<'_, '_>) -> Result<Polyline, ReadError> {
    let points = points(&mut fields, "value")?;
    let closed =
        fields.take(&["closed"], |node| if let Node::Bool(closed) = node { Some(*closed) } else { None });
    let polyline = if closed == Some(true) { Polyline::closed(points) } else { Polyline::open(points) };
    let mut polyline = polyline.map_err(|error| fields.error(error))?;
    polyline.base = base_with_lengths(fields, RecordKind::Polyline)?;
    Ok(polyline)
}

fn region(mut fields: Fields<'_, '_>) -> Result<Object, ReadError> {
    let Some(outline) = fields.object(&["boundary"])? else { return element(fields).map(Object::from) };
    let mut region =
        Region::new(outline, fields.objects(&["innerLoops"])?, fields.objects(names::DISPLAY_VALUE)?);
    region.base = base_with_lengths(fields, RecordKind::Region)?;
    Ok(region.into())
}

fn collection(mut fields: Fields<'_, '_>) -> Result<Collection, ReadError> {
    let mut collection =
        Collection::new(fields.text("name").unwrap_or_default(), fields.objects(names::ELEMENTS)?);
    collection.parameters = fields.map("parameters")?;
    collection.base = base_with_lengths(fields, RecordKind::Collection)?;
    Ok(collection)
}

fn element(mut fields: Fields<'_, '_>) -> Result<Element, ReadError> {
    let mut element = Element::default();
    element.display = fields.objects(names::DISPLAY_VALUE)?;
    element.hosted = fields.objects(names::HOSTED)?;
    let units = if element.display.is_empty() && element.hosted.is_empty() {
        fields.take(&["units"], |node| node.as_str()?.parse().ok())
    } else {
        fields.length_units()?
    };
    element.base = fields.into_base(RecordKind::Other, units)?;
    Ok(element)
}

fn instance(mut fields: Fields<'_, '_>) -> Result<Instance, ReadError> {
    let definition = (fields.take(names::DEFINITION, Node::as_link))
        .and_then(|link| fields.builder.placed_definition(link.record))
        .ok_or_else(|| fields.error("it has no `definition`"))?;
    let mut instance = Instance::new(definition, Transform::identity());

    let rows = match fields.take(&["transform"], Some) {
        Some(Node::Link(link)) => {
            fields.builder.count_copy(link.record)?;
            let mut transform = Fields::of(fields.builder, link.record);
            let rows = transform.numbers(names::MATRIX, Some)?;
            instance.transform = instance.transform.with_units(transform.length_units()?);
            instance.transform_base = Some(Box::new(transform.into_bare_base(RecordKind::Transform)?));
            rows
        }
        // Early files have the bare numbers.
        Some(list) => join(&[list]),
        None => None,
    };
    let rows: Vec<f64> =
        rows.ok_or_else(|| fields.error("it has no `transform` with a matrix of 16 numbers"))?;
    let rows = <[f64; 16]>::try_from(rows)
        .map_err(|rows| fields.error(format_args!("its matrix has {} numbers instead of 16", rows.len())))?;
    instance.transform = Transform::from_rows(rows).with_units(instance.transform.units());
    if !instance.transform.is_affine() {
        return Err(fields.error("its matrix is not finite, divides by zero or has perspective"));
    }

    instance.hosted = fields.objects(names::HOSTED)?;
    instance.base = base_with_lengths(fields, RecordKind::Instance)?;
    Ok(instance)
}

pub fn definition(mut fields: Fields<'_, '_>) -> Result<Definition, ReadError> {
    let name = fields.text("name");
    let mut definition = Definition::new("", fields.objects(names::contents_member(fields.type_chain()))?);
    definition.parameters = fields.map("parameters")?;
    definition.source = fields.take(&["source"], source);
    definition.base = base_with_lengths(fields, RecordKind::Definition)?;
    definition.name =
        name.unwrap_or_else(|| names::implied_name(|name| definition.base.members.get(name)?.as_str()));
    Ok(definition)
}

fn source(node: &Node<'_>) -> Option<Source> {
    let Node::Map(fields) = node else { return None };
    let member = |wanted: &str| fields.iter().find(|(name, _)| name == wanted).map(|(_, node)| node);
    let line = u32::try_from(member("line")?.as_i64()?).ok()?;
    (fields.len() == 2).then_some(Source::new(member("file")?.as_str()?, line))
}

pub fn material(mut fields: Fields<'_, '_>) -> Result<RenderMaterial, ReadError> {
    let mut material = RenderMaterial::default();
    material.name = fields.text("name").unwrap_or_default();
    for (name, color) in [("diffuse", &mut material.diffuse), ("emissive", &mut material.emissive)] {
        *color = fields.take(&[name], |node| Color::from_int(node.as_i64()?)).unwrap_or(*color);
    }
    for (name, fraction) in [
        ("opacity", &mut material.opacity),
        ("metalness", &mut material.metalness),
        ("roughness", &mut material.roughness),
    ] {
        *fraction = fields.take(&[name], Node::as_f64).unwrap_or(*fraction);
    }
    material.base = fields.into_bare_base(RecordKind::Material)?;
    Ok(material)
}

impl Number for Color {
    /// ARGB, which .NET writes signed and others unsigned.
    fn from_int(number: i64) -> Option<Self> {
        let argb = u32::try_from(number).or_else(|_| i32::try_from(number).map(i32::cast_unsigned));
        argb.ok().map(Self::from_argb)
    }
}

fn base_with_lengths(mut fields: Fields<'_, '_>, kind: RecordKind) -> Result<Base, ReadError> {
    let units = fields.length_units()?;
    fields.into_base(kind, units)
}

fn points(fields: &mut Fields<'_, '_>, name: &str) -> Result<Vec<[f64; 3]>, ReadError> {
    match fields.numbers(&[name], |numbers| grouped(&numbers))? {
        None if fields.has(name) => {
            Err(fields.error(format_args!("`{name}` is not a list of numbers, three for each point")))
        }
        points => Ok(points.unwrap_or_default()),
    }
}

fn grouped<const N: usize>(numbers: &[f64]) -> Option<Vec<[f64; N]>> {
    let (groups, rest) = numbers.as_chunks();
    rest.is_empty().then(|| groups.to_vec())
}
