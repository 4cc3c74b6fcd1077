//! Describes a model: its outline, its counts and its measures, as a whole and for each definition.

use scadkit_objects::{Counts, DefinitionId, Members, Model, Object, Source, Units};

use super::measure::{Measurer, Measures};
use super::outline::{OutlineNode, outline};
use super::prepare::{ReportError, ReportOptions, with_prepared};

/// The result of [`inspect()`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// The name of the root, if it is a collection that has one.
    pub name: Option<String>,
    /// The units of all lengths and volumes in the inspection, which are those of the model.
    pub units: Units,
    /// What the tessellated model would hold with all instances expanded.
    pub counts: Counts,
    /// The measures of the whole model.
    pub measures: Measures,
    /// The children of the root if it has a name, or else the root itself.
    pub outline: Vec<OutlineNode>,
    /// The definitions that are placed. Each comes before those that it uses.
    pub definitions: Vec<DefinitionSummary>,
}

/// The part of an [`Inspection`] that describes one definition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DefinitionSummary {
    /// The id of the definition in the inspected model.
    pub id: DefinitionId,
    /// The name of the definition.
    pub name: String,
    /// The arguments that the definition was made with.
    pub parameters: Members,
    /// The place in a script that made the definition.
    pub source: Option<Source>,
    /// How often the definition is placed, through all nesting. The count stops at `u64::MAX`.
    pub placements: u64,
    /// What one placement would hold with all instances expanded.
    pub counts: Counts,
    /// The measures of the definition, in its own coordinates.
    pub measures: Measures,
    /// The objects of the definition.
    pub outline: Vec<OutlineNode>,
}

impl Inspection {
    /// Returns how many triangles the root and the definitions store together.
    pub fn stored_triangles(&self) -> u64 {
        let in_definitions = self.definitions.iter().map(|it| it.measures.stored_triangles);
        in_definitions.fold(self.measures.stored_triangles, u64::saturating_add)
    }
}

/// Describes and measures a model.
///
/// ```
/// use scadkit::report::{self, OutlineItem, ReportOptions};
/// use scadkit::{Loader, Memory, Structure};
///
/// let script = "module peg() cube([1, 1, 5]); for (x = [0, 2, 4]) translate([x, 0]) peg();";
/// let model = Loader::new().world(Memory::default().file("row.scad", script)).open("row.scad")?.model(Structure::Kept)?;
///
/// let inspection = report::inspect(&model, &ReportOptions::default())?;
/// assert_eq!(inspection.measures.volume, 15.0);
/// assert_eq!((inspection.stored_triangles(), inspection.counts.triangles), (12, 36));
///
/// let (node, peg) = (&inspection.outline[0], &inspection.definitions[0]);
/// assert_eq!((&node.item, node.count), (&OutlineItem::Instance(peg.id), 3));
/// assert_eq!(peg.measures.bounds.map(|it| it.size()), Some([1.0, 1.0, 5.0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the model exceeds a limit, or has malformed geometry without a display value.
pub fn inspect(model: &Model, options: &ReportOptions) -> Result<Inspection, ReportError> {
    with_prepared(model, options, |model| {
        let mut measurer = Measurer::new(model);
        let measures = measurer.measure(model.resolve(model.units()).shallow());
        let (name, top) = match &**model.root() {
            Object::Collection(root) if !root.name.is_empty() => {
                (Some(root.name.clone()), outline(model.root().children()))
            }
            _ => (None, outline([model.root()].into_iter())),
        };
        let definitions = model.definitions_in_order().rev().map(|(id, definition)| DefinitionSummary {
            id,
            name: definition.name.clone(),
            parameters: definition.parameters.clone(),
            source: definition.source.clone(),
            placements: model.placements(id),
            counts: model.definition_counts(id),
            measures: measurer.definition(id).clone(),
            outline: outline(definition.children()),
        });
        let definitions = definitions.collect();
        Inspection { name, units: model.units(), counts: model.counts(), measures, outline: top, definitions }
    })
}
