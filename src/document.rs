//! A script that has been run, or a file that has been read.

use std::sync::Arc;

use scadkit_converters::{Camera, Format, Purpose, Viewport};
use scadkit_objects::{Members, Model, Value};

use crate::diagnostic::{Fault, Severity};
use crate::eval::{Evaluation, Settings, with_large_stack};
use crate::solid::exact::{Exact, Roundness};
use crate::solid::{Cache, Mesher};
use crate::source::Sources;
use crate::structure::{self, Builder, EvaluatedScript, Recipient, Structure};
use crate::summary::{Summary, summarize};
use crate::tree::Dimension;
use crate::{Error, Message, csg, native};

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
    /// The members that the root of every model gets.
    pub metadata: Members,
    /// Whether a script gives the shapes that it meant, in place of their facets.
    pub is_exact: bool,
    pub roundness: Roundness,
    /// The width of a cut, in millimetres.
    pub kerf: f64,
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

    /// Whether it is a script with parts that only steer a slicer, which may be why it is empty.
    pub fn has_slicer_volumes(&self) -> bool {
        self.script().is_some_and(Evaluation::has_roles)
    }

    /// The view that a script sets with `$vpr`, `$vpt` and `$vpd`.
    pub fn camera(&self) -> Option<Camera> {
        self.script()?.view().camera()
    }

    /// The view that OpenSCAD takes if a script sets any `$vp…` variable. The others have their defaults.
    pub fn viewport(&self) -> Option<Viewport> {
        self.script()?.view().viewport()
    }

    /// The script as OpenSCAD's `.csg`, which has its shapes and operations but no variables, modules or loops.
    /// A file that has been read has none. No solid is built.
    ///
    /// # Errors
    /// If the points and statements would pass the limit on vertices.
    pub fn csg(&mut self) -> Result<Option<String>, Error> {
        let Loaded::Script(script) = &mut self.contents else { return Ok(None) };
        let ((tree, root, _), limits, mut warnings) =
            (script.geometry_mut(), &self.options.settings.limits, vec![]);
        let text = with_large_stack(limits, || {
            let root = structure::without_roles(tree, root, "CSG", &mut warnings);
            csg::write(tree, root, limits)
        })?;
        for warning in warnings {
            (self.options.listener)(Message::Warning(self.resolve(warning, Severity::Warning)));
        }
        Ok(Some(text.map_err(|fault| self.resolve(fault, Severity::Error))?))
    }

    /// Describes the union of all shapes, unless it is empty. It does not repeat the messages that a model gives.
    /// With [`Loader::keep_geometry`](crate::Loader::keep_geometry), it shares that model's solids.
    ///
    /// # Errors
    /// If a solid cannot be built, or would pass a limit.
    pub fn summary(&mut self) -> Result<Option<Summary>, Error> {
        let listener = std::mem::replace(&mut self.options.listener, Arc::new(|_| ()));
        let model = self.build(Structure::Fused, Recipient::Any, false);
        self.options.listener = listener;
        let Loaded::Script(script) = &mut self.contents else { return Ok(summarize(&model?, None)) };
        let (tree, root, _) = script.geometry_mut();
        Ok(summarize(&model?, Some((&*tree, root))))
    }

    /// The structure that suits `format`: scripts are fused for printing and cutting, and all else is kept.
    pub fn structure_for(&self, format: &dyn Format) -> Structure {
        match format.purpose() {
            Purpose::PrintSolid if self.is_script() => Structure::Fused,
            Purpose::PrintParts | Purpose::Cut if self.is_script() => Structure::Depth(0),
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

    /// Sets one of the texts in [`METADATA`](scadkit_objects::printing::METADATA), such as `Designer`, whatever
    /// the script or the file says.
    pub fn set_metadata(&mut self, name: &str, text: impl Into<String>) {
        self.options.metadata.insert(name, text.into());
    }

    /// Makes a script give the circles, arcs and cylinders that it meant, in place of their facets. A 2D shape then
    /// has exact curves, and a solid is a [`Solid`](scadkit_objects::geometry::Solid).
    pub fn set_exact(&mut self, is_exact: bool) {
        self.options.is_exact = is_exact;
    }

    /// Sets the least `$fn` that stands for a circle in an [exact](Self::set_exact) model. By default it is 20.
    pub fn set_round_from(&mut self, sides: u32) {
        self.options.roundness = Roundness(sides);
    }

    /// Moves each closed 2D outline away from its material, by half of the width that a cut has.
    pub fn set_kerf(&mut self, millimeters: f64) {
        self.options.kerf = millimeters;
    }

    /// The model, with so much of its structure. An element without a display value gets the solid that its
    /// parameters describe. In a file, one whose parameters describe none gets a note. Negative parts are
    /// subtracted.
    ///
    /// # Errors
    /// If a solid cannot be built, or would pass a limit.
    pub fn model(&mut self, structure: Structure) -> Result<Model, Error> {
        self.build(structure, Recipient::Any, self.options.is_exact)
    }

    /// The [`model`](Self::model) that suits `format`. For a slicer, negative parts are left to be subtracted
    /// there. For CAD, it is always [exact](Self::set_exact).
    ///
    /// # Errors
    /// If a solid cannot be built, or would pass a limit.
    pub fn model_for(&mut self, format: &dyn Format, structure: Structure) -> Result<Model, Error> {
        let is_exact = self.is_exact_for(format);
        if format.purpose() != Purpose::PrintParts {
            return self.build(structure, Recipient::Any, is_exact);
        }
        let model = self.build(structure, Recipient::Slicer, is_exact)?;
        self.note_lost_colors()?;
        Ok(model)
    }

    fn is_exact_for(&self, format: &dyn Format) -> bool {
        self.options.is_exact || format.purpose() == Purpose::Cad
    }

    fn build(&mut self, structure: Structure, recipient: Recipient, is_exact: bool) -> Result<Model, Error> {
        let Document { name, contents, options } = self;
        let (settings, limits) = (&options.settings, &options.settings.limits);
        let mesher = Mesher {
            cache: options.cache.as_deref(),
            limits,
            progress: &*options.progress,
            cancellation: &settings.cancellation,
        };
        let mut builder = Builder::new(&mesher, structure, recipient, settings.tolerance);
        let exact = is_exact.then(|| Exact::new(options.roundness, settings.units));
        let built = with_large_stack(limits, || {
            if let Loaded::Read(model) = &mut *contents {
                let (notes, warnings) = structure::complete(model, settings.tolerance, &mesher)?;
                notes.into_iter().map(Message::Note).for_each(&*options.listener);
                let warnings =
                    warnings.into_iter().map(|it| it.resolve(Severity::Warning, &Sources::default()));
                warnings.map(Message::Warning).for_each(&*options.listener);
                *contents = Loaded::Model(model.clone());
            }
            let model = match &mut *contents {
                Loaded::Script(script) => {
                    let (tree, root, parameters) = script.geometry_mut();
                    let Settings { units, lazy_union, .. } = *settings;
                    let (exact, registry) = (exact.as_ref(), settings.registry.as_ref());
                    builder.script(
                        tree,
                        EvaluatedScript {
                            root,
                            name,
                            parameters,
                            lazy_union,
                            exact,
                            keeps_order: false,
                            units,
                            registry,
                        },
                    )
                }
                Loaded::Read(model) | Loaded::Model(model) => builder.model(model),
            };
            // Exact shapes fall back to facets when a step fails, so a cancelled build may yet give a model.
            settings.cancellation.check()?;
            Ok::<_, Fault>(structure::with_members(
                builder.with_kerf(model?, options.kerf, matches!(contents, Loaded::Script(_)))?,
                &options.metadata,
            )?)
        })?;

        let Builder { warnings, mut notes, .. } = builder;
        if let Some((exact, script)) = exact.zip(self.script()) {
            notes.extend(structure::faceting_notes(&exact.into_faceting(), script.sources()));
        }
        let model = built.map_err(|fault| self.resolve(fault, Severity::Error))?;
        for warning in warnings {
            (self.options.listener)(Message::Warning(self.resolve(warning, Severity::Warning)));
        }
        notes.into_iter().map(Message::Note).for_each(&*self.options.listener);
        Ok(model)
    }

    /// OpenSCAD shows some colours that no printed part has, such as those on the faces of a cut.
    fn note_lost_colors(&mut self) -> Result<(), Error> {
        let Loaded::Script(script) = &mut self.contents else { return Ok(()) };
        let (tree, root, _) = script.geometry_mut();
        let found = with_large_stack(&self.options.settings.limits, || structure::lost_colors(tree, root))?;
        for fault in found {
            let found = self.resolve(fault, Severity::Warning);
            let place = found.location().map(|at| format!("{}:{}: ", at.file(), at.line()));
            (self.options.listener)(Message::Note(place.unwrap_or_default() + found.message()));
        }
        Ok(())
    }

    /// A model for each `part()`, or if there is none, for each top-level definition; and one more for
    /// any shapes that are left. The root of each is a collection with its name.
    ///
    /// A part is given once, in its own coordinates. With [`Structure::Disjoint`] it is given for each
    /// placement, in place, since the parts then fit into each other. Each of its colours, and each part inside
    /// it, then has a model of its own.
    ///
    /// # Errors
    /// If a solid cannot be built, or would pass a limit.
    pub fn split(&mut self, structure: Structure) -> Result<Vec<Model>, Error> {
        self.pieces(structure, Recipient::Any, self.options.is_exact)
    }

    /// The models of [`split`](Self::split) that suit `format`, as for [`model_for`](Self::model_for). Negative
    /// parts are subtracted all the same.
    ///
    /// # Errors
    /// If a solid cannot be built, or would pass a limit.
    pub fn split_for(&mut self, format: &dyn Format, structure: Structure) -> Result<Vec<Model>, Error> {
        if format.purpose() == Purpose::PrintParts {
            let pieces = self.pieces(structure, Recipient::SlicerInPieces, self.options.is_exact)?;
            return self.note_lost_colors().map(|()| pieces);
        }
        let pieces = self.pieces(structure, Recipient::Any, self.is_exact_for(format))?;
        if structure != Structure::Disjoint || format.name() != "stl" {
            return Ok(pieces);
        }
        // Each colour is a file, so STL loses none, and must not say that it does.
        let plain = |piece| structure::without_materials(piece, self.options.settings.limits.triangles);
        pieces
            .iter()
            .map(|it| plain(it).map_err(|error| self.resolve(error.into(), Severity::Error).into()))
            .collect()
    }

    fn pieces(
        &mut self,
        structure: Structure,
        recipient: Recipient,
        is_exact: bool,
    ) -> Result<Vec<Model>, Error> {
        let (whole, each) = match (structure, self.levels_above_pieces(is_exact)) {
            (Structure::Disjoint, _) => (structure, Structure::Kept),
            // Regions and exact solids are not united once they are in a model, so that has to happen before it is
            // split.
            (Structure::Depth(levels), Some(above)) => {
                (Structure::Depth(levels.saturating_add(above)), Structure::Kept)
            }
            (Structure::Fused, Some(above)) => (Structure::Depth(above), structure),
            _ => (Structure::Kept, structure),
        };
        let model = self.build(whole, recipient, is_exact)?;
        let (is_disjoint, limit) = (structure == Structure::Disjoint, self.options.settings.limits.triangles);
        let mut pieces =
            model.check_contents(limit).and_then(|()| structure::split(&model, &self.name, is_disjoint));
        if is_disjoint {
            let by_color = |piece| structure::split_colors(piece, limit);
            pieces = pieces
                .and_then(|it| it.into_iter().map(by_color).collect::<Result<Vec<_>, _>>())
                .map(|it| it.concat());
        }
        let pieces = pieces.map_err(|error| self.resolve(error.into(), Severity::Error))?;

        let options =
            BuildOptions { metadata: structure::metadata(&model), kerf: 0.0, ..self.options.clone() };
        let fitted = |piece: Model| {
            let is_one_mesh = piece.counts().meshes == 1 && piece.counts().instances == 0;
            let mut piece =
                Document { name: String::new(), contents: Loaded::Model(piece), options: options.clone() };
            piece.model(if is_one_mesh { Structure::Kept } else { each })
        };
        pieces.into_iter().map(fitted).collect()
    }

    /// For a 2D or an exact script, how many levels of instances must be kept so that it can still be split.
    fn levels_above_pieces(&mut self, is_exact: bool) -> Option<usize> {
        let Loaded::Script(script) = &mut self.contents else { return None };
        let (tree, root, _) = script.geometry_mut();
        let traits = tree.traits(root);
        (is_exact || traits.dimension == Some(Dimension::Flat)).then_some(usize::from(!traits.has_names))
    }

    fn script(&self) -> Option<&Evaluation> {
        if let Loaded::Script(script) = &self.contents { Some(script) } else { None }
    }

    fn resolve(&self, fault: Fault, severity: Severity) -> crate::Diagnostic {
        fault.resolve(severity, self.script().map_or(&Sources::default(), Evaluation::sources))
    }
}
