//! Turns built shapes into objects of the model, and gives them their material, units and highlight flag.
//!
//! A solid becomes one mesh, and a 2D shape becomes a region for each connected area. The colour `"red"`
//! becomes a material named `red`, and a colour without a name is named by its hex code.
//!
//! This file imports the result type of `solid`, the colours of `tree` and, from this folder, `part`.

use std::sync::Arc;

use scadkit_objects::geometry::Geometry;
use scadkit_objects::{self as objects, Base, Object, RenderMaterial, Units};

use super::part::Appearance;
use crate::solid::BuiltShape;
use crate::tree::Color;

/// The name of the member that is set on an object which `#` marks.
const HIGHLIGHTED: &str = "highlighted";

/// The objects that stand for `shape` in the model. An empty shape gives none.
pub fn shape_objects(shape: BuiltShape, appearance: &Appearance, units: Units) -> Vec<Arc<Object>> {
    let dress = |object: &mut Object| {
        let (own, Base { units, material, members, .. }) = (object.base_mut(), base(appearance, units));
        (own.units, own.material) = (units, material);
        members.iter().for_each(|(name, value)| _ = own.members.insert(name, value.clone()));
    };
    let styled = |mut object: Object| {
        dress(&mut object);
        // Speckle's readers look for units and material on the mesh or curve itself.
        for child in object.children_mut() {
            dress(Arc::make_mut(child));
        }
        Arc::new(object)
    };
    match shape {
        BuiltShape::Solid(mesh) => vec![styled(mesh.into())],
        BuiltShape::Exact(solid) => vec![styled(Geometry::Solid(*solid).to_object(units))],
        BuiltShape::Flat(regions) => regions.into_iter().map(|region| styled(region.into())).collect(),
        BuiltShape::Empty => vec![],
    }
}

/// The common fields of an object with this appearance.
pub fn base((color, highlighted): &Appearance, units: Units) -> Base {
    let mut base = Base::default();
    (base.units, base.material) = (Some(units), color.as_ref().map(|color| Arc::new(material(color))));
    if *highlighted {
        base.members.insert(HIGHLIGHTED, true);
    }
    base
}

pub fn material(color: &Color) -> RenderMaterial {
    let diffuse = objects::Color::rgb(color.rgb[0], color.rgb[1], color.rgb[2]);
    let mut material =
        RenderMaterial::new(color.name.as_deref().map_or_else(|| diffuse.to_string(), String::from), diffuse);
    material.opacity = f64::from(color.alpha) / f64::from(Color::OPAQUE);
    material
}
