//! `scadkit diff`.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;

use clap::Args;
use indexmap::{IndexMap, IndexSet};
use scadkit::Model;
use scadkit::objects::{DefinitionId, Members, Object, Transform};

use super::contents::{Contents, TOLERANCE, UNITS, tolerance};
use super::members::Described;
use super::nearby::Nearby;
use super::{brief, variants, walk_of};
use crate::cli::files::is_stream;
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
        if is_stream(&self.old) && is_stream(&self.new) {
            return Err(Failure::Usage("only one of the models can be standard input".into()));
        }
        let reader = self.input_options.reader(&[&self.old, &self.new], console)?;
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

/// The root and the definitions.
fn contents_of(model: &Model) -> (Contents, IndexMap<DefinitionId, Contents>) {
    let units: IndexMap<_, _> = variants(model).into_iter().collect();
    let known = |id| (&*model.definitions()[id].name, units[&id]);
    let definition = |(&id, &inherited)| {
        let walk = walk_of(model, (id, inherited), UNITS);
        (id, Contents::new(known(id).0, model.definitions()[id].parameters.clone(), walk, &known))
    };
    let parameters =
        if let Object::Collection(root) = &**model.root() { root.parameters.clone() } else { Members::new() };
    (
        Contents::new("the model", parameters, model.resolve(UNITS), &known),
        units.iter().map(definition).collect(),
    )
}

fn changes(old: &Model, new: &Model) -> Vec<String> {
    let ((old_root, before), (new_root, after)) = (contents_of(old), contents_of(new));
    let pairs = pair_definitions(&before, &after);
    let mut comparison = Comparison { before: &before, after: &after, pairs: &pairs, changes: vec![] };
    let paired: IndexSet<_> = pairs.values().collect();
    let lone = |verb: &str, contents: &Contents| format!("{verb} definition {}", signature(contents));
    comparison
        .changes
        .extend(before.iter().filter(|(id, _)| !pairs.contains_key(*id)).map(|(_, it)| lone("removed", it)));
    comparison
        .changes
        .extend(after.iter().filter(|(id, _)| !paired.contains(id)).map(|(_, it)| lone("added", it)));
    comparison.contents(&old_root, &new_root);
    for (id, contents) in before.iter().rev().filter(|(id, _)| pairs.contains_key(*id)) {
        comparison.contents(contents, &after[&pairs[id]]);
    }
    comparison.changes
}

fn signature(contents: &Contents) -> String {
    if contents.parameters.is_empty() {
        contents.name.clone()
    } else {
        format!("{}({})", contents.name, brief(super::assignments(&contents.parameters)))
    }
}

/// Among definitions of one name, the most alike are taken for the same.
fn pair_definitions<'a>(
    before: &'a IndexMap<DefinitionId, Contents>,
    after: &'a IndexMap<DefinitionId, Contents>,
) -> HashMap<DefinitionId, DefinitionId> {
    type Test = fn(&Contents, &Contents) -> bool;
    // Whether the parameters have to be equal, and what else.
    let rounds: [(bool, Test); 4] = [
        (true, |a, b| a.has_geometry_of(b) && a.is_painted_like(b)),
        (true, |_, _| true),
        (false, |a, b| a.has_geometry_of(b)),
        (false, |_, _| true),
    ];
    let mut pairs = HashMap::new();
    for (by_parameters, is_alike) in rounds {
        let key = |it: &'a Contents| (&it.name, by_parameters.then_some(&it.described_parameters));
        let (paired, mut unpaired) =
            (IndexSet::<_>::from_iter(pairs.values().copied()), HashMap::<_, VecDeque<_>>::new());
        for (&id, contents) in after.iter().filter(|(id, _)| !paired.contains(*id)) {
            unpaired.entry(key(contents)).or_default().push_back(id);
        }
        for (&id, contents) in before {
            if let Some(others) = unpaired.get_mut(&key(contents)).filter(|_| !pairs.contains_key(&id))
                && let Some(at) = others.iter().position(|other| is_alike(contents, &after[other]))
            {
                pairs.extend(others.remove(at).map(|other| (id, other)));
            }
        }
    }
    pairs
}

/// Which definition an instance places.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Placing {
    /// By its id in the new model.
    Present(DefinitionId),
    /// By its id in the old model.
    Removed(DefinitionId),
}

struct Comparison<'a> {
    before: &'a IndexMap<DefinitionId, Contents>,
    after: &'a IndexMap<DefinitionId, Contents>,
    pairs: &'a HashMap<DefinitionId, DefinitionId>,
    changes: Vec<String>,
}

impl Comparison<'_> {
    fn contents(&mut self, old: &Contents, new: &Contents) {
        let (name, parameters) = (&new.name, old.described_parameters.changes_to(&new.described_parameters));
        if !parameters.is_empty() {
            self.changes.push(format!("changed parameters of {name}: {}", parameters.join(", ")));
        }
        let is_reshaped = !old.has_geometry_of(new);
        if is_reshaped {
            let measures = |it: &Contents| {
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

    fn elements(&mut self, old: &Contents, new: &Contents) {
        let mut by_label = IndexMap::<&str, [Vec<&Described>; 2]>::new();
        for (side, contents) in [old, new].into_iter().enumerate() {
            contents
                .elements
                .iter()
                .for_each(|(label, members)| by_label.entry(label).or_default()[side].push(members));
        }
        for (label, [mut gone, mut come]) in by_label {
            // What is on both sides cancels out.
            let mut surplus = HashMap::<_, isize>::new();
            gone.iter().for_each(|&members| *surplus.entry(members).or_default() += 1);
            come.iter().for_each(|&members| *surplus.entry(members).or_default() -= 1);
            for (side, sign) in [(&mut gone, 1), (&mut come, -1)] {
                side.retain(|members| {
                    surplus
                        .get_mut(members)
                        .filter(|left| left.signum() == sign)
                        .map(|left| *left -= sign)
                        .is_some()
                });
            }
            let changed = gone
                .iter()
                .zip(&come)
                .map(|(a, b)| format!("changed {label} in {}: {}", new.name, a.changes_to(b).join(", ")));
            self.changes.extend(changed);
            self.changes
                .extend(gone.iter().skip(come.len()).map(|_| format!("removed {label} from {}", new.name)));
            self.changes
                .extend(come.iter().skip(gone.len()).map(|_| format!("added {label} to {}", new.name)));
        }
    }

    fn instances(&mut self, old: &Contents, new: &Contents) {
        let origin = |transform: &Transform| transform.apply([0.0; 3]);
        let reach = tolerance(new.instances.iter().map(|it| origin(&it.1)));
        let nearby =
            Nearby::new(reach, new.instances.iter().enumerate().map(|(index, it)| (origin(&it.1), index)));
        let mut is_matched = vec![false; new.instances.len()];
        // For each definition, the instances that are not where they were.
        let mut strays = IndexMap::<Placing, [Vec<Transform>; 2]>::new();
        for (id, transform, color) in &old.instances {
            let key = self.pairs.get(id).copied().map_or(Placing::Removed(*id), Placing::Present);
            let is_same = |&&index: &&usize| {
                let (other, there, _) = &new.instances[index];
                let turn = (transform.matrix() - there.matrix()).fixed_view::<3, 3>(0, 0).amax();
                !is_matched[index] && key == Placing::Present(*other) && turn <= 10.0 * TOLERANCE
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
            strays.entry(Placing::Present(*id)).or_default()[1].push(*transform);
        }

        let at = |it: &Transform| point(origin(it), reach);
        for (key, [gone, come]) in strays {
            let (name, place) = (
                match key {
                    Placing::Present(id) => &self.after[&id].name,
                    Placing::Removed(id) => &self.before[&id].name,
                },
                &new.name,
            );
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
