//! The levels that objects state themselves, as those of scripts and of Speckle 2 do.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scadkit_objects::elements::Level;
use scadkit_objects::{Base, DefinitionId, ElementType, Model, Object, Units, Value};

/// What tells one level from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Storey<'m> {
    pub name: &'m str,
    /// The bits of the elevation, in the units of the model.
    elevation: u64,
}

impl<'m> Storey<'m> {
    /// The level that `base` describes. Unless it has units of its own, it is in those of its `owner`.
    pub fn new(base: &'m Base, owner: Option<Units>, model: &Model) -> Self {
        let factor = base.units.or(owner).map_or(1.0, |units| units.factor_to(model.units()));
        // Adding zero turns -0 into 0, so that the two are one level.
        let elevation = elevation(base).unwrap_or(0.0) * factor + 0.0;
        Self { name: base.name().unwrap_or_default(), elevation: elevation.to_bits() }
    }

    pub fn elevation(self) -> f64 {
        f64::from_bits(self.elevation)
    }
}

pub fn elevation(level: &Base) -> Option<f64> {
    level.members.get("elevation")?.as_f64().filter(|elevation| elevation.is_finite())
}

pub struct Levels<'m> {
    model: &'m Model,
    of_definition: FxHashMap<DefinitionId, Storey<'m>>,
    /// The numbers of the objects that are on each level.
    pub objects: IndexMap<Storey<'m>, Vec<i32>>,
}

impl<'m> Levels<'m> {
    /// A viewer selects an instance and not what it places. So an instance counts as being on a level
    /// if all the contents of its definition that have a level have that one.
    pub fn new(model: &'m Model) -> Self {
        let mut levels = Self { model, of_definition: FxHashMap::default(), objects: IndexMap::new() };
        for (id, definition) in model.definitions_in_order() {
            let units = |child: &Object| child.base().units.or(definition.base.units);
            let found: Vec<_> = definition.children().filter_map(|it| levels.of(it, units(it))).collect();
            if let Some(&first) = found.first().filter(|&first| found.iter().all(|other| other == first)) {
                levels.of_definition.insert(id, first);
            }
        }
        levels
    }

    /// Takes account of an object of the bundle, whose lengths are in `units`.
    pub fn add(&mut self, object: &'m Object, number: i32, units: Option<Units>, is_in_scene: bool) {
        // The elevation of a `Level` inside a definition depends on where that is placed.
        if is_in_scene && object.base().is_a(Level::TYPE_NAME) {
            self.objects.entry(Storey::new(object.base(), units, self.model)).or_default();
        }
        if let Some(storey) = self.of(object, units) {
            self.objects.entry(storey).or_default().push(number);
        }
    }

    fn of(&self, object: &'m Object, units: Option<Units>) -> Option<Storey<'m>> {
        match (["level", "@level"].iter().find_map(|name| object.base().members.get(name)), object) {
            (Some(Value::Object(level)), _) if level.base().is_a(Level::TYPE_NAME) => {
                Some(Storey::new(level.base(), units, self.model))
            }
            (_, Object::Instance(instance)) => self.of_definition.get(&instance.definition).copied(),
            _ => None,
        }
    }
}
