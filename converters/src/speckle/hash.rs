//! Content hashes, for ids and for finding copies.

use super::record::{Field, Node, Record};

/// Hashes the content of records, the same on every platform and for every sort of list.
#[derive(Default)]
pub struct Hasher {
    bytes: Vec<u8>,
}

impl Hasher {
    /// The hash of `record`, given a number that identifies each record that it links to.
    pub fn hash(&mut self, record: &Record<'_>, identify: impl Fn(usize) -> u128) -> u128 {
        self.bytes.clear();
        self.text(&record.type_chain);
        self.fields(&record.fields, &identify);
        xxhash_rust::xxh3::xxh3_128(&self.bytes)
    }

    fn node(&mut self, node: &Node<'_>, identify: &impl Fn(usize) -> u128) {
        if let Some(len) = node.list_len() {
            self.word(b'[', len as u64);
        }
        match node {
            Node::Null => self.word(b'n', 0),
            Node::Bool(truth) => self.word(b'b', u64::from(*truth)),
            Node::Int(number) => self.word(b'i', number.cast_unsigned()),
            Node::UInt(number) => self.word(b'u', *number),
            Node::Float(number) => self.word(b'f', number.to_bits()),
            Node::Text(text) => self.text(text),
            Node::Ints(numbers) => {
                numbers.iter().for_each(|&number| self.word(b'i', i64::from(number).cast_unsigned()))
            }
            Node::Floats(numbers) => numbers.iter().for_each(|number| self.word(b'f', number.to_bits())),
            Node::List(items) => items.iter().for_each(|item| self.node(item, identify)),
            Node::Map(fields) => self.fields(fields, identify),
            Node::Link(link) => {
                self.word(b'@', u64::from(link.detached));
                self.bytes.extend(identify(link.record).to_le_bytes());
            }
        }
    }

    fn fields(&mut self, fields: &[Field<'_>], identify: &impl Fn(usize) -> u128) {
        self.word(b'{', fields.len() as u64);
        for (name, node) in fields {
            self.text(name);
            self.node(node, identify);
        }
    }

    fn text(&mut self, text: &str) {
        self.word(b'"', text.len() as u64);
        self.bytes.extend_from_slice(text.as_bytes());
    }

    fn word(&mut self, tag: u8, word: u64) {
        let [a, b, c, d, e, f, g, h] = word.to_le_bytes();
        self.bytes.extend_from_slice(&[tag, a, b, c, d, e, f, g, h]);
    }
}
