//! Uses the crate `scadkit-objects`. This file is never edited; `main.rs` says why.

use std::f64::consts::PI;
use std::sync::Arc;

use scadkit_objects::elements::*;
use scadkit_objects::geometry::{
    self, AnyCurve, Brep, Circle, Curve, Ellipse, Geometry, HasArea, HasBounds, HasLength, HasVolume,
    Interval, Knots, Line, NurbsCurve, NurbsSurface, OrientedBox, Plane, Point, Pointcloud, Polycurve,
    Transformable, Vector,
};
use scadkit_objects::{
    AnyElement, Base, Bounds, Collection, Color, ConstructError, Constructor, Counts, Definition,
    DefinitionId, Definitions, Deprecated, Element, ElementType, GeometryError, Instance, Kind, Layout,
    MemberError, Members, Mesh, Model, ModelError, Object, Parameter, Placed, Polyline, Region,
    RegisterError, Registry, RenderMaterial, Schema, Source, Storage, Tolerance, Transform, Units,
    UnknownUnits, Value, Walk, element, nalgebra,
};

use crate::assert_near;

const MM: Units = Units::Millimeters;

fn tile() -> Mesh {
    Mesh::from_faces(vec![[0.0; 3], [2.0, 0.0, 0.0], [2.0, 1.0, 0.0], [0.0, 1.0, 0.0]], [[0, 1, 2, 3]])
        .unwrap()
}

#[test]
fn models() {
    let mut definitions = Definitions::new();
    assert!(definitions.is_empty());
    let id: DefinitionId = definitions.add(Definition::new("tile", vec![tile().into()]));
    definitions[id].source = Some(Source::new("a.scad", 3));
    definitions[id].parameters.insert("width", 2);
    definitions[id].base.members.insert(Definition::IS_PART, true);
    let Definition { name, contents, source: Some(Source { file, line, .. }), .. } = &definitions[id] else {
        panic!()
    };
    assert_eq!(
        (name.as_str(), contents.len(), file.as_str(), *line, id.index()),
        ("tile", 1, "a.scad", 3u32, 0)
    );
    assert!(
        definitions[id].has_flag(Definition::IS_PART) && !definitions[id].has_flag(Definition::IN_LIBRARY)
    );
    assert_eq!(
        (definitions.len(), definitions.iter().len(), definitions.get(id).unwrap().children().count()),
        (1, 1, 1)
    );
    assert_eq!(definitions[id].children_mut().count(), 1);

    let place = |x: f64| Instance::new(id, Transform::translation([x, 0.0, 0.0]));
    let Instance { definition, transform, hosted, transform_base, base, .. } = place(0.0);
    assert!(definition == id && transform == Transform::identity() && hosted.is_empty());
    assert!(transform_base.is_none() && base == Base::default());
    let floor = Collection::new("floor", vec![place(0.0).into(), place(5.0).into()]);
    assert!(floor.name == "floor" && floor.elements.len() == 2 && floor.parameters.is_empty());
    assert_eq!(Model::new(floor.clone(), Definitions::new()).err(), Some(ModelError::MissingDefinition(id)));

    let model = Model::new(floor, definitions).unwrap();
    let Counts {
        objects,
        instances,
        meshes,
        triangles,
        regions,
        curves,
        points,
        point_sets,
        exact_shapes,
        ..
    } = model.counts();
    assert_eq!(
        [objects, instances, meshes, triangles, regions, curves, points, point_sets, exact_shapes],
        [5u64, 2, 2, 4, 0, 0, 0, 0, 0]
    );
    assert_eq!(
        (model.placements(id), model.definition_counts(id).triangles, model.definitions().len()),
        (2, 2, 1)
    );
    assert_eq!(
        (model.units(), model.has_mixed_units(), model.definitions_in_order().rev().count()),
        (MM, false, 1)
    );
    assert!(model.check_contents(9).is_ok() && model.check_expansion(3).is_err());
    assert_eq!(model.flatten(9).unwrap().counts().instances, 0);
    assert_eq!(model.tessellated(Tolerance::new(1.0, MM).unwrap(), 9).unwrap().counts(), model.counts());

    let last: Placed<Mesh> = model.resolve(MM).meshes().last().unwrap();
    let Placed { object, transform, units, material, definition, depth, .. } = last;
    assert_eq!(
        (transform.apply(object.vertices()[1]), units, material, definition, depth),
        ([7.0, 0.0, 0.0], MM, None, Some(id), 1)
    );
    assert_eq!(model.resolve(MM).bounds(), Some(Bounds { min: [0.0; 3], max: [7.0, 1.0, 0.0] }));
    assert_eq!((model.resolve(MM).shallow().count(), model.resolve(MM).polylines().count()), (3, 0));
    assert_near(
        model.resolve_definition(id, MM).inheriting(Units::Meters).bounds().unwrap().size()[0],
        2000.0,
    );
    let mut walk: Walk = model.resolve_objects(std::slice::from_ref(model.root()), MM);
    assert!(matches!(walk.next().unwrap().object, Object::Collection(_)));
    walk.skip_contents();
    assert!(walk.next().is_none());

    let (mut root, _): (Arc<Object>, Definitions) = model.into_parts();
    assert!(Arc::make_mut(&mut root).children_mut().all(|it| matches!(**it, Object::Instance(_))));
    let errors =
        [ModelError::Cycle(vec!["peg".into()]), ModelError::BadTransform { definition: "peg".into() }];
    assert!(errors.iter().all(|error| error.to_string().contains("peg")));
}

#[test]
fn meshes_polylines_and_regions() {
    let red = Color { red: 255, green: 0, blue: 0, alpha: 255 };
    assert_eq!(
        [Color::rgb(255, 0, 0), Color::from_fractions([1.0, 0.0, 0.0, 1.0]), Color::from_argb(red.to_argb())],
        [red; 3]
    );
    let RenderMaterial { name, diffuse, opacity, emissive, metalness, roughness, base: _, .. } =
        RenderMaterial::new("red", red);
    assert_eq!(
        (name.as_str(), diffuse.to_string().as_str(), opacity, emissive.red),
        ("red", "#ff0000", 1.0, 0)
    );
    assert_eq!([metalness, roughness], [0.0, 1.0]);

    let mut mesh = tile().with_material(RenderMaterial::default());
    mesh.set_colors(vec![red; 4]).unwrap();
    mesh.set_texture_coordinates(vec![[0.0; 2]; 4]).unwrap();
    assert_eq!(mesh.set_normals(vec![[0.0; 3]]), Err(GeometryError::WrongLength { found: 1, vertices: 4 }));
    assert_eq!([mesh.colors().len(), mesh.texture_coordinates().len(), mesh.normals().len()], [4, 4, 0]);
    assert_eq!([mesh.faces().len(), mesh.triangle_count(), mesh.triangles().len()], [1, 2, 2]);
    assert_eq!(
        (mesh.area(), mesh.volume(), mesh.is_closed(), mesh.base.material.is_some()),
        (2.0, 0.0, false, true)
    );
    let doubled = mesh.transformed(&Transform::scaling([2.0; 3])).unwrap().bounds().unwrap();
    assert_eq!(doubled.union(Bounds::around([[0.0, 0.0, 3.0]]).unwrap()).size(), [4.0, 2.0, 3.0]);
    let wrong = Mesh::from_triangles(vec![[0.0; 3]], vec![[0, 0, 7]]).unwrap_err();
    assert_eq!(wrong, GeometryError::IndexOutOfRange { face: 0, index: 7, vertices: 1 });
    assert_eq!(
        Mesh::from_triangles(vec![[f64::NAN; 3]], vec![]).err(),
        Some(GeometryError::NotFinite { vertex: 0 })
    );

    let corners = vec![[0.0; 3], [3.0, 0.0, 0.0], [3.0, 4.0, 0.0]];
    let (open, closed) = (Polyline::open(corners.clone()).unwrap(), Polyline::closed(corners).unwrap());
    assert_eq!(
        (open.length(), closed.length(), closed.is_closed(), open.points().len()),
        (7.0, 12.0, true, 3)
    );
    assert_eq!(open.transformed(&Transform::default()).unwrap().bounds(), closed.bounds());
    let Region { outline, voids, display, base: _, .. } =
        Region::from_polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &[]).unwrap();
    assert!(matches!((&*outline, &*display[0]), (Object::Polyline(_), Object::Mesh(_))));
    assert!(matches!(Region::new(outline, voids, display).into(), Object::Region(_)));
}

#[test]
fn exact_geometry() {
    let plane = Plane::new(Point([0.0; 3]), Vector([1.0, 0.0, 0.0]), Vector([0.0, 1.0, 0.0])).unwrap();
    assert_eq!((plane, plane.axes()[2].length()), (Plane::horizontal(plane.origin()), 1.0));
    let circle = Circle::new(plane, 2.0).unwrap();
    assert!(circle.is_closed() && circle.radius() == 2.0 && circle.plane() == plane);
    assert_near(circle.area(), 4.0 * PI);
    assert!(circle.tessellate(0.1).unwrap().points().len() >= 24);
    let arc = geometry::Arc::new(plane, 2.0, Interval { start: 0.0, end: PI }).unwrap();
    let [start, middle, end] = arc.points();
    assert_near(geometry::Arc::through(start, middle, end).unwrap().angles().length(), PI);
    let ellipse = Ellipse::new(plane, [3.0, 1.0]).unwrap().trimmed(Interval::new(0.0, 1.0)).unwrap();
    assert_eq!(
        (ellipse.radii(), ellipse.point_at(0.0), ellipse.angles().end),
        ([3.0, 1.0], Point([3.0, 0.0, 0.0]), 1.0)
    );
    let half_disc = Polycurve::new(vec![arc.into(), AnyCurve::Line(Line { start: end, end: start })]);
    assert_eq!(half_disc.segments().len(), 2);
    assert_near(AnyCurve::from(half_disc).length(), 2.0 * PI + 4.0);

    let knots = Knots::new(1, 2, vec![0.0, 0.0, 1.0, 1.0]).unwrap();
    assert_eq!((knots.degree(), knots.count(), knots.values().len(), knots.domain().end), (1, 2, 4, 1.0));
    let curve = NurbsCurve::new(knots.clone(), vec![[0.0; 3], [4.0, 0.0, 0.0]], vec![1.0; 2]).unwrap();
    assert_eq!((curve.point_at(0.5).0, curve.knots(), curve.points().len()), ([2.0, 0.0, 0.0], &knots, 2));
    assert!(curve.weights().iter().all(|&weight| weight == 1.0));
    let net = vec![[0.0; 3], [0.0, 2.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0]];
    let surface = NurbsSurface::new([knots.clone(), knots], net.clone(), vec![1.0; 4]).unwrap();
    assert_eq!(
        (surface.point_at(0.5, 0.5).0, surface.points(), surface.knots()[1].degree()),
        ([1.0, 1.0, 0.0], &net[..], 1)
    );
    assert_near(surface.area(), surface.tessellate(0.1).unwrap().area());
    let cloud = Pointcloud::new(net, vec![], vec![]).unwrap();
    assert_eq!([cloud.points().len(), cloud.colors().len(), cloud.sizes().len()], [4, 0, 0]);

    let solid = OrientedBox { plane, sizes: [Interval::new(0.0, 2.0); 3] };
    assert_eq!((solid.volume(), solid.area(), solid.to_mesh().unwrap().is_closed()), (8.0, 24.0, true));
    let object = Geometry::Box(solid).to_object(MM);
    let moved =
        Geometry::of(&object, MM).unwrap().unwrap().transformed(&Transform::translation([1.0; 3])).unwrap();
    assert_eq!(moved.bounds_after(&Transform::scaling([2.0; 3])).unwrap().max, [6.0; 3]);
    let others = [
        Geometry::Point(start),
        Geometry::Curve(curve.into()),
        Geometry::Surface(surface),
        Geometry::Pointcloud(cloud),
        Geometry::Mesh(tile()),
    ];
    assert!(others.iter().all(|geometry| geometry.bounds().is_some()));
    assert!(!matches!(
        moved,
        Geometry::Brep(Brep { meshes: _, .. })
            | Geometry::Plane(_)
            | Geometry::Vector(_)
            | Geometry::Interval(_)
    ));
}

#[test]
fn transforms_and_units() {
    let transform = Transform::translation([1.0, 0.0, 0.0]) * Transform::scaling([-2.0, 1.0, 1.0]);
    let matrix: nalgebra::Matrix4<f64> = transform.matrix();
    assert_eq!([Transform::from(matrix), Transform::from_rows(transform.to_rows())], [transform; 2]);
    assert!(transform.determinant() == -2.0 && transform.is_mirrored() && transform.is_affine());
    assert_eq!(transform.with_units(Units::Feet).units(), Some(Units::Feet));

    use Units::*;
    let all = [Millimeters, Centimeters, Meters, Kilometers, Inches, Feet, Yards, Miles];
    assert_eq!(all.map(Units::symbol), ["mm", "cm", "m", "km", "in", "ft", "yd", "mi"]);
    assert!(all.iter().all(|units| units.to_string().parse::<Units>().unwrap() == *units));
    assert!(matches!("parsec".parse::<Units>(), Err(UnknownUnits { .. })));
    assert_near(Inches.factor_to(Units::default()), 25.4);
    assert_near(Tolerance::default().distance(Centimeters), 0.01);
}

#[test]
fn values_and_members() {
    let mut members = Members::from_iter([("a", Value::from(1)), ("b", 2.5.into()), ("c", vec!["x"].into())]);
    assert_eq!(
        (members.insert("d", true), members.remove("d"), members.len()),
        (None, Some(Value::Bool(true)), 3)
    );
    assert_eq!(
        (members.get("a").unwrap().as_i64(), members.iter().nth(1).unwrap().1.as_f64()),
        (Some(1), Some(2.5))
    );
    assert_eq!(members.iter_mut().last().unwrap().1.as_list().unwrap()[0].as_str(), Some("x"));
    assert_eq!(members.to_json().to_string(), r#"{"a":1,"b":2.5,"c":["x"]}"#);
    assert_eq!(Value::from(&members.to_json()), Value::Map(members));
    let plain = Value::List(vec![
        Value::Null,
        Value::Int(-1),
        Value::UInt(u64::MAX),
        Value::Float(0.5),
        Value::String("s".into()),
    ]);
    assert!(plain.is_plain() && plain.to_json().is_array() && !Value::Object(tile().into()).is_plain());
    assert!(!matches!(Value::default(), Value::Definition(_)));

    let storages = [
        ("a", Storage::Unspecified),
        ("b", Storage::Inline),
        ("c", Storage::Detached),
        ("d", Storage::Chunked),
    ];
    let layout = Layout::from_iter(storages);
    assert_eq!(
        (layout.find("c"), Vec::from_iter(layout.iter())),
        (Some((2, Storage::Detached)), storages.to_vec())
    );

    let mut object = Object::from(Element::new("Objects.BuiltElements.Wall", vec![tile().into()]));
    let Base { application_id, units, members, layout: stored, .. } = object.base_mut();
    (*application_id, *units, *stored) = (Some("w1".into()), Some(MM), Some(layout));
    members.insert("name", "North");
    assert_eq!(
        (object.base().short_type(), object.base().name(), object.children().count()),
        (Some("Wall"), Some("North"), 1)
    );
    let Object::Element(Element { display, hosted, base, .. }) = object else { panic!() };
    assert_eq!((display.len(), hosted.len(), base.type_chain.as_deref()), (1, 0, Some(Wall::TYPE_NAME)));
}

element! {
    /// A beam of glued timber.
    pub struct Glulam: Beam = "Timber.Glulam" in "Timber" / "Structure" {
        /// The depth of its section.
        depth("depth"): Length.required(),
        /// Its strength class.
        grade("grade"): Text.or("GL24h"),
    }
    deprecated [Deprecated::new("TimberBeam").renaming("axis", "baseLine").filling("depth", 200.0)]

    /// A tag that only files have.
    pub struct Tag: AnyElement = "Timber.Tag" {
        /// Its number.
        number("number"): Integer.stored(),
    }
}

#[test]
fn declared_elements() -> Result<(), MemberError> {
    let mut registry = Registry::standard();
    registry.register(Glulam::schema()).unwrap();
    registry.register(Tag::schema()).unwrap();
    assert!(matches!(registry.register(Glulam::schema()), Err(RegisterError::Taken(_))));
    assert!(
        registry.schemas().len() > registry.constructors().filter(|it| it.category() == "Timber").count()
    );
    assert_eq!(registry.constructor("TimberBeam").unwrap().replacement(), Some("Glulam"));

    let constructor: &Constructor = registry.constructor("Glulam").unwrap();
    assert_eq!(
        [constructor.name(), constructor.subcategory(), constructor.description()],
        ["Glulam", "Structure", "A beam of glued timber."]
    );
    assert_eq!(constructor.type_chain(), constructor.schema().type_chain());
    assert!(constructor.parameters()[0].is_main() && constructor.to_string().starts_with("Glulam("));
    let mut arguments = Members::from_iter([("baseLine", vec![vec![0, 0], vec![3000, 0]])]);
    let ConstructError { parameter, problem, signature, .. } =
        constructor.build(arguments.clone(), MM).unwrap_err();
    assert!(parameter == "depth" && !problem.is_empty() && signature.contains("depth"));
    arguments.insert("depth", 240);
    let built = constructor.build(arguments, MM).unwrap();
    let mut element = registry.transformed(&built, &Transform::scaling([2.0, 1.0, 1.0])).unwrap();
    let glulam = Glulam::of(&element.base).unwrap();
    assert_eq!(
        (glulam.base_line()?.unwrap().length(), glulam.depth()?, glulam.grade()?),
        (6000.0, Some(240.0), Some("GL24h"))
    );
    assert!(
        AnyElement::of(&element.base).is_some() && Tag::of(&element.base).map(|tag| tag.number()).is_none()
    );
    assert_eq!(registry.schema_of(&element.base).unwrap().type_name(), "Timber.Glulam");
    element.base.members.insert("depth", "deep");
    let MemberError { object: _, member, .. } = Glulam::of(&element.base).unwrap().depth().unwrap_err();
    assert_eq!(member, "depth");
    Ok(())
}

#[test]
fn schemas() {
    use Kind::*;
    let kinds = [
        Bool, Text, Integer, Number, Length, Span, Height, Elevation, Angle, Area, Volume, Numbers, Point,
        Curve, Outline, Outlines, Level, Parameters, Map, Object, Objects, Any,
    ];
    assert!(kinds.iter().all(|kind| !kind.to_string().is_empty()));
    let lanes = Parameter::new("lanes", Integer, "The lanes.").or(2);
    assert_eq!(
        (lanes.name(), lanes.kind(), lanes.description(), lanes.default()),
        ("lanes", Integer, "The lanes.", Some(&Value::Int(2)))
    );
    assert!(!lanes.is_required() && lanes.to_string().contains("lanes"));
    let schema = Schema::new("Roads.Road", "A road.")
        .with_member(Parameter::new("axis", Curve, "The axis.").main())
        .with_member(lanes)
        .with_constructor("Roads", "All")
        .with_deprecated(Deprecated::new("Street"))
        .extending(Registry::standard().schema("DataObject").unwrap().clone());
    assert_eq!((schema.name(), schema.description()), ("Road", "A road."));
    assert!(schema.members().iter().any(|it| it.name() == "name") && schema.json_schema().contains("lanes"));
}

/// Checks that each view accepts its own type, and that each accessor reads a missing member as `None`.
macro_rules! check_views {
    ($($view:ident: $($accessor:ident)*;)*) => {$(
        let element = Element::new($view::schema().type_chain(), vec![]);
        let view = $view::of(&element.base).unwrap();
        $(assert!(view.$accessor().unwrap().is_none());)*
    )*};
}

#[test]
fn standard_elements() {
    check_views! {
        Level: name elevation;
        Wall: base_line height level;
        Floor: outline voids level;
        Ceiling: outline voids;
        Roof: outline voids level;
        Opening: outline;
        Room: base_point name number level height outline voids area volume;
        Topography: base_geometry;
        Beam: base_line level;
        Column: base_line level;
        Brace: base_line;
        Duct: base_curve width height diameter length velocity;
        Pipe: base_curve diameter length;
        DataObject: name properties;
        RevitLevel: elevation create_view reference_only parameters element_id;
        RevitWall: height family family_type top_level base_offset top_offset flipped structural parameters element_id;
        RevitFloor: outline family family_type structural slope slope_direction parameters element_id;
        RevitBeam: base_line family family_type parameters element_id;
        RevitColumn: family family_type top_level base_offset top_offset facing_flipped hand_flipped rotation is_slanted;
        RevitInstance: level facing_flipped hand_flipped mirrored parameters element_id;
        RevitElementType: family family_type category;
        RevitSymbolElementType: family placement_type;
        RevitParameter: name value internal_name is_shared is_read_only is_type_parameter;
    }
    assert_eq!(AnyInstance::TYPE_NAME, "Objects.Other.Instance");
}
