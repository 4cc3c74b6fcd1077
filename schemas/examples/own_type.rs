//! Declares an element type, registers it, and makes one with its typed builder.
//!
//! Run with `cargo run -p scadkit-objects --example own_type`.

use std::error::Error;

use scadkit_objects::elements::Beam;
use scadkit_objects::geometry::{HasLength, Line};
use scadkit_objects::{Buildable, Deprecated, ElementType, Registry, Transform, Units, element};

element! {
    /// A beam of glued timber.
    pub struct Glulam: Beam = "Timber.Glulam" in "Timber" / "Structure" {
        /// The depth of its section.
        depth("depth"): Length.required(),
        /// Its strength class.
        grade("grade"): Text.or("GL24h"),
    }
    deprecated [Deprecated::new("TimberBeam").filling("depth", 200.0)]
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut registry = Registry::standard();
    registry.register(Glulam::schema())?;

    let constructor = registry.constructor("Glulam").ok_or("Glulam is not registered")?;
    println!("{constructor}");
    print!("{}", constructor.schema().json_schema());

    let axis = Line::from([[0.0; 3], [3000.0, 0.0, 0.0]]);
    let element = Glulam::builder(Units::Millimeters).base_line(axis).depth(240).build()?;
    let element = registry.transformed(&element, &Transform::scaling([2.0, 1.0, 1.0]))?;

    let glulam = Glulam::of(&element.base).ok_or("not a Glulam")?;
    if let (Some(axis), Some(depth), Some(grade)) = (glulam.base_line()?, glulam.depth()?, glulam.grade()?) {
        println!("{grade}, {} mm long and {depth} mm deep", axis.length());
    }
    Ok(())
}
