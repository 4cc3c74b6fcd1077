//! Words the notes on what an exact build has left faceted.
//!
//! This file imports `solid` and `source`, and no other file of this folder.

use indexmap::IndexMap;

use crate::solid::exact::Faceting;
use crate::source::Sources;

/// A note names at most this many places in the script.
const MOST_PLACES: usize = 4;

/// The notes for the faceted area of the solids, and the faceted length of the 2D shapes.
pub fn faceting_notes(faceting: &[Faceting; 2], sources: &Sources) -> Vec<String> {
    let words = [("area", "flat faces"), ("outlines", "short lines")];
    let note = |(faceting, (whole, pieces)): (&Faceting, _)| {
        let mut by_line = IndexMap::<_, f64>::new();
        for (&span, amount) in
            faceting.faceted.iter().filter_map(|(span, amount)| Some((span.as_ref()?, amount)))
        {
            let source = sources.containing(span);
            *by_line.entry(format!("{}:{}", source.name, source.line(span))).or_default() +=
                amount / faceting.whole;
        }
        by_line.sort_by(|_, a, _, b| b.total_cmp(a));
        let places =
            by_line.iter().take(MOST_PLACES).map(|(line, &share)| format!("{line} ({})", percent(share)));
        let places: Vec<_> = places.chain((by_line.len() > MOST_PLACES).then(|| "and more".into())).collect();
        let from = if places.is_empty() { String::new() } else { format!(", from {}", places.join(", ")) };
        format!(
            "{} of the {whole} has no exact form, and is made of {pieces}{from}",
            percent(faceting.share())
        )
    };
    faceting.iter().zip(words).filter(|(faceting, _)| faceting.share() > 1e-9).map(note).collect()
}

fn percent(share: f64) -> String {
    if share < 0.001 { "under 0.1%".into() } else { format!("{:.1}%", 100.0 * share) }
}
