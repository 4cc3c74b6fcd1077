//! What the tests of scripts share.

use std::sync::{Arc, Mutex};

use scadkit::objects::{Mesh, Units};
use scadkit::{Diagnostic, Document, Error, Loader, Memory, Message, Model, Structure};

/// A script that has been run, with all that it said.
pub struct Run {
    pub document: Result<Document, Error>,
    messages: Arc<Mutex<Vec<Message>>>,
}

impl Run {
    pub fn of(script: &str) -> Run {
        Run::among(Memory::default(), script)
    }

    /// Runs `script` as `main.scad` among other files.
    pub fn among(files: Memory, script: &str) -> Run {
        Run::with(Loader::new().world(files.file("main.scad", script)))
    }

    pub fn with(loader: Loader) -> Run {
        let messages = Arc::<Mutex<Vec<Message>>>::default();
        let sink = messages.clone();
        let document = loader.on_message(move |message| sink.lock().unwrap().push(message)).open("main.scad");
        Run { document, messages }
    }

    pub fn echoes(&self) -> Vec<String> {
        if let Err(error) = &self.document {
            panic!("{error}");
        }
        let echo =
            |message: &Message| if let Message::Echo(text) = message { Some(text.clone()) } else { None };
        self.messages.lock().unwrap().iter().filter_map(echo).collect()
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let warning =
            |message: &Message| if let Message::Warning(it) = message { Some(it.clone()) } else { None };
        self.messages.lock().unwrap().iter().filter_map(warning).collect()
    }

    pub fn error(self) -> Diagnostic {
        match self.document.and_then(|mut document| document.model(Structure::Kept)) {
            Err(Error::Script(diagnostic)) => diagnostic,
            other => panic!("expected a script error, got {:?}", other.map(|model| model.counts())),
        }
    }

    pub fn model(&mut self, structure: Structure) -> Model {
        let document = self.document.as_mut().unwrap_or_else(|error| panic!("{error}"));
        document.model(structure).unwrap_or_else(|error| panic!("{error}"))
    }
}

/// What a script echoes, a line for each call.
pub fn echoes(script: &str) -> String {
    Run::of(script).echoes().join("\n")
}

/// Checks how each expression prints.
#[track_caller]
pub fn assert_values(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(echoes(&format!("echo({expression});")), *expected, "{expression}");
    }
}

pub fn model(script: &str) -> Model {
    Run::of(script).model(Structure::Kept)
}

pub fn world_meshes(model: &Model) -> Vec<Mesh> {
    model
        .resolve(Units::Millimeters)
        .meshes()
        .map(|placed| placed.object.transformed(&placed.transform).unwrap())
        .collect()
}

pub fn volume_of(model: &Model) -> f64 {
    world_meshes(model).iter().map(Mesh::volume).sum()
}

/// The script's fused solid, which has to be closed.
pub fn solid(script: &str) -> Mesh {
    let [mesh] = world_meshes(&Run::of(script).model(Structure::Fused))
        .try_into()
        .unwrap_or_else(|_| panic!("not one mesh: {script}"));
    assert!(mesh.is_closed(), "not closed: {script}");
    mesh
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, context: &str) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs().max(1.0), "{found}, not {expected}: {context}");
}

#[track_caller]
pub fn assert_volumes(cases: &[(&str, f64)]) {
    for (script, expected) in cases {
        assert_near(solid(script).volume(), *expected, script);
    }
}

#[track_caller]
pub fn assert_bounds(model: &Model, min: [f64; 3], max: [f64; 3]) {
    let bounds = model.resolve(Units::Millimeters).bounds().unwrap();
    for (found, expected) in bounds.min.into_iter().chain(bounds.max).zip(min.into_iter().chain(max)) {
        assert_near(found, expected, &format!("{bounds:?}"));
    }
}

/// `name×count` for each definition, in alphabetical order.
pub fn placements(model: &Model) -> String {
    let mut counts: Vec<_> = model
        .definitions_in_order()
        .map(|(id, it)| format!("{}×{}", it.name, model.placements(id)))
        .collect();
    counts.sort();
    counts.join(" ")
}
