//! Objects as a file has them, between the bytes and the model.

use std::borrow::Cow;

use super::family::VariantId;
use super::names;

/// One typed object, without the members that can be computed: its id and its closure.
#[derive(Clone, Debug, Default)]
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
    Ints(Vec<i32>),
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
    /// If it is set, the link is to this variant, and `record` is its prototype.
    pub variant: Option<VariantId>,
}

impl Link {
    pub fn new(record: usize, detached: bool) -> Self {
        Self { record, detached, variant: None }
    }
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

    /// The links among its items, if it is a list.
    pub fn listed_links(&self) -> impl DoubleEndedIterator<Item = Link> {
        let items = if let Self::List(items) = self { items.as_slice() } else { &[] };
        items.iter().filter_map(Node::as_link)
    }

    pub fn listed_links_mut(&mut self) -> impl Iterator<Item = &mut Link> {
        let items = if let Self::List(items) = self { items.as_mut_slice() } else { &mut [] };
        items.iter_mut().filter_map(|item| if let Self::Link(link) = item { Some(link) } else { None })
    }

    /// Whether it is a list that holds nothing but links.
    pub fn is_list_of_links(&self) -> bool {
        self.list_len() == Some(self.listed_links().count())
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

    pub fn for_each_link_mut(&mut self, visit: &mut impl FnMut(&mut Link)) {
        match self {
            Self::Link(link) => visit(link),
            Self::List(items) => items.iter_mut().for_each(|item| item.for_each_link_mut(visit)),
            Self::Map(fields) => fields.iter_mut().for_each(|(_, node)| node.for_each_link_mut(visit)),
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

impl<'a> Record<'a> {
    pub fn field(&self, name: &str) -> Option<&Node<'_>> {
        self.fields.iter().find(|(own, _)| own == name).map(|(_, node)| node)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.field(name)?.as_str()
    }

    /// The first of these members that is a link, with its name.
    pub fn link_in(&self, spellings: names::Spellings) -> Option<(&'static str, Link)> {
        spellings.iter().find_map(|&name| Some((name, self.field(name)?.as_link()?)))
    }

    /// The member that holds its material, and the link in it.
    pub fn material(&self) -> Option<(&'static str, Link)> {
        self.link_in(names::MATERIAL)
    }

    /// If it has a definition and a transform, as an instance does: the member that holds the definition,
    /// and that record.
    pub fn placed_definition(&self) -> Option<(&'static str, usize)> {
        self.field(names::TRANSFORM_MEMBER)?;
        self.link_in(names::DEFINITION).map(|(name, link)| (name, link.record))
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|(own, _)| own == name)
    }

    pub fn remove(&mut self, name: &str) -> Option<Node<'a>> {
        self.position(name).map(|position| self.fields.remove(position).1)
    }

    /// Sets a member in its place, or else at the end.
    pub fn set(&mut self, name: &'a str, node: Node<'a>) {
        self.replace(name, name, node);
    }

    /// Puts a member in the place of `old`, or else at the end.
    pub fn replace(&mut self, old: &str, name: &'a str, node: Node<'a>) {
        match self.position(old) {
            Some(position) => self.fields[position] = (name.into(), node),
            None => self.fields.push((name.into(), node)),
        }
    }

    pub fn for_each_link(&self, mut visit: impl FnMut(Link, usize)) {
        self.fields.iter().for_each(|(_, node)| node.for_each_link(0, &mut visit));
    }

    pub fn for_each_link_mut(&mut self, mut visit: impl FnMut(&mut Link)) {
        self.fields.iter_mut().for_each(|(_, node)| node.for_each_link_mut(&mut visit));
    }

    pub fn extent(&self, of_link: impl Fn(Link) -> Extent) -> Extent {
        Extent::around(self.fields.iter().map(|(_, node)| node.extent(&of_link)))
    }
}

/// Keeps a list flat for as long as it holds numbers of one sort. At most one of its lists is in use.
#[derive(Default)]
pub struct ListBuilder<'a> {
    ints: Vec<i32>,
    floats: Vec<f64>,
    mixed: Vec<Node<'a>>,
}

impl<'a> ListBuilder<'a> {
    pub fn with_room_for_ints(count: usize) -> Self {
        Self { ints: Vec::with_capacity(count), ..Self::default() }
    }

    #[inline]
    pub fn push(&mut self, item: Node<'a>) {
        match item {
            Node::Int(number) => self.push_int(number),
            Node::Float(number) => self.push_float(number),
            other => return self.push_mixed(other),
        }
        // A number owns nothing, and finding that out is a call for each coordinate of a mesh.
        std::mem::forget(item);
    }

    #[inline]
    pub fn push_int(&mut self, number: i64) {
        match i32::try_from(number) {
            Ok(small) if self.floats.is_empty() && self.mixed.is_empty() => self.ints.push(small),
            _ => self.push_mixed(Node::Int(number)),
        }
    }

    #[inline]
    fn push_float(&mut self, number: f64) {
        if self.ints.is_empty() && self.mixed.is_empty() {
            self.floats.push(number);
        } else {
            self.push_mixed(Node::Float(number));
        }
    }

    fn push_mixed(&mut self, item: Node<'a>) {
        self.mixed.extend(self.ints.drain(..).map(i64::from).map(Node::Int));
        self.mixed.extend(self.floats.drain(..).map(Node::Float));
        self.mixed.push(item);
    }

    pub fn finish(self) -> Node<'a> {
        if !self.ints.is_empty() {
            Node::Ints(self.ints)
        } else if !self.floats.is_empty() {
            Node::Floats(self.floats.into())
        } else {
            Node::List(self.mixed)
        }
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
