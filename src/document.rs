//! A script that has been run, or a file that has been read.

use std::sync::Arc;

use scadkit_converters::{Camera, Format, Purpose};
use scadkit_objects::{Model, Value};

use crate::diagnostic::{Fault, Severity};
use crate::eval::{Evaluation, Settings, with_large_stack};
use crate::solid::{Cache, Mesher};
use crate::source::Sources;
use crate::structure::{self, EvaluatedScript, Structure};
use crate::{Error, Message, native};

/// A script that has been run, or a file that has been read.
pub struct Document {
    pub(crate) name: String,
    pub(crate) contents: Loaded,
    pub(crate) options: BuildOptions,
}

/// What a document takes over from its loader, to build its model with.
#[derive(Clone)]
pub(crate) struct BuildOptions {
    pub listener: Arc<dyn Fn(Message) + Send + Sync>,
    pub progress: Arc<dyn Fn(usize, usize) + Send + Sync>,
    pub cache: Option<Arc<Cache>>,
    pub settings: Settings,
}

pub(crate) enum Loaded {
    Script(Box<Evaluation>),
    /// A model as it was read, whose elements may lack their solids.
    Read(Model),
    Model(Model),
}

impl Document {
    /// Whether it is a script.
    pub fn is_script(&self) -> bool {
        self.script().is_some()
    }

    /// The selected field as data, unless it is a shape. An object gives its fields.
    pub fn data(&self) -> Option<Value> {
        self.script()?.data().map(Value::from)
    }

    /// Whether it has any shapes, though they may yet come out empty.
    pub fn has_geometry(&self) -> bool {
        self.script().is_none_or(Evaluation::has_geometry)
    }

    /// Whether it is a script whose own files mention `$preview`, which may be why it is empty.
    pub fn mentions_preview(&self) -> bool {
        let mut own =
            self.script().into_iter().flat_map(|script| script.sources().iter()).filter(|it| !it.in_library);
        own.any(|source| source.text.contains("$preview"))
    }

    /// The view that a script sets with `$vpr`, `$vpt` and `$vpd`.
    pub fn camera(&self) -> Option<Camera> {
        self.script()?.camera()
    }

    /// The structure that suits `format`: scripts are fused for printing, and all else is kept.
    pub fn structure_for(&self, format: &dyn Format) -> Structure {
        match format.purpose() {
            Purpose::PrintSolid if self.is_script() => Structure::Fused,
            Purpose::PrintParts if self.is_script() => Structure::Depth(0),
            _ => Structure::Kept,
        }
    }

    /// Checks that `format` would leave out no element for want of a solid. [`Outputs`](crate::Outputs)
    /// checks that too, but cannot tell once the model is fused or flat, since it then has no elements.
    ///
    /// # Errors
    /// If the format holds only geometry, and an element has neither a display value nor all its sizes.
    pub fn check_for(&self, format: &dyn Format) -> Result<(), Error> {
        let Settings { tolerance, limits, .. } = &self.options.settings;
        match &self.contents {
            Loaded::Read(model) | Loaded::Model(model) if format.needs_solids() => {
                Ok(native::check_solids(model, *tolerance, limits)
                    .map_err(|it| self.resolve(it, Severity::Error))?)
            }
            _ => Ok(()),
        }
    }

    /// The model, with so much of its structure. An element without a display value gets the solid that its
    /// parameters describe. In a file, one whose parameters describe none gets a note.
    ///
    /// # Errors
    /// If a solid cannot be built, or would pass a limit.
    pub fn model(&mut self, structure: Structure) -> Result<Model, Error> {
        let Document { name, contents, options } = self;
        let (settings, limits) = (&options.settings, &options.settings.limits);
        let builder = Mesher { cache: options.cache.as_deref(), limits, progress: &*options.progress };
        let built = with_large_stack(limits, || {
            if let Loaded::Read(model) = &mut *contents {
                let (notes, warnings) = structure::complete(model, settings.tolerance, &builder)?;
                notes.into_iter().map(Message::Note).for_each(&*options.listener);
                let warnings =
                    warnings.into_iter().map(|it| it.resolve(Severity::Warning, &Sources::default()));
                warnings.map(Message::Warning).for_each(&*options.listener);
                *contents = Loaded::Model(model.clone());
            }
            let (model, warnings) = match &mut *contents {
                Loaded::Script(script) => {
                    let (tree, root, parameters) = script.geometry_mut();
                    let (units, registry) = (settings.units, settings.registry.as_ref());
                    let script = EvaluatedScript { root, name, parameters, units, registry };
                    structure::assemble(tree, &script, structure, &builder)?
                }
                Loaded::Read(model) | Loaded::Model(model) => {
                    structure::restructure(model, structure, settings.tolerance, &builder)?
                }
            };
            let model = if structure == Structure::Flat { model.flatten(limits.triangles)? } else { model };
            Ok::<_, Fault>((model, warnings))
        })?;

        let (model, warnings) = built.map_err(|fault| self.resolve(fault, Severity::Error))?;
        for warning in warnings {
            (self.options.listener)(Message::Warning(self.resolve(warning, Severity::Warning)));
        }
        Ok(model)
    }

    /// A model for each `part()`, or if there is none, for each top-level definition; and one more for
    /// any shapes that are left. The root of each is a collection with its name.
    ///
    /// A part is given once, in its own coordinates. With [`Structure::Disjoint`] it is given for each
    /// placement, in place, since the parts then fit into each other.
    ///
    /// # Errors
    /// If a solid cannot be built, or would pass a limit.
    pub fn split(&mut self, structure: Structure) -> Result<Vec<Model>, Error> {
        let (whole, each) = match structure {
            Structure::Disjoint => (structure, Structure::Kept),
            _ => (Structure::Kept, structure),
        };
        let model = self.model(whole)?;
        let checked = model.check_contents(self.options.settings.limits.triangles);
        let pieces = checked.and_then(|()| structure::split(&model, &self.name));
        let pieces = pieces.map_err(|error| self.resolve(error.into(), Severity::Error))?;
        let fitted = |piece: Model| match (each, piece.counts().meshes, piece.counts().instances) {
            (_, 1, 0) => Ok(piece),
            _ => Document {
                name: String::new(),
                contents: Loaded::Model(piece),
                options: self.options.clone(),
            }
            .model(each),
        };
        pieces.into_iter().map(fitted).collect()
    }

    fn script(&self) -> Option<&Evaluation> {
        if let Loaded::Script(script) = &self.contents { Some(script) } else { None }
    }

    fn resolve(&self, fault: Fault, severity: Severity) -> crate::Diagnostic {
        fault.resolve(severity, self.script().map_or(&Sources::default(), Evaluation::sources))
    }
}
