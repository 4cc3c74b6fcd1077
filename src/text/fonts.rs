//! Finds the font that a script asks for.
//!
//! A family is looked for among the files named by `use`, the built-in fonts, the installed fonts and the
//! aliases, in that order. Of its fonts, the one that best fits the requested style is taken.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use indexmap::map::Entry;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use scadkit_converters::FontSource;

use super::font::Font;
use super::pattern::Pattern;
use crate::world::{World, font_key};

macro_rules! family {
    ($name:literal, $file:literal) => {
        (
            $name,
            [
                include_bytes!(concat!("fonts/", $file, "-Regular.ttf")),
                include_bytes!(concat!("fonts/", $file, "-Bold.ttf")),
                include_bytes!(concat!("fonts/", $file, "-Italic.ttf")),
                include_bytes!(concat!("fonts/", $file, "-BoldItalic.ttf")),
            ],
        )
    };
}

/// The fonts that come with OpenSCAD. The first is the default.
static BUILT_IN: [(&str, [&[u8]; 4]); 3] = [
    family!("liberationsans", "LiberationSans"),
    family!("liberationserif", "LiberationSerif"),
    family!("liberationmono", "LiberationMono"),
];

/// The names that each built-in family stands in for, in the order of `BUILT_IN`. Those fonts have glyphs
/// of the same widths.
const ALIASES: [&[&str]; 3] = [
    &["sans", "sansserif", "arial", "helvetica"],
    &["serif", "times", "timesnewroman"],
    &["mono", "monospace", "courier", "couriernew"],
];

/// What a pattern asks for that the font which stands in does not have.
pub enum Missing {
    Family,
    /// The family has only these styles.
    Style(Vec<String>),
}

#[derive(Default)]
pub struct Fonts {
    /// The fonts in each file that a script names with `use`.
    used: IndexMap<PathBuf, Vec<Font>>,
    /// The built-in or installed fonts of each family that has been asked for.
    families: FxHashMap<String, Vec<Font>>,
}

impl Fonts {
    pub fn is_font_file(path: &Path) -> bool {
        path.extension()
            .is_some_and(|it| ["ttf", "otf", "ttc"].iter().any(|known| it.eq_ignore_ascii_case(known)))
    }

    pub fn use_file(&mut self, world: &dyn World, path: PathBuf) -> std::io::Result<()> {
        if let Entry::Vacant(entry) = self.used.entry(path) {
            let faces = read(world, entry.key())?;
            entry.insert(faces);
        }
        Ok(())
    }

    /// Returns the best font for a pattern, and what it lacks.
    pub fn find(&mut self, world: &dyn World, pattern: &Pattern) -> (Font, Option<Missing>) {
        let mut families = pattern.families.iter().map(|family| self.candidates(world, family, pattern));
        let named = families.find(|fonts| !fonts.is_empty());
        let lacks_family = named.is_none() && !pattern.families.is_empty();
        let fonts = named.unwrap_or_else(|| self.family(world, BUILT_IN[0].0).to_vec());
        let best = fonts.iter().min_by_key(|font| pattern.distance(font)).expect("the family has fonts");
        let missing = if lacks_family {
            Some(Missing::Family)
        } else {
            let styles = || fonts.iter().map(|font| font.style().to_owned()).collect::<IndexSet<_>>();
            (!pattern.is_met_by(best)).then(|| Missing::Style(styles().into_iter().collect()))
        };
        (best.clone(), missing)
    }

    /// Returns the fonts of a family: those that the script uses, and the others unless these have the style.
    fn candidates(&mut self, world: &dyn World, family: &str, pattern: &Pattern) -> Vec<Font> {
        let mut fonts: Vec<_> =
            self.used.values().flatten().filter(|font| font.is_of(family)).cloned().collect();
        if fonts.is_empty() {
            return self.family(world, family).to_vec();
        }
        if !fonts.iter().any(|font| pattern.is_met_by(font)) {
            fonts.extend(self.family(world, family).iter().filter(|font| font.is_of(family)).cloned());
        }
        fonts
    }

    /// Returns the fonts of a family that need no `use`. Built-in families come before installed ones, so that a
    /// model is the same on every computer.
    fn family(&mut self, world: &dyn World, family: &str) -> &[Font] {
        self.families.entry(font_key(family)).or_insert_with_key(|key| {
            let installed = || {
                let files = world.font_files(family);
                let fonts = files.iter().flat_map(|path| read(world, path).unwrap_or_default());
                Some(fonts.filter(|font| font.is_of(family)).collect::<Vec<_>>()).filter(|it| !it.is_empty())
            };
            (BUILT_IN.iter().position(|(name, _)| name == key).map(built_in))
                .or_else(installed)
                .or_else(|| ALIASES.iter().position(|names| names.contains(&key.as_str())).map(built_in))
                .unwrap_or_default()
        })
    }
}

/// The built-in fonts and those of a world, for the text in a drawing.
pub struct DrawingFonts<'a>(pub &'a dyn World);

impl FontSource for DrawingFonts<'_> {
    fn faces(&self, family: &str) -> Vec<(Cow<'static, [u8]>, u32)> {
        let faces = Fonts::default().family(self.0, family).to_vec();
        faces.into_iter().filter_map(Font::into_file).collect()
    }
}

fn built_in(family: usize) -> Vec<Font> {
    BUILT_IN[family].1.iter().flat_map(|&data| Font::all_in(data.into())).collect()
}

fn read(world: &dyn World, path: &Path) -> std::io::Result<Vec<Font>> {
    world.read(path).map(|data| Font::all_in(data.into()))
}
