//! Defines the bill of materials and its rows.

use std::collections::BTreeSet;

use scadkit_objects::{Members, Units, Value};

use crate::report::text::{counted, money, rounded};

/// A bill of materials, which [`bom`](super::bom()) returns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bom {
    /// The units of the sizes and volumes, which are those of the model.
    pub units: Units,
    /// The rows, sorted by name without regard to case.
    pub rows: Vec<BomRow>,
}

/// A row of a [`Bom`], which stands for all pieces that agree in name, parameters, materials and measures.
/// Pieces with the marks of NopSCADlib need to agree only in kind and description.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BomRow {
    /// The name of the definition, or the label of the element. Shapes that belong to neither are listed
    /// under the name of the model.
    pub name: String,
    /// The parameters of the definition, or those members of the element that are plain data.
    pub parameters: Members,
    /// The names of the piece's materials. A material without a name is listed as `#rrggbb`. The
    /// property `material` replaces them.
    pub materials: BTreeSet<String>,
    /// How many pieces the whole model has. The count stops at `u64::MAX`.
    pub quantity: u64,
    /// The names of the definitions that directly contain such a piece.
    pub within: BTreeSet<String>,
    /// The size of the box around one piece.
    pub size: [f64; 3],
    /// The sum of the volumes of the closed meshes of one piece. With a density, it is the volume of their union.
    /// Except in an assembly, it leaves out the pieces inside that have rows of their own.
    pub volume: f64,
    /// Whether the piece is bought or made, or holds others.
    pub kind: BomKind,
    /// The property `description`, or an empty text.
    pub description: String,
    /// The property `density`, in g/cm³.
    pub density: Option<f64>,
    /// The mass of one piece in grams, if it has a density and a volume. Pieces inside it that have rows of
    /// their own do not count.
    pub mass: Option<f64>,
    /// The property `price`, which is that of one piece.
    pub price: Option<f64>,
}

/// What is to be done to get a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum BomKind {
    /// It is bought.
    Bought,
    /// It is printed, cut or made in some other way.
    Made,
    /// Nothing says whether it is bought or made.
    Part,
    /// It is put together from pieces that have rows of their own.
    Assembly,
}

impl BomKind {
    pub(super) const ALL: [BomKind; 4] = [BomKind::Bought, BomKind::Made, BomKind::Part, BomKind::Assembly];

    /// The word that scripts and files use, such as `bought`.
    pub fn name(self) -> &'static str {
        match self {
            BomKind::Bought => "bought",
            BomKind::Made => "made",
            BomKind::Part => "part",
            BomKind::Assembly => "assembly",
        }
    }

    /// The title of the section that lists this kind, such as `Assemblies`.
    pub fn heading(self) -> &'static str {
        match self {
            BomKind::Bought => "Bought",
            BomKind::Made => "Made",
            BomKind::Part => "Parts",
            BomKind::Assembly => "Assemblies",
        }
    }
}

impl BomRow {
    /// The parameters that do not merely repeat the kind, the description, the material or the price.
    pub fn other_parameters(&self) -> Members {
        let is_repeated = |name: &str, value: &Value| match name {
            "kind" => value.as_str() == Some(self.kind.name()),
            "description" => value.as_str() == Some(&self.description),
            "material" => value.as_str().is_some_and(|it| self.materials.contains(it)),
            "price" => self.price.is_some(),
            _ => false,
        };
        let others = self.parameters.iter().filter(|(name, value)| !is_repeated(name, value));
        others.map(|(name, value)| (name, value.clone())).collect()
    }

    /// The mass of all its pieces, in grams.
    pub fn total_mass(&self) -> Option<f64> {
        self.mass.map(|mass| mass * self.quantity as f64)
    }

    /// The price of all its pieces.
    pub fn total_cost(&self) -> Option<f64> {
        self.price.map(|price| price * self.quantity as f64)
    }
}

impl Bom {
    /// The mass in grams of all pieces that have one, if any has.
    pub fn total_mass(&self) -> Option<f64> {
        self.rows.iter().filter_map(BomRow::total_mass).reduce(|sum, mass| sum + mass)
    }

    /// The price of all pieces that have one, if any has.
    pub fn total_cost(&self) -> Option<f64> {
        self.rows.iter().filter_map(BomRow::total_cost).reduce(|sum, cost| sum + cost)
    }

    /// A line for each total. It says how many pieces are missing from it, so that nobody takes it for the whole.
    pub fn totals(&self) -> Vec<String> {
        let without = |what: &str, value: fn(&BomRow) -> Option<f64>| {
            let rows = self.rows.iter().filter(|row| row.kind != BomKind::Assembly && value(row).is_none());
            match rows.map(|row| row.quantity).fold(0, u64::saturating_add) {
                0 => String::new(),
                missing => format!(", without {} of unknown {what}", counted(missing, "piece")),
            }
        };
        let mass = |it| format!("Total mass: {} g{}", rounded(it), without("mass", |row| row.mass));
        let cost = |it| format!("Total cost: {}{}", money(it), without("price", |row| row.price));
        self.total_mass().map(mass).into_iter().chain(self.total_cost().map(cost)).collect()
    }
}
