//! Compares the members of elements and the parameters of definitions.
//!
//! Nested members are first flattened to paths, such as `level.elevation` or `voids[0]`. Two values count
//! as equal if they display alike, which hides the differences that a trip through a file or a server makes.

use std::collections::{BTreeMap, HashSet};
use std::fmt::{self, Display, Formatter};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use scadkit_objects::geometry::{Curve, Geometry, HasBounds, Transformable};
use scadkit_objects::{Bounds, Members, Object, Placed, Value};

use crate::report::prepare::{BASE_STACK, STACK_PER_LEVEL};
use crate::report::text;

/// The points that describe a curve may lie this many millimetres from it.
const CURVE_TOLERANCE: f64 = 1.0;

/// A member or a parameter that differs. It displays as `width: 40 → 50`.
///
/// ```
/// use scadkit::report::{self, Change, MemberValue, ReportOptions};
/// use scadkit::{Loader, Memory, Structure};
///
/// let loader = Loader::new().world(Memory::default().file("a.scad", "width = 40; cube(width);"));
/// let old = loader.open("a.scad")?.model(Structure::Kept)?;
/// let new = loader.define("width = 50").open("a.scad")?.model(Structure::Kept)?;
///
/// let changes = report::diff(&old, &new, &ReportOptions::default())?;
/// let Change::ParametersChanged { members, .. } = &changes[0] else { panic!() };
/// assert_eq!(members[0].to_string(), "width: 40 → 50");
/// assert!(matches!(&members[0].new, Some(MemberValue::Data(it)) if it.as_f64() == Some(50.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MemberChange {
    /// The path of the member, such as `height`, `level.elevation` or `voids[0]`.
    pub path: String,
    /// The value in the old model, if it has the member.
    pub old: Option<MemberValue>,
    /// The value in the new model, if it has the member.
    pub new: Option<MemberValue>,
}

/// One side of a [`MemberChange`]. Geometry is in millimetres, in the coordinates of the change's owner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum MemberValue {
    /// The member is data, such as a number, a text or a list of those.
    Data(Value),
    /// The member is a curve that runs along these points.
    Curve(Vec<[f64; 3]>),
    /// The member is other geometry, which has these bounds.
    Extent(Bounds),
}

impl Display for MemberChange {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [old, new] =
            [&self.old, &self.new].map(|it| it.as_ref().map_or("none".into(), ToString::to_string));
        let start = shared_start(&old, &new);
        let ellipsis = if start > 0 { "…" } else { "" };
        let [old, new] = [old, new].map(|it| text::abbreviated(&format!("{ellipsis}{}", &it[start..])));
        write!(f, "{}: {old} → {new}", self.path)
    }
}

impl Display for MemberValue {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::Data(value) => canonical(value),
            Self::Curve(points) => Vec::from_iter(points.iter().map(|&it| text::point(it, 0.0))).join(" "),
            Self::Extent(bounds) => text::bounds(*bounds),
        })
    }
}

/// The members of one object, each under its path.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct FlatMembers(BTreeMap<String, Leaf>);

/// A value that is compared and hashed by its text.
struct Leaf {
    value: MemberValue,
    text: String,
}

impl From<MemberValue> for Leaf {
    fn from(value: MemberValue) -> Leaf {
        Leaf { text: value.to_string(), value }
    }
}

impl PartialEq for Leaf {
    fn eq(&self, other: &Leaf) -> bool {
        self.text == other.text
    }
}

impl Eq for Leaf {}

impl Hash for Leaf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl FlatMembers {
    /// Takes each of the members as one value, without looking into it.
    pub fn plain(members: &Members) -> FlatMembers {
        let leaves =
            members.iter().map(|(name, value)| (name.into(), MemberValue::Data(value.clone()).into()));
        FlatMembers(leaves.collect())
    }

    /// Flattens the members of an object, except for its name and for the objects that are drawn with it.
    pub fn of(placed: &Placed) -> FlatMembers {
        let seen = placed.object.children().map(Arc::as_ptr).collect();
        let mut flattener = Flattener { placed, leaves: BTreeMap::new(), seen };
        for (name, value) in placed.object.base().members.iter().filter(|(name, _)| *name != "name") {
            flattener.value(name.to_owned(), value);
        }
        FlatMembers(flattener.leaves)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Lists the paths that differ: first those that `self` has, then those that only `new` has.
    pub fn changes_to(&self, new: &FlatMembers) -> Vec<MemberChange> {
        let added = new.0.keys().filter(|path| !self.0.contains_key(*path));
        let changed = self.0.keys().chain(added).filter(|path| self.0.get(*path) != new.0.get(*path));
        let change = |path: &String| {
            let [old, new] = [self, new].map(|members| members.0.get(path).map(|leaf| leaf.value.clone()));
            MemberChange { path: path.clone(), old, new }
        };
        changed.map(change).collect()
    }
}

struct Flattener<'a> {
    placed: &'a Placed<'a>,
    leaves: BTreeMap<String, Leaf>,
    /// An object that is not geometry is entered only once, however often it is referred to.
    seen: HashSet<*const Object>,
}

impl Flattener<'_> {
    fn value(&mut self, path: String, value: &Value) {
        match value {
            Value::Null => {}
            Value::List(items) if items.is_empty() => {}
            Value::List(items) if !value.is_plain() => {
                for (index, item) in items.iter().enumerate() {
                    self.value(format!("{path}[{index}]"), item);
                }
            }
            Value::Map(members) => self.members(&path, members),
            Value::Object(object) => match self.geometry(object) {
                Some(geometry) => _ = self.leaves.insert(path, geometry.into()),
                None if self.seen.insert(Arc::as_ptr(object)) => self.members(&path, &object.base().members),
                None => {}
            },
            _ if value.is_plain() => _ = self.leaves.insert(path, MemberValue::Data(value.clone()).into()),
            _ => {}
        }
    }

    fn members(&mut self, path: &str, members: &Members) {
        // The depth of the model counts only drawn objects, so the stack may not suffice for these.
        stacker::maybe_grow(BASE_STACK, BASE_STACK + 64 * STACK_PER_LEVEL, || {
            members.iter().for_each(|(name, value)| self.value(format!("{path}.{name}"), value));
        });
    }

    /// Returns the points of a curve or the extent of other geometry, and `None` for any other object.
    fn geometry(&self, object: &Object) -> Option<MemberValue> {
        let moved =
            Geometry::of(object, self.placed.units).ok()??.transformed(&self.placed.transform).ok()?;
        let bounds = moved.bounds()?;
        let Geometry::Curve(curve) = &moved else { return Some(MemberValue::Extent(bounds)) };
        let (polyline, noise) = (curve.tessellate(CURVE_TOLERANCE).ok()?, text::noise(bounds.size()));
        Some(MemberValue::Curve(polyline.points().iter().map(|&it| text::denoised(it, noise)).collect()))
    }
}

/// Returns one text for the values that a Speckle server makes equal: 2 and 2.0, 0 and -0, and maps whose
/// entries differ only in their order.
fn canonical(value: &Value) -> String {
    match (value, value.as_f64()) {
        (_, Some(number)) => (number + 0.0).to_string(),
        (Value::List(items), _) => format!("[{}]", Vec::from_iter(items.iter().map(canonical)).join(",")),
        (Value::Map(members), _) => {
            let sorted = BTreeMap::from_iter(members.iter()).into_iter();
            let entries =
                sorted.map(|(name, value)| format!("{}:{}", canonical(&name.into()), canonical(value)));
            format!("{{{}}}", Vec::from_iter(entries).join(","))
        }
        _ => value.to_json().to_string(),
    }
}

/// Returns how many bytes to omit from the start of two long texts, so that their first difference shows.
fn shared_start(a: &str, b: &str) -> usize {
    const CONTEXT: usize = 20;
    let same = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    if same > 2 * CONTEXT { a.floor_char_boundary(same - CONTEXT) } else { 0 }
}
