//! Reads 3MF: objects become definitions, and components and build items their instances.

mod assemble;
mod labels;
mod link;
mod package;
mod painting;
mod part;
mod project;
mod properties;
mod settings;
mod surface;
mod volumes;
mod xml;

use scadkit_objects::{Collection, Color, Model};

use self::assemble::assemble;
use self::link::Build;
use self::package::Package;
use self::project::Project;
use crate::interface::notes::Losses;
use crate::{Input, Place, ReadError, ReadOptions, Reading};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let (mut package, mut losses) = (Package::open(input.bytes, options.limits)?, Losses::default());
    let build = Build::read(&mut package, &mut losses)?;
    if project::is_sliced(&package) && build.objects.iter().all(|object| object.resource.surface.is_empty()) {
        return Err(ReadError::invalid(
            Place::File,
            "the file was sliced and holds only G-code, no model; save it from the slicer as a project",
        ));
    }
    let project = Project::read(&mut package, &mut losses)?;
    let (elements, definitions) = assemble(&build, &project, &options.limits, &mut losses)?;

    let mut root = Collection::new(input.name, elements);
    root.base.units = Some(build.units);
    build.labels.put_on_root(&mut root);
    if !project.filaments.is_empty() {
        let text = |color: &Color| color.to_string().to_ascii_uppercase();
        root.base.members.insert("filaments", Vec::from_iter(project.filaments.iter().map(text)));
    }
    Ok(Reading { model: Model::new(root, definitions)?, notes: losses.not_read_from("3MF") })
}
