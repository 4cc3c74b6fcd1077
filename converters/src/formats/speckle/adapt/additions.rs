//! Members that a receiving program needs and the model does not have, such as the `domain` of a line.
//! Their names are listed in `scadkitAdded`, and the reader takes them out again.

use crate::formats::speckle::names;
use crate::formats::speckle::record::{Node, Record};

/// specklepy cannot send one of these again unless it has received a `domain` with it.
const CURVES: [&str; 5] = [
    "Objects.Geometry.Line",
    names::POLYLINE,
    "Objects.Geometry.Arc",
    "Objects.Geometry.Circle",
    "Objects.Geometry.Polycurve",
];
pub const DOMAIN: &str = "domain";

/// Adds a member, unless the record has one of that name.
pub fn add<'a>(record: &mut Record<'a>, name: &'a str, node: Node<'a>) {
    if record.position(name).is_some() {
        return;
    }
    let mut added = match record.remove(names::ADDED) {
        Some(Node::List(added)) => added,
        _ => Vec::new(),
    };
    added.push(Node::Text(name.into()));
    record.set(name, node);
    record.set(names::ADDED, Node::List(added));
}

pub fn is_added(record: &Record<'_>, name: &str) -> bool {
    matches!(record.field(names::ADDED), Some(Node::List(added)) if added.iter().any(|it| it.as_str() == Some(name)))
}

/// Takes out the member `name`, if it was added.
pub fn remove(record: &mut Record<'_>, name: &str) {
    if is_added(record, name)
        && let Some(Node::List(mut added)) = record.remove(names::ADDED)
    {
        record.remove(name);
        added.retain(|added| added.as_str() != Some(name));
        record.fields.extend((!added.is_empty()).then(|| (names::ADDED.into(), Node::List(added))));
    }
}

pub fn remove_all(record: &mut Record<'_>) {
    if let Some(Node::List(added)) = record.remove(names::ADDED) {
        record.fields.retain(|(name, _)| added.iter().all(|added| added.as_str() != Some(name)));
    }
}

pub fn lacks_domain(record: &Record<'_>) -> bool {
    record.type_chain.split(':').any(|name| CURVES.contains(&name)) && record.position(DOMAIN).is_none()
}

/// From 0 to 1, the domain that Speckle's SDKs give a new curve.
pub fn unit_interval() -> Record<'static> {
    let fields = vec![("start".into(), Node::Float(0.0)), ("end".into(), Node::Float(1.0))];
    Record { type_chain: "Objects.Primitive.Interval".into(), fields }
}
