//! Reads the polygons of an OBJ file: a mesh for each object, group and material.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;
use scadkit_objects::{Color, Mesh, RenderMaterial};

use super::mtl::{self, Library};
use crate::interface::notes::Losses;
use crate::shared::meshes::{Flaws, Line, Lines, Look, Patches, Vertices, model_of};
use crate::shared::text::quoted;
use crate::{Input, Note, Place, ReadError, ReadOptions, Reading, Resolver, decode_text, encoding_note};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let text = decode_text(input.bytes);
    if text.trim().is_empty() {
        return Err(ReadError::invalid(Place::File, "the file is empty"));
    }
    let mut parser = Parser::default();
    Lines::new(&text).with_continuation().try_for_each(|line| parser.statement(line))?;
    let meshes = parser.meshes(input.resolver)?;
    let Parser { vertices, mut losses, flaws, mut library_notes, .. } = parser;
    let model = if meshes.is_empty() && vertices.len() > 0 {
        model_of(vec![vertices.into_cloud(&mut losses)?], input, options)?
    } else {
        model_of(meshes, input, options)?
    };
    library_notes.extend(losses.not_read_from("OBJ"));
    Ok(Reading { model, notes: flaws.notes(library_notes) })
}

/// The position of a name in [`Parser::names`].
type NameId = usize;

/// What the latest `g` and `usemtl` say about the faces after them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    group: Option<NameId>,
    material: Option<NameId>,
}

/// The faces from one `o` to the next.
#[derive(Default)]
struct Object {
    name: Option<NameId>,
    faces: Patches<State>,
}

#[derive(Default)]
struct Parser<'a> {
    vertices: Vertices,
    finished: Vec<Object>,
    object: Object,
    state: State,
    names: IndexSet<Cow<'a, str>>,
    libraries: IndexSet<Cow<'a, str>>,
    /// The highest index that a face used before its vertex was given.
    furthest_ahead: Option<(u32, Line<'a>)>,
    /// The error to give if the file turns out to have no vertices, and so to be something else.
    first_unknown: Option<ReadError>,
    /// The vertices that cannot be read, which is an error only if they are needed.
    unreadable: BTreeMap<usize, ReadError>,
    corners: Vec<u32>,
    losses: Losses,
    flaws: Flaws,
    library_notes: Vec<Note>,
}

impl<'a> Parser<'a> {
    fn statement(&mut self, mut line: Line<'a>) -> Result<(), ReadError> {
        match line.next().unwrap_or_default() {
            "v" | "V" => self.vertex(line),
            "f" | "F" | "fo" => self.face(line)?,
            "o" => {
                let next = Object { name: self.name(&line), faces: Patches::default() };
                self.finished.push(std::mem::replace(&mut self.object, next));
                self.state.group = None;
            }
            "g" => self.state.group = self.name(&line).filter(|&id| self.names[id] != "default"),
            "usemtl" => self.state.material = self.name(&line).filter(|&id| self.names[id] != "(null)"),
            "mtllib" => _ = self.libraries.insert(line.name()),
            "vn" => self.losses.add("vertex normals"),
            "vt" => self.losses.add("texture coordinates"),
            "p" | "l" => self.losses.add("points and lines"),
            "curv" | "curv2" | "surf" => self.losses.add("free-form curves and surfaces"),
            // These only qualify free-form geometry, or tell a renderer how to draw.
            "vp" | "cstype" | "deg" | "bmat" | "step" | "parm" | "trim" | "hole" | "scrv" | "sp" | "end"
            | "con" | "s" | "mg" | "bevel" | "c_interp" | "d_interp" | "lod" | "maplib" | "usemap"
            | "shadow_obj" | "trace_obj" | "ctech" | "stech" => {}
            unknown => {
                self.first_unknown.get_or_insert_with(|| line.unexpected(unknown, "an OBJ statement"));
                self.losses.add_found(format_args!("the statement {}", quoted(unknown)));
            }
        }
        Ok(())
    }

    fn name(&mut self, line: &Line<'a>) -> Option<NameId> {
        Some(line.name()).filter(|name| !name.is_empty()).map(|name| self.names.insert_full(name).0)
    }

    /// A fourth number is a weight for free-form geometry; three more are a colour, as scanners write it.
    fn vertex(&mut self, mut line: Line<'a>) {
        let position = line.triple().unwrap_or_else(|error| {
            self.flaws.add(line.place(), "a vertex that no face uses cannot be read, and is passed over");
            self.unreadable.insert(self.vertices.len(), error);
            [0.0; 3]
        });
        let rgb = (line.clone().count() >= 3).then(|| line.triple()).transpose().unwrap_or_else(|_| {
            self.flaws.add(line.place(), "the colour of a vertex is not three numbers, and is passed over");
            None
        });
        let color = rgb.map(|rgb @ [red, green, blue]| {
            let full = if rgb.iter().any(|&channel| channel >= 2.0) { 255.0 } else { 1.0 };
            Color::from_fractions([red / full, green / full, blue / full, 1.0])
        });
        self.vertices.push(position, color);
    }

    fn face(&mut self, line: Line<'a>) -> Result<(), ReadError> {
        self.corners.clear();
        for word in line.clone() {
            let index = self.vertex_index(word, &line)?;
            self.corners.push(index);
        }
        if self.corners.len() < 3 {
            self.flaws.add(line.place(), "a face has fewer than three corners, and is passed over");
        } else {
            self.object.faces.add(self.state, &self.corners);
        }
        Ok(())
    }

    /// From a corner such as `7`, `7/2/3` or `-1//3`, which counts from 1 or back from the latest vertex.
    fn vertex_index(&mut self, word: &str, line: &Line<'a>) -> Result<u32, ReadError> {
        let count = self.vertices.len();
        let index = match word.split_once('/').map_or(word, |(vertex, _)| vertex).parse::<i64>() {
            Ok(number @ 1..) => number - 1,
            Ok(number @ ..=-1) => number + count as i64,
            _ => return Err(line.unexpected(word, "the number of a vertex, counted from 1")),
        };
        let index = u32::try_from(index)
            .map_err(|_| line.unexpected(word, &format!("one of the {count} vertices so far")))?;
        if index as usize >= count && self.furthest_ahead.as_ref().is_none_or(|(known, _)| index > *known) {
            self.furthest_ahead = Some((index, line.clone()));
        }
        Ok(index)
    }

    fn meshes(&mut self, resolver: &dyn Resolver) -> Result<Vec<Mesh>, ReadError> {
        let count = self.vertices.len();
        if let Some(error) = self.first_unknown.take().filter(|_| count == 0) {
            return Err(error);
        }
        if let Some((index, line)) = self.furthest_ahead.take().filter(|(index, _)| *index as usize >= count)
        {
            let number = u64::from(index) + 1;
            return Err(line.error(format!("the face uses vertex {number}, but there are only {count}")));
        }

        let objects = || self.finished.iter().chain([&self.object]);
        let needed = if objects().all(|object| object.faces.is_empty()) {
            self.unreadable.keys().next().copied()
        } else {
            let mut used = objects().flat_map(|object| object.faces.corners()).map(|corner| corner as usize);
            used.find(|corner| self.unreadable.contains_key(corner))
        };
        if let Some(error) = needed.and_then(|index| self.unreadable.remove(&index)) {
            return Err(error);
        }

        let library = self.read_libraries(resolver);
        let name = |id: NameId| &*self.names[id];
        // A material that no library defines still tells parts apart.
        let undefined = |name| Arc::new(RenderMaterial::new(name, RenderMaterial::default().diffuse));
        let mut meshes = Vec::new();
        for object in self.finished.drain(..).chain([std::mem::take(&mut self.object)]) {
            let look = |State { group, material }| Look {
                name: group.or(object.name).map(name),
                material: material
                    .map(name)
                    .map(|name| library.get(name).cloned().unwrap_or_else(|| undefined(name))),
            };
            let mut made = object.faces.into_meshes(&self.vertices, &mut self.losses, look)?;
            for mesh in &mut made {
                if let (None, Some(id)) = (mesh.base.name(), object.name) {
                    mesh.base.members.insert("name", name(id));
                }
            }
            meshes.append(&mut made);
        }
        Ok(meshes)
    }

    /// OBJ files often travel without their libraries, so one that is missing or faulty is no error.
    fn read_libraries(&mut self, resolver: &dyn Resolver) -> Library {
        let open = |file: &str| resolver.read(&file.replace('\\', "/"));
        let (mut library, mut missing) = (Library::new(), Losses::default());
        // The first library that has a material wins.
        for listed in self.libraries.iter().rev() {
            // A space is part of a name at least as often as it stands between two.
            let is_list = listed.split_whitespace().all(|word| word.to_ascii_lowercase().ends_with(".mtl"));
            let files =
                if is_list { listed.split_whitespace().collect() } else { vec![listed.trim_matches('"')] };
            for file in files.into_iter().rev() {
                match open(file) {
                    Ok(bytes) => {
                        let (materials, error) = mtl::read(&decode_text(&bytes), &mut self.losses);
                        library.extend(materials);
                        let flaw = error.map(|it| Note::on_flaw(format!("{it}; such lines are passed over")));
                        let notes = flaw.into_iter().chain(encoding_note(&bytes));
                        self.library_notes.extend(notes.map(|note| note.in_file(file.escape_debug())));
                    }
                    Err(error) => missing.add_found(format_args!("the materials in {file:?} ({error})")),
                }
            }
        }
        if missing.is_empty() {
            let used = self.finished.iter().chain([&self.object]).flat_map(|object| object.faces.keys());
            let names = used.filter_map(|state| Some(&*self.names[state.material?]));
            for name in names.filter(|&name| !library.contains_key(name)) {
                missing.add_found(format_args!("the material {}, which no MTL file defines", quoted(name)));
            }
        }
        // Unknown statements must not crowd these out.
        missing.include(&self.losses);
        self.losses = missing;
        library
    }
}
