//! Scans a number of JSON, to the value that serde_json gives it.

use super::tape::Token;

/// Why no token was found.
pub enum Stop {
    /// The block ends within it.
    Cut,
    Invalid,
}

/// The number that starts at `start`, and where it ends.
#[inline(always)]
pub fn number(block: &[u8], start: usize) -> Result<(Token, usize), Stop> {
    /// With no more digits than these, a number and its power of ten are exact, so one division rounds correctly.
    const EXACT_DIGITS: usize = 15;
    const POWERS: [f64; EXACT_DIGITS] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    let (is_negative, mut digits) = (block[start] == b'-', 0);
    let first = start + usize::from(is_negative);
    let point = read_digits(block, first, &mut digits)?;
    if block[first] == b'0' && point > first + 1 {
        return Err(Stop::Invalid);
    }
    let end = if block[point] == b'.' { read_digits(block, point + 1, &mut digits)? } else { point };
    if end - first > EXACT_DIGITS || matches!(block[end], b'e' | b'E') {
        return long_number(block, start, end);
    }
    // Minus zero is no integer.
    let token = if end == point && !(is_negative && digits == 0) {
        Token::Int(if is_negative { -digits } else { digits })
    } else {
        let size = digits as f64 / POWERS[(end - point).saturating_sub(1)];
        Token::Float(if is_negative { -size } else { size })
    };
    Ok((token, end))
}

/// A number that has many digits up to `end`, or an exponent there.
fn long_number(block: &[u8], start: usize, mut end: usize) -> Result<(Token, usize), Stop> {
    if matches!(block[end], b'e' | b'E') {
        let has_sign = matches!(block.get(end + 1), Some(b'+' | b'-'));
        end = read_digits(block, end + 1 + usize::from(has_sign), &mut 0)?;
    }
    let text = str::from_utf8(&block[start..end]).map_err(|_| Stop::Invalid)?;
    let token = (text.parse().map(Token::Int).or_else(|_| text.parse().map(Token::UInt)).ok())
        .or_else(|| text.parse().ok().filter(|number: &f64| number.is_finite()).map(Token::Float));
    Ok((token.ok_or(Stop::Invalid)?, end))
}

/// Appends at least one digit to `digits`, and returns the position of the byte after them.
#[inline(always)]
fn read_digits(block: &[u8], start: usize, digits: &mut i64) -> Result<usize, Stop> {
    let mut at = start;
    while let digit @ 0..=9 = block.get(at).ok_or(Stop::Cut)?.wrapping_sub(b'0') {
        *digits = digits.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    if at > start { Ok(at) } else { Err(Stop::Invalid) }
}
