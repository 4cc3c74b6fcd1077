//! Joins the viewer's markup, style and modules to one HTML document.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};

use crate::shared::xml::Escaped;

/// Each module comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("viewer/dom.js"),
    include_str!("viewer/text.js"),
    include_str!("viewer/math.js"),
    include_str!("viewer/scene.js"),
    include_str!("viewer/edges.js"),
    include_str!("viewer/pieces.js"),
    include_str!("viewer/assembly.js"),
    include_str!("viewer/measure.js"),
    include_str!("viewer/outline.js"),
    include_str!("viewer/state.js"),
    include_str!("viewer/camera.js"),
    include_str!("viewer/gestures.js"),
    include_str!("viewer/grid.js"),
    include_str!("viewer/batches.js"),
    include_str!("viewer/shaders.js"),
    include_str!("viewer/gpu.js"),
    include_str!("viewer/renderer.js"),
    include_str!("viewer/axes.js"),
    include_str!("viewer/stage.js"),
    include_str!("viewer/list.js"),
    include_str!("viewer/tree.js"),
    include_str!("viewer/bill.js"),
    include_str!("viewer/details.js"),
    include_str!("viewer/panels.js"),
    include_str!("viewer/tools.js"),
    include_str!("viewer/viewer.js"),
];

/// The viewer, with what a caller adds to it. It displays as an HTML document.
#[derive(Debug)]
pub struct Page<'a> {
    /// Plain text.
    pub title: &'a str,
    /// More HTML for the body.
    pub markup: &'a str,
    /// More CSS.
    pub style: &'a str,
    /// More ES modules, the last of which starts the viewer.
    pub modules: &'a [&'a str],
    /// Whether the page may send requests to the server that it came from.
    pub may_connect: bool,
}

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let script = bundle(MODULES.iter().chain(self.modules).copied());
        // The browser enforces that the page runs no other script and loads nothing.
        let policy = format!(
            "default-src 'none'; script-src 'sha256-{}'; style-src 'unsafe-inline'; img-src data:; \
             connect-src '{}'; base-uri 'none'; form-action 'none'",
            STANDARD.encode(Sha256::digest(&script)),
            if self.may_connect { "self" } else { "none" },
        );
        write!(
            f,
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="scadkit">
<title>{title}</title>
<link rel="icon" href="data:image/svg+xml;base64,{icon}">
<style>
{style}{more_style}</style>
{markup}{more_markup}
<script type="module">{script}</script>
</html>
"#,
            title = Escaped(self.title),
            icon = STANDARD.encode(include_bytes!("viewer/icon.svg")),
            style = include_str!("viewer/viewer.css"),
            more_style = self.style,
            markup = include_str!("viewer/viewer.html"),
            more_markup = self.markup,
        )
    }
}

/// Makes one module of many, since a page that is one file has no others to import. They then share one scope, so
/// their top-level names must differ, and each import must be one line that renames nothing.
fn bundle<'a>(modules: impl Iterator<Item = &'a str>) -> String {
    let is_left_out = |line: &str| ["import ", "//", "/**", "* ", "*/"].iter().any(|it| line.starts_with(it));
    let lines =
        modules.flat_map(str::lines).map(str::trim).filter(|it| !["", "*"].contains(it) && !is_left_out(it));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}
