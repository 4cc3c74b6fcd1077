//! Writes a model as a STEP file, with a product for each definition and an occurrence for each instance.

use std::io::Write;

use nalgebra::Matrix3;
use scadkit_objects::{DefinitionId, Model, Transform, Units};

use super::data::Text;
use super::product::{Occurrence, Product, Products};
use super::shapes::{Omissions, shapes};
use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::plan::{Assembly, Placing, Plan, split_translation};
use crate::shared::meshes::{Feature, require_faces};
use crate::{Note, Sink, WriteError, WriteOptions};

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    require_faces(model, "STEP")?;
    let units = options.units.unwrap_or_default();
    let plan = Plan::new(model, units, &RigidMotions, &options.limits)?;
    let mut writer = Writer {
        plan: &plan,
        units,
        products: Products::new(units),
        written: vec![None; plan.assemblies.len()],
        omissions: Omissions::default(),
    };
    for &position in &plan.order {
        writer.written[position] = writer.product(&plan.assemblies[position])?;
    }
    let is_empty = writer.product(&plan.root)?.is_none();
    let Writer { products, omissions: Omissions { parts: faults, has_lost_colors }, .. } = writer;
    let has_regions = model.counts().regions > 0;
    if is_empty {
        let reason = match faults.notes("STEP holds solids, and none can be made of").pop() {
            Some(note) => format!("{note}; 3MF and STL take any mesh"),
            None if has_regions => "the model has only 2D shapes, and STEP holds solids; \
                                    extrude them with `linear_extrude`, or write DXF or SVG"
                .to_owned(),
            None => "the model has no solid to write to STEP".to_owned(),
        };
        return Err(WriteError::Unrepresentable(reason));
    }

    write_buffered(sink, |out| {
        // The time stamp is fixed, so that the same model gives the same bytes.
        writeln!(
            out,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
             FILE_NAME({},'1970-01-01T00:00:00',(''),(''),'scadkit','scadkit','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\n\
             DATA;\n{}ENDSEC;\nEND-ISO-10303-21;",
            Text(plan.root.name),
            products.data.text
        )
    })?;

    let kept = [Feature::Instances, Feature::InstanceNames, Feature::Parts, Feature::Colors];
    let mut losses = Losses::of(model, &kept);
    if has_regions {
        losses.add("2D shapes");
    }
    if has_lost_colors {
        losses.add("several colours on one solid");
    }
    let mut notes =
        faults.notes("left out of the STEP file, which holds only solids (3MF and STL take any mesh)");
    notes.extend(losses.not_kept_by("STEP"));
    Ok(notes)
}

struct Writer<'p, 'a> {
    plan: &'p Plan<'a>,
    units: Units,
    products: Products,
    /// The product of each assembly of the plan that has been written, and has any solid in it.
    written: Vec<Option<Product>>,
    omissions: Omissions,
}

impl Writer<'_, '_> {
    fn product(&mut self, assembly: &Assembly<'_>) -> Result<Option<Product>, WriteError> {
        let (name, shapes) = (assembly.name, shapes(assembly, self.units, &mut self.omissions)?);
        let mut occurrences = Vec::new();
        for placement in &assembly.placements {
            if !placement.transform.is_affine() {
                return Err(WriteError::Unrepresentable("a coordinate is too large to write".to_owned()));
            }
            let name = placement.name.unwrap_or(self.plan.assemblies[placement.assembly].name);
            let placed = |product| Occurrence { product, name, motion: placement.transform };
            occurrences.extend(self.written[placement.assembly].map(placed));
        }
        if occurrences.is_empty() {
            return (!shapes.is_empty()).then(|| self.products.part(name, &shapes)).transpose();
        }
        // Many programs ignore the solids of an assembly, so those become its first part. That has another
        // name, or a parts list would count the assembly twice.
        let body = format!("{name} body");
        if !shapes.is_empty() {
            let product = self.products.part(&body, &shapes)?;
            occurrences.insert(0, Occurrence { product, name: &body, motion: Transform::identity() });
        }
        Ok(Some(self.products.assembly(name, &occurrences)))
    }
}

/// An occurrence can only be moved and turned.
struct RigidMotions;

impl Placing for RigidMotions {
    const KEEPS_SOLIDS: bool = true;

    /// Takes out as much of a rotation as there is, so that copies which differ only by one share a product.
    fn split(&self, transform: Transform, _: DefinitionId) -> (Transform, Transform) {
        /// Files often give a rotation with six digits.
        const ROUNDING: f64 = 2e-6;
        let (translation, _) = split_translation(&transform);
        let linear = transform.matrix().fixed_view::<3, 3>(0, 0).into_owned();
        let x = linear.column(0).try_normalize(0.0);
        let z = linear.column(0).cross(&linear.column(1)).try_normalize(0.0);
        let rotation =
            x.zip(z).map_or_else(Matrix3::identity, |(x, z)| Matrix3::from_columns(&[x, z.cross(&x), z]));

        let rest = rotation.transpose() * linear;
        let mirror = Matrix3::from_diagonal(&[1.0, 1.0, rest.m33.signum()].into());
        let rest = if (rest - mirror).amax() <= ROUNDING {
            mirror
        } else {
            // The noise of the rotation would tell equal copies apart.
            let steps = 10_f64.powi(13 - rest.amax().log10().ceil().clamp(-200.0, 200.0) as i32);
            rest.map(|entry| (entry * steps).round() / steps)
        };
        (translation * Transform::from(rotation.to_homogeneous()), rest.to_homogeneous().into())
    }
}
