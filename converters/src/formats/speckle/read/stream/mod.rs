//! The fast way to read: on two threads, and without holding the file in memory.
//!
//! One thread splits the file into [tokens](tape), and the other makes records and
//! [variants](super::variants) of those. This way takes only sound files in their usual form, and explains
//! nothing. If it gives up, [`forms`](super::forms) reads the file again, and has the last word.

mod json;
mod json_number;
mod message_pack;
mod outline;
mod tape;

use std::io::Read;

use rustc_hash::FxHashMap;

use self::outline::{Outline, Outlined};
use self::tape::{Batch, Tape, Token};
use super::build::build;
use super::parse::Parser;
use super::table::Table;
use crate::shared::pipe::{Producer, pipe};
use crate::{ReadOptions, Reading};

/// A file that nests deeper than this is left to the other reader.
const DEPTH: usize = 256;

/// Reads a list of objects or one nested tree, in UTF-8.
pub fn stream_json(source: &mut (dyn Read + Send), options: &ReadOptions) -> Option<Reading> {
    stream(|batches| json::scan(source, &batches), options)
}

/// Reads a list of objects or one nested tree.
pub fn stream_message_pack(source: &mut (dyn Read + Send), options: &ReadOptions) -> Option<Reading> {
    stream(|batches| message_pack::scan(source, &batches, DEPTH.min(options.limits.nesting)), options)
}

fn stream(scan: impl FnOnce(Producer<Batch>) -> Option<()> + Send, options: &ReadOptions) -> Option<Reading> {
    let parser = Parser::new(Table::with_directory(), options.limits.nesting);
    let (scanned, table) = pipe(DEPTH, scan, |batches| parse(parser, Tape::new(batches))).ok()?;
    let mut table = scanned.and(table)?;
    table.resolve()?;
    build(table, options).ok()
}

fn parse(mut parser: Parser<'static>, mut tape: Tape) -> Option<Table<'static>> {
    if tape.peek()? == Token::List {
        tape.skip(1);
        parse_list(&mut parser, &mut tape)?;
    } else {
        parser.document(&mut tape).ok()?;
    }
    tape.peek().is_none().then_some(parser.table)
}

fn parse_list(parser: &mut Parser<'static>, tape: &mut Tape) -> Option<()> {
    let (mut outline, mut prototypes) = (Outline::default(), FxHashMap::default());
    while tape.peek()? != Token::End {
        let instance = outline.of_instance(tape.ahead());
        let family = instance.as_ref().map(|instance| instance.family);
        match instance.zip(family.and_then(|family| prototypes.get(&family))) {
            Some((Outlined { id, own, length, .. }, &prototype)) => {
                parser.table.list_variant(id, prototype, own)?;
                tape.skip(length);
            }
            None => {
                parser.listed(None, &mut *tape).ok()?;
                // An object gets its entry after those that are nested in it.
                prototypes.extend(family.map(|family| (family, parser.table.entries.len() - 1)));
            }
        }
    }
    tape.skip(1);
    Some(())
}
