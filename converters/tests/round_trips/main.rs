//! What holds for any model in any form of Speckle data.

mod forms;
mod graphs;
mod proxies;

use std::collections::BTreeMap;

use forms::Form;
use graphs::{TAG, random_model};
use scadkit_objects::{
    Base, Collection, Definition, Definitions, Instance, Members, Model, Object, Polyline, Transform, Units,
    Value,
};

const SEEDS: u64 = 24;

/// Calls `check` with a random model, what a round trip makes of it, and words to find the case by.
fn for_each_round_trip(tangled: bool, check: impl Fn(&Model, &Model, Form, &str)) {
    for seed in 0..SEEDS {
        let model = random_model(seed, tangled);
        for form in Form::all() {
            let case = format!("seed {seed} in {form:?}");
            let again = form.read(&form.write(&model)).unwrap_or_else(|error| panic!("{case}: {error}"));
            check(&model, &again, form, &case);
        }
    }
}

/// Each piece of geometry with its stored numbers, place, units and material. Forms differ in order.
fn picture(model: &Model) -> Vec<String> {
    let pieces = model.resolve(Units::Millimeters).filter_map(|placed| {
        let numbers = match placed.object {
            Object::Mesh(mesh) => {
                let attributes = (mesh.colors(), mesh.normals(), mesh.texture_coordinates());
                format!("{:?}", (mesh.vertices(), Vec::from_iter(mesh.faces()), attributes))
            }
            Object::Polyline(polyline) => format!("{:?}", (polyline.points(), polyline.is_closed())),
            _ => return None,
        };
        let material = placed.material.map(|material| (&material.name, material.diffuse, material.opacity));
        Some(format!("{numbers} {:?}", (placed.transform.to_rows(), placed.units, material)))
    });
    let mut pieces: Vec<_> = pieces.collect();
    pieces.sort();
    pieces
}

/// Members in order, with every bit of their numbers.
fn spelled(members: &Members) -> String {
    fn spell(value: &Value) -> String {
        match value {
            Value::List(items) => format!("{:?}", Vec::from_iter(items.iter().map(spell))),
            Value::Map(members) => spelled(members),
            Value::Object(object) => {
                format!("{:?} {}", object.base().type_chain, spelled(&object.base().members))
            }
            plain => format!("{plain:?}"),
        }
    }
    // A bundle names instances, and a collection that is written gets a type.
    let own = members.iter().filter(|(name, _)| !["name", "collectionType"].contains(name));
    format!("{:?}", Vec::from_iter(own.map(|(name, value)| (name, spell(value)))))
}

/// The objects and definitions that the generator made, by their tags.
fn tagged(model: &Model) -> BTreeMap<i64, &Base> {
    let objects = model.resolve(Units::Millimeters).map(|placed| placed.object.base());
    let bases = objects.chain(model.definitions_in_order().map(|(_, definition)| &definition.base));
    bases
        .filter_map(
            |base| if let Value::Int(tag) = base.members.get(TAG)? { Some((*tag, base)) } else { None },
        )
        .collect()
}

#[test]
fn resolving_agrees_before_and_after() {
    for tangled in [false, true] {
        for_each_round_trip(tangled, |model, again, _, case| {
            assert_eq!(picture(again), picture(model), "{case}");
            assert_eq!(again.counts().instances, model.counts().instances, "{case}");
            assert_eq!(again.definitions().len(), model.definitions().len(), "{case}");
        });
    }
}

#[test]
fn a_second_pass_gives_the_same_bytes() {
    for tangled in [false, true] {
        for_each_round_trip(tangled, |model, again, form, case| {
            let (first, second) = (form.write(model), form.write(again));
            let [first_text, second_text] = [&first, &second].map(|it| String::from_utf8_lossy(&it.main));
            // From the end, where the objects are that cause a difference.
            for (first, second) in first_text.lines().rev().zip(second_text.lines().rev()) {
                assert_eq!(second, first, "{case}");
            }
            assert!(second == first, "{case}");
        });
    }
}

#[test]
fn types_members_ids_and_units_are_kept() {
    for_each_round_trip(false, |model, again, _, case| {
        let (before, after) = (tagged(model), tagged(again));
        assert!(before.keys().eq(after.keys()), "{case}");
        for (before, after) in before.values().zip(after.values()) {
            assert_eq!(spelled(&after.members), spelled(&before.members), "{case}");
            assert_eq!(after.type_chain, before.type_chain, "{case}");
            assert!(
                before.application_id.is_none() || after.application_id == before.application_id,
                "{case}"
            );
            assert!(before.units.is_none() || after.units == before.units, "{case}");
        }
        let parameters = |model: &Model| {
            let definitions = model.definitions_in_order();
            let mut all: Vec<_> =
                definitions.map(|(_, part)| (part.name.clone(), spelled(&part.parameters))).collect();
            all.sort();
            all
        };
        assert_eq!(parameters(again), parameters(model), "{case}");
    });
}

#[test]
fn a_trillion_placements_stay_small() {
    let mut definitions = Definitions::new();
    let mut contents = vec![Polyline::open(vec![[0.0; 3], [1.0; 3]]).unwrap().into()];
    for level in 0..40 {
        let id = definitions.add(Definition::new(format!("level {level}"), contents));
        contents = [0.0, 1.0].map(|x| Instance::new(id, Transform::translation([x; 3])).into()).into();
    }
    let model = Model::new(Collection::new("tree", contents), definitions).unwrap();
    for form in Form::all().filter(|form| !form.inline || form.speckle == Form::PROXIES.speckle) {
        let files = form.write(&model);
        assert!(files.size() < 100_000, "{form:?}");
        assert_eq!(form.read(&files).unwrap().counts().points, 2 << 40, "{form:?}");
    }
}
