//! How a model holds the levels, groups and rooms that a bundle has as relations.
//!
//! It holds them as Speckle's version 3 connectors do. A level or a group is a proxy in a list on the root,
//! and names its objects by application id. A room is an object, which others name in a property.

use super::spec::Relation;

/// On a proxy: the application ids of what belongs to it.
pub const OBJECTS: &str = "objects";
/// On a level proxy: the object that has the name and the elevation.
pub const VALUE: &str = "value";
/// On a proxy: the application id of the group that it lies in. Version 3 has no nested groups.
pub const PARENT: &str = "scadkitParent";
/// On a proxy: those of its objects that belong to it only through a group inside it.
pub const INDIRECT: &str = "scadkitIndirect";
/// On a proxy: the subtype of its container, if that is not the usual one.
pub const SUBTYPE: &str = "scadkitSubtype";
/// On a level node: it only repeats what the `level` members of objects say, and stands for no proxy.
pub const IMPLIED: &str = "scadkitImplied";

/// One list of proxies on the root.
#[derive(PartialEq)]
pub struct Grouping {
    pub list: &'static str,
    pub proxy_type: &'static str,
    pub relation: Relation,
    /// Those of its containers, the usual one first. Levels are no containers, and have none.
    pub subtypes: &'static [&'static str],
}

const GROUP_PROXY: &str = "Speckle.Core.Models.Proxies.GroupProxy";

pub const LEVELS: Grouping = Grouping {
    list: "levelProxies",
    proxy_type: "Objects.Other.LevelProxy",
    relation: Relation::OnLevel,
    subtypes: &[],
};

pub static GROUPINGS: [Grouping; 4] = [
    LEVELS,
    Grouping {
        list: "groupProxies",
        proxy_type: GROUP_PROXY,
        relation: Relation::InGroup,
        subtypes: &["Group"],
    },
    Grouping {
        list: "systemProxies",
        proxy_type: "Speckle.Core.Models.Proxies.SystemProxy",
        relation: Relation::InSystem,
        subtypes: &["MEP System", "Network"],
    },
    Grouping {
        list: "modelProxies",
        proxy_type: GROUP_PROXY,
        relation: Relation::InModel,
        subtypes: &["Model"],
    },
];

/// The member in which connectors keep the properties of an object.
pub const PROPERTIES: &str = "properties";
/// The property that names the room that an object is in, as the Revit connector writes it.
pub const ROOM: &str = "roomApplicationId";
/// The property that lists the rooms that an object, such as a wall, bounds.
pub const BOUNDED_ROOMS: &str = "boundedRoomApplicationIds";
