//! Runs a graph of jobs on the thread pool.
//!
//! Each job counts its unfinished inputs, and the input that finishes last starts it. Each result counts its
//! remaining uses, and is freed after the last one. In `difference() { a(); b(); }`, the jobs for `a` and `b`
//! run side by side, and their results are released as soon as the difference is done.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use scadkit_converters::Limits;

use super::cache::Cache;
use super::geometry::Geometry;
use super::operate::operate;
use super::piece::TransformChain;
use super::plan::JobGraph;
use super::warnings::Warnings;
use crate::cancellation::Cancellation;
use crate::diagnostic::Fault;
use crate::tree::Tree;

/// The links and the progress of one job.
#[derive(Default)]
struct JobState {
    /// The jobs whose results this job needs.
    inputs: Vec<usize>,
    /// The jobs that need the result of this job.
    dependents: Vec<usize>,
    unfinished_inputs: AtomicUsize,
    /// The number of unfinished dependents, plus one for each time that the job is a target.
    remaining_uses: AtomicUsize,
    /// Whether the job, or any that its result rests on, has given a warning.
    has_warned: AtomicBool,
    result: Mutex<Option<Result<Arc<Geometry>, Fault>>>,
}

/// The state that all threads of one build share.
struct Scheduler<'a> {
    tree: &'a Tree,
    plan: &'a JobGraph,
    states: Vec<JobState>,
    warnings: Warnings,
    cache: Option<&'a Cache>,
    limits: &'a Limits,
    progress: &'a (dyn Fn(usize, usize) + Sync),
    cancellation: &'a Cancellation,
    done: AtomicUsize,
}

/// Runs all jobs, and returns the results of the targets and the warnings. Neither errors nor warnings depend
/// on the order in which the jobs ran.
pub fn run(
    tree: &Tree,
    plan: &JobGraph,
    cache: Option<&Cache>,
    limits: &Limits,
    progress: &(dyn Fn(usize, usize) + Sync),
    cancellation: &Cancellation,
) -> Result<(Vec<Arc<Geometry>>, Vec<Fault>), Fault> {
    // Link each job with its inputs.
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

    // Start the jobs that have no inputs. They start all the others.
    let scheduler = &Scheduler {
        tree,
        plan,
        states,
        warnings: Warnings::default(),
        cache,
        limits,
        progress,
        cancellation,
        done: 0.into(),
    };
    cancellation.on_threads(|| {
        rayon::scope(|scope| {
            for index in (0..plan.jobs.len()).filter(|&index| scheduler.states[index].inputs.is_empty()) {
                scope.spawn(move |scope| scheduler.execute(index, scope));
            }
        })
    });
    let results = plan.targets.iter().map(|&target| scheduler.result(target)).collect::<Result<_, _>>()?;
    Ok((results, scheduler.warnings.take_sorted()))
}

impl Scheduler<'_> {
    /// Runs one job, stores its result, and starts the jobs that were waiting only for it.
    fn execute<'s>(&'s self, index: usize, scope: &rayon::Scope<'s>) {
        let state = &self.states[index];
        let warnings = Warnings::default();
        let result = self.compute(index, &warnings);
        let warnings = warnings.take_sorted();
        let has_warned = !warnings.is_empty()
            || state.inputs.iter().any(|&input| self.states[input].has_warned.load(Ordering::Relaxed));
        state.has_warned.store(has_warned, Ordering::Relaxed);
        let span = self.tree.traits(self.plan.jobs[index].node).span;
        warnings.into_iter().for_each(|it| self.warnings.push(Fault { span: it.span.or(span), ..it }));
        if let (Some(cache), Some(key), Ok(geometry)) = (self.cache, self.plan.jobs[index].key, &result)
            // A cached result could not repeat a warning.
            && !has_warned
        {
            cache.insert(key, geometry.clone());
        }
        *lock(&state.result) = Some(result);
        (self.progress)(self.done.fetch_add(1, Ordering::Relaxed) + 1, self.states.len());
        // Free the inputs that no other job needs.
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

    /// The result of a job. The error of an input is passed on, and a panic of the kernel becomes an error.
    fn compute(&self, index: usize, warnings: &Warnings) -> Result<Arc<Geometry>, Fault> {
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
        catch_unwind(AssertUnwindSafe(|| {
            operate(self.tree, job, &operands, self.limits, warnings, self.cancellation)
        }))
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
