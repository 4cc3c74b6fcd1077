//! A bill of materials, as a page shows it. Counting one can mean fusing solids, which no format can do, so
//! the caller supplies it.

use scadkit_objects::DefinitionId;

/// A bill of materials that is ready to show, and tied to the model that it was counted in.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bill {
    /// The rows, with those of a section together.
    pub rows: Vec<BillRow>,
    /// Sentences to show below the rows, such as the total mass.
    pub totals: Vec<String>,
    /// The definitions that count as one thing, so that what they hold is a [detail](BillPiece::is_detail).
    pub wholes: Vec<DefinitionId>,
    /// Why the model could not be counted, if it could not.
    pub problem: Option<String>,
}

/// A row of a [`Bill`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BillRow {
    /// The title of its section, such as `Bought`.
    pub section: String,
    /// How many pieces there are.
    pub quantity: u64,
    /// What a piece is called.
    pub name: String,
    /// A line that tells it from other rows of that name.
    pub summary: String,
    /// What else is known of a piece, as labels with their texts.
    pub facts: Vec<(String, String)>,
    /// Where the pieces are. An item without geometry is nowhere.
    pub pieces: Vec<BillPiece>,
}

/// Some of the placements that a [`BillRow`] counts. One definition can be in several rows, such as in two colours
/// or two sizes, and the last three fields tell its placements apart.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BillPiece {
    /// The definition, or `None` for the root, whose own shapes are then meant.
    pub definition: Option<DefinitionId>,
    /// If an element in it is meant, the position of that in its [shallow](scadkit_objects::Walk::shallow) walk.
    pub element: Option<usize>,
    /// The name of the material that the definition inherits, if that makes a difference.
    pub material: Option<String>,
    /// The lengths of the definition's axes, once it is placed.
    pub scale: [f64; 3],
    /// Whether it lies inside one of the [wholes](Bill::wholes).
    pub is_detail: bool,
}
