//! Content hashes, for ids and for finding copies.

use smallvec::SmallVec;

use super::record::{Field, Link, Node, Record};

/// Up to here, a double holds every integer.
const EXACT_INTEGERS: u64 = 1 << f64::MANTISSA_DIGITS;

/// Hashes the content of records, the same on every platform and for every sort of list.
#[derive(Default)]
pub struct Hasher {
    bytes: Vec<u8>,
    /// Whether to overlook what a server changes.
    is_for_ids: bool,
}

impl Hasher {
    /// A hasher that overlooks what a Speckle server changes in an object: the order of its members, the
    /// sign of a zero, and `5.0` for `5`. The default one tells all of these apart.
    pub fn for_ids() -> Self {
        Self { is_for_ids: true, ..Self::default() }
    }

    /// The hash of `record`, given a number that identifies each record that it links to.
    pub fn hash(&mut self, record: &Record<'_>, identify: impl Fn(Link) -> u128) -> u128 {
        self.hash_fields(&record.type_chain, record.fields.iter(), identify)
    }

    /// The hash of a record that has only these fields.
    pub fn hash_fields<'f>(
        &mut self,
        type_chain: &str,
        fields: impl Iterator<Item = &'f Field<'f>>,
        identify: impl Fn(Link) -> u128,
    ) -> u128 {
        self.bytes.clear();
        self.text(type_chain);
        self.fields(fields, &identify);
        xxhash_rust::xxh3::xxh3_128(&self.bytes)
    }

    fn node(&mut self, node: &Node<'_>, identify: &impl Fn(Link) -> u128) {
        if let Some(len) = node.list_len() {
            self.word(b'[', len as u64);
        }
        match node {
            Node::Null => self.word(b'n', 0),
            Node::Bool(truth) => self.word(b'b', u64::from(*truth)),
            Node::Int(number) => self.integer((*number).into()),
            Node::UInt(number) => self.integer((*number).into()),
            Node::Float(number) => self.float(*number),
            Node::Text(text) => self.text(text),
            Node::Ints(numbers) if self.is_for_ids => numbers.iter().for_each(|&it| self.float(it.into())),
            Node::Ints(numbers) => numbers.iter().for_each(|&number| self.integer(number.into())),
            Node::Floats(numbers) => numbers.iter().for_each(|&number| self.float(number)),
            Node::List(items) => items.iter().for_each(|item| self.node(item, identify)),
            Node::Map(fields) => self.fields(fields.iter(), identify),
            Node::Link(link) => {
                self.word(b'@', u64::from(link.detached));
                self.bytes.extend(identify(*link).to_le_bytes());
            }
        }
    }

    fn fields<'f>(&mut self, fields: impl Iterator<Item = &'f Field<'f>>, identify: &impl Fn(Link) -> u128) {
        let mut fields: SmallVec<[_; 12]> = fields.collect();
        if self.is_for_ids {
            fields.sort_unstable_by_key(|(name, _)| name);
        }
        self.word(b'{', fields.len() as u64);
        for (name, node) in fields {
            self.text(name);
            self.node(node, identify);
        }
    }

    fn integer(&mut self, number: i128) {
        // A server writes a large double as its shortest digits and then zeros, which we read as an integer.
        let is_a_double = || {
            number.unsigned_abs() <= EXACT_INTEGERS.into()
                || (number as f64).to_string() == number.to_string()
        };
        if self.is_for_ids && is_a_double() {
            self.float(number as f64);
        } else {
            self.word(if number < 0 { b'-' } else { b'+' }, number.unsigned_abs() as u64);
        }
    }

    fn float(&mut self, number: f64) {
        // Adding zero turns -0.0 into 0.0.
        self.word(b'f', if self.is_for_ids { number + 0.0 } else { number }.to_bits());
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
