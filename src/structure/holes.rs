//! Decides which closed shapes of a drawing are holes, across its groups, layers and instances.
//!
//! A shape is a hole if the nearest outline around it has material inside. A region that a script made or that a
//! file painted is known to be material, wherever it lies.
//!
//! This file imports `tree`, `solid`, `diagnostic`, the model's types and, from this folder, `outlines`.

use std::collections::VecDeque;
use std::ptr;

use indexmap::IndexSet;
use nalgebra::Vector3;
use rustc_hash::FxHashMap;
use scadkit_objects::{Color, Model, Object, Placed, Units};

use super::outlines::{Drawn, drawn, is_painted};
use crate::diagnostic::Fault;
use crate::solid::exact::parents;
use crate::tree::{Ring, signed_area};

const TAKEN_AS_HOLE: &str = "--kerf takes an outline for a hole because it lies in a shape of another layer or \
                             colour; if it is a part or an engraving, convert it separately";
const TAKEN_AS_PART: &str = "--kerf takes a shape that lies on another for a part of its own, and moves its \
                             outline outward; if it is a hole, subtract it from the shape around it";

/// For each closed shape, whether it is a hole at each of its placements, in their order.
pub type Holes = FxHashMap<*const Object, VecDeque<bool>>;

/// One placement of a closed curve or a region.
struct Shape<'m> {
    object: &'m Object,
    is_known_material: bool,
    layer: (Option<&'m str>, Option<Color>),
    plane: [i64; 4],
    /// The position of its outline among the rings. Those of its holes follow.
    first_ring: usize,
}

pub fn find(model: &Model, is_script: bool, notes: &mut IndexSet<&'static str>) -> Result<Holes, Fault> {
    let (mut shapes, mut rings, mut owners) = (vec![], vec![], vec![]);
    let mut layers = Layers::default();
    let mut walk = model.resolve(Units::Millimeters);
    while let Some(placed) = walk.next() {
        let layer = (layers.enter(&placed), placed.material.map(|it| it.diffuse));
        let Some(Drawn::Level(level)) = drawn(placed.object, placed.units)? else { continue };
        walk.skip_contents();
        let is_known_material = matches!(placed.object, Object::Region(it) if is_script || is_painted(it));
        let (plane, project) = view(&placed, level.z);
        shapes.push(Shape {
            object: placed.object,
            is_known_material,
            layer,
            plane,
            first_ring: rings.len(),
        });
        let own = level.insides.iter().flat_map(|it| it.fine_rings());
        rings.extend(own.map(|ring| ring.into_iter().map(&project).collect::<Ring>()));
        owners.resize(rings.len(), shapes.len() - 1);
    }

    // Larger shapes come first, so that what lies around each is decided before it.
    let around = parents(&rings, |outer, inner| {
        let (outer, own) = (&shapes[owners[outer]], &shapes[owners[inner]]);
        own.first_ring == inner && outer.plane == own.plane
    });
    let areas: Vec<_> = shapes.iter().map(|it| signed_area(&rings[it.first_ring]).abs()).collect();
    let mut by_size = Vec::from_iter(0..shapes.len());
    by_size.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let mut is_hole = vec![false; shapes.len()];
    for index in by_size {
        let shape = &shapes[index];
        let Some(ring) = around[shape.first_ring] else { continue };
        let outer = &shapes[owners[ring]];
        let lies_on_material = (ring == outer.first_ring) != is_hole[owners[ring]];
        if lies_on_material && shape.is_known_material {
            notes.insert(TAKEN_AS_PART);
        } else if lies_on_material {
            is_hole[index] = true;
            notes.extend((outer.layer != shape.layer).then_some(TAKEN_AS_HOLE));
        }
    }

    let mut holes = Holes::default();
    for (shape, is_hole) in shapes.iter().zip(is_hole) {
        holes.entry(ptr::from_ref(shape.object)).or_default().push_back(is_hole);
    }
    Ok(holes)
}

/// The plane that a level shape is placed in, rounded, and a map of its points that all shapes there share.
fn view(placed: &Placed, z: f64) -> ([i64; 4], impl Fn([f64; 2]) -> [f64; 2] + use<>) {
    let transform = placed.transform;
    let [x, y] = [0, 1].map(|axis| transform.matrix().column(axis).xyz());
    let normal = x.cross(&y).try_normalize(0.0).unwrap_or(Vector3::z());
    let steepest = normal.map(|it| (it.abs() * 1e6).round()).imax();
    let normal = normal * normal[steepest].signum();
    let offset = normal.dot(&Vector3::from(transform.apply([0.0, 0.0, z])));
    let project = move |[x, y]: [f64; 2]| {
        let point = transform.apply([x, y, z]);
        [1, 2].map(|axis| point[(steepest + axis) % 3])
    };
    ([normal.x, normal.y, normal.z, offset].map(|it| (it * 1e4).round() as i64), project)
}

/// Follows a walk, and tells the name of the innermost named collection around each object.
#[derive(Default)]
struct Layers<'m> {
    of_child: FxHashMap<*const Object, Option<&'m str>>,
    /// The layers of the instances that the walk is in, from the outermost.
    of_instances: Vec<Option<&'m str>>,
}

impl<'m> Layers<'m> {
    fn enter(&mut self, placed: &Placed<'m>) -> Option<&'m str> {
        self.of_instances.truncate(placed.depth);
        let of_parent = self.of_child.get(&ptr::from_ref(placed.object)).or(self.of_instances.last());
        let layer = match placed.object {
            Object::Collection(it) if !it.name.is_empty() => Some(&*it.name),
            _ => of_parent.copied().flatten(),
        };
        self.of_child.extend(placed.object.children().map(|child| (ptr::from_ref(&**child), layer)));
        self.of_instances.extend(matches!(placed.object, Object::Instance(_)).then_some(layer));
        layer
    }
}
