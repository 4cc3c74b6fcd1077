//! Reads what a model says its things are, and checks it.
//!
//! The check is made here and not while the script runs, because a field named `kind` may have a meaning of its
//! own, which must not keep anyone from building the solid.

use scadkit_objects::{Definition, Element, Members, Value};

use super::row::BomKind;
use crate::report::ReportError;
use crate::report::label::ElementLabel;
use crate::tree::Listing;

/// A thing to list, with the properties that the model gives it.
#[derive(Default)]
pub struct Item {
    pub name: String,
    pub parameters: Members,
    pub kind: Option<BomKind>,
    pub description: Option<String>,
    pub material: Option<String>,
    pub density: Option<f64>,
    pub price: Option<f64>,
    pub is_known_by_description: bool,
}

/// An item without geometry.
pub struct UndrawnItem {
    pub item: Item,
    pub quantity: u64,
    /// The item that holds it, if that has no geometry either.
    pub within: Option<String>,
}

/// Whether the definition has a row wherever it is placed.
pub fn is_item(definition: &Definition) -> bool {
    definition.has_flag(Definition::IS_PART) && !definition.has_flag(Listing::IS_DETAIL)
        || definition.base.members.get(Listing::ITEM_PROPERTIES).is_some()
}

/// Whether the element has a row wherever it is placed.
pub fn is_item_element(element: &Element) -> bool {
    element_properties(element).next().is_some()
}

/// The names of the properties that an element has. Other programs put whole objects under names such as
/// `material`, so only single values count.
fn element_properties(element: &Element) -> impl Iterator<Item = &'static str> {
    let is_single = |it: &Value| it.is_plain() && !matches!(it, Value::Null | Value::Map(_) | Value::List(_));
    Listing::PROPERTIES.into_iter().filter(move |name| element.base.members.get(name).is_some_and(is_single))
}

pub fn is_excluded(definition: &Definition) -> bool {
    definition.has_flag(Listing::NOT_ON_BOM)
}

impl Item {
    pub fn plain(name: String, parameters: Members) -> Item {
        Item { name, parameters, ..Item::default() }
    }

    pub fn of(definition: &Definition) -> Result<Item, ReportError> {
        if !is_item(definition) {
            return Ok(Item::plain(definition.name.clone(), definition.parameters.clone()));
        }
        Item::read(&definition.name, &definition.parameters, &definition.base.members)
            .map_err(|problem| error_in(definition, problem))
    }

    /// Reads an element. Its parameters are its members that are plain data, except for its name.
    pub fn of_element(element: &Element) -> Result<Item, ReportError> {
        let name = ElementLabel::of(element).to_string();
        let plain = element.base.members.iter().filter(|(name, value)| value.is_plain() && *name != "name");
        let parameters = plain.map(|(name, value)| (name, value.clone())).collect();
        let mut listing = Members::new();
        listing.insert(Listing::ITEM_PROPERTIES, element_properties(element).collect::<Vec<_>>());
        Item::read(&name, &parameters, &listing)
            .map_err(|problem| ReportError::Item { item: format!("`{name}`"), problem })
    }

    fn read(name: &str, parameters: &Members, members: &Members) -> Result<Item, String> {
        // A named part from an earlier release has no such list, and all its parameters count.
        let stated = members.get(Listing::ITEM_PROPERTIES).and_then(Value::as_list);
        let is_stated = |name: &str| stated.is_none_or(|names| names.contains(&name.into()));
        let get = |name: &str| parameters.get(name).filter(|value| is_stated(name) && **value != Value::Null);
        let wrong = |name: &str, wanted: &str, value: &Value| {
            format!("`{name}` must be {wanted}, but is {}", value.to_json())
        };
        let text = |name| {
            get(name)
                .map(|it| it.as_str().map(String::from).ok_or_else(|| wrong(name, "a string", it)))
                .transpose()
        };
        let number = |name, wanted| {
            let read =
                |it: &Value| it.as_f64().filter(|it| *it >= 0.0).ok_or_else(|| wrong(name, wanted, it));
            get(name).map(read).transpose()
        };
        let kind = |value: &Value| {
            let found = BomKind::ALL.into_iter().find(|kind| value.as_str() == Some(kind.name()));
            found.ok_or_else(|| wrong("kind", r#""bought", "made", "assembly" or "part""#, value))
        };
        // The pieces of such a row come from various calls, so the arguments of one would mislead.
        let is_known_by_description = members.get(Listing::KNOWN_BY_DESCRIPTION) == Some(&true.into());
        let shown = parameters.iter().filter(|(name, _)| !is_known_by_description || is_stated(name));
        Ok(Item {
            name: name.into(),
            parameters: shown.map(|(name, value)| (name, value.clone())).collect(),
            kind: get("kind").map(kind).transpose()?,
            description: text("description")?,
            material: text("material")?,
            density: number("density", "a number of g/cm³ that is not negative")?,
            price: number("price", "a number that is not negative")?,
            is_known_by_description,
        })
    }
}

/// Reads the items without geometry from the members of a definition or of the root.
pub fn undrawn_items(members: &Members) -> Result<Vec<UndrawnItem>, ReportError> {
    let Some(entries) = members.get(Listing::UNDRAWN_ITEMS) else { return Ok(vec![]) };
    let malformed = || ReportError::Item {
        item: format!("`{}`", Listing::UNDRAWN_ITEMS),
        problem: "it must be a list of maps, each with a name, a whole quantity and parameters".into(),
    };
    let read = |entry: &Value| {
        let Value::Map(entry) = entry else { return Err(malformed()) };
        let text = |name| entry.get(name).and_then(Value::as_str);
        let quantity = entry.get("quantity").and_then(Value::as_i64).and_then(|it| u64::try_from(it).ok());
        let (Some(name), Some(quantity), Some(Value::Map(parameters))) =
            (text("name"), quantity, entry.get("parameters"))
        else {
            return Err(malformed());
        };
        let item = Item::read(name, parameters, entry)
            .map_err(|problem| ReportError::Item { item: format!("`{name}`"), problem })?;
        Ok(UndrawnItem { item, quantity, within: text("within").map(Into::into) })
    };
    entries.as_list().ok_or_else(malformed)?.iter().map(read).collect()
}

/// An error that names a definition and its place.
pub fn error_in(definition: &Definition, problem: String) -> ReportError {
    let place = definition.source.as_ref().map(|source| format!(" at {}:{}", source.file, source.line));
    ReportError::Item { item: format!("`{}`{}", definition.name, place.unwrap_or_default()), problem }
}
