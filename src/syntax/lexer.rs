//! Splits text into tokens.
//!
//! `logos` generates the scanner. Words, numbers and strings are finished by hand, because OpenSCAD has
//! rules that a regular expression does not state well: `3d` is a name, and `include <a b.scad>` is one
//! token.

use std::rc::Rc;

use logos::{FilterResult, Lexer, Logos};

use super::{Span, Symbol, Symbols};

/// A token with its span.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

/// The reason why some text is not a token. The parser reports it if it gets that far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LexError {
    #[default]
    StrayCharacter,
    OpenString,
    OpenComment,
    OpenPath,
}

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(error = LexError)]
#[logos(skip r"[ \t\r\n\x0c\u{a0}\u{feff}]+")]
#[rustfmt::skip]
pub enum Token {
    #[regex(r"[a-zA-Z_$][a-zA-Z0-9_]*")] Word,
    #[regex(r"\.?[0-9]")] Digit,
    #[token("\"", string)] Text(Rc<str>),
    #[token("//", line_comment)]
    #[token("/*", block_comment)] Comment,

    #[token("module")] Module,
    #[token("function")] Function,
    #[token("if")] If,
    #[token("else")] Else,
    #[token("let")] Let,
    #[token("for")] For,
    #[token("each")] Each,
    #[token("assert")] Assert,
    #[token("echo")] Echo,
    #[token("true")] True,
    #[token("false")] False,
    #[token("undef")] Undef,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(".")] Dot,
    #[token("..")] DotDot,
    #[token("->")] Arrow,
    #[token("?")] Question,
    #[token("=")] Assign,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("^")] Caret,
    #[token("#")] Hash,
    #[token("!")] Bang,
    #[token("~")] Tilde,
    #[token("&")] Ampersand,
    #[token("|")] Bar,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("<<")] ShiftLeft,
    #[token(">>")] ShiftRight,
    #[token("<")] Less,
    #[token("<=")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterEqual,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,

    // `tokenize` turns every `Word` and `Digit` into one of these.
    Name(Symbol),
    Number(f64),
    Include(Rc<str>),
    Use(Rc<str>),
    Invalid(LexError),
    End,
}

/// Returns the tokens of `text`, whose spans begin at the offset `start`. The last one is [`Token::End`].
pub fn tokenize(text: &str, start: u32, symbols: &mut Symbols) -> Vec<Lexeme> {
    let mut lexer = Token::lexer(text);
    let mut lexemes = Vec::with_capacity(text.len() / 8);
    while let Some(token) = lexer.next() {
        let token = match token {
            Ok(Token::Word) => word(&mut lexer, symbols),
            Ok(Token::Digit) => number(&mut lexer, symbols),
            Ok(token) => token,
            Err(error) => Token::Invalid(error),
        };
        let range = lexer.span();
        let span = Span { start: start + range.start as u32, end: start + range.end as u32 };
        lexemes.push(Lexeme { token, span });
    }
    let end = lexemes.last().map_or(start, |last| last.span.end);
    lexemes.push(Lexeme { token: Token::End, span: Span { start: end, end } });
    lexemes
}

/// Ends every line of a script with LF, whether it had LF, CRLF or CR. Strings stay as they are, because
/// OpenSCAD keeps a CR in a string, even that of a CRLF.
pub fn unify_line_endings(text: &str) -> String {
    if !text.contains('\r') {
        return text.to_owned();
    }
    let unify = |code: &str| code.replace("\r\n", "\n").replace('\r', "\n");
    let (mut unified, mut done) = (String::with_capacity(text.len()), 0);
    // A CR may end a comment, and this replacement moves no token.
    for Lexeme { token, span } in tokenize(&text.replace('\r', "\n"), 0, &mut Symbols::default()) {
        let (start, end) = (span.start as usize, span.end as usize);
        if matches!(token, Token::Text(_)) && text[start..end].contains('\r') {
            unified += &unify(&text[done..start]);
            unified += &text[start..end];
            done = end;
        }
    }
    unified + &unify(&text[done..])
}

/// Finishes a name. `include` and `use` are ordinary names unless a `<path>` follows.
fn word(lexer: &mut Lexer<Token>, symbols: &mut Symbols) -> Token {
    let word = lexer.slice();
    let rest = lexer.remainder();
    if matches!(word, "include" | "use")
        && let Some(path) = rest.trim_start().strip_prefix('<')
    {
        let Some(length) = path.find(['>', ';']).filter(|&at| path[at..].starts_with('>')) else {
            return Token::Invalid(LexError::OpenPath);
        };
        lexer.bump(rest.len() - path.len() + length + 1);
        let path = path[..length].replace(['\n', '\t'], "").replace('\\', "/").into();
        return if word == "use" { Token::Use(path) } else { Token::Include(path) };
    }
    Token::Name(symbols.intern(word))
}

/// Finishes a number, or a name that starts with a digit such as `3d_part`, whichever is longer.
fn number(lexer: &mut Lexer<Token>, symbols: &mut Symbols) -> Token {
    let text = &lexer.source()[lexer.span().start..];
    let name_length = text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let length = decimal_length(text.as_bytes());
    lexer.bump(length.max(name_length) - lexer.slice().len());
    if length >= name_length {
        return text[..length].parse().map_or(Token::Invalid(LexError::StrayCharacter), Token::Number);
    }
    let name = lexer.slice();
    match name.strip_prefix("0x").filter(|digits| !digits.is_empty()) {
        Some(digits) if digits.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            Token::Number(u64::from_str_radix(digits, 16).unwrap_or(u64::MAX) as f64)
        }
        _ => Token::Name(symbols.intern(name)),
    }
}

fn decimal_length(text: &[u8]) -> usize {
    let after_digits = |from: usize| from + text[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let mut end = after_digits(0);
    if text[end..].starts_with(b".") && !text[end..].starts_with(b"..") {
        end = after_digits(end + 1);
    }
    match text[end..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => after_digits(end + 2),
        [b'e' | b'E', b'0'..=b'9', ..] => after_digits(end + 1),
        _ => end,
    }
}

fn line_comment(lexer: &mut Lexer<Token>) -> logos::Skip {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
    logos::Skip
}

fn block_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), LexError> {
    let Some(length) = lexer.remainder().find("*/") else {
        return FilterResult::Error(LexError::OpenComment);
    };
    lexer.bump(length + 2);
    FilterResult::Skip
}

fn string(lexer: &mut Lexer<Token>) -> Result<Rc<str>, LexError> {
    let mut rest = lexer.remainder();
    let mut text = String::new();
    loop {
        let stop = rest.find(['"', '\\', '\n']).ok_or(LexError::OpenString)?;
        text.push_str(&rest[..stop]);
        let mark = rest.as_bytes()[stop];
        rest = &rest[stop + 1..];
        if mark == b'"' {
            lexer.bump(lexer.remainder().len() - rest.len());
            return Ok(text.into());
        }
        // OpenSCAD drops line feeds, and the backslash of an escape that it does not know.
        if mark == b'\\'
            && let Some((character, length)) = escape(rest)
        {
            text.push(character);
            rest = &rest[length..];
        }
    }
}

/// Decodes the text after a backslash. Returns the character, and the number of bytes that it was written
/// with.
fn escape(text: &str) -> Option<(char, usize)> {
    let code = |digits: usize, limit: u32| {
        let hex = text.get(1..=digits).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        let code = u32::from_str_radix(hex, 16).ok().filter(|&code| code <= limit)?;
        Some((char::from_u32(code).filter(|&character| character != '\0').unwrap_or(' '), digits + 1))
    };
    match text.chars().next()? {
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        'r' => Some(('\r', 1)),
        mark @ ('\\' | '"') => Some((mark, 1)),
        'x' => code(2, 0x7f),
        'u' => code(4, u32::MAX),
        'U' => code(6, u32::MAX),
        _ => None,
    }
}
