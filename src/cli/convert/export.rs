//! Writes a document to its outputs, whether it comes from a script, a file or a server.

use std::path::{Path, PathBuf};

use scadkit::converters::{Format, Limits, Purpose, Viewport, WriteOptions};
use scadkit::objects::Object;
use scadkit::objects::printing::SlicerVolume;
use scadkit::{Document, Error, Model, Structure};

use super::names::FileNames;
use super::settings::ExportSettings;
use super::target::{ScriptText, Target};
use super::{Batch, OutputOptions, StructureOptions};
use crate::cli::files::is_stream;
use crate::cli::input::check_not_empty;
use crate::cli::{Console, Failure};

/// The options that decide what is written.
pub struct Export<'a> {
    pub structure: &'a StructureOptions,
    pub output: &'a OutputOptions,
    pub limits: Limits,
    /// The field of the script that `-i` names.
    pub selection: Option<&'a str>,
    /// Whether the script runs several times, for its sets or its frames.
    pub is_series: bool,
    /// Whether `$preview` is true.
    pub is_preview: bool,
}

impl Export<'_> {
    /// Decides for each of `paths` what it will hold, and in which format.
    pub fn targets(&self, paths: &[PathBuf]) -> Result<Vec<Target>, Failure> {
        let targets = paths.iter().map(|path| Target::new(path, self.output.to.as_deref()));
        let targets = targets.collect::<Result<Vec<_>, _>>()?;
        if self.writes_several() && paths.iter().any(|path| is_stream(path)) {
            return Err(Failure::Usage(
                "--split, --all-sets and --animate write several files, which `-` cannot hold".into(),
            ));
        }
        Ok(targets)
    }

    /// Returns an empty batch. It will create the folders of `targets` if several files go into them.
    pub fn batch<'c>(&self, targets: &[Target], console: &'c Console) -> Batch<'c> {
        let mut batch = Batch::new(console);
        self.settings(targets).notes.into_iter().for_each(|note| batch.add_note(note));
        if self.writes_several() {
            targets.iter().filter_map(|target| target.path.parent()).for_each(|it| batch.add_folder(it));
        }
        batch
    }

    fn settings<'t>(&self, targets: impl IntoIterator<Item = &'t Target>) -> ExportSettings {
        ExportSettings::new(&self.output.printing.settings, &Vec::from_iter(targets))
    }

    fn writes_several(&self) -> bool {
        self.output.split || self.is_series
    }

    /// Adds the document to `batch`, once for each target that holds geometry, data or CSG. Returns the view of
    /// the last picture, if that was taken by OpenSCAD's rules.
    pub fn add(
        &self,
        document: &mut Document,
        targets: &[&Target],
        batch: &mut Batch,
    ) -> Result<Option<Viewport>, Failure> {
        let (mut options, settings) =
            (self.output.for_writers(self.limits), self.settings(targets.iter().copied()));
        (options.svg_paint, options.three_mf) = (settings.svg.clone(), settings.three_mf.clone());
        self.output.picture.apply(&mut options, document, self.is_preview);
        let mut viewport = None;
        self.output.printing.metadata.iter().for_each(|(name, text)| document.set_metadata(name, text));
        let is_exact = targets.iter().any(|target| self.output.shapes.is_exact_for(target.format));
        self.output
            .shapes
            .note_on_unused(document, is_exact)
            .into_iter()
            .for_each(|it| batch.console.message(it));
        // Targets share their models if they have the same structure, and agree in being exact or for a slicer.
        // Pieces are made for one format.
        let mut built = Vec::<(_, Vec<Model>)>::new();
        for target in targets.iter().filter(|target| target.text.is_none()) {
            let Some(format) = target.format.filter(|_| document.has_geometry() || document.data().is_none())
            else {
                batch.add_bytes(&self.data(document, target)?, &target.path)?;
                continue;
            };
            document.check_for(format)?;
            let structure = self.structure.chosen_for(document, format);
            self.output.shapes.apply(document, Some(format));
            let key = (
                structure,
                self.output.shapes.is_exact_for(Some(format)),
                format.purpose() == Purpose::PrintParts,
                self.output.split.then(|| format.name()),
            );
            let known = built.iter().position(|(known, _)| *known == key);
            if known.is_none() {
                built.push((key, self.models(document, format, structure)?));
            }
            let mut names = FileNames::default();
            for model in &built[known.unwrap_or(built.len() - 1)].1 {
                let path = self.path_for(model, target, &mut names);
                if target.has_format("png") {
                    viewport = self.add_picture(document, model, &path, format, options.clone(), batch)?;
                    continue;
                }
                check_not_empty(document, model)?;
                check_has_shapes(model, format)?;
                check_dimension(model, format)?;
                let recolored = if target.has_format("3mf") { settings.recolored(model) } else { Ok(None) };
                let recolored =
                    recolored.map_err(|cause| Error::Write { path: path.clone(), cause: cause.into() })?;
                batch.add_model(recolored.as_ref().unwrap_or(model), &path, format, &options)?;
            }
        }
        for target in targets.iter().filter(|target| target.text == Some(ScriptText::Csg)) {
            let problem = format!("`{}` can hold a script, but not a model", target.path.display());
            let text = document.csg()?.ok_or_else(|| Failure::unsuitable(problem, "write it as .scad"))?;
            batch.add_bytes(text.as_bytes(), &target.path)?;
        }
        Ok(viewport)
    }

    fn add_picture(
        &self,
        document: &Document,
        model: &Model,
        path: &Path,
        format: &dyn Format,
        mut options: WriteOptions,
        batch: &mut Batch,
    ) -> Result<Option<Viewport>, Failure> {
        let picture = &self.output.picture;
        // OpenSCAD draws an empty result, and an animation may well begin with one.
        match check_not_empty(document, model) {
            Ok(()) => check_has_shapes(model, format)?,
            Err(_) if picture.is_openscads || self.is_series => {
                batch.add_note("a picture is blank, because the script's result is empty")
            }
            Err(failure) => return Err(failure),
        }
        picture.note_on_unused(document).into_iter().for_each(|note| batch.add_note(note));
        let viewport = picture.viewport(document, model, &options);
        options.camera = viewport.map(Into::into).or(options.camera);
        batch.add_model(model, path, format, &options)?;
        Ok(viewport)
    }

    fn models(
        &self,
        document: &mut Document,
        format: &dyn Format,
        structure: Structure,
    ) -> Result<Vec<Model>, Failure> {
        let pieces = if self.output.split { document.split_for(format, structure)? } else { vec![] };
        if !pieces.is_empty() {
            return Ok(pieces);
        }
        Ok(vec![document.model_for(format, structure)?])
    }

    fn path_for(&self, model: &Model, target: &Target, names: &mut FileNames) -> PathBuf {
        let (Object::Collection(root), true) = (&**model.root(), self.output.split) else {
            return target.path.clone();
        };
        let prefix = if self.is_series { format!("{}-", target.stem()) } else { String::new() };
        target.with_stem(&(prefix + &names.claim(&root.name))).path
    }

    fn data(&self, document: &Document, target: &Target) -> Result<Vec<u8>, Failure> {
        let (path, selection) = (target.path.display(), self.selection.unwrap_or_default());
        match (document.data(), target.data_format) {
            (Some(value), Some(format)) => {
                Ok(format.encode(selection.rsplit('.').next().unwrap_or(selection), &value.to_json()))
            }
            (Some(_), None) => Err(Failure::unsuitable(
                format!("`{selection}` is data, which `{path}` cannot hold"),
                "write it as .json, .msgpack or .xml",
            )),
            (None, _) => Err(Failure::unsuitable(
                format!("`{path}` can hold data, but not geometry"),
                "choose a field that is data with -i NAME",
            )),
        }
    }
}

/// A format that holds only geometry would make an empty file of a model without any.
fn check_has_shapes(model: &Model, format: &dyn Format) -> Result<(), Failure> {
    let counts = model.counts();
    if !format.needs_solids()
        || counts.triangles + counts.curves + counts.point_sets + counts.exact_shapes > 0
    {
        return Ok(());
    }
    let owners = model.definitions_in_order().map(|(_, it)| &it.base).chain([model.root().base()]);
    let cause = if owners.into_iter().any(|it| it.members.get(SlicerVolume::MEMBER).is_some()) {
        "it has only negative parts, modifiers or support volumes, or those have cut everything away"
    } else if counts.objects > 1 + counts.meshes {
        "its objects hold only data, which `scadkit inspect` shows and JSON keeps"
    } else {
        "it is empty, or was cut short, or all that it holds is of a kind that is not read"
    };
    Err(Failure::unsuitable(format!("the input has no geometry for {}", format.name().to_uppercase()), cause))
}

fn check_dimension(model: &Model, format: &dyn Format) -> Result<(), Failure> {
    let counts = model.counts();
    let is_printed = matches!(format.purpose(), Purpose::PrintSolid | Purpose::PrintParts);
    if is_printed && counts.regions > 0 && counts.regions == counts.meshes {
        let problem = format!("the model is 2D, and {} needs a solid", format.name().to_uppercase());
        return Err(Failure::unsuitable(problem, "give it a height with `linear_extrude`"));
    }
    Ok(())
}
