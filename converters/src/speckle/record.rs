//! Objects as a file has them, between the bytes and the model.

use std::borrow::Cow;

/// One typed object, without the members that can be computed: its id and its closure.
#[derive(Debug, Default)]
pub struct Record<'a> {
    pub type_chain: Cow<'a, str>,
    pub fields: Vec<Field<'a>>,
}

pub type Field<'a> = (Cow<'a, str>, Node<'a>);

/// A value in a record.
#[derive(Clone, Debug)]
pub enum Node<'a> {
    Null,
    Bool(bool),
    Int(i64),
    UInt(u64),
    Float(f64),
    Text(Cow<'a, str>),
    Ints(Vec<i64>),
    Floats(Cow<'a, [f64]>),
    List(Vec<Node<'a>>),
    Map(Vec<Field<'a>>),
    Link(Link),
}

/// Another record, by its position in the table.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub record: usize,
    /// Whether the file has a reference here, and not the object itself.
    pub detached: bool,
}

impl Node<'_> {
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(number as f64),
            Self::UInt(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    pub fn as_i64(&self) -> Option<i64> {
        match *self {
            Self::Int(number) => Some(number),
            Self::Float(number) => whole(number),
            _ => None,
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_link(&self) -> Option<Link> {
        match *self {
            Self::Link(link) => Some(link),
            _ => None,
        }
    }

    /// How many items it has, if it is a list of any sort.
    pub fn list_len(&self) -> Option<usize> {
        match self {
            Self::Ints(numbers) => Some(numbers.len()),
            Self::Floats(numbers) => Some(numbers.len()),
            Self::List(items) => Some(items.len()),
            _ => None,
        }
    }

    /// Calls `visit` with each link and the number of lists and maps around it, `depth` included.
    pub fn for_each_link(&self, depth: usize, visit: &mut impl FnMut(Link, usize)) {
        match self {
            Self::Link(link) => visit(*link, depth),
            Self::List(items) => items.iter().for_each(|item| item.for_each_link(depth + 1, visit)),
            Self::Map(fields) => fields.iter().for_each(|(_, node)| node.for_each_link(depth + 1, visit)),
            _ => {}
        }
    }

    /// Its size, given that of what each link stands for.
    pub fn extent(&self, of_link: &impl Fn(Link) -> Extent) -> Extent {
        match self {
            Self::Link(link) => of_link(*link),
            Self::List(items) => Extent::around(items.iter().map(|item| item.extent(of_link))),
            Self::Map(fields) => Extent::around(fields.iter().map(|(_, node)| node.extent(of_link))),
            Self::Ints(numbers) => Extent { values: numbers.len() as u64 + 1, depth: 1 },
            Self::Floats(numbers) => Extent { values: numbers.len() as u64 + 1, depth: 1 },
            Self::Text(text) => Extent { values: (text.len() / size_of::<f64>()) as u64 + 1, depth: 0 },
            _ => Extent { values: 1, depth: 0 },
        }
    }
}

/// The integer that `number` equals, if there is one.
pub fn whole(number: f64) -> Option<i64> {
    (number as i64 as f64 == number).then_some(number as i64)
}

impl Record<'_> {
    pub fn field(&self, name: &str) -> Option<&Node<'_>> {
        self.fields.iter().find(|(own, _)| own == name).map(|(_, node)| node)
    }

    pub fn for_each_link(&self, mut visit: impl FnMut(Link, usize)) {
        self.fields.iter().for_each(|(_, node)| node.for_each_link(0, &mut visit));
    }

    pub fn extent(&self, of_link: impl Fn(Link) -> Extent) -> Extent {
        Extent::around(self.fields.iter().map(|(_, node)| node.extent(&of_link)))
    }
}

/// How large and how deep a value is. A text counts as many values as would take its space.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub values: u64,
    pub depth: usize,
}

impl Extent {
    /// That of a reference, which is a map of two texts.
    pub const REFERENCE: Self = Self { values: 3, depth: 1 };

    fn around(parts: impl Iterator<Item = Self>) -> Self {
        parts.fold(Self { values: 1, depth: 1 }, |sum, part| Self {
            values: sum.values.saturating_add(part.values),
            depth: sum.depth.max(part.depth + 1),
        })
    }
}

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
            Node::Ints(numbers) => numbers.iter().for_each(|number| self.word(b'i', number.cast_unsigned())),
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

/// Those of `count` records that `starts` lead to, each after all that it links to.
/// `links` appends the links of a record to a list.
///
/// # Errors
/// The records along a cycle, the first one again at the end.
pub fn leaves_first(
    count: usize,
    starts: impl IntoIterator<Item = usize>,
    links: impl Fn(usize, &mut Vec<usize>),
) -> Result<Vec<usize>, Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Open,
        Done,
    }
    let mut states = vec![State::New; count];
    let mut order = Vec::with_capacity(count);
    let mut pending: Vec<_> = starts.into_iter().collect();
    // The open records, each with the length that `pending` has once its links are done.
    let mut path: Vec<(usize, usize)> = Vec::new();
    loop {
        while let Some((record, _)) = path.pop_if(|&mut (_, done_at)| done_at == pending.len()) {
            states[record] = State::Done;
            order.push(record);
        }
        let Some(record) = pending.pop() else { return Ok(order) };
        match states[record] {
            State::New => {
                states[record] = State::Open;
                path.push((record, pending.len()));
                links(record, &mut pending);
            }
            State::Open => {
                let cycle = path.iter().map(|&(open, _)| open).skip_while(|&open| open != record);
                return Err(cycle.chain([record]).collect());
            }
            State::Done => {}
        }
    }
}
