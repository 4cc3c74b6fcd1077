//! Scripts that read drawings.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use scadkit::objects::Units;
use scadkit::{Loader, Memory, Message, Structure, World};

const LOGO: &str = r#"<svg viewBox="0 0 20 20">
    <rect id="bar" x="2" width="10" height="5"/><circle id="dot" r="1"/><text id="motto">Hello</text>
</svg>"#;

const PLAN: &str = "0 SECTION 2 HEADER 9 $INSUNITS 70 1 0 ENDSEC 0 SECTION 2 ENTITIES
    0 LWPOLYLINE 8 plate 70 1 10 2 20 0 10 6 20 0 10 6 20 3 10 2 20 3
    0 CIRCLE 8 7 10 20 20 0 40 5
    0 LINE 8 mark 10 0 20 4 11 9 21 4  0 LINE 8 mark 10 3 20 0 11 3 21 9
    0 DIMENSION 1 width 70 0 13 2 23 0 14 6 24 3
    0 DIMENSION 1 diagonal 70 1 13 2 23 0 14 6 24 3
    0 ENDSEC 0 EOF";

const WEDGE: &str = "solid wedge
    facet normal 0 0 0 outer loop vertex 0 0 0 vertex 0 4 0 vertex 2 0 0 endloop endfacet
    facet normal 0 0 0 outer loop vertex 0 0 0 vertex 2 0 0 vertex 0 0 6 endloop endfacet
    facet normal 0 0 0 outer loop vertex 2 0 0 vertex 0 4 0 vertex 0 0 6 endloop endfacet
    facet normal 0 0 0 outer loop vertex 0 0 0 vertex 0 0 6 vertex 0 4 0 endloop endfacet
endsolid";

#[derive(Clone, Default)]
struct Run {
    /// The lowest corner, then the highest.
    bounds: Vec<f64>,
    echoes: Vec<String>,
    warnings: Vec<String>,
    reads: Vec<PathBuf>,
}

struct Watched(Memory, Arc<Mutex<Run>>);

impl World for Watched {
    fn locate(&self, path: &Path) -> Option<PathBuf> {
        self.0.locate(path)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.1.lock().unwrap().reads.push(path.to_owned());
        self.0.read(path)
    }
}

fn run(script: &str) -> Run {
    let files = Memory::default()
        .file("main.scad", script)
        .file("logo.svg", LOGO)
        .file("plan.dxf", PLAN.split_whitespace().collect::<Vec<_>>().join("\n"))
        .file("broken.dxf", "0\nSECTION\nwhat\n")
        .file("wedge.dat", WEDGE);
    let run = Arc::new(Mutex::new(Run::default()));
    let log = Arc::clone(&run);
    let loader =
        Loader::new().world(Watched(files, Arc::clone(&run))).on_message(move |message| match message {
            Message::Echo(text) => log.lock().unwrap().echoes.push(text),
            Message::Warning(warning) => log.lock().unwrap().warnings.push(warning.to_string()),
            _ => {}
        });
    let model = loader.open("main.scad").unwrap().model(Structure::Kept).ok();
    let bounds = model.and_then(|model| model.resolve(Units::Millimeters).bounds());
    let corners = bounds.iter().flat_map(|bounds| [bounds.min, bounds.max]).flatten();
    Run { bounds: corners.map(|x| (x * 100.0).round() / 100.0).collect(), ..run.lock().unwrap().clone() }
}

#[track_caller]
fn assert_bounds(script: &str, expected: [f64; 6]) {
    let run = run(script);
    assert_eq!((run.bounds, run.warnings), (expected.to_vec(), vec![]));
}

#[test]
fn svg_takes_id_dpi_and_center() {
    assert_bounds(r#"import("logo.svg", id = "bar", dpi = 25.4);"#, [2., 15., 0., 12., 20., 0.]);
    assert_bounds(
        r#"import("logo.svg", id = "bar", dpi = 12.7, center = true);"#,
        [-10., -5., 0., 10., 5., 0.],
    );
}

#[test]
fn dxf_takes_layer_origin_scale_and_facets_but_not_its_own_units() {
    assert_bounds(r#"import("plan.dxf", "plate", origin = [2, 1], scale = 2);"#, [0., -2., 0., 8., 4., 0.]);
    assert_bounds(r#"import("plan.dxf", layer = 7, $fn = 3);"#, [17.5, -4.33, 0., 25., 4.33, 0.]);
    assert_bounds(r#"import("plan.dxf", "plate", center = true);"#, [-2., -1.5, 0., 2., 1.5, 0.]);
}

#[test]
fn deprecated_forms_still_run() {
    assert_bounds(r#"import_dxf(filename = "plan.dxf", layername = "plate");"#, [2., 0., 0., 6., 3., 0.]);
    assert_bounds(r#"import_stl("wedge.dat", center = true);"#, [-1., -2., -3., 1., 2., 3.]);
    for prefix in ["", "dxf_"] {
        let profile = r#"file = "plan.dxf", layer = "plate", origin = [1, 0]"#;
        assert_bounds(&format!("{prefix}linear_extrude({profile}, height = 2);"), [1., 0., 0., 5., 3., 2.]);
        assert_bounds(&format!("{prefix}rotate_extrude({profile}, $fn = 4);"), [-5., -5., 0., 5., 5., 3.]);
    }
}

#[test]
fn dimensions_and_crosses_are_measured() {
    let run =
        run(r#"echo(dxf_dim(file = "plan.dxf"), dxf_dim(file = "plan.dxf", name = "diagonal", scale = 2));
        echo(dxf_cross(file = "plan.dxf", layer = "mark", origin = [1, 1]));
        echo(dxf_dim(file = "plan.dxf", name = "depth"), dxf_cross(file = "plan.dxf", layer = "plate"));"#);
    assert_eq!(run.echoes, ["4, 10", "[2, 3]", "undef, undef"]);
    assert_eq!(run.warnings.len(), 2);
}

#[test]
fn what_is_left_out_is_warned_of() {
    assert!(run(r#"import("logo.svg");"#).warnings[0].contains("text"));
    assert!(run(r#"import("plan.dxf", "lid");"#).warnings[0].contains(r#"nothing has the layer "lid""#));
    assert!(run(r#"import("broken.dxf");"#).warnings[0].contains("line 3"));
}

#[test]
fn a_file_is_read_once_for_the_same_arguments() {
    let run =
        run(r#"for (x = [0:9], layer = ["plate", 7]) translate([30 * x, 0]) import("plan.dxf", layer);"#);
    assert_eq!(run.reads.iter().filter(|path| path.ends_with("plan.dxf")).count(), 2);
}
