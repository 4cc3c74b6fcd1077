//! Writes a model as a classic OpenSCAD script, with a module for each definition.

use std::io::{self, Write};

use rustc_hash::FxHashSet;
use scadkit_objects::{DefinitionId, Model, Object, RenderMaterial, Transform};

use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::builtin::{Builtin, Reader, Writer};
use crate::shared::meshes::plan::{Assembly, Placing, Plan};
use crate::shared::meshes::{
    BakedMesh, Feature, UniqueNames, Welder, distinct_corners, require_faces, write_index, write_number,
};
use crate::{Note, Purpose, Sink, WriteError, WriteOptions};

/// The language's own words, and the modules that the script calls.
const TAKEN_NAMES: [&str; 20] = [
    "module",
    "function",
    "if",
    "else",
    "for",
    "let",
    "each",
    "assert",
    "echo",
    "true",
    "false",
    "undef",
    "include",
    "use",
    "intersection_for",
    "children",
    "color",
    "multmatrix",
    "polyhedron",
    "polygon",
];

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["scad"],
    description: "OpenSCAD script with a module for each definition",
    purpose: Purpose::Exchange,
    reader: Reader::Refuses("a script has to be run, which the crate `scadkit` does"),
    writer: Writer::Tessellated(write),
    owns_file: None,
};

fn write(model: &Model, sink: &mut dyn Sink, options: &WriteOptions) -> Result<Vec<Note>, WriteError> {
    require_faces(model, "SCAD")?;
    let units = options.units.unwrap_or_default();
    let plan = Plan::new(model, units, &Calls::new(model), &options.limits)?;
    let mut names = UniqueNames::default();
    TAKEN_NAMES.into_iter().for_each(|name| _ = names.claim(name.into()));
    let names: Vec<_> = plan.assemblies.iter().map(|it| names.claim(identifier(it.name))).collect();

    write_buffered(sink, |out| {
        writeln!(out, "// From scadkit, in {units}.\n")?;
        for &position in &plan.order {
            writeln!(out, "module {}() {{", names[position])?;
            write_assembly(out, &plan.assemblies[position], &names, "  ")?;
            writeln!(out, "}}\n")?;
        }
        write_assembly(out, &plan.root, &names, "")
    })?;

    let mut losses = Losses::of(model, &[Feature::Instances, Feature::Parts, Feature::Colors]);
    if plan.meshes().any(|baked| !baked.mesh.colors().is_empty()) {
        losses.add("vertex colours");
    }
    Ok(losses.not_kept_by("SCAD"))
}

/// In a script the outermost `color` wins, so only a call without colours inside can be given one.
struct Calls {
    colored: FxHashSet<DefinitionId>,
}

impl Calls {
    fn new(model: &Model) -> Self {
        let mut colored = FxHashSet::default();
        for (id, _) in model.definitions_in_order() {
            for placed in model.resolve_definition(id, model.units()).shallow() {
                let mut has_color = placed.material.is_some();
                if let Object::Instance(instance) = placed.object {
                    has_color |= colored.contains(&instance.definition);
                }
                colored.extend(has_color.then_some(id));
            }
        }
        Self { colored }
    }
}

impl Placing for Calls {
    const KEEPS_REGIONS: bool = true;

    fn split(&self, transform: Transform, _: DefinitionId) -> (Transform, Transform) {
        (transform, Transform::identity())
    }

    fn passes_material(&self, definition: DefinitionId) -> bool {
        !self.colored.contains(&definition)
    }
}

/// It starts with a letter, since a module that starts with `_` is no part.
fn identifier(name: &str) -> String {
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("part_{name}") }
}

fn write_assembly(
    out: &mut impl Write,
    assembly: &Assembly<'_>,
    names: &[String],
    indent: &str,
) -> Result<(), WriteError> {
    for baked in assembly.meshes.iter().filter(|baked| baked.mesh.triangle_count() > 0) {
        begin_statement(out, indent, baked.material)?;
        write_polyhedron(out, baked)?;
    }
    for (rings, material) in &assembly.regions {
        begin_statement(out, indent, *material)?;
        write_polygon(out, rings)?;
    }
    for placement in &assembly.placements {
        begin_statement(out, indent, placement.material)?;
        let rows = placement.transform.to_rows();
        if rows != Transform::identity().to_rows() {
            out.write_all(b"multmatrix(")?;
            write_list(out, rows.chunks(4), |out, row| write_vector(out, row))?;
            out.write_all(b") ")?;
        }
        writeln!(out, "{}();", names[placement.assembly])?;
    }
    Ok(())
}

fn begin_statement(out: &mut impl Write, indent: &str, material: Option<&RenderMaterial>) -> io::Result<()> {
    out.write_all(indent.as_bytes())?;
    let Some(material) = material else { return Ok(()) };
    let rgb = scadkit_objects::Color { alpha: u8::MAX, ..material.diffuse };
    match material.opacity {
        opacity if opacity < 1.0 => write!(out, "color(\"{rgb}\", {}) ", opacity.max(0.0)),
        _ => write!(out, "color(\"{rgb}\") "),
    }
}

fn write_polyhedron(out: &mut impl Write, baked: &BakedMesh<'_>) -> Result<(), WriteError> {
    // A polyhedron is closed by its indices, where a mesh may repeat a vertex for each face.
    let mut welder = Welder::default();
    let numbers =
        baked.vertices().map(|vertex| vertex.map(|it| welder.index_of(it))).collect::<Result<Vec<_>, _>>()?;
    let triangles = baked.triangles().map(|triangle| triangle.map(|corner| numbers[corner as usize]));

    out.write_all(b"polyhedron(")?;
    write_list(out, &welder.positions, |out, point| write_vector(out, point))?;
    out.write_all(b", ")?;
    // Its faces are clockwise from outside.
    let faces = triangles.filter_map(distinct_corners).map(|[a, b, c]| [c, b, a]);
    write_list(out, faces, |out, face| write_list(out, face, |out, corner| write_index(out, "", corner)))?;
    Ok(out.write_all(b");\n")?)
}

fn write_polygon(out: &mut impl Write, rings: &[Vec<[f64; 3]>]) -> io::Result<()> {
    out.write_all(b"polygon(")?;
    write_list(out, rings.iter().flatten(), |out, point| write_vector(out, &point[..2]))?;
    out.write_all(b", ")?;
    let paths = rings.iter().scan(0, |end, ring| Some(std::mem::replace(end, *end + ring.len())..*end));
    write_list(out, paths, |out, path| write_list(out, path, |out, index| write_index(out, "", index)))?;
    out.write_all(b");\n")
}

fn write_vector(out: &mut impl Write, numbers: &[f64]) -> io::Result<()> {
    write_list(out, numbers, |out, &number| write_number(out, number))
}

fn write_list<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    write_item: impl Fn(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (position, item) in items.into_iter().enumerate() {
        out.write_all(if position > 0 { b"," } else { b"" })?;
        write_item(out, item)?;
    }
    out.write_all(b"]")
}
