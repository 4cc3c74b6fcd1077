//! Scopes as the compiler sees them. Each [`Names`] corresponds to one `Scope` at run time.
//!
//! In `a = 1; module m(b) { c = a; }`, the scope of `m` holds `b`, `$children` and `c`, and its parent
//! holds `a`. The compiler therefore turns the name `a` into "one level outward, slot 0".

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::routine::{FunctionId, ModuleId};
use super::state::FileId;
use crate::syntax::{Dialect, Span, Symbol};

/// The variables, functions and modules that one scope declares.
#[derive(Default)]
pub struct Names {
    pub parent: Option<Rc<Names>>,
    /// The number of scopes around this one.
    pub depth: usize,
    /// The variables. The index of each is its slot.
    pub variables: IndexSet<Symbol, FxBuildHasher>,
    pub functions: FxHashMap<Symbol, FunctionId>,
    pub modules: FxHashMap<Symbol, ModuleId>,
    /// If this is the scope of a file, the files that it uses, the last `use` first.
    pub libraries: Vec<FileId>,
    /// Whether this is the scope of a module's body, which `children()` refers to.
    pub is_module_call: bool,
    /// Whether a call of `children()` has been compiled in this module's body.
    pub uses_children: Cell<bool>,
    /// If this scope lies just around an OpenSCAD2 operator, the parameter that can hold children.
    pub children_parameter: Option<Symbol>,
    /// What the function does with that parameter.
    pub children_use: ChildrenUse,
    pub dialect: Dialect,
    /// If this is the scope of an OpenSCAD2 object, how much of it is visible so far.
    pub visibility: Option<Visibility>,
    /// The number of `include`, `use` and `overlay` statements of an OpenSCAD2 object.
    pub import_count: usize,
    /// If this is the scope of a file, the places of the right operands of its `overlay` expressions.
    pub extensions: RefCell<Vec<Span>>,
}

/// The part of an OpenSCAD2 object that the compiler has passed. A statement sees only the fields and
/// imports that stand before it.
#[derive(Default)]
pub struct Visibility {
    fields: Cell<usize>,
    imports: Cell<usize>,
    /// The number of function bodies that the compiler is inside. A function body sees the whole object.
    open_functions: Cell<usize>,
    /// For each name that only an import can define, the imports to search for it.
    expected: RefCell<Vec<Vec<ImportRef>>>,
}

/// The scope that a function or module is defined in, as seen from a call. At run time, that scope is
/// called the routine's *home*.
#[derive(Clone, Copy)]
pub enum DefiningScope {
    /// The scope lies this many levels outward from the call.
    Outer(usize),
    /// The scope is the top level of a file named by `use`.
    Library(FileId),
}

impl Names {
    pub fn inside(parent: &Rc<Names>, variables: impl IntoIterator<Item = Symbol>) -> Names {
        let variables = variables.into_iter().collect();
        Names {
            parent: Some(parent.clone()),
            depth: parent.depth + 1,
            variables,
            dialect: parent.dialect,
            ..Names::default()
        }
    }

    /// Iterates over this scope and the scopes around it, each with its distance from this one.
    pub fn outwards(&self) -> impl Iterator<Item = (usize, &Names)> {
        std::iter::successors(Some(self), |names| names.parent.as_deref()).enumerate()
    }

    /// Returns the slot of a variable, if the code being compiled can see it.
    pub fn visible_slot(&self, name: Symbol) -> Option<usize> {
        self.variables
            .get_index_of(&name)
            .filter(|&slot| self.limit().is_none_or(|it| slot < it.fields.get()))
    }

    pub fn visible_imports(&self) -> usize {
        self.limit().map_or(self.import_count, |it| it.imports.get())
    }

    /// Returns the limit on what is visible, or `None` if everything is.
    fn limit(&self) -> Option<&Visibility> {
        self.visibility.as_ref().filter(|visibility| visibility.open_functions.get() == 0)
    }

    /// Makes the first `fields` fields and the first `imports` imports visible.
    pub fn advance(&self, fields: usize, imports: usize) {
        if let Some(visibility) = &self.visibility {
            visibility.fields.set(fields);
            visibility.imports.set(imports);
        }
    }

    /// Runs `compile` with all enclosing objects fully visible, as they are to the body of a function.
    pub fn with_forward_references<T>(&self, compile: impl FnOnce() -> T) -> T {
        let around = || self.outwards().filter_map(|(_, names)| names.visibility.as_ref());
        around().for_each(|visibility| visibility.open_functions.update(|count| count + 1));
        let compiled = compile();
        around().for_each(|visibility| visibility.open_functions.update(|count| count - 1));
        compiled
    }

    /// Records that one of `lookups` must find its name. The object `levels` steps outward checks this once
    /// its imports have been evaluated.
    pub fn expect_import(&self, levels: usize, lookups: &[ImportRef]) {
        if let Some(visibility) = self.outwards().nth(levels).and_then(|(_, names)| names.visibility.as_ref())
        {
            visibility
                .expected
                .borrow_mut()
                .push(lookups.iter().map(|&it| ImportRef { levels: it.levels - levels, ..it }).collect());
        }
    }

    pub fn expected_imports(&self) -> Vec<Vec<ImportRef>> {
        self.visibility.as_ref().map_or(vec![], |visibility| visibility.expected.borrow().clone())
    }

    /// Records that the code at `span` is the right operand of an `overlay`.
    pub fn note_extension(&self, span: Span) {
        if let Some((_, file)) = self.outwards().last() {
            file.extensions.borrow_mut().push(span);
        }
    }

    pub fn is_in_extension(&self, span: Span) -> bool {
        let encloses = |extension: &Span| (extension.start..extension.end).contains(&span.start);
        self.outwards().any(|(_, names)| names.extensions.borrow().iter().any(encloses))
    }

    pub fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.functions.is_empty() && self.modules.is_empty()
    }
}

/// A reference to an imported name. Its scope is `levels` steps outward, and only the first `imports`
/// imports of that scope are searched, because later ones stand after the reference.
#[derive(Clone, Copy)]
pub struct ImportRef {
    pub name: Symbol,
    pub levels: usize,
    pub imports: usize,
    pub span: Span,
}

/// Whether a function treats its only parameter as geometry, as far as its text shows.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum ChildrenUse {
    /// The parameter is only calculated with, as in `polygon(p)`.
    #[default]
    Data,
    /// The parameter goes into the result, and so is geometry if the result is.
    Returned,
    /// The parameter, or an element of it, is placed as a shape.
    Placed,
}
