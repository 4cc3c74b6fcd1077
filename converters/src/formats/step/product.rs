//! Writes products with their shapes and colours, and the occurrences of one product in another.
//!
//! The entities are those that the CAx Implementor Forum recommends, and that CAD programs look for.

use scadkit_objects::{RenderMaterial, Transform, Units};

use super::data::{Data, Id, Real, Text, list};
use super::shapes::Shape;
use crate::WriteError;
use crate::shared::meshes::{UniqueNames, fractions};

/// Points that are nearer to each other than this many millimetres count as one.
const UNCERTAINTY: f64 = 1e-4;

/// A product that has been written.
#[derive(Clone, Copy)]
pub struct Product {
    definition: Id,
    representation: Id,
}

/// One use of a product in an assembly.
pub struct Occurrence<'a> {
    pub product: Product,
    pub name: &'a str,
    /// A rigid motion.
    pub motion: Transform,
}

/// The products of a file.
pub struct Products {
    pub data: Data,
    product_context: Id,
    definition_context: Id,
    /// The attributes that every geometric context starts with.
    measures: String,
    origin: Id,
    /// Some programs take products with one id for one product.
    ids: UniqueNames,
    occurrences: usize,
}

impl Products {
    pub fn new(units: Units) -> Self {
        let mut data = Data::default();
        let application =
            data.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        data.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        ));
        let product_context = data.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let definition_context =
            data.add(format_args!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));

        let length = length_unit(&mut data, units);
        let angle = data.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let solid_angle = data.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
        let uncertainty = data.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            Real(UNCERTAINTY * Units::Millimeters.factor_to(units))
        ));
        let measures = format!(
            "GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))"
        );
        let origin = data.placement(&Transform::identity());
        let ids = UniqueNames::default();
        Self { data, product_context, definition_context, measures, origin, ids, occurrences: 0 }
    }

    /// A product that consists of solids.
    pub fn part(&mut self, name: &str, shapes: &[Shape<'_>]) -> Result<Product, WriteError> {
        let (mut items, mut styled) = (Vec::new(), Vec::new());
        for shape in shapes {
            let bodies = self.data.bodies(&shape.solid, shape.name)?;
            if let Some(style) = shape.material.map(|material| self.style(material)) {
                let paint = |body| self.data.add(format_args!("STYLED_ITEM('color',({style}),{body})"));
                styled.extend(bodies.iter().map(paint));
            }
            items.extend(bodies);
        }
        let (product, context) = self.product(name, "ADVANCED_BREP_SHAPE_REPRESENTATION", &items);
        if !styled.is_empty() {
            self.data.add(format_args!(
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},{context})",
                list(styled)
            ));
        }
        Ok(product)
    }

    /// A product that consists of others.
    pub fn assembly(&mut self, name: &str, occurrences: &[Occurrence<'_>]) -> Product {
        let places: Vec<_> = occurrences.iter().map(|it| self.data.placement(&it.motion)).collect();
        let (whole, _) = self.product(name, "SHAPE_REPRESENTATION", &places);
        let (data, origin) = (&mut self.data, self.origin);
        for (Occurrence { product: part, name, .. }, place) in occurrences.iter().zip(places) {
            self.occurrences += 1;
            let usage = data.add(format_args!(
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}',{},'',{},{},$)",
                self.occurrences,
                Text(name),
                whole.definition,
                part.definition
            ));
            let shape = data.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
            let motion = data.share(format!("ITEM_DEFINED_TRANSFORMATION('','',{origin},{place})"));
            let relation = data.add(format_args!(
                "(REPRESENTATION_RELATIONSHIP('','',{},{})\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})SHAPE_REPRESENTATION_RELATIONSHIP())",
                part.representation, whole.representation
            ));
            data.add(format_args!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})"));
        }
        whole
    }

    /// A product whose shape is a representation of this `kind`, and the context of that. Each needs a context
    /// of its own, because that stands for its coordinate system.
    fn product(&mut self, name: &str, kind: &str, items: &[Id]) -> (Product, Id) {
        let (data, id, name) = (&mut self.data, self.ids.claim(name.to_owned()), Text(name));
        let product = data.add(format_args!("PRODUCT({},{name},'',({}))", Text(&id), self.product_context));
        data.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let formation = data.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition =
            data.add(format_args!("PRODUCT_DEFINITION('design','',{formation},{})", self.definition_context));
        let shape = data.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        let context = data.add(format_args!("({}REPRESENTATION_CONTEXT('','3D'))", self.measures));
        // The items are a set, and two occurrences can share their axes.
        let items: indexmap::IndexSet<_> = [&self.origin].into_iter().chain(items).collect();
        let representation = data.add(format_args!("{kind}({name},{},{context})", list(items)));
        data.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"));
        (Product { definition, representation }, context)
    }

    fn style(&mut self, material: &RenderMaterial) -> Id {
        let (data, [red, green, blue, _]) = (&mut self.data, fractions(material.diffuse).map(Real));
        let colour = data.share(format!("COLOUR_RGB('',{red},{green},{blue})"));
        let fill = data.share(format!("FILL_AREA_STYLE_COLOUR('',{colour})"));
        let fill = data.share(format!("FILL_AREA_STYLE('',({fill}))"));
        let mut styles = vec![data.share(format!("SURFACE_STYLE_FILL_AREA({fill})"))];
        if material.opacity < 1.0 {
            let transparency = Real(1.0 - material.opacity.max(0.0));
            let transparency = data.share(format!("SURFACE_STYLE_TRANSPARENT({transparency})"));
            styles.push(data.share(format!(
                "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{colour},({transparency}))"
            )));
        }
        let side = data.share(format!("SURFACE_SIDE_STYLE('',{})", list(styles)));
        let usage = data.share(format!("SURFACE_STYLE_USAGE(.BOTH.,{side})"));
        data.share(format!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"))
    }
}

fn length_unit(data: &mut Data, units: Units) -> Id {
    let mut metric = |prefix| data.add(format_args!("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))"));
    let name = match units {
        Units::Millimeters => return metric(".MILLI."),
        Units::Centimeters => return metric(".CENTI."),
        Units::Meters => return metric("$"),
        Units::Kilometers => return metric(".KILO."),
        Units::Inches => "INCH",
        Units::Feet => "FOOT",
        Units::Yards => "YARD",
        Units::Miles => "MILE",
        other => other.symbol(),
    };
    let (millimetre, factor) = (metric(".MILLI."), Real(units.factor_to(Units::Millimeters)));
    let length = data.add(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({factor}),{millimetre})"));
    let exponents = data.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
    data.add(format_args!(
        "(CONVERSION_BASED_UNIT({},{length})LENGTH_UNIT()NAMED_UNIT({exponents}))",
        Text(name)
    ))
}
