//! The tables of a bundle while they grow. Equal paths, geometries and materials are stored once.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use scadkit_objects::{RenderMaterial, Transform, Units};
use sha2::{Digest, Sha256};

use crate::formats::speckle::bundle::properties::{Properties, flatten};
use crate::formats::speckle::bundle::spec::{self, NodeKind, Relation};
use crate::formats::speckle::bundle::tables::{Cell, Rows, cells};
use crate::{Sink, WriteError};

const NULL: Option<i32> = None;

pub struct Tables {
    objects: Rows,
    object_values: Rows,
    object_types: Rows,
    types: Rows,
    type_values: Rows,
    model_values: Rows,
    paths: Paths,
    nodes: Rows,
    relations: Rows,
    geometries: Rows,
    geometry_numbers: FxHashMap<(String, Option<i32>), i32>,
    material_numbers: FxHashMap<String, i32>,
    type_of_node: FxHashMap<i32, i32>,
}

struct Paths {
    rows: Rows,
    numbers: FxHashMap<String, i32>,
}

impl Paths {
    fn add_values(&mut self, values: &mut Rows, owner: i32, properties: &Properties) {
        flatten(properties, &mut |path, value| {
            let path = *self.numbers.entry(path.to_owned()).or_insert_with(|| {
                let number = self.rows.next();
                self.rows.push(cells![number, path]);
                number
            });
            values.push(cells![owner, path].into_iter().chain(value));
        });
    }
}

impl Tables {
    pub fn new() -> Self {
        Self {
            objects: Rows::new(spec::OBJECTS),
            object_values: Rows::new(spec::OBJECT_VALUES),
            object_types: Rows::new(spec::OBJECT_TYPES),
            types: Rows::new(spec::TYPES),
            type_values: Rows::new(spec::TYPE_VALUES),
            model_values: Rows::new(spec::MODEL_VALUES),
            paths: Paths { rows: Rows::new(spec::PATHS), numbers: FxHashMap::default() },
            nodes: Rows::new(spec::NODES),
            relations: Rows::new(spec::RELATIONS),
            geometries: Rows::new(spec::GEOMETRIES),
            geometry_numbers: FxHashMap::default(),
            material_numbers: FxHashMap::default(),
            type_of_node: FxHashMap::default(),
        }
    }

    /// About how many values there are, in the tables that repeat what a model shares.
    pub fn size(&self) -> u64 {
        let tables = [&self.objects, &self.object_values, &self.type_values, &self.nodes, &self.relations];
        tables.iter().map(|rows| 4 * u64::from(rows.next().unsigned_abs())).sum()
    }

    pub fn next_object(&self) -> i32 {
        self.objects.next()
    }

    pub fn next_node(&self) -> i32 {
        self.nodes.next()
    }

    pub fn object(&mut self, application_id: &str, properties: &Properties) -> i32 {
        let number = self.objects.next();
        self.objects.push(cells![number, application_id]);
        self.paths.add_values(&mut self.object_values, number, properties);
        number
    }

    pub fn describe_model(&mut self, properties: &Properties) {
        flatten(properties, &mut |path, value| self.model_values.push(cells![path].into_iter().chain(value)));
    }

    /// Lets an object see the properties of a node as those of its type.
    pub fn share_properties(&mut self, node: i32, object: i32) {
        if let Some(&number) = self.type_of_node.get(&node) {
            self.object_types.push(cells![object, number]);
        }
    }

    pub fn relate(&mut self, relation: Relation, source: i32, target: i32, place: i32) {
        self.relations.push(cells![relation as i32, source, target, place]);
    }

    /// `cells` start at the column `name`.
    fn node(
        &mut self,
        kind: NodeKind,
        cells: impl IntoIterator<Item = Cell>,
        properties: &Properties,
    ) -> i32 {
        let node = self.nodes.next();
        self.nodes.push(cells![node, kind as i32].into_iter().chain(cells));
        if !properties.is_empty() {
            let number = self.types.next();
            self.types.push(cells![number, format!("{}{node}", spec::NODE_TYPE_PREFIX)]);
            self.type_of_node.insert(node, number);
            self.paths.add_values(&mut self.type_values, number, properties);
        }
        node
    }

    pub fn definition(&mut self, name: &str, properties: &Properties) -> i32 {
        self.node(NodeKind::Definition, cells![name], properties)
    }

    pub fn container(
        &mut self,
        name: &str,
        parent: Option<i32>,
        subtype: &str,
        properties: &Properties,
    ) -> i32 {
        self.node(NodeKind::Container, cells![name, parent, NULL, NULL, subtype], properties)
    }

    pub fn level(&mut self, name: &str, elevation: f64, units: Units, properties: &Properties) -> i32 {
        // The seven columns between the units and the elevation are those of containers and materials.
        let between = std::iter::repeat_n(Cell::Null, 7);
        let cells =
            cells![name, NULL, NULL, units.symbol()].into_iter().chain(between).chain(cells![elevation]);
        self.node(NodeKind::Level, cells, properties)
    }

    pub fn placement(&mut self, definition: i32, transform: &Transform) -> i32 {
        let matrix = transform.to_rows().map(|number| format!("{number:?}")).join(",");
        let units = transform.units().map(|units| units.symbol());
        self.node(NodeKind::Instance, cells![NULL, definition, matrix, units], &Properties::new())
    }

    pub fn material(&mut self, material: &RenderMaterial, mut properties: Properties) -> i32 {
        let RenderMaterial { name, diffuse, opacity, metalness, roughness, emissive, .. } = material;
        let glows = [emissive.red, emissive.green, emissive.blue] != [0; 3];
        let emissive = glows.then(|| emissive.to_argb().cast_signed());
        let refraction = properties.get("ior").and_then(serde_json::Value::as_f64);
        properties.retain(|name, _| name != "ior" || refraction.is_none());
        let look =
            cells![diffuse.to_argb().cast_signed(), *opacity, *metalness, *roughness, emissive, refraction];

        let key = format!("{name:?} {look:?} {properties:?}");
        if let Some(&known) = self.material_numbers.get(&key) {
            return known;
        }
        let cells = cells![name.as_str(), NULL, NULL, NULL, NULL].into_iter().chain(look);
        let node = self.node(NodeKind::Material, cells, &properties);
        self.material_numbers.insert(key, node);
        node
    }

    pub fn geometry(&mut self, label: &str, blob: Vec<u8>, material: Option<i32>) -> i32 {
        let id = Sha256::digest(&blob).iter().fold(String::new(), |mut id, byte| {
            _ = write!(id, "{byte:02x}");
            id
        });
        let next = self.geometries.next();
        let number = *self.geometry_numbers.entry((id.clone(), material)).or_insert(next);
        if number == next {
            self.geometries.push(cells![number, blob, id, label]);
            material.into_iter().for_each(|material| self.relate(Relation::HasMaterial, number, material, 0));
        }
        number
    }

    pub fn save(self, sink: &mut dyn Sink) -> Result<(), WriteError> {
        let mut meta = Rows::new(spec::META);
        let version = env!("CARGO_PKG_VERSION");
        meta.push(cells![spec::VERSION, "scadkit", version, env!("CARGO_PKG_NAME"), version]);
        let mut views = Rows::new(spec::SCENE_VIEWS);
        views.push(cells![0, "Default", true, 0, "rel", (Relation::InCollection as i32).to_string()]);
        let mut kinds = Rows::new(spec::NODE_KINDS);
        NodeKind::ALL.iter().for_each(|&kind| kinds.push(cells![kind as i32, kind.name()]));
        let mut relation_types = Rows::new(spec::RELATION_TYPES);
        for &relation in Relation::ALL {
            let ((source, _), (target, _)) = relation.ends();
            relation_types.push(cells![relation as i32, relation.name(), source.name(), target.name()]);
        }
        let properties = [self.objects, self.object_values, self.object_types, self.types, self.type_values];
        let others = [self.model_values, self.paths.rows, self.nodes, self.relations, self.geometries];
        let fixed = [meta, views, kinds, relation_types];
        properties.iter().chain(&others).chain(&fixed).try_for_each(|rows| rows.save(sink))
    }
}
