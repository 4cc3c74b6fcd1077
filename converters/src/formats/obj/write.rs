//! Writes each mesh of a model, in place, as a named OBJ object.

use std::collections::hash_map::Entry;
use std::io::{self, Write};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scadkit_objects::{Model, RenderMaterial};

use super::mtl;
use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::{BakedMesh, Feature, Seamless, UniqueNames, WorldMeshes};
use crate::shared::meshes::{file_name, fractions, require_faces, single_word, write_index, write_numbers};
use crate::{Note, Sink, WriteError, WriteOptions};

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    require_faces(model, "OBJ")?;
    let meshes = WorldMeshes::new(model, options)?;
    let seamless = Seamless::of(meshes)?;
    let meshes = meshes.welded(&seamless);
    let mut losses = Losses::of(model, &[Feature::Parts, Feature::Colors, Feature::Finishes]);
    if meshes.iter().flat_map(|baked| baked.mesh.colors()).any(|color| color.alpha < u8::MAX) {
        losses.add("the opacity of vertex colours");
    }
    let library = Library::of(meshes)?;
    let library_file = match library.save(sink) {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => {
            losses.add("colours (they need an MTL file, and this output is a single file)");
            None
        }
        saved => saved?,
    };

    write_buffered(sink, |out| {
        writeln!(out, "# From scadkit, in {}", meshes.units)?;
        if let Some(file) = &library_file {
            writeln!(out, "mtllib {file}")?;
        }
        // Nothing ends a `usemtl`, so the meshes without a material come first.
        let plain = meshes.iter().filter(|baked| baked.material.is_none());
        let (mut names, mut first_vertex) = (UniqueNames::default(), 1);
        for baked in plain.chain(meshes.iter().filter(|baked| baked.material.is_some())) {
            writeln!(out, "o {}", names.claim(single_word(baked.name)))?;
            write_vertices(out, &baked)?;
            if let (Some(material), Some(_)) = (baked.material, &library_file) {
                writeln!(out, "usemtl {}", library.name_of(material))?;
            }
            write_faces(out, &baked, first_vertex)?;
            first_vertex += baked.mesh.vertices().len();
        }
        Ok::<_, WriteError>(())
    })?;
    Ok(losses.not_kept_by("OBJ"))
}

fn write_vertices(out: &mut impl Write, baked: &BakedMesh<'_>) -> Result<(), WriteError> {
    for (index, vertex) in baked.vertices().enumerate() {
        out.write_all(b"v ")?;
        write_numbers(out, &vertex?)?;
        if let Some(&color) = baked.mesh.colors().get(index) {
            out.write_all(b" ")?;
            write_numbers(out, &fractions(color)[..3])?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

fn write_faces(out: &mut impl Write, baked: &BakedMesh<'_>, first_vertex: usize) -> io::Result<()> {
    for mut corners in baked.faces() {
        out.write_all(b"f")?;
        corners.try_for_each(|corner| write_index(out, " ", first_vertex + corner as usize))?;
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// The distinct materials of a model.
#[derive(Default)]
struct Library<'a> {
    /// The name in the file, for each name in the model and the statements that go with it.
    entries: IndexMap<(&'a str, Vec<u8>), String>,
    entry_at: FxHashMap<*const RenderMaterial, usize>,
}

impl<'a> Library<'a> {
    fn of(meshes: WorldMeshes<'a>) -> io::Result<Self> {
        let (mut library, mut names) = (Self::default(), UniqueNames::default());
        for material in meshes.iter().filter_map(|baked| baked.material) {
            if let Entry::Vacant(unseen) = library.entry_at.entry(material) {
                let entry = library.entries.entry((&material.name, mtl::statements(material)?));
                unseen.insert(entry.index());
                entry.or_insert_with(|| names.claim(single_word(&material.name)));
            }
        }
        Ok(library)
    }

    fn name_of(&self, material: &RenderMaterial) -> &str {
        &self.entries[self.entry_at[&std::ptr::from_ref(material)]]
    }

    /// Writes the MTL file, if there are materials, and returns its name.
    fn save(&self, sink: &mut dyn Sink) -> io::Result<Option<String>> {
        if self.entries.is_empty() {
            return Ok(None);
        }
        let file = file_name(sink.stem(), "mtl");
        let mut out = io::BufWriter::new(sink.create(&file)?);
        for ((_, statements), name) in &self.entries {
            writeln!(out, "newmtl {name}")?;
            out.write_all(statements)?;
        }
        out.flush()?;
        Ok(Some(file))
    }
}
