//! SVG, read as a viewer shows it.
#![cfg(feature = "faithful-svg")]

use std::f64::consts::PI;

use scadkit_converters::{DrawingOptions, Input, Limit, ReadError, ReadOptions, WriteOptions, format_named};
use scadkit_objects::geometry::{AnyCurve, Geometry, HasLength};
use scadkit_objects::{Collection, Color, Definitions, Model, Object, Region, RenderMaterial, Units};

const MM: Units = Units::Millimeters;

struct Drawing {
    model: Model,
    notes: String,
}

fn try_read(text: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Drawing, ReadError> {
    let mut options = ReadOptions::default();
    options.drawing = DrawingOptions::faithful();
    set(&mut options);
    let reading = format_named("svg").unwrap().read(Input::new(text.as_bytes()), &options)?;
    let notes: Vec<_> = reading.notes.iter().map(ToString::to_string).collect();
    Ok(Drawing { model: reading.model, notes: notes.join("\n") })
}

fn svg(attributes: &str, body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:i="http://www.inkscape.org/namespaces/inkscape"
        {attributes}>{body}</svg>"#
    )
}

/// A page of 100 by 100 millimetres.
fn page(body: &str) -> String {
    svg(r#"width="100mm" height="100mm" viewBox="0 0 100 100""#, body)
}

fn read(text: &str) -> Drawing {
    try_read(text, |_| {}).unwrap()
}

fn drawn(body: &str) -> Drawing {
    read(&page(body))
}

fn outlined(body: &str) -> Drawing {
    try_read(&page(body), |it| it.drawing.outline_strokes = true).unwrap()
}

fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn curve(object: &Object) -> AnyCurve {
    match Geometry::of(object, MM).unwrap() {
        Some(Geometry::Curve(curve)) => curve,
        other => panic!("{other:?} is no curve"),
    }
}

fn kind(curve: &AnyCurve) -> String {
    match curve {
        AnyCurve::Polycurve(chain) => chain.segments().iter().map(kind).collect::<Vec<_>>().join("+"),
        other => format!("{other:?}").split('(').next().unwrap().to_owned(),
    }
}

impl Drawing {
    fn area(&self) -> f64 {
        rounded(self.model.resolve(MM).meshes().map(|placed| placed.object.area()).sum())
    }

    /// Left, bottom, right and top.
    fn bounds(&self) -> [f64; 4] {
        let bounds = self.model.resolve(MM).bounds().unwrap();
        [bounds.min[0], bounds.min[1], bounds.max[0], bounds.max[1]].map(rounded)
    }

    /// The regions and curves, in order.
    fn objects(&self) -> Vec<&Object> {
        let (mut walk, mut objects) = (self.model.resolve(MM), vec![]);
        while let Some(placed) = walk.next() {
            if !matches!(placed.object, Object::Collection(_)) {
                objects.push(placed.object);
                walk.skip_contents();
            }
        }
        objects
    }

    /// Each region as its colour and the kinds of its curves, and each curve with its length and width too.
    fn summary(&self) -> Vec<String> {
        let describe = |object: &Object| {
            let color = object.base().material.as_ref().map_or("plain".into(), |it| it.diffuse.to_string());
            if let Object::Region(region) = object {
                assert_eq!(region.display[0].base().material, region.base.material);
                let kinds = [&region.outline].into_iter().chain(&region.voids).map(|it| kind(&curve(it)));
                return format!("{color} in {}", kinds.collect::<Vec<_>>().join(" less "));
            }
            let (curve, width) = (curve(object), object.base().members.get("strokeWidth").unwrap());
            format!(
                "{color} {} {} by {}",
                kind(&curve),
                rounded(curve.length()),
                rounded(width.as_f64().unwrap())
            )
        };
        self.objects().into_iter().map(describe).collect()
    }

    fn layers(&self) -> Vec<&str> {
        let names = self.model.resolve(MM).skip(1).filter_map(|placed| match placed.object {
            Object::Collection(layer) => Some(layer.name.as_str()),
            _ => None,
        });
        names.collect()
    }
}

#[test]
fn a_cut_file_gives_curves_in_their_colours() {
    let body = r##"<rect fill="none" stroke="#ff0000" stroke-width="0.1" width="40" height="40"/>
        <circle fill="none" stroke="#ff0000" stroke-width="0.1" cx="20" cy="20" r="5"/>
        <path fill="none" stroke="#0000ff" stroke-width="0.1" d="M5 5H35"/>"##;
    let drawing = read(&svg(r#"width="40mm" height="40mm" viewBox="0 0 40 40""#, body));
    let expected = ["#ff0000 Polyline 160 by 0.1", "#ff0000 Circle 31.42 by 0.1", "#0000ff Line 30 by 0.1"];
    assert_eq!((drawing.summary(), drawing.notes.as_str()), (expected.map(String::from).into(), ""));
    assert!(matches!(curve(drawing.objects()[1]), AnyCurve::Circle(it) if it.radius() == 5.0));
}

#[test]
fn a_stroke_is_a_curve_or_the_area_that_it_covers() {
    let frame = r#"<rect x="10" y="10" width="80" height="80" fill="none" stroke="black" stroke-width="2"/>"#;
    let bar = r#"<g stroke="red" stroke-width="10"><line x1="0" y1="50" x2="100" y2="50"/></g>"#;
    assert_eq!(drawn(frame).summary(), ["#000000 Polyline 320 by 2"]);
    assert_eq!(drawn(bar).summary(), ["#ff0000 Line 100 by 10"]);
    assert_eq!([outlined(frame).area(), outlined(bar).area()], [640.0, 1000.0]);
}

#[test]
fn outlines_have_caps_joins_and_dashes() {
    for (attributes, area) in [
        (r#"d="M10 10h20" stroke-linecap="square""#, 44.0),
        (r#"d="M10 10h20" stroke-linecap="round""#, 40.0 + PI),
        (r#"d="M10 10h0" stroke-linecap="round""#, PI),
        (r#"d="M10 10h20v20""#, 80.0),
        (r#"d="M10 10h20v20" stroke-linejoin="bevel""#, 79.5),
        (r#"d="M10 10h20" stroke-dasharray="3 2""#, 24.0),
        (r#"d="M10 10h9" stroke-dasharray="0 5" stroke-linecap="round""#, 2.0 * PI),
        (r#"d="M10 10h20" transform="scale(1 3)""#, 120.0),
        // The pen is wider than this circle, and leaves no hole.
        (r#"d="M10 10a.5 .5 0 0 0 1 0a.5 .5 0 0 0-1 0z""#, 2.25 * PI),
    ] {
        let found =
            outlined(&format!(r#"<path fill="none" stroke="red" stroke-width="2" {attributes}/>"#)).area();
        assert!((found - area).abs() < 0.021, "{found}, not {area}: {attributes}");
    }
}

#[test]
fn curves_are_dashed_and_their_widths_scaled() {
    let line = |more: &str| drawn(&format!(r#"<path d="M0 9h8" stroke="red" {more}/>"#)).summary();
    assert_eq!(line(r#"stroke-dasharray="3 2""#), ["#ff0000 Line 3 by 1"; 2]);
    assert_eq!(line(r#"transform="scale(3)""#), ["#ff0000 Line 24 by 3"]);
    assert_eq!(
        line(r#"transform="scale(3)" vector-effect="non-scaling-stroke""#),
        ["#ff0000 Line 24 by 0.26"]
    );
}

#[test]
fn what_is_invisible_is_not_read() {
    let frame = r#"<path d="M0 0H100V100H0z" fill="none"/><rect x="10" y="10" width="10" height="10"/>"#;
    let hidden = r#"<rect width="10" height="10"/><rect visibility="hidden" x="20" width="20" height="20"/>
        <rect opacity="0" x="50" width="20" height="20"/>"#;
    let styled = r#"<style>.a{fill:#ff0000}.b{display:none}</style><rect class="a" width="10" height="10"/>
        <rect class="b" x="20" width="50" height="50"/>"#;
    assert_eq!([frame, hidden, styled].map(|body| drawn(body).area()), [100.0; 3]);
    assert_eq!(drawn(styled).summary(), ["#ff0000 in Polyline"]);
}

#[test]
fn fills_follow_their_rules_units_and_references() {
    assert_eq!(drawn(r#"<path d="M10 10H90V90" fill="red"/>"#).area(), 3200.0);
    assert_eq!(drawn(r#"<path d="M0 0H60V60H0z M30 30H90V90H30z"/>"#).area(), 6300.0);
    assert_eq!(drawn(r#"<path d="M0 0H60V60H0z M30 30H90V90H30z" fill-rule="evenodd"/>"#).area(), 5400.0);
    let in_units = r#"<rect x="10mm" y="10mm" width="30mm" height="20mm"/>"#;
    assert_eq!(read(&svg(r#"width="100mm" height="100mm""#, in_units)).area(), 600.0);
    let copies = r##"<rect id="a" width="10" height="10"/><use href="#a" x="20"/><use href="#b" x="40"/>
        <defs><rect id="b" width="10" height="10"/></defs>"##;
    assert_eq!(drawn(copies).area(), 300.0);
}

#[test]
fn the_page_gives_the_size_and_the_origin() {
    let square = r#"<rect width="96" height="96"/>"#;
    for attributes in [
        r#"width="96" height="96" viewBox="0 0 96 96""#,
        r#"width="96px" height="96px""#,
        r#"viewBox="0 0 96 96""#,
        r#"width="72pt" viewBox="0 0 96 96""#,
        "",
    ] {
        assert_eq!(read(&svg(attributes, square)).bounds(), [0.0, 0.0, 25.4, 25.4], "{attributes}");
    }
    let at_48_dpi = try_read(&svg(r#"viewBox="0 0 96 96""#, square), |it| it.drawing.dpi = 48.0);
    assert_eq!(at_48_dpi.unwrap().bounds(), [0.0, 0.0, 50.8, 50.8]);
    let nested = r#"<rect width="50" height="50"/>
        <svg x="60" width="10" height="10" viewBox="0 0 1 1"><rect width="1" height="1"/></svg>"#;
    assert_eq!(drawn(nested).bounds(), [0.0, 50.0, 70.0, 100.0]);
    let centered = r#"width="100mm" height="100mm" viewBox="-50 -50 100 100""#;
    let drawing = read(&svg(centered, r#"<rect x="-10" y="-10" width="20" height="20"/>"#));
    assert_eq!(drawing.bounds(), [40.0, 40.0, 60.0, 60.0]);
}

#[test]
fn objects_are_in_paint_order() {
    let drawing = drawn(
        r#"<rect width="90" height="90" fill="blue"/><g id="g1"><rect width="60" height="60" fill="red"/></g>
        <rect width="30" height="30" fill="yellow"/>"#,
    );
    assert_eq!(drawing.summary(), ["#0000ff in Polyline", "#ff0000 in Polyline", "#ffff00 in Polyline"]);
    assert_eq!(drawing.layers(), ["g1"]);
}

#[test]
fn a_gradient_gives_one_colour_and_an_unknown_colour_its_fallback() {
    let drawing = drawn(
        r##"<defs><linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="#c00"/>
        </linearGradient></defs><rect width="50" height="50" fill="url(#g)"/>
        <rect width="5" height="5" style="fill:blue;fill:color(display-p3 0 0 1)"/>
        <g fill="lime"><rect width="5" height="5" fill="#nonsense"/></g>"##,
    );
    assert_eq!(drawing.summary(), ["#ff0000 in Polyline", "#0000ff in Polyline", "#00ff00 in Polyline"]);
    assert!(drawing.notes.contains("gradients"), "{}", drawing.notes);
}

#[test]
fn curves_stay_exact_unless_they_cross() {
    for (body, kinds) in [
        (r#"<circle cx="33.3" cy="20.7" r="0.9"/>"#, "Circle"),
        (r#"<circle cx="9" cy="20" r="5" transform="rotate(-17) scale(2)"/>"#, "Circle"),
        (r#"<circle cx="9" cy="20" r="5" transform="skewX(20)"/>"#, "Ellipse"),
        (r#"<ellipse cx="50" cy="50" rx="30" ry="7"/>"#, "Ellipse"),
        (r#"<path d="M10 10h20a5 5 0 0 1 0 10h-20a5 5 0 0 1 0-10z"/>"#, "Line+Arc+Line+Arc"),
        (r#"<path d="M50 50a20 9 30 1 1 10 10z"/>"#, "Ellipse+Line"),
        (r#"<path d="M0 50C30 90 70 90 100 50Q50 0 0 50"/>"#, "Nurbs"),
        (r#"<path d="M0 0h40v40h-40z M15 20a5 5 0 0 0 10 0a5 5 0 0 0-10 0"/>"#, "Polyline less Circle"),
        (r#"<path d="M0 0h20v40h-20z M15 20a5 5 0 0 1 10 0a5 5 0 0 1-10 0"/>"#, "Polyline"),
    ] {
        assert_eq!(drawn(body).summary(), [format!("#000000 in {kinds}")], "{body}");
    }
    assert!((drawn(r#"<circle cx="50" cy="50" r="10"/>"#).area() - 100.0 * PI).abs() < 0.02);
    assert_eq!(
        drawn(r#"<path d="M50 50a20 10 0 0 1-20 10" stroke="red" fill="none"/>"#).bounds(),
        [30., 40., 50., 50.]
    );
}

#[test]
fn scripts_get_polygons_by_the_facets() {
    let corners = |facets: f64| {
        let set = |it: &mut ReadOptions| (it.drawing.outline_strokes, it.drawing.facets) = (true, facets);
        let drawing = try_read(&page(r#"<circle cx="50" cy="50" r="10"/>"#), set).unwrap();
        drawing.model.resolve(MM).polylines().map(|it| it.object.points().len()).sum::<usize>()
    };
    assert_eq!([corners(0.0), corners(90.0)], [40, 90]);
}

#[test]
fn clipping_paths_and_masks_cut_fills_and_strokes() {
    let clipped = |shape: &str| {
        let clip = r#"<clipPath id="c"><rect width="10" height="20" transform="translate(10)"/></clipPath>"#;
        drawn(&format!(r##"{clip}<g clip-path="url(#c)">{shape}</g>"##))
    };
    assert_eq!(clipped(r#"<rect width="15" height="50"/>"#).area(), 100.0);
    assert_eq!(clipped(r#"<circle cx="15" cy="5" r="5"/>"#).summary(), ["#000000 in Circle"]);
    assert_eq!(clipped(r#"<path d="M0 5h50" stroke="red"/>"#).summary(), ["#ff0000 Polyline 10 by 1"]);
    let masked = drawn(
        r##"<mask id="m"><rect width="20" height="20" fill="white"/><rect width="5" height="5"/></mask>
        <rect width="50" height="50" mask="url(#m)"/>"##,
    );
    assert_eq!((masked.area(), masked.notes.as_str()), (375.0, "approximated: masks (by sharp edges)"));
}

#[test]
fn layers_and_ids_are_selected_even_if_hidden() {
    let text = page(
        r#"<g i:groupmode="layer" i:label="cut"><rect width="10" height="10"/></g>
        <g i:groupmode="layer" i:label="mark" style="display:none" transform="translate(20)">
            <rect id="a" width="2" height="2"/><rect width="3" height="1" x="5"/></g>"#,
    );
    let select = |layer: Option<&str>, id: Option<&str>, center| {
        let (layer, id) = (layer.map(String::from), id.map(String::from));
        try_read(&text, |it| (it.drawing.layer, it.drawing.id, it.drawing.center) = (layer, id, center))
            .unwrap()
    };
    assert_eq!(select(None, None, false).layers(), ["cut"]);
    assert_eq!(select(Some("mark"), None, false).area(), 7.0);
    assert_eq!(select(None, Some("a"), false).bounds(), [20.0, 98.0, 22.0, 100.0]);
    assert_eq!(select(Some("mark"), Some("a"), true).bounds(), [-1.0, -1.0, 1.0, 1.0]);
    assert_eq!(select(Some("cut"), Some("a"), false).notes, r#"nothing has the id "a" and the layer "cut""#);
}

#[test]
fn our_own_files_read_back_in_place_and_are_not_cut_twice() {
    let square =
        |x: f64| Region::from_polygon(&[[x, -7.5], [x + 4.0, -7.5], [x + 4.0, 2.5], [x, 2.5]], &[]).unwrap();
    let mut red = square(30.25);
    red.base.material = Some(RenderMaterial::new("", Color::rgb(255, 0, 0)).into());
    let root = Collection::new("plate", vec![square(-12.0).into(), red.into()]);
    let (model, mut bytes) = (Model::new(root, Definitions::new()).unwrap(), Vec::new());
    format_named("svg").unwrap().write(&model, &mut bytes, &WriteOptions::default()).unwrap();
    let drawing = read(str::from_utf8(&bytes).unwrap());
    assert_eq!(drawing.summary(), ["plain in Polyline", "#ff0000 in Polyline"]);
    assert_eq!((drawing.bounds(), drawing.notes.as_str()), ([-12.0, -7.5, 34.25, 2.5], ""));
}

#[test]
fn our_closed_hairlines_are_regions_and_our_open_ones_curves() {
    let hairline = |color, data| {
        format!(r#"<path class="hairline" fill="none" stroke="{color}" stroke-width="0.025" d="{data}"/>"#)
    };
    let body = [hairline("#000000", "M0-9h9v9h-9ZM1-2h1v1h-1Z"), hairline("#ff0000", "M0-4h9")].concat();
    let mark = r#"<svg id="origin" width="1mm" height="1mm" viewBox="0 1 1 1"/>"#;
    let drawing = read(&svg(r#"width="9mm" height="9mm" viewBox="0 -9 9 9""#, &(body + mark)));
    assert_eq!(drawing.summary(), ["plain in Polyline less Polyline", "#ff0000 Line 9 by 0.03"]);
}

#[test]
fn what_is_left_out_or_approximated_is_named() {
    let square = r#"<rect width="9" height="9"/>"#;
    for (body, named) in [
        (r#"<image href="photo.png" width="9" height="9"/>"#, "images"),
        (r#"<use href="other.svg#a"/>"#, "<use> of what is not in the file"),
        ("<style>@import 'other.css';</style>", "style sheets in other files"),
        (r#"<text y="9">A</text>"#, "text, since the reader was given no fonts"),
        (&format!(r#"<g opacity=".5">{square}{square}</g>"#), "the opacity of groups"),
        (&format!(r#"<g filter="blur(1)">{square}</g>"#), "filters"),
        (
            &format!(
                r##"<pattern id="p" width="1" height="1">{square}</pattern><g fill="url(#p)">{square}</g>"##
            ),
            "patterns",
        ),
        (&format!(r#"<g transform="translate(200)">{square}</g>"#), "beyond the page"),
        (r#"<path d="M0 0H9V9 L oops"/>"#, "line 2: the `d` of"),
        (r#"<rect width="9" height="9" fill="var(--ink)"/>"#, "the `fill` of"),
    ] {
        let notes = drawn(body).notes;
        assert!(notes.contains(named), "{body}: {notes}");
    }
}

#[test]
fn limits_hold() {
    let limit = |body: &str| {
        let low = |it: &mut ReadOptions| (it.limits.triangles, it.limits.repeated_values) = (1_000, 10_000);
        try_read(&page(body), low).err().and_then(|error| error.limit())
    };
    let levels = |level: fn(usize) -> String| (0..20).map(level).collect::<String>();
    let copies = levels(|n| format!(r##"<g id="a{n}"><use href="#a{0}"/><use href="#a{0}"/></g>"##, n + 1));
    let markers = levels(|n| {
        let rule = format!("<style>.m{n} {{ marker: url(#m{}) }}</style>", n + 1);
        format!(r#"{rule}<marker id="m{n}"><path class="m{n}" d="M0 0h1v1h1v1"/></marker>"#)
    });
    assert_eq!([limit(&copies), limit(&markers)], [Some(Limit::RepeatedValues); 2]);
    assert_eq!(limit(&("<g>".repeat(300) + &"</g>".repeat(300))), Some(Limit::Nesting));
    assert_eq!(
        drawn(&("<g>".repeat(250) + r#"<rect width="1" height="1"/>"# + &"</g>".repeat(250))).area(),
        1.0
    );
    assert_eq!(limit(r#"<path d="M0 0h99" stroke="red" stroke-dasharray=".001"/>"#), Some(Limit::Triangles));
    assert_eq!(limit(&r#"<circle r="40"/>"#.repeat(9)), Some(Limit::Triangles));
}

#[test]
fn a_circle_of_references_is_refused() {
    let clip =
        |n: usize| format!(r##"<clipPath id="c{n}" clip-path="url(#c{})"><rect/></clipPath>"##, (n + 1) % 3);
    let error = try_read(&page(&(0..3).map(clip).collect::<String>()), |_| {}).err().unwrap();
    assert_eq!(error.to_string(), "line 2: in <clipPath>, the references lead back to this element");
}
