//! Defines one font: a face in a file, or a named instance of a variable face, with what it is chosen by.

use std::borrow::Cow;
use std::rc::Rc;

use ttf_parser::{Face, Tag, name_id};

use crate::world::font_key;

/// The weights of OpenType, each with the number that fontconfig has for it.
#[rustfmt::skip]
const WEIGHT_SCALE: [(f32, f32); 12] = [
    (100.0, 0.0), (200.0, 40.0), (300.0, 50.0), (350.0, 55.0), (380.0, 75.0), (400.0, 80.0),
    (500.0, 100.0), (600.0, 180.0), (700.0, 200.0), (800.0, 205.0), (900.0, 210.0), (1000.0, 215.0),
];

/// The width of each of OpenType's nine classes, in percent.
const WIDTHS: [f32; 9] = [50.0, 63.0, 75.0, 87.0, 100.0, 113.0, 125.0, 150.0, 200.0];

/// What a font looks like, in the numbers of fontconfig.
#[derive(Clone, Copy, PartialEq)]
pub struct Look {
    pub is_slanted: bool,
    pub weight: f32,
    pub width: f32,
}

impl Look {
    pub const REGULAR: Look = Look { is_slanted: false, weight: 80.0, width: 100.0 };
}

#[derive(Clone)]
pub struct Font {
    data: Rc<Cow<'static, [u8]>>,
    index: u32,
    /// The value on each axis, for a named instance.
    coordinates: Rc<[(Tag, f32)]>,
    /// The names of the family and of the style in all languages, the usual one first.
    families: Rc<[String]>,
    styles: Rc<[String]>,
    pub look: Look,
}

impl Font {
    /// Returns the faces in a font file, each followed by its named instances.
    pub fn all_in(data: Cow<'static, [u8]>) -> Vec<Font> {
        let (count, data) = (ttf_parser::fonts_in_collection(&data).unwrap_or(1), Rc::new(data));
        let mut fonts = vec![];
        for (face, index) in (0..count).map_while(|index| Some((Face::parse(&data, index).ok()?, index))) {
            let font = Font {
                data: data.clone(),
                index,
                coordinates: Rc::default(),
                families: names(&face, &[name_id::TYPOGRAPHIC_FAMILY, name_id::FAMILY]),
                styles: names(&face, &[name_id::TYPOGRAPHIC_SUBFAMILY, name_id::SUBFAMILY]),
                look: Look {
                    is_slanted: face.is_italic() || face.is_oblique(),
                    weight: fontconfig_weight(face.weight().to_number().into()),
                    width: WIDTHS[usize::from(face.width().to_number()) - 1],
                },
            };
            fonts.push(font.clone());
            fonts.extend(instance_records(&face).map(|record| font.instance(&face, record)));
        }
        fonts
    }

    /// Reads a record of the table `fvar`: the id of the style's name, flags, and a 16.16 number for each axis.
    fn instance(&self, face: &Face, record: &[u8]) -> Font {
        let values =
            record[4..].as_chunks().0.iter().map(|&bytes| i32::from_be_bytes(bytes) as f32 / 65536.0);
        let coordinates: Rc<[_]> =
            face.variation_axes().into_iter().map(|axis| axis.tag).zip(values).collect();
        let mut look = self.look;
        for &(axis, value) in coordinates.iter() {
            match &axis.to_bytes() {
                b"wght" => look.weight = fontconfig_weight(value),
                b"wdth" => look.width = value,
                b"ital" | b"slnt" => look.is_slanted |= value != 0.0,
                _ => {}
            }
        }
        let styles = names(face, &[u16::from_be_bytes([record[0], record[1]])]);
        Font { coordinates, styles, look, ..self.clone() }
    }

    pub fn face(&self) -> Face<'_> {
        let mut face = Face::parse(&self.data, self.index).expect("it parsed when it was loaded");
        for &(axis, value) in self.coordinates.iter() {
            face.set_variation(axis, value);
        }
        face
    }

    pub fn family(&self) -> &str {
        self.families.first().map_or("", String::as_str)
    }

    pub fn style(&self) -> &str {
        self.styles.first().map_or("", String::as_str)
    }

    pub fn is_of(&self, family: &str) -> bool {
        self.families.iter().any(|name| font_key(name) == font_key(family))
    }

    /// The place of `style` among the names of the font's style. Case makes no difference, but spaces do.
    pub fn rank_of_style(&self, style: &str) -> Option<usize> {
        self.styles.iter().position(|name| name.to_lowercase() == style.to_lowercase())
    }

    /// The file and the number of the face in it, unless this is a named instance.
    pub fn into_file(self) -> Option<(Cow<'static, [u8]>, u32)> {
        self.coordinates.is_empty().then(|| (Rc::unwrap_or_clone(self.data), self.index))
    }
}

/// Lists a face's names of these `kinds`, and within a kind the English ones first.
fn names(face: &Face, kinds: &[u16]) -> Rc<[String]> {
    const ENGLISH: u16 = 0x409;
    let rank = |kind| kinds.iter().position(|&it| it == kind);
    let mut names: Vec<_> = face.names().into_iter().filter(|name| rank(name.name_id).is_some()).collect();
    names.sort_by_key(|name| (rank(name.name_id), name.language_id != ENGLISH));
    names.iter().filter_map(|name| name.to_string()).collect()
}

/// The records of the named instances, which follow those of the axes. `ttf-parser` reads only the axes.
fn instance_records<'a>(face: &Face<'a>) -> impl Iterator<Item = &'a [u8]> {
    let records = face.raw_face().table(Tag::from_bytes(b"fvar")).and_then(|table| {
        let field = |at: usize| Some(usize::from(u16::from_be_bytes(*table.get(at..)?.first_chunk()?)));
        let (start, axes, axis_size, count, size) =
            (field(4)?, field(8)?, field(10)?, field(12)?, field(14)?);
        let records = table.get(start + axes * axis_size..)?;
        (axes > 0 && size >= 4 + 4 * axes).then(|| records.chunks_exact(size).take(count))
    });
    records.into_iter().flatten()
}

fn fontconfig_weight(weight: f32) -> f32 {
    let weight = weight.clamp(100.0, 1000.0);
    let step = WEIGHT_SCALE.partition_point(|&(known, _)| known < weight).max(1);
    let ((low, from), (high, to)) = (WEIGHT_SCALE[step - 1], WEIGHT_SCALE[step]);
    from + (to - from) * (weight - low) / (high - low)
}
