//! Reads the parameters of an element by its type, has its body shaped, and cuts its openings out of that.

use nalgebra::Matrix4;
use scadkit_objects::elements::{
    Beam, Brace, Ceiling, Column, Duct, Floor, Opening, Pipe, RevitColumn, RevitFloor, Roof, Wall,
};
use scadkit_objects::geometry::{AnyCurve, Transformable};
use scadkit_objects::{Base, ElementType, MemberError, Transform, Units};

use super::error::SolidError;
use super::outline::Outline;
use super::shaper::{Body, Shaper, needed, size};
use super::slab::Slab;
use super::sweep::Section;
use crate::tree::{NodeKind, Operation};

type Member<T> = Result<Option<T>, MemberError>;

/// An opening, with the transform from its coordinates to those of its host. It must state its units.
pub(super) type PlacedOpening<'a> = (Matrix4<f64>, &'a Base);

/// The form of an element's solid, with all its sizes.
enum Form {
    Wall { curve: AnyCurve, height: f64, thickness: f64 },
    Slab(Slab),
    Sweep { curve: AnyCurve, member: &'static str, section: Section },
}

/// Whether elements of this type have a solid that follows from their parameters.
pub(super) fn has_solid(base: &Base) -> bool {
    let walls_and_slabs = [Wall::TYPE_NAME, Floor::TYPE_NAME, Ceiling::TYPE_NAME, Roof::TYPE_NAME];
    let sweeps = [Beam::TYPE_NAME, Column::TYPE_NAME, Brace::TYPE_NAME, Pipe::TYPE_NAME, Duct::TYPE_NAME];
    walls_and_slabs.iter().chain(&sweeps).any(|name| base.is_a(name))
}

pub(super) fn is_opening(base: &Base) -> bool {
    base.is_a(Opening::TYPE_NAME)
}

impl Shaper<'_> {
    /// The solid of an element, in the units that it states.
    pub(super) fn solid(&mut self, base: &Base, openings: &[PlacedOpening]) -> Result<Body, SolidError> {
        let units = base.units.unwrap_or_default();
        let (body, plan) = match form(base)? {
            Form::Wall { curve, height, thickness } => {
                let plan = self.wall_plan(&curve, thickness, units)?;
                (self.wall(&plan, height), Some(plan))
            }
            Form::Slab(slab) => (self.slab(&slab, units)?, None),
            Form::Sweep { curve, member, section } => {
                (self.sweep(&self.path(&curve, member, units)?, member, &section, units)?, None)
            }
        };
        let mut operands = vec![body.node];
        for &(matrix, opening) in openings {
            let outline = self.opening(opening, matrix, units)?;
            let depths = match &plan {
                Some(plan) => plan.depths(&outline)?,
                None => {
                    let [near, far] = outline.depths(body.corners.iter().copied());
                    [near - (far - near), far + (far - near)]
                }
            };
            operands.push(self.prism(&outline, depths));
        }
        if openings.is_empty() {
            return Ok(body);
        }
        Ok(Body { node: self.add(NodeKind::Operation(Operation::Difference), &operands), ..body })
    }

    /// The outline of an opening, in the coordinates and the `units` of its host.
    fn opening(&self, base: &Base, matrix: Matrix4<f64>, units: Units) -> Result<Outline, SolidError> {
        const MEMBER: &str = "the `outline` of an Opening";
        let curve = Opening::of(base).map_or(Ok(None), |opening| opening.outline());
        let curve = curve.ok().flatten().ok_or(SolidError::invalid(MEMBER, "is missing or malformed"))?;
        let scaling = Transform::scaling([base.units.unwrap_or_default().factor_to(units); 3]);
        self.outline(&curve.transformed(&(Transform::from(matrix) * scaling))?, MEMBER, units)
    }
}

fn form(base: &Base) -> Result<Form, SolidError> {
    if let Some(wall) = Wall::of(base) {
        let (curve, height) = (needed(wall.base_line(), "`baseLine`")?, size(wall.height(), "`height`")?);
        Ok(Form::Wall { curve, height, thickness: size(wall.thickness(), "`thickness`")? })
    } else if let Some(floor) = Floor::of(base) {
        let slab = slab(floor.outline(), floor.voids(), floor.thickness())?;
        let slope = match RevitFloor::of(base) {
            Some(floor) => floor.slope_direction()?.zip(floor.slope()?.filter(|&slope| slope != 0.0)),
            None => None,
        };
        Ok(Form::Slab(Slab { rise: -slab.rise, slope, ..slab }))
    } else if let Some(ceiling) = Ceiling::of(base) {
        slab(ceiling.outline(), ceiling.voids(), ceiling.thickness()).map(Form::Slab)
    } else if let Some(roof) = Roof::of(base) {
        slab(roof.outline(), roof.voids(), roof.thickness()).map(Form::Slab)
    } else if let Some(beam) = Beam::of(base) {
        bar(beam.base_line(), beam.width(), beam.height(), 0.0)
    } else if let Some(column) = Column::of(base) {
        let turn = RevitColumn::of(base).map_or(Ok(None), |column| column.rotation())?;
        bar(column.base_line(), column.width(), column.height(), turn.unwrap_or(0.0))
    } else if let Some(brace) = Brace::of(base) {
        bar(brace.base_line(), brace.width(), brace.height(), 0.0)
    } else if let Some(pipe) = Pipe::of(base) {
        conduit(pipe.base_curve(), Section::Round { diameter: size(pipe.diameter(), "`diameter`")? })
    } else if let Some(duct) = Duct::of(base) {
        conduit(duct.base_curve(), duct_section(&duct)?)
    } else {
        Err(SolidError::invalid("its type", "has no solid"))
    }
}

fn slab(
    outline: Member<AnyCurve>,
    voids: Member<Vec<AnyCurve>>,
    thickness: Member<f64>,
) -> Result<Slab, SolidError> {
    let (outline, voids) = (needed(outline, "`outline`")?, voids?.unwrap_or_default());
    Ok(Slab { outline, voids, rise: size(thickness, "`thickness`")?, slope: None })
}

fn bar(
    axis: Member<AnyCurve>,
    width: Member<f64>,
    height: Member<f64>,
    turn: f64,
) -> Result<Form, SolidError> {
    let section =
        Section::Rectangle { width: size(width, "`width`")?, height: size(height, "`height`")?, turn };
    Ok(Form::Sweep { curve: needed(axis, "`baseLine`")?, member: "`baseLine`", section })
}

fn conduit(axis: Member<AnyCurve>, section: Section) -> Result<Form, SolidError> {
    Ok(Form::Sweep { curve: needed(axis, "`baseCurve`")?, member: "`baseCurve`", section })
}

/// Speckle gives a duct all three sizes, with 0 for those that its section does not have.
fn duct_section(duct: &Duct) -> Result<Section, SolidError> {
    let given = |size: Member<f64>| size.map(|size| size.filter(|&size| size != 0.0));
    match (given(duct.width())?, given(duct.height())?, given(duct.diameter())?) {
        (None, None, None) => Err(SolidError::Missing("`diameter`, or `width` and `height`,")),
        (None, _, diameter @ Some(_)) | (_, None, diameter @ Some(_)) => {
            Ok(Section::Round { diameter: size(Ok(diameter), "`diameter`")? })
        }
        (width, height, _) => Ok(Section::Rectangle {
            width: size(Ok(width), "`width`")?,
            height: size(Ok(height), "`height`")?,
            turn: 0.0,
        }),
    }
}
