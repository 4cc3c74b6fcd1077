//! Works out which parameter each argument of a call goes to.
//!
//! For the parameters `(h, r)`, the call `f(r = 1, 5, $fn = 8)` sends its arguments to the slots 1, 0 and
//! 2. The third slot is added for `$fn`. The result depends only on names, so a call site computes it once.

use super::code::CompiledArgument;
use super::state::{Outcome, Reporter, Specials};
use super::value::Value;
use crate::diagnostic::{Fault, suggest};
use crate::syntax::{Span, Symbol, Symbols};

/// The slot that each argument of a call goes to.
pub struct Matching {
    /// The slot of each argument, or `None` if no parameter takes it. The slots of the parameters come
    /// first, and then those of `$` arguments.
    pub slots: Vec<Option<usize>>,
    /// The `$` variables that the call binds, with their slots.
    pub specials: Vec<(Symbol, usize)>,
    pub slot_count: usize,
}

impl Matching {
    /// Matches `arguments` to `parameters`, and reports those that do not fit. Only the first `positional`
    /// parameters take arguments without a name.
    pub fn new(
        symbols: &Symbols,
        reporter: &mut Reporter,
        arguments: &[CompiledArgument],
        parameters: &[Symbol],
        positional: usize,
    ) -> Outcome<Matching> {
        let mut names = parameters.to_vec();
        let mut slots: Vec<Option<usize>> = Vec::with_capacity(arguments.len());
        let mut next = 0;
        for argument in arguments {
            // A named argument goes to the slot of its name, and an unnamed one to the next free slot.
            let slot = match argument.name {
                Some(name) if name.is_special() && !names.contains(&name) => {
                    names.push(name);
                    Some(names.len() - 1)
                }
                Some(name) => names.iter().position(|&other| other == name),
                None => {
                    let free = (next..positional).find(|&slot| !slots.contains(&Some(slot)));
                    next = free.map_or(positional, |slot| slot + 1);
                    // Parameters that share a name are one variable.
                    free.and_then(|slot| names.iter().position(|&other| other == names[slot]))
                }
            };

            // Report an argument that found no slot, or whose slot is taken.
            match (slot, argument.name) {
                (None, None) => {
                    let fault = Fault::at(argument.span, "this argument is one too many");
                    reporter.report(fault, || Some(list_parameters(symbols, &parameters[..positional])))?;
                }
                (None, Some(name)) => warn_undeclared(symbols, reporter, name, argument.span, parameters)?,
                (Some(_), Some(name)) if slots.contains(&slot) => {
                    reporter.warn(argument.span, format!("`{}` is given twice", &symbols[name]))?;
                }
                _ => {}
            }
            slots.push(slot);
        }
        let specials = names.iter().copied().zip(0..).filter(|(name, _)| name.is_special()).collect();
        Ok(Matching { slots, specials, slot_count: names.len() })
    }

    /// Binds the call's `$` arguments. The caller unwinds them after the call.
    #[inline(always)]
    pub fn bind_specials(&self, specials: &mut Specials, values: &[Value]) {
        for &(name, slot) in &self.specials {
            specials.bind(name, values[slot].clone());
        }
    }
}

/// Reports a named argument for which there is no parameter.
pub fn warn_undeclared(
    symbols: &Symbols,
    reporter: &mut Reporter,
    name: Symbol,
    span: Span,
    parameters: &[Symbol],
) -> Outcome<()> {
    let fault = Fault::at(span, format!("there is no parameter `{}`", &symbols[name]));
    reporter.report(fault, || {
        suggest(&symbols[name], parameters.iter().map(|&name| &symbols[name]))
            .or_else(|| Some(list_parameters(symbols, parameters)))
    })
}

fn list_parameters(symbols: &Symbols, parameters: &[Symbol]) -> String {
    let names: Vec<_> = parameters.iter().map(|&name| &symbols[name]).collect();
    if names.is_empty() {
        "it takes no arguments".into()
    } else {
        format!("it takes `{}`", names.join("`, `"))
    }
}
