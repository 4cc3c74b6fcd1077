//! Finds the font that a script asks for, in the notation of fontconfig: `Family:style=Bold Italic`.
//!
//! A family is looked for among the files named by `use`, the built-in fonts, the installed fonts and the
//! aliases, in that order. Of its faces, the one nearest to the requested style is taken.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxHashMap;
use rustybuzz::ttf_parser::{self, Face, name_id};
use scadkit_converters::FontSource;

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

const WEIGHTS: [(&str, u16); 10] = [
    ("thin", 100),
    ("extralight", 200),
    ("light", 300),
    ("medium", 500),
    ("semibold", 600),
    ("demibold", 600),
    ("extrabold", 800),
    ("bold", 700),
    ("black", 900),
    ("heavy", 900),
];

#[derive(Clone)]
pub struct Font {
    data: Rc<Cow<'static, [u8]>>,
    index: u32,
}

impl Font {
    /// Returns the faces in a font file.
    fn all_in(data: Cow<'static, [u8]>) -> Vec<Font> {
        let (count, data) = (ttf_parser::fonts_in_collection(&data).unwrap_or(1), Rc::new(data));
        let fonts = (0..count).map(|index| Font { data: data.clone(), index });
        fonts.take_while(|font| Face::parse(&font.data, font.index).is_ok()).collect()
    }

    pub fn face(&self) -> Face<'_> {
        Face::parse(&self.data, self.index).expect("it parsed when it was loaded")
    }

    pub fn family(&self) -> String {
        self.names([name_id::TYPOGRAPHIC_FAMILY, name_id::FAMILY]).swap_remove(0)
    }

    pub fn style(&self) -> String {
        self.names([name_id::TYPOGRAPHIC_SUBFAMILY, name_id::SUBFAMILY]).swap_remove(0)
    }

    /// Lists the font's names of these `kinds` in all languages. An empty name at the end ensures that
    /// there is one.
    fn names(&self, kinds: [u16; 2]) -> Vec<String> {
        let names = self.face().names();
        let of_kind = |kind| {
            names.into_iter().filter(move |name| name.name_id == kind).filter_map(|name| name.to_string())
        };
        kinds.into_iter().flat_map(of_kind).chain([String::new()]).collect()
    }

    fn is_of(&self, family: &str) -> bool {
        self.names([name_id::TYPOGRAPHIC_FAMILY, name_id::FAMILY])
            .iter()
            .any(|name| font_key(name) == font_key(family))
    }
}

/// A parsed font name.
pub struct Pattern {
    /// The families, in order of preference.
    families: Vec<String>,
    style: String,
    /// OpenType features, such as `smcp`.
    pub features: Vec<rustybuzz::Feature>,
}

impl Pattern {
    /// Parses a font name. Returns `None` for a `charset` that is not hexadecimal, the one thing that
    /// fontconfig refuses.
    pub fn parse(text: &str) -> Option<Pattern> {
        let text = text.replace("\\-", "-");
        let mut parts = text.split(':');
        let families = parts
            .next()?
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect();
        let mut pattern = Pattern { families, style: String::new(), features: vec![] };
        for (property, value) in parts.map(|part| part.split_once('=').unwrap_or(("style", part))) {
            match property.trim() {
                "style" | "weight" | "slant" => pattern.style += &font_key(value),
                "fontfeatures" => pattern
                    .features
                    .extend(value.split([';', ',']).filter_map(|it| it.parse::<rustybuzz::Feature>().ok())),
                "charset" if !value.chars().all(|it| it.is_ascii_hexdigit() || " ,-".contains(it)) => {
                    return None;
                }
                _ => {}
            }
        }
        Some(pattern)
    }

    /// Measures how far a face is from the requested style: by the style's name, then slant, weight and
    /// width.
    fn distance(&self, font: &Font) -> (bool, bool, u16, u16) {
        let face = font.face();
        let weight =
            WEIGHTS.iter().find(|(name, _)| self.style.contains(name)).map_or(400, |(_, weight)| *weight);
        let is_slanted = self.style.contains("italic") || self.style.contains("oblique");
        (
            font_key(&font.style()) != self.style,
            is_slanted != (face.is_italic() || face.is_oblique()),
            face.weight().to_number().abs_diff(weight),
            face.width().to_number().abs_diff(ttf_parser::Width::Normal.to_number()),
        )
    }
}

#[derive(Default)]
pub struct Fonts {
    /// The faces in each file that a script names with `use`.
    used: IndexMap<PathBuf, Vec<Font>>,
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

    /// Returns the best font for a pattern, and whether it is of a family that the pattern names.
    pub fn find(&mut self, world: &dyn World, pattern: &Pattern) -> (Font, bool) {
        let named =
            pattern.families.iter().map(|family| self.family(world, family)).find(|faces| !faces.is_empty());
        let is_named = named.is_some() || pattern.families.is_empty();
        let faces = named.unwrap_or_else(|| built_in(0));
        (faces.into_iter().min_by_key(|font| pattern.distance(font)).expect("the family has faces"), is_named)
    }

    /// Returns the faces of a family. Built-in families come before installed ones, so that a model is the
    /// same on every computer.
    fn family(&mut self, world: &dyn World, family: &str) -> Vec<Font> {
        let key = font_key(family);
        let look_up = || {
            let of_family = |fonts: Vec<Font>| {
                Some(fonts.into_iter().filter(|font| font.is_of(family)).collect::<Vec<_>>())
                    .filter(|it| !it.is_empty())
            };
            (of_family(self.used.values().flatten().cloned().collect()))
                .or_else(|| BUILT_IN.iter().position(|(name, _)| *name == key).map(built_in))
                .or_else(|| {
                    of_family(
                        world
                            .font_files(family)
                            .iter()
                            .flat_map(|path| read(world, path).unwrap_or_default())
                            .collect(),
                    )
                })
                .or_else(|| ALIASES.iter().position(|names| names.contains(&key.as_str())).map(built_in))
                .unwrap_or_default()
        };
        self.families.entry(key.clone()).or_insert_with(look_up).clone()
    }
}

/// The built-in fonts and those of a world, for the text in a drawing.
pub struct DrawingFonts<'a>(pub &'a dyn World);

impl FontSource for DrawingFonts<'_> {
    fn faces(&self, family: &str) -> Vec<(Cow<'static, [u8]>, u32)> {
        let faces = Fonts::default().family(self.0, family);
        faces.into_iter().map(|font| (Rc::unwrap_or_clone(font.data), font.index)).collect()
    }
}

fn built_in(family: usize) -> Vec<Font> {
    BUILT_IN[family].1.iter().flat_map(|&data| Font::all_in(data.into())).collect()
}

fn read(world: &dyn World, path: &Path) -> std::io::Result<Vec<Font>> {
    world.read(path).map(|data| Font::all_in(data.into()))
}
