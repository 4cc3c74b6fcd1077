//! Runs each job as soon as those that it inputs are done, and frees each result after its last use.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use scadkit_converters::Limits;

use super::cache::Cache;
use super::geometry::Geometry;
use super::operate::operate;
use super::piece::TransformChain;
use super::plan::JobGraph;
use super::warnings::Warnings;
use crate::diagnostic::Fault;
use crate::tree::Tree;

#[derive(Default)]
struct JobState {
    inputs: Vec<usize>,
    dependents: Vec<usize>,
    unfinished_inputs: AtomicUsize,
    remaining_uses: AtomicUsize,
    result: Mutex<Option<Result<Arc<Geometry>, Fault>>>,
}

struct Scheduler<'a> {
    tree: &'a Tree,
    plan: &'a JobGraph,
    states: Vec<JobState>,
    warnings: Warnings,
    cache: Option<&'a Cache>,
    limits: &'a Limits,
    progress: &'a (dyn Fn(usize, usize) + Sync),
    done: AtomicUsize,
}

/// The results of the plan's targets. Errors and warnings do not depend on the order that jobs ran in.
pub fn run(
    tree: &Tree,
    plan: &JobGraph,
    cache: Option<&Cache>,
    limits: &Limits,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<(Vec<Arc<Geometry>>, Vec<Fault>), Fault> {
    let mut states: Vec<JobState> = plan.jobs.iter().map(|_| JobState::default()).collect();
    for (index, job) in plan.jobs.iter().enumerate() {
        let mut inputs: Vec<_> = job.operands.iter().flatten().map(|&(_, input)| input).collect();
        inputs.sort_unstable();
        inputs.dedup();
        for &input in &inputs {
            states[input].dependents.push(index);
            *states[input].remaining_uses.get_mut() += 1;
        }
        (states[index].unfinished_inputs, states[index].inputs) = (inputs.len().into(), inputs);
    }
    plan.targets.iter().for_each(|&target| *states[target].remaining_uses.get_mut() += 1);

    let scheduler = &Scheduler {
        tree,
        plan,
        states,
        warnings: Warnings::default(),
        cache,
        limits,
        progress,
        done: 0.into(),
    };
    rayon::scope(|scope| {
        for index in (0..plan.jobs.len()).filter(|&index| scheduler.states[index].inputs.is_empty()) {
            scope.spawn(move |scope| scheduler.execute(index, scope));
        }
    });
    let results = plan.targets.iter().map(|&target| scheduler.result(target)).collect::<Result<_, _>>()?;
    Ok((results, scheduler.warnings.take_sorted()))
}

impl Scheduler<'_> {
    fn execute<'s>(&'s self, index: usize, scope: &rayon::Scope<'s>) {
        let state = &self.states[index];
        let result = self.compute(index);
        if let (Some(cache), Some(key), Ok(geometry)) = (self.cache, self.plan.jobs[index].key, &result)
            // A result from the cache could not repeat the warnings that led to it.
            && self.warnings.is_empty()
        {
            cache.insert(key, geometry.clone());
        }
        *lock(&state.result) = Some(result);
        (self.progress)(self.done.fetch_add(1, Ordering::Relaxed) + 1, self.states.len());
        for input in state.inputs.iter().map(|&input| &self.states[input]) {
            if input.remaining_uses.fetch_sub(1, Ordering::AcqRel) == 1 {
                lock(&input.result).take();
            }
        }
        for &next in &state.dependents {
            if self.states[next].unfinished_inputs.fetch_sub(1, Ordering::AcqRel) == 1 {
                scope.spawn(move |scope| self.execute(next, scope));
            }
        }
    }

    fn compute(&self, index: usize) -> Result<Arc<Geometry>, Fault> {
        let job = &self.plan.jobs[index];
        if let Some(cached) = &job.cached {
            return Ok(cached.clone());
        }
        let placed = |operand: &Vec<_>| {
            operand
                .iter()
                .map(|(chain, input): &(TransformChain, _)| Ok((chain.clone(), self.result(*input)?)))
                .collect()
        };
        let operands = job.operands.iter().map(placed).collect::<Result<Vec<_>, Fault>>()?;
        catch_unwind(AssertUnwindSafe(|| operate(self.tree, job, &operands, self.limits, &self.warnings)))
            .unwrap_or_else(|_| Err(Fault::new("the geometry kernel failed on this shape")))
            .map(Arc::new)
            .map_err(|fault| Fault { span: fault.span.or(self.tree.traits(job.node).span), ..fault })
    }

    fn result(&self, index: usize) -> Result<Arc<Geometry>, Fault> {
        lock(&self.states[index].result).clone().expect("a result is kept until its last use")
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
