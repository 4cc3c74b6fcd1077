//! Reads the text form of STL.

use scadkit_objects::Mesh;
use smallvec::SmallVec;

use crate::shared::meshes::{Flaws, Welder, distinct_corners};
use crate::shared::text::{finite, unexpected};
use crate::{Place, ReadError};

pub(super) fn read(text: &str, flaws: &mut Flaws) -> Result<Vec<Mesh>, ReadError> {
    let text = text.trim_end_matches(['\0', '\x1a']);
    let mut words = Words { text, rest: text, counted: (0, 1) };
    let mut meshes = Vec::new();
    while !words.rest.trim_start().is_empty() {
        if !words.eat("solid") {
            let word = words.next();
            if words.rest.to_ascii_lowercase().contains("vertex") {
                return Err(words.unexpected(word, "`solid`"));
            }
            flaws.add(words.place(), "the text after the last solid is passed over");
            break;
        }
        let name = words.name(&["facet normal", "endsolid"]);
        let mut mesh = read_solid(&mut words, flaws)?;
        if !name.is_empty() {
            mesh.base.members.insert("name", name);
        }
        meshes.push(mesh);
    }
    Ok(meshes)
}

fn read_solid(words: &mut Words<'_>, flaws: &mut Flaws) -> Result<Mesh, ReadError> {
    let (mut welder, mut faces) = (Welder::default(), Vec::new());
    let has_end = loop {
        if words.eat("facet") {
            let corners = read_facet(words, &mut welder, flaws)?;
            match *corners {
                [a, b, c] => faces.extend(distinct_corners([a, b, c]).map(|_| corners)),
                [] | [_] | [_, _] => {
                    flaws.add(words.place(), "a facet has fewer than three corners, and is passed over")
                }
                _ => {
                    flaws.add(words.place(), "a facet has more than three corners, and is read as a polygon");
                    faces.push(corners);
                }
            }
        } else if words.eat("endsolid") || words.eat_both("end", "solid") {
            words.end_name();
            break true;
        } else if words.rest.trim_start().is_empty() {
            break false;
        } else {
            let word = words.next();
            let line = format!("{word} {}", words.name(&["facet", "endsolid"])).to_ascii_lowercase();
            if line.contains("vertex") {
                return Err(words.unexpected(word, "`facet` or `endsolid`"));
            }
            flaws.add(words.place(), "the line means nothing in STL, and is passed over");
        }
    };
    let mesh =
        Mesh::from_faces(welder.positions, faces).map_err(|error| ReadError::invalid(Place::File, error))?;
    if !has_end {
        if !mesh.is_closed() {
            return Err(words.unexpected("", "`facet` or `endsolid`"));
        }
        flaws.add(words.place(), "`endsolid` is missing; the facets make a closed surface, and are read");
    }
    Ok(mesh)
}

fn read_facet(
    words: &mut Words<'_>,
    welder: &mut Welder,
    flaws: &mut Flaws,
) -> Result<SmallVec<[u32; 4]>, ReadError> {
    // The normal is often wrong or not a number; the order of the corners says the same.
    if !(0..5).any(|_| words.next().eq_ignore_ascii_case("outer")) {
        return Err(words.error("expected `outer loop` after the normal of the facet".to_owned()));
    }
    words.expect("loop")?;
    let mut corners = SmallVec::new();
    while words.eat("vertex") {
        corners.push(welder.index_of([words.number()?, words.number()?, words.number()?]));
    }
    let ends_loop = words.eat("endloop") || words.eat_both("end", "loop");
    let ends_facet = words.eat("endfacet") || words.eat_both("end", "facet");
    if !ends_loop && !ends_facet {
        words.expect("endloop")?;
    }
    if !(ends_loop && ends_facet) {
        flaws.add(words.place(), "a facet lacks `endloop` or `endfacet`, and is read all the same");
    }
    Ok(corners)
}

struct Words<'a> {
    text: &'a str,
    rest: &'a str,
    /// An offset and its line, so that no line is counted twice.
    counted: (usize, usize),
}

impl<'a> Words<'a> {
    /// The next word, which is empty at the end of the text.
    fn next(&mut self) -> &'a str {
        let start = self.rest.trim_start();
        let (word, rest) = start.split_at(start.find(char::is_whitespace).unwrap_or(start.len()));
        self.rest = rest;
        word
    }

    /// The rest of the line, up to a keyword if the whole file is on that line.
    fn name(&mut self, keywords: &[&str]) -> &'a str {
        let is_keyword = |at: usize| keywords.iter().any(|word| has_word_at(self.rest, at, word));
        let end = self.rest.char_indices().find(|&(at, character)| character == '\n' || is_keyword(at));
        let name;
        (name, self.rest) = self.rest.split_at(end.map_or(self.rest.len(), |(at, _)| at));
        name.trim()
    }

    /// Passes the name after `endsolid`, and stops before another solid on the same line.
    fn end_name(&mut self) {
        let start = self.rest;
        let name = self.name(&["facet normal"]);
        if !self.rest.is_empty() && !self.rest.starts_with('\n') {
            let next = (0..name.len()).find(|&at| has_word_at(name, at, "solid"));
            self.rest = &start.trim_start()[next.unwrap_or(0)..];
        }
    }

    fn expect(&mut self, keyword: &str) -> Result<(), ReadError> {
        let word = self.next();
        if word.eq_ignore_ascii_case(keyword) {
            Ok(())
        } else {
            Err(self.unexpected(word, &format!("`{keyword}`")))
        }
    }

    /// Takes the next word if it is `keyword`.
    fn eat(&mut self, keyword: &str) -> bool {
        let start = self.rest.trim_start();
        let is_next = has_word_at(start, 0, keyword);
        if is_next {
            self.rest = &start[keyword.len()..];
        }
        is_next
    }

    fn eat_both(&mut self, first: &str, second: &str) -> bool {
        let start = self.rest;
        let are_next = self.eat(first) && self.eat(second);
        if !are_next {
            self.rest = start;
        }
        are_next
    }

    fn number(&mut self) -> Result<f64, ReadError> {
        let word = self.next();
        finite(word).ok_or_else(|| self.unexpected(word, "a finite number"))
    }

    fn unexpected(&mut self, word: &str, expected: &str) -> ReadError {
        self.error(match word {
            "" => format!("expected {expected}, found the end of the file"),
            _ => unexpected(word, expected),
        })
    }

    fn error(&mut self, cause: String) -> ReadError {
        ReadError::invalid(self.place(), cause)
    }

    /// The line of the latest word.
    fn place(&mut self) -> Place {
        let (start, line) = self.counted;
        let end = self.text[..self.text.len() - self.rest.len()].trim_end().len().max(start);
        self.counted = (end, line + self.text[start..end].matches('\n').count());
        Place::Line(self.counted.1)
    }
}

fn has_word_at(text: &str, at: usize, word: &str) -> bool {
    let is_gap = |beside: Option<char>| beside.is_none_or(char::is_whitespace);
    text.get(at..at + word.len()).is_some_and(|found| found.eq_ignore_ascii_case(word))
        && is_gap(text[..at].chars().next_back())
        && is_gap(text[at + word.len()..].chars().next())
}
