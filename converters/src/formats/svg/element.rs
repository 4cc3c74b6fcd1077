//! Reads the attributes and styles of an XML element as SVG defines them.

use std::fmt::Display;

use kurbo::Affine;
use roxmltree::Node;

use crate::{Place, ReadError};

/// The namespace of the attributes that make a group a layer.
pub(super) const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// The SVG-specific accessors of an XML node.
pub(super) trait SvgNode<'a> {
    /// A property from the `style` attribute.
    fn style(self, name: &str) -> Option<&'a str>;
    /// A property from the `style` attribute, or else from an attribute of its own.
    fn property(self, name: &str) -> Option<&'a str>;
    /// The name of the element, if it is an Inkscape layer.
    fn layer(self) -> Option<&'a str>;
    fn transform(self) -> Result<Affine, ReadError>;
    fn lies_in_defs(self) -> bool;
    fn place(self) -> Place;
    fn invalid(self, cause: impl Display) -> ReadError;
}

impl<'a> SvgNode<'a> for Node<'a, '_> {
    fn style(self, name: &str) -> Option<&'a str> {
        let mut declarations = self.attribute("style")?.split(';').filter_map(|it| it.split_once(':'));
        declarations.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    }

    fn property(self, name: &str) -> Option<&'a str> {
        self.style(name).or_else(|| self.attribute(name))
    }

    fn layer(self) -> Option<&'a str> {
        let is_layer = self.attribute((INKSCAPE, "groupmode")) == Some("layer");
        self.attribute((INKSCAPE, "label")).filter(|_| is_layer)
    }

    fn transform(self) -> Result<Affine, ReadError> {
        let Some(text) = self.attribute("transform").filter(|&text| text != "none") else {
            return Ok(Affine::IDENTITY);
        };
        let svgtypes::Transform { a, b, c, d, e, f } = text
            .parse()
            .map_err(|error| self.invalid(format_args!("its `transform` is not valid: {error}")))?;
        Ok(Affine::new([a, b, c, d, e, f]))
    }

    fn lies_in_defs(self) -> bool {
        self.ancestors().any(|ancestor| ancestor.has_tag_name("defs"))
    }

    fn place(self) -> Place {
        Place::Line(self.document().text_pos_at(self.range().start).row as usize)
    }

    fn invalid(self, cause: impl Display) -> ReadError {
        ReadError::invalid(self.place(), format_args!("in <{}>, {cause}", self.tag_name().name()))
    }
}
