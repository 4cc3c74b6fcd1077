//! Random instance graphs, the same for the same seed.

use std::sync::Arc;

use scadkit_objects::{
    Base, Collection, Color, Definition, DefinitionId, Definitions, Element, Instance, Members, Mesh, Model,
    Object, Polyline, RenderMaterial, Transform, Units, Value,
};

/// The member that tells which object is which after a round trip.
pub const TAG: &str = "tag";

/// With `tangled`, objects are shared between owners and application ids repeat.
pub fn random_model(seed: u64, tangled: bool) -> Model {
    let mut maker = Maker { state: seed, tangled, mixed_units: seed.is_multiple_of(3), ..Maker::default() };
    let mut definitions = Definitions::new();
    for _ in 0..=maker.below(4) {
        let mut definition = Definition::new(format!("part {}", maker.below(3)), maker.objects(1, 2));
        definition.parameters = maker.members(1);
        definition.base = maker.base();
        maker.definitions.push(definitions.add(definition));
    }
    let mut root = Collection::new("scene", maker.objects(2, 2));
    root.elements.extend(maker.definitions.clone().into_iter().map(|id| maker.instance(id, 1).into()));
    root.parameters = maker.members(1);
    root.base.units = Some(maker.pick(&[Units::Millimeters, Units::Millimeters, Units::Meters]));
    Model::new(root, definitions).unwrap()
}

#[derive(Default)]
struct Maker {
    state: u64,
    tangled: bool,
    mixed_units: bool,
    tags: i64,
    definitions: Vec<DefinitionId>,
    made: Vec<Arc<Object>>,
}

impl Maker {
    fn bits(&mut self) -> u64 {
        self.state = xxhash_rust::xxh3::xxh3_64(&self.state.to_le_bytes());
        self.state
    }

    fn below(&mut self, end: usize) -> usize {
        (self.bits() % end as u64) as usize
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// From -2 to 2, with all bits in use.
    fn number(&mut self) -> f64 {
        self.bits() as f64 / u64::MAX as f64 * 4.0 - 2.0
    }

    fn points(&mut self, count: usize) -> Vec<[f64; 3]> {
        (0..count).map(|_| [(); 3].map(|()| self.number())).collect()
    }

    fn units(&mut self) -> Option<Units> {
        let choices = [None, None, Some(Units::Inches), Some(Units::Centimeters)];
        self.pick(&choices).filter(|_| self.mixed_units)
    }

    fn value(&mut self, depth: usize) -> Value {
        match self.below(if depth == 0 { 6 } else { 9 }) {
            0 => self.one_in(2).into(),
            1 => self.bits().cast_signed().into(),
            2 => Value::UInt(self.bits() | 1 << 63),
            3 => self.number().into(),
            4 => self.pick(&[3.0, 1e300, 5e-324, -0.0]).into(),
            5 => self.pick(&["", "007", "12", "true", "naïve \"x\"\n"]).into(),
            6 => {
                Value::List((0..self.below(3)).map(|_| self.value(depth - 1)).chain([Value::Null]).collect())
            }
            7 => self.members(depth - 1).into(),
            _ => {
                let mut attached = Element::new("Maker.Note", Vec::new());
                attached.base.members = self.members(depth - 1);
                Arc::<Object>::from(attached).into()
            }
        }
    }

    fn members(&mut self, depth: usize) -> Members {
        let names = ["zeta", "alpha", "Mark", "mid point"];
        (0..self.below(4)).map(|_| (self.pick(&names), self.value(depth))).collect()
    }

    fn base(&mut self) -> Base {
        self.tags += 1;
        let mut base = Base::default();
        base.members = self.members(2);
        base.members.insert(TAG, self.tags);
        let id = if self.tangled { self.below(6) as i64 } else { self.tags };
        base.application_id = self.one_in(2).then(|| format!("id {id}"));
        base.units = self.units();
        base.material = self.one_in(3).then(|| {
            let (name, color) =
                self.pick(&[("oak", 0xff_c0_90_50), ("glass", 0x40_80_c0_ff), ("", 0xff_00_00_00)]);
            RenderMaterial::new(name, Color::from_argb(color)).into()
        });
        base
    }

    fn objects(&mut self, least: usize, depth: usize) -> Vec<Arc<Object>> {
        (0..least + self.below(3)).map(|_| self.object(depth)).collect()
    }

    fn object(&mut self, depth: usize) -> Arc<Object> {
        if self.tangled && !self.made.is_empty() && self.one_in(4) {
            return self.pick(&self.made.clone());
        }
        let object: Arc<Object> = match self.below(if depth == 0 { 4 } else { 6 }) {
            0 | 1 if !self.definitions.is_empty() => {
                let definition = self.pick(&self.definitions.clone());
                self.instance(definition, depth).into()
            }
            2 => {
                let mut polyline = Polyline::closed(self.points(3)).unwrap();
                polyline.base = self.base();
                polyline.into()
            }
            4 => {
                let mut element = Element::default();
                element.display = vec![self.mesh().into()];
                element.hosted = self.objects(0, depth - 1);
                element.base = self.base();
                element.base.type_chain = Some("Maker.Thing:Maker.Gadget".into());
                element.into()
            }
            5 => {
                let mut collection = Collection::new("layer", self.objects(0, depth - 1));
                collection.base = self.base();
                collection.into()
            }
            _ => {
                let mut mesh = self.mesh();
                mesh.base = self.base();
                mesh.into()
            }
        };
        self.made.push(Arc::clone(&object));
        object
    }

    fn mesh(&mut self) -> Mesh {
        let mut mesh = Mesh::from_faces(self.points(5), [&[0, 1, 2, 3][..], &[0, 1, 4]]).unwrap();
        if self.one_in(3) {
            mesh.set_normals(self.points(5)).unwrap();
            mesh.set_texture_coordinates(self.points(5).iter().map(|&[u, v, _]| [u, v]).collect()).unwrap();
        }
        if self.one_in(3) {
            mesh.set_colors((0..5).map(|_| Color::from_argb(self.bits() as u32)).collect()).unwrap();
        }
        mesh
    }

    fn instance(&mut self, definition: DefinitionId, depth: usize) -> Instance {
        let mut rows = [0.0; 16];
        rows[..12].fill_with(|| self.number());
        rows[15] = self.pick(&[1.0, 1.0, 2.0]);
        let mut instance = Instance::new(definition, Transform::from_rows(rows).with_units(self.units()));
        if depth > 0 && self.one_in(3) {
            instance.hosted = self.objects(1, depth - 1);
        }
        instance.base = self.base();
        if self.one_in(4) {
            instance.base.type_chain = Some("Objects.Other.Instance:Maker.Fitting".into());
        }
        instance
    }
}
