//! Names elements in reports.

use std::fmt;

use scadkit_objects::Element;

/// The type and the name by which a report refers to an element. It displays as `Wall` or `Wall "North"`.
///
/// ```
/// use scadkit::objects::Element;
/// use scadkit::report::ElementLabel;
///
/// let mut wall = Element::new("Objects.BuiltElements.Wall", vec![]);
/// wall.base.members.insert("name", "North");
/// assert_eq!(ElementLabel::of(&wall).to_string(), "Wall \"North\"");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ElementLabel {
    /// The last part of the element's type, or `Base` if it has no type.
    pub type_name: String,
    /// The element's member `name`.
    pub name: Option<String>,
}

impl ElementLabel {
    /// Returns the label of an element.
    pub fn of(element: &Element) -> Self {
        let type_name = element.base.short_type().unwrap_or("Base").into();
        Self { type_name, name: element.base.name().map(Into::into) }
    }
}

impl fmt::Display for ElementLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.type_name)?;
        self.name.iter().try_for_each(|name| write!(f, " \"{name}\""))
    }
}
