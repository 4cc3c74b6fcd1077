//! Lays out a bill of materials for people to read, as plain text or as Markdown, with a section for each kind.

use std::collections::BTreeMap;

use scadkit::report::text::{abbreviated, assignments, money, rounded, size};
use scadkit::report::{Bom, BomKind, BomRow};

use super::list;
use crate::cli::text;

/// The columns that every section has. The later ones appear only where a row has a value.
const USUAL_COLUMNS: usize = 7;
const COLUMNS: usize = 12;
/// The columns that are aligned to the right.
const NUMBERS: [usize; 6] = [0, 5, 8, 9, 10, 11];

struct Section {
    title: &'static str,
    /// The heads of the columns, and then the rows.
    lines: Vec<Vec<String>>,
    numbers: Vec<usize>,
}

pub fn plain(bom: &Bom) -> String {
    let section = |it: Section| format!("{}\n{}", it.title, text::table(&it.lines, &it.numbers));
    let totals = bom.totals().into_iter().map(|line| line + "\n").reduce(|all, line| all + &line);
    Vec::from_iter(sections(bom, abbreviated).into_iter().map(section).chain(totals)).join("\n")
}

pub fn markdown(bom: &Bom) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let section = |Section { title, lines, numbers }| {
        let rule = |column| if numbers.contains(&column) { "--:".into() } else { "---".into() };
        let rule = line((0..lines[0].len()).map(rule).collect());
        let mut lines: Vec<_> =
            lines.iter().map(|cells| line(cells.iter().map(|cell| markdown_text(cell)).collect())).collect();
        lines.insert(1, rule);
        format!("## {title}\n\n{}", lines.concat())
    };
    let totals = bom.totals().into_iter().map(|line| line + "\n");
    Vec::from_iter(sections(bom, str::to_owned).into_iter().map(section).chain(totals)).join("\n")
}

/// Escapes all that Markdown could take for a table's border, emphasis, code, a link, HTML or a formula.
fn markdown_text(cell: &str) -> String {
    let characters: Vec<_> = text::one_line(cell).chars().collect();
    let is_word = |position: usize| characters.get(position).is_some_and(|it| it.is_alphanumeric());
    let mut escaped = String::new();
    for (position, &character) in characters.iter().enumerate() {
        // An underscore within a word is no emphasis, and names are easier to read without the backslash.
        let is_inner_underscore =
            character == '_' && is_word(position.wrapping_sub(1)) && is_word(position + 1);
        if r"\|*_`[]<>&~$".contains(character) && !is_inner_underscore {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

fn sections(bom: &Bom, shorten: fn(&str) -> String) -> Vec<Section> {
    let units = bom.units.symbol();
    let (size, volume) = (format!("size ({units})"), format!("volume ({units}³)"));
    let head: [_; COLUMNS] = [
        "quantity",
        "name",
        "within",
        "material",
        &size,
        &volume,
        "parameters",
        "description",
        "mass (g)",
        "price",
        "total mass (g)",
        "total cost",
    ];
    let mut by_kind = BTreeMap::<_, Vec<_>>::new();
    for row in &bom.rows {
        by_kind.entry(row.kind).or_insert_with(|| vec![head.map(String::from)]).push(cells(row, shorten));
    }
    let section = |(kind, lines): (BomKind, Vec<[String; COLUMNS]>)| {
        let is_shown =
            |&column: &usize| column < USUAL_COLUMNS || lines[1..].iter().any(|it| !it[column].is_empty());
        let shown: Vec<_> = (0..COLUMNS).filter(is_shown).collect();
        Section {
            title: kind.heading(),
            lines: lines.iter().map(|line| shown.iter().map(|&it| line[it].clone()).collect()).collect(),
            numbers: (0..shown.len()).filter(|&it| NUMBERS.contains(&shown[it])).collect(),
        }
    };
    by_kind.into_iter().map(section).collect()
}

fn cells(row: &BomRow, shorten: fn(&str) -> String) -> [String; COLUMNS] {
    let is_drawn = row.size != [0.0; 3];
    let number = |number: Option<f64>| number.map(|it| rounded(it).to_string()).unwrap_or_default();
    [
        text::count(row.quantity),
        row.name.clone(),
        shorten(&list(&row.within)),
        shorten(&list(&row.materials)),
        if is_drawn { size(row.size) } else { String::new() },
        number(is_drawn.then_some(row.volume)),
        shorten(&assignments(&row.other_parameters())),
        row.description.clone(),
        number(row.mass),
        row.price.map(money).unwrap_or_default(),
        number(row.total_mass()),
        row.total_cost().map(money).unwrap_or_default(),
    ]
}
