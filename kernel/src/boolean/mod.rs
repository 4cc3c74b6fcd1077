//! Computes the union, difference or intersection of two polyhedra.
//!
//! The method is that of Smith and Dodgson, "A topologically robust algorithm for Boolean operations on polyhedral
//! shapes using approximate arithmetic" (2007). All that it asks of the geometry is where the edges of each operand
//! cross the faces of the other. The answers decide which parts of the old edges stay, and a new edge joins the
//! crossings that two faces have in common. Only the faces near the other operand are looked at, and the rest is copied.
//!
//! The questions are asked about slightly displaced operands, so that nothing merely touches. The result is then built
//! from the true positions.
//!
//! | file | step |
//! |---|---|
//! | `precision` | chooses the distances that count as nothing |
//! | `operand` | gathers the faces that are near the other operand |
//! | `pairs` | finds the pairs of faces that may meet |
//! | `gap` | tells whether two faces in one plane touch |
//! | `flush` | finds the pairs that lie in one plane, and how to push them |
//! | `truncate` | takes apart the vertices that cannot follow all their faces |
//! | `outline` | tells whether a point of a plane is inside a face |
//! | `shadows` | tells whether an edge crosses a face, where rounding could change the answer |
//! | `crossings` | finds where edges cross faces |
//! | `winding` | tells which vertices are inside the other operand |
//! | `assemble` | cuts the old edges and makes the new ones |
//! | `tidy` | removes the edges and faces that have no size |

mod assemble;
mod crossings;
mod flush;
mod gap;
mod operand;
mod outline;
mod pairs;
mod precision;
mod shadows;
mod tidy;
mod truncate;
mod winding;

pub(crate) use assemble::pair_up;
pub use gap::KeptGaps;
pub use precision::Leeway;

use self::assemble::{Cut, assemble};
use self::flush::Pushes;
use self::operand::Operand;
use self::precision::Precision;
use self::tidy::Draft;
use self::truncate::truncated;
use crate::aabb::{Aabb, Vector};
use crate::parallel::both;
use crate::polyhedron::Polyhedron;

/// A way to combine two solids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// What is in either.
    Union,
    /// What is in the first and not in the second.
    Difference,
    /// What is in both.
    Intersection,
}

/// Why [`Polyhedron::boolean`] has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Declined {
    /// The tolerance that the larger coordinates need would blur the smaller operand.
    #[error("one shape is too small beside the coordinates of the other")]
    OutOfScale,
    /// The crossings contradict each other.
    #[error("the surfaces do not cross in closed curves")]
    Inconsistent,
}

impl Polyhedron {
    /// Combines two solids. Faces that are within rounding of each other count as flush: they leave no skin
    /// over a pocket, no gap in a union and no wafer in an intersection.
    pub fn boolean(&self, other: &Polyhedron, operation: Operation) -> Result<Polyhedron, Declined> {
        self.boolean_with(other, operation, Leeway::default())
    }

    /// Combines two solids, with other rules for flush faces.
    pub fn boolean_with(
        &self,
        other: &Polyhedron,
        operation: Operation,
        leeway: Leeway,
    ) -> Result<Polyhedron, Declined> {
        let bounds = [self.bounds(), other.bounds()];
        let task = Task { operation, leeway, precision: Precision::of(&bounds, leeway)?, bounds };
        Ok(task.draft([self, other], true)?.tidy(task.precision.tolerance))
    }
}

/// The settings of one boolean.
struct Task {
    operation: Operation,
    leeway: Leeway,
    precision: Precision,
    bounds: [Aabb; 2],
}

impl Task {
    fn draft(&self, solids: [&Polyhedron; 2], may_truncate: bool) -> Result<Draft, Declined> {
        let (precision, steps) = (&self.precision, solids[0].edges.len().min(solids[1].edges.len()));
        let operand = |side: usize| Operand::new(solids[side], &self.bounds[1 - side], precision.reach);
        let (mut first, mut second) = both(steps, || operand(0), || operand(1));
        let pairs = pairs::find(&first, &second);
        let contacts = flush::contacts(&first, &second, &pairs, precision.tolerance);
        let (distance, pushes) = Pushes::plan([&first, &second], &contacts, self);
        if may_truncate && pushes.iter().any(|it| !it.torn.is_empty()) {
            let solids = [0, 1].map(|side| truncated(solids[side], &pushes[side].torn));
            return self.draft(solids.each_ref(), false).map(Draft::all_changed);
        }
        first.displace(Vector::zeros(), &pushes[0].moves);
        second.displace(precision.shift, &pushes[1].moves);

        let cut = |own, other, side| Cut::new(own, other, side, &pairs, precision, distance);
        let (first_cut, second_cut) = both(steps, || cut(&first, &second, 0), || cut(&second, &first, 1));
        let mut draft = assemble([first_cut?, second_cut?], self.operation)?;
        draft.merge_faces(flush::merged_faces([&first, &second], &contacts, self.operation));
        Ok(draft)
    }
}
