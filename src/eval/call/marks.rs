//! Reads the marks by which NopSCADlib and its followers describe things for a bill of materials.
//!
//! `vitamin("nut(M3): Nut M3");` gets the properties `kind = "bought"` and `description = "Nut M3"`, which
//! `part()` could have given. The library's modules run unchanged, so the geometry stays the same.

use std::sync::Arc;

use crate::eval::machine::Machine;
use crate::eval::names::Names;
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::tree::{Call, Claim, Data, Listing, NodeId, Origin, Tree};

/// A module of the convention.
#[derive(Clone, Copy, PartialEq)]
pub enum BomMark {
    Vitamin,
    /// `stl`, `dxf` or `svg`, each of which is named after the extension of the file that it stands for.
    File(&'static str),
    Assembly,
    NotOnBom,
}

const MARKS: [(&str, BomMark); 6] = [
    ("vitamin", BomMark::Vitamin),
    ("stl", BomMark::File("stl")),
    ("dxf", BomMark::File("dxf")),
    ("svg", BomMark::File("svg")),
    ("assembly", BomMark::Assembly),
    ("not_on_bom", BomMark::NotOnBom),
];

impl BomMark {
    /// The mark that the module `name` is, which is defined at `span` in the scope `home`.
    ///
    /// Many scripts have an `assembly` or an `stl` of their own. So a name counts only in a file that also
    /// defines `vitamin(description)`.
    pub fn of(vm: &Machine, name: &str, span: Span, home: &Names) -> Option<BomMark> {
        let mark = MARKS.iter().find(|mark| mark.0 == name)?.1;
        let vitamin = home.modules.iter().find(|(name, _)| vm.program.name(**name) == "vitamin")?.1;
        let vitamin = &vm.program.routines().modules[*vitamin].syntax;
        let file = |span| &vm.reporter.sources().containing(span).path;
        (vitamin.parameters.len() == 1 && file(vitamin.span) == file(span)).then_some(mark)
    }

    /// The record of a call of this mark, whose body gave `nodes`. There is none if the call marks nothing.
    pub fn call(
        self,
        vm: &mut Machine,
        arguments: &[Value],
        has_children: bool,
        nodes: &[NodeId],
        span: Span,
    ) -> Option<Call> {
        let origin = |vm: &Machine, name: &str| {
            Arc::new(Origin::new(name, vm.reporter.sources().containing(span), span))
        };
        let is_empty = nodes.iter().all(|&node| node == Tree::EMPTY);
        let text = || arguments.first().and_then(Value::text);
        let (name, kind, description, listing) = match self {
            BomMark::NotOnBom => {
                let excludes = !is_empty && !arguments.first().is_some_and(Value::is_truthy);
                let listing = Some(Listing::Excluded);
                return excludes.then(|| Call {
                    origin: origin(vm, "not_on_bom"),
                    parameters: vec![],
                    listing,
                });
            }
            _ if special(vm, "$on_bom").is_some_and(|on| !on.is_truthy()) => return None,
            // A module of this name that draws something is not the mark.
            BomMark::Vitamin if !is_empty && !has_children => return None,
            BomMark::Vitamin => {
                let text = text()?;
                let (call, description) = text.split_once(": ").unwrap_or(("", text));
                let name = call.split('(').next().filter(|name| !name.is_empty());
                let claim = if name.is_some() { Claim::Call } else { Claim::Description };
                let remark = if special(vm, "$hidden").is_some() { " - not shown" } else { "" };
                (name.unwrap_or("vitamin"), "bought", format!("{description}{remark}"), Listing::Label(claim))
            }
            // What goes into one file is one piece, even if it could have a file of its own.
            BomMark::File(extension) if special(vm, &format!("$in_{extension}")).is_some() => return None,
            BomMark::File(extension) => {
                (text()?, "made", format!("{}.{extension}", text()?), Listing::Label(Claim::File))
            }
            BomMark::Assembly => (text()?, "assembly", format!("{}_assembly", text()?), Listing::Marked),
        };
        let parameters =
            vec![("kind".into(), Data::Text(kind.into())), ("description".into(), Data::Text(description))];
        let listing = Some(if has_children { Listing::Marked } else { listing });
        Some(Call { origin: origin(vm, name), parameters, listing })
    }
}

/// Reads a `$` variable, unless it is undefined. The read keeps a call from being reused where it differs.
fn special(vm: &mut Machine, name: &str) -> Option<Value> {
    let name = vm.program.intern(name);
    vm.specials.get(name).filter(|value| !value.is_undef()).cloned()
}
