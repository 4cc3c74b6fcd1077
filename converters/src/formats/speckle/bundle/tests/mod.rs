//! Bundles that no model would give, put together row by row.

mod groupings;
mod members;

use std::collections::BTreeMap;
use std::io::{self, Write};

use scadkit_objects::{Mesh, Model, Object, Units, Value};
use serde_json::Value as Json;

use super::spec::{self, Relation};
use super::tables::{Rows, cells};
use super::{FORMAT, sgeo};
use crate::formats::speckle::JSON;
use crate::{Format, Input, Limit, Note, ReadError, ReadOptions, Reading, Resolver, Sink, WriteOptions};

#[derive(Default)]
struct Folder(BTreeMap<String, Vec<u8>>);

impl Sink for Folder {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        Err(io::ErrorKind::IsADirectory.into())
    }

    fn create(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        self.0.remove(name);
        Ok(self.0.entry(name.to_owned()).or_default())
    }
}

impl Resolver for Folder {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        Ok(self.0[path].clone())
    }

    fn list(&self) -> io::Result<Vec<String>> {
        Ok(self.0.keys().cloned().collect())
    }
}

impl Folder {
    /// The bundle of a model, and the notes of writing it.
    fn of(model: &Model) -> (Self, String) {
        let mut folder = Self::default();
        let notes = FORMAT.write(model, &mut folder, &WriteOptions::default()).unwrap();
        (folder, notes.iter().map(Note::to_string).collect())
    }

    /// Its model, of which nothing may be left out.
    fn model(&self) -> Model {
        let Reading { model, notes } = self.open().unwrap();
        assert_eq!(notes, []);
        model
    }

    fn open(&self) -> Result<Reading, ReadError> {
        FORMAT.read(Input::new(&[]).with_resolver(self), &ReadOptions::default())
    }
}

fn model_of(json: &Json) -> Model {
    JSON.read(Input::new(json.to_string().as_bytes()), &ReadOptions::default()).unwrap().model
}

/// One door that places a triangle.
struct Door {
    definition: i32,
    transform: &'static str,
    units: &'static str,
    blob: Vec<u8>,
    relation: (i32, i32, i32),
}

impl Door {
    fn new() -> Self {
        let mesh =
            Mesh::from_triangles(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]).unwrap();
        Self {
            definition: 0,
            transform: "1,0,0,2, 0,1,0,0, 0,0,1,0, 0,0,0,1",
            units: "m",
            blob: sgeo::encode_mesh(&mesh, Some(Units::Centimeters)),
            relation: (21, 0, 0),
        }
    }

    /// Changes a byte of the geometry, and makes the checksum fit.
    fn with_byte(mut self, position: usize, byte: u8) -> Self {
        self.blob[position] = byte;
        let checksum = crc32fast::hash(&self.blob[16..]);
        self.blob[12..16].copy_from_slice(&checksum.to_le_bytes());
        self
    }

    fn folder(self) -> Folder {
        let none = None::<i32>;
        let schemas =
            [spec::OBJECTS, spec::PATHS, spec::OBJECT_VALUES, spec::NODES, spec::RELATIONS, spec::GEOMETRIES];
        let mut tables = schemas.map(Rows::new);
        let [objects, paths, values, nodes, relations, geometries] = &mut tables;
        objects.push(cells![0, "door"]);
        paths.push(cells![0, "Mark"]);
        paths.push(cells![1, "Width"]);
        values.push(cells![0, 0, "007", 7.0]);
        values.push(cells![0, 1, "900", 900.0, none, "mm"]);
        nodes.push(cells![0, 1, "leaf"]);
        nodes.push(cells![1, 2, none, self.definition, self.transform, self.units]);
        relations.push(cells![Relation::Defines as i32, 0, 0]);
        relations.push(cells![Relation::DisplayInstance as i32, 0, 1]);
        relations.push(cells![self.relation.0, self.relation.1, self.relation.2]);
        geometries.push(cells![0, self.blob, "", "mesh"]);
        let mut folder = Folder::default();
        tables.iter().for_each(|rows| rows.save(&mut folder).unwrap());
        folder
    }
}

#[test]
fn a_foreign_bundle_resolves_and_what_is_left_out_is_noted() {
    let Reading { model, notes } = Door::new().folder().open().unwrap();
    let mesh = model.resolve(Units::Millimeters).meshes().next().unwrap();
    assert_eq!(mesh.transform.apply([1.0, 0.0, 0.0]), [2010.0, 0.0, 0.0]);
    assert_eq!(notes[0].to_string(), "not read from the bundle: the relation 21");

    let Some(Object::Instance(door)) = model.root().children().next().map(AsRef::as_ref) else {
        panic!("no instance")
    };
    assert_eq!(door.base.members.get("Mark"), Some(&"007".into()));
    let width = [("name", Value::from("Width")), ("value", 900.into()), ("units", "mm".into())];
    assert_eq!(door.base.members.get("Width"), Some(&Value::Map(width.into_iter().collect())));
}

#[test]
fn errors_name_the_object() {
    let last_index = Door::new().blob.len() - 4;
    let mut damaged = Door::new();
    damaged.blob[last_index] = 1;
    for (door, expected) in [
        (Door { definition: 5, ..Door::new() }, "node 1: it refers to node 5, which is not in the bundle"),
        (Door { definition: 1, ..Door::new() }, "node 1: it refers to node 1, which is no DEFINITION"),
        (
            Door { relation: (1, 0, 9), ..Door::new() },
            "object 0 \"door\": DISPLAY leads to geometry 9, which is not",
        ),
        (Door { relation: (7, 0, 0), ..Door::new() }, "ON_LEVEL leads to node 0, which is no LEVEL"),
        (Door { relation: (22, 0, 0), ..Door::new() }, "object 0 \"door\": it hosts itself"),
        (Door { relation: (9, 0, 1), ..Door::new() }, "cycle: leaf → leaf"),
        (Door { transform: "1,0,0", ..Door::new() }, "(id door): its matrix has 3 numbers"),
        (Door { units: "ell", ..Door::new() }, "(id node 1): unknown unit \"ell\""),
        (Door::new().with_byte(last_index, 9), "Mesh (id geometry 0): face 0 uses vertex 9"),
        (Door::new().with_byte(8, 99), "geometry 0: unknown unit number 99"),
        (Door::new().with_byte(19, 255), "geometry 0: it is cut short"),
        (damaged, "geometry 0: its checksum is wrong"),
    ] {
        let error = door.folder().open().unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_missing_or_cut_file_is_named() {
    let name = "bundle.envelope.nodes.parquet";
    let mut folder = Door::new().folder();
    folder.0.get_mut(name).unwrap().truncate(100);
    assert!(folder.open().unwrap_err().to_string().starts_with(name));
    folder.0.remove(name);
    assert!(folder.open().unwrap_err().to_string().ends_with("no file *.envelope.nodes.parquet"));
}

#[test]
fn a_changed_byte_in_any_table_gives_a_model_or_a_message() {
    let mut folder = Door::new().folder();
    for name in Vec::from_iter(folder.0.keys().cloned()) {
        let sound = folder.0[&name].clone();
        let mut refusals = 0;
        for position in (0..sound.len()).step_by(7) {
            folder.0.insert(name.clone(), sound.clone());
            folder.0.get_mut(&name).unwrap()[position] ^= 0x55;
            refusals += usize::from(folder.open().is_err());
        }
        assert!(refusals > 0, "{name}");
        folder.0.insert(name, sound);
    }
}

#[test]
fn a_text_that_a_dictionary_repeats_counts_toward_the_limit() {
    let (mut folder, [mut objects, mut values]) =
        (Door::new().folder(), [spec::OBJECTS, spec::OBJECT_VALUES].map(Rows::new));
    for number in 0..100 {
        objects.push(cells![number, number.to_string()]);
        values.push(cells![number, 0, "x".repeat(8_000)]);
    }
    [objects, values].iter().for_each(|rows| rows.save(&mut folder).unwrap());
    let mut options = ReadOptions::default();
    options.limits.repeated_values = 50_000;
    let refused = FORMAT.read(Input::new(&[]).with_resolver(&folder), &options).unwrap_err();
    assert_eq!(refused.limit(), Some(Limit::RepeatedValues), "{refused}");
}
