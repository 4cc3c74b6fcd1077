//! The state of a running script, as six parts that each have one concern.
//!
//! The parts are defined in `state/` and keep their fields private. A function that needs one part takes
//! only that part. A function that may run script code takes the whole [`Machine`], and lives in the
//! module that owns its job. The methods here only join two parts.

use std::path::Path;

use scadkit_converters::Limit;

use super::builtins::BuiltinContext;
use super::settings::{Measure, Settings};
use super::state::{CallStack, Host, Outcome, Program, Reporter, Specials, TreeBuilder};
use crate::diagnostic::Message;
use crate::syntax::Span;
use crate::tree::{NodeId, NodeKind};
use crate::world::World;

/// Everything that compiled code can read or change, apart from the variables in its frame.
pub struct Machine<'w> {
    /// The loaded files, with their names and compiled routines.
    pub program: Program,
    /// The calls that are in progress.
    pub stack: CallStack,
    /// The `$` variables.
    pub specials: Specials,
    /// The object tree so far, and the calls whose nodes can be reused.
    pub builder: TreeBuilder,
    /// Echoes, warnings and the error that stops the script.
    pub reporter: Reporter<'w>,
    /// Files, fonts, settings and random numbers.
    pub host: Host<'w>,
}

impl<'w> Machine<'w> {
    /// Makes a machine for the script at `main`. It must run on the thread that calls this, because the
    /// call stack measures its depth from here.
    pub fn new(
        world: &'w dyn World,
        settings: &'w Settings,
        measure: &'w Measure,
        main: &Path,
        listener: &'w mut dyn FnMut(Message),
    ) -> Self {
        let mut program = Program::default();
        Machine {
            specials: Specials::new(program.symbols_mut(), settings),
            program,
            stack: CallStack::new(main, settings.limits.stack_bytes),
            builder: TreeBuilder::default(),
            reporter: Reporter::new(settings.limits, listener),
            host: Host::new(world, settings, measure, main),
        }
    }

    /// Lends out the parts that a built-in may use. The call stack and the compiled code are not among them.
    #[inline(always)]
    pub fn builtin_context(&mut self) -> BuiltinContext<'_, 'w> {
        let Machine { program, specials, builder, reporter, host, stack: _ } = self;
        BuiltinContext { symbols: program.symbols_mut(), specials, builder, reporter, host }
    }

    /// Fails if a recursion has used up the stack that the limits allow, or the run has been cancelled.
    #[inline(always)]
    pub fn check_depth(&mut self, span: Span) -> Outcome<()> {
        if self.stack.is_exhausted() {
            Err(self.reporter.endless_recursion(span, Limit::StackBytes))
        } else {
            self.check_cancellation()
        }
    }

    /// Fails if the run has been cancelled. Every call and every loop checks this, so no script runs on for long.
    #[inline(always)]
    pub fn check_cancellation(&mut self) -> Outcome<()> {
        self.host.settings().cancellation.check().map_err(|fault| self.reporter.fail(fault))
    }

    /// Adds a node to the object tree, and warns of children that the node cannot keep.
    #[inline]
    pub fn add_node(&mut self, kind: NodeKind, children: &[NodeId], span: Span) -> NodeId {
        // The tree drops a transform that moves nothing, which would make statements of its children.
        let bundles = self.host.settings().lazy_union && matches!(kind, NodeKind::Transform(_));
        let node = self.builder.add_node(&mut self.reporter, kind, children, span);
        if bundles { self.builder.tree_mut().bundle(node) } else { node }
    }
}
