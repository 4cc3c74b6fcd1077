//! The string value. Scripts measure and index strings by code point, so a string stores that length.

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

    /// Returns the code point at `index`. For an ASCII string this takes constant time.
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
