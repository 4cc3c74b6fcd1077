//! The typed fields of each kind of object, under Speckle's names.

use std::sync::LazyLock;

use scadkit_objects::{
    Base, Collection, Color, Definition, Element, Instance, Mesh, Object, Polyline, Region, RenderMaterial,
};

use super::draft::Draft;
use super::draft::Presence::{Optional, Usual};
use super::recorder::Recorder;
use crate::formats::speckle::adapt::shading::{self, Split};
use crate::formats::speckle::names::{self, RecordKind, Spellings};
use crate::formats::speckle::record::{ListBuilder, Node, Record};

pub fn object<'a>(recorder: &mut Recorder<'a>, object: &'a Object) -> Record<'a> {
    let mut record = match object {
        Object::Mesh(inner) => mesh(recorder, inner),
        Object::Polyline(inner) => polyline(recorder, inner),
        Object::Region(inner) => region(recorder, inner),
        Object::Collection(inner) => collection(recorder, inner),
        Object::Instance(inner) => instance(recorder, inner),
        Object::Element(inner) => element(recorder, inner),
        other => Draft::new(recorder, RecordKind::Other, other.base()).finish(),
    };
    // The viewer frees the points of a shape outside of all definitions once it has drawn it. If a
    // definition has the same shape, the two therefore need different ids.
    if recorder.is_outside_and_inside_definitions(object) {
        record.set(names::LOOSE, Node::Null);
    }
    record
}

fn mesh<'a>(recorder: &mut Recorder<'a>, mesh: &'a Mesh) -> Record<'a> {
    let mut draft = Draft::new(recorder, RecordKind::Mesh, &mesh.base);
    if shading::applies_to(mesh) {
        let mut split = Split::of(mesh);
        draft.list(&["vertices"], Usual, owned(split.extended(mesh.vertices())));
        draft.list(&["faces"], Usual, face_codes(mesh, split.corners.drain(..)));
        draft.list(&["colors"], Usual, colors(&split.extended(mesh.colors())));
        draft.list(&["textureCoordinates"], Usual, owned(split.extended(mesh.texture_coordinates())));
        draft.list(&["vertexNormals"], Usual, owned(split.normals));
        let copies = Node::Ints(split.copies.into_iter().map(u32::cast_signed).collect());
        draft.plain(&[names::COPIES], Usual, false, copies);
    } else {
        draft.list(&["vertices"], Usual, flat(mesh.vertices()));
        draft.list(&["faces"], Usual, face_codes(mesh, mesh.faces().flatten().copied()));
        draft.list(&["colors"], Usual, colors(mesh.colors()));
        draft.list(&["textureCoordinates"], Usual, flat(mesh.texture_coordinates()));
        draft.list(&["vertexNormals"], Optional, flat(mesh.normals()));
    }
    draft.finish()
}

/// For each face of `mesh`, the number of its corners, and then that many of `corners`.
fn face_codes(mesh: &Mesh, mut corners: impl Iterator<Item = u32>) -> Node<'static> {
    let mut codes = ListBuilder::with_room_for_ints(4 * mesh.triangle_count());
    for face in mesh.faces() {
        codes.push_int(face.len() as i64);
        corners.by_ref().take(face.len()).for_each(|index| codes.push_int(index.into()));
    }
    codes.finish()
}

fn colors(colors: &[Color]) -> Node<'static> {
    Node::Ints(colors.iter().copied().map(argb).collect())
}

fn polyline<'a>(recorder: &mut Recorder<'a>, polyline: &'a Polyline) -> Record<'a> {
    let mut draft = Draft::new(recorder, RecordKind::Polyline, &polyline.base);
    draft.list(&["value"], Usual, flat(polyline.points()));
    draft.plain(&["closed"], Usual, !polyline.is_closed(), Node::Bool(polyline.is_closed()));
    draft.finish()
}

fn region<'a>(recorder: &mut Recorder<'a>, region: &'a Region) -> Record<'a> {
    let mut draft = Draft::new(recorder, RecordKind::Region, &region.base);
    draft.field(&["boundary"], Usual, false, |recorder, detached| {
        let outline = recorder.object(&region.outline);
        recorder.link(outline, detached.unwrap_or(false))
    });
    draft.objects(&["innerLoops"], Usual, &region.voids);
    draft.plain(&["hasHatchPattern"], Usual, true, Node::Bool(false));
    draft.objects(names::DISPLAY_VALUE, Usual, &region.display);
    draft.finish()
}

fn collection<'a>(recorder: &mut Recorder<'a>, collection: &'a Collection) -> Record<'a> {
    let mut draft = Draft::new(recorder, RecordKind::Collection, &collection.base);
    draft.plain(&["name"], Usual, collection.name.is_empty(), Node::Text(collection.name.as_str().into()));
    draft.plain(&["collectionType"], Usual, true, Node::Text("model".into()));
    draft.parameters(&collection.parameters);
    draft.objects(names::ELEMENTS, Usual, &collection.elements);
    draft.finish()
}

fn element<'a>(recorder: &mut Recorder<'a>, element: &'a Element) -> Record<'a> {
    let mut draft = Draft::new(recorder, RecordKind::Other, &element.base);
    draft.objects(names::DISPLAY_VALUE, Optional, &element.display);
    draft.objects(names::HOSTED, Optional, &element.hosted);
    draft.finish()
}

fn instance<'a>(recorder: &mut Recorder<'a>, instance: &'a Instance) -> Record<'a> {
    recorder.note_instance_type(instance.base.type_chain.as_deref());
    let mut draft = Draft::new(recorder, RecordKind::Instance, &instance.base);
    draft.field(names::DEFINITION, Usual, false, |recorder, _| {
        recorder.link(instance.definition.index(), true)
    });
    draft.field(&[names::TRANSFORM_MEMBER], Usual, false, |recorder, detached| {
        let record = transform(recorder, instance);
        let record = recorder.add(record);
        recorder.link(record, detached.unwrap_or(false))
    });
    draft.objects(names::HOSTED, Optional, &instance.hosted);
    draft.finish()
}

fn transform<'a>(recorder: &mut Recorder<'a>, instance: &'a Instance) -> Record<'a> {
    static BARE: LazyLock<Base> = LazyLock::new(Base::default);
    let implied = instance.base.units.or(recorder.implied_units());
    let mut draft =
        Draft::new(recorder, RecordKind::Transform, instance.transform_base.as_deref().unwrap_or(&BARE));
    draft.list(names::MATRIX, Usual, Node::Floats(instance.transform.to_rows().to_vec().into()));
    let units = instance.transform.units().or(implied.filter(|_| draft.is_new()));
    draft.finish_in(units)
}

pub fn definition<'a>(recorder: &mut Recorder<'a>, definition: &'a Definition) -> Record<'a> {
    let mut draft = Draft::new(recorder, RecordKind::Definition, &definition.base);
    let is_implied =
        definition.name == names::implied_name(|name| definition.base.members.get(name)?.as_str());
    draft.plain(&["name"], Usual, is_implied, Node::Text(definition.name.as_str().into()));
    draft.parameters(&definition.parameters);
    if let Some(source) = &definition.source {
        let file = ("file".into(), Node::Text(source.file.as_str().into()));
        let line = ("line".into(), Node::Int(source.line.into()));
        draft.plain(&["source"], Usual, false, Node::Map(vec![file, line]));
    }
    draft.objects(names::contents_member(draft.type_chain()), Usual, &definition.contents);
    draft.finish()
}

pub fn material<'a>(recorder: &mut Recorder<'a>, material: &'a RenderMaterial) -> Record<'a> {
    let default = RenderMaterial::default();
    let mut draft = Draft::new(recorder, RecordKind::Material, &material.base);
    draft.plain(&["name"], Usual, material.name.is_empty(), Node::Text(material.name.as_str().into()));
    draft.plain(
        &["diffuse"],
        Usual,
        material.diffuse == default.diffuse,
        Node::Int(argb(material.diffuse).into()),
    );
    draft.plain(
        &["emissive"],
        Usual,
        material.emissive == default.emissive,
        Node::Int(argb(material.emissive).into()),
    );
    let mut fraction = |name: Spellings, own: f64, default: f64| {
        draft.field(name, Usual, own == default, |recorder, _| recorder.float(own));
    };
    fraction(&["opacity"], material.opacity, default.opacity);
    fraction(&["metalness"], material.metalness, default.metalness);
    fraction(&["roughness"], material.roughness, default.roughness);
    draft.finish_in(material.base.units)
}

fn flat<const N: usize>(points: &[[f64; N]]) -> Node<'_> {
    Node::Floats(points.as_flattened().into())
}

fn owned<const N: usize>(points: Vec<[f64; N]>) -> Node<'static> {
    Node::Floats(points.into_flattened().into())
}

/// Signed, because .NET reads a colour into an `int`.
fn argb(color: Color) -> i32 {
    color.to_argb().cast_signed()
}
