//! Says how a call stands in the bill of materials. An *item* is a thing of which a script states what it is.
//!
//! The names of the members that carry this in a model are here too, since `structure` writes them and
//! `report` reads them.

use super::data::{Data, Parameters};

/// How a call stands in the bill of materials.
#[derive(Clone, Debug, PartialEq)]
pub enum Listing {
    /// An item from `part()` or an object. These of its parameters are its properties.
    Stated(Vec<&'static str>),
    /// An item from a mark such as `stl("lid") …`. Its description alone tells it from others.
    Marked,
    /// A mark without children, such as `stl("lid");`, which describes the module that it is written in.
    Label(Claim),
    /// Shapes that are drawn but not listed.
    Excluded,
    /// A part without properties inside another part, with which it is made in one piece.
    Detail,
}

/// How surely a label means the module around it, and not something that merely goes with that module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// The label has only a description, as glue would.
    Description,
    /// The label also has the call that draws the thing.
    Call,
    /// The label names the file that the module makes.
    File,
}

impl Listing {
    /// The names by which a script says what a thing is.
    pub const PROPERTIES: [&str; 5] = ["kind", "description", "material", "density", "price"];

    /// The member of an item's definition that lists which of its parameters are properties.
    pub const ITEM_PROPERTIES: &str = "itemProperties";
    /// The member that is true if all items of this description are the same thing, however they are drawn.
    pub const KNOWN_BY_DESCRIPTION: &str = "knownByDescription";
    /// The member that is true if a definition is left out of the bill.
    pub const NOT_ON_BOM: &str = "notOnBom";
    /// The member that is true if a part is made in one piece with the part around it.
    pub const IS_DETAIL: &str = "isDetail";
    /// The member of a definition or of the root that lists its items without geometry.
    pub const UNDRAWN_ITEMS: &str = "undrawnItems";

    /// The listing of a part or an object with these members, if any of them is a property.
    pub fn stated(members: &Parameters) -> Option<Listing> {
        let is_given = |name: &&str| members.iter().any(|(it, value)| **it == **name && *value != Data::Null);
        let given: Vec<_> = Listing::PROPERTIES.into_iter().filter(is_given).collect();
        (!given.is_empty()).then_some(Listing::Stated(given))
    }
}
