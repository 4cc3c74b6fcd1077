//! Recognizes Windows-1252 by how Western text is spelt.

use encoding_rs::WINDOWS_1252;

/// With this many letters outside ASCII, statistics tell the Latin alphabets apart.
const ENOUGH_LETTERS: usize = 24;

const LETTERS: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜŒ";
const SIGNS: &str = "°±µ²³×÷€£¥¢§©®™½¼¾·•…ºª¿¡";
/// These may stand next to any letter.
const PUNCTUATION: &str = "\u{a0}„“”‘’«»´–—";

/// Whether `sample` has only a few characters outside ASCII, and all stand where Western text has them.
pub(super) fn is_likely(sample: &[u8]) -> bool {
    let text = WINDOWS_1252.decode_without_bom_handling(sample).0;
    text.chars().filter(|&it| LETTERS.contains(it)).count() < ENOUGH_LETTERS && text.lines().all(is_western)
}

/// Whether each run of characters outside ASCII is one that Western text has.
fn is_western(line: &str) -> bool {
    let characters: Vec<_> = format!(" {line} ").chars().collect();
    let chunks: Vec<_> = characters.chunk_by(|a, b| a.is_ascii() == b.is_ascii()).collect();
    // The spaces around the line put a chunk of ASCII on both sides of each run.
    chunks.windows(3).step_by(2).all(|it| is_western_run(it[0][it[0].len() - 1], it[1], it[2]))
}

fn is_western_run(before: char, run: &[char], following: &[char]) -> bool {
    let after = following[0];
    // Most characters of Shift JIS start with a byte that is Western punctuation, and many end in ASCII.
    let starts_kanji = "•…™‘’“”–—".contains(run[0])
        && !before.is_ascii_alphanumeric()
        && match run {
            [_] => after >= '@' && following.get(1).is_none_or(|&next| next == '"' || next == '\\'),
            _ => before == '"' && after == '"',
        };
    let starts_kanji = starts_kanji || run[0] == '•' && after.is_ascii_graphic();
    let (letters, others): (Vec<char>, Vec<char>) = run.iter().partition(|&&it| LETTERS.contains(it));
    let signs: Vec<_> = others.into_iter().filter(|&it| !PUNCTUATION.contains(it)).collect();
    if starts_kanji || !signs.iter().all(|&it| SIGNS.contains(it)) {
        return false;
    }
    // People try out a font with a row of umlauts.
    if run.len() > 2 && run.iter().all(|&it| "äöüÄÖÜß".contains(it)) {
        return true;
    }
    let beside = [before, after];
    if letters.is_empty() {
        // `³` is the Polish `ł`.
        let is_letter = signs.contains(&'³') && after.is_ascii_lowercase();
        let is_pair = signs.len() == 2 && signs.iter().any(|it| "°±µ€".contains(*it));
        return !is_letter && (is_pair || signs.iter().all(|&it| it == signs[0]));
    }
    if !beside.iter().any(char::is_ascii_alphabetic) {
        // A word such as `à`, or the `Ø` of a diameter.
        return letters.len() == 1 && (signs.is_empty() || letters == ['Ø'] && run[0] == 'Ø');
    }
    let is_capitals = letters.iter().all(|&it| it.is_uppercase() || it == 'ß');
    let continues_word = letters[1..].iter().all(|it| it.is_lowercase())
        && (letters.len() == 1 || beside.iter().any(char::is_ascii_lowercase));
    letters.len() <= 3 && signs.iter().all(|it| "¿¡…".contains(*it)) && (is_capitals || continues_word)
}
