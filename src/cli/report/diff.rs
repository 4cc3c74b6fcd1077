//! `scadkit diff`.

use std::collections::HashMap;
use std::path::PathBuf;

use clap::Args;
use indexmap::{IndexMap, IndexSet};
use scadkit::Model;
use scadkit::objects::{Definition, DefinitionId, Members, Object, Transform};

use super::brief;
use super::level::{Level, TOLERANCE, UNITS, tolerance};
use super::nearby::Nearby;
use crate::cli::input::InputOptions;
use crate::cli::text::{counted, one_line, point, rounded};
use crate::cli::{Console, Failure, files};

/// How many changes of instances are listed for one definition in one place. The rest are counted.
const LISTED: usize = 5;

/// Show what differs between two models; exit with 0 if nothing does, 1 if something does, 2 on an error
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit diff old.scad new.scad
  scadkit diff released.json shelf.scad")]
pub struct Diff {
    /// A script, or a model in any format that can be read
    old: PathBuf,
    /// Another, in any format
    new: PathBuf,
    #[command(flatten)]
    input_options: InputOptions,
}

impl Diff {
    /// Whether the models are equal.
    pub fn run(&self, console: &Console) -> Result<bool, Failure> {
        let reader = self.input_options.reader(console)?;
        let old = self.input_options.model(&reader, &self.old, console)?;
        let changes = changes(&old, &self.input_options.model(&reader, &self.new, console)?);
        files::print(
            changes.iter().map(|change| format!("{}\n", one_line(change))).collect::<String>().as_bytes(),
        )?;
        if changes.is_empty() {
            console.status("the models are equal");
        }
        Ok(changes.is_empty())
    }
}

fn root_of(model: &Model) -> Level {
    let parameters =
        if let Object::Collection(root) = &**model.root() { root.parameters.clone() } else { Members::new() };
    Level::new("the model", parameters, model.resolve(UNITS))
}

fn definitions_of(model: &Model) -> IndexMap<DefinitionId, Level> {
    let level = |id, it: &Definition| {
        Level::new(&it.name, it.parameters.clone(), model.resolve_definition(id, UNITS))
    };
    model.definitions_in_order().map(|(id, definition)| (id, level(id, definition))).collect()
}

fn changes(old: &Model, new: &Model) -> Vec<String> {
    let (before, after) = (definitions_of(old), definitions_of(new));
    let pairs = pair_definitions(&before, &after);
    let mut comparison = Comparison { before: &before, after: &after, pairs: &pairs, changes: vec![] };
    let paired: IndexSet<_> = pairs.values().collect();
    let lone = |verb: &str, level: &Level| format!("{verb} definition {}", signature(level));
    comparison
        .changes
        .extend(before.iter().filter(|(id, _)| !pairs.contains_key(*id)).map(|(_, it)| lone("removed", it)));
    comparison
        .changes
        .extend(after.iter().filter(|(id, _)| !paired.contains(id)).map(|(_, it)| lone("added", it)));
    comparison.levels(&root_of(old), &root_of(new));
    for (id, level) in before.iter().rev().filter(|(id, _)| pairs.contains_key(*id)) {
        comparison.levels(level, &after[&pairs[id]]);
    }
    comparison.changes
}

fn signature(level: &Level) -> String {
    if level.parameters.is_empty() {
        level.name.clone()
    } else {
        format!("{}({})", level.name, brief(super::assignments(&level.parameters)))
    }
}

/// Among definitions of one name, the most alike are taken for the same.
fn pair_definitions(
    before: &IndexMap<DefinitionId, Level>,
    after: &IndexMap<DefinitionId, Level>,
) -> HashMap<DefinitionId, DefinitionId> {
    fn same_parameters(a: &Level, b: &Level) -> bool {
        changed_members(&a.parameters, &b.parameters).is_empty()
    }
    let tests: [fn(&Level, &Level) -> bool; 4] = [
        |a, b| same_parameters(a, b) && a.has_geometry_of(b) && a.is_painted_like(b),
        same_parameters,
        |a, b| a.has_geometry_of(b),
        |_, _| true,
    ];
    let (mut pairs, mut unpaired) = (HashMap::new(), HashMap::<&str, Vec<_>>::new());
    after.iter().for_each(|(&id, level)| unpaired.entry(&level.name).or_default().push(id));
    for is_alike in tests {
        for (&id, level) in before {
            let Some(others) = unpaired.get_mut(&*level.name).filter(|_| !pairs.contains_key(&id)) else {
                continue;
            };
            pairs.extend(
                others
                    .iter()
                    .position(|other| is_alike(level, &after[other]))
                    .map(|at| (id, others.remove(at))),
            );
        }
    }
    pairs
}

/// `width: 40 → 50` for each member that differs.
fn changed_members(old: &Members, new: &Members) -> Vec<String> {
    let names: IndexSet<_> = old.iter().chain(new.iter()).map(|(name, _)| name).collect();
    let show = |members: &Members, name| {
        members.get(name).map_or("none".into(), |it| {
            it.as_f64().map_or_else(|| it.to_json().to_string(), |it| it.to_string())
        })
    };
    let shown = names.into_iter().map(|name| (name, show(old, name), show(new, name)));
    shown
        .filter(|(_, old, new)| old != new)
        .map(|(name, old, new)| format!("{name}: {} → {}", brief(old), brief(new)))
        .collect()
}

struct Comparison<'a> {
    before: &'a IndexMap<DefinitionId, Level>,
    after: &'a IndexMap<DefinitionId, Level>,
    pairs: &'a HashMap<DefinitionId, DefinitionId>,
    changes: Vec<String>,
}

impl Comparison<'_> {
    fn levels(&mut self, old: &Level, new: &Level) {
        let (name, parameters) = (&new.name, changed_members(&old.parameters, &new.parameters));
        if !parameters.is_empty() {
            self.changes.push(format!("changed parameters of {name}: {}", parameters.join(", ")));
        }
        let is_reshaped = !old.has_geometry_of(new);
        if is_reshaped {
            let measures = |it: &Level| {
                [
                    format!("{} {UNITS}³", rounded(it.volume)),
                    format!("{} {UNITS}²", rounded(it.area)),
                    it.bounds(),
                ]
            };
            let pairs =
                ["volume", "area", "bounds"].into_iter().zip(measures(old).into_iter().zip(measures(new)));
            let changed: Vec<_> = pairs
                .filter(|(_, (a, b))| a != b)
                .map(|(what, (a, b))| format!("{what} {a} → {b}"))
                .collect();
            let how = if changed.is_empty() { "corners have moved".into() } else { changed.join(", ") };
            self.changes.push(format!("changed geometry of {name}: {how}"));
        }
        if old.colors() != new.colors() && !old.colors().is_empty() && !new.colors().is_empty() {
            self.changes.push(format!(
                "changed colours of {name}: {} → {}",
                brief(old.colors()),
                brief(new.colors())
            ));
        } else if !is_reshaped && !old.is_painted_like(new) {
            self.changes.push(format!("changed colours of {name}: they are in other places"));
        }
        self.elements(old, new);
        self.instances(old, new);
    }

    fn elements(&mut self, old: &Level, new: &Level) {
        let mut by_label = IndexMap::<&str, [Vec<&Members>; 2]>::new();
        for (side, level) in [old, new].into_iter().enumerate() {
            level
                .elements
                .iter()
                .for_each(|(label, members)| by_label.entry(label).or_default()[side].push(members));
        }
        for (label, [mut gone, mut come]) in by_label {
            gone.retain(|old| {
                come.iter()
                    .position(|new| changed_members(old, new).is_empty())
                    .map(|at| come.remove(at))
                    .is_none()
            });
            let changed = gone.iter().zip(&come).map(|(a, b)| {
                format!("changed {label} in {}: {}", new.name, changed_members(a, b).join(", "))
            });
            self.changes.extend(changed);
            self.changes
                .extend(gone.iter().skip(come.len()).map(|_| format!("removed {label} from {}", new.name)));
            self.changes
                .extend(come.iter().skip(gone.len()).map(|_| format!("added {label} to {}", new.name)));
        }
    }

    fn instances(&mut self, old: &Level, new: &Level) {
        let origin = |transform: &Transform| transform.apply([0.0; 3]);
        let reach = tolerance(new.instances.iter().map(|it| origin(&it.1)));
        let nearby =
            Nearby::new(reach, new.instances.iter().enumerate().map(|(index, it)| (origin(&it.1), index)));
        let mut is_matched = vec![false; new.instances.len()];
        // For each definition, the instances that are not where they were. `Err` is one that has gone.
        let mut strays = IndexMap::<Result<DefinitionId, DefinitionId>, [Vec<Transform>; 2]>::new();
        for (id, transform, color) in &old.instances {
            let key = self.pairs.get(id).copied().ok_or(*id);
            let is_same = |&&index: &&usize| {
                let (other, there, _) = &new.instances[index];
                let turn = (transform.matrix() - there.matrix()).fixed_view::<3, 3>(0, 0).amax();
                !is_matched[index] && key == Ok(*other) && turn <= 10.0 * TOLERANCE
            };
            match nearby.at(origin(transform)).find(is_same) {
                Some(&index) => {
                    is_matched[index] = true;
                    if *color != new.instances[index].2 {
                        self.changes.push(format!(
                            "changed colour of an instance of {} in {}",
                            self.before[id].name, new.name
                        ));
                    }
                }
                None => strays.entry(key).or_default()[0].push(*transform),
            }
        }
        for ((id, transform, _), _) in
            new.instances.iter().zip(is_matched).filter(|(_, is_matched)| !is_matched)
        {
            strays.entry(Ok(*id)).or_default()[1].push(*transform);
        }

        let at = |it: &Transform| point(origin(it), reach);
        for (key, [gone, come]) in strays {
            let (name, place) =
                (&key.map_or_else(|id| &self.before[&id], |id| &self.after[&id]).name, &new.name);
            let moved = gone.iter().zip(&come).map(|(a, b)| match (at(a), at(b)) {
                (_, to) if a.is_mirrored() != b.is_mirrored() => {
                    format!("moved instance of {name} in {place}: mirrored, at {to}")
                }
                (from, to) if from == to => {
                    format!("moved instance of {name} in {place}: turned or scaled at {to}")
                }
                (from, to) => format!("moved instance of {name} in {place}: {from} → {to}"),
            });
            let removed = gone
                .iter()
                .skip(come.len())
                .map(|it| format!("removed instance of {name} from {place} at {}", at(it)));
            let added = come
                .iter()
                .skip(gone.len())
                .map(|it| format!("added instance of {name} to {place} at {}", at(it)));
            let lists: [(_, Vec<_>); 3] =
                [("moved", moved.collect()), ("removed", removed.collect()), ("added", added.collect())];
            for (verb, mut lines) in lists {
                let more = lines.split_off(lines.len().min(LISTED)).len() as u64;
                self.changes.extend(lines);
                self.changes.extend(
                    (more > 0)
                        .then(|| format!("{verb} {} of {name} in {place}", counted(more, "more instance"))),
                );
            }
        }
    }
}
