//! Encodes plain data as JSON, MessagePack or XML.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use serde_json::Value as Json;

#[derive(Clone, Copy, PartialEq)]
pub enum DataFormat {
    Json,
    MessagePack,
    Xml,
}

impl DataFormat {
    pub fn named(name: &str) -> Option<DataFormat> {
        match name {
            "json" => Some(DataFormat::Json),
            "msgpack" => Some(DataFormat::MessagePack),
            "xml" => Some(DataFormat::Xml),
            _ => None,
        }
    }

    /// Encodes `data`. Only XML uses `name`, for its root element.
    pub fn encode(self, name: &str, data: &Json) -> Vec<u8> {
        let mut bytes = vec![];
        let written = match self {
            DataFormat::MessagePack => {
                return rmp_serde::to_vec_named(data).expect("plain data has no way to fail");
            }
            DataFormat::Json => serde_json::to_writer_pretty(&mut bytes, data).map_err(io::Error::from),
            DataFormat::Xml => {
                let mut xml = Writer::new_with_indent(&mut bytes, b' ', 2);
                xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))
                    .and_then(|()| element(&mut xml, name, data))
            }
        };
        written.expect("writing to memory does not fail");
        bytes.push(b'\n');
        bytes
    }
}

fn element(xml: &mut Writer<&mut Vec<u8>>, name: &str, data: &Json) -> io::Result<()> {
    let is_xml_name = name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        && name.chars().all(|it| it.is_ascii_alphanumeric() || "_-.".contains(it));
    let element = match is_xml_name {
        true => xml.create_element(name),
        false => xml.create_element("field").with_attribute(("name", writable(name).as_str())),
    };
    match data {
        Json::Null => element.write_empty(),
        Json::Array(items) => element
            .write_inner_content(|xml| items.iter().try_for_each(|item| self::element(xml, "item", item))),
        Json::Object(members) => element.write_inner_content(|xml| {
            members.iter().try_for_each(|(name, it)| self::element(xml, name, it))
        }),
        Json::String(text) => element.write_text_content(BytesText::new(&writable(text))),
        other => element.write_text_content(BytesText::new(&other.to_string())),
    }
    .map(drop)
}

/// Replaces the characters that XML cannot hold, which include most control characters.
fn writable(text: &str) -> String {
    let is_forbidden = |it: char| it < ' ' && !"\t\n\r".contains(it) || matches!(it, '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, "\u{fffd}")
}
