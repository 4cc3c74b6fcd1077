//! Strings, which scripts measure and index by code point.

pub struct Str {
    text: Box<str>,
    length: usize,
}

impl Str {
    pub fn new(text: String) -> Str {
        Str { length: text.chars().count(), text: text.into() }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn character(&self, index: usize) -> Option<char> {
        if self.length == self.text.len() {
            self.text.as_bytes().get(index).map(|&ascii| ascii.into())
        } else {
            self.text.chars().nth(index)
        }
    }
}

impl std::ops::Deref for Str {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}
