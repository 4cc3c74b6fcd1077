//! Looks up the properties that an element declares, for the checks that must run before usvg does.

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};

/// The rules of all `<style>` elements.
pub(super) struct Styles<'a>(StyleSheet<'a>);

impl<'a> Styles<'a> {
    pub fn of(document: &'a Document) -> Self {
        let mut sheet = StyleSheet::new();
        let elements = document.descendants().filter(|node| node.has_tag_name("style"));
        elements.filter_map(|node| node.text()).for_each(|text| sheet.parse_more(text));
        Self(sheet)
    }

    /// The names and values from the attributes, the style sheets and the `style` of an element, in that order.
    pub fn declared(&self, node: Node<'a, '_>) -> impl Iterator<Item = (&'a str, &'a str)> {
        node.attributes().map(|it| (it.name(), it.value())).chain(self.css(node))
    }

    /// Like [`declared`](Self::declared), but without the attributes.
    pub fn css(&self, node: Node<'a, '_>) -> impl Iterator<Item = (&'a str, &'a str)> {
        let rules = self.0.rules.iter();
        let matching = rules.filter(move |rule| node.is_element() && rule.selector.matches(&Element(node)));
        let inline = DeclarationTokenizer::from(node.attribute("style").unwrap_or_default());
        matching
            .flat_map(|rule| rule.declarations.iter().copied())
            .chain(inline)
            .map(|it| (it.name, it.value))
    }

    /// The last value that the element declares for a property.
    pub fn get(&self, node: Node<'a, '_>, property: &str) -> Option<&'a str> {
        self.declared(node).filter(|&(name, _)| name == property).last().map(|(_, value)| value)
    }
}

/// Whether a declaration sets a colour in a notation that usvg does not know, and would take for black.
pub(super) fn is_unknown_color(name: &str, value: &str) -> bool {
    matches!(name, "fill" | "stroke" | "stop-color") && svgtypes::Paint::from_str(value).is_err()
}

struct Element<'a, 'i>(Node<'a, 'i>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
