//! Runs each job as soon as those that it needs are done, and frees each result after its last use.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use super::operate::operate;
use super::plan::{Plan, Steps};
use super::{Builder, Geometry};
use crate::diagnostic::Fault;
use crate::tree::Tree;

/// Collects a job's warnings.
#[derive(Default)]
pub struct Warnings(Mutex<Vec<Fault>>);

impl Warnings {
    pub fn push(&self, warning: Fault) {
        lock(&self.0).push(warning);
    }
}

#[derive(Default)]
struct State {
    needs: Vec<usize>,
    needed_by: Vec<usize>,
    unfinished_needs: AtomicUsize,
    remaining_uses: AtomicUsize,
    result: Mutex<Option<Result<Arc<Geometry>, Fault>>>,
}

struct Run<'a> {
    tree: &'a Tree,
    plan: &'a Plan,
    states: Vec<State>,
    warnings: Warnings,
    builder: &'a Builder<'a>,
    done: AtomicUsize,
}

/// The results of the plan's targets. Errors and warnings do not depend on the order that jobs ran in.
pub fn run(tree: &Tree, plan: &Plan, builder: &Builder) -> Result<(Vec<Arc<Geometry>>, Vec<Fault>), Fault> {
    let mut states: Vec<State> = plan.jobs.iter().map(|_| State::default()).collect();
    for (index, job) in plan.jobs.iter().enumerate() {
        let mut needs: Vec<_> = job.operands.iter().flatten().map(|&(_, need)| need).collect();
        needs.sort_unstable();
        needs.dedup();
        for &need in &needs {
            states[need].needed_by.push(index);
            *states[need].remaining_uses.get_mut() += 1;
        }
        (states[index].unfinished_needs, states[index].needs) = (needs.len().into(), needs);
    }
    plan.targets.iter().for_each(|&target| *states[target].remaining_uses.get_mut() += 1);

    let run = &Run { tree, plan, states, warnings: Warnings::default(), builder, done: 0.into() };
    rayon::scope(|scope| {
        for index in (0..plan.jobs.len()).filter(|&index| run.states[index].needs.is_empty()) {
            scope.spawn(move |scope| run.execute(index, scope));
        }
    });
    let results = plan.targets.iter().map(|&target| run.result(target)).collect::<Result<_, _>>()?;
    let mut warnings = std::mem::take(&mut *lock(&run.warnings.0));
    warnings.sort_by_cached_key(|warning| (warning.span.map(|span| span.start), warning.message.clone()));
    warnings.dedup_by(|a, b| a.span == b.span && a.message == b.message);
    Ok((results, warnings))
}

impl Run<'_> {
    fn execute<'s>(&'s self, index: usize, scope: &rayon::Scope<'s>) {
        let state = &self.states[index];
        let result = self.compute(index);
        if let (Some(cache), Some(key), Ok(geometry)) = (self.builder.cache, self.plan.jobs[index].key, &result)
            // A result from the cache could not repeat the warnings that led to it.
            && lock(&self.warnings.0).is_empty()
        {
            cache.insert(key, geometry.clone());
        }
        *lock(&state.result) = Some(result);
        (self.builder.progress)(self.done.fetch_add(1, Ordering::Relaxed) + 1, self.states.len());
        for need in state.needs.iter().map(|&need| &self.states[need]) {
            if need.remaining_uses.fetch_sub(1, Ordering::AcqRel) == 1 {
                lock(&need.result).take();
            }
        }
        for &next in &state.needed_by {
            if self.states[next].unfinished_needs.fetch_sub(1, Ordering::AcqRel) == 1 {
                scope.spawn(move |scope| self.execute(next, scope));
            }
        }
    }

    fn compute(&self, index: usize) -> Result<Arc<Geometry>, Fault> {
        let job = &self.plan.jobs[index];
        if let Some(known) = &job.known {
            return Ok(known.clone());
        }
        let placed = |operand: &Vec<_>| {
            operand
                .iter()
                .map(|(steps, need): &(Steps, _)| Ok((steps.clone(), self.result(*need)?)))
                .collect()
        };
        let operands = job.operands.iter().map(placed).collect::<Result<Vec<_>, Fault>>()?;
        catch_unwind(AssertUnwindSafe(|| {
            operate(self.tree, job, &operands, self.builder.limits, &self.warnings)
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
